//! The functions that a layout must have, by the documented names, and arguments for them.

use evm_bitfield_core::{FieldLayout, Kind, Layout, U256};
use heck::{ToLowerCamelCase, ToUpperCamelCase};
use test_support::random::{self, Rng};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Solidity,
    Yul,
}

/// What a write makes of its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Checks a value of the field's Solidity type, whose other bits are dirt.
    Typed,
    Checked,
    Truncated,
    Unchecked,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Read,
    Test,
    Write(Form),
    Pack(Form),
    Sanitize,
}

#[derive(Clone, Debug)]
pub struct Call<'a> {
    pub name: String,
    pub action: Action,
    pub fields: Vec<&'a FieldLayout>,
    /// Whether it takes an index, and reaches only that element of its field.
    pub indexed: bool,
}

/// What a harness gets, whether or not the function wants each part.
#[derive(Clone, Debug)]
pub struct Arguments {
    pub word: U256,
    pub index: U256,
    pub values: Vec<U256>,
}

pub fn is_array(field: &FieldLayout) -> bool {
    matches!(field.kind(), Kind::Array { .. })
}

pub fn all(layout: &Layout, language: Language) -> Vec<Call<'_>> {
    let own = if language == Language::Solidity { Form::Typed } else { Form::Checked };
    let mut calls = Vec::new();
    let mut add =
        |name, action, fields, indexed| calls.push(Call { name, action, fields, indexed });
    for field in layout.fields() {
        let (getter, pascal) =
            (field.name().to_lower_camel_case(), field.name().to_upper_camel_case());
        let (indexed, at) = if is_array(field) { (true, "At") } else { (false, "") };
        let forms: &[Form] = match (language, field.scalar().kind()) {
            (Language::Solidity, Kind::Uint | Kind::Int) => &[Form::Checked, Form::Truncated],
            (Language::Solidity, _) => &[],
            (Language::Yul, Kind::Enum(_)) => &[Form::Unchecked],
            (Language::Yul, _) => &[Form::Truncated, Form::Unchecked],
        };
        add(format!("{getter}{at}"), Action::Read, vec![field], indexed);
        add(format!("with{pascal}{at}"), Action::Write(own), vec![field], indexed);
        for &form in forms {
            add(format!("with{pascal}{at}{form:?}"), Action::Write(form), vec![field], indexed);
        }
        if language == Language::Solidity && indexed {
            add(getter, Action::Read, vec![field], false);
            add(format!("with{pascal}"), Action::Write(own), vec![field], false);
        } else if language == Language::Yul && field.kind() == Kind::Bool {
            add(format!("test{pascal}"), Action::Test, vec![field], false);
        }
    }
    for group in layout.groups() {
        let fields = group.field_ids().iter().map(|&id| &layout.fields()[id as usize]).collect();
        add(
            format!("with{}", group.name().to_upper_camel_case()),
            Action::Write(own),
            fields,
            false,
        );
    }
    add("pack".into(), Action::Pack(own), layout.fields().iter().collect(), false);
    add("unpack".into(), Action::Read, layout.fields().iter().collect(), false);
    add("sanitize".into(), Action::Sanitize, Vec::new(), false);
    calls
}

impl Call<'_> {
    /// The scalars that it reaches, or `None` for a bad index.
    pub fn scalars(&self, index: U256) -> Option<Vec<FieldLayout>> {
        if self.indexed {
            return Some(vec![self.fields[0].element(index.saturating_to())?]);
        }
        Some(self.fields.iter().flat_map(|field| field.elements()).collect())
    }

    pub fn value_count(&self) -> usize {
        self.scalars(U256::ZERO).unwrap().len()
    }

    /// Valid values, often with dirt if they are typed; in every other round, one or two wild ones.
    pub fn arguments(&self, rng: &mut Rng, round: usize) -> Arguments {
        let scalars = self.scalars(U256::ZERO).unwrap();
        let mut word =
            [U256::ZERO, U256::MAX].get(round / 2).copied().unwrap_or_else(|| random::word(rng));
        if round % 4 == 2 {
            // Few random words hold a variant of a wide enum.
            for element in self.fields.iter().flat_map(|field| field.elements()) {
                word = element.set_truncated(word, random::value(rng, &element));
            }
        }
        let len = self.fields.first().map_or(1, |field| field.elements().count());
        let bad = [U256::from(len), U256::MAX, U256::ONE << 255];
        let index =
            if round % 8 == 7 { rng.choice(bad).unwrap() } else { U256::from(rng.usize(..len)) };

        let mut values: Vec<_> = scalars.iter().map(|scalar| random::value(rng, scalar)).collect();
        let is_wild = round % 2 == 1 && self.action != Action::Write(Form::Unchecked);
        for _ in 0..rng.usize(1..=2).min(scalars.len()) * usize::from(is_wild) {
            let at = rng.usize(..scalars.len());
            let (one, noise) = (U256::ONE, random::word(rng) >> rng.usize(..256));
            let (above, below) =
                (scalars[at].max().wrapping_add(one), scalars[at].min().wrapping_sub(one));
            let flipped = values[at] ^ (one << rng.usize(..256));
            values[at] = rng.choice([above, below, noise, flipped]).unwrap();
        }
        if matches!(self.action, Action::Write(Form::Typed) | Action::Pack(Form::Typed)) {
            for (value, scalar) in values.iter_mut().zip(&scalars) {
                let noises = [U256::ZERO, U256::MAX, random::word(rng)];
                *value ^= rng.choice(noises).unwrap() & dirt(scalar);
            }
        }
        Arguments { word, index, values }
    }
}

/// The bits that the Solidity type of `scalar` ignores.
pub fn dirt(scalar: &FieldLayout) -> U256 {
    let type_bits = match scalar.kind() {
        Kind::Bool => 256,
        Kind::Bytes => return U256::MAX >> scalar.width(),
        Kind::Enum(layout)
            if layout.variants().len() <= 256
                && scalar.max() < U256::from(layout.variants().len()) =>
        {
            256
        }
        Kind::Enum(layout) => layout.width().next_multiple_of(8),
        Kind::Nested(layout) => layout.base(),
        _ => scalar.width().next_multiple_of(8),
    };
    U256::MAX << type_bits
}
