//! Reads the fields of a layout, the members of a packed struct, and their types.

use super::node::{Node, Object};
use super::read::{Reader, Sort};
use super::read_encoding::ENCODING_KEYS;
use crate::files::depth::too_deep;
use crate::files::draft::{Field, Scalar, Type};
use crate::files::report::{Problem, brief};
use evm_bitfield_core::__private::Attributes;
use evm_bitfield_core::{MAX_DEPTH, Position};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Bool,
    Uint,
    Int,
    Address,
    Bytes,
    Declared(Sort),
    Array,
}

const KINDS: [(&str, Kind); 9] = [
    ("bool", Kind::Bool),
    ("uint", Kind::Uint),
    ("int", Kind::Int),
    ("address", Kind::Address),
    ("bytes", Kind::Bytes),
    ("enum", Kind::Declared(Sort::Enum)),
    ("nested", Kind::Declared(Sort::Layout)),
    ("array", Kind::Array),
    ("packed_struct", Kind::Declared(Sort::Packed)),
];

const MEMBER_KEYS: [&str; 4] = ["name", "docs", "private", "note"];
const FIELD_KEYS: [&str; 7] = ["name", "offset", "width", "docs", "private", "whole_bytes", "note"];

/// What has a type.
#[derive(Clone, Copy)]
enum Holder {
    /// A field, whose width is the default for its type's.
    Field { width: Option<i128> },
    /// A member, whose own width is the default for its type's.
    Member,
}

impl Kind {
    fn keys(self, holder: Holder) -> &'static [&'static str] {
        match (self, holder) {
            (Self::Uint | Self::Int, Holder::Field { .. }) => &["type_width", "value_type"],
            (Self::Uint | Self::Int, Holder::Member) => &["width", "type_width", "value_type"],
            (Self::Bytes, Holder::Member) => &["width", "value_type"],
            (Self::Declared(_), _) => &["type"],
            (Self::Array, Holder::Field { .. }) => &["length", "element", "reversed"],
            (Self::Array, Holder::Member) => &["length", "element"],
            (Self::Address | Self::Bytes, _) => &["value_type"],
            (Self::Bool, _) => &[],
        }
    }
}

