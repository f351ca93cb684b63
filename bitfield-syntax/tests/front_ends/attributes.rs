//! What a field means, in `.rs` files and in layout JSON of format 2.

use crate::{assert_refused, bits, layout, read};
use evm_bitfield_core::{Number, U256};
use evm_bitfield_syntax::Format::{Json, Rust};
use evm_bitfield_syntax::{Declaration, to_json, to_rust};

const FORMAT_2: &str = include_str!("fixtures/format-2.json");
const SOURCE: &str = r#"
use evm_bitfield::aliases::{U48, U112};
use evm_bitfield::{U256, bitfield, packed_struct};

const FULL: u16 = 10_000;

/// A part of the pool.
#[bitfield]
pub struct Shares(pub U112);

#[bitfield(u256)]
pub struct Terms {
    #[bits(14)] #[range(1..FULL)] pub cut: u16,
    #[bits(24)] #[scale(1e11, round = down)] #[range(..=99.9999e16)] pub fee: u64,
    #[bits(23)] #[bias(1 << 19)] #[range(-500_000..)] pub rate: i32,
    #[inverted] pub open: bool,
    #[zero_means(U48::MAX)] pub expiry: U48,
    #[bits(64)] #[float(exponent = 8, round = up)] pub supply: U256,
    #[ops(add)] pub nonce: u32,
}

#[bitfield(u256, order = "msb")]
pub struct Pair { pub halves: [Shares; 2], pub tag: u8 }

#[bitfield(u256, abi = "int256", order = "msb", ops(add, sub))]
pub struct Flow { pub base: i128, pub quote: i128 }

