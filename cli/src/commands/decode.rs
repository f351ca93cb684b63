//! `decode`: words to fields.

use crate::error::{Error, Result, Status};
use crate::input::Source;
use crate::output::count;
use crate::subject::Subject;
use crate::{lines, output};
use evm_bitfield_core::U256;

const MAX_LINE_LEN: usize = 4 << 10;

/// Read the fields of words
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evm-bitfield decode pool.ora 0x000bb8000000fffffb0000000000000001000000000000000000000000
  cast storage $POOL 0 | evm-bitfield decode pool.ora --json

A bad line of standard input is reported with its number; the others are still decoded, and the
exit status is 1. A line may have 4 KiB. A packed struct takes its words in turn.")]
pub struct Args {
    #[command(flatten)]
    source: Source,
    /// Words, in hex after 0x or in decimal; without any, the lines of standard input
    #[arg(value_name = "WORD", allow_negative_numbers = true)]
    words: Vec<String>,
}

pub fn run(args: &Args, json: bool) -> Result {
    let subject = Subject::load(&args.source)?;
    let mut decoder =
        Decoder { subject: &subject, json, words: Vec::new(), spoiled: false, printed_any: false };
    if args.words.is_empty() || args.words == ["-"] {
        let status = lines::stream(MAX_LINE_LEN, |line, out| decoder.take(line, out))?;
        return decoder.finish().map(|()| status).map_err(Error::finding);
    }
    let mut out = Vec::new();
    args.words
        .iter()
        .try_for_each(|word| decoder.take(Ok(word), &mut out))
        .map_err(Error::unusable)?;
    decoder.finish().map_err(Error::unusable)?;
    output::plain(&String::from_utf8_lossy(&out)).map(|()| Status::Success)
}

struct Decoder<'a> {
    subject: &'a Subject,
    json: bool,
    /// The words so far of the next value.
    words: Vec<U256>,
    /// Whether one of them was bad. It still counts, so that the values after it stay aligned.
    spoiled: bool,
    printed_any: bool,
}

impl Decoder<'_> {
    fn take(
        &mut self,
        text: std::result::Result<&str, String>,
        out: &mut Vec<u8>,
    ) -> std::result::Result<(), String> {
        let word =
            text.and_then(|text| self.subject.parse_word(text).map_err(|error| error.to_string()));
        self.words.push(*word.as_ref().unwrap_or(&U256::ZERO));
        self.spoiled |= word.is_err();
        if self.words.len() == self.subject.words.len() {
            if !std::mem::take(&mut self.spoiled) {
                self.print(out);
            }
            self.words.clear();
        }
        word.map(drop)
    }

    fn print(&mut self, out: &mut Vec<u8>) {
        if self.json {
            self.subject.to_json(&self.words, out);
            return out.push(b'\n');
        }
        if std::mem::replace(&mut self.printed_any, true) {
            out.push(b'\n');
        }
        let value = |(path, word, field): &(String, u32, evm_bitfield_core::FieldLayout)| {
            (path.clone(), field.display(self.words[*word as usize]).to_string())
        };
        let mut rows: Vec<_> = self.subject.leaves.iter().map(value).collect();
        for (index, (layout, &word)) in self.subject.words.iter().zip(&self.words).enumerate() {
            let unused = layout.as_ref().map_or(word, |layout| layout.decoded(word).unused());
            rows.extend(
                (!unused.is_zero())
                    .then(|| (self.subject.unused_path(index), format!("{unused:#x}"))),
            );
        }
        let width = rows.iter().map(|(path, _)| path.len()).max().unwrap_or(0).min(64);
        out.extend(
            rows.iter().flat_map(|(path, value)| format!("{path:width$} = {value}\n").into_bytes()),
        );
    }

    fn finish(self) -> std::result::Result<(), String> {
        if self.words.is_empty() {
            return Ok(());
        }
        let (name, needed) = (self.subject.name(), self.subject.words.len());
        Err(format!(
            "`{name}` takes {needed} words, but the last one has only {}",
            count(self.words.len(), "word")
        ))
    }
}
