//! How a program sees memory.
//!
//! All of its memory is its own. What the compiler needs, for hashing, calls and spills, lies in a
//! frame at the bottom of the EVM's memory, and the program's addresses are moved up past that.

/// The address of the first allocation.
pub(super) const HEAP_START: u32 = 0x80;

/// An access at a wider address reverts, so that moving the address cannot wrap it into the frame.
/// It would run out of gas anyway.
pub(super) const ADDRESS_BITS: u32 = 128;

/// A larger allocation reverts.
pub(super) const LENGTH_BITS: u32 = 64;

/// No call has the gas for enough allocations to pass this.
pub(super) const POINTER_BITS: usize = 112;
