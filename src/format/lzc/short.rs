//! A short member: one small block, with 12 to 16 bytes of framing.
//!
//! Its one checksum is the hash of the content, XORed with the CRC of all its other bytes. So it also fails for a
//! change that leaves the content as it was, as in the padding of a bit string.

use super::header::pack_flags;
use super::{Codec, Header, MAGIC};
use crate::bits::ByteReader;
use crate::codec::stages::Stages;
use crate::format::{Damage, Error, Result};

/// The most content, and the most bytes of a whole member.
pub const MAX_CONTENT: usize = 1 << 16;
pub const MAX_LEN: usize = MAX_CONTENT + MAX_FRAMING;
pub const MAX_FRAMING: usize = 16;

/// The byte after the magic. Its highest bit tells it from a version number.
const SHORT: u8 = 0x80;
const CODEC: u8 = 3;
const COLUMNS: u8 = 4;
const FILTERS: u8 = 8;
const DICTIONARY: u8 = 16;
/// The sizes have 12 bits each, and not 16.
const TINY: u8 = 32;
/// With LZ77, in place of [`COLUMNS`] and [`FILTERS`].
const TRANSFORM_LIST: u8 = 64;

/// Whether a member that begins with these bytes is short.
pub fn starts(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC) && bytes.get(MAGIC.len()).is_some_and(|kind| kind & SHORT != 0)
}

/// Whether `bytes` start with all of a short member.
pub fn is_whole(bytes: &[u8]) -> bool {
    starts(bytes)
        && parse(bytes, 0).is_ok_and(|(header, len)| len + header.payload_len <= bytes.len())
}

/// Whether a member's only block can go without the fields that a short member lacks.
pub fn suits(header: &Header) -> bool {
    (1..=MAX_CONTENT).contains(&header.content_len)
        && header.mask == 0
        && header.reach_bits.is_none()
        && header.old.is_none()
        && !header.is_unflagged
}

fn size_bits(kind: u8) -> usize {
    if kind & TINY == 0 { 16 } else { 12 }
}

/// All that comes before the payload.
pub fn write(header: &Header, payload: &[u8], out: &mut Vec<u8>) {
    let flags = [
        (header.stages.columns, COLUMNS),
        (header.stages.filters, FILTERS),
        (header.stages.has_transform_list, TRANSFORM_LIST),
        (header.dictionary.is_some(), DICTIONARY),
        (header.content_len <= 1 << 12, TINY),
    ];
    let kind = SHORT + header.codec as u8 + pack_flags(&flags);
    let sizes = (header.content_len - 1) as u32 | ((payload.len() - 1) as u32) << size_bits(kind);
    let start = out.len();
    out.extend(MAGIC.into_iter().chain([kind]));
    out.extend(&sizes.to_le_bytes()[..size_bits(kind) / 4]);
    out.extend(header.dictionary.into_iter().flatten());
    let check = header.content_check ^ crc_after(crc32fast::hash(&out[start..]), payload);
    out.extend(check.to_le_bytes());
}

fn crc_after(crc: u32, bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(crc);
    hasher.update(bytes);
    hasher.finalize()
}

/// The header that `bytes` [`starts`] with, and its length. Its `content_check` is the stored checksum, and its
/// `payload_check` the CRC of the header's own bytes. Neither has been checked, so its sizes may be wrong.
pub fn parse(bytes: &[u8], offset: u64) -> Result<(Header, usize)> {
    let (kind, mut reader) = (bytes[MAGIC.len()], ByteReader::new(bytes));
    let has_transform_list = kind & TRANSFORM_LIST != 0;
    if has_transform_list && kind & (CODEC | COLUMNS | FILTERS) != Codec::Lz77 as u8 {
        let flags = kind & (TRANSFORM_LIST | COLUMNS | FILTERS);
        return Err(Error::newer("flag", flags, offset + MAGIC.len() as u64));
    }
    let mut read = || {
        let sizes = &reader.take(MAGIC.len() + 1 + size_bits(kind) / 4)?[MAGIC.len() + 1..];
        let sizes = sizes
            .iter()
            .rfold(0, |sizes, &byte| sizes << 8 | usize::from(byte));
        let codec = Codec::ALL[usize::from(kind & CODEC)];
        let dictionary = kind & DICTIONARY != 0;
        Some(Header {
            codec,
            stages: Stages {
                columns: kind & COLUMNS != 0,
                filters: kind & FILTERS != 0,
                has_transform_list,
                dictionary: dictionary && codec == Codec::Lz77,
                lacks_tables: false,
            },
            content_len: sizes % (1 << size_bits(kind)) + 1,
            payload_len: (sizes >> size_bits(kind)) + 1,
            dictionary: if dictionary {
                Some(reader.array()?)
            } else {
                None
            },
            payload_check: crc32fast::hash(&bytes[..reader.position()]),
            content_check: reader.u32()?,
            last: true,
            is_short: true,
            ..Header::default()
        })
    };
    let header = read().ok_or(Error::truncated(bytes, offset))?;
    let is_sound = match header.codec {
        Codec::Stored => header.payload_len == header.content_len,
        _ => header.payload_len <= header.content_len,
    } && (header.codec == Codec::Lz77 || kind & (COLUMNS | FILTERS) == 0);
    is_sound
        .then_some((header, reader.position()))
        .ok_or(Damage::Header.at(offset))
}

/// What the hash of the content must be.
pub fn content_check(header: &Header, payload: &[u8]) -> u32 {
    header.content_check ^ crc_after(header.payload_check, payload)
}
