//! Lines of text: a list of words, or a table of which `--column` picks some, with any header.

use super::cells::{self, DELIMITERS, SPACES, filled_len};
use super::spelling::{Radix, Spelling, is_decimal};
use super::{Emit, Found, excerpt};
use crate::error::{Error, Result, choices};
use crate::lines;
use std::fmt;

/// How many lines may stand above the first word.
const MAX_PREAMBLE: usize = 32;

/// How long a row may grow while one of its quotes is open.
const MAX_OPEN_ROW_LEN: usize = 64 << 10;

/// A column of a table, or a key of JSON objects.
#[derive(Clone)]
pub enum Column {
    Name(String),
    /// Counted from 1.
    Number(usize),
}

impl Column {
    pub fn parse(text: &str) -> std::result::Result<Self, String> {
        match text.parse() {
            Ok(0) => Err("columns count from 1".into()),
            Ok(number) => Ok(Self::Number(number)),
            Err(_) => Ok(Self::Name(text.into())),
        }
    }

    /// Where it is under `header`. A name in another case counts only if none is exact.
    fn positions(&self, header: &[&str]) -> Vec<usize> {
        let find = |is: &dyn Fn(&str) -> bool| -> Vec<_> {
            (0..header.len()).filter(|&at| is(header[at])).collect()
        };
        match self {
            Self::Number(number) => vec![number - 1],
            Self::Name(name) if header.contains(&name.as_str()) => find(&|cell| cell == name),
            Self::Name(name) => find(&|cell| cell.to_lowercase() == name.to_lowercase()),
        }
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => f.write_str(name),
            Self::Number(number) => number.fmt(f),
        }
    }
}

/// Where the words are in a row.
struct Shape {
    delimiter: char,
    picks: Vec<usize>,
    /// The number of cells in the header or the first row.
    width: usize,
}

pub(super) struct Table<'a> {
    spelling: Spelling<'a>,
    columns: &'a [Column],
    shape: Option<Shape>,
    /// The last line that was skipped as a header. While a named column is sought, the widest.
    header: Option<String>,
    skipped: usize,
    after_blank: bool,
    /// Whether the last line was `""` under a title: a spacer if a header follows, else a value.
    after_empty: bool,
    /// Whether the header is past.
    started: bool,
    /// The lines so far of a row whose quote is open.
    open_row: String,
}

impl<'a> Table<'a> {
    pub fn new(spelling: Spelling<'a>, columns: &'a [Column]) -> Self {
        Self {
            spelling,
            columns,
            shape: None,
            header: None,
            skipped: 0,
            after_blank: false,
            after_empty: false,
            started: false,
            open_row: String::new(),
        }
    }

    pub fn expect_no_header(&mut self) {
        self.started = true;
    }

    pub fn is_list(&self) -> bool {
        self.started && self.columns.is_empty()
    }

    pub fn has_columns(&self) -> bool {
        self.shape.is_some()
    }

    /// Whether `line` is the first row under a header of several columns, and none was picked.
    pub fn is_ambiguous(&self, line: &str) -> bool {
        let is_wide = |line: &str| filled_len(&cells_of(line)) > 1;
        self.columns.is_empty()
            && !self.started
            && self.header.as_deref().is_some_and(is_wide)
            && is_wide(line)
    }

    pub fn read(&mut self, row: &str, emit: Emit<'_>) -> Result<()> {
        let line = lines::trim(row);
        if !self.open_row.is_empty() {
            let row = std::mem::take(&mut self.open_row) + "\n" + row;
            self.read_row(&row, emit);
        } else if line.chars().all(|c| c == ' ' || DELIMITERS.contains(&c)) {
            self.after_blank = true;
            emit(Found::Blank);
        } else if self.started && self.skipped > 0 && self.header.as_deref() == Some(line) {
            emit(Found::Note(format!("skipped the header `{}` again", excerpt(line))));
        } else if !self.started && line == "\"\"" && self.is_under_title() && !self.after_empty {
            self.after_empty = true;
        } else if !self.started && self.skips_header(row, emit)? {
            (self.skipped, self.after_blank, self.after_empty) = (self.skipped + 1, false, false);
        } else if !self.is_decoration(line) {
            if self.is_ambiguous(line) {
                return Err(self.no_column("the input has several columns; pick with --column"));
            }
            self.started = true;
            if std::mem::take(&mut self.after_empty) {
                self.refuse_row("the value above it is empty", emit);
            }
            match self.columns {
                [] => self.read_item(line, emit),
                _ => self.read_row(row, emit),
            }
        }
        Ok(())
    }

