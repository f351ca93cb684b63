//! Rust files: what is resolved without rustc, and what is refused by name.

use crate::{assert_refused, bits, layout, parse, read};
use evm_bitfield_syntax::{Declaration, Format::Rust, SourceFile};

#[test]
fn the_real_type_decides() {
    let text = "
        use evm_bitfield::{self as ebf, aliases::{self, *}, bitfield as packed, FixedBytes as Raw};
        type U24 = u32;
        type Tick = I24;
        const LEN: usize = 1 + 1;
        #[packed]
        struct B {
            a: U24, b: Tick, c: aliases::U24, d: core::primitive::i8, e: Raw<LEN>, f: ebf::Uint<{ LEN + 5 }, 1>,
            g: [Side; LEN], h: alloy::primitives::Selector, i: ruint::aliases::U1, #[bits(u8::BITS / 2)] r#type: (u8),
        }
        #[ebf::bitfield(u2)]
        enum Side { Bid, Ask }";
    assert_eq!(
        bits(&layout(Rust, text, "B")),
        "a uint 0+32, b int 32+24, c uint 56+24, d int 80+8, e bytes 88+16, f uint 104+7, g array 111+4, \
         h bytes 115+32, i uint 147+1, type uint 148+4"
    );
}

#[test]
fn declarations_are_found_wherever_an_item_can_be() {
    let text = r##"#!/usr/bin/env cargo
        #![allow(dead_code)]
        use evm_bitfield::bitfield;
        // #[bitfield] struct InComment { a: bool }
        const TEXT: &str = r#"#[bitfield] struct InString { a: bool }"#;
        #[cfg(test)]
        mod tests { use super::*; #[bitfield] struct A { a: bool } }
        impl<const N: usize> Trait for Wide<{ N }> { fn f() { #[bitfield] struct B { a: bool } } }
        const _: () = { #[bitfield] struct C { a: bool } };
        pub(crate) const unsafe fn g<'a>(x: &'a u8) -> impl Sized + use<'a> {
            if !(x > &1) { run(|| { #[bitfield] struct D { a: bool } }) }
            match x { 0 => {} _ => { #[bitfield] struct E { a: bool } } }
            /// Docs above.
            #[cfg_attr(feature = "serde", allow(unused))]
            #[bitfield(u8)]
            #[cfg_attr(feature = "serde", derive(serde::Serialize))]
            struct A { b: bool }
        }"##;
    let all = read(Rust, text).unwrap();
    assert_eq!(all.iter().map(Declaration::name).collect::<String>(), "ABCDEA");
    assert_eq!(bits(&layout(Rust, text, "tests::A")), "a bool 0+1");
    assert_eq!(layout(Rust, text, "g::A").docs(), "Docs above.");
}

#[test]
fn c_options_reach_the_placement() {
    let offsets = |options: &str, attribute: &str| {
        let fields = format!("#[bits(3)] a: u8, {attribute} #[bits(30)] b: u32, c: bool");
        let text =
            format!("const TWO: u8 = 2; #[bitfield(u128, {options})] struct C {{ {fields} }}");
        layout(Rust, &text, "C").fields().iter().map(|it| it.offset()).collect::<Vec<_>>()
    };
    assert_eq!(offsets(r#"packing = "itanium""#, ""), [0, 32, 64]);
    assert_eq!(offsets(r#"packing = "itanium", packed"#, ""), [0, 3, 40]);
    assert_eq!(offsets(r#"packing = "itanium""#, "#[packed]"), [0, 3, 40]);
    assert_eq!(offsets(r#"packing = "itanium""#, "#[align(TWO * 4)]"), [0, 64, 96]);
    assert_eq!(offsets(r#"packing = "msvc", pack = TWO"#, ""), [0, 16, 48]);
}

#[test]
fn a_renamed_crate_is_known_by_the_crate_option() {
    let text = "use facade::bits::{bitfield, U256}; #[bitfield(crate = ::facade::bits)] struct B { a: U256 }";
    assert_eq!(bits(&layout(Rust, text, "B")), "a uint 0+256");
}

#[test]
fn crate_paths_resolve_only_in_a_crate_root() {
    let text = b"const W: u32 = 3; mod m { #[evm_bitfield::bitfield] struct B { #[bits(crate::W)] a: u8 } }";
    let read = |name| SourceFile::parse(name, text, Rust).unwrap().declarations();
    for root in ["src/lib.rs", "app/tests/words.rs", "examples/pool.rs", "src/bin/tool.rs"] {
        assert!(read(root).is_ok(), "{root}");
    }
    for module in ["src/words.rs", "src/tests/words.rs", "tests/words/pool.rs"] {
        assert!(read(module).unwrap_err()[0].message.starts_with("`crate::W` is in another file"));
    }
}

#[test]
fn what_needs_rustc_is_refused_by_name() {
    for (prelude, field, expected) in [
        ("use other::Tick;", "a: Tick", "`other::Tick` is in another file or crate"),
        ("mod consts;", "#[bits(consts::W)] a: u8", "`consts::W` is in another file"),
        ("use super::W;", "#[bits(W)] a: u8", "`super::W` is in another file"),
        (
            "use other::*; use evm_bitfield::bitfield;",
            "a: U24",
            "`U24` may come from a glob import",
        ),
        ("use modular_bitfield::prelude::*;", "a: u8", "`bitfield` may come from a glob import"),
        ("use other::u8;", "a: u8", "`other::u8` is in another file"),
        (
            "#[cfg(unix)] const W: u32 = 1; #[cfg(windows)] const W: u32 = 2;",
            "#[bits(W)] a: u8",
            "`W` depends on `#[cfg]`",
        ),
        ("#[cfg(unix)] type u8 = u16;", "a: u8", "`u8` depends on `#[cfg]`"),
        ("#[cfg(unix)] use evm_bitfield::aliases::*;", "a: U24", "`U24` depends on `#[cfg]`"),
        ("#[cfg(unix)] mod m { pub type T = u8; }", "a: m::T", "`m` depends on `#[cfg]`"),
        ("#[double] const W: u32 = 1;", "#[bits(W)] a: u8", "`W` depends on `#[double]`"),
        (
            "use evm_bitfield::aliases::*; define!(U24);",
            "a: U24",
            "`U24` may be defined by a macro",
        ),
        (
            "macro_rules! m { () => { type u8 = u16; } } m!();",
            "a: u8",
            "`u8` may be defined by a macro",
        ),
        (
            "use evm_bitfield::*; include!(\"more.rs\");",
            "a: U256",
            "`U256` may be defined by a macro",
        ),
        ("const fn w() -> u32 { 1 }", "#[bits(w())] a: u8", "`w()` needs rustc"),
        ("", "#[bits(w!())] a: u8", "`w!()` needs rustc"),
        ("", "#[bits(usize::BITS)] a: u64", "`BITS` is not a constant that is known"),
        ("", "#[bits(!0usize >> 60)] a: u64", "on a 32-bit target"),
        ("static W: u32 = 1;", "#[bits(W)] a: u8", "`W` is not a `const`"),
        ("impl B { const W: u32 = 1; }", "#[bits(W)] a: u8", "cannot find the constant `W`"),
        ("type Raw<const N: usize> = [u8; N];", "a: Raw<2>", "`Raw` is a generic alias"),
        ("", "a: <T as Trait>::Out", "needs rustc to resolve"),
        ("", "#[cfg(unix)] a: u8", "`#[cfg]` on `a`"),
    ] {
        assert_refused(Rust, &format!("{prelude} #[bitfield] struct B {{ {field} }}"), expected);
    }
}

#[test]
fn a_mistake_gives_one_error() {
    for (prelude, field, expected) in [
        ("", "a: U160", "add `use evm_bitfield::aliases::U160;`"),
        ("type Tick = i32;", "a: Tik", "cannot find the type `Tik`; did you mean `Tick`?"),
        ("", "a: String", "`String` is not a type that a layout can use"),
        ("", "a: usize", "`usize` is not a type"),
        ("", "a: (u8, u8)", "`(u8, u8)` is not a type"),
        ("enum Plain { A }", "a: Plain", "`Plain` is not a type"),
        ("", "a: evm_bitfield::Uint<65, 1>", "has the wrong arguments"),
        ("", "a: u8<1>", "takes no generic arguments"),
        ("type A = C; type C = A;", "a: A", "is defined in terms of itself"),
        (
            "const W: u32 = W;",
            "#[bits(W)] a: u8, #[bits(W)] b: u8",
            "`W` is defined in terms of itself",
        ),
        ("const W: u8 = 200;", "#[at(W + 56, 1)] a: bool", "200 + 56 overflows `u8`"),
        ("const N: u32 = 2;", "a: [u8; N]", "expected `usize`, found `u32`"),
        (
            "mod x { pub type T = u8; } mod y { pub type T = u16; } use {x::*, y::*};",
            "a: T",
            "`T` is ambiguous",
        ),
        ("struct B;", "a: u8", "`B` is declared twice"),
        ("", "a: B", "`B` holds itself"),
        ("", "a: u8, a: u8", "`a` is declared twice"),
        ("", "x: u8, set_x: u8", "both need a method `set_x`"),
        ("", "#[at(0, 1)] a: bool, b: bool", "`b` is placed automatically"),
        ("", "a: u8 b: u8", "expected `,`"),
        ("", "", "has no fields"),
    ] {
        assert_refused(Rust, &format!("{prelude} #[bitfield] struct B {{ {field} }}"), expected);
    }
    assert_refused(
        Rust,
        "#[bitfield(group(g = [fee, tik]))] struct B { fee: u8, tick: u8 }",
        "did you mean `tick`?",
    );
    assert_refused(Rust, "#[bitfield] struct B(u8, u8);", "is a tuple struct");
    assert_refused(Rust, "#[bitfield(u1)] enum E { A = 1, B }", "variant `B` is 2");
    assert_refused(Rust, "#[bitfield(u9)] #[repr(u8)] enum E { A = 255, B }", "256 overflows `u8`");
}

#[test]
fn a_declaration_is_never_left_out_silently() {
    let good = "#[evm_bitfield::bitfield] struct Good { a: bool }";
    for (text, expected) in [
        (
            "macro_rules! m { ($n:ident) => { #[bitfield] struct $n { a: bool } } }",
            "inside the macro `m!`",
        ),
        (
            "use evm_bitfield::bitfield as b; wrap! { #[b] struct B { a: bool } }",
            "inside the macro `wrap!`",
        ),
        (
            "fn f() { assert!({ #[bitfield] struct B { a: bool } true }); }",
            "inside the macro `assert!`",
        ),
        ("#[cfg(unix)] #[bitfield] struct B { a: bool }", "`B` depends on `#[cfg]`"),
        ("#[cfg_attr(unix, bitfield)] struct B { a: bool }", "`B` depends on `#[cfg_attr]`"),
        ("#[rewrite] #[bitfield] struct B { a: bool }", "`B` depends on `#[rewrite]`"),
        (
            "use bitfield_struct::bitfield; #[bitfield(u8)] struct B { a: bool }",
            "is `bitfield_struct::bitfield`",
        ),
        ("const W: u8 = 1 #[bitfield] struct B { a: bool }", "is not at the start of a struct"),
        ("#[bitfield] type B = u8;", "is not at the start of a struct"),
        ("#[bitfeild] struct B { #[bits(3)] a: u8 }", "put `#[bitfield]` on `B`"),
        ("#[bitfield] struct B { a: other::Tick }", "`other::Tick` is in another file"),
    ] {
        let text = format!("{good} {text}");
        assert_refused(Rust, &text, expected);
        assert!(parse(Rust, &text).unwrap().select("Good").is_ok(), "{text}");
    }
}
