//! The declarations and tags of some protocols' libraries, whose code is installed from npm.
//! The benchmark `fill_gas` uses them too.

use evm_bitfield_solidity::{Imports, Overrides, Project, Toolchain};
use std::path::PathBuf;
use test_support::tools;

/// The optimizer's steps in `pvt/common/hardhat-base-config.ts` of `balancer/balancer-v3-monorepo`.
const BALANCER_STEPS: &str = "dhfoDgvulfnTUtnIf [ xa[r]EscLM cCTUtTOntnfDIul Lcul Vcul [j] Tpeul \
    xa[rul] xa[r]cL gvif CTUca[r]LSsTFOtfDnca[r]Iulc ] jmul[jul] VcTOcul jmul : fDnTOcmu";

/// Whose library it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Uniswap,
    Aave,
    Balancer,
}

impl Protocol {
    /// The protocol's own solc and settings.
    pub fn toolchain(self) -> Toolchain {
        let (package, settings) = match self {
            Self::Uniswap => (
                "solc-uniswap",
                "via_ir = true\noptimizer_runs = 44444444\nevm_version = 'cancun'".into(),
            ),
            Self::Aave => ("solc-aave", "optimizer_runs = 100000\nevm_version = 'london'".into()),
            Self::Balancer => (
                "solc-uniswap",
                format!(
                    "via_ir = true\noptimizer_runs = 9999\nevm_version = 'cancun'\n\
                 optimizer_details.yulDetails.optimizerSteps = '{BALANCER_STEPS}'"
                ),
            ),
        };
        let (folder, mut overrides) = (tempfile::tempdir().unwrap(), Overrides::default());
        std::fs::write(
            folder.path().join("foundry.toml"),
            format!("[profile.default]\n{settings}"),
        )
        .unwrap();
        overrides.solc = Some(crate::support::toolchain(package, false).solc);
        Toolchain::around(&folder.path().join("Any.sol"), &Project::empty(), &overrides).unwrap()
    }

    pub fn libraries(self) -> Vec<Library> {
        match self {
            Self::Uniswap => uniswap(),
            Self::Aave => aave(),
            Self::Balancer => vec![balancer()],
        }
    }
}

/// A file, and all that is added to it.
pub struct Library {
    pub path: PathBuf,
    declaration: String,
    /// The name and the tag of each accessor.
    pub tags: Vec<(String, String)>,
}

impl Library {
    fn new(path: &str, declaration: &str, tags: &[(&str, &str)]) -> Self {
        let tags = tags.iter().map(|&(function, tag)| (function.into(), tag.into())).collect();
        Self { path: tools::npm(path), declaration: declaration.into(), tags }
    }

    pub fn name(&self) -> &str {
        self.path.file_stem().unwrap().to_str().unwrap()
    }

    /// The installed file with the declaration and the tags, and no other change.
    pub fn tagged(&self) -> String {
        let mut text = std::fs::read_to_string(&self.path).unwrap();
        for (function, tag) in &self.tags {
            let start = text.find(&format!("function {function}(")).expect(function);
            let indent = text[text[..start].rfind('\n').unwrap() + 1..start].to_string();
            match text[..start].trim_end().strip_suffix("*/").map(str::len) {
                Some(close) => {
                    text.insert_str(close, &format!("* @custom:bitfield {tag}\n{indent} "))
                }
                None => text.insert_str(start, &format!("/// @custom:bitfield {tag}\n{indent}")),
            }
        }
        text + &self.declaration
    }

    /// Imports under which the file has `text`.
    pub fn imports(&self, text: &str) -> Imports {
        Imports::default().with_text(&self.path, text)
    }

    pub fn project(&self, text: &str) -> Project {
        Project::open(&self.path, &self.imports(text)).unwrap()
    }
}

