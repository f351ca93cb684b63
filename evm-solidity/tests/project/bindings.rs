//! Functions are bound by tag, by name and from outside, and a wrong tag is refused at its place.

use crate::support::{bound, installed, ora, project};
use evm_bitfield_core::U256;
use evm_bitfield_solidity::{Binder, Binding, Error, Mode, Origin, Place, Receiver, Role};

const DECLARED: &str = r#"
enum Side { Bid, Ask, Both }
type Word is uint256;
struct Box { uint256 data; }
struct Two { uint128 a; uint128 b; }
error TooWide(uint256 value);
error Plain();
string constant MESSAGE = "no";
/// @custom:bitfield Leg is uint32
struct LegFields { int24 strike; uint8 width; }
/// @custom:bitfield Word
struct WordFields {
    /** @custom:bits 12 */ uint16 fee;
    /** @custom:bits 8
        @custom:scale 10 */ uint16 price;
    bool paused;
    Side side;
    bytes2 code;
    LegFields[3] legs;
    uint8[2] steps;
    uint8 truncate;
    uint8 width;
}
"#;

pub fn bind(tag: &str, header: &str) -> Result<Binding, Error> {
    let text = format!("{DECLARED}/// @custom:bitfield {tag}\nfunction f{header} {{}}");
    Ok(Binder::default().tagged(&project(&text))?.bound.remove(0))
}

/// Each target as `path bits place`, with every index parameter at 1.
#[track_caller]
fn targets(tag: &str, header: &str) -> String {
    let binding = bind(tag, header).unwrap();
    let targets = binding.targets.iter().map(|target| {
        let field = target.locate(|_| 1).unwrap();
        let place = match target.value {
            Place::Parameter(at) => format!("p{at}"),
            Place::Result(at) => format!("r{at}"),
            Place::Constant(word) => format!("={word}"),
        };
        let indices: String = target.indices().map(|(at, len)| format!(" p{at}<{len}")).collect();
        let (not, raw) =
            (if target.negated { "!" } else { "" }, if target.raw { ".raw" } else { "" });
        format!("{not}{}{raw} {}..{} {place}{indices}", target.path, field.offset(), field.end())
    });
    targets.collect::<Vec<_>>().join(", ")
}

#[test]
fn each_form_of_path_finds_its_bits_and_its_words() {
    let set = |rest: &str| format!("(Word w, {rest}) pure returns (Word)");
    for (tag, header, expected) in [
        (
            "get fee, !paused",
            "(Word w) pure returns (uint256, bool)".into(),
            "fee 0..12 r0, !paused 20..21 r1",
        ),
        ("get Leg.width", "(uint256 w) pure returns (uint8)".into(), "width 24..32 r0"),
        ("get width", "(uint32 w) pure returns (uint8)".into(), "width 24..32 r0"),
        ("get width", "(uint256 w) pure returns (uint8)".into(), "width 159..167 r0"),
        ("get price.raw", "(Word w) pure returns (uint8)".into(), "price.raw 12..20 r0"),
        (
            "get steps",
            "(Word w) pure returns (uint8[2] memory)".into(),
            "steps[0] 135..143 r0, steps[1] 143..151 r1",
        ),
        ("get legs[2]", "(Word w) pure returns (uint32)".into(), "legs[2] 103..135 r0"),
        ("set legs[].strike", set("uint256 i, int24 v"), "legs[].strike 71..95 p2 p1<3"),
        (
            "set legs[].width, steps[]",
            set("uint i, uint j, uint a, uint b"),
            "legs[].width 95..103 p3 p1<3, steps[] 143..151 p4 p2<2",
        ),
        (
            "set legs[].width, legs[].strike",
            set("uint i, uint a, int b"),
            "legs[].width 95..103 p2 p1<3, legs[].strike 71..95 p3 p1<3",
        ),
        (
            "set legs[].width, legs[].strike",
            set("uint i, uint j, uint a, int b"),
            "legs[].width 95..103 p3 p1<3, legs[].strike 71..95 p4 p2<3",
        ),
        (
            "set legs[].width, steps[], legs[].strike",
            set("uint i, uint j, uint a, uint b, int c"),
            "legs[].width 95..103 p3 p1<3, steps[] 143..151 p4 p2<2, legs[].strike 71..95 p5 p1<3",
        ),
        (
            "set paused = true, fee, side = Side.Ask",
            set("uint v"),
            "paused 20..21 =1, fee 0..12 p1, side 21..23 =1",
        ),
        ("set truncate truncate", set("uint v"), "truncate 151..159 p1"),
        ("add fee", set("uint16 n"), "fee 0..12 p1"),
        (
            "pack Leg",
            "(int24 a, uint8 b) pure returns (uint32)".into(),
            "strike 0..24 p0, width 24..32 p1",
        ),
        (
            "pack fee, paused = true",
            "(uint16 a) pure returns (Word)".into(),
            "fee 0..12 p0, paused 20..21 =1",
        ),
        ("pack width", "(uint8 a) pure returns (Word)".into(), "width 159..167 p0"),
        ("valid Leg", "(uint256 w) pure returns (bool)".into(), ""),
        ("sanitize", "(Word w) pure returns (Word)".into(), ""),
    ] {
        assert_eq!(targets(tag, &header), expected, "{tag}");
    }
}

