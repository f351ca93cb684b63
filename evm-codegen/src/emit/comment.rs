//! The text of comments: the header, bit ranges, and users' words made harmless.

use super::{Error, Options};
use crate::diagram;
use crate::files::MARKER;
use evm_bitfield_core::meaning::{Formula, Interval};
use evm_bitfield_core::{FieldLayout, Kind, Layout, Rounding};
use std::fmt::Write;

const DIAGRAM_COLUMNS: usize = 112;

/// Words that solc or forge act on when a colon follows, wherever in a comment they stand.
const DIRECTIVES: [&str; 4] = ["SPDX-License-Identifier", "forgefmt", "forge-lint", "forge-config"];

/// The lines of `text`, such that no tool reads any of it as more than text.
///
/// `@` starts a NatSpec tag even within a line, so it becomes the entity that Markdown shows as `@`.
pub(crate) fn lines(text: &str) -> Vec<String> {
    text.trim().lines().map(|line| escape(line.replace('\t', "    ").trim_end())).collect()
}

fn escape(line: &str) -> String {
    let mut escaped = String::new();
    for c in line.chars() {
        // After a letter, `escape_debug` spares accents; it takes controls, direction marks and odd spaces.
        let is_plain = matches!(c, ' '..='~') || format!("a{c}").escape_debug().count() == 2;
        match c {
            '@' => escaped.push_str("&#64;"),
            ':' if DIRECTIVES.iter().any(|word| escaped.ends_with(word)) => {
                escaped.push_str("&#58;")
            }
            _ if is_plain => escaped.push(c),
            _ => write!(escaped, "{}", c.escape_unicode()).expect("a string takes any text"),
        }
    }
    escaped
}

/// The first lines of every file.
pub(crate) fn header(options: &Options) -> Result<String, Error> {
    let license = options.license.trim();
    let is_spdx = |c: char| c.is_ascii_alphanumeric() || " ()+.-".contains(c);
    if license.is_empty() || !license.chars().all(is_spdx) {
        return Err(Error::License { license: options.license.clone() });
    }
    let source =
        options.source.iter().map(|source| format!("// Source: {}\n", escape(source.trim())));
    let source = source.collect::<String>().replace(" \n", "\n");
    Ok(format!("// SPDX-License-Identifier: {license}\n// {MARKER}\n{source}"))
}

/// The picture of `layout`.
pub(crate) fn picture(layout: &Layout) -> Vec<String> {
    diagram::text(layout, DIAGRAM_COLUMNS).lines().map(String::from).collect()
}

/// `Bit 7`, `Bits 8 to 31`, or that and how an array divides them.
pub(crate) fn bits(field: &FieldLayout) -> String {
    let range = match field.width() {
        1 => format!("Bit {}", field.offset()),
        _ => format!("Bits {} to {}", field.offset(), field.end() - 1),
    };
    match field.kind() {
        Kind::Array { len } => {
            let end = if field.ty().is_reversed() { "highest" } else { "lowest" };
            format!("{range}, as {len} x {} with element 0 {end}", field.width() / len)
        }
        _ => range,
    }
}

/// A sentence for each attribute that changes how `field` is read or written.
pub(crate) fn meaning(field: &FieldLayout) -> Vec<String> {
    let meaning = field.meaning();
    let formula = match meaning.formula() {
        Formula::Unsigned
        | Formula::Signed
        | Formula::LeftAligned
        | Formula::Flag { inverted: false } => None,
        Formula::Flag { inverted: true } => Some("It is true when its bits are zero.".into()),
        Formula::Scaled { factor, .. } => {
            Some(format!("The value is the stored number times {factor}."))
        }
        Formula::Biased { bias } => {
            let sign = if bias.is_negative() { "plus" } else { "minus" };
            Some(format!("The value is the stored number {sign} {}.", bias.magnitude()))
        }
        Formula::Float { exponent_bits } => Some(format!(
            "The value is `mantissa << exponent`, and the low {exponent_bits} bits are the exponent."
        )),
    };
    let rounding = meaning.rounding().map(|rounding| match rounding {
        Rounding::Down => "A write rounds toward zero.".into(),
        Rounding::Up => "A write rounds away from zero.".into(),
    });
    let sentinel = meaning.sentinel().map(|it| format!("Zero bits read as {}.", it.value));
    let Interval { min, max } = meaning.range();
    let range = field
        .encoding()
        .has_range()
        .then(|| format!("Its range is {min} to {max}, which a read does not check."));
    [formula, rounding, sentinel, range].into_iter().flatten().collect()
}
