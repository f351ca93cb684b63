//! Reads and writes at each location, slot and offset computation, slices and calls.

use crate::support::{DONE, Deployed, REVERTED, function, hash, parse, returned, word};
use alloy_primitives::{Address, hex};
use evm_bitfield_codegen::{Fork, Panic, Target};
use evm_bitfield_core::U256;
use test_support::evm::CALLER;

/// The bytes 0, 1, 2 and so on, from `first`.
fn counting(first: u8) -> U256 {
    U256::from_be_bytes::<32>(std::array::from_fn(|at| first + at as u8))
}

#[test]
fn a_whole_slot_is_written_and_read() {
    let mut program = Deployed::body("storage[6*] = 250\n%seen = storage[6*]\nreturn %seen");
    assert_eq!((program.run([0; 3]), program.slot(word(6))), (returned(word(250)), word(250)));
}

#[test]
fn bytes_of_a_slot_count_from_its_low_end_and_keep_their_neighbours() {
    let mut program = Deployed::body(
        "storage[slot: 8, offset: 0, length: 16] = 0x1234
         storage[slot: 8, offset: 16, length: 1] = true
         storage[slot: 8, offset: 31, length: 1] = %a",
    );
    program.store(word(8), U256::MAX);
    assert_eq!(program.run([0x7701, 0, 0]), DONE);
    let expected = hex!("01ffffffffffffffffffffffffffff01 00000000000000000000000000001234");
    assert_eq!(program.slot(word(8)), U256::from_be_bytes(expected));
}

#[test]
fn a_mapping_hashes_the_key_and_then_its_slot() {
    let mut program = Deployed::body(
        "%me = env msg_sender
         %mine = slot[2].mapping[%me]
         storage[%mine*] = 77
         %credit = storage[%mine*]
         return %credit",
    );
    assert_eq!(program.run([0; 3]), returned(word(77)));
    assert_eq!(program.slot(hash(&[CALLER.into_word().into(), word(2)])), word(77));
}

#[test]
fn mappings_nest() {
    let body =
        "%outer = slot[4].mapping[%a]\n%inner = slot[%outer].mapping[%b]\nstorage[%inner*] = %c";
    // Constant keys are hashed by the compiler.
    for body in [body.into(), body.replace("%a", "11").replace("%b", "-2")] {
        let mut program = Deployed::body(&body);
        assert_eq!(program.run([11, -2, 900]), DONE);
        assert_eq!(program.slot(hash(&[word(-2), hash(&[word(11), word(4)])])), word(900));
    }
}

#[test]
fn a_stored_array_starts_at_the_hash_of_its_slot() {
    let mut program = Deployed::body(
        "%at = slot[1].array[%a]\nstorage[%at*] = %b\n%entry = storage[%at*]\nreturn %entry",
    );
    assert_eq!(program.run([5, 66, 0]), returned(word(66)));
    assert_eq!(program.slot(hash(&[word(1)]) + word(5)), word(66));
}

#[test]
fn stored_arrays_nest() {
    let mut program = Deployed::body(
        "%row = slot[9].array[%a]
         %cell = slot[%row].array[%b]
         storage[%cell*] = %c
         %seen = storage[%cell*]
         return %seen",
    );
    assert_eq!(program.run([2, 3, 8]), returned(word(8)));
    assert_eq!(program.slot(hash(&[hash(&[word(9)]) + word(2)]) + word(3)), word(8));
}

#[test]
fn a_member_of_a_stored_struct_is_whole_slots_from_its_base() {
    let mut program = Deployed::body(
        "%pay = slot[10].field[64]
         storage[%pay*] = 5000
         storage[13*] = 1
         %holder = storage[slot: 11, offset: 0, length: 20]
         return %holder",
    );
    program.store(word(11), U256::MAX);
    assert_eq!(program.run([0; 3]), returned(U256::MAX >> 96));
    assert_eq!([12, 13].map(|slot| program.slot(word(slot))), [word(5000), word(1)]);
}

#[test]
fn an_array_in_memory_has_a_stride() {
    let mut program = Deployed::body(
        "%list = alloc_memory length=320
         %fourth = offset[%list].array[3]
         memory[%fourth*] = 19
         %same = offset[%list].array[index: %a, stride: %b]
         %seen = memory[%same*]
         return %seen",
    );
    let seen = [[3, 32, 0], [2, 48, 0], [2, 32, 0]].map(|args| program.run(args));
    assert_eq!(seen, [19, 19, 0].map(|seen| returned(word(seen))));
}

