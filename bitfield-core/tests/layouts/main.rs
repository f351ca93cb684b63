//! Tests of placement, validation and the reference.

mod reference;
