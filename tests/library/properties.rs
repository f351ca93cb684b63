//! Seeded properties of every layout in `test-declarations`, against the bit-by-bit model and revm.

use crate::declared::{c, words};
use alloy_sol_types::SolValue;
use evm_bitfield::{Abi, Bitfield, FieldLayout, InvalidBits, Kind, Layout, U256};
use evm_bitfield_codegen::check::{CrossCheck, cross_check};
use test_declarations::{Outcome, Probe, Visitor, Word, Write};
use test_support::model;
use test_support::random::{self, Rng};

fn random_word<T: Bitfield>(rng: &mut Rng) -> T {
    T::from_word(random::word(rng) & T::LAYOUT.base_mask()).unwrap()
}

#[test]
fn the_macro_builds_the_layouts_that_core_builds() {
    let declared: Vec<_> = test_declarations::random().iter().map(|it| it.layout.clone()).collect();
    assert_eq!(declared, test_declarations::seeded::layouts());
}

/// Each scalar of `layout`, with its index and each way to reach it.
pub fn scalars(layout: &Layout) -> Vec<(FieldLayout, u32, bool)> {
    let mut scalars = Vec::new();
    for field in layout.fields() {
        for (element, index) in field.elements().zip(0..) {
            if matches!(field.kind(), Kind::Array { .. }) {
                scalars.push((element.clone(), index, true));
            }
            scalars.push((element, index, false));
        }
    }
    scalars
}

#[test]
fn reads_agree_with_the_model() {
    let mut rng = Rng::with_seed(1);
    for declared in test_declarations::all() {
        for (field, index, by_index) in scalars(declared.layout) {
            for _ in 0..20 {
                let word = random::word(&mut rng) & declared.layout.base_mask();
                let value = model::get(&field, word);
                let valid = !matches!(field.kind(), Kind::Enum(_)) || model::is_valid(&field, word);
                let expected = if valid { Outcome::Returned(value) } else { Outcome::Refused };
                let probe = Probe::Get { field: field.id(), index, by_index };
                assert_eq!((declared.probe)(word, probe), expected, "{field:?} in {word:#x}");
            }
        }
    }
}

#[test]
fn writes_agree_with_the_model_and_keep_every_other_bit() {
    let (mut rng, mut refusals) = (Rng::with_seed(2), 0);
    for declared in test_declarations::all() {
        for (field, index, by_index) in scalars(declared.layout) {
            let edges = [field.max() + U256::ONE, field.min() - U256::ONE];
            let wild = random::word(&mut rng) >> (256 - field.ty().bits().min(256));
            let near = if field.ty().is_encoded() {
                random::candidates(&mut rng, &field)
            } else {
                Vec::new()
            };
            let fitting: Vec<_> = (0..6).map(|_| random::value(&mut rng, &field)).collect();
            for value in [&fitting[..], &edges, &[wild], &near].concat() {
                let word = random::word(&mut rng) & declared.layout.base_mask();
                let write = |form| {
                    let probe = Probe::Write { field: field.id(), index, by_index, form, value };
                    (declared.probe)(word, probe)
                };
                let context = format!("{value:#x} to {field:?} in {word:#x}");
                if let Some(expected) = model::set(&field, word, value) {
                    for form in [Write::TryWith, Write::With, Write::Set] {
                        assert_eq!(write(form), Outcome::Returned(expected), "{form:?}: {context}");
                    }
                } else if write(Write::TryWith) == Outcome::Inexpressible {
                    continue;
                } else {
                    assert_eq!(write(Write::TryWith), Outcome::Refused, "{context}");
                    refusals += 1;
                }
                let cut = match field.encoding().has_raw() {
                    true => Outcome::Inexpressible,
                    false => Outcome::Returned(model::set_truncated(&field, word, value)),
                };
                assert_eq!(write(Write::Truncated), cut, "{context}");
            }
        }
    }
    assert!(refusals > 200, "only {refusals} values were out of range");
}

