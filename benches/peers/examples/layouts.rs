//! The declarations whose `cargo check` is measured. The driver writes them.

include!(env!("LAYOUTS"));
