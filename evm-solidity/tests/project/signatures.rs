//! Which signatures suit a tag, in source and in an ABI, and what a binding says of their words.

use crate::bindings::bind;
use crate::support::{bound, ora, project};
use alloy_primitives::{hex, keccak256};
use evm_bitfield_core::{MAX_DEPTH, U256};
use evm_bitfield_solidity::{Artifact, Binder, Binding, Place, Receiver, Role};
use evm_bitfield_syntax::solidity::Mutability;
use serde_json::{Value, json};

#[test]
fn a_type_suits_if_it_holds_the_word_or_the_value() {
    for (tag, header, suits) in [
        ("get fee", "(uint168 w) pure returns (uint16)", true),
        ("get fee", "(uint160 w) pure returns (uint16)", false),
        ("get Leg.width", "(uint32 w) pure returns (uint8)", true),
        ("get Leg.width", "(int128 w) pure returns (uint8)", false),
        ("get fee", "(uint256[1] memory w) pure returns (uint16)", false),
        ("get fee", "(Box calldata w) pure returns (uint16)", false),
        ("get side", "(Word w) pure returns (Side)", true),
        ("get paused", "(Word w) pure returns (Side)", true),
        ("get width", "(Word w) pure returns (Side)", false),
        ("get code", "(Word w) pure returns (bytes2)", true),
        ("get legs[0]", "(Word w) pure returns (bytes32)", true),
        ("get legs[0]", "(Word w) pure returns (int32)", true),
        ("get legs[0]", "(Word w) pure returns (uint24)", false),
        ("get fee", "(Word w) pure returns (bytes32)", false),
        ("set legs[0]", "(Word w, int256 v) pure returns (Word)", true),
        ("set legs[0]", "(Word w, int32 v) pure returns (Word)", false),
        ("set fee", "(Word w, int256 v) pure returns (Word)", false),
        ("set fee", "(Word w, bytes32 v) pure returns (Word)", false),
        ("set fee", "(Word w, uint key, uint v) pure returns (Word)", false),
        ("set fee, width", "(Word w, Two memory v) pure returns (Word)", true),
        ("set fee, width", "(Word w, Two calldata v) pure returns (Word)", false),
        ("set fee", "(Box memory w, uint v) view returns (Box storage)", false),
        ("set fee", "(Box storage w, uint v) returns (Box storage, bool)", false),
        ("set code = 0x1234", "(Word w) pure returns (Word)", true),
        ("set legs[0].strike = -5", "(Word w) pure returns (Word)", true),
        ("set fee = type(uint256).max % 7", "(Word w) pure returns (Word)", true),
        ("set side = Both", "(Word w) pure returns (Word)", true),
        ("set steps[0], steps[]", "(Word w, uint i, uint a, uint b) pure returns (Word)", true),
        ("get fee, fee", "(Word w) pure returns (uint16, uint16)", true),
        ("get fee.raw.raw", "(Word w) pure returns (uint16)", false),
        ("get fee.raw[0]", "(Word w) pure returns (uint16)", false),
        ("get raw", "(Word w) pure returns (uint256)", false),
        ("valid !Leg", "(uint256 w) pure returns (bool)", false),
        ("valid", "(Word w) pure returns (bool, bool)", false),
        ("set fee else TooWide(v)", "(Word w, uint8 v) pure returns (Word)", true),
        ("set code else TooWide(v)", "(Word w, bytes2 v) pure returns (Word)", false),
    ] {
        let binding = bind(tag, header);
        assert_eq!(binding.is_ok(), suits, "{tag} on {header}: {:?}", binding.err());
    }
}

#[test]
fn a_binding_lists_its_indices_and_says_where_the_new_word_goes() {
    let header = "(Word w, uint i, uint j, uint a, uint b) pure returns (Word)";
    let indexed = bind("set legs[].width, steps[]", header).unwrap();
    assert_eq!(indexed.indices().collect::<Vec<_>>(), [(1, 3), (2, 2)]);

    // Whether it writes in place, and whether it may return its argument.
    for (header, expected) in [
        ("(Word w, uint v) pure returns (Box memory)", (false, false)),
        ("(Box memory w, uint v) pure returns (Word)", (false, false)),
        ("(Box memory w, uint v) pure returns (Box memory)", (false, true)),
        ("(Box memory w, uint v) pure", (true, false)),
        ("(Box storage w, uint v) view returns (Word)", (false, false)),
    ] {
        let binding = bind("set fee", header).unwrap();
        assert_eq!(
            (binding.is_in_place(), binding.may_return_its_argument()),
            expected,
            "{header}"
        );
    }
    let getter = bind("get fee", "(Box memory w) pure returns (Box memory)").unwrap();
    assert!(!getter.may_return_its_argument());
}

