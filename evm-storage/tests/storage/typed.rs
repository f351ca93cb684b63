//! Typed paths. Every text path that the tests resolve through [`Checked`] is resolved again as a
//! typed one, and must lead to the same place.

use crate::fixtures::{assert_refused, bare, flags, storage};
use alloy_primitives::aliases::I24;
use alloy_primitives::{Address, B256, FixedBytes, I256, U256, U512, hex};
use evm_bitfield::mapping_slot;
use evm_bitfield_core::Layout;
use evm_bitfield_storage::{Error, Location, Path, StorageLayout};
use std::ops::{Deref, DerefMut};

/// A storage layout whose `locate` also checks the typed path, and the path that it displays.
pub struct Checked(pub StorageLayout);

impl Checked {
    pub fn locate(&self, text: &str) -> Result<Location, Error> {
        let location = self.0.locate(text)?;
        assert_same(&self.typed(text, None), &location);
        assert_same(&self.0.locate(&location.to_string()).unwrap(), &location);
        Ok(location)
    }

    pub fn locate_as(&self, text: &str, layout: &Layout) -> Result<Location, Error> {
        let location = self.0.locate_as(text, layout)?;
        assert_same(&self.typed(text, Some(layout)), &location);
        Ok(location)
    }

    /// Splits a sound path and converts its keys, without the library's parser.
    fn typed(&self, text: &str, mut cast: Option<&Layout>) -> Location {
        let text = text.trim();
        let mut depth = 0;
        let ends_root = |c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0 && matches!(c, '.' | '[')
        };
        let (root, mut rest) = text.split_at(text.find(ends_root).unwrap_or(text.len()));
        let mut path = self.0.path(root);
        loop {
            let here = path.clone().locate().unwrap();
            if let Some(layout) = cast.take_if(|_| here.field().is_some()) {
                path = path.cast(layout);
            }
            rest = rest.trim_start();
            (path, rest) = if let Some(after) = rest.strip_prefix('.') {
                let (name, rest) = after.split_at(after.find(['.', '[']).unwrap_or(after.len()));
                (path.member(name.trim()), rest)
            } else if let Some(after) = rest.strip_prefix('[') {
                let end = if after.starts_with(['"', '\'']) {
                    after[1..].find(&format!("{}]", &after[..1])).unwrap() + 2
                } else {
                    after.find(']').unwrap()
                };
                (with_key(&path, here.type_name(), after[..end].trim()), &after[end + 1..])
            } else {
                return path.locate().unwrap();
            };
        }
    }
}

fn with_key(path: &Path, container: &str, key: &str) -> Path {
    let rest = container.strip_prefix("mapping(").or(container.strip_prefix("HashMap["));
    let ty = rest.map_or("uint256", |rest| rest.split([' ', ',', '[']).next().unwrap());
    let text = match key.as_bytes()[0] {
        b'"' => serde_json::from_str(key).unwrap(),
        _ => key.trim_matches('\'').to_owned(),
    };
    match (ty, key.split_once('e')) {
        ("string" | "String", _) => path.key(text),
        ("bytes" | "Bytes", _) => path.key(hex::decode(text).unwrap()),
        ("bool", _) => path.key(key == "true"),
        ("address" | "contract" | "Currency" | "Owner", _) => {
            path.key(key.parse::<Address>().unwrap())
        }
        ("bytes4" | "Selector" | "Tag", _) => path.key(key[..10].parse::<FixedBytes<4>>().unwrap()),
        ("bytes32" | "PoolId", _) => path.key(key.parse::<B256>().unwrap()),
        ("enum", _) => path.key(u8::from(matches!(key, "Ask" | "Sell" | "1"))),
        _ if key.starts_with('-') => path.key(key.parse::<I256>().unwrap()),
        (_, Some((digits, zeros))) if !key.starts_with("0x") => {
            path.key(digits.parse::<u64>().unwrap() * 10u64.pow(zeros.parse().unwrap()))
        }
        _ => path.key(key.parse::<U256>().unwrap()),
    }
}

