//! One output file: its types, and the helpers and constants that their code turns out to use.

use super::{Code, Language, Record, Types};
use crate::emit::names::{Scope, Stem, cause};
use crate::emit::writer::Writer;
use crate::emit::{Error, Options, comment};
use crate::files::GeneratedFile;
use evm_bitfield_core::{Declaration, EnumLayout, Number, U256};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

/// How the names that a module makes up begin, beside those of the helpers.
const MADE_UP: [&str; 5] = ["MAX_UINT", "MAX_INT", "MIN_INT", "BIT_", "variantsOf"];

/// The local variables that the methods of both languages have.
const LOCALS: &str =
    "amount at bits change checked given index other result shift stored valid value values word";

/// Powers of two up to this one are written out. Larger ones are easier to read by name.
const MAX_LITERAL_BITS: usize = 32;

/// A file for each layout and packed struct, each with the types that it holds.
pub(in crate::emit) fn generate(
    language: &dyn Language,
    declarations: &[Declaration],
    options: &Options,
) -> Result<Vec<GeneratedFile>, Error> {
    let mut scope = Scope::default();
    let file = |(at, root): (usize, &Declaration)| {
        let name =
            scope.claim(language.file_name(root.name()), &format!("layout number {}", at + 1))?;
        Ok(GeneratedFile::new(name, single(language, std::slice::from_ref(root), options)?))
    };
    let roots = declarations.iter().filter(|root| !matches!(root, Declaration::Enum(_)));
    roots.enumerate().map(file).collect()
}

/// One file with all the layouts and packed structs.
pub(in crate::emit) fn single(
    language: &dyn Language,
    declarations: &[Declaration],
    options: &Options,
) -> Result<String, Error> {
    let helpers = Helper::all(language.syntax().runtime);
    let is_reserved = |name: &str| {
        language.is_reserved_type(name)
            || is_local(name)
            || helpers.iter().any(|helper| helper.name == name)
            || !name.ends_with('_')
                && MADE_UP.iter().any(|start| name.starts_with(&language.private(start)))
    };
    let types = Types::of(declarations, &is_reserved)?;
    let module = Module {
        language,
        types,
        verbatim_names: options.verbatim_names,
        used: RefCell::default(),
        powers: RefCell::default(),
    };
    module.check_names()?;
    Ok(module.text(&comment::header(options)?, &helpers))
}

/// Whether `name` is one of `words`, which have a space between them.
pub(in crate::emit) fn is_among(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// Whether a method may have a variable of this name. Some are numbered, as `index0` is.
fn is_local(name: &str) -> bool {
    let unnumbered = name.trim_end_matches(|c: char| c.is_ascii_digit());
    is_among(LOCALS, name) || matches!(unnumbered, "word" | "index" | "bits")
}

pub(in crate::emit) struct Module<'a> {
    pub language: &'a dyn Language,
    pub types: Types,
    pub(super) verbatim_names: bool,
    /// The helpers and imports that the code so far names.
    used: RefCell<BTreeSet<String>>,
    /// The declarations of the constants that it names, by exponent and name.
    powers: RefCell<BTreeMap<(u32, String), String>>,
}

