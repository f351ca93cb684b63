//! One step from a location, as the contract's own code would take it.

use super::key::{Encoded, Key};
use super::trail::{Link, Trail};
use crate::Location;
use crate::error::{choices, list};
use crate::layout::data_slot;
use crate::location::Place;
use crate::types::{Bits, Item, Language, Scalar, Shape, Type, TypeId, Types, field};
use alloy_primitives::{B256, keccak256};
use evm_bitfield_core::{FieldLayout, FieldType, Kind, Layout, U256};
use std::sync::{Arc, LazyLock};

/// The error says why the step cannot be taken.
pub(super) type Stepped = Result<Location, String>;

impl Location {
    pub(crate) fn member(&self, name: &str) -> Stepped {
        static LENGTH: LazyLock<Option<Scalar>> = LazyLock::new(|| Scalar::builtin("uint256"));
        let missing = |names: Vec<&str>| {
            format!("`{}` has no member `{name}`; {}", self.type_name(), choices(name, &names))
        };
        match (self.whole().map(|ty| &ty.shape), self.field().map(FieldLayout::kind)) {
            (Some(Shape::Struct(members)), _) => match members.iter().find(|it| it.name == name) {
                Some(member) => self.item(member),
                None => Err(missing(self.member_names())),
            },
            (Some(Shape::Array { len: None, .. }), _) if name == "length" => {
                let length = LENGTH.as_ref().expect("`uint256` is built in");
                let place = Place::value(length, "uint256", 0)?;
                Ok(self.then(Link::Member(name.into()), self.slot, place))
            }
            (_, Some(Kind::Nested(layout))) => {
                let inner = layout.field(name).ok_or_else(|| missing(self.member_names()))?;
                self.part(Link::Member(name.into()), |outer| outer.descend(inner))
            }
            _ => Err(self.steps_that_exist()),
        }
    }

    pub(crate) fn key(&self, key: Key<'_>) -> Stepped {
        match (self.whole().map(|ty| &ty.shape), self.field().map(FieldLayout::kind)) {
            (Some(Shape::Mapping { key: ty, .. }), _) => self.entry(key.encode(&self.types[*ty])?),
            (Some(Shape::Array { .. }), _) | (_, Some(Kind::Array { .. })) => {
                self.element(key.index()?)
            }
            _ => Err(self.steps_that_exist()),
        }
    }

    /// A member of the struct here.
    pub(crate) fn item(&self, item: &Item) -> Stepped {
        let place = Place::of(&self.types, item.ty, item.byte_offset)?;
        Ok(self.then(Link::Member(item.name.clone()), self.slot.wrapping_add(item.slot), place))
    }

    /// A value of the mapping here.
    pub(crate) fn entry(&self, key: Encoded) -> Stepped {
        let Some(Type { shape: Shape::Mapping { key: ty, value }, language, .. }) = self.whole()
        else {
            return Err(self.steps_that_exist());
        };
        let root = B256::from(self.slot);
        let pair = |a: B256, b: B256| keccak256([a.0, b.0].as_flattened());
        let slot = match (language, &key) {
            (Language::Solidity, Encoded::Word(word)) => pair((*word).into(), root),
            (Language::Solidity, Encoded::Bytes(bytes)) => keccak256([bytes, &root[..]].concat()),
            (Language::Vyper { .. }, Encoded::Word(word)) => pair(root, (*word).into()),
            (Language::Vyper { .. }, Encoded::Bytes(bytes)) => pair(root, keccak256(bytes)),
        };
        let place = Place::of(&self.types, *value, 0)?;
        Ok(self.then(Link::Key { ty: *ty, key }, slot.into(), place))
    }

    /// An element of the array here.
    pub(crate) fn element(&self, index: U256) -> Stepped {
        let check = |len: U256| {
            let last = len - U256::ONE;
            let problem = || format!("the last index of `{}` is {last}", self.type_name());
            if index < len { Ok(()) } else { Err(problem()) }
        };
        if let Some(Kind::Array { len }) = self.field().map(FieldLayout::kind) {
            check(U256::from(len))?;
            let link = Link::Index { index, length_slot: None };
            return self.part(link, |array| array.element(index.to()));
        }
        let Some(Type { shape: Shape::Array { element, len }, language, .. }) = self.whole() else {
            return Err(self.steps_that_exist());
        };
        match (len, language) {
            (Some(len), _) | (None, Language::Vyper { capacity: len }) => check(*len)?,
            (None, Language::Solidity) => {}
        }
        let ty = &self.types[*element];
        let (row, column) = index.div_rem(U256::from(ty.per_slot()));
        let slot = self.data_slot().wrapping_add(row.wrapping_mul(ty.slots));
        let byte_offset = column.to::<u32>() * ty.byte_len().unwrap_or(0);
        let link = Link::Index { index, length_slot: len.is_none().then_some(self.slot) };
        Ok(self.then(link, slot, Place::of(&self.types, *element, byte_offset)?))
    }

