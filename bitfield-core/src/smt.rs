//! SMT-LIB definitions of a layout.
