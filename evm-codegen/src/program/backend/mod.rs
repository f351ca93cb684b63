//! From lowered functions to a contract's bytes.
//!
//! `legalize` turns statements into opcodes, `allocation` decides which values stay on the stack, `emit`
//! schedules them, `dispatch` chooses a function by its selector, and `link` resolves the jumps.

mod allocation;
mod code;
mod dispatch;
mod emit;
mod flow;
mod legalize;
mod link;
mod shuffle;

pub(super) use link::{Linked, init_code};

use super::Options;
use super::diagnostic::Problem;
use super::module::Module;
use crate::ir::{Action, Inst, Location};
use code::Code;
use emit::Emitted;
use legalize::Frame;

/// The EVM's limit.
const MAX_STACK: usize = 1024;

/// How a copy of a routine is entered. An external function that is also called has both.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Entry {
    Dispatched,
    Called,
}

pub(super) fn compile(module: &Module, options: Options) -> Result<Linked, Problem> {
    let uses_memory = module.routines.iter().flat_map(|it| it.body.all_insts()).any(touches_memory);
    let mut frame = Frame::new(module);
    // The program's memory starts above the spills, which are known only once it is compiled.
    loop {
        let (code, frame_end) = generate(module, frame, options)?;
        if !uses_memory || frame_end <= frame.user_base {
            return Ok(Linked::new(code, options.target.fork));
        }
        frame.user_base = frame_end;
    }
}

fn touches_memory(inst: &Inst) -> bool {
    use Action::{Read, Slice, Write};
    matches!(inst.action(), Some(Read(Location::Memory, _) | Write(Location::Memory, ..) | Slice))
}

/// The code, and the end of the memory that it needs for itself.
fn generate(module: &Module, frame: Frame, options: Options) -> Result<(Code, u32), Problem> {
    let mut code = Code::new(options.target);
    let emit = |code: &mut Code, index: usize, entry, callees: &[Option<Emitted>]| {
        let function = legalize::run(&module.routines[index], entry, frame, options);
        emit::function(code, &function, entry, frame.spills, callees)
    };
    let mut callees: Vec<_> = module.routines.iter().map(|_| None).collect();
    let called = module.called();
    for index in module.callees_first().into_iter().filter(|&index| called[index]) {
        callees[index] = Some(emit(&mut code, index, Entry::Called, &callees));
    }
    let (mut cases, mut frame_end) = (Vec::new(), frame.spills);
    for (index, routine) in module.routines.iter().enumerate().filter(|it| it.1.is_external()) {
        let emitted = emit(&mut code, index, Entry::Dispatched, &callees);
        // The dispatcher may leave the selector below.
        if emitted.max_stack + 1 > MAX_STACK {
            let message = format!(
                "the calls from `{}` nest too deeply for the stack of {MAX_STACK} items",
                routine.name
            );
            return Err(Problem::new(routine.span, message));
        }
        frame_end = frame_end.max(emitted.frame_end);
        cases.push((routine.selector(), emitted));
    }
    dispatch::emit(&mut code, cases);
    code.revert_blocks();
    callees.into_iter().flatten().for_each(|mut callee| code.lines.append(&mut callee.lines));
    Ok((code, frame_end))
}