#[test]
fn a_type_of_too_many_or_too_deep_parts_is_refused() {
    let refusal = |ty: &str| {
        let header = format!("(Word w, {ty} memory v) pure returns (Word)");
        bind("set fee", &header).err().map_or(String::new(), |error| error.to_string())
    };
    assert!(refusal("uint8[512]").contains("the function has 512"));
    assert!(refusal("uint8[513]").contains("is too large"));

    let is_bound = |levels: u32| {
        let key = format!("uint8{} key", "[1]".repeat(levels as usize));
        let abi = artifact([entry("view", "fee", &key, "uint8 r")]);
        let binder = Binder::new(ora("bitfield W : u256 { fee: u8; }"));
        binder.artifact(&abi).unwrap().unbound.is_empty()
    };
    assert_eq!([MAX_DEPTH + 1, MAX_DEPTH + 2].map(is_bound), [true, false]);

    let flags = |tag: &str| {
        let project = project("function f(uint w) pure returns (bool[256] memory) {}");
        let binder = Binder::new(ora("bitfield W : u256 { on: [bool; 256]; }")).with_tag(tag);
        binder.source(&project, None).map_err(|error| error.to_string())
    };
    assert_eq!(flags("f=get on").unwrap().bound[0].targets.len(), 256);
    assert!(flags("f=get on, on[0]").unwrap_err().contains("more than 256 values"));
}

/// The revert data in hex, with each parameter as `p1`.
fn revert_data(binding: &Binding) -> Vec<String> {
    let error = binding.error.as_ref().unwrap();
    let word = |place: &Place| match *place {
        Place::Constant(word) if word < U256::from(256) => word.to_string(),
        Place::Constant(word) => format!("{word:064x}").trim_end_matches("00").into(),
        Place::Parameter(at) | Place::Result(at) => format!("p{at}"),
    };
    [hex::encode(error.selector)].into_iter().chain(error.words.iter().map(word)).collect()
}

#[test]
fn an_error_with_strings_is_encoded_as_the_abi_says() {
    let (declaration, signature) = ("string a, uint16 b, bytes c", "Odd(string,uint16,bytes)");
    let tag = |ty| format!("set fee else Odd('hi', {ty}, '{}')", "z".repeat(33));
    let selector = hex::encode(&keccak256(signature)[..4]);
    let expected = [&selector, "96", "p1", "160", "2", "6869", "33", &"7a".repeat(32), "7a"];

    let binder = || Binder::new(ora("bitfield W : u256 { fee: u12; }"));
    let source = project(&format!(
        "error Odd({declaration}); function f(uint w, uint16 v, uint24 u) pure returns (uint) {{}}
         function f(uint w, uint16 v) pure returns (uint) {{}}
         function g(uint w, uint24 v) pure returns (uint) {{}}"
    ));
    let bindings = binder().with_tag(&format!("f={}", tag("v"))).source(&source, None).unwrap();
    assert_eq!(revert_data(&bindings.bound[0]), expected);
    let wider = binder().with_tag(&format!("g={}", tag("v"))).source(&source, None);
    assert!(wider.unwrap_err().to_string().contains("`v` is not a `uint16`"));

    let abi = artifact([
        entry("error", "Other", "", ""),
        entry("function", "Odd", "", ""),
        entry("error", "Odd", declaration, ""),
        entry("pure", "f", "uint256 w, uint16 v", "uint256 r"),
    ]);
    let bindings = binder().with_tag(&format!("f={}", tag("v"))).artifact(&abi).unwrap();
    assert_eq!(revert_data(bound(&bindings, "f")), expected);
}

/// `kind` is `error`, or the mutability of a function.
fn entry(kind: &str, name: &str, inputs: &str, outputs: &str) -> Value {
    let list = |text: &str| -> Vec<_> {
        let pairs = text.split(", ").filter_map(|it| it.split_once(' '));
        pairs.map(|(ty, name)| json!({"type": ty, "name": name})).collect()
    };
    let ty = if kind == "error" { kind } else { "function" };
    json!({"type": ty, "name": name, "stateMutability": kind, "inputs": list(inputs), "outputs": list(outputs)})
}

fn artifact<const N: usize>(abi: [Value; N]) -> Artifact {
    let json = json!({"abi": abi.to_vec(), "deployedBytecode": "0x00"});
    Artifact::parse("a.json", &json.to_string(), None).unwrap()
}

