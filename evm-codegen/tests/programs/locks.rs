//! A locked slot cannot be written until it is unlocked or the transaction ends.

use crate::support::{
    DONE, Deployed, LAYOUTS, REVERTED, compile, errors, function, returned, word,
};
use evm_bitfield_codegen::program::{self, Options};
use evm_bitfield_codegen::{Fork, Target};
use evm_bitfield_core::U256;
use revm::bytecode::opcode::{SSTORE, TLOAD};

#[test]
fn a_write_to_a_slot_that_may_be_locked_is_checked_as_it_runs() {
    for write in ["storage[%b*] = 1", "storage[slot: %b, field: AccountFlags.is_admin] = true"] {
        let mut program = Deployed::body(&format!("lock storage[%a*]\n{write}"));
        assert_eq!([program.run([1, 1, 0]), program.run([1, 2, 0])], [REVERTED, DONE]);
        // The lock on slot 1 ended with its transaction.
        assert_eq!((program.run([2, 1, 0]), program.slot(word(1))), (DONE, word(1)));
    }
}

#[test]
fn a_write_that_is_known_to_be_locked_does_not_compile() {
    let rows = [
        "lock storage[4*]\nstorage[4*] = 1",
        "lock storage[%a*]\nunlock storage[%a*]\nlock storage[%a*]\nstorage[slot: %a, length: 1] = 1",
        "%x = slot[0].mapping[%a]\nlock storage[%x*]\n%y = slot[0].mapping[%a]\nstorage[%y*] = 1",
        "lock storage[4*]\n%z = iszero %a\nbranch %z, out, on\nout:\nreturn\non:\nstorage[4*] = 1",
    ];
    for body in rows {
        let errors = errors(&function(body));
        let found: Vec<_> = errors.iter().map(|error| (error.line, &*error.message)).collect();
        assert_eq!(found, [(1 + body.lines().count(), "this writes to a slot that is locked")]);
    }
}

#[test]
fn a_lock_on_one_path_is_checked_as_it_runs() {
    let mut program = Deployed::body(
        "%z = iszero %a\nbranch %z, shut, on\nshut:\nlock storage[4*]\njump on\non:\nstorage[4*] = 1",
    );
    assert_eq!([program.run([0; 3]), program.run([1; 3])], [REVERTED, DONE]);
}

#[test]
fn locks_do_not_count_and_leave_reads_alone() {
    let mut program = Deployed::body(
        "unlock storage[%a*]
         lock storage[%a*]
         lock storage[%a*]
         %old = storage[%a*]
         unlock storage[%a*]
         storage[%a*] = 8
         return %old",
    );
    program.store(word(1), word(5));
    assert_eq!((program.run([1, 0, 0]), program.slot(word(1))), (returned(word(5)), word(8)));
    assert_eq!(program.ran(TLOAD), 0);
}

#[test]
fn a_lock_stops_a_call_that_comes_back_in() {
    let outer = r#"lock storage[%a*]
                   %me = env this
                   %wrote = call external(%me, "poke()") -> next
                 next:
                   return %wrote"#;
    let mut program =
        Deployed::new(&(function(outer) + "function poke() { storage[4*] = 1; return }"));
    assert_eq!((program.run([4, 0, 0]), program.slot(word(4))), (returned(word(0)), word(0)));
    assert_eq!((program.run([5, 0, 0]), program.slot(word(4))), (returned(word(1)), word(1)));
}

#[test]
fn a_lock_is_the_transient_word_one_half_way_round_from_its_slot() {
    let mut program = Deployed::body("lock storage[%a*]\n%lock = transient[%b*]\nreturn %lock");
    let half = U256::ONE << 255;
    for (slot, key) in [(word(3), half + word(3)), (U256::MAX, half - word(1))] {
        assert_eq!(
            program.call("f(uint256,uint256,uint256)", &[slot, key, key]),
            returned(word(1))
        );
    }
}

#[test]
fn a_batch_checks_its_lock_once_and_a_program_without_locks_never() {
    let writes = function(
        "storage[slot: %a, field: AccountFlags.tier] = 1\nstorage[slot: %a, field: AccountFlags.nonce] = %b",
    );
    assert!(!compile(&writes).listing().contains("TLOAD"));
    let mut program = Deployed::new(&(writes + "function shut() { lock storage[0*]; return }"));
    assert_eq!((program.run([1; 3]), program.ran(TLOAD), program.ran(SSTORE)), (DONE, 1, 1));
}

#[test]
fn what_a_fork_lacks_is_an_error() {
    let rows = [
        (
            "lock storage[0*]",
            Fork::Shanghai,
            "a lock needs the cancun fork or later, but the target is shanghai",
        ),
        ("%x = transient[0*]", Fork::London, "transient storage needs the cancun fork"),
        ("%x = env chain_id", Fork::Petersburg, "`chain_id` needs the istanbul fork"),
    ];
    for (body, fork, message) in rows {
        let options = Options::default().with_target(Target::default().with_fork(fork));
        let errors = program::compile("old", &function(body), &*LAYOUTS, options).unwrap_err();
        assert!(errors[0].message.contains(message) && errors[0].line == 2, "{errors}");
    }
}
