//! A decoded chunk as literals and matches, with the bits that each took, for `inspect`.

use super::chunk_reader::Streams;
use super::plan::overflowed;
use super::symbols::{LIT_LEN_BITS, LIT_LEN_ESCAPE, MATCH_LEN_ESCAPE, MIN_MATCH, OffsetCode};
use crate::bits::ByteReader;
use crate::codec::mixing;

/// The copy loop has checked that the streams fit together.
const CHECKED: &str = "the chunk has been decoded";

pub struct Trace<'a> {
    pub(super) streams: Streams<'a>,
    pub(super) mixed_widths: &'a [u8],
    /// Where the chunk's text starts in that of all chunks.
    pub start: usize,
    pub text: &'a [u8],
    /// Where the chunk ends in the payload.
    pub payload_end: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum Token {
    Literal {
        bits: u32,
    },
    Match {
        len: usize,
        offset: u32,
        /// Includes the bits of the literal length, which shares the token.
        len_bits: u32,
        offset_bits: u32,
    },
}

impl Token {
    pub fn bits(self) -> u32 {
        match self {
            Self::Literal { bits } => bits,
            Self::Match {
                len_bits,
                offset_bits,
                ..
            } => len_bits + offset_bits,
        }
    }

    pub fn text_len(self) -> usize {
        match self {
            Self::Literal { .. } => 1,
            Self::Match { len, .. } => len,
        }
    }
}

impl Trace<'_> {
    pub fn table_bits(&self) -> usize {
        let it = self.streams;
        let all = [it.literals, it.tokens, it.lit_lens, it.match_lens].into_iter();
        let bits = all.chain(it.offset_symbols).map(|stream| stream.table_bits);
        bits.sum::<usize>() + it.mixed.map_or(0, |_| mixing::Coded::WEIGHT_BITS)
    }

    pub fn tokens(&self) -> Vec<Token> {
        let it = self.streams;
        let mixed = self.mixed_widths.iter().map(|&bits| u32::from(bits));
        let mut literals = it
            .literals
            .with_bits()
            .map(|(_, bits)| bits)
            .chain(mixed)
            .map(|bits| Token::Literal { bits });
        let (mut lit_lens, mut match_lens) = (it.lit_lens.with_bits(), it.match_lens.with_bits());
        let mut offset_symbols = it.offset_symbols.map(|stream| stream.with_bits());
        let (mut overflow, mut tokens) = (ByteReader::new(it.overflow), Vec::new());
        for ((token, mut len_bits), &offset) in it.tokens.with_bits().zip(it.offsets) {
            let mut extended = |value, escape, excesses: &mut dyn Iterator<Item = (u8, u32)>| {
                if value < escape {
                    return value;
                }
                let (excess, bits) = excesses.next().expect(CHECKED);
                let before = overflow.position();
                let more = overflowed(excess.into(), &mut overflow).expect(CHECKED);
                len_bits += bits + 8 * (overflow.position() - before) as u32;
                value + usize::from(excess) + more
            };
            let token = usize::from(token);
            let lit_len = extended(token & LIT_LEN_ESCAPE, LIT_LEN_ESCAPE, &mut lit_lens);
            let len = extended(
                (token >> LIT_LEN_BITS) + MIN_MATCH,
                MATCH_LEN_ESCAPE,
                &mut match_lens,
            );
            let offset_bits = match offset_symbols.as_mut().and_then(Iterator::next) {
                Some((symbol, bits)) => bits + OffsetCode::width(symbol),
                None => u16::BITS,
            };
            tokens.extend(literals.by_ref().take(lit_len));
            tokens.push(Token::Match {
                len,
                offset,
                len_bits,
                offset_bits,
            });
        }
        tokens.extend(literals);
        tokens
    }
}
