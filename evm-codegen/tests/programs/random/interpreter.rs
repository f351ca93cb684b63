//! Runs a program's text a line at a time, as the manual describes it. It shares nothing with the
//! compiler, not even the reader, and knows only the printed spelling.

use super::arithmetic::{abi_name, cast, compute};
use crate::machine::{BLOCK_NUMBER, Output, Slots, THIS, TIMESTAMP};
use crate::support::hash;
use alloy_primitives::{Address, keccak256};
use evm_bitfield_codegen::Panic;
use evm_bitfield_core::{Layout, U256};
use std::collections::{HashMap, HashSet};
use test_support::evm::CALLER;

/// The precompile that returns its calldata. Any other account has no code.
pub const ECHO: u8 = 4;

/// The data of a revert is the error.
pub type Outcome<T> = Result<T, Vec<u8>>;

pub struct Interpreter<'a> {
    pub layouts: &'a [Layout],
    pub has_locks: bool,
    pub storage: Slots,
    pub transient: Slots,
    /// The lines, from 1, that have run without reverting.
    pub passed: HashSet<usize>,
    lines: Vec<Vec<&'a str>>,
    functions: Vec<Function<'a>>,
    /// How many external calls are open that count for locks.
    depth: usize,
}

#[derive(Clone)]
struct Function<'a> {
    name: &'a str,
    params: Vec<(&'a str, &'a str)>,
    line: usize,
}

/// What the functions of one message share.
#[derive(Default)]
pub struct Message {
    sender: Address,
    pub calldata: Vec<u8>,
    pub returndata: Vec<u8>,
    pub memory: HashMap<U256, u8>,
    allocated: U256,
}

/// The values and the locals of one function. A local's name has no `%`. Then the function's name.
#[derive(Default)]
pub struct Frame<'a>(pub HashMap<&'a str, U256>, &'a str);

impl Frame<'_> {
    pub fn get(&self, token: &str) -> U256 {
        let token = token.rsplit('=').next().unwrap();
        match token.strip_prefix('-') {
            Some(magnitude) => -self.get(magnitude),
            None if token.starts_with('%') => self.0[token],
            None => token.parse().unwrap_or_else(|_| panic!("`{token}` is not a number")),
        }
    }
}

/// Reverts unless `holds`: with the panic, or else without data.
pub fn require(holds: bool, panic: Option<Panic>) -> Outcome<()> {
    holds.then_some(()).ok_or_else(|| panic.map_or(Vec::new(), Panic::data))
}

pub fn lock_key(slot: U256) -> U256 {
    slot.wrapping_add(U256::ONE << 255)
}

fn bytes(words: &[U256]) -> Vec<u8> {
    words.iter().flat_map(U256::to_be_bytes::<32>).collect()
}

impl<'a> Interpreter<'a> {
    pub fn new(text: &'a str, layouts: &'a [Layout], storage: Slots) -> Self {
        let tokens = |line: &'a str| line.split(|c| " ,[]()*{}".contains(c));
        let lines = text.lines().map(|line| tokens(line).filter(|it| !it.is_empty()).collect());
        let lines: Vec<Vec<_>> = lines.collect();
        let function = |(line, tokens): (usize, &Vec<&'a str>)| {
            let ["function", name, rest @ ..] = &tokens[..] else { return None };
            let params = rest.windows(2).filter(|pair| pair[0].starts_with('%'));
            let params = params.map(|pair| (pair[0].trim_end_matches(':'), pair[1])).collect();
            Some(Function { name, params, line })
        };
        Self {
            layouts,
            has_locks: lines.iter().any(|tokens| tokens.first() == Some(&"lock")),
            storage,
            transient: Slots::new(),
            passed: HashSet::new(),
            functions: lines.iter().enumerate().filter_map(function).collect(),
            lines,
            depth: 0,
        }
    }

    pub fn transact(&mut self, calldata: &[u8]) -> Output {
        self.transient.clear();
        self.message(CALLER, calldata.to_vec())
    }

    fn message(&mut self, sender: Address, calldata: Vec<u8>) -> Output {
        let before = (self.storage.clone(), self.transient.clone());
        let output = self.dispatch(&mut Message { sender, calldata, ..Message::default() });
        if output.is_err() {
            (self.storage, self.transient) = before;
        }
        output
    }

