//! Decides which file declares each type, and prints the files.

use super::library::Library;
use super::reserved::escape;
use super::value_type::Definition;
use super::{Error, Item, Options, enums, types};
use crate::emit::comment;
use crate::emit::names::Scope;
use crate::emit::types::{declaration_of, layouts, reachable, value_types};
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

    pub(super) fn print(&self) -> Result<Vec<GeneratedFile>, Error> {
        let mut files = self.print_within(&Rc::default())?;
        if self.options.joined && files.len() > 1 {
            // In one file, every top-level name is in sight of every library.
            let (mut top_level, mut outer) = (Scope::default(), HashSet::new());
            for (name, cause) in files.iter().flat_map(|(_, scope)| scope.declared()) {
                outer.insert(top_level.reserve(name.into(), cause)?);
            }
            files = self.print_within(&Rc::new(outer))?;
        }
        Ok(files.into_iter().map(|(file, _)| file).collect())
    }

    fn print_within(
        &self,
        outer: &Rc<HashSet<String>>,
    ) -> Result<Vec<(GeneratedFile, Scope)>, Error> {
        let (mut names, mut files) = (Scope::default(), Vec::new());
        let mut file =
            |stem: &str,
             cause: &str,
             print: &dyn Fn(&mut Writer, &mut Scope) -> Result<(), Error>| {
                let name = names.reserve(format!("{stem}.sol"), cause)?;
                let (mut out, mut scope) = (Writer::default(), Scope::within(outer.clone()));
                print(&mut out, &mut scope)?;
                let contents = format!("{}{PRAGMA}\n{}", self.header, guarded(out, &scope));
                files.push((GeneratedFile::new(name, contents), scope));
                Ok::<(), Error>(())
            };
        for declaration in self.declarations.iter().filter(|it| !self.inline.contains(it.name())) {
            let suffix =
                if self.hand_written.contains_key(declaration.name()) { "Lib" } else { "" };
            file(
                &format!("{}{suffix}", declaration.name()),
                &cause(declaration),
                &|out, scope| match declaration {
                    Declaration::Layout(layout) => self.layout(out, scope, layout),
                    Declaration::Enum(layout) => enums::print(out, scope, layout),
                    Declaration::Packed(_) => unreachable!("no field holds a packed struct"),
                },
            )?;
        }
        for ty in &self.value_types {
            let (inner, cause) = (ty.inner(), &value_type_cause(ty));
            let underlying = &types::name(inner.kind(), inner.bits().next_multiple_of(8));
            let definition = Definition {
                name: ty.name(),
                docs: ty.docs(),
                cause,
                underlying,
                library: None,
                arithmetic: None,
            };
            file(ty.name(), cause, &|out, scope| definition.print(out, scope))?;
        }
        Ok(files)
    }

    fn layout(&self, out: &mut Writer, scope: &mut Scope, layout: &Layout) -> Result<(), Error> {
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

        let mut body = Writer::default();
        body.comment("//", comment::picture(layout));
        let library = scope.declare(format!("{}Lib", layout.name()), own)?;
        if !is_hand_written {
            let definition = Definition {
                name: layout.name(),
                docs: layout.docs(),
                cause: own,
                underlying: &types::underlying(layout),
                library: Some(&library),
                arithmetic: self.options.wants(Item::Ops).then_some(layout),
            };
            definition.print(&mut body, scope)?;
        }
        inline.iter().try_for_each(|layout| enums::print(&mut body, scope, layout))?;
        let used =
            Library::new(layout, self.options, scope)?.print(&mut body, &library, is_hand_written);

        out.gap();
        // Linters object to an import that the chosen functions do not use.
        for (identifier, name) in
            imports.into_iter().filter(|(identifier, _)| used.contains(identifier))
        {
            let generated = format!("./{name}.sol");
            let path = self.hand_written.get(&*name).copied().unwrap_or(&generated);
            out.list("import {", &[identifier], &format!("}} from \"{path}\";"));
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
