//! Layouts and packed structs as one kind of record, and every type that a module declares.

use crate::emit::names::{Scope, cause};
use crate::emit::types::abi_name;
use crate::emit::{Error, comment, diagram};
use evm_bitfield_core::{
    Declaration, EnumLayout, FieldLayout, Kind, Layout, Member, MemberType, PackedLayout, U256,
    ValueType,
};
use std::collections::{HashMap, HashSet};

/// A layout or a packed struct.
pub(in crate::emit) struct Record {
    /// The identifier of its type.
    pub name: String,
    pub docs: String,
    /// `None` for a packed struct.
    pub layout: Option<Layout>,
    /// The bits that fields use, in each word.
    pub used: Vec<U256>,
    pub fields: Vec<Field>,
}

impl Record {
    pub const PACK: &str = "Builds it from fields. One that is left out has zero bits.";
    pub const UNPACK: &str = "Reads every field.";
    pub const SANITIZE: &str = "Clears the bits that no field uses.";
    pub const IS_VALID: &str = "Whether it has no stray bit, and every field is valid.";

    /// The docs of the type that `unpack` gives.
    pub fn fields_docs(&self) -> String {
        format!("The fields of `{}`, as `unpack` gives them.", self.name)
    }

    pub fn combine_docs(op: &str) -> String {
        let action = if op == "add" { "Adds" } else { "Subtracts" };
        format!("{action} `other` field by field, unless a field overflows.")
    }

    /// A paragraph that says what it is, with a picture of a word.
    pub fn outline(&self) -> String {
        match (&self.layout, self.used.len()) {
            (Some(layout), _) => {
                let (abi, picture) = (abi_name(layout), diagram::text(layout, 72));
                format!("A word of the type `{abi}`.\n\n```text\n{picture}```")
            }
            (None, 1) => "A struct as solc stores it, in 1 word.".into(),
            (None, count) => format!("A struct as solc stores it, in {count} words."),
        }
    }

    /// The identifier of the type that `unpack` gives.
    pub fn fields_type(&self) -> String {
        format!("{}Fields", self.name)
    }
}

/// A field, or a member of a packed struct.
#[derive(Clone)]
pub(in crate::emit) struct Field {
    /// As it was declared.
    pub name: String,
    pub docs: String,
    /// A sentence's start that says where it is.
    pub position: String,
    /// One element, or the field itself if it is no array.
    pub value: Value,
    /// The word and the bit at which the first element starts.
    pub word: u32,
    pub offset: u32,
    /// The dimensions of an array, outermost first.
    pub axes: Vec<Axis>,
}

#[derive(Clone)]
pub(in crate::emit) enum Value {
    /// Only its type and its width count, not its offset.
    Scalar(FieldLayout),
    /// A packed struct, by its declared name.
    Struct(String),
}

#[derive(Clone, Copy)]
pub(in crate::emit) struct Axis {
    pub len: u32,
    pub step: Step,
}

/// How far one element is from the next.
#[derive(Clone, Copy)]
pub(in crate::emit) enum Step {
    /// In one word. It is negative if element 0 is the highest.
    Bits(i32),
    Words(u32),
    /// `width` bits, until a word holds `per_word` elements.
    Wrapping {
        width: u32,
        per_word: u32,
    },
}

pub(in crate::emit) struct Enum {
    pub name: String,
    pub layout: EnumLayout,
}

/// A value type.
pub(in crate::emit) struct Alias {
    pub name: String,
    pub ty: ValueType,
    /// A field of this type.
    pub scalar: FieldLayout,
}

#[derive(PartialEq)]
enum Definition {
    Layout(Layout),
    Packed(PackedLayout),
    Enum(EnumLayout),
    Alias(ValueType),
}

/// The types of one module. A record comes after those that it holds.
#[derive(Default)]
pub(in crate::emit) struct Types {
    pub aliases: Vec<Alias>,
    pub enums: Vec<Enum>,
    pub records: Vec<Record>,
    /// By declared name: the identifier, the definition, and the index of a record.
    known: HashMap<String, (String, Definition, usize)>,
    identifiers: HashSet<String>,
    scope: Scope,
}

/// Says whether a type cannot have a name.
type Reserved<'a> = &'a dyn Fn(&str) -> bool;

/// `name`, with as many `_` after it as it takes to be free.
pub(super) fn unreserved(mut name: String, is_reserved: Reserved<'_>) -> String {
    while is_reserved(&name) {
        name.push('_');
    }
    name
}

impl Types {
    /// `roots` and all that they hold.
    pub(super) fn of(roots: &[Declaration], is_reserved: Reserved<'_>) -> Result<Self, Error> {
        let mut types = Self::default();
        for (at, root) in roots.iter().enumerate() {
            let cause = format!("layout number {}", at + 1);
            match root {
                Declaration::Layout(layout) => types.add_layout(layout, &cause, is_reserved)?,
                Declaration::Packed(layout) => types.add_struct(layout, &cause, is_reserved)?,
                Declaration::Enum(_) => {}
            }
        }
        Ok(types)
    }

    /// The identifier of the type that was declared as `name`.
    pub fn identifier(&self, name: &str) -> &str {
        &self.known[name].0
    }

    pub fn record(&self, name: &str) -> &Record {
        &self.records[self.known[name].2]
    }

    pub fn has(&self, identifier: &str) -> bool {
        self.identifiers.contains(identifier)
    }

    /// The identifier of a type that is met for the first time.
    fn declare(
        &mut self,
        name: &str,
        definition: Definition,
        cause: &str,
        is_reserved: Reserved<'_>,
    ) -> Result<Option<String>, Error> {
        if self.known.get(name).is_some_and(|(_, known, _)| *known == definition) {
            return Ok(None);
        }
        let identifier = self.scope.claim(unreserved(name.into(), is_reserved), cause)?;
        self.identifiers.insert(identifier.clone());
        self.known.insert(name.into(), (identifier.clone(), definition, 0));
        Ok(Some(identifier))
    }

