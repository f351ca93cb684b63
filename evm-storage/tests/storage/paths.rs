//! Paths, against what compiled contracts stored through their own code.

use crate::fixtures::{Deployed, POOL, assert_refused, bare, flags, show, storage, without_zeros};
use alloy_primitives::{U256, keccak256};
use evm_bitfield_core::{EnumLayout, FieldSpec, FieldType, Layout, Variant};
use evm_bitfield_storage::{Location, Overrides, erc7201};

/// All that `Exchange.fill` stores. An array's length comes before its elements.
const FILLED: &[(&str, &str)] = &[
    ("_admin", "0x00000000000000000000000000000000000a11ce"),
    ("__gap#1[1]", "1"),
    ("paused", "true"),
    ("__gap#2[1]", "2"),
    ("level", "200"),
    ("delta", "-300"),
    ("token", "0x5aaeb6053f3e94c9b9a09f33669435e7ef1beaed"),
    ("config", "4656"),
    ("root", "0x8000000000000000000000000000000000000000000000000000000000000005"),
    ("mark", "0xfe"),
    ("grid[2][1]", "-128"),
    ("grid[0][1]", "127"),
    ("pair[1].times[6]", "6"),
    ("list.length", "2"),
    ("list[1].fee.rate", "9"),
    ("rows.length", "2"),
    ("rows[1].length", "11"),
    ("rows[1][9]", "9"),
    (" rows [ 0x1 ] [1e1] ", "10"),
    ("blob", "0x00ff00"),
    ("texts[0]", ""),
    ("texts[1]", "thirty-one bytes fit in a slot."),
    ("texts[2]", "thirty-two bytes do not fit one."),
    ("texts[3]", "sixty-five bytes, with an é among them, take three slots of data"),
    ("tree.children.length", "1"),
    ("tree.children[0].branches[true].children.length", "1"),
    ("tree.children[0].branches[true].children[0].value", "4"),
    ("names._hidden", "1"),
    ("names.hidden", "2"),
    ("names.fn", "3"),
    ("names.self", "4"),
    ("names.zero", "5"),
    ("names.x", "6"),
    ("names.setX", "7"),
    ("names.feeA", "8"),
    ("names.fee_a", "9"),
    ("names.$", "10"),
    ("names.owner", "0x000000000000000000000000000000000000000b"),
    ("POOL.liquidity", "1000000000000000000"),
    ("POOL.tick", "-887272"),
    ("POOL.flags", "3675"),
    ("POOL.side", "Both"),
    ("POOL.live", "true"),
    ("POOL.tag", "0x616263"),
    ("POOL.owner", "0x0000000000000000000000000000000000000b0b"),
    ("POOL.times[5]", "1099511627775"),
    ("POOL.times[6]", "1"),
    ("POOL.fee.rate", "3000"),
    ("POOL.net[-60]", "-170141183460469231731687303715884105728"),
    ("POOL.history.length", "1"),
    ("POOL.history[0]", "65535"),
    ("POOL.note", "hi"),
    (
        "allowance[0x0000000000000000000000000000000000000001][0x0000000000000000000000000000000000000002]",
        "115792089237316195423570985008687907853269984665640564039457584007913129639935",
    ),
    ("byUint[255]", "1"),
    ("byInt[-5]", "2"),
    ("byBool[true]", "3"),
    ("byFixed[0x12345678]", "4"),
    ("byBytes[0x00c0de]", "5"),
    ("byBytes[0x]", "6"),
    ("byBytes['']", "6"),
    (r#"byString["a]\"b.c"]"#, "7"),
    (r#"byString['a]"b.c']"#, "7"),
    ("byString[alice]", "8"),
    (r#"byString["\u00e9, and then more than thirty-two bytes"]"#, "9"),
    ("byString[é, and then more than thirty-two bytes]", "9"),
    ("byString[0x12]", "10"),
    ("bySide[Ask]", "11"),
    ("bySide[1]", "11"),
    ("byToken[0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed]", "12"),
    ("byTick[-2]", "13"),
    ("bySelector[0xa9059cbb]", "14"),
    ("byCurrency[0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed]", "15"),
    ("ring.next", "2"),
    ("ring.last", "-1"),
    ("ring.entries[0xffffffffffffffffffffffffffffffffffffffffffffffffff]", "77"),
    ("afterRing", "78"),
    ("erc7201(example.main).version", "3"),
    ("erc7201(example.main).floor", "-9"),
    (r#"erc7201("example.main").locked"#, "true"),
    ("erc7201(example.main).debts[0x00000000000000000000000000000000000a11ce].length", "2"),
    ("erc7201(example.main).debts[0x00000000000000000000000000000000000a11ce][0]", "7"),
    ("erc7201(example.main).debts[0x00000000000000000000000000000000000a11ce][1]", "8"),
    ("erc7201(example.main).motto", "namespaced"),
    ("erc7201(exchange.fees).info.rate", "500"),
    ("erc7201(exchange.fees).earned[2]", "11"),
];

pub fn filled() -> impl Iterator<Item = (Location, &'static str, &'static str)> {
    let storage = storage("Exchange");
    FILLED.iter().map(move |&(path, value)| {
        (storage.locate(&path.replace("POOL", POOL)).unwrap(), path, value)
    })
}

#[test]
fn paths_find_every_value_that_the_contract_stored() {
    let mut exchange = Deployed::filled("Exchange");
    for (location, path, value) in filled() {
        assert_eq!(show(&location, &mut exchange), value, "{path}");
    }
}

#[test]
fn writing_every_value_gives_the_storage_that_the_contract_wrote() {
    let mut overrides = Overrides::new(|_| U256::ZERO);
    for (location, _, value) in filled() {
        overrides.write_text(&location, value).unwrap();
    }
    assert_eq!(without_zeros(overrides.into_slots()), Deployed::filled("Exchange").slots());
}

#[test]
fn layout_at_moves_inherited_variables_too() {
    let (storage, mut moved) = (storage("Moved"), Deployed::filled("Moved"));
    assert_eq!(storage.locate("paused").unwrap().slot(), (U256::ONE << 255) + U256::from(42));
    for (path, value) in [("paused", "true"), ("level", "200"), ("lists[1][0]", "5")] {
        assert_eq!(show(&storage.locate(path).unwrap(), &mut moved), value);
    }
}

#[test]
fn transient_variables_have_slots_of_their_own() {
    let (storage, mut exchange) = (storage("Exchange"), Deployed::filled("Exchange"));
    let mut transient = |slot| exchange.call("transientWord(uint256)", &[slot])[0];
    let (entered, depth) = (storage.locate("entered").unwrap(), storage.locate("depth").unwrap());
    assert!(entered.read::<bool>(&mut transient).unwrap());
    assert_eq!(depth.read::<i32>(&mut transient).unwrap(), -7);
    assert!(depth.is_transient() && !storage.locate("_admin").unwrap().is_transient());
    assert_eq!((depth.offset(), depth.width()), (8, 32));
}

#[test]
fn the_documented_formulas_hold() {
    let (storage, mut rules) = (storage("Rules"), Deployed::filled("Rules"));
    let hash = |key: u64, slot: U256| -> U256 {
        keccak256([U256::from(key).to_be_bytes::<32>(), slot.to_be_bytes()].concat()).into()
    };
    let slot = hash(9, hash(4, U256::ONE)) + U256::ONE;
    assert_eq!(storage.locate("data[4][9].b").unwrap().slot(), slot);
    assert_eq!(rules.slots(), [(slot, U256::ONE)].into());
    assert_eq!(storage.locate("tight").unwrap().slot_count(), U256::from(2));
    assert_eq!(storage.locate("loose").unwrap().slot_count(), U256::from(3));
}

#[test]
fn slots_wrap_as_on_chain() {
    let (storage, max) = (bare(), U256::MAX);
    let slot = |path: &str| storage.locate(path).unwrap().slot();
    assert_eq!(slot(&format!("at({max:#x}, Exchange.Info).owner")), U256::ZERO);
    let size = storage.locate("list[0]").unwrap().slot_count();
    assert_eq!(slot(&format!("list[{max}]")), slot("list[0]") - size);
}

#[test]
fn a_root_takes_any_type_of_the_file() {
    let (storage, mut exchange) = (bare(), Deployed::filled("Exchange"));
    let mut at = |path| show(&storage.locate(path).unwrap(), &mut exchange);
    assert_eq!(at("erc7201(exchange.fees, Fees.Info).rate"), "500");
    assert_eq!(at("erc7201('example.main', uint64)"), "3");
    assert_eq!(at("at(0, address)"), "0x00000000000000000000000000000000000a11ce");
    assert_eq!([at("at(2)"), at("at(2, uint)"), at("at(2, int)")], ["1"; 3]);
    assert_eq!(storage.locate("erc7201(a.b, Node)").unwrap().slot(), erc7201("a.b"));
}

#[test]
fn a_syntax_tree_gives_a_root_the_structs_that_no_variable_uses() {
    let (moved, rules) = (storage("Moved"), storage("Rules"));
    assert_eq!(moved.locate("at(5, Loose).c").unwrap().slot(), U256::from(7));
    assert_eq!(rules.locate("at(5, Exchange.Info).tag").unwrap().offset(), 184);
    assert!(!moved.to_rust().unwrap().contains("Loose"));
}

#[test]
fn a_joined_layout_resolves_to_bits() {
    let (mut storage, mut exchange) = (bare(), Deployed::filled("Exchange"));
    assert!(storage.join(&flags()).unwrap());
    for (field, offset, width, value) in
        [("open", 152, 1, "true"), ("tiers[1]", 156, 3, "5"), ("step.by", 160, 4, "-2")]
    {
        let location = storage.locate(&format!("{POOL}.flags.{field}")).unwrap();
        assert_eq!((location.offset(), location.width()), (offset, width));
        assert_eq!(show(&location, &mut exchange), value);
    }
    assert_refused(storage.locate("pair[0].flags.tiers[2]"), "last index of `uint3[2]` is 1");
    assert_refused(storage.locate("pair[0].flags.opne"), "did you mean `open`?");
}

#[test]
fn a_join_needs_the_name_and_the_width() {
    let layout = |name, base| {
        Layout::builder(name, base).field(FieldSpec::new("a", FieldType::bool())).build().unwrap()
    };
    assert!(!bare().join(&layout("Info", 256)).unwrap(), "a struct is no value type");
    assert_refused(bare().join(&layout("Flags", 8)), "8 bits, but the contract's `Flags` has 16");
}

#[test]
fn a_joined_enum_names_keys() {
    let mut storage = bare();
    let by_number = storage.locate("bySide[1]").unwrap().slot();
    assert_refused(storage.locate("bySide[Ask]"), "is not a number");
    let side = EnumLayout::new("Side", 1, [Variant::new("Bid", 0), Variant::new("Ask", 1)]);
    assert!(storage.join_enum(&side.unwrap()).unwrap());
    assert_eq!(storage.locate("bySide[Ask]").unwrap().slot(), by_number);
}

#[test]
fn a_joined_enum_must_not_contradict_the_syntax_tree() {
    let mut storage = storage("Exchange");
    let ask = storage.locate("bySide[Ask]").unwrap().slot();
    let side = |names: [&str; 2]| {
        EnumLayout::new("Side", 1, [Variant::new(names[0], 0), Variant::new(names[1], 1)]).unwrap()
    };
    let refusal = "with `ASK = 0`, but the contract's `enum Exchange.Side` has `Ask = 1`";
    assert_refused(storage.join_enum(&side(["ASK", "BID"])), refusal);
    assert_eq!(storage.locate("bySide[Ask]").unwrap().slot(), ask);
    assert!(storage.join_enum(&side(["Buy", "Sell"])).unwrap());
    assert_eq!(storage.locate("bySide[Sell]").unwrap().slot(), ask);
}

#[test]
fn a_plain_integer_can_be_taken_as_a_layout() {
    let (storage, mut exchange) = (bare(), Deployed::filled("Exchange"));
    let fee = FieldSpec::new("fee", FieldType::uint(12)).at(4, 12);
    let config = Layout::builder("Config", 64).field(fee).build().unwrap();
    let mut show = |path| show(&storage.locate_as(path, &config).unwrap(), &mut exchange);
    assert_eq!(show("config.fee"), "291");
    assert_eq!(show("config"), "Config { fee: 291 }");
    assert_refused(storage.locate_as("delta.fee", &config), "has 16 bits, but `Config` has 64");
    assert_refused(storage.locate_as("tree", &config), "cannot be taken as `Config`");
}

#[test]
fn the_key_of_an_unknown_value_type_is_padded_as_its_spelling_says() {
    let (known, bare) = (storage("Exchange"), bare());
    let padded = format!("bySelector[0xa9059cbb{}]", "0".repeat(56));
    let currency = "byCurrency[0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed]";
    for (path, meant) in
        [("byTick[-2]", "byTick[-2]"), (currency, currency), (&padded, "bySelector[0xa9059cbb]")]
    {
        assert_eq!(bare.locate(path).unwrap().slot(), known.locate(meant).unwrap().slot());
    }
    assert_refused(bare.locate("bySelector[0xa9059cbb]"), "wraps an integer or `bytes4`");
}

#[test]
fn a_bad_path_says_which_step_failed_and_what_is_there() {
    let storage = storage("Exchange");
    let error = storage.locate("tree.childs[0].value").unwrap_err().to_string();
    assert_eq!(
        error,
        "cannot resolve `tree.childs`: `struct Exchange.Node` has no member `childs`; \
         there are `value`, `children`, `branches`"
    );
    for (path, expected) in [
        ("admin", "there is no variable `admin`; did you mean `_admin`?"),
        ("after_ring", "did you mean `afterRing`?"),
        ("__gap", "`__gap#1` (the `uint256[2]` in slot 1), `__gap#2` (the `uint256[2]` in slot 4)"),
        ("__gap#3", "write one of `__gap#1`"),
        ("__gap#0", "write one of `__gap#1`"),
        ("grid[3][0]", "`grid[3]`: the last index of `int8[2][3]` is 2"),
        ("grid[0][2]", "`grid[0][2]`: the last index of `int8[2]` is 1"),
        ("grid[-1]", "out of range"),
        ("grid.length", "its length is not stored"),
        ("list.size", "has only `[index]` and `.length`"),
        ("pools.tick", "has only `[key]`"),
        ("tree[0]", "takes no key; its members are `value`"),
        ("config.fee", "`uint64` has no parts"),
        ("blob[0]", "read it whole"),
        ("byUint[256]", "holds 0 to 255"),
        ("byInt[549755813888]", "holds -549755813888 to 549755813887"),
        ("byFixed[0x1234]", "4 hex digits, but 4 bytes have 8"),
        ("byBytes[0x123]", "pairs of hex digits"),
        ("byBytes['0x00c0de']", "may mean its bytes or its text"),
        ("floor", "did you mean `erc7201(example.main).floor`?"),
        ("at(0, uint8x3)", "no type `uint8x3`"),
        ("bySide[Sell]", "Bid, Ask, Both"),
        ("byToken[0x5AAeb6053F3E94C9b9A09f33669435E7Ef1BeAed]", "wrong checksum"),
        ("bySide[3]", "`3` is not a variant"),
        ("erc7201(erc7201:example.main, uint64)", "the namespace is `example.main`"),
        ("erc7201(example.man)", "did you mean `example.main`?"),
        ("at(0, Info)", "`Exchange.Info`"),
        ("at(0, Nod)", "did you mean `Node`?"),
        ("", "expected the name of a variable"),
        ("tree.", "expected the name of a member"),
        ("list[0", "expected `]`"),
        ("list[]", "expected a value"),
        ("tree→value", "`tree→`: expected `.member` or `[key]`"),
        ("byString[\"a]", "expected `\"`"),
        ("byString[\"\\q\"]", "bad escape"),
        ("tree\u{1b}[2J", "`tree\\u{1b}`"),
    ] {
        assert_refused(storage.locate(path), expected);
    }
    assert_refused(bare().locate("erc7201(example.main).version"), "`erc7201(example.main, TYPE)`");
}

#[test]
fn a_long_path_through_a_recursive_struct_needs_no_stack() {
    let path = format!("tree{}.value", ".children[0]".repeat(20_000));
    assert_eq!(bare().0.locate(&path).unwrap().to_string(), path);
}
