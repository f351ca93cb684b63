//! `Layout::smt`, loaded into z3 as a user would.

use crate::support::{assert_proved, every_kind, prover};
use evm_bitfield_core::{
    EnumLayout, FieldLayout, FieldSpec, FieldType, Kind, Layout, U256, Variant,
};
use std::process::Command;
use test_support::random::{self, Rng};
use test_support::{model, tools, vectors};

/// What z3 prints for `script`.
fn z3(script: &str) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, script).unwrap();
    let output = Command::new(tools::z3()).arg("-smt2").arg(file.path()).output().unwrap();
    String::from_utf8(output.stdout).unwrap()
}

/// Asserts that each of `facts` follows from `definitions`.
#[track_caller]
fn assert_facts(definitions: &str, facts: &[String]) {
    let questions: String = facts.iter().map(|fact| format!("(simplify {fact})\n")).collect();
    let output = z3(&format!("(set-logic QF_BV)\n{definitions}{questions}"));
    for (answer, fact) in output.lines().zip(facts) {
        assert_eq!(answer, "true", "{fact}");
    }
    assert_eq!(output.lines().count(), facts.len());
}

fn value(value: U256) -> String {
    format!("(_ bv{value} 256)")
}

fn word(layout: &Layout, word: U256) -> String {
    format!("(_ bv{} {})", word & layout.base_mask(), layout.base())
}

#[test]
fn joined_definitions_give_what_the_protocols_gave() {
    let (mut definitions, mut facts) = (String::new(), Vec::new());
    for vectors::Protocol { layout, reads, writes, .. } in vectors::protocols() {
        definitions += &layout.smt();
        let name = layout.name();
        facts.extend(reads.iter().map(|read| {
            format!(
                "(= ({name}.{} {}) {})",
                read.field,
                word(&layout, read.word),
                value(read.value)
            )
        }));
        for write in writes {
            let [before, after] = [write.word, write.result].map(|bits| word(&layout, bits));
            let (field, value) = (write.field, value(write.value));
            facts.push(format!("(= ({name}.with_{field} {before} {value}) {after})"));
            facts.push(format!("({name}.{field}_in_range {value})"));
        }
    }
    assert_facts(&definitions, &facts);
}

/// What the bit-by-bit model says of one element, which `index` selects.
fn model_facts(rng: &mut Rng, layout: &Layout, element: &FieldLayout, index: &str) -> Vec<String> {
    let (name, field, bits) = (layout.name(), element.name(), random::word(rng));
    let place = format!("{} {index}", word(layout, bits));
    let mut facts =
        vec![format!("(= ({name}.{field} {place}) {})", value(model::get(element, bits)))];
    let (min, max) = (element.min(), element.max());
    for written in [min - U256::ONE, min, max, max + U256::ONE, random::word(rng)] {
        let after = word(layout, model::set_truncated(element, bits, written));
        let fits = model::set(element, bits, written).is_some();
        facts.push(format!("(= ({name}.with_{field} {place} {}) {after})", value(written)));
        facts.push(format!("(= ({name}.{field}_in_range {}) {fits})", value(written)));
    }
    facts
}

#[test]
fn definitions_agree_with_the_bit_by_bit_model() {
    let (mut rng, mut definitions, mut facts) = (Rng::with_seed(1), String::new(), Vec::new());
    for number in 0..60 {
        let layout = random::layout(&mut rng, &format!("L{number}"));
        definitions += &layout.smt();
        for field in layout.fields() {
            for (index, element) in field.elements().enumerate() {
                let is_array = matches!(field.kind(), Kind::Array { .. });
                let index = if is_array { value(U256::from(index)) } else { String::new() };
                facts.extend(model_facts(&mut rng, &layout, &element, &index));
            }
        }
    }
    assert_facts(&definitions, &facts);
}

#[test]
fn a_field_that_fills_the_word_agrees_with_the_model() {
    let rng = &mut Rng::with_seed(2);
    for ty in [FieldType::uint(256), FieldType::int(256), FieldType::bytes(32)] {
        let layout = Layout::builder("L", 256).field(FieldSpec::new("all", ty)).build().unwrap();
        assert_facts(&layout.smt(), &model_facts(rng, &layout, &layout.fields()[0], ""));
    }
}

