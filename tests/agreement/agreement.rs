//! The macro and the command give the same layout for every declaration in the tests and examples.

// As `tests/outside` calls it.
extern crate evm_bitfield as renamed;

use evm_bitfield::{Field, Kind};
use evm_bitfield_syntax::{Declaration, SourceFile};
use test_support::tools;

/// What the macro made of a file's declarations, each after its path in the file.
type Compiled = Vec<(&'static str, Declaration)>;
type Collect = fn(&mut Compiled);

/// The only reasons for which the reader may stop at code that compiles.
const NEEDS_RUSTC: [&str; 4] = [
    "is inside the macro",
    "is in another file or crate",
    "something outside this file",
    "is not a primitive integer type",
];

include!(concat!(env!("OUT_DIR"), "/copies.rs"));

fn declaration(layout: &(impl Clone + Into<Declaration>)) -> Declaration {
    layout.clone().into()
}

fn enumeration<E: Field>() -> Declaration {
    let Kind::Enum(layout) = E::TYPE.kind() else { panic!("not an enum") };
    declaration(layout)
}

#[test]
fn the_macro_and_the_reader_agree_on_every_declaration() {
    let (mut count, mut refused) = (0, 0);
    for (path, collect) in FILES {
        let (file, mut compiled) =
            (SourceFile::open(tools::root().join(path)).unwrap(), Vec::new());
        collect(&mut compiled);
        for (name, expected) in &compiled {
            assert_eq!(&file.select(name).unwrap(), expected, "`{name}` in {path}");
        }
        match file.declarations() {
            Ok(read) => assert_eq!(read.len(), compiled.len(), "in {path}"),
            Err(errors) => {
                for error in errors.iter() {
                    assert!(NEEDS_RUSTC.iter().any(|it| error.message.contains(it)), "{errors}");
                }
                refused += errors.len();
            }
        }
        count += compiled.len();
    }
    println!("{count} declarations in {} files agree; {refused} refusals", FILES.len());
    assert!(count >= 80, "only {count} declarations were found");
}
