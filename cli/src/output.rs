//! Standard output and error: colour only on a terminal, and a quiet end on a closed pipe.

use crate::error::{Error, Result};
use clap::builder::styling::{AnsiColor, Style};
use evm_bitfield_core::U256;
pub use evm_bitfield_core::report::printable_lines as printable;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

pub const ERROR: Style = AnsiColor::Red.on_default().bold();
pub const WARNING: Style = AnsiColor::Yellow.on_default().bold();
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BOLD: Style = Style::new().bold();

/// Whether the reader is still there. Its leaving is no error, and must not change the exit status.
pub fn still_open(written: io::Result<()>) -> Result<bool> {
    match written {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Error::unusable(format_args!("cannot write the output: {error}"))),
    }
}

fn write(mut out: impl Write, text: &str) -> Result<()> {
    still_open(out.write_all(text.as_bytes()).and_then(|()| out.flush())).map(drop)
}

/// Prints `text` exactly.
pub fn plain(text: &str) -> Result<()> {
    write(io::stdout(), text)
}

/// Prints `text`, without its styles unless this is a terminal that wants them.
pub fn styled(text: &str) -> Result<()> {
    write(anstream::stdout(), text)
}

pub fn json(value: &serde_json::Value) -> Result<()> {
    plain(&format!("{value:#}\n"))
}

/// Prints a line on standard error. If that fails, there is nowhere left to say so.
pub fn diagnostic(text: &str) {
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// A word as `0x` and 64 digits.
pub fn word(word: U256) -> String {
    format!("{word:#066x}")
}

/// `1 field`, `2 fields`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Rows in aligned columns, the first row in bold.
pub fn table<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    let line = |(index, row): (usize, &[String; N])| {
        let cells: String = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| cell.clone() + &" ".repeat(width + 2 - cell.len()))
            .collect();
        let style = if index == 0 { BOLD } else { Style::new() };
        format!("{style}{}{style:#}\n", cells.trim_end())
    };
    rows.iter().enumerate().map(line).collect()
}

/// A line on a terminal that says how far the work is. It is erased when dropped.
pub struct Progress {
    visible: bool,
}

impl Progress {
    pub fn new() -> Self {
        Self {
            visible: io::stderr().is_terminal()
                && std::env::var_os("TERM").is_none_or(|term| term != "dumb"),
        }
    }

    pub fn show(&self, done: usize, total: usize, what: impl Display) {
        // Short enough not to wrap, which would leave a line behind.
        self.replace(&format!("[{done}/{total}] {what}").chars().take(72).collect::<String>());
    }

    fn replace(&self, line: &str) {
        if self.visible {
            let _ = write!(io::stderr(), "\r\x1b[K{line}");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.replace("");
    }
}
