//! `evm-bitfield-storage`.

use super::{Failure, Shared, any, have, is};
use crate::words::Flags;
use alloy_primitives::{Address, B256, Bytes, FixedBytes, I256, U256, aliases};
use evm_bitfield_core::{EnumLayout, FieldLayout, Layout, PackedLayout};
use evm_bitfield_storage::{
    Error, FromStorage, Location, Overrides, Source, StorageLayout, ToStorage, erc7201, ethdebug,
};
use std::collections::BTreeMap;

have!(Shared, Clone: StorageLayout, Location);
have!(Shared: Overrides<fn(U256) -> U256>);
have!(Failure: Error);
have!(FromStorage, ToStorage: bool, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize,
    U256, I256, aliases::I24, Address, FixedBytes<4>, Vec<u8>, Bytes, String);
have!(ToStorage: [u8], str, &str, &U256);
have!(Source<Word = U256>: fn(U256) -> U256);
have!(Source: fn(U256) -> B256, fn(U256) -> Result<U256, std::io::Error>, fn(U256) -> Result<B256, String>);

fn layouts(storage: &mut StorageLayout, layout: &Layout) {
    is::<Result<StorageLayout, Error>>(StorageLayout::parse("", Some("C")));
    is::<[Result<bool, Error>; 2]>([storage.join(layout), storage.join_enum(any::<&EnumLayout>())]);
    is::<[Result<Location, Error>; 2]>([storage.locate("a"), storage.locate_as("a", layout)]);
    is::<Result<String, Error>>(storage.to_rust());
    is::<String>(ethdebug::pointer(layout, erc7201("id")));
    is::<String>(ethdebug::packed_pointer(any::<&PackedLayout>(), U256::ONE));
}

fn reads(at: &Location) {
    is::<([U256; 2], [u32; 2])>(([at.slot(), at.slot_count()], [at.offset(), at.width()]));
    is::<(bool, &str, Option<&FieldLayout>)>((at.is_transient(), at.type_name(), at.field()));
    is::<Result<u8, Error>>(at.read::<u8>(|slot| slot));
    is::<Result<Flags, Error>>(at.read_bitfield::<Flags>(|slot| slot));
    is::<Result<[U256; 2], Error>>(at.read_words::<2>(|slot| slot));
}

fn writes(at: &Location, source: impl Source) {
    let mut overrides = Overrides::new(source);
    is::<[Result<(), Error>; 4]>([
        overrides.write(at, -5),
        overrides.write_text(at, "5"),
        overrides.write_bitfield::<Flags>(at, Flags::ZERO),
        overrides.write_words(at, any::<&[U256]>()),
    ]);
    is::<Result<U256, Error>>(overrides.load(U256::ONE));
    is::<BTreeMap<U256, U256>>(overrides.into_slots());
    is::<BTreeMap<B256, B256>>(Overrides::transient(|slot| slot).into_state_diff());
}

fn errors(error: Error) {
    match error {
        Error::Input(text) | Error::Contract(text) | Error::Join(text) => is::<String>(text),
        Error::Path { path, problem, .. } | Error::Value { path, problem, .. } => {
            is::<[String; 2]>([path, problem]);
        }
        Error::Source(error) => is::<Box<dyn std::error::Error + Send + Sync>>(error),
        _ => {}
    }
}
