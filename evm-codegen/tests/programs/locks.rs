//! A locked slot cannot be written until it is unlocked or the transaction ends.

use crate::support::{
    DONE, Deployed, LAYOUTS, REVERTED, compile, errors, function, returned, word,
};
use evm_bitfield_codegen::program::{self, Options};
use evm_bitfield_codegen::{Fork, Target};
use evm_bitfield_core::U256;
use revm::bytecode::opcode::{SSTORE, TLOAD, TSTORE};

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
        "call external(4) -> next\nnext:\nlock storage[%a*]\nstorage[%a*] = 1",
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

/// Calls the contract itself, and names whether that succeeded `%name`.
fn call_self(name: &str, call: &str) -> String {
    format!(
        "%to_{name} = env this\n%{name} = call external(%to_{name}, {call}) -> {name}\n{name}:\n"
    )
}

#[test]
fn the_usual_guard_against_reentry_counts_once() {
    let again = call_self("count", r#""withdraw(uint256)", 0"#);
    let mut program = Deployed::new(&format!(
        "function withdraw(%again: u256) -> u256 {{
           lock storage[0*]
           %last = iszero %again
           branch %last, count, out
         out:
           {again}
           %n = storage[1*]
           %m = add %n, 1
           storage[1*] = %m
           unlock storage[0*]
           return %m
         }}"
    ));
    assert_eq!(program.call("withdraw(uint256)", &[word(1)]), returned(word(1)));
    assert_eq!(program.call("withdraw(uint256)", &[word(0)]), returned(word(2)));
}

#[test]
fn an_inner_call_can_neither_take_nor_free_an_outer_lock() {
    let attempts = [
        "lock storage[0*]\nunlock storage[0*]",
        "unlock storage[0*]",
        "call _release() -> next\nnext:",
        &(call_self("deeper", r#""release()""#) + "guard %deeper"),
    ];
    // The lock and the call may each be in a function of their own.
    let holders = [
        format!("lock storage[%a*]\n{}", call_self("tried", r#""inner()""#)),
        "call _take(%a) -> next\nnext:\n%tried = call _try() -> tried\ntried:\n".into(),
    ];
    let helpers = format!(
        "function poke() {{ storage[0*] = 7; return }}
         function release() {{ unlock storage[0*]; return }}
         function _release() {{ unlock storage[0*]; return }}
         function _take(%a: u256) {{ lock storage[%a*]; return }}
         function _try() -> bool {{ {} return %tried }}",
        call_self("tried", r#""inner()""#)
    );
    for (attempt, holder) in attempts.iter().flat_map(|it| holders.iter().map(move |h| (it, h))) {
        let poke = call_self("poked", r#""poke()""#);
        let outer = function(&format!("{holder}{poke}unlock storage[%a*]\nreturn %tried"));
        let mut program = Deployed::new(&format!(
            "{outer}\nfunction inner() {{\n{attempt}\nreturn }}\n{helpers}"
        ));
        assert_eq!((program.run([0; 3]), program.slot(word(0))), (returned(word(0)), word(0)));
        // A lock on another slot is no obstacle.
        assert_eq!((program.run([1; 3]), program.slot(word(0))), (returned(word(1)), word(7)));
    }
}

#[test]
fn a_call_keeps_its_own_lock_across_a_call_out() {
    let mut program = Deployed::body(
        "lock storage[0*]
         call external(4) -> next
       next:
         lock storage[0*]
         unlock storage[0*]
         storage[0*] = 1",
    );
    assert_eq!((program.run([0; 3]), program.slot(word(0))), (DONE, word(1)));
}

#[test]
fn a_lock_that_a_finished_call_left_can_be_taken_or_freed() {
    let [open, again, close] = [("a", "open"), ("b", "open"), ("c", "close")]
        .map(|(name, to)| call_self(&format!("ok_{name}"), &format!(r#""{to}()""#)));
    let others = "function open() { lock storage[0*]; return }
                  function close() { unlock storage[0*]; return }";
    let by_a_later_call = format!("{open}{again}{close}guard %ok_b");
    for release in [by_a_later_call, format!("{open}unlock storage[0*]")] {
        let body = format!("lock storage[9*]\n{release}\nstorage[0*] = 1");
        assert_eq!(Deployed::new(&(function(&body) + others)).run([0; 3]), DONE);
    }
    let never = function(&format!("lock storage[9*]\n{open}storage[0*] = 1"));
    assert_eq!(Deployed::new(&(never + others)).run([0; 3]), REVERTED);
}

#[test]
fn a_function_that_takes_no_lock_calls_out_without_writing() {
    let guarded = "function g() { lock storage[0*]; call external(4) -> next\nnext: return }";
    let mut program = Deployed::new(&(function("call external(4) -> next\nnext:") + guarded));
    assert_eq!((program.run([0; 3]), program.ran(TSTORE)), (DONE, 0));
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
