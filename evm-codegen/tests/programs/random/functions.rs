//! Random programs: their functions, control flow and calls. A function calls only earlier ones,
//! and a loop counts its rounds, so every program ends.

use super::arithmetic::abi_name;
use super::interpreter::ECHO;
use evm_bitfield_core::Layout;
use std::fmt::Write;
use test_support::evm::calldata;
use test_support::random::Rng;

pub const TYPES: [&str; 12] =
    ["u256", "u256", "u256", "u256", "bool", "u8", "u32", "u160", "i8", "i64", "i256", "bytes4"];

#[derive(Clone)]
pub struct Signature {
    pub name: String,
    pub params: Vec<&'static str>,
    returns: Option<&'static str>,
}

impl Signature {
    pub fn is_external(&self) -> bool {
        !self.name.starts_with('_')
    }

    pub fn abi(&self) -> String {
        let types: Vec<_> = self.params.iter().map(|ty| abi_name(ty)).collect();
        format!("{}({})", self.name, types.join(","))
    }
}

/// What a statement can use: that which is assigned on every path to it.
#[derive(Clone, Default)]
pub struct Known {
    pub words: Vec<String>,
    pub flags: Vec<String>,
    pub slots: Vec<String>,
    /// The last few that were accessed.
    pub places: Vec<String>,
    /// Each points at a length of 40, and as many bytes.
    pub objects: Vec<String>,
}

pub struct Generator<'a> {
    pub rng: &'a mut Rng,
    pub layouts: &'a [Layout],
    pub has_transient: bool,
    pub has_locks: bool,
    /// Of 100 chances to do what is likely to revert, how many to take.
    pub risk: u8,
    /// Whether old values are used as often as new ones, which crowds the stack.
    pub is_crowded: bool,
    /// Whether to do little but use a few slots and call, so that accesses collide.
    pub is_contended: bool,
    pub known: Known,
    pub functions: Vec<Signature>,
    text: String,
    names: u32,
    calls_left: u32,
}

impl<'a> Generator<'a> {
    pub fn new(rng: &'a mut Rng, layouts: &'a [Layout], has_transient: bool) -> Self {
        Self {
            has_locks: has_transient && rng.u8(..4) == 0,
            risk: [0, 0, 4, 15][rng.usize(..4)],
            is_contended: rng.bool(),
            rng,
            layouts,
            has_transient,
            is_crowded: false,
            known: Known::default(),
            functions: Vec::new(),
            text: String::new(),
            names: 0,
            calls_left: 0,
        }
    }

    pub fn program(&mut self) -> String {
        // Many small functions make the dispatcher search.
        let (count, size) = match self.rng.usize(1..=5) {
            _ if self.is_contended => (2, 5),
            5 => (7, 2),
            count => (count, 8),
        };
        (1..=count).map(|number| self.function(number == count, size)).collect()
    }