    fn dispatch(&mut self, message: &mut Message) -> Output {
        let is_chosen = |function: &&Function<'_>| {
            let types: Vec<_> = function.params.iter().map(|(_, ty)| abi_name(ty)).collect();
            let hash = keccak256(format!("{}({})", function.name, types.join(",")));
            !function.name.starts_with('_') && message.calldata.starts_with(&hash[..4])
        };
        let function = self.functions.iter().find(is_chosen).ok_or(Vec::new())?.clone();
        let args: Vec<_> =
            message.calldata[4..].chunks_exact(32).map(U256::from_be_slice).collect();
        require(args.len() >= function.params.len(), None)?;
        for (&arg, (_, ty)) in args.iter().zip(&function.params) {
            require(cast(arg, ty) == arg, None)?;
        }
        Ok(bytes(self.run(&function, &args, message)?.as_slice()))
    }

    fn run(
        &mut self,
        function: &Function<'a>,
        args: &[U256],
        message: &mut Message,
    ) -> Outcome<Option<U256>> {
        let names = function.params.iter().map(|&(name, _)| name);
        let mut frame = Frame(names.zip(args.iter().copied()).collect(), function.name);
        let mut at = function.line;
        loop {
            at += 1;
            let line = self.lines[at].clone();
            let (statement, mut next) = match line[..] {
                [ref statement @ .., "->", label] => (statement, Some(label)),
                ref statement => (statement, None),
            };
            match *statement {
                [] => {}
                [label] if label.ends_with(':') => {}
                ["jump", label] => next = Some(label),
                ["branch", condition, yes, no] => {
                    next = Some(if frame.get(condition).is_zero() { no } else { yes });
                }
                ["return", "void"] => return Ok(None),
                ["return", result] => return Ok(Some(frame.get(result))),
                ["revert" | "unreachable"] => return Err(Vec::new()),
                [dest, "=", ref operation @ ..] if dest.starts_with('%') => {
                    let value = self.typed(operation, &mut frame, message)?;
                    frame.0.insert(dest, value);
                }
                _ => drop(self.operation(statement, &mut frame, message)?),
            }
            self.passed.insert(at + 1);
            if let Some(label) = next {
                let label = format!("{label}:");
                at = (function.line..).find(|&at| self.lines[at] == [&*label]).unwrap();
            }
        }
    }

    /// Whether `name`, or a function that it calls however indirectly, has a line that passes `test`.
    fn reaches(&self, name: &str, test: &dyn Fn(&[&str]) -> bool) -> bool {
        let start = self.functions.iter().find(|it| it.name == name).unwrap().line;
        let body = self.lines[start + 1..].iter().take_while(|it| it.first() != Some(&"function"));
        std::iter::once(&self.lines[start]).chain(body).any(|line| match line[..] {
            ["call", callee, ..] | [_, "=", "call", callee, ..] if callee != "external" => {
                self.reaches(callee, test)
            }
            _ => test(line),
        })
    }

    fn may_hold_a_lock(&self, name: &str) -> bool {
        self.functions.iter().any(|root| {
            self.reaches(root.name, &|line| line.first() == Some(&"lock"))
                && self.reaches(root.name, &|line| line.starts_with(&["function", name]))
        })
    }

    /// A value must lie in the type that is written beside it.
    fn typed(
        &mut self,
        tokens: &[&'a str],
        frame: &mut Frame<'a>,
        message: &mut Message,
    ) -> Outcome<U256> {
        let mut parts = tokens.split(|&token| token == ":");
        let value = match parts.next().unwrap() {
            ["cast", value] => cast(frame.get(value), parts.next().unwrap()[0]),
            operation => self.operation(operation, frame, message)?,
        };
        for ty in parts {
            assert_eq!(cast(value, ty[0]), value, "the type of {tokens:?}");
        }
        Ok(value)
    }

    /// The result, or zero if there is none.
    fn operation(
        &mut self,
        tokens: &[&'a str],
        frame: &mut Frame<'a>,
        message: &mut Message,
    ) -> Outcome<U256> {
        let get = |token: &str| frame.get(token);
        let done = |outcome: Outcome<()>| outcome.map(|()| U256::ZERO);
        Ok(match *tokens {
            ["const", constant] => get(constant),
            ["env", name] => env(name, message),
            ["slot", base, ".mapping", key] => hash(&[get(key), get(base)]),
            ["slot", base, ".array", index] => hash(&[get(base)]) + get(index),
            ["slot", base, ".field", offset] => get(base) + get(offset) / U256::from(32),
            ["offset", base, ".byte" | ".field", offset] => get(base) + get(offset),
            ["offset", base, ".array", index] => get(base) + get(index) * U256::from(32),
            ["offset", base, ".array", _, index, _, stride] => get(base) + get(index) * get(stride),
            ["alloc_memory", len] => message.allocate(get(len))?,
            ["slice", object, start, end] => message.slice(get(object), get(start), get(end))?,
            ["guard", condition] => done(require(!get(condition).is_zero(), None))?,
            ["revert_if", condition, ref code @ ..] => {
                let panics = [Panic::OutOfRange, Panic::InvalidVariant, Panic::BadIndex];
                let is_named = |panic: &Panic| code == [format!("{:#x}", panic.code())];
                done(require(get(condition).is_zero(), panics.into_iter().find(is_named)))?
            }
            [verb @ ("lock" | "unlock"), "storage", slot] => {
                let held = self.transient.entry(lock_key(get(slot))).or_default();
                require(held.is_zero() || *held > U256::from(self.depth), None)?;
                *held = U256::from(if verb == "lock" { self.depth + 1 } else { 0 });
                U256::ZERO
            }
            ["call", "external", to, ref rest @ ..] => {
                let (wei, words) = match rest {
                    ["value:", wei, words @ ..] => (get(wei), words),
                    words => (U256::ZERO, words),
                };
                let words: Vec<_> = words.iter().map(|word| get(word)).collect();
                let data = bytes(&words).get(28..).unwrap_or_default().to_vec();
                let counted = usize::from(self.may_hold_a_lock(frame.1));
                self.depth += counted;
                let output = match get(to) {
                    // The contract has no ether.
                    _ if !wei.is_zero() => Err(Vec::new()),
                    to if to == env("this", message) => self.message(THIS, data),
                    to => Ok(if to == U256::from(ECHO) { data } else { Vec::new() }),
                };
                self.depth -= counted;
                let succeeded = output.is_ok();
                let (Ok(data) | Err(data)) = output;
                message.returndata = data;
                U256::from(succeeded)
            }
            ["call", name, ref args @ ..] => {
                let callee = self.functions.iter().find(|it| it.name == name).unwrap().clone();
                let args: Vec<_> = args.iter().map(|arg| get(arg)).collect();
                self.run(&callee, &args, message)?.unwrap_or_default()
            }
            ["storage" | "transient" | "memory" | "calldata" | "returndata" | "local", ..] => {
                self.access(tokens, frame, message)?
            }
            [op, a] => compute(op, get(a), U256::ZERO),
            [op, a, b] => compute(op, get(a), get(b)),
            _ => panic!("cannot run {tokens:?}"),
        })
    }
}

fn env(name: &str, message: &Message) -> U256 {
    match name {
        "msg_sender" => message.sender.into_word().into(),
        "tx_origin" => CALLER.into_word().into(),
        "this" => THIS.into_word().into(),
        "msg_value" => U256::ZERO,
        "block_number" => U256::from(BLOCK_NUMBER),
        "block_timestamp" => U256::from(TIMESTAMP),
        "calldata_size" => U256::from(message.calldata.len()),
        "returndata_size" => U256::from(message.returndata.len()),
        _ => panic!("there is no `env {name}`"),
    }
}

impl Message {
    fn allocate(&mut self, len: U256) -> Outcome<U256> {
        require(len.bit_len() <= 64, None)?;
        let start = U256::from(0x80) + self.allocated;
        self.allocated += len.next_multiple_of(U256::from(32));
        Ok(start)
    }

    fn slice(&mut self, object: U256, start: U256, end: U256) -> Outcome<U256> {
        let len = U256::from_be_slice(&self.load(object, 32)?);
        require(start <= end && end <= len, Some(Panic::BadIndex))?;
        require(end.bit_len() <= 64, None)?;
        let data = self.load(object + U256::from(32) + start, (end - start).to())?;
        let slice = self.allocate(U256::from(32 + data.len()))?;
        self.store(slice, &[bytes(&[end - start]), data].concat());
        Ok(slice)
    }

    pub fn load(&self, address: U256, len: usize) -> Outcome<Vec<u8>> {
        require(address.bit_len() <= 128, None)?;
        let byte = |at| self.memory.get(&(address + U256::from(at))).copied().unwrap_or(0);
        Ok((0..len).map(byte).collect())
    }

    pub fn store(&mut self, address: U256, data: &[u8]) {
        self.memory
            .extend(data.iter().zip(0..).map(|(&byte, at)| (address + U256::from(at), byte)));
    }
}
