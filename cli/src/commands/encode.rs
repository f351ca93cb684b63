//! `encode`: fields to a word.

use crate::error::{Error, Result, Status, choices};
use crate::input::Source;
use crate::output::count;
use crate::subject::{RAW, Subject, UNUSED, read_json};
use crate::{lines, output};
use evm_bitfield_core::report::plain_name;
use evm_bitfield_core::{FieldLayout, Kind, Number, U256, parse_word};
use serde_json::json;

/// Decoded JSON is longer than a word: a packed struct may have thousands of members.
const MAX_LINE_LEN: usize = 16 << 20;

/// Build a word from the values of fields
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evm-bitfield encode pool.ora tick=-5 lp_fee=3000 sqrt_price_x96=1e18
  evm-bitfield encode order.rs --from 0x2a side=Ask 'fees[1]=30' inner.live=true
  evm-bitfield decode pool.ora --json < words | jq -c '.tick += 1' | evm-bitfield encode pool.ora --stdin

A field that is not given is zero, or keeps its bits in --from. A value that does not fit is refused.")]
pub struct Args {
    #[command(flatten)]
    source: Source,
    /// Values: integers (-5, 0xff, 1e18), true or false, variant names, addresses, hex bytes, or
    /// JSON for a whole array or nested layout. `FIELD.raw=BITS` gives the stored bits of a field
    /// that has attributes
    #[arg(value_name = "FIELD=VALUE")]
    assignments: Vec<String>,
    /// The word to start from; once for each word of a packed struct
    #[arg(long, value_name = "WORD", allow_negative_numbers = true)]
    from: Vec<String>,
    /// Encode each line of standard input, which is what `decode --json` prints
    #[arg(long, conflicts_with_all = ["assignments", "from"])]
    stdin: bool,
}

pub fn run(args: &Args, json: bool) -> Result {
    let subject = Subject::load(&args.source)?;
    let print = |words: &[U256]| -> String {
        let line = |word| {
            if json { format!("{}\n", json!({ "word": word })) } else { format!("{word}\n") }
        };
        words.iter().copied().map(output::word).map(line).collect()
    };
    if args.stdin {
        return lines::stream(MAX_LINE_LEN, |line, out| {
            let words = subject.parse_json(line?).map_err(|error| without_position(&error))?;
            out.extend(print(&words).bytes());
            Ok(())
        });
    }
    let words = encode(&subject, args).map_err(Error::unusable)?;
    output::plain(&print(&words)).map(|()| Status::Success)
}

type Parsed<T> = std::result::Result<T, String>;

fn encode(subject: &Subject, args: &Args) -> Parsed<Vec<U256>> {
    let mut words = starting_words(subject, &args.from)?;
    let (mut assigned, mut unused) = (vec![U256::ZERO; words.len()], vec![None; words.len()]);
    let (mut raw, assignments) = (vec![U256::ZERO; words.len()], split(&args.assignments)?);
    // Raw bits come first, because they excuse a value that a checked write would refuse.
    let (bits, values): (Vec<_>, Vec<_>) =
        assignments.into_iter().partition(|(path, _)| raw_field(subject, path).is_some());
    for (path, text) in bits.into_iter().chain(values) {
        let repeated = if let Some(index) =
            (0..words.len()).find(|&index| subject.unused_path(index) == path)
        {
            unused[index].replace(parse_word(text).map_err(|error| error.to_string())?).is_some()
        } else if let Some((index, field)) = raw_field(subject, path) {
            words[index] = assign(&field.raw(), words[index], text)?;
            mark(&mut raw[index], field)
        } else {
            let (index, field) = find(subject, path)?;
            if (raw[index] & field.shifted_mask()).is_zero() {
                words[index] = assign(field, words[index], text)?;
            } else {
                confirm(field, words[index], path, text)?;
            }
            mark(&mut assigned[index], field)
        };
        if repeated {
            return Err(format!("`{path}` is given twice; keep one value"));
        }
    }
    // Last, because the byte of a byte-wide `bool` depends on its value.
    for ((word, layout), unused) in words.iter_mut().zip(&subject.words).zip(unused) {
        let Some(unused) = unused else { continue };
        let restored =
            layout.as_ref().map_or(Some(unused), |layout| layout.with_unused(*word, unused));
        *word = restored
            .ok_or_else(|| format!("`{UNUSED}` is {unused:#x}, which has bits of a field"))?;
    }
    Ok(words)
}

