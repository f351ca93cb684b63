//! Says which accessor each function is: by a tag from outside, by its own tag, or by its name.
//!
//! All three come down to the text of a tag, which `reader` checks against the `signature`.

pub(crate) mod callable;
pub(crate) mod generated;
mod hooks;
pub(crate) mod model;
mod operands;
mod path;
mod reader;
mod revert;
mod signature;

use crate::{Artifact, Error, Project};
use evm_bitfield_core::report::{Speller, brief, choices, plain_name};
use evm_bitfield_core::{Kind, Layout};
use evm_bitfield_syntax::solidity::{ContractKind, FileId, Item, ItemId, Mistake, TAG, Visibility};
use model::{Binding, Bindings, Origin, Site, Unbound};
use reader::{Layouts, Reader};
use signature::Signature;
use std::sync::Arc;

/// Binds the functions of a Solidity file or of an artifact to the fields of some layouts.
#[derive(Clone, Debug, Default)]
pub struct Binder {
    layouts: Vec<Arc<Layout>>,
    /// Each is `function=tag`.
    given: Vec<String>,
}

impl Binder {
    /// A tag may mean these layouts, and those of its own file and its imports.
    pub fn new(layouts: impl IntoIterator<Item = impl Into<Arc<Layout>>>) -> Self {
        Self { layouts: layouts.into_iter().map(Into::into).collect(), given: Vec::new() }
    }

    /// Tags a function from outside: `storeHigh=set high`, or `Library.storeHigh=set high`.
    #[must_use]
    pub fn with_tag(mut self, tag: &str) -> Self {
        self.given.push(tag.into());
        self
    }

    /// Binds the functions of the project's first file, or of one `container` in it. One without
    /// a tag is bound by its name if that fits.
    pub fn source(&self, project: &Project, container: Option<&str>) -> Result<Bindings, Error> {
        // Without an import, a function would be left unbound for a type that it does have.
        project.check()?;
        self.bind_source(project, container, true)
    }

    /// Binds the functions of the project's first file that have a tag.
    pub fn tagged(&self, project: &Project) -> Result<Bindings, Error> {
        self.bind_source(project, None, false)
    }

    /// Binds the external functions of a compiled contract.
    pub fn artifact(&self, artifact: &Artifact) -> Result<Bindings, Error> {
        let (empty, layouts) = (Project::empty(), Layouts { given: &self.layouts, in_sight: &[] });
        let entries = artifact.abi.iter().filter(|entry| entry["type"] == "function");
        let signatures: Vec<_> =
            entries.map(|it| Signature::of_abi(artifact, it, &empty)).collect();
        let given = self.bind_given(&signatures.iter().collect::<Vec<_>>(), layouts)?;
        let mut bindings = Bindings::default();
        for (signature, given) in signatures.iter().zip(given) {
            bindings.add(&signature.site, given.map_or_else(|| by_name(signature, layouts), Ok));
        }
        Ok(bindings)
    }

    /// Binds one function by the text of a tag, whatever tag it has. Only the layouts given to
    /// [`new`](Self::new) are in sight.
    #[doc(hidden)]
    pub fn function(
        &self,
        project: &Project,
        id: ItemId,
        tag: &str,
        origin: Origin,
    ) -> Result<Binding, Mistake> {
        let layouts = Layouts { given: &self.layouts, in_sight: &[] };
        reader::bind(&Signature::of_source(project, id), layouts, tag, origin)
    }