    pub fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())].clone()
    }

    pub fn line(&mut self, statement: String) {
        writeln!(self.text, "  {statement}").unwrap();
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    /// Names the result of `operation`, without offering it to later statements.
    pub fn hidden(&mut self, operation: String) -> String {
        let name = self.name("%v");
        self.line(format!("{name} = {operation}"));
        name
    }

    pub fn value(&mut self, operation: String) -> String {
        let name = self.hidden(operation);
        self.known.words.push(name.clone());
        name
    }

    fn function(&mut self, is_last: bool, size: usize) -> String {
        let stem = if is_last || self.is_contended || self.rng.bool() { "f" } else { "_f" };
        let name = self.name(stem);
        let most = if self.is_contended { 2 } else { self.pick(&[2, 3, 3, 4, 9, 20]) };
        let params: Vec<_> = (0..self.rng.usize(..=most)).map(|_| self.pick(&TYPES)).collect();
        let returns = (!self.one_in(4)).then(|| self.pick(&TYPES[..6]));
        let words: Vec<_> = params.iter().map(|_| self.name("%p")).collect();
        let declared: Vec<_> =
            words.iter().zip(&params).map(|(p, ty)| format!("{p}: {ty}")).collect();
        let arrow = returns.map_or(String::new(), |ty| format!(" -> {ty}"));
        let head = format!("function {name}({}){arrow} {{\n", declared.join(", "));
        (self.is_crowded, self.calls_left) = (self.one_in(3), 3);

        let count = self.pick(&[1, 1, 2, 3, 4, 6, 9]);
        let targets = self.edges(count);
        let dominators = immediate_dominators(&targets);
        let (mut exits, mut blocks) = (Vec::<Known>::new(), Vec::new());
        for (block, targets) in targets.iter().enumerate() {
            let params = || Known { words: words.clone(), ..Known::default() };
            self.known = dominators[block].map_or_else(params, |above| exits[above].clone());
            self.text = format!("b{block}:\n");
            for _ in 0..self.rng.usize(..=size * 3 / count.min(4)) {
                self.statement();
            }
            self.terminator(block, targets, returns, is_last);
            exits.push(self.known.clone());
            blocks.push(std::mem::take(&mut self.text));
        }
        // A local that is only read is an error, so write each where nothing runs.
        blocks.push(DEAD_BLOCK.into());
        self.rng.shuffle(&mut blocks[1..]);
        self.functions.push(Signature { name, params, returns });
        head + &blocks.concat() + "}\n"
    }

    /// The targets of each block. Each is reached from an earlier one; an edge back may go
    /// anywhere, so some loops have two entries.
    fn edges(&mut self, count: usize) -> Vec<Vec<usize>> {
        let mut targets = vec![Vec::new(); count];
        for block in 1..count {
            let from = self.rng.usize(block.saturating_sub(3)..block);
            let from = if targets[from].len() < 2 { from } else { block - 1 };
            targets[from].push(block);
        }
        for (block, targets) in targets.iter_mut().enumerate().take(count - 1) {
            if targets.is_empty() && !self.one_in(4) {
                targets.push(self.rng.usize(block + 1..count));
            }
            if targets.len() == 1 && !self.one_in(3) {
                targets.push(self.rng.usize(..count));
            }
        }
        targets
    }

    fn terminator(&mut self, block: usize, to: &[usize], returns: Option<&str>, is_last: bool) {
        let end = match *to {
            [] if block > 0 && self.one_in(12) => "revert".into(),
            // It burns the gas, so it would starve a caller.
            [] if is_last && block > 0 && self.one_in(20) => "unreachable".into(),
            [] => {
                let digest = self.digest();
                match returns {
                    Some(ty) => format!("return {}", self.hidden(format!("cast {digest} : {ty}"))),
                    None => format!("storage[9*] = {digest}\n  return void"),
                }
            }
            [next] => format!("jump b{next}"),
            [next, back] if back <= block => {
                let rounds = self.value(format!("local[name: rounds{block}]"));
                let more = self.value(format!("add {rounds}, 1"));
                self.line(format!("local[name: rounds{block}] = {more}"));
                let (op, yes, no) = self.pick(&[("lt", back, next), ("ge", next, back)]);
                format!("branch {}, b{yes}, b{no}", self.hidden(format!("{op} {more}, 3")))
            }
            _ => {
                let first = self.rng.usize(..2);
                format!("branch {}, b{}, b{}", self.flag(), to[first], to[1 - first])
            }
        };
        self.line(end);
    }

    /// A word that depends on many values, so that a wrong one shows.
    fn digest(&mut self) -> String {
        let mut digest = "1".to_owned();
        for word in self.known.words.clone() {
            if self.is_contended || self.is_crowded || self.one_in(3) {
                let mixed = self.hidden(format!("mul {digest}, 31"));
                digest = self.hidden(format!("add {mixed}, {word}"));
            }
        }
        digest
    }

    pub fn call(&mut self) {
        if self.calls_left == 0 {
            return;
        }
        self.calls_left -= 1;
        let functions = self.functions.clone();
        let callee = (!functions.is_empty() && !self.one_in(8)).then(|| self.pick(&functions));
        let mut args = Vec::new();
        for ty in callee.as_ref().map_or(&TYPES[..2], |callee| &callee.params) {
            let word = self.word();
            args.push(if *ty == "u256" {
                word
            } else {
                self.hidden(format!("cast {word} : {ty}"))
            });
        }
        let next = self.name("next");
        let to = match &callee {
            Some(callee) if !callee.is_external() || self.one_in(3) => {
                let call = format!("call {}({}) -> {next}\n{next}:", callee.name, args.join(", "));
                if callee.returns.is_some() && !self.one_in(5) {
                    self.value(call);
                } else {
                    self.line(call);
                }
                return;
            }
            Some(callee) => {
                let selector = alloy_primitives::hex::encode_prefixed(calldata(&callee.abi(), &[]));
                format!("{}, {selector}", self.hidden("env this".into()))
            }
            None => self.pick(&[
                format!("{ECHO}, 7"),
                "0xdead, 7".into(),
                format!("{ECHO}, value: 1, 7"),
            ]),
        };
        args.insert(0, to);
        let succeeded =
            self.value(format!("call external({}) -> {next}\n{next}:", args.join(", ")));
        self.known.flags.push(succeeded);
        self.read_returndata();
    }
}

const DEAD_BLOCK: &str = "dead:
  local[name: x] = 0
  local[name: y] = 1
  local[name: z] = 2
  unreachable
";

/// A block's dominators all come before it.
fn immediate_dominators(targets: &[Vec<usize>]) -> Vec<Option<usize>> {
    let mut sets = vec![u32::MAX; targets.len()];
    sets[0] = 1;
    for _ in targets {
        for (from, targets) in targets.iter().enumerate() {
            targets.iter().for_each(|&to| sets[to] &= sets[from] | 1 << to);
        }
    }
    let nearest = |(block, set): (usize, &u32)| (set & !(1 << block)).checked_ilog2();
    sets.iter().enumerate().map(nearest).map(|above| above.map(|it| it as usize)).collect()
}
