//! The options of the generator, and the settings of solc that leave the least room on the stack.

use crate::layouts::{self, enumeration, field, flag, int, uint, word};
use crate::{HEAD, Sources, compile, generate, sources};
use evm_bitfield_codegen::solidity::{self, Item, Options, Types};
use evm_bitfield_codegen::yul;
use evm_bitfield_core::{Arithmetic, Encoding, FieldType, Layout, U256};
use serde_json::json;
use test_support::evm::{Chain, calldata};
use test_support::solc;

fn text(layout: &Layout, options: &Options) -> String {
    solidity::generate([layout], options).unwrap()[0].contents().into()
}

/// The name and the visibility of each function of a library.
fn functions(text: &str) -> Vec<String> {
    let heads = text.lines().filter_map(|line| line.strip_prefix("    function "));
    let visibility = |head: &str| if head.contains(" private ") { " private" } else { "" };
    heads.map(|head| format!("{}{}", head.split('(').next().unwrap(), visibility(head))).collect()
}

/// Each kind of item alone, in a folder of its own.
pub fn each_item_alone() -> Sources {
    let all = [
        layouts::meanings(),
        layouts::edges().into_iter().filter(|it| it.name() == "Twelve").collect(),
    ]
    .concat();
    let alone = |&item: &Item| {
        let files =
            sources(&solidity::generate(&all, &Options::default().with_only([item])).unwrap());
        files.into_iter().map(move |(name, text)| (format!("{item}/{name}"), text))
    };
    Item::ALL.iter().flat_map(alone).collect()
}

#[test]
fn only_the_chosen_items_and_what_they_need_are_generated() {
    let fields = [uint("tier", 3), field("fees", FieldType::uint(8).array(2), 16), flag("live")];
    let layout = word("W", fields).build().unwrap();
    let only = |items: &[Item]| text(&layout, &Options::default().with_only(items.iter().copied()));

    let getters = only(&[Item::Get]);
    assert_eq!(functions(&getters), ["tier", "feesAt", "fees", "live"]);
    assert!(getters.contains("constant TIER_MASK") && !getters.contains("TIER_MAX"));
    assert!(!getters.contains("error ") && !getters.contains("USED_MASK"));
    assert!(only(&[Item::Get, Item::Constants]).contains("constant TIER_MAX"));

    let pack = only(&[Item::Pack]);
    assert_eq!(functions(&pack), ["withFeesAt private", "withFees private", "pack"]);
    assert!(pack.contains("error TierOutOfRange") && !pack.contains("FeesOutOfRange"));
    assert_eq!(only(Item::ALL), text(&layout, &Options::default()));
    compile("solc", solc::input(&each_item_alone(), json!({})));
}

#[test]
fn declared_types_and_verbatim_names_are_kept() {
    let fields =
        [field("borrowLTV", FieldType::uint(256), 16), field("lp_fee", FieldType::int(64), 20)];
    let layout = word("W", fields).build().unwrap();
    let usual = text(&layout, &Options::default());
    assert!(usual.contains("function borrowLtv(W self) internal pure returns (uint16 value)"));
    let kept =
        text(&layout, &Options::default().with_types(Types::Declared).with_verbatim_names(true));
    for part in [
        "function borrowLTV(W self) internal pure returns (uint256 value)",
        "function withBorrowLTV(W self, uint256 value)",
        "error BorrowLTVOutOfRange();",
        "uint256 internal constant BORROW_LTV_MAX = 65535;",
        "function withLp_fee(W self, int64 value)",
        "function pack(uint256 _borrowLTV, int64 _lp_fee)",
    ] {
        assert!(kept.contains(part), "{part} is not in:\n{kept}");
    }
    let files =
        yul::generate([&layout], &yul::Options::default().with_verbatim_names(true)).unwrap();
    assert!(files[0].contents().contains("function W_withBorrowLTV(word, value)"));

    let hostile =
        solidity::generate(&crate::names::hostile(), &Options::default().with_verbatim_names(true));
    compile("solc", solc::input(&sources(&hostile.unwrap()), json!({})));
}

