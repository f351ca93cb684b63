//! A layout gives back all that it was told, and equality sees all of it.

use crate::{field, inner, side, uint, word};
use evm_bitfield_core::{
    EnumLayout, FieldType, Layout, Member, MemberType, PackedLayout, Refusal, U256, Variant,
};

#[test]
fn a_layout_has_its_docs_groups_and_base() {
    let layout = Layout::builder("W", 24)
        .docs("A word")
        .fields([uint("a", 0, 4), uint("b", 9, 4)])
        .group("one", ["a"])
        .group("both", ["b", "a"])
        .build()
        .unwrap();
    assert_eq!((layout.docs(), layout.base_mask()), ("A word", U256::from(0xff_ffff)));
    assert_eq!(layout.fields()[1].shift(), 9);
    let both = layout.group("both").unwrap();
    assert_eq!((both.name(), both.field_ids()), ("both", &[1, 0][..]));
    assert_eq!(layout.group("a"), None);
}

#[test]
fn an_enum_has_its_docs_and_says_whether_it_may_grow() {
    let plain = EnumLayout::new("E", 1, [Variant::new("A", 0).with_docs("First")]).unwrap();
    let open = plain.clone().with_docs("An enum").with_non_exhaustive(true);
    assert_eq!((plain.docs(), plain.is_non_exhaustive()), ("", false));
    assert_eq!((open.docs(), open.is_non_exhaustive()), ("An enum", true));
    assert_eq!(open.variants()[0].docs(), "First");
}

#[test]
fn a_packed_struct_has_its_docs_and_only_a_named_member_is_private() {
    let member = |name, private| {
        Member::new(name, MemberType::value(FieldType::bool())).with_private(private)
    };
    let members = [member("a", false), member("b", true).with_docs("Kept"), member("_c", true)];
    let layout = PackedLayout::new("S", members).unwrap().with_docs("A struct");
    let private: Vec<_> = layout.members().iter().map(Member::is_private).collect();
    assert_eq!((layout.docs(), private), ("A struct", vec![false, true, false]));
    assert_eq!((layout.member("b").unwrap().docs(), layout.member("d")), ("Kept", None));
}

#[test]
fn layouts_are_equal_by_what_they_say() {
    let with = |name, docs, ty| word([field(name, ty).docs(docs)]);
    let layout = with("a", "", inner());
    assert_eq!(layout, with("a", "", inner()));
    assert_ne!(layout, with("b", "", inner()));
    assert_ne!(layout, with("a", "Docs", inner()));
    assert_ne!(with("a", "", side(&[("A", 0)])), with("a", "", side(&[("A", 1)])));
    assert!(format!("{layout:?}").contains("\"step\""));
}

#[test]
fn an_array_is_checked_as_its_bits_and_its_elements_are_scalars() {
    let layout = word([
        field("flags", FieldType::bool().array(4)),
        field("sides", side(&[("A", 0)]).array(3)),
        field("wide", FieldType::bool().array(2)).whole_bytes(true),
    ]);
    let whole: Vec<_> = layout.fields().iter().map(|field| field.is_whole_bytes()).collect();
    assert_eq!(whole, [false, false, true]);

    let flags = &layout.fields()[0];
    assert_eq!(flags.scalar().ty(), &FieldType::bool());
    assert_eq!(flags.check(U256::from(15)), Ok(()));
    assert_eq!(flags.check(U256::from(16)), Err(Refusal::OutOfRange));
    assert_eq!(Refusal::OutOfRange.to_string(), "the value is out of range");
}

#[test]
fn only_a_nested_layout_is_cut_to_fit_its_parent() {
    let parent = word([uint("parent", 8, 4)]);
    let descend = |spec| parent.fields()[0].descend(&word([spec]).fields()[0]);
    assert_eq!(descend(uint("inside", 1, 3)).map(|field| field.offset()), Some(9));
    // `Inner` uses five bits, and one of them would be lost.
    assert_eq!(descend(field("cut", inner())), None);
}
