//! Evaluates constant expressions, with the types that rustc would infer.

use super::Reader;
use super::integer::{IntType, Integer};
use super::names::Target;
use super::outline::{Item, Namespace};
use super::tokens::{self, span, span_of};
use super::types::{RustType, elsewhere, segments, source};
use crate::files::draft::Scalar;
use crate::files::report::{Problem, Span, brief};
use crate::rust::{bare_expr, name_of};
use evm_bitfield_core::meaning::Interval;
use evm_bitfield_core::{Number, U256};
use quote::ToTokens;
use syn::{BinOp, Expr, ExprBinary, ExprLit, ExprUnary, Lit, Path, Stmt, UnOp};

/// The scope of an expression, and the place to blame when it goes too deep.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub(super) scope: usize,
    pub(super) span: Span,
}

impl Reader {
    /// An offset or a width, which may have any integer type.
    pub(super) fn number(&self, site: Site, expr: &Expr) -> Result<i128, Problem> {
        let value = self.cast_operand(site, expr, IntType::I128)?;
        value.to_i128().ok_or_else(|| Problem::new(span_of(expr), format!("{value} is too large")))
    }

    /// The number of an attribute such as `range`: a literal of up to 256 bits, a limit of one of
    /// alloy's integers, or a constant expression, in which plain literals are `i128`.
    pub(super) fn value(&self, site: Site, expr: &Expr) -> Result<Number, Problem> {
        let (negated, operand) = match bare_expr(expr) {
            Expr::Unary(ExprUnary { op: UnOp::Neg(_), expr, .. }) => (true, bare_expr(expr)),
            expr => (false, expr),
        };
        match operand {
            Expr::Lit(ExprLit { lit: lit @ (Lit::Int(_) | Lit::Float(_)), .. })
                if lit.suffix().is_empty() =>
            {
                let text = format!("{}{}", if negated { "-" } else { "" }, lit.to_token_stream());
                Number::parse(&text).map_err(|error| {
                    Problem::new(span_of(expr), format!("`{}` {}", brief(&text), error.problem()))
                })
            }
            Expr::Path(path) if !negated && let Some(limit) = self.wide_limit(site, &path.path) => {
                Ok(limit)
            }
            _ => {
                let ty = self.infer(site, expr)?.unwrap_or(IntType::I128);
                Ok(Number::signed(self.evaluate(site, expr, ty)?.value))
            }
        }
    }

    /// `MIN` or `MAX` of a `Uint` or a `Signed` of up to 256 bits.
    fn wide_limit(&self, site: Site, path: &Path) -> Option<Number> {
        let (RustType::Other(ty), name) = self.owner(site, path)? else { return None };
        let holds = match ty.scalar {
            _ if !ty.lengths.is_empty() => return None,
            Scalar::Uint(bits @ 1..=256) => Interval::of_bits(false, bits),
            Scalar::Int(bits @ 1..=256) => Interval::of_bits(true, bits),
            _ => return None,
        };
        [("MIN", holds.min), ("MAX", holds.max)]
            .into_iter()
            .find(|(it, _)| *it == name)
            .map(|it| it.1)
    }

    /// The value of an expression that must have type `ty`.
    pub(super) fn evaluate(
        &self,
        site: Site,
        expr: &Expr,
        ty: IntType,
    ) -> Result<Integer, Problem> {
        let value = self.depth.descend(site.span, || match bare(expr) {
            Expr::Lit(literal) => self::literal(literal, ty, false),
            Expr::Path(path) if path.qself.is_none() => self.constant(site, &path.path),
            Expr::Unary(unary) => self.unary(site, unary, ty),
            Expr::Binary(binary) if is_arithmetic(binary.op) => self.binary(site, binary, ty),
            Expr::Cast(cast) => {
                let target = self.integer_type(site, &cast.ty)?;
                let value = self.cast_operand(site, &cast.expr, target)?;
                target.wrap(value.value).ok_or_else(|| overflow(span_of(cast), value, target))
            }
            expr => Err(needs_rustc(expr)),
        })?;
        if value.ty != ty {
            let message = format!("mismatched types: expected `{ty}`, found `{}`", value.ty);
            return Err(
                Problem::new(span_of(expr), message).help(format!("convert it with `as {ty}`"))
            );
        }
        Ok(value)
    }

