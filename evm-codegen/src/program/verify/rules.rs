//! The rules that need no types.

use crate::Fork;
use crate::evm::Opcode;
use crate::ir::{Action, Inst, Location, Narrowing, Operand, Part, Span, Terminator};
use crate::program::diagnostic::{Problem, wrong_arity};
use crate::program::memory::HEAP_START;
use crate::program::module::{Module, Routine};
use evm_bitfield_core::{Kind, U256};
use std::collections::HashMap;

pub(super) fn check(module: &Module) -> Vec<Problem> {
    let mut problems = Vec::from_iter(recursion(module));
    let mut selectors = HashMap::new();
    for routine in &module.routines {
        problems.extend(signature(routine));
        let clash = routine.is_external().then(|| selectors.insert(routine.selector(), routine));
        if let Some(other) = clash.flatten() {
            let (a, b, selector) = (routine.signature(), other.signature(), other.selector());
            let message = format!("`{a}` and `{b}` have the same selector, {selector:#010x}");
            problems.push(Problem::new(routine.span, message).related(other.span, "the other"));
        }
        for block in &routine.body.blocks {
            problems.extend(block.iter().filter_map(|(inst, span)| statement(module, inst, span)));
            if let Terminator::Return(result) = block.end {
                problems.extend(returned(routine, result, block.end_span));
            }
        }
    }
    if selectors.is_empty() {
        let span = module.routines.first().map(|routine| routine.span).unwrap_or_default();
        let problem = Problem::new(span, "the program has no external function");
        problems.push(problem.help("add a function whose name does not start with `_`"));
    }
    problems
}

fn signature(routine: &Routine) -> Option<Problem> {
    let has_pointer = routine.params.iter().chain(&routine.returns).any(|ty| ty.is_pointer());
    let (message, help) = match routine.is_external() {
        true if has_pointer => (
            "an external function cannot take or return a pointer",
            "start its name with `_` to make it internal",
        ),
        true if !routine.name.is_ascii() => ("a name in the ABI must be ASCII", "rename it"),
        true if routine.name == "external" => {
            ("`external` names a call to a contract", "rename it")
        }
        false if routine.payable => ("only an external function is payable", "remove `payable`"),
        _ => return None,
    };
    Some(Problem::new(routine.span, message).help(help))
}

fn returned(routine: &Routine, result: Option<Operand>, span: Span) -> Option<Problem> {
    let name = &routine.name;
    match (result, routine.returns) {
        (None, Some(ty)) => Some(Problem::new(span, format!("`{name}` must return a `{ty}`"))),
        (Some(_), None) => Some(
            Problem::new(span, format!("`{name}` returns no value"))
                .help("declare one after the parameters, such as `-> u256`"),
        ),
        _ => None,
    }
}

fn statement(module: &Module, inst: &Inst, span: Span) -> Option<Problem> {
    let args = inst.operands();
    let message = match inst.action()? {
        Action::Write(location, ..) if !location.is_writable() => {
            format!("{} is read-only", location.name())
        }
        Action::Write(_, Part::Field(id) | Part::Element(id), Narrowing::Truncated)
            if matches!(module.fields[id].scalar().kind(), Kind::Enum(_)) =>
        {
            format!("`{}` is an enum, which cannot be truncated", module.fields.path(id))
        }
        Action::Write(_, Part::Field(id) | Part::Element(id), Narrowing::Truncated)
            if module.fields[id].encoding().has_raw() =>
        {
            let (path, encoding) = (module.fields.path(id), module.fields[id].encoding());
            format!("`{path}` has `{encoding}`, so its values cannot be truncated")
        }
        Action::Read(_, Part::Bytes) | Action::Write(_, Part::Bytes, _) => {
            let [offset, len] = [args[1], args[2]].map(|arg| arg.constant().unwrap_or_default());
            let end = Some(offset.saturating_add(len)).filter(|&end| end > U256::from(32))?;
            format!("this access ends at byte {end}, but a word has 32")
        }
        Action::Call(callee) => {
            let Routine { name, params, returns, .. } = &module.routines[callee];
            if params.len() != args.len() {
                format!("`{name}` {}", wrong_arity(params.len(), args.len()))
            } else if inst.dest().is_some() && returns.is_none() {
                format!("`{name}` returns no value")
            } else {
                return None;
            }
        }
        _ => return None,
    };
    Some(Problem::new(span, message))
}

fn recursion(module: &Module) -> Option<Problem> {
    let mut finite = vec![false; module.routines.len()];
    module.callees_first().into_iter().for_each(|index| finite[index] = true);
    // Each of the rest calls another of them, so following such calls comes round.
    let (mut caller, mut seen) = (finite.iter().position(|&it| !it)?, vec![false; finite.len()]);
    loop {
        seen[caller] = true;
        let (callee, span) =
            module.routines[caller].calls().find(|&(callee, _)| !finite[callee])?;
        if seen[callee] {
            let message = format!("this call makes `{}` recursive", module.routines[callee].name);
            return Some(Problem::new(span, message).help("use a loop"));
        }
        caller = callee;
    }
}

/// What `fork` lacks.
pub(in crate::program) fn check_fork(module: &Module, fork: Fork) -> Vec<Problem> {
    let check = |(action, span)| {
        let (what, needed) = match action {
            Action::Lock | Action::Unlock => ("a lock", Fork::Cancun),
            Action::Read(Location::Transient, _) | Action::Write(Location::Transient, ..) => {
                ("transient storage", Fork::Cancun)
            }
            Action::Env(env) if env.opcode == Opcode::CHAINID => ("`chain_id`", Fork::Istanbul),
            _ => return None,
        };
        let message =
            || format!("{what} needs the {needed} fork or later, but the target is {fork}");
        (fork < needed).then(|| Problem::new(span, message()))
    };
    module.actions().filter_map(check).collect()
}

/// Warnings for writes to memory that an allocation could hand out.
pub(in crate::program) fn raw_writes(module: &Module) -> Vec<Problem> {
    let allocates = |(action, _): &(Action, Span)| matches!(action, Action::Alloc | Action::Slice);
    let Some((_, allocation)) = module.actions().find(allocates) else { return Vec::new() };
    let mut warnings = Vec::new();
    for routine in &module.routines {
        for (inst, span) in routine.body.blocks.iter().flat_map(|block| block.iter()) {
            let Some(Action::Write(Location::Memory, part, _)) = inst.action() else { continue };
            let len = inst.operands().get(2).filter(|_| part == Part::Bytes);
            let len = len.and_then(|len| len.constant()).unwrap_or(U256::from(32));
            let is_safe = match inst.operands()[0] {
                Operand::Const(offset) => offset.saturating_add(len) <= U256::from(HEAP_START),
                Operand::Value(value) => routine.types.get(value).is_some_and(|ty| ty.is_pointer()),
            };
            if !is_safe {
                let problem = Problem::new(span, "this write may overlap allocated memory")
                    .related(allocation, "allocations start at byte 0x80");
                warnings.push(problem.help("write through an allocated pointer, or below 0x80"));
            }
        }
    }
    warnings
}
