//! A hand-written body is replaced only if ours is proved to behave the same.

use super::libraries::{Library, Protocol};
use super::{assert_same_text, filler, formatted, read};
use crate::support::{ora, toolchain};
use evm_bitfield_solidity::{Action, Binder, Filled, Imports};
use std::path::Path;

/// The text outside the bodies of functions that have a tag.
fn frame(library: &Library, text: &str) -> String {
    let (project, mut frame) = (library.project(text), text.to_string());
    for binding in Binder::default().tagged(&project).unwrap().bound.iter().rev() {
        let function = project[binding.site.item.unwrap()].as_function().unwrap();
        frame.replace_range(function.body.clone().unwrap(), "");
    }
    frame
}

/// Fills each library under the protocol's own solc, and gives the tagged and the filled texts.
fn fill_protocol(protocol: Protocol, counts: &[usize]) -> Vec<(String, Filled)> {
    let filler = filler(Binder::default(), &protocol.toolchain());
    let fill = |(library, &count): (Library, _)| {
        let tagged = library.tagged();
        let filled = filler
            .file(&library.path, &library.imports(&tagged))
            .unwrap_or_else(|it| panic!("{it}"));
        assert_eq!(filled.functions.len(), count, "{}", library.name());
        for function in &filled.functions {
            assert!(matches!(function.action, Action::Proved), "{function}");
            assert!(function.gas.is_some(), "{function}");
        }
        assert_same_text(&frame(&library, &filled.text), &frame(&library, &tagged));
        let again = filler.file(&library.path, &library.imports(&filled.text)).unwrap();
        assert!(again.text == filled.text && again.compiler.is_none());
        (tagged, filled)
    };
    protocol.libraries().into_iter().zip(counts).map(fill).collect()
}

#[test]
fn uniswaps_types_are_proved_the_same_and_stay_formatted() {
    let (tagged, filled): (Vec<_>, Vec<_>) =
        fill_protocol(Protocol::Uniswap, &[8, 5, 3, 3]).into_iter().unzip();
    for function in filled.iter().flat_map(|it| &it.functions) {
        assert!(function.gas.is_some_and(|[old, new]| new <= old), "{function}");
    }
    let texts: Vec<_> = filled.into_iter().map(|it| it.text).collect();
    for (text, formatted) in texts.iter().zip(formatted(&texts, "")) {
        assert_same_text(text, &formatted);
    }
    assert!(tagged.iter().zip(&texts).all(|(old, new)| old != new));
}

#[test]
fn aaves_configurations_are_proved_the_same_on_its_own_solc() {
    for (_, filled) in fill_protocol(Protocol::Aave, &[41, 4]) {
        assert!(filled.compiler.unwrap().starts_with("solc 0.8.10,"));
        assert!(!filled.text.contains("(\"memory-safe\")"));
        for function in &filled.functions {
            let [old, new] = function.gas.unwrap();
            assert!(
                if function.site.name.starts_with("set") { new < old } else { new <= old },
                "{function}"
            );
        }
    }
}

#[test]
fn balancers_flags_and_fees_are_proved_the_same() {
    fill_protocol(Protocol::Balancer, &[26]);
}

/// A folder of `audits/`, the function with the fault, its tag, and what the report must show if the
/// fault is there for clean arguments too.
const AUDITS: [(&str, &str, &str, Option<&str>); 5] = [
    ("wrong-half", "setFirst", "set Pair.first", Some("input w")),
    ("narrow-shift", "setItemAt", "set Amounts.item[] else \"index\"", Some("input i")),
    ("silent-wrap", "setWidth", "set Leg.width else TooWide", Some("TooWide")),
    ("dirty-argument", "setGross", "set TickLiquidity.gross", None),
    ("dirty-result", "net", "get TickLiquidity.net", None),
];

#[test]
fn a_body_with_a_fault_is_kept_and_the_input_is_shown() {
    // All the libraries go into one file, so that solc starts once.
    let audits = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/project/audits");
    let (mut text, mut layouts) = (String::new(), Vec::new());
    for (at, (folder, function, tag, _)) in AUDITS.into_iter().enumerate() {
        let source = read(&audits.join(folder).join("Bad.sol"));
        let library =
            source[source.find("library ").unwrap()..].split("\ncontract ").next().unwrap();
        let head = format!("function {function}(");
        let tagged = library.replace(&head, &format!("/// @custom:bitfield {tag}\n    {head}"));
        text += &tagged.replace("BadLib", &format!("Bad{at}"));
        layouts.extend(ora(&read(&audits.join(folder).join("layout.ora"))));
    }
    let imports = Imports::default().with_text("Bad.sol", &text);
    let filler = filler(Binder::new(layouts), &toolchain("solc", false));
    let filled = filler.file("Bad.sol", &imports).unwrap();
    assert_eq!(filled.functions.len(), AUDITS.len());
    for (function, (.., shown)) in filled.functions.iter().zip(AUDITS) {
        match shown {
            Some(shown) => {
                assert!(matches!(function.action, Action::Differs(_)), "{function}");
                assert!(function.to_string().contains(shown), "{function}");
            }
            None => assert!(matches!(function.action, Action::Proved), "{function}"),
        }
    }
    assert!(filled.text.starts_with(&text[..text.find("library Bad3").unwrap()]));
    assert_eq!(filled.text.matches("Filled by").count(), 2);

    let forced = filler.with_force(true).file("Bad.sol", &imports).unwrap();
    assert!(forced.functions.iter().all(|it| matches!(it.action, Action::Forced)));
    assert_eq!(forced.text.matches("Filled by").count(), AUDITS.len());
}

#[test]
fn any_other_behaviour_keeps_a_body() {
    let text = "
/// @custom:bitfield Pair
struct PairFields { uint128 low; uint128 high; }
struct Cell { uint256 bits; }
error Big();
error Huge();
contract C {
    uint256 writes;
    event Set();
    /// @custom:bitfield get low
    function empty(uint256 w) internal pure returns (uint256) {}
    /// @custom:bitfield get low
    function callsTheEmptyOne(uint256 w) internal pure returns (uint256) { return empty(w); }
    /// @custom:bitfield set low else Big
    function otherError(uint256 w, uint256 v) internal pure returns (uint256) {
        if (v >> 128 != 0) revert Huge();
        return w >> 128 << 128 | v;
    }
    /// @custom:bitfield set low
    function emits(Cell storage c, uint128 v) internal { c.bits = c.bits >> 128 << 128 | v; emit Set(); }
    /// @custom:bitfield set low
    function counts(Cell storage c, uint128 v) internal { c.bits = c.bits >> 128 << 128 | v; writes = 1; }
    /// @custom:bitfield set low
    function guards(Cell storage c, uint128 v) internal {
        require(msg.sender == address(1));
        c.bits = c.bits >> 128 << 128 | v;
    }
    /// @custom:bitfield get low
    function asks(uint256 w) internal view returns (uint256) { return this.one() * uint128(w); }
    function one() external pure returns (uint256) { return 1; }
}";
    let imports = Imports::default().with_text("C.sol", text);
    let filled =
        filler(Binder::default(), &toolchain("solc", false)).file("C.sol", &imports).unwrap();
    let actions: Vec<_> = filled.functions.iter().map(|it| it.action.name()).collect();
    assert_eq!(actions, ["written", "written", "kept", "kept", "kept", "kept", "kept"]);
    assert!(
        filled.text.ends_with(&text[text.find("    /// @custom:bitfield set low else").unwrap()..])
    );
}
