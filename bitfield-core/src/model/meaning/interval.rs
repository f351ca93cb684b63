//! A run of integers.

use super::{Sentinel, low_mask};
use crate::Number;

/// The integers from `min` to `max`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    /// The least.
    pub min: Number,
    /// The greatest.
    pub max: Number,
}

impl Interval {
    /// What an integer of 1 to 256 bits holds.
    #[inline]
    pub const fn of_bits(signed: bool, bits: u32) -> Self {
        let max = low_mask(bits - signed as u32);
        let min = if signed { Number::signed(max.not()) } else { Number::ZERO };
        Self { min, max: Number::unsigned(max) }
    }

    /// Whether `value` lies within.
    #[inline]
    pub const fn contains(self, value: Number) -> bool {
        !value.is_below(self.min) && !self.max.is_below(value)
    }

    /// Whether all of `other` lies within.
    #[inline]
    pub const fn covers(self, other: Self) -> bool {
        self.contains(other.min) && self.contains(other.max)
    }

    /// The least interval that also holds the value of a sentinel.
    pub(super) const fn including(self, sentinel: Option<Sentinel>) -> Self {
        match sentinel {
            Some(Sentinel { value, .. }) if value.is_below(self.min) => Self { min: value, ..self },
            Some(Sentinel { value, .. }) if self.max.is_below(value) => Self { max: value, ..self },
            _ => self,
        }
    }
}
