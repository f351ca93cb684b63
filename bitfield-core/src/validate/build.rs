//! Builds a layout at run time, by the rules that the macro applies in constants.

use crate::model::layout::Summary;
use crate::model::shared::Shared;
use crate::validate::encoding::{check_encoding, check_word_ops};
use crate::validate::error::Report;
use crate::validate::fault::Fault;
use crate::validate::place::{Modifiers, Placer, Request};
use crate::validate::rules::{BitRange, check_base, check_name, check_overlap, is_padding};
use crate::{
    Abi, Arithmetic, CPacking, Encoding, FieldLayout, FieldType, Group, Layout, LayoutErrors,
    Order, Position, Site,
};
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

/// Every attribute of a field, as a reader of files has evaluated it.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Attributes {
    pub position: Position,
    pub modifiers: Modifiers,
    pub encoding: Encoding,
}

impl Attributes {
    /// Those of a field that has none.
    pub const NONE: Self =
        Self { position: Position::Auto, modifiers: Modifiers::NONE, encoding: Encoding::PLAIN };
}

/// A field as it is declared, before it has bits.
#[derive(Clone, Debug)]
#[must_use]
pub struct FieldSpec {
    name: Shared<str>,
    docs: Shared<str>,
    ty: FieldType,
    request: Request,
    private: bool,
}

impl FieldSpec {
    /// A field after the previous one, as wide as its type. A name starting with `_` is padding.
    pub fn new(name: &str, ty: FieldType) -> Self {
        let request =
            Request { padding: is_padding(name), ..Request::new(ty.shape(), Position::Auto) };
        Self { name: Shared::new(name), docs: Shared::Static(""), ty, request, private: false }
    }

    /// Sets the doc comment.
    pub fn docs(self, docs: &str) -> Self {
        Self { docs: Shared::new(docs), ..self }
    }

    /// Sets every attribute at once.
    #[doc(hidden)]
    pub fn attributes(self, attributes: Attributes) -> Self {
        let Attributes { position, modifiers, encoding } = attributes;
        let request = Request { position, modifiers, ..self.request };
        Self { ty: self.ty.encoded(encoding), request, ..self }
    }

    /// Sets where the field goes.
    pub fn position(mut self, position: Position) -> Self {
        self.request.position = position;
        self
    }

    /// Puts the field at bits `offset..offset + width`.
    pub fn at(self, offset: u32, width: u32) -> Self {
        self.position(Position::At { offset: offset.into(), width: width.into() })
    }

    /// Puts the field after the previous one, `width` bits wide.
    pub fn width(self, width: u32) -> Self {
        self.position(Position::Width(width.into()))
    }

    /// Sets whether the Rust accessors are private.
    pub fn private(self, private: bool) -> Self {
        Self { private, ..self }
    }

    /// Sets whether a `bool` or an enum takes whole bytes, as in solc.
    pub fn whole_bytes(mut self, whole_bytes: bool) -> Self {
        self.request.modifiers.whole_bytes = whole_bytes;
        self
    }

    /// C's `aligned(bytes)`.
    pub fn align(mut self, bytes: i128) -> Self {
        self.request.modifiers.align = Some(bytes);
        self
    }

    /// Sets C's `packed` on this field alone.
    pub fn packed(mut self, packed: bool) -> Self {
        self.request.modifiers.packed = packed;
        self
    }
}

/// A layout under construction: see [`Layout::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct LayoutBuilder {
    name: Shared<str>,
    docs: Shared<str>,
    base: u32,
    abi: Abi,
    packing: Option<CPacking>,
    order: Order,
    ops: Arithmetic,
    fields: Vec<FieldSpec>,
    groups: Vec<(String, Vec<String>)>,
}

impl LayoutBuilder {
    pub(crate) fn new(name: &str, base: u32) -> Self {
        let (name, docs) = (Shared::new(name), Shared::Static(""));
        Self {
            name,
            docs,
            base,
            abi: Abi::Uint,
            packing: None,
            order: Order::Lsb,
            ops: Arithmetic::NONE,
            fields: Vec::new(),
            groups: Vec::new(),
        }
    }

    /// Sets the doc comment.
    pub fn docs(self, docs: &str) -> Self {
        Self { docs: Shared::new(docs), ..self }
    }

    /// Sets the type that stands for the word in Solidity and the ABI.
    pub fn abi(self, abi: Abi) -> Self {
        Self { abi, ..self }
    }

    /// Places the fields as a C compiler does.
    pub fn packing(self, packing: CPacking) -> Self {
        Self { packing: Some(packing), ..self }
    }

    /// Sets the end of the word at which fields and array elements start.
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// Gives the whole word checked arithmetic, field by field.
    pub fn ops(self, ops: Arithmetic) -> Self {
        Self { ops, ..self }
    }

    /// Adds a field.
    pub fn field(mut self, field: FieldSpec) -> Self {
        self.fields.push(field);
        self
    }

    /// Adds several fields.
    pub fn fields(mut self, fields: impl IntoIterator<Item = FieldSpec>) -> Self {
        self.fields.extend(fields);
        self
    }

