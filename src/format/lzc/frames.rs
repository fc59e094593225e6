//! Reads the framing of joined members in order, and checks everything but the payloads.

use super::trailer::{self, Tally};
use super::{Header, MAGIC, VERSION};
use crate::format::input::Input;
use crate::format::{Damage, Detected, Error, Result, detect};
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
    /// The content of the blocks so far.
    pub fn content_len(&self) -> u64 {
        self.content_len
    }

    /// The members that have begun.
    pub fn members(&self) -> u64 {
        self.members
    }

    /// Reads up to the next payload, which the caller must then read or skip. `None` at a proper end.
    pub fn next_block(&mut self, input: &mut Input<impl Read>) -> Result<Option<Frame>> {
        loop {
            let Some(member) = &mut self.member else {
                if self.members > 0 && input.is_at_end()? {
                    return Ok(None);
                }
                self.begin_member(input)?;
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
        let (offset, start) = (input.offset(), input.peek_sparingly(Detected::BYTES)?);
        if !MAGIC.starts_with(&start[..start.len().min(MAGIC.len())]) {
            return Err(if self.members == 0 {
                detect(start).into()
            } else {
                Damage::TrailingBytes.at(offset)
            });
        }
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
        let (offset, bytes) = (input.offset(), input.peek_sparingly(Header::MAX_LEN)?);
        if bytes.starts_with(&trailer::START) {
            return Err(Damage::Sequence.at(offset));
        }
        let (header, header_len) = Header::parse(bytes, offset)?;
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