    fn bind_source(
        &self,
        project: &Project,
        container: Option<&str>,
        use_names: bool,
    ) -> Result<Bindings, Error> {
        let in_sight = project.layouts()?;
        let layouts = Layouts { given: &self.layouts, in_sight: &in_sight };
        let signatures: Vec<_> =
            functions(project, container)?.map(|id| Signature::of_source(project, id)).collect();
        let item =
            |signature: &Signature<'_>| &project[signature.site.item.expect("it has source")];
        let callable: Vec<_> =
            signatures.iter().filter(|it| obstacle(item(it)).is_none()).collect();
        let mut given = self.bind_given(&callable, layouts)?.into_iter();
        let (mut bindings, mut mistakes) = (Bindings::default(), Vec::new());
        for signature in &signatures {
            let obstacle = obstacle(item(signature));
            let found = match obstacle.map_or_else(|| given.next().flatten(), |_| None) {
                Some(binding) => Ok(Some(binding)),
                None => by_tag(signature, item(signature), layouts),
            };
            match (found, obstacle) {
                (Err(mistake), _) => mistakes.push((FileId::ROOT, mistake)),
                (Ok(Some(binding)), _) => bindings.bound.push(binding),
                (Ok(None), Some(obstacle)) => bindings.add(&signature.site, Err(obstacle.into())),
                (Ok(None), None) if use_names => {
                    bindings.add(&signature.site, by_name(signature, layouts))
                }
                (Ok(None), None) => bindings.add(&signature.site, Err("it has no tag".into())),
            }
        }
        if mistakes.is_empty() {
            return Ok(bindings);
        }
        // A missing import is the likely cause of whatever was not found.
        project.check()?;
        Err(project.diagnostics(mistakes).into())
    }

    /// The binding that a tag from outside gives to each signature. Of overloads, one must fit.
    fn bind_given(
        &self,
        signatures: &[&Signature<'_>],
        layouts: Layouts<'_>,
    ) -> Result<Vec<Option<Binding>>, Error> {
        let mut bindings = vec![None; signatures.len()];
        for given in &self.given {
            let refuse = |mistake: Mistake| Error::from(mistake.in_text("--bind", given));
            let (key, tag) = given.split_once('=').ok_or_else(|| {
                let mistake = Mistake::new(0..given.len(), "expected `function=tag`");
                refuse(mistake.help("write it as in `storeHigh=set high`"))
            })?;
            let (container, name) =
                key.trim().rsplit_once('.').map_or((None, key.trim()), |(a, b)| (Some(a), b));
            let is_meant = |site: &Site| {
                site.name == name && (container.is_none() || site.container.as_deref() == container)
            };
            let (mut first_mistake, mut is_bound) = (None, false);
            for (signature, slot) in
                signatures.iter().zip(&mut bindings).filter(|(it, _)| is_meant(&it.site))
            {
                match reader::bind(signature, layouts, tag, Origin::Given) {
                    Ok(binding) => (*slot, is_bound) = (Some(binding), true),
                    Err(mistake) => {
                        first_mistake = first_mistake.or(Some(mistake.moved(key.len() + 1)))
                    }
                }
            }
            if !is_bound {
                return Err(refuse(first_mistake.unwrap_or_else(|| {
                    let names: Vec<_> = signatures.iter().map(|it| &it.site.name).collect();
                    let message = format!(
                        "there is no function `{}` that can be called here",
                        brief(key.trim())
                    );
                    Mistake::new(0..key.len(), message).help(choices(name, &names))
                })));
            }
        }
        Ok(bindings)
    }
}

impl Bindings {
    fn add(&mut self, site: &Site, binding: Result<Binding, String>) {
        match binding {
            Ok(binding) => self.bound.push(binding),
            Err(reason) => self.unbound.push(Unbound { site: site.clone(), reason }),
        }
    }
}

/// The functions of the first file or of one container in it, but for those of interfaces.
fn functions<'a>(
    project: &'a Project,
    container: Option<&'a str>,
) -> Result<impl Iterator<Item = ItemId> + 'a, Error> {
    let items = project.root().items.iter().copied();
    let containers =
        items.clone().map(|id| &project[id]).filter(|item| item.as_contract().is_some());
    let names: Vec<_> = containers.map(|item| item.name.as_str()).collect();
    if let Some(name) = container.filter(|name| !names.contains(name)) {
        let (file, choices) = (&project.root().name, choices(name, &names));
        return Err(Error::NotFound(format!(
            "`{file}` has no library or contract `{}`; {choices}",
            brief(name)
        )));
    }
    Ok(items.filter(move |&id| {
        let owner = project[id].scope.container.map(|owner| &project[owner]);
        let kind = owner.and_then(Item::as_contract).map(|contract| contract.kind);
        project[id].as_function().is_some()
            && kind != Some(ContractKind::Interface)
            && container.is_none_or(|name| owner.is_some_and(|owner| owner.name == name))
    }))
}