    /// Adds a group of the named fields.
    pub fn group(mut self, name: &str, fields: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.groups
            .push((name.into(), fields.into_iter().map(|field| field.as_ref().into()).collect()));
        self
    }

    /// Places and checks the fields, and reports every mistake.
    pub fn build(self) -> Result<Layout, LayoutErrors> {
        let mut report = Report::default();
        report.check(Site::Name, &self.name, check_name(&self.name));
        if self.fields.iter().all(|field| field.request.padding) {
            report.add(Site::Name, None, &self.name, Fault::NoFields);
        }
        report.check_names(
            self.fields.iter().enumerate().map(|(i, field)| (Site::FieldName(i), &*field.name)),
        );
        let placed = self.place(&mut report);
        let groups = self.resolve_groups(&mut report);
        report.finish()?;

        let (mut fields, mut padding) = (Vec::new(), Vec::new());
        for (index, bits) in placed {
            let FieldSpec { name, docs, ty, request, private } = self.fields[index].clone();
            let list = if request.padding { &mut padding } else { &mut fields };
            let private = private && !request.padding;
            let ty = if self.order == Order::Msb { ty.reversed() } else { ty };
            list.push(FieldLayout::new(list.len() as u32, name, docs, ty, bits, private));
        }
        Ok(Layout {
            name: self.name,
            docs: self.docs,
            base: self.base,
            abi: self.abi,
            ops: self.ops,
            summary: Summary::of(&fields),
            fields: Shared::new(fields),
            padding: Shared::new(padding),
            groups: Shared::new(groups),
        })
    }

    /// The index and bits of each field that has some. There are at most 256, so this is linear.
    fn place(&self, report: &mut Report) -> Vec<(usize, BitRange)> {
        // The fields are still checked when the base is wrong, against the widest one.
        let base = report
            .check(Site::Base, &self.name, check_base(self.base, self.abi))
            .map_or(256, |()| self.base);
        let first = |explicit| {
            self.fields.iter().position(|f| f.request.position.is_explicit() == explicit)
        };
        let mixed = first(false).zip(first(true)).filter(|_| self.packing.is_none());
        if let Some((auto, explicit)) = mixed {
            let fault = Fault::MixedPlacement { other: &self.fields[explicit].name };
            report.add(
                Site::Field(auto),
                Some(Site::Field(explicit)),
                &self.fields[auto].name,
                fault,
            );
        }

        let mut placer = Placer::new(base, self.packing).with_order(self.order);
        let mut placed: Vec<(usize, BitRange)> = Vec::new();
        for (index, field) in self.fields.iter().enumerate() {
            let site = Site::Field(index);
            let Some(bits) = report.check(site, &field.name, placer.place(&field.request)) else {
                continue;
            };
            let Request { shape, padding, .. } = field.request;
            let each = bits.width() / shape.len.max(1) as u32;
            let mut meaning = check_encoding(shape, each, field.ty.encoding(), padding);
            if !self.ops.is_empty() && !padding {
                meaning = meaning.and(check_word_ops(shape, field.ty.encoding()));
            }
            report.check_encoding(site, &field.name, meaning);
            if bits == BitRange::EMPTY || (mixed.is_some() && !field.request.position.is_explicit())
            {
                continue;
            }
            let overlap = placed.iter().find_map(|&(other, other_bits)| {
                Some((other, check_overlap(bits, &self.fields[other].name, other_bits).err()?))
            });
            match overlap {
                Some((other, fault)) => {
                    report.add(site, Some(Site::Field(other)), &field.name, fault)
                }
                None => placed.push((index, bits)),
            }
        }
        report.check(Site::Base, &self.name, placer.finish());
        placed
    }

    fn resolve_groups(&self, report: &mut Report) -> Vec<Group> {
        report.check_names(
            self.groups.iter().enumerate().map(|(i, (name, _))| (Site::Group(i), name.as_str())),
        );
        let fields = self.fields.iter().enumerate().filter(|(_, field)| !field.request.padding);
        let ids: BTreeMap<&str, (usize, u32)> =
            fields.zip(0..).map(|((index, field), id)| (&*field.name, (index, id))).collect();
        let mut groups = Vec::new();
        for (index, (name, members)) in self.groups.iter().enumerate() {
            let site = Site::Group(index);
            if let Some(&(field, _)) = ids.get(name.as_str()) {
                report.add(site, Some(Site::FieldName(field)), name, Fault::Repeated);
            }
            if members.is_empty() {
                report.add(site, None, name, Fault::EmptyGroup);
            }
            let (mut field_ids, mut seen) = (Vec::new(), alloc::collections::BTreeSet::new());
            for member in members {
                match ids.get(member.as_str()) {
                    None => report.add(site, None, name, Fault::GroupMember { member }),
                    Some(&(_, id)) if seen.insert(id) => field_ids.push(id),
                    Some(_) => report.add(site, None, name, Fault::GroupRepeats { member }),
                }
            }
            groups.push(Group {
                name: Shared::new(name.as_str()),
                field_ids: Shared::new(field_ids),
            });
        }
        groups
    }
}
