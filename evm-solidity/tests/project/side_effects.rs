//! A right result does not hide what else a function does to its caller.

use crate::proving::{claim, modes, prover};
use crate::support::{position, project};
use evm_bitfield_solidity::{Binder, Fault, Harness, Sameness, Verdict};

const SOURCE: &str = r#"
enum Side { Bid, Ask }
struct Box { uint256 data; }
struct Values { uint8 a; uint8 b; }
/// @custom:bitfield W
struct Fields { uint8 a; uint8 b; Side side; }
function put(uint256 w, uint8 v) pure returns (uint256) { return w >> 8 << 8 | v; }
library L {
    /// @custom:bitfield pack a, b
    function keeps(Values memory v) internal pure returns (uint256) { return v.a | uint256(v.b) << 8; }
    /// @custom:bitfield pack a, b
    function clobbers(Values memory v) internal pure returns (uint256 r) { r = keeps(v); v.a = 0; }
    /// @custom:bitfield set a
    function chains(Box storage s, uint8 v) internal returns (Box storage) { s.data = put(s.data, v); return s; }
    /// @custom:bitfield set a
    function strays(Box storage s, uint8 v) internal returns (Box storage r) {
        chains(s, v);
        assembly { r.slot := add(s.slot, 1) }
    }
    /// @custom:bitfield set a
    function copies(Box memory s, uint8 v) internal pure returns (Box memory) { return Box(put(s.data, v)); }
    /// @custom:bitfield set a
    function shares(Box memory s, uint8 v) internal pure returns (Box memory) {
        return put(s.data, v) == s.data ? s : copies(s, v);
    }
    /// @custom:bitfield get a
    function scratch(uint256 w) internal pure returns (uint256 r) { assembly { mstore8(31, w) r := mload(0) } }
    /// @custom:bitfield get a
    function fresh(uint256 w) internal pure returns (uint256 r) {
        assembly { mstore8(add(mload(64), 31), w) r := mload(mload(64)) }
    }
    /// @custom:bitfield get a
    function rewinds(uint256 w) internal pure returns (uint8) {
        assembly { mstore(64, sub(mload(64), 32)) }
        return uint8(w);
    }
    /// @custom:bitfield set a
    function trusts(uint256 w, uint8 v) internal pure returns (uint256) {
        assembly { mstore8(31, v) if gt(mload(0), 255) { revert(0, 0) } }
        return put(w, v);
    }
    /// @custom:bitfield set a
    function ends(Box storage s, uint8 v) internal { chains(s, v); assembly { return(0, 64) } }
    /// @custom:bitfield get a, b
    function allocates(uint256 w) internal pure returns (uint8[2] memory r) {
        r[0] = uint8(w);
        r[1] = uint8(w >> 8);
    }
    /// @custom:bitfield get a, b
    function dangles(uint256 w) internal pure returns (uint8[2] memory r) {
        assembly { r := mload(64) mstore(r, byte(31, w)) mstore(add(r, 32), byte(30, w)) }
    }
    /// @custom:bitfield get side
    function soils(uint256 w) internal pure returns (Side r) { assembly { r := and(shr(16, w), 0x101) } }
    /// @custom:bitfield set a
    function mixes(uint256 w, uint8 v) internal pure returns (uint256) {
        require(v <= uint8(w >> 8));
        return put(w, v);
    }
    /// @custom:bitfield set a
    function size(uint256 w, uint8 v) internal pure returns (uint256) { return msg.data.length < 4 ? w : put(w, v); }
    /// @custom:bitfield set a
    function returned(uint256 w, uint8 v) internal pure returns (uint256) {
        assembly { w := shr(returndatasize(), w) }
        return put(w, v);
    }
}
contract Alone {
    /// @custom:bitfield set a
    function sig(uint256 w, uint8 v) internal pure returns (uint256) { return msg.sig == 0xa9059cbb ? w : put(w, v); }
}
contract Base {
    function hook() internal virtual {}
    function before() internal { hook(); }
}
contract C is Base {
    /// @custom:bitfield set a
    function hooked(uint256 w, uint8 v) internal returns (uint256) { before(); return put(w, v); }
    /// @custom:bitfield set a
    function plain(uint256 w, uint8 v) internal pure returns (uint256) { return put(w, v); }
}
"#;

#[test]
fn memory_pointers_and_hooks_count() {
    let project = project(SOURCE);
    let bindings = Binder::default().tagged(&project).unwrap();
    for toolchain in &modes()[1..] {
        let compiled =
            toolchain.compile(&[Harness::new(&project, &bindings.bound)]).unwrap().remove(0);
        let mut prover = prover();
        let report = prover.compiled(&project, &bindings, &compiled, |_| ()).unwrap();
        for name in ["keeps", "chains", "copies", "shares", "allocates", "hooked", "plain"] {
            let claim = claim(&report, name);
            assert!(
                claim.is_proved() && claim.assumptions.is_empty() == (name != "hooked"),
                "{claim}"
            );
        }
        for (name, fault) in [
            ("clobbers", Fault::ExtraWrite),
            ("strays", Fault::ExtraWrite),
            ("rewinds", Fault::ExtraWrite),
            ("dangles", Fault::ExtraWrite),
            ("ends", Fault::ExtraWrite),
            ("trusts", Fault::Refuses),
            ("soils", Fault::WrongResult),
            ("scratch", Fault::WrongResult),
            ("fresh", Fault::WrongResult),
        ] {
            assert_eq!(claim(&report, name).fault(), Some(fault), "{}", claim(&report, name));
        }
        assert_eq!(
            claim(&report, "mixes").preconditions,
            ["on the field `b`, the argument `v`; else a revert with no data"]
        );
        let mut compare = |old, new| {
            let [old, new] = [old, new].map(|name| position(&bindings, name));
            let entries = &compiled.entries;
            prover.compare(&bindings.bound[old], &entries[old], &entries[new]).unwrap().outcome
        };
        for (old, new) in [
            ("clobbers", "keeps"),
            ("strays", "chains"),
            ("shares", "copies"),
            ("dangles", "allocates"),
        ] {
            assert!(matches!(compare(old, new), Sameness::Different(_)), "{old}");
            assert!(matches!(compare(new, new), Sameness::Same), "{new}");
        }
        for (name, read) in
            [("sig", "calldata"), ("size", "calldata"), ("returned", "returndatasize")]
        {
            let claim = claim(&report, name);
            assert!(
                matches!(&claim.verdict, Verdict::Unknown(why) if why.contains(read)),
                "{claim}"
            );
            assert!(matches!(compare(name, "plain"), Sameness::Unknown(why) if why.contains(read)));
        }
        assert!(
            matches!(compare("hooked", "plain"), Sameness::Unknown(why) if why.contains("`hook`"))
        );
    }
}
