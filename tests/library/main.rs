//! The library, as its users see it.

mod accessors;
mod arrays;
mod attributes;
mod c_layouts;
mod conversions;
mod declared;
mod derives;
mod enums;
mod meanings;
mod names;
mod outside;
mod pack;
mod packed;
mod properties;
mod renaming;
mod sanitize;
mod serde;
mod vectors;

use std::panic::{UnwindSafe, catch_unwind};

/// The message with which `code` panics.
#[track_caller]
fn panic_of<T>(code: impl FnOnce() -> T + UnwindSafe) -> String {
    let payload = catch_unwind(code).err().expect("the code panics");
    *payload.downcast().expect("the message is formatted")
}
