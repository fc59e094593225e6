//! Fields of whole bytes, among them LEB128 varints.

/// The bytes of `value` in groups of seven bits, lowest first; a set top bit means that more
/// follow.
pub fn varint(value: u64) -> impl Iterator<Item = u8> {
    std::iter::successors(Some(value), |rest| (*rest > 0x7F).then_some(rest >> 7))
        .map(|rest| rest as u8 & 0x7F | u8::from(rest > 0x7F) << 7)
}

/// Reads whole-byte fields. `None` means that the field is cut short or malformed.
#[derive(Clone, Copy)]
pub struct ByteReader<'a> {
    rest: &'a [u8],
    len: usize,
}

impl<'a> ByteReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            rest: bytes,
            len: bytes.len(),
        }
    }

    pub fn position(&self) -> usize {
        self.len - self.rest.len()
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    pub fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..count)
    }

    #[inline(always)]
    pub fn byte(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(N)?.try_into().ok()
    }

    /// A little-endian number.
    pub fn u32(&mut self) -> Option<u32> {
        self.array().map(u32::from_le_bytes)
    }

    /// See [`varint`].
    #[inline(always)]
    pub fn varint(&mut self) -> Option<u64> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            let group = u64::from(byte & 0x7F);
            if group << shift >> shift != group {
                return None;
            }
            value |= group << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }

    /// A varint that is at most `most`.
    #[inline(always)]
    pub fn count(&mut self, most: usize) -> Option<usize> {
        usize::try_from(self.varint()?)
            .ok()
            .filter(|&count| count <= most)
    }

    /// A varint, then that many bytes.
    pub fn counted_bytes(&mut self) -> Option<&'a [u8]> {
        let count = self.count(usize::MAX)?;
        self.take(count)
    }
}
