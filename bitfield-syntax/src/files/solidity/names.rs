//! Looks names up as solc does: in the contract, its bases, the file, and then the imports.

use super::Project;
use super::expression::TypeName;
use super::model::{FileId, ItemId, ItemKind, Origin, Primitive, Scope, Type};
use super::value::Evaluator;
use crate::files::report::{Problem, Span, brief};
use std::collections::HashSet;

/// What a path stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Named {
    Item(ItemId),
    /// A file that was imported under a name.
    Module(FileId),
    Variant {
        value: u32,
        count: u32,
    },
}

impl Project {
    /// The item that a path such as `["Errors", "INVALID_LTV"]` names in `scope`.
    pub fn find(&self, scope: Scope, path: &[impl AsRef<str>]) -> Option<ItemId> {
        if let Named::Item(id) = self.look_up(scope, path)? { Some(id) } else { None }
    }

    /// A path that names `id` in `scope`, such as `Errors.INVALID_LTV`, if the item is in sight.
    pub fn spell(&self, scope: Scope, id: ItemId) -> Option<String> {
        let item = &self[id];
        let container = item.scope.container.map(|container| self[container].name.as_str());
        let own: Vec<&str> = container.into_iter().chain([item.name.as_str()]).collect();
        let mut aliases: Vec<&str> = self[scope.file].names.keys().map(String::as_str).collect();
        aliases.sort_unstable();
        let plain = (0..own.len()).rev().map(|from| own[from..].to_vec());
        // An alias stands for the item, for its container or for its file.
        let aliased = (0..=own.len()).rev().flat_map(|from| {
            let rest = &own[from..];
            aliases.iter().map(move |alias| [&[*alias], rest].concat())
        });
        let path = plain.chain(aliased).find(|path| self.find(scope, path) == Some(id))?;
        Some(path.join("."))
    }

    pub(super) fn look_up(&self, scope: Scope, path: &[impl AsRef<str>]) -> Option<Named> {
        let (first, rest) = path.split_first()?;
        let inner = scope.container.and_then(|container| self.member(container, first.as_ref()));
        let start = inner.or_else(|| self.top_level(scope.file, first.as_ref()))?;
        rest.iter().try_fold(start, |outer, name| match outer {
            Named::Item(id) => self.member(id, name.as_ref()),
            Named::Module(file) => self.top_level(file, name.as_ref()),
            Named::Variant { .. } => None,
        })
    }

    /// A variant of an enum, or what a contract declares or inherits.
    fn member(&self, owner: ItemId, name: &str) -> Option<Named> {
        if let ItemKind::Enum(variants) = &self[owner].kind {
            let text = &self[self[owner].scope.file].text;
            let value = variants.iter().position(|span| text[span.clone()] == *name)?;
            return Some(Named::Variant { value: value as u32, count: variants.len() as u32 });
        }
        let (mut seen, mut stack) = (HashSet::new(), vec![owner]);
        while let Some(id) = stack.pop() {
            let Some(contract) = self[id].as_contract() else { continue };
            let is_visible = |member: &ItemId| {
                id == owner
                    || !matches!(&self[*member].kind, ItemKind::Constant(it) if it.is_private)
            };
            if let Some(member) = contract.names.get(name).copied().filter(is_visible) {
                return Some(Named::Item(member));
            }
            stack.extend(contract.bases.iter().filter(|&&base| seen.insert(base)));
        }
        None
    }

    /// Imports may form a cycle, so each file is asked for each name once.
    fn top_level<'a>(&'a self, file: FileId, name: &'a str) -> Option<Named> {
        let (mut seen, mut stack) = (HashSet::new(), vec![(file, name)]);
        while let Some((id, name)) = stack.pop() {
            let file = &self[id];
            let mut visit = |import: usize, name| {
                let next = file.imports[import].file.map(|file| (file, name));
                stack.extend(next.filter(|&next| seen.insert(next)));
            };
            match file.names.get(name) {
                Some(Origin::Own(item)) => return Some(Named::Item(*item)),
                Some(Origin::Module(import)) => {
                    return file.imports[*import].file.map(Named::Module);
                }
                Some(Origin::Imported(import, original)) => visit(*import, original.as_str()),
                None => file.open_imports.iter().for_each(|&import| visit(import, name)),
            }
        }
        None
    }
}

impl Evaluator<'_> {
    pub(super) fn resolve(&self, scope: Scope, ty: &TypeName) -> Result<Type, Problem> {
        Ok(match ty {
            TypeName::Primitive(primitive) => Type::Value(*primitive, None),
            TypeName::String => Type::String,
            TypeName::Bytes => Type::Bytes,
            TypeName::Other => Type::Other,
            TypeName::Array(element, len) => {
                let value = self.evaluate(scope, len)?;
                let number = value.as_integer().and_then(|number| u64::try_from(number).ok());
                let number = number
                    .ok_or_else(|| Problem::new(len.span, "this is no length of an array"))?;
                Type::Array(self.resolve(scope, element)?.into(), number)
            }
            TypeName::Path(path, span) => {
                let unknown = || self.unknown("type", scope, path, *span);
                let id = self.project.find(scope, path).ok_or_else(unknown)?;
                match &self.project[id].kind {
                    ItemKind::Struct(_) => Type::Struct(id),
                    ItemKind::Contract(_) => Type::Value(Primitive::Address, Some(id)),
                    ItemKind::Enum(variants) => {
                        Type::Value(Primitive::Enum(variants.len() as u32), Some(id))
                    }
                    ItemKind::ValueType(Some(primitive)) => Type::Value(*primitive, Some(id)),
                    ItemKind::ValueType(None) => Type::Other,
                    _ => {
                        let message = format!("`{}` is not a type", brief(&path.join(".")));
                        return Err(Problem::new(*span, message));
                    }
                }
            }
        })
    }

    /// The problem of a path that names no `what`. An import that failed may be the cause.
    pub(super) fn unknown(&self, what: &str, scope: Scope, path: &[String], span: Span) -> Problem {
        let (project, name) = (self.project, path.last().map_or("", String::as_str));
        let file = &project[scope.file];
        if let Some(Origin::Imported(import, _) | Origin::Module(import)) = file.names.get(&path[0])
            && let Some(cause) = project.failed_imports.get(&(scope.file, *import))
        {
            return cause.clone();
        }
        let problem = Problem::new(span, format!("unknown {what} `{}`", brief(&path.join("."))));
        let help = match project.failed_imports.is_empty() {
            true => "declare it, or import it",
            false => "declare it, or mend the import that brings it",
        };
        let known = project.items.iter().map(|item| item.name.as_str());
        problem.help(help).suggest(self.speller.near(name, known))
    }
}