impl Module<'_> {
    /// `name`, which is a helper or an import, and must now be in the file.
    pub fn need(&self, name: &str) -> String {
        self.used.borrow_mut().insert(name.into());
        name.into()
    }

    pub fn needs(&self, name: &str) -> bool {
        self.used.borrow().contains(name)
    }

    /// A call of the helper that TypeScript calls `name`.
    pub fn helper(&self, name: &str, arguments: impl IntoIterator<Item = Code>) -> Code {
        Code::call(&self.need(&self.language.private(name)), arguments)
    }

    /// An integer of any size.
    pub fn number(&self, number: impl Into<Number>) -> Code {
        let number: Number = number.into();
        let (magnitude, bits) = (number.magnitude(), number.magnitude().bit_len());
        match number.is_negative() {
            false if bits > MAX_LITERAL_BITS && magnitude.count_ones() == bits => {
                self.power(format!("MAX_UINT{bits}"), bits as u32, Power::LessOne)
            }
            true if bits > MAX_LITERAL_BITS && magnitude.is_power_of_two() => {
                self.power(format!("MIN_INT{bits}"), bits as u32 - 1, Power::Negated)
            }
            _ => Code::token(format!("{}{}", grouped(number), self.language.syntax().big)),
        }
    }

    /// As [`number`](Self::number), for the top of a range.
    pub fn maximum(&self, number: Number, is_signed: bool) -> Code {
        let bits = number.magnitude().bit_len();
        let is_top = !number.is_negative() && number.magnitude().count_ones() == bits;
        if is_signed && is_top && bits >= MAX_LITERAL_BITS {
            return self.power(format!("MAX_INT{}", bits + 1), bits as u32, Power::LessOne);
        }
        // The top of a float is a full mantissa, shifted.
        let (ones, zeros) = (number.magnitude().count_ones(), number.magnitude().trailing_zeros());
        if !number.is_negative() && ones + zeros == bits && zeros > MAX_LITERAL_BITS {
            return self.mask(ones as u32).with("<<", &self.number(zeros as u32));
        }
        self.number(number)
    }

    /// `2^width - 1`.
    pub fn mask(&self, width: u32) -> Code {
        let mask = U256::MAX >> (256 - width);
        if width as usize > MAX_LITERAL_BITS { self.number(mask) } else { self.hex(mask) }
    }

    /// `2^index`.
    pub fn bit(&self, index: u32) -> Code {
        if index as usize >= MAX_LITERAL_BITS {
            return self.power(format!("BIT_{index}"), index, Power::Exact);
        }
        self.hex(U256::ONE << index)
    }

    pub fn hex(&self, number: U256) -> Code {
        Code::token(self.language.hex(number))
    }

    /// Declares `name` as a constant near `2^bits`, and gives its identifier.
    fn power(&self, name: String, bits: u32, form: Power) -> Code {
        let (name, big) = (self.language.private(&name), self.language.syntax().big);
        let power = format!("1{big} << {bits}{big}");
        let value = match form {
            Power::Exact => power,
            Power::Negated => format!("-({power})"),
            Power::LessOne => format!("({power}) - 1{big}"),
        };
        let declaration = self.language.constant(&name, &value);
        self.powers.borrow_mut().insert((bits, name.clone()), declaration);
        Code::token(name)
    }

    /// The name of the set of the values of an enum.
    pub fn variants(&self, layout: &EnumLayout) -> String {
        self.language.private("variantsOf") + "_" + self.types.identifier(layout.name())
    }

    /// The identifier of each variant.
    pub fn variant_names(&self, layout: &EnumLayout) -> Vec<String> {
        let names = layout.variants().iter().map(|variant| variant.name());
        let stems = Stem::each(names.clone());
        names.zip(stems).map(|(name, stem)| self.language.variant(stem, name)).collect()
    }

    fn check_names(&self) -> Result<(), Error> {
        for enumeration in &self.types.enums {
            let (layout, mut scope) = (&enumeration.layout, Scope::default());
            for (name, variant) in self.variant_names(layout).into_iter().zip(layout.variants()) {
                scope.claim(name, &cause("variant", variant.name(), layout.name()))?;
            }
        }
        self.types.records.iter().try_for_each(|record| self.check_methods(record))
    }

    fn check_methods(&self, record: &Record) -> Result<(), Error> {
        let mut scope = Scope::default();
        for field in &record.fields {
            for method in self.methods(record, field) {
                scope.claim(method.name, &cause("field", &field.name, &record.name))?;
            }
        }
        Ok(())
    }

    fn text(&self, header: &str, helpers: &[Helper]) -> String {
        let (language, syntax) = (self.language, self.language.syntax());
        let (mut items, mut overflowed) = (Vec::new(), false);
        let mut item = |write: &dyn Fn(&mut Writer)| {
            let mut out = Writer::new(syntax.page);
            write(&mut out);
            overflowed |= out.overflowed();
            items.push(out.finish());
        };
        self.types.aliases.iter().for_each(|it| item(&|out| language.write_alias(out, self, it)));
        self.types.enums.iter().for_each(|it| item(&|out| language.write_enum(out, self, it)));
        self.types.records.iter().for_each(|it| item(&|out| language.write_record(out, self, it)));

        // Functions may be called above their definitions, so the user's types can come first.
        let (functions, others): (Vec<_>, Vec<_>) =
            self.close_over(helpers).into_iter().partition(|helper| helper.is_function);
        let text = |helper: &&Helper| format!("{}\n", helper.text);
        let powers: String =
            self.powers.borrow().values().map(|line| format!("{line}\n")).collect();
        let parts = [language.prelude(self), powers].into_iter().filter(|it| !it.is_empty());
        let top = parts.collect::<Vec<_>>().join("\n");
        let parts = (!top.is_empty()).then_some(top).into_iter().chain(others.iter().map(text));
        let parts: Vec<_> = parts.chain(items).chain(functions.iter().map(text)).collect();

        let lines = header.lines().map(|line| line.trim_start_matches('/').trim_start());
        let lines = lines.chain(overflowed.then_some(syntax.no_format));
        let header: String = lines.map(|line| format!("{} {line}\n", syntax.comment)).collect();
        format!("{header}\n{}", parts.join(syntax.gap))
    }

    /// The helpers that are used, and those that they use, in the order of their file.
    fn close_over<'h>(&self, helpers: &'h [Helper]) -> Vec<&'h Helper> {
        let mut count = 0;
        loop {
            let needed: Vec<_> = helpers.iter().filter(|it| self.needs(it.name)).collect();
            if needed.len() == count {
                return needed;
            }
            count = needed.len();
            for word in needed.iter().flat_map(|helper| helper.words()) {
                if let Some(bits) = word.strip_prefix(&self.language.private("MAX_UINT")) {
                    self.mask(bits.parse().expect("a width"));
                }
                self.need(word);
            }
        }
    }
}

