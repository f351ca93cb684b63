//! Packed structs, against a contract that solc compiled.

use crate::declared::packed::*;
use crate::panic_of;
use evm_bitfield::aliases::{I24, U96};
use evm_bitfield::{Address, FixedBytes, InvalidBits, U256, pack, packed_struct};
use serde_json::json;
use test_support::evm::Chain;
use test_support::random::{self, Rng};
use test_support::solc;

const STRUCTS: &str = "
contract C {
    enum Phase { Idle, Open, Closing, Closed }
    struct Position { address owner; uint8 flags; uint32 token_id; }
    struct Vault {
        bool paused; Phase phase; uint16 _gap; int24 tick; bytes4 selector; uint256 total;
        uint96[3] shares; uint8 small; Position main; Position[2] others; int16[2][2] grid;
        int24[2] bounds;
    }
    Vault v;
    uint256 end = 0xe0d;

    constructor() {
        (v.paused, v.phase, v.tick, v.selector) = (true, Phase.Closing, -5, 0x01020304);
        (v.total, v.shares, v.small) = (6, [uint96(7), 8, type(uint96).max], 9);
        v.main = Position(address(10), 0x0b, 12);
        v.others[1] = Position(address(13), 0x0e, 15);
        (v.grid[0][1], v.grid[1][0], v.bounds) = (-16, 17, [int24(-18), 19]);
    }
}";

fn position(owner: u8, flags: u8, token_id: u32) -> Position {
    pack!(Position { owner: Address::with_last_byte(owner), flags: flags.into(), token_id })
}

#[test]
fn words_and_places_are_those_of_solc() {
    let selection =
        json!({ "outputSelection": { "*": { "*": ["evm.bytecode.object", "storageLayout"] } } });
    let contract = &solc::compile(&[("c.sol", STRUCTS)], selection)["contracts"]["c.sol"]["C"];
    let mut chain = Chain::default();
    let address = chain.deploy(&solc::bytes(&contract["evm"]["bytecode"]));
    let stored =
        Vault::from_words(std::array::from_fn(|slot| chain.storage(address, U256::from(slot))));
    assert_eq!(chain.storage(address, U256::from(Vault::WORDS)), U256::from(0xe0d));

    let fields = VaultFields {
        paused: true,
        phase: Ok(Phase::Closing),
        tick: I24::unchecked_from(-5),
        selector: FixedBytes([1, 2, 3, 4]),
        total: U256::from(6),
        shares: [U96::from(7), U96::from(8), U96::MAX],
        small: 9,
        main: position(10, 11, 12),
        others: [Position::ZERO, position(13, 14, 15)],
        grid: [[0, -16], [17, 0]],
        bounds: [-18, 19].map(I24::unchecked_from),
    };
    assert_eq!(stored.unpack(), fields);
    let VaultFields {
        paused,
        tick,
        selector,
        total,
        shares,
        small,
        main,
        others,
        grid,
        bounds,
        ..
    } = fields;
    let phase = Phase::Closing;
    let written = pack!(Vault {
        paused,
        phase,
        tick,
        selector,
        total,
        shares,
        small,
        main,
        others,
        grid,
        bounds
    });
    assert_eq!(Vault::try_from_words(stored.to_words()), Ok(written));

    let layout = &contract["storageLayout"];
    let members = &layout["types"][layout["storage"][0]["type"].as_str().unwrap()]["members"];
    let theirs =
        members.as_array().unwrap().iter().map(|it| json!([it["label"], it["slot"], it["offset"]]));
    let ours = Vault::LAYOUT.members().iter();
    let ours = ours.map(|it| json!([it.name(), it.word().to_string(), it.byte_offset()]));
    assert_eq!(ours.collect::<Vec<_>>(), theirs.collect::<Vec<_>>());
}

