//! Harnesses compile with real solc, and move raw words in revm.

use crate::support::{bound, call, installed, ora, position, project, toolchain, words};
use evm_bitfield_core::U256;
use evm_bitfield_solidity::{Binder, Binding, Harness, Place, Project, Toolchain};
use test_support::evm::Chain;

const PAIR: &str = "
    bitfield Pair : u256 { low: u8; high: i8; items: [u8; 2]; }
    bitfield Many : u256 { a: u8; b: u8; c: u8; d: u8; e: u8; f: u8; g: u8; h: u8; i: u8; j: u8; k: u8; }";

const EVERY_PLACE: &str = r#"
    pragma solidity ^0.8.10;
    struct Box { uint256 data; }
    struct Parts { uint8 low; int8 high; uint8[2] items; }
    error TooWide(uint256 value, string field, bytes2 code);

    function low(uint256 word) pure returns (uint8 value) { assembly { value := word } }

    library Lib {
        function setLow(uint256 word, uint8 value) private pure returns (uint256 result) {
            assembly { result := or(and(word, not(0xff)), value) }
        }
        /// @custom:bitfield set low else TooWide(value, "the low byte", 0xbeef)
        function put(Box memory self, uint256 value) internal pure {
            if (value > 255) revert TooWide(value, "the low byte", 0xbeef);
            self.data = self.data >> 8 << 8 | value;
        }
        /// @custom:bitfield set low
        function store(Box storage self, uint8 value) internal { self.data = self.data >> 8 << 8 | value; }
        /// @custom:bitfield pack Pair
        function pack(Parts memory parts) internal pure returns (uint256) {
            return parts.low | uint256(uint8(parts.high)) << 8 | uint256(parts.items[0]) << 16 | uint256(parts.items[1]) << 24;
        }
        function items(uint256 word) internal pure returns (uint8[2] memory) {
            return [uint8(word >> 16), uint8(word >> 24)];
        }
        /// @custom:bitfield get a, b, c, d, e, f,
        ///     g, h, i, j, k
        function unpack(uint256 word) internal pure
            returns (uint8, uint8, uint8, uint8, uint8, uint8, uint8, uint8, uint8, uint8, uint8 k)
        { k = uint8(word >> 80); }
    }

    abstract contract Base {
        uint256 immutable shift;
        constructor(uint256 bits) { shift = bits; }
        function hook() internal virtual;
        function high(uint256 word) private view returns (int8) { return int8(uint8(word >> shift)); }
    }
"#;

/// The revert data that a binding expects for these arguments.
fn refusal(binding: &Binding, arguments: &[U256]) -> Vec<u8> {
    let error = binding.error.as_ref().unwrap();
    let word = |place: &Place| match *place {
        Place::Constant(word) => word.to_be_bytes::<32>(),
        Place::Parameter(at) => arguments[at].to_be_bytes(),
        Place::Result(_) => panic!("an error has no result"),
    };
    error.selector.into_iter().chain(error.words.iter().flat_map(word)).collect()
}

#[test]
fn every_kind_of_function_is_called_with_raw_words() {
    let project = project(EVERY_PLACE);
    let bindings = Binder::new(ora(PAIR)).source(&project, None).unwrap();
    let mut unoptimized = toolchain("solc", false);
    unoptimized.settings.optimizer_runs = None;
    for toolchain in [unoptimized, toolchain("solc", true), toolchain("solc-aave", false)] {
        let compiled = toolchain.compile(&[Harness::new(&project, &bindings.bound)]).unwrap();
        let entry = |name| &compiled[0].entries[position(&bindings, name)];
        let call = |name, arguments: &[U256]| call(entry(name), arguments);

        // Dirty bits come out of a free function, and go into a private one.
        assert_eq!(call("low", &words([0x1234])), Ok(words([0x1234])));
        assert_eq!(call("setLow", &words([0x00ff, 0x0101])), Ok(words([0x0101])));
        assert_eq!(call("put", &words([0xaabb, 7])), Ok(words([0xaa07])));
        let too_wide = words([0, 256]);
        assert_eq!(call("put", &too_wide), Err(refusal(bound(&bindings, "put"), &too_wide)));
        assert_eq!(call("pack", &words([1, 2, 3, 4])), Ok(words([0x0403_0201])));
        assert_eq!(call("items", &words([0x0403_0201])), Ok(words([3, 4])));
        assert_eq!(call("unpack", &words([9 << 80])), Ok(words([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 9])));
        assert_eq!(call("high", &words([5])), Ok(words([5])));
        assert!(!entry("high").code.immutables.is_empty());
        assert!(entry("low").code.immutables.is_empty());

        let mut chain = Chain::default();
        let address = chain.install(&entry("store").code.bytes);
        let arguments = words([77, 9, 0, 0]).into_iter().flat_map(|word| word.to_be_bytes::<32>());
        chain.call(
            address,
            &entry("store").selector.into_iter().chain(arguments).collect::<Vec<_>>(),
        );
        assert_eq!(chain.storage(address, U256::from(77)), U256::from(9));
    }
}

