//! Decodes gzip on all threads where it falls into independent pieces: BGZF, and what lzc writes.
//!
//! A cut is only a guess. A piece counts once it has decoded without any history and has ended
//! exactly at its cut, which proves the start of the next. At the first piece that does not, the
//! input is put back, and the caller goes on in order.

use super::header::{BGZF_HEADER, bgzf_size};
use super::members::{Checker, Decoded, EMPTY_LENGTHS, Members};
use crate::codec::deflate::{PART_END, WINDOW};
use crate::format::input::{Input, Stream};
use crate::format::output::Output;
use crate::format::{Error, Result};
use crate::pipeline::{self, Flow, Spill, Supply};
use crate::platform::Buffer;
use memchr::memmem::Finder;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Room for the last part of one of our members and the first of the next.
const MOST_PACKED: usize = 2 * super::PART_SIZE + (64 << 10);
const MOST_CONTENT: usize = 2 * super::PART_SIZE + 1;
/// Each holds at most 64 KiB.
const BGZF_MEMBERS: usize = 16;

#[derive(Default)]
struct Piece {
    packed: Buffer,
    offset: u64,
    /// Whether it starts, and ends, inside a member.
    starts_inside: bool,
    ends_inside: bool,
    decoded: Decoded,
    proven: bool,
}

impl Piece {
    fn decode(&mut self, members: &mut Members) -> bool {
        members.restart(self.starts_inside.then_some(&[]));
        let held_back = if self.ends_inside {
            EMPTY_LENGTHS.len()
        } else {
            0
        };
        let body = &self.packed[..self.packed.len() - held_back];
        let mut input = Input::at(body, self.offset);
        let ends_at_cut = match members.fill(&mut input, &mut self.decoded, MOST_CONTENT) {
            Err(Error::Truncated { .. }) => self.ends_inside && members.awaits_empty_lengths(),
            Ok(true) => {
                let end = self.offset + body.len() as u64;
                let last = self.decoded.trailers.last();
                !self.ends_inside && last.is_some_and(|trailer| trailer.offset + 8 == end)
            }
            _ => false,
        };
        if !ends_at_cut {
            return false;
        }
        self.decoded.hash();
        true
    }
}

/// The length of the next piece and whether it ends inside a member, if a cut can be found.
fn find_cut(input: &mut Stream, part_end: &Finder, inside: bool) -> Result<Option<(usize, bool)>> {
    let mut len = 0;
    for _ in 0..if inside { 0 } else { BGZF_MEMBERS } {
        let member = input.peek(len + BGZF_HEADER)?.get(len..);
        len += member.and_then(bgzf_size).unwrap_or(0);
    }
    if len > 0 {
        return Ok(Some((len, false)));
    }
    let until = if inside { MOST_PACKED } else { MOST_PACKED / 2 };
    if let Some(found) = input.find(part_end, 0, until)? {
        return Ok(Some((found + PART_END.len(), true)));
    }
    let rest = input.peek(0)?.len();
    Ok((inside && rest < until).then_some((rest, false)))
}

/// Decodes as far as pieces go, and leaves `members` and `checker` ready to go on from there.
pub fn decompress(
    input: &mut Stream,
    output: &mut Output,
    threads: usize,
    members: &mut Members,
    checker: &mut Checker,
) -> Result<()> {
    let (part_end, failed) = (Finder::new(&PART_END), AtomicBool::new(false));
    let (mut cut_inside, mut proven_inside) = (false, false);
    let (mut history, mut unproven) = (Vec::new(), Vec::new());
    pipeline::run(
        threads,
        |piece: &mut Piece| {
            let cut = if failed.load(Relaxed) {
                None
            } else {
                find_cut(input, &part_end, cut_inside)?
            };
            let Some((len, ends_inside)) = cut else {
                return Ok(Supply::Nothing);
            };
            piece.offset = input.offset();
            piece.starts_inside = std::mem::replace(&mut cut_inside, ends_inside);
            piece.ends_inside = ends_inside;
            input.read_into(&mut piece.packed, len)?;
            Ok(Supply::More)
        },
        || {
            let mut members = Members::new();
            move |piece: &mut Piece, _: Spill<_>| {
                piece.proven = piece.decode(&mut members);
                Ok(())
            }
        },
        |piece| {
            if !piece.proven || failed.load(Relaxed) {
                failed.store(true, Relaxed);
                unproven.extend_from_slice(&piece.packed);
                return Ok(Flow::Continue(()));
            }
            let content = &piece.decoded.content;
            history.extend_from_slice(&content[content.len().saturating_sub(WINDOW)..]);
            history.drain(..history.len().saturating_sub(WINDOW));
            proven_inside = piece.ends_inside;
            checker.write(&piece.decoded, output)
        },
    )?;
    if !unproven.is_empty() {
        input.unread(&unproven);
    }
    members.restart(proven_inside.then_some(&history));
    Ok(())
}
