//! The attributes that say what a field's bits mean, as they were declared.

use crate::Number;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

/// What a checked write does with a value that lies between two that the field can store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rounding {
    /// Toward zero.
    Down,
    /// Away from zero.
    Up,
}

impl Rounding {
    /// Both directions.
    pub const ALL: [Self; 2] = [Self::Down, Self::Up];

    /// `down` or `up`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Down => "down",
            Self::Up => "up",
        }
    }
}

/// The checked arithmetic that a layout or a field asks for with `ops(…)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Arithmetic {
    /// Addition.
    pub add: bool,
    /// Subtraction.
    pub sub: bool,
}

impl Arithmetic {
    /// No `ops`.
    pub const NONE: Self = Self::new(false, false);

    /// Addition, subtraction, both or neither.
    pub const fn new(add: bool, sub: bool) -> Self {
        Self { add, sub }
    }

    /// Whether there is no operation.
    pub const fn is_empty(self) -> bool {
        !self.add && !self.sub
    }

    /// The name of each operation, as in `ops(add, sub)`.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        [self.add.then_some("add"), self.sub.then_some("sub")].into_iter().flatten()
    }
}

/// A field's attributes about its value; on an array, about each element's.
/// [`FieldType::encoded`](crate::FieldType::encoded) attaches them, and building the layout checks them.
///
/// ```
/// use evm_bitfield_core::{Encoding, FieldSpec, FieldType, Layout, Rounding, U256};
///
/// let cents = Encoding::PLAIN.with_scale(100).with_rounding(Rounding::Down).with_max(20_000);
/// let price = FieldSpec::new("price", FieldType::uint(16).encoded(cents)).width(8);
/// let layout = Layout::builder("Offer", 8).field(price).build()?;
/// let price = &layout.fields()[0];
/// assert_eq!(price.set(U256::ZERO, U256::from(1299)), Ok(U256::from(12)));
/// assert_eq!(price.get(U256::from(12)), Ok(U256::from(1200)));
/// assert!(price.check(U256::from(20_001)).is_err());
/// # Ok::<(), evm_bitfield_core::LayoutErrors>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Encoding {
    /// The least valid value.
    pub min: Option<Number>,
    /// The greatest valid value.
    pub max: Option<Number>,
    /// value = stored × scale.
    pub scale: Option<Number>,
    /// value = stored − bias, where the stored bits are unsigned.
    pub bias: Option<Number>,
    /// value = mantissa << exponent, where this many low bits are the exponent.
    pub exponent: Option<i128>,
    /// For a scale or a float. Without it, a checked write refuses what it cannot store exactly.
    pub rounding: Option<Rounding>,
    /// A `bool` reads as true when its bits are zero.
    pub inverted: bool,
    /// The value that all-zero bits read as.
    pub zero_means: Option<Number>,
    /// The arithmetic in place that the field has.
    pub ops: Arithmetic,
}

impl Encoding {
    /// No attribute.
    pub const PLAIN: Self = Self {
        min: None,
        max: None,
        scale: None,
        bias: None,
        exponent: None,
        rounding: None,
        inverted: false,
        zero_means: None,
        ops: Arithmetic::NONE,
    };

    /// Sets [`min`](Self::min).
    #[must_use]
    pub fn with_min(self, min: impl Into<Number>) -> Self {
        Self { min: Some(min.into()), ..self }
    }

    /// Sets [`max`](Self::max).
    #[must_use]
    pub fn with_max(self, max: impl Into<Number>) -> Self {
        Self { max: Some(max.into()), ..self }
    }

    /// Sets [`max`](Self::max) from the excluded end of `a..b`.
    #[must_use]
    pub const fn with_end(self, end: Number) -> Self {
        // The subtraction fails only far below every type, where the validator refuses `end` too.
        let max = match end.checked_sub(Number::ONE) {
            Some(max) => max,
            None => end,
        };
        Self { max: Some(max), ..self }
    }

    /// Sets [`scale`](Self::scale).
    #[must_use]
    pub fn with_scale(self, scale: impl Into<Number>) -> Self {
        Self { scale: Some(scale.into()), ..self }
    }

    /// Sets [`bias`](Self::bias).
    #[must_use]
    pub fn with_bias(self, bias: impl Into<Number>) -> Self {
        Self { bias: Some(bias.into()), ..self }
    }

