//! Compares two value types, as a value or as a mapping's key.

use super::types::changed;
use super::{Comparison, StorageChange};
use crate::solc::BUILD_INFO;
use crate::types::{Origin, Scalar, Shape, Type};
use evm_bitfield_core::ChangeKind::{Narrowed, Retyped, Widened};
use evm_bitfield_core::Severity::{Breaking, Note, Warning};
use evm_bitfield_core::{Change, FieldType, Kind};

type Value<'a> = (&'a Type, &'a Scalar);

/// Types of one family differ only in their width. `None` if the file does not tell.
pub(super) fn family<'a>(ty: &'a Type, scalar: &'a Scalar) -> Option<&'a str> {
    Some(match scalar.origin {
        Origin::Enum => "enum",
        Origin::Builtin if ty.label.starts_with("function ") && scalar.byte_len == 8 => INTERNAL,
        Origin::Builtin if ty.label.starts_with("function ") => "external function",
        Origin::Builtin if ty.label.trim_start_matches('u').starts_with("fixed") => &ty.label,
        Origin::Builtin | Origin::UserDefined => scalar.declared.as_ref()?.kind().name(),
    })
}

const INTERNAL: &str = "internal function";

impl Comparison<'_> {
    pub(super) fn value(&mut self, path: &str, (old, a): Value<'_>, (new, b): Value<'_>) {
        let change = changed_inside((old, a), (new, b));
        let families = (family(old, a), family(new, b));
        let are_words = [a, b].iter().all(|it| matches!(it.ty().kind(), Kind::Nested(_)));
        let verdict = match families {
            // Only solc 0.8.8 pads a value, and it puts `bytesN` and signs elsewhere.
            _ if a.is_padded() != b.is_padded() && a.bits == b.bits => {
                Some((Retyped, Breaking, "; solc 0.8.8 gives it a whole slot"))
            }
            // The layouts say what the bits mean, whatever type carries them.
            _ if are_words && a.bits == b.bits => None,
            (Some(x), Some(y)) if x != y => Some((Retyped, Breaking, "")),
            (Some(INTERNAL), _) => {
                let what = "holds an internal function, whose place in the new code may differ";
                return self.report(path, Retyped, Warning, what);
            }
            _ if b.bits < a.bits => Some((Narrowed, Breaking, ", which cuts stored values")),
            (Some("uint"), Some(_)) if b.bits > a.bits => {
                Some((Widened, Warning, "; the new bits must be zero in stored words"))
            }
            (Some("int"), Some(_)) if b.bits > a.bits => {
                Some((Widened, Breaking, ", so stored negative values would read as positive"))
            }
            _ if b.bits > a.bits => Some((Widened, Breaking, "")),
            (None, _) | (_, None) if old.name() != new.name() => {
                Some((Retyped, Warning, ", which is as wide; it must wrap the same type"))
            }
            _ if (a.origin, b.origin) != (Origin::Builtin, Origin::Builtin)
                && old.name() != new.name() =>
            {
                Some((Retyped, Note, ", which is stored alike"))
            }
            _ => None,
        };
        if let Some((kind, severity, effect)) = verdict {
            self.report(path, kind, severity, change + effect);
        }
        if verdict.is_none_or(|(_, severity, _)| severity != Breaking) {
            self.inside(path, "", (old, a), (new, b));
        }
    }

    /// Keys are padded to a word, so a wider integer still finds the stored entries.
    pub(super) fn key(&mut self, path: &str, old: &Type, new: &Type) {
        let lost = ", so stored entries may not be found";
        let (kind, severity, effect) = match (&old.shape, &new.shape) {
            (Shape::Bytes, Shape::Bytes) if old.label == new.label => return,
            (Shape::Bytes, Shape::Bytes) => (Retyped, Warning, ", which is hashed alike"),
            (Shape::Scalar(a), Shape::Scalar(b)) => match (family(old, a), family(new, b)) {
                (Some(x), Some(y)) if x != y => (Retyped, Breaking, lost),
                _ if b.bits < a.bits => (Narrowed, Breaking, lost),
                (Some("uint" | "int"), Some(_)) if b.bits > a.bits => {
                    (Widened, Note, ", which is hashed alike")
                }
                _ if b.bits > a.bits => (Widened, Breaking, lost),
                (None, _) | (_, None) if old.name() != new.name() => {
                    (Retyped, Warning, ", which is as wide; it must wrap the same type")
                }
                _ => return self.inside(path, "in its key, ", (old, a), (new, b)),
            },
            _ => (Retyped, Breaking, lost),
        };
        let change = match (&old.shape, &new.shape) {
            (Shape::Scalar(a), Shape::Scalar(b)) => changed_inside((old, a), (new, b)),
            _ => changed(old, new),
        };
        self.report(path, kind, severity, format!("has a key that {change}{effect}"));
        if let (Shape::Scalar(a), Shape::Scalar(b), false) =
            (&old.shape, &new.shape, severity == Breaking)
        {
            self.inside(path, "in its key, ", (old, a), (new, b));
        }
    }

    /// Compares the variants of enums and the fields of joined layouts.
    fn inside(&mut self, path: &str, context: &str, (old, a): Value<'_>, (new, b): Value<'_>) {
        let kinds = (a.joined().map(FieldType::kind), b.joined().map(FieldType::kind));
        let (name, label) = (old.name(), &old.label);
        let unchecked = match kinds {
            (Some(Kind::Nested(x)), Some(Kind::Nested(y))) => {
                return self.adopt(path, context, label, x.diff(y), true);
            }
            (Some(Kind::Enum(x)), Some(Kind::Enum(y))) => {
                // Solidity gives an enum a byte, whatever width a joined one declares.
                let mut changes = x.diff(y);
                changes.retain(|it| !matches!(it.kind, Narrowed | Widened));
                return self.adopt(path, context, label, changes, false);
            }
            _ if a.origin == Origin::Enum => {
                format!("the variants of `{label}`, which a file lacks; {BUILD_INFO}")
            }
            (Some(_), None) => format!("the fields of `{name}`, which has no new layout"),
            (None, Some(_)) => format!("the fields of `{}`, which has no old layout", new.name()),
            _ if a.declared.is_none() || b.declared.is_none() => {
                let hidden = if a.declared.is_none() { label } else { &new.label };
                format!("the type inside `{hidden}`, which a file lacks; {BUILD_INFO}")
            }
            _ => return,
        };
        self.unchecked.insert(unchecked);
    }

    fn adopt(
        &mut self,
        path: &str,
        context: &str,
        label: &str,
        changes: Vec<Change>,
        has_fields: bool,
    ) {
        self.changes.extend(changes.into_iter().map(|change| StorageChange {
            message: format!("`{path}` ({context}`{label}`): {change}"),
            path: match change.field.filter(|_| has_fields && context.is_empty()) {
                Some(field) => format!("{path}.{field}"),
                None => path.into(),
            },
            kind: change.kind,
            severity: change.severity,
        }));
    }
}

/// As [`changed`], but a user-defined value type is shown with what it wraps.
fn changed_inside(old: Value<'_>, new: Value<'_>) -> String {
    let spell = |(ty, scalar): Value<'_>| {
        let inside = match scalar.declared.as_ref().map(FieldType::kind) {
            _ if scalar.origin != Origin::UserDefined => return format!("`{}`", ty.label),
            Some(kind @ (Kind::Uint | Kind::Int)) => format!("`{}{}`", kind.name(), scalar.bits),
            Some(Kind::Bytes) => format!("`bytes{}`", scalar.bits / 8),
            Some(kind) => format!("`{}`", kind.name()),
            None => format!("{} bits", scalar.bits),
        };
        format!("`{}` ({inside})", ty.label)
    };
    format!("changed from {} to {}", spell(old), spell(new))
}
