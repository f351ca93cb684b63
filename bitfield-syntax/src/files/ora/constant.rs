//! Evaluates the constant expressions of Ora: offsets, widths and lengths.

use super::Reader;
use super::lex::Cursor;
use super::outline::Meaning;
use crate::files::draft::{Scalar, Type};
use crate::files::report::{Problem, Span, brief};

type Operation = fn(i128, i128) -> Option<i128>;

/// An operator's precedence, and its result unless that is undefined or too large.
fn operator(token: &str) -> Option<(u8, Operation)> {
    Some(match token {
        "|" => (1, |a, b| Some(a | b)),
        "^" => (2, |a, b| Some(a ^ b)),
        "&" => (3, |a, b| Some(a & b)),
        "<<" => (4, |a, b| a.checked_mul(2i128.checked_pow(b.try_into().ok()?)?)),
        ">>" => (4, |a, b| a.checked_shr(b.try_into().ok()?)),
        "+" => (5, i128::checked_add),
        "-" => (5, i128::checked_sub),
        "*" => (6, i128::checked_mul),
        "/" => (6, i128::checked_div),
        "%" => (6, i128::checked_rem),
        "**" => (7, |a, b| a.checked_pow(b.try_into().ok()?)),
        _ => return None,
    })
}

impl<'a> Reader<'a> {
    pub(super) fn expression(&self, cursor: &mut Cursor<'a>) -> Result<i128, Problem> {
        self.binary(cursor, 0)
    }

    /// Takes the operators that bind tighter than `floor`.
    fn binary(&self, cursor: &mut Cursor<'a>, floor: u8) -> Result<i128, Problem> {
        let start = cursor.span();
        self.depth.descend(start, || {
            let mut left = self.operand(cursor)?;
            while let Some((precedence, apply)) = operator(cursor.peek()).filter(|it| it.0 > floor)
            {
                let (symbol, _) = cursor.take();
                // Only `**` groups to the right.
                let right = self.binary(cursor, precedence - u8::from(symbol == "**"))?;
                left = apply(left, right).ok_or_else(|| {
                    let message = format!(
                        "{left} {symbol} {right} is undefined, or needs more than 127 bits"
                    );
                    Problem::new(cursor.since(start), message)
                })?;
            }
            Ok(left)
        })
    }

    fn operand(&self, cursor: &mut Cursor<'a>) -> Result<i128, Problem> {
        if cursor.eat("(") {
            let value = self.expression(cursor)?;
            return cursor.expect(")").map(|()| value);
        }
        if cursor.eat("-") {
            return self.binary(cursor, u8::MAX).map(i128::saturating_neg);
        }
        if cursor.peek().starts_with(|c: char| c.is_ascii_digit()) {
            let (text, span) = cursor.take();
            return number(text)
                .map_err(|fault| Problem::new(span, format!("`{}` {fault}", brief(text))));
        }
        let (name, span) = cursor.name("a number or a constant")?;
        if matches!(cursor.peek(), "(" | "." | "[") {
            let problem =
                Problem::new(span, format!("`{}` needs the Ora compiler to evaluate", brief(name)));
            return Err(problem.help("use numbers, operators and the constants of this file"));
        }
        self.named(cursor.scope, name, span)
    }

    fn named(&self, scope: usize, name: &str, span: Span) -> Result<i128, Problem> {
        let Some(binding) = self.outline.look_up(scope, name)? else {
            let problem = Problem::new(span, format!("unknown constant `{}`", brief(name)));
            let near = self.speller.near(name, self.outline.names(scope));
            return Err(problem.help("declare it with `const` in this file").suggest(near));
        };
        let Meaning::Constant(definition, value) = &binding.meaning else {
            let problem = Problem::new(span, format!("`{}` is not a constant", brief(name)));
            return Err(problem
                .related(binding.span, "declared here")
                .help("declare it with `const`"));
        };
        value.get(name, span, || self.definition(*definition))
    }

    /// `: type = value;`, where the type is optional.
    fn definition(&self, mut cursor: Cursor<'a>) -> Result<i128, Problem> {
        let type_start = Cursor { at: cursor.at + 1, ..cursor };
        let declared = cursor.eat(":").then(|| self.ty(&mut cursor)).transpose()?;
        let (type_name, type_span) = (type_start.peek(), type_start.span());
        cursor.expect("=")?;
        let start = cursor.span();
        let value = self.expression(&mut cursor)?;
        let fits = match declared
            .map(|Type { scalar, lengths, .. }| lengths.is_empty().then_some(scalar))
        {
            None => true,
            Some(Some(Scalar::Uint(bits))) => value >= 0 && value >> bits.min(127) == 0,
            Some(Some(Scalar::Int(bits @ 1..))) => matches!(value >> (bits - 1).min(127), 0 | -1),
            _ => {
                return Err(Problem::new(
                    type_span,
                    format!("`{}` is not an integer type", brief(type_name)),
                ));
            }
        };
        if !fits {
            return Err(Problem::new(
                cursor.since(start),
                format!("{value} does not fit `{type_name}`"),
            ));
        }
        cursor.expect(";").map(|()| value)
    }
}

fn number(text: &str) -> Result<i128, &'static str> {
    let digits = text.replace('_', "").to_ascii_lowercase();
    let (radix, digits) = match digits.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, &*digits),
    };
    i128::from_str_radix(digits, radix).map_err(|error| match error.kind() {
        std::num::IntErrorKind::PosOverflow => "needs more than 127 bits",
        _ => "is not a number",
    })
}
