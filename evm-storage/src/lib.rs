//! From solc storage layouts to slots, bits and typed values.
