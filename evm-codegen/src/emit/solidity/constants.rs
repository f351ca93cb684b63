//! The named constants of a field, and how assembly spells numbers with them.

use super::{Error, syntax, types};
use crate::emit::comment;
use crate::emit::writer::Writer;
use crate::lower::typed::Carrier;
use crate::lower::{low_mask, power_of_two};
use crate::yul::expr::{Expr, Role, Symbols, hex};
use evm_bitfield_core::{FieldLayout, Kind, U256};

pub(super) struct Constants {
    field: FieldLayout,
    pub(super) offset: String,
    /// For an array, of one element, as are the mask and the range.
    width: String,
    /// Unshifted.
    mask: String,
    /// Of an array.
    pub(super) length: Option<String>,
    /// The least and the greatest value of an integer.
    pub(super) range: Option<[String; 2]>,
}

impl Constants {
    /// `name` gives the field's identifier with a suffix.
    pub(super) fn new(
        field: &FieldLayout,
        mut name: impl FnMut(&str) -> Result<String, Error>,
    ) -> Result<Self, Error> {
        Ok(Self {
            field: field.clone(),
            offset: name("_OFFSET")?,
            width: name("_WIDTH")?,
            mask: name("_MASK")?,
            length: types::is_array(field).then(|| name("_LENGTH")).transpose()?,
            range: match types::widest(&field.scalar()) {
                Some(_) => Some([name("_MIN")?, name("_MAX")?]),
                None => None,
            },
        })
    }

    pub(super) fn print(&self, out: &mut Writer) {
        let (field, scalar) = (&self.field, self.field.scalar());
        out.gap();
        out.comment("//", [format!("{}.", comment::bits(field))]);
        syntax::constant(out, "uint256", &self.offset, &field.offset().to_string());
        syntax::constant(out, "uint256", &self.width, &scalar.width().to_string());
        syntax::constant(out, "uint256", &self.mask, &hex(scalar.mask()));
        if let (Some(name), Kind::Array { len }) = (&self.length, field.kind()) {
            syntax::constant(out, "uint256", name, &len.to_string());
        }
        if let Some([min, max]) = &self.range {
            let ty = types::name(&scalar);
            let sign = if scalar.kind() == Kind::Int { "-" } else { "" };
            syntax::constant(out, &ty, min, &format!("{sign}{}", magnitude(-scalar.min())));
            syntax::constant(out, &ty, max, &magnitude(scalar.max()));
        }
    }

    /// For reading and writing the field. solc folds each spelling into one constant.
    pub(super) fn placing(&self) -> Symbols {
        let (field, mut symbols) = (&self.field, Symbols::default());
        let [offset, width, mask] = [&self.offset, &self.width, &self.mask].map(|n| Expr::name(n));
        let scalar = field.scalar();
        if let (Some(length), Kind::Array { len }) = (&self.length, field.kind()) {
            symbols.add(Role::Addend, U256::from(field.offset()), offset.clone());
            symbols.add(Role::Factor, U256::from(scalar.width()), width.clone());
            // The check of a variant has bounds too, which must not look like the length.
            if !matches!(scalar.kind(), Kind::Enum(_)) {
                let last = Expr::call("sub", [Expr::name(length), Expr::number(1)]);
                symbols.add(Role::Bound, U256::from(len - 1), last);
            }
        } else {
            symbols.add(Role::Shift, U256::from(field.offset()), offset.clone());
            let divisor = Expr::call("shl", [offset.clone(), Expr::number(1)]);
            symbols.add(Role::Factor, power_of_two(field.offset()), divisor);
        }
        symbols.extend(self.masking());
        symbols.add_mask(scalar.shifted_mask(), Expr::call("shl", [offset.clone(), mask.clone()]));
        if scalar.kind() == Kind::Bytes {
            symbols.add_mask(scalar.max(), Expr::call("shl", [bits_above(width.clone()), mask]));
        }
        let end = Expr::call("add", [offset, width]);
        symbols.add(Role::Shift, U256::from(256 - scalar.end()), bits_above(end));
        symbols
    }

    /// For cleaning a value.
    pub(super) fn masking(&self) -> Symbols {
        let mut symbols = Symbols::default();
        let scalar = self.field.scalar();
        symbols.add_mask(scalar.mask(), Expr::name(&self.mask));
        let spare = bits_above(Expr::name(&self.width));
        symbols.add(Role::Shift, U256::from(256 - scalar.width()), spare);
        symbols
    }

    /// For checking a value.
    pub(super) fn checking(&self) -> Symbols {
        let (scalar, mut symbols) = (self.field.scalar(), Symbols::default());
        symbols.add(Role::Shift, U256::from(scalar.width()), Expr::name(&self.width));
        if let (Carrier::Narrow(bits), Kind::Uint | Kind::Int | Kind::Nested(_)) =
            (types::carrier(&scalar), scalar.kind())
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
        symbols
    }
}

/// How many bits of a word lie above the lowest `bits`.
fn bits_above(bits: Expr) -> Expr {
    Expr::call("sub", [Expr::number(256), bits])
}

/// Decimal while that can be read.
fn magnitude(number: U256) -> String {
    if number.bit_len() <= 64 { number.to_string() } else { hex(number) }
}
