//! Parses the framing of joined members in order, and checks everything but the payloads. It does no I/O.

use super::trailer::{self, TAIL_LEN, TrailerBuilder};
use super::{
    EXTENDED, Frame, Header, MAGIC, MARKER, MEMBER_HEADER, SECTIONS, VERSION, header, short,
};
use crate::format::{Damage, Error, Result};
use crc32fast::Hasher;

/// A part of the framing that has passed its checks.
pub enum Element {
    Boundary(Boundary),
    /// Its payload comes next, and is for the caller to read or skip.
    BlockHeader(Frame),
    /// The next byte, if there is one, starts no member.
    End,
}

/// The start or the end of a member that is not short.
pub enum Boundary {
    Header,
    Trailer { content_len: u64, blocks: u64 },
}

#[derive(Default)]
pub struct Framing {
    /// The member that has begun and not ended.
    member: Option<Member>,
    has_begun: bool,
    content_len: u64,
}

#[derive(Default)]
struct Member {
    is_extended: bool,
    has_sections: bool,
    sections: u64,
    /// The latest block that is no section.
    previous: Option<Header>,
    /// The trailer follows from the blocks, so it is compared and not parsed.
    expected: TrailerBuilder,
    /// Once the trailer has begun.
    progress: Option<TrailerProgress>,
}

/// The index in a trailer has no size limit, so it is checked as it passes.
struct TrailerProgress {
    offset: u64,
    index_left: u64,
    index_crc: Hasher,
}

impl Framing {
    /// For members that follow `position` bytes of other content.
    pub fn at(position: u64) -> Self {
        Self {
            content_len: position,
            ..Self::default()
        }
    }

    /// The content up to the end of the latest block.
    pub fn content_len(&self) -> u64 {
        self.content_len
    }

    /// Returns how many of `bytes`, which start at `offset`, it has consumed, and the element that they complete, if
    /// any. [`Error::Truncated`] changes nothing, so it can be called again with more bytes.
    pub fn parse(
        &mut self,
        bytes: &[u8],
        offset: u64,
        is_last: bool,
    ) -> Result<(usize, Option<Element>)> {
        let Some(member) = &mut self.member else {
            return (self.begin_member(bytes, offset, is_last))
                .map(|(len, element)| (len, Some(element)));
        };
        let is_after_blocks =
            (member.previous).map_or(bytes.starts_with(&trailer::START), |block| block.last);
        let is_section =
            bytes.starts_with(&MARKER) && bytes.get(MARKER.len()) == Some(&header::SECTION);
        if member.progress.is_none() && (!is_after_blocks || member.has_sections && is_section) {
            let frame = member.parse_block_header(bytes, offset, self.content_len)?;
            self.content_len = frame.end();
            return Ok((frame.header_len, Some(Element::BlockHeader(frame))));
        }
        let (len, trailer) = member.check_trailer(bytes, offset)?;
        self.member.take_if(|_| trailer.is_some());
        Ok((len, trailer))
    }

    fn begin_member(
        &mut self,
        bytes: &[u8],
        offset: u64,
        is_last: bool,
    ) -> Result<(usize, Element)> {
        if !bytes.starts_with(&MAGIC) {
            return match MAGIC.starts_with(bytes) {
                true if !is_last => Err(Error::truncated(bytes, offset)),
                _ if self.has_begun => Ok((0, Element::End)),
                _ => Err(Error::Unrecognized),
            };
        }
        self.has_begun = true;
        if short::starts(bytes) {
            let frame = Frame::new(short::parse(bytes, offset)?, offset, self.content_len);
            self.content_len = frame.end();
            return Ok((frame.header_len, Element::BlockHeader(frame)));
        }
        let header = bytes
            .first_chunk()
            .ok_or_else(|| Error::truncated(bytes, offset))?;
        let flags = check_version(*header, offset)?;
        self.member = Some(Member {
            is_extended: flags & EXTENDED != 0,
            has_sections: flags & SECTIONS != 0,
            ..Member::default()
        });
        Ok((MEMBER_HEADER.len(), Element::Boundary(Boundary::Header)))
    }
}

impl Member {
    fn parse_block_header(&mut self, bytes: &[u8], offset: u64, position: u64) -> Result<Frame> {
        if bytes.starts_with(&trailer::START) {
            return Err(Damage::Sequence.at(offset));
        }
        let frame = Frame::new(Header::parse(bytes, offset)?, offset, position);
        let header = frame.header;
        let is_announced = match header.section {
            Some(_) => self.has_sections,
            None => header.is_extended() == self.is_extended,
        };
        if !is_announced {
            return Err(Damage::Header.at(offset));
        }
        if header.position != self.expected.content_len
            || (self.previous).is_some_and(|block| block.member != header.member)
        {
            return Err(Damage::Sequence.at(offset));
        }
        self.expected
            .add(frame.stored_len(), header.content_len, header.content_check);
        match header.section {
            Some(_) => self.sections += 1,
            None => self.previous = Some(header),
        }
        Ok(frame)
    }

    /// Takes the trailer's head, some of its index, or its tail.
    fn check_trailer(&mut self, bytes: &[u8], offset: u64) -> Result<(usize, Option<Element>)> {
        let expected = &self.expected;
        let Some(progress) = &mut self.progress else {
            let head = expected.head();
            let differs = head.iter().zip(bytes).any(|(ours, theirs)| ours != theirs);
            let has_idle_flag = (self.is_extended && self.previous.is_none())
                || (self.has_sections && self.sections == 0);
            if differs || has_idle_flag {
                return Err(Damage::Trailer.at(offset));
            } else if bytes.len() < head.len() {
                return Err(Error::truncated(bytes, offset));
            }
            self.progress = Some(TrailerProgress {
                offset,
                index_left: expected.entries_len,
                index_crc: Hasher::new(),
            });
            return Ok((head.len(), None));
        };
        if let len @ 1.. = progress.index_left.min(bytes.len() as u64) {
            progress.index_crc.update(&bytes[..len as usize]);
            progress.index_left -= len;
            return Ok((len as usize, None));
        }
        let tail = bytes
            .first_chunk()
            .ok_or_else(|| Error::truncated(bytes, offset))?;
        if *tail != expected.tail()
            || progress.index_crc.clone().finalize() != expected.entries_crc()
        {
            return Err(Damage::Trailer.at(progress.offset));
        }
        let trailer = Boundary::Trailer {
            content_len: expected.content_len,
            blocks: expected.blocks - self.sections,
        };
        Ok((TAIL_LEN, Some(Element::Boundary(trailer))))
    }
}

/// Refuses a member header, at `offset`, that this version cannot read. Returns its flags.
pub fn check_version([.., version, flags]: [u8; 6], offset: u64) -> Result<u8> {
    match version {
        VERSION if flags & !(EXTENDED | SECTIONS) == 0 => Ok(flags),
        VERSION => Err(Error::newer("flag", flags, offset + 5)),
        _ => Err(Error::newer("version", version, offset + 4)),
    }
}
