//! The codecs: slices in, slices out.

pub mod huffman;
