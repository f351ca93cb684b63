//! Standard input, a line at a time, in constant memory.

use crate::error::{Error, Result, Status};
use crate::output::{self, still_open};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Write};

const BUFFER_LEN: usize = 64 << 10;

/// Gives `each` the lines that are not blank, or why one cannot be read, and a buffer to print to.
/// A line that `each` refuses is reported by its number, and the rest still run.
pub fn stream(
    max_len: usize,
    mut each: impl FnMut(
        std::result::Result<&str, String>,
        &mut Vec<u8>,
    ) -> std::result::Result<(), String>,
) -> Result {
    if io::stdin().is_terminal() {
        output::diagnostic("reading standard input, one a line; end with Ctrl-D");
    }
    // PowerShell writes UTF-16, with a byte-order mark.
    let decoder = DecodeReaderBytesBuilder::new()
        .utf8_passthru(true)
        .strip_bom(true)
        .build(io::stdin().lock());
    let mut input = BufReader::with_capacity(BUFFER_LEN, decoder);
    let (mut line, mut printed, mut status) = (Vec::new(), Vec::new(), Status::Success);
    for number in 1u64.. {
        let more = read_line(&mut input, max_len, &mut line).map_err(|error| {
            Error::unusable(format_args!("cannot read line {number} of standard input: {error}"))
        })?;
        let result = match text(&line, max_len) {
            Ok("") => Ok(()),
            text => each(text, &mut printed),
        };
        // Print before the next read can block, so that a slow producer sees each answer.
        let may_block = input.buffer().len() <= max_len && !input.buffer().contains(&b'\n');
        let flush = result.is_err() || may_block || printed.len() >= BUFFER_LEN;
        let open = !flush
            || still_open(io::stdout().write_all(&printed).and_then(|()| io::stdout().flush()))?;
        if flush {
            printed.clear();
        }
        if let Err(problem) = result {
            output::diagnostic(&Error::finding(format_args!("line {number}: {problem}")).rendered);
            status = Status::Finding;
        }
        if !more || !open {
            break;
        }
    }
    Ok(status)
}

/// Keeps enough of the next line to see whether it is too long, and skips the rest. False at the end of the input.
fn read_line(
    input: &mut BufReader<impl Read>,
    max_len: usize,
    line: &mut Vec<u8>,
) -> io::Result<bool> {
    line.clear();
    // Nearly every line lies whole in the buffer, and `read_until` searches it without SIMD.
    if let Some(end) = memchr::memchr(b'\n', input.buffer()) {
        line.extend_from_slice(&input.buffer()[..=end]);
        input.consume(end + 1);
        return Ok(true);
    }
    let limit = max_len + "\r\n".len();
    let len = input.take(limit as u64).read_until(b'\n', line)?;
    if len == limit && !line.ends_with(b"\n") {
        input.skip_until(b'\n')?;
    }
    Ok(len > 0)
}

fn text(line: &[u8], max_len: usize) -> std::result::Result<&str, String> {
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    let line = line.strip_suffix(b"\r").unwrap_or(line);
    if line.len() > max_len {
        return Err(format!("it is longer than the limit of {} KiB", max_len >> 10));
    }
    // Files that are joined with `cat` keep their byte-order marks.
    str::from_utf8(line)
        .map(|text| text.trim_start_matches('\u{feff}').trim())
        .map_err(|_| "it is not UTF-8".into())
}
