//! Resolves paths by Rust's rules of scope, shadowing, globs and visibility.

use super::Reader;
use super::imports::Prefix;
use super::library::{self, Known, Module};
use super::outline::{Binding, Item, Namespace, ROOT};
use super::tokens::span;
use crate::files::report::{Problem, Span, brief};
use crate::rust::name_of;
use proc_macro2::Ident;
use std::collections::HashSet;
use std::rc::Rc;

/// Many names under many globs would take quadratic time.
const MAX_VISITS: usize = 20_000_000;

/// What a path leads to.
#[derive(Clone, PartialEq)]
pub(super) enum Target {
    /// Never an import.
    Item(Item),
    Known(Known),
    /// Something in another file or crate, with its path.
    Foreign(Rc<str>),
}

/// One use of a name.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub(super) name: &'a str,
    pub(super) span: Span,
    pub(super) namespace: Namespace,
}

/// What one scope, with its globs, says of a name.
#[derive(Default)]
struct Search {
    found: Option<Target>,
    /// A glob that cannot be seen through.
    opaque: Option<Span>,
    seen: HashSet<(usize, usize)>,
}

type Found = Result<Option<Target>, Problem>;

impl Query<'_> {
    fn refuse(self, fault: &str) -> Problem {
        Problem::new(self.span, format!("`{}` {fault}", brief(self.name)))
    }
}

impl Reader {
    /// The target of a path in a type, an expression or an attribute.
    pub(super) fn resolve(
        &self,
        scope: usize,
        absolute: bool,
        path: &[&Ident],
        namespace: Namespace,
    ) -> Result<Target, Problem> {
        let mut target = None;
        for (index, ident) in path.iter().enumerate() {
            let is_last = index + 1 == path.len();
            let namespace = if is_last { namespace } else { Namespace::Type };
            let query = Query { name: &name_of(ident), span: span(ident.span()), namespace };
            let found = match &target {
                None if absolute => Some(self.external(query.name)),
                None => self.first_segment(scope, query, !is_last)?,
                Some(parent) => self.member(parent, query)?,
            };
            target = Some(found.ok_or_else(|| self.not_found(scope, target.as_ref(), query))?);
        }
        target.ok_or_else(|| Problem::new(Span::default(), "expected a path"))
    }

    /// Whether a path of one name, followed by `::`, would lead into a module of this file.
    pub(super) fn is_local_module(&self, scope: usize, path: &[&Ident]) -> bool {
        let [ident] = path else { return false };
        let query =
            Query { name: &name_of(ident), span: span(ident.span()), namespace: Namespace::Type };
        matches!(self.first_segment(scope, query, true), Ok(Some(Target::Item(Item::Module(_)))))
    }

    pub(super) fn first_segment(
        &self,
        scope: usize,
        query: Query<'_>,
        may_be_crate: bool,
    ) -> Found {
        let outline = &self.outline;
        let is_type = query.namespace == Namespace::Type;
        let module = |module: Option<usize>| {
            module.map_or_else(
                || self.foreign(query.name.into()),
                |it| Target::Item(Item::Module(it)),
            )
        };
        match query.name {
            "self" if is_type => return Ok(Some(module(Some(outline.module(scope))))),
            "super" if is_type => return Ok(Some(module(outline.parent_module(scope)))),
            "crate" if is_type => return Ok(Some(module(outline.is_crate_root.then_some(ROOT)))),
            _ => {}
        }
        let primitive = library::primitive(query.name).filter(|_| is_type).map(Target::Known);
        // Other files are taken not to redefine the primitives, or the crates that we know.
        let is_trusted = primitive.is_some()
            || may_be_crate && matches!(self.external(query.name), Target::Known(_));
        let mut macro_glob = None;
        for scope in outline.in_sight(scope) {
            let mut search = Search::default();
            self.search(scope, None, query, &mut search)?;
            match (search.found, search.opaque) {
                // A module does not hide the primitive of its name.
                (Some(Target::Item(Item::Module(_))), _)
                    if !may_be_crate && primitive.is_some() =>
                {
                    break;
                }
                (Some(found), _) => return Ok(Some(found)),
                // rustc does not let a glob hide an outer macro.
                (None, Some(glob)) if query.namespace == Namespace::Macro => {
                    macro_glob = Some(glob)
                }
                (None, Some(glob)) if !is_trusted => return Err(opaque(query, glob)),
                (None, _) => {}
            }
        }
        if let Some(glob) = macro_glob {
            return Err(opaque(query, glob));
        }
        Ok(primitive.or_else(|| (may_be_crate && is_type).then(|| self.external(query.name))))
    }

