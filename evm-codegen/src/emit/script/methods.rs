//! The accessors of one field: where its bits are, and what each method is called and does.

use super::model::{Axis, Step, unreserved};
use super::scalar::Bits;
use super::{Code, Field, Module, Record, Statement, Value};
use crate::emit::comment;
use crate::emit::names::Stem;
use evm_bitfield_core::{Arithmetic, Kind, Number};

/// A function of a word.
pub(in crate::emit) struct Method {
    pub name: String,
    /// The user's text, if any, and then ours.
    pub docs: Vec<String>,
    /// Each name and type, after the word.
    pub parameters: Vec<(String, String)>,
    /// `None` if it gives a new word.
    pub returns: Option<String>,
    pub body: Vec<Statement>,
}

impl Method {
    /// A method that takes only the word.
    pub fn new(name: &str, docs: &str, returns: Option<String>, body: Vec<Statement>) -> Self {
        Self { name: name.into(), docs: vec![docs.into()], parameters: Vec::new(), returns, body }
    }

    /// Each parameter as `name: type`.
    pub fn typed_parameters(&self) -> impl Iterator<Item = Code> {
        self.parameters.iter().map(|(name, ty)| Code::closed(format!("{name}: {ty}")))
    }
}

/// The name and the operator of each of `ops`.
pub(in crate::emit) fn operators(
    ops: Arithmetic,
) -> impl Iterator<Item = (&'static str, &'static str)> {
    ops.names().map(|name| (name, if name == "add" { "+" } else { "-" }))
}

/// Where an element starts, as expressions in its indices.
pub(super) struct Place {
    pub word: Code,
    pub shift: Code,
}

