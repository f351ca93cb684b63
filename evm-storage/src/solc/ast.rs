//! What only solc's syntax trees tell: namespaces, variants and the types under value types.

use serde::Deserialize;
use serde_json::value::RawValue;
use std::collections::{BTreeMap, BTreeSet};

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

    /// The id in `@custom:storage-location erc7201:ID`.
    fn namespace(&self) -> Option<&str> {
        let (_, tag) =
            self.documentation["text"].as_str()?.split_once("@custom:storage-location")?;
        tag.split_whitespace().next()?.strip_prefix("erc7201:")
    }
}

/// The declarations of a compilation.
#[derive(Default)]
pub(super) struct Definitions {
    units: Vec<Node>,
    /// The unit of each declaration, its index there, and its index in that contract.
    places: BTreeMap<i64, (usize, usize, Option<usize>)>,
}

impl Definitions {
    /// A tree in a form that we do not know adds nothing, like an absent one.
    pub(super) fn new(trees: &[&RawValue]) -> Self {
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
        Self { units, places }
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
        let own = self.top_level().find(|(unit, node)| contract_name(unit, node) == contract);
        let mut found: Vec<_> = own.iter().flat_map(|(_, node)| self.inherited(node)).collect();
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

    /// Each declaration that stands directly in a source, after that source.
    fn top_level(&self) -> impl Iterator<Item = (&Node, &Node)> {
        self.units.iter().flat_map(|unit| unit.nodes.iter().map(move |node| (unit, node)))
    }

    /// The namespaces of a contract and of its bases.
    fn inherited<'a>(&'a self, contract: &'a Node) -> impl Iterator<Item = (&'a str, &'a Node)> {
        let bases = contract.linearized_base_contracts.iter().filter_map(|&id| self.get(id));
        bases.flat_map(|base| &base.nodes).filter_map(annotated)
    }
}

fn contract_name(unit: &Node, contract: &Node) -> String {
    format!("{}:{}", unit.absolute_path, contract.name)
}

fn annotated(node: &Node) -> Option<(&str, &Node)> {
    Some((node.namespace().filter(|_| node.node_type == "StructDefinition")?, node))
}
