//! Finds calls that a derived contract can send elsewhere. A harness compiles only the base's version.

use evm_bitfield_syntax::solidity::{ItemId, ItemKind, Project};
use std::collections::HashSet;

/// A virtual function or modifier that `function` may reach. Any mention of a name counts as a call.
pub(super) fn virtual_callee(project: &Project, function: ItemId) -> Option<String> {
    let (mut family, mut stack) =
        (HashSet::new(), Vec::from_iter(project[function].scope.container));
    while let Some(id) = stack.pop() {
        if family.insert(id) {
            stack
                .extend(project[id].as_contract().into_iter().flat_map(|contract| &contract.bases));
        }
    }
    let words = |id: ItemId| -> HashSet<&str> {
        let item = &project[id];
        let text = &project[item.scope.file].text[item.name_span.end..item.span.end];
        text.split(|c: char| !(c.is_ascii_alphanumeric() || c == '_' || c == '$')).collect()
    };
    let is_virtual = |id: ItemId| match &project[id].kind {
        ItemKind::Function(function) => function.is_virtual,
        ItemKind::Other => words(id).contains("virtual"),
        _ => false,
    };
    let members =
        project.items().filter(|(_, it)| it.scope.container.is_some_and(|id| family.contains(&id)));
    let mut unreached: Vec<_> = members.map(|(id, _)| id).collect();
    if !unreached.iter().any(|&id| is_virtual(id)) {
        return None;
    }
    let mut stack = vec![function];
    while let Some(id) = stack.pop() {
        let mentioned = words(id);
        for callee in unreached.extract_if(.., |id| mentioned.contains(project[*id].name.as_str()))
        {
            if is_virtual(callee) {
                return Some(project[callee].name.clone());
            }
            stack.push(callee);
        }
    }
    None
}
