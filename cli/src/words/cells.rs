//! A line to its cells. A CSV library would not take aligned columns, or a space before a quote.

use super::spelling::is_decimal;
use crate::lines;

/// Stands for any run of spaces, as in aligned columns.
pub(super) const SPACES: char = ' ';

/// Of two that a line has equally often, the earlier is taken: a comma is the likeliest in text.
pub(super) const DELIMITERS: [char; 4] = ['\t', ';', '|', ','];

/// The delimiter that gives `line` the most cells.
pub(super) fn delimiter_of(line: &str) -> Option<char> {
    let count = |delimiter: &char| split(line, *delimiter).map_or(0, |cells| cells.len());
    let present = DELIMITERS.into_iter().rev().filter(|delimiter| line.contains(*delimiter));
    present.max_by_key(count).filter(|delimiter| count(delimiter) > 1 || *delimiter == '|')
}

/// The trimmed cells, or `None` if a quoted one goes on in the next line.
pub(super) fn split(line: &str, delimiter: char) -> Option<Vec<&str>> {
    let mut rest = match delimiter {
        SPACES => lines::trim(line),
        // Markdown and MySQL draw a frame around the row.
        '|' => line.strip_prefix('|').and_then(|row| row.strip_suffix('|')).unwrap_or(line),
        _ => line,
    };
    let mut cells = Vec::new();
    loop {
        rest = rest.trim_start_matches(' ');
        let quoted_len = quoted_len(rest)?;
        let end = rest[quoted_len..].find(delimiter).map(|end| quoted_len + end);
        let cell = lines::trim(&rest[..end.unwrap_or(rest.len())]);
        let is_quoted = quoted_len > 0 && cell.len() == quoted_len;
        cells.push(if is_quoted { lines::trim(&cell[1..quoted_len - 1]) } else { cell });
        match end {
            Some(end) => rest = &rest[end + 1..],
            None => return Some(cells),
        }
    }
}

/// The length of the quoted text that `text` starts with, in which `""` is one quote.
fn quoted_len(text: &str) -> Option<usize> {
    let mut len = 0;
    while text[len..].starts_with('"') {
        len += text[len + 1..].find('"')? + 2;
    }
    Some(len)
}

/// How many cells there are without the empty ones at the end, which trailing commas leave.
pub(super) fn filled_len(cells: &[&str]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

/// What follows an index: an explorer's `[0]: …`, or Remix's `0: uint256: …`.
pub(super) fn after_index(line: &str) -> Option<&str> {
    let rest = match line.strip_prefix('[') {
        Some(rest) => {
            let (_, rest) = rest.split_once(']').filter(|(index, _)| is_decimal(index))?;
            rest.strip_prefix([':', ' ', '\t'])?
        }
        None => line.split_once(": ").filter(|(index, _)| is_decimal(index))?.1,
    };
    let is_type =
        |name: &str| ["uint", "int", "bytes32"].iter().any(|ty| name.trim_start().starts_with(ty));
    let value = rest.split_once(": ").filter(|(ty, _)| is_type(ty)).map_or(rest, |typed| typed.1);
    Some(lines::trim(value))
}

/// Whether `line` holds no data: a comment, a table's rule, a code fence, or a tool's own remark.
pub(super) fn is_decoration(line: &str) -> bool {
    let is_rule = line.contains("---") && line.chars().all(|c| "-+|: \t".contains(c));
    let rows = line.strip_prefix('(').and_then(|rest| rest.split_once(" row"));
    is_rule
        || line == "#"
        || ["# ", "//", "sep="].iter().any(|start| line.starts_with(start))
        || line.strip_prefix("```").is_some_and(|rest| rest.chars().all(char::is_alphabetic))
        || rows.is_some_and(|(count, end)| is_decimal(count) && matches!(end, ")" | "s)"))
}
