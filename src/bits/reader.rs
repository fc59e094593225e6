//! The bit reader. It loads an unaligned word for each read, and has no buffer to refill.

use super::{LSB_FIRST, MSB_FIRST};
use crate::platform::simd::array_at;

/// Reads fields of up to [`super::WORD_BITS`] bits.
///
/// Its only state is a position, so a read never waits for a refill and the reader can jump. Past
/// the end it yields zeros; a caller checks [`Self::overran`] once, after its loop.
#[derive(Clone, Copy)]
pub struct BitReader<'a, const ORDER: bool = LSB_FIRST> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a, const ORDER: bool> BitReader<'a, ORDER> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self::at(bytes, 0)
    }

    #[inline(always)]
    pub fn at(bytes: &'a [u8], position: usize) -> Self {
        Self { bytes, position }
    }

    /// The next 57 bits or more. The first is the word's lowest bit, or with [`MSB_FIRST`] its
    /// highest.
    #[inline(always)]
    pub fn word(&self) -> u64 {
        self.whole_word().unwrap_or_else(
            #[inline(always)]
            || self.shifted(last_bytes(self.bytes, self.position / 8)),
        )
    }

    /// As [`Self::word`], but `None` near the end. A loop that then stops has no slow path to keep
    /// registers for.
    #[inline(always)]
    pub fn whole_word(&self) -> Option<u64> {
        Some(self.shifted(*array_at(self.bytes, self.position / 8)?))
    }

    #[inline(always)]
    fn shifted(&self, bytes: [u8; 8]) -> u64 {
        if ORDER == MSB_FIRST {
            u64::from_be_bytes(bytes) << (self.position % 8)
        } else {
            u64::from_le_bytes(bytes) >> (self.position % 8)
        }
    }

    #[inline(always)]
    pub fn peek(&self, width: u32) -> u64 {
        if ORDER == MSB_FIRST {
            self.word() >> 1 >> (63 - width)
        } else {
            self.word() & ((1 << width) - 1)
        }
    }

    #[inline(always)]
    pub fn skip(&mut self, bits: usize) {
        self.position += bits;
    }

    #[inline(always)]
    pub fn read(&mut self, width: u32) -> u64 {
        let value = self.peek(width);
        self.skip(width as usize);
        value
    }

    /// The bits passed so far.
    #[inline(always)]
    pub fn position(&self) -> usize {
        self.position
    }

    #[inline(always)]
    pub fn remaining(&self) -> usize {
        (self.bytes.len() * 8).saturating_sub(self.position)
    }

    pub fn overran(&self) -> bool {
        self.position > self.bytes.len() * 8
    }
}

impl BitReader<'_, LSB_FIRST> {
    /// Reads a [`super::gamma`] code below 512. A longer code gives some value of 512 or more.
    #[inline(always)]
    pub fn read_gamma(&mut self) -> usize {
        let extra = (self.word() | 1 << 9).trailing_zeros();
        (1 << extra | self.read(2 * extra + 1) >> (extra + 1)) as usize
    }
}

/// The fewer than eight bytes from `start` on, padded with zeros. Unlike `simd::padded` it makes no
/// call, which would push a decoder's states out of their registers.
#[inline(always)]
fn last_bytes(bytes: &[u8], start: usize) -> [u8; 8] {
    crate::platform::rarely();
    let tail = bytes.get(start..).unwrap_or_default();
    let word = tail
        .iter()
        .rfold(0, |word, &byte| word << 8 | u64::from(byte));
    word.to_le_bytes()
}
