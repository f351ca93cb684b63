//! One cell to its words: core's `parse_word`, after what other programs put around a number.

use super::{Found, excerpt};
use crate::lines::{self, NOT_UTF8};
use crate::subject::Subject;
use evm_bitfield_core::U256;

/// The base of digits that have no `0x`.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Radix {
    #[value(name = "10", aliases = ["dec", "decimal"])]
    Decimal,
    #[value(name = "16", alias = "hex")]
    Hex,
}

/// What programs print where they have no value.
const MISSING: [&str; 12] =
    ["", "-", "null", "none", "nil", "nan", "na", "n/a", "<na>", "#n/a", "\\n", "undefined"];

#[derive(Clone, Copy)]
pub(super) struct Spelling<'a> {
    pub subject: &'a Subject,
    pub radix: Option<Radix>,
}

impl Spelling<'_> {
    /// The word, if `text` needs no cleaning.
    pub fn as_it_stands(self, text: &str) -> Option<U256> {
        if self.radix.is_some() && !text.starts_with("0x") {
            return None;
        }
        self.subject.parse_word(text).ok()
    }

    /// For a cell whose surroundings give its base. `--radix` still decides.
    pub fn or_radix(self, radix: Radix) -> Self {
        Self { radix: self.radix.or(Some(radix)), ..self }
    }

    pub fn read(self, cell: &str) -> Found {
        let text = unwrap(cell);
        // PostgreSQL prints bytes as `\x00ff`.
        let prefixed = ["0x", "0X", "\\x"].iter().find_map(|prefix| text.strip_prefix(prefix));
        let digits = prefixed.unwrap_or(text).replace('_', "");
        if digits.is_empty() || text.starts_with('_') || !is_hex(&digits) {
            return self.other(text).map_or_else(Found::Bad, Found::Word);
        }
        let radix = if prefixed.is_some() { Some(Radix::Hex) } else { self.radix };
        let count = self.subject.words.len();
        if digits.len() > 64 && digits.len() == 64 * count && radix != Some(Radix::Decimal) {
            return match radix {
                None if is_decimal(&digits) => Found::BadValue(ambiguous(text, &digits)),
                _ => Found::Value((0..count).map(|at| hex(&digits[64 * at..][..64])).collect()),
            };
        }
        let word = match radix {
            Some(Radix::Hex) if digits.len() <= 64 => Ok(hex(&digits)),
            Some(Radix::Hex) => Err(self.too_many(text, &digits)),
            Some(Radix::Decimal) if is_decimal(&digits) => U256::from_str_radix(&digits, 10)
                .map_err(|_| format!("`{}` does not fit in 256 bits", excerpt(text))),
            Some(Radix::Decimal) => Err(format!("`{}` is not decimal", excerpt(text))),
            None => self.subject.parse_word(text).map_err(|error| {
                let padded = digits.len() == 64 || digits.starts_with('0');
                match is_decimal(&digits) {
                    true if padded => ambiguous(text, &digits),
                    false if digits.len() > 64 => self.too_many(text, &digits),
                    _ => error.to_string(),
                }
            }),
        };
        word.map_or_else(Found::Bad, Found::Word)
    }

    /// A text that is not just digits.
    fn other(self, text: &str) -> Result<U256, String> {
        let shown = excerpt(text);
        if text.is_empty() {
            return Err("the value is empty".into());
        } else if is_missing(text) {
            return Err(format!("`{shown}` stands for a missing value"));
        } else if text.starts_with('-') && self.radix == Some(Radix::Hex) && is_hex(&text[1..]) {
            return self
                .subject
                .parse_word(&format!("-0x{}", &text[1..]))
                .map_err(|e| e.to_string());
        }
        // JavaScript prints `5n`. pandas prints `5.0`, and rounds what has over 15 digits.
        let whole = text.strip_suffix(".0").filter(|digits| digits.len() <= 15);
        let number = text.strip_suffix('n').or(whole).filter(|it| is_decimal(it.trim_matches('-')));
        if let Some(Ok(word)) = number.map(|digits| U256::from_str_radix(digits, 10)) {
            return Ok(word);
        }
        self.subject.parse_word(number.unwrap_or(text)).map_err(|error| {
            let numeric = text.starts_with(|c: char| c.is_ascii_digit());
            if text.contains(char::REPLACEMENT_CHARACTER) {
                NOT_UTF8.into()
            } else if text.contains('\0') {
                "it has NUL bytes; if it is UTF-16, save it with a byte-order mark, or as UTF-8"
                    .into()
            } else if text.contains('…') || text.contains("...") {
                format!("`{shown}` was shortened for display; copy the whole word")
            } else if numeric && is_grouped(text) {
                format!("`{shown}` has a separator among its digits; export plain digits")
            } else if numeric && text.replace(',', ".").parse::<f64>().is_ok() {
                format!("`{shown}` is a float, which may have lost digits; export it as text")
            } else {
                error.to_string()
            }
        })
    }

    fn too_many(self, text: &str, digits: &str) -> String {
        let (name, count) = (self.subject.name(), self.subject.words.len());
        let whole =
            if count > 1 { format!(", and `{name}` has {}", 64 * count) } else { "".into() };
        let shown = excerpt(text);
        format!("`{shown}` has {} hex digits, but a word has at most 64{whole}", digits.len())
    }

    /// Whether `cell` was meant as a word, even a bad one, and so is no part of a header.
    pub fn is_meant_as_word(self, cell: &str, alone: bool) -> bool {
        let text = unwrap(cell);
        let lower = text.to_lowercase();
        // `a` and `fee` name columns as often as they are hex.
        let may_be_hex = alone || self.radix == Some(Radix::Hex) || text.len() > 8;
        text.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
            || may_be_hex && is_hex(text)
            || alone && (is_missing(text) || lower.starts_with("error") || lower.starts_with('#'))
            || lower.contains("0x")
            || lower.starts_with("\\x")
            || text.contains('\0')
            // A word that is damaged at its start, or that follows a label.
            || text.split(|c: char| !c.is_ascii_hexdigit()).any(|run| run.len() >= 16)
    }
}

/// `cell` without its quotes, of whichever kind, and without a spreadsheet's marks for text.
fn unwrap(cell: &str) -> &str {
    const QUOTES: [(&str, &str); 7] =
        [("\"", "\""), ("=\"", "\""), ("'", "'"), ("`", "`"), ("“", "”"), ("‘", "’"), ("'", "")];
    let text = lines::trim(cell);
    let inside = |(open, close): &(&str, &str)| text.strip_prefix(open)?.strip_suffix(close);
    QUOTES.iter().find_map(inside).map_or(text, lines::trim)
}

fn ambiguous(text: &str, digits: &str) -> String {
    let (shown, len) = (excerpt(text), digits.len());
    format!(
        "`{shown}` is ambiguous: its {len} digits may be hex or decimal; pass --radix 16 or --radix 10"
    )
}

fn hex(digits: &str) -> U256 {
    U256::from_str_radix(digits, 16).expect("64 hex digits fit a word")
}

fn is_missing(text: &str) -> bool {
    MISSING.iter().any(|marker| marker.eq_ignore_ascii_case(text))
}

pub(super) fn is_decimal(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_hex(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// `1,234,567`, with the separator of any locale.
fn is_grouped(text: &str) -> bool {
    let mut groups = text.split([',', '.', '\'', ' ', '\u{a0}', '\u{202f}']);
    groups.next().is_some_and(|first| first.len() <= 3 && is_decimal(first))
        && groups.all(|group| group.len() == 3 && is_decimal(group))
}
