//! A tagged struct means what the same `#[bitfield]` does, and a mistake shows at its tag.

use super::{assert_refused, bits, project, read};
use evm_bitfield_syntax::{Declaration, Format, to_json};

const MARKET: &str = r#"
pragma solidity ^0.8.10;
uint256 constant FEE_BITS = 24;
/// Shares of the vault.
type Shares is uint112;
enum Side { Bid, /** Sells. */ Ask, Both }
interface IHook {}

/// @custom:bitfield Flags is uint8
struct FlagsFields { bool live; /** @custom:inverted */ bool partialFills; }

/**
 * @title Left out
 * @notice A market.
 * Its second line.
 * @custom:bitfield Market is bytes32,
 *     group(terms = [reduction, swapFee])
 */
struct MarketFields {
    /// In basis points.
    /// @custom:bits 14
    /// @custom:range ..=10_000
    uint16 reduction;
    /// @custom:bits FEE_BITS
    /// @custom:scale 1e11, round = down
    /// @custom:range ..=99.9999e16
    uint64 swapFee;
    /// @custom:bits 23
    /// @custom:bias 500_000
    /// @custom:range -500_000..500_001
    int32 rate;
    /// @custom:zero-means type(uint48).max
    uint48 validUntil;
    /// @custom:bits 64
    /// @custom:float exponent = 8, round = up
    uint256 supply;
    /// @custom:ops add, sub
    /// @custom:range 1..
    uint16 nonce;
    Side side;
    /// @custom:whole-bytes
    bool open;
    /// @custom:bits 3
    uint8 _gap;
    FlagsFields flags;
    /// @custom:bits 2 * 5
    int8[FEE_BITS / 12] steps;
    bytes2 code;
}

library Holder {
    /// @custom:bitfield Delta is int256, order = 'msb', ops(add, sub)
    struct DeltaFields { int128 amount0; int128 amount1; }
}

/// @custom:bitfield Placed
struct PlacedFields {
    /// @custom:bits 4..116
    Shares cap;
    /// @custom:bits 116..=117
    uint8 tier;
    /// @custom:at 0, 4
    uint8 low;
}

/// @custom:bitfield Header is uint64, packing = "itanium", pack = 2
struct HeaderFields { uint8 kind; uint32 size; }
"#;

