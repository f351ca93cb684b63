//! A contract for each operation, peer and number of call sites. The peers' code comes from npm.

use crate::operations::{Operation, Peer};
use evm_bitfield_codegen::solidity::{self, Options, Types};
use evm_bitfield_core::{
    Abi, Arithmetic, Encoding, EnumLayout, FieldSpec, FieldType, Layout, Rounding, Variant,
};
use test_support::{solc, vectors};

/// solc inlines a function that is called once, and weighs the matter when it is called more often.
pub const SITE_COUNTS: [usize; 2] = [1, 4];

const PEER_FILES: [&str; 3] = [
    "@uniswap/v4-core/src/types/Slot0.sol",
    "@uniswap/v4-core/src/types/BalanceDelta.sol",
    "@balancer-labs/v3-vault/contracts/lib/PoolConfigLib.sol",
];

/// A scaled field as one would write it by hand, for a layout `NAME` whose value is a `TYPE`.
const HAND: &str = "
type HandNAME is uint256;
using HandNAMELib for HandNAME global;
library HandNAMELib {
    error FeeOutOfRange();
    function fee(HandNAME self) internal pure returns (TYPE) {
        unchecked { return TYPE((HandNAME.unwrap(self) >> 18 & 0xffffff) * 1e11); }
    }
    function withFee(HandNAME self, TYPE value) internal pure returns (HandNAME) {
        if (value > 999_999e12) revert FeeOutOfRange();
        unchecked { return HandNAME.wrap(HandNAME.unwrap(self) & ~uint256(0xffffff << 18) | uint256(value) / 1e11 << 18); }
    }
}
";

/// A struct has no field narrower than a byte, so the second holds only the start of Aave's word.
const NATIVE: &str = "
struct NativeSlot0 { uint160 sqrtPriceX96; int24 tick; uint24 protocolFee; uint24 lpFee; }
struct NativeReserveConfiguration {
    uint16 ltv; uint16 liquidationThreshold; uint16 liquidationBonus; uint8 decimals; bool active;
    uint16 reserveFactor; uint40 borrowCap;
}
struct NativeOrder { uint8 flags; bytes4 tag; address owner; uint8 tier; Side side; }
struct NativeGate { bool open; uint240 count; bool last; }
";

/// Every real contract sets up the free memory pointer. From these tiny ones viaIR would drop that
/// unless something reads memory, and its 18 gas would count as overhead only where it stayed.
const READS_MEMORY: &str =
    r#"fallback() external { assembly ("memory-safe") { return(0, calldatasize()) } }"#;

#[derive(Debug)]
pub struct Contract<'a> {
    pub operation: &'a Operation,
    pub peer: Peer,
    pub sites: usize,
    body: &'a str,
}

pub fn all(operations: &[Operation]) -> Vec<Contract<'_>> {
    let mut contracts = Vec::new();
    for operation in operations {
        let bare = match operation.returns {
            Some(_) => "assembly (\"memory-safe\") { r := sload($.slot) }",
            None => "assembly (\"memory-safe\") { sstore($.slot, xor(sload($.slot), a)) }",
        };
        let bodies = operation.bodies.iter().map(|(peer, body)| (*peer, body.as_str()));
        for (peer, body) in bodies.chain([(Peer::Bare, bare)]) {
            contracts.extend(SITE_COUNTS.map(|sites| Contract { operation, peer, sites, body }));
        }
    }
    contracts
}

impl Contract<'_> {
    /// Of the function that is measured.
    pub fn signature(&self) -> String {
        format!("f0({})", self.operation.params.join(","))
    }

    fn text(&self, number: usize) -> String {
        let Operation { layout, params, returns, .. } = self.operation;
        let (using, ty) = match self.peer {
            Peer::Bare => ("", "uint256".into()),
            Peer::Ours => ("", layout.to_string()),
            Peer::Uniswap => ("", format!("Uniswap{layout}")),
            Peer::Native => ("", format!("Native{layout}")),
            Peer::Hand => ("", format!("Hand{layout}")),
            Peer::Balancer => ("using PoolConfigLib for PoolConfigBits;", "PoolConfigBits".into()),
        };
        let params: Vec<_> =
            params.iter().zip('a'..).map(|(ty, name)| format!("{ty} {name}")).collect();
        let returns = returns.map(|ty| format!("view returns ({ty} r)")).unwrap_or_default();
        // Each site has its own slot, or solc would merge them.
        let site = |at| {
            let body = self.body.replace('$', &format!("s{at}"));
            format!(
                "{ty} s{at}; function f{at}({}) external {returns} {{ {body} }}\n",
                params.join(", ")
            )
        };
        format!(
            "contract C{number} {{ {using} {READS_MEMORY}\n{}}}\n",
            (0..self.sites).map(site).collect::<String>()
        )
    }
}

