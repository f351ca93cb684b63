//! A layout or a packed struct, as `decode` and `encode` see both: some words, and named scalars in them.

use crate::error::Result;
use crate::input::{Packing, Source};
use evm_bitfield_core::{FieldLayout, Layout, ParseError, U256, parse_word};
use serde::de::DeserializeSeed;

pub const UNUSED: &str = "_unused";

pub struct Subject {
    packing: Packing,
    /// `None` for a word that holds only padding.
    pub words: Vec<Option<Layout>>,
    /// The path of each scalar, the index of its word, and its bits.
    pub leaves: Vec<(String, u32, FieldLayout)>,
}

impl Subject {
    pub fn load(source: &Source) -> Result<Self> {
        let packing = source.single()?;
        let (words, leaves) = match &packing {
            Packing::Packed(layout) => {
                ((0..layout.word_count()).map(|at| layout.word(at)).collect(), layout.leaves())
            }
            Packing::Layout(layout) => {
                let leaves = layout.leaves().into_iter().map(|(path, field)| (path, 0, field));
                (vec![Some(Layout::clone(layout))], leaves.collect())
            }
        };
        Ok(Self { packing, words, leaves })
    }

    pub fn name(&self) -> &str {
        self.packing.name()
    }

    pub fn parse_word(&self, text: &str) -> std::result::Result<U256, ParseError> {
        match &self.packing {
            Packing::Layout(layout) => layout.parse_word(text),
            Packing::Packed(_) => parse_word(text),
        }
    }

    /// The name under which the stray bits of word `index` are shown and given.
    pub fn unused_path(&self, index: usize) -> String {
        if self.words.len() == 1 { UNUSED.into() } else { format!("{UNUSED}[{index}]") }
    }

    /// Appends `words` as decoded JSON.
    pub fn to_json(&self, words: &[U256], out: &mut Vec<u8>) {
        let written = match &self.packing {
            Packing::Layout(layout) => serde_json::to_writer(out, &layout.decoded(words[0])),
            Packing::Packed(layout) => serde_json::to_writer(out, &layout.decoded(words)),
        };
        written.expect("every word has JSON, and memory takes it");
    }

    /// The words that decoded JSON stands for.
    pub fn parse_json(&self, text: &str) -> serde_json::Result<Vec<U256>> {
        match &self.packing {
            Packing::Layout(layout) => read_json(layout.word_seed(), text).map(|word| vec![word]),
            Packing::Packed(layout) => read_json(layout.words_seed(), text),
        }
    }
}

pub fn read_json<'de, S: DeserializeSeed<'de>>(
    seed: S,
    text: &'de str,
) -> serde_json::Result<S::Value> {
    let mut reader = serde_json::Deserializer::from_str(text);
    // The seed follows the layout, whose depth is limited already.
    reader.disable_recursion_limit();
    let value = seed.deserialize(&mut reader)?;
    reader.end().map(|()| value)
}
