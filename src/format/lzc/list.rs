//! Sizes and blocks, without decoding.

use super::{Frames, Header};
use crate::format::Result;
use crate::format::input::Input;
use std::io::{Read, Seek};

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
    input: &mut Input<impl Read + Seek>,
    mut visit: impl FnMut(ListedBlock),
) -> Result<Totals> {
    let mut frames = Frames::default();
    while let Some(frame) = frames.next_block(input)? {
        input.skip(frame.header.payload_len as u64)?;
        visit(ListedBlock {
            member: frames.members() - 1,
            offset: frame.offset,
            stored_len: input.offset() - frame.offset,
            position: frame.position,
            content_len: frame.header.content_len as u64,
            header: frame.header,
        });
    }
    Ok(Totals {
        members: frames.members(),
        stored_len: input.offset(),
        content_len: frames.content_len(),
    })
}
