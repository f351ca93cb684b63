//! Ora's declarations, alone and among other code.

use crate::{assert_refused, bits, layout, parse, read};
use evm_bitfield_syntax::{Declaration, Format::Ora};

const ACCOUNT: &str = "is_admin bool 0+1, is_frozen bool 1+1, tier uint 2+3, nonce uint 5+16";

fn fields(body: &str) -> String {
    bits(&layout(Ora, &format!("bitfield B {{ {body} }}"), "B"))
}

#[test]
fn explicit_fields_go_where_they_say() {
    let text = "bitfield AccountFlags : u256 {
        is_admin : bool @at(0, 1);
        is_frozen: bool @at(1, 1);
        tier     : u8   @at(2, 3);  // up to 7
        nonce    : u16  @at(5, 16);
        delta    : i8   @at(21, 4); // from -8
    }";
    assert_eq!(bits(&layout(Ora, text, "AccountFlags")), format!("{ACCOUNT}, delta int 21+4"));
    assert_eq!(fields("high: u8 @at(248, 8); low: u8 @at(0, 8)"), "high uint 248+8, low uint 0+8");
}

#[test]
fn automatic_fields_follow_each_other() {
    assert_eq!(fields("is_admin: bool; is_frozen: bool; tier: u8(3); nonce: u16;"), ACCOUNT);
    assert_eq!(
        fields("a: u1, b: u7, c: address, d: bool(1), e: i8(2), f: i13, g: bytes2, h: [u4; 3],"),
        "a uint 0+1, b uint 1+7, c address 8+160, d bool 168+1, e int 169+2, f int 171+13, g bytes 184+16, h array 200+12"
    );
}

#[test]
fn ranges_exclude_their_end() {
    assert_eq!(
        fields("flag: bool @bits(0..1); tier: u8 @bits(1 .. 4); nonce: u16 @bits(4..20);"),
        "flag bool 0+1, tier uint 1+3, nonce uint 4+16"
    );
}

#[test]
fn a_bare_offset_gives_the_width_of_the_type() {
    assert_eq!(fields("on: bool @0; level: u7 @1;"), "on bool 0+1, level uint 1+7");
    assert_eq!(
        fields("a: u8 @bits(4..8); b: [i4; 2] @0x8; c: address @16; d: bytes2(16) @176"),
        "a uint 4+4, b array 8+8, c address 16+160, d bytes 176+16"
    );
}

#[test]
fn an_alias_stands_for_its_type() {
    let text = "type Level = u8;
        bitfield Mode : Base { level: Level @at(0, WIDTH); pair: Pair @at(3, 4); inner: Nested @at(8, 8) }
        const WIDTH: Level = 3; pub type Base = Half; type Half = u16; type Pair = [Level; 2];
        type Nested = Inner; bitfield Inner : u8 { on: bool } type Unused = map<address, u256>;
        contract C { type Level = i4; bitfield Own { level: Level, pair: Pair } }";
    let mode = layout(Ora, text, "Mode");
    assert_eq!(
        (mode.base(), &*bits(&mode)),
        (16, "level uint 0+3, pair array 3+4, inner nested 8+8")
    );
    assert_eq!(bits(&layout(Ora, text, "Own")), "level int 0+4, pair array 4+16");

    let chain: String = (0..5000).map(|at| format!("type T{at} = T{};", at + 1)).collect();
    assert_refused(Ora, &(chain + "bitfield B { a: T0 }"), "a chain of definitions");
}