fn uniswap() -> Vec<Library> {
    let halves = |word: &str, high: &str, low: &str| {
        format!(
            "\n/// @custom:bitfield {word} is int256, order = \"msb\"\n\
             struct {word}Fields {{\n    int128 {high};\n    int128 {low};\n}}\n"
        )
    };
    let slot0 = "
/// @custom:bitfield Slot0 is bytes32
struct Slot0Fields {
    uint160 sqrtPriceX96;
    int24 tick;
    uint24 protocolFee;
    uint24 lpFee;
}
";
    let fees = "
/// @custom:bitfield ProtocolFee is uint24
struct ProtocolFeeFields {
    /// @custom:bits 12
    /// @custom:range ..=ProtocolFeeLibrary.MAX_PROTOCOL_FEE
    uint16 zeroForOne;
    /// @custom:bits 12
    /// @custom:range ..=ProtocolFeeLibrary.MAX_PROTOCOL_FEE
    uint16 oneForZero;
}
";
    vec![
        Library::new(
            "@uniswap/v4-core/src/types/Slot0.sol",
            slot0,
            &[
                ("sqrtPriceX96", "get sqrtPriceX96"),
                ("tick", "get tick"),
                ("protocolFee", "get protocolFee"),
                ("lpFee", "get lpFee"),
                ("setSqrtPriceX96", "set sqrtPriceX96"),
                ("setTick", "set tick"),
                ("setProtocolFee", "set protocolFee"),
                ("setLpFee", "set lpFee"),
            ],
        ),
        Library::new(
            "@uniswap/v4-core/src/types/BalanceDelta.sol",
            &halves("BalanceDelta", "amount0", "amount1"),
            &[
                ("toBalanceDelta", "pack"),
                ("add", "add else SafeCast.SafeCastOverflow"),
                ("sub", "sub else SafeCast.SafeCastOverflow"),
                ("amount0", "get amount0"),
                ("amount1", "get amount1"),
            ],
        ),
        Library::new(
            "@uniswap/v4-core/src/types/BeforeSwapDelta.sol",
            &halves("BeforeSwapDelta", "specified", "unspecified"),
            &[
                ("toBeforeSwapDelta", "pack"),
                ("getSpecifiedDelta", "get specified"),
                ("getUnspecifiedDelta", "get unspecified"),
            ],
        ),
        Library::new(
            "@uniswap/v4-core/src/libraries/ProtocolFeeLibrary.sol",
            fees,
            &[
                ("getZeroForOneFee", "get zeroForOne"),
                ("getOneForZeroFee", "get oneForZero"),
                ("isValidProtocolFee", "valid ProtocolFee"),
            ],
        ),
    ]
}

/// What follows `get` and `set` in a function's name, the width, and the error of a number.
const RESERVE: [(&str, u32, &str); 19] = [
    ("Ltv", 16, "LTV"),
    ("LiquidationThreshold", 16, "LIQ_THRESHOLD"),
    ("LiquidationBonus", 16, "LIQ_BONUS"),
    ("Decimals", 8, "DECIMALS"),
    ("Active", 1, ""),
    ("Frozen", 1, ""),
    ("BorrowingEnabled", 1, ""),
    ("StableRateBorrowingEnabled", 1, ""),
    ("Paused", 1, ""),
    ("BorrowableInIsolation", 1, ""),
    ("SiloedBorrowing", 1, ""),
    ("FlashLoanEnabled", 1, ""),
    ("ReserveFactor", 16, "RESERVE_FACTOR"),
    ("BorrowCap", 36, "BORROW_CAP"),
    ("SupplyCap", 36, "SUPPLY_CAP"),
    ("LiquidationProtocolFee", 16, "LIQUIDATION_PROTOCOL_FEE"),
    ("EModeCategory", 8, "EMODE_CATEGORY"),
    ("UnbackedMintCap", 36, "UNBACKED_MINT_CAP"),
    ("DebtCeiling", 40, "DEBT_CEILING"),
];

