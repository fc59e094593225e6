//! The seek table: where each block lies, read from the end of the file through the members' trailers.

use super::framing::check_version;
use super::trailer::{MAX_LOADED, Trailer};
use super::{Frame, Header, MAGIC, MARKER, short};
use crate::format::{Damage, Error, Result, is_zeros};
use memchr::memmem;
use std::io::{Read, Seek, SeekFrom};

/// Adjacent short members share an entry up to this many bytes, so that the index stays small however many there are.
const MOST_SHARED: u32 = 4 << 10;

/// A block, or a run of short members.
#[derive(Clone, Copy, Debug)]
pub struct IndexEntry {
    /// Where it starts in the file.
    pub offset: u64,
    pub stored_len: u32,
    /// Where its content lies in that of all members.
    pub position: u64,
    pub content_len: u32,
    /// Where the content of the block's member starts. `None` for short members.
    pub member_position: Option<u64>,
}

/// Entries in the order of their content. That of a recovery has gaps.
#[derive(Default)]
pub struct Index {
    pub entries: Vec<IndexEntry>,
}

fn read_at(reader: &mut (impl Read + Seek), offset: u64, len: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(len);
    reader.seek(SeekFrom::Start(offset)).map_err(Error::Read)?;
    reader
        .take(len as u64)
        .read_to_end(&mut bytes)
        .map_err(Error::Read)?;
    Ok(bytes)
}

impl Index {
    /// Reads the index of the members from `start` to the end of `reader`, and goes back to `start`.
    pub fn read(reader: &mut (impl Read + Seek), start: u64) -> Result<Self> {
        Self::read_last(reader, start, u64::MAX)
    }

    /// As [`Self::read`], for the last members that together have `least` bytes of content. Positions count from the first
    /// of those.
    pub fn read_last(reader: &mut (impl Read + Seek), start: u64, least: u64) -> Result<Self> {
        if read_at(reader, start, MAGIC.len())? != MAGIC {
            return Err(Error::Unrecognized);
        }
        // Members are found from the last to the first, so positions count back from 0 until the total is known.
        let (mut end, mut position) = (end_before_padding(reader, start)?, 0u64);
        let mut entries = Vec::<IndexEntry>::new();
        while end > start && (entries.is_empty() || position.wrapping_neg() < least) {
            if let Some(mut entry) =
                last_short(reader, start, end)?.filter(|it| it.end_offset() == end)
            {
                position = position.wrapping_sub(entry.content_len.into());
                (entry.position, end) = (position, entry.offset);
                entries.pop_if(|next| entry.absorb(next));
                entries.push(entry);
                continue;
            }
            let (member_start, trailer) = read_member(reader, start, end)?;
            let member_position = Some(position.wrapping_sub(trailer.content_len));
            let mut offset = member_start + trailer.body_len;
            for &(stored_len, content_len) in trailer.blocks.iter().rev() {
                offset -= u64::from(stored_len);
                position = position.wrapping_sub(content_len.into());
                // A skippable section has no content, and is never read.
                entries.extend((content_len > 0).then_some(IndexEntry {
                    offset,
                    stored_len,
                    position,
                    content_len,
                    member_position,
                }));
            }
            end = member_start;
        }
        entries.reverse();
        for entry in &mut entries {
            entry.position = entry.position.wrapping_sub(position);
            entry.member_position = entry.member_position.map(|it| it.wrapping_sub(position));
        }
        reader.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
        Ok(Self { entries })
    }

    /// Adds an entry after all others.
    pub fn push(&mut self, entry: IndexEntry) {
        let last = self.entries.last_mut();
        if !last.is_some_and(|last| last.absorb(&entry)) {
            self.entries.push(entry);
        }
    }

    pub fn content_len(&self) -> u64 {
        self.entries.last().map_or(0, IndexEntry::end)
    }

    /// The number of the first entry that ends after `position`.
    pub fn first_after(&self, position: u64) -> usize {
        self.entries
            .partition_point(|entry| entry.end() <= position)
    }
}

/// Where the bytes from `start` on end, less any zeros that follow the last member.
pub fn end_before_padding(reader: &mut (impl Read + Seek), start: u64) -> Result<u64> {
    let size = reader.seek(SeekFrom::End(0)).map_err(Error::Read)?;
    let (mut end, mut step) = (size, 64);
    while end > start {
        let len = (end - start).min(step);
        let bytes = read_at(reader, end - len, len as usize)?;
        if !is_zeros(&bytes) {
            end -= bytes.iter().rev().take_while(|&&byte| byte == 0).count() as u64;
            break;
        }
        (end, step) = (end - len, (2 * step).min(1 << 20));
    }
    if let Some(member) = last_short(reader, start, end)?.filter(|it| it.end_offset() <= size) {
        return Ok(member.end_offset());
    }
    // A trailer ends with its length, which is not 0, and its checksum: up to seven zeros may be its own.
    let mut ends = end..=size.min(end + 7);
    Ok(ends
        .find(|&end| end == size || read_member(reader, start, end).is_ok())
        .unwrap_or(size))
}

