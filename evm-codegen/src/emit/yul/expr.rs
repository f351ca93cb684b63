//! Turns IR into nested Yul expressions, and gives its constants their names.

use crate::emit::writer::{COLUMNS, Writer, comma};
use crate::ir::{Function, Inst, Operand, PureOp, Value};
use evm_bitfield_core::U256;
use std::collections::HashMap;
use std::fmt;

/// A longer chain of `or` becomes a tree, since solc limits both nesting and the stack.
const LONGEST_CHAIN: usize = 4;

/// A Yul expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expr {
    Name(String),
    Literal(String),
    Call(String, Vec<Expr>),
}

impl Expr {
    pub(crate) fn name(name: &str) -> Self {
        Self::Name(name.into())
    }

    pub(crate) fn number(number: impl fmt::Display) -> Self {
        Self::Literal(number.to_string())
    }

    pub(crate) fn call(function: &str, args: impl Into<Vec<Self>>) -> Self {
        Self::Call(function.into(), args.into())
    }

    /// The address of word `position` of the memory at `pointer`.
    pub(crate) fn word_address(pointer: &str, position: usize) -> Self {
        match position {
            0 => Self::name(pointer),
            _ => Self::call(
                "add",
                [Self::name(pointer), Self::Literal(hex(U256::from(32 * position)))],
            ),
        }
    }

    pub(crate) fn mentions(&self, variable: &str) -> bool {
        match self {
            Self::Name(name) => name == variable,
            Self::Literal(_) => false,
            Self::Call(_, args) => args.iter().any(|arg| arg.mentions(variable)),
        }
    }

    /// How many digits of bare numbers a reader must make sense of.
    pub(crate) fn digit_count(&self) -> usize {
        match self {
            Self::Name(_) => 0,
            Self::Literal(text) => text.trim_start_matches("0x").len(),
            Self::Call(_, args) => args.iter().map(Self::digit_count).sum(),
        }
    }

    /// How many of `columns` are left after it is printed, if it fits. A long one is not read to its end.
    fn room_after(&self, columns: usize) -> Option<usize> {
        match self {
            Self::Name(text) | Self::Literal(text) => columns.checked_sub(text.len()),
            Self::Call(function, args) => {
                let punctuation = 2 * args.len().max(1);
                let room = columns.checked_sub(function.len() + punctuation)?;
                args.iter().try_fold(room, |room, arg| arg.room_after(room))
            }
        }
    }

    /// The same value, with the operands of each `and` and `or` exchanged.
    pub(crate) fn commuted(self) -> Self {
        let Self::Call(function, args) = self else { return self };
        let mut args: Vec<_> = args.into_iter().map(Self::commuted).collect();
        if matches!(function.as_str(), "and" | "or") {
            args.reverse();
        }
        Self::Call(function, args)
    }

    /// The most stack items that lie above the variables when one of those is read.
    pub(crate) fn stack_depth(&self) -> usize {
        let Self::Call(_, args) = self else { return 0 };
        let reads =
            args.iter().rev().enumerate().filter(|(_, arg)| !matches!(arg, Self::Literal(_)));
        reads.map(|(evaluated, arg)| evaluated + arg.stack_depth()).max().unwrap_or(0)
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(text) | Self::Literal(text) => f.write_str(text),
            Self::Call(function, args) => {
                write!(f, "{function}(")?;
                for (at, arg) in args.iter().enumerate() {
                    write!(f, "{}{arg}", if at > 0 { ", " } else { "" })?;
                }
                f.write_str(")")
            }
        }
    }
}

/// Whole bytes of hex, but never 40 digits: solc takes 39 to 41 for an address.
pub(crate) fn hex(number: U256) -> String {
    let digits = match 2 * number.byte_len().max(1) {
        40 => 42,
        digits => digits,
    };
    format!("0x{:0>digits$}", format!("{number:x}"))
}

/// What a constant is used as. Equal numbers in different roles have different names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Shift,
    Mask,
    /// A mask on the word where it lies. Without a spelling in this role, it is a [`Mask`](Self::Mask).
    Placed,
    Addend,
    Subtrahend,
    Factor,
    Bound,
    /// What a value is compared with for equality.
    Match,
}

/// Spellings for constants. One is used only for exactly its number, so none can change the meaning.
#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols {
    spellings: Vec<(Role, U256, Expr)>,
    /// Free names for values that are used twice. Without any, such a value is spelled twice.
    pub(crate) temporaries: Vec<String>,
}

impl Symbols {
    /// No spelling, and enough temporaries for any accessor. `free` makes a name shadow nothing.
    pub(crate) fn with_temporaries(free: impl Fn(&str) -> String) -> Self {
        Self {
            spellings: Vec::new(),
            temporaries: (0..6).map(|at| free(&format!("t{at}"))).collect(),
        }
    }

    /// The first spelling of a number wins.
    pub(crate) fn add(&mut self, role: Role, number: U256, spelling: Expr) {
        self.spellings.push((role, number, spelling));
    }

    /// Adds spellings that give way to those so far.
    pub(crate) fn extend(&mut self, others: Self) {
        self.spellings.extend(others.spellings);
    }

    /// A mask on the word, and its complement.
    pub(crate) fn add_placed(&mut self, mask: U256, spelling: Expr) {
        self.add(Role::Placed, mask, spelling.clone());
        self.add(Role::Placed, !mask, Expr::call("not", [spelling]));
    }

    pub(crate) fn has(&self, role: Role, number: U256) -> bool {
        self.spellings.iter().any(|symbol| (symbol.0, symbol.1) == (role, number))
    }