#[test]
fn a_binding_says_how_the_word_arrives_and_what_a_refusal_is() {
    let binding =
        bind("set fee unchecked else TooWide(fee)", "(Box memory self, uint16 fee) pure").unwrap();
    assert_eq!(binding.receiver, Receiver::Memory { member: "data".into() });
    assert!(
        binding.is_in_place() && binding.mode == Mode::Unchecked && binding.origin == Origin::Tag
    );
    assert_eq!(
        (binding.site.file.as_str(), binding.site.line),
        ("Test.sol", Some(DECLARED.lines().count() + 2))
    );
    let error = binding.error.unwrap();
    assert_eq!(
        (error.source.as_str(), &error.words[..]),
        ("TooWide(fee)", &[Place::Parameter(1)][..])
    );

    let binding =
        bind("set fee\n///   else MESSAGE", "(Box storage self, uint16 fee) returns (Box storage)")
            .unwrap();
    assert!(
        binding.is_in_place() && binding.receiver == Receiver::Storage { member: "data".into() }
    );
    assert_eq!(binding.error.unwrap().message.unwrap(), b"no");
    let error = bind("set fee else 'a, b else c'", "(Box storage self, uint16 fee)")
        .unwrap()
        .error
        .unwrap();
    assert_eq!(
        (error.selector, error.words[1]),
        ([0x08, 0xc3, 0x79, 0xa0], Place::Constant(U256::from(11)))
    );

    let binding = bind("sub Leg else Plain", "(uint32 a, uint32 b) pure returns (uint32)").unwrap();
    assert_eq!(
        binding.parameters.iter().map(|it| it.role).collect::<Vec<_>>(),
        [Role::Word, Role::OtherWord]
    );
    assert_eq!(binding.error.unwrap().source, "Plain()");
}

