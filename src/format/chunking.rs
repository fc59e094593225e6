//! Where the input is cut into parts: at fixed lengths, or by content-defined chunking with a gear hash, as in FastCDC.

/// The lengths that a part may have, unless it is the last.
#[derive(Clone, Copy)]
pub struct Chunking {
    pub least: usize,
    pub most: usize,
}

/// The hash at a position depends on this many bytes before it.
const HASHED: usize = u64::BITS as usize;

/// The gear table: a pseudo-random number for each byte. Changing it would move every cut, so that rsync would
/// have to send each file whole once more.
const GEARS: [u64; 256] = {
    let (mut gears, mut state, mut byte) = ([0; 256], 1u64, 0);
    while byte < gears.len() {
        state = (state ^ state >> 29)
            .wrapping_mul(0x9E37_79B9_7F4A_7C15)
            .wrapping_add(1);
        gears[byte] = state;
        byte += 1;
    }
    gears
};

impl Chunking {
    /// Parts of `usual` bytes. If `rsyncable`, that is their mean length, so that they compress equally well.
    pub fn new(usual: usize, rsyncable: bool) -> Self {
        let leeway = if rsyncable { usual / 4 } else { 0 };
        Self {
            least: usual - leeway,
            most: usual + leeway,
        }
    }

    pub fn at_most(self, most: usize) -> Self {
        Self {
            most: self.most.min(most),
            ..self
        }
    }

    pub fn is_fixed(self) -> bool {
        self.least == self.most
    }

    /// The length of the part that starts `content`, which has at least `most` bytes.
    ///
    /// The cut is at the last of the places with the greatest hash. A threshold would sometimes find no
    /// place, and after such a forced cut the next ones move too. The greatest hash moves only if an
    /// insertion pushes it across an end of the window.
    pub fn first(self, content: &[u8]) -> usize {
        let roll = |hash: u64, &byte: &u8| (hash << 1).wrapping_add(GEARS[usize::from(byte)]);
        let mut hash = content[self.least - HASHED..self.least]
            .iter()
            .fold(0, roll);
        let (mut greatest, mut cut) = (hash, self.least);
        for (end, byte) in (self.least + 1..).zip(&content[self.least..self.most]) {
            hash = roll(hash, byte);
            if hash >= greatest {
                crate::platform::rarely();
                (greatest, cut) = (hash, end);
            }
        }
        cut
    }
}
