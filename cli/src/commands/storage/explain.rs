//! `slot --explain`: from a slot and its words to names and values.

use super::named;
use crate::error::{Error, Result, Status};
use crate::lines;
use crate::output::{self, count, printable};
use alloy_primitives::Bytes;
use evm_bitfield_core::{U256, parse_word};
use evm_bitfield_storage::{Location, SlotNames, StorageLayout};
use serde_json::{Value, json};

const MAX_LINE_LEN: usize = 4 << 10;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Name what is in a slot; with a word, give the values; with an old and a new word, say what
    /// changed. `-` reads a line of these for each slot from standard input
    #[arg(long, num_args = 1..=3, value_names = ["SLOT", "OLD", "NEW"], action = clap::ArgAction::Set)]
    explain: Vec<String>,
    /// A key or an index to try in every mapping and array; may be repeated
    #[arg(long, requires = "explain", allow_negative_numbers = true)]
    key: Vec<String>,
    /// The input of a KECCAK256 in a trace, in hex; may be repeated
    #[arg(long, requires = "explain", value_name = "HEX")]
    preimage: Vec<Bytes>,
    /// The slots are those of transient storage
    #[arg(long, requires = "explain")]
    transient: bool,
}

impl Args {
    pub fn is_wanted(&self) -> bool {
        !self.explain.is_empty()
    }
}

/// `root` is one more place to search from.
pub fn run(args: &Args, storage: &StorageLayout, root: Option<Location>, json: bool) -> Result {
    let mut search = if args.transient { storage.search().transient() } else { storage.search() };
    search = args.key.iter().fold(search, |search, key| search.key_text(key));
    search = args.preimage.iter().fold(search, |search, input| search.preimage(input));
    let names = root.into_iter().fold(search, |search, root| search.root(root)).run();

    let mut is_explained = true;
    let mut answer = |words: &[&str]| {
        let answer = Answer::new(&names, &parse(words)?);
        is_explained &= answer.is_known && answer.unexplained.is_zero();
        Ok::<_, String>(if json {
            format!("{}\n", answer.to_json())
        } else {
            answer.to_text(&names)
        })
    };
    let status = if args.explain == ["-"] {
        lines::stream(MAX_LINE_LEN, |line, out| {
            answer(&cells(line?)).map(|it| out.extend(it.bytes()))
        })?
    } else {
        let words: Vec<_> = args.explain.iter().map(|word| &**word).collect();
        output::plain(&answer(&words).map_err(Error::unusable)?).map(|()| Status::Success)?
    };
    Ok(if is_explained { status } else { Status::Finding })
}

/// The words of a line. Spaces, commas, a colon or an arrow may stand between them.
fn cells(line: &str) -> Vec<&str> {
    let cells = line.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | ':' | '→'));
    cells.filter(|cell| !matches!(*cell, "" | "->")).collect()
}

fn parse(words: &[&str]) -> std::result::Result<Vec<U256>, String> {
    if !matches!(words.len(), 1..=3) {
        let found = count(words.len(), "word");
        return Err(format!("expected `SLOT`, `SLOT WORD` or `SLOT OLD NEW`, but found {found}"));
    }
    words.iter().map(|word| parse_word(word).map_err(|error| error.to_string())).collect()
}

struct Answer {
    slot: U256,
    is_known: bool,
    /// Each value, as text in each of the words that were given.
    fields: Vec<(Location, Vec<String>)>,
    unexplained: U256,
}

impl Answer {
    /// `words` are the slot, and then what it held.
    fn new(names: &SlotNames, words: &[U256]) -> Self {
        let (slot, held) = (words[0], &words[1..]);
        let found = names.locate(slot);
        let mut answer =
            Self { slot, is_known: !found.is_empty(), fields: Vec::new(), unexplained: U256::ZERO };
        if let [old, new] = *held {
            let change = names.changes(slot, old, new);
            answer.unexplained = change.unexplained;
            answer
                .fields
                .extend(change.fields.into_iter().map(|it| (it.location, vec![it.old, it.new])));
        } else {
            for location in found {
                let values = held.iter().map(|&word| location.display(slot, word)).collect();
                answer.fields.push((location, values));
            }
        }
        answer
    }

    fn to_text(&self, names: &SlotNames) -> String {
        let slot = output::word(self.slot);
        let line = |(location, values): &(Location, Vec<String>)| match &values[..] {
            [] => {
                let (ty, start) = (location.type_name(), location.offset());
                format!("{location}: {ty} in bits {start}..{}\n", start + location.width())
            }
            values => format!("{location}: {}\n", values.join(" -> ")),
        };
        let rest = match (self.is_known, names.is_cut_short()) {
            (false, false) => format!("{slot}: unknown; give its keys with --key\n"),
            (false, true) => {
                format!("{slot}: unknown; there were too many keys to try, so give fewer\n")
            }
            _ if !self.unexplained.is_zero() => {
                format!(
                    "{slot}: the bits {:#x} changed, and belong to no value\n",
                    self.unexplained
                )
            }
            _ if self.fields.is_empty() => format!("{slot}: unchanged\n"),
            _ => String::new(),
        };
        printable(&self.fields.iter().map(line).chain([rest]).collect::<String>())
    }

    fn to_json(&self) -> Value {
        let field = |(location, values): &(Location, Vec<String>)| {
            let mut json = named(location);
            let keys: &[&str] = if values.len() == 1 { &["value"] } else { &["old", "new"] };
            keys.iter().zip(values).for_each(|(key, value)| json[key] = value.clone().into());
            json
        };
        let fields: Value = self.fields.iter().map(field).collect();
        let mut json =
            json!({ "slot": output::word(self.slot), "known": self.is_known, "fields": fields });
        if !self.unexplained.is_zero() {
            json["unexplained"] = output::word(self.unexplained).into();
        }
        json
    }
}
