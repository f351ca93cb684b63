//! A layout or a packed struct, as `decode` and `encode` see both: some words, and named scalars in them.

use crate::error::Result;
use crate::input::Source;
use evm_bitfield_core::{Declaration, FieldLayout, Layout, ParseError, U256, parse_word};
use serde::de::DeserializeSeed;

pub const UNUSED: &str = "_unused";
/// Follows the path of a field to name its stored bits.
pub const RAW: &str = ".raw";

const NO_ENUM: &str = "`Source::single` gives no enum";

pub struct Subject {
    declaration: Declaration,
    /// `None` for a word that holds only padding.
    pub words: Vec<Option<Layout>>,
    /// The path of each scalar, the index of its word, and its bits.
    pub leaves: Vec<(String, u32, FieldLayout)>,
}

impl Subject {
    pub fn load(source: &Source) -> Result<Self> {
        let declaration = source.single()?;
        let (words, leaves) = match &declaration {
            Declaration::Packed(layout) => {
                ((0..layout.word_count()).map(|at| layout.word(at)).collect(), layout.leaves())
            }
            Declaration::Layout(layout) => {
                let leaves = layout.leaves().into_iter().map(|(path, field)| (path, 0, field));
                (vec![Some(Layout::clone(layout))], leaves.collect())
            }
            Declaration::Enum(_) => unreachable!("{NO_ENUM}"),
        };
        Ok(Self { declaration, words, leaves })
    }

    pub fn name(&self) -> &str {
        self.declaration.name()
    }

    pub fn parse_word(&self, text: &str) -> std::result::Result<U256, ParseError> {
        match &self.declaration {
            Declaration::Layout(layout) => layout.parse_word(text),
            Declaration::Packed(_) | Declaration::Enum(_) => parse_word(text),
        }
    }

    /// The name under which the stray bits of word `index` are shown and given.
    pub fn unused_path(&self, index: usize) -> String {
        if self.words.len() == 1 { UNUSED.into() } else { format!("{UNUSED}[{index}]") }
    }

    /// The path and bits of each field whose value would not give those bits back.
    pub fn raw(&self, words: &[U256]) -> Vec<(String, U256)> {
        match &self.declaration {
            Declaration::Layout(layout) => layout.decoded(words[0]).raw(),
            Declaration::Packed(layout) => layout.decoded(words).raw(),
            Declaration::Enum(_) => unreachable!("{NO_ENUM}"),
        }
    }

    /// Appends `words` as decoded JSON.
    pub fn to_json(&self, words: &[U256], out: &mut Vec<u8>) {
        let written = match &self.declaration {
            Declaration::Layout(layout) => serde_json::to_writer(out, &layout.decoded(words[0])),
            Declaration::Packed(layout) => serde_json::to_writer(out, &layout.decoded(words)),
            Declaration::Enum(_) => unreachable!("{NO_ENUM}"),
        };
        written.expect("every word has JSON, and memory takes it");
    }

    /// The words that decoded JSON stands for.
    pub fn parse_json(&self, text: &str) -> serde_json::Result<Vec<U256>> {
        match &self.declaration {
            Declaration::Layout(layout) => {
                read_json(layout.word_seed(), text).map(|word| vec![word])
            }
            Declaration::Packed(layout) => read_json(layout.words_seed(), text),
            Declaration::Enum(_) => unreachable!("{NO_ENUM}"),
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
