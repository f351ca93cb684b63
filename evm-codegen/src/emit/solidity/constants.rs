//! The named constants of a field, and how assembly spells numbers with them.

use super::types::{self, Type};
use super::{Error, syntax};
use crate::emit::comment;
use crate::emit::writer::Writer;
use crate::lower::typed::Carrier;
use crate::lower::{low_mask, power_of_two};
use crate::yul::expr::{Expr, Role, Symbols, hex};
use evm_bitfield_core::meaning::{Formula, Interval};
use evm_bitfield_core::{FieldLayout, Kind, Number, U256};

pub(super) struct Constants {
    field: FieldLayout,
    /// The built-in type of a value, and how it is carried.
    value_type: String,
    carrier: Carrier,
    pub(super) offset: String,
    /// For an array, of one element, as are the mask and the range.
    width: String,
    /// Unshifted.
    pub(super) mask: String,
    /// Of an array.
    pub(super) length: Option<String>,
    /// The least and the greatest valid value of an integer.
    pub(super) range: Option<[String; 2]>,
    /// The scale, the bias, or the width of a float's exponent.
    parameter: Option<(String, Number)>,
    /// What zero bits read as.
    sentinel: Option<(String, Number)>,
}

impl Constants {
    /// `name` gives the field's identifier with a suffix.
    pub(super) fn new(
        field: &FieldLayout,
        ty: &Type,
        mut name: impl FnMut(&str) -> Result<String, Error>,
    ) -> Result<Self, Error> {
        let meaning = field.meaning();
        Ok(Self {
            field: field.clone(),
            value_type: ty.inner.clone(),
            carrier: ty.carrier,
            offset: name("_OFFSET")?,
            width: name("_WIDTH")?,
            mask: name("_MASK")?,
            length: types::is_array(field).then(|| name("_LENGTH")).transpose()?,
            range: match Type::widest(&field.scalar()) {
                Some(_) => Some([name("_MIN")?, name("_MAX")?]),
                None => None,
            },
            parameter: match meaning.formula() {
                Formula::Scaled { factor, .. } => Some((name("_SCALE")?, Number::unsigned(factor))),
                Formula::Biased { bias } => Some((name("_BIAS")?, bias)),
                Formula::Float { exponent_bits } => {
                    Some((name("_EXPONENT_WIDTH")?, Number::from_u128(exponent_bits.into())))
                }
                Formula::Unsigned
                | Formula::Signed
                | Formula::LeftAligned
                | Formula::Flag { .. } => None,
            },
            sentinel: match meaning.sentinel() {
                Some(sentinel) => Some((name("_ZERO_MEANS")?, sentinel.value)),
                None => None,
            },
        })
    }

    /// Prints those that `is_wanted` picks by name.
    pub(super) fn print(&self, out: &mut Writer, is_wanted: impl Fn(&str) -> bool) {
        let (field, scalar) = (&self.field, self.field.scalar());
        let mut all = vec![
            ("uint256", &self.offset, field.offset().to_string()),
            ("uint256", &self.width, scalar.width().to_string()),
            ("uint256", &self.mask, hex(scalar.mask())),
        ];
        all.extend(
            self.length
                .iter()
                .map(|name| ("uint256", name, (field.width() / scalar.width()).to_string())),
        );
        if let Some([min, max]) = &self.range {
            let valid = field.meaning().valid();
            all.extend([
                (&*self.value_type, min, literal(valid.min)),
                (&*self.value_type, max, literal(valid.max)),
            ]);
        }
        if let Some((name, number)) = &self.parameter {
            // Only a bias can be negative, and it may then lie below every `int256`.
            let (ty, text) = match number.is_negative() {
                true if number.to_word().bit(255) => ("int256", literal(*number)),
                _ => ("uint256", literal(Number::unsigned(number.to_word()))),
            };
            all.push((ty, name, text));
        }
        all.extend(
            self.sentinel.iter().map(|(name, value)| (&*self.value_type, name, literal(*value))),
        );
        all.retain(|(_, name, _)| is_wanted(name));
        if !all.is_empty() {
            out.gap();
            out.comment("//", [format!("{}.", comment::bits(field))]);
        }
        all.iter().for_each(|(ty, name, value)| syntax::constant(out, ty, name, value));
    }

