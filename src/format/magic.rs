//! The bytes by which a format is told.

#[derive(Clone, Copy)]
pub struct Magic {
    pub bytes: &'static [u8],
    /// The index of a byte whose low four bits may have any value.
    variable: Option<usize>,
}

impl Magic {
    pub const fn new(bytes: &'static [u8]) -> Self {
        Self {
            bytes,
            variable: None,
        }
    }

    const fn varying_at(bytes: &'static [u8], index: usize) -> Self {
        Self {
            bytes,
            variable: Some(index),
        }
    }

    /// Whether `start` begins with all of it.
    pub fn matches(&self, start: &[u8]) -> bool {
        start.len() >= self.bytes.len() && self.agrees_with(start)
    }

    /// Whether `start` is too short to hold it, but right so far.
    pub fn may_complete(&self, start: &[u8]) -> bool {
        start.len() < self.bytes.len() && self.agrees_with(start)
    }

    /// Whether `start` is right as far as it goes.
    pub fn agrees_with(&self, start: &[u8]) -> bool {
        (self.bytes.iter().zip(start).enumerate()).all(|(index, (&wanted, &found))| {
            wanted == found || (self.variable == Some(index) && wanted == found & 0xF0)
        })
    }
}

// A build without the readers of these formats still names them in its errors.

pub const ZSTD: Magic = Magic::new(b"\x28\xB5\x2F\xFD");
pub const XZ: Magic = Magic::new(b"\xFD7zXZ\0");
pub const LZ4: Magic = Magic::new(b"\x04\x22\x4D\x18");
pub const LZ4_LEGACY: Magic = Magic::new(b"\x02\x21\x4C\x18");
/// A text may well start with `BZh`, so the level and the magic of the first block count too.
pub const BZIP2: Magic = Magic::varying_at(b"BZh01AY&SY", 3);
pub const BZIP2_EMPTY: Magic = Magic::varying_at(b"BZh0\x17\x72\x45\x38\x50\x90", 3);
/// A frame of other data, which zstd and LZ4 define alike.
pub const SKIPPABLE_FRAME: Magic = Magic::varying_at(b"\x50\x2A\x4D\x18", 0);