#[packed_struct]
pub struct Book { pub owned: Shares, #[bits(48)] #[scale(1000)] pub prices: [u64; 2] }
"#;

#[test]
fn a_rust_file_gives_every_attribute() {
    let terms = layout(Rust, SOURCE, "Terms");
    let attributes: Vec<_> = terms.fields().iter().map(|it| it.encoding().to_string()).collect();
    assert_eq!(
        attributes,
        [
            "range(1..=9999)",
            "scale(1e11, round = down), range(..=999_999e12)",
            "bias(524_288), range(-500_000..)",
            "inverted",
            "zero_means(0xffff_ffff_ffff)",
            "float(exponent = 8, round = up)",
            "ops(add)"
        ]
    );
    assert_eq!(bits(&layout(Rust, SOURCE, "Flow")), "base int 128+128, quote int 0+128");
    let pair = layout(Rust, SOURCE, "Pair").leaves();
    let places: Vec<_> = pair.iter().map(|(_, it)| (it.type_name(), it.offset())).collect();
    assert_eq!(places, [("Shares".into(), 144), ("Shares".into(), 32), ("uint8".into(), 24)]);
    let Some(Declaration::Packed(book)) = read(Rust, SOURCE).unwrap().pop() else {
        panic!("a struct")
    };
    assert_eq!(bits(&book.word(1).unwrap()), "prices array 0+48");
}

/// The fixture stands for what users have stored, so it is never edited to pass.
#[test]
fn format_2_reads_and_prints_as_it_was_stored() {
    let declarations = read(Rust, SOURCE).unwrap();
    assert_eq!(read(Json, FORMAT_2).unwrap(), declarations);
    assert_eq!(to_json(&declarations), FORMAT_2);
}

#[test]
fn only_a_declaration_that_needs_format_2_has_it() {
    let text = "#[bitfield(u8)] struct Inner { #[inverted] pub on: bool }
        #[bitfield(u8)] struct Outer { pub inner: Inner }
        #[bitfield(u16, order = \"msb\")] struct Plain { pub a: u8 }";
    let format = |it: Declaration| {
        serde_json::from_str::<serde_json::Value>(&to_json(&[it])).unwrap()["format"].clone()
    };
    assert_eq!(read(Rust, text).unwrap().into_iter().map(format).collect::<Vec<_>>(), [2, 2, 1]);
}

#[test]
fn a_literal_may_fill_a_word() {
    let text = format!(
        "#[bitfield] struct W {{ #[zero_means({:#x})] pub x: evm_bitfield::U256 }}",
        U256::MAX
    );
    assert_eq!(
        layout(Rust, &text, "W").fields()[0].encoding().zero_means,
        Some(Number::from(U256::MAX))
    );
}

#[test]
fn mistakes_in_rust_name_their_cause() {
    for (item, expected) in [
        ("#[bitfield] struct W { #[scale(1.5)] pub x: u8 }", "`1.5` is not a whole number"),
        ("#[bitfield] struct W { #[bias(-2e77)] pub x: u8 }", "`-2e77` does not fit in 256 bits"),
        ("#[bitfield] struct W { #[range(..=LIMIT)] pub x: u8 }", "LIMIT"),
        ("#[bitfield] struct W { #[range(..=256)] pub x: u8 }", "reaches 256"),
        ("#[bitfield(ops(add))] struct W { pub x: bool }", "not a plain integer"),
        ("#[bitfield] struct V(bool); #[bitfield] struct W { pub x: V }", "value type `V` wraps"),
        ("#[bitfield] struct V(V); #[bitfield] struct W { pub x: V }", "holds itself"),
        ("#[bitfield] struct V(u8);", "declares no bitfield"),
        (
            "#[packed_struct] struct I { pub a: u8 } #[packed_struct] struct S { #[bias(1)] pub i: I }",
            "cannot have `bias`",
        ),
        (
            "#[packed_struct] struct S { #[bits(25)] #[scale(2)] pub a: [u64; 2] }",
            "cannot share evenly",
        ),
    ] {
        assert_refused(Rust, item, expected);
    }
}

#[test]
fn rust_files_refuse_the_widths_that_the_macro_refuses() {
    for (member, expected) in [
        ("#[bits(1)] a: bool", "a width of its own"),
        ("#[bits(-8)] #[scale(2)] a: u32", "is -8 bits wide"),
        ("#[bits(16)] #[float(exponent = 8e0)] a: evm_bitfield::U256", "expected an integer"),
    ] {
        assert_refused(Rust, &format!("#[packed_struct] struct W {{ {member} }}"), expected);
    }
}

#[test]
fn mistakes_in_json_name_their_cause() {
    let file = |format, keys| {
        format!(
            r#"{{"format": {format}, "name": "W", "fields": [{{"name": "x", "kind": "uint", "offset": 0, "width": 8, {keys}}}]}}"#
        )
    };
    assert_eq!(layout(Json, &file(2, r#""max": 9"#), "W").fields()[0].max(), U256::from(9));
    for (format, keys, expected) in [
        (1, r#""max": "9""#, "format 1 has no key `max` here; write `\"format\": 2`"),
        (2, r#""max": "nine""#, "`nine` is not a number"),
        (2, r#""max": 9007199254740993"#, "may have rounded it"),
        (2, r#""max": 1e2"#, "expected an integer"),
        (2, r#""round": "down""#, "no scale or float"),
        (2, r#""scale": "1", "round": "nearest""#, "unknown rounding `nearest`"),
        (2, r#""ops": ["mul"]"#, "unknown operation `mul`"),
        (2, r#""reversed": true"#, "unknown key `reversed`"),
        (2, r#""value_type": {"name": "no name"}"#, "is not a name"),
    ] {
        assert_refused(Json, &file(format, keys), expected);
    }
}

#[test]
fn rust_refuses_what_only_json_can_say() {
    let array = |name, offset, more| {
        format!(
            r#"{{"name": "{name}", "kind": "array", "offset": {offset}, "width": 16, "length": 2, {more}}}"#
        )
    };
    let plain = r#""element": {"kind": "uint"}"#;
    for (first, second, expected) in [
        (
            r#""reversed": true, "element": {"kind": "uint"}"#,
            plain,
            "`a` is reversed and `b` is not",
        ),
        (
            r#""element": {"kind": "uint", "value_type": {"name": "V"}}"#,
            r#""element": {"kind": "int", "value_type": {"name": "V"}}"#,
            "two different types are called `V`",
        ),
    ] {
        let text = format!(
            r#"{{"name": "W", "fields": [{}, {}]}}"#,
            array("a", 0, first),
            array("b", 16, second)
        );
        let error = to_rust(&read(Json, &text).unwrap()).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn alloy_types_are_known_through_revm_and_stylus() {
    let text = "use revm::primitives::{Address, StorageKey}; use stylus_sdk::alloy_primitives::aliases::U24;
        #[bitfield] struct W { pub a: Address, pub b: U24, #[bits(8)] pub c: StorageKey,
            pub d: revm_primitives::alloy_primitives::B64 }";
    assert_eq!(
        bits(&layout(Rust, text, "W")),
        "a address 0+160, b uint 160+24, c uint 184+8, d bytes 192+64"
    );
}
