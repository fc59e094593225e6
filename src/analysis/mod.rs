//! Entropy, complexity, prediction and sampling.

pub mod complexity;
pub mod entropy;
pub mod huffman;
pub mod lz78_model;
pub mod lzw_model;
mod partition;
pub mod quantize;
pub mod random;
pub mod series;
pub mod stats;
pub mod survey;
pub mod windows;
