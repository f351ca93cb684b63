//! Writes an expression in Solidity, if that costs no more gas, or in Yul.
//!
//! Solidity cleans a narrow value wherever it converts one, tests a divisor, and has no way from a
//! `bool` to a number but a branch. Whatever would pay for one of those is left to Yul.

use super::plan::Node;
use super::{Notation, Part, Scalar, Signature, Task};
use crate::emit::yul::expr::{Expr, hex};
use crate::ir::PureOp;
use evm_bitfield_core::U256;

/// A mask of more bits is written by its width, so that nobody has to count digits.
const MAX_HEX_BITS: usize = 48;

/// The name of each variable and local.
#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    pub(super) parameters: Vec<String>,
    pub(super) results: Vec<String>,
    pub(super) locals: Vec<String>,
}

/// What a constant is used as.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Mask,
    Number,
}

fn role(op: PureOp, position: usize) -> Role {
    use PureOp::{And, Not, Or, Sar, Shl, Shr, Xor};
    match (op, position) {
        (And | Or | Xor | Not, _) | (Shl | Shr | Sar, 1) => Role::Mask,
        _ => Role::Number,
    }
}

/// A constant as a reader can check it.
enum Shape {
    Decimal(U256),
    Hex(U256),
    /// This many low bits.
    Ones(usize),
    Shifted(Box<Shape>, usize),
    Either(Box<Shape>, Box<Shape>),
    Not(Box<Shape>),
}

impl Shape {
    fn of(number: U256, role: Role) -> Self {
        let (zeros, bits) = (number.trailing_zeros(), number.bit_len());
        let runs = (number & !(number << 1u8)).count_ones();
        let part = |part| Box::new(Self::of(part, role));
        match role {
            _ if bits <= 1 => Self::Decimal(number),
            // Mostly ones: a negative number, or a mask that keeps all but some bits.
            _ if bits == 256 && number.count_ones() > MAX_HEX_BITS => Self::Not(part(!number)),
            Role::Number if number <= U256::from(256) || (number % U256::from(1000)).is_zero() => {
                Self::Decimal(number)
            }
            _ if runs == 1 && zeros > 0 => {
                Self::Shifted(Self::of(number >> zeros, Role::Mask).into(), zeros)
            }
            _ if runs == 1 && bits > MAX_HEX_BITS => Self::Ones(bits),
            _ if runs == 1 => Self::Hex(number),
            Role::Mask if runs <= 3 && bits > MAX_HEX_BITS => {
                let high = number & (number + (U256::ONE << zeros));
                let either = Self::Either(part(high), part(number ^ high));
                if either.yul().len() <= hex(U256::MAX).len() { either } else { Self::Hex(number) }
            }
            Role::Number if zeros >= 12 => Self::Shifted(part(number >> zeros), zeros),
            Role::Number if bits <= 128 => Self::Decimal(number),
            Role::Number | Role::Mask => Self::Hex(number),
        }
    }

    /// It can stand beside any operator.
    fn solidity(&self) -> String {
        match self {
            Self::Decimal(number) => grouped(*number),
            Self::Hex(number) => short_hex(*number),
            Self::Ones(bits) => format!("((1 << {bits}) - 1)"),
            Self::Shifted(inner, bits) => format!("({} << {bits})", inner.solidity()),
            Self::Either(high, low) => format!("({} | {})", high.solidity(), low.solidity()),
            // The complement of a literal would be negative.
            Self::Not(inner) => format!("~uint256({})", bare(&inner.solidity())),
        }
    }

    fn yul(&self) -> String {
        match self {
            Self::Decimal(number) => number.to_string(),
            Self::Hex(number) => short_hex(*number),
            Self::Ones(bits) => format!("sub(shl({bits}, 1), 1)"),
            Self::Shifted(inner, bits) => format!("shl({bits}, {})", inner.yul()),
            Self::Either(high, low) => format!("or({}, {})", high.yul(), low.yul()),
            Self::Not(inner) => format!("not({})", inner.yul()),
        }
    }
}

fn short_hex(number: U256) -> String {
    if number.bit_len() <= MAX_HEX_BITS { format!("{number:#x}") } else { hex(number) }
}

/// With `_` between thousands from five digits on, as `forge fmt` can be told to write it.
fn grouped(number: U256) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(if digits.len() < 5 { 4 } else { 3 }).rev();
    groups.map(String::from_utf8_lossy).collect::<Vec<_>>().join("_")
}

