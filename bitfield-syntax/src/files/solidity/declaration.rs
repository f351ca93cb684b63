//! Makes a draft of each tagged struct, and of each enum that one holds.

use super::attribute::{MEMBER_TAGS, TagReader, word_name};
use super::doc::TAG;
use super::model::{
    ContractKind, FileId, Item, ItemId, ItemKind, Primitive, Scope, Type, Variable,
};
use super::value::Evaluator;
use super::{DocTag, Project};
use crate::files::draft::{self, Body, Draft, Drafts, Field, Scalar, Spanned, TypeName, Variant};
use crate::files::report::{Problem, Report, Span, brief};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// The report has the tags that are out of place, but not the imports that failed.
pub(super) fn drafts(project: &Project) -> Drafts {
    let evaluator = Evaluator::new(project);
    let mut tagged = Vec::new();
    for (id, item) in project.items() {
        let tags = project[item.scope.file].tags(&item.docs);
        if let ItemKind::Struct(members) = &item.kind
            && tags.iter().any(|tag| tag.is_ours(&evaluator.speller))
        {
            tagged.push((id, members, tags));
        }
    }
    let mut reader = Reader {
        evaluator: &evaluator,
        project,
        indices: HashMap::new(),
        words: HashMap::new(),
        enums: Vec::new(),
        first_enum: tagged.len(),
    };
    for (index, (id, _, tags)) in tagged.iter().enumerate() {
        // A member may also name a layout by the value type that its tag names.
        let scope = project[*id].scope;
        if let Some(tag) = tags.iter().find(|tag| tag.name == TAG)
            && let Some(name) = word_name(project, scope, tag)
            && let Some(ty) = project.find(scope, &[name.value])
            && matches!(project[ty].kind, ItemKind::ValueType(_))
        {
            let base = TagReader::new(&evaluator, scope, tag).word().ok().map(|it| it.base.value);
            reader.words.entry(ty).or_default().push((index, base));
        }
        reader.indices.insert(*id, index);
    }
    // A file that only imports its layouts stands for them.
    let has_own = tagged.iter().any(|(id, ..)| project[*id].scope.file == FileId::ROOT);
    let mut list = Vec::new();
    for (id, members, tags) in &tagged {
        let auxiliary = has_own && project[*id].scope.file != FileId::ROOT;
        list.push(Draft { auxiliary, ..reader.layout(&project[*id], members, tags) });
    }
    list.append(&mut reader.enums);
    Drafts { list, report: stray_tags(project) }
}

/// Gives each field and group of `draft` another name.
pub(super) fn rename(draft: &mut Draft, rename: fn(&str) -> String) {
    let mut names: Vec<_> = draft.fields.iter_mut().map(|field| &mut field.name).collect();
    if let Some(Body::Layout(word)) = &mut draft.body {
        names.extend(
            word.groups.iter_mut().flat_map(|it| it.fields.iter_mut().chain([&mut it.name])),
        );
    }
    names.into_iter().for_each(|name| name.value = rename(&name.value));
}

/// The first file's `@custom:bitfield` tags that nothing would read.
fn stray_tags(project: &Project) -> Report {
    let (file, mut report) = (project.root(), Report::default());
    let owners = file.items.iter().map(|&id| &project[id]);
    let owners =
        owners.filter(|item| matches!(item.kind, ItemKind::Struct(_) | ItemKind::Function(_)));
    let is_in_interface = |item: &Item| {
        let contract = item.scope.container.and_then(|id| project[id].as_contract());
        contract.is_some_and(|contract| contract.kind == ContractKind::Interface)
    };
    let owners = owners.filter(|item| item.as_function().is_none() || !is_in_interface(item));
    let owned: HashSet<_> = owners.flat_map(|item| &item.docs).collect();
    for comment in file.comments.iter().filter(|comment| !owned.contains(&comment.span)) {
        for tag in file.leading_tags(comment).filter(|tag| tag.name == TAG) {
            let problem =
                Problem::new(project.span(FileId::ROOT, tag.span), "this tag has no effect here");
            report.add(problem.help(
                "put it in a `///` or `/** */` comment before a struct, or a function with a body",
            ));
        }
    }
    report
}

struct Reader<'a> {
    evaluator: &'a Evaluator<'a>,
    project: &'a Project,
    /// The draft of each struct and enum that has one.
    indices: HashMap<ItemId, usize>,
    /// For a value type, the draft of each struct whose tag names it, and the base in that tag.
    words: HashMap<ItemId, Vec<(usize, Option<u32>)>>,
    /// The drafts of enums, which follow those of the structs.
    enums: Vec<Draft>,
    first_enum: usize,
}

