//! Finds one contract's layouts in any of the files that solc, Foundry and Hardhat write.

use super::ast::Definitions;
use super::json::{LayoutJson, Object, object};
use crate::Error;
use crate::error::{choices, list, printable};
use serde::Deserialize;
use serde_json::value::RawValue;
use std::collections::BTreeSet;

/// The contract that was asked for.
pub(super) struct Found {
    /// `path:Name`, or as much of it as the file tells.
    pub(super) name: String,
    pub(super) storage: Option<LayoutJson>,
    pub(super) transient: Option<LayoutJson>,
}

#[derive(Default)]
struct Contract<'a> {
    name: String,
    storage: Option<&'a RawValue>,
    transient: Option<&'a RawValue>,
}

#[derive(Default)]
struct File<'a> {
    contracts: Vec<Contract<'a>>,
    syntax_trees: Vec<&'a RawValue>,
    /// Why a file of this kind may have no layout, and what to do.
    advice: Option<&'static str>,
}

const HOW_TO_GET_ONE: &str = "select `storageLayout` in solc's output, run `solc --storage-layout`, \
    or run `forge inspect CONTRACT storageLayout --json`";

/// The contract, and the declarations of the whole file.
pub(super) fn find(text: &str, wanted: Option<&str>) -> Result<(Found, Definitions), Error> {
    let text = text.trim_start_matches('\u{feff}');
    let mut file = File::default();
    file.read(text)?;
    let mut found = Vec::new();
    for contract in &file.contracts {
        if contract.storage.is_none() && contract.transient.is_none() {
            continue;
        }
        let parse = |json: Option<&RawValue>| json.map(|json| layout(text, json)).transpose();
        let (storage, transient) = (parse(contract.storage)?, parse(contract.transient)?);
        let first = storage.iter().chain(&transient).flat_map(|layout| &layout.storage).next();
        let name = match first.and_then(|item| item.contract.as_ref()) {
            Some(name) if contract.name.is_empty() => name,
            _ => &contract.name,
        };
        found.push(Found { name: printable(name), storage, transient });
    }
    if found.is_empty() {
        let advice = file.advice.unwrap_or(HOW_TO_GET_ONE);
        return Err(Error::Input(format!("found no storage layout; {advice}")));
    }
    let definitions = Definitions::new(&file.syntax_trees);
    Ok((choose(found, wanted, &definitions.contracts_with_namespaces())?, definitions))
}

impl<'a> File<'a> {
    /// Reads each JSON object that starts a line. What stands around them is solc's banners, other
    /// outputs, or a tool's chatter.
    fn read(&mut self, text: &'a str) -> Result<(), Error> {
        let (mut rest, mut heading) = (text.trim_start(), "");
        let mut under_banner = false;
        while !rest.is_empty() {
            let is_json = rest.starts_with('{') && (!under_banner || heading.ends_with("Layout:"));
            let taken = if is_json {
                let json = <&RawValue>::deserialize(&mut serde_json::Deserializer::from_str(rest))
                    .map_err(|error| syntax_error(text, rest, "the JSON is malformed", &error))?;
                match self.contracts.last_mut().filter(|_| under_banner) {
                    Some(last) if heading.contains("Transient") => last.transient = Some(json),
                    Some(last) => last.storage = Some(json),
                    None => self.add_document(json)?,
                }
                json.get()
            } else {
                rest.split(['\n', '\r']).next().unwrap_or(rest)
            };
            (heading, rest) = (taken.trim(), rest[taken.len()..].trim_start());
            if let Some(name) = heading.strip_prefix("======= ") {
                let name = name.trim_end_matches('=').trim().into();
                self.contracts.push(Contract { name, ..Contract::default() });
                under_banner = true;
            }
        }
        Ok(())
    }

    fn add_document(&mut self, json: &'a RawValue) -> Result<(), Error> {
        let mut keys = object(json);
        self.advice = self.advice.or(advice(&keys));
        // Hardhat's and Foundry's build-info hold the standard JSON.
        if let Some(output) = keys.get("output") {
            keys = object(output);
        }
        check_compiled(&keys)?;
        if keys.contains_key("storage") {
            self.contracts.push(Contract { storage: Some(json), ..Contract::default() });
        }
        self.add_contract(artifact_name(&keys), &keys);
        let entries = |key| keys.get(key).map(|json| object(json)).unwrap_or_default();
        for (key, json) in entries("contracts") {
            let inner = object(json);
            // Combined JSON is keyed by `path:Name`, standard JSON by path and then by name.
            if inner.keys().any(|key| key.ends_with("storage-layout")) {
                self.add_contract(key, &inner);
            } else {
                for (name, json) in inner {
                    self.add_contract(format!("{key}:{name}"), &object(json));
                }
            }
        }
        let sources: Vec<_> = entries("sources").into_values().map(object).collect();
        for source in sources.iter().chain([&keys]) {
            self.syntax_trees.extend(source.get("ast").or(source.get("AST")));
        }
        Ok(())
    }

    fn add_contract(&mut self, name: String, keys: &Object<'a>) {
        let either = |names: [&str; 2]| {
            names.iter().find_map(|name| keys.get(*name).copied()).filter(|j| j.get() != "null")
        };
        self.contracts.push(Contract {
            name,
            storage: either(["storageLayout", "storage-layout"]),
            transient: either(["transientStorageLayout", "transient-storage-layout"]),
        });
    }
}