/// An operand without its own parentheses. One that starts with a parenthesis ends with its mate.
fn bare(operand: &str) -> &str {
    operand.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(operand)
}

/// Writes Solidity. Each method gives `None` where Yul is cheaper.
#[derive(Clone, Copy)]
pub(super) struct Plain<'a> {
    pub(super) task: &'a Task<'a>,
    pub(super) signature: &'a Signature,
    pub(super) scope: Option<&'a Scope>,
}

impl<'a> Plain<'a> {
    /// One that can only tell what is possible.
    pub(super) const fn unnamed(task: &'a Task<'a>, signature: &'a Signature) -> Self {
        Self { task, signature, scope: None }
    }

    /// As a `uint256`.
    pub(super) fn number(self, node: &Node) -> Option<String> {
        Some(bare(&self.operand(node, Role::Mask, U256::MAX)?).into())
    }

    /// As a `bool` that is true unless `node` is zero.
    pub(super) fn condition(self, node: &Node) -> Option<String> {
        let compare = |left: &Node, sign: &str, right: &Node| {
            let [left, right] = [left, right].map(|it| self.operand(it, Role::Number, U256::MAX));
            Some(format!("{} {sign} {}", left?, right?))
        };
        let zero = Node::Const(U256::ZERO);
        let Node::Op(op, operands) = node else { return compare(node, "!=", &zero) };
        match (op, &operands[..]) {
            (PureOp::Gt, [left, right]) => compare(left, ">", right),
            (PureOp::Lt, [left, right]) => compare(left, "<", right),
            (PureOp::IsZero, [Node::Op(PureOp::IsZero, inner)]) => self.condition(&inner[0]),
            (PureOp::IsZero, [Node::Op(PureOp::Lt, inner)]) => compare(&inner[0], ">=", &inner[1]),
            (PureOp::IsZero, [inner]) => compare(inner, "==", &zero),
            _ => compare(node, "!=", &zero),
        }
    }

    /// As a value of the type of the task's output `at`.
    pub(super) fn output(self, at: usize, node: &Node) -> Option<String> {
        let part = self.signature.outputs.get(at).unwrap_or_else(|| &self.signature.inputs[0]);
        let op = if let Node::Op(op, _) = node { Some(*op) } else { None };
        let number = || match node {
            Node::Const(_) => Some(format!("uint256({})", self.number(node)?)),
            _ => self.number(node),
        };
        let value = match self.task.outputs[at] {
            Scalar::Bool if op == Some(PureOp::IsZero) || op == Some(PureOp::Lt) => {
                self.condition(node)?
            }
            Scalar::Bool if matches!(node, Node::Const(_)) => {
                (*node != Node::Const(U256::ZERO)).to_string()
            }
            Scalar::Uint(256) => self.number(node)?,
            Scalar::Int(256) => format!("int256({})", number()?),
            Scalar::Bytes(32) => format!("bytes32({})", number()?),
            _ => return None,
        };
        match &part.notation {
            Notation::Elementary => Some(value),
            Notation::Wrapped(ty) => Some(format!("{ty}.wrap({value})")),
            Notation::Opaque => None,
        }
    }

    /// A `uint256` or a literal that can stand beside any operator. Only the `needed` bits count.
    fn operand(self, node: &Node, role_here: Role, needed: U256) -> Option<String> {
        use PureOp::{Add, And, Mul, Not, Or, Shl, Shr, Sub, Xor};
        let (op, operands) = match node {
            Node::Const(number) => return Some(Shape::of(*number, role_here).solidity()),
            Node::Input(at) => return self.input(*at, needed),
            Node::Local(at) => return Some(self.scope.map_or("", |it| &it.locals[*at]).into()),
            Node::Op(op, operands) => (*op, &operands[..]),
        };
        let part = |at: usize, needed| self.operand(&operands[at], role(op, at), needed);
        let all = U256::MAX;
        let (left, sign, right) = match (op, operands) {
            (Not, _) => return Some(format!("~{}", part(0, all)?)),
            (And, [Node::Const(mask), Node::Input(at)])
                if *mask == self.task.inputs[*at].mask() =>
            {
                return part(1, *mask);
            }
            (And, [Node::Const(mask), _]) => (part(1, *mask)?, "&", part(0, all)?),
            (Shr, [Node::Const(bits), _]) => (part(1, needed << *bits)?, ">>", part(0, all)?),
            (Shl, [Node::Const(_), _]) => (part(1, all)?, "<<", part(0, all)?),
            (And | Or | Xor | Add | Sub | Mul, [first, _]) => {
                let signs = [(And, "&"), (Or, "|"), (Xor, "^"), (Add, "+"), (Sub, "-"), (Mul, "*")];
                let (_, sign) = signs.into_iter().find(|it| it.0 == op)?;
                let (left, right) = (part(0, all)?, part(1, all)?);
                match first {
                    Node::Const(_) if op != Sub => (right, sign, left),
                    Node::Op(Or, _) if op == Or => (bare(&left).into(), sign, right),
                    _ => (left, sign, right),
                }
            }
            _ => return None,
        };
        Some(format!("({left} {sign} {right})"))
    }