#[track_caller]
fn assert_same(ours: &Location, theirs: &Location) {
    assert_eq!(format!("{ours:?}"), format!("{theirs:?}"));
    assert_eq!((ours.field(), ours.slot_count()), (theirs.field(), theirs.slot_count()));
}

impl Deref for Checked {
    type Target = StorageLayout;

    fn deref(&self) -> &StorageLayout {
        &self.0
    }
}

impl DerefMut for Checked {
    fn deref_mut(&mut self) -> &mut StorageLayout {
        &mut self.0
    }
}

#[test]
fn a_typed_key_must_be_of_the_mappings_kind_and_fit_it() {
    let storage = storage("Exchange");
    let at = |root| storage.path(root);
    for (path, expected) in [
        (at("byUint").key(256), "`byUint[256]`: the key's type, `uint8`, cannot hold 256"),
        (at("byUint").key(-1), "cannot hold -1"),
        (at("byUint").key(U512::MAX), "over 256 bits"),
        (at("byUint").key("1"), "cannot hold a string"),
        (at("byInt").key(1i64 << 39), "`int40`, cannot hold 549755813888"),
        (at("byInt").key(-(1i64 << 39) - 1), "cannot hold -549755813889"),
        (at("byInt").key(U256::MAX), "cannot hold 1157"),
        (at("byBool").key(1), "cannot hold 1"),
        (at("byFixed").key(0x1234_5678), "`bytes4`, cannot hold 305419896"),
        (at("byFixed").key(B256::ZERO), "cannot hold a `bytes32`"),
        (at("bySelector").key(5), "`Selector`, cannot hold 5"),
        (at("byToken").key(U256::ONE), "cannot hold 1"),
        (at("byString").key(1), "cannot hold 1"),
        (at("bySide").key(3), "cannot hold 3"),
        (at("grid").key(3), "the last index of `int8[2][3]` is 2"),
        (at("grid").key(true), "true is not an index"),
        (at("tree").member("childs").key(0).member("value"), "`tree.childs`: "),
        (at("tre").member("value"), "did you mean `tree`?"),
        (at("delta").cast(&flags()).member("shut"), "`Flags` has no member `shut`"),
        (at("config").cast(&flags()), "has 64 bits, but `Flags` has 16"),
    ] {
        assert_refused(path.slot(), expected);
        assert_refused(path.locate(), expected);
    }
    for edge in [-(1i64 << 39), (1 << 39) - 1, -1, 0] {
        storage.locate(&format!("byInt[{edge}]")).unwrap();
    }
}

#[test]
fn the_rust_type_decides_the_key_of_an_unknown_value_type() {
    let (known, bare) = (storage("Exchange"), bare());
    let both = |step: &dyn Fn(&StorageLayout) -> Path| {
        let location = step(&bare).locate().unwrap();
        assert_eq!(location.slot(), step(&known).slot().unwrap());
        assert_eq!(bare.0.locate(&location.to_string()).unwrap().slot(), location.slot());
    };
    both(&|it| it.path("bySelector").key(FixedBytes([0xff, 0, 0, 1])));
    both(&|it| it.path("byTick").key(I24::MINUS_ONE));
    both(&|it| it.path("byCurrency").key(Address::repeat_byte(0xff)));
    assert_refused(bare.path("byTick").key(Address::ZERO).locate(), "cannot hold the address");
    assert_refused(bare.path("byTick").key(1 << 24).locate(), "cannot hold 16777216");
}

#[test]
fn mapping_slot_hashes_as_paths_do() {
    let storage = storage("Exchange");
    macro_rules! assert_hashes {
        ($($root:literal: $key:expr;)*) => {$(
            let mapping = storage.path($root);
            assert_eq!(mapping_slot(mapping.slot().unwrap(), $key), mapping.key($key).slot().unwrap());
        )*};
    }
    assert_hashes! {
        "byUint": 255u8;
        "byUint": U256::from(7);
        "byInt": -5i64;
        "byTick": I24::MIN;
        "byTick": I24::MAX;
        "byInt": I256::MINUS_ONE;
        "byBool": true;
        "byFixed": FixedBytes([1, 2, 3, 4]);
        "pools": B256::repeat_byte(9);
        "byToken": Address::repeat_byte(7);
        "byString": "more than thirty-two bytes of text";
        "byBytes": &[0u8, 0xc0][..];
    }
}

