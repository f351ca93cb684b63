//! Parses one `bitfield` or `packed struct`.

use super::Reader;
use super::lex::Cursor;
use super::outline::Found;
use super::types::generic;
use crate::files::draft::{Body, Draft, Field, Scalar, Spanned, Type, Word};
use crate::files::report::{Problem, Report, brief};
use evm_bitfield_core::Position;

impl<'a> Reader<'a> {
    pub(super) fn declaration(&self, found: &Found<'a>) -> Draft {
        let mut cursor = found.name;
        let (name, span) = (cursor.peek(), cursor.span());
        let contract = self.outline.contract(cursor.scope);
        let mut draft = Draft {
            name: Spanned::new(name, span),
            qualified: contract.map(|contract| format!("{}.{name}", brief(contract))),
            docs: cursor.tokens.docs(found.start..cursor.at),
            ..Draft::default()
        };
        draft.report.check(self.outline.look_up(cursor.scope, name));
        let header = self.header(&mut cursor, found.packed, &mut draft.report);
        draft.body = draft.report.check(header);
        while draft.body.is_some() && cursor.peek() != "}" {
            let next = draft.fields.last().map_or(Some(0), end);
            let field = self.field(&mut cursor, found.packed, next, &mut draft.report);
            draft.fields.extend(field);
        }
        draft
    }

    /// Takes a field and its separator, whatever is wrong with it. `next` is where the field before
    /// it ends, if that one has explicit bits.
    fn field(
        &self,
        cursor: &mut Cursor<'a>,
        packed: bool,
        next: Option<i128>,
        report: &mut Report,
    ) -> Option<Field> {
        let mut inner = *cursor;
        // The arguments of a generic type have commas too.
        let mut open_angles = 0usize;
        while !matches!((cursor.peek(), open_angles), (";" | "}", _) | (",", 0)) {
            open_angles = match cursor.peek() {
                "<" => open_angles + 1,
                close @ (">" | ">>") => open_angles.saturating_sub(close.len()),
                _ => open_angles,
            };
            cursor.at = cursor.tokens.after(cursor.at);
        }
        let end = cursor.at;
        cursor.at += usize::from(cursor.peek() != "}");

        let docs = cursor.tokens.docs(inner.at..cursor.at);
        let (name, span) = report.check(inner.name("the name of a field"))?;
        let mut field = Field::new(Spanned::new(name, span), docs, span);
        let ty = inner.expect(":").and_then(|()| self.ty(&mut inner));
        let Some(ty) = report.check(ty) else { return Some(field) };
        let position = self.position(&mut inner, name, &ty, packed, next).and_then(|position| {
            if inner.at == end { Ok(position) } else { Err(inner.expected("`;` or `,`")) }
        });
        if let Some(position) = report.check(position) {
            (field.ty, field.attributes.position, field.span) =
                (Some(ty), position, inner.since(span));
        }
        Some(field)
    }

