//! Reads the declarations of a JSON file.

use super::FORMAT;
use super::node::{Node, Object};
use crate::files::declaration::ABIS;
use crate::files::draft::{Body, Draft, Drafts, Group, Spanned, Variant, Word};
use crate::files::report::{Problem, Report, Speller, brief};
use std::collections::HashMap;

const COMMON_KEYS: [&str; 6] = ["name", "kind", "id", "docs", "source", "note"];
const TOP_LEVEL_KEYS: [&str; 4] = ["format", "types", "reads", "writes"];

/// What a declaration is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Layout,
    Enum,
    Packed,
}

impl Sort {
    const NAMES: [(&str, Self); 3] =
        [("layout", Self::Layout), ("enum", Self::Enum), ("packed_struct", Self::Packed)];

    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Layout => &["base", "abi", "fields", "padding", "groups", "ops"],
            Self::Enum => &["width", "non_exhaustive", "variants"],
            Self::Packed => &["members"],
        }
    }
}

/// A declaration whose body is still to be read.
pub(super) struct Header<'a> {
    object: Object<'a>,
    pub(super) sort: Option<Sort>,
    /// The index of the top-level declaration that it is, or whose `types` it is among.
    owner: usize,
}

/// The indices of declarations, by id.
pub(super) type Ids = HashMap<String, usize>;

#[derive(Default)]
struct Outline<'a> {
    drafts: Drafts,
    headers: Vec<Header<'a>>,
    /// By owner; `None` is the top level.
    scopes: HashMap<Option<usize>, Ids>,
    speller: Speller,
}

/// Reads the body of one declaration.
pub(super) struct Reader<'a, 'r> {
    pub(super) headers: &'r [Header<'a>],
    /// Where a `type` is looked up, in order.
    pub(super) scopes: [Option<&'r Ids>; 2],
    /// The format that the file says it has.
    pub(super) format: Option<u32>,
    pub(super) speller: &'r Speller,
    pub(super) report: &'r mut Report,
}

pub(crate) fn read(text: &str) -> Result<Drafts, Problem> {
    let root = Node::root(text)?;
    let mut outline = Outline::default();
    if root.is_array() {
        root.array()?.try_for_each(|node| outline.top_level(node))?;
    } else {
        root.object()?;
        outline.top_level(root)?;
    }
    let Outline { mut drafts, headers, scopes, speller } = outline;
    for (Draft { body, fields, report, .. }, header) in drafts.list.iter_mut().zip(&headers) {
        let scopes = [scopes.get(&Some(header.owner)), scopes.get(&None)];
        let format = headers[header.owner].object.get("format").and_then(|it| it.integer().ok());
        let mut reader = Reader { headers: &headers, scopes, format, speller: &speller, report };
        let object = &header.object;
        (*body, *fields) = match header.sort {
            None => continue,
            Some(Sort::Enum) => (reader.enumeration(object), Vec::new()),
            Some(Sort::Packed) => {
                (Some(Body::Packed), reader.list(object.require("members"), Reader::member))
            }
            Some(Sort::Layout) => (Some(reader.word(object)), reader.fields(object)),
        };
    }
    Ok(drafts)
}

impl<'a> Outline<'a> {
    fn top_level(&mut self, node: Node<'a>) -> Result<(), Problem> {
        let Some(object) = self.drafts.report.check(node.object()) else { return Ok(()) };
        check_format(&object)?;
        let (types, owner) = (object.get("types"), self.headers.len());
        if self.declare(object, None) {
            let types = types.and_then(|types| self.drafts.list[owner].report.check(types.array()));
            for node in types.into_iter().flatten() {
                if let Some(object) = self.drafts.list[owner].report.check(node.object()) {
                    self.declare(object, Some(owner));
                }
            }
        }
        Ok(())
    }

    /// Whether the object has a name, and so became a draft.
    fn declare(&mut self, mut object: Object<'a>, owner: Option<usize>) -> bool {
        let mut report = Report::default();
        let sort = match object.get("kind") {
            Some(kind) => report.check(kind.choice("kind", &Sort::NAMES, &self.speller)),
            None => Some(Sort::Layout),
        };
        if let Some(sort) = sort {
            let more: &[&str] = if owner.is_none() { &TOP_LEVEL_KEYS } else { &[] };
            object.check_keys(
                &[&COMMON_KEYS, sort.keys(), more].concat(),
                &self.speller,
                &mut report,
            );
        }
        let Some(name) = report.check(object.require("name").and_then(Node::name)) else {
            self.drafts.report.include(&report);
            return false;
        };
        let id = object.get("id").and_then(|id| report.check(id.name()));
        let (index, key) = (self.headers.len(), id.as_ref().unwrap_or(&name));
        let first =
            *self.scopes.entry(owner).or_default().entry(key.value.clone()).or_insert(index);
        if first != index {
            let problem =
                Problem::new(key.span, format!("`{}` is declared twice", brief(&key.value)))
                    .related(self.drafts.list[first].name.span, "first declared here")
                    .help("rename one, or give it an `id` of its own");
            // Neither may be used: a `type` could mean the other.
            self.drafts.list[first].report.add(problem.clone());
            report.add(problem);
        }
        let docs = object.optional("docs", Node::string, &mut report);
        let (qualified, auxiliary) = (id.map(|id| id.value), owner.is_some());
        self.drafts.list.push(Draft {
            name,
            qualified,
            auxiliary,
            docs,
            report,
            ..Draft::default()
        });
        self.headers.push(Header { object, sort, owner: owner.unwrap_or(index) });
        true
    }
}

