//! The reader of words, in whatever form they were pasted or exported: a list, a table or JSON.
//!
//! It gives the values that a clean list would, or says why it cannot. It never picks between two
//! readings: `--column` and `--radix` do that.

mod cells;
mod json;
mod spelling;
mod table;

pub use spelling::Radix;
pub use table::Column;

use crate::error::Result;
use crate::lines::{self, Piece};
use crate::subject::Subject;
use evm_bitfield_core::U256;
use json::Json;
use spelling::Spelling;
use std::borrow::Cow;
use table::Table;

/// The longest row of a table, whose other columns may hold anything. JSON has no such limit.
pub const MAX_ROW_LEN: usize = 1 << 20;

/// The longest line of a list, beyond the digits of a packed struct's further words.
const MAX_LINE_LEN: usize = 4 << 10;

/// What the reader met.
pub enum Found {
    Word(U256),
    /// The place of one word holds something else.
    Bad(String),
    /// All the words of a packed struct, from one hex string.
    Value(Vec<U256>),
    /// The place of all the words of a packed struct holds something else.
    BadValue(String),
    Blank,
    Note(String),
    Warning(String),
}

/// Takes each thing that is found.
type Emit<'a> = &'a mut dyn FnMut(Found);

pub struct Reader<'a> {
    spelling: Spelling<'a>,
    table: Table<'a>,
    json: Json<'a>,
    max_line_len: usize,
    /// Whether a line that is a word as it stands needs no further look.
    is_list: bool,
}

impl<'a> Reader<'a> {
    pub fn new(subject: &'a Subject, columns: &'a [Column], radix: Option<Radix>) -> Self {
        let spelling = Spelling { subject, radix };
        Self {
            spelling,
            table: Table::new(spelling, columns),
            json: Json::new(spelling, columns),
            max_line_len: match columns {
                [] => MAX_LINE_LEN + 64 * subject.words.len().saturating_sub(1),
                _ => MAX_ROW_LEN,
            },
            is_list: false,
        }
    }

    /// For arguments, where a text that is no word is a mistake, and not a header.
    pub fn without_header(mut self) -> Self {
        self.table.expect_no_header();
        self
    }

    /// Reads one line. An error means that no further line can be read either.
    pub fn read(&mut self, piece: Piece<'_>, emit: Emit<'_>) -> Result<()> {
        if self.is_list
            && piece.bytes.len() <= MAX_LINE_LEN
            && let Ok(text) = str::from_utf8(piece.bytes)
            && let Some(word) = self.spelling.as_it_stands(text)
        {
            emit(Found::Word(word));
            return Ok(());
        }
        let result = self.read_any(piece, emit);
        self.is_list = piece.ends_line && self.table.is_list() && !self.json.is_open();
        result
    }

    fn read_any(&mut self, piece: Piece<'_>, emit: Emit<'_>) -> Result<()> {
        if self.json.is_open() {
            self.json.read(piece.bytes, piece.ends_line, emit);
            return Ok(());
        }
        if !piece.starts_line {
            return Ok(());
        }
        // A header, or another column, may be in a legacy encoding, which does the words no harm.
        let text = String::from_utf8_lossy(piece.bytes);
        let plain = without_colour(&text);
        let line = lines::trim(&plain);
        if json::starts(line) && !self.table.has_columns() {
            self.table.expect_no_header();
            let bytes = if piece.ends_line { line.as_bytes() } else { piece.bytes };
            self.json.read(bytes, piece.ends_line, emit);
        } else if piece.bytes.len() > self.max_line_len && !self.table.is_ambiguous(line) {
            self.table.refuse_row(&lines::too_long(self.max_line_len), emit);
        } else {
            // Tabs stay, since they may stand for empty cells.
            let row =
                if plain.contains('\t') { plain.trim_start_matches('\u{feff}') } else { line };
            self.table.read(row, emit)?;
        }
        Ok(())
    }

    /// Reports what the end of the input left open.
    pub fn finish(&mut self, emit: Emit<'_>) -> Result<()> {
        self.json.finish(emit);
        self.table.finish(emit)
    }
}

fn without_colour(text: &str) -> Cow<'_, str> {
    if text.contains('\x1b') {
        anstream::adapter::strip_str(text).to_string().into()
    } else {
        text.into()
    }
}

/// The start of `text`, for a message.
fn excerpt(text: &str) -> String {
    const SHOWN: usize = 60;
    let more = if text.chars().nth(SHOWN).is_some() { "..." } else { "" };
    text.chars().take(SHOWN).map(|c| if c == '\t' { ' ' } else { c }).chain(more.chars()).collect()
}
