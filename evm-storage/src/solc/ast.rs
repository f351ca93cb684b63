//! What only solc's syntax trees tell: namespaces, variants and the types under value types.

use super::BUILD_INFO;
use crate::error::list;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;
use std::collections::{BTreeMap, BTreeSet};

const OLD_SOLC: &str = "solc before 0.8.20 drops the tags of structs; compile with a later one";
const UNREAD_TREE: &str =
    "a syntax tree is not in the form that solc writes; use solc's own output";

/// A declaration or a type name. Function bodies are skipped unread.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Node {
    pub(super) id: i64,
    pub(super) node_type: String,
    pub(super) name: String,
    pub(super) members: Vec<Node>,
    pub(super) type_name: Option<Box<Node>>,
    pub(super) underlying_type: Option<Box<Node>>,
    pub(super) base_type: Option<Box<Node>>,
    pub(super) key_type: Option<Box<Node>>,
    pub(super) value_type: Option<Box<Node>>,
    pub(super) referenced_declaration: Option<i64>,
    pub(super) canonical_name: String,
    pub(super) visibility: String,
    type_descriptions: TypeDescriptions,
    absolute_path: String,
    contract_kind: String,
    nodes: Vec<Node>,
    linearized_base_contracts: Vec<i64>,
    base_contracts: Vec<Node>,
    base_name: Option<Box<Node>>,
    storage_location: String,
    /// What an import refers to.
    source_unit: Option<i64>,
    /// Contracts have this from solc 0.8.20, which is also the first to keep a struct's comment.
    used_events: Option<IgnoredAny>,
    /// An object, or in old versions a string.
    documentation: serde_json::Value,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct TypeDescriptions {
    type_string: Option<String>,
}

impl Node {
    /// The type as a storage layout would label it.
    pub(super) fn label(&self) -> &str {
        self.type_descriptions.type_string.as_deref().unwrap_or_default()
    }

    /// The word after the NatSpec tag `name`. As in solc, only the first `@` of a line starts a tag.
    fn tag(&self, name: &str) -> Option<&str> {
        self.documentation["text"].as_str()?.lines().find_map(|line| {
            let words = line.trim_start_matches([' ', '\t', '*']).split_whitespace();
            let mut words = words.skip_while(|word| !word.contains('@'));
            words.next().filter(|word| *word == name).and(words.next())
        })
    }

    /// The `FORMULA:ID` of a struct that is tagged `@custom:storage-location`.
    fn storage_tag(&self) -> Option<&str> {
        self.tag("@custom:storage-location").filter(|_| self.node_type == "StructDefinition")
    }

    /// The name that OpenZeppelin's tag says a variable had.
    pub(super) fn renamed_from(&self) -> Option<String> {
        self.tag("@custom:oz-renamed-from").map(String::from)
    }
}

/// The declarations of a compilation.
#[derive(Default)]
pub(super) struct Definitions {
    units: Vec<Node>,
    /// The unit of each declaration, its index there, and its index in that contract.
    places: BTreeMap<i64, (usize, usize, Option<usize>)>,
    has_unread_tree: bool,
}

impl Definitions {
    /// A tree in a form that we do not know adds nothing but an omission.
    pub(super) fn new(trees: &[&RawValue]) -> Self {
        let trees: Vec<_> = trees.iter().filter(|tree| tree.get() != "null").collect();
        let units: Vec<Node> =
            trees.iter().filter_map(|tree| serde_json::from_str(tree.get()).ok()).collect();
        let mut places = BTreeMap::new();
        for (unit, tree) in units.iter().enumerate() {
            for (outer, node) in tree.nodes.iter().enumerate() {
                places.insert(node.id, (unit, outer, None));
                let inner = node.nodes.iter().enumerate();
                places.extend(inner.map(|(inner, node)| (node.id, (unit, outer, Some(inner)))));
            }
        }
        Self { has_unread_tree: units.len() < trees.len(), units, places }
    }

    pub(super) fn get(&self, id: i64) -> Option<&Node> {
        let &(unit, outer, inner) = self.places.get(&id)?;
        let node = &self.units[unit].nodes[outer];
        Some(inner.map_or(node, |inner| &node.nodes[inner]))
    }

    pub(super) fn structs(&self) -> impl Iterator<Item = &Node> {
        let all = self.places.keys().filter_map(|&id| self.get(id));
        all.filter(|node| node.node_type == "StructDefinition")
    }

    /// The ERC-7201 structs that `contract` may use: its own and its bases', and those that stand in
    /// a library or in a file, which belong to no one contract.
    pub(super) fn namespaces(&self, contract: &str) -> Vec<(&str, &Node)> {
        let own = self.contract(contract).into_iter();
        let mut found: Vec<_> = own.flat_map(|node| self.inherited(node)).collect();
        let shared = self.top_level().flat_map(|(_, node)| match &*node.contract_kind {
            "library" => &node.nodes,
            _ => std::slice::from_ref(node),
        });
        let inherited_count = found.len();
        for (id, node) in shared.filter_map(annotated) {
            if !found[..inherited_count].iter().any(|&(taken, _)| taken == id) {
                found.push((id, node));
            }
        }
        found
    }

