//! The word as an SVG image.

use super::{Segment, segments, shorten};
use evm_bitfield_core::{Kind, Layout};
use std::ops::Range;

const MARGIN: f64 = 16.0;
const WORD_WIDTH: f64 = 896.0;
const TITLE_HEIGHT: f64 = 28.0;
const NUMBERS_HEIGHT: f64 = 20.0;
const BOX_HEIGHT: f64 = 44.0;
/// The advance of a monospace font at the 12 pixels of a label, with room for the widest common one.
const CHAR_WIDTH: f64 = 7.3;
const LABEL_LIMIT: usize = 48;

/// A picture of the layouts, one under another, that needs no outside font or style sheet.
///
/// A word is split into as many rows as its labels need; one that still does not fit is turned upright.
/// Rows that one field fills are drawn as one, and the others to scale.
pub fn svg<'a>(layouts: impl IntoIterator<Item = &'a Layout>) -> String {
    let mut canvas = Canvas { body: String::new(), y: 0.0 };
    layouts.into_iter().for_each(|layout| canvas.word(layout));
    let (width, height) = (WORD_WIDTH + 2.0 * MARGIN, canvas.y + MARGIN);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" fill=\"#1f2328\" font-size=\"12\" \
         font-family=\"ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace\">\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"6\" fill=\"#ffffff\"/>\n{}</svg>\n",
        canvas.body
    )
}

/// The part of a segment that lies in one row.
struct Piece<'a> {
    segment: &'a Segment<'a>,
    bits: Range<u32>,
    width: f64,
    label: Label,
}

#[derive(Clone, Copy, PartialEq)]
enum Label {
    Level,
    Upright,
    /// A gap, or a sliver of a field that is labelled in another row.
    Omitted,
}

fn text_width(text: &str) -> f64 {
    (text.len().min(LABEL_LIMIT) as f64 * CHAR_WIDTH + 8.0).ceil()
}

