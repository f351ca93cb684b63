//! Reads what solc wrote: finds the contract, then checks its types.

mod ast;
mod json;
mod sizes;
mod table;
mod wrappers;

use crate::layout::{Namespace, Variable};
use crate::types::Types;
use crate::{Error, StorageLayout};
use table::Table;

pub(crate) fn read(text: &str, contract: Option<&str>) -> Result<StorageLayout, Error> {
    let (found, definitions) = wrappers::find(text, contract)?;
    let mut table = Table::new(&definitions);
    let mut variables = Vec::new();
    for (layout, transient) in [(&found.storage, false), (&found.transient, true)] {
        if let Some(layout) = layout {
            let items = table.add_layout(layout).map_err(broken)?;
            variables.extend(items.into_iter().map(|item| Variable { item, transient }));
        }
    }
    let namespaces = definitions.namespaces(&found.name).into_iter();
    let namespaces = namespaces
        .map(|(id, definition)| Namespace { id: id.into(), ty: table.add_struct(definition) })
        .collect();
    // solc does not size a struct that no variable uses, so such a one must not fail the rest.
    let used = table.clone().finish().map_err(broken)?;
    definitions.structs().for_each(|definition| drop(table.add_struct(definition)));
    let types = Types { used: used.used, ..table.finish().unwrap_or(used) };
    for space in variables.chunk_by(|a, b| a.transient == b.transient) {
        sizes::check_places(&types, space.iter().map(|variable| &variable.item)).map_err(broken)?;
    }
    Ok(StorageLayout { variables, namespaces, types })
}

fn broken(problem: String) -> Error {
    Error::Input(format!("the storage layout is broken: {}", crate::error::printable(&problem)))
}
