//! Reads one statement, in any of its spellings.

use super::function::Parser;
use super::lex::{Kind, Token};
use super::place::{Place, location_named};
use crate::Panic;
use crate::ir::{
    Action, Env, Inst, Location, Narrowing, Operand, Part, PureOp, Statement, Terminator, Type,
    Value,
};
use crate::program::diagnostic::Problem;
use evm_bitfield_core::U256;

/// Comparisons that are the negation of an opcode.
const NEGATED: [(&str, PureOp); 5] = [
    ("ne", PureOp::Eq),
    ("le", PureOp::Gt),
    ("ge", PureOp::Lt),
    ("sle", PureOp::Sgt),
    ("sge", PureOp::Slt),
];

/// Reads and writes under the name of their opcode: location, length, and whether it writes.
const ACCESSES: [(&str, Location, u32, bool); 9] = [
    ("sload", Location::Storage, 32, false),
    ("sstore", Location::Storage, 32, true),
    ("tload", Location::Transient, 32, false),
    ("tstore", Location::Transient, 32, true),
    ("mload", Location::Memory, 32, false),
    ("mload8", Location::Memory, 1, false),
    ("mstore", Location::Memory, 32, true),
    ("mstore8", Location::Memory, 1, true),
    ("calldataload", Location::Calldata, 32, false),
];

/// For the help on a misspelt one.
const KEYWORDS: &str = "const cast env slot offset ptr_add alloca alloc_memory slice read write guard \
    revert_if lock unlock call jump branch return revert unreachable";