/// For a file of a known tool: what to do if it has no layout.
fn advice(keys: &Object<'_>) -> Option<&'static str> {
    let format = keys.get("_format").map_or("", |json| json.get().trim_matches('"'));
    let has = |key| keys.contains_key(key);
    Some(if format.starts_with("hh3-sol-build-info") && has("input") && !has("output") {
        "Hardhat 3 keeps the compiler's output beside this file, in the one that ends in \
         `.output.json`"
    } else if format.starts_with("hh") && format.contains("build-info") {
        "add `storageLayout` to `outputSelection` in the Solidity settings of Hardhat's config"
    } else if format.starts_with("hh") {
        "Hardhat's artifacts never have one; use the file in `artifacts/build-info`, with \
         `storageLayout` in `outputSelection`"
    } else if has("source_id_to_path") && !has("output") {
        "Foundry's build-info is only a list of sources, unless `foundry.toml` has \
         `build_info = true`; it also needs `extra_output = [\"storageLayout\"]`"
    } else if has("source_id_to_path") || has("methodIdentifiers") {
        "select `storageLayout` with `extra_output = [\"storageLayout\"]` in `foundry.toml`"
    } else if has("storage_layout") {
        "this is Vyper's; give a slot and a type from it as the root of a path: `vyper(SLOT, TYPE)`"
    } else {
        return None;
    })
}

/// The `path:Name` in the metadata of a Foundry artifact, or `""`.
fn artifact_name(keys: &Object<'_>) -> String {
    let find = || {
        let settings = object(object(keys.get("metadata")?).get("settings")?);
        let (path, name) = object(settings.get("compilationTarget")?).pop_first()?;
        Some(format!("{path}:{}", name.get().trim_matches('"')))
    };
    find().unwrap_or_default()
}

/// A failed compilation has no layouts, and its first error says why.
fn check_compiled(keys: &Object<'_>) -> Result<(), Error> {
    #[derive(Deserialize)]
    struct Message {
        severity: String,
        message: String,
    }
    let messages = keys.get("errors").and_then(|json| serde_json::from_str(json.get()).ok());
    let messages: Vec<Message> = messages.unwrap_or_default();
    match messages.iter().find(|message| message.severity == "error") {
        Some(error) => {
            Err(Error::Input(format!("the compilation failed: {}", printable(&error.message))))
        }
        None => Ok(()),
    }
}

/// Parses `json`, which is a part of `text`.
fn layout(text: &str, json: &RawValue) -> Result<LayoutJson, Error> {
    // Before solc 0.8, combined JSON held each output as a string of JSON.
    let parsed = match serde_json::from_str::<String>(json.get()) {
        Ok(inner) => serde_json::from_str(&inner),
        Err(_) => serde_json::from_str(json.get()),
    };
    parsed.map_err(|error| syntax_error(text, json.get(), "the storage layout is broken", &error))
}

/// `error`, which counts lines in `part`, with its line in the whole `text`.
fn syntax_error(text: &str, part: &str, summary: &str, error: &serde_json::Error) -> Error {
    let before = &text[..part.as_ptr().addr() - text.as_ptr().addr()];
    let line = before.matches('\n').count() + error.line();
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    Error::Input(format!("{summary} at line {line}: {}", printable(cause)))
}

fn choose(
    mut found: Vec<Found>,
    wanted: Option<&str>,
    namespaced: &BTreeSet<String>,
) -> Result<Found, Error> {
    let has_state =
        |contract: &Found| contract.has_variables() || namespaced.contains(&contract.name);
    let names = |found: &[Found]| found.iter().map(|c| c.name.clone()).collect::<Vec<_>>();
    match wanted {
        // A bare layout without variables does not say whose it is.
        Some(_) if found.len() == 1 && found[0].name.is_empty() => {}
        Some(wanted) if found.iter().any(|c| c.name == wanted) => {
            found.retain(|c| c.name == wanted)
        }
        Some(wanted) if found.iter().any(|c| c.is_called(wanted)) => {
            found.retain(|contract| contract.is_called(wanted));
        }
        Some(wanted) => {
            let names: Vec<_> = found.iter().filter_map(|c| c.name.rsplit(':').next()).collect();
            let (choices, wanted) = (choices(wanted, &names), printable(wanted));
            return Err(Error::Contract(format!("there is no contract `{wanted}`; {choices}")));
        }
        // Interfaces and libraries are never what is meant.
        None if found.iter().any(has_state) => found.retain(has_state),
        None => {}
    }
    if found.len() > 1 {
        let (count, names) = (found.len(), list(&names(&found)));
        return Err(Error::Contract(format!("there are {count} contracts; name one of {names}")));
    }
    Ok(found.remove(0))
}

impl Found {
    fn has_variables(&self) -> bool {
        self.storage.iter().chain(&self.transient).any(|layout| !layout.storage.is_empty())
    }

    /// Whether `wanted` is `Name`, `File.sol:Name`, or the like with more of the path.
    fn is_called(&self, wanted: &str) -> bool {
        self.name.strip_suffix(wanted).is_some_and(|before| before.ends_with([':', '/']))
    }
}
