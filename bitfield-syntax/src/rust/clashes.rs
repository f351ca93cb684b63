//! The names that the macro generates, and the clashes among them.

use evm_bitfield_core::Arithmetic;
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

/// Which accessors a field has. A `bool` converts to those of a plain array, or of a plain scalar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Accessors {
    /// Whether it has each accessor once more, for one element.
    pub is_array: bool,
    /// Whether it has `_raw` accessors in place of the truncating setter.
    pub raw: bool,
    /// Its arithmetic.
    pub ops: Arithmetic,
}

impl From<bool> for Accessors {
    fn from(is_array: bool) -> Self {
        Self { is_array, ..Self::default() }
    }
}

impl Accessors {
    fn names(self, field: &str) -> Vec<String> {
        let stems = [Some(field.to_owned()), self.is_array.then(|| format!("{field}_at"))];
        let mut names = Vec::new();
        for stem in stems.iter().flatten() {
            let [plain @ .., truncated] = accessor_names(stem);
            names.extend(plain);
            if self.raw {
                names.extend(accessor_names(&format!("{stem}_raw")).into_iter().take(4));
            } else {
                names.push(truncated);
            }
        }
        names.extend(self.ops.names().flat_map(|op| op_names(op, field)));
        names
    }
}

/// `add_x` and `try_add_x`, for the operation `add`.
pub fn op_names(op: &str, stem: &str) -> [String; 2] {
    [format!("{op}_{stem}"), format!("try_{op}_{stem}")]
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

/// At most one clash for each field, which is given as its name, without `r#`, and its
/// [`Accessors`]. Padding has no accessors, and a name that is repeated is the layout's to refuse.
pub fn clashes(owner: Owner, fields: &[(&str, impl Into<Accessors> + Copy)]) -> Vec<Clash> {
    clashes_beside(owner, &[], fields)
}

/// As [`clashes`], for a type whose options give it the further methods `reserved`.
pub fn clashes_beside(
    owner: Owner,
    reserved: &[String],
    fields: &[(&str, impl Into<Accessors> + Copy)],
) -> Vec<Clash> {
    let mut taken: BTreeMap<String, usize> = BTreeMap::new();
    let mut clashes = Vec::new();
    for (field, &(name, accessors)) in fields.iter().enumerate() {
        if name.starts_with('_') || taken.get(name).is_some_and(|&other| fields[other].0 == name) {
            continue;
        }
        let methods = accessors.into().names(name);
        let shared = methods.iter().find_map(|method| Some((method, *taken.get(method)?)));
        let (other, problem) = if let Some((method, other)) = shared {
            let first = fields[other].0;
            let problem = format!("fields `{first}` and `{name}` both need a method `{method}`");
            (Some(other), format!("{problem}; rename one"))
        } else if owner.has(name) || reserved.iter().any(|it| it == name) {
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
