//! The generated `sanitize` against the bit-by-bit model.

use evm_bitfield::U256;
use test_declarations::{Outcome, Probe};
use test_support::random::{self, Rng};
use test_support::sanitize::sanitize;

#[test]
fn sanitize_keeps_exactly_the_bits_of_the_fields() {
    let rng = &mut Rng::with_seed(4);
    for declared in test_declarations::random() {
        for word in [U256::MAX, random::word(rng)].map(|word| word & declared.layout.base_mask()) {
            let expected = Outcome::Returned(sanitize(declared.layout, word));
            assert_eq!((declared.probe)(word, Probe::Sanitize), expected, "{:?}", declared.layout);
        }
    }
}
