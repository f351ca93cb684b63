//! Somebody else's bytes.

use crate::support::{
    assemble, assert_proved, every_kind, options, prover, refutation, whole_word,
};
use evm_bitfield_codegen::check::Behaviour;
use evm_bitfield_codegen::prove::{Doubt, Error, Outcome, Prover, Verdict};
use evm_bitfield_codegen::{Accessor, Fork, Op, Panic};
use evm_bitfield_core::{FieldSpec, FieldType, Layout, U256};
use serde_json::{Value, json};
use test_support::solc;

const CONTRACT: &str = r#"
contract Pool {
    function tick(uint256 w) internal pure returns (int256) {
        return int24(uint24(w / 2**160));
    }
    function forgetsSign(uint256 w) internal pure returns (int256) {
        return int256(uint256(uint24(w >> 160)));
    }
    function withTick(uint256 w, int256 v) internal pure returns (uint256) {
        if (v < type(int24).min || v > type(int24).max) fail(0x11);
        return w & ~uint256(0xffffff << 160) | uint256(uint24(int24(v))) * 2**160;
    }
    function forgetsMinimum(uint256 w, int256 v) internal pure returns (uint256) {
        if (v > type(int24).max) fail(0x11);
        return w & ~uint256(0xffffff << 160) | uint256(uint24(int24(v))) << 160;
    }
    function fee(uint256 w, uint256 i) internal pure returns (uint256 r) {
        if (i >= 4) fail(0x32);
        assembly { r := and(div(w, exp(0x100, mul(i, 2))), 0xffff) }
    }
    function feeByLoop(uint256 w, uint256 i) internal pure returns (uint256) {
        if (i >= 4) fail(0x32);
        for (; i > 0; i--) w >>= 16;
        return w % 65536;
    }
    function fail(uint256 code) internal pure {
        assembly { mstore(0, shl(224, 0x4e487b71)) mstore(4, code) revert(0, 36) }
    }
    function all(uint256 w, int256 v) external pure returns (uint256, int256) {
        return (withTick(w, v) ^ forgetsMinimum(w, v) ^ fee(w, w) ^ feeByLoop(w, w), tick(w) ^ forgetsSign(w));
    }
}"#;

/// The contract, changed to call one internal function in place of its dispatcher and then to end.
fn call(contract: &Value, function: &str, arguments: usize) -> Vec<u8> {
    let mut functions = contract["functionDebugData"].as_object().unwrap().iter();
    let (_, data) = functions.find(|(name, _)| name.starts_with(&format!("@{function}_"))).unwrap();
    let mut code = solc::bytes(contract);
    let push = |offset: u64| [&[0x61], &(offset as u16).to_be_bytes()[..]].concat();
    let under_arguments = assemble(["SWAP1", "SWAP2 SWAP1"][arguments - 1]);
    let (end, entry) = (push(code.len() as u64), push(data["entryPoint"].as_u64().unwrap()));
    let mut head = [end, under_arguments, entry, assemble("JUMP")].concat();
    // Up to the dispatcher's first `JUMPI`, so that no push is cut in two.
    head.resize(11, 0xfe);
    code.splice(..head.len(), head);
    [code, assemble("JUMPDEST")].concat()
}

#[test]
fn accessors_compiled_by_solc_are_proved_or_refuted() {
    let settings = json!({
        "metadata": { "appendCBOR": false },
        "outputSelection": { "*": { "*": ["evm.deployedBytecode"] } },
    });
    let output = solc::compile(&[("Pool.sol", CONTRACT)], settings);
    let contract = &output["contracts"]["Pool.sol"]["Pool"]["evm"]["deployedBytecode"];
    let layout = Layout::builder("Pool", 256)
        .field(FieldSpec::new("fees", FieldType::uint(16).array(4)).at(0, 64))
        .field(FieldSpec::new("tick", FieldType::int(24)).at(160, 24))
        .build()
        .unwrap();
    let mut prover = prover();
    let mut prove = |function, field, op| {
        let accessor = Accessor::field(&layout, field, op).unwrap();
        prover.code(&accessor, &call(contract, function, accessor.inputs().len())).unwrap()
    };
    assert_proved(&prove("tick", "tick", Op::Get));
    assert_proved(&prove("withTick", "tick", Op::Set));
    assert_proved(&prove("fee", "fees", Op::GetAt));
    assert_proved(&prove("feeByLoop", "fees", Op::GetAt));

    let example = refutation(prove("forgetsSign", "tick", Op::Get));
    assert!(example.decoded_inputs[0].contains("tick: -"), "{example}");
    assert_eq!(example.decoded_actual.unwrap(), "no value of `tick`");
    let example = refutation(prove("forgetsMinimum", "tick", Op::Set));
    assert!(example.mismatch.inputs[1].1.bit(255), "{example}");
    assert_eq!(example.mismatch.expected, Err(Panic::OutOfRange).into());
}