const IN_RUST: &str = r#"
use alloy_primitives::aliases::{U48, U112};
use evm_bitfield::{FixedBytes, U256, bitfield};
/// Shares of the vault.
#[bitfield] pub struct Shares(pub U112);
#[bitfield(u2)] pub enum Side { Bid, #[doc = "Sells."] Ask, Both }
#[bitfield(u8)] pub struct Flags { pub live: bool, #[inverted] pub partialFills: bool }
/// A market.
/// Its second line.
#[bitfield(u256, abi = "bytes32", group(terms = [reduction, swapFee]))]
pub struct Market {
    /// In basis points.
    #[bits(14)] #[range(..=10_000)] pub reduction: u16,
    #[bits(24)] #[scale(1e11, round = down)] #[range(..=999_999e12)] pub swapFee: u64,
    #[bits(23)] #[bias(500_000)] #[range(-500_000..=500_000)] pub rate: i32,
    #[zero_means(0xffff_ffff_ffff)] pub validUntil: U48,
    #[bits(64)] #[float(exponent = 8, round = up)] pub supply: U256,
    #[ops(add, sub)] #[range(1..)] pub nonce: u16,
    pub side: Side,
    #[whole_bytes] pub open: bool,
    #[bits(3)] pub _gap: u8,
    pub flags: Flags,
    #[bits(10)] pub steps: [i8; 2],
    pub code: FixedBytes<2>,
}
#[bitfield(u256, abi = "int256", order = "msb", ops(add, sub))]
pub struct Delta { pub amount0: i128, pub amount1: i128 }
#[bitfield]
pub struct Placed { #[bits(4..116)] pub cap: Shares, #[at(116, 2)] pub tier: u8, #[bits(0..4)] pub low: u8 }
#[bitfield(u64, packing = "itanium", pack = 2)] pub struct Header { pub kind: u8, pub size: u32 }
"#;

#[test]
fn every_attribute_means_what_it_does_in_rust() {
    let mut expected = crate::read(Format::Rust, IN_RUST).unwrap();
    expected.retain(|declaration| !matches!(declaration, Declaration::Enum(_)));
    assert_eq!(to_json(&read(MARKET).unwrap()), to_json(&expected));
    for other in
        [MARKET.replace('\n', "\r\n"), MARKET.replace('\n', "\r"), format!("\u{feff}{MARKET}")]
    {
        assert_eq!(read(&other).unwrap(), expected);
    }
    let file = project(MARKET).unwrap().source_file().unwrap();
    assert_eq!(file.select("Holder.Delta").unwrap(), file.select("Delta").unwrap());
}

#[test]
fn solc_takes_the_tags_without_a_warning() {
    let source = format!("// SPDX-License-Identifier: MIT{MARKET}");
    let input = test_support::solc::input(&[("Market.sol", source)], serde_json::json!({}));
    let output = test_support::solc::standard_json("solc-oldest", &input);
    assert_eq!(output["errors"], serde_json::Value::Null);
}

#[test]
fn members_may_be_any_value_type() {
    let text = "
        contract Token {} type Flag is bool; type Inner is uint8; enum One { Only }
        enum Five { A, B, C, D, E } enum Four { A, B, C, D }
        /** @custom:bitfield Inner is uint8 */ struct InnerFields { bool a; }
        /** @custom:bitfield Outer */
        struct Fields { Token token; Flag flag; Inner inner; One one; Four four; Five five; }";
    assert_eq!(
        bits(text),
        "token address 0+160, flag bool 160+1, inner nested 161+8, one enum 169+1, four enum 170+2, five enum 172+3"
    );
}

#[test]
fn a_mention_of_a_tag_is_no_tag() {
    let text = r#"
        /// See `@custom:bitfield`. Mail a@custom:bitfield.
        struct Plain { string name; }
        // /// @custom:bitfield Old
        string constant NOTE = '/// @custom:bitfield Quoted';
        /// @custom:bitfield Word
        /// @custom:security-contact someone
        struct Fields { /* @dev no tag */ uint8 a; // /// @custom:bits 3
        }"#;
    assert_eq!((read(text).unwrap().len(), bits(text).as_str()), (1, "a uint 0+8"));
}

#[test]
fn a_mistake_in_a_members_tag_shows_there() {
    let member =
        |tags: &str| format!("/// @custom:bitfield W\nstruct F {{\n/// {tags}\nuint16 fee;\n}}");
    for (tags, marked, expected) in [
        ("@custom:bit 3", "@custom:bit", "did you mean `bits`?"),
        ("@custom:zero_means 3", "@custom:zero", "did you mean `zero-means`?"),
        ("@custom:security x", "@custom:sec", "its tags are `bits`, `at`"),
        (
            "@custom:bits",
            "",
            "expected a value, found the end of the tag; write it as in `@custom:bits 14`",
        ),
        ("@custom:bits 3 wide", "wide", "expected the end of the expression"),
        ("@custom:bits 3 @custom:inverted", "@custom:inv", "a line of its own"),
        ("@custom:bits WIDTH", "WIDTH", "unknown constant `WIDTH`"),
        ("@custom:bits 1.5", "1.5", "whole number"),
        ("@custom:bits true", "true", "is not an integer"),
        ("@custom:bits 17", "@custom:bits", "17"),
        ("@custom:bits 2 ** 200", "@custom:bits", "`fee`"),
        ("@custom:at 3", "", "expected `,`"),
        ("@custom:range 5", "", "expected `..` or `..=`"),
        ("@custom:range ..", "", "expected a value"),
        ("@custom:range ..=70000", "@custom:range", "`fee`"),
        ("@custom:scale 10, round = nearest", "nearest", "`down` or `up`"),
        ("@custom:float 8", "8", "expected `exponent`"),
        ("@custom:inverted", "@custom:inverted", "`bool`"),
        ("@custom:ops add, add", "add", "`add`, `sub` or both"),
        (
            "@custom:bits 3\n/// @custom:at 0, 3",
            "@custom:at",
            "has both `@custom:bits` and `@custom:at`",
        ),
    ] {
        assert_refused(&member(tags), marked, expected);
    }
}

#[test]
fn a_mistake_in_a_structs_tag_shows_there() {
    for (tag, marked, expected) in [
        ("bitfield", "", "expected the name of the word"),
        ("bitfeild W", "@custom", "did you mean `@custom:bitfield`?"),
        ("bitfield W uint8", "uint8", "expected `is` or `,`"),
        ("bitfield W is address", "address", "`uintN`, `bytes32` or `int256`"),
        ("bitfield W is uint12", "uint12", "12"),
        ("bitfield W, order = msb", "msb", "`\"lsb\"` or `\"msb\"`"),
        ("bitfield W, ops(add), ops(sub)", "ops(sub)", "given twice"),
        ("bitfield W, packed", "packed", "only to a C layout"),
        ("bitfield W, group(g = [fee, fees])", "fees", "has no field `fees`"),
        ("bitfield W\n/// @custom:bitfield V", "@custom:bitfield V", "two tags"),
        ("bitfield W\n/// @custom:bits 8", "@custom:bits", "only to a member"),
    ] {
        assert_refused(&format!("/// @custom:{tag}\nstruct F {{ uint8 fee; }}"), marked, expected);
    }
}

#[test]
fn a_tag_that_would_be_skipped_or_misplaced_is_refused() {
    let fields = |body: &str| format!("/// @custom:bitfield W\nstruct F {{\n{body}\n}}");
    let no_member = "belongs to no member";
    assert_refused(&fields("uint8 a; /// @custom:bits 3\nuint8 b;"), "@custom:bits", no_member);
    assert_refused(&fields("uint8 a;\n/// @custom:bits 3"), "@custom:bits", no_member);
    assert_refused(
        &fields("// @custom:bits 3\nuint8 a;"),
        "@custom:bits",
        "start the comment with `///`",
    );
    assert_refused(&fields("/* @custom:bits 3 */ uint8 a;"), "@custom:bits", no_member);
    assert_refused(&fields("/*\n * @custom:bits 3\n */\nuint8 a;"), "@custom:bits", no_member);
    for tag in ["@bits(0..3)", "@zero_means 1", "@custom bits 3", "@Custom:bits 3"] {
        assert_refused(&fields(&format!("/// {tag}\nuint8 a;")), tag, "start it with `@custom:`");
    }
    assert_eq!(bits(&fields("/// @dev Not @bits 3.\n/// @author Me\nuint8 a;")), "a uint 0+8");
    assert_refused("// @custom:bitfield W\nstruct F { bool a; }", "@custom", "no effect here");
    assert_refused("/// @custom:bitfield W\ntype W is uint8;", "@custom", "no effect here");
    assert_refused(
        "interface I {\n/// @custom:bitfield get a\nfunction a() external; }",
        "@custom",
        "no effect here",
    );
    let inline = fields("/** @custom:bits 3 */ uint8 a; /** @custom:bits 2 */ uint8 b;");
    assert_eq!(bits(&inline), "a uint 0+3, b uint 3+2");
    let help = read("struct F { bool a; }").unwrap_err()[0].help.clone().unwrap();
    assert!(help.contains("@custom:bitfield Name"));
}

#[test]
fn a_value_type_stands_only_for_one_layout_of_its_own_width() {
    let holder = |tags: &[&str]| {
        let inner = tags
            .iter()
            .zip(0..)
            .map(|(tag, n)| format!("/// @custom:bitfield {tag}\nstruct G{n} {{ bool x; }}\n"));
        let inner: String = inner.collect();
        format!("type Leg is uint64;\n{inner}/// @custom:bitfield W\nstruct F {{ Leg a; bool b; }}")
    };
    assert_eq!(bits(&holder(&["Leg is uint64"])), "a nested 0+64, b bool 64+1");
    assert_refused(&holder(&["Leg is uint8"]), "Leg a", "write `Leg is uint64`");
    assert_refused(&holder(&["Leg"]), "Leg a", "has 64 bits, but the tag that names it gives 256");
    assert_refused(&holder(&["Leg is uint64"; 2]), "Leg a", "several structs");
}

#[test]
fn a_type_that_no_word_can_hold_is_refused() {
    let member = |ty: &str| {
        format!(
            "struct Plain {{ bool a; }} enum Side {{ Bid }}\n/// @custom:bitfield W\nstruct F {{ {ty} a; }}"
        )
    };
    for ty in ["string", "bytes", "uint8[]", "mapping(uint => bool)", "function() external"] {
        assert_refused(&member(ty), ty, "a word cannot hold this type");
    }
    assert_refused(&member("Plain"), "Plain", "`Plain` is not a bitfield");
    assert_refused(&member("Sides"), "Sides", "did you mean `Side`?");
    assert_refused(&member("F"), "F a", "holds itself");
    assert_refused(&member("uint8[-1]"), "-1", "no length");
    assert_refused("struct F { bool a }", "}", "expected");
}
