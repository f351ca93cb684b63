//! Which changes keep stored words.

use crate::{field, inner, side, uint, word};
use evm_bitfield_core::ChangeKind::{
    self, Added, Base, Moved, Narrowed, Removed, Renamed, Retyped, VariantAdded, VariantChanged,
    VariantRemoved, Widened,
};
use evm_bitfield_core::Severity::{self, Breaking, Note, Warning};
use evm_bitfield_core::{
    Abi, Change, FieldSpec, FieldType, Layout, Member, MemberType, PackedLayout,
};
use test_support::random::{self, Rng};

fn summary(changes: &[Change]) -> Vec<(ChangeKind, Severity)> {
    changes.iter().map(|change| (change.kind, change.severity)).collect()
}

#[track_caller]
fn assert_changes(old: &[FieldSpec], new: &[FieldSpec], expected: &[(ChangeKind, Severity)]) {
    let changes = word(old.to_vec()).diff(&word(new.to_vec()));
    assert_eq!(summary(&changes), expected, "{changes:?}");
}

#[test]
fn bits_that_change_meaning_are_breaking() {
    let typed = |ty| [field("a", ty)];
    let old = [uint("a", 0, 8), uint("b", 8, 8)];
    assert_changes(&old, &[uint("b", 0, 8), uint("a", 8, 8)], &[(Moved, Breaking); 2]);
    assert_changes(&old, &[uint("a", 0, 7), uint("b", 8, 8)], &[(Narrowed, Breaking)]);
    assert_changes(&old, &[uint("a", 0, 8), uint("_b", 8, 8)], &[(Removed, Breaking)]);
    assert_changes(&old, &[uint("a", 0, 8), uint("c", 8, 8)], &[(Renamed, Breaking)]);
    assert_changes(
        &old,
        &[uint("a", 0, 8), uint("c", 8, 4)],
        &[(Renamed, Breaking), (Narrowed, Breaking)],
    );
    assert_changes(
        &old,
        &[uint("a", 0, 8), uint("c", 9, 8)],
        &[(Removed, Breaking), (Added, Breaking)],
    );
    assert_changes(&old, &[uint("a", 0, 9)], &[(Widened, Breaking), (Removed, Breaking)]);
    assert_changes(&typed(FieldType::uint(8)), &typed(FieldType::int(8)), &[(Retyped, Breaking)]);
    assert_changes(
        &typed(FieldType::uint(8)),
        &[field("b", FieldType::int(8))],
        &[(Removed, Breaking), (Added, Breaking)],
    );
    assert_changes(&typed(FieldType::int(8)), &typed(FieldType::int(16)), &[(Widened, Breaking)]);
    assert_changes(
        &typed(FieldType::bytes(1)),
        &typed(FieldType::bytes(2)),
        &[(Widened, Breaking)],
    );
    assert_changes(
        &typed(FieldType::uint(4).array(2)),
        &typed(FieldType::uint(5).array(2)),
        &[(Widened, Breaking), (Moved, Breaking)],
    );
}

#[test]
fn taking_unused_bits_is_a_warning_and_the_rest_is_no_change() {
    let old = [uint("a", 0, 8), uint("_spare", 8, 8)];
    assert_changes(&old, &[uint("a", 0, 12)], &[(Widened, Warning)]);
    assert_changes(&old, &[uint("a", 0, 8), uint("b", 8, 8)], &[(Added, Warning)]);
    assert_changes(&old, &[field("a", FieldType::uint(8)).docs("new").private(true)], &[]);
    assert_changes(
        &[field("a", FieldType::bool().array(2))],
        &[field("a", FieldType::bool().array(3))],
        &[(Added, Warning)],
    );
}

#[test]
fn variants_keep_their_names_and_values() {
    let with = |variants: &[(&str, i128)]| [field("side", side(variants))];
    let old = with(&[("Bid", 0), ("Ask", 1)]);
    assert_changes(&old, &with(&[("Bid", 0), ("Ask", 2)]), &[(VariantChanged, Breaking)]);
    assert_changes(&old, &with(&[("Bid", 0)]), &[(VariantRemoved, Breaking)]);
    assert_changes(&old, &with(&[("Bid", 0), ("Sell", 1)]), &[(Renamed, Breaking)]);
    assert_changes(&old, &with(&[("Ask", 1), ("Bid", 0), ("Both", 3)]), &[(VariantAdded, Note)]);
    let no_zero = field("kind", side(&[("One", 1)]));
    assert_changes(&old, &[old[0].clone(), no_zero], &[(Added, Breaking)]);
}

#[test]
fn a_change_names_its_path_and_both_places() {
    let changes =
        word([field("flags", inner()).at(0, 8)]).diff(&word([field("flags", inner()).at(8, 8)]));
    assert_eq!(changes[1].field.as_deref(), Some("flags.step"));
    assert_eq!(
        changes[1].to_string(),
        "field `flags.step` was moved from bits 2..5 to bits 10..13"
    );

    let with =
        |base, abi| Layout::builder("W", base).abi(abi).field(uint("a", 0, 8)).build().unwrap();
    assert_eq!(
        summary(&with(128, Abi::Uint).diff(&with(256, Abi::Bytes32))),
        [(Base, Breaking), (ChangeKind::Abi, Warning)]
    );
}

#[test]
fn packed_structs_compare_across_words() {
    let with = |members: &[(&str, u32)]| {
        let member = |&(name, bits)| Member::new(name, MemberType::value(FieldType::uint(bits)));
        PackedLayout::new("S", members.iter().map(member)).unwrap()
    };
    let old = with(&[("a", 128), ("b", 64)]);
    assert_eq!(summary(&old.diff(&with(&[("a", 128), ("b", 64), ("c", 64)]))), [(Added, Warning)]);
    assert_eq!(
        summary(&old.diff(&with(&[("a", 128), ("b", 64), ("c", 128)]))),
        [(Added, Warning), (Base, Warning)]
    );
    let moved = old.diff(&with(&[("a", 128), ("b", 136)]));
    assert_eq!(
        moved[0].to_string(),
        "field `b` was moved from bits 128..192 of word 0 to bits 0..136 of word 1"
    );
}

#[test]
fn a_layout_does_not_differ_from_itself() {
    let rng = &mut Rng::with_seed(8);
    for _ in 0..100 {
        let layout = random::layout(rng, "L");
        assert_eq!(layout.diff(&layout), []);
    }
}
