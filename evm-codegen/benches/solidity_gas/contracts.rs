//! A contract for each operation, peer and number of call sites. The peers' code comes from npm.

use crate::operations::{Operation, Peer};
use evm_bitfield_codegen::solidity::{self, Options};
use evm_bitfield_core::{EnumLayout, FieldSpec, FieldType, Layout, Variant};
use test_support::{tools, vectors};

/// solc inlines a function that is called once, and weighs the matter when it is called more often.
pub const SITE_COUNTS: [usize; 2] = [1, 4];

const PEER_FILES: [&str; 4] = [
    "@uniswap/v4-core/src/types/Slot0.sol",
    "@aave/core-v3/contracts/protocol/libraries/configuration/ReserveConfiguration.sol",
    "@aave/core-v3/contracts/protocol/libraries/types/DataTypes.sol",
    "@aave/core-v3/contracts/protocol/libraries/helpers/Errors.sol",
];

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
            Peer::Uniswap => ("", "UniswapSlot0".into()),
            Peer::Native => ("", format!("Native{layout}")),
            Peer::Aave => (
                "using Aave for DataTypes.ReserveConfigurationMap;",
                "DataTypes.ReserveConfigurationMap".into(),
            ),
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

pub fn sources(contracts: &[Contract<'_>]) -> Vec<(String, String)> {
    let layouts = [
        layout("Slot0", ["sqrt_price_x96", "tick", "lp_fee"]),
        layout("ReserveConfiguration", ["ltv", "liquidation_threshold", "liquidation_bonus"]),
        order(),
        gate(),
    ];
    let ours = solidity::generate(&layouts, &Options::default()).unwrap();
    let [uniswap, aave, data_types, _] = PEER_FILES;
    let mut bench = format!(
        "import \"./Slot0.sol\"; import \"./ReserveConfiguration.sol\"; import {{Slot0 as UniswapSlot0}} from \"{uniswap}\";\n\
         import {{ReserveConfiguration as Aave}} from \"{aave}\"; import \"{data_types}\"; import \"./Order.sol\";\n\
         import \"./Gate.sol\";{NATIVE}"
    );
    bench.extend(contracts.iter().zip(0..).map(|(contract, number)| contract.text(number)));
    let peers =
        PEER_FILES.map(|path| (path.into(), std::fs::read_to_string(tools::npm(path)).unwrap()));
    let ours = ours.iter().map(|file| (file.name().into(), file.contents().into()));
    ours.chain(peers).chain([("Bench.sol".into(), bench)]).collect()
}