    fn spell(&self, role: Option<Role>, number: U256) -> Expr {
        let known =
            self.spellings.iter().find(|symbol| (Some(symbol.0), symbol.1) == (role, number));
        match known {
            Some((.., spelling)) => spelling.clone(),
            None if role == Some(Role::Placed) => self.spell(Some(Role::Mask), number),
            None if role != Some(Role::Mask) && number <= U256::from(256) => Expr::number(number),
            None if (!number).byte_len() < number.byte_len() => {
                Expr::call("not", [Expr::Literal(hex(!number))])
            }
            None => Expr::Literal(hex(number)),
        }
    }
}

/// The expressions of one function. Unless it is bound to a variable, a value that is used twice is
/// spelled twice, for solc to merge: that takes no room on the stack.
pub(crate) struct Nester {
    definitions: HashMap<Value, (PureOp, [Operand; 2])>,
    bound: HashMap<Value, Expr>,
}

impl Nester {
    pub(crate) fn new(function: &Function, arguments: &[Expr]) -> Self {
        let mut definitions = HashMap::new();
        for inst in function.insts() {
            if let Inst::Compute { dest, op, args } = *inst {
                definitions.insert(dest, (op, args));
            }
        }
        Self { definitions, bound: function.params().zip(arguments.iter().cloned()).collect() }
    }

    /// From now on, `variable` holds `operand`.
    pub(crate) fn bind(&mut self, operand: Operand, variable: &str) {
        if let Operand::Value(value) = operand {
            self.bound.insert(value, Expr::name(variable));
        }
    }

    pub(crate) fn expr(&self, operand: Operand, symbols: &Symbols) -> Expr {
        self.operand(operand, None, symbols)
    }

    fn definition(&self, operand: Operand) -> Option<(PureOp, [Operand; 2])> {
        match operand {
            Operand::Value(value) if !self.bound.contains_key(&value) => {
                Some(self.definitions[&value])
            }
            Operand::Value(_) | Operand::Const(_) => None,
        }
    }

    fn operand(&self, operand: Operand, role: Option<Role>, symbols: &Symbols) -> Expr {
        let Some((op, args)) = self.definition(operand) else {
            return match operand {
                Operand::Const(number) => symbols.spell(role, number),
                Operand::Value(value) => self.bound[&value].clone(),
            };
        };
        let (mut first, mut terms) = (operand, Vec::new());
        while let Some((PureOp::Or, [rest, last])) = self.definition(first) {
            terms.push(last);
            first = rest;
        }
        if terms.len() >= LONGEST_CHAIN {
            terms.push(first);
            terms.reverse();
            return self.tree(&terms, symbols);
        }
        let is_placed =
            matches!(op, PureOp::And | PureOp::Or) && args.iter().any(|&arg| self.is_word(arg));
        let role = |position| if is_placed { Some(Role::Placed) } else { role_in(op, position) };
        let args = args[..op.arity()].iter().enumerate();
        let args = args.map(|(position, &arg)| self.operand(arg, role(position), symbols));
        Expr::Call(op.opcode().name.to_ascii_lowercase(), args.collect())
    }

    /// Whether `operand` is the word, which is the first parameter, or the word with some bits flipped.
    fn is_word(&self, operand: Operand) -> bool {
        let word = Operand::Value(Value(0));
        operand == word
            || matches!(self.definition(operand), Some((PureOp::Xor, args)) if args.contains(&word))
    }

    fn tree(&self, terms: &[Operand], symbols: &Symbols) -> Expr {
        if let [term] = *terms {
            return self.operand(term, Some(Role::Mask), symbols);
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        Expr::call("or", [self.tree(left, symbols), self.tree(right, symbols)])
    }
}

fn role_in(op: PureOp, position: usize) -> Option<Role> {
    use PureOp::*;
    match (op, position) {
        // An index is subtracted from a shift.
        (Shl | Shr | Sar | Sub, 0) => Some(Role::Shift),
        (Shl | Shr | Sar | And | Or | Xor, _) => Some(Role::Mask),
        (Add, _) => Some(Role::Addend),
        (Sub, _) => Some(Role::Subtrahend),
        (Eq, _) => Some(Role::Match),
        (Mul | Div | SDiv | Mod | SMod, _) => Some(Role::Factor),
        (Gt | Lt | Sgt | Slt, _) => Some(Role::Bound),
        _ => None,
    }
}

impl Writer {
    /// `expr` between `before` and `after`. A call that does not fit has a line for each argument.
    pub(crate) fn expr(&mut self, before: &str, expr: &Expr, after: &str) {
        let line = || format!("{before}{expr}{after}");
        match expr {
            Expr::Call(function, args)
                if expr.room_after(COLUMNS).is_none() || !self.fits(&line()) =>
            {
                self.line(&format!("{before}{function}("));
                self.indented(|out| {
                    for (at, arg) in args.iter().enumerate() {
                        out.expr("", arg, comma(at, args.len()));
                    }
                });
                self.line(&format!("){after}"));
            }
            Expr::Call(..) | Expr::Name(_) | Expr::Literal(_) => self.line(&line()),
        }
    }

    /// Yul's `let`. A value that does not fit starts on the next line.
    pub(crate) fn yul_let(&mut self, variable: &str, expr: &Expr) {
        let line = format!("let {variable} := {expr}");
        if self.fits(&line) {
            return self.line(&line);
        }
        self.line(&format!("let {variable} :="));
        self.indented(|out| out.expr("", expr, ""));
    }

    /// Yul's `if`.
    pub(crate) fn yul_if(&mut self, condition: &Expr, body: &[String]) {
        self.expr("if ", condition, " {");
        self.indented(|out| body.iter().for_each(|line| out.line(line)));
        self.line("}");
    }
}
