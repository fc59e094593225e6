//! The header of a block or a skippable section: its fields, their encoding, and their checks.

use super::dictionary::DictionaryId;
use super::old::Fingerprint;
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
    pub(super) const ALL: [Self; 4] = [Self::Stored, Self::Lz77, Self::Lz78, Self::Lzw];

    pub fn name(self) -> &'static str {
        ["stored", "lz77", "lz78", "lzw"][self as usize]
    }
}

/// The codec number of LZ77 whose stages are named by flags. Under number 1, a payload always starts with a list of filters.
const STAGED_LZ77: u8 = 4;
/// The codec number of LZ77 whose payload starts with a list of transforms.
const TRANSFORMED_LZ77: u8 = 5;
/// The codec number of a skippable section.
pub const SECTION: u8 = 6;

const LAST: u8 = 1;
const COLUMNS: u8 = 2;
const FILTERS: u8 = 4;
const LONG: u8 = 8;
const PATCH: u8 = 16;
const DICTIONARY: u8 = 32;
const LONG_MATCHES: u8 = 64;
/// The largest reach of a block, as a power of two.
pub const MAX_REACH_BITS: u8 = 40;
/// A reader keeps an entry for every source block, so each but a member's last must have at least this much content.
pub const LEAST_SOURCE: usize = 64 << 10;
/// No member is longer, so sums of positions and sizes cannot overflow.
const MAX_POSITION: u64 = 1 << 62;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Header {
    pub codec: Codec,
    pub stages: Stages,
    /// Whether this is LZ77 under codec number 1, whose list of filters is there even if it is empty.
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
    /// With `--long`: a later block may copy from this one if it starts less than 2 to this power after its end.
    /// 0 means that none may.
    pub reach_bits: Option<u8>,
    /// The old version, in a patch.
    pub old: Option<Fingerprint>,
    pub dictionary: Option<DictionaryId>,
    pub long_matches: Option<LongMatches>,
    /// Whether this is the header of a short member, which has no other framing.
    pub is_short: bool,
    /// The type of a skippable section, which is framed as a stored block but adds nothing to the content. Its
    /// `content_check` is that of its data. lzc writes none.
    pub section: Option<u64>,
}

/// The payload starts with a list of long-range matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LongMatches {
    pub list_len: usize,
    /// The size of the content that the matches do not cover.
    pub residual_len: usize,
}

/// The byte with those of the `flags` that are set.
pub fn pack_flags(flags: &[(bool, u8)]) -> u8 {
    let set = flags.iter().filter(|(is_set, _)| *is_set);
    set.map(|(_, flag)| flag).sum()
}

impl Header {
    /// The most bytes that a header takes.
    pub const MAX_LEN: usize = MARKER.len() + 2 + 7 * 10 + 1 + 16 + 3 + 4 * 4;

    pub fn end(&self) -> u64 {
        self.position + self.content_len as u64
    }

    /// The bytes that the codec yields.
    pub fn residual_len(&self) -> usize {
        self.long_matches
            .map_or(self.content_len, |long_matches| long_matches.residual_len)
    }

    /// The bytes at the start of the payload that list the long-range matches.
    pub fn list_len(&self) -> usize {
        self.long_matches.map_or(0, |it| it.list_len)
    }

    /// Whether later blocks may copy from it.
    pub fn is_source(&self) -> bool {
        self.reach_bits.is_some_and(|bits| bits > 0)
    }

    /// Whether it is a source or has long-range matches.
    pub fn uses_history(&self) -> bool {
        self.is_source() || self.long_matches.is_some()
    }

    /// The size of a patch's old version, whose addresses come before those of the member's content.
    pub fn old_len(&self) -> u64 {
        self.old.map_or(0, |old| old.len)
    }

    /// Whether it has any of the optional fields, which the member's header must announce.
    pub fn is_extended(&self) -> bool {
        self.reach_bits.is_some() || self.old.is_some() || self.dictionary.is_some()
    }