    fn external(&self, name: &str) -> Target {
        Module::of_crate(name)
            .map_or_else(|| self.foreign(name.into()), |it| Target::Known(Known::Module(it)))
    }

    fn foreign(&self, path: String) -> Target {
        match self.outline.library_paths.contains(&path) {
            true => Target::Known(Known::Module(Module::EvmBitfield)),
            false => Target::Foreign(brief(&path).into()),
        }
    }

    fn member(&self, parent: &Target, query: Query<'_>) -> Found {
        let is_type = query.namespace == Namespace::Type;
        Ok(match *parent {
            _ if query.name == "self" => is_type.then(|| parent.clone()),
            Target::Item(Item::Module(module)) if query.name == "super" => {
                self.first_segment(module, query, true)?
            }
            Target::Item(Item::Module(module)) => {
                let mut search = Search::default();
                self.search(module, None, query, &mut search)?;
                match search.opaque.filter(|_| search.found.is_none()) {
                    Some(glob) => return Err(opaque(query, glob)),
                    None => search.found,
                }
            }
            Target::Known(Known::Module(Module::EvmBitfield))
                if query.namespace == Namespace::Macro =>
            {
                library::attribute_macro(query.name).map(|it| Target::Known(Known::Attribute(it)))
            }
            Target::Known(Known::Module(module)) => {
                module.member(query.name).filter(|_| is_type).map(Target::Known)
            }
            Target::Foreign(ref path) => Some(self.foreign(format!("{path}::{}", query.name))),
            Target::Item(_) | Target::Known(_) => None,
        })
    }

    /// Looks in a scope and then through its globs. `viewer` is given when the scope is reached by
    /// a glob, which brings only what is visible from there.
    fn search(
        &self,
        scope: usize,
        viewer: Option<usize>,
        query: Query<'_>,
        search: &mut Search,
    ) -> Result<(), Problem> {
        if let Some((binding, target)) = self.defined(scope, query)? {
            return match self.is_visible(binding, viewer, query)? {
                true => search.offer(target, binding, query),
                false => Ok(()),
            };
        }
        if let Some((name, call)) = self
            .outline
            .macros
            .might_define(scope, query.name)
            .filter(|_| query.namespace != Namespace::Macro)
        {
            let problem = query.refuse("may be defined by a macro, which only rustc can expand");
            return Err(problem
                .related(*call, format!("such as `{}!`", brief(name)))
                .help("define or import it by name, beside the declaration"));
        }
        for glob in &self.outline.scopes[scope].globs {
            self.visit(query)?;
            if self.is_visible(glob, viewer, query)? {
                let within = |inner| {
                    self.outline.ancestors(inner).find(|&outer| self.encloses(outer, scope))
                };
                let viewer = viewer.and_then(within).unwrap_or(scope);
                self.depth.descend(query.span, || self.search_glob(glob, viewer, query, search))?;
            }
        }
        Ok(())
    }

