//! What the macro builds in constants equals what the checking constructors build.

use evm_bitfield_core::__private::{Class, Footprint, Shape, SlotCursor};
use evm_bitfield_core::{EnumLayout, FieldType, Member, MemberType, PackedLayout, Variant};

static VARIANTS: [Variant; 2] =
    [Variant::from_static("Bid", "", 0), Variant::from_static("Ask", "", 2)];

#[test]
fn an_enum_in_a_constant_is_the_one_built_at_run_time() {
    static SIDE: EnumLayout = EnumLayout::from_static("Side", "", 2, &VARIANTS, false);
    let ty = FieldType::static_enumeration(&SIDE);
    assert_eq!(ty, crate::side(&[("Bid", 0), ("Ask", 2)]));
    assert_eq!(ty.as_static_enumeration().map(EnumLayout::static_name), Some("Side"));
}

#[test]
#[should_panic(expected = "`Side`")]
fn an_enum_in_a_constant_is_checked_to_its_last_variant() {
    EnumLayout::from_static("Side", "", 1, &VARIANTS, false);
}

#[test]
fn a_packed_struct_in_a_constant_is_the_one_built_at_run_time() {
    const FLAG: MemberType = MemberType::static_value(FieldType::bool());
    // Padding has no `pub`, and yet is not a private member.
    static MEMBERS: [Member; 3] = [
        Member::from_static("open", "", FLAG, false, (0, 0)),
        Member::from_static("_gap", "", FLAG, true, (0, 1)),
        Member::from_static("hidden", "", FLAG, true, (0, 2)),
    ];
    let members = [("open", false), ("_gap", false), ("hidden", true)]
        .map(|(name, private)| Member::new(name, FLAG).with_private(private));
    let mut cursor = SlotCursor::START;
    cursor.place(FLAG.static_footprint().unwrap()).unwrap();
    let vault = PackedLayout::from_static("Vault", "", &MEMBERS, cursor.finish());
    assert_eq!(vault, PackedLayout::new("Vault", members).unwrap());
    assert_eq!(MEMBERS[2].static_name(), "hidden");
}

#[test]
fn an_array_that_hides_behind_an_alias_is_not_placed_as_a_scalar() {
    let byte = Shape::scalar(Class::Uint, 8);
    assert_eq!((byte.bits(), byte.array_len(), byte.array(3).array_len()), (8, None, Some(3)));
    assert!(Footprint::value(byte).is_ok() && Footprint::value(byte.array(3)).is_err());
}
