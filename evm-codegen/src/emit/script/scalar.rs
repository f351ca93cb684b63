//! A scalar's meaning as code: from bits to a value, from a value to bits, and whether bits are valid.

use super::{Code, Module, Statement};
use evm_bitfield_core::meaning::{Formula, Meaning};
use evm_bitfield_core::{EnumLayout, FieldLayout, Kind, Number, U256};

/// Where an expression finds a scalar's bits.
pub(super) struct Bits {
    word: Code,
    /// The word, shifted so that they are at its bottom.
    shifted: Code,
    /// Their offset in the word, unless it depends on an index.
    offset: Option<u32>,
    /// Whether the bits above them are zero.
    is_clean: bool,
}

impl Bits {
    /// The `width` bits of `word` from a fixed `offset`.
    pub fn at(module: &Module<'_>, word: Code, offset: u32, width: u32) -> Self {
        let shifted =
            if offset == 0 { word.clone() } else { word.with(">>", &module.number(offset)) };
        Self { word, shifted, offset: Some(offset), is_clean: offset + width == 256 }
    }

    /// The bits of `word` from a computed `shift`.
    pub fn shifted(word: Code, shift: &Code) -> Self {
        Self { shifted: word.with(">>", shift), word, offset: None, is_clean: false }
    }

    /// A variable that holds nothing else.
    fn alone(code: Code) -> Self {
        Self { word: code.clone(), shifted: code, offset: None, is_clean: true }
    }
}

impl Module<'_> {
    pub(super) fn clean(&self, bits: &Bits, width: u32) -> Code {
        if bits.is_clean { bits.shifted.clone() } else { bits.shifted.with("&", &self.mask(width)) }
    }

    /// The value of `bits`, if that needs no check and names them only once.
    pub(super) fn read_inline(&self, scalar: &FieldLayout, bits: &Bits) -> Option<Code> {
        let meaning = scalar.meaning();
        let is_float = matches!(meaning.formula(), Formula::Float { .. });
        let is_simple = !is_float && meaning.sentinel().is_none() && partial_enum(scalar).is_none();
        is_simple.then(|| self.language.wrap(self, scalar, self.formula(&meaning, bits)))
    }

    /// The statements that put `bits` into `variable` and refuse an invalid variant of the field
    /// `name`, and then the value.
    pub(super) fn read_through(
        &self,
        variable: &str,
        name: &Code,
        scalar: &FieldLayout,
        bits: &Bits,
    ) -> (Vec<Statement>, Code) {
        let (language, meaning, mut body) = (self.language, scalar.meaning(), Vec::new());
        let bits = Statement::bind(&mut body, variable, self.clean(bits, scalar.width()));
        if let Some(layout) = partial_enum(scalar) {
            let refuse = Statement::Do(self.check_variant(name, layout, bits.clone()));
            body.push(Statement::If(self.is_no_variant(layout, &meaning, &bits), Box::new(refuse)));
        }
        let mut value =
            language.wrap(self, scalar, self.formula(&meaning, &Bits::alone(bits.clone())));
        if let Some(sentinel) = meaning.sentinel() {
            let is_zero = bits.with(language.syntax().equal, &self.number(0));
            let special = language.wrap(self, scalar, self.number(sentinel.value));
            value = language.select(is_zero, special, value);
        }
        (body, value)
    }

    /// The body of a getter.
    pub(super) fn read(&self, name: &Code, scalar: &FieldLayout, bits: &Bits) -> Vec<Statement> {
        if let Some(value) = self.read_inline(scalar, bits).filter(|it| self.fits("return ", it)) {
            return vec![Statement::Return(value)];
        }
        let (mut body, mut value) = self.read_through("bits", name, scalar, bits);
        if !self.fits("return ", &value) {
            // In steps, each of which fits a line.
            let (meaning, bits) = (scalar.meaning(), Code::token("bits"));
            if let Some(sentinel) = meaning.sentinel() {
                let special = self.language.wrap(self, scalar, self.number(sentinel.value));
                let is_zero = bits.with(self.language.syntax().equal, &self.number(0));
                body.push(Statement::If(is_zero, Box::new(Statement::Return(special))));
            }
            let number = self.formula(&meaning, &Bits::alone(bits));
            value = self.language.wrap(self, scalar, number.clone());
            if !self.fits("return ", &value) {
                value =
                    self.language.wrap(self, scalar, Statement::bind(&mut body, "value", number));
            }
        }
        body.push(Statement::Return(value));
        body
    }

    fn formula(&self, meaning: &Meaning<'_>, bits: &Bits) -> Code {
        let (syntax, width) = (self.language.syntax(), meaning.width());
        let unsigned = || self.clean(bits, width);
        let signed = || self.language.signed(self, bits.shifted.clone(), width, bits.is_clean);
        match meaning.formula() {
            Formula::Unsigned | Formula::LeftAligned => unsigned(),
            Formula::Signed => signed(),
            Formula::Flag { inverted } => {
                let test = if inverted { syntax.equal } else { syntax.unequal };
                // One bit is tested where it is, which saves a shift of the whole word.
                let masked = match bits.offset {
                    Some(offset) if width == 1 => bits.word.with("&", &self.bit(offset)),
                    _ => bits.shifted.with("&", &self.mask(width)),
                };
                masked.with(test, &self.number(0))
            }
            Formula::Scaled { factor, signed: true } => signed().with("*", &self.number(factor)),
            Formula::Scaled { factor, signed: false } => unsigned().with("*", &self.number(factor)),
            Formula::Biased { bias } => self.plus(&unsigned(), bias.negated()),
            Formula::Float { exponent_bits } => {
                let mantissa = unsigned().with(">>", &self.number(exponent_bits));
                let value = mantissa.with("<<", &unsigned().with("&", &self.mask(exponent_bits)));
                if meaning.can_wrap() { self.language.truncate(self, value) } else { value }
            }
        }
    }

    fn plus(&self, left: &Code, right: Number) -> Code {
        left.with(if right.is_negative() { "-" } else { "+" }, &self.number(right.magnitude()))
    }

    /// One comparison, if the variants are a run that reaches an end of the bits; else a look-up.
    fn is_no_variant(&self, layout: &EnumLayout, meaning: &Meaning<'_>, bits: &Code) -> Code {
        let (range, all) = (meaning.range(), meaning.readable());
        let span = range.max.magnitude() - range.min.magnitude();
        match span == U256::from(layout.variants().len() - 1) {
            true if range.min == all.min => bits.with(">", &self.number(range.max)),
            true if range.max == all.max => bits.with("<", &self.number(range.min)),
            _ => self.language.lacks(&self.variants(layout), bits),
        }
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
            && meaning.can_wrap()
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
    (!layout.fills(scalar.width())).then_some(layout)
}
