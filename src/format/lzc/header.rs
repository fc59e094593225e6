//! A block's header.

use super::{MARKER, MAX_BLOCK};
use crate::bits::{ByteReader, varint};
use crate::codec::stages::Stages;
use crate::format::{Damage, Error, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Codec {
    #[default]
    Stored = 0,
    Lz77 = 1,
    Lz78 = 2,
    Lzw = 3,
}

impl Codec {
    const ALL: [Self; 4] = [Self::Stored, Self::Lz77, Self::Lz78, Self::Lzw];

    pub fn name(self) -> &'static str {
        ["stored", "lz77", "lz78", "lzw"][self as usize]
    }
}

/// The number of LZ77 with the stages that the flags name. Number 1 has no flags, and always a list of filters.
const STAGED_LZ77: u8 = 4;

const LAST: u8 = 1;
const COLUMNS: u8 = 2;
const FILTERS: u8 = 4;
/// No member is longer, so sums of positions and sizes cannot overflow.
const MAX_POSITION: u64 = 1 << 62;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Header {
    pub codec: Codec,
    pub stages: Stages,
    /// Whether this is LZ77 under its first number, whose list of filters is there even if it is empty.
    pub is_unflagged: bool,
    /// Whether this is the last block of its member.
    pub last: bool,
    /// Where the content lies in that of the member.
    pub position: u64,
    pub content_len: usize,
    pub payload_len: usize,
    /// How the payload is masked to keep the marker out of it; 0 if it is not.
    pub mask: u64,
    /// The content check of the member's first block, which tells its blocks from those of others.
    pub member: u32,
    pub content_check: u32,
    pub payload_check: u32,
}

impl Header {
    /// The most bytes that a header takes.
    pub const MAX_LEN: usize = MARKER.len() + 2 + 4 * 10 + 4 * 4;

    pub fn end(&self) -> u64 {
        self.position + self.content_len as u64
    }

    /// The stages that the header vouches for, in the order in which the content passed them.
    pub fn stage_names(&self) -> Vec<&'static str> {
        let flagged = [
            (self.stages.columns, "columns"),
            (self.stages.filters && !self.is_unflagged, "filters"),
        ];
        let names = flagged
            .into_iter()
            .filter_map(|(is_used, name)| is_used.then_some(name));
        names.chain([self.codec.name()]).collect()
    }

    pub fn codec_and_flags(&self) -> [u8; 2] {
        let (last, Stages { columns, filters }) = (u8::from(self.last) * LAST, self.stages);
        if self.codec == Codec::Lz77 && !self.is_unflagged {
            [
                STAGED_LZ77,
                last + u8::from(columns) * COLUMNS + u8::from(filters) * FILTERS,
            ]
        } else {
            [self.codec as u8, last]
        }
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        let start = out.len();
        out.extend(MARKER);
        out.extend(self.codec_and_flags());
        for number in [
            self.position,
            self.content_len as u64,
            self.payload_len as u64,
            self.mask,
        ] {
            out.extend(varint(number));
        }
        if self.position > 0 {
            out.extend(self.member.to_le_bytes());
        }
        out.extend(self.content_check.to_le_bytes());
        out.extend(self.payload_check.to_le_bytes());
        out.extend(crc32fast::hash(&out[start..]).to_le_bytes());
    }

    /// Returns the header and its length. `bytes` starts at `offset` of the input, and holds
    /// [`Self::MAX_LEN`] bytes unless the input ends sooner.
    pub fn parse(bytes: &[u8], offset: u64) -> Result<(Self, usize)> {
        if !MARKER.starts_with(&bytes[..bytes.len().min(MARKER.len())]) {
            return Err(Damage::Marker.at(offset));
        }
        let mut reader = ByteReader::new(bytes);
        let Some(raw) = RawHeader::read(&mut reader) else {
            return Err(match bytes.len() {
                Self::MAX_LEN.. => Damage::Header.at(offset),
                len => Error::Truncated {
                    offset: offset + len as u64,
                },
            });
        };
        let len = reader.position();
        if crc32fast::hash(&bytes[..len - 4]) != raw.check && !cfg!(fuzzing) {
            return Err(Damage::Header.at(offset));
        }
        Ok((raw.validate(offset)?, len))
    }
}

struct RawHeader {
    codec: u8,
    flags: u8,
    numbers: [u64; 4],
    member: Option<u32>,
    content_check: u32,
    payload_check: u32,
    check: u32,
}

impl RawHeader {
    fn read(reader: &mut ByteReader) -> Option<Self> {
        reader.take(MARKER.len())?;
        let (codec, flags) = (reader.byte()?, reader.byte()?);
        let numbers = [
            reader.varint()?,
            reader.varint()?,
            reader.varint()?,
            reader.varint()?,
        ];
        Some(Self {
            codec,
            flags,
            numbers,
            member: if numbers[0] > 0 {
                Some(reader.u32()?)
            } else {
                None
            },
            content_check: reader.u32()?,
            payload_check: reader.u32()?,
            check: reader.u32()?,
        })
    }

    fn validate(self, offset: u64) -> Result<Header> {
        let newer = |what, value, at| Error::Newer {
            offset: offset + at,
            what,
            value,
        };
        let (codec, known) = match (self.codec, Codec::ALL.get(usize::from(self.codec))) {
            (STAGED_LZ77, _) => (Codec::Lz77, LAST | COLUMNS | FILTERS),
            (_, Some(&codec)) => (codec, LAST),
            (_, None) => return Err(newer("codec", self.codec, 4)),
        };
        if self.flags & !known != 0 {
            return Err(newer("block flag", self.flags & !known, 5));
        }
        let is_unflagged = self.codec == Codec::Lz77 as u8;
        let [position, content_len, payload_len, mask] = self.numbers;
        if content_len > MAX_BLOCK as u64 || payload_len > content_len || position > MAX_POSITION {
            return Err(Damage::Oversized.at(offset));
        }
        if payload_len == 0 || (codec == Codec::Stored && payload_len != content_len) {
            return Err(Damage::Header.at(offset));
        }
        Ok(Header {
            codec,
            stages: Stages {
                columns: self.flags & COLUMNS != 0,
                filters: self.flags & FILTERS != 0 || is_unflagged,
            },
            is_unflagged,
            last: self.flags & LAST != 0,
            position,
            content_len: content_len as usize,
            payload_len: payload_len as usize,
            mask,
            member: self.member.unwrap_or(self.content_check),
            content_check: self.content_check,
            payload_check: self.payload_check,
        })
    }
}
