//! The rules about a field's [`Encoding`], and their wording. Those that need the derived ranges
//! are found by [`Meaning::new`](crate::model::meaning::Meaning::new).

use super::message::Message;
use crate::model::meaning::Interval;
use crate::model::types::{Class, Shape};
use crate::{Encoding, Number};

/// A larger exponent only shifts every bit out of the word.
const MAX_EXPONENT_BITS: i128 = 8;

/// A broken rule about an encoding. It is apart from [`Fault`](super::fault::Fault) because it is
/// large, and the macro keeps a `Fault` for every field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum EncodingFault {
    OnPadding,
    NeedsInteger { attribute: &'static str },
    NeedsBool,
    TwoFormulas { first: &'static str, second: &'static str },
    NeedlessRounding,
    BadScale { scale: Number },
    FloatType,
    ExponentBits { bits: i128, width: u32 },
    OutsideType { reads: Interval, holds: Interval },
    OutsideWord,
    SentinelOutsideType { value: Number, holds: Interval },
    RangeOutsideBits { end: Number, reads: Interval },
    EmptyRange { range: Interval },
    OpsOnArray,
    OpsWith { attribute: &'static str },
    NoWordOps,
}

impl EncodingFault {
    /// What is wrong with the field called `name`, and how to mend it.
    pub const fn message(&self, name: &str) -> Message {
        let (template, words, numbers): (&str, [&str; 2], &[Number]) = match *self {
            Self::OnPadding => (
                "`@` is padding, which is never read; remove its attribute or the `_` of its name",
                ["", ""],
                &[],
            ),
            Self::NeedsInteger { attribute } => (
                "field `@` is not an integer, so it cannot have `@`; remove that or change the type",
                [attribute, ""],
                &[],
            ),
            Self::NeedsBool => (
                "field `@` is not a `bool`, so it cannot be `inverted`; remove that or change the type",
                ["", ""],
                &[],
            ),
            Self::TwoFormulas { first, second } => (
                "field `@` has both `@` and `@`; keep one of `scale`, `bias` and `float`",
                [first, second],
                &[],
            ),
            Self::NeedlessRounding => (
                "field `@` has `round`, but no scale or float to round to; remove it",
                ["", ""],
                &[],
            ),
            Self::BadScale { scale } => {
                ("field `@` has a scale of #; use 1 or more", ["", ""], &[scale])
            }
            Self::FloatType => (
                "field `@` is a float, whose value may need all 256 bits; make its type unsigned and 256 bits wide",
                ["", ""],
                &[],
            ),
            Self::ExponentBits { bits, width } => (
                "field `@` gives # of its # bits to the exponent; use 1 to 8, and leave at least 1 for the mantissa",
                ["", ""],
                &[Number::from_i128(bits), Number::from_u128(width as u128)],
            ),
            Self::OutsideType { reads, holds } => (
                "field `@` can read as # to #, but its type holds # to #; use a type that holds them all, or fewer bits",
                ["", ""],
                &[reads.min, reads.max, holds.min, holds.max],
            ),
            Self::OutsideWord => (
                "field `@` can read as a value of more than 256 bits; give it fewer bits",
                ["", ""],
                &[],
            ),
            Self::SentinelOutsideType { value, holds } => (
                "field `@` reads zero bits as #, but its type holds # to #; change the value or the type",
                ["", ""],
                &[value, holds.min, holds.max],
            ),
            Self::RangeOutsideBits { end, reads } => (
                "field `@` has a range that reaches #, but its bits hold # to #; narrow the range or widen the field",
                ["", ""],
                &[end, reads.min, reads.max],
            ),
            Self::EmptyRange { range } => (
                "field `@` can store no value of its range #..=#; widen the range",
                ["", ""],
                &[range.min, range.max],
            ),
            Self::OpsOnArray => {
                ("field `@` is an array, so it cannot have `ops`; remove that", ["", ""], &[])
            }
            Self::OpsWith { attribute } => (
                "field `@` has both `ops` and `@`; arithmetic in place allows only `range`",
                [attribute, ""],
                &[],
            ),
            Self::NoWordOps => (
                "field `@` is not a plain integer, so its layout cannot have `ops`; put `ops` on single fields instead",
                ["", ""],
                &[],
            ),
        };
        Message::with_numbers(template, &[name, words[0], words[1]], numbers)
    }

    /// The attribute at fault, for a front end that can point at it. `None` for the whole field.
    pub const fn attribute(&self, encoding: &Encoding) -> Option<&'static str> {
        match *self {
            Self::OnPadding | Self::NeedlessRounding | Self::NoWordOps => None,
            Self::NeedsInteger { attribute } | Self::TwoFormulas { second: attribute, .. } => {
                Some(attribute)
            }
            Self::NeedsBool => Some("inverted"),
            Self::BadScale { .. } | Self::OutsideType { .. } | Self::OutsideWord => {
                conversion(encoding)
            }
            Self::FloatType | Self::ExponentBits { .. } => Some("float"),
            Self::SentinelOutsideType { .. } => Some("zero_means"),
            Self::RangeOutsideBits { .. } | Self::EmptyRange { .. } => Some("range"),
            Self::OpsOnArray | Self::OpsWith { .. } => Some("ops"),
        }
    }

    /// Stops constant evaluation with this fault's message.
    #[track_caller]
    pub const fn raise(&self, name: &str) -> ! {
        panic!("{}", self.message(name).as_str())
    }
}

