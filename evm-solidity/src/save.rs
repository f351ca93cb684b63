//! Gives an edited source the encoding that its file has.

use crate::{Error, Project};
use evm_bitfield_codegen::files;

/// `text` with the byte-order mark and the encoding of `original`, which has been read as text.
pub(crate) fn encode(original: &[u8], text: &str) -> Vec<u8> {
    let utf16 = |has_mark: bool, unit: fn(u16) -> [u8; 2]| {
        has_mark.then_some(0xfeff).into_iter().chain(text.encode_utf16()).flat_map(unit).collect()
    };
    match original {
        [0xff, 0xfe, ..] => utf16(true, u16::to_le_bytes),
        [0xfe, 0xff, ..] => utf16(true, u16::to_be_bytes),
        [1..0x80, 0, ..] => utf16(false, u16::to_le_bytes),
        [0, 1..0x80, ..] => utf16(false, u16::to_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => [&original[..3], text.as_bytes()].concat(),
        _ => text.into(),
    }
}

/// Replaces the project's first file with `text`, all at once. It refuses a file that has changed
/// since it was read, as compiling and proving take long enough for an editor to save it.
pub(crate) fn save(project: &Project, text: &str) -> Result<(), Error> {
    let root = project.root();
    let refuse =
        |why: &dyn std::fmt::Display| Error::Write(format!("cannot write `{}`: {why}", root.name));
    let original = std::fs::read(&root.path).map_err(|error| refuse(&error))?;
    if original != encode(&original, &root.text) {
        return Err(refuse(&"it has changed since it was read; run the command again"));
    }
    files::replace(&[(&root.path, encode(&original, text))])
        .map_err(|error| Error::Write(error.to_string()))
}
