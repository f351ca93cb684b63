//! What a skim of a Rust file finds: its scopes, and the names that each defines.

use super::imports::Import;
use super::integer::Integer;
use super::macros::Macros;
use super::types::RustType;
use crate::files::depth::Lazy;
use crate::files::report::{Report, Span, brief};
use proc_macro2::TokenTree;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// The file's own scope.
pub(super) const ROOT: usize = 0;

#[derive(Default)]
pub(super) struct Outline {
    pub(super) scopes: Vec<Scope>,
    pub(super) imports: Vec<Import>,
    pub(super) constants: Vec<Deferred<Integer>>,
    pub(super) aliases: Vec<Deferred<RustType>>,
    /// Structs and enums, any of which may be a declaration.
    pub(super) candidates: Vec<Candidate>,
    /// Attributes that may be ours, where no declaration can be read.
    pub(super) strays: Vec<Stray>,
    pub(super) macros: Macros,
    /// The paths that `crate = path` says are evm-bitfield.
    pub(super) library_paths: HashSet<String>,
    /// Whether `crate::` means this file.
    pub(super) is_crate_root: bool,
    pub(super) report: Report,
}

/// A module or a block.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) parent: Option<usize>,
    pub(super) is_module: bool,
    /// The name of its module or function.
    pub(super) label: Option<String>,
    pub(super) names: HashMap<String, Vec<Binding>>,
    pub(super) globs: Vec<Binding>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Namespace {
    Type,
    Value,
    Macro,
}

#[derive(Clone)]
pub(super) struct Binding {
    pub(super) item: Item,
    pub(super) span: Span,
    /// The module within which it is visible; `None` for `pub(in path)`.
    pub(super) visible_in: Option<usize>,
    /// The name and place of an attribute that could remove or change it.
    pub(super) doubt: Option<Rc<(String, Span)>>,
}

/// What a name is bound to. The numbers index the outline's lists.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Item {
    Module(usize),
    /// `mod name;`
    ModuleFile,
    Import(usize),
    Constant(usize),
    Alias(usize),
    Candidate(usize),
    Other(Namespace),
}

/// An item that is parsed only if a layout needs it.
pub(super) struct Deferred<T> {
    pub(super) scope: usize,
    pub(super) tokens: Vec<TokenTree>,
    pub(super) value: Lazy<T>,
}

pub(super) struct Candidate {
    pub(super) scope: usize,
    pub(super) name: String,
    pub(super) span: Span,
    /// The whole item, from its first attribute.
    pub(super) tokens: Vec<TokenTree>,
}

pub(super) struct Stray {
    /// The last segment of its path.
    pub(super) name: String,
    pub(super) span: Span,
    /// The macro among whose tokens it is.
    pub(super) within: Option<String>,
}

impl Outline {
    /// A scope and those around it, innermost first.
    pub(super) fn ancestors(&self, scope: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent)
    }

    /// The scopes whose names can be used without a path: blocks, up to the first module.
    pub(super) fn in_sight(&self, scope: usize) -> impl Iterator<Item = usize> {
        let outer =
            |&scope: &usize| self.scopes[scope].parent.filter(|_| !self.scopes[scope].is_module);
        std::iter::successors(Some(scope), outer)
    }

    /// What `self` means in a scope.
    pub(super) fn module(&self, scope: usize) -> usize {
        self.in_sight(scope).last().unwrap_or(scope)
    }

    /// What `super` means in a scope, if that is in this file.
    pub(super) fn parent_module(&self, scope: usize) -> Option<usize> {
        Some(self.module(self.scopes[self.module(scope)].parent?))
    }

    /// The path of a name, through modules and functions.
    pub(super) fn qualify(&self, scope: usize, name: &str) -> String {
        let labels = self.ancestors(scope).filter_map(|scope| self.scopes[scope].label.as_deref());
        let mut path: Vec<String> = std::iter::once(name.into()).chain(labels.map(brief)).collect();
        path.reverse();
        path.join("::")
    }
}
