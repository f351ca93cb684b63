//! The words in JSON: an array's elements, a JSON-RPC reply's `result`, or the keys of `--column`.
//!
//! serde_json would round a bare number of over 64 bits. This scanner keeps its digits, and also
//! takes what Python, Node and `cast` print for a list: other quotes, bare hex, trailing commas.

use super::spelling::{Radix, Spelling, is_decimal};
use super::{Column, Emit, Found, MAX_ROW_LEN, cells, excerpt};

const MAX_DEPTH: usize = 128;

/// Whether `line` opens an object, an array or a tuple.
pub(super) fn starts(line: &str) -> bool {
    line.starts_with('{')
        || line.starts_with('[') && cells::after_index(line).is_none()
        || line.starts_with('(') && line.contains(", ")
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Between two lines, with no container open.
    Idle,
    Between,
    Bare,
    Quoted(u8),
    Escaped(u8),
    /// In the `[1.234e4]` that `cast` prints after a number.
    Estimate,
    /// In a terminal's escape sequence.
    Colour,
    /// In the rest of a line that is not JSON.
    Broken,
}

/// An open object or array.
#[derive(Default)]
struct Frame {
    is_object: bool,
    /// The key of the value that is being read.
    key: Option<String>,
    /// Its first few keys, for a message.
    keys: Vec<String>,
    /// Whether a comma must come next.
    is_full: bool,
    is_empty: bool,
    has_words: bool,
    /// How many of its objects had no word, before the first that had.
    misses: usize,
    /// With several columns, their values, which are given in the order of the columns.
    row: Vec<Option<Found>>,
    /// The message of a JSON-RPC error.
    error: Option<String>,
}

pub(super) struct Json<'a> {
    spelling: Spelling<'a>,
    columns: &'a [Column],
    state: State,
    token: Vec<u8>,
    stack: Vec<Frame>,
    /// How many objects were around the first word. A key of the same name elsewhere is another.
    word_depth: Option<usize>,
    last_id: Option<u64>,
}

impl<'a> Json<'a> {
    pub fn new(spelling: Spelling<'a>, columns: &'a [Column]) -> Self {
        let (token, stack) = (Vec::new(), Vec::new());
        Self {
            spelling,
            columns,
            state: State::Idle,
            token,
            stack,
            word_depth: None,
            last_id: None,
        }
    }

    pub fn is_open(&self) -> bool {
        self.state != State::Idle
    }

    pub fn read(&mut self, bytes: &[u8], ends_line: bool, emit: Emit<'_>) {
        for &byte in bytes.iter().chain(ends_line.then_some(&b'\n')) {
            if let Err(problem) = self.scan(byte, emit) {
                emit(Found::Bad(format!("it is not valid JSON: {problem}")));
                self.state = State::Broken;
                self.stack.clear();
                self.token.clear();
            }
        }
        if ends_line {
            self.state = if self.stack.is_empty() { State::Idle } else { State::Between };
        }
    }

    pub fn finish(&self, emit: Emit<'_>) {
        if !self.stack.is_empty() {
            emit(Found::BadValue("the JSON is cut short".into()));
        }
    }

    fn scan(&mut self, byte: u8, emit: Emit<'_>) -> Result<(), &'static str> {
        let ends_bare = || byte.is_ascii_whitespace() || b",:[]{}()\x1b".contains(&byte);
        match self.state {
            State::Quoted(_) | State::Escaped(_) if byte == b'\n' => {
                return Err("a string is cut short");
            }
            State::Quoted(quote) if byte == quote => self.end_token(false, emit)?,
            State::Quoted(quote) if byte == b'\\' => self.state = State::Escaped(quote),
            State::Escaped(quote) => {
                if !b"\\\"'/".contains(&byte) {
                    self.keep(b'\\');
                }
                self.keep(byte);
                self.state = State::Quoted(quote);
            }
            State::Bare if ends_bare() => {
                self.end_token(true, emit)?;
                self.punctuation(byte, emit)?;
            }
            State::Quoted(_) | State::Bare => self.keep(byte),
            State::Estimate if byte == b']' => self.state = State::Between,
            State::Estimate if !b"0123456789.e-".contains(&byte) => {
                return Err("a comma is missing");
            }
            State::Colour if byte.is_ascii_alphabetic() => self.state = State::Between,
            State::Estimate | State::Colour | State::Broken => {}
            State::Idle | State::Between => self.punctuation(byte, emit)?,
        }
        Ok(())
    }

    /// A text that is cut here is too long for a word or a key in any case.
    fn keep(&mut self, byte: u8) {
        if self.token.len() < MAX_ROW_LEN {
            self.token.push(byte);
        }
    }

    fn punctuation(&mut self, byte: u8, emit: Emit<'_>) -> Result<(), &'static str> {
        self.state = State::Between;
        match (byte, self.stack.last_mut()) {
            (b' ' | b'\t' | b'\n', _) | (b',' | b';', None) => {}
            (0x1b, _) => self.state = State::Colour,
            (b'[', Some(frame)) if frame.is_full => self.state = State::Estimate,
            (b'{' | b'[' | b'(', _) => self.open(byte == b'{')?,
            (b'}', Some(Frame { is_object: true, .. }))
            | (b']' | b')', Some(Frame { is_object: false, .. })) => self.close(emit)?,
            (b',', Some(frame)) if frame.is_full => (frame.key, frame.is_full) = (None, false),
            (b':', Some(Frame { key: Some(_), is_full: false, .. })) => {}
            (b'}' | b']' | b')', _) => return Err("its brackets do not match"),
            (b',' | b':', _) => return Err("a value is missing"),
            (_, None) => return Err("text follows its end"),
            (b'"' | b'\'', _) => self.state = State::Quoted(byte),
            _ => {
                self.keep(byte);
                self.state = State::Bare;
            }
        }
        Ok(())
    }

    fn start_value(&mut self) -> Result<(), &'static str> {
        match self.stack.last_mut() {
            Some(frame) if frame.is_full => return Err("a comma is missing"),
            Some(frame) if frame.is_object && frame.key.is_none() => {
                return Err("a key is missing");
            }
            Some(frame) => (frame.is_full, frame.is_empty) = (true, false),
            None => self.last_id = None,
        }
        Ok(())
    }

    fn open(&mut self, is_object: bool) -> Result<(), &'static str> {
        self.start_value()?;
        if self.stack.len() == MAX_DEPTH {
            return Err("it is nested too deeply");
        }
        self.stack.push(Frame { is_object, is_empty: true, ..Frame::default() });
        Ok(())
    }

