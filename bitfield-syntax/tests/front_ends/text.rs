//! Text as editors and shells save it.

use crate::{json::FORMAT_1, read};
use evm_bitfield_syntax::{Failure, Format, SourceFile};

#[test]
fn every_encoding_and_line_ending_gives_the_same_declarations() {
    for (format, clean) in [
        (Format::Json, FORMAT_1),
        (Format::Ora, "/// Café 😀.\n/// Two.\nbitfield B {\n    a: bool; // é\n    b: bool;\n}\n"),
        (
            Format::Rust,
            "/// Café 😀.\n/// Two.\n#[bitfield]\nstruct B {\n    a: bool, // é\n    b: bool,\n}\n",
        ),
    ] {
        let expected = read(format, clean).unwrap();
        let messy = clean.replace('\n', "\r\n").replace("    ", "\t");
        for text in [format!("\u{feff}{messy}"), messy, clean.replace('\n', "\r")] {
            let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
            for bytes in
                [text.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
            {
                assert_eq!(
                    SourceFile::parse("input", &bytes, format).unwrap().declarations().unwrap(),
                    expected
                );
            }
        }
    }
}

#[test]
fn what_is_not_text_is_refused_with_its_cause() {
    for (bytes, expected) in [
        (&b"a\ncaf\xe9"[..], "`f` is not UTF-8: line 2 has the byte 0xe9"),
        (b"\xff\xfea\0\n\0\0\xd8", "`f` is broken UTF-16 on line 2"),
        (b"\xff\xfea\0b", "`f` is broken UTF-16 on line 1"),
        (b"\xff\xfe\0\0a\0\0\0", "`f` is UTF-32"),
        (b"abc\0", "`f` has a zero byte on line 1"),
    ] {
        let errors = SourceFile::parse("f", bytes, Format::Ora).unwrap_err();
        assert_eq!((errors.failure(), &*errors[0].message), (Failure::Unreadable, expected));
    }
}

#[test]
fn a_path_needs_to_exist_and_to_name_its_format() {
    let folder = tempfile::tempdir().unwrap();
    let open = |name| {
        std::fs::write(folder.path().join(name), "bitfield B { a: bool }").unwrap();
        SourceFile::open(folder.path().join(name))
    };
    assert!(open("b.ORA").unwrap().select("B").is_ok());
    assert!(open("b.txt").unwrap_err()[0].message.starts_with("cannot tell the format"));
    assert_eq!(
        SourceFile::open(folder.path().join("none.rs")).unwrap_err().failure(),
        Failure::Unreadable
    );
}
