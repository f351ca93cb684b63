//! What selection achieves over many layouts. A form that is lost still gives right code, so only
//! its cost shows it.

use evm_bitfield_codegen::{Accessor, Goal, Target};
use test_support::random::{self, Rng};

/// Gas and bytes for the goal `gas`, then for `size`. Lower them when selection gets better.
const TOTALS: [(&str, [u64; 4]); 12] = [
    ("get", [5953, 3767, 6094, 3370]),
    ("test", [425, 841, 654, 321]),
    ("set", [18234, 23716, 21654, 12702]),
    ("set_truncated", [7185, 8805, 9015, 4062]),
    ("set_unchecked", [7746, 15158, 10795, 4853]),
    ("get_at", [5691, 3628, 5719, 3538]),
    ("set_at", [11516, 6780, 11634, 6625]),
    ("set_truncated_at", [6886, 3564, 6950, 3528]),
    ("set_unchecked_at", [8459, 4413, 8539, 4369]),
    ("sanitize", [720, 3017, 2498, 1747]),
    ("pack", [20947, 11312, 21367, 10696]),
    ("update", [14830, 11435, 17020, 8934]),
];

#[test]
fn no_operation_gets_dearer_over_seeded_layouts() {
    let rng = &mut Rng::with_seed(9);
    let mut totals: Vec<_> = TOTALS.iter().map(|row| (row.0, [0; 4])).collect();
    for round in 0..120 {
        let layout = random::layout(rng, "L");
        let target = Target::default().with_shared_reverts(round % 2 == 1);
        for accessor in Accessor::all(&layout) {
            let (_, total) = totals.iter_mut().find(|row| row.0 == accessor.op().name()).unwrap();
            for (total, goal) in total.chunks_mut(2).zip([Goal::Gas, Goal::Size]) {
                let fragment = accessor.compile(target.with_goal(goal)).unwrap();
                total[0] += fragment.gas();
                total[1] += fragment.size() as u64;
            }
        }
    }
    assert_eq!(totals, TOTALS);
}
