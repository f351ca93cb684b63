//! What is measured, as each library's user would write it.

/// Whose code does the operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Peer {
    /// Nobody's: only the load and the store.
    Bare,
    Ours,
    Uniswap,
    Balancer,
    /// Plain unchecked Solidity, with our signature and our check.
    Hand,
    Native,
}

/// How our overhead should compare with each peer's.
#[derive(Clone, Copy, Debug)]
pub enum Promise {
    NoDearer,
    Within(i64),
    /// At least this many percent less.
    Saves(i64),
}

#[derive(Debug)]
pub struct Operation {
    pub name: &'static str,
    /// The name of the layout.
    pub layout: &'static str,
    /// The types of the parameters `a`, `b` and `c`.
    pub params: &'static [&'static str],
    pub returns: Option<&'static str>,
    pub promise: Promise,
    /// Statements, in which `$` is the state variable.
    pub bodies: Vec<(Peer, String)>,
}

const SLOT0: &str = "Slot0";
const RESERVE: &str = "ReserveConfiguration";
const ORDER: &str = "Order";
const GATE: &str = "Gate";

fn capital(name: &str) -> String {
    name[..1].to_uppercase() + &name[1..]
}

/// Uniswap's library stands between ours and the struct, if the layout is theirs.
fn bodies(ours: String, library: Option<(Peer, String)>, native: String) -> Vec<(Peer, String)> {
    [(Peer::Ours, ours)].into_iter().chain(library).chain([(Peer::Native, native)]).collect()
}

fn get(name: &'static str, layout: &'static str, field: &str, ty: &'static str) -> Operation {
    let call = format!("r = $.{field}();");
    let library = match layout {
        SLOT0 => Some((Peer::Uniswap, call.clone())),
        _ => None,
    };
    let bodies = bodies(call, library, format!("r = $.{field};"));
    Operation { name, layout, params: &[], returns: Some(ty), promise: Promise::NoDearer, bodies }
}

fn set(
    name: &'static str,
    layout: &'static str,
    fields: &[&str],
    params: &'static [&'static str],
) -> Operation {
    let each = |write: &dyn Fn(&str, char) -> String| -> String {
        fields.iter().zip('a'..).map(|(field, value)| write(field, value)).collect()
    };
    let chain = |verb: &str| each(&|field, value| format!(".{verb}{}({value})", capital(field)));
    let library = match layout {
        SLOT0 => Some((Peer::Uniswap, format!("$ = ${};", chain("set")))),
        _ => None,
    };
    let native = each(&|field, value| format!("$.{field} = {value}; "));
    let (ours, promise) = match fields {
        [_] => (chain("with"), Promise::NoDearer),
        _ => (".withThree(a, b, c)".into(), Promise::Within(55)),
    };
    let bodies = bodies(format!("$ = ${ours};"), library, native);
    Operation { name, layout, params, returns: None, promise, bodies }
}

/// `operation` where the value may not fit, so that the native struct needs a `require`.
fn checked(mut operation: Operation, ours: &str, native: &str) -> Operation {
    operation.bodies[0].1 = format!("$ = $.{ours}(a);");
    operation.bodies.last_mut().unwrap().1 = native.into();
    Operation { promise: Promise::Within(25), ..operation }
}

/// Uniswap's setter takes an `int24`, so its user needs the same `require` as a struct's.
fn checked_tick() -> Operation {
    let require = "require(a >= type(int24).min && a <= type(int24).max);";
    let mut operation = set("checked: `int256` to 24 bits", SLOT0, &["tick"], &["int256"]);
    operation.bodies[1].1 = format!("{require} $ = $.setTick(int24(a));");
    checked(operation, "withTickChecked", &format!("{require} $.tick = int24(a);"))
}

/// `+` or `-` of the stored word and an argument.
fn sum(name: &'static str, operator: char) -> Operation {
    let body = |ty| format!("$ = $ {operator} {ty}.wrap(a);");
    let bodies = vec![(Peer::Ours, body("Delta")), (Peer::Uniswap, body("UniswapDelta"))];
    Operation {
        name,
        layout: "Delta",
        params: &["int256"],
        returns: None,
        promise: Promise::Saves(45),
        bodies,
    }
}

