//! Word-wide reads and comparisons in the block being parsed.

use crate::platform::{Cpu, rarely, simd};

/// Finders pack a position into this many bits, which bounds the blocks they can search.
pub const POSITION_BITS: u32 = 24;
/// The bytes that [`Text::word`] reads; no match is sought closer to the end than this.
pub const WORD: usize = 8;
/// The bytes compared at once.
pub const VECTOR: usize = 16;
pub const WIDE: usize = 32;

#[derive(Clone, Copy)]
pub struct Text<'a>(pub &'a [u8]);

impl<'a> Text<'a> {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.len()
    }

    /// The first position at which a word no longer fits after one more byte.
    #[inline(always)]
    pub fn search_end(self) -> usize {
        self.len().saturating_sub(WORD + 1)
    }

    #[inline(always)]
    fn get<const N: usize>(self, position: usize) -> Option<&'a [u8; N]> {
        // On 64 bits, narrowing proves that the sum cannot wrap, which leaves one comparison.
        let position = position as u32 as usize;
        self.0
            .get(position..position.wrapping_add(N))?
            .try_into()
            .ok()
    }

    #[inline(always)]
    pub fn word(self, position: usize) -> u64 {
        u64::from_le_bytes(*self.get(position).expect("a word inside the text"))
    }

    #[inline(always)]
    pub fn vector(self, position: usize) -> Option<&'a [u8; VECTOR]> {
        self.get(position)
    }

    /// Whether the four bytes `offset` before `position` are those of `word`. False if the offset
    /// reaches before the text.
    #[inline(always)]
    pub fn repeats(self, position: usize, offset: usize, word: u64) -> bool {
        self.get(position.wrapping_sub(offset)) == Some(&(word as u32).to_le_bytes())
    }

    /// As [`Self::repeats`], for two bytes.
    #[inline(always)]
    pub fn repeats_pair(self, position: usize, offset: usize, word: u64) -> bool {
        self.get(position.wrapping_sub(offset)) == Some(&(word as u16).to_le_bytes())
    }

    /// How many bytes from `position` on equal those `offset` earlier.
    #[inline(always)]
    pub fn match_len(self, position: usize, offset: usize) -> usize {
        self.match_len_up_to(position, offset, usize::MAX)
    }

    /// As [`Self::match_len`], but may stop counting anywhere from `enough` on.
    #[inline(always)]
    pub fn match_len_up_to(self, position: usize, offset: usize, enough: usize) -> usize {
        let mut len = 0;
        while let (Some(here), Some(there)) =
            (self.get(position + len), self.get(position + len - offset))
        {
            let equal = simd::equal_bytes(here, there).trailing_ones() as usize;
            len += VECTOR;
            if equal < VECTOR || len >= enough {
                return len - VECTOR + equal;
            }
        }
        rarely();
        while position + len < self.len()
            && self.0[position + len] == self.0[position + len - offset]
        {
            len += 1;
        }
        len
    }

    /// As [`Self::match_len_up_to`], with no branch to guess for up to [`WIDE`] bytes.
    #[inline(always)]
    pub fn wide_match_len(self, cpu: Cpu, position: usize, offset: usize, enough: usize) -> usize {
        let mut len = 0;
        while let (Some(here), Some(there)) =
            (self.get(position + len), self.get(position + len - offset))
        {
            let equal = cpu.equal_positions(here, there).trailing_ones() as usize;
            len += WIDE;
            if equal < WIDE || len >= enough {
                return len - WIDE + equal;
            }
        }
        rarely();
        len + self.match_len(position + len, offset)
    }

    /// How many bytes before `position`, at most `most`, equal those `offset` earlier.
    #[inline(always)]
    pub fn match_len_before(self, position: usize, offset: usize, most: usize) -> usize {
        let mut len = 0;
        while let Some(there) = (position - offset).checked_sub(len + WORD) {
            let equal = (self.word(there) ^ self.word(there + offset)).leading_zeros() as usize / 8;
            len = most.min(len + equal);
            if equal < WORD || len == most {
                return len;
            }
        }
        rarely();
        let most = most.min(position - offset);
        while len < most && self.0[position - len - 1] == self.0[position - len - 1 - offset] {
            len += 1;
        }
        len
    }
}