    fn push(&mut self, name: &str, record: Record) -> Result<(), Error> {
        self.scope.claim(record.fields_type(), &format!("the unpacked form of `{name}`"))?;
        self.known.get_mut(name).expect("it was declared").2 = self.records.len();
        self.records.push(record);
        Ok(())
    }

    fn add_layout(
        &mut self,
        layout: &Layout,
        why: &str,
        is_reserved: Reserved<'_>,
    ) -> Result<(), Error> {
        let definition = Definition::Layout(layout.clone());
        let Some(name) = self.declare(layout.name(), definition, why, is_reserved)? else {
            return Ok(());
        };
        for field in layout.fields() {
            let why = cause("the type of field", field.name(), layout.name());
            self.add_scalar(&field.scalar(), &why, is_reserved)?;
        }
        let record = Record {
            name,
            docs: layout.docs().into(),
            layout: Some(layout.clone()),
            used: vec![layout.used_mask()],
            fields: layout.fields().iter().map(Field::of_word).collect(),
        };
        self.push(layout.name(), record)
    }

    fn add_struct(
        &mut self,
        layout: &PackedLayout,
        why: &str,
        is_reserved: Reserved<'_>,
    ) -> Result<(), Error> {
        let definition = Definition::Packed(layout.clone());
        let Some(name) = self.declare(layout.name(), definition, why, is_reserved)? else {
            return Ok(());
        };
        let mut fields = Vec::new();
        for member in layout.members().iter().filter(|member| !member.is_padding()) {
            let why = cause("the type of field", member.name(), layout.name());
            let (field, element) = Field::of_struct(member);
            match (&field.value, element.as_packed()) {
                (Value::Scalar(scalar), _) => self.add_scalar(scalar, &why, is_reserved)?,
                (Value::Struct(_), inner) => {
                    self.add_struct(inner.expect("it is a struct"), &why, is_reserved)?;
                }
            }
            fields.push(field);
        }
        let used = |at| layout.word(at).map_or(U256::ZERO, |word| word.used_mask());
        let used = (0..layout.word_count()).map(used).collect();
        self.push(
            layout.name(),
            Record { name, docs: layout.docs().into(), layout: None, used, fields },
        )
    }

    fn add_scalar(
        &mut self,
        scalar: &FieldLayout,
        why: &str,
        is_reserved: Reserved<'_>,
    ) -> Result<(), Error> {
        if let Some(ty) = scalar.ty().value_type() {
            let name = self.declare(ty.name(), Definition::Alias(ty.clone()), why, is_reserved)?;
            self.aliases.extend(name.map(|name| Alias {
                name,
                ty: ty.clone(),
                scalar: scalar.clone(),
            }));
        } else if let Kind::Enum(layout) = scalar.kind() {
            let definition = Definition::Enum(layout.clone());
            let name = self.declare(layout.name(), definition, why, is_reserved)?;
            self.enums.extend(name.map(|name| Enum { name, layout: layout.clone() }));
        } else if let Kind::Nested(layout) = scalar.kind() {
            self.add_layout(layout, why, is_reserved)?;
        }
        Ok(())
    }
}

impl Field {
    fn of_word(field: &FieldLayout) -> Self {
        let first = field.scalar();
        let axis = |len| {
            let next = field.element(1).map_or(first.end(), |second| second.offset());
            Axis { len, step: Step::Bits(next.cast_signed() - first.offset().cast_signed()) }
        };
        Self {
            name: field.name().into(),
            docs: field.docs().into(),
            position: comment::bits(field),
            word: 0,
            offset: first.offset(),
            axes: if let Kind::Array { len } = field.kind() { vec![axis(len)] } else { Vec::new() },
            value: Value::Scalar(first),
        }
    }

    /// The member, and the type that is left when its arrays are taken off.
    fn of_struct(member: &Member) -> (Self, &MemberType) {
        let (mut ty, mut axes) = (member.ty(), Vec::new());
        while let Some((element, len)) = ty.as_array() {
            let step = match element.value_width() {
                Some(width) if alone(ty).word_count() == 1 => Step::Bits(width.cast_signed()),
                Some(width) if width <= 128 => Step::Wrapping { width, per_word: 256 / width },
                _ => Step::Words(alone(element).word_count()),
            };
            axes.push(Axis { len: len.try_into().expect("a struct has few words"), step });
            ty = element;
        }
        let value = match ty.as_packed() {
            Some(inner) => Value::Struct(inner.name().into()),
            None => Value::Scalar(alone(ty).word(0).expect("it has a member").fields()[0].clone()),
        };
        let (word, offset) = (member.word(), 8 * member.byte_offset());
        let position = match (member.ty().value_width(), alone(member.ty()).word_count()) {
            (Some(width), _) => format!("Bits {offset} to {} of word {word}", offset + width - 1),
            (None, 1) => format!("Word {word}"),
            (None, count) => format!("Words {word} to {}", word + count - 1),
        };
        let (name, docs) = (member.name().into(), member.docs().into());
        (Self { name, docs, position, value, word, offset, axes }, ty)
    }

    pub fn scalar(&self) -> Option<&FieldLayout> {
        if let Value::Scalar(scalar) = &self.value { Some(scalar) } else { None }
    }
}

/// A struct whose only member is of type `ty`, from which core's placement of `ty` can be read.
fn alone(ty: &MemberType) -> PackedLayout {
    PackedLayout::new("Alone", [Member::new("it", ty.clone())]).expect("a larger struct holds it")
}