    /// The cast of a narrow input cleans it, which is free only where we mask it anyway.
    fn input(self, at: usize, needed: U256) -> Option<String> {
        let (part, ty) = (&self.signature.inputs[at], self.task.inputs[at]);
        let name = self.scope.map_or("", |scope| &scope.parameters[part.variable]);
        let value = match &part.notation {
            Notation::Elementary => format!("{name}{}", part.access),
            Notation::Wrapped(ty) => format!("{ty}.unwrap({name}{})", part.access),
            Notation::Opaque => return None,
        };
        match ty {
            // Once Solidity is chosen, a line that is split may part an input from its mask.
            _ if self.scope.is_none() && !(needed & !ty.mask()).is_zero() => None,
            Scalar::Uint(256) => Some(value),
            Scalar::Uint(_) | Scalar::Int(256) | Scalar::Bytes(32) => {
                Some(format!("uint256({value})"))
            }
            Scalar::Int(bits) => Some(format!("uint256(uint{bits}({value}))")),
            Scalar::Address => Some(format!("uint256(uint160({value}))")),
            Scalar::Bool | Scalar::Bytes(_) | Scalar::Enum(_) => None,
        }
    }
}

/// Writes Yul.
#[derive(Clone, Copy)]
pub(super) struct Yul<'a> {
    pub(super) signature: &'a Signature,
    pub(super) scope: &'a Scope,
}

impl Yul<'_> {
    pub(super) fn expression(self, node: &Node) -> String {
        self.operand(node, Role::Mask)
    }

    fn operand(self, node: &Node, role_here: Role) -> String {
        match node {
            Node::Const(number) => Shape::of(*number, role_here).yul(),
            Node::Local(at) => self.scope.locals[*at].clone(),
            Node::Input(at) => {
                let part = &self.signature.inputs[*at];
                let name = &self.scope.parameters[part.variable];
                match address(name, part) {
                    _ if self.signature.parameters[part.variable].is_in_storage => {
                        format!("sload({name}.slot)")
                    }
                    Some(address) => format!("mload({address})"),
                    None => name.clone(),
                }
            }
            Node::Op(op, operands) => {
                let operands = operands.iter().enumerate();
                let operands: Vec<_> =
                    operands.map(|(at, it)| self.operand(it, role(*op, at))).collect();
                format!("{}({})", op.opcode().name.to_ascii_lowercase(), operands.join(", "))
            }
        }
    }

    /// The statement that gives the task's output `at`.
    pub(super) fn output(self, at: usize, node: &Node) -> String {
        let (value, signature) = (self.expression(node), self.signature);
        let (part, name) = match signature.outputs.get(at) {
            Some(part) => (part, &self.scope.results[part.variable]),
            None => (&signature.inputs[0], &self.scope.parameters[0]),
        };
        match address(name, part) {
            _ if signature.outputs.is_empty() && signature.parameters[0].is_in_storage => {
                format!("sstore({name}.slot, {value})")
            }
            Some(address) => format!("mstore({address}, {value})"),
            None => format!("{name} := {value}"),
        }
    }
}

/// Where a scalar of the struct or array `name` lies in memory. Each level holds a pointer to the next.
fn address(name: &str, part: &Part) -> Option<String> {
    let (last, outer) = part.positions.split_last()?;
    let word = |pointer: &str, at: &usize| Expr::word_address(pointer, *at).to_string();
    let pointer =
        outer.iter().fold(name.into(), |it: String, at| format!("mload({})", word(&it, at)));
    Some(word(&pointer, last))
}
