//! The yul back end.
