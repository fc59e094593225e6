//! A member's header.

use crate::format::input::Input;
use crate::format::{Damage, Result};
use crc32fast::Hasher;
use std::io::Read;

const DEFLATE: u8 = 8;
const HAS_CRC: u8 = 2;
const HAS_EXTRA: u8 = 4;
const HAS_NAME: u8 = 8;
const HAS_COMMENT: u8 = 16;
const RESERVED: u8 = 0xE0;
const UNKNOWN_SYSTEM: u8 = 255;

pub const PLAIN: [u8; 10] = [
    super::MAGIC[0],
    super::MAGIC[1],
    DEFLATE,
    0,
    0,
    0,
    0,
    0,
    0,
    UNKNOWN_SYSTEM,
];

/// Checks and passes over a header, whose magic the caller has seen.
pub fn skip_header(input: &mut Input<impl Read>) -> Result<()> {
    let start = input.offset();
    let fixed: [u8; 10] = input.take()?;
    let (mut crc, flags) = (Hasher::new(), fixed[3]);
    crc.update(&fixed);
    if fixed[2] != DEFLATE {
        return Err(
            Damage::Other("the gzip header names a method other than DEFLATE").at(start + 2),
        );
    }
    if flags & RESERVED != 0 {
        return Err(Damage::Other("the gzip header has unknown flags").at(start + 3));
    }
    if flags & HAS_EXTRA != 0 {
        let len = input.take()?;
        crc.update(&len);
        input.visit(u16::from_le_bytes(len).into(), |bytes| crc.update(bytes))?;
    }
    for _ in 0..(flags & (HAS_NAME | HAS_COMMENT)).count_ones() {
        loop {
            let bytes = input.peek(1)?;
            let end = memchr::memchr(0, bytes);
            let len = end.map_or(bytes.len().max(1), |end| end + 1);
            input.visit(len as u64, |bytes| crc.update(bytes))?;
            if end.is_some() {
                break;
            }
        }
    }
    if flags & HAS_CRC != 0 && u16::from_le_bytes(input.take()?) != crc.finalize() as u16 {
        return Err(Damage::Other("the gzip header's checksum is wrong").at(input.offset() - 2));
    }
    Ok(())
}

/// The bytes that [`bgzf_size`] looks at.
pub const BGZF_HEADER: usize = 18;

/// The size that a BGZF member states for itself.
pub fn bgzf_size(member: &[u8]) -> Option<usize> {
    match *member.first_chunk::<BGZF_HEADER>()? {
        [
            0x1F,
            0x8B,
            DEFLATE,
            HAS_EXTRA,
            ..,
            b'B',
            b'C',
            2,
            0,
            low,
            high,
        ] => Some(usize::from(u16::from_le_bytes([low, high])) + 1),
        _ => None,
    }
}
