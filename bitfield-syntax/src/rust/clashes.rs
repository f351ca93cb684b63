//! The names that the macro generates, and the clashes among them.

use std::collections::BTreeMap;

/// The kind of type that gets the accessors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// A `#[bitfield]` struct.
    Bitfield,
    /// A `#[packed_struct]`.
    Packed,
}

impl Owner {
    /// Whether every such type has an associated item called `name`.
    fn has(self, name: &str) -> bool {
        match name {
            "ZERO" | "USED_MASK" | "LAYOUT" | "zero" | "sanitize" | "unpack" => true,
            "from_bits" | "to_bits" | "try_from_bits" => self == Self::Bitfield,
            "WORDS" | "from_words" | "to_words" | "try_from_words" => self == Self::Packed,
            _ => false,
        }
    }
}

/// A field that Rust cannot give its accessors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clash {
    /// The field's index.
    pub field: usize,
    /// The earlier field that has taken the name, if it is a field that has.
    pub other: Option<usize>,
    /// What is wrong, then `; ` and how to mend it.
    pub message: String,
}

/// The getter, then `with_`, `set_`, `try_with_` and `with_…_truncated`, for a field `x`, or for
/// the elements of an array as `x_at`.
pub fn accessor_names(stem: &str) -> [String; 5] {
    [
        stem.to_owned(),
        format!("with_{stem}"),
        format!("set_{stem}"),
        format!("try_with_{stem}"),
        format!("with_{stem}_truncated"),
    ]
}

/// At most one clash for each field, which is given as its name, without `r#`, and whether it is
/// an array. Padding has no accessors, and a name that is repeated is the layout's to refuse.
pub fn clashes(owner: Owner, fields: &[(&str, bool)]) -> Vec<Clash> {
    let mut taken: BTreeMap<String, usize> = BTreeMap::new();
    let mut clashes = Vec::new();
    for (field, &(name, is_array)) in fields.iter().enumerate() {
        if name.starts_with('_') || taken.get(name).is_some_and(|&other| fields[other].0 == name) {
            continue;
        }
        let mut methods = Vec::from(accessor_names(name));
        if is_array {
            methods.extend(accessor_names(&format!("{name}_at")));
        }
        let shared = methods.iter().find_map(|method| Some((method, *taken.get(method)?)));
        let (other, problem) = if let Some((method, other)) = shared {
            let first = fields[other].0;
            let problem = format!("fields `{first}` and `{name}` both need a method `{method}`");
            (Some(other), format!("{problem}; rename one"))
        } else if owner.has(name) {
            (None, format!("field `{name}` has the name of the type's own `{name}`; rename it"))
        } else if matches!(name, "self" | "Self" | "super" | "crate") {
            (None, format!("field `{name}` has a name that Rust cannot spell; rename it"))
        } else {
            taken.extend(methods.into_iter().map(|method| (method, field)));
            continue;
        };
        clashes.push(Clash { field, other, message: problem });
    }
    clashes
}
