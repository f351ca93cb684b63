//! The diagram back end.