#[test]
fn a_struct_in_memory_is_copied_to_storage() {
    let mut program = Deployed::body(
        "%record = alloc_memory length=64
         %first = offset[%record].field[0]
         %second = offset[%record].field[32]
         memory[%first*] = %a
         memory[%second*] = 0xfeed
         %key = memory[%first*]
         storage[39*] = %key
         %plain = cast %record : u256
         %head = memory[%plain*]
         %further = add %plain, 32
         %tail = memory[%further*]
         storage[40*] = %head
         storage[41*] = %tail",
    );
    assert_eq!(program.run([7, 0, 0]), DONE);
    assert_eq!([39, 40, 41].map(|slot| program.slot(word(slot))), [7, 7, 0xfeed].map(word));
}

#[test]
fn functions_call_each_other_and_are_also_external() {
    let mut program = Deployed::new(
        "function main() -> uint256 {
           entry:
             %p = const 4
             %q = const 50
             %r = const 600
             %total = call sumOfThree(%p, %q, %r) -> done
           done:
             return %total
         }
         function sumOfThree(^p: uint256, ^q: uint256, ^r: uint256) -> uint256 {
           entry:
             %part = call add(^p, ^q) -> second
           second:
             %whole = call add(%part, ^r) -> third
           third:
             return %whole
         }
         function add(^left: uint256, ^right: uint256) -> uint256 {
           entry:
             %sum = add ^left, ^right
             return %sum
         }",
    );
    assert_eq!(program.call("main()", &[]), returned(word(654)));
    assert_eq!(program.call("add(uint256,uint256)", &[word(-1), word(3)]), returned(word(2)));
}

#[test]
fn a_slice_copies_bytes_behind_a_new_length_with_or_without_mcopy() {
    let body = format!(
        "%blob = alloc_memory length=96
         memory[%blob*] = 64
         %low = offset[%blob].byte[32]
         %high = offset[%blob].byte[64]
         memory[%low*] = {}
         memory[%high*] = {}
         %part = slice object=%blob, start=%a, end=%b
         memory[%low*] = 0
         %at = offset[%part].byte[%c]
         %seen = memory[%at*]
         return %seen",
        counting(0),
        counting(32)
    );
    for fork in [Fork::London, Fork::Cancun] {
        let mut program = Deployed::of(&parse(&function(&body)), Target::default().with_fork(fork));
        assert_eq!(program.run([12, 52, 0]), returned(word(40)));
        assert_eq!(program.run([12, 52, 32]), returned(counting(12)));
        assert_eq!(program.run([12, 52, 64]), returned(counting(44) >> 192 << 192));
        assert_eq!(program.run([64, 64, 0]), returned(word(0)));
        for args in [[0, 65, 0], [9, 8, 0], [0, -1, 0]] {
            assert_eq!(program.run(args), Err(Panic::BadIndex.data()));
        }
    }
}

#[test]
fn long_stored_bytes_are_gathered_into_memory() {
    let mut program = Deployed::body(
        r#"%stored = storage[17*]
           %data = slot[17].array[0]
           %skipped = div %a, 32
           %first = add %data, %skipped
           %lead = mod %a, 32
           %taken = sub 32, %lead
           %copy = alloc_memory length=160
           jump gather
         gather:
           %round = local[name: round]
           %slot = add %first, %round
           %after = add %slot, 1
           %head = read location="storage", slot=%slot, offset=0, length=%taken
           %tail = read location="storage", slot=%after, offset=%taken, length=%lead
           %to = offset[%copy].array[%round]
           write location="memory", offset=%to, length=%taken, value=%head
           %rest = offset[%to].byte[%taken]
           write location="memory", offset=%rest, length=%lead, value=%tail
           %next = add %round, 1
           local[name: round] = %next
           %more = lt %next, 4
           branch %more, gather, done
         done:
           %at = offset[%copy].byte[%b]
           %seen = memory[offset: %at, length: 32]
           return %seen"#,
    );
    program.store(word(17), word(2 * 224 + 1));
    for slot in 0..7 {
        program.store(hash(&[word(17)]) + word(slot), counting(32 * slot as u8));
    }
    for (start, at) in [(70, 0), (70, 61), (70, 96), (64, 5)] {
        assert_eq!(program.run([start, at, 0]), returned(counting((start + at) as u8)));
    }
}

#[test]
fn bytes_past_the_end_of_a_slot_revert_however_the_range_is_given() {
    let read = r#"%seen = read location="storage", slot=0, offset=%at, length=32
                  return %seen"#;
    for at in ["mod 70, 32", "const 6", "const 0x100000000", "add %a, 0"] {
        let mut program = Deployed::body(&format!("%at = {at}\n{read}"));
        assert_eq!(program.run([6, 0, 0]), Err(Panic::BadIndex.data()));
    }
    let mut program = Deployed::body("%len = const 33\nmemory[offset: 0, length: %len] = 1");
    assert_eq!(program.run([0; 3]), Err(Panic::BadIndex.data()));
}