impl Module<'_> {
    /// The name of an accessor of `field`.
    pub fn accessor(
        &self,
        record: &Record,
        field: &Field,
        prefix: &str,
        suffix: &[&str],
    ) -> String {
        // Only a name that ends in `_` can have a twin, so a large struct takes linear time.
        let siblings = record.fields.iter().take_while(|_| field.name.ends_with('_'));
        let stem = Stem::among(&field.name, siblings.map(|other| other.name.as_str()));
        let name = self.language.member(prefix, stem.verbatim(self.verbatim_names), suffix);
        unreserved(name, &|name| self.language.is_reserved_member(name, record, &self.types))
    }

    /// The name of the getter of all of `field`, and its key in `pack` and `unpack`.
    pub fn key(&self, record: &Record, field: &Field) -> String {
        self.accessor(record, field, "", &[])
    }

    pub fn setter(&self, record: &Record, field: &Field) -> String {
        self.accessor(record, field, "with", &[])
    }

    /// The type of all of `field`.
    pub fn field_type(&self, field: &Field, is_read: bool) -> String {
        let element = self.language.type_of(self, &field.value, is_read);
        let axes = field.axes.iter().rev();
        axes.fold(element, |ty, axis| self.language.array_type(self, ty, axis.len, is_read))
    }

    /// Whether `code` fits after `before` on a line of a method's body.
    pub(super) fn fits(&self, before: &str, code: &Code) -> bool {
        let page = self.language.syntax().page;
        2 * page.indent_columns + before.len() + code.len() < page.columns
    }

    /// How messages name `field`.
    pub(super) fn label(&self, record: &Record, field: &Field) -> Code {
        Code::string(&format!("{}.{}", record.name, self.key(record, field)))
    }

    pub fn methods(&self, record: &Record, field: &Field) -> Vec<Method> {
        let (key, at) = (self.key(record, field), field.element_suffix());
        let what =
            if at.is_empty() { format!("`{key}`") } else { format!("an element of `{key}`") };
        let [mut get, mut set] = self.element_methods(record, field, at);
        set.docs = vec![format!("Writes {what}{}.", holds(field))];
        let docs = [field.docs.trim().into(), describe(field)];
        let docs = docs.into_iter().filter(|text: &String| !text.is_empty()).collect();
        let mut methods = if at.is_empty() {
            get.docs = docs;
            vec![get, set]
        } else {
            get.docs = vec![format!("Reads {what}.")];
            let [get_all, set_all] = self.array_methods(record, field, &get.name, &set.name);
            vec![Method { docs, ..get_all }, set_all, get, set]
        };
        let Some(scalar) = field.scalar() else { return methods };
        if scalar.encoding().has_raw() {
            let raw = Field { value: Value::Scalar(scalar.raw()), ..field.clone() };
            let [mut get, mut set] = self.element_methods(record, &raw, &[at, &["raw"]].concat());
            get.docs = vec![format!("The stored bits of {what}, unsigned.")];
            set.docs = vec![format!("Stores any bits that fit in {what}.")];
            methods.extend([get, set]);
        }
        let ops = operators(scalar.encoding().ops);
        methods
            .extend(ops.map(|(name, operator)| self.add_in_place(record, field, name, operator)));
        methods
    }

    /// The getter and the setter of one element, without their docs.
    fn element_methods(&self, record: &Record, field: &Field, suffix: &[&str]) -> [Method; 2] {
        let (language, label, indices) =
            (self.language, self.label(record, field), field.indices());
        let check = |(index, axis): (&String, &Axis)| {
            let arguments = [label.clone(), Code::token(index), Code::token(axis.len)];
            Statement::Do(self.helper("checkIndex", arguments))
        };
        let mut start: Vec<_> = indices.iter().zip(&field.axes).map(check).collect();
        let place = self.place(field, &mut start);
        let (read, write) = match &field.value {
            Value::Scalar(scalar) => {
                let bits = self.bits(record, field, &place);
                let store = |bits| {
                    let arguments = [place.shift.clone(), self.mask(scalar.width()), bits];
                    language.store(self, record, place.word.clone(), arguments)
                };
                (self.read(&label, scalar, &bits), self.write(&label, scalar, &store))
            }
            Value::Struct(name) => {
                let (inner, at) = (self.types.record(name), place.word);
                let read = language.read_struct(self, record, at.clone(), inner);
                let write = language.write_struct(self, record, at, inner);
                (vec![Statement::Return(read)], vec![Statement::Return(write)])
            }
        };
        let index = |name: &String| (name.clone(), language.syntax().index_type.into());
        let value = ("value".into(), language.type_of(self, &field.value, false));
        let get = Method {
            name: self.accessor(record, field, "", suffix),
            docs: Vec::new(),
            parameters: indices.iter().map(index).collect(),
            returns: Some(language.type_of(self, &field.value, true)),
            body: [start.clone(), read].concat(),
        };
        let set = Method {
            name: self.accessor(record, field, "with", suffix),
            docs: Vec::new(),
            parameters: indices.iter().map(index).chain([value]).collect(),
            returns: None,
            body: [start, write].concat(),
        };
        [get, set]
    }

    fn array_methods(&self, record: &Record, field: &Field, get: &str, set: &str) -> [Method; 2] {
        let arguments = [self.label(record, field), Code::token("values")]
            .into_iter()
            .chain(self.language.write_all(self, record, set))
            .chain(field.lengths());
        let get = Method {
            name: self.key(record, field),
            docs: Vec::new(),
            parameters: Vec::new(),
            returns: Some(self.field_type(field, true)),
            body: self.language.read_all(self, record, field, get),
        };
        let set = Method {
            name: self.setter(record, field),
            docs: vec![format!("Writes every element of `{}`.", get.name)],
            parameters: vec![("values".into(), self.field_type(field, false))],
            returns: None,
            body: vec![Statement::Return(self.helper("writeAll", arguments))],
        };
        [get, set]
    }

    /// The method that adds an amount to `field`, or subtracts it, and checks the result.
    fn add_in_place(&self, record: &Record, field: &Field, name: &str, operator: &str) -> Method {
        let (language, key, mut body) = (self.language, self.key(record, field), Vec::new());
        let is_signed = field.scalar().is_some_and(|scalar| scalar.meaning().is_signed());
        let helper = if is_signed { "toInteger" } else { "toAmount" };
        let amount = self.helper(helper, [self.label(record, field), Code::token("amount")]);
        let amount = Statement::bind(&mut body, "change", amount);
        let value = Statement::bind(&mut body, "value", language.call(record, &key, Vec::new()));
        let result = language.widen(value).with(operator, &amount);
        let result = Statement::bind(&mut body, "result", result);
        body.push(Statement::Return(language.call(
            record,
            &self.setter(record, field),
            vec![result],
        )));
        let action = if operator == "+" { "Adds `amount` to" } else { "Takes `amount` from" };
        Method {
            name: self.accessor(record, field, name, &[]),
            docs: vec![format!("{action} `{key}`, unless the result is out of range.")],
            parameters: vec![("amount".into(), language.integer_type(self))],
            returns: None,
            body,
        }
    }

    /// Where the element at the [indices](Field::indices) starts. `body` gains what that needs.
    pub(super) fn place(&self, field: &Field, body: &mut Vec<Statement>) -> Place {
        let times = |factor: u32, index: &str| match factor {
            1 => index.to_owned(),
            _ => format!("{factor} * {index}"),
        };
        let (mut words, mut shift) = (Vec::new(), None);
        for (index, axis) in field.indices().iter().zip(&field.axes) {
            let offset = field.offset;
            match axis.step {
                Step::Words(count) => words.push(times(count, index)),
                Step::Bits(step @ ..0) => {
                    shift = Some(format!("{offset} - {}", times(step.unsigned_abs(), index)));
                }
                Step::Bits(step) if offset == 0 => shift = Some(times(step.unsigned_abs(), index)),
                Step::Bits(step) => {
                    shift = Some(format!("{offset} + {}", times(step.unsigned_abs(), index)));
                }
                Step::Wrapping { width, per_word } => {
                    words.push(self.language.quotient(index, per_word));
                    shift = Some(format!("{width} * ({index} % {per_word})"));
                }
            }
        }
        let word = if words.is_empty() {
            Code::token(field.word)
        } else {
            let terms = (field.word > 0).then(|| field.word.to_string()).into_iter().chain(words);
            Statement::bind(body, "at", Code::operation(terms.collect::<Vec<_>>().join(" + ")))
        };
        let shift = match shift {
            Some(shift) => {
                Statement::bind(body, "shift", self.language.widen(Code::operation(shift)))
            }
            None => self.number(field.offset),
        };
        Place { word, shift }
    }

    pub(super) fn bits(&self, record: &Record, field: &Field, place: &Place) -> Bits {
        let word = self.language.word(self, record, &place.word);
        match (field.scalar(), field.axes.last()) {
            (Some(scalar), None | Some(Axis { step: Step::Words(_), .. })) => {
                Bits::at(self, word, field.offset, scalar.width())
            }
            _ => Bits::shifted(word, &place.shift),
        }
    }
}

