//! The reference against the protocols' own bytecode and the bit-by-bit model.

use evm_bitfield_core::U256;
use test_support::random::{self, Rng};
use test_support::{model, vectors};

#[test]
fn reference_matches_the_protocols() {
    for protocol in vectors::protocols() {
        let field = |name| protocol.layout.field(name).unwrap();
        for read in &protocol.reads {
            assert_eq!(field(&read.field).get(read.word), Ok(read.value), "{read:?}");
        }
        for write in &protocol.writes {
            assert_eq!(
                field(&write.field).set(write.word, write.value),
                Ok(write.result),
                "{write:?}"
            );
        }
    }
}

#[test]
fn reference_matches_the_model() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..300 {
        let layout = random::layout(rng, "L");
        for field in layout.fields().iter().flat_map(|field| field.elements()) {
            let word = random::word(rng);
            let stored = model::get(&field, word);
            assert_eq!(
                field.get(word).ok(),
                model::set(&field, word, stored).map(|_| stored),
                "{field:?}"
            );
            let near = [field.min(), field.max(), field.min() - U256::ONE, field.max() + U256::ONE];
            for value in near.into_iter().chain([random::value(rng, &field), random::word(rng)]) {
                assert_eq!(
                    field.set(word, value).ok(),
                    model::set(&field, word, value),
                    "{field:?} {value:#x}"
                );
                assert_eq!(
                    field.set_truncated(word, value),
                    model::set_truncated(&field, word, value)
                );
            }
        }
    }
}