#[test]
fn calldata_is_read_at_any_byte_and_is_zero_past_its_end() {
    let mut program = Deployed::body(
        "%first = calldata[4*]
         %second = calldata[36*]
         %last = calldata[offset: 99, length: 2]
         storage[0*] = %first
         storage[1*] = %second
         return %last",
    );
    assert_eq!(program.run([8, 9, 0xab]), returned(word(0xab00)));
    assert_eq!([0, 1].map(|slot| program.slot(word(slot))), [word(8), word(9)]);
}

#[test]
fn transient_storage_lasts_for_one_transaction() {
    let mut program = Deployed::body(
        "%before = transient[2*]
         transient[2*] = %a
         %after = transient[2*]
         %both = add %before, %after
         return %both",
    );
    assert_eq!([5, 6].map(|a| program.run([a, 0, 0])), [5, 6].map(|a| returned(word(a))));
    assert!(program.machines[1].slots().is_empty());
}

#[test]
fn an_external_call_sets_the_returndata() {
    let mut program = Deployed::new(
        r#"function ask(%peer: address, %at: u256) -> u256 {
             %answered = call external(%peer, "quote(uint256)", 21) -> after
           after:
             guard %answered
             %answer = returndata[%at*]
             return %answer
           }"#,
    );
    let (peer, quoter) =
        (Address::repeat_byte(1), "function quote(%x: u256) -> u256 { %y = mul %x, 2; return %y }");
    let code = crate::support::compile(quoter).runtime_code().to_vec();
    program.machines.iter_mut().for_each(|machine| machine.install(peer, &code));
    let mut ask = |peer: Address, at| {
        program.call("ask(address,uint256)", &[peer.into_word().into(), word(at)])
    };
    assert_eq!(ask(peer, 0), returned(word(42)));
    // Past the end of the data, and an account that gives none.
    assert_eq!([ask(peer, 1), ask(peer, -1), ask(Address::repeat_byte(2), 0)], [REVERTED; 3]);
}

#[test]
fn ether_arrives_at_a_payable_function_and_leaves_by_a_call() {
    let text = "function pass() payable -> bool {
                  %wei = env msg_value
                  %sent = call external(0xbeef, value: %wei) -> after
                after:
                  return %sent
                }";
    for mut machine in Deployed::new(text).machines {
        assert_eq!(machine.send(&test_support::evm::calldata("pass()", &[]), 9), returned(word(1)));
        let paid = &machine.db.cache.accounts[&Address::from_word(word(0xbeef).into())];
        assert_eq!(paid.info.balance, word(9));
    }
}

#[test]
fn the_code_can_read_itself() {
    let mut program = Deployed::body(
        "%size = env code_size
         %chain = env chain_id
         storage[0*] = %size
         storage[1*] = %chain
         %bytes = code[offset: %a, length: 3]
         return %bytes",
    );
    let (code, machine) = (program.contract.runtime_code(), &mut program.machines[1]);
    let data = test_support::evm::calldata("f(uint256,uint256,uint256)", &[word(2); 3]);
    assert_eq!(machine.send(&data, 0), returned(U256::from_be_slice(&code[2..5])));
    assert!(machine.slots().into_values().eq([U256::from(code.len()), word(1)]));
}

#[test]
fn hashing_and_calls_leave_the_programs_memory_alone() {
    let mut program = Deployed::body(
        "memory[0*] = %a
         memory[32*] = %b
         memory[64*] = %c
         %slot = slot[%a].mapping[%b]
         %made = alloc_memory length=1
         %ok = call external(4, 1, %slot, %slot) -> after
       after:
         %echo = returndata[4*]
         storage[%echo*] = 1
         %low = memory[0*]
         %middle = memory[32*]
         %high = memory[64*]
         %start = cast %made : u256
         storage[0*] = %low
         storage[1*] = %middle
         storage[2*] = %high
         return %start",
    );
    assert_eq!(program.run([4, 5, 6]), returned(word(0x80)));
    let slots = [word(0), word(1), word(2), hash(&[word(5), word(4)])];
    assert_eq!(slots.map(|slot| program.slot(slot)), [4, 5, 6, 1].map(word));
}

#[test]
fn a_hash_is_right_after_anything_else_has_used_the_scratch_space() {
    let callee =
        "function _other() { %s = env this; %t = slot[9].mapping[%s]; storage[%t*] = 1; return }";
    let rows = [
        "call _other() -> next\nnext:",
        "%ok = call external(4, 1, 2) -> next\nnext:\n%echo = returndata[4*]\nstorage[0*] = %echo",
        "%own = code[0*]\ntransient[0*] = %own",
    ];
    for between in rows {
        let write = |name, base| format!("{name} = slot[{base}].mapping[%a]\nstorage[{name}*] = 7");
        let body = format!("{}\n{between}\n{}", write("%x", "0"), write("%y", "%b"));
        let mut program = Deployed::new(&(function(&body) + callee));
        assert_eq!(program.run([3, 5, 0]), DONE);
        assert_eq!([0, 5].map(|base| program.slot(hash(&[word(3), word(base)]))), [word(7); 2]);
    }
}
