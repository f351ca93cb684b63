//! Fields with attributes mean what the protocols' own code means by them. Each case has a contract
//! on their library and one on ours, with the same functions.

use crate::layouts::{field, int, word};
use crate::{HEAD, generate};
use evm_bitfield_core::{
    Abi, Arithmetic, Encoding, FieldSpec, FieldType, Layout, Order, Rounding, U256,
};
use serde_json::json;
use test_support::evm::{Chain, calldata};
use test_support::random::{self, Rng};
use test_support::solc;

const IMPORTS: [&str; 4] = [
    "@uniswap/v4-core/src/types/BalanceDelta.sol",
    "@uniswap/v4-core/src/libraries/ProtocolFeeLibrary.sol",
    "@balancer-labs/v3-vault/contracts/lib/PoolConfigLib.sol",
    "@account-abstraction/contracts/core/Helpers.sol",
];

/// A function's head, its body on their code, and its body on ours.
const FUNCTIONS: [[&str; 3]; 12] = [
    [
        "sum(int256 a, int256 b) returns (int256)",
        "return BalanceDelta.unwrap(BalanceDelta.wrap(a) + BalanceDelta.wrap(b));",
        "return Delta.unwrap(Delta.wrap(a) + Delta.wrap(b));",
    ],
    [
        "difference(int256 a, int256 b) returns (int256)",
        "return BalanceDelta.unwrap(BalanceDelta.wrap(a) - BalanceDelta.wrap(b));",
        "return Delta.unwrap(Delta.wrap(a) - Delta.wrap(b));",
    ],
    [
        "amounts(int256 a) returns (int128, int128)",
        "return (BalanceDelta.wrap(a).amount0(), BalanceDelta.wrap(a).amount1());",
        "return Delta.wrap(a).unpack();",
    ],
    [
        "delta(int256 a, int256 b) returns (int256)",
        "return BalanceDelta.unwrap(toBalanceDelta(int128(a), int128(b)));",
        "return Delta.unwrap(DeltaLib.pack(int128(a), int128(b)));",
    ],
    [
        "protocolFee(uint24 a) returns (uint16, uint16, bool)",
        "return (ProtocolFeeLibrary.getZeroForOneFee(a), ProtocolFeeLibrary.getOneForZeroFee(a), ProtocolFeeLibrary.isValidProtocolFee(a));",
        "Fee fee = Fee.wrap(a); return (fee.zeroForOne(), fee.oneForZero(), fee.isValid());",
    ],
    [
        "config(bytes32 a) returns (bool, uint256, uint256, uint256)",
        "PoolConfigBits c = PoolConfigBits.wrap(a); return (c.supportsUnbalancedLiquidity(), c.getStaticSwapFeePercentage(), c.getAggregateSwapFeePercentage(), c.getAggregateYieldFeePercentage());",
        "return Pool.wrap(a).unpack();",
    ],
    [
        "setUnbalanced(bytes32 a, uint256 b) returns (bytes32)",
        "return PoolConfigBits.unwrap(PoolConfigBits.wrap(a).setDisableUnbalancedLiquidity(b % 2 == 0));",
        "return Pool.unwrap(Pool.wrap(a).withUnbalanced(b % 2 == 1));",
    ],
    [
        "setStatic(bytes32 a, uint256 b) returns (bytes32)",
        "return PoolConfigBits.unwrap(PoolConfigBits.wrap(a).setStaticSwapFeePercentage(b));",
        "return Pool.unwrap(Pool.wrap(a).withStaticFeeChecked(b));",
    ],
    [
        "setSwap(bytes32 a, uint256 b) returns (bytes32)",
        "return PoolConfigBits.unwrap(PoolConfigBits.wrap(a).setAggregateSwapFeePercentage(b));",
        "return Pool.unwrap(Pool.wrap(a).withSwapFeeChecked(b));",
    ],
    [
        "setYield(bytes32 a, uint256 b) returns (bytes32)",
        "return PoolConfigBits.unwrap(PoolConfigBits.wrap(a).setAggregateYieldFeePercentage(uint64(b)));",
        "return Pool.unwrap(Pool.wrap(a).withYieldFee(uint64(b)));",
    ],
    [
        "parse(uint256 a) returns (address, uint48, uint48)",
        "ValidationData memory d = _parseValidationData(a); return (d.aggregator, d.validUntil, d.validAfter);",
        "return Validation.wrap(a).unpack();",
    ],
    [
        "repack(uint256 a) returns (uint256)",
        "return _packValidationData(_parseValidationData(a));",
        "(address x, uint48 y, uint48 z) = Validation.wrap(a).unpack(); return Validation.unwrap(ValidationLib.pack(x, y, z));",
    ],
];

const MAX_FEE: u64 = 999_999_000_000_000_000;

fn layouts() -> [Layout; 4] {
    let plain = Encoding::PLAIN;
    let pips = |name| field(name, FieldType::uint(16).encoded(plain.with_max(1000)), 12);
    let percentage =
        plain.with_scale(100_000_000_000u64).with_rounding(Rounding::Down).with_max(MAX_FEE);
    let fee =
        |name, offset| FieldSpec::new(name, FieldType::uint(64).encoded(percentage)).at(offset, 24);
    let unbalanced =
        FieldSpec::new("unbalanced", FieldType::bool().encoded(plain.with_inverted(true))).at(4, 1);
    let validation = [
        FieldSpec::new("aggregator", FieldType::address()),
        FieldSpec::new(
            "valid_until",
            FieldType::uint(48).encoded(plain.with_zero_means(0xffff_ffff_ffffu64)),
        ),
        FieldSpec::new("valid_after", FieldType::uint(48)),
    ];
    let halves = [int("amount0", 128), int("amount1", 128)];
    let layouts = [
        word("Delta", halves).order(Order::Msb).abi(Abi::Int256).ops(Arithmetic::new(true, true)),
        Layout::builder("Fee", 24).fields([pips("zero_for_one"), pips("one_for_zero")]),
        word(
            "Pool",
            [unbalanced, fee("static_fee", 18), fee("swap_fee", 42), fee("yield_fee", 66)],
        )
        .abi(Abi::Bytes32),
        word("Validation", validation),
    ];
    layouts.map(|layout| layout.build().unwrap())
}

