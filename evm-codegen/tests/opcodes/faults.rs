//! The cross-check can fail.

use evm_bitfield_codegen::check::{Behaviour, CrossCheck, Machine, cross_check};
use evm_bitfield_codegen::{Accessor, Fork, Op, Target};
use evm_bitfield_core::__private::{BitRange, Outcome, Probe, Write};
use evm_bitfield_core::{Abi, Bitfield, FieldLayout, FieldType, Layout, U256};
use revm::bytecode::opcode;
use test_support::vectors;

#[test]
fn any_flipped_bit_of_a_fragment_is_caught() {
    let layout = vectors::protocol("Slot0").layout;
    for (field, op) in
        [("tick", Op::Get), ("lp_fee", Op::SetTruncated), ("tick", Op::Set), ("lp_fee", Op::Set)]
    {
        let accessor = Accessor::field(&layout, field, op).unwrap();
        let code = accessor.compile(Target::default()).unwrap().code().to_vec();
        CrossCheck::default().code(&accessor, &code).unwrap();
        let mut survivors = Vec::new();
        for bit in 0..code.len() * 8 {
            let mut broken = code.clone();
            broken[bit / 8] ^= 1 << (bit % 8);
            if CrossCheck::default().code(&accessor, &broken).is_ok() {
                survivors.push((code[bit / 8], broken[bit / 8]));
            }
        }
        // These give the same result: the revert block stores at 0, and others push 0 too.
        let harmless = |&(was, _): &(u8, u8)| was == opcode::PUSH0;
        assert!(survivors.iter().all(harmless), "{accessor}: {survivors:x?}");
    }
}

#[test]
fn a_mismatch_names_field_operation_input_expected_and_actual() {
    let layout = vectors::protocol("Slot0").layout;
    let accessor = Accessor::field(&layout, "tick", Op::Get).unwrap();
    let mut code = accessor.compile(Target::default()).unwrap().code().to_vec();
    assert_eq!(std::mem::replace(code.last_mut().unwrap(), opcode::SHR), opcode::SAR);

    let mismatch = CrossCheck::default().code(&accessor, &code).unwrap_err();
    let expected = format!(
        "`get` of `Slot0.tick` is wrong in the given code\n  input word: 0x8{}\n  expected: 0x{}800000\n  actual: 0x800000",
        "0".repeat(45),
        "f".repeat(58),
    );
    assert_eq!(mismatch.to_string(), expected);
}

#[test]
fn code_that_is_no_fragment_misbehaves() {
    use opcode::{DUP1, INVALID, JUMP, JUMPDEST, MSTORE, NOT, POP, PUSH0, SSTORE, STOP, SWAP1};
    let mut machine = Machine::new(Fork::default());
    for (code, fault) in [
        (&[DUP1][..], "2 items left"),
        (&[POP], "0 items left"),
        (&[SWAP1, NOT, SWAP1], "below the inputs"),
        (&[STOP, NOT], "not at the end"),
        (&[DUP1, PUSH0, MSTORE], "memory"),
        (&[DUP1, PUSH0, SSTORE], "halt"),
        (&[JUMPDEST, PUSH0, JUMP], "OutOfGas"),
        (&[INVALID], "halt"),
    ] {
        machine.load(code);
        let behaviour = machine.run(&[U256::ONE]);
        assert!(
            matches!(&behaviour, Behaviour::Misbehaved(what) if what.contains(fault)),
            "{code:x?}: {behaviour}"
        );
    }
    machine.load(&[]);
    assert_eq!(machine.run(&[U256::ONE]), Behaviour::Returned(U256::ONE));
}

/// A hand-written bitfield with a right layout, whose `set_fee` forgets to clear the old bits.
#[derive(Clone, Copy)]
struct Sloppy(u8);

impl Bitfield for Sloppy {
    const LAYOUT: &'static Layout = {
        const BITS: BitRange = match BitRange::new(0, 8, 8) {
            Ok(bits) => bits,
            Err(_) => panic!(),
        };
        const FIELDS: &[FieldLayout] =
            &[FieldLayout::from_static(0, "fee", "", FieldType::uint(8), BITS, false)];
        &Layout::from_static("Sloppy", "", 8, Abi::Uint, FIELDS, &[], &[])
    };

    fn to_word(self) -> U256 {
        U256::from(self.0)
    }

    fn from_word(word: U256) -> Option<Self> {
        word.try_into().ok().map(Self)
    }

    fn __probe(self, probe: Probe) -> Outcome {
        match probe {
            Probe::Get { .. } | Probe::Sanitize => Outcome::Returned(self.to_word()),
            Probe::Write { value, .. } if value > U256::from(255) => Outcome::Inexpressible,
            Probe::Write { form: Write::Set, value, .. } => {
                Outcome::Returned(self.to_word() | value)
            }
            Probe::Write { value, .. } => Outcome::Returned(value),
            _ => Outcome::Inexpressible,
        }
    }
}

#[test]
fn a_wrong_rust_accessor_is_caught_though_its_layout_is_right() {
    CrossCheck::default().layout(Sloppy::LAYOUT).unwrap();
    assert_eq!(cross_check::<Sloppy>().unwrap_err().implementation, "the Rust accessor `set_fee`");
}
