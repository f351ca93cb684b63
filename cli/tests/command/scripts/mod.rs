//! Generated TypeScript and Python: run by Node and CPython beside the reference, and linted.

mod oracle;
mod samples;
mod tools;
mod uses;

use crate::Folder;
use evm_bitfield_codegen::{files, python, typescript};
use evm_bitfield_core::Declaration;
use oracle::{Cases, Language};
use test_support::random::{self, Rng};
use test_support::vectors;

/// Generates every layout that we have, and runs the language's tools and the cases on them all.
fn agrees_with_the_reference(language: Language) {
    let protocols = vectors::protocols();
    let mut roots: Vec<Declaration> = protocols.iter().map(|it| it.layout.clone().into()).collect();
    roots.extend(samples::all());
    let ordinary = roots.len();
    for seed in random::seeds(16) {
        let rng = &mut Rng::with_seed(seed);
        roots.push(random::layout(rng, &format!("Plain{seed}")).into());
        roots.push(random::encoded_struct(rng, &format!("Struct{seed}")).into());
        roots.extend(
            ["A", "B", "C"].map(|it| random::encoded_layout(rng, &format!("{it}{seed}")).into()),
        );
    }
    let options = python::Options::default();
    let generated = match language {
        Language::TypeScript => typescript::generate(&roots, &options).unwrap(),
        Language::Python => python::generate(&roots, &options).unwrap(),
    };
    // A file that opts out of formatting passes the formatter whatever it holds.
    let opts_out = |file: &&files::GeneratedFile| {
        ["# fmt: off", "biome-ignore-all"].iter().any(|mark| file.contents().contains(mark))
    };
    assert_eq!(generated[..ordinary].iter().find(opts_out).map(|it| it.name()), None);
    assert!(generated.iter().filter(opts_out).count() * 3 < generated.len());

    let mut cases = Cases::new(language);
    for (root, file) in roots.iter().zip(&generated) {
        cases.add(file.name(), root);
        if let Some(protocol) = protocols.iter().find(|it| it.layout.name() == root.name()) {
            cases.add_vectors(protocol);
        }
    }
    let folder = Folder::new();
    generated.iter().for_each(|file| folder.write(file.name(), file.contents()));
    tools::check(language, &folder);
    cases.run(&folder);
}

#[test]
fn typescript_agrees_with_the_reference() {
    agrees_with_the_reference(Language::TypeScript);
}

#[test]
fn python_agrees_with_the_reference() {
    agrees_with_the_reference(Language::Python);
}

#[test]
fn names_that_would_be_one_are_refused() {
    let folder = Folder::new();
    for (source, format, name) in [
        ("bitfield C { fee_a: u8, feeA: u8 }", "typescript", "feeA"),
        ("bitfield C { fee_a: u8, feeA: u8 }", "python", "fee_a"),
        ("bitfield C { x: u8, withX: u8 }", "python", "with_x"),
        ("bitfield C { x: u8 } bitfield CFields { x: u8 }", "typescript", "CFields"),
        ("bitfield FeeA { x: u8 } bitfield Fee_a { x: u8 }", "python --out out", "fee_a.py"),
        ("contract A { bitfield T { a: u8 } } contract B { bitfield T { b: u8 } }", "python", "T"),
    ] {
        folder.write("clash.ora", source);
        folder
            .run(&format!("gen clash.ora --to {format}"))
            .fails(1, &format!("need the name `{name}`"));
    }
}

#[test]
fn a_name_from_solidity_keeps_its_spelling_in_typescript() {
    let folder = Folder::new();
    folder.write("C.sol", "/// @custom:bitfield Config\nstruct ConfigFields { uint16 borrowLTV; }");
    folder.run("gen C.sol --to typescript").says(0, "\twithBorrowLTV(word");
    folder.run("gen C.sol --to python").says(0, "def with_borrow_ltv(self");
}