/// `code` as the `get` of a whole word.
fn as_identity(prover: &mut Prover, code: &[u8]) -> Result<Outcome, Error> {
    prover.code(&Accessor::field(&whole_word(), "all", Op::Get).unwrap(), code)
}

/// Code that does `fault` for the word 12345 alone, so that only the solver can find it.
fn rarely(fault: &str) -> Vec<u8> {
    assemble(&format!("DUP1 12345 EQ ISZERO @end JUMPI {fault} end:"))
}

#[test]
fn what_no_fragment_may_do_is_refuted() {
    let mut prover = prover();
    for (fault, what) in [
        ("DUP1 PUSH0 MSTORE", "a use of memory"),
        ("DUP2 POP", "a use of the stack below the inputs"),
        ("SWAP1 SWAP1", "a use of the stack below the inputs"),
        ("SWAP1 NOT SWAP1", "a change to the stack below the inputs"),
        ("DUP1", "2 items left in place of the inputs"),
        ("STOP", "a stop that is not at the end of the code"),
        ("PUSH0 PUSH0 RETURN", "a halt with Return"),
        ("INVALID", "a halt with InvalidFEOpcode"),
        ("1 JUMP", "a halt with InvalidJump"),
        // The target is the last byte of the push before it.
        ("0x5b POP PC 2 SWAP1 SUB JUMP", "a halt with InvalidJump"),
        ("again: PUSH0 @again JUMP", "a halt with StackOverflow"),
    ] {
        let example = refutation(as_identity(&mut prover, &rarely(fault)).unwrap());
        assert_eq!(example.mismatch.actual, Behaviour::Misbehaved(what.into()), "{fault}");
    }
    // An undefined opcode, and a push without its data.
    for code in [&[0x0c][..], &[0x50, 0x61, 0x00]] {
        refutation(as_identity(&mut prover, code).unwrap());
    }
    assert_proved(&as_identity(&mut prover, &[]).unwrap());
}

#[test]
fn an_opcode_that_the_fork_lacks_is_refuted() {
    for (code, lacks, has) in
        [("PUSH0 OR", Fork::Paris, Fork::Shanghai), ("1 CLZ POP", Fork::Prague, Fork::Osaka)]
    {
        let on = |fork| as_identity(&mut Prover::new(options().with_fork(fork))?, &rarely(code));
        refutation(on(lacks).unwrap());
        assert_proved(&on(has).unwrap());
    }
}

#[test]
fn an_opcode_that_is_not_modelled_is_refused_by_name() {
    let mut prover = prover();
    for name in ["SLOAD", "CALLER", "KECCAK256", "GAS", "MSIZE", "MCOPY", "CALL", "TSTORE", "DUPN"]
    {
        let error = as_identity(&mut prover, &assemble(&format!("DUP1 {name}"))).unwrap_err();
        assert!(error.to_string().starts_with(&format!("`{name}` at byte 1 is not modelled")));
    }
    assert_proved(&as_identity(&mut prover, &assemble("@end JUMP SLOAD end:")).unwrap());
}

#[test]
fn a_path_beyond_the_model_matters_only_if_it_can_be_taken() {
    let mut prover = prover();
    for (code, expected) in [
        ("DUP1 DUP1 EXP POP", "`EXP` needs"),
        ("DUP1 12345 XOR @end OR JUMP", "a jump's target"),
        // Gas is not claimed, so a replay that runs out of it refutes nothing.
        ("again: @again JUMP", "a path takes"),
        ("40000 again: 1 SWAP1 SUB DUP1 @again JUMPI POP", "a path takes"),
        // In revm the free memory pointer is 0, and in a contract it is not.
        ("0x40 MLOAD POP", "it loads memory"),
        ("DUP1 again: 1 SWAP1 SUB DUP1 @again JUMPI POP", "a loop runs"),
        ("10000 again: 1 SWAP1 SUB DUP1 @again JUMPI POP", "a path takes"),
    ] {
        let outcome = as_identity(&mut prover, &rarely(code)).unwrap();
        let Verdict::Unknown(Doubt::Unfollowed { reason, .. }) = outcome.verdict else {
            panic!("{code}: {outcome}");
        };
        assert!(reason.starts_with(expected), "{reason}");
        let unreachable = rarely(&format!("DUP1 @end JUMPI {code}"));
        assert_proved(&as_identity(&mut prover, &unreachable).unwrap());
    }
}

