//! A contract's types, as far as storage is concerned.

use evm_bitfield_core::meaning::Interval;
use evm_bitfield_core::{Encoding, FieldLayout, FieldSpec, FieldType, Kind, Layout, U256};
use std::ops::Index;
use std::sync::{Arc, LazyLock, OnceLock};

/// Types refer to each other by index, because a struct may reach itself through a mapping or a
/// dynamic array.
pub(crate) type TypeId = usize;

/// Every type of a contract.
///
/// # Invariants
/// No struct or fixed array contains itself by value, and the items of a struct do not overlap.
#[derive(Clone, Debug, Default)]
pub(crate) struct Types {
    pub(crate) all: Vec<Type>,
    /// Each type comes after those that it contains by value.
    pub(crate) inner_first: Vec<TypeId>,
    /// How many of the first types the variables and namespaces use. The rest come from the other
    /// structs in the syntax trees, which only a path's root can name.
    pub(crate) used: usize,
    /// Every layout and enum that was joined, which a path's root may name though the file does not.
    pub(crate) joined: Vec<FieldType>,
}

impl Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.all[id]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Type {
    /// As Solidity spells it: `struct Pool.State`.
    pub(crate) label: Arc<str>,
    pub(crate) shape: Shape,
    /// How many slots it touches where it stands: at least 1.
    pub(crate) slots: U256,
    pub(crate) language: Language,
}

/// Whose rules place the parts of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    Solidity,
    /// Vyper hashes a mapping's slot before the key. A dynamic array or a byte string follows its
    /// length directly, with room for `capacity` elements or bytes.
    Vyper {
        capacity: U256,
    },
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Scalar(Scalar),
    /// `bytes` or `string`.
    Bytes,
    Struct(Vec<Item>),
    /// A dynamic array has no `len`.
    Array {
        element: TypeId,
        len: Option<U256>,
    },
    Mapping {
        key: TypeId,
        value: TypeId,
    },
}

/// A state variable or a member of a struct.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub(crate) name: String,
    pub(crate) slot: U256,
    pub(crate) byte_offset: u32,
    pub(crate) ty: TypeId,
    /// The name in a `@custom:oz-renamed-from` tag.
    pub(crate) renamed_from: Option<String>,
}

/// A value type.
#[derive(Clone, Debug)]
pub(crate) struct Scalar {
    /// What it takes in storage: 1 to 32.
    pub(crate) byte_len: u32,
    /// The width of the value, in whole bytes. Vyper and solc 0.8.8 give narrow values a whole slot.
    pub(crate) bits: u32,
    pub(crate) origin: Origin,
    /// `None` for a user-defined value type, unless a syntax tree told what it wraps.
    pub(crate) declared: Option<FieldType>,
    /// The layout or the enum that gives the bits their meaning.
    joined: Option<FieldType>,
    /// The value at the start of a slot. It is kept because building it costs as much as a hash.
    first: OnceLock<Option<Arc<Bits>>>,
}

/// A value in its slot, or a field of one.
#[derive(Debug)]
pub(crate) struct Bits {
    pub(crate) field: FieldLayout,
    pub(crate) label: Arc<str>,
    /// Whether it is a user-defined value type of which only the size is known.
    pub(crate) hidden: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Builtin,
    Enum,
    UserDefined,
}

impl Type {
    /// A Solidity type that is yet to be sized.
    pub(crate) fn new(label: &str, shape: Shape) -> Self {
        Self { label: label.into(), shape, slots: U256::ONE, language: Language::Solidity }
    }

    /// Whether it is a byte string that holds text.
    pub(crate) fn is_string(&self) -> bool {
        &*self.label == "string" || self.label.starts_with("String[")
    }

    /// The name with its contract, if it has one: `Pool.State`.
    pub(crate) fn qualified_name(&self) -> &str {
        self.label.split_once(' ').map_or(&self.label, |(_, name)| name)
    }

    /// The name alone: `State`.
    pub(crate) fn name(&self) -> &str {
        let name = self.qualified_name();
        name.rsplit_once('.').map_or(name, |(_, name)| name)
    }

    /// Whether it is a struct, an enum or a user-defined value type.
    pub(crate) fn is_declared(&self) -> bool {
        match &self.shape {
            Shape::Scalar(scalar) => scalar.origin != Origin::Builtin,
            shape => matches!(shape, Shape::Struct(_)),
        }
    }

    /// The size of a value that may share a slot.
    pub(crate) fn byte_len(&self) -> Option<u32> {
        if let Shape::Scalar(scalar) = &self.shape { Some(scalar.byte_len) } else { None }
    }

    /// How many array elements of this type share a slot.
    pub(crate) fn per_slot(&self) -> u32 {
        32 / self.byte_len().unwrap_or(32)
    }
}

