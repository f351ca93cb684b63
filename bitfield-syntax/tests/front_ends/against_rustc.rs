//! The reader's arithmetic and name resolution, compared with rustc's.

use crate::{layout, parse};
use evm_bitfield_syntax::{Declaration, Format::Rust};
use std::collections::BTreeSet;
use std::process::Command;
use test_support::random::Rng;

const TYPES: [&str; 10] = ["u8", "u16", "u32", "u64", "u128", "i8", "i16", "i32", "i64", "i128"];

/// The indices of the lines that rustc refuses. Each line stands alone.
fn refused_by_rustc(lines: &[String]) -> BTreeSet<usize> {
    let folder = tempfile::tempdir().unwrap();
    let mut refused = BTreeSet::new();
    // An error in one of rustc's passes hides those of the later ones.
    loop {
        let kept = lines
            .iter()
            .enumerate()
            .map(|(at, line)| if refused.contains(&at) { "" } else { line });
        std::fs::write(folder.path().join("lib.rs"), kept.collect::<Vec<_>>().join("\n")).unwrap();
        let arguments =
            "lib.rs --edition=2024 --crate-type=lib --emit=metadata --error-format=short";
        let output =
            Command::new("rustc").args(arguments.split(' ')).current_dir(&folder).output().unwrap();
        if output.status.success() {
            return refused;
        }
        let (errors, known) = (String::from_utf8(output.stderr).unwrap(), refused.len());
        let places = errors
            .lines()
            .filter(|line| line.contains(": error"))
            .filter_map(|line| line.strip_prefix("lib.rs:"));
        refused.extend(
            places.map(|place| place.split(':').next().unwrap().parse::<usize>().unwrap() - 1),
        );
        assert!(refused.len() > known, "{errors}");
    }
}

fn expression(rng: &mut Rng, ty: &str, depth: u32) -> String {
    let other = rng.choice(TYPES).unwrap();
    let ty = if rng.u8(..40) == 0 { other } else { ty };
    let number =
        rng.choice([0, 1, 2, 3, 5, 7, 8, 31, 100, 127, 128, 255, 256, 1u64 << 31]).unwrap();
    match rng.u8(..if depth == 0 { 4 } else { 12 }) {
        0 | 1 => number.to_string(),
        2 => format!("{number:#x}_{ty}"),
        3 => format!("{ty}::{}", rng.choice(["MAX", "MIN"]).unwrap()),
        4 => format!("{}{}", rng.choice(["-", "!"]).unwrap(), expression(rng, ty, depth - 1)),
        5 | 6 => format!("({} as {ty})", expression(rng, other, depth - 1)),
        7 => format!(
            "({} {} {})",
            expression(rng, ty, depth - 1),
            rng.choice(["<<", ">>"]).unwrap(),
            rng.u8(..70)
        ),
        8 => format!("{{ {} }}", expression(rng, ty, depth - 1)),
        _ => {
            let operator = rng.choice(["+", "-", "*", "/", "%", "&", "|", "^", ">>"]).unwrap();
            format!(
                "({} {operator} {})",
                expression(rng, ty, depth - 1),
                expression(rng, ty, depth - 1)
            )
        }
    }
}

#[test]
fn constants_have_rustcs_values_and_rustcs_errors() {
    let mut rng = Rng::with_seed(5);
    let (mut lines, mut refused) = (Vec::new(), BTreeSet::new());
    for at in 0..1500 {
        let ty = rng.choice(TYPES).unwrap();
        let constant = format!("pub const C{at}: {ty} = {};", expression(&mut rng, ty, 3));
        let folded = format!("(C{at} as u128 ^ (C{at} as u128 >> 64) << 1) as u64");
        let text = format!("{constant} #[bitfield(u64)] enum E {{ V = {folded} }}");
        lines.push(match parse(Rust, &text).unwrap().select("E") {
            Ok(Declaration::Enum(it)) => format!(
                "{constant} const _: () = assert!({folded} == {});",
                it.variants()[0].value()
            ),
            _ => {
                refused.insert(at);
                constant
            }
        });
    }
    assert!((300..1200).contains(&refused.len()), "{} were refused", refused.len());
    let differing: Vec<_> = refused_by_rustc(&lines)
        .symmetric_difference(&refused)
        .map(|&at| (refused.contains(&at), &lines[at]))
        .collect();
    assert!(differing.is_empty(), "{differing:#?}");
}