/// z3 takes `or` with one argument, but the standard does not.
#[test]
fn an_enum_of_one_variant_needs_no_or() {
    let only = EnumLayout::new("E", 2, [Variant::new("Only", 1)]).unwrap();
    let field = FieldSpec::new("e", FieldType::enumeration(only));
    let smt = Layout::builder("L", 8).field(field).build().unwrap().smt();
    assert!(smt.contains("Bool\n  (= value (_ bv1 256)))"), "{smt}");
}

#[test]
fn an_index_past_the_end_reads_zero_and_writes_nothing() {
    let layout = every_kind();
    let (ones, zero) = (word(&layout, U256::MAX), value(U256::ZERO));
    let facts = [U256::from(3), U256::ONE << 248].map(value).map(|index| {
        let read = format!("(= (Order.steps {ones} {index}) {zero})");
        format!("(and {read} (= (Order.with_steps {ones} {index} {zero}) {ones}))")
    });
    assert_facts(&layout.smt(), &facts);
}

fn of_bytes(name: &str, fields: &[&str]) -> Layout {
    let fields = fields.iter().map(|name| FieldSpec::new(name, FieldType::uint(8)));
    Layout::builder(name, 256).fields(fields).build().unwrap()
}

#[test]
fn names_that_would_clash_get_a_dollar() {
    let spellings = [
        ("with_x", "with_x$"),
        ("x_in_range", "x_in_range$"),
        ("with_with_x", "with_with_x"),
        ("with_x_in_range", "with_x_in_range$$"),
        ("x", "x"),
        ("sanitize", "sanitize$"),
        ("with_sanitize", "with_sanitize"),
        ("in_range", "in_range$"),
        ("with", "with"),
        ("word", "word"),
        ("let", "let"),
    ];
    let layout = of_bytes("N", &spellings.map(|(name, _)| name));
    let counting = value(U256::from_le_bytes(std::array::from_fn::<u8, 32, _>(|at| at as u8)));
    let facts: Vec<_> = (0..)
        .zip(spellings)
        .map(|(byte, (_, spelling))| format!("(= (N.{spelling} {counting}) (_ bv{byte} 256))"))
        .collect();
    assert_facts(&layout.smt(), &facts);
    assert!(prover().layout(&layout, assert_proved).unwrap().is_proved());
}

#[test]
fn a_layout_named_as_a_theory_keeps_clear_of_its_symbols() {
    let smt = of_bytes("str", &["len"]).smt();
    let question = "(assert (= (str$.len (_ bv259 256)) (_ bv3 256)))(check-sat)";
    assert_eq!(z3(&format!("(set-logic ALL){smt}{question}")), "sat\n");
}

#[test]
fn layouts_that_share_a_nested_one_can_be_joined() {
    let inner = of_bytes("Inner", &["a", "b"]);
    let outer = |name, offset| {
        let field = FieldSpec::new("inner", FieldType::nested(inner.clone())).at(offset, 16);
        Layout::builder(name, 32).field(field).build().unwrap().smt()
    };
    let definitions = [outer("Low", 0), inner.smt(), outer("High", 16)].concat();
    let facts = [
        "(= (Inner.b (Low.inner #x04030201)) (_ bv2 256))",
        "(= (Inner.b (High.inner #x04030201)) (_ bv4 256))",
        "(= (High.sanitize #x04030201) #x04030000)",
    ];
    assert_facts(&definitions, &facts.map(String::from));
}

#[test]
fn doc_text_stays_in_comments() {
    let docs = "café |\n(assert false)\r(assert false)\u{2028}(assert false)\0\u{202e}\" ))";
    let field = FieldSpec::new("x", FieldType::bool()).docs(docs);
    let smt = Layout::builder("Docs", 8).docs(docs).field(field).build().unwrap().smt();
    assert!(smt.contains("; café |\n; (assert false)\\r(assert false)\\u{2028}(assert"), "{smt}");
    assert!(smt.chars().all(|c| matches!(c, '\n' | ' '..='~' | 'é')), "{smt}");
    assert_eq!(z3(&format!("{smt}(check-sat)")), "sat\n");
}

#[test]
fn the_query_in_the_manual_holds() {
    let page = std::fs::read_to_string(tools::root().join("docs/opcode-proofs.md")).unwrap();
    let query = page.split("```smt2").nth(1).unwrap().split("```").next().unwrap();
    let smt = vectors::protocol("Slot0").layout.smt();
    assert_eq!(z3(&format!("(set-logic QF_BV)\n{smt}{query}")), "unsat\n");
}
