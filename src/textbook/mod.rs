//! The schemes as published, over any alphabet, written to be read.
//!
//! A scheme's file says how it cuts a text and how it spells a code in bits. [`Scheme`] chooses
//! among them, and [`Decoder`] inverts them all.

mod alphabet;
mod coding;
mod decoder;
pub mod lz76;
pub mod lz77;
pub mod lz78;
pub mod lzss;
pub mod lzw;
mod matcher;
pub mod notation;
mod parse;
mod phrase;
pub mod prefill;
mod scheme;
mod sequence;
mod trie;

pub use alphabet::{Alphabet, Symbol, Unit};
pub use coding::{Bits, Field};
pub use decoder::{CodeError, DecodeError, Decoder};
pub use matcher::Window;
pub use parse::{Entry, Parse};
pub use phrase::{Code, Phrase, bits_for};
pub use scheme::{Kind, MAX_SETTING, Scheme, SettingError, Settings};
pub use sequence::{InputError, MAX_SYMBOLS, Sequence};
pub use trie::{Node, Trie};

#[cfg(test)]
mod tests;
