//! The opcodes of `sanitize` against the bit-by-bit model.

use evm_bitfield_codegen::check::{Behaviour, Machine};
use evm_bitfield_codegen::{Accessor, Fork, Goal, Target};
use evm_bitfield_core::U256;
use test_support::random::{self, Rng};
use test_support::sanitize::sanitize;

#[test]
fn sanitize_keeps_exactly_the_bits_of_the_fields() {
    let mut machine = Machine::new(Fork::default());
    for seed in random::seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let layout = random::layout(rng, "L");
        for &goal in Goal::ALL {
            let fragment = Accessor::sanitize(&layout).compile(Target::default().with_goal(goal));
            machine.load(fragment.unwrap().code());
            for word in [U256::MAX, random::word(rng)] {
                let expected = Behaviour::Returned(sanitize(&layout, word));
                assert_eq!(machine.run(&[word]), expected, "{goal}: {layout:?}");
            }
        }
    }
}
