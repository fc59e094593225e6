//! Frames encoded blocks as a member.

use super::trailer::TrailerBuilder;
use super::{EXTENDED, Header, MEMBER_HEADER, short};
use std::io::{self, Write};

#[derive(Default)]
pub struct MemberWriter {
    trailer: TrailerBuilder,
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
        if self.trailer.blocks == 0 && last && short::suits(&header) {
            short::write(&header, payload, &mut framing);
            // Writing is most of the work for a small record, so it is done in one call.
            framing.extend_from_slice(payload);
            return out.write_all(&framing);
        }
        if self.trailer.blocks == 0 {
            framing.extend(MEMBER_HEADER);
            framing[MEMBER_HEADER.len() - 1] =
                u8::from(header.content_len > 0 && header.is_extended()) * EXTENDED;
            self.member = header.content_check;
        }
        if header.content_len > 0 {
            let start = framing.len();
            let (position, member) = (self.trailer.content_len, self.member);
            Header {
                last,
                position,
                member,
                ..header
            }
            .write(&mut framing);
            self.entries.extend(self.trailer.add(
                framing.len() - start + payload.len(),
                header.content_len,
                header.content_check,
            ));
        }
        out.write_all(&framing)?;
        out.write_all(payload)?;
        if last {
            let (head, tail) = (self.trailer.head(), self.trailer.tail());
            out.write_all(&[&head, &self.entries, &tail[..]].concat())?;
            *self = Self::default();
        }
        Ok(())
    }
}
