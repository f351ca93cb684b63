//! Compiles a copy of a project with an external entry for each bound function.
//!
//! The ABI coder cleans narrow types, which would hide a fault with dirty bits. An entry therefore
//! moves raw words in assembly:
//!
//! - Its calldata is the selector, a word for each of [`Binding::parameters`], and two guards. For a
//!   struct in storage the word is the slot, and for one in memory it is the member.
//! - The guards are put in newly allocated memory, on either side of a struct that holds the word.
//!   The second is inverted there.
//! - Scratch space and the first unallocated words hold copies of the guards, so none reads as zero.
//! - It returns a word for each of [`Binding::results`], then that struct's member if there is one,
//!   then which arguments the result points to if it [may be one](Binding::may_return_its_argument),
//!   and then the two guards as they are after the call.
//! - The second guard also comes back changed if another argument in memory was written, the free
//!   pointer went down, a result lies in memory that is not allocated, or a returned storage pointer
//!   is not the one that was given.

mod entry;
mod sources;

pub(crate) use entry::located_type;

use crate::artifact::nested;
use crate::{Binding, Code, Error, Project, Settings, Toolchain};
use alloy_primitives::keccak256;
use evm_bitfield_core::report::printable_lines;
use serde_json::{Value, json};
use sources::{External, Sources};

/// The most errors of solc's that are shown.
const MAX_ERRORS: usize = 10;
const OUTPUTS: [&str; 3] =
    ["evm.deployedBytecode.object", "evm.deployedBytecode.immutableReferences", "metadata"];

/// Some functions of a project, to be compiled so that they can be called. No file is touched.
#[derive(Clone, Copy, Debug)]
pub struct Harness<'a> {
    project: &'a Project,
    bindings: &'a [Binding],
}

impl<'a> Harness<'a> {
    /// The `bindings` must be of functions in `project`.
    pub fn new(project: &'a Project, bindings: &'a [Binding]) -> Self {
        Self { project, bindings }
    }
}

/// A compiled [`Harness`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// solc's version, such as `0.8.26`. It is empty if there was nothing to compile.
    pub version: String,
    /// The settings that were used.
    pub settings: Settings,
    /// One for each binding, in order.
    pub entries: Vec<Entry>,
}

/// How to call one function.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The runtime code, which other entries may share.
    pub code: Code,
    /// The start of the calldata.
    pub selector: [u8; 4],
}

impl Toolchain {
    /// Compiles all `harnesses` in one run of solc. They may be versions of one file.
    #[doc(hidden)]
    pub fn compile(&self, harnesses: &[Harness<'_>]) -> Result<Vec<Compiled>, Error> {
        harnesses.iter().try_for_each(|harness| harness.project.check())?;
        let all: Vec<_> =
            harnesses.iter().enumerate().map(|(at, it)| Sources::new(*it, at)).collect();
        let (output, settings) = match all.iter().all(|sources| sources.externals.is_empty()) {
            true => (Value::Null, self.settings.clone()),
            false => self.compile_sources(&all)?,
        };
        all.iter().map(|sources| self.read(sources, &output, &settings)).collect()
    }

    fn compile_sources(&self, all: &[Sources]) -> Result<(Value, Settings), Error> {
        let (mut input, mut selection) = (json!({"language": "Solidity"}), json!({}));
        for sources in all.iter().filter(|sources| !sources.externals.is_empty()) {
            for (unit, text) in &sources.units {
                input["sources"][unit] = json!({ "content": text });
            }
            for external in &sources.externals {
                selection[&external.unit][&external.contract] = json!(OUTPUTS);
            }
        }
        let mut settings = self.settings.clone();
        loop {
            input["settings"] = settings.to_json();
            input["settings"]["outputSelection"] = selection.clone();
            let output = self.standard_json(&input)?;
            let reported = output["errors"].as_array().into_iter().flatten();
            let errors: Vec<_> = reported.filter(|error| error["severity"] == "error").collect();
            if errors.is_empty() {
                return Ok((output, settings));
            }
            // Like forge, fall back to solc's own fork if it is older than the project's.
            let lacks_fork = message(errors[0]).contains("Invalid EVM version");
            if !(lacks_fork && settings.evm_version.take().is_some()) {
                return Err(self.refusal(&errors, all));
            }
        }
    }

    fn refusal(&self, errors: &[&Value], all: &[Sources]) -> Error {
        let shown: Vec<_> =
            errors.iter().take(MAX_ERRORS).map(|it| message(it).trim_end()).collect();
        let mut text = all.iter().fold(shown.join("\n\n"), |text, it| text.replace(&it.prefix, ""));
        if errors.len() > MAX_ERRORS {
            text += &format!("\n\n{} more errors are not shown", errors.len() - MAX_ERRORS);
        }
        let help = if text.contains("requires different compiler version") {
            "give a solc that the pragma allows with --solc PATH"
        } else if text.contains("should be marked as abstract") {
            "the bases of this abstract contract leave functions out; move its accessors to a library"
        } else if text.to_lowercase().contains("too deep") {
            "try --via-ir with the optimizer on"
        } else {
            "mend the source, or check that the project uses this solc and these settings"
        };
        let text = printable_lines(&text.replace('\r', "").replace('\t', " "));
        let (solc, settings) = (self.solc.display(), &self.settings);
        Error::Compile(format!(
            "`{solc}` ({settings}) cannot compile this:\n\n{text}\n\nhelp: {help}"
        ))
    }

    fn read(
        &self,
        sources: &Sources,
        output: &Value,
        settings: &Settings,
    ) -> Result<Compiled, Error> {
        let (mut entries, mut version) = (Vec::<Entry>::new(), String::new());
        for (at, External { unit, contract, function }) in sources.externals.iter().enumerate() {
            let same = |other: &External| other.unit == *unit && other.contract == *contract;
            let code = match sources.externals[..at].iter().position(same) {
                Some(earlier) => entries[earlier].code.clone(),
                None => {
                    let contract = &output["contracts"][unit][contract];
                    let long = &nested(&contract["metadata"])["compiler"]["version"];
                    version =
                        long.as_str().and_then(|it| it.split('+').next()).unwrap_or("").into();
                    let runtime = &contract["evm"]["deployedBytecode"];
                    let text = runtime["object"].as_str().filter(|text| !text.is_empty());
                    let code = text.and_then(|it| Code::parse(it, &runtime["immutableReferences"]));
                    let missing = || format!("`{}` gave no code and no error", self.solc.display());
                    code.ok_or_else(|| Error::Solc(missing()))?
                }
            };
            entries.push(Entry { code, selector: selector(&format!("{function}()")) });
        }
        Ok(Compiled { version, settings: settings.clone(), entries })
    }
}

fn message(error: &Value) -> &str {
    error["formattedMessage"].as_str().or(error["message"].as_str()).unwrap_or_default()
}

/// The selector of a function or an error, given as `name(type,type)`.
pub(crate) fn selector(signature: &str) -> [u8; 4] {
    let [a, b, c, d, ..] = keccak256(signature).0;
    [a, b, c, d]
}
