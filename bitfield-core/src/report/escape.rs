//! Makes a user's text safe to print on a terminal.

use alloc::string::String;

/// Whether a character is a control, or is invisible and changes how the text around it is shown.
pub fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

fn escape(text: &str, is_escaped: impl Fn(char) -> bool) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if is_escaped(c) { escaped.extend(c.escape_default()) } else { escaped.push(c) }
    }
    escaped
}

/// `text` for one line of a message. Unusual spaces are escaped too, because a message that quotes
/// one is often about it.
pub fn printable(text: &str) -> String {
    escape(text, |c| is_hidden(c) || c.is_whitespace() && c != ' ' || c == '\u{ad}')
}

/// `text` with its line breaks and spaces, and with every other [hidden](is_hidden) character escaped.
pub fn printable_lines(text: &str) -> String {
    escape(text, |c| is_hidden(c) && c != '\n')
}

/// The first `limit` characters of `text`, [`printable`], and `...` if there are more.
pub fn shorten(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit) {
        Some((end, _)) => printable(&text[..end]) + "...",
        None => printable(text),
    }
}

/// `text`, [shortened](shorten) for quoting in a message. A word in decimal still fits.
pub fn brief(text: &str) -> String {
    shorten(text, 80)
}