/// The pieces of each row, highest bits first.
fn rows<'a>(segments: &'a [Segment<'a>], base: u32, row_bits: u32) -> Vec<Vec<Piece<'a>>> {
    let in_row = |bits: &Range<u32>, row: u32| {
        bits.start.max(row * row_bits)..bits.end.min((row + 1) * row_bits)
    };
    let row_count = base.div_ceil(row_bits);
    let piece = |segment: &'a Segment<'a>, row| {
        let bits = Some(in_row(&segment.bits, row)).filter(|bits| !bits.is_empty())?;
        let width = bits.len() as f64 * WORD_WIDTH / f64::from(row_bits);
        let widest_row = (0..row_count).max_by_key(|&row| in_row(&segment.bits, row).len());
        let label = if text_width(segment.label) <= width {
            Label::Level
        } else if segment.field.is_some() && widest_row == Some(row) {
            Label::Upright
        } else {
            Label::Omitted
        };
        Some(Piece { segment, bits, width, label })
    };
    let mut rows: Vec<Vec<_>> = (0..row_count)
        .rev()
        .map(|row| segments.iter().filter_map(|segment| piece(segment, row)).collect())
        .collect();
    // An address beside a flag would otherwise take five rows that say the same.
    rows.dedup_by(|lower, upper| match (&lower[..], &mut upper[..]) {
        ([lower], [upper]) if lower.segment.bits == upper.segment.bits => {
            (upper.bits.start, upper.width, upper.label) =
                (lower.bits.start, lower.width, lower.label);
            true
        }
        _ => false,
    });
    rows
}

struct Canvas {
    body: String,
    y: f64,
}

impl Canvas {
    fn word(&mut self, layout: &Layout) {
        let (segments, base) = (segments(layout), layout.base());
        let all_level = |&row_bits: &u32| {
            let readable = |piece: &Piece<'_>| piece.label != Label::Upright && piece.width >= 21.0;
            rows(&segments, base, row_bits).iter().flatten().all(readable)
        };
        let row_bits = [256, 128, 64]
            .map(|bits| base.min(bits))
            .into_iter()
            .find(all_level)
            .unwrap_or(base.min(32));

        self.y += TITLE_HEIGHT;
        let title = format!("{} ({base} bits)", shorten(layout.name(), LABEL_LIMIT));
        self.text(MARGIN, self.y, r#"font-size="14" font-weight="bold""#, &title);
        for row in rows(&segments, base, row_bits) {
            let upright = row.iter().filter(|piece| piece.label == Label::Upright);
            let height =
                upright.map(|piece| text_width(piece.segment.label)).fold(BOX_HEIGHT, f64::max);
            self.y += NUMBERS_HEIGHT;
            // Bit 0 of every row is at the right edge, also in a short top row.
            let mut x = MARGIN + WORD_WIDTH - row.iter().map(|piece| piece.width).sum::<f64>();
            for piece in &row {
                self.piece(piece, x, height);
                x += piece.width;
            }
            self.y += height;
        }
    }

    fn piece(&mut self, piece: &Piece<'_>, x: f64, height: f64) {
        let &Piece { segment, ref bits, width, label } = piece;
        let (y, kind) = (self.y, segment.field.map(|field| field.type_name()).unwrap_or_default());
        let docs = segment.field.map_or("", |field| field.docs());
        let tip = format!("{} {kind} at bits {:?}\n{docs}", segment.label, segment.bits);
        self.body += &format!(
            "<rect x=\"{x:.1}\" y=\"{y}\" width=\"{width:.1}\" height=\"{height}\" fill=\"{}\" stroke=\"#57606a\">\
             <title>{}</title></rect>\n",
            colour(segment),
            escape(tip.trim_end()),
        );

        let small = |anchor| format!(r##"font-size="10" fill="#57606a" text-anchor="{anchor}""##);
        let (centre, middle) = (x + width / 2.0, y + height / 2.0);
        if bits.len() == 1 {
            self.text(centre, y - 4.0, &small("middle"), &bits.start.to_string());
        } else {
            if width >= 44.0 {
                self.text(x + 3.0, y - 4.0, &small("start"), &(bits.end - 1).to_string());
            }
            self.text(x + width - 3.0, y - 4.0, &small("end"), &bits.start.to_string());
        }

        let name = shorten(segment.label, LABEL_LIMIT);
        match label {
            Label::Omitted => {}
            Label::Upright => {
                let turn = format!(
                    r#"text-anchor="middle" transform="rotate(-90 {centre:.1} {middle:.1})""#
                );
                self.text(centre, middle + 4.0, &turn, &name);
            }
            Label::Level if segment.field.is_none() => {
                self.text(centre, middle + 4.0, &small("middle"), &name)
            }
            Label::Level if text_width(&kind) > width => {
                self.text(centre, middle + 4.0, r#"text-anchor="middle""#, &name)
            }
            Label::Level => {
                self.text(centre, middle - 2.0, r#"text-anchor="middle""#, &name);
                self.text(centre, middle + 12.0, &small("middle"), &shorten(&kind, LABEL_LIMIT));
            }
        }
    }

    fn text(&mut self, x: f64, y: f64, attributes: &str, text: &str) {
        self.body +=
            &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{}</text>\n", escape(text));
    }
}

fn colour(segment: &Segment<'_>) -> &'static str {
    let Some(field) = segment.field else { return "#f3f4f6" };
    match field.scalar().kind() {
        Kind::Bool => "#fff1b8",
        Kind::Uint | Kind::Array { .. } => "#cfe5ff",
        Kind::Int => "#ffd8cc",
        Kind::Address => "#d3f2d6",
        Kind::Bytes => "#c9f0ee",
        Kind::Enum(_) => "#e8dcff",
        Kind::Nested(_) => "#ffdcf0",
    }
}

/// XML text in ASCII. What XML forbids, or what could turn the reading direction, is spelled out.
fn escape(text: &str) -> String {
    let escape = |character: char| match character {
        '<' | '>' | '&' | '"' | '\n' => format!("&#{};", u32::from(character)),
        ' '..='~' => character.into(),
        _ if character.is_alphanumeric() => format!("&#{};", u32::from(character)),
        _ => character.escape_unicode().to_string(),
    };
    text.chars().map(escape).collect()
}