impl Scalar {
    pub(crate) fn new(byte_len: u32, origin: Origin, declared: Option<FieldType>) -> Self {
        Self {
            byte_len,
            bits: byte_len * 8,
            origin,
            declared,
            joined: None,
            first: OnceLock::new(),
        }
    }

    /// The built-in value type that solc calls `label`.
    pub(crate) fn builtin(label: &str) -> Option<Self> {
        let size = |prefix| label.strip_prefix(prefix)?.parse::<u32>().ok();
        let integer = |prefix| if label == prefix { Some(256) } else { size(prefix) };
        // `fixed128x18` is stored as an `int128`.
        let fixed = |prefix| label.strip_prefix(prefix)?.split_once('x')?.0.parse::<u32>().ok();
        let ty = if label == "bool" {
            FieldType::bool()
        } else if matches!(label, "address" | "address payable") || label.starts_with("contract ") {
            FieldType::address()
        } else if let Some(bits) = integer("uint").or_else(|| fixed("ufixed")) {
            FieldType::uint(bits)
        } else if let Some(bits) = integer("int").or_else(|| fixed("fixed")) {
            FieldType::int(bits)
        } else {
            FieldType::bytes(size("bytes")?)
        };
        let bits = if label == "bool" { 8 } else { ty.bits() };
        (matches!(bits, 8..=256) && bits.is_multiple_of(8))
            .then(|| Self::new(bits / 8, Origin::Builtin, Some(ty)))
    }

    /// The same value alone in a slot, which holds it as the stack does.
    pub(crate) fn padded(self) -> Self {
        Self { byte_len: 32, first: OnceLock::new(), ..self }
    }

    pub(crate) fn is_padded(&self) -> bool {
        self.bits < self.byte_len * 8
    }

    pub(crate) fn joined(&self) -> Option<&FieldType> {
        self.joined.as_ref()
    }

    pub(crate) fn join(&mut self, ty: FieldType) {
        (self.joined, self.first) = (Some(ty), OnceLock::new());
    }

    /// The value at this byte of a slot. `None` if a joined layout nests too deep.
    pub(crate) fn at(&self, label: &str, byte_offset: u32) -> Option<Arc<Bits>> {
        /// For each byte, the bits from it to the top of the slot.
        static TAILS: LazyLock<Vec<FieldLayout>> = LazyLock::new(|| {
            let tail = |start| field("tail", FieldType::uint(256), start, 256 - start);
            (0..256).step_by(8).filter_map(tail).collect()
        });
        let bits = |field, label| Arc::new(Bits { field, label, hidden: self.is_hidden() });
        let first = self.first.get_or_init(|| Some(bits(self.first_field()?, label.into())));
        let first = first.as_ref()?;
        Some(match byte_offset {
            0 => first.clone(),
            _ => bits(TAILS[byte_offset as usize].descend(&first.field)?, first.label.clone()),
        })
    }

    fn first_field(&self) -> Option<FieldLayout> {
        match self.declared.as_ref().filter(|_| self.is_padded()).map(FieldType::kind) {
            Some(Kind::Bytes) => field("value", self.ty(), 256 - self.bits, self.bits),
            // The sign fills the slot, so a write must replace all of it.
            Some(Kind::Int) if self.joined.is_none() => sign_extended(self.bits),
            _ => field("value", self.ty(), 0, self.bits),
        }
    }

    /// Whether nothing says what the bits mean.
    pub(crate) fn is_hidden(&self) -> bool {
        self.declared.is_none() && self.joined.is_none()
    }

    /// The best that is known of the type.
    pub(crate) fn ty(&self) -> FieldType {
        let known = self.joined.as_ref().or(self.declared.as_ref());
        known.cloned().unwrap_or(FieldType::uint(self.bits))
    }
}

/// A value of `ty` at these bits of a slot, if the type can have that width.
pub(crate) fn field(name: &str, ty: FieldType, offset: u32, width: u32) -> Option<FieldLayout> {
    let whole_bytes = matches!(ty.kind(), Kind::Bool | Kind::Enum(_));
    place(FieldSpec::new(name, ty).at(offset, width).whole_bytes(whole_bytes))
}

/// A whole slot that holds a signed integer of `bits` bits.
fn sign_extended(bits: u32) -> Option<FieldLayout> {
    let Interval { min, max } = Interval::of_bits(true, bits);
    let range = Encoding::PLAIN.with_min(min).with_max(max);
    place(FieldSpec::new("value", FieldType::int(256).encoded(range)))
}

fn place(field: FieldSpec) -> Option<FieldLayout> {
    Layout::builder("Slot", 256).field(field).build().ok()?.fields().first().cloned()
}