#[test]
fn a_refused_layout_leaves_the_others_of_its_file() {
    for (text, expected) in [
        ("bitfield Cell(comptime T: type) : u256 { raw: T; }", "`Cell` is generic"),
        ("bitfield Cell<T> { raw: T; }", "`Cell` is generic"),
        ("type Cell(comptime T: type) = T; bitfield B { a: Cell }", "`Cell` is generic"),
        ("bitfield B { a: MinValue<u8, 1>; }", "`MinValue` is generic"),
        ("type Fee = InRange<u8, 1, 9>; bitfield B { a: Fee }", "`InRange` is generic"),
        ("bitfield Mode : u16 { on: bool(1); level: u8 @bits(1..9); }", "is placed automatically"),
    ] {
        let text = format!("{text}\nbitfield Plain : u8 {{ on: bool; }}");
        assert_refused(Ora, &text, expected);
        assert_eq!(bits(&layout(Ora, &text, "Plain")), "on bool 0+1");
    }
}

#[test]
fn a_packed_struct_may_hold_a_later_bitfield() {
    let text = "packed struct Position { owner: address, flags: PositionFlags, token_id: u32, }
        bitfield PositionFlags: u8 { is_active: bool @at(0, 1); is_locked: bool @at(1, 1); priority: u8 @at(2, 3); }";
    let [Declaration::Packed(position), Declaration::Layout(flags)] = &read(Ora, text).unwrap()[..]
    else {
        panic!("other declarations")
    };
    assert_eq!(position.word_count(), 1);
    assert_eq!(
        bits(&position.word(0).unwrap()),
        "owner address 0+160, flags nested 160+8, token_id uint 168+32"
    );
    assert_eq!(
        (flags.base(), &*bits(flags)),
        (8, "is_active bool 0+1, is_locked bool 1+1, priority uint 2+3")
    );
}

#[test]
fn declarations_are_found_among_other_code() {
    let text = r#"
        const std = @import("std");
        const LOW: u8 = 0x10;
        const UNUSED: u256 = 0xffffffffffffffffffffffffffffffffffffffffffffffff;
        // bitfield InLine { a: bool }
        /* bitfield InBlock { /* nested */ a: bool } */
        contract Pool {
            /// The state.
            ///
            /// It's small.
            pub bitfield Flags {
                /// Before.
                a: u8 @at(LOW, WIDTH);
                b: u8 @at(LOW + 2 * (WIDTH - 1) + 0b10, 2 ** 3 >> 1); /// After.
                //// A rule, not a comment on c.
                c: bool @at(1_00, 1)
            }
            comptime const WIDTH = LOW / 2;
            storage var flags: Flags;
            pub fn f(x: u8) -> string { let bitfield = '"'; if (x < 1) { return "bitfield InString { \" }"; } }
        }
        contract Vault { const LOW = 1; bitfield Flags { a: bool @at(LOW, 1) } }"#;
    assert_eq!(read(Ora, text).unwrap().len(), 2);
    let flags = layout(Ora, text, "Pool.Flags");
    assert_eq!((flags.base(), &*bits(&flags)), (256, "a uint 16+8, b uint 32+4, c bool 100+1"));
    assert_eq!(flags.docs(), "The state.\n\nIt's small.");
    assert_eq!(
        flags.fields().iter().map(|it| it.docs()).collect::<Vec<_>>(),
        ["Before.", "After.", ""]
    );
    assert_eq!(bits(&layout(Ora, text, "Vault.Flags")), "a bool 1+1");
    let help = parse(Ora, text).unwrap().select("Flags").unwrap_err()[0].help.clone();
    assert_eq!(help.unwrap(), "pick one such as `Pool.Flags` or `Vault.Flags`");
}

#[test]
fn invisible_spaces_around_a_doc_line_are_not_text() {
    assert_eq!(
        layout(Ora, "///\u{a0}Docs. \nbitfield\u{a0}packed { a: bool @at(0, 1) }", "packed").docs(),
        "Docs."
    );
}