#[test]
fn a_wrong_tag_is_refused_at_its_place() {
    let (get, set) = ("(Word w) pure returns (uint256)", "(Word w, uint256 v) pure returns (Word)");
    for (tag, header, marked, expected) in [
        ("gett fee", get, "gett", "did you mean `get`?"),
        ("get", get, "", "expected the name of a field"),
        ("get fee price", get, "price", "expected `,`, `truncate`, `unchecked` or `else`"),
        ("get Leg", get, "Leg", "`Word` has no field `Leg`"),
        ("get Leg[0].width", get, "Leg", "`Word` has no field `Leg`"),
        ("get fees", get, "fees", "did you mean `fee`?"),
        (
            "get nothing",
            "(uint256 w) pure returns (uint8)",
            "nothing",
            "no layout in sight has a field",
        ),
        (
            "get width",
            "(bytes32 w) pure returns (uint8[2] memory)",
            "get",
            "reads 1 value, but the function returns 2",
        ),
        (
            "get width",
            "(uint200 w) pure returns (uint8)",
            "get",
            "name the layout, as in `get Leg.width`",
        ),
        ("get Leg.width, Word.fee", get, "Word.fee", "the word is a `Leg`"),
        (
            "get fee",
            "(Word w) pure returns (uint8)",
            "fee",
            "reads as 0 to 4095, which a `uint8` cannot hold",
        ),
        ("get price", "(Word w) pure returns (uint8)", "price", "reads as 0 to 2550"),
        ("get legs[0].strike", get, "legs", "which a `uint256` cannot hold"),
        ("get code", get, "code", "holds `bytes2`"),
        ("get code", "(Word w) pure returns (bytes1)", "code", "holds `bytes2`"),
        ("get fee", "(uint128 w) pure returns (uint16)", "get", "cannot hold the word `Word`"),
        ("get fee", "(Two memory w) pure returns (uint16)", "get", "cannot hold the word"),
        ("get fee", "(Gone w) pure returns (uint16)", "get", "neither declared nor imported"),
        ("get fee", "() pure returns (uint16)", "get", "must be the word"),
        ("get legs.width", get, "width", "write `legs[].width`"),
        ("get legs[3].width", get, "3", "elements 0 to 2"),
        ("get fee[]", get, "fee", "not an array"),
        ("get fee.low", get, "low", "has no fields"),
        ("get steps[]", get, "get", "needs 1 parameter after the word, but the function has 0"),
        ("get steps[]", "(Word w, int8 i) pure returns (uint8)", "steps", "must be unsigned"),
        ("pack fee", "() pure returns (Word)", "pack", "needs 1 parameter, but"),
        ("get !fee", get, "fee", "not a `bool`"),
        ("get fee = 1", get, "1", "only `set` and `pack`"),
        ("get fee truncate", get, "truncate", "cannot truncate"),
        ("set fee = 4096", set, "4096", "no valid value"),
        ("set paused = 1", set, "1", "no valid value"),
        ("set fee, fee = 1", set, "fee = 1", "written twice"),
        ("set price truncate", set, "price", "write `price.raw`"),
        ("set legs[0].strike", set, "legs", "holds `int24`, but `v` has the type `uint256`"),
        ("set fee", "(Word w, uint256 v) pure", "set", "must return the new word"),
        ("set fee", "(Box storage w, uint256 v) view", "set", "writes to storage"),
        (
            "set fee",
            "(Word w, string memory v) pure returns (Word)",
            "set",
            "not made of value types",
        ),
        ("set fee else Gone()", set, "Gone", "neither a custom error nor a string"),
        ("set fee else TooWide", set, "TooWide", "takes 1 argument, but is given 0"),
        ("set fee else TooWide(x)", set, "x)", "a parameter of the function, or a constant"),
        ("set fee else TooWide(-1)", set, "-1", "is not a `uint256`"),
        ("add price", set, "price", "needs an integer"),
        ("add", "(Word a, Word b) pure returns (Word)", "add", "which `price` is not"),
        ("add fee, width", set, "width", "takes at most one value"),
        ("sub steps", "(Word w, uint a, uint b) pure returns (Word)", "steps", "at most one value"),
        (
            "sub Leg",
            "(Box storage a, Box storage b)",
            "sub",
            "only the first word may be in storage",
        ),
        ("valid", get, "valid", "must return one `bool`"),
        ("valid fee", get, "fee", "takes no field"),
    ] {
        let Err(Error::Source(errors)) = bind(tag, header) else { panic!("accepted: {tag}") };
        let at = errors[0].location.unwrap();
        let rest = &format!("/// @custom:bitfield {tag} ")[at.column - 1..];
        assert!(
            errors.to_string().contains(expected)
                && at.line == DECLARED.lines().count() + 1
                && rest.starts_with(marked),
            "expected at `{marked}`: {expected}\n{errors}"
        );
    }
}

#[test]
fn every_wrong_tag_of_a_file_is_shown_at_once() {
    let text = format!(
        "{DECLARED} contract C {{
        /// @custom:bitfeld get fee
        function a(Word w) internal pure returns (uint16) {{}}
        /// @custom:bitfield get fee
        /// @custom:bitfield get price
        function b(Word w) internal pure returns (uint16) {{}}
        /// @custom:bitfield get fee
        function c(Word w) external pure returns (uint16) {{}} }}"
    );
    let Err(Error::Source(errors)) = Binder::default().tagged(&project(&text)) else {
        panic!("accepted")
    };
    let messages: Vec<_> = errors.iter().map(|error| error.message.as_str()).collect();
    let external = "`c` cannot be bound: it is external, so only an artifact has it";
    assert_eq!(messages, ["unknown tag `@custom:bitfeld`", "`b` has two tags", external]);
}

