//! Runs bytecode on unknown inputs, down every path.
//!
//! It never asks whether a path can be taken. A path that does something wrong or unknowable just
//! ends there, and the solver must show that no input leads to it.

use super::arithmetic::{Arithmetic, byte_of, is_arithmetic};
use super::term::{Terms, Word, concat};
use crate::Fork;
use crate::prove::Error;
use evm_bitfield_core::U256;
use revm::bytecode::opcode::{self as op, OpCode};
use std::collections::BTreeMap;
use std::ops::Range;

const MAX_PATHS: usize = 4096;
const MAX_STEPS: usize = 1_000_000;
const MAX_PATH_STEPS: usize = 50_000;
/// How often a path may fork at one `JUMPI`: enough for a loop over every bit, and its exit.
const MAX_ROUNDS: usize = 257;
/// The EVM's 1024, less the two items that `Machine` keeps below the inputs.
const MAX_STACK: usize = 1022;
const MAX_MEMORY: usize = 1024;
/// Far more than a solver can use. One step can add 15 kB, so the steps are no bound on memory.
const MAX_SCRIPT: usize = 32_000_000;

/// How a path ends.
pub(crate) enum End {
    /// It ran off the end of the code with one word in place of the inputs.
    Returned(Word),
    /// It reverted with these bytes, each a term of 8 bits.
    Reverted(Vec<String>),
    /// It halted, or did something else that no fragment may do.
    Misbehaved,
    /// The model cannot say what it does from this byte on, for this reason.
    Lost(usize, &'static str),
}

/// For each byte, whether it is a `JUMPDEST` outside the data of a push.
fn destinations(code: &[u8]) -> Vec<bool> {
    let (mut valid, mut offset) = (vec![false; code.len()], 0);
    while let Some(&opcode) = code.get(offset) {
        valid[offset] = opcode == op::JUMPDEST;
        offset += 1 + push_len(opcode);
    }
    valid
}

fn push_len(opcode: u8) -> usize {
    if (op::PUSH0..=op::PUSH32).contains(&opcode) { usize::from(opcode - op::PUSH0) } else { 0 }
}

/// Why there is no next step.
enum Stop {
    End(End),
    Refused(Error),
}

const MISBEHAVED: Stop = Stop::End(End::Misbehaved);

#[derive(Clone, Default)]
struct Path {
    /// The offset of the instruction that is running, or ran last.
    offset: usize,
    next_offset: usize,
    /// Nothing lies below the inputs, so to reach there is to underflow.
    stack: Vec<Word>,
    /// The bytes written so far, each as a word and the index of a byte in it.
    memory: BTreeMap<usize, (Word, usize)>,
    /// When the code comes this way.
    condition: String,
    /// How often it has forked at each offset.
    forks: BTreeMap<usize, usize>,
    steps: usize,
}

impl Path {
    fn lost(&self, reason: &'static str) -> Stop {
        Stop::End(End::Lost(self.offset, reason))
    }

    fn pop(&mut self) -> Result<Word, Stop> {
        self.stack.pop().ok_or(MISBEHAVED)
    }

    fn push(&mut self, word: Word) -> Result<(), Stop> {
        self.stack.push(word);
        if self.stack.len() > MAX_STACK { Err(MISBEHAVED) } else { Ok(()) }
    }

    /// The position of the item that has `above` items on top of it.
    fn under(&self, above: u8) -> Result<usize, Stop> {
        self.stack.len().checked_sub(usize::from(above) + 1).ok_or(MISBEHAVED)
    }

    fn range(&self, offset: Word, len: Word) -> Result<Range<usize>, Stop> {
        let [offset, len] = [offset, len].map(|word| word.known().map(|n| n.saturating_to()));
        match (offset, len) {
            (_, Some(0)) => Ok(0..0),
            (Some(offset), Some(len)) if usize::saturating_add(offset, len) <= MAX_MEMORY => {
                Ok(offset..offset + len)
            }
            (Some(_), Some(_)) => Err(self.lost("it uses memory past the first 1024 bytes")),
            _ => Err(self.lost("a place in memory depends on the inputs")),
        }
    }

    /// Stores the low `len` bytes of a word.
    fn store(&mut self, len: usize) -> Result<(), Stop> {
        let (offset, word) = (self.pop()?, self.pop()?);
        let range = self.range(offset, Word::of(len))?;
        self.memory.extend(range.zip(32 - len..).map(|(address, byte)| (address, (word, byte))));
        Ok(())
    }

    /// In a contract, memory is not empty when an accessor starts.
    fn load(&self, offset: Word, len: Word) -> Result<Vec<(Word, usize)>, Stop> {
        let bytes = self.range(offset, len)?.map(|address| self.memory.get(&address).copied());
        bytes.collect::<Option<_>>().ok_or(self.lost("it reads memory that it has not written"))
    }

    fn finish(&self) -> Stop {
        match self.stack[..] {
            [result] if self.memory.is_empty() => Stop::End(End::Returned(result)),
            _ => MISBEHAVED,
        }
    }
}

/// Some code, and the terms that runs of it have defined.
pub(crate) struct Executor<'a> {
    code: &'a [u8],
    fork: Fork,
    destinations: Vec<bool>,
    arithmetic: Arithmetic,
    /// The sides of branches that are still to be followed.
    pending: Vec<Path>,
    steps: usize,
}

impl<'a> Executor<'a> {
    pub(crate) fn new(code: &'a [u8], fork: Fork) -> Self {
        let (destinations, arithmetic) = (destinations(code), Arithmetic::new(fork));
        Self { code, fork, destinations, arithmetic, pending: Vec::new(), steps: 0 }
    }