#[test]
fn a_bad_field_gives_one_error() {
    let prelude = "var moving: u8; const LOOP = LOOP + 1; const BIG: u8 = 256; const BITS = 1; enum Side : u8 { Bid } type Round = Round; bitfield In : u8 { a: bool }";
    for (body, expected) in [
        ("a: u8 @at(0, 0)", "is 0 bits wide"),
        ("a: u8 @at(60, 8)", "ends at bit 68 of the 64-bit word"),
        ("a: u8 @at(-1, 8)", "starts at bit -1"),
        ("a: bool @at(0, 2)", "gives a `bool` 2 bits"),
        ("a: i8(1)", "signed with 1 bit"),
        ("a: u8(9)", "gives 9 bits to its 8-bit type"),
        (
            "a: u8 @at(0, 4); b: u8 @bits(3..5)",
            "field `b` (bits 3..5) overlaps field `a` (bits 0..4)",
        ),
        ("a: u8 @at(0, 4); b: bool", "field `b` is placed automatically"),
        ("a: u8 @bits(4..4)", "the empty range 4..4"),
        ("a: u8 @bits(1..=4)", "with the end excluded"),
        ("a: u8 @at(0, 4) @at(0, 4)", "is given its bits twice"),
        ("a: u8 @at(0, 4) @bits(0..4)", "is given its bits twice"),
        ("a: u8(3) @at(0, 4)", "is given both 3 and 4 bits"),
        ("a: u8 @at(moving, 4)", "`moving` is not a constant"),
        ("a: u8 @at(f(1), 4)", "`f` needs the Ora compiler"),
        ("a: u8(BIST)", "unknown constant `BIST`; did you mean `BITS`?"),
        ("a: u8(LOOP)", "`LOOP` is defined in terms of itself"),
        ("a: u8(BIG)", "256 does not fit `u8`"),
        ("a: u8(1 / 0)", "1 / 0 is undefined"),
        ("a: u8(1 << 200)", "more than 127 bits"),
        ("a: u8(3px)", "`3px` is not a number"),
        ("a: bool @0; b: u7 @8", "says bit 8, but Ora's compiler puts it at bit 1"),
        ("a: u8(3) @0", "is given both 3 and 8 bits"),
        ("a: In @0", "holds a bitfield, and needs a width"),
        ("a: Round", "`Round` is defined in terms of itself"),
        ("a: InRange<u8, 1, 9>; b: bool", "`InRange` is generic"),
        ("a: adress", "did you mean `address`?"),
        ("a: uint24", "did you mean `u24`?"),
        ("a: Side", "`Side` is an enum"),
        ("a: B", "`B` holds itself"),
        ("a: bool b: bool", "expected `;` or `,`, found `b`"),
        ("a: bool; a: bool", "`a` is declared twice"),
        ("a bool", "expected `:`"),
        ("a:", "expected a type"),
        ("", "has no fields"),
    ] {
        assert_refused(Ora, &format!("{prelude} bitfield B : u64 {{ {body} }}"), expected);
    }
}

#[test]
fn a_bad_declaration_is_never_skipped() {
    for (text, expected) in [
        ("bitfield B : i64 { a: bool }", "the base `i64` is not an unsigned integer type"),
        ("bitfield B : u12 { a: bool }", "the base of `B` is 12 bits"),
        ("bitfield B u8 { a: bool }", "expected `{`, found `u8`"),
        ("bitfield B", "found the end of the file"),
        ("bitfield : u8 { a: bool @at(0, 1) }", "has no name"),
        ("bitfield B { a: bool", "`{` is never closed"),
        ("bitfield B { a: bool } }", "`}` has no opening bracket"),
        ("let s = \"\nbitfield B { a: bool } \"", "string is never closed"),
        ("/* bitfield B { a: bool }", "comment is never closed"),
        ("bitfield B { a: bool } bitfield B { b: bool }", "`B` is declared twice"),
        ("struct S { a: u8 @at(0, 3) }", "`@at` applies only to a field of a bitfield"),
        ("packed struct P { a: u8(3) }", "is in a packed struct"),
        ("packed struct P { a: u7 }", "whole bytes"),
        ("packed struct P { a: u8 } bitfield B { p: P }", "which a word cannot hold"),
        ("contract Empty {}", "declares no bitfield"),
    ] {
        assert_refused(Ora, text, expected);
    }
}
