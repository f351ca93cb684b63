//! Shows revert data as the error that it is.

use super::function::Seen;
use crate::harness::selector;
use crate::{Artifact, Project};
use alloy_primitives::hex;
use evm_bitfield_codegen::symbolic::Terms;
use evm_bitfield_core::U256;
use evm_bitfield_core::report::brief;
use evm_bitfield_syntax::solidity::{Item, ItemKind, Type};
use std::collections::HashMap;

/// The names of custom errors, by selector.
#[derive(Debug, Default)]
pub(super) struct Errors(HashMap<[u8; 4], String>);

impl Errors {
    /// Those whose parameters are all values.
    pub(super) fn of_project(project: &Project) -> Self {
        let entry = |(_, item): (_, &Item)| {
            let ItemKind::Error(parameters) = &item.kind else { return None };
            let types = parameters.iter().map(|parameter| match parameter.ty {
                Type::Value(primitive, _) => Some(primitive.to_string()),
                _ => None,
            });
            Some(entry(&item.name, &types.collect::<Option<Vec<_>>>()?.join(",")))
        };
        Self(project.items().filter_map(entry).collect())
    }

    pub(super) fn of_artifact(artifact: &Artifact) -> Self {
        let errors = artifact.abi.iter().filter(|item| item["type"] == "error");
        let entry = |error: &serde_json::Value| {
            let types = error["inputs"].as_array()?.iter().map(|input| input["type"].as_str());
            Some(entry(error["name"].as_str()?, &types.collect::<Option<Vec<_>>>()?.join(",")))
        };
        Self(errors.filter_map(entry).collect())
    }

    /// `Panic(0x11)`, `Error("63")`, `TooWide(0x1000)`, or the bytes.
    pub(super) fn describe(&self, data: &[u8]) -> String {
        let Some((head, rest)) = data.split_first_chunk() else {
            return if data.is_empty() { "no data".into() } else { hex::encode_prefixed(data) };
        };
        if let Some(message) = message(rest).filter(|_| *head == selector("Error(string)")) {
            return format!("Error({:?})", String::from_utf8_lossy(message));
        }
        match self.name(head).filter(|_| rest.len() % 32 == 0) {
            Some(name) => {
                let words = rest.chunks(32).map(|word| format!("{:#x}", U256::from_be_slice(word)));
                format!("{name}({})", words.collect::<Vec<_>>().join(", "))
            }
            None => hex::encode_prefixed(data),
        }
    }

    fn name(&self, head: &[u8; 4]) -> Option<&str> {
        let is_panic = *head == selector("Panic(uint256)");
        self.0.get(head).map(String::as_str).or(is_panic.then_some("Panic"))
    }

    /// How a path refuses. Arguments that depend on the input are left out.
    pub(super) fn describe_terms(&self, terms: &mut Terms, seen: &Seen) -> String {
        let Seen::Refused(Some(data)) = seen else { return "a halt".into() };
        let mut known = |len: usize| {
            let words = terms.words(data.get(..len)?).into_iter().map(|word| terms.value(word));
            let words: Vec<_> = words.collect::<Option<_>>()?;
            Some(words.iter().flat_map(U256::to_be_bytes::<32>).take(len).collect::<Vec<_>>())
        };
        let head = known(4).and_then(|head| <[u8; 4]>::try_from(head).ok());
        let error = match (known(data.len()), head) {
            (Some(data), _) => self.describe(&data),
            (None, Some(head)) => {
                format!("{}(…)", self.name(&head).map_or(hex::encode_prefixed(head), String::from))
            }
            (None, None) => "data that depends on the input".into(),
        };
        format!("a revert with {error}")
    }
}

fn entry(name: &str, types: &str) -> ([u8; 4], String) {
    (selector(&format!("{name}({types})")), brief(name))
}

/// The string in the arguments of `Error(string)`.
fn message(arguments: &[u8]) -> Option<&[u8]> {
    let (head, text) = arguments.split_at_checked(64)?;
    let [offset, len] = [&head[..32], &head[32..]].map(U256::from_be_slice);
    text.get(..len.saturating_to()).filter(|_| offset == U256::from(32))
}
