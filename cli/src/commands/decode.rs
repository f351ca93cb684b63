//! `decode`: words to fields.

use crate::error::{Error, Result, Status};
use crate::input::Source;
use crate::lines::{self, Piece, Printer};
use crate::output::{self, count};
use crate::subject::{RAW, Subject};
use crate::words::{Column, Found, MAX_ROW_LEN, Radix, Reader};
use evm_bitfield_core::U256;

/// Read the fields of words
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evm-bitfield decode pool.ora 0x000bb8000000fffffb0000000000000001000000000000000000000000
  cast storage $POOL 0 | evm-bitfield decode pool.ora --json
  evm-bitfield decode pool.ora --column slot0 < export.csv

Standard input is a list, a table or JSON. A bad line is reported with its number; the others are
still decoded, and the exit status is 1. A packed struct takes its words in turn.")]
pub struct Args {
    #[command(flatten)]
    source: Source,
    /// Words, in hex after 0x or in decimal; without any, standard input is read
    #[arg(value_name = "WORD", allow_negative_numbers = true)]
    words: Vec<String>,
    /// The column of a table, by name or by number from 1, or the key in JSON; may be repeated
    #[arg(long, value_name = "NAME", value_parser = Column::parse)]
    column: Vec<Column>,
    /// The base of digits that have no 0x
    #[arg(long)]
    radix: Option<Radix>,
}

pub fn run(args: &Args, json: bool) -> Result {
    let subject = Subject::load(&args.source)?;
    let reader = Reader::new(&subject, &args.column, args.radix);
    let decoder = Decoder::new(&subject, json);
    if args.words.is_empty() || args.words == ["-"] {
        decode_stream(reader, decoder)
    } else {
        decode_arguments(&args.words, reader.without_header(), decoder)
    }
}

fn decode_stream(mut reader: Reader<'_>, mut decoder: Decoder<'_>) -> Result {
    let (mut printer, mut line) = (Printer::new(), 0);
    let mut take = |found, line, printer: &mut Printer| {
        match decoder.take(found, &mut printer.out) {
            None => printer.flush_if_full(),
            Some(Remark::Error(text)) => printer.error(line, &text),
            Some(Remark::Warning(text)) => printer.warning(line, &text),
            Some(Remark::Note(text)) => printer.note(line, &text),
        };
    };
    let read = lines::read(MAX_ROW_LEN, &mut printer, |piece, printer| {
        line = piece.number;
        reader.read(piece, &mut |found| take(found, line, printer))
    });
    let ended = read.and_then(|ended| match ended {
        true => reader.finish(&mut |found| take(found, line, &mut printer)).map(|()| true),
        false => Ok(false),
    });
    let status = printer.finish()?;
    if ended? {
        decoder.finish().map_err(Error::finding)?;
    }
    Ok(status)
}

/// Prints nothing unless every argument is good.
fn decode_arguments(words: &[String], mut reader: Reader<'_>, mut decoder: Decoder<'_>) -> Result {
    let (mut out, mut problem) = (Vec::new(), None);
    let mut take = |found| {
        // An empty argument is usually a shell variable that was never set.
        let found = match found {
            Found::Blank => Found::Bad("an argument has no digits".into()),
            found => found,
        };
        if let Some(Remark::Error(text) | Remark::Warning(text)) = decoder.take(found, &mut out) {
            problem.get_or_insert(text);
        }
    };
    for line in words.iter().flat_map(|word| word.trim().split('\n')) {
        let piece = Piece { number: 0, bytes: line.as_bytes(), starts_line: true, ends_line: true };
        reader.read(piece, &mut take)?;
    }
    reader.finish(&mut take)?;
    problem.map_or_else(|| decoder.finish(), Err).map_err(Error::unusable)?;
    if out.is_empty() {
        return Err(Error::unusable("the arguments have no word"));
    }
    output::plain(&String::from_utf8_lossy(&out)).map(|()| Status::Success)
}

/// What to say on standard error.
enum Remark {
    Error(String),
    Warning(String),
    Note(String),
}

/// Gathers words into values, and prints those.
struct Decoder<'a> {
    subject: &'a Subject,
    json: bool,
    /// The words so far of the next value.
    words: Vec<U256>,
    /// Whether one of them was bad. It still counts, so that the values after it stay aligned.
    spoiled: bool,
    printed_any: bool,
}

impl<'a> Decoder<'a> {
    const fn new(subject: &'a Subject, json: bool) -> Self {
        Self { subject, json, words: Vec::new(), spoiled: false, printed_any: false }
    }

    fn take(&mut self, found: Found, out: &mut Vec<u8>) -> Option<Remark> {
        let remark = match found {
            Found::Word(word) => {
                self.words.push(word);
                None
            }
            Found::Bad(problem) => {
                self.words.push(U256::ZERO);
                self.spoiled = true;
                Some(Remark::Error(problem))
            }
            // A whole value shows where values start, so the unfinished one before it is dropped.
            Found::Value(words) => {
                let unfinished = self.finish().err();
                (self.words, self.spoiled) = (words, false);
                unfinished.map(Remark::Error)
            }
            Found::BadValue(problem) => Some(Remark::Error(problem)),
            Found::Blank if self.words.is_empty() => None,
            Found::Blank => Some(Remark::Warning(format!(
                "a blank line is inside a `{}`; if it stands for a missing word, the values from here on are wrong",
                self.subject.name()
            ))),
            Found::Warning(text) => Some(Remark::Warning(text)),
            Found::Note(text) => Some(Remark::Note(text)),
        };
        if self.words.len() == self.subject.words.len() {
            if !std::mem::take(&mut self.spoiled) {
                self.print(out);
            }
            self.words.clear();
        }
        remark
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
        let raw = self.subject.raw(&self.words).into_iter();
        rows.extend(raw.map(|(path, bits)| (path + RAW, format!("{bits:#x}"))));
        let width = rows.iter().map(|(path, _)| path.len()).max().unwrap_or(0).min(64);
        out.extend(
            rows.iter().flat_map(|(path, value)| format!("{path:width$} = {value}\n").into_bytes()),
        );
    }

    fn finish(&self) -> std::result::Result<(), String> {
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