impl Reader<'_> {
    fn named(&self, file: FileId, range: Range<usize>) -> Spanned<String> {
        Spanned::new(&self.project[file].text[range.clone()], self.project.span(file, range))
    }

    /// A draft of `item` under `name`, without a body.
    fn draft(&self, item: &Item, name: Spanned<String>) -> Draft {
        let container = item.scope.container.map(|id| &self.project[id].name);
        let qualified = container.map(|container| format!("{container}.{}", name.value));
        Draft {
            name,
            qualified,
            docs: self.project[item.scope.file].prose(&item.docs),
            ..Draft::default()
        }
    }

    fn layout(&mut self, item: &Item, members: &[Variable], tags: &[DocTag]) -> Draft {
        let (scope, own) = (item.scope, tags.iter().find(|tag| tag.name == TAG));
        let name = own.and_then(|tag| word_name(self.project, scope, tag));
        let mut draft = self
            .draft(item, name.unwrap_or_else(|| self.named(scope.file, item.name_span.clone())));
        for tag in tags {
            let problem = |message: String| {
                Problem::new(self.project.span(scope.file, tag.span.clone()), message)
            };
            if own.is_some_and(|own| own.span == tag.span) {
                let word = draft.report.check(TagReader::new(self.evaluator, scope, tag).word());
                draft.body = word.map(|word| Body::Layout(word.into()));
            } else if tag.name == TAG {
                draft.report.add(
                    problem(format!("`{}` has two tags", brief(&item.name))).help("remove one"),
                );
            } else if tag.is_ours(&self.evaluator.speller) {
                let message = format!("unknown tag `@custom:{}`", brief(&tag.name));
                draft.report.add(problem(message).suggest(Some("@custom:bitfield")));
            } else if MEMBER_TAGS.iter().any(|(name, _)| *name == tag.name) {
                let message = format!("`@custom:{}` applies only to a member", tag.name);
                draft.report.add(
                    problem(message).help("options of the word follow its name, after a comma"),
                );
            }
        }
        self.check_comments(item, members, &mut draft.report);
        draft.fields =
            members.iter().map(|member| self.field(scope, member, &mut draft.report)).collect();
        draft
    }

    /// A tag that is skipped, or taken for the next member's, would silently move bits.
    fn check_comments(&self, item: &Item, members: &[Variable], report: &mut Report) {
        let (id, file) = (item.scope.file, &self.project[item.scope.file]);
        let starts: HashSet<_> = members.iter().map(|member| member.span.start).collect();
        let first = file.comments.partition_point(|comment| comment.span.start < item.span.start);
        for comment in file.comments[first..].iter().take_while(|it| it.span.start < item.span.end)
        {
            let (start, end) = (comment.span.start, comment.span.end);
            let before = file.text[..start].trim_end_matches([' ', '\t']);
            let is_trailing =
                before.ends_with(';') && file.line(comment.before) > file.line(end - 1);
            let help = match comment.is_doc {
                false => "start the comment with `///`",
                true if is_trailing || !starts.contains(&comment.before) => {
                    "put it before its member"
                }
                true => continue,
            };
            if let Some(tag) = file.leading_tags(comment).next() {
                let problem =
                    Problem::new(self.project.span(id, tag.span), "this tag belongs to no member");
                report.add(problem.help(help));
            }
        }
    }

    /// solc does not read the comments of members, so nothing else would notice Ora's `@bits(…)`.
    fn check_prefixes(&self, id: FileId, member: &Variable, report: &mut Report) {
        let file = &self.project[id];
        for span in file.other_tags(&member.docs) {
            let name = file.text[span.start + 1..span.end].to_ascii_lowercase().replace('_', "-");
            if name == "custom" || MEMBER_TAGS.iter().any(|(known, _)| *known == name) {
                let problem = Problem::new(self.project.span(id, span), "this tag has no effect");
                report.add(problem.help("start it with `@custom:`, as in `@custom:bits 14`"));
            }
        }
    }

    fn field(&mut self, scope: Scope, member: &Variable, report: &mut Report) -> Field {
        let (file, place) =
            (&self.project[scope.file], |range| self.project.span(scope.file, range));
        let (name, tags) = (member.name.as_deref().unwrap_or_default(), file.tags(&member.docs));
        let span = match &tags[..] {
            [only] => only.span.start..only.span.end + only.text.len(),
            _ => member.span.clone(),
        };
        let name = Spanned::new(name, place(member.span.end - name.len()..member.span.end));
        let mut field = Field::new(name, file.prose(&member.docs), place(span));
        self.check_prefixes(scope.file, member, report);
        let (mut is_sound, mut seen) = (true, HashMap::new());
        for tag in &tags {
            let key = if tag.name == "at" { "bits" } else { &tag.name };
            let read = match seen.insert(key, tag) {
                Some(earlier) => {
                    let (field, names) =
                        (brief(&field.name.value), [&earlier.name, &tag.name].map(|it| brief(it)));
                    let message = format!(
                        "field `{field}` has both `@custom:{}` and `@custom:{}`",
                        names[0], names[1]
                    );
                    Err(Problem::new(place(tag.span.clone()), message).help("remove one"))
                }
                None => TagReader::new(self.evaluator, scope, tag).member(&mut field),
            };
            is_sound &= report.check(read).is_some();
        }
        let span = place(member.type_span.clone());
        let ty = self
            .evaluator
            .resolve(scope, &member.type_name)
            .and_then(|ty| self.field_type(&ty, span));
        field.ty = report.check(ty).filter(|_| is_sound);
        field
    }

    fn field_type(&mut self, ty: &Type, span: Span) -> Result<draft::Type, Problem> {
        let (primitive, named) = match *ty {
            Type::Array(ref element, len) => {
                return self.field_type(element, span)?.array(len, span);
            }
            Type::Struct(id) | Type::Value(_, Some(id)) if self.indices.contains_key(&id) => {
                return Ok(Scalar::Declared(self.indices[&id]).into());
            }
            Type::Value(primitive, Some(id)) if self.words.contains_key(&id) => {
                return Ok(Scalar::Declared(self.word(id, primitive.bits(), span)?).into());
            }
            Type::Struct(id) => {
                let message = format!("`{}` is not a bitfield", brief(&self.project[id].name));
                return Err(Problem::new(span, message).help("tag it with `@custom:bitfield Name`"));
            }
            Type::Value(primitive, named) => (primitive, named),
            Type::String | Type::Bytes | Type::Other | Type::Unknown => {
                let help = "use a value type, an enum, a tagged struct, or a fixed array of one";
                return Err(Problem::new(span, "a word cannot hold this type").help(help));
            }
        };
        let item = named.map(|id| (id, &self.project[id]));
        let scalar = match (primitive, item) {
            (Primitive::Enum(_), Some((id, item))) => self.enumeration(id, item),
            (Primitive::Enum(_), None) => unreachable!("an enum has a name"),
            (Primitive::Bool, _) => Scalar::Bool,
            (Primitive::Uint(bits), _) => Scalar::Uint(bits),
            (Primitive::Int(bits), _) => Scalar::Int(bits),
            (Primitive::Address, _) => Scalar::Address,
            (Primitive::Bytes(byte_len), _) => Scalar::Bytes(byte_len),
        };
        // A value type of core's cannot wrap a `bool`, so such a field is a plain one.
        let wrapper = item.filter(|(_, item)| {
            matches!(item.kind, ItemKind::ValueType(_)) && scalar != Scalar::Bool
        });
        let name = wrapper.map(|(_, item)| TypeName {
            name: Spanned::new(&item.name, span),
            docs: self.project[item.scope.file].prose(&item.docs),
        });
        Ok(draft::Type { name, ..scalar.into() })
    }

    /// The draft of the layout that the value type `id`, of `bits` bits, stands for.
    fn word(&self, id: ItemId, bits: u32, span: Span) -> Result<usize, Problem> {
        let name = brief(&self.project[id].name);
        match self.words[&id][..] {
            [(_, Some(base))] if base != bits => {
                let message =
                    format!("`{name}` has {bits} bits, but the tag that names it gives {base}");
                Err(Problem::new(span, message)
                    .help(format!("write `{name} is uint{bits}` in the tag")))
            }
            [(index, _)] => Ok(index),
            _ => Err(Problem::new(span, format!("the tags of several structs name `{name}`"))
                .help("give the member one of those structs as its type")),
        }
    }

    fn enumeration(&mut self, id: ItemId, item: &Item) -> Scalar {
        let ItemKind::Enum(names) = &item.kind else { unreachable!("it was resolved as an enum") };
        let file = &self.project[item.scope.file];
        let variant = |(value, range): (i128, &Range<usize>)| {
            let name = self.named(item.scope.file, range.clone());
            Variant {
                docs: file.prose(&file.docs(range.start)),
                value: Spanned::new(value, name.span),
                name,
            }
        };
        let variants = (0..).zip(names).map(variant).collect();
        let name = self.named(item.scope.file, item.name_span.clone());
        let width = Spanned::new(names.len().max(2).next_power_of_two().ilog2(), name.span);
        let body = Some(Body::Enum { width, variants, non_exhaustive: false });
        let index = self.first_enum + self.enums.len();
        self.enums.push(Draft { auxiliary: true, body, ..self.draft(item, name) });
        self.indices.insert(id, index);
        Scalar::Declared(index)
    }
}
