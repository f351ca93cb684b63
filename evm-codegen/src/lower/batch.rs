//! The pieces of accessors that programs are built from.
