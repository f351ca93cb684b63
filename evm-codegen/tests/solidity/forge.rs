//! forge has nothing to say about generated code, and the example project passes.

use crate::layouts::{self, enumeration, field, flag, int, uint, word};
use crate::{generate, names};
use evm_bitfield_core::{FieldType, Layout};
use std::path::Path;
use std::process::Command;
use test_support::tools;

#[track_caller]
fn forge(project: &Path, arguments: &[&str]) -> String {
    let output = Command::new(tools::forge())
        .args(arguments)
        .current_dir(project)
        .env("FOUNDRY_SOLC", tools::root().join("scripts/solc"))
        .env("FOUNDRY_OFFLINE", "true")
        .output()
        .unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "forge {arguments:?}:\n{text}");
    text
}

fn project(layouts: &[Layout]) -> tempfile::TempDir {
    let project = tempfile::tempdir().unwrap();
    std::fs::write(project.path().join("foundry.toml"), "[profile.default]\n").unwrap();
    std::fs::create_dir(project.path().join("src")).unwrap();
    for (name, text) in generate(layouts) {
        std::fs::write(project.path().join("src").join(name), text).unwrap();
    }
    project
}

/// Every kind of line, with names of `type_len` and `field_len` letters.
fn with_names_of(type_len: usize, field_len: usize) -> Layout {
    let name = format!("{:x<type_len$}", format!("T{type_len}F{field_len}"));
    let [a, b, c, d, e, f, g] =
        ['a', 'b', 'c', 'd', 'e', 'f', 'g'].map(|letter| letter.to_string().repeat(field_len));
    let fields = [
        uint(&a, 130),
        int(&b, 20),
        flag(&c),
        field(&d, FieldType::int(8).array(3), 15),
        field(&e, enumeration(&format!("{name}E"), 20, [1, 4, 400, 90_000]), 20),
        field(&f, FieldType::bytes(2), 16),
    ];
    word(&name, fields).group(&g, [&a, &b]).build().unwrap()
}

fn ordinary() -> Vec<Layout> {
    let protocols =
        test_declarations::protocols().into_iter().map(|declared| declared.layout.clone());
    protocols.chain(layouts::edges()).chain(layouts::seeded(0..12)).collect()
}

#[test]
fn output_is_formatted_as_forge_leaves_it() {
    let mut layouts = ordinary();
    layouts.push(layouts::crowded());
    layouts.extend((1..=36).map(|field_len| with_names_of(8, field_len)));
    layouts.extend((7..=32).map(|type_len| with_names_of(type_len, 5)));
    let is_guarded = |(_, text): &(String, String)| text.contains("// forgefmt: disable-start");
    assert_eq!(generate(&layouts).iter().find(|file| is_guarded(file)).map(|(name, _)| name), None);

    layouts.extend((37..=125).map(|field_len| with_names_of(9, field_len)));
    layouts.extend((33..=125).map(|type_len| with_names_of(type_len, 6)));
    layouts.extend(names::hostile());
    forge(project(&layouts).path(), &["fmt", "--check"]);
}

#[test]
fn output_is_clean_under_forge_lint() {
    let project = project(&[ordinary(), names::hostile()].concat());
    let severities = ["high", "med", "low", "info", "gas", "code-size"];
    forge(project.path(), &[&["lint", "--deny", "notes", "--severity"], &severities[..]].concat());
}