/// The short member that reaches `end`, if there is one, with its position left at 0. Nothing marks its end, but no
/// payload holds the magic, so it starts at the last magic before `end`. In a long member, a marker is met first.
fn last_short(reader: &mut (impl Read + Seek), start: u64, end: u64) -> Result<Option<IndexEntry>> {
    for len in [512, 8 << 10, short::MAX_LEN as u64].map(|len| len.min(end - start)) {
        // Its header may itself end in zeros.
        let bytes = read_at(reader, end - len, len as usize + 16)?;
        let before = &bytes[..bytes.len().min(len as usize)];
        let marker = memmem::rfind(before, &MARKER);
        // The checksum in a header can look like either.
        let magics = memmem::rfind_iter(before, &MAGIC)
            .take(2)
            .filter(|&magic| marker.is_none_or(|marker| marker < magic + 16));
        for magic in magics.filter(|&magic| short::starts(&bytes[magic..])) {
            let offset = end - len + magic as u64;
            if let Ok(parsed) = short::parse(&bytes[magic..], offset)
                && let frame = Frame::new(parsed, offset, 0)
                && frame.end_offset() >= end
            {
                return Ok(Some(IndexEntry::of(&frame)));
            }
        }
        if marker.is_some() {
            break;
        }
    }
    Ok(None)
}

/// The start and the trailer of the member that ends at `end`.
fn read_member(reader: &mut (impl Read + Seek), start: u64, end: u64) -> Result<(u64, Trailer)> {
    let invalid = || Damage::Other("no valid index ends here").at(end);
    let before = |end: u64, len: u64| {
        end.checked_sub(len)
            .filter(|&offset| offset >= start)
            .ok_or_else(invalid)
    };
    let len = read_at(reader, before(end, 8)?, 4)?
        .try_into()
        .map_err(|_| invalid())?;
    let len = Some(u32::from_le_bytes(len) as usize)
        .filter(|&len| len <= MAX_LOADED)
        .ok_or_else(invalid)?;
    let trailer_start = before(end, len as u64)?;
    let trailer = Trailer::parse(&read_at(reader, trailer_start, len)?);
    let trailer = trailer
        .filter(|trailer| trailer.len == len)
        .ok_or_else(invalid)?;
    let member_start = before(trailer_start, trailer.body_len)?;
    let header = <[u8; 6]>::try_from(read_at(reader, member_start, 6)?).ok();
    let header = header.filter(|header| header.starts_with(&MAGIC));
    check_version(header.ok_or_else(invalid)?, member_start)?;
    Ok((member_start, trailer))
}

impl IndexEntry {
    pub fn of(frame: &Frame) -> Self {
        let header = &frame.header;
        Self {
            offset: frame.offset,
            stored_len: frame.stored_len() as u32,
            position: frame.position,
            content_len: header.content_len as u32,
            member_position: (!header.is_short).then(|| frame.position - header.position),
        }
    }

    pub fn is_short(&self) -> bool {
        self.member_position.is_none()
    }

    pub fn end(&self) -> u64 {
        self.position.saturating_add(self.content_len.into())
    }

    fn end_offset(&self) -> u64 {
        self.offset + u64::from(self.stored_len)
    }

    /// Takes in `next` if that continues a run of short members, and tells whether it did.
    fn absorb(&mut self, next: &Self) -> bool {
        let continues = self.is_short()
            && next.is_short()
            && self.end_offset() == next.offset
            && self.position.wrapping_add(self.content_len.into()) == next.position
            && self.stored_len + next.stored_len <= MOST_SHARED;
        if continues {
            self.stored_len += next.stored_len;
            self.content_len += next.content_len;
        }
        continues
    }

    /// Parses the header with which the entry's `bytes` start, and checks it against the entry. Also returns what is
    /// left of a run.
    pub fn parse(&self, bytes: &[u8]) -> Result<(Frame, Option<Self>)> {
        let parsed = match self.is_short() {
            true if bytes.len() <= MAGIC.len() => Err(Error::truncated(bytes, self.offset)),
            true if short::starts(bytes) => short::parse(bytes, self.offset),
            _ => Header::parse(bytes, self.offset),
        };
        let frame = Frame::new(parsed?, self.offset, self.position);
        let is_in_place = (self.member_position)
            .is_none_or(|member| self.position - member == frame.header.position);
        let stored_left = self.stored_len.checked_sub(frame.stored_len() as u32);
        let content_left = (self.content_len).checked_sub(frame.header.content_len as u32);
        match (stored_left, content_left) {
            (Some(0), Some(0)) if is_in_place => Ok((frame, None)),
            (Some(stored_len @ 1..), Some(content_len @ 1..)) if self.is_short() => {
                let rest = Self {
                    offset: frame.end_offset(),
                    stored_len,
                    position: frame.end(),
                    content_len,
                    ..*self
                };
                Ok((frame, Some(rest)))
            }
            _ => Err(Damage::Sequence.at(self.offset)),
        }
    }
}
