//! Typed reads and writes at a location.

mod batch;
mod bytes;
mod declared;
mod overrides;
mod read;
mod source;
mod value;

pub use batch::Batch;
pub use overrides::Overrides;
pub use source::{AsyncSource, Source};
pub(crate) use value::Datum;
pub use value::{FromStorage, ToStorage};
