//! Names the type of a word, and finds every named type that some layouts need.

use super::Error;
use super::names::cause;
use evm_bitfield_core::{Abi, Declaration, FieldLayout, Kind, Layout, ValueType};
use std::collections::{HashMap, VecDeque};

/// The type of a word of `layout` in Solidity and in the ABI.
pub(crate) fn abi_name(layout: &Layout) -> String {
    match layout.abi() {
        Abi::Bytes32 => "bytes32".into(),
        Abi::Int256 => "int256".into(),
        _ => format!("uint{}", layout.base()),
    }
}

/// The layout or enum that `field` or its elements hold.
pub(crate) fn declaration_of(field: &FieldLayout) -> Option<Declaration> {
    match field.scalar().kind() {
        Kind::Nested(layout) => Some(layout.clone().into()),
        Kind::Enum(layout) => Some(layout.clone().into()),
        Kind::Bool | Kind::Uint | Kind::Int | Kind::Address | Kind::Bytes | Kind::Array { .. } => {
            None
        }
    }
}

/// `roots` and then all the layouts and enums that they hold, each once.
pub(crate) fn reachable(roots: &[&Layout]) -> Result<Vec<Declaration>, Error> {
    let root = |(at, &layout): (usize, &&Layout)| {
        (Declaration::from(layout.clone()), format!("layout number {}", at + 1))
    };
    let mut queue: VecDeque<_> = roots.iter().enumerate().map(root).collect();
    let mut found = Distinct::default();
    while let Some((declaration, cause)) = queue.pop_front() {
        if found.add(declaration.name(), declaration.clone(), cause)?
            && let Declaration::Layout(layout) = &declaration
        {
            let held = |field| Some((declaration_of(field)?, cause_of(field, layout)));
            queue.extend(layout.fields().iter().filter_map(held));
        }
    }
    Ok(found.items)
}

/// The layouts among `declarations`.
pub(crate) fn layouts(declarations: &[Declaration]) -> impl Iterator<Item = &Layout> {
    declarations.iter().filter_map(|declaration| match declaration {
        Declaration::Layout(layout) => Some(&**layout),
        Declaration::Packed(_) | Declaration::Enum(_) => None,
    })
}

/// The value types of the fields of `declarations`, each once.
pub(crate) fn value_types(declarations: &[Declaration]) -> Result<Vec<ValueType>, Error> {
    let mut found = Distinct::default();
    for layout in layouts(declarations) {
        for field in layout.fields() {
            if let Some(ty) = field.ty().value_type() {
                found.add(ty.name(), ty.clone(), cause_of(field, layout))?;
            }
        }
    }
    Ok(found.items)
}

fn cause_of(field: &FieldLayout, layout: &Layout) -> String {
    cause("the type of field", field.name(), layout.name())
}

/// Types in the order that they were met, of which no two have one name.
struct Distinct<T> {
    items: Vec<T>,
    /// By name: the position in `items`, and what asked for it first.
    causes: HashMap<String, (usize, String)>,
}

impl<T> Default for Distinct<T> {
    fn default() -> Self {
        Self { items: Vec::new(), causes: HashMap::new() }
    }
}

impl<T: PartialEq> Distinct<T> {
    /// Whether `item` is new.
    fn add(&mut self, name: &str, item: T, cause: String) -> Result<bool, Error> {
        match self.causes.get(name) {
            Some((at, _)) if self.items[*at] == item => Ok(false),
            Some((_, first)) => {
                Err(Error::Clash { name: name.into(), first: first.clone(), second: cause })
            }
            None => {
                self.causes.insert(name.into(), (self.items.len(), cause));
                self.items.push(item);
                Ok(true)
            }
        }
    }
}
