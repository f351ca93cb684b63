//! Declarations that several tests share. Each file stands alone, so the command can read it too.

pub mod c;
pub mod packed;
pub mod words;
