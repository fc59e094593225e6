//! LZ77: match finders and parsers, which DEFLATE shares, and the block coding of `.lzc`.
//!
//! A finder says which matches exist, a parser chooses among them, [`chunks`] groups the choices
//! by their statistics, and an encoder writes each group. [`levels`] combines them.

mod chunk_writer;
pub mod chunks;
mod copy;
mod decoder;
mod delta;
mod encoder;
pub mod filter;
mod finder;
pub mod levels;
pub mod model;
pub mod parser;
pub mod symbols;
mod text;

pub use decoder::Decoder;
pub use encoder::Encoder;

/// The bytes at `start` repeat those `offset` earlier. What no match covers is literal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Match {
    pub start: u32,
    pub len: u32,
    pub offset: u32,
}

impl Match {
    #[inline(always)]
    pub fn new(start: usize, len: usize, offset: usize) -> Self {
        Self {
            start: start as u32,
            len: len as u32,
            offset: offset as u32,
        }
    }

    #[inline(always)]
    pub fn end(&self) -> usize {
        self.start as usize + self.len as usize
    }
}

/// A stretch of a block, and the matches in it.
#[derive(Clone, Copy)]
pub struct Chunk<'a> {
    pub text: &'a [u8],
    pub start: usize,
    pub end: usize,
    pub matches: &'a [Match],
}

impl<'a> Chunk<'a> {
    /// Each match, with the literals before it.
    #[inline(always)]
    pub fn steps(&self) -> impl Iterator<Item = (&'a [u8], Match)> + use<'a> {
        let (text, mut position) = (self.text, self.start);
        self.matches.iter().map(move |&found| {
            let literals = &text[position..found.start as usize];
            position = found.end();
            (literals, found)
        })
    }

    /// The literals after the last match.
    pub fn last_literals(&self) -> &'a [u8] {
        &self.text[self.matches.last().map_or(self.start, Match::end)..self.end]
    }
}
