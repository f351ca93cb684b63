//! The printers lose nothing.

use crate::{json::FORMAT_1, read};
use evm_bitfield_core::{
    EnumLayout, FieldSpec, FieldType, Layout, Member, MemberType, PackedLayout, Variant,
};
use evm_bitfield_syntax::Format::{Json, Ora, Rust};
use evm_bitfield_syntax::{Declaration, to_json, to_rust};
use std::io::Write;
use std::process::{Command, Stdio};
use test_support::random::{self, Rng};

const HOSTILE: [&str; 16] = [
    "\n", " ", "\r", "\r\n", "\t", "\0", "/", "*/", "\"", "\\", "\u{202e}", "\u{2028}", "\u{a0}",
    "é😀", "#[doc]", "text",
];

#[track_caller]
fn assert_round_trips(declarations: &[Declaration]) {
    assert_eq!(read(Json, &to_json(declarations)).unwrap(), declarations);
    let rust = to_rust(declarations).unwrap();
    assert_eq!(&read(Rust, &rust).unwrap()[..declarations.len()], declarations, "{rust}");
}

fn random_layouts(seed: u64, count: usize) -> Vec<Declaration> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(|at| random::layout(&mut rng, &format!("L{at}")).into()).collect()
}

fn with_hostile_docs(rng: &mut Rng) -> Declaration {
    let mut docs = || (0..rng.u8(..6)).map(|_| rng.choice(HOSTILE).unwrap()).collect::<String>();
    let side = EnumLayout::new("Side", 1, [Variant::new("Bid", 0).with_docs(&docs())])
        .unwrap()
        .with_docs(&docs());
    let fields = [("side", FieldType::enumeration(side)), ("_gap", FieldType::bool())];
    let fields = fields.map(|(name, ty)| FieldSpec::new(name, ty).docs(&docs()));
    let word = Layout::builder("Word", 8).docs(&docs()).fields(fields).build().unwrap();
    let member = Member::new("word", MemberType::value(FieldType::nested(word))).with_docs(&docs());
    PackedLayout::new("Packed", [member]).unwrap().with_docs(&docs()).into()
}

#[test]
fn random_layouts_come_back_equal() {
    let layouts = random_layouts(1, 200);
    assert_round_trips(&layouts);
    layouts.chunks(1).for_each(assert_round_trips);
}

fn encoded_declarations(seed: u64, count: usize) -> Vec<Declaration> {
    let rng = &mut Rng::with_seed(seed);
    let declaration = |at| match at % 4 {
        0 => random::encoded_struct(rng, &format!("S{at}")).into(),
        _ => random::encoded_layout(rng, &format!("L{at}")).into(),
    };
    (0..count).map(declaration).collect()
}

#[test]
fn random_attributes_come_back_equal() {
    let declarations = encoded_declarations(4, 120);
    assert_round_trips(&declarations);
    declarations[..40].chunks(1).for_each(assert_round_trips);
}

#[test]
fn any_doc_text_comes_back_equal() {
    let mut rng = Rng::with_seed(2);
    (0..200).for_each(|_| assert_round_trips(&[with_hostile_docs(&mut rng)]));
}

fn awkward_names() -> Vec<Declaration> {
    let long = "long_".repeat(25);
    let mut all =
        read(Ora, &format!("bitfield match {{ type: u8; gen: u24; async: address; {long}: i7 }}"))
            .unwrap();
    for name in ["u8", "U24", "Address", "Signed", "bitfield"] {
        all.push(EnumLayout::new(name, 1, [Variant::new("in", 0)]).unwrap().into());
    }
    all
}

#[test]
fn keywords_and_the_names_of_builtin_types_come_back_equal() {
    assert_round_trips(&awkward_names());
}

#[test]
fn rustfmt_changes_nothing() {
    let mut rng = Rng::with_seed(3);
    let mut files = vec![read(Json, FORMAT_1).unwrap(), awkward_names()];
    files.extend((1..40).map(|count| random_layouts(count as u64, count)));
    files.push(encoded_declarations(5, 60));
    files.extend((0..20).map(|_| vec![with_hostile_docs(&mut rng)]));
    for rust in files.iter().map(|declarations| to_rust(declarations).unwrap()) {
        let mut rustfmt = Command::new("rustfmt");
        let mut rustfmt = rustfmt
            .args(["--edition", "2024"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        rustfmt.stdin.take().unwrap().write_all(rust.as_bytes()).unwrap();
        let formatted = String::from_utf8(rustfmt.wait_with_output().unwrap().stdout).unwrap();
        assert_eq!(formatted.lines().zip(rust.lines()).find(|(a, b)| a != b), None);
        assert_eq!(formatted, rust);
    }
}

#[test]
fn json_tells_namesakes_apart_and_rust_refuses_them() {
    let text = "mod a { #[bitfield(u1)] pub enum Side { Bid } } mod b { #[bitfield(u2)] pub enum Side { Ask } }
        #[bitfield] struct Both { pub a: a::Side, pub b: b::Side }";
    let all = read(Rust, text).unwrap();
    for declarations in [&all[..], &all[1..], &all[2..]] {
        assert_eq!(read(Json, &to_json(declarations)).unwrap(), declarations);
        assert_eq!(
            to_rust(declarations).unwrap_err().to_string(),
            "two different types are called `Side`; rename one"
        );
    }
}

#[test]
fn rust_defines_equal_types_once() {
    let side =
        || FieldType::enumeration(EnumLayout::new("Side", 1, [Variant::new("Bid", 0)]).unwrap());
    let order = |name| {
        Layout::builder(name, 8).field(FieldSpec::new("side", side())).build().unwrap().into()
    };
    assert_eq!(
        to_rust(&[order("A"), order("B"), order("A")]).unwrap().matches("\npub ").count(),
        3
    );
}

#[test]
fn what_rust_cannot_spell_is_refused_by_name() {
    for (text, expected) in [
        ("bitfield B { self: bool }", "in `B`, field `self` has a name that Rust cannot spell"),
        ("bitfield B { a: bool; _: u3 }", "`_` in `B` is a name that Rust cannot spell"),
        ("bitfield Self { a: bool }", "`Self` is a name that Rust cannot spell"),
        ("bitfield B { x: bool; set_x: bool }", "both need a method `set_x`"),
        ("packed struct P { to_words: bool }", "the type's own `to_words`"),
        (
            "bitfield B { a: bool } bitfield BFields { a: bool }",
            "`BFields` is the name of what `B::unpack` returns",
        ),
        ("bitfield B { a: u9999(3) }", "`B.a` has a type of 9999 bits"),
    ] {
        let error = to_rust(&read(Ora, text).unwrap()).unwrap_err().to_string();
        assert!(error.contains(expected) && !error.contains('\n'), "{error}");
    }
}
