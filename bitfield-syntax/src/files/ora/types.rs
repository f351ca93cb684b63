//! Resolves the type of a field, through the file's aliases.

use super::Reader;
use super::lex::Cursor;
use super::outline::Meaning;
use crate::files::draft::{Scalar, Type};
use crate::files::report::{Problem, Span, brief};

impl<'a> Reader<'a> {
    pub(super) fn ty(&self, cursor: &mut Cursor<'a>) -> Result<Type, Problem> {
        let start = cursor.span();
        if !cursor.eat("[") {
            let (name, span) = cursor.name("a type")?;
            if cursor.peek() == "<" {
                return Err(generic(name, span));
            }
            return self.named_type(cursor.scope, name, span);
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

    fn named_type(&self, scope: usize, name: &str, span: Span) -> Result<Type, Problem> {
        if let Some(scalar) = builtin(name) {
            return Ok(scalar.into());
        }
        let refuse =
            |fault, help| Problem::new(span, format!("`{}` {fault}", brief(name))).help(help);
        Err(match self.outline.look_up(scope, name)?.map(|binding| &binding.meaning) {
            Some(&Meaning::Declared(index)) => return Ok(Scalar::Declared(index).into()),
            Some(Meaning::Alias(definition, ty)) => {
                let read = || self.depth.descend(span, || self.alias(name, span, *definition));
                return ty.get(name, span, read);
            }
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

    /// `= type;`, for a use of `name` at `span`.
    fn alias(&self, name: &str, span: Span, mut cursor: Cursor<'a>) -> Result<Type, Problem> {
        if !cursor.eat("=") {
            return Err(generic(name, span));
        }
        let ty = self.ty(&mut cursor)?;
        cursor.expect(";").map(|()| ty)
    }
}

/// The refusal of a type that has parameters or arguments.
pub(super) fn generic(name: &str, span: Span) -> Problem {
    let message = format!("`{}` is generic, so its bits need the Ora compiler", brief(name));
    Problem::new(span, message).help("declare it again with the types that you use")
}

fn builtin(name: &str) -> Option<Scalar> {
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
