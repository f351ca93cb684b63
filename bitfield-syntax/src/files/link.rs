//! Checks drafts with the one validator, each after the declarations that it holds.

use super::Declaration;
use super::depth::too_deep;
use super::draft::{Body, Draft, Field, Spanned, Type, TypeName, Variant, Word};
use super::report::{Problem, Report, Span, Speller, brief};
use evm_bitfield_core::__private::{
    Attributes, EncodingFault, Fault, Footprint, Message, element_width,
};
use evm_bitfield_core::{
    self as model, EnumLayout, FieldSpec, FieldType, Layout, LayoutError, LayoutErrors, MAX_DEPTH,
    Member, MemberType, PackedLayout, Position, Site, ValueType,
};
use std::collections::HashMap;
use std::sync::Arc;

/// What became of a draft.
#[derive(Debug, Default)]
pub(crate) struct Entry {
    pub(crate) name: String,
    pub(crate) qualified: Option<String>,
    pub(crate) auxiliary: bool,
    /// `None` if its report, or that of something that it needs, has a problem.
    pub(crate) declaration: Option<Declaration>,
    /// What the draft of a value type becomes, in place of a declaration.
    value_type: Option<Arc<ValueType>>,
    pub(crate) needs: Vec<usize>,
    pub(crate) report: Report,
    depth: usize,
    state: State,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum State {
    #[default]
    Waiting,
    Open,
    Done,
}

/// The walk keeps its own stack, because a file may chain a million declarations.
pub(crate) fn link(mut drafts: Vec<Draft>) -> Vec<Entry> {
    let mut entries: Vec<Entry> = drafts.iter().map(|_| Entry::default()).collect();
    let speller = Speller::default();
    let mut stack: Vec<(usize, State)> =
        (0..drafts.len()).rev().map(|at| (at, State::Open)).collect();
    while let Some((index, step)) = stack.pop() {
        if step == State::Done {
            entries[index] = finish(std::mem::take(&mut drafts[index]), &entries, &speller);
        } else if entries[index].state == State::Waiting {
            entries[index].state = State::Open;
            stack.push((index, State::Done));
            stack.extend(drafts[index].fields.iter().filter_map(need).map(|at| (at, State::Open)));
        }
    }
    entries
}

fn need(field: &Field) -> Option<usize> {
    field.ty.as_ref()?.scalar.builtin().err()
}

fn finish(draft: Draft, entries: &[Entry], speller: &Speller) -> Entry {
    let Draft { name, qualified, auxiliary, docs, body, fields, report } = draft;
    let mut linker = Linker { name: &name, docs: &docs, entries, speller, report, depth: 1 };
    let declaration = match &body {
        None | Some(Body::Value) => None,
        Some(Body::Layout(word)) => linker.layout(word, &fields).map(Declaration::from),
        Some(Body::Packed) => linker.packed(&fields).map(Declaration::from),
        Some(Body::Enum { width, variants, non_exhaustive }) => {
            linker.depth = 0;
            let layout = linker.enumeration(width, variants);
            layout.map(|layout| layout.with_non_exhaustive(*non_exhaustive).into())
        }
    };
    let is_value = matches!(body, Some(Body::Value));
    let value_type = fields.first().filter(|_| is_value).and_then(|field| linker.value(field));
    let Linker { report, depth, .. } = linker;
    Entry {
        name: name.value,
        qualified,
        auxiliary: auxiliary || is_value,
        value_type: value_type.filter(|_| report.is_empty()).map(Arc::new),
        declaration: declaration.filter(|_| report.is_empty()),
        needs: fields.iter().filter_map(need).collect(),
        report,
        depth,
        state: State::Done,
    }
}

/// Builds one declaration. A field with a problem is left out, so that the rest are still checked.
struct Linker<'a> {
    name: &'a Spanned<String>,
    docs: &'a str,
    entries: &'a [Entry],
    speller: &'a Speller,
    report: Report,
    depth: usize,
}

enum Held {
    Value(FieldType),
    Packed(Arc<PackedLayout>),
}

