//! Standard input, a line at a time and in constant memory, and what is printed in answer.

use crate::error::{Error, Result, Status};
use crate::output::{self, BOLD, ERROR, WARNING, still_open};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::fmt::Display;
use std::io::{self, BufRead, IsTerminal, Read, Write};

const BUFFER_LEN: usize = 64 << 10;

/// A stream ends after this many messages in a row to a closed pipe. It may give no answer that
/// would find standard output closed too, and so would otherwise never end.
const MAX_UNREAD: usize = 1000;

/// A line without its ending, or a part of a line that is too long to hold.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub number: u64,
    pub bytes: &'a [u8],
    pub starts_line: bool,
    pub ends_line: bool,
}

/// Buffers the answers, and keeps them in order with the messages on standard error.
pub struct Printer {
    pub out: Vec<u8>,
    status: Status,
    /// `Ok(false)` once nobody reads what is printed.
    open: Result<bool>,
    /// The messages since the last answer that nobody was there to read.
    unread: usize,
}

impl Printer {
    pub const fn new() -> Self {
        Self { out: Vec::new(), status: Status::Success, open: Ok(true), unread: 0 }
    }

    pub fn flush_if_full(&mut self) {
        if self.out.len() >= BUFFER_LEN {
            self.flush();
        }
    }

    fn flush(&mut self) {
        if self.is_open() && !self.out.is_empty() {
            let mut stdout = io::stdout();
            self.open = still_open(stdout.write_all(&self.out).and_then(|()| stdout.flush()));
            self.unread = 0;
        }
        self.out.clear();
    }

    const fn is_open(&self) -> bool {
        matches!(self.open, Ok(true))
    }

    pub fn error(&mut self, line: u64, problem: &str) {
        self.status = Status::Finding;
        self.remark(format_args!("{ERROR}error{ERROR:#}"), line, problem);
    }

    pub fn warning(&mut self, line: u64, text: &str) {
        self.remark(format_args!("{WARNING}warning{WARNING:#}"), line, text);
    }

    pub fn note(&mut self, line: u64, text: &str) {
        self.remark(format_args!("{BOLD}note{BOLD:#}"), line, text);
    }

    fn remark(&mut self, level: impl Display, line: u64, text: &str) {
        self.flush();
        let written =
            writeln!(anstream::stderr(), "{level}: line {line}: {}", output::printable(text));
        self.unread += usize::from(matches!(still_open(written), Ok(false)));
        if self.unread >= MAX_UNREAD && self.is_open() {
            (self.open, self.status) = (Ok(false), Status::Finding);
        }
    }

    pub fn finish(mut self) -> Result {
        self.flush();
        self.open.map(|_| self.status)
    }
}

/// Gives `each` the lines of standard input. They end with LF, CRLF or CR, and one of more than
/// `max_len` bytes may come in pieces. False if it stopped early because the output was closed.
pub fn read(
    max_len: usize,
    printer: &mut Printer,
    mut each: impl FnMut(Piece<'_>, &mut Printer) -> Result<()>,
) -> Result<bool> {
    if io::stdin().is_terminal() {
        output::diagnostic("reading standard input, one a line; end with Ctrl-D");
    }
    let mut stdin = io::stdin().lock();
    // PowerShell writes UTF-16, with a byte-order mark. The decoder would wait for three bytes, and
    // so leave a short first line unanswered; it is used only if a mark may be coming.
    let mut input: Box<dyn Read> = match stdin.fill_buf() {
        Ok([]) => return Ok(true),
        Ok([0..0x80, ..]) => Box::new(stdin),
        _ => Box::new(
            DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(stdin),
        ),
    };
    let (mut buffer, mut carried) = (vec![0; BUFFER_LEN], Vec::new());
    let (mut number, mut starts_line, mut after_cr) = (1, true, false);
    while printer.is_open() {
        let mut rest = match input.read(&mut buffer) {
            Ok(0) if carried.is_empty() && starts_line => return Ok(true),
            Ok(0) => {
                let last = Piece { number, bytes: &carried, starts_line, ends_line: true };
                return each(last, printer).map(|()| true);
            }
            Ok(len) => &buffer[..len],
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => {
                let problem = format!("cannot read line {number} of standard input: {error}");
                return Err(Error::unusable(problem));
            }
        };
        while let Some(end) = memchr::memchr2(b'\n', b'\r', rest) {
            let (mut bytes, ending) = (&rest[..end], rest[end]);
            rest = &rest[end + 1..];
            if !carried.is_empty() {
                carried.extend_from_slice(bytes);
                bytes = &carried;
            }
            let ends_crlf = after_cr && ending == b'\n' && bytes.is_empty() && starts_line;
            after_cr = ending == b'\r';
            if !ends_crlf {
                each(Piece { number, bytes, starts_line, ends_line: true }, printer)?;
                (number, starts_line) = (number + 1, true);
                carried.clear();
            }
            if !printer.is_open() {
                return Ok(false);
            }
        }
        carried.extend_from_slice(rest);
        if carried.len() > max_len {
            each(Piece { number, bytes: &carried, starts_line, ends_line: false }, printer)?;
            starts_line = false;
            carried.clear();
        }
        // Print before the next read can block, so that a slow producer sees each answer.
        printer.flush();
    }
    Ok(false)
}

/// Gives `each` the lines that are not blank, or why one cannot be read, and a buffer to print to.
/// A line that `each` refuses is reported by its number, and the rest still run.
pub fn stream(
    max_len: usize,
    mut each: impl FnMut(
        std::result::Result<&str, String>,
        &mut Vec<u8>,
    ) -> std::result::Result<(), String>,
) -> Result {
    let mut printer = Printer::new();
    read(max_len, &mut printer, |piece, printer| {
        let text = match str::from_utf8(piece.bytes) {
            _ if !piece.starts_line => Ok(""),
            _ if piece.bytes.len() > max_len => Err(too_long(max_len)),
            Ok(text) => Ok(trim(text)),
            Err(_) => Err(NOT_UTF8.into()),
        };
        if text != Ok("")
            && let Err(problem) = each(text, &mut printer.out)
        {
            printer.error(piece.number, &problem);
        }
        printer.flush_if_full();
        Ok(())
    })?;
    printer.finish()
}

pub const NOT_UTF8: &str = "it is not UTF-8";

pub fn too_long(max_len: usize) -> String {
    format!("it is longer than the limit of {} KiB", max_len >> 10)
}

/// `text` without the spaces around it, nor the invisible characters that come with them: the
/// byte-order marks of files joined by `cat`, a web page's zero-width marks, and DOS's end of file.
pub fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\x1a')
    })
}
