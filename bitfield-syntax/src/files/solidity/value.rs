//! Evaluates constant expressions by solc's rules: literals are exact, and typed numbers are not.

use super::expression::{Copier, Expr, Form};
use super::model::{ItemId, ItemKind, Primitive, Scope, Type};
use super::names::Named;
use super::{Project, solar};
use crate::files::depth::Depth;
use crate::files::report::{Problem, Span, Speller, brief};
use evm_bitfield_core::{Number, U256};
use num_bigint::{BigInt, Sign};
use solar_parse::ast::{BinOpKind, UnOpKind};
use std::cell::RefCell;
use std::collections::HashSet;
use std::sync::Arc;

/// solc's own limit on a literal's bits.
const MAX_BITS: u64 = 4096;

/// What a constant expression comes to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Value(Repr);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Repr {
    /// A literal has no type. A `bytesN` is the number that its `N` bytes spell.
    Number(BigInt, Option<Primitive>),
    Text(Arc<[u8]>),
}

impl Value {
    pub(super) fn number(number: BigInt, ty: Option<Primitive>) -> Self {
        Self(Repr::Number(number, ty))
    }

    pub(super) fn text(bytes: &[u8]) -> Self {
        Self(Repr::Text(bytes.into()))
    }

    /// The bytes of a string.
    pub fn as_text(&self) -> Option<&[u8]> {
        if let Repr::Text(bytes) = &self.0 { Some(bytes) } else { None }
    }

    /// The value as a `ty` lies on the stack, if a `ty` can hold it.
    pub fn as_word(&self, ty: Primitive) -> Option<U256> {
        let mut number = self.converted(ty)?;
        if let Primitive::Bytes(byte_len) = ty {
            number <<= 256 - 8 * byte_len;
        }
        U256::try_from_le_slice(&wrap(&number, Primitive::Uint(256)).to_bytes_le().1)
    }

    /// The integer, if it is one whose magnitude fits 256 bits.
    pub fn as_number(&self) -> Option<Number> {
        let (sign, bytes) = self.as_integer()?.to_bytes_le();
        Some(Number::new(sign == Sign::Minus, U256::try_from_le_slice(&bytes)?))
    }

    pub(super) fn as_integer(&self) -> Option<&BigInt> {
        match &self.0 {
            Repr::Number(_, Some(Primitive::Bool)) | Repr::Text(_) => None,
            Repr::Number(number, _) => Some(number),
        }
    }

    /// The number that an implicit conversion to `ty` gives.
    fn converted(&self, ty: Primitive) -> Option<BigInt> {
        let padded = |number: BigInt, from: usize, to: u32| {
            Some(number << (8 * (to as usize).checked_sub(from)?))
        };
        match (&self.0, ty) {
            (Repr::Text(bytes), Primitive::Bytes(to)) => {
                padded(BigInt::from_bytes_be(Sign::Plus, bytes), bytes.len(), to)
            }
            (Repr::Number(number, Some(Primitive::Bytes(from))), Primitive::Bytes(to)) => {
                padded(number.clone(), *from as usize, to)
            }
            (Repr::Number(number, own), _) => {
                let is_same_sort = (*own == Some(Primitive::Bool)) == (ty == Primitive::Bool);
                (is_same_sort && fits(number, ty)).then(|| number.clone())
            }
            (Repr::Text(_), _) => None,
        }
    }
}

fn limits(ty: Primitive) -> (BigInt, BigInt) {
    let power = |bits: u32| BigInt::from(1) << bits;
    match ty {
        Primitive::Int(bits) => (-power(bits - 1), power(bits - 1) - 1),
        Primitive::Enum(count) => (0.into(), BigInt::from(count) - 1),
        _ => (0.into(), power(ty.bits()) - 1),
    }
}

fn fits(number: &BigInt, ty: Primitive) -> bool {
    let (min, max) = limits(ty);
    (min..=max).contains(number)
}

/// The number of type `ty` that has the low bits of `number`.
fn wrap(number: &BigInt, ty: Primitive) -> BigInt {
    let (min, _) = limits(ty);
    ((number - &min) & ((BigInt::from(1) << ty.bits()) - 1)) + min
}

