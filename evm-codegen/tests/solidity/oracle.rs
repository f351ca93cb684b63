//! What a call must do, by the bit-by-bit model and by the macro's accessors.

use crate::calls::{Action, Arguments, Call, Form, Language};
use evm_bitfield_core::{FieldLayout, Kind, Layout, U256};
use heck::ToUpperCamelCase;
use test_declarations::{Declared, Outcome, Probe, Write};
use test_support::evm::calldata;
use test_support::model;

/// The returned words, or each revert that would be right.
pub type Expected = Result<Vec<U256>, Vec<Vec<u8>>>;

fn panic(code: u8) -> Vec<u8> {
    calldata("Panic(uint256)", &[U256::from(code)])
}

fn refusal(scalar: &FieldLayout, language: Language) -> Vec<u8> {
    match (scalar.kind(), language) {
        (Kind::Enum(_), _) => panic(0x21),
        (_, Language::Yul) => panic(0x11),
        (_, Language::Solidity(_)) => {
            calldata(&format!("{}OutOfRange()", scalar.name().to_upper_camel_case()), &[])
        }
    }
}

/// The value that `argument` stands for.
fn meaning(call: &Call, scalar: &FieldLayout, form: Form, argument: U256) -> U256 {
    let dirt = call.dirt(scalar);
    match (form, scalar.kind()) {
        (Form::Typed, Kind::Bool) => U256::from(!argument.is_zero()),
        (Form::Typed, Kind::Int) if !dirt.is_zero() && argument.bit(dirt.trailing_zeros() - 1) => {
            argument | dirt
        }
        (Form::Typed, _) => argument & !dirt,
        _ => argument,
    }
}

pub fn by_model(call: &Call, layout: &Layout, arguments: &Arguments) -> Expected {
    let (language, used_mask) = (call.language, layout.used_mask());
    let scalars = call.scalars(arguments.index).ok_or_else(|| vec![panic(0x32)])?;
    let (mut word, form) = match call.action {
        Action::Sanitize => return Ok(vec![arguments.word & used_mask]),
        Action::IsValid => {
            let is_clean = (arguments.word & layout.base_mask() & !used_mask).is_zero();
            let are_valid =
                layout.leaves().iter().all(|(_, leaf)| model::is_valid(leaf, arguments.word));
            return Ok(vec![U256::from(is_clean && are_valid)]);
        }
        Action::Offset { subtract, form } => {
            let amount = meaning(call, &scalars[0], form, arguments.values[0]);
            let word = model::offset(&scalars[0], arguments.word, amount, subtract);
            return word.map(|word| vec![word]).ok_or_else(|| vec![refusal(&scalars[0], language)]);
        }
        Action::Combine { subtract } => {
            let word = model::offset_word(layout, arguments.word, arguments.values[0], subtract);
            return word.map(|word| vec![word]).ok_or_else(|| vec![panic(0x11)]);
        }
        Action::Read | Action::Test => {
            let read = |scalar| {
                let fails = matches!(FieldLayout::kind(scalar), Kind::Enum(_))
                    && !model::is_valid(scalar, arguments.word);
                if fails { Err(vec![panic(0x21)]) } else { Ok(model::get(scalar, arguments.word)) }
            };
            return scalars.iter().map(read).collect();
        }
        Action::Write(form) => (arguments.word, form),
        Action::Pack(form) => (U256::ZERO, form),
    };
    let mut refusals = Vec::new();
    for (scalar, &argument) in scalars.iter().zip(&arguments.values) {
        let value = meaning(call, scalar, form, argument);
        if form != Form::Truncated && model::set(scalar, word, value).is_none() {
            refusals.push(refusal(scalar, language));
        }
        word = model::set_truncated(scalar, word, value);
    }
    if language == Language::Yul && refusals.contains(&panic(0x11)) {
        return Err(vec![panic(0x11)]);
    }
    if refusals.is_empty() { Ok(vec![word]) } else { Err(refusals) }
}

/// What the Rust accessor does, where there is one that takes these arguments.
pub fn by_rust(call: &Call, declared: &Declared, arguments: &Arguments) -> Outcome {
    let word = arguments.word & declared.layout.base_mask();
    match call.action {
        Action::IsValid => return (declared.probe)(word, Probe::IsValid),
        Action::Combine { subtract } => {
            return (declared.probe)(
                word,
                Probe::Combine { subtract, panics: false, other: arguments.values[0] },
            );
        }
        _ => {}
    }
    let (Some([scalar]), by_index) =
        (call.scalars(arguments.index).and_then(|all| <[_; 1]>::try_from(all).ok()), call.indexed)
    else {
        return Outcome::Inexpressible;
    };
    let (field, index) = (scalar.id(), if by_index { arguments.index.to() } else { 0 });
    let probe = match call.action {
        Action::Read if call.is_raw => Probe::GetRaw { field, index, by_index },
        Action::Write(_) if call.is_raw => Probe::WriteRaw {
            field,
            index,
            by_index,
            form: Write::TryWith,
            value: arguments.values[0],
        },
        Action::Offset { subtract, form } => Probe::Offset {
            field,
            subtract,
            panics: false,
            amount: meaning(call, &scalar, form, arguments.values[0]),
        },
        Action::Read => Probe::Get { field, index, by_index },
        Action::Write(form) => {
            let value = meaning(call, &scalar, form, arguments.values[0]);
            let form = if form == Form::Truncated { Write::Truncated } else { Write::TryWith };
            Probe::Write { field, index, by_index, form, value }
        }
        _ => return Outcome::Inexpressible,
    };
    (declared.probe)(word, probe)
}
