//! Decides which file declares each type, and prints the files.

use super::library::Library;
use super::member::Member;
use super::reserved::escape;
use super::value_type::Definition;
use super::{Error, Item, Options, Tagged, enums, types};
use crate::emit::comment;
use crate::emit::names::Scope;
use crate::emit::types::{abi_name, declaration_of, layouts, reachable, value_types};
use crate::emit::writer::Writer;
use crate::files::GeneratedFile;
use evm_bitfield_core::{Declaration, Layout, ValueType};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

/// The first solc that binds operators to value types.
const PRAGMA: &str = "pragma solidity ^0.8.19;";

const CASE_LINTS: &str = "(mixed-case-function, mixed-case-variable, pascal-case-struct)";

pub(super) struct Files<'a> {
    options: &'a Options,
    header: String,
    declarations: Vec<Declaration>,
    value_types: Vec<ValueType>,
    /// The path of each type that the user declares.
    hand_written: HashMap<&'a str, &'a str>,
    /// The enums that stand in the file of their only user. One with a library never does.
    inline: HashSet<String>,
}

/// A file that is being written.
struct Sheet {
    name: String,
    out: Writer,
    scope: Scope,
    tagged: Vec<Tagged>,
    /// The names of the types that it imports.
    imported: Vec<String>,
}

/// The layouts and enums that the fields of `layout` name, each once.
fn used_by(layout: &Layout) -> BTreeMap<String, Declaration> {
    layout
        .fields()
        .iter()
        .filter_map(declaration_of)
        .map(|used| (used.name().into(), used))
        .collect()
}