impl Linker<'_> {
    fn layout(&mut self, word: &Word, fields: &[Field]) -> Option<Layout> {
        let mut builder = Layout::builder(&self.name.value, word.base.value)
            .docs(self.docs)
            .abi(word.abi)
            .order(word.order)
            .ops(word.ops);
        if let Some(packing) = word.packing {
            builder = builder.packing(packing);
        }
        let mut kept = Vec::new();
        for field in fields {
            if let Some(spec) = self.field(field) {
                builder = builder.field(spec);
                kept.push(field);
            }
        }
        let mut known: HashMap<&str, bool> =
            fields.iter().map(|it| (&*it.name.value, false)).collect();
        known.extend(kept.iter().map(|field| (&*field.name.value, true)));
        let mut groups = Vec::new();
        for group in &word.groups {
            let members: Vec<_> =
                group.fields.iter().filter(|it| self.is_kept(it, &known)).collect();
            if !members.is_empty() || group.fields.is_empty() {
                builder = builder.group(&group.name.value, members.iter().map(|it| &it.value));
                groups.push(group.name.span);
            }
        }
        let sites = Sites::of_fields(word.base.span, &kept, groups);
        self.conclude(builder.build(), &sites, kept.len() == fields.len())
    }

    /// Whether a group's member reaches the builder. One that is no field at all is reported.
    fn is_kept(&mut self, member: &Spanned<String>, known: &HashMap<&str, bool>) -> bool {
        known.get(&*member.value).copied().unwrap_or_else(|| {
            let (layout, name) = (brief(&self.name.value), brief(&member.value));
            let problem = Problem::new(member.span, format!("`{layout}` has no field `{name}`"));
            self.report
                .add(problem.suggest(self.speller.near(&member.value, known.keys().copied())));
            false
        })
    }

    fn field(&mut self, field: &Field) -> Option<FieldSpec> {
        let ty = field.ty.as_ref()?;
        let Held::Value(scalar) = self.held(field, ty, None)? else {
            let message = format!(
                "field `{}` is a packed struct, which a word cannot hold",
                brief(&field.name.value)
            );
            self.report.add(Problem::new(field.span, message).help("nest a bitfield instead"));
            return None;
        };
        let whole = ty.lengths.iter().copied().fold(scalar, FieldType::array);
        let spec =
            FieldSpec::new(&field.name.value, if ty.reversed { whole.reversed() } else { whole });
        Some(spec.docs(&field.docs).private(field.private).attributes(field.attributes))
    }

    fn packed(&mut self, fields: &[Field]) -> Option<PackedLayout> {
        let (kept, members): (Vec<_>, Vec<_>) =
            fields.iter().filter_map(|field| Some((field, self.member(field)?))).unzip();
        let sites = Sites::of_fields(self.name.span, &kept, Vec::new());
        let result = PackedLayout::new(&self.name.value, members);
        Some(self.conclude(result, &sites, kept.len() == fields.len())?.with_docs(self.docs))
    }

    fn member(&mut self, field: &Field) -> Option<Member> {
        let ty = field.ty.as_ref()?;
        let held = self.held(field, ty, Some(ty.lengths.len()))?;
        let scalar =
            member_scalar(held, field, &ty.lengths).map_err(|it| self.refuse(field, &it)).ok()?;
        let ty = ty.lengths.iter().copied().fold(scalar, MemberType::array);
        Some(Member::new(&field.name.value, ty).with_docs(&field.docs).with_private(field.private))
    }

    fn refuse(&mut self, field: &Field, message: &Message) {
        let (problem, help) = message.problem_and_help();
        self.report
            .add(Problem { help: help.map(String::from), ..Problem::new(field.span, problem) });
    }

    /// The value type that this draft declares around the type of `field`.
    fn value(&mut self, field: &Field) -> Option<ValueType> {
        let ty = field.ty.as_ref()?;
        let Held::Value(scalar) = self.held(field, ty, None)? else {
            self.refuse(field, &Fault::ValueInner.message(&self.name.value));
            return None;
        };
        self.depth = 0;
        let inner = ty.lengths.iter().copied().fold(scalar, FieldType::array);
        self.wrap(&TypeName { name: self.name.clone(), docs: self.docs.into() }, &inner, field.span)
    }

    fn wrap(
        &mut self,
        TypeName { name, docs }: &TypeName,
        inner: &FieldType,
        at: Span,
    ) -> Option<ValueType> {
        let sites = Sites { base: at, parts: Vec::new(), groups: Vec::new() };
        let wrapped = ValueType::new(&name.value, inner).map_err(|errors| {
            errors.iter().for_each(|error| self.report.add(sites.problem(error, name.span)));
        });
        Some(wrapped.ok()?.with_docs(docs))
    }

    fn enumeration(&mut self, width: &Spanned<u32>, variants: &[Variant]) -> Option<EnumLayout> {
        let parts = variants.iter().map(|it| (&it.name, it.value.span)).collect();
        let sites = Sites { base: width.span, parts, groups: Vec::new() };
        let variants = variants
            .iter()
            .map(|it| model::Variant::new(&it.name.value, it.value.value).with_docs(&it.docs));
        let result = EnumLayout::new(&self.name.value, width.value, variants);
        Some(self.conclude(result, &sites, true)?.with_docs(self.docs))
    }

    /// The type of a field's scalar. A member of a packed struct gives its number of `arrays`.
    fn held(&mut self, field: &Field, ty: &Type, arrays: Option<usize>) -> Option<Held> {
        let (held, depth) = match ty.scalar.builtin().map_err(|index| &self.entries[index]) {
            Ok(inner) => match &ty.name {
                Some(name) => {
                    (Held::Value(FieldType::value(self.wrap(name, &inner, field.span)?)), 0)
                }
                None => (Held::Value(inner), 0),
            },
            Err(Entry { value_type: Some(ty), .. }) => {
                (Held::Value(FieldType::value(ty.clone())), 0)
            }
            Err(entry) if entry.state == State::Open => {
                let (outer, name) = (brief(&self.name.value), brief(&field.name.value));
                let message = format!("`{outer}` holds itself, through field `{name}`");
                self.report
                    .add(Problem::new(field.span, message).help("give the field another type"));
                return None;
            }
            Err(entry) => {
                let held = match entry.declaration.clone()? {
                    Declaration::Layout(layout) => Held::Value(FieldType::nested(layout)),
                    Declaration::Enum(layout) => Held::Value(FieldType::enumeration(layout)),
                    Declaration::Packed(layout) => Held::Packed(layout),
                };
                (held, entry.depth)
            }
        };
        // The validator refuses this too, but a limit is not a mistake in the layout. It counts
        // the layouts in a packed struct apart from the structs and arrays around them.
        let around = match (&held, arrays) {
            (Held::Value(_), Some(arrays)) => arrays,
            _ => depth + arrays.unwrap_or(0),
        };
        if around.max(depth) >= MAX_DEPTH as usize {
            self.report.add(too_deep(field.span, &format!("`{}`", brief(&self.name.value))));
            return None;
        }
        self.depth = self.depth.max(around + 1);
        Some(held)
    }

    /// Reports the validator's errors. With parts left out, those about the whole may be false.
    fn conclude<T>(
        &mut self,
        result: Result<T, LayoutErrors>,
        sites: &Sites,
        complete: bool,
    ) -> Option<T> {
        let complete = complete && self.report.is_empty();
        let errors = match result {
            Ok(built) => return complete.then_some(built),
            Err(errors) => errors,
        };
        for error in errors.iter().filter(|error| complete || error.site() != Site::Name) {
            self.report.add(sites.problem(error, self.name.span));
        }
        None
    }
}