/// The first attribute that makes the stored number differ from the value.
const fn conversion(encoding: &Encoding) -> Option<&'static str> {
    match encoding {
        Encoding { scale: Some(_), .. } => Some("scale"),
        Encoding { bias: Some(_), .. } => Some("bias"),
        Encoding { exponent: Some(_), .. } => Some("float"),
        Encoding { zero_means: Some(_), .. } => Some("zero_means"),
        _ => None,
    }
}

/// The attributes suit the type and each other. `width` is that of one element.
pub(crate) const fn check_attributes(
    shape: Shape,
    width: u32,
    encoding: &Encoding,
) -> Result<(), EncodingFault> {
    use EncodingFault::*;
    let numeric = match conversion(encoding) {
        None if encoding.has_range() => Some("range"),
        None if !encoding.ops.is_empty() => Some("ops"),
        found => found,
    };
    if let Some(attribute) = numeric
        && !matches!(shape.class, Class::Uint | Class::Int)
    {
        return Err(NeedsInteger { attribute });
    }
    if encoding.inverted && !matches!(shape.class, Class::Bool) {
        return Err(NeedsBool);
    }
    if !encoding.ops.is_empty() {
        if let Some(attribute) = conversion(encoding) {
            return Err(OpsWith { attribute });
        }
        if shape.dimensions > 0 {
            return Err(OpsOnArray);
        }
    }
    match (encoding.scale, encoding.bias, encoding.exponent) {
        (Some(_), Some(_), _) => Err(TwoFormulas { first: "scale", second: "bias" }),
        (Some(_), _, Some(_)) => Err(TwoFormulas { first: "scale", second: "float" }),
        (_, Some(_), Some(_)) => Err(TwoFormulas { first: "bias", second: "float" }),
        (None, _, None) if encoding.rounding.is_some() => Err(NeedlessRounding),
        (Some(scale), ..) if scale.is_below(Number::ONE) => Err(BadScale { scale }),
        (.., Some(_)) if !matches!(shape, Shape { class: Class::Uint, bits: 256, .. }) => {
            Err(FloatType)
        }
        (.., Some(bits)) if bits < 1 || bits > MAX_EXPONENT_BITS || bits >= width as i128 => {
            Err(ExponentBits { bits, width })
        }
        _ => Ok(()),
    }
}

/// All the rules about the encoding of a field, whose elements the placer gave `width` bits each.
pub const fn check_encoding(
    shape: Shape,
    width: u32,
    encoding: &Encoding,
    padding: bool,
) -> Result<(), EncodingFault> {
    if encoding.is_plain() {
        return Ok(());
    }
    if padding {
        return Err(EncodingFault::OnPadding);
    }
    match crate::model::meaning::Meaning::new(shape, width, encoding) {
        Ok(_) => Ok(()),
        Err(fault) => Err(fault),
    }
}

/// A field can take part in the `ops` of its whole layout.
pub const fn check_word_ops(shape: Shape, encoding: &Encoding) -> Result<(), EncodingFault> {
    let integer = matches!(shape, Shape { class: Class::Uint | Class::Int, dimensions: 0, .. });
    if integer && encoding.keeps_meaning() { Ok(()) } else { Err(EncodingFault::NoWordOps) }
}
