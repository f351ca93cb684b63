//! Reads the keys that format 2 added: a field's attributes, value types and arithmetic.

use super::node::{Node, Object};
use super::read::Reader;
use crate::files::draft::TypeName;
use crate::files::report::{Problem, brief};
use evm_bitfield_core::{Arithmetic, Encoding, Number, Rounding};

/// The keys of an [`Encoding`]. On an array they stand beside its name, and apply to each element.
pub(super) const ENCODING_KEYS: [&str; 9] =
    ["min", "max", "scale", "bias", "exponent", "round", "inverted", "zero_means", "ops"];

impl<'a> Reader<'a, '_> {
    /// The value of a key that format 1 lacks. A file that says it is format 1 may not use one.
    pub(super) fn newer(&mut self, object: &Object<'a>, key: &str) -> Option<Node<'a>> {
        let node = object.get(key)?;
        if self.format == Some(1) {
            let problem = Problem::new(node.span, format!("format 1 has no key `{key}` here"));
            self.report.add(problem.help("write `\"format\": 2`"));
        }
        Some(node)
    }

    /// `None` if a key has a problem.
    pub(super) fn encoding(&mut self, object: &Object<'a>) -> Option<Encoding> {
        let mut encoding = Some(Encoding::PLAIN);
        let roundings = Rounding::ALL.map(|rounding| (rounding.name(), rounding));
        for key in ENCODING_KEYS {
            let Some(node) = self.newer(object, key) else { continue };
            let with = encoding.unwrap_or_default();
            let read = match key {
                "min" => number(node).map(|min| with.with_min(min)),
                "max" => number(node).map(|max| with.with_max(max)),
                "scale" => number(node).map(|scale| with.with_scale(scale)),
                "bias" => number(node).map(|bias| with.with_bias(bias)),
                "exponent" => node.integer().map(|bits| with.with_exponent(bits)),
                "round" => node
                    .choice("rounding", &roundings, self.speller)
                    .map(|it| with.with_rounding(it)),
                "inverted" => node.bool().map(|inverted| with.with_inverted(inverted)),
                "zero_means" => number(node).map(|value| with.with_zero_means(value)),
                _ => self.arithmetic(node).map(|ops| with.with_ops(ops)),
            };
            let read = self.report.check(read);
            encoding = encoding.and(read);
        }
        encoding
    }

    pub(super) fn arithmetic(&self, node: Node<'a>) -> Result<Arithmetic, Problem> {
        node.array()?.try_fold(Arithmetic::NONE, |ops, name| {
            let adds = name.choice("operation", &[("add", true), ("sub", false)], self.speller)?;
            Ok(Arithmetic::new(ops.add || adds, ops.sub || !adds))
        })
    }

    /// The value of the key `value_type`.
    pub(super) fn type_name(&mut self, node: Node<'a>) -> Option<TypeName> {
        let mut object = self.report.check(node.object())?;
        object.check_keys(&["name", "docs", "note"], self.speller, self.report);
        let docs = object.optional("docs", Node::string, self.report);
        let name = self.report.check(object.require("name").and_then(Node::name))?;
        Some(TypeName { name, docs })
    }
}

/// A string, or a JSON number that no tool can have rounded.
fn number(node: Node<'_>) -> Result<Number, Problem> {
    if !node.is_string() {
        return node.exact_integer().map(Number::from);
    }
    let text = node.string()?;
    Number::parse(&text)
        .map_err(|error| Problem::new(node.span, format!("`{}` {}", brief(&text), error.problem())))
}