fn aave() -> Vec<Library> {
    let folder = "@aave/core-v3/contracts/protocol/libraries/configuration";
    let head = "\n/// @custom:bitfield ReserveConfigurationMap\nstruct ReserveFields {\n";
    let mut reserve = Library::new(
        &format!("{folder}/ReserveConfiguration.sol"),
        head,
        &[
            (
                "getFlags",
                "get active, frozen, borrowingEnabled, stableRateBorrowingEnabled, paused",
            ),
            (
                "getParams",
                "get ltv, liquidationThreshold, liquidationBonus, decimals, reserveFactor, eModeCategory",
            ),
            ("getCaps", "get borrowCap, supplyCap"),
        ],
    );
    for (stem, width, error) in RESERVE {
        let field = stem[..1].to_lowercase() + &stem[1..];
        let (member, refusal) = match width {
            1 => ("bool".into(), String::new()),
            _ => (
                format!("/// @custom:bits {width}\n  uint256"),
                format!(" else Errors.INVALID_{error}"),
            ),
        };
        reserve.declaration += &format!("  {member} {field};\n");
        reserve.tags.push((format!("get{stem}"), format!("get {field}")));
        reserve.tags.push((format!("set{stem}"), format!("set {field}{refusal}")));
    }
    reserve.declaration += "}\n";
    let user = "
/// @custom:bitfield Usage is uint8
struct UsageFields {
  bool borrowing;
  bool collateral;
}

/// @custom:bitfield UserConfigurationMap
struct UserFields {
  /// @custom:bits 256
  UsageFields[128] reserves;
}
";
    vec![
        reserve,
        Library::new(
            &format!("{folder}/UserConfiguration.sol"),
            user,
            &[
                ("setBorrowing", "set reserves[].borrowing else Errors.INVALID_RESERVE_INDEX"),
                (
                    "setUsingAsCollateral",
                    "set reserves[].collateral else Errors.INVALID_RESERVE_INDEX",
                ),
                ("isBorrowing", "get reserves[].borrowing else Errors.INVALID_RESERVE_INDEX"),
                (
                    "isUsingAsCollateral",
                    "get reserves[].collateral else Errors.INVALID_RESERVE_INDEX",
                ),
            ],
        ),
    ]
}

fn balancer() -> Library {
    let fee = |name: &str| {
        format!(
            "    /// @custom:bits FEE_BITLENGTH\n    /// @custom:scale FEE_SCALING_FACTOR, round = down\n    \
             /// @custom:range ..=MAX_FEE_PERCENTAGE\n    uint256 {name};\n"
        )
    };
    let declaration = format!(
        "
/// @custom:bitfield PoolConfigBits is bytes32
struct PoolConfigFields {{
    bool registered;
    bool initialized;
    bool paused;
    bool inRecoveryMode;
    bool unbalancedDisabled;
    bool addCustom;
    bool removeCustom;
    bool donation;
    /// @custom:bits 10
    uint16 hooks;
{}    uint40 decimalDiffs;
    uint32 pauseWindowEnd;
}}
",
        ["staticSwapFee", "aggregateSwapFee", "aggregateYieldFee"].map(fee).concat()
    );
    Library::new(
        "@balancer-labs/v3-vault/contracts/lib/PoolConfigLib.sol",
        &declaration,
        &[
            ("isPoolRegistered", "get registered"),
            ("setPoolRegistered", "set registered"),
            ("isPoolInitialized", "get initialized"),
            ("setPoolInitialized", "set initialized"),
            ("isPoolPaused", "get paused"),
            ("setPoolPaused", "set paused"),
            ("isPoolInRecoveryMode", "get inRecoveryMode"),
            ("setPoolInRecoveryMode", "set inRecoveryMode"),
            ("supportsUnbalancedLiquidity", "get !unbalancedDisabled"),
            ("setDisableUnbalancedLiquidity", "set unbalancedDisabled"),
            ("supportsAddLiquidityCustom", "get addCustom"),
            ("setAddLiquidityCustom", "set addCustom"),
            ("supportsRemoveLiquidityCustom", "get removeCustom"),
            ("setRemoveLiquidityCustom", "set removeCustom"),
            ("supportsDonation", "get donation"),
            ("setDonation", "set donation"),
            ("getStaticSwapFeePercentage", "get staticSwapFee"),
            (
                "setStaticSwapFeePercentage",
                "set staticSwapFee else IVaultErrors.PercentageAboveMax",
            ),
            ("getAggregateSwapFeePercentage", "get aggregateSwapFee"),
            (
                "setAggregateSwapFeePercentage",
                "set aggregateSwapFee else IVaultErrors.PercentageAboveMax",
            ),
            ("getAggregateYieldFeePercentage", "get aggregateYieldFee"),
            (
                "setAggregateYieldFeePercentage",
                "set aggregateYieldFee else IVaultErrors.PercentageAboveMax",
            ),
            ("getTokenDecimalDiffs", "get decimalDiffs"),
            ("setTokenDecimalDiffs", "set decimalDiffs"),
            ("getPauseWindowEndTime", "get pauseWindowEnd"),
            ("setPauseWindowEndTime", "set pauseWindowEnd"),
        ],
    )
}
