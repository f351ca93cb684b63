//! Solidity: a file and its imports as plain data, and the tags in their doc comments.
//!
//! `solar` parses, `outline` keeps what each file declares, and `project` follows the `imports`.
//! `names` and `value` then work out types and constants, and `declaration` makes drafts of the
//! tagged structs. The public items other than `Project` and `Imports` serve the sibling crates,
//! and may change in any release.

mod attribute;
mod declaration;
mod doc;
mod expression;
mod foundry;
mod imports;
mod model;
mod names;
mod outline;
mod project;
mod solar;
mod tag;
mod value;
mod words;

pub use doc::{DocTag, TAG};
pub use foundry::Foundry;
pub use imports::Imports;
pub use model::{
    Constant, Contract, ContractKind, DataLocation, File, FileId, Function, Import, Item, ItemId,
    ItemKind, Mutability, Primitive, Scope, Type, Variable, Visibility,
};
pub use project::{Project, is_source};
pub use tag::{Element, Mode, Operation, Tag, TagError, TagPath, TagStep};
pub use value::Value;
pub use words::Mistake;
