//! Constant expressions and type names, copied out of solar's tree to be worked out later.

use super::model::Primitive;
use super::solar::range;
use super::value::Value;
use crate::files::report::Span;
use evm_bitfield_core::MAX_DEPTH;
use num_bigint::{BigInt, Sign};
use solar_parse::ast::{self, BinOpKind, ElementaryType, ExprKind, LitKind, TypeKind, UnOpKind};

#[derive(Debug)]
pub(super) struct Expr {
    pub(super) span: Span,
    pub(super) form: Form,
}

#[derive(Debug)]
pub(super) enum Form {
    Literal(Value),
    Path(Vec<String>),
    Unary(UnOpKind, Box<Expr>),
    Binary(BinOpKind, Box<[Expr; 2]>),
    /// `uint24(x)`.
    Cast(Primitive, Box<Expr>),
    /// A call with one argument, which may be `Name.wrap(x)` or `Name.unwrap(x)`.
    Call(Vec<String>, Box<Expr>),
    /// `type(T).max`, or else `type(T).min`.
    Limit {
        ty: Primitive,
        is_max: bool,
    },
    /// Anything that only solc can evaluate, and anything nested past the limit.
    Other,
}

#[derive(Debug)]
pub(super) enum TypeName {
    Primitive(Primitive),
    String,
    Bytes,
    Path(Vec<String>, Span),
    Array(Box<TypeName>, Box<Expr>),
    Other,
}

/// Copies from a text that starts at `base` among those of the project.
#[derive(Clone, Copy)]
pub(super) struct Copier {
    base: usize,
    depth: u32,
}

impl Copier {
    pub(super) fn new(base: usize) -> Self {
        Self { base, depth: 0 }
    }

    fn span(self, span: ast::Span) -> Span {
        let span = range(span);
        Span::new(self.base + span.start, self.base + span.end)
    }

    /// `1 + 1 + …` and `T[1][1]…` are as deep as they are long, without any bracket open.
    fn deeper(self) -> Option<Self> {
        (self.depth < MAX_DEPTH).then_some(Self { depth: self.depth + 1, ..self })
    }

    pub(super) fn expr(self, expr: &ast::Expr<'_>) -> Expr {
        let form = self.deeper().and_then(|inner| inner.form(expr.peel_parens()));
        Expr { span: self.span(expr.span), form: form.unwrap_or(Form::Other) }
    }

    fn form(self, expr: &ast::Expr<'_>) -> Option<Form> {
        Some(match &expr.kind {
            ExprKind::Lit(literal, _) => Form::Literal(literal_value(&literal.kind)?),
            ExprKind::Unary(op, operand) => Form::Unary(op.kind, self.expr(operand).into()),
            ExprKind::Binary(left, op, right) => {
                Form::Binary(op.kind, [self.expr(left), self.expr(right)].into())
            }
            ExprKind::Call(callee, arguments) if arguments.len() == 1 => {
                let argument = self.expr(arguments.exprs().next()?).into();
                match &callee.kind {
                    ExprKind::Type(ty) => Form::Cast(primitive(ty)?, argument),
                    _ => Form::Call(path(callee)?, argument),
                }
            }
            ExprKind::Member(ast::Expr { kind: ExprKind::TypeCall(ty), .. }, member) => {
                let is_max = member.as_str() == "max";
                (is_max || member.as_str() == "min").then_some(())?;
                Form::Limit { ty: primitive(ty)?, is_max }
            }
            _ => Form::Path(path(expr)?),
        })
    }

    pub(super) fn type_name(self, ty: &ast::Type<'_>) -> TypeName {
        match &ty.kind {
            TypeKind::Elementary(ElementaryType::String) => TypeName::String,
            TypeKind::Elementary(ElementaryType::Bytes) => TypeName::Bytes,
            TypeKind::Custom(path) => TypeName::Path(segments(path), self.span(ty.span)),
            TypeKind::Array(array) => match (self.deeper(), &array.size) {
                (Some(inner), Some(len)) => {
                    TypeName::Array(inner.type_name(&array.element).into(), inner.expr(len).into())
                }
                _ => TypeName::Other,
            },
            _ => primitive(ty).map_or(TypeName::Other, TypeName::Primitive),
        }
    }
}

pub(super) fn segments(path: &ast::PathSlice) -> Vec<String> {
    path.segments().iter().map(|segment| segment.as_str().into()).collect()
}

pub(super) fn primitive(ty: &ast::Type<'_>) -> Option<Primitive> {
    let TypeKind::Elementary(ty) = ty.kind else { return None };
    match ty {
        ElementaryType::Bool => Some(Primitive::Bool),
        ElementaryType::Address(_) => Some(Primitive::Address),
        ElementaryType::UInt(size) => Some(Primitive::Uint(size.bits().into())),
        ElementaryType::Int(size) => Some(Primitive::Int(size.bits().into())),
        ElementaryType::FixedBytes(size) => Some(Primitive::Bytes(size.bytes().into())),
        _ => None,
    }
}

fn path(mut expr: &ast::Expr<'_>) -> Option<Vec<String>> {
    let mut path = Vec::new();
    while let ExprKind::Member(outer, member) = &expr.kind {
        path.push(member.as_str().into());
        expr = outer;
    }
    let ExprKind::Ident(first) = &expr.kind else { return None };
    path.push(first.as_str().into());
    path.reverse();
    Some(path)
}

/// solar has multiplied a number by its unit, such as `days`.
fn literal_value(literal: &LitKind<'_>) -> Option<Value> {
    let number = |bytes: &[u8]| BigInt::from_bytes_be(Sign::Plus, bytes);
    Some(match literal {
        LitKind::Str(_, bytes, _) => Value::text(bytes.as_byte_str()),
        LitKind::Number(value) => Value::number(number(&value.to_be_bytes::<32>()), None),
        LitKind::Rational(ratio) if ratio.is_integer() => {
            Value::number(number(&ratio.numer().to_be_bytes::<32>()), None)
        }
        LitKind::Address(address) => Value::number(number(address.as_slice()), None),
        LitKind::Bool(value) => Value::number(u8::from(*value).into(), Some(Primitive::Bool)),
        LitKind::Rational(_) | LitKind::Err(_) => return None,
    })
}
