//! Each way in which a declaration can break a rule, and its wording.

use crate::MAX_DEPTH;
use crate::validate::message::Message;
use crate::validate::rules::BitRange;

/// A broken rule. The name of the field, variant or layout at fault is added by [`Fault::message`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Fault<'a> {
    BadName,
    BadBase {
        bits: u32,
    },
    AbiNeedsFullWord {
        base: u32,
    },
    NoFields,
    Repeated,
    MixedPlacement {
        other: &'a str,
    },
    NegativeOffset {
        offset: i128,
    },
    NoWidth {
        width: i128,
    },
    EmptyRange {
        start: i128,
        end: i128,
    },
    PastEnd {
        end: i128,
        base: u32,
    },
    StartsPastEnd {
        offset: i128,
        base: u32,
    },
    /// An automatic field after one that is past the end: not a mistake of its own.
    AfterOverflow,
    BoolWidth {
        width: i128,
    },
    SignedTooNarrow,
    WiderThanType {
        width: i128,
        type_bits: u32,
    },
    FixedWidth {
        width: i128,
        type_bits: u32,
    },
    NestedCut {
        width: i128,
        used_bits: u32,
    },
    NotWholeBytes,
    TooDeep,
    EmptyArray,
    ArrayOfArrays,
    UnevenArray {
        width: i128,
        len: u64,
    },
    Overlap {
        bits: BitRange,
        other: &'a str,
        other_bits: BitRange,
    },
    EnumWidth {
        width: u32,
    },
    NoVariants,
    VariantRange {
        value: i128,
        width: u32,
    },
    VariantRepeats {
        value: u64,
        other: &'a str,
    },
    EmptyGroup,
    GroupMember {
        member: &'a str,
    },
    GroupRepeats {
        member: &'a str,
    },
    BelowStart {
        missing: i128,
    },
    OrderInC,
    ValueInner,
    MemberWidth,
    NeedsCPacking,
    ExplicitInC,
    NoCType,
    CArrayBits,
    CAlignment {
        bytes: i128,
    },
    CSize {
        bytes: i128,
        base: u32,
    },
    PartialBytes {
        bits: u32,
    },
    TooManyWords {
        limit: u32,
    },
}

