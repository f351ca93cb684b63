//! The ABI JSON of a program.

use super::module::Module;
use crate::evm::Opcode;
use crate::ir::{Action, Location, Type};
use serde_json::{Value, json};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mutability {
    Pure,
    View,
    Nonpayable,
}

/// Takes the module as written, so that optimizing cannot change its interface.
pub(super) fn json(module: &Module) -> String {
    let mut mutability = vec![Mutability::Pure; module.routines.len()];
    for index in module.callees_first() {
        let each = module.routines[index].actions().map(|(action, _)| match action {
            Action::Call(callee) => mutability[callee],
            Action::Write(Location::Storage | Location::Transient, ..) => Mutability::Nonpayable,
            Action::Lock | Action::Unlock | Action::CallExternal => Mutability::Nonpayable,
            Action::Read(Location::Storage | Location::Transient, _) => Mutability::View,
            Action::Env(env) if env.opcode != Opcode::CALLDATASIZE => Mutability::View,
            _ => Mutability::Pure,
        });
        mutability[index] = each.max().unwrap_or(Mutability::Pure);
    }
    let param = |name: &str, ty: &Type| json!({ "internalType": ty.abi_name(), "name": name, "type": ty.abi_name() });
    let external = module.routines.iter().zip(mutability).filter(|it| it.0.is_external());
    let functions = external.map(|(routine, mutability)| {
        let inputs = routine.body.params().zip(&routine.params);
        json!({
            "inputs": Value::from_iter(inputs.map(|(value, ty)| param(routine.names.get(value).map_or("", |name| abi_name(name)), ty))),
            "name": routine.name,
            "outputs": Value::from_iter(routine.returns.iter().map(|ty| param("", ty))),
            "stateMutability": match mutability {
                _ if routine.payable => "payable",
                Mutability::Pure => "pure",
                Mutability::View => "view",
                Mutability::Nonpayable => "nonpayable",
            },
            "type": "function",
        })
    });
    format!("{:#}", Value::from_iter(functions))
}

/// Tools make identifiers of these names, so a parameter such as `%0` has none.
fn abi_name(name: &str) -> &str {
    if name.is_ascii() && !name.starts_with(|c: char| c.is_ascii_digit()) { name } else { "" }
}
