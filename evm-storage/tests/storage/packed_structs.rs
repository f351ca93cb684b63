//! Random packed structs, against solc's layout and against the words that its code stores.

use crate::fixtures::{Deployed, compile};
use crate::typed::Checked;
use evm_bitfield_core::{
    EnumLayout, FieldLayout, FieldSpec, FieldType, Kind, Layout, Member, MemberType, PackedLayout,
    U256, Variant,
};
use evm_bitfield_storage::{StorageLayout, erc7201};
use serde_json::Value;
use std::collections::BTreeMap;
use test_support::random::{self, Rng};

/// The same random types, for us and in Solidity.
struct Generator {
    rng: Rng,
    declarations: String,
    /// Every struct, the nested ones too.
    structs: Vec<PackedLayout>,
    count: usize,
}

impl Generator {
    fn name(&mut self, prefix: &str) -> String {
        self.count += 1;
        format!("{prefix}{}", self.count)
    }

    fn packed(&mut self, depth: u32) -> PackedLayout {
        let (mut members, mut body) = (Vec::new(), String::new());
        for index in 0..self.rng.usize(1..=3 + 2 * depth as usize) {
            let (ty, spelling) = self.member(depth);
            members.push(Member::new(&format!("m{index}"), ty));
            body += &format!("{spelling} m{index}; ");
        }
        let name = self.name("S");
        self.declarations +=
            &format!("/// @custom:storage-location erc7201:{name}\nstruct {name} {{ {body}}}\n");
        self.structs.push(PackedLayout::new(&name, members).unwrap());
        self.structs.last().unwrap().clone()
    }

    fn member(&mut self, depth: u32) -> (MemberType, String) {
        match self.rng.u8(..10) {
            0 if depth > 0 => {
                let layout = self.packed(depth - 1);
                (MemberType::packed(layout.clone()), layout.name().into())
            }
            1 | 2 if depth > 0 => {
                let (element, spelling) = self.member(depth - 1);
                let longest = if element.as_value().is_some() && depth > 1 { 35 } else { 4 };
                let len = self.rng.u64(1..=longest);
                (element.array(len), format!("{spelling}[{len}]"))
            }
            _ => {
                let (ty, spelling) = self.value();
                (MemberType::value(ty), spelling)
            }
        }
    }

    fn value(&mut self) -> (FieldType, String) {
        let longest = self.rng.choice([4, 17, 32]).unwrap();
        let bytes = self.rng.u32(1..=longest);
        let bits = bytes * 8;
        match self.rng.u8(..9) {
            0 => (FieldType::bool(), "bool".into()),
            1 => (FieldType::address(), "address".into()),
            2 => (FieldType::bytes(bytes), format!("bytes{bytes}")),
            3 | 4 => (FieldType::int(bits), format!("int{bits}")),
            5 => {
                let name = self.name("E");
                self.declarations += &format!("enum {name} {{ A, B }}\n");
                let variants = [Variant::new("A", 0), Variant::new("B", 1)];
                let layout = EnumLayout::new(&name, self.rng.u32(1..=8), variants).unwrap();
                (FieldType::enumeration(layout), name)
            }
            6 => {
                let name = self.name("B");
                self.declarations += &format!("type {name} is uint{bits};\n");
                // Its base decides its size, however few bits it uses.
                let flag = FieldSpec::new("flag", FieldType::bool());
                (FieldType::nested(Layout::builder(&name, bits).field(flag).build().unwrap()), name)
            }
            _ => (FieldType::uint(bits), format!("uint{bits}")),
        }
    }
}

/// One value of a struct: its path, such as `.m1[2].m0`, and the number that solc's code stores there.
struct Leaf {
    path: String,
    value: U256,
    literal: String,
}

fn leaves(ty: &MemberType, path: String, rng: &mut Rng, found: &mut Vec<Leaf>) {
    if let Some((element, len)) = ty.as_array() {
        (0..len).for_each(|index| leaves(element, format!("{path}[{index}]"), rng, found));
    }
    for member in ty.as_packed().map_or(&[][..], PackedLayout::members) {
        leaves(member.ty(), format!("{path}.{}", member.name()), rng, found);
    }
    if let Some(ty) = ty.as_value() {
        let layout = Layout::builder("L", 256).field(FieldSpec::new("f", ty.clone())).build();
        let field = &layout.unwrap().fields()[0].clone();
        let value = random::value(rng, field);
        let literal = match ty.kind() {
            Kind::Enum(layout) => format!("{}({value})", layout.name()),
            Kind::Nested(layout) => format!("{}.wrap({value})", layout.name()),
            Kind::Address => format!("address(uint160({value}))"),
            Kind::Bytes => format!("hex\"{}\"", &field.display_value(value).to_string()[2..]),
            _ => field.display_value(value).to_string(),
        };
        found.push(Leaf { path, value, literal });
    }
}

