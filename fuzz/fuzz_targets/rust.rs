//! Rust files.
#![no_main]

use evm_bitfield_syntax::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| evm_bitfield_fuzz::check_file(bytes, Format::Rust));