/// How a named constant differs from a power of two.
#[derive(Clone, Copy)]
enum Power {
    Exact,
    Negated,
    LessOne,
}

/// A top-level declaration of a language's runtime file, with its comment.
struct Helper {
    name: &'static str,
    text: &'static str,
    is_function: bool,
}

impl Helper {
    /// What stands above the first `----` line of the file is only for checking the file alone.
    fn all(runtime: &'static str) -> Vec<Self> {
        let (_, mut rest) = runtime.split_once("----\n").expect("the runtime has a rule");
        let mut helpers = Vec::new();
        while !rest.trim().is_empty() {
            rest = rest.trim_start();
            let starts_item = |&(at, _): &(usize, &str)| !rest[at + 2..].starts_with([' ', '\t']);
            let end = rest.match_indices("\n\n").find(starts_item).map_or(rest.len(), |it| it.0);
            let mut helper = Self { name: "", text: rest[..end].trim_end(), is_function: false };
            let is_keyword =
                |word: &&str| ["function", "def", "class", "const", "type"].contains(word);
            helper.is_function = matches!(helper.words().next(), Some("function" | "def"));
            helper.name = helper.words().find(|word| !is_keyword(word)).expect("it has a name");
            helpers.push(helper);
            rest = &rest[end..];
        }
        helpers
    }

    /// The identifiers in its code. Our comments fill their lines, and no message names a helper.
    fn words(&self) -> impl Iterator<Item = &'static str> + use<> {
        let is_comment = |line: &&str| line.trim_start().starts_with(['/', '*', '#', '"']);
        let code = self.text.lines().filter(move |line| !is_comment(line));
        code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'))
            .filter(|word| !word.is_empty())
    }
}

/// `1_000_000`, but `1000`.
fn grouped(number: Number) -> String {
    let digits = number.magnitude().to_string();
    let mut text = String::from(if number.is_negative() { "-" } else { "" });
    for (at, digit) in digits.char_indices() {
        if at > 0 && digits.len() > 4 && (digits.len() - at).is_multiple_of(3) {
            text.push('_');
        }
        text.push(digit);
    }
    text
}
