use evm_bitfield::{bitfield, packed_struct};

#[bitfield(impls(int))] struct Word { a: u8 }
#[bitfield(u1, impls(bytes))] enum Enum { A }
#[packed_struct(impls(display))] struct Packed { a: u8 }
#[bitfield(impls(bytes))] struct Clash { to_be_bytes: u8 }

#[bitfield] #[serde(default)] struct Defaults { #[serde(skip)] a: u8 }
#[bitfield] #[serde(rename_all = "Title Case")] struct Rule { a: u8 }
#[bitfield] #[serde(rename_all = "camelCase")] struct SameKey { fee_a: u8, #[serde(alias = "feeA")] b: u8 }
#[bitfield] struct KeptKey { #[serde(rename = "_unused")] a: u8 }

#[bitfield] struct NoArray { #[indexed] a: u8 }

fn main() {}
