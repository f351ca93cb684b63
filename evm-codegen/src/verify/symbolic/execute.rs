//! Runs bytecode on unknown inputs, down every path.
//!
//! It never asks a solver whether a path can be taken. A path that does something wrong or
//! unknowable just ends there, and a claim must show that no input leads to it.

use super::arithmetic::is_arithmetic;
use super::frame::{Frame, HALTED, Step};
use super::path::push_len;
use super::{Bit, Byte, Call, Code, End, Log, Path, Space, Store, Terms, Word};
use crate::Fork;
use crate::prove::Error;
use evm_bitfield_core::U256;
use revm::bytecode::opcode::{self as op, OpCode};
use std::ops::Range;

const MAX_PATHS: usize = 4096;
const MAX_STEPS: usize = 1_000_000;
const MAX_PATH_STEPS: usize = 50_000;
/// How often a path may fork at one `JUMPI`: enough for a loop over every bit, and its exit.
const MAX_ROUNDS: usize = 257;
/// Far more than a solver can use. One step can add 70 kB, so the steps are no bound on memory.
const MAX_TERM_BYTES: usize = 128_000_000;

/// Runs one piece of code. Its limits hold for all its runs together.
#[derive(Debug)]
pub struct Executor<'a> {
    code: &'a Code,
    fork: Fork,
    steps: usize,
    term_bytes: usize,
}

impl<'a> Executor<'a> {
    /// An executor with the opcodes of `fork`.
    pub const fn new(code: &'a Code, fork: Fork) -> Self {
        Self { code, fork, steps: 0, term_bytes: 0 }
    }

    /// Every path of a fragment from `stack`. Each input takes exactly one.
    pub fn fragment(&mut self, terms: &mut Terms, stack: Vec<Word>) -> Result<Vec<Path>, Error> {
        self.run(terms, None, Frame::fragment(stack))
    }

    /// Every path of a call. Each input takes exactly one.
    pub fn call(&mut self, terms: &mut Terms, call: &Call) -> Result<Vec<Path>, Error> {
        self.run(terms, Some(call), Frame::call())
    }

    fn run(
        &mut self,
        terms: &mut Terms,
        call: Option<&Call>,
        frame: Frame,
    ) -> Result<Vec<Path>, Error> {
        let (holes, mut term_bytes) = (self.code.unknowns(terms), terms.byte_len());
        let (code, fork, pending) = (self.code, self.fork, vec![frame]);
        let (mut run, mut paths) = (Run { code, fork, holes, call, terms, pending }, Vec::new());
        while let Some(mut frame) = run.pending.pop() {
            let end = loop {
                self.steps += 1;
                self.term_bytes += run.terms.byte_len() - term_bytes;
                term_bytes = run.terms.byte_len();
                self.check_limits(paths.len() + 1 + run.pending.len())?;
                if let Err(end) = run.step(&mut frame) {
                    break end;
                }
            };
            paths.push(frame.into_path(run.terms, end));
        }
        Ok(paths)
    }

    const fn check_limits(&self, paths: usize) -> Result<(), Error> {
        let (what, limit) = match () {
            () if self.steps > MAX_STEPS => ("steps", MAX_STEPS),
            () if paths > MAX_PATHS => ("paths", MAX_PATHS),
            () if self.term_bytes > MAX_TERM_BYTES => ("bytes of SMT terms", MAX_TERM_BYTES),
            () => return Ok(()),
        };
        Err(Error::TooLarge { what, limit })
    }
}

struct Run<'a> {
    code: &'a Code,
    fork: Fork,
    holes: Vec<(Range<usize>, Word)>,
    /// `None` for a fragment.
    call: Option<&'a Call>,
    terms: &'a mut Terms,
    /// The sides of branches that are still to be followed.
    pending: Vec<Frame>,
}