    /// A cast gives its type to a bare literal, but not to one under a binary operator.
    fn cast_operand(&self, site: Site, expr: &Expr, target: IntType) -> Result<Integer, Problem> {
        let mut inner = bare(expr);
        while let Expr::Unary(unary) = inner {
            inner = bare(&unary.expr);
        }
        let fallback = if matches!(inner, Expr::Lit(_)) { target } else { IntType::I32 };
        self.evaluate(site, expr, self.infer(site, expr)?.unwrap_or(fallback))
    }

    /// The type that an expression has of itself; `None` if it is made of plain literals.
    fn infer(&self, site: Site, expr: &Expr) -> Result<Option<IntType>, Problem> {
        self.depth.descend(site.span, || {
            Ok(match bare(expr) {
                Expr::Lit(ExprLit { lit: Lit::Byte(_), .. }) => Some(IntType::U8),
                Expr::Lit(literal) => IntType::named(literal.lit.suffix()),
                Expr::Path(path) if path.qself.is_none() => {
                    Some(self.constant(site, &path.path)?.ty)
                }
                Expr::Cast(cast) => Some(self.integer_type(site, &cast.ty)?),
                Expr::Unary(unary) => self.infer(site, &unary.expr)?,
                Expr::Binary(binary) => match self.infer(site, &binary.left)? {
                    None if !is_shift(binary.op) => self.infer(site, &binary.right)?,
                    left => left,
                },
                _ => None,
            })
        })
    }

    fn unary(&self, site: Site, unary: &ExprUnary, ty: IntType) -> Result<Integer, Problem> {
        let operand = || self.evaluate(site, &unary.expr, ty).map(|it| it.value);
        let value = match (unary.op, bare_expr(&unary.expr)) {
            (UnOp::Neg(_), _) if !ty.is_signed() => {
                return Err(Problem::new(span_of(unary), format!("a `{ty}` cannot be negated")));
            }
            (UnOp::Neg(_), Expr::Lit(operand)) => return literal(operand, ty, true),
            (UnOp::Neg(_), _) => ty.exact(-operand()?),
            (UnOp::Not(_), _) => ty.wrap(!operand()?),
            _ => return Err(needs_rustc(unary)),
        };
        value.ok_or_else(|| overflow(span_of(unary), "the result", ty))
    }

    fn binary(&self, site: Site, binary: &ExprBinary, ty: IntType) -> Result<Integer, Problem> {
        let left = self.evaluate(site, &binary.left, ty)?;
        let right_type = match is_shift(binary.op) {
            true => self.infer(site, &binary.right)?.unwrap_or(IntType::I32),
            false => ty,
        };
        let right = self.evaluate(site, &binary.right, right_type)?;
        left.apply(binary.op, right).ok_or_else(|| {
            let operation = format!("{left} {} {right}", binary.op.to_token_stream());
            match right.value.is_zero() {
                true => Problem::new(span_of(binary), format!("{operation} divides by zero")),
                false => overflow(span_of(binary), operation, ty),
            }
        })
    }

    pub(super) fn constant(&self, site: Site, path: &Path) -> Result<Integer, Problem> {
        if let Some(value) = self.associated(site, path) {
            return Ok(value);
        }
        let path_segments = segments(path)?;
        let last = path_segments[path_segments.len() - 1];
        let (name, at) = (name_of(last), span(last.span()));
        match self.resolve(
            site.scope,
            path.leading_colon.is_some(),
            &path_segments,
            Namespace::Value,
        )? {
            Target::Item(Item::Constant(index)) => {
                let constant = &self.outline.constants[index];
                constant.value.get(&name, at, || {
                    let item: syn::ItemConst = tokens::parse(&constant.tokens)?;
                    let site = Site { scope: constant.scope, span: at };
                    self.evaluate(site, &item.expr, self.integer_type(site, &item.ty)?)
                })
            }
            Target::Foreign(path) => Err(elsewhere(&path, at)),
            _ => Err(Problem::new(at, format!("`{}` is not a `const`", brief(&name)))),
        }
    }