/// Balancer's swap fee, which is stored in units of 1e11.
fn scaled(name: &'static str, ty: &'static [&'static str], is_write: bool) -> Operation {
    let is_wide = ty == ["uint256"];
    let layout = if is_wide { "WideFees" } else { "Fees" };
    let (own, theirs) = match is_write {
        true => ("$ = $.withFee(a);", "$ = $.setStaticSwapFeePercentage(a);"),
        false => ("r = $.fee();", "r = $.getStaticSwapFeePercentage();"),
    };
    let peers = [(Peer::Ours, own), (Peer::Hand, own)]
        .into_iter()
        .chain(is_wide.then_some((Peer::Balancer, theirs)));
    let (params, returns) = if is_write { (ty, None) } else { (&[][..], Some(ty[0])) };
    let bodies = peers.map(|(peer, body)| (peer, body.into())).collect();
    Operation { name, layout, params, returns, promise: Promise::NoDearer, bodies }
}

pub fn all() -> Vec<Operation> {
    vec![
        get("read `uint160` at bit 0", SLOT0, "sqrtPriceX96", "uint160"),
        get("read `int24`", SLOT0, "tick", "int24"),
        get("read `uint24`", SLOT0, "lpFee", "uint24"),
        get("read `uint24` and widen it", SLOT0, "lpFee", "uint256"),
        set("write `uint160` at bit 0", SLOT0, &["sqrtPriceX96"], &["uint160"]),
        set("write `int24`", SLOT0, &["tick"], &["int24"]),
        set("write `uint24`", SLOT0, &["lpFee"], &["uint24"]),
        set(
            "write three of `Slot0`",
            SLOT0,
            &["sqrtPriceX96", "tick", "lpFee"],
            &["uint160", "int24", "uint24"],
        ),
        checked_tick(),
        get("read `bool`", RESERVE, "active", "bool"),
        get("read 36 bits", RESERVE, "borrowCap", "uint40"),
        set("write `bool`", RESERVE, &["active"], &["bool"]),
        checked(
            set("checked: `uint40` to 36 bits", RESERVE, &["borrowCap"], &["uint40"]),
            "withBorrowCap",
            "require(a < 1 << 36); $.borrowCap = a;",
        ),
        checked(
            set("checked: `uint256` to 16 bits", RESERVE, &["liquidationBonus"], &["uint256"]),
            "withLiquidationBonusChecked",
            "require(a < 1 << 16); $.liquidationBonus = uint16(a);",
        ),
        set(
            "write three `uint16`",
            RESERVE,
            &["ltv", "liquidationThreshold", "liquidationBonus"],
            &["uint16"; 3],
        ),
        get("read `address`", ORDER, "owner", "address"),
        set("write `address`", ORDER, &["owner"], &["address"]),
        set("write `uint8`", ORDER, &["tier"], &["uint8"]),
        set("write `uint8` at bit 0", ORDER, &["flags"], &["uint8"]),
        get("read `bytes4`", ORDER, "tag", "bytes4"),
        get("read `bool` at bit 0", GATE, "open", "bool"),
        get("read `bool` at bit 248", GATE, "last", "bool"),
        // The bare function has no enum to check, so these signatures have a number.
        Operation {
            bodies: bodies("r = uint8($.side());".into(), None, "r = uint8($.side);".into()),
            ..get("read an enum of 3", ORDER, "side", "uint8")
        },
        Operation {
            bodies: bodies("$ = $.withSide(Side(a));".into(), None, "$.side = Side(a);".into()),
            promise: Promise::Within(25),
            ..set("checked: an enum of 3", ORDER, &["side"], &["uint8"])
        },
        sum("`+` on two `int128`", '+'),
        sum("`-` on two `int128`", '-'),
        scaled("scaled read, `uint64`", &["uint64"], false),
        scaled("scaled write, `uint64`", &["uint64"], true),
        scaled("scaled read, `uint256`", &["uint256"], false),
        scaled("scaled write, `uint256`", &["uint256"], true),
    ]
}
