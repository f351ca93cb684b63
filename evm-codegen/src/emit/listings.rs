//! The outputs that hold all layouts in one text, and the marks by which each is known as ours.

use crate::files::{GeneratedFile, MARKER};
use crate::{Accessor, Error, Fragment, Reloc, RelocTarget, Target};
use evm_bitfield_core::Layout;
use serde_json::{Value, json};
use std::collections::HashSet;

fn fragments(
    layouts: &[Layout],
    target: Target,
) -> impl Iterator<Item = Result<(Accessor<'_>, Fragment), Error>> {
    layouts
        .iter()
        .flat_map(Accessor::all)
        .map(move |accessor| accessor.compile(target).map(|fragment| (accessor, fragment)))
}

fn hex(fragment: &Fragment) -> String {
    alloy_primitives::hex::encode_prefixed(fragment.code())
}

/// Every fragment, with its gas, its bytes and its mnemonics.
pub fn asm(layouts: &[Layout], target: Target) -> Result<String, Error> {
    let mut text = format!(
        "; {MARKER}\n; For {}, with the least {}. The last input is on top.\n",
        target.fork, target.goal
    );
    for compiled in fragments(layouts, target) {
        let (accessor, fragment) = compiled?;
        let (inputs, gas, size) =
            (accessor.input_names().join(", "), fragment.gas(), fragment.size());
        text += &format!(
            "\n; {accessor}({inputs}): {gas} gas, {size} bytes\n; {}\n{}\n",
            hex(&fragment),
            fragment.asm()
        );
    }
    Ok(text)
}

/// Every fragment as JSON.
pub fn asm_json(layouts: &[Layout], target: Target) -> Result<String, Error> {
    let reloc = |reloc: &Reloc| match reloc.target {
        RelocTarget::Local(target) => {
            json!({ "offset": reloc.offset, "size": Reloc::LEN, "target": target })
        }
        RelocTarget::Shared(_) => unreachable!("`Accessor::compile` does not share reverts"),
    };
    let entry = |(_, fragment): (_, Fragment)| {
        json!({
            "layout": fragment.layout(),
            "field": fragment.field(),
            "op": fragment.op().name(),
            "gas": fragment.gas(),
            "code": hex(&fragment),
            "asm": fragment.asm(),
            "relocs": fragment.relocs().iter().map(reloc).collect::<Value>(),
        })
    };
    let entries: Value =
        fragments(layouts, target).map(|compiled| compiled.map(entry)).collect::<Result<_, _>>()?;
    Ok(format!("{entries:#}\n"))
}

/// Whether [`asm_json`] wrote `text`. The format has no room for a marker, so its shape must tell.
pub fn is_asm_json(text: &str) -> bool {
    text.starts_with("[\n  {\n    \"layout\": ") && text.contains("\n    \"relocs\": ")
}

/// The SMT definitions of `layouts`, or a name that two of them have.
pub fn smt(layouts: &[Layout]) -> Result<String, &str> {
    let mut names = HashSet::new();
    if let Some(twin) = layouts.iter().find(|layout| !names.insert(layout.name())) {
        return Err(twin.name());
    }
    let definitions: Vec<_> = layouts.iter().map(Layout::smt).collect();
    Ok(format!("; {MARKER}\n\n{}", definitions.join("\n")))
}

/// Rust source under the marker.
pub fn marked_rust(rust: &str) -> String {
    format!("// {MARKER}\n\n{rust}")
}

/// Layout JSON with the marker. It has no comments, but its readers ignore `source`.
pub fn marked_json(json: &str) -> String {
    let format_key = json.find("\"format\"").expect("layout JSON starts with its format");
    let indent = &json[json[..format_key].trim_end().len()..format_key];
    format!("{}\"source\": \"{MARKER}\",{indent}{}", &json[..format_key], &json[format_key..])
}

/// A pointer's schema has no room for a marker, so ours are known by their shape.
pub fn is_pointer(text: &str) -> bool {
    text.starts_with("{\n  \"define\": {") && text.contains("\"shift\"")
}

/// Solidity or Yul files as one that compiles: with one header, and no import of a file that is there.
pub fn flatten(files: &[GeneratedFile]) -> String {
    let own: HashSet<_> = files.iter().map(|file| format!("./{}", file.name())).collect();
    let is_own = |import: &str| import.split('"').nth(1).is_some_and(|path| own.contains(path));
    let mut paragraphs = Vec::new();
    for (index, file) in files.iter().enumerate() {
        // The header is the first paragraph, and the imports have one of their own.
        for paragraph in file.contents().trim_end().split("\n\n").skip(usize::from(index > 0)) {
            paragraphs.push(match paragraph.starts_with("import ") {
                true => paragraph.split_inclusive(';').filter(|import| !is_own(import)).collect(),
                false => paragraph.to_owned(),
            });
        }
    }
    let paragraphs: Vec<_> = paragraphs
        .iter()
        .map(|text| text.trim_matches('\n'))
        .filter(|text| !text.is_empty())
        .collect();
    paragraphs.join("\n\n") + "\n"
}
