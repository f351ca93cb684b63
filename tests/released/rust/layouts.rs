//! `evm-bitfield-core`.

use super::{Data, Failure, Shared, any, have, is};
use evm_bitfield_core::{
    Abi, CAbi, CPacking, Change, ChangeKind, Decoded, DecodedStruct, EnumLayout, FieldLayout,
    FieldSpec, FieldType, Group, Kind, Layout, LayoutBuilder, LayoutError, LayoutErrors, MAX_DEPTH,
    Member, MemberType, PackedLayout, ParseError, Position, Refusal, Severity, Site, U256, Variant,
    parse_word,
};
use serde::Serialize;
use serde::de::DeserializeSeed;
use std::fmt::Display;
use std::ops::Deref;
use std::sync::Arc;

have!(Data: Layout, Group, FieldLayout, FieldType, EnumLayout, Variant, PackedLayout, Member, MemberType);
have!(Data, Copy: Abi, CAbi, CPacking, ChangeKind, Kind<'_>, Position, Refusal, Severity, Site);
have!(Shared, Clone: FieldSpec, LayoutBuilder);
have!(Shared, Copy, Display, Serialize: Decoded<'_>, DecodedStruct<'_>);
have!(Data, Failure: LayoutError, LayoutErrors, ParseError, Refusal);
have!(Data, Display: Change);
have!(Deref<Target = [LayoutError]>: LayoutErrors);
have!(Default: Abi);
have!(Ord: Severity);

const fn enums(kind: Kind<'_>) {
    match kind {
        Kind::Bool | Kind::Uint | Kind::Int | Kind::Address | Kind::Bytes => {}
        Kind::Enum(layout) => is::<&EnumLayout>(layout),
        Kind::Nested(layout) => is::<&Layout>(layout),
        Kind::Array { len } => is::<u32>(len),
    }
    is::<[&'static str; 2]>([Kind::Array { len: 1 }.name(), ChangeKind::Base.name()]);
    is([Abi::Uint, Abi::Bytes32, Abi::Int256]);
    is([Refusal::OutOfRange, Refusal::InvalidVariant]);
    is([Severity::Note, Severity::Warning, Severity::Breaking]);
    is([Site::Name, Site::Base, Site::FieldName(0usize), Site::Field(0usize), Site::Group(0usize)]);
    is([Position::Auto, Position::Width(1i128), Position::At { offset: 0i128, width: 1i128 }]);
    is::<bool>(Position::Range { start: 0i128, end: 1i128 }.is_explicit());
    is([CPacking::new(CAbi::Itanium).pack(2i128), CPacking::new(CAbi::Msvc).packed()]);
    is::<u32>(MAX_DEPTH);
    use ChangeKind::{Added, Moved, Narrowed, Removed, Renamed, Retyped, Widened};
    is([ChangeKind::Abi, Moved, Narrowed, Widened, Retyped, Removed, Added, Renamed]);
    is([ChangeKind::VariantChanged, ChangeKind::VariantRemoved, ChangeKind::VariantAdded]);
}

const fn constants(layout: &Layout, field: &FieldLayout, member: &Member, packed: &PackedLayout) {
    is::<(u32, Abi, U256, U256)>((
        layout.base(),
        layout.abi(),
        layout.used_mask(),
        layout.base_mask(),
    ));
    is::<Decoded<'_>>(layout.decoded(U256::ONE));
    is::<[u32; 5]>([field.id(), field.offset(), field.width(), field.end(), field.shift()]);
    is::<[U256; 3]>([field.mask(), field.shifted_mask(), field.used_mask()]);
    is::<(&FieldType, bool, bool)>((field.ty(), field.is_private(), field.is_whole_bytes()));
    is::<u32>(field.ty().bits());
    is::<FieldType>(FieldType::bool().array(2u64));
    is::<[FieldType; 2]>([FieldType::uint(8u32), FieldType::int(8u32)]);
    is::<[FieldType; 2]>([FieldType::address(), FieldType::bytes(4u32)]);
    is::<u64>(any::<&Variant>().value());
    is::<(u32, bool)>((any::<&EnumLayout>().width(), any::<&EnumLayout>().is_non_exhaustive()));
    is::<(&MemberType, bool)>((member.ty(), member.is_private()));
    is::<[u32; 3]>([member.word(), member.byte_offset(), packed.word_count()]);
    is::<Option<&FieldType>>(member.ty().as_value());
}

fn building() {
    let spec = FieldSpec::new("a", any::<FieldType>()).docs("").position(Position::Auto);
    let spec = spec.at(0u32, 1u32).width(1u32).private(true).whole_bytes(true);
    let builder: LayoutBuilder = Layout::builder("A", 8u32).docs("").abi(Abi::Uint);
    let builder = builder.packing(any::<CPacking>()).field(spec.align(4i128).packed(true));
    let builder = builder.fields(any::<Vec<FieldSpec>>()).group("g", ["a"]);
    is::<Result<Layout, LayoutErrors>>(builder.group("h", any::<Vec<String>>()).build());

    let variant = Variant::new("V", 1i128).with_docs("");
    is::<Result<EnumLayout, LayoutErrors>>(EnumLayout::new("E", 1u32, [variant]));
    is(FieldType::enumeration(any::<EnumLayout>().with_docs("").with_non_exhaustive(true)));
    is([FieldType::enumeration(any::<Arc<EnumLayout>>()), FieldType::nested(any::<Arc<Layout>>())]);
    let ty = MemberType::value(FieldType::nested(any::<Layout>())).array(2u64);
    let member = Member::new("m", ty).with_docs("").with_private(true);
    is::<Result<PackedLayout, LayoutErrors>>(PackedLayout::new("P", [member]));
    is(MemberType::packed(any::<PackedLayout>().with_docs("")));
    is(MemberType::packed(any::<Arc<PackedLayout>>()));
}

fn errors(error: &LayoutError, change: Change) {
    is::<(Site, Option<Site>)>((error.site(), error.related()));
    is::<(&str, Option<&str>)>((error.problem(), error.help()));
    is::<(ChangeKind, Severity, Option<String>)>((change.kind, change.severity, change.field));
}

fn seeded<T>(_: impl DeserializeSeed<'static, Value = T>) {}

fn layouts(layout: &Layout, group: &Group, word: U256) {
    is::<[&str; 3]>([layout.name(), layout.docs(), group.name()]);
    is::<[&[FieldLayout]; 2]>([layout.fields(), layout.padding()]);
    is::<(Option<&FieldLayout>, Option<&Group>)>((layout.field("a"), layout.group("g")));
    is::<(&[Group], &[u32])>((layout.groups(), group.field_ids()));
    is::<[U256; 2]>([layout.sanitize(word), layout.decoded(word).unused()]);
    is::<Option<U256>>(layout.with_unused(word, word));
    is::<Vec<(String, FieldLayout)>>(layout.leaves());
    is::<(Vec<Change>, String)>((layout.diff(layout), layout.smt()));
    is::<[Result<U256, ParseError>; 2]>([layout.parse_word(""), parse_word("")]);
    seeded::<U256>(layout.word_seed());
}

fn fields(field: &FieldLayout, word: U256) {
    is::<[&str; 2]>([field.name(), field.docs()]);
    is::<[Kind<'_>; 2]>([field.kind(), field.ty().kind()]);
    is::<(FieldType, FieldLayout)>((field.ty().element(), field.scalar()));
    is::<[Option<FieldLayout>; 3]>([
        field.element(0u32),
        field.elements().next(),
        field.descend(field),
    ]);
    is::<[U256; 3]>([field.min(), field.max(), field.get_bits(word)]);
    is::<[U256; 2]>([field.set_truncated(word, word), field.set_bits(word, word)]);
    is::<[Result<U256, Refusal>; 2]>([field.get(word), field.set(word, word)]);
    is::<Result<(), Refusal>>(field.check(word));
    is::<String>(field.type_name());
    is::<[&dyn Display; 2]>([&field.display(word), &field.display_value(word)]);
    is::<Result<U256, ParseError>>(field.parse_value(""));
    is(serde_json::to_string(&field.decoded(word)));
    seeded::<U256>(field.field_seed(word));
}

fn enumerations(layout: &EnumLayout, variant: &Variant) {
    is::<[&str; 4]>([layout.name(), layout.docs(), variant.name(), variant.docs()]);
    is::<(&[Variant], Option<&Variant>)>((layout.variants(), layout.variant(0u64)));
    is::<bool>(layout.fills(1u32));
}

fn packed_structs(packed: &PackedLayout, member: &Member) {
    is::<[&str; 4]>([packed.name(), packed.docs(), member.name(), member.docs()]);
    is::<(&[Member], Option<&Member>)>((packed.members(), packed.member("m")));
    is::<bool>(member.is_padding());
    is::<Option<(&MemberType, u64)>>(member.ty().as_array());
    is::<Option<&PackedLayout>>(member.ty().as_packed());
    is::<(Option<Layout>, Option<(u32, Layout)>)>((packed.word(0u32), packed.words().next()));
    is::<Vec<(String, u32, FieldLayout)>>(packed.leaves());
    is::<Vec<Change>>(packed.diff(packed));
    is::<DecodedStruct<'_>>(packed.decoded(any::<&[U256]>()));
    seeded::<Vec<U256>>(packed.words_seed());
}