impl<'a> Files<'a> {
    pub(super) fn new(roots: &[&'a Layout], options: &'a Options) -> Result<Self, Error> {
        let header = comment::header(&options.shared)?;
        let mut hand_written = HashMap::new();
        if let Some(path) = &options.type_from {
            let is_plain = |c: char| matches!(c, ' '..='~') && !"\"'\\".contains(c);
            if path.is_empty() || !path.chars().all(is_plain) {
                return Err(Error::ImportPath { path: path.clone() });
            }
            hand_written.extend(roots.iter().map(|layout| (layout.name(), path.as_str())));
        }
        let declarations = reachable(roots)?;
        let mut users = HashMap::<String, Vec<&str>>::new();
        for layout in layouts(&declarations) {
            for (name, used) in used_by(layout) {
                if matches!(&used, Declaration::Enum(used) if types::is_native(used)) {
                    users.entry(name).or_default().push(layout.name());
                }
            }
        }
        users.retain(|_, users| matches!(users[..], [only] if !hand_written.contains_key(only)));
        let (inline, value_types) = (users.into_keys().collect(), value_types(&declarations)?);
        Ok(Self { options, header, declarations, value_types, hand_written, inline })
    }

    pub(super) fn print(&self) -> Result<(Vec<GeneratedFile>, Vec<Tagged>), Error> {
        let mut sheets = self.sheets(&Rc::default())?;
        if self.options.joined && sheets.len() > 1 {
            // In one file, every top-level name is in sight of every library.
            let (mut top_level, mut outer) = (Scope::default(), HashSet::new());
            for (name, cause) in sheets.iter().flat_map(|sheet| sheet.scope.declared()) {
                outer.insert(top_level.reserve(name.into(), cause)?);
            }
            sheets = self.sheets(&Rc::new(outer))?;
        }
        let (mut files, mut all_tagged) = (Vec::new(), Vec::new());
        for Sheet { name, out, scope, tagged, .. } in sheets {
            files.push(GeneratedFile::new(
                name,
                format!("{}{PRAGMA}\n{}", self.header, guarded(out, &scope)),
            ));
            all_tagged.extend(tagged);
        }
        Ok((files, all_tagged))
    }

    /// Every file, with members that shadow none of `outer`.
    fn sheets(&self, outer: &Rc<HashSet<String>>) -> Result<Vec<Sheet>, Error> {
        let (mut names, mut sheets) = (Scope::default(), Vec::new());
        let mut blank = |stem: &str, cause: &str| {
            let name = names.reserve(format!("{stem}.sol"), cause)?;
            Ok(Sheet {
                name,
                out: Writer::default(),
                scope: Scope::within(outer.clone()),
                tagged: Vec::new(),
                imported: Vec::new(),
            })
        };
        for declaration in self.declarations.iter().filter(|it| !self.inline.contains(it.name())) {
            let suffix =
                if self.hand_written.contains_key(declaration.name()) { "Lib" } else { "" };
            let mut sheet = blank(&format!("{}{suffix}", declaration.name()), &cause(declaration))?;
            match declaration {
                Declaration::Layout(layout) => self.layout(&mut sheet, layout)?,
                Declaration::Enum(layout) => {
                    enums::print(&mut sheet.out, &mut sheet.scope, layout)?
                }
                Declaration::Packed(_) => unreachable!("no field holds a packed struct"),
            }
            sheets.push(sheet);
        }
        // With only some items, a value type may have no user.
        let imported: HashSet<_> = sheets.iter().flat_map(|sheet| sheet.imported.clone()).collect();
        for ty in self.value_types.iter().filter(|ty| imported.contains(ty.name())) {
            let (name, inner, cause) = (ty.name(), ty.inner(), &value_type_cause(ty));
            let underlying = &types::name(inner.kind(), inner.bits().next_multiple_of(8));
            let mut sheet = blank(name, cause)?;
            Definition {
                name,
                docs: ty.docs(),
                cause,
                underlying,
                library: None,
                arithmetic: None,
            }
            .print(&mut sheet.out, &mut sheet.scope)?;
            sheets.push(sheet);
        }
        Ok(sheets)
    }

    fn layout(&self, sheet: &mut Sheet, layout: &Layout) -> Result<(), Error> {
        let Sheet { name: file, out, scope, tagged, imported: imported_types } = sheet;
        let own = &format!("layout `{}`", layout.name());
        let is_hand_written = self.hand_written.contains_key(layout.name());
        let (mut inline, mut imported) = (Vec::new(), Vec::new());
        for (name, used) in used_by(layout) {
            match used {
                Declaration::Enum(used) if self.inline.contains(&name) => inline.push(used),
                used => imported.push((name, cause(&used))),
            }
        }
        let is_used = |ty: &&ValueType| {
            layout.fields().iter().any(|field| field.ty().value_type() == Some(ty))
        };
        imported.extend(
            self.value_types
                .iter()
                .filter(is_used)
                .map(|ty| (ty.name().into(), value_type_cause(ty))),
        );
        imported.extend(is_hand_written.then(|| (layout.name().into(), own.clone())));
        let imports = imported
            .into_iter()
            .map(|(name, cause)| Ok((scope.reserve(escape(&name), &cause)?, name)));
        let imports = imports.collect::<Result<Vec<_>, Error>>()?;

        let (mut body, mut operators) = (Writer::default(), Vec::new());
        body.comment("//", comment::picture(layout));
        let library = scope.declare(format!("{}Lib", layout.name()), own)?;
        if !is_hand_written {
            let definition = Definition {
                name: layout.name(),
                docs: layout.docs(),
                cause: own,
                underlying: &abi_name(layout),
                library: Some(&library),
                arithmetic: self.options.wants(Item::Ops).then_some(layout),
            };
            operators = definition.print(&mut body, scope)?;
        }
        inline.iter().try_for_each(|layout| enums::print(&mut body, scope, layout))?;
        let members = Library::new(layout, self.options, scope)?;
        let mut functions = members.functions(is_hand_written);
        let used = members.print(&mut body, &library, &functions, is_hand_written);
        functions.retain(|function| self.options.wants(function.item));
        let error_of =
            |member: &Member<'_>| Some((member.field.name().into(), member.error.clone()?));
        let errors: Vec<_> = members.members.iter().filter_map(error_of).collect();
        for (library, functions) in [(None, operators), (Some(library), functions)] {
            tagged.extend(functions.into_iter().filter_map(|function| {
                Some(Tagged {
                    file: file.clone(),
                    layout: layout.name().into(),
                    library: library.clone(),
                    function: function.name,
                    tag: function.tag?,
                    errors: errors.clone(),
                })
            }));
        }

        out.gap();
        // Linters object to an import that the chosen functions do not use.
        for (identifier, name) in
            imports.into_iter().filter(|(identifier, _)| used.contains(identifier))
        {
            let generated = format!("./{name}.sol");
            let path = self.hand_written.get(&*name).copied().unwrap_or(&generated);
            out.list("import {", &[identifier], &format!("}} from \"{path}\";"));
            imported_types.push(name);
        }
        out.gap();
        out.append(body);
        Ok(())
    }
}

fn cause(declaration: &Declaration) -> String {
    let what = if matches!(declaration, Declaration::Enum(_)) { "enum" } else { "layout" };
    format!("{what} `{}`", declaration.name())
}

fn value_type_cause(ty: &ValueType) -> String {
    format!("value type `{}`", ty.name())
}

/// The text, with forge told to pass over what the user's names put beyond its rules.
fn guarded(out: Writer, scope: &Scope) -> String {
    let guards = [
        (out.overflowed(), "forgefmt", ""),
        (scope.has_irregular_case(), "forge-lint", CASE_LINTS),
    ];
    guards.iter().filter(|(is_needed, ..)| *is_needed).fold(
        out.finish(),
        |text, (_, tool, rules)| {
            format!("\n// {tool}: disable-start{rules}\n{text}// {tool}: disable-end{rules}\n")
        },
    )
}
