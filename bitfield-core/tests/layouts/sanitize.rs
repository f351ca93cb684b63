//! `sanitize` and `used_mask` against the bit-by-bit model.

use evm_bitfield_core::U256;
use test_support::random::{self, Rng};
use test_support::sanitize::sanitize;

#[test]
fn sanitize_keeps_exactly_the_bits_of_the_fields() {
    for seed in random::seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let layout = random::layout(rng, "L");
        assert_eq!(layout.used_mask(), sanitize(&layout, U256::MAX), "{layout:?}");
        for word in [U256::MAX, random::word(rng)] {
            assert_eq!(layout.sanitize(word), sanitize(&layout, word), "{layout:?}");
        }
    }
}
