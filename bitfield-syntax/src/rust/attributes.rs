//! The attributes that say where a field goes and what its bits mean, as one record.

use super::ast::bare_expr;
use evm_bitfield_core::{Arithmetic, Rounding};
use proc_macro2::Span;
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Expr, ExprRange, Meta, RangeLimits, Token};

/// A field's attributes as they are written. Every number is a constant expression. Which of them
/// go together, and on which types, is for core to say.
#[derive(Clone, Default)]
pub struct Attributes {
    /// What `#[at]` or `#[bits]` says.
    pub position: Position,
    /// `#[whole_bytes]`.
    pub whole_bytes: bool,
    /// `#[align(N)]`.
    pub align: Option<Expr>,
    /// `#[packed]`.
    pub packed: bool,
    /// `#[range(…)]`.
    pub range: Option<Range>,
    /// `#[scale(k, round = …)]`.
    pub scale: Option<Rounded>,
    /// `#[bias(b)]`.
    pub bias: Option<Expr>,
    /// `#[float(exponent = E, round = …)]`.
    pub float: Option<Rounded>,
    /// `#[inverted]`.
    pub inverted: bool,
    /// `#[zero_means(v)]`.
    pub zero_means: Option<Expr>,
    /// `#[ops(add, sub)]`.
    pub ops: Arithmetic,
    /// The name of each attribute that was given, read or refused, and where that name is.
    written: Vec<(&'static str, Span)>,
}

/// Where a field goes. Each expression is a constant of any integer type.
#[derive(Clone, Default)]
#[allow(missing_docs)]
pub enum Position {
    /// No attribute.
    #[default]
    Auto,
    /// `#[bits(width)]`.
    Width(Expr),
    /// `#[at(offset, width)]`.
    At { offset: Expr, width: Expr },
    /// `#[bits(start..end)]`, or `#[bits(start..=end)]` when `inclusive`.
    Range { start: Expr, end: Expr, inclusive: bool },
}

/// The valid values. At least one end is given.
#[derive(Clone)]
pub struct Range {
    /// The least value.
    pub start: Option<Expr>,
    /// The greatest value if `inclusive`, else the one above it.
    pub end: Option<Expr>,
    /// Whether it is written with `..=`.
    pub inclusive: bool,
}

/// A scale, or the width of a float's exponent, and what a write does with an inexact value.
#[derive(Clone)]
pub struct Rounded {
    /// The scale or the width.
    pub number: Expr,
    /// `None` if an inexact value is refused.
    pub round: Option<Rounding>,
}

/// Each attribute's name and usage. Those that place a field come first.
const KNOWN: [(&str, &str); 12] = [
    ("at", "`#[at(offset, width)]`"),
    ("bits", "`#[bits(width)]`, `#[bits(start..end)]` or `#[bits(first..=last)]`"),
    ("whole_bytes", "`#[whole_bytes]`"),
    ("align", "`#[align(bytes)]`"),
    ("packed", "`#[packed]`"),
    ("range", "`#[range(min..=max)]` or `#[range(min..end)]`, where one end may be left out"),
    ("scale", "`#[scale(factor)]` or `#[scale(factor, round = down)]`, or `up`"),
    ("bias", "`#[bias(number)]`"),
    ("float", "`#[float(exponent = bits)]` or `#[float(exponent = bits, round = down)]`, or `up`"),
    ("inverted", "`#[inverted]`"),
    ("zero_means", "`#[zero_means(value)]`"),
    ("ops", "`#[ops(add)]`, `#[ops(sub)]` or `#[ops(add, sub)]`"),
];
const PLACING: usize = 5;

impl Attributes {
    /// The name of every attribute that [`read`](Self::read) takes.
    pub fn names() -> impl Iterator<Item = &'static str> {
        KNOWN.iter().map(|(name, _)| *name)
    }

    /// Whether `name` says where a field goes.
    pub fn is_placing(name: &str) -> bool {
        Self::names().take(PLACING).any(|known| known == name)
    }

    /// Whether `name` says what a field's bits mean.
    pub fn is_meaning(name: &str) -> bool {
        Self::names().skip(PLACING).any(|known| known == name)
    }

    /// Adds one attribute of the field called `field`, as in `scale(1e11, round = down)`. An error
    /// is spanned at the attribute's name, and has `; ` before its help.
    pub fn read(&mut self, field: &str, meta: &Meta) -> syn::Result<()> {
        let path = meta.path();
        let refuse = |message: String| Err(syn::Error::new_spanned(path, message));
        let Some(&(name, usage)) = KNOWN.iter().find(|(name, _)| path.is_ident(name)) else {
            let name = path.to_token_stream().to_string().replace(' ', "");
            let known = Self::names().map(|name| format!("`{name}`")).collect::<Vec<_>>();
            let problem = format!("field `{field}` cannot take `#[{name}]`");
            return refuse(format!("{problem}; the attributes are {}", known.join(", ")));
        };
        let repeats = |seen: &&str| *seen == name || is_position(seen) && is_position(name);
        let earlier = self.written.iter().map(|(seen, _)| *seen).find(repeats);
        self.written.push((name, path.span()));
        match earlier {
            Some(earlier) if earlier == name => {
                refuse(format!("field `{field}` has `#[{name}]` twice; remove one"))
            }
            Some(earlier) => refuse(format!(
                "field `{field}` has both `#[{earlier}]` and `#[{name}]`; remove one"
            )),
            None => match arguments(meta).and_then(|arguments| self.set(name, &arguments)) {
                Some(()) => Ok(()),
                None => refuse(format!("`#[{name}]` has the wrong arguments; write {usage}")),
            },
        }
    }

