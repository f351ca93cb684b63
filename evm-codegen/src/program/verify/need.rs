//! What a use asks of an operand, and how to say that it is not met.

use crate::ir::{Location, Span, Type};
use crate::program::diagnostic::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::program) enum Need {
    Anything,
    Type(Type),
    /// A number, or a pointer into this location.
    Address(Location),
    /// The one type of a local.
    Local(Type),
    /// Its low bits are taken, and those of `bytesN` are zero.
    LowBits,
    /// This many leading bytes are taken, and those of a narrow number are not its value.
    LeadingBytes(usize),
}

pub(super) const NUMBER: Need = Need::Type(Type::WORD);

impl Need {
    /// Of a word that is cut to the bits of `ty`.
    pub(in crate::program) fn to_cut(ty: Type) -> Self {
        match ty {
            Type::Bytes(len @ ..32) => Self::LeadingBytes(len),
            // A `bool` looks at every bit.
            _ if ty.is_narrow_number() && ty != Type::Bool => Self::LowBits,
            _ => Self::Anything,
        }
    }

    /// Why `shown`, which is a constant or a value of type `found`, does not meet this need.
    pub(super) fn explain(self, span: Span, shown: &str, found: Option<Type>) -> Problem {
        let wanted = match self {
            Self::Type(ty) => format!("`{ty}` is needed"),
            Self::Local(ty) => format!("the local holds `{ty}`"),
            Self::Address(location) => format!("this is an access to {}", location.name()),
            Self::LowBits => "this takes the low bits of the word".into(),
            Self::LeadingBytes(len) => format!("`bytes{len}` lies at the high end of the word"),
            Self::Anything => unreachable!("every operand is something"),
        };
        let message = match found {
            Some(found) => format!("{shown} is `{found}`, but {wanted}"),
            None => format!("{shown} does not fit: {wanted}"),
        };
        let problem = Problem::new(span, message);
        match self.help(shown.trim_matches('`'), found) {
            Some(help) => problem.help(help),
            None => problem,
        }
    }

    fn help(self, operand: &str, found: Option<Type>) -> Option<String> {
        let shift = |op, len: usize| format!("`%y = {op} {}, {operand}`", 256 - 8 * len);
        Some(match (self, found) {
            (NUMBER, Some(_)) => "move a pointer with `ptr_add`, or convert it with `cast`".into(),
            (Self::Type(Type::Bool), Some(_)) => "compare it, as in `%c = ne %x, 0`".into(),
            (
                Self::LowBits | Self::Type(Type::Uint(_) | Type::Address),
                Some(Type::Bytes(len @ ..32)),
            ) => {
                format!("make it a number first, as in {}", shift("shr", len))
            }
            (Self::LeadingBytes(len), _) => format!("move it there, as in {}", shift("shl", len)),
            (Self::Type(Type::Bytes(len)), found) if found.is_none_or(Type::is_narrow_number) => {
                format!("move it to the high end, as in {}, and cast that", shift("shl", len))
            }
            (Self::Type(ty), Some(_)) => format!("convert it, as in `%y = cast %x : {ty}`"),
            _ => return None,
        })
    }
}
