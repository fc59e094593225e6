//! Speculative parallel decoding of gzip that falls into independent pieces: BGZF, and what lzc writes.
//!
//! A cut is only a guess. A piece counts once it has decoded without any history and has ended exactly at its cut, which
//! proves the start of the next. At the first piece that fails this, or has not all arrived, the input is put back, and
//! the caller goes on in order.

use super::checker::{Checker, Decoded};
use super::compress::PART_SIZE;
use super::header::{BGZF_HEADER, bgzf_size};
use super::members::{MOST_TRAILERS, Members};
use crate::codec::deflate::{PART_END, WINDOW};
use crate::format::input::{Input, POLL_INTERVAL, Stream, Timeout};
use crate::format::output::Output;
use crate::format::{Error, Result};
use crate::pipeline::{self, Flow, Spill, Supply};
use crate::platform::Buffer;
use memchr::memmem::Finder;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The length of an empty stored block, and its complement.
const EMPTY_LENGTHS: [u8; 4] = [0, 0, 0xFF, 0xFF];
/// Room for the last part of one of our members and the first of the next.
const MOST_PACKED: usize = 2 * PART_SIZE + (64 << 10);
const MOST_CONTENT: usize = 2 * PART_SIZE + 1;
/// A writer that flushes this often makes pieces that cost more to hand out than to inflate.
const LEAST_PACKED: usize = 256;
const LEAST_CONTENT: usize = 64 << 10;
/// Members of BGZF are gathered until they have this much content, or take as many bytes.
const BGZF_PIECE: usize = 1 << 20;

#[derive(Default)]
pub struct Piece {
    pub packed: Buffer,
    pub offset: u64,
    /// Whether it starts, and ends, inside a member.
    pub starts_inside: bool,
    pub ends_inside: bool,
    pub decoded: Decoded,
    pub proven: bool,
}

impl Piece {
    pub fn decode(&mut self, members: &mut Members) -> bool {
        members.restart(self.starts_inside.then_some(&[]));
        let len = self.packed.len();
        let held_back = if self.ends_inside {
            EMPTY_LENGTHS.len()
        } else {
            0
        };
        self.packed.set_len(len - held_back);
        let mut input = Input::holding(std::mem::take(&mut self.packed), self.offset);
        let ends_at_cut = match members.fill(&mut input, &mut self.decoded, MOST_CONTENT) {
            Err(Error::Truncated { .. }) => self.ends_inside && members.awaits_stored_lengths(),
            Ok(is_over) => is_over && !self.ends_inside && input.buffered().is_empty(),
            Err(_) => false,
        };
        self.packed = input.into_buffer();
        self.packed.set_len(len);
        if ends_at_cut {
            self.decoded.hash(members.wrapper);
        }
        ends_at_cut
    }
}

enum Cut {
    Inside(usize),
    Between(usize),
    /// A member of BGZF has begun, and the input pauses.
    Late,
    None,
}

/// The members of BGZF that have arrived, as far as they make one piece.
fn find_bgzf_cut(input: &mut Stream, wait: &mut Timeout) -> Result<Cut> {
    let (mut len, mut content, mut is_late) = (0, 0, false);
    for _ in 1..MOST_TRAILERS {
        let has_header = input.arrives(len + BGZF_HEADER, wait)?;
        let size = bgzf_size(&input.buffered()[len..]).filter(|&size| size > BGZF_HEADER);
        if !has_header || !input.arrives(len + size.unwrap_or(0), wait)? {
            is_late = true;
            break;
        }
        let member = size.and_then(|size| input.buffered()[len..].get(..size));
        let Some(member @ &[.., low, high, top, _]) = member else {
            break;
        };
        len += member.len();
        content += u32::from_le_bytes([low, high, top, 0]) as usize;
        if len.max(content) >= BGZF_PIECE {
            break;
        }
    }
    Ok(match len {
        0 if is_late => Cut::Late,
        0 => Cut::None,
        _ => Cut::Between(len),
    })
}

fn find_cut(input: &mut Stream, part_end: &Finder, inside: bool) -> Result<Cut> {
    // Input that takes longer than this for a piece is no faster than inflating in order.
    let wait = &mut Timeout(POLL_INTERVAL);
    if !inside && let cut @ (Cut::Between(_) | Cut::Late) = find_bgzf_cut(input, wait)? {
        return Ok(cut);
    }
    let until = if inside { MOST_PACKED } else { MOST_PACKED / 2 };
    let found = input.find_in_time(part_end, 0, until, wait)?;
    Ok(match (found, input.buffered().len()) {
        (Some(found @ LEAST_PACKED..), _) => Cut::Inside(found + PART_END.len()),
        (None, rest) if inside && rest < until && input.has_ended() => Cut::Between(rest),
        _ => Cut::None,
    })
}

/// Decodes as far as pieces go, from the start of a member, and leaves `members` and `checker` ready to
/// go on from there. Tells whether pieces are worth trying again at a later member.
pub fn decompress(
    input: &mut Stream,
    output: &mut Output,
    threads: usize,
    members: &mut Members,
    checker: &mut Checker,
) -> Result<bool> {
    let (part_end, wrapper) = (Finder::new(&PART_END), members.wrapper);
    let (given_up, mut is_late, mut cut_inside) = (AtomicBool::new(false), false, false);
    let (mut history, mut proven_inside, mut unproven) = (Vec::new(), None, Vec::new());
    pipeline::run_with(
        input.cancellation(),
        threads,
        |piece: &mut Piece| {
            if given_up.load(Relaxed) {
                return Ok(Supply::Nothing);
            }
            let (len, ends_inside) = match find_cut(input, &part_end, cut_inside)? {
                Cut::Inside(len) => (len, true),
                Cut::Between(len) => (len, false),
                cut => {
                    is_late = matches!(cut, Cut::Late);
                    return Ok(Supply::Nothing);
                }
            };
            piece.offset = input.offset();
            piece.starts_inside = std::mem::replace(&mut cut_inside, ends_inside);
            piece.ends_inside = ends_inside;
            input.read_into(&mut piece.packed, len)?;
            Ok(Supply::More)
        },
        || {
            let (mut members, given_up) = (Members::new(wrapper), &given_up);
            move |piece: &mut Piece, _: Spill<_>| {
                piece.proven = piece.decode(&mut members);
                if !piece.proven
                    || (piece.ends_inside && piece.decoded.content.len() < LEAST_CONTENT)
                {
                    given_up.store(true, Relaxed);
                }
                Ok(())
            }
        },
        |piece| {
            if !piece.proven || !unproven.is_empty() {
                unproven.extend_from_slice(&piece.packed);
                return Ok(Flow::Continue(()));
            }
            // A match cannot reach into the member before.
            let Decoded {
                content, trailers, ..
            } = &piece.decoded;
            let start = trailers
                .last()
                .map(|&(end, _)| end)
                .inspect(|_| history.clear());
            let start = start.unwrap_or(0).max(content.len().saturating_sub(WINDOW));
            history.extend_from_slice(&content[start..]);
            history.drain(..history.len().saturating_sub(WINDOW));
            proven_inside = Some(piece.ends_inside);
            checker.write(&piece.decoded, output)
        },
    )?;
    if !unproven.is_empty() {
        input.unread(&unproven);
    }
    if let Some(is_inside) = proven_inside {
        members.restart(is_inside.then_some(&history));
    }
    Ok(is_late && !given_up.into_inner())
}
