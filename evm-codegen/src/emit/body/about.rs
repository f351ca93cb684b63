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
    let field = |it: &FieldLayout| format!("{} is {}.", it.name(), bits(it));
    let mut sentences: Vec<_> = match &task.paths[..] {
        [] => task.layout.fields().iter().map(field).collect(),
        paths => paths.iter().map(|path| place(path, signature)).collect(),
    };
    let head = format!("{MARKER} from {}:", task.layout.name());
    match &mut sentences[..] {
        [only] => *only = format!("{head} {only}"),
        _ => sentences.insert(0, head),
    }
    if let [path] = &task.paths[..] {
        sentences.extend(comment::meaning(&path.field));
    }
    let remark = match (task.invalid, task.action) {
        (Invalid::Truncated, _) => Some("A value is cut to its bits."),
        (Invalid::RuledOut, _) => Some("Nothing is checked."),
        (Invalid::Refused, Action::Add | Action::Sub) if task.paths.is_empty() => {
            Some("All fields are worked on at once, and their top bits show an overflow.")
        }
        (Invalid::Refused, _) => None,
    };
    sentences.extend(remark.map(String::from));
    let lines = sentences.iter().flat_map(|it| wrapped(&comment::lines(it).concat(), columns));
    lines.map(|line| (0, line)).collect()
}

fn wrapped(sentence: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in sentence.split(' ') {
        match lines.last_mut().filter(|line| line.len() + 1 + word.len() <= columns) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(format!("// {word}")),
        }
    }
    lines
}

fn bits(field: &FieldLayout) -> String {
    comment::bits(field).to_lowercase()
}

/// `legs[].strike is bits 8 to 31, plus 48 * index.`
fn place(path: &Path, signature: &Signature) -> String {
    let moves = path.strides.iter().map(|stride| {
        let part = &signature.inputs[stride.input];
        let name = signature.parameters[part.variable].name.as_deref().unwrap_or_default();
        let sign = if stride.reversed { "minus" } else { "plus" };
        format!(", {sign} {} * {name}{}", stride.bits, part.access)
    });
    format!("{} is {}{}.", path.name, bits(&path.field), moves.collect::<String>())
}
