//! The index and the footer of an xz stream.
//!
//! Both follow from the blocks, byte for byte. So the index is not parsed: its CRC is held against that of the index which
//! the blocks call for, and that takes no memory however many there are.

use super::check::Check;
use crate::bits::varint;
use crate::format::input::Stream;
use crate::format::read_only::frames::Step;
use crate::format::{Damage, Result};
use crc32fast::Hasher;

pub struct Record {
    pub unpadded_len: u64,
    pub content_len: u64,
}

/// The length and the CRC of some bytes.
#[derive(Default)]
struct Digest {
    len: u64,
    crc: Hasher,
}

impl Digest {
    fn push(&mut self, byte: u8) {
        self.len += 1;
        self.crc.update(&[byte]);
    }

    fn push_varint(&mut self, value: u64) {
        varint(value).for_each(|byte| self.push(byte));
    }
}

/// Those of a stream's blocks so far.
#[derive(Default)]
pub struct Records {
    count: u64,
    encoded: Digest,
}

impl Records {
    pub fn add(&mut self, record: Record) {
        self.count += 1;
        self.encoded.push_varint(record.unpadded_len);
        self.encoded.push_varint(record.content_len);
    }
}

pub struct IndexChecker {
    /// Of the index before its CRC.
    left: u64,
    found: Hasher,
    expected_crc: u32,
    /// The index's CRC, and the footer.
    expected_end: Vec<u8>,
}

impl IndexChecker {
    pub fn new(records: Records, check: Check) -> Self {
        let mut index = Digest::default();
        index.push(0);
        index.push_varint(records.count);
        index.len += records.encoded.len;
        index.crc.combine(&records.encoded.crc);
        while index.len % 4 != 0 {
            index.push(0);
        }
        let expected_crc = index.crc.finalize();
        let backward_size = (index.len / 4) as u32;
        let footer = [&backward_size.to_le_bytes()[..], &[0, check as u8]].concat();
        let crcs = [expected_crc, crc32fast::hash(&footer)].map(u32::to_le_bytes);
        Self {
            left: index.len,
            found: Hasher::new(),
            expected_crc,
            expected_end: [crcs.as_flattened(), &footer, b"YZ"].concat(),
        }
    }

    pub fn step(&mut self, input: &mut Stream) -> Result<Step> {
        let count = self.left.min(input.buffered().len() as u64) as usize;
        self.found.update(&input.buffered()[..count]);
        input.consume(count);
        self.left -= count as u64;
        let len = self.expected_end.len();
        let Some(end) = input.buffered().get(..len) else {
            return Ok(Step::NeedsInput(len));
        };
        if self.found.clone().finalize() != self.expected_crc || end != self.expected_end {
            let damage = Damage::Other("the index or the footer does not match the blocks");
            return Err(damage.at(input.offset()));
        }
        input.consume(len);
        Ok(Step::FrameEnd)
    }
}
