//! Constants come to what solc makes of them.

use super::project;
use evm_bitfield_core::U256;
use evm_bitfield_syntax::solidity::{FileId, ItemKind, Primitive, Scope};
use serde_json::json;
use test_support::evm::{Chain, calldata};
use test_support::solc;

const SHARED: &str = "
    uint8 constant SMALL = 200; uint24 constant MASK = 0xfff; int16 constant DOWN = -7;
    bytes4 constant CODE = 0x11223344; type Fee is uint24; Fee constant FEE = Fee.wrap(MASK);
    enum Side { Bid, Ask } contract Base { uint256 internal constant INHERITED = SMALL; }
    library Lib { uint256 constant LATER = EARLIER + 1; uint256 constant EARLIER = 2 days; }";

const CASES: [(&str, &str); 26] = [
    ("uint256", "1 << 255"),
    ("uint256", "2 ** 256 - 1"),
    ("uint256", "2 ** 3 ** 2"),
    ("uint256", "99.9999e16 + 0.5 gwei + 1_000"),
    ("uint256", "~MASK"),
    ("uint256", "MASK << 20"),
    ("uint256", "1 << SMALL"),
    ("uint256", "SMALL + 1000"),
    ("uint256", "SMALL / 7 * 7 + SMALL % 7"),
    ("uint256", "MASK & SMALL | 1 ^ 3"),
    ("uint256", "uint8(MASK)"),
    ("uint256", "uint16(DOWN)"),
    ("uint256", "type(uint48).max"),
    ("uint256", "Lib.LATER + INHERITED"),
    ("uint256", "Fee.unwrap(FEE)"),
    ("uint256", "uint8(Side.Ask)"),
    ("uint256", "uint32(CODE)"),
    ("int256", "DOWN / 2"),
    ("int256", "DOWN % 4"),
    ("int256", "DOWN >> 1"),
    ("int256", "~5 + -(2 ** 200)"),
    ("int256", "type(int24).min - int8(SMALL)"),
    ("bytes32", "CODE"),
    ("bytes32", "bytes2(CODE)"),
    ("bytes32", "'ab' \"c\\x00\\n\""),
    ("bool", "!false"),
];

#[test]
fn constants_agree_with_solc() {
    let line = |(at, (ty, expr)): (usize, &(&str, &str))| {
        format!("{ty} public constant C{at} = {expr};\n")
    };
    let lines: String = CASES.iter().enumerate().map(line).collect();
    let text = format!("{SHARED} contract Cases is Base {{ {lines} }}");
    let selection = json!({"outputSelection": {"*": {"Cases": ["evm.deployedBytecode.object"]}}});
    let output = solc::compile(&[("Test.sol", &text)], selection);
    let mut chain = Chain::default();
    let code = solc::bytes(&output["contracts"]["Test.sol"]["Cases"]["evm"]["deployedBytecode"]);
    let (address, project) = (chain.install(&code), project(&text).unwrap());
    for (at, (ty, expr)) in CASES.into_iter().enumerate() {
        let (name, scope) = (format!("C{at}"), Scope { file: FileId::ROOT, container: None });
        let item = &project[project.find(scope, &["Cases", &name]).unwrap()];
        let ItemKind::Constant(constant) = &item.kind else { panic!("{name} is no constant") };
        let ours =
            constant.value().and_then(|value| value.as_word(Primitive::from_abi(ty).unwrap()));
        let theirs: U256 = chain.call(address, &calldata(&format!("{name}()"), &[])).words()[0];
        assert_eq!(ours, Some(theirs), "{expr}");
    }
}

#[test]
fn what_has_no_certain_value_is_refused() {
    let project = project(&format!(
        "{SHARED} uint constant A = B; uint constant B = A; uint8 constant C = 256;"
    ))
    .unwrap();
    for (expr, expected) in [
        ("SMALL + SMALL", "overflow"),
        ("SMALL - 201", "overflow"),
        ("7 / 2", "fraction"),
        ("1 / 0", "division by zero"),
        ("9 ** 9 ** 9", "overflow"),
        ("1 << 2 ** 200", "overflow"),
        ("uint8(256)", "overflow"),
        ("keccak256('a')", "without solc"),
        ("A", "in terms of itself"),
        ("C", "does not fit the type of `C`"),
        ("INHERITED", "unknown constant"),
        ("Lib", "not a constant"),
    ] {
        let scope = Scope { file: FileId::ROOT, container: None };
        let mistake = project.evaluate(scope, expr, 0..expr.len()).unwrap_err();
        assert!(format!("{mistake:?}").contains(expected), "{expr}: {mistake:?}");
    }
}