    /// Sets [`exponent`](Self::exponent), which makes the field a float.
    #[must_use]
    pub const fn with_exponent(self, bits: i128) -> Self {
        Self { exponent: Some(bits), ..self }
    }

    /// Sets [`rounding`](Self::rounding).
    #[must_use]
    pub const fn with_rounding(self, rounding: Rounding) -> Self {
        Self { rounding: Some(rounding), ..self }
    }

    /// Sets [`inverted`](Self::inverted).
    #[must_use]
    pub const fn with_inverted(self, inverted: bool) -> Self {
        Self { inverted, ..self }
    }

    /// Sets [`zero_means`](Self::zero_means).
    #[must_use]
    pub fn with_zero_means(self, value: impl Into<Number>) -> Self {
        Self { zero_means: Some(value.into()), ..self }
    }

    /// Sets [`ops`](Self::ops).
    #[must_use]
    pub const fn with_ops(self, ops: Arithmetic) -> Self {
        Self { ops, ..self }
    }

    /// Whether there is no attribute at all.
    #[inline]
    pub const fn is_plain(&self) -> bool {
        self.keeps_meaning() && self.rounding.is_none() && self.ops.is_empty()
    }

    /// Whether the field reads and checks as it would without attributes.
    #[inline]
    pub(crate) const fn keeps_meaning(&self) -> bool {
        !self.has_range() && !self.has_raw() && !self.inverted
    }

    /// Whether either end of a range is declared.
    #[inline]
    pub const fn has_range(&self) -> bool {
        self.min.is_some() || self.max.is_some()
    }

    /// Whether the stored number can differ from the value. Such a field has accessors for its raw
    /// bits, and no truncating setter.
    #[inline]
    pub const fn has_raw(&self) -> bool {
        self.scale.is_some()
            || self.bias.is_some()
            || self.exponent.is_some()
            || self.zero_means.is_some()
    }

    /// Each attribute as its name and its arguments in Rust, such as `("range", "..=10_000")`.
    /// `inverted` has no arguments.
    pub fn attributes(&self) -> Vec<(&'static str, String)> {
        let Self { min, max, scale, bias, exponent, rounding, inverted, zero_means, ops } = *self;
        let round = rounding.map(|it| format!(", round = {}", it.name())).unwrap_or_default();
        let from = min.map(literal).unwrap_or_default();
        let to = max.map(|max| format!("={}", literal(max))).unwrap_or_default();
        let all = [
            scale.map(|scale| ("scale", literal(scale) + &round)),
            bias.map(|bias| ("bias", literal(bias))),
            exponent.map(|bits| ("float", format!("exponent = {bits}{round}"))),
            inverted.then(|| ("inverted", String::new())),
            zero_means.map(|value| ("zero_means", literal(value))),
            self.has_range().then(|| ("range", format!("{from}..{to}"))),
            (!ops.is_empty()).then(|| ("ops", ops.names().collect::<Vec<_>>().join(", "))),
        ];
        all.into_iter().flatten().collect()
    }
}

/// The attributes on one line: `scale(1e11, round = down), range(..=999_999e12)`.
impl core::fmt::Display for Encoding {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let spell = |(name, arguments): (&str, String)| match &*arguments {
            "" => name.into(),
            _ => format!("{name}({arguments})"),
        };
        f.pad(&self.attributes().into_iter().map(spell).collect::<Vec<_>>().join(", "))
    }
}

/// A number as people write it: `10_000`, `1e11`, or a wide mask in hex.
fn literal(number: Number) -> String {
    let (sign, magnitude) = (if number.is_negative() { "-" } else { "" }, number.magnitude());
    if magnitude.bit_len() >= 32 && magnitude.count_ones() == magnitude.bit_len() {
        return format!("{sign}0x{}", grouped(&format!("{magnitude:x}"), 4));
    }
    let digits = magnitude.to_string();
    let significant = digits.trim_end_matches('0');
    match digits.len() - significant.len() {
        zeros @ 6.. => format!("{sign}{}e{zeros}", grouped(significant, 3)),
        _ => format!("{sign}{}", grouped(&digits, 3)),
    }
}

fn grouped(digits: &str, group: usize) -> String {
    let mut text = String::new();
    for (at, digit) in digits.char_indices() {
        if at > 0 && digits.len() > 4 && (digits.len() - at).is_multiple_of(group) {
            text.push('_');
        }
        text.push(digit);
    }
    text
}
