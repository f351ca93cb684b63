//! `use` declarations, taken apart into one step for each segment.

use super::names::Target;
use super::outline::{Binding, Item, Outline};
use super::tokens::span;
use crate::files::depth::Lazy;
use crate::files::report::Span;
use crate::rust::name_of;
use proc_macro2::Ident;
use syn::UseTree;

/// What the first segment of a path is looked up in.
#[derive(Clone, Copy)]
pub(super) enum Prefix {
    /// The names in sight, and then the crates.
    None,
    /// `::`: the crates.
    Absolute,
    /// Another segment, as an index into [`Outline::imports`].
    Import(usize),
}

/// One segment of an imported path.
pub(super) struct Import {
    pub(super) scope: usize,
    pub(super) prefix: Prefix,
    pub(super) name: String,
    pub(super) span: Span,
    /// By namespace.
    pub(super) targets: [Lazy<Option<Target>>; 3],
}

impl Outline {
    /// Binds the names of `tree`, with the visibility and the doubt of `like`.
    pub(super) fn add_use(&mut self, scope: usize, prefix: Prefix, tree: &UseTree, like: &Binding) {
        let (ident, bound) = match (tree, prefix) {
            (UseTree::Name(name), _) => (&name.ident, &name.ident),
            (UseTree::Rename(rename), _) => (&rename.ident, &rename.rename),
            (UseTree::Path(path), _) => {
                let prefix = Prefix::Import(self.add_import(scope, prefix, &path.ident));
                return self.add_use(scope, prefix, &path.tree, like);
            }
            (UseTree::Group(group), _) => {
                return group.items.iter().for_each(|tree| self.add_use(scope, prefix, tree, like));
            }
            (UseTree::Glob(glob), Prefix::Import(module)) => {
                let (item, span) = (
                    Item::Import(module),
                    self.imports[module].span.to(span(glob.star_token.span)),
                );
                return self.scopes[scope].globs.push(Binding { item, span, ..like.clone() });
            }
            (UseTree::Glob(_), _) => return,
        };
        let name = match prefix {
            Prefix::Import(module) if bound == "self" => self.imports[module].name.clone(),
            _ => name_of(bound),
        };
        let item = Item::Import(self.add_import(scope, prefix, ident));
        self.bind(scope, name, Binding { item, span: span(bound.span()), ..like.clone() });
    }

    pub(super) fn add_import(&mut self, scope: usize, prefix: Prefix, ident: &Ident) -> usize {
        let (name, span) = (name_of(ident), span(ident.span()));
        self.imports.push(Import { scope, prefix, name, span, targets: Default::default() });
        self.imports.len() - 1
    }

    pub(super) fn bind(&mut self, scope: usize, name: String, binding: Binding) {
        let bindings =
            self.scopes[scope].names.entry(name).or_insert_with(|| Vec::with_capacity(1));
        bindings.push(binding);
    }
}
