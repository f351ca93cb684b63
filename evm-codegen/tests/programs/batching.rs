//! Writes to one word cost one load and one store, unless something could tell the difference.

use crate::support::{DONE, Deployed, REVERTED, compile, function, hash, returned, word};
use evm_bitfield_codegen::Panic;
use evm_bitfield_core::U256;
use revm::bytecode::opcode::{JUMPI, KECCAK256, SHR, SLOAD, SSTORE};
use std::fmt::Write;

const TIER: &str = "storage[slot: %a, field: AccountFlags.tier] = 5";
const NONCE: &str = "storage[slot: %a, field: AccountFlags.nonce] = %c";

/// `AccountFlags` with this tier and nonce.
fn account(tier: i128, nonce: i128) -> U256 {
    word(tier << 2 | nonce << 5)
}

fn accesses(program: &Deployed) -> (usize, usize) {
    (program.ran(SLOAD), program.ran(SSTORE))
}

#[test]
fn promote_loads_once_checks_once_and_stores_once() {
    let mut program = Deployed::new(include_str!("../../../examples/programs/promote.evmir"));
    let slot = hash(&[word(0xa11ce), word(3)]);
    let others = U256::MAX << 21 | word(0b10);
    program.store(slot, others | account(2, 0xffff));
    let mut promote =
        |nonce| program.call("promote(address,uint256)", &[word(0xa11ce), word(nonce)]);
    assert_eq!((promote(1 << 16), promote(42)), (Err(Panic::OutOfRange.data()), DONE));
    assert_eq!(program.slot(slot), others | account(5, 42) | word(1));
    assert_eq!(accesses(&program), (1, 1));
    // The selector, the rest of the call, and the nonce.
    assert_eq!((program.ran(JUMPI), program.ran(SHR)), (3, 3));
    assert_eq!([SLOAD, SSTORE].map(|opcode| program.machines[0].ran(opcode)), [3, 3]);
    assert!(program.contract.warnings().is_empty());
}

#[test]
fn what_cannot_see_the_slot_does_not_split_a_batch() {
    let rows = [
        "%ok = lt %b, 9\nguard %ok",
        "%bad = gt %b, 9\nbranch %bad, fail, fine\nfail:\nrevert\nfine:",
        "jump next\nnext:",
        "%tier = storage[slot: %a, field: AccountFlags.tier]\nmemory[0*] = %tier",
        "transient[%b*] = 1",
        "call _bump(%a) -> next\nnext:",
    ];
    let bump =
        "function _bump(%s: u256) { storage[slot: %s, field: AccountFlags.tier] = 5; return }";
    for between in rows {
        let mut program = Deployed::new(&(function(&format!("{TIER}\n{between}\n{NONCE}")) + bump));
        assert_eq!((program.run([1, 1, 7]), program.slot(word(1))), (DONE, account(5, 7)));
        assert_eq!(
            (accesses(&program), program.contract.warnings().len()),
            ((1, 1), 0),
            "{between}"
        );
    }
}

#[test]
fn slots_that_must_differ_are_batched_through_each_other() {
    let pairs = [
        ("const 1", "const 2"),
        ("add %a, 0", "add %a, 1"),
        ("const 1", "slot[0].mapping[%a]"),
        ("slot[0].mapping[%a]", "slot[1].mapping[%b]"),
        ("slot[0].mapping[%a]", "slot[%x].field[32]"),
    ];
    for (x, y) in pairs {
        let writes = [TIER, NONCE]
            .map(|write| write.replace("%a", "%x") + "\n" + &write.replace("%a", "%y"));
        let mut program = Deployed::body(&format!("%x = {x}\n%y = {y}\n{}", writes.join("\n")));
        assert_eq!(program.run([1, 1, 7]), DONE);
        assert!(program.machines[1].slots().into_values().eq([account(5, 7); 2]));
        assert_eq!(accesses(&program), (2, 2), "{x} and {y}");
    }
}

#[test]
fn one_slot_computed_twice_is_hashed_once() {
    let slot = |name, write: &str| {
        format!("{name} = slot[0].mapping[%a]\n{}\n", write.replace("%a", name))
    };
    let mut program = Deployed::body(&(slot("%x", TIER) + &slot("%y", NONCE)));
    assert_eq!(program.run([1, 0, 7]), DONE);
    assert_eq!((accesses(&program), program.ran(KECCAK256)), ((1, 1), 1));
}

#[test]
fn keys_that_may_be_equal_keep_their_order() {
    let mut program = Deployed::body(
        "%x = slot[0].mapping[%a]
         %y = slot[0].mapping[%b]
         storage[slot: %x, field: AccountFlags.tier] = 5
         storage[slot: %y, field: AccountFlags.tier] = 6
         storage[slot: %x, field: AccountFlags.nonce] = %c
         %tier = storage[slot: %x, field: AccountFlags.tier]
         return %tier",
    );
    assert_eq!(
        [program.run([1, 2, 7]), program.run([3, 3, 7])],
        [5, 6].map(|it| returned(word(it)))
    );
    assert_eq!(program.slot(hash(&[word(3), word(0)])), account(6, 7));
}

