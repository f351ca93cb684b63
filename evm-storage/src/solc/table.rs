//! Builds the table of types, from solc's `types` and from struct definitions, and sizes them.

use super::ast::{Definitions, Node};
use super::json::{ItemJson, LayoutJson, TypeJson};
use crate::types::{Item, Origin, Scalar, Shape, Type, TypeId, Types};
use evm_bitfield_core::{EnumLayout, FieldType, U256, Variant};
use std::collections::{BTreeMap, BTreeSet};

/// The error is a clause that says what is wrong.
type Checked<T = ()> = Result<T, String>;

#[derive(Clone)]
pub(super) struct Table<'a> {
    definitions: &'a Definitions,
    types: Vec<Type>,
    /// By solc's identifier, such as `t_struct(State)12_storage`.
    ids: BTreeMap<&'a str, TypeId>,
    /// Structs, enums and value types, by the id of their definition.
    defined: BTreeMap<i64, TypeId>,
    /// Structs from a syntax tree: solc has not placed their members.
    unplaced: BTreeSet<TypeId>,
}

impl<'a> Table<'a> {
    pub(super) fn new(definitions: &'a Definitions) -> Self {
        let (types, ids, defined, unplaced) = Default::default();
        Self { definitions, types, ids, defined, unplaced }
    }

    /// Adds the types of `layout`, and gives its variables.
    pub(super) fn add_layout(&mut self, layout: &'a LayoutJson) -> Checked<Vec<Item>> {
        let mut added = Vec::new();
        for (key, json) in layout.types.iter().flatten() {
            if !self.ids.contains_key(&**key) {
                let id = self.push(&json.label, Shape::Bytes)?;
                self.ids.insert(key, id);
                self.defined.extend(definition_id(key).map(|definition| (definition, id)));
                added.push((id, key, json));
            }
        }
        for (id, key, json) in added {
            self.types[id].shape = self.shape(key, json)?;
        }
        self.items(&layout.storage)
    }

