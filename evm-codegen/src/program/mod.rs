//! The program back end.