    /// For reading and writing the field. solc folds each spelling into one constant.
    pub(super) fn placing(&self) -> Symbols {
        let (field, mut symbols) = (&self.field, self.converting());
        let [offset, width, mask] = [&self.offset, &self.width, &self.mask].map(|n| Expr::name(n));
        let (scalar, mut first) = (field.scalar(), offset.clone());
        if let (Some(length), Kind::Array { len }) = (&self.length, field.kind()) {
            symbols.add(Role::Addend, U256::from(field.offset()), offset.clone());
            symbols.add(Role::Factor, U256::from(scalar.width()), width.clone());
            let last = Expr::call("sub", [Expr::name(length), Expr::number(1)]);
            if field.ty().is_reversed() {
                first =
                    Expr::call("add", [offset, Expr::call("mul", [width.clone(), last.clone()])]);
                symbols.add(Role::Shift, U256::from(scalar.offset()), first.clone());
            }
            // The check of a variant and the search for an exponent have bounds too, which must not
            // look like the length.
            if !matches!(scalar.kind(), Kind::Enum(_)) && field.encoding().exponent.is_none() {
                symbols.add(Role::Bound, U256::from(len - 1), last);
            }
        } else {
            symbols.add(Role::Shift, U256::from(field.offset()), offset.clone());
            let divisor = Expr::call("shl", [offset.clone(), Expr::number(1)]);
            symbols.add(Role::Factor, power_of_two(field.offset()), divisor);
        }
        symbols.extend(self.masking());
        let placed = if scalar.offset() == 0 {
            mask.clone()
        } else {
            Expr::call("shl", [first.clone(), mask.clone()])
        };
        symbols.add_placed(scalar.shifted_mask(), placed.clone());
        if scalar.kind() == Kind::Bytes {
            symbols.add(Role::Mask, scalar.shifted_mask(), placed);
            symbols.add(
                Role::Mask,
                scalar.max(),
                Expr::call("shl", [bits_above(width.clone()), mask]),
            );
        }
        let end = Expr::call("add", [first, width]);
        symbols.add(Role::Shift, U256::from(256 - scalar.end()), bits_above(end));
        symbols
    }

    /// For going between a value and its stored number.
    fn converting(&self) -> Symbols {
        let mut symbols = Symbols::default();
        if let Some((name, number)) = &self.parameter {
            let (word, name) = (number.to_word(), Expr::name(name));
            match self.field.meaning().formula() {
                Formula::Scaled { .. } => {
                    symbols.add(Role::Factor, word, name.clone());
                    symbols.add(
                        Role::Addend,
                        word - U256::ONE,
                        Expr::call("sub", [name, Expr::number(1)]),
                    );
                }
                Formula::Float { .. } => symbols.add(Role::Shift, word, name),
                _ => {
                    let negated = Expr::call("sub", [Expr::number(0), name.clone()]);
                    let spelling = if number.is_negative() { negated } else { name };
                    symbols.add(Role::Addend, number.magnitude(), spelling.clone());
                    symbols.add(Role::Subtrahend, number.magnitude(), spelling);
                }
            }
        }
        if let Some((name, value)) = &self.sentinel {
            symbols.add(Role::Match, value.to_word(), Expr::name(name));
            symbols.add(Role::Factor, value.to_word(), Expr::name(name));
        }
        symbols
    }

    /// For cleaning and converting a value.
    pub(super) fn masking(&self) -> Symbols {
        let mut symbols = self.converting();
        let scalar = self.field.scalar();
        symbols.add(Role::Mask, scalar.mask(), Expr::name(&self.mask));
        let spare = bits_above(Expr::name(&self.width));
        symbols.add(Role::Shift, U256::from(256 - scalar.width()), spare);
        symbols
    }

    /// For checking a value.
    pub(super) fn checking(&self) -> Symbols {
        let (scalar, mut symbols) = (self.field.scalar(), Symbols::default());
        symbols.add(Role::Shift, U256::from(scalar.width()), Expr::name(&self.width));
        if let (Carrier::Narrow(bits), Kind::Uint | Kind::Int | Kind::Nested(_)) =
            (self.carrier, scalar.kind())
        {
            // The bits that the type has and the field lacks.
            let of_type = low_mask(bits);
            let excess = Expr::call("xor", [Expr::Literal(hex(of_type)), Expr::name(&self.mask)]);
            symbols.add(Role::Mask, of_type ^ scalar.mask(), excess);
        }
        if let Some([_, name]) = &self.range {
            let (max, name) = (self.field.max(), Expr::name(name));
            symbols.add(Role::Bound, max, name.clone());
            let bias = Expr::call("add", [name, Expr::number(1)]);
            symbols.add(Role::Addend, max.wrapping_add(U256::ONE), bias);
        }
        if let (Some(names), true) = (&self.range, scalar.ty().is_encoded()) {
            let [low, high] = names.each_ref().map(|name| Expr::name(name));
            let Interval { min, max } = scalar.meaning().valid();
            symbols.add(Role::Subtrahend, min.to_word(), low.clone());
            symbols.add(
                Role::Bound,
                max.to_word() - min.to_word(),
                Expr::call("sub", [high, low.clone()]),
            );
            if min != Number::ZERO {
                symbols.add(Role::Bound, min.to_word(), low);
            }
            symbols.extend(self.converting());
        }
        symbols
    }

    /// For checking raw bits.
    pub(super) fn checking_bits(&self) -> Symbols {
        let (scalar, mut symbols) = (self.field.scalar(), Symbols::default());
        symbols.add(Role::Bound, scalar.mask(), Expr::name(&self.mask));
        symbols.add(Role::Shift, U256::from(scalar.width()), Expr::name(&self.width));
        symbols
    }
}

/// How many bits of a word lie above the lowest `bits`.
fn bits_above(bits: Expr) -> Expr {
    Expr::call("sub", [Expr::number(256), bits])
}

/// Decimal while that can be read.
fn literal(number: Number) -> String {
    let (sign, magnitude) = (if number.is_negative() { "-" } else { "" }, number.magnitude());
    if magnitude.bit_len() <= 64 {
        format!("{sign}{magnitude}")
    } else {
        format!("{sign}{}", hex(magnitude))
    }
}
