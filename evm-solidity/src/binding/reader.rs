//! Makes a binding from one tag and one signature.

use super::model::{Binding, Origin};
use super::operands::Operands;
use super::path;
use super::signature::Signature;
use evm_bitfield_core::__private::check_word_ops;
use evm_bitfield_core::report::{brief, choices, list};
use evm_bitfield_core::{FieldLayout, Layout};
use evm_bitfield_syntax::solidity::{Mistake, Mode, Operation, Tag, TagPath, Value};
use std::ops::Range;
use std::sync::Arc;

/// The layouts that a tag may mean. It means one of `in_sight` only if none of `given` suits.
#[derive(Clone, Copy)]
pub(super) struct Layouts<'a> {
    pub(super) given: &'a [Arc<Layout>],
    pub(super) in_sight: &'a [Arc<Layout>],
}

impl<'a> Layouts<'a> {
    pub(super) fn all(self) -> impl Iterator<Item = &'a Arc<Layout>> {
        self.given.iter().chain(self.in_sight)
    }

    fn named(self, name: &str) -> Option<&'a Arc<Layout>> {
        self.all().find(|layout| layout.name() == name)
    }
}

/// The spans of its mistakes are bytes of `text`.
pub(super) struct Reader<'a> {
    pub(super) signature: &'a Signature<'a>,
    pub(super) text: &'a str,
    pub(super) tag: Tag,
}

pub(super) fn bind(
    signature: &Signature<'_>,
    layouts: Layouts<'_>,
    text: &str,
    origin: Origin,
) -> Result<Binding, Mistake> {
    let reader = Reader { signature, text, tag: Tag::parse(text)? };
    let (layout, paths) = reader.layout(layouts)?;
    reader.check(layout, &paths)?;
    let mut wanted = reader.targets(layout, &paths)?;
    let Operands { receiver, parameters, results } = reader.operands(layout, &mut wanted)?;
    let error = reader.tag.error.as_ref().map(|error| reader.revert(error, &parameters));
    Ok(Binding {
        site: signature.site.clone(),
        origin,
        tag: text.trim().into(),
        layout: Arc::clone(layout),
        operation: reader.tag.operation,
        targets: wanted.into_iter().map(|wanted| wanted.target).collect(),
        mode: reader.tag.mode.0,
        error: error.transpose()?,
        receiver,
        mutability: signature.mutability,
        parameters,
        results,
        virtual_callee: signature
            .site
            .item
            .and_then(|id| super::hooks::virtual_callee(signature.project, id)),
    })
}

