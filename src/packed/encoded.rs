//! The members of a packed struct that have attributes.

use super::members::{Bytes, Place, footprint};
use crate::access::field_bits::{FieldBits, Value};
use crate::access::limbs::Limbs;
use crate::access::meaning::{Converter, Described};
use crate::declare::attributes::Attribute;
use crate::{FieldType, MemberType, RangeError, U256};
use core::marker::PhantomData;
use evm_bitfield_core::__private::{Fault, Footprint, element_width};

/// A member with attributes or a width, as it is declared.
#[derive(Clone, Copy, Debug)]
pub struct MemberEntry {
    /// Its name.
    pub name: &'static str,
    /// The type of one scalar, with the attributes.
    pub scalar: &'static FieldType,
    /// The type within the arrays that are written. It is an array if it is an alias of one.
    pub leaf: &'static FieldType,
    /// The lengths of the arrays that are written.
    pub lengths: &'static [usize],
    /// `#[bits(N)]`, for all elements together.
    pub width: Option<i128>,
}

/// A type that stands for such a member.
pub trait DeclaredMember {
    /// What was written.
    const ENTRY: MemberEntry;
}

impl MemberEntry {
    /// The number of scalars, if there is an array.
    const fn len(&self) -> Option<u64> {
        let (mut len, mut rest) = (self.leaf.shape().array_len(), self.lengths);
        while let [outer, others @ ..] = rest {
            let inner = if let Some(len) = len { len } else { 1 };
            (len, rest) = (Some(inner.saturating_mul(*outer as u64)), others);
        }
        len
    }

    /// The stored width of one scalar, if `#[bits]` gives one.
    const fn narrowed(&self) -> Result<Option<u32>, Fault<'static>> {
        let each = match (self.width, self.len()) {
            // An empty array has its own error.
            (None, _) | (_, Some(0)) => return Ok(None),
            (Some(width), None) => width,
            (Some(width), Some(len)) => match element_width(width, len) {
                Ok(each) => each,
                Err(fault) => return Err(fault),
            },
        };
        match Footprint::narrowed(self.scalar.shape(), each, self.scalar.static_encoding()) {
            Ok(_) => Ok(Some(each as u32)),
            Err(fault) => Err(fault),
        }
    }

    /// The type of one scalar; if its width was refused, at the width of its type.
    const fn stored(&self) -> MemberType {
        match self.narrowed() {
            Ok(Some(width)) => MemberType::stored_in(self.scalar.static_clone(), width),
            Ok(None) | Err(_) => MemberType::static_value(self.scalar.static_clone()),
        }
    }
}

/// The values of member `M`, or with `RAW` its stored bits.
#[derive(Debug)]
pub struct Encoded<M, const RAW: bool>(PhantomData<M>);

impl<M: DeclaredMember, const RAW: bool> Described for Encoded<M, RAW> {
    const BITS: &'static FieldBits = &{
        let MemberEntry { name, scalar, .. } = M::ENTRY;
        let bits = FieldBits::new(name, scalar, 0, Self::EACH.byte_len() * 8);
        let bits = FieldBits { len: M::ENTRY.len(), ..bits };
        if RAW { bits.raw() } else { bits }
    };
}

impl<M: DeclaredMember, const RAW: bool> Encoded<M, RAW> {
    const SCALAR: &'static MemberType = &M::ENTRY.stored();
    const EACH: Footprint = footprint(Self::SCALAR);

    /// The type within the arrays that are written.
    pub const TYPE: MemberType = match M::ENTRY.leaf.shape().array_len() {
        Some(len) => MemberType::static_array(Self::SCALAR, len),
        None => M::ENTRY.stored(),
    };

    /// Raises the fault of `#[bits]`.
    #[track_caller]
    pub const fn check_width() {
        if let Err(fault) = M::ENTRY.narrowed() {
            fault.raise(M::ENTRY.name);
        }
    }

    /// Raises the fault of `attribute`, unless the member has no size.
    #[track_caller]
    pub const fn check_attribute(attribute: Attribute) {
        let MemberEntry { name, scalar, .. } = M::ENTRY;
        if M::ENTRY.narrowed().is_ok() && Self::SCALAR.static_footprint().is_ok() {
            let shape =
                if M::ENTRY.len().is_some() { scalar.shape().array(1) } else { scalar.shape() };
            attribute.check(name, shape, Self::BITS.width, scalar.static_encoding());
        }
    }

    /// The values at `place`.
    #[inline(always)]
    pub const fn get<const N: usize>(words: &[U256], place: Place) -> [Limbs; N] {
        let (mut values, mut index) = (Bytes::<N>::of(Self::EACH).get(words, place), 0);
        while !RAW && index < N {
            values[index] = Converter::<Self>::decode(values[index]);
            index += 1;
        }
        values
    }

    /// Refuses what a checked write would. `values` are the elements of row `row` of an array.
    #[inline(always)]
    pub const fn check<const N: usize>(row: usize, values: [Value; N]) -> Result<(), RangeError> {
        let mut index = 0;
        while index < N {
            if Converter::<Self>::encode(&values[index]).is_none() {
                return Err(Converter::<Self>::LIMITS.error(row * N + index, values[index]));
            }
            index += 1;
        }
        Ok(())
    }

    /// Writes `values` at `place`. Of one that [`check`](Self::check) refuses, it keeps the low bits.
    #[inline(always)]
    pub const fn set<const N: usize>(words: &mut [U256], place: Place, mut values: [Value; N]) {
        let mut index = 0;
        while index < N {
            values[index].limbs = match Converter::<Self>::encode(&values[index]) {
                Some(bits) => bits,
                None => Converter::<Self>::low_bits(&values[index]),
            };
            index += 1;
        }
        Bytes::<N>::of(Self::EACH).set(words, place, values);
    }

    /// Adds `amount` to the scalar at `place`, or subtracts it.
    #[inline(always)]
    pub const fn offset<const N: usize>(
        words: &mut [U256],
        place: Place,
        amount: [Value; N],
        subtract: bool,
    ) -> Result<(), RangeError> {
        let bytes = Bytes::<1>::of(Self::EACH);
        match Converter::<Self>::offset(bytes.get(words, place)[0], &amount[0], subtract) {
            Ok(bits) => {
                bytes.set(words, place, [Value::new(bits)]);
                Ok(())
            }
            Err(error) => Err(error),
        }
    }
}