#[test]
fn too_many_paths_steps_or_terms_are_refused() {
    let branches = |count| (0..count).map(|n| format!("DUP1 {n} SHR @l{n} JUMPI l{n}: "));
    let paths: String = branches(13).collect();
    let steps = branches(10).collect::<String>() + &"JUMPDEST ".repeat(1000);
    let mut prover = prover();
    let terms = "DUP1 DUP1 MUL XOR ".repeat(2500);
    for (code, expected) in [(paths, "4096 paths"), (steps, "1000000 steps"), (terms, "SMT terms")]
    {
        let error = as_identity(&mut prover, &assemble(&code)).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn revert_data_must_be_right_and_written_in_full() {
    let (layout, mut prover) = (every_kind(), prover());
    let set = Accessor::field(&layout, "tier", Op::Set).unwrap();
    let mut with_revert = |revert: &str| {
        let write = "1 SHL SWAP1 30 NOT AND OR";
        let code = format!("DUP1 16 GT @fine JUMPI {revert} 36 28 REVERT fine: {write}");
        prover.code(&set, &assemble(&code)).unwrap()
    };
    let selector = "0x4e487b71 PUSH0 MSTORE";
    let unknown_code = "DUP1 PUSH0 AND 0x11 OR";
    assert_proved(&with_revert(&format!("{selector} PUSH0 32 MSTORE {unknown_code} 63 MSTORE8")));
    assert_proved(&with_revert(&format!("{selector} {unknown_code} 99 MSTORE 99 MLOAD 32 MSTORE")));
    assert_proved(&with_revert(&format!(
        "{selector} 0x11 99 MSTORE 32 199 MSTORE 99 MLOAD 199 MLOAD MSTORE"
    )));
    let example = refutation(with_revert(&format!("{selector} 0x21 32 MSTORE")));
    assert_eq!(example.mismatch.actual, Err(Panic::InvalidVariant).into());

    // Right in revm, where memory starts empty, and wrong in a contract that has used it.
    let outcome = with_revert(&format!("{selector} 0x11 63 MSTORE8"));
    assert!(outcome.to_string().ends_with("it reads memory that it has not written"), "{outcome}");
}

#[test]
fn dirty_bits_above_a_narrow_base_count() {
    let layout = every_kind();
    let get = Accessor::field(&layout, "tick", Op::Get).unwrap();
    let get_unsigned_top = assemble("224 SHR DUP1 0x7fffff LT 0xffffff NOT MUL OR");
    let example = refutation(prover().code(&get, &get_unsigned_top).unwrap());
    assert!(example.mismatch.inputs[0].1 > layout.base_mask());
}

#[test]
fn a_counterexample_is_shown_decoded() {
    let step = FieldSpec::new("by", FieldType::int(8)).at(4, 4);
    let layout = Layout::builder("Step", 8).field(step).build().unwrap();
    let get = Accessor::field(&layout, "by", Op::Get).unwrap();
    let code = assemble("DUP1 0x31 EQ SWAP1 248 SHL 252 SAR ADD");
    let outcome = prover().code(&get, &code).unwrap();
    assert_eq!(
        outcome.to_string(),
        "refuted: Step.by get (the given code)
  input word: 0x31 = Step { by: 3, _unused: 0x1 }
  expected: 0x3 = 3
  actual: 0x4 = 4"
    );
    let hex = |word: u8| format!("{:#066x}", U256::from(word));
    assert_eq!(
        outcome.to_json()["counterexample"],
        json!({
            "inputs": [{ "name": "word", "word": hex(0x31), "decoded": "Step { by: 3, _unused: 0x1 }" }],
            "expected": { "word": hex(3), "decoded": "3" },
            "actual": { "word": hex(4), "decoded": "4" },
        })
    );
}