impl<'a> Reader<'a, '_> {
    /// The fields of a layout, and then its padding.
    pub(super) fn fields(&mut self, layout: &Object<'a>) -> Vec<Field> {
        let mut fields = self.list(layout.require("fields"), |reader, it| reader.field(it, false));
        if let Some(padding) = layout.get("padding") {
            fields.extend(self.list(Ok(padding), |reader, it| reader.field(it, true)));
        }
        fields
    }

    fn field(&mut self, mut object: Object<'a>, padding: bool) -> Option<Field> {
        let kind = self.kind(
            &mut object,
            &[&FIELD_KEYS[..], &ENCODING_KEYS].concat(),
            Holder::Field { width: None },
        );
        let [offset, width] = ["offset", "width"]
            .map(|key| self.report.check(object.require(key).and_then(Node::integer::<i128>)));
        let ty = kind.and_then(|kind| self.ty(&object, kind, Holder::Field { width }, 0));
        let mut field = self.named(&object)?;
        field.attributes.modifiers.whole_bytes =
            object.optional("whole_bytes", Node::bool, self.report);
        if let Some(((offset, width), encoding)) = offset.zip(width).zip(self.encoding(&object)) {
            (field.ty, field.attributes.position, field.attributes.encoding) =
                (ty, Position::At { offset, width }, encoding);
        }
        if field.name.value.starts_with('_') != padding {
            let (fault, help) = match padding {
                true => ("is padding, but does not start with `_`", "rename it"),
                false => {
                    ("starts with `_`, which marks padding", "rename it, or move it to `padding`")
                }
            };
            let message = format!("`{}` {fault}", brief(&field.name.value));
            self.report.add(Problem::new(field.name.span, message).help(help));
        }
        Some(field)
    }

    pub(super) fn member(&mut self, mut object: Object<'a>) -> Option<Field> {
        let kind =
            self.kind(&mut object, &[&MEMBER_KEYS[..], &ENCODING_KEYS].concat(), Holder::Member);
        let ty = kind.and_then(|kind| self.ty(&object, kind, Holder::Member, 0));
        let (encoding, field) = (self.encoding(&object), self.named(&object)?);
        let (Some(ty), Some(encoding)) = (ty, encoding) else { return Some(field) };
        let count = ty.lengths.iter().fold(1, |count, &len| i128::from(len).saturating_mul(count));
        let width = stored_width(object).map(|each| Position::Width(each.saturating_mul(count)));
        let attributes =
            Attributes { position: width.unwrap_or(Position::Auto), encoding, ..Attributes::NONE };
        Some(Field { ty: Some(ty), attributes, ..field })
    }

    fn named(&mut self, object: &Object<'a>) -> Option<Field> {
        let docs = object.optional("docs", Node::string, self.report);
        let private = object.optional("private", Node::bool, self.report);
        let name = self.report.check(object.require("name").and_then(Node::name))?;
        Some(Field { private, ..Field::new(name, docs, object.span) })
    }

    /// The object's kind, once its keys are checked against that kind's and `more`.
    fn kind(&mut self, object: &mut Object<'a>, more: &[&str], holder: Holder) -> Option<Kind> {
        let read =
            |object: &Object<'_>| object.require("kind")?.choice("kind", &KINDS, self.speller);
        let own = match read(object) {
            Ok(kind) => kind.keys(holder),
            Err(_) => {
                &["type", "type_width", "value_type", "width", "length", "element", "reversed"]
            }
        };
        object.check_keys(&[&["kind"], more, own].concat(), self.speller, self.report);
        self.report.check(read(object))
    }

    fn ty(&mut self, object: &Object<'a>, kind: Kind, holder: Holder, depth: u32) -> Option<Type> {
        let scalar = match kind {
            Kind::Bool => Scalar::Bool,
            Kind::Address => Scalar::Address,
            Kind::Uint => Scalar::Uint(self.type_width(object, holder)?),
            Kind::Int => Scalar::Int(self.type_width(object, holder)?),
            Kind::Bytes => Scalar::Bytes(self.byte_len(object, holder)?),
            Kind::Declared(sort) => {
                let found = object.require("type").and_then(|id| self.look_up(id, sort));
                Scalar::Declared(self.report.check(found)?)
            }
            Kind::Array => return self.array(object, holder, depth),
        };
        let name = match self.newer(object, "value_type") {
            Some(node) => Some(self.type_name(node)?),
            None => None,
        };
        Some(Type { name, ..scalar.into() })
    }

    fn array(&mut self, object: &Object<'a>, holder: Holder, depth: u32) -> Option<Type> {
        if depth >= MAX_DEPTH {
            self.report.add(too_deep(object.span, "this type"));
            return None;
        }
        let len = self.report.check(object.require("length").and_then(Node::integer::<u64>));
        let holder = match holder {
            Holder::Field { width } => Holder::Field {
                width: width.zip(len).map(|(width, len)| width / i128::from(len.max(1))),
            },
            Holder::Member => holder,
        };
        let mut element = self.report.check(object.require("element").and_then(Node::object))?;
        let kind = self.kind(&mut element, &[], holder)?;
        let element = self.ty(&element, kind, holder, depth + 1)?;
        let reversed = self.newer(object, "reversed").map_or(Ok(false), Node::bool);
        let reversed = self.report.check(reversed)?;
        self.report.check(Type { reversed, ..element }.array(len?, object.span))
    }

    fn type_width(&mut self, object: &Object<'a>, holder: Holder) -> Option<u32> {
        match (holder, object.get("type_width")) {
            (Holder::Member, _) => {
                let width = self.report.check(object.require("width").and_then(Node::integer))?;
                self.newer(object, "type_width")
                    .map_or(Some(width), |it| self.report.check(it.integer()))
            }
            (Holder::Field { .. }, Some(node)) => self.report.check(node.integer()),
            // A width outside this range is refused when the field is placed.
            (Holder::Field { width }, None) => {
                Some((width?.clamp(1, 1 << 30) as u32).next_multiple_of(8))
            }
        }
    }

    fn byte_len(&mut self, object: &Object<'a>, holder: Holder) -> Option<u32> {
        let type_width = self.type_width(object, holder)?;
        let width = if let Holder::Field { width } = holder { width? } else { type_width.into() };
        if width % 8 != 0 {
            let message = format!("`bytes` takes whole bytes, and {width} bits are not");
            self.report
                .add(Problem::new(object.span, message).help("widths count bits: `bytes4` has 32"));
            return None;
        }
        Some(type_width / 8)
    }

    fn look_up(&self, node: Node<'_>, sort: Sort) -> Result<usize, Problem> {
        let id = node.string()?;
        let scopes = || self.scopes.into_iter().flatten();
        let Some(&index) = scopes().find_map(|ids| ids.get(&id)) else {
            let near =
                self.speller.near(&id, scopes().flat_map(|ids| ids.keys().map(String::as_str)));
            let problem = Problem::new(node.span, format!("unknown type `{}`", brief(&id)));
            return Err(problem
                .help("declare it in `types`, or in the file's array")
                .suggest(near));
        };
        let Some(found) = self.headers[index].sort.filter(|&found| found != sort) else {
            return Ok(index);
        };
        let (kind, _) = KINDS
            .iter()
            .find(|(_, kind)| *kind == Kind::Declared(found))
            .expect("each sort is a kind");
        let problem = Problem::new(node.span, format!("`{}` is not of the kind given", brief(&id)));
        Err(problem.help(format!("write `\"kind\": \"{kind}\"`")))
    }
}

/// The width of a member's scalar, if its type has another. The member has been read already.
fn stored_width(mut object: Object<'_>) -> Option<i128> {
    while let Some(element) = object.get("element") {
        object = element.object().ok()?;
    }
    object.get("type_width").and(object.get("width"))?.integer().ok()
}
