//! More values than the stack can reach, and more calls than it can hold.

use crate::support::{DONE, Deployed, function, hash, parse, returned, word};
use evm_bitfield_codegen::program::Options;
use revm::bytecode::opcode::MLOAD;
use std::ops::Range;

fn lines(range: Range<i128>, line: impl Fn(i128) -> String) -> String {
    range.map(|n| line(n) + "\n").collect()
}

#[test]
fn many_values_live_through_a_loop_a_hash_and_the_programs_own_memory() {
    let body = lines(0..40, |n| format!("%v{n} = xor %a, {n}"))
        + "%p = alloca
           memory[%p*] = %b
           jump again
         again:
           %round = local[name: round]
           %slot = slot[%round].mapping[%b]
           %at = mul %round, 32
           memory[%at*] = -1\n"
        + &lines(0..40, |n| format!("%s{n} = add %slot, {n}\nstorage[%s{n}*] = %v{n}"))
        + "%next = add %round, 1
           local[name: round] = %next
           %more = lt %next, 4
           branch %more, again, done
         done:
           %kept = memory[%p*]
           return %kept";
    let mut program = Deployed::body(&body);
    assert_eq!(program.run([1000, 7, 0]), returned(word(7)));
    assert!(program.ran(MLOAD) > 4 * 24);
    for (round, n) in (0..4).flat_map(|round| (0..40).map(move |n| (round, n))) {
        assert_eq!(program.slot(hash(&[word(7), word(round)]) + word(n)), word(1000 ^ n));
    }
}

#[test]
fn a_callee_takes_many_arguments_and_spares_its_callers_spills() {
    let list = |item: fn(i128) -> String| (0..30).map(item).collect::<Vec<_>>().join(", ");
    // Too long to be copied into its two callers.
    let callee = format!(
        "function _weigh({}) -> u256 {{\n%t0 = const 0\n",
        list(|n| format!("%x{n}: u256"))
    ) + &lines(0..30, |n| {
        format!("%m{n} = mul %t{n}, 3\n%t{} = add %m{n}, %x{}", n + 1, 29 - n)
    }) + "storage[0*] = %t30\nstorage[1*] = %t20\nstorage[2*] = %t10\nreturn %t30 }";
    let body = lines(0..30, |n| format!("%v{n} = xor %a, {n}"))
        + &format!("%up = call _weigh({}) -> x\nx:\n", list(|n| format!("%v{n}")))
        + &format!("%down = call _weigh({}) -> y\ny:\n", list(|n| format!("%v{}", 29 - n)))
        + "%gap = sub %up, %down\nreturn %gap";
    let mut program = Deployed::new(&(function(&body) + &callee));
    let weigh =
        |at: fn(i128) -> i128| (0..30).map(|n| (77 ^ at(n)) * 3_i128.pow(n as u32)).sum::<i128>();
    assert_eq!(program.run([77, 0, 0]), returned(word(weigh(|n| n) - weigh(|n| 29 - n))));
    assert!(program.contract.ir().contains("call _weigh"));
}

#[test]
fn calls_nest_until_the_stack_would_overflow_and_then_do_not_compile() {
    // Each holds its return address and its parameter while it calls the next.
    let chain = |depth| {
        let call = |n| format!("%y = call _f{}(%x) -> x; x: %z = add %x, %y; return %z", n + 1);
        let links =
            lines(0..depth, |n| format!("function _f{n}(%x: u256) -> u256 {{ {} }}", call(n)));
        function("%y = call _f0(%a) -> x\nx:\nreturn %y")
            + &links
            + &format!("function _f{depth}(%x: u256) -> u256 {{ return %x }}")
    };
    assert_eq!(Deployed::new(&chain(495)).run([2, 0, 0]), returned(word(2 * 496)));
    let errors = parse(&chain(512)).compile(Options::default().with_optimize(false)).unwrap_err();
    assert_eq!(errors[0].message, "the calls from `f` nest too deeply for the stack of 1024 items");
}

#[test]
fn a_chain_of_calls_that_is_inlined_in_pieces_runs_every_link() {
    let link = |at: usize| {
        format!(
            "function _g{at}(%a: u256) {{ storage[{at}*] = %a; call _g{}(%a) -> n; n: return }}\n",
            at + 1
        )
    };
    let chain: String = (0..500).map(link).collect();
    let first = function("call _g0(%a) -> n\nn:");
    let mut program =
        Deployed::new(&format!("{first}\n{chain}function _g500(%a: u256) {{ return }}"));
    assert_eq!(program.run([7, 0, 0]), DONE);
    assert!((0..500).all(|slot| program.slot(word(slot)) == word(7)));
}