    /// Where the array here keeps its elements, or the byte string its data.
    pub(crate) fn data_slot(&self) -> U256 {
        match self.whole().map(|ty| (&ty.shape, ty.language)) {
            Some((Shape::Array { len: Some(_), .. }, _)) => self.slot,
            Some((_, Language::Vyper { .. })) => self.slot.wrapping_add(U256::ONE),
            _ => data_slot(self.slot),
        }
    }

    /// The value here as a word of `layout`.
    pub(super) fn cast(&self, layout: &Layout) -> Stepped {
        let (label, name, base) = (self.type_name(), layout.name(), layout.base());
        let own = self.field().ok_or_else(|| {
            format!("`{label}` is not one value, so it cannot be taken as `{name}`")
        })?;
        if own.width() != base {
            return Err(format!("`{label}` has {} bits, but `{name}` has {base}", own.width()));
        }
        let field = field("value", FieldType::nested(layout.clone()), own.offset(), base);
        let field = field.ok_or_else(|| format!("`{name}` nests too deep"))?;
        let place = Place::Bits(Arc::new(Bits { field, label: name.into(), hidden: false }));
        Ok(Self { place, ..self.clone() })
    }

    /// A step within one word.
    fn part(&self, link: Link, step: impl Fn(&FieldLayout) -> Option<FieldLayout>) -> Stepped {
        let field = self.field().and_then(step).ok_or_else(|| {
            format!("it lies outside the bits that `{}` was given", self.type_name())
        })?;
        let bits = Bits { label: field_label(&field).into(), field, hidden: false };
        Ok(self.then(link, self.slot, Place::Bits(Arc::new(bits))))
    }

    fn then(&self, link: Link, slot: U256, place: Place) -> Self {
        let (types, trail) = (self.types.clone(), self.trail.then(link));
        Self { types, trail, slot, transient: self.transient, place }
    }

    /// The start of a path, which `text` spells.
    pub(super) fn root(types: &Arc<Types>, text: String, slot: U256, place: Place) -> Self {
        let trail = Trail::default().then(Link::Root(text));
        Self { types: types.clone(), trail, slot, transient: false, place }
    }

    fn member_names(&self) -> Vec<&str> {
        match (self.whole().map(|ty| &ty.shape), self.field().map(FieldLayout::kind)) {
            (Some(Shape::Struct(members)), _) => members.iter().map(|it| &*it.name).collect(),
            (_, Some(Kind::Nested(layout))) => layout.fields().iter().map(|it| it.name()).collect(),
            _ => Vec::new(),
        }
    }

    /// The refusal of a step of the wrong sort.
    fn steps_that_exist(&self) -> String {
        let label = self.type_name();
        match (self.whole().map(|ty| &ty.shape), self.field().map(FieldLayout::kind)) {
            (Some(Shape::Struct(_)), _) | (_, Some(Kind::Nested(_))) => {
                format!("`{label}` takes no key; its members are {}", list(&self.member_names()))
            }
            (Some(Shape::Array { len: None, .. }), _) => {
                format!("`{label}` has only `[index]` and `.length`")
            }
            (Some(Shape::Array { .. }), _) => {
                format!("`{label}` has only `[index]`; its length is not stored")
            }
            (Some(Shape::Mapping { .. }), _) => format!("`{label}` has only `[key]`"),
            (Some(_), _) => format!(
                "where `{label}` keeps its length and bytes depends on the length; read it whole"
            ),
            (_, Some(Kind::Array { .. })) => format!("`{label}` has only `[index]`"),
            (None, _) => format!("`{label}` has no parts, unless a layout is given for it"),
        }
    }
}

impl Place {
    /// What a value of the type `id` is at this byte of a slot.
    pub(super) fn of(types: &Types, id: TypeId, byte_offset: u32) -> Result<Self, String> {
        match &types[id] {
            Type { shape: Shape::Scalar(scalar), label, .. } => {
                Self::value(scalar, label, byte_offset)
            }
            _ => Ok(Self::Whole(id)),
        }
    }

    pub(super) fn value(scalar: &Scalar, label: &str, byte_offset: u32) -> Result<Self, String> {
        let bits = scalar.at(label, byte_offset);
        bits.map(Self::Bits).ok_or_else(|| format!("`{label}` nests too deep"))
    }
}

fn field_label(field: &FieldLayout) -> String {
    match field.kind() {
        Kind::Enum(layout) => format!("enum {}", layout.name()),
        Kind::Array { len } => format!("{}[{len}]", field_label(&field.scalar())),
        _ => field.type_name(),
    }
}
