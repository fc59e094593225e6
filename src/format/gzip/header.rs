//! A gzip member's header.

use super::MAGIC;
use crate::bits::ByteReader;
use crate::format::input::Input;
use crate::format::{Damage, Error, Result};
use crc32fast::Hasher;
use std::io::Read;

const FIXED_LEN: usize = 10;
const DEFLATE: u8 = 8;
const HAS_CRC: u8 = 2;
const HAS_EXTRA: u8 = 4;
const HAS_NAME: u8 = 8;
const HAS_COMMENT: u8 = 16;
const RESERVED: u8 = 0xE0;
/// Written on every system, so that the output does not depend on it.
const UNIX: u8 = 3;
/// The values of the extra flags (XFL).
const BEST_COMPRESSION: u8 = 2;
const FASTEST: u8 = 4;
/// A name has no limit of its own, but no system takes a longer one.
const LONGEST_NAME: usize = 4096;

/// What a gzip header says of the file that was compressed. The default says nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct GzipMetadata {
    /// Without a NUL. A name that was read is as the file has it, and may hold directories or control
    /// characters.
    pub name: Option<Vec<u8>>,
    /// In seconds since 1970; 0 if unknown.
    pub modified: u32,
}

impl GzipMetadata {
    /// The stamp of the first member, or `None` if `reader` is not gzip. It reads past the header, and
    /// leaves out a name of more than 4,096 bytes.
    pub fn read(reader: impl Read) -> Result<Option<Self>> {
        let mut input = Input::new(reader);
        if !input.peek_sparingly(MAGIC.len())?.starts_with(&MAGIC) {
            return Ok(None);
        }
        Ok(Some(Header::read(&mut input)?.stamp))
    }

    /// The bytes of the header that holds this stamp and nothing else. As in zlib, it marks the two ends of
    /// the range of levels; Debian's lintian requires the mark of level 9.
    pub fn header(&self, level: u8) -> Result<Vec<u8>> {
        let extra_flags = match level {
            0 | 1 => FASTEST,
            9 => BEST_COMPRESSION,
            _ => 0,
        };
        let flags = if self.name.is_some() { HAS_NAME } else { 0 };
        let time = self.modified.to_le_bytes();
        let mut header = [&MAGIC[..], &[DEFLATE, flags], &time, &[extra_flags, UNIX]].concat();
        if let Some(name) = &self.name {
            if name.contains(&0) {
                return Err(Error::Options("a name in a gzip header cannot hold a NUL"));
            }
            header.extend(name.iter().chain(&[0]));
        }
        Ok(header)
    }
}

#[derive(Default)]
pub struct Header {
    pub stamp: GzipMetadata,
    pub is_bgzf: bool,
}

impl Header {
    /// As [`Self::read`], but consumes nothing if the input would block, so that it can be called again.
    pub fn read_whole(input: &mut Input<impl Read>) -> Result<Self> {
        const MOST_HELD: usize = 128 << 10;
        while let bytes = input.buffered()
            && !(is_whole(bytes) || input.has_ended() || bytes.len() >= MOST_HELD)
        {
            input.peek(bytes.len() + 1)?;
        }
        let offset = input.offset();
        Self::read(input).map_err(|error| match error.would_block() {
            true => Damage::Other("the gzip header is too long to be read in pieces").at(offset),
            false => error,
        })
    }

    /// Checks all but the magic, which is for the caller to see.
    pub fn read(input: &mut Input<impl Read>) -> Result<Self> {
        let (start, mut header) = (input.offset(), Self::default());
        let fixed: [u8; FIXED_LEN] = input.take()?;
        let [_, _, method, flags, time @ .., _, _] = fixed;
        header.stamp.modified = u32::from_le_bytes(time);
        if method != DEFLATE {
            return Err(
                Damage::Other("the gzip header names a method other than DEFLATE").at(start + 2),
            );
        }
        if flags & RESERVED != 0 {
            return Err(Damage::Other("the gzip header has unknown flags").at(start + 3));
        }
        let mut crc = Hasher::new();
        crc.update(&fixed);
        if flags & HAS_EXTRA != 0 {
            let len = input.take()?;
            crc.update(&len);
            let len = usize::from(u16::from_le_bytes(len));
            let extra = input.peek(len)?.get(..len);
            header.is_bgzf = extra.and_then(stated_bgzf_size).is_some();
            input.visit(len as u64, |bytes| crc.update(bytes))?;
        }
        if flags & HAS_NAME != 0 {
            header.stamp.name = read_text(input, &mut crc)?;
        }
        if flags & HAS_COMMENT != 0 {
            read_text(input, &mut crc)?;
        }
        if flags & HAS_CRC != 0 && u16::from_le_bytes(input.take()?) != crc.finalize() as u16 {
            return Err(Damage::Other("the gzip header's checksum is wrong").at(input.offset() - 2));
        }
        Ok(header)
    }
}

/// Reads up to a NUL. `None` if the text is too long to keep.
fn read_text(input: &mut Input<impl Read>, crc: &mut Hasher) -> Result<Option<Vec<u8>>> {
    let mut text = Vec::new();
    loop {
        let bytes = input.peek(1)?;
        let end = memchr::memchr(0, bytes);
        let len = end.unwrap_or(bytes.len());
        text.extend(&bytes[..len.min(LONGEST_NAME + 1 - text.len())]);
        let passed = (len + usize::from(end.is_some())).max(1);
        input.visit(passed as u64, |bytes| crc.update(bytes))?;
        if end.is_some() {
            return Ok((text.len() <= LONGEST_NAME).then_some(text));
        }
    }
}

/// A field of the extra data, or all of it: a length in two bytes, then the bytes.
fn sized<'a>(reader: &mut ByteReader<'a>) -> Option<&'a [u8]> {
    let len = u16::from_le_bytes([reader.byte()?, reader.byte()?]);
    reader.take(len.into())
}

/// Whether [`Header::read`] would need nothing after `bytes`.
pub fn is_whole(bytes: &[u8]) -> bool {
    let pass = |reader: &mut ByteReader| {
        let flags = reader.take(FIXED_LEN)?[3];
        if flags & HAS_EXTRA != 0 {
            sized(reader)?;
        }
        for _ in 0..(flags & (HAS_NAME | HAS_COMMENT)).count_ones() {
            reader.take(memchr::memchr(0, reader.rest())? + 1)?;
        }
        reader
            .take(if flags & HAS_CRC != 0 { 2 } else { 0 })
            .map(drop)
    };
    pass(&mut ByteReader::new(bytes)).is_some()
}

/// The size that a BGZF member states for itself in its `extra` data.
pub fn stated_bgzf_size(extra: &[u8]) -> Option<usize> {
    let mut reader = ByteReader::new(extra);
    loop {
        if let (b"BC", &[low, high]) = (reader.take(2)?, sized(&mut reader)?) {
            return Some(usize::from(u16::from_le_bytes([low, high])) + 1);
        }
    }
}

/// The usual header of a BGZF member.
pub const BGZF_HEADER: usize = 18;

/// The size that the member states for itself, if it is one of BGZF.
pub fn bgzf_size(member: &[u8]) -> Option<usize> {
    let mut reader = ByteReader::new(member);
    let (magic, rest) = reader.take(FIXED_LEN)?.split_first_chunk()?;
    let is_likely = *magic == MAGIC && rest.starts_with(&[DEFLATE, HAS_EXTRA]);
    stated_bgzf_size(sized(&mut reader).filter(|_| is_likely)?)
}