#[test]
fn names_mean_what_they_mean_to_rustc() {
    // `HERE` stands for a struct with a field of type `T`.
    let cases = [
        "type T = u8; fn f() { HERE type T = u16; }",
        "type T = u8; fn f() { { type T = u16; } HERE }",
        "type T = u8; mod a { pub type T = u16; } fn f() { use a::*; HERE }",
        "type T = u8; mod a { pub type T = u16; } use a::*; HERE",
        "type T = u8; mod a { type T = u16; } fn f() { use a::*; HERE }",
        "type T = u8; mod a { pub(super) type T = u16; } fn f() { use a::*; HERE }",
        "type T = u8; mod a { pub mod b { pub(super) type T = u16; } } fn f() { use a::b::*; HERE }",
        "type T = u8; mod a { use super::b::*; } mod b { pub type T = u16; } fn f() { use a::*; HERE }",
        "type T = u8; mod a { pub use super::b::*; } mod b { pub type T = u16; } fn f() { use a::*; HERE }",
        "type T = u8; mod a { type T = u32; pub use super::b::*; } mod b { pub type T = u16; } fn f() { use a::*; HERE }",
        "mod a { pub use super::b::*; } mod b { pub use super::a::*; pub type T = u32; } use {a::*, b::*}; HERE",
        "type T = u16; mod a { use super::*; mod b { use super::*; HERE } }",
        "type T = u16; fn f() { type T = u8; mod a { use super::T; HERE } }",
        "type U = u16; fn f() { type U = u8; type T = self::U; HERE }",
        "type U = u16; type T = U; fn f() { type U = u8; HERE }",
        "use b::*; use a::*; mod a { pub mod b { pub type T = u64; } } HERE",
        "use a::{self as c}; use c::b::{self}; use b::U as T; mod a { pub mod b { pub type U = u64; } } HERE",
        "type u8 = u32; type T = u8; HERE",
        "type u8 = u32; type T = ::core::primitive::u8; HERE",
        "mod u16 { pub const BITS: usize = 3; } type T = [u16; u16::BITS]; HERE",
        "mod core { pub mod primitive { pub type u8 = u64; } } type T = core::primitive::u8; HERE",
        "mod a { pub mod core { pub mod primitive { pub type u8 = u64; } } } use a::*; type T = core::primitive::u8; HERE",
        "type T = u8; mod a { pub const T: u32 = 1; } fn f() { use a::T; HERE }",
        "const N: usize = 2; mod a { pub type N = u8; } fn f() { use a::N; type T = [N; N]; HERE }",
        "const N: usize = 2; struct S; impl S { const N: usize = 3; fn f() { type T = [u8; N]; HERE } }",
        "use std::fmt::*; use std::u32; type T = [u32; u32::MAX as usize % 4]; HERE",
    ];
    let line = |(at, case): (usize, &&str)| {
        let ours =
            layout(Rust, &case.replace("HERE", "#[evm_bitfield::bitfield] struct B { a: T }"), "B");
        let check =
            format!("const _: () = assert!(size_of::<T>() * 8 == {});", ours.fields()[0].width());
        format!("mod case{at} {{ {} }}", case.replace("HERE", &check))
    };
    let lines: Vec<String> = cases.iter().enumerate().map(line).collect();
    let wrong: Vec<_> = refused_by_rustc(&lines).into_iter().map(|at| &lines[at]).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
