//! Frames encoded blocks as a member.

use super::trailer::Tally;
use super::{Header, MEMBER_HEADER};
use std::io::{self, Write};

#[derive(Default)]
pub struct MemberWriter {
    tally: Tally,
    entries: Vec<u8>,
    member: u32,
}

impl MemberWriter {
    /// Writes the next block, and after the `last` the trailer; a further block starts a new member.
    /// Only an empty member has a block with no content, which is left out.
    pub fn write(
        &mut self,
        header: Header,
        payload: &[u8],
        last: bool,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let mut framing = Vec::with_capacity(MEMBER_HEADER.len() + Header::MAX_LEN);
        if self.tally.blocks == 0 {
            framing.extend(MEMBER_HEADER);
            self.member = header.content_check;
        }
        if header.content_len > 0 {
            let start = framing.len();
            let (position, member) = (self.tally.content_len, self.member);
            Header {
                last,
                position,
                member,
                ..header
            }
            .write(&mut framing);
            self.entries.extend(
                self.tally
                    .add(&header, framing.len() - start + payload.len()),
            );
        }
        out.write_all(&framing)?;
        out.write_all(payload)?;
        if last {
            out.write_all(&[&self.tally.head(), &self.entries, &self.tally.tail()[..]].concat())?;
            *self = Self::default();
        }
        Ok(())
    }
}