    fn end_token(&mut self, is_bare: bool, emit: Emit<'_>) -> Result<(), &'static str> {
        self.state = State::Between;
        let text = String::from_utf8_lossy(&self.token).into_owned();
        self.token.clear();
        if let Some(frame @ Frame { is_object: true, key: None, .. }) = self.stack.last_mut() {
            frame.keys.extend((frame.keys.len() < 16).then(|| excerpt(&text)));
            frame.key = Some(text.chars().take(1 << 10).collect());
            return Ok(());
        }
        self.start_value()?;
        self.scalar(&text, is_bare, emit);
        Ok(())
    }

    /// The keys that lead to the value that is being read.
    fn path(&self) -> Vec<&str> {
        self.stack.iter().filter_map(|frame| frame.key.as_deref()).collect()
    }

    /// Which column that value belongs to.
    fn column(&self) -> Option<usize> {
        match (self.columns, &self.path()[..]) {
            ([], [] | ["result"]) => Some(0),
            (columns, [.., key]) => columns.iter().position(|it| it.to_string() == *key),
            _ => None,
        }
    }

    fn scalar(&mut self, text: &str, is_bare: bool, emit: Emit<'_>) {
        let path = self.path();
        let depth = path.len();
        let Some(column) = self.column() else {
            match path[..] {
                ["error"] | ["error", "message"] if text != "null" => {
                    let reply = self.stack.iter_mut().find(|frame| frame.is_object);
                    reply.expect("a key is in an object").error = Some(excerpt(text));
                }
                ["id"] if self.columns.is_empty() => self.check_order(text, emit),
                [] => {
                    emit(Found::Bad("--column names a key, but this array has no objects".into()))
                }
                _ => {}
            }
            return;
        };
        let is_number = is_bare && is_decimal(text) && (text == "0" || !text.starts_with('0'));
        let spelling =
            if is_number { self.spelling.or_radix(Radix::Decimal) } else { self.spelling };
        let found = if self.columns.is_empty() || *self.word_depth.get_or_insert(depth) == depth {
            spelling.read(text)
        } else {
            Found::Bad(format!("`{}` is a key at several depths", self.columns[column]))
        };
        self.mark_words(emit);
        let frame = self.stack.last_mut().expect("a value is in a container");
        if self.columns.len() > 1 && frame.is_object {
            frame.row.resize_with(self.columns.len(), || None);
            frame.row[column] = Some(found);
        } else {
            emit(found);
        }
    }

    /// A node may answer a batch in any order.
    fn check_order(&mut self, id: &str, emit: Emit<'_>) {
        let id = id.parse().ok();
        if let (Some(last), Some(id)) = (std::mem::replace(&mut self.last_id, id), id)
            && id < last
        {
            let problem = format!("reply {id} comes after reply {last}; sort the batch by `id`");
            emit(Found::Warning(problem));
        }
    }

    fn mark_words(&mut self, emit: Emit<'_>) {
        let mut misses = 0;
        for frame in &mut self.stack {
            frame.has_words = true;
            misses += std::mem::take(&mut frame.misses);
        }
        (0..misses).for_each(|_| self.refuse_object(&Frame::default(), emit));
    }

    fn close(&mut self, emit: Emit<'_>) -> Result<(), &'static str> {
        let frame = self.stack.pop().expect("a container is open");
        if frame.key.is_some() && !frame.is_full {
            return Err("a value is missing");
        }
        let is_record = self.path().is_empty();
        if !frame.is_object {
            if frame.is_empty && self.column().is_some() {
                self.mark_words(emit);
            }
        } else if frame.has_words {
            for (found, column) in frame.row.into_iter().zip(self.columns) {
                emit(found.unwrap_or_else(|| Found::Bad(format!("an object has no `{column}`"))));
            }
        } else {
            match self.stack.last_mut().filter(|parent| !parent.is_object) {
                Some(array) if !is_record && !array.has_words => array.misses += 1,
                None if !is_record => {}
                _ => self.refuse_object(&frame, emit),
            }
        }
        Ok(())
    }

    /// Each word that the object lacks counts, so that the values after it stay aligned.
    fn refuse_object(&self, frame: &Frame, emit: Emit<'_>) {
        let wanted = self.columns.first().map_or_else(|| "result".into(), Column::to_string);
        let problem = match &frame.error {
            Some(message) => format!("the reply is an error: {message}"),
            None if frame.keys.is_empty() => format!("an object has no `{wanted}`"),
            None => format!(
                "an object has no word under `{wanted}`; pick a key with --column: {}",
                frame.keys.join(", ")
            ),
        };
        (0..self.columns.len().max(1)).for_each(|_| emit(Found::Bad(problem.clone())));
    }
}
