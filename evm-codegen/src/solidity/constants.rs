//! The named constants of a field, and how assembly spells numbers with them.

use super::{Error, syntax, types};
use crate::yul::comment;
use crate::yul::expr::{Expr, Role, Symbols, hex};
use crate::yul::writer::Writer;
use evm_bitfield_core::{FieldLayout, Kind, U256};

pub(super) struct Constants {
    field: FieldLayout,
    pub(super) offset: String,
    /// Unshifted; for an array, of one element.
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
        let (field, mut symbols) = (&self.field, self.masking());
        let (offset, mask) = (Expr::name(&self.offset), Expr::name(&self.mask));
        if types::is_array(field) {
            symbols.add(Role::Addend, U256::from(field.offset()), offset);
        } else {
            symbols.add(Role::Shift, U256::from(field.offset()), offset.clone());
            symbols.add_mask(field.shifted_mask(), Expr::call("shl", [offset, mask]));
        }
        symbols
    }

    /// For cleaning a value.
    pub(super) fn masking(&self) -> Symbols {
        let mut symbols = Symbols::default();
        symbols.add_mask(self.field.scalar().mask(), Expr::name(&self.mask));
        symbols
    }

    /// For checking a value.
    pub(super) fn checking(&self) -> Symbols {
        let mut symbols = Symbols::default();
        if let Some([_, name]) = &self.range {
            let (max, name) = (self.field.max(), Expr::name(name));
            symbols.add(Role::Bound, max, name.clone());
            let bias = Expr::call("add", [name, Expr::number(1)]);
            symbols.add(Role::Addend, max.wrapping_add(U256::ONE), bias);
        }
        symbols
    }
}

/// Decimal while that can be read.
fn magnitude(number: U256) -> String {
    if number.bit_len() <= 64 { number.to_string() } else { hex(number) }
}
