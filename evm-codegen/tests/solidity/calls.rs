//! The functions that a layout must have, by the documented names, and arguments for them.

use evm_bitfield_codegen::solidity::Types;
use evm_bitfield_core::{FieldLayout, Kind, Layout, U256};
use heck::{ToLowerCamelCase, ToUpperCamelCase};
use test_support::random::{self, Rng};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Solidity(Types),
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
    IsValid,
    /// Adds an amount to a field, or subtracts it.
    Offset {
        subtract: bool,
        form: Form,
    },
    /// The same for two words.
    Combine {
        subtract: bool,
    },
}

#[derive(Clone, Debug)]
pub struct Call {
    pub name: String,
    pub action: Action,
    pub language: Language,
    /// For a raw accessor, the field as plain bits.
    pub fields: Vec<FieldLayout>,
    pub is_raw: bool,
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

fn has_is_valid(layout: &Layout) -> bool {
    layout
        .leaves()
        .iter()
        .map(|(_, leaf)| leaf.encoding())
        .any(|it| it.has_range() || it.bias.is_some() || it.exponent.is_some())
}

pub fn all(layout: &Layout, language: Language) -> Vec<Call> {
    let is_solidity = language != Language::Yul;
    let own = if is_solidity { Form::Typed } else { Form::Checked };
    let mut calls = Vec::new();
    let mut add = |name: String, action, fields: &[FieldLayout], indexed| {
        let is_raw = name.ends_with("Raw");
        calls.push(Call { name, action, language, fields: fields.into(), is_raw, indexed });
    };
    for field in layout.fields() {
        let (getter, pascal) =
            (field.name().to_lower_camel_case(), field.name().to_upper_camel_case());
        let (indexed, at) = if is_array(field) { (true, "At") } else { (false, "") };
        let (one, has_raw) = (std::slice::from_ref(field), field.encoding().has_raw());
        let forms: &[Form] = match (is_solidity, field.scalar().kind()) {
            (true, Kind::Uint | Kind::Int) => &[Form::Checked, Form::Truncated],
            (true, _) => &[],
            (false, Kind::Enum(_)) => &[Form::Unchecked],
            (false, _) => &[Form::Truncated, Form::Unchecked],
        };
        add(format!("{getter}{at}"), Action::Read, one, indexed);
        add(format!("with{pascal}{at}"), Action::Write(own), one, indexed);
        for &form in forms.iter().filter(|&&form| !has_raw || form != Form::Truncated) {
            add(format!("with{pascal}{at}{form:?}"), Action::Write(form), one, indexed);
        }
        if has_raw {
            add(format!("{getter}{at}Raw"), Action::Read, &[field.raw()], indexed);
            add(
                format!("with{pascal}{at}Raw"),
                Action::Write(Form::Checked),
                &[field.raw()],
                indexed,
            );
        }
        for op in field.encoding().ops.names() {
            add(
                format!("{op}{pascal}"),
                Action::Offset { subtract: op == "sub", form: own },
                one,
                false,
            );
        }
        if is_solidity && indexed {
            add(getter, Action::Read, one, false);
            add(format!("with{pascal}"), Action::Write(own), one, false);
        } else if !is_solidity && field.kind() == Kind::Bool {
            add(format!("test{pascal}"), Action::Test, one, false);
        }
    }
    for group in layout.groups() {
        let fields: Vec<_> =
            group.field_ids().iter().map(|&id| layout.fields()[id as usize].clone()).collect();
        add(
            format!("with{}", group.name().to_upper_camel_case()),
            Action::Write(own),
            &fields,
            false,
        );
    }
    add("pack".into(), Action::Pack(own), layout.fields(), false);
    add("unpack".into(), Action::Read, layout.fields(), false);
    add("sanitize".into(), Action::Sanitize, &[], false);
    if has_is_valid(layout) {
        add("isValid".into(), Action::IsValid, &[], false);
    }
    for op in layout.ops().names() {
        add(op.into(), Action::Combine { subtract: op == "sub" }, &[], false);
    }
    calls
}

impl Call {
    /// The scalars that it reaches, or `None` for a bad index.
    pub fn scalars(&self, index: U256) -> Option<Vec<FieldLayout>> {
        if self.indexed {
            return Some(vec![self.fields[0].element(index.saturating_to())?]);
        }
        Some(self.fields.iter().flat_map(|field| field.elements()).collect())
    }

    pub fn value_count(&self) -> usize {
        self.scalars(U256::ZERO).unwrap().len()
            + usize::from(matches!(self.action, Action::Combine { .. }))
    }

    /// Valid values, often with dirt if they are typed; in every other round, one or two wild ones.
    pub fn arguments(&self, layout: &Layout, rng: &mut Rng, round: usize) -> Arguments {
        if matches!(self.action, Action::IsValid | Action::Combine { .. }) {
            return self.words(layout, rng, round);
        }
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
            let edge = scalars[at].ty().is_encoded().then(|| {
                let edges = random::candidates(rng, &scalars[at]);
                rng.choice(edges).unwrap()
            });
            let wild = rng.choice([above, below, noise, flipped]).unwrap();
            values[at] = edge.filter(|_| rng.bool()).unwrap_or(wild);
        }
        if let (Action::Offset { subtract, .. }, true) = (self.action, round % 4 != 3) {
            // The value is where the field is to end.
            let distance = values[0] - scalars[0].get(word).unwrap();
            values[0] = if subtract { -distance } else { distance };
        }
        if matches!(
            self.action,
            Action::Write(Form::Typed)
                | Action::Pack(Form::Typed)
                | Action::Offset { form: Form::Typed, .. }
        ) {
            for (value, scalar) in values.iter_mut().zip(&scalars) {
                let noises = [U256::ZERO, U256::MAX, random::word(rng)];
                *value ^= rng.choice(noises).unwrap() & self.dirt(scalar);
            }
        }
        Arguments { word, index, values }
    }

    /// A word that is valid but for one bit or one field, and another with small numbers or any.
    fn words(&self, layout: &Layout, rng: &mut Rng, round: usize) -> Arguments {
        let (mut word, mut other) = (random::word(rng) & !layout.base_mask(), random::word(rng));
        let leaves = layout.leaves();
        for (_, leaf) in &leaves {
            word = leaf.set_truncated(word, random::value(rng, leaf));
            if round % 4 != 3 {
                other = leaf.set_bits(
                    other,
                    U256::from(rng.u8(..3)) - U256::from(leaf.kind() == Kind::Int),
                );
            }
        }
        match round % 3 {
            0 => {}
            1 => word ^= U256::ONE << rng.usize(..256),
            _ => word = leaves[rng.usize(..leaves.len())].1.set_bits(word, random::word(rng)),
        }
        Arguments { word, index: U256::ZERO, values: vec![other] }
    }

    /// The width of the Solidity type of an integer.
    pub fn integer_bits(&self, scalar: &FieldLayout) -> u32 {
        let is_declared = self.language == Language::Solidity(Types::Declared)
            || scalar.ty().value_type().is_some();
        (if is_declared { scalar.ty().bits() } else { scalar.meaning().value_bits() })
            .next_multiple_of(8)
    }

    /// The bits that the Solidity type of `scalar` ignores.
    pub fn dirt(&self, scalar: &FieldLayout) -> U256 {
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
            Kind::Uint | Kind::Int => self.integer_bits(scalar),
            Kind::Address | Kind::Array { .. } => scalar.width(),
        };
        U256::MAX << type_bits
    }
}
