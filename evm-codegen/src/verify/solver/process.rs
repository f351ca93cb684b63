//! A child process to exchange lines with, which can never block us past a deadline.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;
use tempfile::NamedTempFile;

/// Longer lines are split. No answer comes near this, but endless output must not fill memory.
const MAX_LINE: u64 = 1 << 20;

/// Why there is no line.
pub(super) enum Silence {
    TimedOut,
    /// The process closed its output. This is the start of what it wrote to standard error.
    Ended(String),
}

/// Dropping it ends the process.
#[derive(Debug)]
pub(super) struct Process {
    child: Child,
    input: Sender<String>,
    output: Receiver<String>,
    errors: NamedTempFile,
}

impl Process {
    pub(super) fn start(program: &Path, args: &[&str]) -> io::Result<Self> {
        let errors = NamedTempFile::new()?;
        let mut child = Command::new(program)
            .args(args)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(errors.reopen()?)
            .spawn()?;

        // Both threads end with the pipe or the channel. A failed write shows as a missing answer.
        let mut stdin = child.stdin.take().expect("the input is piped");
        let (input, texts) = mpsc::channel::<String>();
        thread::spawn(move || texts.iter().try_for_each(|text| stdin.write_all(text.as_bytes())));

        let mut stdout = BufReader::new(child.stdout.take().expect("the output is piped"));
        let (lines, output) = mpsc::sync_channel(16);
        thread::spawn(move || {
            let next = || {
                let mut line = Vec::new();
                let len = stdout.by_ref().take(MAX_LINE).read_until(b'\n', &mut line).ok()?;
                (len > 0).then(|| String::from_utf8_lossy(&line).trim().to_owned())
            };
            std::iter::from_fn(next).try_for_each(|line| lines.send(line))
        });
        Ok(Self { child, input, output, errors })
    }

    pub(super) fn send(&self, text: String) {
        self.input.send(text).ok();
    }

    /// The next line, trimmed.
    pub(super) fn line(&self, patience: Duration) -> Result<String, Silence> {
        if patience.is_zero() {
            return Err(Silence::TimedOut);
        }
        self.output.recv_timeout(patience).map_err(|error| match error {
            RecvTimeoutError::Timeout => Silence::TimedOut,
            RecvTimeoutError::Disconnected => {
                let mut text = Vec::new();
                self.errors.as_file().take(MAX_LINE).read_to_end(&mut text).ok();
                Silence::Ended(String::from_utf8_lossy(&text).trim().into())
            }
        })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Either fails only if the process is already gone.
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