    fn set(&mut self, name: &str, arguments: &[Expr]) -> Option<()> {
        match (name, arguments) {
            ("at", [offset, width]) => {
                self.position = Position::At { offset: offset.clone(), width: width.clone() };
            }
            ("bits", [bits]) => self.position = position(bits)?,
            ("whole_bytes", []) => self.whole_bytes = true,
            ("align", [bytes]) => self.align = Some(bytes.clone()),
            ("packed", []) => self.packed = true,
            ("range", [values]) => {
                self.range =
                    Some(range(values).filter(|it| it.start.is_some() || it.end.is_some())?);
            }
            ("scale", [factor, rest @ ..]) => self.scale = Some(rounded(factor, rest)?),
            ("bias", [bias]) => self.bias = Some(number(bias)?),
            ("float", [exponent, rest @ ..]) => {
                self.float = Some(rounded(named(exponent, "exponent")?, rest)?);
            }
            ("inverted", []) => self.inverted = true,
            ("zero_means", [value]) => self.zero_means = Some(number(value)?),
            ("ops", names) => self.ops = ops(names)?,
            _ => return None,
        }
        Some(())
    }

    /// Where the name of the attribute `name` is, if the field has it.
    pub fn span(&self, name: &str) -> Option<Span> {
        self.written.iter().find(|(seen, _)| *seen == name).map(|(_, span)| *span)
    }

    /// Where `at` or `bits` is written.
    pub fn position_span(&self) -> Option<Span> {
        self.written.iter().find(|(name, _)| is_position(name)).map(|(_, span)| *span)
    }

    /// The names of the attributes that say what the bits mean, each with where it is written.
    pub fn meanings(&self) -> impl Iterator<Item = (&'static str, Span)> {
        self.written.iter().copied().filter(|(name, _)| Self::is_meaning(name))
    }

    /// Whether the stored number may differ from the value. Such a field has `_raw` accessors, and
    /// no truncating setter.
    pub fn has_raw(&self) -> bool {
        let rounded = self.scale.is_some() || self.float.is_some();
        rounded || self.bias.is_some() || self.zero_means.is_some()
    }

    /// The `round` of the scale or the float.
    pub fn rounding(&self) -> Option<Rounding> {
        self.scale.iter().chain(&self.float).find_map(|it| it.round)
    }

    /// Every number that is written.
    pub fn numbers(&self) -> impl Iterator<Item = &Expr> {
        let position = match &self.position {
            Position::Auto => [None, None],
            Position::Width(width) => [Some(width), None],
            Position::At { offset: a, width: b } | Position::Range { start: a, end: b, .. } => {
                [Some(a), Some(b)]
            }
        };
        let range = self.range.iter().flat_map(|range| range.start.iter().chain(&range.end));
        let rounded = self.scale.iter().chain(&self.float).map(|it| &it.number);
        let others = [&self.align, &self.bias, &self.zero_means].into_iter().flatten();
        position.into_iter().flatten().chain(range).chain(rounded).chain(others)
    }
}

impl Position {
    /// Whether the attribute names the field's bits.
    pub fn is_explicit(&self) -> bool {
        matches!(self, Self::At { .. } | Self::Range { .. })
    }
}

/// The list in `ops(…)`. `None` if it is empty, repeats an operation or names another.
pub(super) fn ops(names: &[Expr]) -> Option<Arithmetic> {
    let has = |name| names.iter().any(|it| is_word(it, name));
    let ops = Arithmetic::new(has("add"), has("sub"));
    (!ops.is_empty() && ops.names().count() == names.len()).then_some(ops)
}

fn is_position(name: &str) -> bool {
    matches!(name, "at" | "bits")
}

fn arguments(meta: &Meta) -> Option<Vec<Expr>> {
    match meta {
        Meta::Path(_) => Some(Vec::new()),
        Meta::List(list) => {
            let list = list.parse_args_with(Punctuated::<Expr, Token![,]>::parse_terminated);
            Some(list.ok()?.into_iter().collect())
        }
        Meta::NameValue(_) => None,
    }
}

/// The argument of `#[bits]`. `None` for a range with an open end.
fn position(bits: &Expr) -> Option<Position> {
    match range(bits) {
        None => Some(Position::Width(bits.clone())),
        Some(Range { start, end, inclusive }) => {
            Some(Position::Range { start: start?, end: end?, inclusive })
        }
    }
}

fn range(expr: &Expr) -> Option<Range> {
    let Expr::Range(ExprRange { start, end, limits, .. }) = bare_expr(expr) else { return None };
    let inclusive = matches!(limits, RangeLimits::Closed(_));
    Some(Range { start: start.as_deref().cloned(), end: end.as_deref().cloned(), inclusive })
}

/// `expr`, unless it is a range or `key = value`, which syn also takes for expressions.
fn number(expr: &Expr) -> Option<Expr> {
    (!matches!(bare_expr(expr), Expr::Assign(_) | Expr::Range(_))).then(|| expr.clone())
}

fn rounded(first: &Expr, rest: &[Expr]) -> Option<Rounded> {
    let round = match rest {
        [] => None,
        [round] if is_word(named(round, "round")?, "down") => Some(Rounding::Down),
        [round] if is_word(named(round, "round")?, "up") => Some(Rounding::Up),
        _ => return None,
    };
    Some(Rounded { number: number(first)?, round })
}

/// The value in `key = value`.
fn named<'a>(expr: &'a Expr, key: &str) -> Option<&'a Expr> {
    let Expr::Assign(assign) = expr else { return None };
    is_word(&assign.left, key).then_some(&*assign.right)
}

fn is_word(expr: &Expr, word: &str) -> bool {
    matches!(bare_expr(expr), Expr::Path(path) if path.path.is_ident(word))
}