impl Run<'_> {
    fn step(&mut self, frame: &mut Frame) -> Step {
        frame.offset = frame.next_offset;
        let &opcode = self.code.bytes.get(frame.offset).ok_or_else(|| frame.finish())?;
        frame.next_offset += 1 + push_len(opcode);
        frame.steps += 1;
        if frame.steps > MAX_PATH_STEPS {
            return Err(frame.lost("a path takes more than 50000 steps"));
        }
        let info = OpCode::new(opcode).ok_or(HALTED)?;
        if let Some(call) = self.call.filter(|call| call.is_internal)
            && frame.step_internal(self.terms, call, info)?
        {
            return Ok(());
        }
        match opcode {
            op::PUSH0 if self.fork < Fork::Shanghai => Err(HALTED),
            op::CLZ if self.fork < Fork::Osaka => Err(HALTED),
            op::STOP | op::RETURN if self.call.is_none() => Err(HALTED),
            op::INVALID => Err(HALTED),
            op::PUSH0..=op::PUSH32 => self.push_data(frame),
            op::DUP1..=op::DUP16 => frame.duplicate(opcode - op::DUP1),
            op::SWAP1..=op::SWAP16 => frame.swap(opcode - op::SWAP1 + 1),
            op::POP => frame.pop().map(drop),
            op::PC => frame.push(self.terms.number(frame.offset)),
            op::JUMPDEST => Ok(()),
            op::JUMP => frame.pop().and_then(|target| self.jump(frame, target)),
            op::JUMPI => self.branch(frame),
            op::MSTORE | op::MSTORE8 => {
                let (offset, word) = (frame.pop()?, frame.pop()?);
                let skipped = if opcode == op::MSTORE { 0 } else { 31 };
                frame.write(self.terms, offset, &Byte::of(word)[skipped..])
            }
            op::MLOAD => frame.load(self.terms),
            op::REVERT => Err(End::Reverted(frame.pop_data(self.terms)?)),
            _ if is_arithmetic(opcode) => {
                let operands: Result<Vec<_>, _> = (0..info.inputs()).map(|_| frame.pop()).collect();
                let result = self.terms.opcode(opcode, &operands?).ok_or(frame.lost(
                    "`EXP` needs a constant power of two as its base, or a constant below 256 as \
                     its exponent",
                ))?;
                frame.push(result)
            }
            _ => match self.call {
                Some(call) => self.step_in_call(frame, call, info),
                None => Err(End::Unmodelled(frame.offset, info.as_str())),
            },
        }
    }

    /// The opcodes that a contract may use, and a fragment may not.
    fn step_in_call(&mut self, frame: &mut Frame, call: &Call, info: OpCode) -> Step {
        let (terms, opcode) = (&mut *self.terms, info.get());
        let is_transient = matches!(opcode, op::TLOAD | op::TSTORE);
        let space = if is_transient { Space::Transient } else { Space::Storage };
        let result = match opcode {
            op::TLOAD | op::TSTORE | op::MCOPY if self.fork < Fork::Cancun => return Err(HALTED),
            op::STOP => return Err(End::Returned(Vec::new())),
            op::RETURN => return Err(End::Returned(frame.pop_data(terms)?)),
            op::CALLVALUE => call.value,
            op::CALLDATASIZE => terms.number(call.data.len()),
            op::CODESIZE => terms.number(self.code.bytes.len()),
            op::MSIZE => terms.number(frame.memory_len()),
            // No path gets past an external call, so nothing has been returned.
            op::RETURNDATASIZE => Word::ZERO,
            op::CALLDATALOAD => {
                let start = frame.pop_number(terms, "a place in calldata depends on the inputs")?;
                let rest = call.data.get(start..).unwrap_or_default();
                terms.word(&rest[..rest.len().min(32)])
            }
            op::CALLDATACOPY => return frame.copy(terms, |_, at| call.data.get(at).copied()),
            op::CODECOPY => {
                let (code, holes) = (&self.code.bytes, &self.holes);
                return frame.copy(terms, |terms, at| {
                    Some(match holes.iter().find(|(hole, _)| hole.contains(&at)) {
                        Some((hole, word)) => Byte::of(*word)[32 - (hole.end - at)],
                        None => terms.bytes(&[*code.get(at)?])[0],
                    })
                });
            }
            op::MCOPY => {
                let target = frame.pop()?;
                let bytes = frame.pop_data(terms)?;
                return frame.write(terms, target, &bytes);
            }
            op::KECCAK256 => {
                let bytes = frame.pop_data(terms)?;
                let words = terms.words(&bytes);
                terms.hash(bytes.len(), words)
            }
            op::SLOAD | op::TLOAD => {
                let slot = frame.pop()?;
                frame.effects.load(terms, space, slot)
            }
            op::SSTORE | op::TSTORE => {
                let (slot, value) = (frame.pop()?, frame.pop()?);
                frame.effects.stores.push(Store { space, slot, value });
                return Ok(());
            }
            op::LOG0..=op::LOG4 => {
                let data = frame.pop_data(terms)?;
                let topics = (op::LOG0..opcode).map(|_| frame.pop()).collect::<Result<_, _>>()?;
                frame.effects.logs.push(Log { topics, data });
                return Ok(());
            }
            op::CALL | op::CALLCODE | op::DELEGATECALL | op::STATICCALL => {
                return Err(frame.lost("it makes an external call"));
            }
            // solc puts the gas that is left on the stack just before a call.
            op::GAS if self.code.bytes.get(frame.next_offset).is_some_and(|&it| is_call(it)) => {
                return Err(frame.lost("it makes an external call"));
            }
            op::EXTCODESIZE => {
                return Err(frame.lost("it looks at another contract, as before an external call"));
            }
            _ => terms.context(opcode).ok_or(End::Unmodelled(frame.offset, info.as_str()))?,
        };
        frame.push(result)
    }

    fn push_data(&mut self, frame: &mut Frame) -> Step {
        let range = frame.offset + 1..frame.next_offset;
        if let Some(&(_, word)) = self.holes.iter().find(|(hole, _)| *hole == range) {
            return frame.push(word);
        }
        match self.code.bytes.get(range) {
            Some(data) => frame.push(self.terms.known(U256::from_be_slice(data))),
            // A contract stops after a push that is cut short, whatever it pushed.
            None if self.call.is_some() => frame.push(Word::ZERO),
            // In a fragment, it would swallow the code that follows.
            None => Err(HALTED),
        }
    }

    fn jump(&self, frame: &mut Frame, target: Word) -> Step {
        let target = self.terms.value(target);
        let target = target.ok_or(frame.lost("a jump's target depends on the inputs"))?;
        frame.next_offset = target.saturating_to();
        if self.code.destinations.get(frame.next_offset) == Some(&true) {
            Ok(())
        } else {
            Err(HALTED)
        }
    }

    fn branch(&mut self, frame: &mut Frame) -> Step {
        let (target, test) = (frame.pop()?, frame.pop()?);
        let mut jumps = !self.terms.is_zero(test);
        if let Some(&earlier) = frame.branches.iter().find(|it| it.positive() == jumps.positive()) {
            jumps = (earlier == jumps).into();
        }
        if jumps == Bit::FALSE {
            return Ok(());
        }
        if jumps != Bit::TRUE {
            let rounds = frame.forks.entry(frame.offset).or_default();
            *rounds += 1;
            if *rounds > MAX_ROUNDS {
                return Err(frame.lost("a loop runs more than 256 times"));
            }
            let mut stays = frame.clone();
            stays.branches.push(!jumps);
            self.pending.push(stays);
            frame.branches.push(jumps);
        }
        self.jump(frame, target)
    }
}

const fn is_call(opcode: u8) -> bool {
    matches!(opcode, op::CALL | op::CALLCODE | op::DELEGATECALL | op::STATICCALL)
}