    pub(crate) const fn terms(&mut self) -> &mut Terms {
        &mut self.arithmetic.terms
    }

    /// Every path from `stack`: when it is taken, and how it ends. Where `condition` holds,
    /// exactly one is taken.
    pub(crate) fn run(
        &mut self,
        stack: Vec<Word>,
        condition: String,
    ) -> Result<Vec<(String, End)>, Error> {
        self.pending = vec![Path { stack, condition, ..Path::default() }];
        let mut paths = Vec::new();
        while let Some(mut path) = self.pending.pop() {
            let end = loop {
                self.steps += 1;
                self.check_limits(paths.len())?;
                match self.step(&mut path) {
                    Ok(()) => {}
                    Err(Stop::End(end)) => break end,
                    Err(Stop::Refused(error)) => return Err(error),
                }
            };
            paths.push((path.condition, end));
        }
        Ok(paths)
    }

    fn check_limits(&self, ended_paths: usize) -> Result<(), Error> {
        let counts = [
            ("steps", self.steps, MAX_STEPS),
            ("paths", ended_paths + 1 + self.pending.len(), MAX_PATHS),
            ("bytes of SMT terms", self.arithmetic.terms.script().len(), MAX_SCRIPT),
        ];
        match counts.into_iter().find(|(_, count, limit)| count > limit) {
            Some((what, _, limit)) => Err(Error::TooLarge { what, limit }),
            None => Ok(()),
        }
    }

    fn step(&mut self, path: &mut Path) -> Result<(), Stop> {
        path.offset = path.next_offset;
        let &opcode = self.code.get(path.offset).ok_or_else(|| path.finish())?;
        path.next_offset += 1 + push_len(opcode);
        path.steps += 1;
        if path.steps > MAX_PATH_STEPS {
            return Err(path.lost("a path takes more than 50000 steps"));
        }
        let info = OpCode::new(opcode).ok_or(MISBEHAVED)?;
        match opcode {
            op::PUSH0 if self.fork < Fork::Shanghai => Err(MISBEHAVED),
            op::CLZ if self.fork < Fork::Osaka => Err(MISBEHAVED),
            op::STOP | op::RETURN | op::INVALID => Err(MISBEHAVED),
            op::PUSH0..=op::PUSH32 => {
                // A push that is cut short would swallow the code that follows the fragment.
                let data = self.code.get(path.offset + 1..path.next_offset).ok_or(MISBEHAVED)?;
                path.push(Word::Known(U256::from_be_slice(data)))
            }
            op::DUP1..=op::DUP16 => path.push(path.stack[path.under(opcode - op::DUP1)?]),
            op::SWAP1..=op::SWAP16 => {
                let (top, other) = (path.under(0)?, path.under(opcode - op::SWAP1 + 1)?);
                path.stack.swap(top, other);
                Ok(())
            }
            op::POP => path.pop().map(drop),
            op::PC => path.push(Word::of(path.offset)),
            op::JUMPDEST => Ok(()),
            op::JUMP => path.pop().and_then(|target| self.jump(path, target)),
            op::JUMPI => self.branch(path),
            op::MSTORE => path.store(32),
            op::MSTORE8 => path.store(1),
            op::MLOAD => self.load_word(path),
            op::REVERT => {
                let (offset, len) = (path.pop()?, path.pop()?);
                let data = path.load(offset, len)?.into_iter();
                Err(Stop::End(End::Reverted(data.map(|(word, i)| byte_of(word, i)).collect())))
            }
            _ if is_arithmetic(opcode) => {
                let operands: Result<Vec<_>, _> = (0..info.inputs()).map(|_| path.pop()).collect();
                let result = self.arithmetic.apply(opcode, &operands?).ok_or(path.lost(
                    "`EXP` needs a constant power of two as its base, or a constant below 256 as \
                     its exponent",
                ))?;
                path.push(result)
            }
            _ => {
                Err(Stop::Refused(Error::Unmodelled { opcode: info.as_str(), offset: path.offset }))
            }
        }
    }

    fn jump(&self, path: &mut Path, target: Word) -> Result<(), Stop> {
        let target = target.known().ok_or(path.lost("a jump's target depends on the inputs"))?;
        path.next_offset = target.saturating_to();
        if self.destinations.get(path.next_offset) == Some(&true) {
            Ok(())
        } else {
            Err(MISBEHAVED)
        }
    }

    fn branch(&mut self, path: &mut Path) -> Result<(), Stop> {
        let (target, test) = (path.pop()?, path.pop()?);
        if test == Word::ZERO {
            return Ok(());
        }
        if test.known().is_none() {
            let rounds = path.forks.entry(path.offset).or_default();
            *rounds += 1;
            if *rounds > MAX_ROUNDS {
                return Err(path.lost("a loop runs more than 256 times"));
            }
            let [stays, jumps] = ["=", "distinct"].map(|relation| {
                let term = format!("(and {} ({relation} {test} {}))", path.condition, Word::ZERO);
                self.terms().condition(term)
            });
            self.pending.push(Path { condition: stays, ..path.clone() });
            path.condition = jumps;
        }
        self.jump(path, target)
    }

    fn load_word(&mut self, path: &mut Path) -> Result<(), Stop> {
        let offset = path.pop()?;
        let bytes = path.load(offset, Word::of(32))?;
        let known = bytes.iter().map(|(word, index)| Some(word.known()?.byte(31 - index)));
        let word = match known.collect::<Option<Vec<u8>>>() {
            Some(bytes) => Word::Known(U256::from_be_slice(&bytes)),
            None => {
                let term = concat(bytes.into_iter().map(|(word, index)| byte_of(word, index)));
                self.terms().word(term)
            }
        };
        path.push(word)
    }
}