    /// The type and the name in a path that ends in `BITS`, `MIN` or `MAX`.
    fn owner(&self, site: Site, path: &Path) -> Option<(RustType, String)> {
        let name = path.segments.last()?.ident.to_string();
        if path.segments.len() < 2 || !matches!(&*name, "BITS" | "MIN" | "MAX") {
            return None;
        }
        let mut owner = path.clone();
        owner.segments.pop();
        // A module of a primitive's name comes before the primitive here.
        let names: Vec<_> = owner.segments.iter().map(|segment| &segment.ident).collect();
        if self.is_local_module(site.scope, &names) {
            return None;
        }
        Some((self.path_type(site, &owner).ok()?, name))
    }

    /// `BITS`, `MIN` or `MAX` of a primitive, or `BITS` of a `Uint` or a `Signed`.
    fn associated(&self, site: Site, path: &Path) -> Option<Integer> {
        let (owner, name) = self.owner(site, path)?;
        match owner {
            RustType::Integer(ty) => ty.constant(&name),
            RustType::Other(ty) => match ty.scalar {
                Scalar::Uint(bits) | Scalar::Int(bits)
                    if name == "BITS" && ty.lengths.is_empty() =>
                {
                    IntType::USIZE.exact(U256::from(bits))
                }
                _ => None,
            },
        }
    }
}

/// Without parentheses, and braces that hold nothing else.
fn bare(mut expr: &Expr) -> &Expr {
    loop {
        let block = match bare_expr(expr) {
            Expr::Block(block) if block.attrs.is_empty() => &block.block,
            Expr::Const(block) => &block.block,
            expr => return expr,
        };
        let [Stmt::Expr(inner, None)] = &block.stmts[..] else { return expr };
        expr = inner;
    }
}

fn literal(literal: &ExprLit, ty: IntType, negated: bool) -> Result<Integer, Problem> {
    let at = || span(literal.lit.span());
    let (ty, digits) = match &literal.lit {
        _ if !literal.attrs.is_empty() => return Err(needs_rustc(literal)),
        Lit::Byte(byte) => (IntType::U8, byte.value().to_string()),
        Lit::Int(int) if int.suffix().is_empty() => (ty, int.base10_digits().into()),
        Lit::Int(int) => match IntType::named(int.suffix()) {
            Some(ty) => (ty, int.base10_digits().into()),
            None => {
                return Err(Problem::new(
                    at(),
                    format!("`{}` is not an integer type", brief(int.suffix())),
                ));
            }
        },
        _ => return Err(Problem::new(at(), "expected an integer")),
    };
    let magnitude = digits.parse::<u128>().ok().map(U256::from);
    let value = magnitude.and_then(|it| ty.exact(if negated { -it } else { it }));
    value.ok_or_else(|| {
        overflow(at(), format!("{}{}", if negated { "-" } else { "" }, brief(&digits)), ty)
    })
}

fn is_shift(operator: BinOp) -> bool {
    matches!(operator, BinOp::Shl(_) | BinOp::Shr(_))
}

fn is_arithmetic(operator: BinOp) -> bool {
    use BinOp::{Add, BitAnd, BitOr, BitXor, Div, Mul, Rem, Sub};
    is_shift(operator)
        || matches!(
            operator,
            Add(_) | Sub(_) | Mul(_) | Div(_) | Rem(_) | BitAnd(_) | BitOr(_) | BitXor(_)
        )
}

pub(super) fn overflow(at: Span, what: impl std::fmt::Display, ty: IntType) -> Problem {
    let target = if ty.bits().is_none() { " on a 32-bit target" } else { "" };
    Problem::new(at, format!("{what} overflows `{ty}`{target}"))
}

fn needs_rustc(expr: &impl ToTokens) -> Problem {
    Problem::new(span_of(expr), format!("`{}` needs rustc to evaluate", source(expr)))
        .help("use integers, arithmetic, casts and the constants of this file")
}