    fn push(&mut self, label: &str, shape: Shape) -> Checked<TypeId> {
        // Labels are copied into messages and comments.
        if !label.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'`') {
            return Err(format!("`{label}` is not a type"));
        }
        self.types.push(Type::new(label, shape));
        Ok(self.types.len() - 1)
    }

    fn id(&self, key: &str) -> Checked<TypeId> {
        self.ids.get(key).copied().ok_or_else(|| format!("`types` lacks `{key}`"))
    }

    fn items(&self, items: &[ItemJson]) -> Checked<Vec<Item>> {
        let item = |json: &ItemJson| {
            let (name, ty) = (identifier(&json.label)?, self.id(&json.ty)?);
            let node = json.ast_id.as_i64().and_then(|id| self.definitions.get(id));
            let renamed_from = node.filter(|node| node.name == name).and_then(Node::renamed_from);
            Ok(Item { name, slot: json.slot, byte_offset: json.offset, ty, renamed_from })
        };
        items.iter().map(item).collect()
    }

    fn shape(&self, key: &str, json: &TypeJson) -> Checked<Shape> {
        Ok(match json {
            TypeJson { members: Some(members), .. } => Shape::Struct(self.items(members)?),
            TypeJson { base: Some(element), label, .. } => {
                Shape::Array { element: self.id(element)?, len: array_len(label)? }
            }
            TypeJson { key: Some(key), value: Some(value), .. } => {
                Shape::Mapping { key: self.id(key)?, value: self.id(value)? }
            }
            TypeJson { label, .. } if matches!(&**label, "bytes" | "string") => Shape::Bytes,
            TypeJson { label, number_of_bytes, .. } => {
                let definition = definition_id(key).and_then(|id| self.definitions.get(id));
                let definition = definition.filter(|node| label.ends_with(&node.name));
                let is_user_defined = key.starts_with("t_userDefinedValueType");
                let byte_len = number_of_bytes.parse().ok().filter(|len| (1..=32).contains(len));
                let scalar = byte_len.and_then(|byte_len| {
                    let scalar = scalar(label, is_user_defined, byte_len, definition)?;
                    // solc 0.8.8 gives every user-defined value type a whole slot.
                    let is_padded = is_user_defined && byte_len == 32;
                    Some(if is_padded { scalar.padded() } else { scalar })
                        .filter(|scalar| scalar.byte_len == byte_len)
                });
                Shape::Scalar(scalar.ok_or_else(|| {
                    format!("`{label}` is not a value type of {number_of_bytes:.90} bytes")
                })?)
            }
        })
    }

    /// Adds a struct from a syntax tree, with all that it reaches. If that fails, nothing is added.
    pub(super) fn add_struct(&mut self, definition: &'a Node) -> Checked<TypeId> {
        let before = self.types.len();
        let mut pending = Vec::new();
        let mut add = || {
            let root = self.add_definition(definition, &mut pending)?;
            while let Some((id, definition)) = pending.pop() {
                let mut members = Vec::new();
                for member in &definition.members {
                    let ty = self.add_type_name(child(&member.type_name)?, &mut pending)?;
                    let name = identifier(&member.name)?;
                    let (slot, renamed_from) = (U256::ZERO, member.renamed_from());
                    members.push(Item { name, slot, byte_offset: 0, ty, renamed_from });
                }
                self.types[id].shape = Shape::Struct(members);
            }
            Ok(root)
        };
        add().inspect_err(|_| {
            self.types.truncate(before);
            self.defined.retain(|_, id| *id < before);
            self.unplaced.split_off(&before);
        })
    }

    /// A struct's members wait in `pending`, so that a chain of structs needs no recursion.
    fn add_definition(
        &mut self,
        node: &'a Node,
        pending: &mut Vec<(TypeId, &'a Node)>,
    ) -> Checked<TypeId> {
        if let Some(&id) = self.defined.get(&node.id) {
            return Ok(id);
        }
        let name = &node.canonical_name;
        let id = match &*node.node_type {
            "StructDefinition" => {
                let id = self.push(&format!("struct {name}"), Shape::Bytes)?;
                self.unplaced.insert(id);
                pending.push((id, node));
                id
            }
            "EnumDefinition" => self.add_scalar(&format!("enum {name}"), false, 1, Some(node))?,
            // Only solc 0.8.8 leaves the canonical name out, and it gives the type a whole slot.
            _ if name.is_empty() => {
                let scalar = scalar(&node.name, true, 32, Some(node));
                let scalar = scalar.ok_or_else(|| format!("`{}` is not a type", node.name))?;
                self.push(&node.name, Shape::Scalar(scalar.padded()))?
            }
            _ => self.add_scalar(name, true, 32, Some(node))?,
        };
        self.defined.insert(node.id, id);
        Ok(id)
    }

    fn add_scalar(
        &mut self,
        label: &str,
        is_user_defined: bool,
        byte_len: u32,
        definition: Option<&Node>,
    ) -> Checked<TypeId> {
        let scalar = scalar(label, is_user_defined, byte_len, definition);
        self.push(label, Shape::Scalar(scalar.ok_or_else(|| format!("`{label}` is not a type"))?))
    }

    /// Recurses only as deep as the JSON nests, which serde_json bounds.
    fn add_type_name(
        &mut self,
        node: &'a Node,
        pending: &mut Vec<(TypeId, &'a Node)>,
    ) -> Checked<TypeId> {
        let label = node.label();
        let mut add = |part| self.add_type_name(child(part)?, pending);
        let shape = match &*node.node_type {
            "ArrayTypeName" => {
                Shape::Array { element: add(&node.base_type)?, len: array_len(label)? }
            }
            "Mapping" => {
                Shape::Mapping { key: add(&node.key_type)?, value: add(&node.value_type)? }
            }
            "FunctionTypeName" => {
                let byte_len = if node.visibility == "external" { 24 } else { 8 };
                return self.add_scalar(label, false, byte_len, None);
            }
            "UserDefinedTypeName" if !label.starts_with("contract ") => {
                let id = node.referenced_declaration.unwrap_or(-1);
                return match (self.defined.get(&id), self.definitions.get(id)) {
                    (Some(&known), _) => Ok(known),
                    (None, Some(definition)) => self.add_definition(definition, pending),
                    (None, None) => Err(format!("`{label}` is declared in another source")),
                };
            }
            _ if matches!(label, "bytes" | "string") => Shape::Bytes,
            _ => return self.add_scalar(label, false, 32, None),
        };
        self.push(label, shape)
    }

    pub(super) fn finish(self) -> Checked<Types> {
        crate::sizes::measure(self.types, &self.unplaced)
    }
}

/// A value type. `byte_len` counts only where neither the label nor the definition gives a size.
fn scalar(
    label: &str,
    is_user_defined: bool,
    byte_len: u32,
    definition: Option<&Node>,
) -> Option<Scalar> {
    let sized = |origin, declared| Scalar::new(byte_len, origin, declared);
    let integer = Some(FieldType::uint(byte_len * 8));
    if is_user_defined {
        return match definition.and_then(|node| node.underlying_type.as_ref()) {
            Some(inner) => {
                let inner = Scalar::builtin(inner.label())?;
                Some(Scalar::new(inner.byte_len, Origin::UserDefined, inner.declared))
            }
            None => Some(sized(Origin::UserDefined, None)),
        };
    }
    if label.starts_with("enum ") {
        let mut scalar = sized(Origin::Enum, integer);
        if let Some(variants) = definition.filter(|_| byte_len == 1).and_then(enumeration) {
            scalar.join(variants);
        }
        return Some(scalar);
    }
    if label.starts_with("function ") {
        // An external function is an address followed by a selector.
        let ty = if byte_len == 24 { Some(FieldType::bytes(24)) } else { integer };
        return Some(sized(Origin::Builtin, ty));
    }
    Scalar::builtin(label)
}

/// `None` if a name has a `$`, which a layout cannot spell: the enum then stays a number.
fn enumeration(node: &Node) -> Option<FieldType> {
    let variants = node.members.iter().zip(0..).map(|(v, value)| Variant::new(&v.name, value));
    Some(FieldType::enumeration(EnumLayout::new(&node.name, 8, variants).ok()?))
}

fn child(node: &Option<Box<Node>>) -> Checked<&Node> {
    node.as_deref().ok_or_else(|| "its syntax tree lacks a type".into())
}

/// The 12 of `t_struct(State)12_storage`, `t_enum(Side)12` or `t_userDefinedValueType(Id)12`.
fn definition_id(key: &str) -> Option<i64> {
    let (kind, rest) = key.split_once('(')?;
    let id = rest.split_once(')')?.1.trim_end_matches("_storage").parse().ok();
    id.filter(|_| matches!(kind, "t_struct" | "t_enum" | "t_userDefinedValueType"))
}

/// The last dimension of a label such as `uint8[2][3]`, which is the outermost.
fn array_len(label: &str) -> Checked<Option<U256>> {
    let digits = label.strip_suffix(']').and_then(|label| label.rsplit_once('['));
    match digits.map(|(_, digits)| (digits, U256::from_str_radix(digits, 10))) {
        Some(("", _)) => Ok(None),
        Some((_, Ok(len))) if !len.is_zero() => Ok(Some(len)),
        _ => Err(format!("`{label}` is not an array of 1 to 2^256 - 1 elements")),
    }
}

fn identifier(name: &str) -> Checked<String> {
    if name.is_empty() || !name.chars().all(crate::path::is_name_char) {
        return Err(format!("`{name}` is not a name"));
    }
    Ok(name.into())
}
