//! The generated accessors against what real protocols' bytecode did.

use test_declarations::{Outcome, Probe, Write};
use test_support::vectors;

#[test]
fn the_declarations_are_the_vectors_layouts() {
    let declared = test_declarations::protocols();
    let declared: Vec<_> = declared.iter().map(|it| it.layout.clone()).collect();
    assert_eq!(declared, vectors::protocols().into_iter().map(|it| it.layout).collect::<Vec<_>>());
}

#[test]
fn every_read_and_write_holds() {
    for (declared, protocol) in test_declarations::protocols().iter().zip(vectors::protocols()) {
        let id = |name: &str| declared.layout.field(name).unwrap().id();
        assert!(!protocol.reads.is_empty());
        for read in &protocol.reads {
            let probe = Probe::Get { field: id(&read.field), index: 0, by_index: false };
            assert_eq!(
                (declared.probe)(read.word, probe),
                Outcome::Returned(read.value),
                "{read:?}"
            );
        }
        for write in &protocol.writes {
            for form in [Write::With, Write::Set, Write::TryWith, Write::Truncated] {
                let (field, value) = (id(&write.field), write.value);
                let probe = Probe::Write { field, index: 0, by_index: false, form, value };
                let outcome = (declared.probe)(write.word, probe);
                assert_eq!(outcome, Outcome::Returned(write.result), "{form:?} of {write:?}");
            }
        }
    }
}