/// The type within the arrays of a member, with the member's attributes.
#[allow(clippy::result_large_err, reason = "a `Message` is built on the stack")]
fn member_scalar(held: Held, field: &Field, lengths: &[u64]) -> Result<MemberType, Message> {
    let (name, Attributes { position, encoding, .. }) = (&field.name.value, field.attributes);
    match (held, position) {
        (Held::Value(scalar), Position::Width(width)) => {
            let count = lengths.iter().fold(1, |count, &len| len.max(1).saturating_mul(count));
            let each = element_width(width, count).map_err(|fault| fault.message(name))?;
            Footprint::narrowed(scalar.shape(), each, &encoding).map_err(|it| it.message(name))?;
            Ok(MemberType::stored_in(scalar.encoded(encoding), each as u32))
        }
        (Held::Value(scalar), _) => Ok(MemberType::value(scalar.encoded(encoding))),
        (Held::Packed(layout), Position::Auto) if encoding.is_plain() => {
            Ok(MemberType::packed(layout))
        }
        (Held::Packed(_), _) => {
            let fault = match encoding.attributes().first().map_or("bits", |(name, _)| name) {
                "inverted" => EncodingFault::NeedsBool,
                attribute => EncodingFault::NeedsInteger { attribute },
            };
            Err(fault.message(name))
        }
    }
}

/// Where the parts that reached the validator were written.
struct Sites<'a> {
    base: Span,
    parts: Vec<(&'a Spanned<String>, Span)>,
    groups: Vec<Span>,
}

impl<'a> Sites<'a> {
    fn of_fields(base: Span, fields: &[&'a Field], groups: Vec<Span>) -> Self {
        Self { base, parts: fields.iter().map(|field| (&field.name, field.span)).collect(), groups }
    }

    /// `whole` stands for a site that has no span of its own.
    fn problem(&self, error: &LayoutError, whole: Span) -> Problem {
        let span = |site| self.span(site).unwrap_or(whole);
        let mut problem = Problem::new(span(error.site()), error.problem());
        problem.help = error.help().map(String::from);
        problem.related = error.related().map(|site| (span(site), self.label(site)));
        problem
    }

    fn span(&self, site: Site) -> Option<Span> {
        match site {
            Site::Base => Some(self.base),
            Site::FieldName(index) => Some(self.parts[index].0.span),
            Site::Field(index) => Some(self.parts[index].1),
            Site::Group(index) => Some(self.groups[index]),
            _ => None,
        }
    }

    fn label(&self, site: Site) -> String {
        match site {
            Site::Field(index) => format!("`{}` is here", brief(&self.parts[index].0.value)),
            _ => "first declared here".into(),
        }
    }
}
