//! The gas of each accessor as revm meters it, beside the lowering that the Ora specification describes.

use evm_bitfield_codegen::check::{Behaviour, CrossCheck, Machine};
use evm_bitfield_codegen::{Accessor, Fork, Goal, Op, Panic, Target};
use evm_bitfield_core::{
    Arithmetic, Encoding, FieldLayout, FieldSpec, FieldType, Kind, Layout, Rounding, U256,
};
use revm::bytecode::opcode::{
    ADD, AND, DUP1, GT, ISZERO, JUMPDEST, JUMPI, OR, PUSH0, PUSH1, SAR, SHL, SHR, SWAP1,
};

fn main() {
    plain_fields();
    println!();
    attributes();
}

/// What each attribute costs, at bit 64. Fragments have no branch but their checks, so every success costs the same.
fn attributes() {
    let (plain, both) = (Encoding::PLAIN, Arithmetic::new(true, true));
    let (down, up) = (plain.with_rounding(Rounding::Down), plain.with_rounding(Rounding::Up));
    let fields = [
        ("None, 24 bits", FieldType::uint(24), plain, 24),
        ("`range(..=10_000)`", FieldType::uint(24), plain.with_max(10_000), 24),
        ("`scale(1000)`", FieldType::uint(64), plain.with_scale(1000), 24),
        ("`scale(1000, round = down)`", FieldType::uint(64), down.with_scale(1000), 24),
        ("`bias(500)`", FieldType::int(32), plain.with_bias(500), 24),
        ("`zero_means(0xff_ffff)`", FieldType::uint(24), plain.with_zero_means(0xff_ffff), 24),
        ("`inverted`", FieldType::bool(), plain.with_inverted(true), 1),
        (
            "`float(exponent = 8, round = down)`, 64 bits",
            FieldType::uint(256),
            down.with_exponent(8),
            64,
        ),
        (
            "`float(exponent = 8, round = up)`, 64 bits",
            FieldType::uint(256),
            up.with_exponent(8),
            64,
        ),
    ];
    let gas = |accessor: Accessor<'_>| {
        // This also checks that revm meters what the fragment reports.
        CrossCheck::default().accessor(&accessor).unwrap();
        accessor.compile(Target::default()).unwrap().gas()
    };
    let word = |ty: FieldType, width| {
        Layout::builder("L", 256).field(FieldSpec::new("f", ty).at(64, width))
    };
    println!("| Attribute | `get` | `set` |\n|---|--:|--:|");
    for (name, ty, encoding, width) in fields {
        let layout = word(ty.encoded(encoding), width).build().unwrap();
        let [get, set] =
            [Op::Get, Op::Set].map(|op| gas(Accessor::field(&layout, "f", op).unwrap()));
        println!("| {name} | {get} | {set} |");
    }

    let counter = word(FieldType::uint(32).encoded(plain.with_ops(both)), 32).build().unwrap();
    let [add, sub] = [Op::Add, Op::Sub].map(|op| gas(Accessor::field(&counter, "f", op).unwrap()));
    println!(
        "\n| Arithmetic | Add | Subtract |\n|---|--:|--:|\n| In a `uint32` field | {add} | {sub} |"
    );
    for (name, ty) in [("int128", FieldType::int(128)), ("uint128", FieldType::uint(128))] {
        let halves = ["low", "high"].map(|name| FieldSpec::new(name, ty.clone()));
        let layout = Layout::builder("L", 256).ops(both).fields(halves).build().unwrap();
        let [add, sub] =
            [Accessor::add_words(&layout), Accessor::sub_words(&layout)].map(|it| gas(it.unwrap()));
        println!("| On words of two `{name}` | {add} | {sub} |");
    }
}

fn plain_fields() {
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