/// Works out constants and types, each constant once.
pub(super) struct Evaluator<'a> {
    pub(super) project: &'a Project,
    pub(super) speller: Speller,
    depth: Depth,
    /// The constants that are being worked out.
    open: RefCell<HashSet<ItemId>>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(project: &'a Project) -> Self {
        let (speller, depth, open) = Default::default();
        Self { project, speller, depth, open }
    }

    /// The value of `text`, which starts at `base` among the texts of the project.
    pub(super) fn parse(&self, scope: Scope, text: &str, base: usize) -> Result<Value, Problem> {
        self.evaluate(scope, &solar::expression(text, base, |it| Copier::new(base).expr(it))?)
    }

    pub(super) fn evaluate(&self, scope: Scope, expr: &Expr) -> Result<Value, Problem> {
        let span = expr.span;
        let undefined = || {
            Problem::new(span, "this has no value of its type, or is no whole number")
                .help("check for an overflow, a fraction or a division by zero")
        };
        self.depth.descend(span, || match &expr.form {
            Form::Literal(value) => Ok(value.clone()),
            Form::Path(path) => self.named(scope, path, span),
            Form::Unary(op, operand) => {
                unary(*op, self.evaluate(scope, operand)?).ok_or_else(undefined)
            }
            Form::Binary(op, operands) => {
                let left = self.evaluate(scope, &operands[0])?;
                binary(*op, left, self.evaluate(scope, &operands[1])?).ok_or_else(undefined)
            }
            Form::Cast(ty, operand) => {
                cast(self.evaluate(scope, operand)?, *ty).ok_or_else(undefined)
            }
            Form::Call(path, operand) => {
                let ty = self.wrapped(scope, path).ok_or_else(|| needs_solc(span))?;
                let number = self.evaluate(scope, operand)?.converted(ty);
                Ok(Value::number(number.ok_or_else(undefined)?, Some(ty)))
            }
            Form::Limit { ty, is_max } => {
                let (min, max) = limits(*ty);
                Ok(Value::number(if *is_max { max } else { min }, Some(*ty)))
            }
            Form::Other => Err(needs_solc(span)),
        })
    }

    /// The underlying type, if `path` is `Name.wrap` or `Name.unwrap`.
    fn wrapped(&self, scope: Scope, path: &[String]) -> Option<Primitive> {
        let (member, owner) = path.split_last()?;
        match self.project[self.project.find(scope, owner)?].kind {
            ItemKind::ValueType(ty) if member == "wrap" || member == "unwrap" => ty,
            _ => None,
        }
    }

    fn named(&self, scope: Scope, path: &[String], span: Span) -> Result<Value, Problem> {
        match self.project.look_up(scope, path) {
            Some(Named::Item(id)) => self.constant(id, span),
            Some(Named::Variant { value, count }) => {
                Ok(Value::number(value.into(), Some(Primitive::Enum(count))))
            }
            Some(Named::Module(_)) | None => Err(self.unknown("constant", scope, path, span)),
        }
    }

    /// `span` is that of the use.
    pub(super) fn constant(&self, id: ItemId, span: Span) -> Result<Value, Problem> {
        let item = &self.project[id];
        let refuse = |fault| Problem::new(span, format!("`{}` {fault}", brief(&item.name)));
        let ItemKind::Constant(constant) = &item.kind else {
            return Err(refuse("is not a constant"));
        };
        if let Some(known) = constant.value.get() {
            return known.clone();
        }
        if !self.open.borrow_mut().insert(id) {
            return Err(refuse("is defined in terms of itself"));
        }
        let definition = &constant.definition;
        let value = self.evaluate(item.scope, definition).and_then(|value| {
            let typed = match self.resolve(item.scope, &constant.type_name)? {
                Type::Value(ty, _) => value.converted(ty).map(|it| Value::number(it, Some(ty))),
                _ => value.as_text().is_some().then_some(value),
            };
            let message = || format!("this does not fit the type of `{}`", brief(&item.name));
            typed.ok_or_else(|| Problem::new(definition.span, message()))
        });
        self.open.borrow_mut().remove(&id);
        constant.value.get_or_init(|| value).clone()
    }
}

