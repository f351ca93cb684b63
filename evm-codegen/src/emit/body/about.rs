//! The comment that opens a body: our mark, and the bits that the body touches.

use super::{Action, Invalid, Path, Signature, Task};
use crate::emit::comment;
use evm_bitfield_core::FieldLayout;

/// The words with which the comment of a filled body starts.
pub const MARKER: &str = "Filled by evm-bitfield";

pub(super) fn lines(
    task: &Task<'_>,
    signature: &Signature,
    columns: usize,
) -> Vec<(usize, String)> {
    let places: Vec<_> = match &task.paths[..] {
        [] => {
            task.layout.fields().iter().map(|it| format!("{} is {}", it.name(), bits(it))).collect()
        }
        paths => paths.iter().map(|path| place(path, signature)).collect(),
    };
    let mut text = format!("{MARKER}. In {}, {}.", task.layout.name(), places.join(", "));
    if let [path] = &task.paths[..] {
        comment::meaning(&path.field).iter().for_each(|sentence| text += &format!(" {sentence}"));
    }
    text += match (task.action, task.invalid, task.paths.is_empty()) {
        (Action::Add, Invalid::Refused, true) => {
            " One addition serves all fields. Their top bits show an overflow."
        }
        (Action::Sub, Invalid::Refused, true) => {
            " One subtraction serves all fields. Their top bits show an overflow."
        }
        (_, Invalid::Truncated, _) => " A value is cut to its bits.",
        (_, Invalid::RuledOut, _) => " Nothing is checked.",
        (_, Invalid::Refused, _) => "",
    };
    let mut lines: Vec<String> = Vec::new();
    for word in comment::lines(&text).concat().split(' ') {
        match lines.last_mut().filter(|line| line.len() + 1 + word.len() <= columns) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(format!("// {word}")),
        }
    }
    lines.into_iter().map(|line| (0, line)).collect()
}

fn bits(field: &FieldLayout) -> String {
    comment::bits(field).to_lowercase()
}

/// `legs[].strike is bits 8 to 31 plus 48 * index`.
fn place(path: &Path, signature: &Signature) -> String {
    let moves = path.strides.iter().map(|stride| {
        let part = &signature.inputs[stride.input];
        let name = signature.parameters[part.variable].name.as_deref().unwrap_or_default();
        let sign = if stride.reversed { "minus" } else { "plus" };
        format!(" {sign} {} * {name}{}", stride.bits, part.access)
    });
    format!("{} is {}{}", path.name, bits(&path.field), moves.collect::<String>())
}
