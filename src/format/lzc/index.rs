//! Random access: the blocks of joined members, found from the end through their trailers.

use super::frames::check_version;
use super::trailer::{MAX_LOADED, Trailer};
use super::{Block, Frame, Header, MAGIC, MARKER, MEMBER_HEADER, short};
use crate::format::input::Input;
use crate::format::{Damage, Detected, Error, Format, Result, detect, is_zeros};
use memchr::memmem;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub struct IndexEntry {
    /// Where the block starts in the file.
    pub offset: u64,
    pub stored_len: u32,
    /// Where its content lies in that of all members.
    pub position: u64,
    pub content_len: u32,
    position_in_member: u64,
}

pub struct Index {
    entries: Vec<IndexEntry>,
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
    /// Reads the index of the members from `start` to the end of `reader`.
    pub fn read(reader: &mut (impl Read + Seek), start: u64) -> Result<Self> {
        match detect(&read_at(reader, start, Detected::BYTES)?) {
            Detected::Ours(Format::Lzc) => {}
            other => return Err(other.into()),
        }
        let (mut end, mut members) = (end_before_padding(reader, start)?, Vec::new());
        while end > start {
            if let Some((member, content_len)) =
                last_short(reader, start, end)?.filter(|(member, _)| member.end == end)
            {
                members.push((
                    member.start,
                    vec![((member.end - member.start) as u32, content_len)],
                ));
                end = member.start;
                continue;
            }
            let (member_start, trailer) = read_member(reader, start, end)?;
            if !trailer.blocks.is_empty() {
                members.push((member_start + MEMBER_HEADER.len() as u64, trailer.blocks));
            }
            end = member_start;
        }
        let (mut entries, mut position) = (Vec::new(), 0);
        for (mut offset, blocks) in members.into_iter().rev() {
            let first_position = position;
            for (stored_len, content_len) in blocks {
                let position_in_member = position - first_position;
                entries.push(IndexEntry {
                    offset,
                    stored_len,
                    position,
                    content_len,
                    position_in_member,
                });
                offset += u64::from(stored_len);
                position += u64::from(content_len);
            }
        }
        Ok(Self { entries })
    }

    pub fn content_len(&self) -> u64 {
        self.entries.last().map_or(0, IndexEntry::end)
    }

    /// The blocks that hold any of `range`.
    pub fn blocks_in(&self, range: Range<u64>) -> &[IndexEntry] {
        let from = &self.entries[self
            .entries
            .partition_point(|entry| entry.end() <= range.start)..];
        &from[..from.partition_point(|entry| !range.is_empty() && entry.position < range.end)]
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
    if let Some((member, _)) =
        last_short(reader, start, end)?.filter(|(member, _)| (end..=size).contains(&member.end))
    {
        return Ok(member.end);
    }
    // A trailer ends with its length, which is not 0, and its checksum: up to seven zeros may be its own.
    let mut ends = end..=size.min(end + 7);
    Ok(ends
        .find(|&end| end == size || read_member(reader, start, end).is_ok())
        .unwrap_or(size))
}

/// Where the member lies whose magic is the last before `end`, and the length of its content, if it is short. Nothing
/// marks its end, but no payload holds the magic; and a long member shows its marker first.
fn last_short(
    reader: &mut (impl Read + Seek),
    start: u64,
    end: u64,
) -> Result<Option<(Range<u64>, u32)>> {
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
            if let Ok((header, header_len)) = short::parse(&bytes[magic..], offset)
                && let member = (offset..offset + (header_len + header.payload_len) as u64)
                && member.end >= end
            {
                return Ok(Some((member, header.content_len as u32)));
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
    check_version(
        header
            .filter(|header| header.starts_with(&MAGIC))
            .ok_or_else(invalid)?,
        member_start,
    )?;
    Ok((member_start, trailer))
}

impl IndexEntry {
    pub fn end(&self) -> u64 {
        self.position + u64::from(self.content_len)
    }

    /// Reads the block, and checks that it is the one that the index promised.
    pub fn read(&self, reader: &mut (impl Read + Seek), block: &mut Block) -> Result<()> {
        let (offset, position) = (self.offset, self.position);
        reader.seek(SeekFrom::Start(offset)).map_err(Error::Read)?;
        let mut input = Input::at(reader, offset);
        let bytes = input.peek_sparingly(Header::MAX_LEN)?;
        let (header, header_len) = if short::starts(bytes) {
            short::parse(bytes, offset)
        } else {
            Header::parse(bytes, offset)
        }?;
        let found = (
            header.position,
            header.content_len,
            header_len + header.payload_len,
        );
        if found
            != (
                self.position_in_member,
                self.content_len as usize,
                self.stored_len as usize,
            )
        {
            return Err(Damage::Sequence.at(offset));
        }
        input.consume(header_len);
        block.read(
            Frame {
                header,
                offset,
                header_len,
                position,
            },
            &mut input,
        )
    }
}
