//! Pictures of a word, with the most significant bit on the left.

mod svg;
mod text;

pub use svg::svg;
pub use text::text;

use evm_bitfield_core::{FieldLayout, Layout};
use std::ops::Range;

/// Adjacent bits that are drawn as one box.
struct Segment<'a> {
    bits: Range<u32>,
    label: &'a str,
    /// `None` for padding and gaps.
    field: Option<&'a FieldLayout>,
}

/// The whole word, highest bits first.
fn segments(layout: &Layout) -> Vec<Segment<'_>> {
    let fields = layout.fields().iter().map(|field| (field, true));
    let mut named: Vec<_> =
        fields.chain(layout.padding().iter().map(|padding| (padding, false))).collect();
    named.sort_by_key(|(field, _)| std::cmp::Reverse(field.offset()));

    let gap = |bits: Range<u32>| {
        (!bits.is_empty()).then_some(Segment { bits, label: "(unused)", field: None })
    };
    let (mut segments, mut top) = (Vec::new(), layout.base());
    for (field, used) in named {
        segments.extend(gap(field.end()..top));
        segments.push(Segment {
            bits: field.offset()..field.end(),
            label: field.name(),
            field: used.then_some(field),
        });
        top = field.offset();
    }
    segments.extend(gap(0..top));
    segments
}

/// `label`, cut to `limit` characters. Names are ASCII.
fn shorten(label: &str, limit: usize) -> String {
    if label.len() <= limit { label.into() } else { format!("{}...", &label[..limit - 3]) }
}
