//! Suffix arrays and what is derived from them.