    fn search_glob(
        &self,
        glob: &Binding,
        viewer: usize,
        query: Query<'_>,
        search: &mut Search,
    ) -> Result<(), Problem> {
        let source = match glob.item {
            Item::Import(index) if self.is_resolving(index) => return Ok(()),
            Item::Import(index) => match self.import(index, Namespace::Type) {
                Err(limit) if limit.unreadable => return Err(limit),
                source => source.ok().flatten(),
            },
            _ => None,
        };
        let earlier = search.found.take();
        match source {
            Some(Target::Item(Item::Module(module))) => {
                if search.seen.insert((module, viewer)) {
                    self.search(module, Some(viewer), query, search)?;
                }
            }
            Some(known @ Target::Known(Known::Module(_))) => {
                search.found = self.member(&known, query)?
            }
            _ => search.opaque = Some(glob.span),
        }
        match std::mem::replace(&mut search.found, earlier) {
            Some(found) => search.offer(found, glob, query),
            None => Ok(()),
        }
    }

    /// What a scope defines or imports by name.
    pub(super) fn defined(
        &self,
        scope: usize,
        query: Query<'_>,
    ) -> Result<Option<(&Binding, Target)>, Problem> {
        let mut found: Option<(&Binding, Target)> = None;
        for binding in self.outline.scopes[scope].names.get(query.name).into_iter().flatten() {
            self.visit(query)?;
            let Some(target) = self.target(binding, query)? else { continue };
            check_doubt(binding, query)?;
            // Beside a definition, a foreign name can only be in another namespace.
            match &found {
                None | Some((_, Target::Foreign(_))) => found = Some((binding, target)),
                Some(_) if matches!(target, Target::Foreign(_)) => {}
                Some((first, _)) => {
                    let problem = Query { span: binding.span, ..query }.refuse("is declared twice");
                    return Err(problem
                        .related(first.span, "first declared here")
                        .help("rename one"));
                }
            }
        }
        Ok(found)
    }

    fn target(&self, binding: &Binding, query: Query<'_>) -> Found {
        let (namespace, target) = match binding.item {
            Item::Import(index) if self.is_resolving(index) => return Ok(None),
            Item::Import(index) => return self.import(index, query.namespace),
            Item::ModuleFile => (Namespace::Type, Target::Foreign(brief(query.name).into())),
            item @ Item::Constant(_) => (Namespace::Value, Target::Item(item)),
            item @ Item::Other(namespace) => (namespace, Target::Item(item)),
            item @ (Item::Module(_) | Item::Alias(_) | Item::Candidate(_)) => {
                (Namespace::Type, Target::Item(item))
            }
        };
        Ok((namespace == query.namespace).then_some(target))
    }

    /// An import takes no part in resolving its own path.
    fn is_resolving(&self, index: usize) -> bool {
        let segments = std::iter::successors(Some(&self.outline.imports[index]), |import| {
            match import.prefix {
                Prefix::Import(prefix) => Some(&self.outline.imports[prefix]),
                Prefix::None | Prefix::Absolute => None,
            }
        });
        segments.flat_map(|import| &import.targets).any(|target| target.is_being_computed())
    }

    fn import(&self, index: usize, namespace: Namespace) -> Found {
        let import = &self.outline.imports[index];
        let query = Query { name: &import.name, span: import.span, namespace };
        let resolve = || match import.prefix {
            Prefix::Absolute => {
                Ok((namespace == Namespace::Type).then(|| self.external(query.name)))
            }
            // rustc refuses an import that starts with a crate's name if a glob has that name too.
            Prefix::None
                if namespace == Namespace::Type
                    && matches!(self.external(query.name), Target::Known(_))
                    && !self.is_bound(import.scope, query.name) =>
            {
                Ok(Some(self.external(query.name)))
            }
            Prefix::None => self.first_segment(import.scope, query, true),
            Prefix::Import(prefix) => match self.import(prefix, Namespace::Type)? {
                Some(parent @ Target::Item(Item::Module(_))) => self.member(&parent, query),
                // Something that we do not know may still be there, and hide an outer name.
                Some(Target::Known(Known::Module(module))) if !module.knows(query.name) => {
                    Ok(Some(self.foreign(query.name.into())))
                }
                Some(parent @ (Target::Known(Known::Module(_)) | Target::Foreign(_))) => {
                    self.member(&parent, query)
                }
                _ => Ok(Some(self.foreign(query.name.into()))),
            },
        };
        import.targets[namespace as usize]
            .get(query.name, query.span, || self.depth.descend(query.span, resolve))
    }

