//! A scalar's meaning as code: from bits to a value, from a value to bits, and whether bits are valid.

use super::{Code, Module, Statement};
use evm_bitfield_core::meaning::{Formula, Meaning};
use evm_bitfield_core::{EnumLayout, FieldLayout, Kind, Number};

/// A scalar's bits at the bottom of a word.
#[derive(Clone)]
pub(super) struct Bits {
    pub code: Code,
    /// Whether the bits above them are zero.
    pub is_clean: bool,
}

impl Module<'_> {
    pub(super) fn clean(&self, bits: &Bits, width: u32) -> Code {
        if bits.is_clean { bits.code.clone() } else { bits.code.with("&", &self.mask(width)) }
    }

    /// The value of `bits` in one expression, if it takes no branch.
    pub(super) fn read_inline(&self, scalar: &FieldLayout, bits: &Bits) -> Option<Code> {
        let is_total = scalar.meaning().sentinel().is_none() && partial_enum(scalar).is_none();
        is_total.then(|| self.language.wrap(self, scalar, self.formula(&scalar.meaning(), bits)))
    }

    /// The statements that return the value of `bits`, for the field called `name`.
    pub(super) fn read(&self, name: &Code, scalar: &FieldLayout, bits: &Bits) -> Vec<Statement> {
        let (meaning, mut body) = (scalar.meaning(), Vec::new());
        let code = Statement::bind(&mut body, "bits", self.clean(bits, scalar.width()));
        if let Some(layout) = partial_enum(scalar) {
            body.push(Statement::Do(self.check_variant(name, layout, code.clone())));
        }
        let mut number = self.formula(&meaning, &Bits { code: code.clone(), is_clean: true });
        if let Some(sentinel) = meaning.sentinel() {
            let value = self.language.wrap(self, scalar, self.number(sentinel.value));
            let is_zero = code.with(self.language.syntax().equal, &self.number(0));
            body.push(Statement::If(is_zero, Box::new(Statement::Return(value))));
        }
        if !self.fits("return ", &self.language.wrap(self, scalar, number.clone())) {
            number = Statement::bind(&mut body, "value", number);
        }
        body.push(Statement::Return(self.language.wrap(self, scalar, number)));
        body
    }

    fn formula(&self, meaning: &Meaning<'_>, bits: &Bits) -> Code {
        let (syntax, width) = (self.language.syntax(), meaning.width());
        let unsigned = || self.clean(bits, width);
        let signed = || self.language.signed(self, bits.code.clone(), width, bits.is_clean);
        match meaning.formula() {
            Formula::Unsigned | Formula::LeftAligned => unsigned(),
            Formula::Signed => signed(),
            // Masked even at the top, where Biome would print `a >> n !== 0n` without parentheses.
            Formula::Flag { inverted } => {
                let test = if inverted { syntax.equal } else { syntax.unequal };
                bits.code.with("&", &self.mask(width)).with(test, &self.number(0))
            }
            Formula::Scaled { factor, signed: true } => signed().with("*", &self.number(factor)),
            Formula::Scaled { factor, signed: false } => unsigned().with("*", &self.number(factor)),
            Formula::Biased { bias } => self.plus(&unsigned(), bias.negated()),
            Formula::Float { exponent_bits } => {
                self.helper("fromFloat", [unsigned(), self.number(exponent_bits)])
            }
        }
    }

    fn plus(&self, left: &Code, right: Number) -> Code {
        left.with(if right.is_negative() { "-" } else { "+" }, &self.number(right.magnitude()))
    }

    fn check_variant(&self, name: &Code, layout: &EnumLayout, value: Code) -> Code {
        self.helper("checkVariant", [name.clone(), value, Code::token(self.variants(layout))])
    }

    /// The statements that check `value` and return what `store` makes of its bits. Those may be
    /// negative: the store masks them.
    pub(super) fn write(
        &self,
        name: &Code,
        scalar: &FieldLayout,
        store: &dyn Fn(Code) -> Code,
    ) -> Vec<Statement> {
        let (meaning, value, mut body) = (scalar.meaning(), Code::token("value"), Vec::new());
        let named = |helper, more: &[Code]| {
            self.helper(
                helper,
                [name.clone(), value.clone()].into_iter().chain(more.iter().cloned()),
            )
        };
        let bits = match scalar.kind() {
            Kind::Bool if meaning.formula() == Formula::Flag { inverted: true } => {
                named("fromFlag", &[]).with("^", &self.number(1))
            }
            Kind::Bool => named("fromFlag", &[]),
            Kind::Address => named("fromAddress", &[]),
            Kind::Bytes => named("fromBytes", &[Code::token(scalar.width() / 8)]),
            Kind::Enum(layout) => self.check_variant(name, layout, value),
            Kind::Nested(inner) => {
                self.check(name, self.language.nested_word(self, inner, value), &meaning)
            }
            Kind::Uint | Kind::Int => self.write_number(name, &meaning, store, &mut body),
            Kind::Array { .. } => unreachable!("a scalar is no array"),
        };
        let bits = Statement::bind(&mut body, "bits", bits);
        body.push(Statement::Return(store(bits)));
        body
    }

    fn check(&self, name: &Code, value: Code, meaning: &Meaning<'_>) -> Code {
        let range = meaning.ordinary();
        let ends = [self.number(range.min), self.maximum(range.max, meaning.is_signed())];
        self.helper("check", [name.clone(), value].into_iter().chain(ends))
    }

    fn write_number(
        &self,
        name: &Code,
        meaning: &Meaning<'_>,
        store: &dyn Fn(Code) -> Code,
        body: &mut Vec<Statement>,
    ) -> Code {
        let mut value = Code::token("value");
        if let Some(sentinel) = meaning.sentinel() {
            value = Statement::bind(body, "given", self.helper("toInteger", [name.clone(), value]));
            let is_sentinel =
                value.with(self.language.syntax().equal, &self.number(sentinel.value));
            let stored = Statement::Return(store(self.number(sentinel.bits)));
            body.push(Statement::If(is_sentinel, Box::new(stored)));
        }
        let checked = self.check(name, value.clone(), meaning);
        let convert = |helper, body: &mut Vec<Statement>, more: Vec<Code>| {
            let arguments = [name.clone(), Statement::bind(body, "checked", checked.clone())];
            let rounding = meaning.rounding().map(|rounding| Code::string(rounding.name()));
            self.helper(helper, arguments.into_iter().chain(more).chain(rounding))
        };
        // `zero` is the value for which the formula stores zeros.
        let (bits, zero) = match meaning.formula() {
            Formula::Scaled { factor, .. } => {
                (convert("divide", body, vec![self.number(factor)]), Number::ZERO)
            }
            Formula::Float { exponent_bits } => {
                let widths = [meaning.width() - exponent_bits, exponent_bits];
                (convert("toFloat", body, widths.map(|it| self.number(it)).into()), Number::ZERO)
            }
            Formula::Biased { bias } => {
                (self.plus(&Statement::bind(body, "checked", checked), bias), bias.negated())
            }
            Formula::Unsigned | Formula::Signed | Formula::LeftAligned | Formula::Flag { .. } => {
                (checked, Number::ZERO)
            }
        };
        if meaning.sentinel().is_some() && meaning.ordinary().contains(zero) {
            let stored = Statement::bind(body, "stored", bits);
            return self.helper("refuseZeros", [name.clone(), value, stored]);
        }
        bits
    }

    /// What must hold for the scalar to be valid, given how to get its `bits` and its `value`.
    pub(super) fn conditions(
        &self,
        scalar: &FieldLayout,
        bits: &mut dyn FnMut() -> Code,
        value: Code,
    ) -> Vec<Code> {
        let (meaning, mut conditions) = (scalar.meaning(), Vec::new());
        if let Some(layout) = partial_enum(scalar) {
            return vec![self.helper("isVariant", [bits(), Code::token(self.variants(layout))])];
        }
        if let Kind::Nested(inner) = scalar.kind() {
            return vec![self.language.is_valid(self.types.record(inner.name()), value)];
        }
        if let Formula::Float { exponent_bits } = meaning.formula()
            && meaning.width() - exponent_bits + (1 << exponent_bits) - 1 > 256
        {
            conditions.push(self.helper("floatFits", [bits(), self.number(exponent_bits)]));
        }
        let range = meaning.range();
        if meaning.variants().is_none() && !range.covers(meaning.readable()) {
            let ends = [self.number(range.min), self.maximum(range.max, meaning.is_signed())];
            let sentinel = meaning.sentinel().map(|sentinel| self.number(sentinel.value));
            conditions.push(self.helper("within", [value].into_iter().chain(ends).chain(sentinel)));
        }
        conditions
    }
}

/// The enum of `scalar`, if some pattern of its bits is no variant.
fn partial_enum(scalar: &FieldLayout) -> Option<&EnumLayout> {
    let Kind::Enum(layout) = scalar.kind() else { return None };
    let patterns = 1u128.checked_shl(scalar.width());
    (patterns != Some(layout.variants().len() as u128)).then_some(layout)
}
