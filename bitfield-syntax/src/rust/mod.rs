//! The syntax of `#[bitfield]`, shared by the macro and the reader of `.rs` files.
