//! How serde's `rename`, `rename_all` and `alias` spell a type's fields or variants.

/// The spellings within a type; for an array, within its elements.
#[derive(Clone, Copy, Debug)]
pub enum Names {
    /// Everything is spelt as it is declared, at every depth.
    Declared,
    /// Every field of a word or a packed struct.
    Fields(&'static [Name]),
    /// Every variant of an enum.
    Variants(&'static [Name]),
}

/// A field or a variant.
#[derive(Clone, Copy, Debug)]
pub struct Name {
    /// Its name in the layout.
    pub declared: &'static str,
    /// The name that is written.
    pub written: &'static str,
    /// The names that are read.
    pub read: &'static [&'static str],
    /// The spellings within a field's type.
    pub inner: Names,
}

impl Names {
    /// The names of a struct that renames no field itself.
    pub const fn around(fields: &'static [Name]) -> Self {
        let mut rest = fields;
        while let [Name { inner: Self::Declared, .. }, others @ ..] = rest {
            rest = others;
        }
        if rest.is_empty() { Self::Declared } else { Self::Fields(fields) }
    }
}