fn split(assignments: &[String]) -> Parsed<Vec<(&str, &str)>> {
    let mut pairs = Vec::new();
    for assignment in assignments {
        let pair = assignment.split_once('=').map(|(path, text)| (path.trim(), text.trim()));
        pairs.push(pair.ok_or_else(|| format!("`{assignment}` has no `=`; write `field=value`"))?);
    }
    Ok(pairs)
}

/// Adds the bits of `field` to `given`, and says whether any was there already.
fn mark(given: &mut U256, field: &FieldLayout) -> bool {
    let repeated = !(*given & field.shifted_mask()).is_zero();
    *given |= field.shifted_mask();
    repeated
}

/// The field whose stored bits `path` names.
fn raw_field<'a>(subject: &'a Subject, path: &str) -> Option<(usize, &'a FieldLayout)> {
    let (index, field) = find(subject, path.strip_suffix(RAW)?).ok()?;
    (field.ty().is_encoded() && matches!(field.kind(), Kind::Uint | Kind::Int))
        .then_some((index, field))
}

/// A value that is given beside its raw bits must be what those bits read as.
fn confirm(field: &FieldLayout, word: U256, path: &str, text: &str) -> Parsed<()> {
    let shown = field.display(word).to_string();
    if Number::parse(text).is_ok_and(|given| given.to_string() == shown) {
        return Ok(());
    }
    Err(format!(
        "`{path}` is given as `{text}`, but its raw bits make it {shown}; keep one of the two"
    ))
}

fn starting_words(subject: &Subject, from: &[String]) -> Parsed<Vec<U256>> {
    match (from.len(), subject.words.len()) {
        (0, needed) => Ok(vec![U256::ZERO; needed]),
        (given, needed) if given != needed => Err(format!(
            "`{}` has {}, but --from gives {given}",
            subject.name(),
            count(needed, "word")
        )),
        _ => from
            .iter()
            .map(|text| subject.parse_word(text).map_err(|error| error.to_string()))
            .collect(),
    }
}

/// A scalar by its path, or a whole array or nested layout by its name. A name may also be spelt as
/// Solidity shows it, if only one field could be meant.
fn find<'a>(subject: &'a Subject, path: &str) -> Parsed<(usize, &'a FieldLayout)> {
    let leaves =
        subject.leaves.iter().map(|(path, word, field)| (path.as_str(), *word as usize, field));
    let words = subject
        .words
        .iter()
        .enumerate()
        .filter_map(|(index, layout)| Some((index, layout.as_ref()?)));
    let fields = words.flat_map(|(index, layout)| {
        layout.fields().iter().map(move |field| (field.name(), index, field))
    });
    let known = leaves.chain(fields.filter(|(.., field)| is_compound(field)));
    // Solidity drops `_` and raises the next letter, and adds `_` to a word that it reserves.
    let is_alike = |name: &str| {
        plain_name(name) == plain_name(path) && first_letters(name).eq(first_letters(path))
    };
    let mut alike = known.clone().filter(|&(name, ..)| is_alike(name));
    let only = alike.next().filter(|_| alike.next().is_none());
    match known.clone().find(|&(name, ..)| name == path).or(only) {
        Some((_, index, field)) => Ok((index, field)),
        None => Err(format!(
            "`{}` has no field `{path}`{}",
            subject.name(),
            choices(path, known.map(|(name, ..)| name))
        )),
    }
}

fn first_letters(path: &str) -> impl Iterator<Item = Option<char>> {
    path.split('.').map(|name| name.chars().next())
}

fn is_compound(field: &FieldLayout) -> bool {
    matches!(field.kind(), Kind::Nested(_) | Kind::Array { .. })
}

fn assign(field: &FieldLayout, word: U256, text: &str) -> Parsed<U256> {
    match field.kind() {
        _ if is_compound(field) && text.starts_with(['[', '{']) => {
            read_json(field.field_seed(word), text)
                .map_err(|error| format!("`{}`: {}", field.name(), without_position(&error)))
        }
        // A lone number might mean the first element, every element, or the bits of all.
        Kind::Array { len } => {
            Err(format!("`{0}` has {len} elements; write `{0}[0]=…` or `{0}=[…]`", field.name()))
        }
        _ => {
            Ok(field
                .set_truncated(word, field.parse_value(text).map_err(|error| error.to_string())?))
        }
    }
}

/// The text is always one line, and "line 1" would mislead beside the line of a stream.
fn without_position(error: &serde_json::Error) -> String {
    error.to_string().replace(" at line 1 column ", ", at column ")
}
