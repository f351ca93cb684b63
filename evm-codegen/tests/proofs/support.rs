//! What the tests of the prover share.

use evm_bitfield_codegen::prove::{Counterexample, Options, Outcome, Prover, Verdict};
use evm_bitfield_core::{EnumLayout, FieldSpec, FieldType, Layout, U256, Variant};
use revm::bytecode::opcode::{JUMPDEST, OpCode, PUSH2, PUSH32};
use std::collections::HashMap;
use std::time::Duration;
use test_support::tools;

pub fn options() -> Options {
    // An unoptimized build on a busy machine must not time out.
    Options::default().with_solver(tools::z3()).with_timeout(Duration::from_secs(600))
}

pub fn prover() -> Prover {
    Prover::new(options()).unwrap()
}

#[track_caller]
pub fn assert_proved(outcome: &Outcome) {
    assert!(outcome.is_proved(), "{outcome}");
}

#[track_caller]
pub fn refutation(outcome: Outcome) -> Counterexample {
    match outcome.verdict {
        Verdict::Refuted(example) => *example,
        _ => panic!("{outcome}"),
    }
}

/// Assembles opcode names, numbers to push, `label:` and `@label`.
pub fn assemble(text: &str) -> Vec<u8> {
    let (mut code, mut labels, mut uses) = (Vec::new(), HashMap::new(), Vec::new());
    for token in text.split_whitespace() {
        if let Some(label) = token.strip_suffix(':') {
            labels.insert(label, code.len() as u16);
            code.push(JUMPDEST);
        } else if let Some(label) = token.strip_prefix('@') {
            uses.push((code.len() + 1, label));
            code.extend([PUSH2, 0, 0]);
        } else if let Ok(number) = token.parse::<U256>() {
            code.push(PUSH32);
            code.extend(number.to_be_bytes::<32>());
        } else {
            let mut all = (0..=255).filter_map(OpCode::new);
            code.push(all.find(|opcode| opcode.as_str() == token).expect(token).get());
        }
    }
    for (offset, label) in uses {
        code[offset..offset + 2].copy_from_slice(&labels[label].to_be_bytes());
    }
    code
}

/// One field, `all`, whose `get` must leave the word as it is.
pub fn whole_word() -> Layout {
    Layout::builder("Whole", 256)
        .field(FieldSpec::new("all", FieldType::uint(256)))
        .build()
        .unwrap()
}

/// A field of every kind, in a base with dirty bits above it.
pub fn every_kind() -> Layout {
    let variants = [("Bid", 1), ("Ask", 2), ("Both", 6)].map(|(name, n)| Variant::new(name, n));
    let side = FieldType::enumeration(EnumLayout::new("Side", 3, variants).unwrap());
    let inner = Layout::builder("Inner", 16)
        .field(FieldSpec::new("low", FieldType::uint(8)).at(1, 3))
        .field(FieldSpec::new("high", FieldType::int(8)).at(7, 4));
    Layout::builder("Order", 248)
        .field(FieldSpec::new("live", FieldType::bool()))
        .field(FieldSpec::new("tier", FieldType::uint(8)).width(4))
        .field(FieldSpec::new("side", side.clone()))
        .field(FieldSpec::new("open", FieldType::bool()).whole_bytes(true))
        .field(FieldSpec::new("tag", FieldType::bytes(2)))
        .field(FieldSpec::new("owner", FieldType::address()))
        .field(FieldSpec::new("inner", FieldType::nested(inner.build().unwrap())).width(11))
        .field(FieldSpec::new("steps", FieldType::int(8).array(3)).width(15))
        .field(FieldSpec::new("sides", side.array(2)))
        .field(FieldSpec::new("tick", FieldType::int(24)))
        .group("quote", ["tick", "side", "tier"])
        .build()
        .unwrap()
}