#[test]
fn a_constant_may_be_a_hash_that_was_worked_out_before() {
    let mut program = Deployed::body(&format!(
        "%x = slot[0].mapping[%a]\nstorage[%x*] = 1\nstorage[{}*] = 2\n%seen = storage[%x*]\nreturn %seen",
        hash(&[word(8), word(0)])
    ));
    assert_eq!([7, 8].map(|key| program.run([key, 0, 0])), [1, 2].map(|it| returned(word(it))));
}

#[test]
fn a_call_that_comes_back_in_sees_the_first_write_and_keeps_its_own() {
    let call = r#"%me = env this
                  %ok = call external(%me, "peek(uint256)", %a) -> next
                  next:"#;
    let peek = "function peek(%s: u256) {
                  %seen = storage[%s*]
                  storage[9*] = %seen
                  storage[slot: %s, field: AccountFlags.is_admin] = true
                  return
                }";
    let mut program = Deployed::new(&(function(&format!("{TIER}\n{call}\n{NONCE}")) + peek));
    assert_eq!(program.run([1, 0, 7]), DONE);
    assert_eq!(
        [9, 1].map(|slot| program.slot(word(slot))),
        [account(5, 0), account(5, 7) | word(1)]
    );
}

#[test]
fn the_last_write_wins_and_every_check_stays_in_its_order() {
    let mut program = Deployed::body(
        "storage[slot: 0, field: AccountFlags.tier] = %a
         storage[slot: 0, field: Order.side] = %b
         %ok = iszero %c
         guard %ok
         storage[slot: 0, field: AccountFlags.tier] = 1
         storage[slot: 0, field: Order.side] = Side.Ask",
    );
    assert_eq!(program.run([8, 0, 1]), Err(Panic::OutOfRange.data()));
    assert_eq!(program.run([7, 0, 1]), Err(Panic::InvalidVariant.data()));
    assert_eq!((program.run([7, 1, 1]), program.slot(word(0))), (REVERTED, word(0)));
    assert_eq!((program.run([7, 1, 0]), program.slot(word(0))), (DONE, word(2 << 64 | 1 << 2)));
    assert_eq!(accesses(&program), (1, 1));
}

#[test]
fn a_word_that_is_wholly_written_is_not_loaded() {
    let halves = "storage[slot: 0, length: 16] = %a\nstorage[slot: 0, offset: 16, length: 16] = %b";
    for body in [halves.into(), format!("storage[%a*] = 0\n{TIER}\n{NONCE}")] {
        let mut program = Deployed::body(&body);
        assert_eq!((program.run([1, 2, 3]), accesses(&program)), (DONE, (0, 1)));
    }
}

#[test]
fn a_load_is_reused_on_both_sides_of_a_branch_and_after_it() {
    let mut program = Deployed::body(
        "%frozen = storage[slot: 0, field: AccountFlags.is_frozen]
         branch %frozen, cold, done
       cold:
         %tier = storage[slot: 0, field: AccountFlags.tier]
         storage[1*] = %tier
         jump done
       done:
         %nonce = storage[slot: 0, field: AccountFlags.nonce]
         return %nonce",
    );
    program.store(word(0), account(3, 9) | word(2));
    assert_eq!((program.run([0; 3]), accesses(&program)), (returned(word(9)), (1, 1)));
}

#[test]
fn a_warning_says_why_two_writes_stay_apart() {
    let mut crowd = String::new();
    for base in 0..70 {
        writeln!(crowd, "%k{base} = slot[{base}].mapping[%b]").unwrap();
        writeln!(crowd, "storage[slot: %k{base}, length: 1] = 1").unwrap();
    }
    let rows = [
        ("%x = storage[%b*]\ntransient[0*] = %x", "an access between them may be to the same slot"),
        ("storage[%b*] = 0", "an access between them may be to the same slot"),
        ("%ok = call external(4) -> next\nnext:", "a call between them could read the slot"),
        (
            "%z = iszero %b\nbranch %z, out, on\nout:\nreturn\non:",
            "a branch or a merge lies between",
        ),
        (&crowd, "too many other slots are used between them"),
    ];
    for (between, why) in rows {
        let contract = compile(&function(&format!("{TIER}\n{}\n{NONCE}", between.trim())));
        let [warning] = &contract.warnings()[..] else { panic!("{}", contract.warnings()) };
        assert!(warning.message.contains(why), "{}", contract.warnings());
        assert_eq!(warning.line, 3 + between.lines().count());
    }
}

#[test]
fn writes_on_different_paths_get_no_warning() {
    let text =
        function(&format!("%z = iszero %b\nbranch %z, x, y\nx:\n{TIER}\nreturn\ny:\n{NONCE}"));
    assert!(compile(&text).warnings().is_empty());
}

#[test]
fn a_loop_that_stores_one_slot_in_each_round_gets_a_warning() {
    let warned_lines = |inside: &str, leaving: &str| {
        let contract = compile(&function(&format!(
            "jump top\ntop:\n%key = memory[0*]\n{inside}\n%z = iszero %key\nbranch %z, out, on
             out:\n{leaving}\nreturn
             on:\n%again = lt %key, %b\nbranch %again, top, done\ndone:"
        )));
        contract.warnings().iter().map(|warning| warning.line).collect::<Vec<_>>()
    };
    assert_eq!(warned_lines(TIER, ""), [5]);
    assert!(warned_lines(&TIER.replace("%a", "%key"), "").is_empty());
    assert!(warned_lines("", TIER).is_empty());
}
