//! Parses one `bitfield` or `packed struct`.

use super::Reader;
use super::lex::Cursor;
use super::outline::{Found, Meaning};
use crate::files::draft::{Body, Draft, Field, Scalar, Spanned, Type, Word};
use crate::files::report::{Problem, Report, Span, brief};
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
        let header = header(&mut cursor, found.packed, &mut draft.report);
        draft.body = draft.report.check(header);
        while draft.body.is_some() && cursor.peek() != "}" {
            let field = self.field(&mut cursor, found.packed, &mut draft.report);
            draft.fields.extend(field);
        }
        draft
    }

    /// Takes a field and its separator, whatever is wrong with it.
    fn field(&self, cursor: &mut Cursor<'a>, packed: bool, report: &mut Report) -> Option<Field> {
        let mut inner = *cursor;
        while !matches!(cursor.peek(), ";" | "," | "}") {
            cursor.at = cursor.tokens.after(cursor.at);
        }
        let end = cursor.at;
        cursor.at += usize::from(cursor.peek() != "}");

        let docs = cursor.tokens.docs(inner.at..cursor.at);
        let (name, span) = report.check(inner.name("the name of a field"))?;
        let mut field = Field::new(Spanned::new(name, span), docs, span);
        let ty = inner.expect(":").and_then(|()| self.ty(&mut inner));
        let Some(ty) = report.check(ty) else { return Some(field) };
        let position = self.position(&mut inner, name, packed).and_then(|position| {
            if inner.at == end { Ok(position) } else { Err(inner.expected("`;` or `,`")) }
        });
        if let Some(position) = report.check(position) {
            (field.ty, field.position, field.span) = (Some(ty), position, inner.since(span));
        }
        Some(field)
    }

    fn ty(&self, cursor: &mut Cursor<'a>) -> Result<Type, Problem> {
        let start = cursor.span();
        if !cursor.eat("[") {
            let (name, span) = cursor.name("a type")?;
            return self.scalar(cursor.scope, name, span).map(Type::from);
        }
        let element = self.ty(cursor)?;
        cursor.expect(";")?;
        let len = self.expression(cursor)?;
        cursor.expect("]")?;
        let span = cursor.since(start);
        let len = len
            .try_into()
            .map_err(|_| Problem::new(span, format!("an array cannot have {len} elements")))?;
        element.array(len, span)
    }

    fn scalar(&self, scope: usize, name: &str, span: Span) -> Result<Scalar, Problem> {
        if let Some(scalar) = builtin(name) {
            return Ok(scalar);
        }
        let refuse =
            |fault, help| Problem::new(span, format!("`{}` {fault}", brief(name))).help(help);
        Err(match self.outline.look_up(scope, name)?.map(|binding| &binding.meaning) {
            Some(&Meaning::Declared(index)) => return Ok(Scalar::Declared(index)),
            Some(Meaning::Enum) => refuse(
                "is an enum, and Ora does not say how one is packed",
                "use an unsigned integer, or declare the layout in Rust or JSON",
            ),
            Some(Meaning::Struct) => {
                refuse("is a struct with no fixed layout", "declare it as a `packed struct`")
            }
            Some(_) | None => {
                let common =
                    ["bool", "address", "bytes32", "u8", "u16", "u32", "u64", "u128", "u256"];
                let respelt = name.to_lowercase().replace("uint", "u").replace("int", "i");
                let near = builtin(&respelt).map(|_| &*respelt);
                let near = near.or_else(|| {
                    self.speller.near(name, common.into_iter().chain(self.outline.names(scope)))
                });
                Problem::new(span, format!("unknown type `{}`", brief(name)))
                    .help("use `bool`, `uN`, `iN`, `address`, `bytesN`, or a bitfield of this file")
                    .suggest(near)
            }
        })
    }

    /// `(width)`, then `@at(…)` or `@bits(…)`. Each is optional.
    fn position(
        &self,
        cursor: &mut Cursor<'a>,
        name: &str,
        packed: bool,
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
        let (position, given) = self.attribute(cursor)?;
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
}

/// From the name to the opening brace.
fn header(cursor: &mut Cursor<'_>, packed: bool, report: &mut Report) -> Result<Body, Problem> {
    let mut base = Spanned::new(256u32, cursor.name("a name")?.1);
    if !packed && cursor.eat(":") {
        let (name, span) = cursor.name("a base such as `u256`")?;
        match builtin(name) {
            Some(Scalar::Uint(bits)) => base = Spanned::new(bits, span),
            _ => {
                let message = format!("the base `{}` is not an unsigned integer type", brief(name));
                report.add(Problem::new(span, message).help("use `u8` to `u256`, in whole bytes"));
            }
        }
    }
    cursor.expect("{")?;
    Ok(if packed { Body::Packed } else { Body::Layout(Box::new(Word { base, ..Word::default() })) })
}

pub(super) fn builtin(name: &str) -> Option<Scalar> {
    let sized =
        |prefix| name.strip_prefix(prefix).filter(|digits| !digits.starts_with('0'))?.parse().ok();
    match name {
        "bool" => Some(Scalar::Bool),
        "address" => Some(Scalar::Address),
        _ => (sized("u").map(Scalar::Uint))
            .or_else(|| sized("i").map(Scalar::Int))
            .or_else(|| sized("bytes").map(Scalar::Bytes)),
    }
}
