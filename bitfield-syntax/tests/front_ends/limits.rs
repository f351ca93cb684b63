//! The stated limits hold, and no input overflows the stack or panics.

use crate::{json::FORMAT_1, layout, parse, read};
use evm_bitfield_syntax::Format::{self, Json, Ora, Rust};
use evm_bitfield_syntax::{Failure, to_json, to_rust};
use test_support::random::Rng;

#[track_caller]
fn assert_over_limit(format: Format, text: &str) {
    let errors = read(format, text).unwrap_err();
    assert_eq!(errors.failure(), Failure::Unreadable, "{errors}");
}

fn joined(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

/// `L0` holds `L1`, and so on, `depth` deep.
fn chain(format: Format, packed: bool, depth: usize) -> String {
    let link = |at: usize| {
        let ty = if at + 1 == depth { "bool".into() } else { format!("L{}", at + 1) };
        let (kind, list, bits) = if packed {
            ("packed_struct", "members", "")
        } else {
            ("nested", "fields", r#", "offset": 0, "width": 1"#)
        };
        match format {
            Ora => {
                format!("{} L{at} {{ a: {ty} }}", if packed { "packed struct" } else { "bitfield" })
            }
            Rust => format!(
                "#[{}] struct L{at} {{ pub a: {ty} }}",
                if packed { kind } else { "bitfield" }
            ),
            _ => {
                let ty =
                    if ty == "bool" { "bool".into() } else { format!(r#"{kind}", "type": "{ty}"#) };
                let kind = kind.replace("nested", "layout");
                format!(
                    r#"{{"name": "L{at}", "kind": "{kind}", "{list}": [{{"name": "a", "kind": "{ty}"{bits}}}]}}"#
                )
            }
        }
    };
    let links: Vec<String> = (0..depth).map(link).collect();
    if format == Json { format!("[{}]", links.join(",\n")) } else { links.join("\n") }
}

#[test]
fn declarations_nest_128_deep_and_no_more() {
    for (format, packed) in
        [Json, Ora, Rust].into_iter().flat_map(|format| [(format, false), (format, true)])
    {
        let outermost = &read(format, &chain(format, packed, 128)).unwrap()[..1];
        assert_eq!(read(Json, &to_json(outermost)).unwrap(), outermost);
        assert_eq!(&read(Rust, &to_rust(outermost).unwrap()).unwrap()[..1], outermost);
        assert_over_limit(format, &chain(format, packed, 129));
    }
    assert_over_limit(Ora, &chain(Ora, false, 20_000));
}

#[test]
fn arrays_count_as_nesting() {
    let text = |arrays| {
        format!("packed struct P {{ a: {}u8{} }}", "[".repeat(arrays), "; 1]".repeat(arrays))
    };
    let deepest = read(Ora, &text(127)).unwrap();
    let json = to_json(&deepest);
    assert_eq!(read(Json, &json).unwrap(), deepest);
    assert_eq!(read(Rust, &to_rust(&deepest).unwrap()).unwrap(), deepest);
    assert_over_limit(Ora, &text(128));
    let innermost = r#"{"kind": "uint", "width": 8}"#;
    assert_over_limit(
        Json,
        &json.replace(
            innermost,
            &format!(r#"{{"kind": "array", "length": 1, "element": {innermost}}}"#),
        ),
    );
}

#[test]
fn deep_brackets_are_refused() {
    for (open, close) in [("(", ")"), ("[", "]"), ("{", "}")] {
        let deep = format!("{}1{}", open.repeat(50_000), close.repeat(50_000));
        assert_over_limit(Ora, &deep);
        for text in [
            format!("const A: u8 = {deep};"),
            format!("#[a{deep}] fn f() {{}}"),
            format!("#![a{deep}]"),
            format!("m!{deep}"),
        ] {
            assert_over_limit(Rust, &text);
        }
    }
    let ignored = format!(r#""writes": {}{}"#, "[".repeat(50_000), "]".repeat(50_000));
    assert!(read(Json, &FORMAT_1.replace(r#""writes": []"#, &ignored)).is_ok());
}

#[test]
fn long_runs_of_tokens_never_overflow_the_stack() {
    let expressions =
        ["1 + ", "-", "& ", "a = ", "|a, b| ", "return ", "if a {} else ", "a.", ".. ", "a::<b, "];
    let types = ["& ", "A<", "A<B, ", "A<fn() -> B, ", "fn() -> ", "*const ", "<", "dyn A<B = "];
    let constants = expressions.map(|run| ("const T: u8 = ", run, "#[bits(T)] a: u8"));
    for (item, run, field) in
        constants.into_iter().chain(types.map(|run| ("type T = ", run, "a: T")))
    {
        let text =
            |count| format!("{item}{} 1; #[bitfield] struct B {{ {field} }}", run.repeat(count));
        // The longest run that reaches syn is somewhere among these.
        for count in [250, 330, 400, 500, 680, 1000, 2040] {
            assert!(parse(Rust, &text(count)).is_ok());
        }
        assert_over_limit(Rust, &text(10_000));
    }
    assert_over_limit(Rust, &format!("use {}b;", "a::".repeat(10_000)));
    assert_over_limit(Ora, &format!("bitfield B {{ a: u8({}1) }}", "-".repeat(50_000)));
    assert_over_limit(Ora, &format!("bitfield B {{ a: u8({}1) }}", "1 ** ".repeat(50_000)));
}

#[test]
fn a_long_run_matters_only_where_a_layout_needs_it() {
    let text =
        format!("const T: u8 = {}1; #[bitfield] struct B {{ a: u8 }}", "1 + ".repeat(20_000));
    assert_eq!(layout(Rust, &text, "B").name(), "B");
    let variants = joined(5000, |at| format!("/// Docs.\nV{at} = 1 << 20 | {at},"));
    assert!(read(Rust, &format!("#[bitfield(u21)] enum E {{ {variants} }}")).is_ok());
}

#[test]
fn chains_of_definitions_are_long_but_limited() {
    let constants = |count| {
        joined(count, |at| format!("const C{}: u8 = C{at} + 0;", at + 1)) + "const C0: u8 = 3;"
    };
    let ora = |count| format!("{} bitfield B {{ a: u8(C{count}) }}", constants(count));
    let rust =
        |count| format!("{} #[bitfield] struct B {{ #[bits(C{count})] a: u8 }}", constants(count));
    assert_eq!(layout(Ora, &ora(1000), "B").fields()[0].width(), 3);
    assert_eq!(layout(Rust, &rust(1000), "B").fields()[0].width(), 3);
    assert_over_limit(Ora, &ora(5000));
    assert_over_limit(Rust, &rust(5000));
    for link in ["type T# = T@;", "use T@ as T#;", "mod m# { pub use super::m@::*; }"] {
        let links = joined(5000, |at| {
            link.replace('#', &at.to_string()).replace('@', &(at + 1).to_string())
        });
        assert_over_limit(
            Rust,
            &format!("{links} use m0::*; #[evm_bitfield::bitfield] struct B {{ a: T0 }}"),
        );
    }
}

#[test]
fn a_list_longer_than_any_layout_is_refused_unparsed() {
    assert_over_limit(Rust, &format!("#[bitfield(u8)] enum E {{ {} }}", "V,".repeat(262_145)));
}

#[test]
fn a_file_may_have_16_mib_and_no_more() {
    let text = FORMAT_1.to_owned() + &" ".repeat((16 << 20) - FORMAT_1.len());
    assert!(read(Json, &text).is_ok());
    assert_eq!(
        read(Json, &(text + " ")).unwrap_err()[0].message,
        "`input` is larger than the limit of 16 MiB"
    );
}

#[test]
fn errors_past_a_thousand_are_counted() {
    let errors = read(Ora, &joined(1500, |at| format!("bitfield B{at} {{}}\n"))).unwrap_err();
    assert_eq!((errors.len(), errors.omitted()), (1000, 500));
    assert!(errors.to_string().ends_with("error: 500 more errors are not shown"));
}

#[test]
fn damaged_files_never_panic() {
    let ora = "const W = 2; contract C { /// é\n bitfield B : u8 { a: [u2; W] @bits(0..W * 2), } packed struct P { b: B } }";
    let rust = format!(
        "{} mod m {{ pub(crate) const W: u32 = -1 as u32; use super::*; extern crate a as b; macro_rules! m {{ () => {{ use é::x; }} }} m!(); }}",
        include_str!("fixtures/format-1.rs.txt").replace("(1, 3)", "(m::W, 3)")
    );
    let mut rng = Rng::with_seed(4);
    for (format, text) in [(Json, FORMAT_1), (Ora, ora), (Rust, &rust)] {
        let pieces: Vec<&str> = text
            .split_inclusive(|c: char| !c.is_alphanumeric())
            .flat_map(|it| <[_; 2]>::from(it.split_at(it.floor_char_boundary(it.len() - 1))))
            .collect();
        for _ in 0..1000 {
            let mut damaged = pieces.clone();
            for _ in 0..rng.u8(1..4) {
                damaged[rng.usize(..pieces.len())] =
                    if rng.bool() { "" } else { rng.choice(&pieces).unwrap() };
            }
            match read(format, &damaged.concat()) {
                Ok(all) => assert_eq!(read(Json, &to_json(&all)).unwrap(), all),
                Err(errors) => assert!(errors.to_string().starts_with("error: ")),
            }
        }
    }
}