impl Fault<'_> {
    /// What is wrong with the thing called `name`, and how to mend it.
    pub const fn message(&self, name: &str) -> Message {
        let (template, other, numbers): (&str, &str, &[i128]) = match *self {
            Self::BadName => (
                "`@` is not a name; use ASCII letters, digits and `_`, and do not start with a digit",
                "",
                &[],
            ),
            Self::BadBase { bits } => {
                ("the base of `@` is # bits; use 8 to 256, in whole bytes", "", &[bits as i128])
            }
            Self::AbiNeedsFullWord { base } => (
                "`@` has a base of # bits, but `bytes32` and `int256` are 256 bits; drop `abi` or widen the base",
                "",
                &[base as i128],
            ),
            Self::NoFields => ("`@` has no fields; declare one that is not padding", "", &[]),
            Self::Repeated => ("`@` is declared twice; rename one", "", &[]),
            Self::MixedPlacement { other } => (
                "field `@` is placed automatically, but `@` has explicit bits; give every field its bits, or none",
                other,
                &[],
            ),
            Self::NegativeOffset { offset } => {
                ("field `@` starts at bit #; the lowest bit is 0", "", &[offset])
            }
            Self::NoWidth { width } => {
                ("field `@` is # bits wide; it needs at least 1", "", &[width])
            }
            Self::EmptyRange { start, end } => (
                "field `@` has the empty range #..#; the end is excluded, and must be above the start",
                "",
                &[start, end],
            ),
            Self::PastEnd { end, base } => (
                "field `@` ends at bit # of the #-bit word; narrow or move it by # @",
                if end == base as i128 + 1 { "bit" } else { "bits" },
                &[end, base as i128, end - base as i128],
            ),
            Self::StartsPastEnd { offset, base } => (
                "field `@` starts at bit #, outside the #-bit word; move it or widen the base",
                "",
                &[offset, base as i128],
            ),
            Self::AfterOverflow => ("field `@` follows a field that does not fit", "", &[]),
            Self::BoolWidth { width } => {
                ("field `@` gives a `bool` # bits; a `bool` is 1 bit", "", &[width])
            }
            Self::SignedTooNarrow => (
                "field `@` is signed with 1 bit, which holds only -1 and 0; give it 2 bits or use `bool`",
                "",
                &[],
            ),
            Self::WiderThanType { width, type_bits } => (
                "field `@` gives # bits to its #-bit type; narrow the field or use a wider type",
                "",
                &[width, type_bits as i128],
            ),
            Self::FixedWidth { width, type_bits } => (
                "field `@` gives # bits to a type that is always # bits wide; use that width",
                "",
                &[width, type_bits as i128],
            ),
            Self::NestedCut { width, used_bits } => (
                "field `@` gives # bits to a layout that uses #; widen it",
                "",
                &[width, used_bits as i128],
            ),
            Self::NotWholeBytes => (
                "field `@` is neither a `bool` nor an enum; only those can take whole bytes",
                "",
                &[],
            ),
            Self::TooDeep => ("`@` nests more than # deep", "", &[MAX_DEPTH as i128]),
            Self::EmptyArray => ("field `@` is an array of no elements; remove it", "", &[]),
            Self::ArrayOfArrays => {
                ("field `@` is an array of arrays; flatten it, or nest a bitfield", "", &[])
            }
            Self::UnevenArray { width, len } => (
                "field `@` has # bits, which # elements cannot share evenly; the width is the whole array's",
                "",
                &[width, len as i128],
            ),
            Self::Overlap { bits, other, other_bits } => (
                "field `@` (bits #..#) overlaps field `@` (bits #..#); move or narrow one of them",
                other,
                &[
                    bits.offset() as i128,
                    bits.end() as i128,
                    other_bits.offset() as i128,
                    other_bits.end() as i128,
                ],
            ),
            Self::EnumWidth { width } => {
                ("enum `@` is # bits wide; use 1 to 64", "", &[width as i128])
            }
            Self::NoVariants => ("enum `@` has no variants; declare one", "", &[]),
            Self::VariantRange { value, width } => (
                "variant `@` is #, but its #-bit enum holds 0 to #; change it or widen the enum",
                "",
                &[value, width as i128, (1 << width) - 1],
            ),
            Self::VariantRepeats { value, other } => {
                ("variant `@` is #, and so is `@`; change one", other, &[value as i128])
            }
            Self::EmptyGroup => ("group `@` has no fields; list those that it writes", "", &[]),
            Self::GroupMember { member } => {
                ("group `@` lists `@`, which is not a field", member, &[])
            }
            Self::GroupRepeats { member } => ("group `@` lists `@` twice; remove one", member, &[]),
            Self::BelowStart { missing } => (
                "field `@` needs # more bits than are left above bit 0; narrow it or widen the base",
                "",
                &[missing],
            ),
            Self::OrderInC => {
                ("`@` has both `order` and `packing`, but C fixes the order; drop one", "", &[])
            }
            Self::ValueInner => (
                "value type `@` wraps a type that Solidity cannot; use an integer, an address or fixed bytes, of up to 256 bits",
                "",
                &[],
            ),
            Self::MemberWidth => (
                "field `@` of a packed struct has a width of its own, which needs `scale`, `bias`, `float` or `zero_means`; remove the width, or use a type of that width",
                "",
                &[],
            ),
            Self::NeedsCPacking => (
                "field `@` is aligned or packed, which only a C layout can be; add `packing`",
                "",
                &[],
            ),
            Self::ExplicitInC => (
                "field `@` has explicit bits in a C layout; give only a width, or drop `packing`",
                "",
                &[],
            ),
            Self::NoCType => (
                "field `@` has a type that C lacks; use `bool`, an enum, or an integer of 8, 16, 32, 64 or 128 bits",
                "",
                &[],
            ),
            Self::CArrayBits => {
                ("field `@` is an array, and C has no array bit-fields; drop its width", "", &[])
            }
            Self::CAlignment { bytes } => {
                ("`@` asks for an alignment of # bytes; use 1, 2, 4, 8, 16 or 32", "", &[bytes])
            }
            Self::CSize { bytes, base } => (
                "`@` is # bytes in C, padding included, but its base has #; widen the base",
                "",
                &[bytes, base as i128 / 8],
            ),
            Self::PartialBytes { bits } => (
                "field `@` has a type of # bits, but a packed struct holds 1 to 32 whole bytes; change it, or nest a bitfield",
                "",
                &[bits as i128],
            ),
            Self::TooManyWords { limit } => (
                "field `@` takes its packed struct past # words; split the struct",
                "",
                &[limit as i128],
            ),
        };
        Message::new(template, &[name, other], numbers)
    }

    /// Stops constant evaluation with this fault's message.
    #[track_caller]
    pub const fn raise(&self, name: &str) -> ! {
        panic!("{}", self.message(name).as_str())
    }
}
