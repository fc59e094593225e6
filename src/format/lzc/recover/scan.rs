//! Finds the intact blocks and trailers.

use crate::format::input::Input;
use crate::format::lzc::block::checksum;
use crate::format::lzc::trailer::{self, Trailer};
use crate::format::lzc::{Header, MARKER, MEMBER_HEADER};
use crate::format::{Error, Result};
use memchr::memmem::Finder;
use std::io::Read;

pub struct Find {
    pub offset: u64,
    /// The bytes that belong to it.
    pub len: u64,
    /// Whether a member header stands just before it.
    pub opens_member: bool,
    pub what: Found,
}

pub enum Found {
    /// A block whose header is intact, which tells its place and size even if its payload is not.
    Block {
        header: Header,
        header_len: usize,
        intact: bool,
    },
    /// With its last bytes, which hold the digest of its blocks.
    Trailer(Trailer, [u8; trailer::TAIL_LEN]),
}

/// Reads all of the input. No payload holds a marker, so each candidate ends at the next marker at the
/// latest, and the work is linear whatever headers claim.
pub fn scan(input: &mut Input<impl Read>) -> Result<Vec<Find>> {
    const STRETCH: usize = 1 << 20;
    let (marker, mut finds) = (Finder::new(&MARKER), Vec::new());
    loop {
        let Some(distance) = input.find(&marker, 0, STRETCH)? else {
            let len = input.peek(0)?.len();
            if len < STRETCH {
                input.consume(len);
                return Ok(finds);
            }
            input.consume(STRETCH - MEMBER_HEADER.len() - MARKER.len());
            continue;
        };
        let opens_member = input.peek(0)?[..distance].ends_with(&MEMBER_HEADER);
        input.consume(distance);
        let offset = input.offset();
        let Some((what, len)) = examine(input, &marker)? else {
            input.consume(MARKER.len());
            continue;
        };
        // What a damaged block claims may cover the start of something intact.
        input.consume(if matches!(what, Found::Block { intact: false, .. }) {
            MARKER.len()
        } else {
            len
        });
        finds.push(Find {
            offset,
            len: len as u64,
            opens_member,
            what,
        });
    }
}

/// What starts at this marker, and its length.
fn examine(input: &mut Input<impl Read>, marker: &Finder) -> Result<Option<(Found, usize)>> {
    let (offset, start) = (input.offset(), input.peek(Header::MAX_LEN)?);
    if start.starts_with(&trailer::START) {
        let next = input.find(marker, MARKER.len(), trailer::MAX_LOADED)?;
        let bytes = input.peek(0)?;
        let trailer = Trailer::parse(&bytes[..next.unwrap_or(bytes.len())]);
        return Ok(trailer.and_then(|trailer| {
            let len = trailer.len;
            Some((Found::Trailer(trailer, *bytes[..len].last_chunk()?), len))
        }));
    }
    let (header, header_len) = match Header::parse(start, offset) {
        Ok(parsed) => parsed,
        // Its checksum is right, so this is no damage, and zeros would be the wrong answer.
        Err(newer @ Error::Newer { .. }) => return Err(newer),
        Err(_) => return Ok(None),
    };
    let len = header_len + header.payload_len;
    let intact = input.find(marker, header_len, len)?.is_none()
        && input
            .peek(len)?
            .get(header_len..len)
            .is_some_and(|payload| checksum(payload) == header.payload_check);
    Ok(Some((
        Found::Block {
            header,
            header_len,
            intact,
        },
        len,
    )))
}
