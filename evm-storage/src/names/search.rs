//! Follows a contract's hashes with the keys that the user knows.

use super::{Region, SlotNames};
use crate::access::Datum;
use crate::path::{Encoded, Key, TextKey};
use crate::types::{Language, Shape, Type, TypeId, Types};
use crate::{Location, StorageLayout, ToStorage};
use evm_bitfield_core::{Kind, U256};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

/// The elements of an array that are searched for hashes, beside those whose index is a key.
const FIRST_ELEMENTS: u32 = 16;

/// How often one type may occur on a path, which ends the search in a recursive struct.
const MAX_REPEATS: usize = 2;

/// Nested mappings have a value for each combination of keys, so the steps are limited.
const MAX_STEPS: usize = 1 << 18;

/// What is known about a contract's keys, from which [`run`](Self::run) makes its [`SlotNames`].
///
/// A hash cannot be undone, so a slot in a mapping is found only if its keys are given. Each key is
/// tried in every mapping that can hold it, at every depth, and as an index. `bool` and enum keys,
/// and the first 16 indices of an array, are tried unasked.
#[derive(Clone, Debug)]
#[must_use]
pub struct Search<'a> {
    storage: &'a StorageLayout,
    values: Vec<Datum>,
    texts: Vec<TextKey>,
    preimages: Vec<Vec<u8>>,
    roots: Vec<Location>,
    transient: bool,
}

impl StorageLayout {
    /// Starts a search for the names of this contract's slots.
    pub fn search(&self) -> Search<'_> {
        let (values, texts, preimages, roots) = Default::default();
        Search { storage: self, values, texts, preimages, roots, transient: false }
    }
}

impl Search<'_> {
    /// Adds a key.
    pub fn key(mut self, key: impl ToStorage) -> Self {
        self.values.extend(key.encode());
        self
    }

    /// Adds a key as a text path spells it: `-60`, `0xab…`, `Ask` or `alice`.
    pub fn key_text(mut self, key: &str) -> Self {
        let forms = [false, true].map(|quoted| TextKey { text: key.into(), quoted });
        self.texts.extend(forms);
        self
    }

    /// Adds the input of a `KECCAK256` from a trace. Such inputs give exact paths at any depth,
    /// with no combinations to try, and any that is not a step into storage is ignored.
    pub fn preimage(mut self, input: &[u8]) -> Self {
        self.preimages.push(input.into());
        self
    }

    /// Adds a place to search from: a slot that is no variable, a value that is
    /// [cast](crate::Path::cast) to a layout, or a path whose keys are known.
    pub fn root(mut self, root: Location) -> Self {
        self.roots.push(root);
        self
    }

    /// Names transient slots in place of persistent ones.
    pub fn transient(self) -> Self {
        Self { transient: true, ..self }
    }

    /// Follows the hashes, shortest paths first. It stops after 2^18 steps, which
    /// [`SlotNames::is_cut_short`] then tells.
    pub fn run(&self) -> SlotNames {
        let is_searched = |root: &Location| root.transient == self.transient;
        let roots: Vec<_> = self.roots.iter().filter(|it| is_searched(it)).cloned().collect();
        let variables: Vec<_> = self.storage.variables().into_iter().filter(is_searched).collect();
        let mut walk = Walk::new(self);
        walk.pending.extend(roots.iter().chain(&variables).map(|root| (root.clone(), Vec::new())));
        walk.names.roots = roots;
        for variable in variables {
            walk.names.variables.entry(variable.slot).or_default().push(variable);
        }
        while let Some((location, above)) = walk.pending.pop_front() {
            walk.visit(&location, above);
        }
        // A trace has a mapping's hash before those of its values, but the order is not relied on.
        let mut preimages: Vec<_> = self.preimages.iter().collect();
        loop {
            let count = preimages.len();
            preimages.retain(|input| walk.names.follow(input).is_none());
            if preimages.len() == count {
                return walk.names;
            }
        }
    }

    fn keys(&self) -> impl Iterator<Item = Key<'_>> {
        self.values.iter().map(Key::Value).chain(self.texts.iter().map(Key::Text))
    }
}

struct Walk<'a> {
    search: &'a Search<'a>,
    names: SlotNames,
    /// Each location, with the mappings and dynamic arrays on its path.
    pending: VecDeque<(Location, Vec<*const Type>)>,
    steps: usize,
    indices: BTreeSet<U256>,
    /// The keys that each type can hold. The roots keep their tables of types alive.
    keys: BTreeMap<*const Type, Arc<[Encoded]>>,
    hashing: BTreeMap<*const Types, Vec<bool>>,
}

impl<'a> Walk<'a> {
    fn new(search: &'a Search<'a>) -> Self {
        let given = search.keys().filter_map(|key| key.index().ok());
        let given = given.filter(|index| index.bit_len() <= 64);
        let indices = (0..FIRST_ELEMENTS).map(U256::from).chain(given).collect();
        let (names, pending, keys, hashing) = Default::default();
        Self { search, names, pending, steps: 0, indices, keys, hashing }
    }

