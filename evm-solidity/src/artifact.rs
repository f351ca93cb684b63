//! Reads a compiled contract from the JSON of Foundry, Hardhat or solc.

use crate::{Code, Error};
use evm_bitfield_core::report::{brief, choices};
use evm_bitfield_syntax::read_text;
use serde_json::Value;
use std::path::Path;

/// Hardhat's build-info holds every source and its tree.
const MAX_BYTES: usize = 512 << 20;

/// One compiled contract: its ABI and its runtime code.
#[derive(Clone, Debug)]
pub struct Artifact {
    pub(crate) file: String,
    pub(crate) contract: Option<String>,
    pub(crate) abi: Vec<Value>,
    code: Code,
    compiler: Option<String>,
}

impl Artifact {
    /// Reads an artifact of Foundry or Hardhat, solc's standard or combined JSON, or Hardhat's
    /// build-info. Where the file has several contracts, `contract` gives `Name` or `path:Name`.
    pub fn open(path: impl AsRef<Path>, contract: Option<&str>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::parse(&path.display().to_string(), &read_text(path, MAX_BYTES)?, contract)
    }

    /// As [`open`](Self::open), from a text. `file` is for messages.
    pub fn parse(file: &str, text: &str, contract: Option<&str>) -> Result<Self, Error> {
        let refuse = |problem: &str| Error::Artifact(format!("`{file}` {problem}"));
        let json: Value =
            serde_json::from_str(text).map_err(|error| refuse(&format!("is not JSON: {error}")))?;
        let (name, json) = pick(file, &json, contract)?;
        let abi = nested(&json["abi"]);
        let Some(abi) = abi.as_array() else {
            return Err(refuse(
                "has no ABI; give an artifact of Foundry or Hardhat, or solc's JSON with `abi`",
            ));
        };
        let runtime = runtime(json);
        let text = runtime["object"].as_str().or(runtime.as_str()).ok_or_else(|| {
            refuse("has no deployed code; ask solc for `evm.deployedBytecode` or `bin-runtime`")
        })?;
        let references = runtime.get("immutableReferences").unwrap_or(&Value::Null);
        let code = Code::parse(text, references)
            .ok_or_else(|| refuse("has deployed code that is broken; compile it again"))?;
        if code.bytes.is_empty() {
            return Err(refuse(
                "is an interface or an abstract contract; give a contract that can be deployed",
            ));
        }
        let metadata = nested(&json["metadata"]);
        let target = metadata["settings"]["compilationTarget"].as_object();
        let target = target.and_then(|target| target.values().next()?.as_str());
        let name = name.or(json["contractName"].as_str().or(target).map(String::from));
        if let Some((wanted, name)) = contract.zip(name.as_ref())
            && short(wanted) != name
        {
            return Err(no_contract(file, wanted, &[name]));
        }
        let compiler = metadata["compiler"]["version"].as_str().map(String::from);
        Ok(Self { file: file.into(), contract: name, abi: abi.clone(), code, compiler })
    }

    /// The contract's name, if the file gives it.
    pub fn contract(&self) -> Option<&str> {
        self.contract.as_deref()
    }

    /// The version of solc that compiled it, if the file gives it.
    pub fn compiler(&self) -> Option<&str> {
        self.compiler.as_deref()
    }

    /// The runtime code.
    #[doc(hidden)]
    pub fn code(&self) -> &Code {
        &self.code
    }
}

/// Some tools give a part as a string of JSON.
pub(crate) fn nested(value: &Value) -> Value {
    value.as_str().map_or_else(|| value.clone(), |text| text.parse().unwrap_or_default())
}

fn runtime(contract: &Value) -> &Value {
    let places = [
        &contract["deployedBytecode"],
        &contract["evm"]["deployedBytecode"],
        &contract["bin-runtime"],
    ];
    places.into_iter().find(|place| !place.is_null()).unwrap_or(&Value::Null)
}

/// `Name` of `path:Name`.
fn short(path: &str) -> &str {
    path.rsplit(':').next().unwrap_or(path)
}

fn no_contract(file: &str, wanted: &str, names: &[&str]) -> Error {
    let (shown, choices) = (brief(wanted), choices(wanted, names));
    Error::NotFound(format!("`{file}` has no contract `{shown}`; {choices}"))
}

/// The contract that is meant, with its name if the file lists contracts by name.
fn pick<'a>(
    file: &str,
    json: &'a Value,
    wanted: Option<&str>,
) -> Result<(Option<String>, &'a Value), Error> {
    let Some(contracts) = json.get("output").unwrap_or(json)["contracts"].as_object() else {
        return Ok((None, json));
    };
    let mut all: Vec<(String, &Value)> = Vec::new();
    for (key, value) in contracts {
        match value.as_object().filter(|_| value.get("abi").is_none() && runtime(value).is_null()) {
            Some(unit) => all.extend(unit.iter().map(|(name, it)| (format!("{key}:{name}"), it))),
            None => all.push((key.clone(), value)),
        }
    }
    let is_meant = |(path, contract): &&(String, &Value)| match wanted {
        Some(wanted) => path == wanted || short(path) == wanted,
        // An interface has no code, and a library of internal functions has an empty ABI.
        None => {
            let code = runtime(contract);
            let has_function = |abi: &Vec<Value>| abi.iter().any(|it| it["type"] == "function");
            all.len() == 1
                || code["object"].as_str().or(code.as_str()) != Some("")
                    && nested(&contract["abi"]).as_array().is_none_or(has_function)
        }
    };
    let found: Vec<_> = all.iter().filter(is_meant).collect();
    Err(Error::NotFound(match (&found[..], wanted) {
        ([(path, contract)], _) => return Ok((Some(short(path).into()), contract)),
        ([], None) => format!("`{file}` has no contract with an external function"),
        ([], Some(wanted)) => {
            let names: Vec<_> = all.iter().map(|(path, _)| short(path)).collect();
            return Err(no_contract(file, wanted, &names));
        }
        ([(first, _), ..], _) => format!(
            "`{file}` has {} contracts; name one, as in `{file}:{}`",
            found.len(),
            brief(if wanted.is_some() { first } else { short(first) })
        ),
    }))
}