impl Field {
    /// What the accessors of one element add to the name.
    pub(super) const fn element_suffix(&self) -> &'static [&'static str] {
        if self.axes.is_empty() { &[] } else { &["at"] }
    }

    /// The name of the index along each axis.
    pub(super) fn indices(&self) -> Vec<String> {
        match self.axes.len() {
            1 => vec!["index".into()],
            count => (0..count).map(|axis| format!("index{axis}")).collect(),
        }
    }

    pub fn lengths(&self) -> impl Iterator<Item = Code> {
        self.axes.iter().map(|axis| Code::token(axis.len))
    }
}

/// `, which takes 0 to 7`, for an integer.
fn holds(field: &Field) -> String {
    let Some(scalar) = field.scalar().filter(|it| matches!(it.kind(), Kind::Uint | Kind::Int))
    else {
        return String::new();
    };
    let meaning = scalar.meaning();
    let spell = |number: Number| match (number.magnitude(), number.magnitude().bit_len()) {
        (it, bits @ 33..) if number.is_negative() && it.is_power_of_two() => {
            format!("-2^{}", bits - 1)
        }
        (it, bits @ 33..) if !number.is_negative() && it.count_ones() == bits => {
            format!("2^{bits} - 1")
        }
        _ => number.to_string(),
    };
    let range = meaning.ordinary();
    let sentinel = meaning.sentinel().filter(|sentinel| !range.contains(sentinel.value));
    let sentinel = sentinel.map(|it| format!(", and {}", spell(it.value))).unwrap_or_default();
    format!(", which takes {} to {}{sentinel}", spell(range.min), spell(range.max))
}

/// Where `field` is and what its bits mean, with a line for each sentence.
fn describe(field: &Field) -> String {
    let meaning = field.scalar().into_iter().flat_map(comment::meaning);
    [format!("{}.", field.position)].into_iter().chain(meaning).collect::<Vec<_>>().join("\n")
}
