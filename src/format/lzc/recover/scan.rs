//! Finds the intact blocks and trailers.

use crate::format::input::Input;
use crate::format::lzc::block::checksum;
use crate::format::lzc::framing::check_version;
use crate::format::lzc::trailer::{self, Trailer};
use crate::format::lzc::{Header, MAGIC, MARKER, MEMBER_HEADER, short};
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
/// latest, and the work is linear whatever headers claim. The same goes for the magic and short members.
pub fn scan(input: &mut Input<impl Read>) -> Result<Vec<Find>> {
    const STRETCH: usize = 1 << 20;
    let (marker, magic, mut finds) = (Finder::new(&MARKER), Finder::new(&MAGIC), Vec::new());
    // Where the next marker is, or how far there is none; and how far a damaged block claims to reach.
    let (mut next_marker, mut is_marker, mut claimed) = (input.offset(), false, 0);
    loop {
        if !is_marker || next_marker < input.offset() {
            let searched =
                next_marker.saturating_sub(input.offset() + MARKER.len() as u64) as usize;
            let found = input.find(&marker, searched, STRETCH)?;
            (next_marker, is_marker) = (
                input.offset() + found.unwrap_or(STRETCH) as u64,
                found.is_some(),
            );
        }
        let distance = (next_marker - input.offset()) as usize;
        // Version 1 let the magic stand in a payload.
        let skipped = claimed.max(input.offset()) - input.offset();
        let short = input.find(&magic, skipped.min(distance as u64) as usize, distance)?;
        if let Some(short) =
            short.filter(|&short| !is_marker || short + MEMBER_HEADER.len() != distance)
        {
            input.consume(short);
            let found = examine_short(input, [&marker, &magic])?;
            input.consume(found.as_ref().map_or(MAGIC.len(), |find| find.len as usize));
            finds.extend(found);
            continue;
        }
        if !is_marker {
            let len = input.peek(0)?.len();
            if len < STRETCH {
                input.consume(len);
                return Ok(finds);
            }
            input.consume(STRETCH - MEMBER_HEADER.len() - MARKER.len());
            continue;
        }
        let before = input.peek(0)?[..distance].last_chunk();
        let opens_member = before.is_some_and(|&header| {
            header[..MAGIC.len()] == MAGIC && check_version(header, 0).is_ok()
        });
        input.consume(distance);
        let offset = input.offset();
        let Some((what, len)) = examine(input, &marker)? else {
            input.consume(MARKER.len());
            continue;
        };
        if let Found::Block {
            header,
            intact: false,
            ..
        } = what
        {
            // What a damaged block claims may cover the start of something intact.
            input.consume(MARKER.len());
            claimed = if header.is_unflagged {
                offset + len as u64
            } else {
                0
            };
        } else {
            input.consume(len);
        }
        finds.push(Find {
            offset,
            len: len as u64,
            opens_member,
            what,
        });
    }
}

/// The short member at this magic, if it is all there. Only decoding it will tell whether it is intact.
fn examine_short(input: &mut Input<impl Read>, marks: [&Finder; 2]) -> Result<Option<Find>> {
    let (offset, start) = (input.offset(), input.peek(Header::MAX_LEN)?);
    let Some(Ok((header, header_len))) = short::starts(start).then(|| short::parse(start, offset))
    else {
        return Ok(None);
    };
    let len = header_len + header.payload_len;
    let is_whole = input.find(marks[1], header_len, len)?.is_none()
        && input.find(marks[0], header_len, len)?.is_none()
        && input.peek(len)?.len() >= len;
    let what = Found::Block {
        header,
        header_len,
        intact: true,
    };
    Ok(is_whole.then_some(Find {
        offset,
        len: len as u64,
        opens_member: true,
        what,
    }))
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
