//! Turns layouts and accessors into what users take away: bytes, source files and pictures.
//!
//! A folder holds one output. The files beside them are the tools that the outputs share.

#[doc(hidden)]
pub mod body;
pub(crate) mod comment;
pub mod diagram;
mod error;
pub mod files;
mod fragment;
#[doc(hidden)]
pub mod listings;
pub(crate) mod names;
mod options;
pub mod python;
mod script;
pub mod solidity;
pub(crate) mod types;
pub mod typescript;
pub(crate) mod writer;
pub mod yul;

pub(crate) use error::Error;
pub use fragment::Fragment;
pub(crate) use options::Options;