impl Reader<'_> {
    pub(super) fn whole(&self) -> Range<usize> {
        let start = self.text.len() - self.text.trim_start().len();
        start..start + self.text.trim().len()
    }

    /// A mistake of the tag as a whole.
    pub(super) fn mistake(&self, message: impl Into<String>) -> Mistake {
        Mistake::new(self.whole(), message)
    }

    pub(super) fn evaluate(&self, span: Range<usize>) -> Result<Value, Mistake> {
        self.signature.project.evaluate(self.signature.scope, self.text, span)
    }

    /// The layout, and the paths without its name.
    fn layout<'a>(&self, layouts: Layouts<'a>) -> Result<(&'a Arc<Layout>, Vec<TagPath>), Mistake> {
        let (mut named, mut paths) = (None::<&Arc<Layout>>, self.tag.paths.clone());
        let needs_path = matches!(self.tag.operation, Operation::Get | Operation::Set);
        let may_stand_alone = paths.len() == 1 && !needs_path;
        for path in &mut paths {
            let first = &path.steps[0];
            let is_bare = first.element.is_none() && (path.steps.len() > 1 || may_stand_alone);
            let Some(layout) = layouts.named(&self.text[first.name.clone()]).filter(|_| is_bare)
            else {
                continue;
            };
            // A field may have the name of its layout.
            let next = path.steps.get(1).map(|next| &self.text[next.name.clone()]);
            let is_field = layout.field(layout.name()).is_some()
                && next.is_none_or(|next| path::field(layout, next).is_none());
            if is_field || next.is_none() && (path.negated || path.constant.is_some()) {
                continue;
            }
            if let Some(other) = named.replace(layout).filter(|other| other.name() != layout.name())
            {
                let message =
                    format!("this is in `{}`, but the word is a `{}`", layout.name(), other.name());
                return Err(Mistake::new(path.span.clone(), message));
            }
            path.steps.remove(0);
        }
        paths.retain(|path| !path.steps.is_empty());
        let word = match self.tag.operation {
            _ if self.signature.reads_state() => None,
            Operation::Pack => self.signature.results.first(),
            _ => self.signature.parameters.first(),
        };
        match named.or_else(|| layouts.named(word?.type_name.as_deref()?)) {
            Some(layout) => Ok((layout, paths)),
            None => {
                let bits = word
                    .and_then(|word| Some(word.scalars.as_ref().ok()?.first()?.primitive.bits()));
                Ok((self.only_suitable(layouts, &paths, bits)?, paths))
            }
        }
    }

    /// The one layout that has the fields, where neither the tag nor the word's type names one.
    fn only_suitable<'a>(
        &self,
        layouts: Layouts<'a>,
        paths: &[TagPath],
        bits: Option<u32>,
    ) -> Result<&'a Arc<Layout>, Mistake> {
        let names: Vec<_> =
            paths.iter().map(|path| &self.text[path.steps[0].name.clone()]).collect();
        let score = |layout: &Layout| {
            let fields = names.iter().filter(|name| path::field(layout, name).is_some()).count();
            (fields, bits == Some(layout.base()))
        };
        let best = |layouts: &'a [Arc<Layout>]| {
            let top = layouts.iter().map(|layout| score(layout)).max();
            (top, layouts.iter().filter(|layout| Some(score(layout)) == top).collect::<Vec<_>>())
        };
        let (given, in_sight) = (best(layouts.given), best(layouts.in_sight));
        let fields = |top: Option<(usize, bool)>| top.map(|(fields, _)| fields);
        let (top, found) = if fields(in_sight.0) > fields(given.0) { in_sight } else { given };
        match (&found[..], names.first()) {
            ([], _) => Err(self.mistake("no layout is in sight").help(
                "tag a struct with `@custom:bitfield Name`, import one, or give --layouts FILE",
            )),
            ([only], _) if layouts.all().count() == 1 => Ok(only),
            (_, Some(name)) if fields(top) == Some(0) => {
                let all = layouts
                    .all()
                    .flat_map(|it| it.fields().iter().map(|it| it.name()).chain([it.name()]));
                let message = format!("no layout in sight has a field `{}`", brief(name));
                let mistake = Mistake::new(paths[0].steps[0].name.clone(), message);
                Err(mistake.help(choices(name, &all.collect::<Vec<_>>())))
            }
            ([only], _) => Ok(only),
            ([first, ..], name) => {
                let all: Vec<_> = found.iter().map(|layout| layout.name()).collect();
                let field = name.map(|name| format!(".{name}")).unwrap_or_default();
                let example = format!("{} {}{field}", self.tag.operation.name(), first.name());
                let mistake = self.mistake(format!("this could be about any of {}", list(&all)));
                Err(mistake.help(format!("name the layout, as in `{example}`")))
            }
        }
    }

    /// Whether the operation takes these paths and this mode.
    fn check(&self, layout: &Layout, paths: &[TagPath]) -> Result<(), Mistake> {
        let (operation, (mode, mode_span)) = (self.tag.operation, self.tag.mode.clone());
        let name = operation.name();
        if mode == Mode::Truncate && !matches!(operation, Operation::Set | Operation::Pack) {
            return Err(Mistake::new(mode_span, format!("`{name}` cannot truncate")));
        }
        let is_sum = matches!(operation, Operation::Add | Operation::Sub);
        if let (Operation::Valid | Operation::Sanitize, Some(path)) = (operation, paths.first()) {
            let message = format!("`{name}` takes no field, and this is not the name of a layout");
            return Err(Mistake::new(path.span.clone(), message));
        }
        let is_plain =
            |field: &&FieldLayout| check_word_ops(field.ty().shape(), field.encoding()).is_ok();
        match layout.fields().iter().find(|field| !is_plain(field)) {
            Some(field) if is_sum && paths.is_empty() => Err(self.mistake(format!(
                "`{name}` of two words needs integers without attributes, which `{}` is not",
                field.name()
            ))),
            _ => Ok(()),
        }
    }
}