    /// A row whose first cell starts as a comment does is still a row.
    fn is_decoration(&self, line: &str) -> bool {
        let is_row = |shape: &Shape| {
            shape.width > 1
                && shape.delimiter != SPACES
                && line.starts_with(['#', '/'])
                && cells::split(line, shape.delimiter).is_some_and(|it| it.len() == shape.width)
        };
        cells::is_decoration(line) && !self.shape.as_ref().is_some_and(is_row)
    }

    /// Whether `row` is a header or a title, which is then noted.
    fn skips_header(&mut self, row: &str, emit: Emit<'_>) -> Result<bool> {
        let line = lines::trim(row);
        let is_named = self.columns.iter().any(|column| matches!(column, Column::Name(_)));
        // A title may have the column's name in it too, so a later match replaces an earlier one.
        if is_named && let Some(shape) = self.shape_under(row)? {
            (self.shape, self.header) = (Some(shape), Some(line.into()));
        } else if cells::is_decoration(line) || self.has_columns() {
            return Ok(false);
        } else if is_named {
            let width = |line: &str| filled_len(&cells_of(line));
            if self.header.as_deref().is_none_or(|header| width(line) > width(header)) {
                self.header = Some(line.into());
            }
            // Only now is it known that these lines are not the header.
            return if self.skipped < MAX_PREAMBLE { Ok(true) } else { Err(self.unknown_name()) };
        } else if self.skipped < MAX_PREAMBLE && self.is_text(row) && self.may_follow_title(line) {
            self.header = Some(line.into());
        } else {
            return Ok(false);
        }
        let above = match self.skipped {
            count @ 1.. if is_named => {
                format!(", and {} above it", crate::output::count(count, "line"))
            }
            _ => String::new(),
        };
        emit(Found::Note(format!("skipped the header `{}`{above}", excerpt(line))));
        Ok(true)
    }

    /// The shape of the table, if `row` is a header that has every column.
    fn shape_under(&self, row: &str) -> Result<Option<Shape>> {
        // numpy writes its header as a comment.
        let row = row.strip_prefix("# ").unwrap_or(row);
        let likeliest = cells::delimiter_of(row);
        for delimiter in likeliest.into_iter().chain(DELIMITERS).chain([SPACES]) {
            let header = cells::split(row, delimiter).unwrap_or_default();
            let found: Vec<_> = self.columns.iter().map(|it| it.positions(&header)).collect();
            if found.iter().any(Vec::is_empty) || delimiter == SPACES && likeliest.is_some() {
                continue;
            }
            if let Some(at) = found.iter().position(|positions| positions.len() > 1) {
                return Err(Error::unusable(format_args!(
                    "several columns are called `{}`; give --column the number of one",
                    self.columns[at]
                )));
            }
            // One column has no delimiter to show, and a comma is the likeliest to trail it.
            let delimiter = if header.len() == 1 { likeliest.unwrap_or(',') } else { delimiter };
            return Ok(Some(Shape { delimiter, picks: found.concat(), width: header.len() }));
        }
        Ok(None)
    }

    /// Whether no cell of `row` that matters was meant as a word.
    fn is_text(&self, row: &str) -> bool {
        // An explorer prints these two lines above the words of a call.
        if ["Function: ", "MethodID: "].iter().any(|start| row.starts_with(start)) {
            return true;
        }
        if self.columns.is_empty() {
            let cells = cells_of(row);
            let cells = &cells[..filled_len(&cells).max(1)];
            return cells::after_index(row).is_none()
                && !cells
                    .iter()
                    .any(|cell| self.spelling.is_meant_as_word(cell, cells.len() == 1));
        }
        let cells = cells::split(row, cells::delimiter_of(row).unwrap_or(SPACES));
        let cells = cells.unwrap_or_default();
        let picked = self.columns.iter().flat_map(|column| column.positions(&[]));
        let is_data = cells.iter().any(|cell| self.spelling.is_meant_as_word(cell, false));
        !picked.filter_map(|at| cells.get(at)).any(|it| self.spelling.is_meant_as_word(it, is_data))
    }

    /// Text right under a header is a bad value, unless that header looks more like a title.
    fn may_follow_title(&self, line: &str) -> bool {
        self.header.as_deref().is_none_or(|above| {
            let width = |line: &str| filled_len(&cells_of(line));
            self.after_blank
                || width(line) > width(above)
                || self.is_under_title()
                || above.starts_with("Function: ")
        })
    }

    fn is_under_title(&self) -> bool {
        let is_title = |above: &str| above.contains(' ') && filled_len(&cells_of(above)) == 1;
        self.header.as_deref().is_some_and(is_title)
    }

