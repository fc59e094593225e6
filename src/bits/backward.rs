//! The bit writer of ANS, which encodes in the reverse of the decoder's order.

/// Packs fields from the end of a slice towards its start, so that a [`super::BitReader`] meets the
/// last one first. Every flush stores eight bytes, so the slice needs that much room before the
/// fields.
pub struct BackwardWriter<'a> {
    bytes: &'a mut [u8],
    /// The bytes from here on are final.
    flushed: usize,
    pending: u64,
    pending_bits: u32,
}

impl<'a> BackwardWriter<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self {
            flushed: bytes.len(),
            bytes,
            pending: 0,
            pending_bits: 0,
        }
    }

    /// At most [`super::WORD_BITS`] bits may come between two flushes.
    #[inline(always)]
    pub fn put(&mut self, value: u64, width: u32) {
        self.pending = self.pending.wrapping_shl(width) | value;
        self.pending_bits += width;
    }

    #[inline(always)]
    pub fn flush(&mut self) {
        let word = self.pending.rotate_right(self.pending_bits);
        self.bytes[self.flushed - 8..self.flushed].copy_from_slice(&word.to_le_bytes());
        self.flushed -= self.pending_bits as usize / 8;
        self.pending_bits %= 8;
    }

    /// Pads with zeros to a whole byte, and returns the index of the first.
    #[inline(always)]
    pub fn finish(mut self) -> usize {
        self.put(0, self.pending_bits.wrapping_neg() % 8);
        self.flush();
        self.flushed
    }
}