fn needs_solc(span: Span) -> Problem {
    Problem::new(span, "this is not a constant that can be worked out without solc")
        .help("use whole numbers, operators, casts, `type(T).max` and other constants")
}

fn checked(number: BigInt, ty: Option<Primitive>) -> Option<Value> {
    let is_valid = ty.map_or(number.bits() <= MAX_BITS, |ty| fits(&number, ty));
    is_valid.then(|| Value::number(number, ty))
}

fn unary(op: UnOpKind, operand: Value) -> Option<Value> {
    let Repr::Number(number, ty) = operand.0 else { return None };
    match (op, ty) {
        (UnOpKind::Not, Some(Primitive::Bool)) => checked(1 - number, ty),
        (_, Some(Primitive::Bool)) => None,
        (UnOpKind::Neg, _) => checked(-number, ty),
        (UnOpKind::BitNot, Some(own)) => checked(wrap(&!number, own), ty),
        (UnOpKind::BitNot, None) => checked(!number, ty),
        _ => None,
    }
}

fn binary(op: BinOpKind, left: Value, right: Value) -> Option<Value> {
    let (Repr::Number(a, left), Repr::Number(b, right)) = (left.0, right.0) else { return None };
    if [left, right].contains(&Some(Primitive::Bool)) {
        return None;
    }
    if op.is_shift() || op == BinOpKind::Pow {
        // A literal under a typed exponent or shift is computed in 256 bits.
        let widest = if a.sign() == Sign::Minus { Primitive::Int } else { Primitive::Uint };
        let ty = left.or(right.map(|_| widest(256)));
        let count = u32::try_from(&b).ok().filter(|&count| u64::from(count) <= MAX_BITS)?;
        let number = match (op, ty) {
            (BinOpKind::Pow, _) if a.bits() * u64::from(count) > 2 * MAX_BITS => return None,
            (BinOpKind::Pow, _) => a.pow(count),
            (BinOpKind::Shl, Some(ty)) => wrap(&(a << count), ty),
            (BinOpKind::Shl, None) => a << count,
            _ => a >> count,
        };
        return checked(number, ty);
    }
    let ty = match (left, right) {
        (Some(left), Some(right)) => Some(if left.bits() < right.bits() { right } else { left }),
        (Some(ty), None) => Some(widened(ty, &b)?),
        (None, Some(ty)) => Some(widened(ty, &a)?),
        (None, None) => None,
    };
    let number = match op {
        BinOpKind::Div | BinOpKind::Rem if b == BigInt::ZERO => return None,
        // Literals divide exactly, and fractions are not followed.
        BinOpKind::Div if ty.is_none() && &a % &b != BigInt::ZERO => return None,
        BinOpKind::Div => a / b,
        BinOpKind::Rem => a % b,
        BinOpKind::Add => a + b,
        BinOpKind::Sub => a - b,
        BinOpKind::Mul => a * b,
        BinOpKind::BitAnd => a & b,
        BinOpKind::BitOr => a | b,
        BinOpKind::BitXor => a ^ b,
        _ => return None,
    };
    checked(number, ty)
}

/// The narrowest type like `ty` that also holds `literal`.
fn widened(ty: Primitive, literal: &BigInt) -> Option<Primitive> {
    let like = |bits| match ty {
        Primitive::Uint(_) => Primitive::Uint(bits),
        Primitive::Int(_) => Primitive::Int(bits),
        _ => ty,
    };
    (ty.bits()..=256).step_by(8).map(like).find(|&ty| fits(literal, ty))
}

fn cast(operand: Value, ty: Primitive) -> Option<Value> {
    let number = match (&operand.0, ty) {
        (Repr::Number(number, Some(Primitive::Bytes(from))), Primitive::Bytes(to)) => {
            (number << (8 * to)) >> (8 * from)
        }
        (Repr::Number(number, Some(_)), _) => wrap(number, ty),
        _ => operand.converted(ty)?,
    };
    checked(number, Some(ty))
}