#[test]
fn a_getter_gives_way_to_a_function_that_an_attribute_brings() {
    let limited = field("is_valid", FieldType::uint(8).encoded(Encoding::PLAIN.with_max(9)), 8);
    let layout = word("V", [limited]).build().unwrap();
    let names = functions(&text(&layout, &Options::default()));
    assert!(
        ["isValid", "isValid_"].iter().all(|name| names.contains(&name.to_string())),
        "{names:?}"
    );

    // A hand-written type has its own operators, so the arithmetic is in the library.
    let layout = word("S", [uint("add", 8), int("t0", 8)])
        .ops(Arithmetic::new(true, false))
        .build()
        .unwrap();
    let library = text(&layout, &Options::default().with_type_from("./S.sol"));
    let own = format!(
        "{HEAD}import {{SLib}} from \"./SLib.sol\"; type S is uint256;
        contract User {{ function f(S a, S b) external pure returns (uint8) {{ return SLib.add_(SLib.add(a, b)); }} }}"
    );
    let output = compile("solc", solc::input(&[("SLib.sol", library), ("S.sol", own)], json!({})));
    let mut chain = Chain::default();
    let user = chain
        .install(&solc::bytes(&output["contracts"]["S.sol"]["User"]["evm"]["deployedBytecode"]));
    let mut add =
        |a: u32, b: u32| chain.call(user, &calldata("f(uint256,uint256)", &[a, b].map(U256::from)));
    assert_eq!(add(200, 55).words(), [U256::from(255)]);
    assert_eq!(add(200, 56).output, Err(calldata("Panic(uint256)", &[U256::from(0x11)])));
}

#[test]
fn a_mask_is_spelled_as_that_of_its_own_bits_and_the_top_field_needs_none() {
    let layout = word("D", [int("low", 128), int("high", 128)]).build().unwrap();
    let halves = text(&layout, &Options::default());
    for part in [
        "result := or(shl(HIGH_OFFSET, value), and(not(shl(HIGH_OFFSET, HIGH_MASK)), self))",
        "            result := _high\n",
    ] {
        assert!(halves.contains(part), "{part} is not in:\n{halves}");
    }
}

#[test]
fn files_that_are_to_be_joined_shadow_nothing_of_each_other() {
    // Each of these types has the name of a constant, a getter, an error or a variable of another file.
    let names = ["V0", "TIER_MASK", "tier", "TierOutOfRange", "value", "_a"];
    let fields = names
        .iter()
        .zip(0..)
        .map(|(name, at)| field(&format!("f{at}"), enumeration(name, 1, [0, 1]), 1));
    let layouts = [
        word("A", fields),
        word("B", [uint("tier", 3), field("mode", enumeration("Mode", 2, [0, 2]), 2)]),
    ];
    let layouts = layouts.map(|layout| layout.build().unwrap());
    let files = solidity::generate(&layouts, &Options::default().with_joined(true)).unwrap();
    let lines = files.iter().flat_map(|file| file.contents().lines().skip(3));
    let joined: Vec<_> = lines.filter(|line| !line.starts_with("import ")).collect();
    compile("solc", solc::input(&[("All.sol", format!("{HEAD}{}", joined.join("\n")))], json!({})));
    assert!(
        files[2].contents().contains("constant V0_ = ")
            && files[2].contents().contains("constant V2 = ")
    );
    assert!(generate(&layouts)[2].1.contains("constant V0 = "));

    let twins =
        [word("A", [flag("x")]), word("ALib", [flag("x")])].map(|layout| layout.build().unwrap());
    assert_eq!(
        solidity::generate(&twins, &Options::default().with_joined(true)).unwrap_err().to_string(),
        "layout `A` and layout `ALib` both need the name `ALib`; rename one of them"
    );
}

/// Through the IR and without its optimizer, solc 0.8.19 never frees a stack slot within a block.
#[test]
fn arrays_and_unpack_fit_the_stack_of_the_oldest_compiler_via_ir() {
    let numbered = |name, count| word(name, (0..count).map(|at| int(&format!("f{at}"), 12)));
    let arrays = [
        field("rates", FieldType::uint(8).array(2), 16),
        field("leans", FieldType::int(8).array(2), 10),
        field("sides", enumeration("Side", 2, [0, 1, 2]).array(2), 4),
    ];
    let layouts = [word("Fees", arrays), numbered("Seven", 7), numbered("Many", 20)]
        .map(|it| it.build().unwrap());
    let mut all = generate(&layouts);
    let user = r#"import "./Fees.sol"; import "./Seven.sol"; import "./Many.sol";
        contract User {
            Fees fees;
            function a(uint8[2] memory rates) external { fees = fees.withRates(rates); }
            function b() external { fees = fees.withLeans(fees.leans()); }
            function c() external { fees = fees.withSides(fees.sides()); }
            function d() external view { fees.rates(); }
            function e(Seven word) external pure { word.unpack(); }
            function f(Many word) external pure { word.unpack(); }
        }"#;
    all.push(("User.sol".into(), format!("{HEAD}{user}")));
    compile("solc-oldest", solc::input(&all, json!({ "viaIR": true })));
}

#[test]
fn a_wide_enum_with_gaps_has_a_constant_for_each_variant() {
    let layout = word("W", [field("e", enumeration("E", 20, (0..20_000).map(|at| 3 * at)), 20)])
        .build()
        .unwrap();
    assert_eq!(generate([&layout])[1].1.matches(" internal constant V").count(), 20_000);
}