    fn is_bound(&self, scope: usize, name: &str) -> bool {
        self.outline
            .in_sight(scope)
            .any(|scope| self.outline.scopes[scope].names.contains_key(name))
    }

    fn is_visible(
        &self,
        binding: &Binding,
        viewer: Option<usize>,
        query: Query<'_>,
    ) -> Result<bool, Problem> {
        let Some(viewer) = viewer else { return Ok(true) };
        let module = binding.visible_in.ok_or_else(|| {
            let problem = query.refuse("may come through a glob from a `pub(in …)` item");
            problem.related(binding.span, "declared here").help("import it by name")
        })?;
        Ok(self.encloses(module, viewer))
    }

    fn encloses(&self, outer: usize, inner: usize) -> bool {
        self.outline.ancestors(inner).any(|scope| scope == outer)
    }

    fn visit(&self, query: Query<'_>) -> Result<(), Problem> {
        self.visits.set(self.visits.get() + 1);
        if self.visits.get() <= MAX_VISITS {
            return Ok(());
        }
        let problem =
            query.refuse(&format!("was not found within the file's limit of {MAX_VISITS} steps"));
        Err(problem.help("use fewer glob imports").unreadable())
    }

    fn not_found(&self, scope: usize, parent: Option<&Target>, query: Query<'_>) -> Problem {
        let what = match query.namespace {
            Namespace::Type => "type",
            Namespace::Value => "constant",
            Namespace::Macro => "attribute",
        };
        let scopes: Vec<usize> = match parent {
            None => self.outline.in_sight(scope).collect(),
            Some(&Target::Item(Item::Module(module))) => vec![module],
            Some(_) => {
                return query
                    .refuse(&format!("is not a {what} that is known without rustc"))
                    .help(format!("use a {what} that this file declares"));
            }
        };
        let problem =
            Problem::new(query.span, format!("cannot find the {what} `{}`", brief(query.name)));
        if let Some(import) = library::import_of(query.name).filter(|_| parent.is_none()) {
            return problem.help(format!("add `{import}`"));
        }
        let declared = scopes.iter().flat_map(|&scope| self.outline.scopes[scope].names.keys());
        let common = ["bool", "u8", "u16", "u32", "u64", "u128", "i8", "i16", "i32", "i64", "i128"];
        let common = common.into_iter().filter(|_| query.namespace == Namespace::Type);
        let near = self.speller.near(query.name, common.chain(declared.map(String::as_str)));
        problem.help("declare or import it in this file; macros are not expanded").suggest(near)
    }
}

impl Search {
    fn offer(
        &mut self,
        target: Target,
        binding: &Binding,
        query: Query<'_>,
    ) -> Result<(), Problem> {
        check_doubt(binding, query)?;
        match &self.found {
            None | Some(Target::Foreign(_)) => self.found = Some(target),
            Some(first) if *first == target || matches!(target, Target::Foreign(_)) => {}
            Some(_) => {
                let problem = query.refuse("is ambiguous, since two globs import it");
                return Err(problem.related(binding.span, "one is here").help("import it by name"));
            }
        }
        Ok(())
    }
}

fn check_doubt(binding: &Binding, query: Query<'_>) -> Result<(), Problem> {
    let Some((name, span)) = binding.doubt.as_deref() else { return Ok(()) };
    let problem =
        query.refuse(&format!("depends on `#[{}]`, which only rustc can evaluate", brief(name)));
    Err(problem.related(*span, "applied here").help("remove the attribute"))
}

fn opaque(query: Query<'_>, glob: Span) -> Problem {
    let problem = query.refuse("may come from a glob import of something outside this file");
    problem
        .related(glob, "imported here")
        .help("import it by name from `evm_bitfield`, or declare it in this file")
}
