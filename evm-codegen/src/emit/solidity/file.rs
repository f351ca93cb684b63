//! Decides which file declares each type, and prints the files.

use super::library::Library;
use super::reserved::escape;
use super::syntax::{self, Code, Function};
use super::{Error, Options, enums, types};
use crate::emit::comment;
use crate::emit::names::{Scope, Stem};
use crate::emit::types::{Named, reachable};
use crate::emit::writer::Writer;
use crate::files::GeneratedFile;
use evm_bitfield_core::Layout;
use std::collections::{BTreeMap, HashMap, HashSet};

/// The first solc that binds operators to value types.
const PRAGMA: &str = "pragma solidity ^0.8.19;";

const CASE_LINTS: &str = "(mixed-case-function, mixed-case-variable, pascal-case-struct)";

pub(super) struct Files<'a> {
    header: String,
    types: Vec<Named>,
    /// The path of each type that the user declares.
    hand_written: HashMap<&'a str, &'a str>,
    /// The enums that stand in the file of their only user. One with a library never does.
    inline: HashSet<String>,
}

/// The types that the fields of `layout` name, each once.
fn used_by(layout: &Layout) -> BTreeMap<String, Named> {
    layout.fields().iter().filter_map(Named::of).map(|named| (named.name().into(), named)).collect()
}

impl<'a> Files<'a> {
    pub(super) fn new(roots: &[&'a Layout], options: &'a Options) -> Result<Self, Error> {
        let header = comment::header(&options.header)?;
        let mut hand_written = HashMap::new();
        if let Some(path) = &options.type_from {
            let is_plain = |c: char| matches!(c, ' '..='~') && !"\"'\\".contains(c);
            if path.is_empty() || !path.chars().all(is_plain) {
                return Err(Error::ImportPath { path: path.clone() });
            }
            hand_written.extend(roots.iter().map(|layout| (layout.name(), path.as_str())));
        }
        let types = reachable(roots)?;
        let mut users = HashMap::<String, Vec<&str>>::new();
        for named in &types {
            let Named::Layout(layout) = named else { continue };
            for (name, used) in used_by(layout) {
                if matches!(&used, Named::Enum(used) if types::is_native(used)) {
                    users.entry(name).or_default().push(layout.name());
                }
            }
        }
        users.retain(|_, users| matches!(users[..], [only] if !hand_written.contains_key(only)));
        let inline = users.into_keys().collect();
        Ok(Self { header, types, hand_written, inline })
    }

    pub(super) fn print(&self) -> Result<Vec<GeneratedFile>, Error> {
        let mut names = Scope::default();
        let file = |named: &Named| {
            let suffix = if self.hand_written.contains_key(named.name()) { "Lib" } else { "" };
            let name = names.claim(format!("{}{suffix}.sol", named.name()), &cause(named))?;
            let (mut out, mut scope) = (Writer::default(), Scope::default());
            match named {
                Named::Layout(layout) => self.layout(&mut out, &mut scope, layout)?,
                Named::Enum(layout) => enums::print(&mut out, &mut scope, layout)?,
            }
            Ok(GeneratedFile::new(
                name,
                format!("{}{PRAGMA}\n{}", self.header, guarded(out, &scope)),
            ))
        };
        self.types.iter().filter(|named| !self.inline.contains(named.name())).map(file).collect()
    }

    fn layout(&self, out: &mut Writer, scope: &mut Scope, layout: &Layout) -> Result<(), Error> {
        let own = Named::Layout(layout.clone());
        let is_hand_written = self.hand_written.contains_key(layout.name());
        let (inline, mut imported): (Vec<_>, Vec<_>) =
            used_by(layout).into_values().partition(|named| self.inline.contains(named.name()));
        imported.extend(is_hand_written.then(|| own.clone()));
        out.gap();
        for named in &imported {
            let generated = format!("./{}.sol", named.name());
            let path = self.hand_written.get(named.name()).copied().unwrap_or(&generated);
            let name = scope.claim(escape(named.name()), &cause(named))?;
            out.list("import {", &[name], &format!("}} from \"{path}\";"));
        }
        out.gap();
        out.comment("//", comment::picture(layout));
        let library = scope.claim(format!("{}Lib", layout.name()), &cause(&own))?;
        if !is_hand_written {
            let ty = ValueType { name: layout.name(), docs: layout.docs(), cause: &cause(&own) };
            ty.print(out, scope, &types::underlying(layout), Some(&library))?;
        }
        for named in &inline {
            if let Named::Enum(layout) = named {
                enums::print(out, scope, layout)?;
            }
        }
        Library::new(layout, scope)?.print(out, &library, is_hand_written);
        Ok(())
    }
}

fn cause(named: &Named) -> String {
    match named {
        Named::Layout(layout) => format!("layout `{}`", layout.name()),
        Named::Enum(layout) => format!("enum `{}`", layout.name()),
    }
}

/// A user-defined value type with `==` and `!=`.
pub(super) struct ValueType<'a> {
    pub(super) name: &'a str,
    pub(super) docs: &'a str,
    pub(super) cause: &'a str,
}

impl ValueType<'_> {
    pub(super) fn print(
        &self,
        out: &mut Writer,
        scope: &mut Scope,
        underlying: &str,
        library: Option<&str>,
    ) -> Result<(), Error> {
        let ty = scope.claim(escape(self.name), self.cause)?;
        // Free functions are imported with their file, so they carry the type's name.
        let stem = Stem::among(self.name, [].into_iter());
        let mut name = |test| scope.claim(stem.pascal(test, ""), self.cause);
        let operators = [(name("eq")?, "=="), (name("ne")?, "!=")];
        out.gap();
        out.comment("///", syntax::notice(self.docs));
        out.line(&format!("type {ty} is {underlying};"));
        out.gap();
        if let Some(library) = library {
            out.line(&format!("using {library} for {ty} global;"));
        }
        let bindings = operators.each_ref().map(|(function, sign)| format!("{function} as {sign}"));
        out.list("using {", &bindings, &format!("}} for {ty} global;"));
        let [a, b] = ["_a", "_b"].map(|variable| scope.local(variable));
        for (name, sign) in operators {
            let function = Function {
                natspec: vec![format!("@notice `{sign}` on every bit of the `{underlying}`.")],
                name,
                params: vec![format!("{ty} {a}"), format!("{ty} {b}")],
                returns: vec!["bool".into()],
                body: vec![Code::Line(format!("return {ty}.unwrap({a}) {sign} {ty}.unwrap({b});"))],
            };
            function.print(out, &["pure"]);
        }
        Ok(())
    }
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