    /// A line of a list: one word.
    fn read_item(&self, line: &str, emit: Emit<'_>) {
        let (mut spelling, mut line) = (self.spelling, line);
        if let Some(value) = cells::after_index(line) {
            // An explorer pads each word of a call to 64 hex digits, without `0x`.
            if line.starts_with('[') && value.len() == 64 && value.starts_with('0') {
                spelling = spelling.or_radix(Radix::Hex);
            }
            line = value;
        }
        let line = [" #", " //", "\t#", "\t//"]
            .iter()
            .fold(line, |line, mark| line.split_once(mark).map_or(line, |(value, _)| value));
        let cells = cells_of(line);
        let words = cells[0].split_whitespace().filter(|it| it.starts_with("0x") || is_decimal(it));
        emit(match filled_len(&cells).max(words.count()) {
            0 | 1 => spelling.read(cells[0]),
            count => Found::Bad(format!(
                "`{}` has {count} columns; pick with --column, or put one word on each line",
                excerpt(line)
            )),
        });
    }

    fn read_row(&mut self, row: &str, emit: Emit<'_>) {
        let shape = self.shape.get_or_insert_with(|| {
            let delimiter = self.header.as_deref().and_then(cells::delimiter_of);
            let delimiter = delimiter.filter(|it| row.contains(*it));
            let header = delimiter.and_then(|it| cells::split(self.header.as_deref()?, it));
            Shape {
                delimiter: delimiter.or_else(|| cells::delimiter_of(row)).unwrap_or(SPACES),
                picks: self.columns.iter().flat_map(|column| column.positions(&[])).collect(),
                width: header.map_or(0, |cells| cells.len()),
            }
        });
        let Some(cells) = cells::split(row, shape.delimiter) else {
            if row.len() > MAX_OPEN_ROW_LEN {
                return self.refuse_row("a quote above it is never closed", emit);
            }
            return self.open_row = row.into();
        };
        if shape.width == 0 {
            shape.width = cells.len();
        }
        // A delimiter inside a value has moved the cells after it. Spaces show no empty cell.
        let (len, width) = (filled_len(&cells), shape.width);
        if shape.picks.len() != self.columns.len() {
            self.refuse_row("no header says which column is which", emit);
        } else if len > width || shape.delimiter == SPACES && len < width {
            self.refuse_row(&format!("it has {len} columns, but the table has {width}"), emit);
        } else {
            for (&at, column) in shape.picks.iter().zip(self.columns) {
                emit(match cells.get(at) {
                    Some(cell) => self.spelling.read(cell),
                    None => Found::Bad(format!("it has no column `{column}`")),
                });
            }
        }
    }

    /// Each word of the row counts, so that the values after it stay aligned.
    pub fn refuse_row(&mut self, problem: &str, emit: Emit<'_>) {
        self.open_row.clear();
        (0..self.columns.len().max(1)).for_each(|_| emit(Found::Bad(problem.into())));
    }

    pub fn finish(&mut self, emit: Emit<'_>) -> Result<()> {
        if !self.open_row.is_empty() {
            self.refuse_row("a quote is never closed", emit);
        }
        match &self.header {
            Some(_) if self.started || self.has_columns() => {}
            Some(_) if self.columns.iter().any(|column| matches!(column, Column::Name(_))) => {
                return Err(self.unknown_name());
            }
            // This is more likely another program's complaint than an empty table.
            Some(text) => {
                let problem =
                    format!("`{}` is not a number, and no word follows it", excerpt(text));
                emit(Found::BadValue(problem));
            }
            None => {}
        }
        Ok(())
    }

    fn unknown_name(&self) -> Error {
        let header = cells_of(self.header.as_deref().unwrap_or_default());
        let missing = self.columns.iter().find(|column| column.positions(&header).is_empty());
        let name = missing.unwrap_or(&self.columns[0]).to_string();
        let known: Vec<_> = header.iter().map(|cell| excerpt(cell)).collect();
        let advice = match header.iter().any(|cell| self.spelling.is_meant_as_word(cell, false)) {
            true => "; without a header, give --column a number".into(),
            false => choices(&name, known.iter().map(String::as_str)),
        };
        Error::unusable(format_args!("the input has no column `{name}`{advice}"))
    }

    fn no_column(&self, problem: &str) -> Error {
        let header = cells_of(self.header.as_deref().unwrap_or_default());
        let names: Vec<_> = header.iter().take(16).map(|cell| excerpt(cell)).collect();
        Error::unusable(format_args!("{problem}: {}", names.join(", ")))
    }
}

/// The cells of a line whose delimiter is not known. There is at least one.
fn cells_of(line: &str) -> Vec<&str> {
    cells::delimiter_of(line).and_then(|it| cells::split(line, it)).unwrap_or_else(|| vec![line])
}