#[test]
fn in_an_abi_only_a_pure_function_takes_the_word() {
    let abi = artifact([
        entry("pure", "fee", "uint256 w", "uint16 r"),
        entry("view", "getFee", "uint8[2] key", "uint16 r"),
        entry("payable", "setFee", "address key, uint16 v", "bool r"),
        entry("view", "withFee", "uint16 v", "bool r"),
    ]);
    let bindings = Binder::new(ora("bitfield W : u256 { fee: u12; }")).artifact(&abi).unwrap();
    let summary = |it: &Binding| {
        (it.mutability, it.receiver.clone(), it.parameters.iter().map(|it| it.role).collect())
    };
    assert_eq!(
        bindings.bound.iter().map(summary).collect::<Vec<_>>(),
        [
            (Mutability::Pure, Receiver::Value, vec![Role::Word]),
            (Mutability::View, Receiver::State, vec![Role::Key, Role::Key]),
            (Mutability::Payable, Receiver::State, vec![Role::Key, Role::Value]),
        ]
    );
    assert!(bindings.unbound[0].reason.contains("writes to storage"));

    // The type of a key says nothing about the word.
    let abi = artifact([entry("view", "fee", "uint32 key", "uint8 r")]);
    let both = ora("bitfield A : u32 { fee: u8; } bitfield B : u256 { fee: u8; }");
    assert!(Binder::new(both).artifact(&abi).unwrap().unbound[0].reason.contains("any of"));
}

#[test]
fn a_constant_may_use_the_top_bit_of_an_unsigned_word() {
    let source = project("function f(uint w) pure returns (uint) {}");
    let binder = Binder::new(ora("bitfield W : u256 { all: u256; }"));
    let bindings = binder.with_tag("f=set all = type(uint256).max").source(&source, None).unwrap();
    assert_eq!(bindings.bound[0].targets[0].value, Place::Constant(U256::MAX));
}

#[test]
fn a_field_may_have_the_name_of_its_layout() {
    let layouts =
        ora("bitfield Fee : u256 { Fee: u8; cap: u8; } bitfield Other : u8 { on: bool; }");
    let source = project("function f(uint w, uint8 v) pure returns (uint) {}");
    for (tag, path) in [("add Fee", "Fee"), ("set Fee.cap", "cap"), ("set Fee.raw", "Fee")] {
        let binder = Binder::new(layouts.clone()).with_tag(&format!("f={tag}"));
        assert_eq!(binder.source(&source, None).unwrap().bound[0].targets[0].path, path, "{tag}");
    }
}

#[test]
fn a_given_layout_and_a_named_container_come_first() {
    let source = project(
        "/// @custom:bitfield Near\nstruct NearFields { uint8 pad; uint8 fee; }
        library A { function fee(uint w) internal pure returns (uint8) {}
            /** @custom:bitfield get fee */ function low(uint w) internal pure returns (uint8) {}
            /** @custom:bitfield get pad */ function pad(uint w) internal pure returns (uint8) {} }
        library B { function fee(uint w) internal pure returns (uint8) {}
            function pad(uint w) internal pure returns (uint8) {} }
        abstract contract C { function fee(uint w) internal pure virtual returns (uint8); }",
    );
    let binder = Binder::new(ora("bitfield Far : u256 { fee: u8; cap: u8; }"));
    let bindings = binder.with_tag("B.fee=get cap").source(&source, None).unwrap();
    let summary = |it: &Binding| format!("{}.{}", it.layout.name(), it.targets[0].path);
    assert_eq!(
        bindings.bound.iter().map(summary).collect::<Vec<_>>(),
        ["Far.fee", "Far.fee", "Near.pad", "Far.cap"]
    );
    let reasons: Vec<_> = bindings.unbound.iter().map(|it| it.reason.as_str()).collect();
    assert_eq!(reasons, ["no field has its name", "it has no body"]);
}

#[test]
fn a_hook_is_found_through_calls_modifiers_and_bases() {
    let source = project(
        "contract Base { function $on_1() internal virtual {} modifier open() virtual { _; }
            modifier shut() { _; } function step() internal { $on_1(); } }
        contract Far { function far() internal virtual {} }
        contract C is Base {
            function fee(uint w) internal returns (uint8) { step(); }
            function getFee(uint w) internal open returns (uint8) {}
            function isFee(uint w) internal shut returns (uint8 far) {} }",
    );
    let bindings =
        Binder::new(ora("bitfield W : u256 { fee: u8; }")).source(&source, None).unwrap();
    let hooks: Vec<_> = bindings.bound.iter().map(|it| it.virtual_callee.as_deref()).collect();
    assert_eq!(hooks, [Some("$on_1"), Some("open"), None]);
}