    pub fn codec_and_flags(&self) -> [u8; 2] {
        let is_staged = self.codec == Codec::Lz77 && !self.is_unflagged;
        let flags = [
            (self.last, LAST),
            (is_staged && self.stages.columns, COLUMNS),
            (is_staged && self.stages.filters, FILTERS),
            (self.reach_bits.is_some(), LONG),
            (self.old.is_some(), PATCH),
            (self.dictionary.is_some(), DICTIONARY),
            (self.long_matches.is_some(), LONG_MATCHES),
        ];
        let codec = match (is_staged, self.stages.has_transform_list) {
            (true, true) => TRANSFORMED_LZ77,
            (true, false) => STAGED_LZ77,
            (false, _) => self.codec as u8,
        };
        [codec, pack_flags(&flags)]
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        let start = out.len();
        out.extend(MARKER);
        out.extend(self.codec_and_flags());
        let numbers = [
            self.position,
            self.content_len as u64,
            self.payload_len as u64,
            self.mask,
        ];
        out.extend(numbers.into_iter().flat_map(varint));
        out.extend(self.reach_bits);
        if let Some(old) = self.old {
            out.extend(varint(old.len).chain(old.hash));
        }
        out.extend(self.dictionary.into_iter().flatten());
        if let Some(LongMatches {
            list_len,
            residual_len,
        }) = self.long_matches
        {
            out.extend(varint(list_len as u64).chain(varint(residual_len as u64)));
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
        let Some((header, [codec, flags], check)) = Self::read(&mut reader) else {
            return Err(match bytes.len() {
                Self::MAX_LEN.. => Damage::Header.at(offset),
                _ => Error::truncated(bytes, offset),
            });
        };
        let len = reader.position();
        if crc32fast::hash(&bytes[..len - 4]) != check && !cfg!(fuzzing) {
            return Err(Damage::Header.at(offset));
        }
        Ok((header.validate(codec, flags, offset)?, len))
    }

    /// Reads the fields without checking them. Also returns the codec's number with the flags, and the CRC.
    fn read(reader: &mut ByteReader) -> Option<(Self, [u8; 2], u32)> {
        let clamped = |size: u64| size.min(MAX_BLOCK as u64 + 1) as usize;
        let size = |reader: &mut ByteReader| reader.varint().map(clamped);
        reader.take(MARKER.len())?;
        let (codec, flags) = (reader.byte()?, reader.byte()?);
        let (position, size_or_type) = (reader.varint()?, reader.varint()?);
        let section = (codec == SECTION).then_some(size_or_type);
        let mut header = Self {
            last: flags & LAST != 0,
            position,
            section,
            content_len: section.map_or(clamped(size_or_type), |_| 0),
            payload_len: size(reader)?,
            mask: reader.varint()?,
            ..Self::default()
        };
        if flags & LONG != 0 {
            header.reach_bits = Some(reader.byte()?);
        }
        if flags & PATCH != 0 {
            header.old = Some(Fingerprint {
                len: reader.varint()?,
                hash: reader.array()?,
            });
        }
        if flags & DICTIONARY != 0 {
            header.dictionary = Some(reader.array()?);
        }
        if flags & LONG_MATCHES != 0 {
            header.long_matches = Some(LongMatches {
                list_len: size(reader)?,
                residual_len: size(reader)?,
            });
        }
        let member = if header.position > 0 {
            Some(reader.u32()?)
        } else {
            None
        };
        (header.content_check, header.payload_check) = (reader.u32()?, reader.u32()?);
        header.member = member.unwrap_or(header.content_check);
        Some((header, [codec, flags], reader.u32()?))
    }

    fn validate(mut self, codec: u8, flags: u8, offset: u64) -> Result<Self> {
        let mut known = LAST | LONG | PATCH | DICTIONARY | LONG_MATCHES;
        self.codec = match (codec, Codec::ALL.get(usize::from(codec))) {
            (STAGED_LZ77, _) => {
                known |= COLUMNS | FILTERS;
                Codec::Lz77
            }
            (TRANSFORMED_LZ77, _) => Codec::Lz77,
            (SECTION, _) => {
                known = 0;
                Codec::Stored
            }
            (_, Some(&codec)) => codec,
            (_, None) => return Err(Error::newer("codec", codec, offset + 4)),
        };
        if flags & !known != 0 {
            return Err(Error::newer("block flag", flags & !known, offset + 5));
        }
        self.is_unflagged = codec == Codec::Lz77 as u8;
        self.stages = Stages {
            columns: flags & COLUMNS != 0,
            filters: flags & FILTERS != 0 || self.is_unflagged,
            has_transform_list: codec == TRANSFORMED_LZ77,
            dictionary: self.dictionary.is_some() && self.codec == Codec::Lz77,
            lacks_tables: self.is_unflagged,
        };
        let farthest = self.position.max(self.old_len());
        if self.content_len > MAX_BLOCK
            || self.payload_len > self.section.map_or(self.content_len, |_| MAX_BLOCK)
            || farthest > MAX_POSITION
        {
            return Err(Damage::Oversized.at(offset));
        } else if self.section.is_some() {
            return Ok(self);
        }
        let residual_payload = self.payload_len.checked_sub(self.list_len());
        let is_sound = self.payload_len > 0
            && residual_payload.is_some_and(|len| {
                len <= self.residual_len()
                    && (len == self.residual_len() || self.codec != Codec::Stored)
            })
            && self.residual_len() <= self.content_len
            && self.reach_bits <= Some(MAX_REACH_BITS)
            && (self.last
                || !self.is_source()
                || self.content_len >= LEAST_SOURCE
                || cfg!(fuzzing));
        is_sound.then_some(self).ok_or(Damage::Header.at(offset))
    }
}