#[test]
fn aave_compiles_untouched_on_its_own_solc() {
    let folder = "@aave/core-v3/contracts/protocol/libraries/configuration";
    let reserve = installed(&format!("{folder}/ReserveConfiguration.sol"));
    let user = installed(&format!("{folder}/UserConfiguration.sol"));
    let layouts = ora("
        bitfield Reserve : u256 { ltv: u16; liquidation_threshold: u16; _gap: u28; paused: bool; }
        bitfield Flags : u8 { borrowing: bool; collateral: bool; }
        bitfield User : u256 { reserves: [Flags; 128] @at(0, 256); }");
    let binder = Binder::new(layouts);
    let of_reserve = binder.clone().with_tag("setLtv=set ltv else Errors.INVALID_LTV");
    let of_reserve = of_reserve.source(&reserve, Some("ReserveConfiguration")).unwrap();
    let of_user = binder.with_tag("isUsingAsCollateral=get reserves[].collateral");
    let of_user = of_user.source(&user, None).unwrap();
    assert_eq!((of_reserve.bound.len(), of_reserve.unbound.len()), (6, 35));

    let harnesses =
        [Harness::new(&reserve, &of_reserve.bound), Harness::new(&user, &of_user.bound)];
    let compiled = toolchain("solc-aave", false).compile(&harnesses).unwrap();
    assert_eq!(compiled[0].version, "0.8.10");
    let entry = |name| &compiled[0].entries[position(&of_reserve, name)];
    assert_eq!(call(entry("setPaused"), &words([1, 1])), Ok(words([1 << 60 | 1])));
    assert_eq!(call(entry("getLtv"), &words([0x7_0005])), Ok(words([5, 0x7_0005])));
    let refused = refusal(bound(&of_reserve, "setLtv"), &[]);
    assert_eq!(call(entry("setLtv"), &words([0, 1 << 16])), Err(refused));
    let entry = &compiled[1].entries[position(&of_user, "isUsingAsCollateral")];
    assert_eq!(call(entry, &words([1 << 7, 3])), Ok(words([1, 1 << 7])));
}

#[test]
fn uniswap_and_balancer_compile_untouched_in_one_run() {
    let binder = Binder::new(ora("
        bitfield Slot0 : u256 { sqrt_price_x96: u160; tick: i24; protocol_fee: u24; lp_fee: u24; }
        bitfield BalanceDelta : u256 { amount1: i128; amount0: i128; }
        bitfield Config : u256 { pool_registered: bool; pool_initialized: bool; pool_paused: bool; }"));
    let slot0 = installed("@uniswap/v4-core/src/types/Slot0.sol");
    let delta = installed("@uniswap/v4-core/src/types/BalanceDelta.sol");
    let config = installed("@balancer-labs/v3-vault/contracts/lib/PoolConfigLib.sol");
    let with_sum = binder.clone().with_tag("add=add else SafeCast.SafeCastOverflow");
    let [of_slot0, of_delta, of_config] =
        [(&binder, &slot0), (&with_sum, &delta), (&binder, &config)]
            .map(|(binder, project)| binder.source(project, None).unwrap());
    assert_eq!([&of_slot0, &of_delta, &of_config].map(|it| it.bound.len()), [8, 3, 6]);

    let harnesses = [(&slot0, &of_slot0), (&delta, &of_delta), (&config, &of_config)];
    let harnesses = harnesses.map(|(project, bindings)| Harness::new(project, &bindings.bound));
    let compiled = toolchain("solc-uniswap", true).compile(&harnesses).unwrap();
    let tick = &compiled[0].entries[position(&of_slot0, "tick")];
    assert_eq!(call(tick, &[U256::from(0xff_ffff) << 160]), Ok(vec![U256::MAX]));
    let add = &compiled[1].entries[position(&of_delta, "add")];
    assert_eq!(call(add, &words([2, 3])), Ok(words([5])));
    assert_eq!(call(add, &words([u128::MAX >> 1, 1])), Err(refusal(bound(&of_delta, "add"), &[])));
    // This setter trusts its `bool`, which only a raw word shows.
    let pause = &compiled[2].entries[position(&of_config, "setPoolPaused")];
    assert_eq!(call(pause, &words([0, 3])), Ok(words([0b1100])));
}

#[test]
fn a_failure_of_solc_says_what_to_do() {
    let failure = |toolchain: Toolchain, project: &Project| {
        let bindings = Binder::new(ora(PAIR)).with_tag("low=get low").tagged(project).unwrap();
        toolchain.compile(&[Harness::new(project, &bindings.bound)]).unwrap_err().to_string()
    };
    let getter = "function low(uint256 word) pure returns (uint8) {\n    return word;\n}";
    let text = failure(toolchain("solc-aave", false), &project(getter));
    assert!(text.contains("TypeError") && text.contains("--> Test.sol:2:12:"), "{text}");
    let text = failure(
        toolchain("solc-aave", false),
        &project(&format!("pragma solidity ^0.8.20;{getter}")),
    );
    assert!(text.ends_with("help: give a solc that the pragma allows with --solc PATH"), "{text}");
    let text = failure(Toolchain::new("no-such-solc"), &project(getter));
    assert!(
        text.starts_with("cannot run `no-such-solc`") && text.contains("--solc PATH"),
        "{text}"
    );
    let text = failure(Toolchain::new("false"), &project(getter));
    assert!(text.contains("gave no JSON"), "{text}");
    let text = failure(Toolchain::new("false"), &project(&format!("import 'gone/A.sol';{getter}")));
    assert!(
        text.contains("cannot find the import `gone/A.sol`") && text.contains("--remap gone/=PATH"),
        "{text}"
    );
}
