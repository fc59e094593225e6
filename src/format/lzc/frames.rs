//! Reads the framing of joined members in order, and checks everything but the payloads.

use super::trailer::{self, TrailerBuilder};
use super::{EXTENDED, Header, MAGIC, VERSION, short};
use crate::format::detect::detect_next;
use crate::format::input::Input;
use crate::format::{Damage, Detected, Error, Format, Result};
use std::io::Read;

/// A block's header, and where it stands.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    pub header: Header,
    /// Where the header starts in the input.
    pub offset: u64,
    pub header_len: usize,
    /// Where the content lies in that of all members.
    pub position: u64,
}

impl Frame {
    /// Where the content ends in that of all members.
    pub fn end(&self) -> u64 {
        self.position.saturating_add(self.header.content_len as u64)
    }

    /// The bytes of the header and the payload.
    pub fn stored_len(&self) -> usize {
        self.header_len + self.header.payload_len
    }
}

#[derive(Default)]
pub struct Frames {
    /// The member that has begun and not ended.
    member: Option<Member>,
    members: u64,
    content_len: u64,
}

#[derive(Default)]
struct Member {
    tally: TrailerBuilder,
    previous: Option<Header>,
    is_extended: bool,
}

impl Frames {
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

    /// The members that have begun.
    pub fn members(&self) -> u64 {
        self.members
    }

    /// Reads up to the next payload, which the caller must then read or skip. `None` after a member,
    /// if the next byte starts no other.
    pub fn next_block(&mut self, input: &mut Input<impl Read>) -> Result<Option<Frame>> {
        loop {
            let Some(member) = &mut self.member else {
                match detect_next(input)? {
                    Detected::Ours(Format::Lzc)
                        if short::starts(input.peek_sparingly(MAGIC.len() + 1)?) =>
                    {
                        let frame = read_frame(input, self.content_len, short::parse)?;
                        input.consume(frame.header_len);
                        (self.members, self.content_len) = (self.members + 1, frame.end());
                        return Ok(Some(frame));
                    }
                    Detected::Ours(Format::Lzc) => self.begin_member(input)?,
                    _ if self.members > 0 => return Ok(None),
                    other => return Err(other.into()),
                }
                continue;
            };
            let expects_trailer = match member.previous {
                Some(previous) => previous.last,
                None => input
                    .peek_sparingly(trailer::START.len())?
                    .starts_with(&trailer::START),
            };
            if expects_trailer {
                self.end_member(input)?;
                continue;
            }
            let frame = member.read_header(input, self.content_len)?;
            self.content_len += frame.header.content_len as u64;
            return Ok(Some(frame));
        }
    }

    fn begin_member(&mut self, input: &mut Input<impl Read>) -> Result<()> {
        let offset = input.offset();
        let is_extended = check_version(input.take()?, offset)?;
        self.member = Some(Member {
            is_extended,
            ..Member::default()
        });
        self.members += 1;
        Ok(())
    }

    fn end_member(&mut self, input: &mut Input<impl Read>) -> Result<()> {
        let Member {
            tally, is_extended, ..
        } = self.member.take().unwrap_or_default();
        let mismatch = Damage::Trailer.at(input.offset());
        if is_extended && tally.blocks == 0 {
            return Err(mismatch);
        }
        let (head, mut crc) = (tally.head(), crc32fast::Hasher::new());
        let start = input.peek_sparingly(head.len())?;
        if !head.starts_with(&start[..start.len().min(head.len())]) {
            return Err(mismatch);
        }
        input.visit(head.len() as u64, |_| ())?;
        input.visit(tally.entries_len, |bytes| crc.update(bytes))?;
        if input.take()? == tally.tail() && crc.finalize() == tally.entries_crc() {
            Ok(())
        } else {
            Err(mismatch)
        }
    }
}

/// Refuses a member header, at `offset`, that this version cannot read. Returns whether its blocks are extended.
pub fn check_version([.., version, flags]: [u8; 6], offset: u64) -> Result<bool> {
    match (version, flags) {
        (VERSION, 0 | EXTENDED) => Ok(flags == EXTENDED),
        (VERSION, value) => Err(Error::Newer {
            offset: offset + 5,
            what: "flag",
            value,
        }),
        (value, _) => Err(Error::Newer {
            offset: offset + 4,
            what: "version",
            value,
        }),
    }
}

/// Parses the header that comes next, and leaves it unconsumed. A whole member can be shorter than the longest header,
/// and must not wait for the next.
fn read_frame(
    input: &mut Input<impl Read>,
    position: u64,
    parse: impl Fn(&[u8], u64) -> Result<(Header, usize)>,
) -> Result<Frame> {
    let offset = input.offset();
    loop {
        let bytes = input.buffered();
        match parse(bytes, offset) {
            Err(Error::Truncated { .. }) if !input.has_ended() => {
                input.peek_sparingly(bytes.len() + 1)?
            }
            parsed => {
                return parsed.map(|(header, header_len)| Frame {
                    header,
                    offset,
                    header_len,
                    position,
                });
            }
        };
    }
}

impl Member {
    fn read_header(&mut self, input: &mut Input<impl Read>, position: u64) -> Result<Frame> {
        let frame = read_frame(input, position, |bytes, offset| {
            match bytes.starts_with(&trailer::START) {
                true => Err(Damage::Sequence.at(offset)),
                false => Header::parse(bytes, offset),
            }
        })?;
        let header = frame.header;
        if header.is_extended() != self.is_extended {
            return Err(Damage::Header.at(frame.offset));
        }
        if header.position != self.tally.content_len
            || self
                .previous
                .is_some_and(|block| block.member != header.member)
        {
            return Err(Damage::Sequence.at(frame.offset));
        }
        input.consume(frame.header_len);
        self.tally.add(&header, frame.stored_len());
        self.previous = Some(header);
        Ok(frame)
    }
}