fn contract(imports: &[String], using: &str, side: usize) -> String {
    let imports: String = imports.iter().map(|path| format!("import \"{path}\";\n")).collect();
    let function = |row: &[&str; 3]| {
        format!(
            "function {} {{ {} }}\n",
            row[0].replace(" returns", " external pure returns"),
            row[side]
        )
    };
    format!(
        "{HEAD}{imports}contract C {{ {using}\n{}}}",
        FUNCTIONS.iter().map(function).collect::<String>()
    )
}

/// Each signature with its inputs: every pair of boundaries, and seeded words.
fn cases() -> Vec<(&'static str, Vec<[U256; 2]>)> {
    let rng = &mut Rng::with_seed(14);
    let around = |centres: &[U256]| {
        centres.iter().flat_map(|&it| [it - U256::ONE, it, it + U256::ONE]).collect::<Vec<_>>()
    };
    let pairs = |a: &[U256], b: &[U256]| {
        a.iter().flat_map(|&a| b.iter().map(move |&b| [a, b])).collect::<Vec<_>>()
    };
    let mut seeded =
        |count, shift: usize| (0..count).map(|_| random::word(rng) >> shift).collect::<Vec<_>>();

    let halves = around(&[U256::ZERO, U256::ONE << 127]);
    let join = |[high, low]: [U256; 2]| high << 128u8 | low & U256::from(u128::MAX);
    let deltas: Vec<_> = pairs(&halves, &halves).into_iter().map(join).collect();
    let operands = [pairs(&deltas, &deltas), pairs(&seeded(20, 0), &seeded(20, 0))].concat();

    let pips = [0u32, 1, 999, 1000, 1001, 4095].map(U256::from);
    let fees = pairs(&pips, &pips).into_iter().map(|[high, low]| high << 12u8 | low);
    let fees: Vec<_> = fees.chain(seeded(300, 232)).chain(seeded(300, 234)).collect();

    let words = [vec![U256::ZERO, U256::MAX], seeded(200, 0)].concat();
    let steps = [0, 100_000_000_000, MAX_FEE - 100_000_000_000, MAX_FEE, u64::MAX].map(U256::from);
    let percentages = pairs(&words[..4], &[around(&steps), seeded(60, 196), seeded(5, 0)].concat());

    let until = U256::from(0xffff_ffff_ffffu64) << 160u8;
    let deadlines = words
        .iter()
        .flat_map(|&word| [word, word & !until, word | until, word & !until | U256::ONE << 160u8]);
    let deadlines: Vec<_> = deadlines.collect();
    let alone = |words: &[U256]| pairs(words, &[U256::ZERO]);
    vec![
        ("sum(int256,int256)", operands.clone()),
        ("difference(int256,int256)", operands.clone()),
        ("amounts(int256)", alone(&[deltas, words.clone()].concat())),
        ("delta(int256,int256)", operands),
        ("protocolFee(uint24)", alone(&fees)),
        ("config(bytes32)", alone(&words)),
        ("setUnbalanced(bytes32,uint256)", pairs(&words, &[U256::ZERO, U256::ONE])),
        ("setStatic(bytes32,uint256)", percentages.clone()),
        ("setSwap(bytes32,uint256)", percentages.clone()),
        ("setYield(bytes32,uint256)", percentages),
        ("parse(uint256)", alone(&deadlines)),
        ("repack(uint256)", alone(&deadlines)),
    ]
}

#[test]
fn attributes_agree_with_uniswap_balancer_and_erc_4337() {
    let mut sources = generate(&layouts());
    let ours: Vec<_> = sources.iter().map(|(name, _)| format!("./{name}")).collect();
    sources.extend(solc::npm_sources(&IMPORTS));
    let using = "using PoolConfigLib for PoolConfigBits;";
    sources.push(("Theirs.sol".into(), contract(&IMPORTS.map(String::from), using, 1)));
    sources.push(("Ours.sol".into(), contract(&ours, "", 2)));
    for via_ir in [false, true] {
        let wanted = json!({ "C": ["evm.deployedBytecode.object"] });
        let settings = json!({
            "optimizer": { "enabled": true },
            "viaIR": via_ir,
            "outputSelection": { "Theirs.sol": wanted, "Ours.sol": wanted },
        });
        let (output, mut chain) = (solc::compile(&sources, settings), Chain::default());
        let contracts = ["Theirs.sol", "Ours.sol"].map(|path| {
            chain.install(&solc::bytes(&output["contracts"][path]["C"]["evm"]["deployedBytecode"]))
        });
        for (signature, inputs) in cases() {
            let mut refusals = 0;
            for arguments in &inputs {
                // The errors are each library's own, so only the fact of a revert is compared.
                let [theirs, ours] =
                    contracts.map(|to| chain.call(to, &calldata(signature, arguments)).output.ok());
                assert_eq!(ours, theirs, "{signature} on {arguments:x?}");
                refusals += usize::from(ours.is_none());
            }
            let can_refuse =
                ["sum", "diff", "setS", "setY"].iter().any(|it| signature.starts_with(it));
            assert!(
                refusals < inputs.len() && (refusals > 0) == can_refuse,
                "{signature}: {refusals}"
            );
        }
    }
}