/// The bits that some scalar of `layout` has, and whether each is valid in `word`.
fn survey(layout: &Layout, word: U256) -> (U256, bool) {
    let (mut used, mut valid) = (U256::ZERO, true);
    for field in layout.fields().iter().flat_map(FieldLayout::elements) {
        let value = model::get(&field, word);
        let (bits, fine) = match field.kind() {
            Kind::Nested(inner) => survey(inner, value),
            _ => (field.mask(), model::is_valid(&field, word)),
        };
        used |= bits << field.offset();
        valid &= fine;
    }
    (used, valid)
}

#[test]
fn only_clean_words_with_valid_fields_pass_try_from_bits() {
    struct Check(Rng, [usize; 3]);
    impl Visitor for Check {
        fn visit<T: Word>(&mut self) {
            for _ in 0..30 {
                let dirty = random_word::<T>(&mut self.0);
                let (used, valid) = survey(T::LAYOUT, dirty.to_word());
                let clean = dirty.to_word() & used;
                assert_eq!(dirty.__probe(Probe::Sanitize), Outcome::Returned(clean));
                if clean != dirty.to_word() {
                    let Err(InvalidBits::Stray { bits, .. }) = dirty.validated() else {
                        panic!("{dirty:?} has stray bits");
                    };
                    assert_eq!(bits, dirty.to_word() ^ clean);
                    self.1[2] += 1;
                }
                let clean = T::from_word(clean).unwrap();
                assert_eq!(clean.validated().ok(), valid.then_some(clean));
                self.1[usize::from(valid)] += 1;
            }
        }
    }
    let mut check = Check(Rng::with_seed(3), [0; 3]);
    test_declarations::visit(&mut check);
    assert!(check.1.iter().all(|&count| count > 100), "{:?}", check.1);
}

#[test]
fn serde_and_the_abi_lose_no_bit() {
    struct Check(Rng);
    impl Visitor for Check {
        fn visit<T: Word>(&mut self) {
            let abi = match T::LAYOUT.abi() {
                Abi::Bytes32 => "bytes32".into(),
                Abi::Int256 => "int256".into(),
                _ => format!("uint{}", T::LAYOUT.base()),
            };
            for _ in 0..20 {
                let value = random_word::<T>(&mut self.0);
                let json = serde_json::to_string(&value).unwrap();
                assert_eq!(serde_json::from_str::<T>(&json).unwrap(), value, "{json}");
                let bytes = postcard::to_allocvec(&value).unwrap();
                assert_eq!(postcard::from_bytes::<T>(&bytes).unwrap(), value);

                let word = value.to_word().to_be_bytes::<32>();
                assert_eq!(value.sol_name(), abi);
                assert_eq!(value.abi_encode(), word);
                assert_eq!(value.abi_encode_packed(), word[32 - T::LAYOUT.base() as usize / 8..]);
                assert_eq!(value.eip712_data_word(), word);
                assert_eq!(<T as SolValue>::abi_decode(&word).unwrap(), value);
            }
        }
    }
    test_declarations::visit(&mut Check(Rng::with_seed(4)));
}

#[test]
fn opcodes_and_accessors_agree_in_revm() {
    struct Check;
    impl Visitor for Check {
        fn visit<T: Word>(&mut self) {
            let report = CrossCheck::default().with_random_cases(2).bitfield::<T>();
            assert!(report.unwrap_or_else(|mismatch| panic!("{mismatch}")).rust_calls > 0);
        }
    }
    test_declarations::visit(&mut Check);
}

#[test]
fn the_edge_cases_agree_in_revm() {
    for check in [
        cross_check::<words::Account>,
        cross_check::<words::Order>,
        cross_check::<words::Nibble>,
        cross_check::<words::WholeInt>,
        cross_check::<words::WholeWord>,
        cross_check::<words::WholeSigned>,
        cross_check::<words::Straddling>,
        cross_check::<words::Oversized>,
        cross_check::<words::Book>,
        cross_check::<c::Msvc>,
    ] {
        check().unwrap_or_else(|mismatch| panic!("{mismatch}"));
    }
}