#[test]
fn a_write_keeps_every_other_bit() {
    let mut rng = Rng::with_seed(6);
    for index in [0, 1, 2].repeat(10) {
        let before = Vault::from_words(std::array::from_fn(|_| random::word(&mut rng)));
        let share = random::word(&mut rng).wrapping_to();
        let mut expected = before.to_words();
        let (word, name) = (2 + index / 2, format!("shares_{index}"));
        let layout = Vault::LAYOUT.word(word as u32).unwrap();
        expected[word] =
            layout.field(&name).unwrap().set(expected[word], U256::from(share)).unwrap();

        let mut shares = before.shares();
        shares[index] = share;
        for after in [
            before.with_shares_at(index, share),
            before.with_shares_at_truncated(index, share),
            before.try_with_shares_at(index, share).unwrap(),
            before.with_shares(shares),
        ] {
            assert_eq!((after.to_words(), after.shares_at(index)), (expected, share));
        }
    }
}

#[test]
fn a_bad_index_panics() {
    let expected = "field `others` has no element 2; its indices are 0..2";
    assert_eq!(panic_of(|| Vault::ZERO.others_at(2)), expected);
    assert_eq!(panic_of(|| Vault::zero().set_others_at(2, Position::ZERO)), expected);
}

#[test]
fn the_used_masks_are_those_of_the_words_layouts() {
    let masks: Vec<_> = Vault::LAYOUT.words().map(|(_, layout)| layout.used_mask()).collect();
    assert_eq!(Vault::USED_MASK[..], masks);
    assert_eq!(Vault::from_words([U256::MAX; Vault::WORDS]).sanitize().to_words()[..], masks);
    assert_eq!((Ring::default(), Ring::USED_MASK), (Ring::ZERO, [U256::MAX; 40]));
}

#[test]
fn a_struct_may_have_as_many_words_as_a_layout() {
    #[packed_struct]
    struct Longest {
        bytes: [u8; 32 * 4000 - 1],
        pairs: [[Position; 2]; 48],
    }
    let (used, position) = (&Longest::USED_MASK, Position::USED_MASK[0]);
    assert_eq!(used[..3999], [U256::MAX; 3999]);
    assert_eq!((used[3999], &used[4000..]), (U256::MAX >> 8, &[position; 96][..]));
}

#[test]
fn try_from_words_finds_a_variant_at_any_depth() {
    #[packed_struct]
    struct Inner {
        id: u8,
        phases: [Phase; 40],
    }
    #[packed_struct]
    struct Outer {
        list: [Inner; 2],
    }
    let mut words = Outer::ZERO.to_words();
    words[5] = U256::from(3) << 56;
    assert_eq!(Outer::try_from_words(words).unwrap().list_at(1).phases_at(39), Ok(Phase::Closed));
    words[5] <<= 1;
    let error = Outer::try_from_words(words).unwrap_err();
    assert_eq!(error.to_string(), "field `phases` is invalid: 6 is not a variant of `Phase`");
}

#[test]
fn try_from_words_refuses_stray_bits_and_invalid_variants() {
    let dirty = Vault::ZERO.with_others_at(1, position(0, 0x80, 0));
    let error = Vault::try_from_words(dirty.to_words()).unwrap_err();
    assert!(matches!(error, InvalidBits::Stray { word: 7, bits, .. } if bits == U256::ONE << 167));
    assert!(format!("{dirty:?}").contains("_unused: [0x0, "));

    let mut words = Vault::ZERO.to_words();
    words[0] = U256::from(4 << 8);
    assert!(matches!(
        Vault::try_from_words(words),
        Err(InvalidBits::Variant { field: "phase", .. })
    ));
    assert_eq!(Vault::from_words(words).phase().unwrap_err().value(), 4);
}

#[test]
fn the_layout_has_the_docs() {
    assert_eq!(Position::LAYOUT.docs(), "Fits one word.");
    assert_eq!(Position::LAYOUT.member("owner").unwrap().docs(), "May close it.");
}
