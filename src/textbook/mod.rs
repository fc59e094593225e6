//! The schemes as published, over any alphabet, written to be read.

mod alphabet;
pub mod lz78;
pub mod lzw;
mod phrase;
mod sequence;
pub mod text;
mod trie;

pub use alphabet::{Alphabet, Symbol, Unit};
pub use phrase::{Code, Phrase, bits_for};
pub use sequence::{InputError, MAX_SYMBOLS, Sequence};
pub use trie::{Node, Trie};
