//! What a declaration says: types, fields and their meaning, layouts, enums and packed structs.

pub(crate) mod bitfield;
pub(crate) mod declaration;
pub(crate) mod encoding;
pub(crate) mod enums;
pub(crate) mod field;
pub(crate) mod layout;
pub(crate) mod meaning;
pub(crate) mod number;
pub(crate) mod packed;
pub(crate) mod shared;
pub(crate) mod types;
pub(crate) mod value_type;
pub(crate) mod walk;
