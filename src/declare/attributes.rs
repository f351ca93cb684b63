//! Checks the attributes that say what a field's bits mean, each in a constant spanned at it.

use super::literal::{Integer, same_text};
use super::placement::Declared;
use crate::access::field_bits::Value;
use crate::access::limbs::sign_extend;
use crate::{FieldType, U256};
use evm_bitfield_core::__private::{Class, Shape, check_encoding, check_word_ops, is_padding};
use evm_bitfield_core::{Encoding, Number};

/// A constant in an attribute, with the codec of its type.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct Typed<T, C> {
    pub value: T,
    pub codec: C,
    pub ty: &'static FieldType,
}

/// The types that the number in an attribute can have.
#[diagnostic::on_unimplemented(message = "an attribute takes an integer, not `{Self}`")]
pub trait Whole: Integer {}

#[diagnostic::do_not_recommend]
impl<T: Integer> Whole for T {}

/// Finds the codec of `value`, which a generic constant function could not call.
pub const fn typed<T: Whole>(value: T) -> Typed<T, T::One> {
    Typed { value, codec: T::ONE, ty: T::TYPE }
}

/// The number that a codec gave for a value of type `ty`.
#[track_caller]
pub const fn to_number([value]: [Value; 1], ty: &FieldType) -> Number {
    assert!(!value.overflow, "this number does not fit in 256 bits");
    if matches!(ty.shape().class(), Class::Int) {
        let bits = if ty.bits() > 256 { 256 } else { ty.bits() };
        Number::signed(U256::from_limbs(sign_extend(&value.limbs, bits)))
    } else {
        Number::unsigned(U256::from_limbs(value.limbs))
    }
}

/// One attribute of a field.
#[derive(Clone, Copy, Debug)]
pub struct Attribute {
    /// Its name.
    pub name: &'static str,
    /// Whether it reports the faults that belong to no single attribute.
    pub is_first: bool,
}

impl Attribute {
    /// Raises this attribute's fault in the field `name`, whose elements have `width` bits.
    #[track_caller]
    pub(crate) const fn check(self, name: &str, shape: Shape, width: u32, encoding: &Encoding) {
        if let Err(fault) = check_encoding(shape, width, encoding, is_padding(name)) {
            let is_mine = match fault.attribute(encoding) {
                Some(attribute) => same_text(attribute, self.name),
                None => self.is_first,
            };
            if is_mine {
                fault.raise(name);
            }
        }
    }

    /// Raises this attribute's fault in field `index` of `S`, unless the field could not be placed.
    #[track_caller]
    pub const fn check_field<S: Declared>(self, index: usize) {
        let entry = &S::DECLARATION.entries[index];
        if let Some((_, width)) = S::PLACEMENT.element(index, entry.ty.shape()) {
            self.check(entry.name, entry.ty.shape(), width, entry.ty.static_encoding());
        }
    }
}

/// Refuses field `index` if it cannot take part in the `ops` of the whole word `S`. A field with
/// another fault is skipped, so that it gets one error.
#[track_caller]
pub const fn check_summand<S: Declared>(index: usize) {
    let entry = &S::DECLARATION.entries[index];
    let (shape, encoding) = (entry.ty.shape(), entry.ty.static_encoding());
    if let Some((_, width)) = S::PLACEMENT.element(index, shape)
        && check_encoding(shape, width, encoding, false).is_ok()
        && let Err(fault) = check_word_ops(shape, encoding)
    {
        fault.raise(entry.name);
    }
}