    /// `(width)`, then `@at(…)`, `@bits(…)` or `@offset`. Each is optional.
    fn position(
        &self,
        cursor: &mut Cursor<'a>,
        name: &str,
        ty: &Type,
        packed: bool,
        next: Option<i128>,
    ) -> Result<Position, Problem> {
        let start = cursor.span();
        let refuse =
            |span, fault: &str| Problem::new(span, format!("field `{}` {fault}", brief(name)));
        if packed && matches!(cursor.peek(), "(" | "@") {
            let problem =
                refuse(start, "is in a packed struct, where it takes its type's whole bytes");
            return Err(problem.help("remove its bits, or declare a `bitfield`"));
        }
        let mut width = None;
        if cursor.eat("(") {
            width = Some(self.expression(cursor)?);
            cursor.expect(")")?;
        }
        let attribute = cursor.span();
        if !cursor.eat("@") {
            return Ok(width.map_or(Position::Auto, Position::Width));
        }
        let (position, given) = if cursor.peek().starts_with(|c: char| c.is_ascii_digit()) {
            let offset = self.expression(cursor)?;
            let unclear = |fault: &str| {
                refuse(cursor.since(attribute), fault).help("write `@at(offset, width)`")
            };
            // Ora's compiler accepts `@offset`, but places the field after the one before it. Where
            // the two differ, either choice could give other bits than the contract's.
            if let Some(next) = next.filter(|&next| next != offset) {
                return Err(unclear(&format!(
                    "says bit {offset}, but Ora's compiler puts it at bit {next}"
                )));
            }
            let width =
                bit_width(ty).ok_or_else(|| unclear("holds a bitfield, and needs a width"))?;
            (Position::At { offset, width }, width)
        } else {
            self.attribute(cursor)?
        };
        if cursor.peek() == "@" {
            let first = cursor.since(attribute);
            let second = cursor.take().1.to(cursor.span());
            return Err(refuse(second, "is given its bits twice")
                .related(first, "first given here")
                .help("remove one"));
        }
        match width.filter(|&width| width != given) {
            Some(width) => {
                Err(refuse(cursor.since(start), &format!("is given both {width} and {given} bits"))
                    .help("remove one width"))
            }
            None => Ok(position),
        }
    }

    /// What follows `@`, and the width that it gives.
    fn attribute(&self, cursor: &mut Cursor<'a>) -> Result<(Position, i128), Problem> {
        let usage = |problem: Problem| {
            problem.help("write `@at(offset, width)`, or `@bits(start..end)` with the end excluded")
        };
        let is_at = cursor.eat("at");
        if !is_at && !cursor.eat("bits") {
            return Err(usage(cursor.expected("`at` or `bits`")));
        }
        cursor.expect("(").map_err(usage)?;
        let first = self.expression(cursor)?;
        cursor.expect(if is_at { "," } else { ".." }).map_err(usage)?;
        if matches!(cursor.peek(), "=" | ".") {
            return Err(usage(cursor.expected("the end of the range")));
        }
        let second = self.expression(cursor)?;
        cursor.expect(")").map_err(usage)?;
        Ok(match is_at {
            true => (Position::At { offset: first, width: second }, second),
            false => (Position::Range { start: first, end: second }, second.saturating_sub(first)),
        })
    }

    /// From the name to the opening brace.
    fn header(
        &self,
        cursor: &mut Cursor<'a>,
        packed: bool,
        report: &mut Report,
    ) -> Result<Body, Problem> {
        let (name, span) = cursor.name("a name")?;
        if matches!(cursor.peek(), "(" | "<") {
            return Err(generic(name, span));
        }
        let mut base = Spanned::new(256u32, span);
        if !packed && cursor.eat(":") {
            let (name, span) = { *cursor }.name("a base such as `u256`")?;
            match self.ty(cursor) {
                Ok(Type { scalar: Scalar::Uint(bits), lengths, .. }) if lengths.is_empty() => {
                    base = Spanned::new(bits, span);
                }
                _ => {
                    let message =
                        format!("the base `{}` is not an unsigned integer type", brief(name));
                    report.add(
                        Problem::new(span, message).help("use `u8` to `u256`, in whole bytes"),
                    );
                }
            }
        }
        cursor.expect("{")?;
        Ok(if packed {
            Body::Packed
        } else {
            Body::Layout(Box::new(Word { base, ..Word::default() }))
        })
    }
}

/// The bit after a field that has explicit bits.
fn end(field: &Field) -> Option<i128> {
    match field.attributes.position {
        Position::At { offset, width } => offset.checked_add(width),
        Position::Range { end, .. } => Some(end),
        _ => None,
    }
}

/// The width of a type, unless that depends on another declaration.
fn bit_width(ty: &Type) -> Option<i128> {
    let each = i128::from(ty.scalar.builtin().ok()?.bits());
    Some(ty.lengths.iter().fold(each, |bits, &len| bits.saturating_mul(len.into())))
}