/// A protocol's layout, with a group `three`.
fn layout(name: &str, three: [&str; 3]) -> Layout {
    let plain = vectors::protocol(name).layout;
    let fields = plain.fields().iter().map(|field| {
        FieldSpec::new(field.name(), field.ty().clone()).at(field.offset(), field.width())
    });
    Layout::builder(name, 256).fields(fields).group("three", three).build().unwrap()
}

/// The kinds of field that the protocols' words lack.
fn order() -> Layout {
    let variants =
        ["None", "Bid", "Ask"].into_iter().zip(0..).map(|(name, at)| Variant::new(name, at));
    let fields = [
        ("flags", FieldType::uint(8)),
        ("tag", FieldType::bytes(4)),
        ("owner", FieldType::address()),
        ("tier", FieldType::uint(8)),
        ("side", FieldType::enumeration(EnumLayout::new("Side", 2, variants).unwrap())),
    ];
    let fields = fields.map(|(name, ty)| FieldSpec::new(name, ty));
    Layout::builder("Order", 256).fields(fields).build().unwrap()
}

/// A `bool` in the lowest byte and in the highest, where a struct needs no shift or no mask.
fn gate() -> Layout {
    let flag = |name, offset| FieldSpec::new(name, FieldType::bool()).at(offset, 1);
    Layout::builder("Gate", 256).fields([flag("open", 0), flag("last", 248)]).build().unwrap()
}

fn delta() -> Layout {
    let halves = ["amount1", "amount0"].map(|name| FieldSpec::new(name, FieldType::int(128)));
    Layout::builder("Delta", 256)
        .abi(Abi::Int256)
        .ops(Arithmetic::new(true, true))
        .fields(halves)
        .build()
        .unwrap()
}

fn fees(name: &str, type_bits: u32) -> Layout {
    let encoding = Encoding::PLAIN.with_scale(10u64.pow(11)).with_rounding(Rounding::Down);
    let ty = FieldType::uint(type_bits).encoded(encoding.with_max(999_999 * 10u64.pow(12)));
    Layout::builder(name, 256).field(FieldSpec::new("fee", ty).at(18, 24)).build().unwrap()
}

pub fn sources(contracts: &[Contract<'_>]) -> Vec<(String, String)> {
    let layouts = [
        layout("Slot0", ["sqrt_price_x96", "tick", "lp_fee"]),
        layout("ReserveConfiguration", ["ltv", "liquidation_threshold", "liquidation_bonus"]),
        order(),
        gate(),
        delta(),
        fees("Fees", 64),
    ];
    let mut ours = solidity::generate(&layouts, &Options::default()).unwrap();
    let declared = Options::default().with_types(Types::Declared);
    ours.extend(solidity::generate([&fees("WideFees", 256)], &declared).unwrap());
    let [slot0, delta, balancer] = PEER_FILES;
    let mut bench = format!(
        "import {{Slot0 as UniswapSlot0}} from \"{slot0}\"; import {{BalanceDelta as UniswapDelta}} from \"{delta}\";\n\
         import {{PoolConfigLib, PoolConfigBits}} from \"{balancer}\";{NATIVE}"
    );
    bench.extend(ours.iter().map(|file| format!("import \"./{}\";\n", file.name())));
    let by_hand = |(name, ty)| HAND.replace("NAME", name).replace("TYPE", ty);
    bench.extend([("Fees", "uint64"), ("WideFees", "uint256")].map(by_hand));
    bench.extend(contracts.iter().zip(0..).map(|(contract, number)| contract.text(number)));
    let ours = ours.iter().map(|file| (file.name().into(), file.contents().into()));
    ours.chain(solc::npm_sources(&PEER_FILES)).chain([("Bench.sol".into(), bench)]).collect()
}
