//! Fragments as a listing and as JSON.

use evm_bitfield_codegen::files::MARKER;
use evm_bitfield_codegen::{Accessor, Error, Fragment, Reloc, RelocTarget, Target};
use evm_bitfield_core::Layout;
use serde_json::{Value, json};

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

pub fn listing(layouts: &[Layout], target: Target) -> Result<String, Error> {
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

pub fn json(layouts: &[Layout], target: Target) -> Result<String, Error> {
    let reloc = |reloc: &Reloc| match reloc.target {
        RelocTarget::Local(target) => {
            json!({ "offset": reloc.offset, "size": Reloc::LEN, "target": target })
        }
        _ => unreachable!("the command never shares reverts"),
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

/// The format has no room for a marker, but nobody writes it by hand.
pub fn is_json(text: &str) -> bool {
    text.starts_with("[\n  {\n    \"layout\": ") && text.contains("\n    \"relocs\": ")
}
