//! Reads the framing of joined members in order, and checks everything but the payloads.

use super::trailer::{self, Tally};
use super::{Header, VERSION};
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
    tally: Tally,
    previous: Option<Header>,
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
        check_version(input.take()?, offset)?;
        self.member = Some(Member::default());
        self.members += 1;
        Ok(())
    }

    fn end_member(&mut self, input: &mut Input<impl Read>) -> Result<()> {
        let tally = self.member.take().unwrap_or_default().tally;
        let mismatch = Damage::Trailer.at(input.offset());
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

/// Refuses a member header, at `offset`, that this version cannot read.
pub fn check_version([.., version, flags]: [u8; 6], offset: u64) -> Result<()> {
    match (version, flags) {
        (VERSION, 0) => Ok(()),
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

impl Member {
    fn read_header(&mut self, input: &mut Input<impl Read>, position: u64) -> Result<Frame> {
        let offset = input.offset();
        // A whole member can be shorter than the longest header, and must not wait for the next.
        let (header, header_len) = loop {
            let bytes = input.buffered();
            if bytes.starts_with(&trailer::START) {
                return Err(Damage::Sequence.at(offset));
            }
            match Header::parse(bytes, offset) {
                Err(Error::Truncated { .. }) if !input.has_ended() => {
                    input.peek_sparingly(bytes.len() + 1)?
                }
                parsed => break parsed?,
            };
        };
        if header.position != self.tally.content_len
            || self
                .previous
                .is_some_and(|block| block.member != header.member)
        {
            return Err(Damage::Sequence.at(offset));
        }
        input.consume(header_len);
        self.tally.add(&header, header_len + header.payload_len);
        self.previous = Some(header);
        Ok(Frame {
            header,
            offset,
            header_len,
            position,
        })
    }
}