#[test]
fn a_root_spells_out_the_types_that_solc_gave_the_variables() {
    let (file, none) = (storage("Exchange"), Checked(StorageLayout::default()));
    let info = "struct { uint128 liquidity; int24 tick; uint16 flags; uint8 side; bool live; \
                bytes3 tag; address payable owner; uint40[7] times; {rate: uint24} fee; \
                mapping(int24 tick => int128 net) net; uint16[] history; string note; }";
    let (key, owner) = (B256::repeat_byte(1), Address::repeat_byte(2));
    for (variable, ty, steps) in [
        (
            "allowance",
            "mapping(address=>mapping(address => uint))".into(),
            format!("[{owner}][{owner}]"),
        ),
        ("byString", "mapping(string => uint8)".into(), "['a b']".into()),
        ("byToken", "mapping(contract Token => uint8)".into(), format!("[{owner}]")),
        ("grid", "int8[2] [3]".into(), "[2][1]".into()),
        ("rows", "uint24[][]".into(), "[1][10]".into()),
        ("texts", "string[4]".into(), "[3]".into()),
        ("pair", format!("{info}[2]"), "[1].times[6]".into()),
        ("list", format!("{info}[]"), "[3].fee.rate".into()),
        ("pools", format!("mapping(bytes32 => {info})"), format!("[{key}].net[-60]")),
        ("pools", format!("mapping(bytes32 => {info})"), format!("[{key}].tag")),
    ] {
        let slot = file.locate(variable).unwrap().slot();
        let ours = none.locate(&format!("at({slot}, {ty}){steps}")).unwrap();
        let theirs = file.locate(&format!("{variable}{steps}")).unwrap();
        assert_eq!((ours.slot(), ours.field()), (theirs.slot(), theirs.field()), "{ty}");
    }
    let named = file.at(U256::from(5), "mapping(enum Exchange.Side => struct Node[])");
    assert_eq!(named.key(2).key(0).member("value").locate().unwrap().width(), 8);
}

#[test]
fn a_root_may_name_a_joined_layout_that_no_file_has() {
    let mut storage = Checked(StorageLayout::default());
    assert!(!storage.join(&flags()).unwrap());
    let by = storage.locate("at(3, mapping(uint8 => Flags[4]))[1][2].step.by").unwrap();
    assert_eq!((by.slot(), by.offset(), by.width()), (mapping_slot(U256::from(3), 1u8), 40, 4));
}

#[test]
fn a_bad_type_says_what_is_wrong() {
    for (ty, expected) in [
        ("mapping(address, uint256)", "expected `=>`"),
        ("mapping(address => uint256", "expected `)`"),
        ("mapping(uint8[] => bool)", "`uint8[]` cannot be a mapping's key"),
        ("uint8[0]", "`0` is not a length"),
        ("uint8 x", "the type ends before `x`"),
        ("uint7", "no type `uint7`"),
        ("{}", "is empty"),
        ("{uint8 a; bool a}", "two members are called `a`"),
        ("{uint8 a;", "expected a type"),
        (&format!("uint256[{0}][{0}]", U256::ONE << 200), "larger than storage"),
        ("HashMap[address, uint8[]]", "`DynArray[TYPE, N]`"),
        ("HashMap[address, mapping(address => bool)]", "Vyper writes `HashMap"),
        (&"mapping(bool => ".repeat(100_000), "nests over 64 deep"),
        (&format!("bool{}", "[]".repeat(100_000)), "nests over 64 deep"),
    ] {
        assert_refused(StorageLayout::default().at(U256::ZERO, ty).locate(), expected);
    }
}
