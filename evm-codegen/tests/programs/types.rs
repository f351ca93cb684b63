//! Types, pointers and widening: what the verifier accepts, and what that does in revm.

use crate::support::{Deployed, function, parse, returned, word};
use evm_bitfield_core::U256;

#[test]
fn operands_and_results_may_carry_their_types() {
    let mut program = Deployed::body(
        "%sum = evm.add %a : u256, %b : u256
         %same = evm.eq %sum, %c : bool
         return %same",
    );
    assert_eq!(
        [program.run([-1, 3, 2]), program.run([1, 3, 2])],
        [1, 0].map(|it| returned(word(it)))
    );
}

#[test]
fn a_shift_moves_between_bytes_and_numbers() {
    let mut program = Deployed::body(
        "%high = shl 224, %a
         %tag = cast %high : bytes4
         %wanted = shl 224, 0x01ffc9a7
         %same = eq %tag, %wanted
         %number = shr 224, %tag : u32
         storage[slot: 0, offset: 1, length: 4] = %number
         return %same",
    );
    assert_eq!(program.run([7, 0, 0]), returned(word(0)));
    assert_eq!(program.run([0x01ff_c9a7, 0, 0]), returned(word(1)));
    assert_eq!(program.slot(word(0)), word(0x01ff_c9a7 << 8));
}

#[test]
fn allocations_are_apart_and_a_pointer_moves_by_ptr_add() {
    let mut program = Deployed::body(
        "%sized = evm.alloca 64 : ptr<0, size=64>
         %bare = evm.alloca : ptr<0>
         %moved = evm.ptr_add %sized, %a : ptr<0>
         evm.mstore %bare, 1
         evm.mstore %moved, %b
         evm.mstore8 %moved, 0x1ee
         %byte = evm.mload8 %moved : u8
         %word = evm.mload %bare
         %sum = evm.add %byte, %word
         return %sum",
    );
    assert_eq!(program.run([32, -1, 0]), returned(word(0xef)));
}

#[test]
fn a_pointer_into_calldata_reads_it() {
    let mut program = Deployed::body(
        "%args = cast 4 : ptr<2, size=64>
         %second = evm.ptr_add %args, 32 : ptr<2>
         %seen = evm.calldataload %second
         return %seen",
    );
    assert_eq!(program.run([1, 2, 3]), returned(word(2)));
}

#[test]
fn narrow_values_widen_without_a_cast() {
    let mut program = Deployed::new(
        "function mix(%small: u8, %who: u160, %flag: bool) -> u256 {
           %middle = call _same(%small) -> next
         next:
           %first = add %middle, %who
           %second = add %first, %flag
           return %second
         }
         function _same(%x: u32) -> u32 { return %x }",
    );
    let args = [word(255), U256::MAX >> 96, word(1)];
    assert_eq!(
        program.call("mix(uint8,address,bool)", &args),
        returned((U256::ONE << 160) + word(255))
    );
}

#[test]
fn a_mask_or_a_cast_narrows() {
    let rows = [
        ("and %a, 0xff : u8", word(0x80)),
        ("evm.and %a, 0xffffffff : u32", word(0xffff_ff80)),
        ("shr 96, %a : address", U256::MAX >> 96),
        ("cast %a : u160", (U256::MAX >> 96) - word(0x7f)),
        ("cast %a : bool", word(1)),
        ("cast 0x180 : i8", word(-128)),
        ("cast %a : bytes2", word(0xffff) << 240),
    ];
    for (operation, expected) in rows {
        let mut program = Deployed::body(&format!("%narrow = {operation}\nreturn %narrow"));
        assert_eq!(program.run([-128, 0, 0]), returned(expected), "{operation}");
    }
}

#[test]
fn each_value_is_given_its_narrowest_type() {
    let rows = [
        ("storage[slot: 0, field: AccountFlags.tier]", "u8"),
        ("storage[slot: 0, field: AccountFlags.delta]", "i8"),
        ("storage[slot: 0, field: Order.tag]", "bytes4"),
        ("storage[slot: 0, field: Order.flags.live]", "bool"),
        ("storage[slot: 0, field: Order.fees[%a]]", "u8"),
        ("storage[slot: 0, length: 20]", "u160"),
        ("env msg_sender", "u160"),
        ("slt %a, %b", "bool"),
        ("add 1, 1", "u256"),
        ("sar 240, %a", "i16"),
        ("alloc_memory length=40", "ptr<0, size=40>"),
        ("slice object=%a, start=0, end=1", "ptr<0>"),
    ];
    for (operation, ty) in rows {
        let printed = parse(&function(&format!("%x = {operation}"))).to_string();
        assert!(printed.contains(&format!(" : {ty}\n")), "{printed}");
    }
}

#[test]
fn arithmetic_wraps_and_never_reverts() {
    let min = U256::ONE << 255;
    let rows = [
        ("add", U256::MAX, word(2), word(1)),
        ("sub", word(0), word(1), U256::MAX),
        ("div", word(5), word(0), word(0)),
        ("mod", word(5), word(0), word(0)),
        ("sdiv", min, word(-1), min),
        ("sdiv", word(-7), word(2), word(-3)),
        ("smod", word(-7), word(2), word(-1)),
        ("sar", word(300), word(-2), word(-1)),
        ("exp", word(2), word(256), word(0)),
    ];
    for (op, a, b, expected) in rows {
        // Folded by the compiler, and left to the EVM.
        for operands in [format!("{a}, {b}"), "%a, %b".into()] {
            let mut program = Deployed::body(&format!("%x = {op} {operands}\nreturn %x"));
            assert_eq!(program.call("f(uint256,uint256,uint256)", &[a, b, b]), returned(expected));
        }
    }
}