    fn visit(&mut self, location: &Location, mut above: Vec<*const Type>) {
        let Some(ty) = location.whole() else { return };
        self.names.add_data(location);
        if matches!(ty.shape, Shape::Mapping { .. } | Shape::Array { len: None, .. }) {
            if above.iter().filter(|&&it| std::ptr::eq(it, ty)).count() == MAX_REPEATS {
                return;
            }
            above.push(ty);
        }
        let types = &location.types;
        let mut parts = Vec::new();
        match &ty.shape {
            Shape::Struct(members) => {
                for member in members {
                    if self.hashes(types, member.ty) && self.step() {
                        parts.extend(location.item(member));
                    }
                }
            }
            Shape::Array { element, .. } if self.hashes(types, *element) => {
                for index in self.indices.clone() {
                    let Some(Ok(element)) = self.step().then(|| location.element(index)) else {
                        break;
                    };
                    parts.push(element);
                }
            }
            Shape::Mapping { key, value } => {
                let goes_on = self.hashes(types, *value);
                for key in self.keys_of(&types[*key]).iter() {
                    let Some(Ok(value)) = self.step().then(|| location.entry(key.clone())) else {
                        break;
                    };
                    parts.extend(goes_on.then(|| value.clone()));
                    self.names.hashed.entry(value.slot).or_insert(Region::Value(value));
                }
            }
            Shape::Array { .. } | Shape::Bytes | Shape::Scalar(_) => {}
        }
        self.pending.extend(parts.into_iter().map(|part| (part, above.clone())));
    }

    /// Whether another step may be taken.
    fn step(&mut self) -> bool {
        self.steps += 1;
        self.names.is_cut_short = self.steps > MAX_STEPS;
        !self.names.is_cut_short
    }

    /// Whether a value of this type may keep something at a hash.
    fn hashes(&mut self, types: &Arc<Types>, id: TypeId) -> bool {
        self.hashing.entry(Arc::as_ptr(types)).or_insert_with(|| {
            let mut hashes = vec![false; types.all.len()];
            // The types of a path's root follow the file's, each after its parts.
            for id in types.inner_first.iter().copied().chain(types.inner_first.len()..hashes.len())
            {
                hashes[id] = match &types[id].shape {
                    Shape::Scalar(_) => false,
                    Shape::Struct(members) => members.iter().any(|member| hashes[member.ty]),
                    Shape::Array { element, len: Some(_) } => hashes[*element],
                    Shape::Array { .. } | Shape::Bytes | Shape::Mapping { .. } => true,
                };
            }
            hashes
        })[id]
    }

    fn keys_of(&mut self, ty: &Type) -> Arc<[Encoded]> {
        let keys = self.keys.entry(ty).or_insert_with(|| {
            let unasked = match &ty.shape {
                Shape::Scalar(scalar) => match scalar.ty().kind() {
                    Kind::Bool => vec![0, 1],
                    Kind::Enum(layout) => layout.variants().iter().map(|it| it.value()).collect(),
                    _ => Vec::new(),
                },
                _ => Vec::new(),
            };
            let unasked = unasked.into_iter().map(|key| Encoded::Word(U256::from(key)));
            let given = self.search.keys().filter_map(|key| key.encode(ty).ok());
            given.chain(unasked).collect::<BTreeSet<_>>().into_iter().collect()
        });
        keys.clone()
    }
}

impl SlotNames {
    /// Takes the step whose hash has this input, if the slot in it is known.
    fn follow(&mut self, input: &[u8]) -> Option<()> {
        let (key, root) = input.split_last_chunk::<32>()?;
        let value = self.entry(root, key, false).or_else(|| {
            let (root, key) = input.split_first_chunk::<32>()?;
            self.entry(root, key, true)
        });
        if let Some(value) = value {
            self.hashed.entry(value.slot).or_insert(Region::Value(value));
            return Some(());
        }
        let owner = self.starting_at(root).filter(|_| key.is_empty())?;
        self.add_data(&owner);
        Some(())
    }

    fn entry(&self, root: &[u8; 32], key: &[u8], is_vyper: bool) -> Option<Location> {
        let mapping = self.starting_at(root)?;
        let Type { shape: Shape::Mapping { key: ty, .. }, language, .. } = mapping.whole()? else {
            return None;
        };
        let key = match &mapping.types[*ty].shape {
            _ if is_vyper == (*language == Language::Solidity) => return None,
            Shape::Scalar(_) => Encoded::Word(U256::from_be_bytes::<32>(key.try_into().ok()?)),
            // Vyper hashes such a key by itself first, so this input does not hold it.
            _ if is_vyper => return None,
            _ => Encoded::Bytes(key.into()),
        };
        mapping.entry(key).ok()
    }

    fn starting_at(&self, slot: &[u8; 32]) -> Option<Location> {
        let slot = U256::from_be_bytes(*slot);
        self.find(slot).pop().filter(|location| location.slot == slot)
    }
}
