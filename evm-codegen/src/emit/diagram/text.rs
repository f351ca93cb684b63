//! The word in ASCII, for terminals and comments.

use super::{Segment, segments, shorten};
use evm_bitfield_core::Layout;

/// Rows of boxes, each under the numbers of its highest and lowest bit. No line is longer than
/// `columns`, or than 16 if that is more; each ends in a newline and none in a space.
///
/// ```
/// use evm_bitfield_core::{FieldSpec, FieldType, Layout};
///
/// let flags = Layout::builder("Flags", 8).field(FieldSpec::new("live", FieldType::bool())).build()?;
/// let lines = [" 7        1 0", "+----------+------+", "| (unused) | live |", "+----------+------+\n"];
/// assert_eq!(evm_bitfield_codegen::diagram::text(&flags, 19), lines.join("\n"));
/// # Ok::<(), evm_bitfield_core::LayoutErrors>(())
/// ```
pub fn text(layout: &Layout, columns: usize) -> String {
    let columns = columns.max(16);
    let mut rows = vec![Vec::new()];
    for segment in segments(layout) {
        let cell = Cell::new(&segment, columns - 4);
        if rows.last().is_some_and(|row| row_len(row) + cell.width + 1 > columns) {
            rows.push(Vec::new());
        }
        rows.last_mut().expect("there is a row").push(cell);
    }
    // A word that fits one row can be drawn closer to scale.
    if let [row] = &mut rows[..] {
        let slack = columns.min(2 * layout.base() as usize).saturating_sub(row_len(row));
        row.iter_mut()
            .for_each(|cell| cell.width += slack * cell.bit_count / layout.base() as usize);
    }
    rows.iter().map(|row| draw(row)).collect()
}

struct Cell {
    label: String,
    high: String,
    low: String,
    bit_count: usize,
    /// The characters between its borders.
    width: usize,
}

impl Cell {
    fn new(segment: &Segment<'_>, label_limit: usize) -> Self {
        let (label, bit_count) = (shorten(segment.label, label_limit), segment.bits.len());
        let high = (segment.bits.end - 1).to_string();
        let low = if bit_count == 1 { String::new() } else { segment.bits.start.to_string() };
        Self {
            width: (label.len() + 2).max(high.len() + low.len() + 1),
            label,
            high,
            low,
            bit_count,
        }
    }
}

fn row_len(row: &[Cell]) -> usize {
    1 + row.iter().map(|cell| cell.width + 1).sum::<usize>()
}

fn draw(row: &[Cell]) -> String {
    let line = |part: fn(&Cell) -> String| row.iter().map(part).collect::<String>();
    let numbers =
        line(|Cell { high, low, width, .. }| format!(" {high}{low:>0$}", width - high.len()));
    let border = line(|cell| format!("+{}", "-".repeat(cell.width)));
    let labels = line(|Cell { label, width, .. }| format!("|{label:^width$}"));
    format!("{}\n{border}+\n{labels}|\n{border}+\n", numbers.trim_end())
}
