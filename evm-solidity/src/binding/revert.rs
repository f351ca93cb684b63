//! Works out the revert data of the error after `else`.

use super::Reader;
use super::model::{Operand, Place, Revert};
use super::operands::count;
use super::signature::{list, text};
use crate::harness::selector;
use evm_bitfield_core::U256;
use evm_bitfield_core::report::brief;
use evm_bitfield_syntax::solidity::{ItemKind, Mistake, Primitive, TagError, Type};
use std::ops::Range;

/// The type of an error's parameter.
#[derive(Clone, Copy)]
enum Expected {
    Value(Primitive),
    /// `string` or `bytes`.
    Text(&'static str),
}

impl Reader<'_> {
    pub(super) fn revert(
        &self,
        error: &TagError,
        parameters: &[Operand],
    ) -> Result<Revert, Mistake> {
        let (head, source) = (&self.text[error.head.clone()], &self.text[error.span.clone()]);
        let path: Vec<_> = head.split('.').map(str::trim).collect();
        let Some((name, types)) = self.custom_error(&path) else {
            let unknown = || {
                let message = format!("`{}` is neither a custom error nor a string", brief(head));
                Mistake::new(error.head.clone(), message).help("declare it, or import it")
            };
            let value = self.evaluate(error.span.clone()).map_err(|_| unknown())?;
            let message = value.as_text().ok_or_else(unknown)?.to_vec();
            let words =
                [Place::Constant(U256::from(32))].into_iter().chain(tail(&message)).collect();
            let (source, selector) = (source.into(), selector("Error(string)"));
            return Ok(Revert { source, message: Some(message), selector, words });
        };
        let refuse =
            |fault: String| Mistake::new(error.span.clone(), format!("`{}` {fault}", brief(name)));
        let types = types
            .ok_or_else(|| refuse("has a parameter that is neither a value nor a string".into()))?;
        let arguments = error.arguments.as_deref().unwrap_or_default();
        if arguments.len() != types.len() {
            let (needed, given) = (count(types.len(), "argument"), arguments.len());
            return Err(refuse(format!("takes {needed}, but is given {given}")));
        }
        let (mut words, mut tails) = (Vec::new(), Vec::new());
        for (span, &ty) in arguments.iter().zip(&types) {
            words.push(match ty {
                Expected::Value(ty) => self.argument(span.clone(), ty, parameters)?,
                Expected::Text(_) => {
                    let offset = U256::from(32 * (types.len() + tails.len()));
                    let value = self.evaluate(span.clone())?;
                    let bytes = value
                        .as_text()
                        .ok_or_else(|| Mistake::new(span.clone(), "expected a string"))?;
                    tails.extend(tail(bytes));
                    Place::Constant(offset)
                }
            });
        }
        words.extend(tails);
        let type_name = |ty: &Expected| match ty {
            Expected::Value(primitive) => primitive.to_string(),
            Expected::Text(name) => name.to_string(),
        };
        let signature =
            format!("{name}({})", types.iter().map(type_name).collect::<Vec<_>>().join(","));
        let arguments: Vec<_> = arguments.iter().map(|span| &self.text[span.clone()]).collect();
        let source = format!("{}({})", path.join("."), arguments.join(", "));
        Ok(Revert { source, message: None, selector: selector(&signature), words })
    }

    /// The error's own name, and its parameters if all of them can be given.
    fn custom_error(&self, path: &[&str]) -> Option<(&str, Option<Vec<Expected>>)> {
        let (project, scope) = (self.signature.project, self.signature.scope);
        if let Some(abi) = self.signature.abi {
            let entry = abi
                .iter()
                .find(|it| it["type"] == "error" && path.last() == Some(&text(it, "name")))?;
            let expected = |input| match text(input, "type") {
                "string" => Some(Expected::Text("string")),
                "bytes" => Some(Expected::Text("bytes")),
                other => Primitive::from_abi(other).map(Expected::Value),
            };
            return Some((text(entry, "name"), list(entry, "inputs").map(expected).collect()));
        }
        let item = &project[project.find(scope, path)?];
        let ItemKind::Error(parameters) = &item.kind else { return None };
        let expected = parameters.iter().map(|parameter| match parameter.ty {
            Type::Value(primitive, _) => Some(Expected::Value(primitive)),
            Type::String => Some(Expected::Text("string")),
            Type::Bytes => Some(Expected::Text("bytes")),
            _ => None,
        });
        Some((&item.name, expected.collect()))
    }

    fn argument(
        &self,
        span: Range<usize>,
        ty: Primitive,
        parameters: &[Operand],
    ) -> Result<Place, Mistake> {
        let text = &self.text[span.clone()];
        let place = match parameters.iter().position(|parameter| parameter.name == text) {
            Some(at) => converts(parameters[at].primitive, ty).then_some(Place::Parameter(at)),
            None => {
                let help = "an argument is a parameter of the function, or a constant";
                let value = self.evaluate(span.clone()).map_err(|mistake| mistake.help(help))?;
                value.as_word(ty).map(Place::Constant)
            }
        };
        place.ok_or_else(|| Mistake::new(span, format!("`{}` is not a `{ty}`", brief(text))))
    }
}

/// Whether solc converts implicitly. Each such conversion keeps the word as it is.
fn converts(from: Primitive, to: Primitive) -> bool {
    std::mem::discriminant(&from) == std::mem::discriminant(&to) && from.bits() <= to.bits()
}

/// A string in the ABI: its length, then its bytes in whole words.
fn tail(bytes: &[u8]) -> impl Iterator<Item = Place> {
    let word = |chunk: &[u8]| U256::from_be_slice(chunk) << (256 - 8 * chunk.len());
    [U256::from(bytes.len())].into_iter().chain(bytes.chunks(32).map(word)).map(Place::Constant)
}
