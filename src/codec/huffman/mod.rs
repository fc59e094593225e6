//! Canonical Huffman codes.

mod lengths;

pub use lengths::code_lengths;
