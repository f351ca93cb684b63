//! Spells the data that a function reverts with as the error of a tag.

use super::function::Function;
use crate::harness::selector;
use crate::{Primitive, Project};
use evm_bitfield_core::{Number, U256};
use evm_bitfield_syntax::solidity::{Item, ItemId, ItemKind, Type, Value};

/// The text after `else`, from a call with `arguments` that reverted with `data`. `None` for a
/// `Panic`, and for what a tag cannot spell.
pub(super) fn spell(
    project: &Project,
    function: &Function<'_>,
    arguments: &[U256],
    data: &[u8],
) -> Option<String> {
    let (head, rest) = data.split_first_chunk()?;
    let speller = Speller { project, function };
    if *head == selector("Error(string)") {
        let len = U256::from_be_slice(rest.get(32..64)?).saturating_to();
        let message = rest[64..].get(..len)?;
        let constant = speller.constant(|value| value.as_text() == Some(message));
        return constant.or_else(|| Some(string_literal(message)));
    }
    let (name, types) = speller.best(|item| {
        let ItemKind::Error(parameters) = &item.kind else { return None };
        let types = parameters
            .iter()
            .map(|it| if let Type::Value(ty, _) = it.ty { Some(ty) } else { None });
        let types: Vec<_> = types.collect::<Option<_>>()?;
        let names: Vec<_> = types.iter().map(Primitive::to_string).collect();
        (selector(&format!("{}({})", item.name, names.join(","))) == *head).then_some(types)
    })?;
    let argument = |(ty, word): (&Primitive, &[u8])| {
        let word = U256::from_be_slice(word);
        // Values come last, and are more likely to be reported than the word.
        let mut parameters = function.shape.parameters.iter().zip(arguments).rev();
        let parameter = parameters.find(|&(it, &given)| given == word && !it.name.is_empty());
        let literal = || {
            if let Primitive::Int(_) = ty { Number::signed(word) } else { word.into() }.to_string()
        };
        let constant = || {
            speller
                .constant(|value| value.as_word(*ty) == Some(word))
                .filter(|it| speller.mentions(it))
        };
        parameter.map(|(it, _)| it.name.clone()).or_else(constant).unwrap_or_else(literal)
    };
    let arguments: Vec<_> = types.iter().zip(rest.chunks(32)).map(argument).collect();
    Some(format!("{name}({})", arguments.join(", ")))
}

struct Speller<'a> {
    project: &'a Project,
    function: &'a Function<'a>,
}

impl Speller<'_> {
    /// Whether the function's own text has the last name of `path`.
    fn mentions(&self, path: &str) -> bool {
        let item = self.function.item;
        let text = &self.project[item.scope.file].text[item.span.clone()];
        let mut names = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '$');
        names.any(|name| Some(name) == path.rsplit('.').next())
    }

    /// The path to an item in sight that `pick` takes. One that the function mentions comes first.
    fn best<T>(&self, pick: impl Fn(&Item) -> Option<T>) -> Option<(String, T)> {
        let spell = |id: ItemId| self.project.spell(self.function.item.scope, id);
        let found = self
            .project
            .items()
            .filter_map(|(id, item)| pick(item).and_then(|it| Some((spell(id)?, it))));
        found.min_by_key(|(path, _)| !self.mentions(path))
    }

    fn constant(&self, is_meant: impl Fn(&Value) -> bool) -> Option<String> {
        let pick = |item: &Item| match &item.kind {
            ItemKind::Constant(constant) => {
                constant.value().filter(|value| is_meant(value)).map(drop)
            }
            _ => None,
        };
        self.best(pick).map(|(path, ())| path)
    }
}

/// The literal stands in a doc comment, so whatever could end that or start a tag is escaped.
fn string_literal(message: &[u8]) -> String {
    let escape = |&byte: &u8| match byte {
        b' '..=b'~' if !b"\"\\@*".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    format!("\"{}\"", message.iter().map(escape).collect::<String>())
}