    /// The contracts that declare or inherit a namespace. They may have no variable at all.
    pub(super) fn contracts_with_namespaces(&self) -> BTreeSet<String> {
        let has_one =
            |node: &Node| node.contract_kind == "contract" && self.inherited(node).next().is_some();
        let contracts = self.top_level().filter(|(_, node)| has_one(node));
        contracts.map(|(unit, node)| contract_name(unit, node)).collect()
    }

    /// Why the trees may not show every namespace, and what to do.
    pub(super) fn blind_spot(&self) -> Option<String> {
        let units: BTreeSet<_> = self.units.iter().map(|unit| unit.id).collect();
        let is_absent = |node: &Node| node.source_unit.is_some_and(|id| !units.contains(&id));
        Some(if self.has_unread_tree {
            UNREAD_TREE.into()
        } else if self.units.is_empty() {
            format!("the file has no syntax trees; {BUILD_INFO}")
        } else if self.lacks_struct_tags() {
            OLD_SOLC.into()
        } else if self.top_level().any(|(_, node)| is_absent(node)) {
            format!("the file has no syntax trees of imported sources; {BUILD_INFO}")
        } else {
            return None;
        })
    }

    /// Whether the trees come from a solc that drops the comments of structs.
    fn lacks_struct_tags(&self) -> bool {
        let is_old = |node: &Node| !node.contract_kind.is_empty() && node.used_events.is_none();
        self.top_level().any(|(_, node)| is_old(node))
    }

    /// The namespaces of `contract` that these trees hint at but do not give, as sentences.
    pub(super) fn omissions(&self, contract: &str) -> Vec<String> {
        let own = match self.contract(contract) {
            _ if self.has_unread_tree => {
                return vec![format!("any namespace is missing, because {UNREAD_TREE}")];
            }
            _ if self.units.is_empty() => return Vec::new(),
            Some(own) => own,
            None => {
                return vec![format!(
                    "any namespace is missing, because the syntax trees do not show which contract \
                     this is; {BUILD_INFO}"
                )];
            }
        };
        let mut omissions = Vec::new();
        let bases = self.bases(own).flat_map(|base| &base.base_contracts);
        let bases = bases.filter_map(|base| base.base_name.as_deref());
        let absent = bases
            .filter(|name| name.referenced_declaration.is_some_and(|id| self.get(id).is_none()));
        let absent = Vec::from_iter(absent.map(|name| &name.name).collect::<BTreeSet<_>>());
        if !absent.is_empty() {
            omissions.push(format!(
                "any namespace that `{}` inherits from {} is missing, because the file has no \
                 syntax tree of that source; {BUILD_INFO}",
                own.name,
                list(&absent),
            ));
        }
        let members = || self.bases(own).flat_map(|base| &base.nodes);
        if self.lacks_struct_tags() && members().any(|node| node.node_type == "StructDefinition") {
            omissions.push(format!("any namespace is missing, because {OLD_SOLC}"));
        }
        for node in members().filter(|node| annotated(node).is_none()) {
            omissions.extend(node.storage_tag().map(|tag| {
                format!(
                    "the struct `{0}` at `{tag}` is missing, because only the formula `erc7201` \
                     is known; reach it as `at(SLOT, {0})`",
                    node.name,
                )
            }));
        }
        omissions
    }

    /// For a file without a transient layout: what that leaves out of `contract`, if anything.
    pub(super) fn transient_omission(&self, contract: &str) -> Option<String> {
        let members = self.bases(self.contract(contract)?).flat_map(|base| &base.nodes);
        let transient = members.filter(|node| node.storage_location == "transient");
        let names: Vec<_> = transient.map(|node| &node.name).collect();
        (!names.is_empty()).then(|| {
            format!(
                "the transient {} is missing; select `transientStorageLayout` in solc's output, \
                 or in Foundry's `extra_output`",
                list(&names),
            )
        })
    }

    fn contract(&self, name: &str) -> Option<&Node> {
        let found = self.top_level().find(|(unit, node)| contract_name(unit, node) == name);
        found.map(|(_, node)| node)
    }

    /// A contract and those of its bases that the trees have.
    fn bases<'a>(&'a self, contract: &'a Node) -> impl Iterator<Item = &'a Node> {
        contract.linearized_base_contracts.iter().filter_map(|&id| self.get(id))
    }

    /// Each declaration that stands directly in a source, after that source.
    fn top_level(&self) -> impl Iterator<Item = (&Node, &Node)> {
        self.units.iter().flat_map(|unit| unit.nodes.iter().map(move |node| (unit, node)))
    }

    /// The namespaces of a contract and of its bases.
    fn inherited<'a>(&'a self, contract: &'a Node) -> impl Iterator<Item = (&'a str, &'a Node)> {
        self.bases(contract).flat_map(|base| &base.nodes).filter_map(annotated)
    }
}

fn contract_name(unit: &Node, contract: &Node) -> String {
    format!("{}:{}", unit.absolute_path, contract.name)
}

fn annotated(node: &Node) -> Option<(&str, &Node)> {
    Some((node.storage_tag()?.strip_prefix("erc7201:")?, node))
}