/// Each scalar of each word, by the name that `PackedLayout::word` documents for it.
fn word_fields(layout: &PackedLayout) -> BTreeMap<String, (u32, FieldLayout)> {
    let mut fields = BTreeMap::new();
    for (word, layout) in layout.words() {
        for field in layout.fields() {
            let is_array = matches!(field.kind(), Kind::Array { .. });
            for (index, element) in field.elements().enumerate() {
                let suffix = if is_array { format!("_{index}") } else { String::new() };
                assert!(
                    fields.insert(format!("{}{suffix}", field.name()), (word, element)).is_none()
                );
            }
        }
    }
    fields
}

fn assert_placed_as_by_solc(layout: &PackedLayout, solc_types: &[&Value]) {
    let label = format!("struct {}", layout.name());
    let theirs = solc_types.iter().find(|ty| ty["label"] == label).unwrap();
    assert_eq!(theirs["numberOfBytes"], (layout.word_count() * 32).to_string(), "{label}");
    let members = theirs["members"].as_array().unwrap();
    assert_eq!(members.len(), layout.members().len());
    for (ours, theirs) in layout.members().iter().zip(members) {
        assert_eq!(theirs["slot"], ours.word().to_string(), "{label}.{}", ours.name());
        assert_eq!(theirs["offset"], ours.byte_offset(), "{label}.{}", ours.name());
    }
}

fn check_batch(seed: u64) {
    let rng = Rng::with_seed(seed);
    let mut generator = Generator { rng, declarations: String::new(), structs: vec![], count: 0 };
    let (mut cases, mut source) = (Vec::new(), String::from("contract Spaces {}\n"));
    for _ in 0..60 {
        let (layout, mut found) = (generator.packed(2), Vec::new());
        leaves(&MemberType::packed(layout.clone()), String::new(), &mut generator.rng, &mut found);
        let writes = found.iter().map(|leaf| format!("s{} = {};", leaf.path, leaf.literal));
        let (name, writes) = (layout.name(), writes.collect::<String>());
        source +=
            &format!("contract C{name} {{ {name} s; function fill() external {{ {writes} }} }}\n");
        cases.push((layout, found));
    }
    let output = compile(&[("Random.sol", source + &generator.declarations)]);
    let contracts = output["contracts"]["Random.sol"].as_object().unwrap();

    let types = contracts.values().filter_map(|it| it["storageLayout"]["types"].as_object());
    let types: Vec<_> = types.flat_map(|types| types.values()).collect();
    generator.structs.iter().for_each(|layout| assert_placed_as_by_solc(layout, &types));

    // `Spaces` has no variables, so these structs are placed from the syntax tree alone.
    let spaces = Checked(StorageLayout::parse(&output.to_string(), Some("Spaces")).unwrap());
    for (layout, found) in cases {
        let name = layout.name();
        let contract = &contracts[&format!("C{name}")];
        let storage =
            Checked(StorageLayout::parse(&contract["storageLayout"].to_string(), None).unwrap());
        let (mut deployed, fields) = (Deployed::new(contract), word_fields(&layout));
        deployed.call("fill()", &[]);
        assert_eq!(fields.len(), found.len(), "{name}");
        for Leaf { path, value, .. } in found {
            let (word, field) = &fields[&path[1..].replace(['.', '['], "_").replace(']', "")];
            let stored = deployed.source()(U256::from(*word));
            assert_eq!(field.get(stored), Ok(value), "seed {seed}: {name}{path}");
            for (storage, root, first_slot) in [
                (&storage, "s".into(), U256::ZERO),
                (&spaces, format!("erc7201({name})"), erc7201(name)),
            ] {
                let at = storage.locate(&format!("{root}{path}")).unwrap();
                let expected = (first_slot + U256::from(*word), field.offset(), field.width());
                assert_eq!(
                    (at.slot(), at.offset(), at.width()),
                    expected,
                    "seed {seed}: {root}{path}"
                );
            }
        }
    }
}

#[test]
fn random_structs_are_placed_and_stored_as_by_solc() {
    random::seeds(1).for_each(check_batch);
}

/// `a.x` and `a_x`, an array over two words, and a word of padding.
pub fn outer() -> PackedLayout {
    let byte = || MemberType::value(FieldType::uint(8));
    let wide = || MemberType::value(FieldType::uint(128));
    let inner = PackedLayout::new("Inner", [Member::new("x", byte())]).unwrap();
    let members = [
        Member::new("a", MemberType::packed(inner)),
        Member::new("a_x", byte()),
        Member::new("list", wide().array(3)),
        Member::new("_gap", wide().array(2)),
    ];
    PackedLayout::new("Outer", members).unwrap()
}

#[test]
fn each_word_has_the_values_that_lie_in_it() {
    let layout = outer();
    let names = |(index, word): (u32, Layout)| {
        (index, word.fields().iter().map(FieldLayout::name).collect::<Vec<_>>().join(" "))
    };
    let expected = [(0, "a_x"), (1, "a_x"), (2, "list_0 list_1"), (3, "list_2")];
    assert!(layout.words().map(names).eq(expected.map(|(index, names)| (index, names.into()))));
    assert_eq!((layout.word_count(), layout.word(4), layout.word(5)), (5, None, None));
}
