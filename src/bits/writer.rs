//! The bit writer. It stores whole words, without a branch.

use super::{LSB_FIRST, MSB_FIRST, WORD_BITS};

/// Packs fields into a slice a word at a time.
///
/// Every flush stores eight bytes, so the slice needs that much room after the last field.
pub struct BitWriter<'a, const ORDER: bool = LSB_FIRST> {
    bytes: &'a mut [u8],
    flushed: usize,
    pending: u64,
    pending_bits: u32,
}

impl<'a, const ORDER: bool> BitWriter<'a, ORDER> {
    #[inline(always)]
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self {
            bytes,
            flushed: 0,
            pending: 0,
            pending_bits: 0,
        }
    }

    /// Continues after the first `position` bits of `bytes`.
    #[inline(always)]
    pub fn resume(bytes: &'a mut [u8], position: usize) -> Self {
        let (flushed, pending_bits) = (position / 8, position as u32 % 8);
        let partial = u64::from(bytes[flushed]);
        let pending = if ORDER == MSB_FIRST {
            partial >> (8 - pending_bits)
        } else {
            partial & ((1 << pending_bits) - 1)
        };
        Self {
            bytes,
            flushed,
            pending,
            pending_bits,
        }
    }

    /// Adds a field without storing it. At most [`WORD_BITS`] bits may come between two flushes.
    #[inline(always)]
    pub fn put(&mut self, value: u64, width: u32) {
        debug_assert!(value >> width == 0 && self.pending_bits + width < WORD_BITS + 8);
        if ORDER == MSB_FIRST {
            self.pending = self.pending << width | value;
        } else {
            self.pending |= value << self.pending_bits;
        }
        self.pending_bits += width;
    }

    #[inline(always)]
    pub fn flush(&mut self) {
        let word = if ORDER == MSB_FIRST {
            (self.pending << 1 << (63 - self.pending_bits)).to_be_bytes()
        } else {
            let word = self.pending.to_le_bytes();
            self.pending >>= self.pending_bits & !7;
            word
        };
        self.bytes[self.flushed..self.flushed + 8].copy_from_slice(&word);
        self.flushed += self.pending_bits as usize / 8;
        self.pending_bits %= 8;
    }

    #[inline(always)]
    pub fn write(&mut self, value: u64, width: u32) {
        self.put(value, width);
        self.flush();
    }

    /// Writes zeros up to bit `position`.
    pub fn pad_to(&mut self, position: usize) {
        while self.position() < position {
            self.write(0, (position - self.position()).min(32) as u32);
        }
    }

    /// Pads to a whole byte, then copies `bytes`.
    pub fn write_aligned(&mut self, bytes: &[u8]) {
        self.pad_to(self.position().next_multiple_of(8));
        self.flush();
        self.bytes[self.flushed..][..bytes.len()].copy_from_slice(bytes);
        self.flushed += bytes.len();
    }

    /// The bits written so far.
    #[inline(always)]
    pub fn position(&self) -> usize {
        self.flushed * 8 + self.pending_bits as usize
    }

    /// Pads with zeros to a whole byte, and returns the number of bytes.
    #[inline(always)]
    pub fn finish(mut self) -> usize {
        self.flush();
        self.position().div_ceil(8)
    }
}

impl BitWriter<'_, LSB_FIRST> {
    /// Fills in a field that was written as zeros at `position`.
    pub fn patch(&mut self, position: usize, value: u32) {
        self.flush();
        let field = (u64::from(value) << (position % 8)).to_le_bytes();
        for (byte, bits) in self.bytes[position / 8..].iter_mut().zip(field) {
            *byte |= bits;
        }
        self.pending = u64::from(self.bytes[self.flushed]);
    }
}
