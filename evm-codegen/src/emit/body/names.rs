//! Names for locals, and for the parameters and results that have none.

use super::{Action, Given, Signature, Task};
use crate::emit::solidity::reserved;
use heck::ToLowerCamelCase;
use std::collections::HashSet;

/// What assembly takes for its own, although a Solidity variable may be called so.
const BUILTINS: &str = "add addmod address and balance basefee blobbasefee blobhash blockhash byte call \
    callcode calldatacopy calldataload calldatasize caller callvalue chainid clz codecopy codesize coinbase \
    create create2 datacopy dataoffset datasize delegatecall difficulty div eq exp extcodecopy extcodehash \
    extcodesize gas gaslimit gasprice gt invalid iszero keccak256 leave linkersymbol loadimmutable log0 log1 \
    log2 log3 log4 lt mcopy memoryguard mload mod msize mstore mstore8 mul mulmod not number or origin pc pop \
    prevrandao returndatacopy returndatasize revert sar sdiv selfbalance selfdestruct setimmutable sgt shl \
    shr signextend sload slotnum slt smod sstore staticcall stop sub timestamp tload tstore xor";

/// `return` puts a second copy of each result on the stack, and locals a third. These many fit.
const MAX_RETURNED: usize = 6;
const MAX_LOCAL_RESULTS: usize = 3;
/// With more parameters, the stack has no room for a copy of a result.
const MAX_PARAMETERS: usize = 8;

pub(super) fn is_builtin(name: &str) -> bool {
    BUILTINS.split(' ').any(|builtin| builtin == name)
}

/// The names that are in use.
pub(super) struct Names<'a> {
    own: HashSet<String>,
    is_taken: &'a dyn Fn(&str) -> bool,
}

impl<'a> Names<'a> {
    pub(super) fn new(signature: &Signature, is_taken: &'a dyn Fn(&str) -> bool) -> Self {
        let variables = signature.parameters.iter().chain(&signature.results);
        Self { own: variables.filter_map(|it| it.name.clone()).collect(), is_taken }
    }

    /// `wanted`, with as many `_` as keep it from shadowing anything.
    pub(super) fn fresh(&mut self, wanted: &str) -> String {
        let mut name = reserved::escape(wanted);
        while is_builtin(&name) || (self.is_taken)(&name) || !self.own.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    /// Names every parameter, and the results if `return` cannot give them. A longer header may be
    /// one that a formatter breaks anew, so a result is not named without need.
    pub(super) fn complete(&mut self, task: &Task<'_>, signature: &mut Signature, is_plain: bool) {
        for (at, part) in signature.inputs.iter().enumerate() {
            let name = &mut signature.parameters[part.variable].name;
            if name.is_none() {
                let wanted = if part.access.is_empty() || at == 0 {
                    input(task, at)
                } else {
                    "values".into()
                };
                *name = Some(self.fresh(&wanted));
            }
        }
        let most = if is_plain { MAX_RETURNED } else { MAX_LOCAL_RESULTS };
        let can_return = signature.outputs.iter().all(|part| part.access.is_empty())
            && signature.outputs.len() <= most
            && signature.parameters.len() <= MAX_PARAMETERS;
        for (at, part) in signature.outputs.iter().enumerate().filter(|_| !can_return) {
            let name = &mut signature.results[part.variable].name;
            if name.is_none() {
                let wanted =
                    if part.access.is_empty() { output(task, at) } else { "result".into() };
                *name = Some(self.fresh(&wanted));
            }
        }
    }
}

fn input(task: &Task<'_>, at: usize) -> String {
    let is_index = task.paths.iter().flat_map(|path| &path.strides).any(|it| it.input == at);
    match task.paths.iter().find(|path| path.value == Some(Given::Input(at))) {
        Some(_) if matches!(task.action, Action::Add | Action::Sub) => "amount".into(),
        Some(_) if task.paths.len() == 1 => "value".into(),
        Some(path) => identifier(&path.name),
        None if is_index => "index".into(),
        None if at == 0 => "self".into(),
        None => "other".into(),
    }
}

/// What to call the output of this position.
pub(super) fn output(task: &Task<'_>, at: usize) -> String {
    match task.outputs.len() {
        1 => "result".into(),
        _ => identifier(&task.paths[at].name),
    }
}

/// `legs[1].strike` gives `legs1Strike`.
fn identifier(path: &str) -> String {
    let name = path.to_lower_camel_case();
    let is_plain = name.is_ascii() && name.starts_with(|c: char| c.is_ascii_alphabetic());
    if is_plain { name } else { "value".into() }
}
