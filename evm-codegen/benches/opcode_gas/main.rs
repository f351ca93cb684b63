//! The gas of each accessor as revm meters it, beside the lowering that the Ora specification describes.

use evm_bitfield_codegen::check::{Behaviour, CrossCheck, Machine};
use evm_bitfield_codegen::{Accessor, Fork, Goal, Op, Panic, Target};
use evm_bitfield_core::{FieldLayout, FieldSpec, FieldType, Kind, Layout, U256};
use revm::bytecode::opcode::{
    ADD, AND, DUP1, GT, ISZERO, JUMPDEST, JUMPI, OR, PUSH0, PUSH1, SAR, SHL, SHR, SWAP1,
};

fn main() {
    let types = [
        ("uint24", FieldType::uint(24)),
        ("uint8", FieldType::uint(8)),
        ("int24", FieldType::int(24)),
        ("int12", FieldType::int(12)),
        ("bool", FieldType::bool()),
        ("address", FieldType::address()),
        ("bytes4", FieldType::bytes(4)),
    ];
    println!(
        "| Operation | Field | At bit 0 | Middle | At the top | Specification | Bytes, goal `gas` / `size` |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|");
    for op in [Op::Get, Op::Test, Op::Set, Op::SetTruncated, Op::SetUnchecked] {
        // A whole byte, or a signed field that is not whole bytes, differs only in its reads.
        for (name, ty) in
            types.iter().filter(|(name, _)| op == Op::Get || !["uint8", "int12"].contains(name))
        {
            let layouts = [0, 64, 256 - ty.bits()].map(|offset| {
                Layout::builder("L", 256)
                    .field(FieldSpec::new("f", ty.clone()).at(offset, ty.bits()))
                    .build()
                    .unwrap()
            });
            let [Ok(bottom), Ok(middle), Ok(top)] =
                layouts.each_ref().map(|layout| Accessor::field(layout, "f", op))
            else {
                continue;
            };
            let code = |accessor: &Accessor<'_>, goal| {
                accessor.compile(Target::default().with_goal(goal)).unwrap().code().to_vec()
            };
            let [a, b, c] = [&bottom, &middle, &top]
                .map(|accessor| meter(accessor, &code(accessor, Goal::Gas)));
            let peer = specification(middle.fields()[0], op)
                .map_or("none".into(), |code| meter(&middle, &code).to_string());
            let [cheap, short] = [Goal::Gas, Goal::Size].map(|goal| code(&middle, goal).len());
            println!("| `{op}` | `{name}` | {a} | {b} | {c} | {peer} | {cheap} / {short} |");
        }
    }
}

/// The gas of a success, once the code is known to be right.
fn meter(accessor: &Accessor<'_>, code: &[u8]) -> u64 {
    CrossCheck::default().code(accessor, code).unwrap();
    let mut machine = Machine::new(Fork::default());
    machine.load(code);
    assert!(matches!(
        machine.run(&vec![U256::ZERO; accessor.inputs().len()]),
        Behaviour::Returned(_)
    ));
    machine.gas_used()
}

/// Shift and mask, with every constant folded. The specification has no `bytesN`, and gives no
/// opcodes for the range check, so that is the cheapest one that we know.
fn specification(field: &FieldLayout, op: Op) -> Option<Vec<u8>> {
    let with = |operand: U256, opcode| {
        let bytes = operand.to_be_bytes_trimmed_vec();
        [&[PUSH0 + bytes.len() as u8][..], &bytes, &[opcode]].concat()
    };
    let (offset, spare) = (U256::from(field.offset()), U256::from(256 - field.width()));
    let read = [with(offset, SHR), with(field.mask(), AND)].concat();
    let write = [
        with(field.mask(), AND),
        with(offset, SHL),
        vec![SWAP1],
        with(!field.shifted_mask(), AND),
        vec![OR],
    ]
    .concat();
    Some(match (op, field.kind()) {
        (_, Kind::Bytes) => return None,
        (Op::Get, Kind::Int) => [read, with(spare, SHL), with(spare, SAR)].concat(),
        (Op::Get, Kind::Bool) => [read, vec![ISZERO, ISZERO]].concat(),
        (Op::Get | Op::Test, _) => read,
        (Op::Set, kind) => {
            let bias = if kind == Kind::Int { with(-field.min(), ADD) } else { Vec::new() };
            let test = [vec![DUP1], bias, with(field.mask() + U256::ONE, GT)].concat();
            let revert = Panic::OutOfRange.block(Fork::default()).split_off(1);
            let passed = (test.len() + 3 + revert.len()) as u8;
            [test, vec![PUSH1, passed, JUMPI], revert, vec![JUMPDEST], write].concat()
        }
        _ => write,
    })
}