#[test]
fn names_bind_without_case_or_underscores() {
    let layouts = ora(
        "bitfield W : u256 { lp_fee: u24; is_live: bool; open: bool; created_at: u32; item: [u8; 2]; }",
    );
    let project = project(
        "library L {
            function lpFee(uint w) internal pure returns (uint24) {}
            function getLPFee(uint w) internal pure returns (uint24) {}
            function _setLpFee(uint w, uint v) private pure returns (uint) {}
            function withOpen(uint w, bool v) internal pure returns (uint) {}
            function isOpen(uint w) public pure returns (bool) {}
            function isLive(uint w) internal pure returns (bool) {}
            function createdAt(uint w) internal pure returns (uint32) {}
            function itemAt(uint w, uint i) internal pure returns (uint8) {}
            function setItem(uint w, uint i, uint8 v) internal pure returns (uint) {}
            function getItem(uint w) internal pure returns (uint8[2] memory) {}
            function getOpen(uint w, uint extra) internal pure returns (bool) {}
            function open(uint w) external pure returns (bool) {}
            function other(uint w) internal pure returns (uint) {}
        }
        interface I { function lpFee() external; }
        function open(uint w) pure returns (bool) {}",
    );
    let bindings = Binder::new(layouts.clone()).source(&project, Some("L")).unwrap();
    let tags: Vec<_> = bindings.bound.iter().map(|binding| binding.tag.as_str()).collect();
    assert_eq!(
        tags.join("; "),
        "get lp_fee; get lp_fee; set lp_fee; set open; get open; get is_live; get created_at; get item[]; set item[]; get item"
    );
    let reasons: Vec<_> = bindings.unbound.iter().map(|unbound| unbound.reason.as_str()).collect();
    assert!(
        matches!(reasons[..], [extra, _, "no field has its name"] if extra.starts_with("it is not `get open`"))
    );

    let binder = Binder::new(layouts);
    assert_eq!(binder.source(&project, None).unwrap().bound.len(), 11);
    assert!(binder.tagged(&project).unwrap().bound.is_empty());
    assert!(
        binder
            .source(&project, Some("M"))
            .unwrap_err()
            .to_string()
            .contains("no library or contract `M`")
    );
    let given = binder.clone().with_tag("L.other = get createdAt").source(&project, None).unwrap();
    assert_eq!(
        (bound(&given, "other").origin, bound(&given, "other").targets[0].path.as_str()),
        (Origin::Given, "created_at")
    );
    for (tag, expected) in [
        ("other", "expected `function=tag`"),
        ("othr=get open", "did you mean `other`?"),
        ("other=get opem", "--bind:1:11"),
        ("other=get opem", "`W` has no field `opem`"),
        ("other=   valid ", "|          ^^^^^\n"),
    ] {
        let error = binder.clone().with_tag(tag).source(&project, None).unwrap_err().to_string();
        assert!((error.clone() + "\n").contains(expected), "{error}");
    }
}

#[test]
fn the_protocols_functions_of_several_fields_bind() {
    let fees = installed("@uniswap/v4-core/src/libraries/ProtocolFeeLibrary.sol");
    let binder =
        Binder::new(ora("bitfield Fees : u24 { zero_for_one_fee: u12; one_for_zero_fee: u12; }"));
    let bindings = binder.with_tag("isValidProtocolFee=valid").source(&fees, None).unwrap();
    assert_eq!(
        (bindings.bound.len(), bindings.unbound[0].site.name.as_str()),
        (3, "calculateSwapFee")
    );

    let delta = installed("@uniswap/v4-core/src/types/BeforeSwapDelta.sol");
    let binder = Binder::new(ora(
        "bitfield Delta : u256 { unspecified_delta: i128; specified_delta: i128; }",
    ));
    let binder = binder.with_tag("toBeforeSwapDelta=pack specified_delta, unspecified_delta");
    assert_eq!(binder.source(&delta, None).unwrap().bound.len(), 3);

    let config = installed("@balancer-labs/v3-vault/contracts/lib/PoolConfigLib.sol");
    let binder = Binder::new(ora("bitfield Config : u256 { unbalanced: bool; fee: u24; }"))
        .with_tag("supportsUnbalancedLiquidity=get !unbalanced")
        .with_tag("setStaticSwapFeePercentage=set fee else IVaultErrors.PercentageAboveMax");
    assert_eq!(binder.source(&config, Some("PoolConfigLib")).unwrap().bound.len(), 2);
}
