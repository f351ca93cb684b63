//! The prove back end.