/// Refuses a file whose keys we cannot know.
fn check_format(object: &Object<'_>) -> Result<(), Problem> {
    if ["storage", "storageLayout", "contracts", "abi"].iter().any(|key| object.get(key).is_some())
        && object.get("name").is_none()
        && object.get("fields").is_none()
    {
        let problem = Problem::new(object.span, "this is a compiler's output, not layout JSON");
        return Err(problem.help("`evm-bitfield import` makes declarations of a storage layout"));
    }
    let Some(node) = object.get("format") else { return Ok(()) };
    match node.integer::<u64>()? {
        0 => Err(Problem::new(node.span, "there is no format 0").help("the first format is 1")),
        format if format <= u64::from(FORMAT) => Ok(()),
        format => {
            let message =
                format!("this file is in format {format}, but the newest known here is {FORMAT}");
            Err(Problem::new(node.span, message).help("upgrade evm-bitfield"))
        }
    }
}

impl<'a> Reader<'a, '_> {
    /// Reads each object of an array, and leaves out those that have a problem.
    pub(super) fn list<T>(
        &mut self,
        array: Result<Node<'a>, Problem>,
        read: impl Fn(&mut Self, Object<'a>) -> Option<T>,
    ) -> Vec<T> {
        let nodes = self.report.check(array.and_then(Node::array)).into_iter().flatten();
        let read = |node: Node<'a>| self.report.check(node.object()).and_then(|it| read(self, it));
        nodes.filter_map(read).collect()
    }

    fn word(&mut self, object: &Object<'a>) -> Body {
        let base = object.get("base").and_then(|node| self.report.check(bit_count(node)));
        let abi = object
            .get("abi")
            .and_then(|it| self.report.check(it.choice("ABI type", &ABIS, self.speller)));
        let groups = object.get("groups").map(|groups| self.list(Ok(groups), Self::group));
        let ops = self.newer(object, "ops").map(|ops| self.arithmetic(ops));
        Body::Layout(Box::new(Word {
            base: base.unwrap_or(Spanned::new(256u32, object.span)),
            abi: abi.unwrap_or_default(),
            ops: ops.and_then(|ops| self.report.check(ops)).unwrap_or_default(),
            groups: groups.unwrap_or_default(),
            ..Word::default()
        }))
    }

    fn group(&mut self, mut object: Object<'a>) -> Option<Group> {
        object.check_keys(&["name", "fields", "note"], self.speller, self.report);
        let name = self.report.check(object.require("name").and_then(Node::name));
        let fields = object.require("fields").and_then(|it| it.array()?.map(Node::name).collect());
        Some(Group { fields: self.report.check(fields)?, name: name? })
    }

    fn enumeration(&mut self, object: &Object<'a>) -> Option<Body> {
        let variants = self.list(object.require("variants"), Self::variant);
        let non_exhaustive = object.optional("non_exhaustive", Node::bool, self.report);
        let width = self.report.check(object.require("width").and_then(bit_count))?;
        Some(Body::Enum { width, variants, non_exhaustive })
    }

    fn variant(&mut self, mut object: Object<'a>) -> Option<Variant> {
        object.check_keys(&["name", "value", "docs", "note"], self.speller, self.report);
        let name = self.report.check(object.require("name").and_then(Node::name));
        let docs = object.optional("docs", Node::string, self.report);
        let value = self.report.check(object.require("value").and_then(variant_value))?;
        Some(Variant { name: name?, docs, value })
    }
}

fn bit_count(node: Node<'_>) -> Result<Spanned<u32>, Problem> {
    Ok(Spanned::new(node.integer::<u32>()?, node.span))
}

fn variant_value(node: Node<'_>) -> Result<Spanned<i128>, Problem> {
    let value: i128 = if node.is_string() {
        node.string()?
            .parse()
            .map_err(|_| node.expected("an integer, or a string of decimal digits"))?
    } else {
        node.exact_integer()?
    };
    Ok(Spanned::new(value, node.span))
}
