//! Bytes to text, in the encodings that editors and shells write.

use super::{Diagnostics, Failure};
use std::io::Read;
use std::path::Path;

/// Reads a file of at most `max_bytes` as `decode_text` does. It stops reading at the limit, so
/// an endless device is refused too. The command reads its other files with it.
pub fn read_text(path: impl AsRef<Path>, max_bytes: usize) -> Result<String, Diagnostics> {
    let name = path.as_ref().display().to_string();
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take((max_bytes as u64).saturating_add(1)).read_to_end(&mut bytes))
        .map_err(|error| {
            let reason = error.to_string().to_lowercase();
            let message = format!("cannot read `{name}`: {reason}");
            Diagnostics::general(Failure::Unreadable, &name, message, None)
        })?;
    decode_text(&name, &bytes, max_bytes)
}

/// Decodes UTF-8, or UTF-16 of either byte order, and drops a byte-order mark. `name` is for errors.
pub(super) fn decode_text(
    name: &str,
    bytes: &[u8],
    max_bytes: usize,
) -> Result<String, Diagnostics> {
    let refuse = |problem: String, help: &str| {
        let message = format!("`{name}` {problem}");
        Diagnostics::general(Failure::Unreadable, name, message, Some(help.into()))
    };
    if bytes.len() > max_bytes {
        let problem = format!("is larger than the limit of {} MiB", max_bytes >> 20);
        return Err(refuse(problem, "move what is needed to a file of its own"));
    }
    // Without a mark, UTF-16 shows by the zero byte of its first ASCII character.
    let decoded = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err("is UTF-32".into()),
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    };
    let mut text = decoded.map_err(|problem| refuse(problem, "save it as UTF-8"))?;
    if let Some(at) = text.find('\0') {
        let problem = format!("has a zero byte on line {}", last_line(&text.as_bytes()[..at]));
        return Err(refuse(problem, "give a text file, saved as UTF-8"));
    }
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    Ok(text)
}

fn utf8(bytes: &[u8]) -> Result<String, String> {
    std::str::from_utf8(bytes).map(String::from).map_err(|error| {
        let (good, bad) = bytes.split_at(error.valid_up_to());
        format!("is not UTF-8: line {} has the byte {:#04x}", last_line(good), bad[0])
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, rest) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    let broken = |text: &str| format!("is broken UTF-16 on line {}", last_line(text.as_bytes()));
    for c in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(c.map_err(|_| broken(&text))?);
    }
    if rest.is_empty() { Ok(text) } else { Err(broken(&text)) }
}

fn last_line(text: &[u8]) -> usize {
    text.split(|&byte| byte == b'\n').count()
}