/// Why a harness cannot call the function.
fn obstacle(item: &Item) -> Option<&'static str> {
    let function = item.as_function()?;
    match (function.visibility, &function.body) {
        (_, None) => Some("it has no body"),
        (Visibility::External, _) => Some("it is external, so only an artifact has it"),
        _ => None,
    }
}

/// The spans of a mistake are bytes of the file.
fn by_tag(
    signature: &Signature<'_>,
    item: &Item,
    layouts: Layouts<'_>,
) -> Result<Option<Binding>, Mistake> {
    let (own, others): (Vec<_>, Vec<_>) = signature.project[item.scope.file]
        .tags(&item.docs)
        .into_iter()
        .partition(|tag| tag.name == TAG);
    let speller = Speller::default();
    if let Some(tag) = others.iter().find(|tag| tag.is_ours(&speller)) {
        let message = format!("unknown tag `@custom:{}`", brief(&tag.name));
        return Err(
            Mistake::new(tag.span.clone(), message).help("did you mean `@custom:bitfield`?")
        );
    }
    match (&own[..], obstacle(item)) {
        ([], _) => Ok(None),
        ([_, second, ..], _) => {
            let mistake =
                Mistake::new(second.span.clone(), format!("`{}` has two tags", item.name));
            Err(mistake.help("name all its fields in one, as in `set low, high`"))
        }
        ([tag], Some(obstacle)) => {
            let message = format!("`{}` cannot be bound: {obstacle}", item.name);
            Err(Mistake::new(tag.span.clone(), message)
                .help("tag an internal function with a body, which may be `{}`"))
        }
        ([tag], None) => reader::bind(signature, layouts, &tag.text, Origin::Tag)
            .map(Some)
            .map_err(|mistake| mistake.moved(tag.span.end)),
    }
}

/// `x`, `getX`, `isX`, `setX` and `withX`, each perhaps with `At`. The error is the reason why not.
fn by_name(signature: &Signature<'_>, layouts: Layouts<'_>) -> Result<Binding, String> {
    let layouts =
        if layouts.given.is_empty() { layouts } else { Layouts { in_sight: &[], ..layouts } };
    let name = plain_name(&signature.site.name);
    let verbs = [("", "get"), ("get", "get"), ("is", "get"), ("set", "set"), ("with", "set")];
    let mut reason = None;
    for (suffix, (prefix, operation)) in
        ["", "at"].into_iter().flat_map(|suffix| verbs.map(|it| (suffix, it)))
    {
        let Some(stem) = name.strip_prefix(prefix).and_then(|it| it.strip_suffix(suffix)) else {
            continue;
        };
        for field in layouts.all().filter_map(|layout| path::field(layout, stem)) {
            let endings: &[&str] = match (field.kind(), suffix) {
                (Kind::Array { .. }, "") => &["[]", ""],
                (Kind::Array { .. }, _) => &["[]"],
                (_, "") => &[""],
                _ => &[],
            };
            for ending in endings {
                let tag = format!("{operation} {}{ending}", field.name());
                match reader::bind(signature, layouts, &tag, Origin::Name) {
                    Ok(binding) => return Ok(binding),
                    Err(mistake) => {
                        reason = reason.or(Some(format!("it is not `{tag}`: {}", mistake.message)))
                    }
                }
            }
        }
    }
    Err(reason.unwrap_or_else(|| "no field has its name".into()))
}