impl Parser<'_> {
    pub(super) fn statement(&mut self) -> Result<(), Problem> {
        let mut dest = None;
        if self.tokens.peek().kind == Kind::Value {
            dest = Some(self.scope.define(self.tokens.bump())?);
            self.tokens.expect("=")?;
        }
        if self.tokens.peek().text == "evm" && self.tokens.ahead(1).text == "." {
            self.tokens.at += 2;
        }
        let name = self.tokens.take(Kind::Name, "an operation")?;
        let no_result = || Problem::new(name.span, format!("this `{}` gives no value", name.text));
        if name.text == "call" {
            return self.call(dest);
        } else if let Some(end) = self.terminator(name)? {
            self.terminate(end);
            return dest.map_or(Ok(()), |_| Err(no_result()));
        }
        let mut inst = self.operation(name)?;
        match (inst.dest_mut(), dest) {
            (Some(result), Some(dest)) => *result = dest,
            (None, None) => {}
            (None, Some(_)) => return Err(no_result()),
            (Some(_), None) => {
                return Err(Problem::new(name.span, format!("this `{}` gives a value", name.text))
                    .help("name it: `%x = …`"));
            }
        }
        self.annotation(dest)?;
        self.push(inst);
        Ok(())
    }

    pub(super) fn annotation(&mut self, dest: Option<Value>) -> Result<(), Problem> {
        if self.tokens.eat(":") {
            match dest {
                Some(dest) => drop(self.ty().map(|ty| self.scope.routine.types.insert(dest, ty))?),
                None => self.tokens.expect("void")?,
            }
        }
        Ok(())
    }

    fn terminator(&mut self, name: Token<'_>) -> Result<Option<Terminator>, Problem> {
        Ok(Some(match name.text {
            "jump" => Terminator::Jump(self.target()?),
            "branch" => {
                let condition = self.operand()?;
                let mut target = || self.tokens.expect(",").and_then(|()| self.target());
                Terminator::Branch(condition, [target()?, target()?])
            }
            "return" if self.tokens.at_statement_end() || self.tokens.eat("void") => {
                Terminator::Return(None)
            }
            "return" => Terminator::Return(Some(self.operand()?)),
            "revert" => Terminator::Revert,
            "unreachable" => Terminator::Unreachable,
            _ => return Ok(None),
        }))
    }

    pub(super) fn target(&mut self) -> Result<usize, Problem> {
        self.scope.jumps.push(self.tokens.take(Kind::Name, "a label")?);
        Ok(self.scope.jumps.len() - 1)
    }

    /// The instruction. If it has a result, the caller says which value that is.
    fn operation(&mut self, name: Token<'_>) -> Result<Inst, Problem> {
        let is_named = |op: &PureOp| op.opcode().name.eq_ignore_ascii_case(name.text);
        if let Some(op) = PureOp::ALL.into_iter().find(is_named) {
            let args = self.exactly(name, op.arity())?;
            let args = [args[0], args.get(1).copied().unwrap_or(0.into())];
            return Ok(Inst::Compute { dest: Value(0), op, args });
        }
        if let Some(&(_, op)) = NEGATED.iter().find(|(negated, _)| *negated == name.text) {
            let (args, dest) = (self.exactly(name, 2)?, self.scope.routine.body.new_value());
            self.push(Inst::Compute { dest, op, args: [args[0], args[1]] });
            let args = [Operand::Value(dest), 0.into()];
            return Ok(Inst::Compute { dest, op: PureOp::IsZero, args });
        }
        if name.text == "revert_if" {
            return self.revert_if();
        }
        let (action, args) = self.action(name)?;
        let has_result =
            !matches!(action, Action::Write(..) | Action::Guard | Action::Lock | Action::Unlock);
        Ok(Inst::Statement(Statement { dest: has_result.then_some(Value(0)), action, args }))
    }

    fn action(&mut self, name: Token<'_>) -> Result<(Action, Vec<Operand>), Problem> {
        Ok(match name.text {
            "const" => {
                let span = self.tokens.peek().span;
                let constant = self.operand()?.constant();
                let constant = constant.ok_or_else(|| Problem::new(span, "expected a number"))?;
                (Action::Const, vec![constant.into()])
            }
            "cast" => {
                let value = self.operand()?;
                self.tokens.expect(":")?;
                (Action::Cast(self.ty()?), vec![value])
            }
            "env" => {
                let name = self.tokens.take(Kind::Name, "a name such as `msg_sender`")?;
                let env =
                    Env::ALL.into_iter().find(|env| env.name == name.text).ok_or_else(|| {
                        Problem::unknown(
                            name.span,
                            "`env`",
                            name.text,
                            Env::ALL.map(|env| env.name),
                        )
                    })?;
                (Action::Env(env), Vec::new())
            }
            "slot" | "offset" => self.step(name)?,
            "ptr_add" => (Action::Offset, [self.exactly(name, 2)?, vec![1.into()]].concat()),
            "alloca" | "alloc_memory" => (Action::Alloc, vec![self.allocation_size()?]),
            "slice" => (Action::Slice, self.keyed(&["object", "start", "end"])?),
            "guard" => (Action::Guard, vec![self.operand()?]),
            "lock" => (Action::Lock, self.locked_slot()?),
            "unlock" => (Action::Unlock, self.locked_slot()?),
            _ => self.access(name)?.access(self.tokens.since(name.span))?,
        })
    }

    fn access(&mut self, name: Token<'_>) -> Result<Place, Problem> {
        if matches!(name.text, "read" | "write") {
            self.keyed_place(name.text == "write")
        } else if let Some(location) = location_named(name.text) {
            let mut place = self.bracketed_place(location)?;
            if self.tokens.eat("=") {
                place.value = Some(self.written_value()?);
            }
            Ok(place)
        } else if let Some(&(_, location, len, writes)) =
            ACCESSES.iter().find(|it| it.0 == name.text)
        {
            let args = self.exactly(name, 1 + usize::from(writes))?;
            let mut place = Place::default();
            (place.location, place.address) = (Some(location), Some(args[0]));
            place.length = Some(len.into());
            place.value = args.get(1).map(|&value| (value, Narrowing::Checked));
            Ok(place)
        } else {
            let opcodes = PureOp::ALL.map(|op| op.opcode().name.to_lowercase());
            let known = KEYWORDS.split(' ').chain(Location::ALL.map(Location::name));
            let known = known.chain(opcodes.iter().map(String::as_str));
            Err(Problem::unknown(name.span, "operation", name.text, known))
        }
    }

    fn exactly(&mut self, name: Token<'_>, count: usize) -> Result<Vec<Operand>, Problem> {
        let operands = self.operands()?;
        if operands.len() == count {
            return Ok(operands);
        }
        let takes = if count == 1 { "one operand" } else { "two operands" };
        let message = format!("`{}` takes {takes}, not {}", name.text, operands.len());
        Err(Problem::new(self.tokens.since(name.span), message))
    }

    /// Operands in the order of `keys`, which may be left out.
    fn keyed(&mut self, keys: &[&str]) -> Result<Vec<Operand>, Problem> {
        let mut operands = Vec::new();
        for key in keys {
            if !operands.is_empty() {
                self.tokens.expect(",")?;
            }
            if !self.tokens.eat_key(key) && self.tokens.peek().kind == Kind::Name {
                return Err(self.tokens.expected(&format!("`{key}`")));
            }
            operands.push(self.operand()?);
        }
        Ok(operands)
    }

    /// `[base].kind[argument]`, after `slot` or `offset`.
    fn step(&mut self, name: Token<'_>) -> Result<(Action, Vec<Operand>), Problem> {
        self.tokens.expect("[")?;
        let mut args = vec![self.operand()?];
        self.tokens.expect("]")?;
        self.tokens.expect(".")?;
        let kind = self.tokens.take(Kind::Name, "`array` or another kind of step")?;
        self.tokens.expect("[")?;
        self.tokens.eat_key(if kind.text == "mapping" { "key" } else { "index" });
        args.push(self.operand()?);
        let action = match (name.text, kind.text) {
            ("slot", "mapping") => Action::MappingSlot,
            ("slot", "array") => Action::ArraySlot,
            ("slot", "field") => Action::FieldSlot,
            ("offset", "array") if self.tokens.eat(",") => {
                args.extend(self.keyed(&["stride"])?);
                Action::Offset
            }
            ("offset", "array" | "field" | "byte") => {
                args.push(if kind.text == "array" { 32.into() } else { 1.into() });
                Action::Offset
            }
            _ => {
                let known =
                    ["array", "field", if name.text == "slot" { "mapping" } else { "byte" }];
                return Err(Problem::unknown(kind.span, "step", kind.text, known));
            }
        };
        self.tokens.expect("]")?;
        Ok((action, args))
    }

    /// Without an operand, the size is that of the result's type, or one word.
    fn allocation_size(&mut self) -> Result<Operand, Problem> {
        if !self.tokens.at_statement_end() && self.tokens.peek().text != ":" {
            return Ok(self.keyed(&["length"])?[0]);
        }
        let before_type = self.tokens.at;
        let ty = if self.tokens.eat(":") { Some(self.ty()?) } else { None };
        self.tokens.at = before_type;
        Ok(if let Some(Type::Pointer(_, Some(size))) = ty { size.into() } else { 32.into() })
    }

    fn locked_slot(&mut self) -> Result<Vec<Operand>, Problem> {
        let first = self.tokens.peek().span;
        self.tokens.expect("storage")?;
        let place = self.bracketed_place(Location::Storage)?;
        let span = self.tokens.since(first);
        match place.access(span)? {
            (Action::Read(_, Part::Word), args) => Ok(args),
            _ => Err(Problem::new(span, "a lock covers a whole slot").help("use `storage[slot*]`")),
        }
    }

    fn revert_if(&mut self) -> Result<Inst, Problem> {
        let condition = self.operand()?;
        if !self.tokens.eat(",") {
            return Ok(Inst::failure(condition, None));
        }
        let span = self.tokens.peek().span;
        let code = self.number()?;
        let panic = Panic::ALL.into_iter().find(|panic| U256::from(panic.code()) == code);
        let unknown = || Problem::new(span, "the code of a panic is 0x11, 0x21 or 0x32");
        Ok(Inst::failure(condition, Some(panic.ok_or_else(unknown)?)))
    }
}
