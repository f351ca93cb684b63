//! Joined layouts whose fields have attributes, against the model.

use crate::typed::Checked;
use alloy_primitives::{Address, I256, U256};
use evm_bitfield_core::{FieldLayout, Kind};
use evm_bitfield_storage::{Error, Location, Overrides, Source, StorageLayout};
use test_support::model;
use test_support::random::{self, Rng};

/// Reads through the Rust type of the field's kind, and gives the value as on the stack.
fn read(location: &Location, word: U256) -> Option<Result<U256, Error>> {
    Some(match location.field()?.kind() {
        Kind::Bool => location.decode::<bool>(word).map(U256::from),
        Kind::Int => location.decode::<I256>(word).map(I256::into_raw),
        Kind::Uint => location.decode::<U256>(word),
        Kind::Address => location.decode::<Address>(word).map(|it| it.into_word().into()),
        _ => return None,
    })
}

fn write(overrides: &mut Overrides<impl Source>, location: &Location, value: U256) -> Option<bool> {
    let written = match location.field()?.kind() {
        Kind::Bool if value <= U256::ONE => overrides.write(location, !value.is_zero()),
        Kind::Int => overrides.write(location, I256::from_raw(value)),
        Kind::Uint | Kind::Enum(_) => overrides.write(location, value),
        _ => return None,
    };
    Some(written.is_ok())
}

#[test]
fn joined_layouts_give_and_take_the_values_of_the_model() {
    let (mut writes, mut refusals) = (0, 0);
    for seed in random::seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let layout = random::encoded_layout(rng, "Word");
        let mut storage = Checked(StorageLayout::default());
        storage.join(&layout).unwrap();
        // A byte before the word shifts it within the slot, unless it fills one.
        let root = "at(0, {uint8 before; Word word})";
        let word = storage.locate(&format!("{root}.word")).unwrap();
        let names = storage.search().root(word.clone()).run();
        let (shift, slot) = (word.offset() as usize, word.slot());
        for (path, leaf) in layout.leaves() {
            let location = storage.locate(&format!("{root}.word.{path}")).unwrap();
            let old = random::word(rng);
            if let Some(value) = read(&location, old) {
                assert_eq!(value.unwrap(), model::get(&leaf, old >> shift), "seed {seed}: {path}");
            }
            for value in random::candidates(rng, &leaf) {
                let mut overrides = Overrides::new(|_| old);
                let Some(is_taken) = write(&mut overrides, &location, value) else { continue };
                let below = old & !(U256::MAX << shift);
                let expected = model::set(&leaf, old >> shift, value).map(|it| it << shift | below);
                let new = overrides.load(slot).unwrap();
                assert_eq!(is_taken.then_some(new), expected, "seed {seed}: {path} = {value}");
                *if is_taken { &mut writes } else { &mut refusals } += 1;
                if new != old && writes % 8 == 0 {
                    assert_change(
                        &names.changes(slot, old, new).fields,
                        &location,
                        &leaf,
                        new >> shift,
                    );
                }
            }
        }
    }
    assert!(writes > 500 && refusals > 500, "{writes} writes and {refusals} refusals");
}

/// The one change is that of `location`, and its text stores the same value again.
fn assert_change(
    fields: &[evm_bitfield_storage::FieldChange],
    location: &Location,
    leaf: &FieldLayout,
    new: U256,
) {
    let [change] = fields else { panic!("{fields:?}") };
    assert_eq!(change.location.to_string(), location.to_string());
    let mut overrides = Overrides::new(|_| U256::ZERO);
    overrides.write_text(location, &change.new).unwrap();
    let again = location.field().unwrap().get(overrides.load(location.slot()).unwrap());
    assert_eq!(again, Ok(model::get(leaf, new)), "{change}");
}
