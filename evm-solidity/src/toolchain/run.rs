//! Runs solc once, through standard JSON.

use super::Toolchain;
use crate::Error;
use evm_bitfield_core::report::shorten;
use serde_json::Value;
use std::io::{self, Read, Seek, Write};
use std::process::{Command, Output};

impl Toolchain {
    /// solc's answer to a standard JSON input. Compile errors are part of the answer.
    #[doc(hidden)]
    pub fn standard_json(&self, input: &Value) -> Result<Value, Error> {
        let solc = self.solc.display();
        let (ended, text) = self.run(input).map_err(|error| {
            let reason = error.to_string().to_lowercase();
            Error::Solc(format!("cannot run `{solc}`: {reason}; give a solc with --solc PATH"))
        })?;
        // solcjs prints remarks before the JSON.
        let remarks = text.split_inclusive('\n').take_while(|line| line.starts_with(">>>"));
        let json = &text[remarks.map(str::len).sum()..];
        serde_json::from_str(json).ok().filter(Value::is_object).ok_or_else(|| {
            let errors = String::from_utf8_lossy(&ended.stderr);
            let said = [errors.trim(), json.trim()].into_iter().find(|text| !text.is_empty());
            Error::Solc(format!(
                "`{solc} --standard-json` gave no JSON ({}){}; give a solc with --solc PATH",
                ended.status,
                said.map(|text| format!(", but said: {}", shorten(text, 400))).unwrap_or_default()
            ))
        })
    }

    /// Files stand in for pipes, because solcjs does not wait for a pipe, and loses long texts.
    fn run(&self, input: &Value) -> io::Result<(Output, String)> {
        let (mut stdin, mut stdout) = (tempfile::tempfile()?, tempfile::tempfile()?);
        stdin.write_all(input.to_string().as_bytes())?;
        stdin.rewind()?;
        let mut command = Command::new(&self.solc);
        let ended =
            command.arg("--standard-json").stdin(stdin).stdout(stdout.try_clone()?).output()?;
        let mut bytes = Vec::new();
        stdout.rewind()?;
        stdout.read_to_end(&mut bytes)?;
        Ok((ended, String::from_utf8_lossy(&bytes).into()))
    }
}
