//! Sizes and blocks, without decoding.

use super::{Block, Boundary, Decoder, Event, Header};
use crate::format::Result;
use crate::format::input::Input;
use std::io::Read;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ListedBlock {
    /// Counted from 0.
    pub member: u64,
    pub offset: u64,
    /// With its header.
    pub stored_len: u64,
    /// In the content of all members.
    pub position: u64,
    pub content_len: u64,
    pub header: Header,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Totals {
    pub members: u64,
    pub stored_len: u64,
    pub content_len: u64,
}

/// Goes up to the first byte that starts no member.
pub fn list_members(
    input: &mut Input<impl Read>,
    mut visit: impl FnMut(ListedBlock),
) -> Result<Totals> {
    let mut decoder = Decoder::sequential(input.offset(), 0, Decoder::NO_CONTENT);
    let (mut block, mut members) = (Block::default(), 0);
    loop {
        match decoder.next_event(input, &mut block)? {
            Event::Boundary(Boundary::Header) => members += 1,
            Event::BlockHeader(frame, _) => {
                members += u64::from(frame.header.is_short);
                visit(ListedBlock {
                    member: members - 1,
                    offset: frame.offset,
                    stored_len: frame.stored_len() as u64,
                    position: frame.position,
                    content_len: frame.header.content_len as u64,
                    header: frame.header,
                });
            }
            Event::Boundary(Boundary::Trailer { .. }) | Event::Block => {}
            Event::End => break,
        }
    }
    Ok(Totals {
        members,
        stored_len: input.offset(),
        content_len: decoder.content_len(),
    })
}
