//! Reads what solc wrote: finds the contract, then checks its types.

mod ast;
mod json;
mod table;
mod wrappers;

use crate::error::printable;
use crate::layout::{Namespace, Variable};
use crate::types::Types;
use crate::{Error, StorageLayout, sizes};
use std::sync::Arc;
use table::Table;

/// How to get every syntax tree.
pub(crate) const BUILD_INFO: &str = "use build-info, which has every syntax tree (in Foundry, set \
    `build_info = true` and `ast = true`)";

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
    let namespaces: Vec<_> = namespaces
        .map(|(id, definition)| Namespace { id: id.into(), ty: table.add_struct(definition) })
        .collect();
    // solc does not size a struct that no variable uses, so such a one must not fail the rest.
    let used = table.clone().finish().map_err(broken)?;
    definitions.structs().for_each(|definition| drop(table.add_struct(definition)));
    let types = Types { used: used.used, ..table.finish().unwrap_or(used) };
    for space in variables.chunk_by(|a, b| a.transient == b.transient) {
        sizes::check_places(&types, space.iter().map(|variable| &variable.item)).map_err(broken)?;
    }
    let mut omissions = definitions.omissions(&found.name);
    omissions.extend(namespaces.iter().filter_map(|Namespace { id, ty }| {
        let problem = ty.as_ref().err()?;
        Some(format!("the members of the namespace `{id}` are missing, as {problem}; {BUILD_INFO}"))
    }));
    let blind_spot = definitions.blind_spot();
    if omissions.is_empty() && variables.is_empty() && namespaces.is_empty() {
        omissions.extend(blind_spot.as_ref().map(|cause| {
            format!("the contract has no variables, and any namespace is missing, because {cause}")
        }));
    }
    let namespace_omissions = omissions.len();
    omissions
        .extend(definitions.transient_omission(&found.name).filter(|_| found.transient.is_none()));
    Ok(StorageLayout {
        contract: found.name,
        variables,
        namespaces,
        types: Arc::new(types),
        omissions: omissions.iter().map(|omission| printable(omission)).collect(),
        namespace_omissions,
        blind_spot,
    })
}

fn broken(problem: String) -> Error {
    Error::Input(format!("the storage layout is broken: {}", printable(&problem)))
}
