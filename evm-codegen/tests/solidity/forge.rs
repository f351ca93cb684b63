//! forge has nothing to say about generated code.

use crate::layouts::{self, enumeration, field, flag, int, uint, word};
use crate::{HEAD, Sources, generate, names, options, sources};
use evm_bitfield_codegen::solidity::{self, Options};
use evm_bitfield_core::{FieldType, Layout};
use std::path::Path;
use std::process::Command;
use test_support::tools;

const FMT: &[&str] = &["fmt", "--check"];
const LINT: &[&str] = &["lint", "--severity", "high", "med", "low", "info", "gas", "code-size"];

/// Whether forge succeeded without a remark, and what it printed.
///
/// The text decides too: a lint does not change the exit status.
fn run(project: &Path, arguments: &[&str]) -> (bool, String) {
    let output = Command::new(tools::forge())
        .args(arguments)
        .current_dir(project)
        .env("FOUNDRY_SOLC", tools::root().join("scripts/solc"))
        .env("FOUNDRY_OFFLINE", "true")
        .output()
        .unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let has_remark = match arguments {
        FMT => !text.is_empty(),
        _ => ["note[", "warning[", "Warning", "Error", "[FAIL"].iter().any(|it| text.contains(it)),
    };
    (output.status.success() && !has_remark, text)
}

#[track_caller]
fn forge(project: &Path, arguments: &[&str]) -> String {
    let (is_clean, text) = run(project, arguments);
    assert!(is_clean, "forge {arguments:?}:\n{text}");
    text
}

/// Also shows that forge looks at the folder: it must object to a sloppy file there.
#[track_caller]
fn assert_clean(layouts: &[Layout], arguments: &[&str]) {
    let project =
        project([generate(layouts), on_hand_written_types(), options::each_item_alone()].concat());
    forge(project.path(), arguments);
    let sloppy = "pragma solidity ^0.8.19;\nlibrary  Sloppy { uint constant bad = 1; }";
    std::fs::write(project.path().join("src/Sloppy.sol"), sloppy).unwrap();
    let (is_clean, text) = run(project.path(), arguments);
    assert!(!is_clean && text.contains("Sloppy.sol"), "{text}");
}

fn on_hand_written_types() -> Sources {
    let layouts = [("Wide", 256), ("Narrow", 32)]
        .map(|(name, base)| Layout::builder(name, base).field(flag("live")).build().unwrap());
    let options = Options::default().with_type_from("./Own.sol");
    let own = format!("{HEAD}\ntype Wide is bytes32;\ntype Narrow is uint32;\n");
    let mut all = sources(&solidity::generate(&layouts, &options).unwrap());
    all.push(("Own.sol".into(), own));
    all
}

fn project(sources: Sources) -> tempfile::TempDir {
    // forge passes over hidden folders.
    let project = tempfile::TempDir::with_prefix("forge").unwrap();
    std::fs::write(project.path().join("foundry.toml"), "[profile.default]\n").unwrap();
    std::fs::create_dir(project.path().join("src")).unwrap();
    for (name, text) in sources {
        let path = project.path().join("src").join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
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
    protocols
        .chain(layouts::edges())
        .chain(layouts::seeded(0..12))
        .chain(layouts::meanings())
        .chain(layouts::encoded(0..40))
        .collect()
}

#[test]
fn output_is_formatted_as_forge_leaves_it() {
    let mut layouts = ordinary();
    layouts.push(layouts::crowded());
    layouts.extend((1..=36).map(|field_len| with_names_of(8, field_len)));
    layouts.extend((7..=32).map(|type_len| with_names_of(type_len, 5)));
    let is_guarded = |(_, text): &(String, String)| text.contains("// forgefmt: disable-start");
    assert_eq!(generate(&layouts).iter().find(|file| is_guarded(file)).map(|(name, _)| name), None);

    layouts.extend((37..=125).step_by(2).map(|field_len| with_names_of(9, field_len)));
    layouts.extend((33..=125).step_by(2).map(|type_len| with_names_of(type_len, 6)));
    layouts.extend(names::hostile());
    assert_clean(&layouts, FMT);
}

#[test]
fn output_is_clean_under_forge_lint() {
    assert_clean(&[ordinary(), names::hostile()].concat(), LINT);
}
