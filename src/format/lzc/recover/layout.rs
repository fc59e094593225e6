//! Sorts what was found into members, and gives each block its place in the whole content.

use super::scan::{Find, Found};
use crate::format::lzc::trailer::{Trailer, TrailerBuilder};
use crate::format::lzc::{Frame, Header, MEMBER_HEADER};
use crate::format::{Error, Result};
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

/// A member with any content takes this much, so fewer unexplained bytes hide none.
const SMALLEST_MEMBER: u64 = 13;

#[derive(Default)]
pub struct Layout {
    /// The intact blocks, in the order of their content.
    pub frames: Vec<Frame>,
    pub content_len: u64,
    /// The positions at which an unknown amount of content may be missing.
    pub open_ends: Vec<u64>,
}

#[derive(Default)]
struct Member<'a> {
    /// By position; with whether the payload is intact.
    blocks: BTreeMap<u64, (Frame, bool)>,
    trailer: Option<&'a Trailer>,
    /// Where the member must have begun and ended in the input, as far as the finds tell.
    extent: Range<u64>,
}

impl Layout {
    /// `input` is the stretch that was scanned.
    pub fn new(finds: &[Find], input: Range<u64>) -> Self {
        let mut layout = Self::default();
        let mut explained = input.start;
        for member in group(finds) {
            layout.note_unexplained(explained..member.extent.start, &member);
            explained = explained.max(member.extent.end + member.lost_trailer_len());
            layout.place(&member);
        }
        layout.note_unexplained(explained..input.end, &Member::default());
        if finds.is_empty() {
            layout.open_ends.push(0);
        }
        layout.open_ends.dedup();
        layout
    }

    /// Bytes between members may be all that is left of another, unless they are the lost first blocks
    /// of the `next`.
    fn note_unexplained(&mut self, bytes: Range<u64>, next: &Member) {
        let header_len = if next.is_short() || next.extent.is_empty() {
            0
        } else {
            MEMBER_HEADER.len() as u64
        };
        if bytes.end.saturating_sub(bytes.start)
            >= next.lost_start_len() + SMALLEST_MEMBER + header_len
        {
            self.open_ends.push(self.content_len);
        }
    }

    fn place(&mut self, member: &Member) {
        let intact = member.blocks.values().filter(|(_, intact)| *intact);
        let start = self.content_len;
        self.frames.extend(intact.map(|&(frame, _)| Frame {
            position: start.saturating_add(frame.header.position),
            ..frame
        }));
        let last = member.last_block();
        let len = member
            .trailer
            .map_or(last.map_or(0, |block| block.end()), |trailer| {
                trailer.content_len
            });
        self.content_len = start.saturating_add(len);
        if member.trailer.is_none() && !last.is_some_and(|block| block.last) {
            self.open_ends.push(self.content_len);
        }
    }

    /// Refuses a layout with more than `most` bytes of gaps.
    pub fn limit_zeros(&self, most: u64) -> Result<()> {
        let blocks = self.frames.iter().map(|frame| {
            (
                frame.offset,
                frame.position,
                frame.header.content_len as u64,
            )
        });
        let end = (
            self.frames.last().map_or(0, |frame| frame.offset),
            self.content_len,
            0,
        );
        let mut recovered = 0;
        for (offset, position, len) in blocks.chain([end]) {
            if position - recovered > most {
                return Err(Error::Gap {
                    offset,
                    gap: position - recovered,
                });
            }
            recovered += len;
        }
        Ok(())
    }
}

fn group(finds: &[Find]) -> Vec<Member<'_>> {
    let mut members: Vec<Member> = Vec::new();
    // The members that may get more blocks, by their tag; and the one that got the last.
    let (mut open, mut latest) = (HashMap::new(), None);
    for find in finds {
        let known = match &find.what {
            Found::Block { header, .. } => open
                .get(&header.member)
                .copied()
                .filter(|&index: &usize| members[index].takes(header, find)),
            Found::Trailer(trailer, tail) => latest.filter(|&index: &usize| {
                let member: &Member = &members[index];
                !find.opens_member
                    && member.ends_with(trailer)
                    && !member.has_twin(trailer, tail, find.offset)
            }),
        };
        let index = known.unwrap_or_else(|| {
            members.push(Member {
                extent: find.offset..find.offset,
                ..Member::default()
            });
            members.len() - 1
        });
        let member = &mut members[index];
        member.extent.end = find.offset + find.len;
        match find.what {
            Found::Block {
                header,
                header_len,
                intact,
            } => {
                let frame = Frame {
                    header,
                    offset: find.offset,
                    header_len,
                    position: 0,
                };
                let kept = member
                    .blocks
                    .entry(header.position)
                    .or_insert((frame, intact));
                if intact {
                    *kept = (frame, intact);
                }
                if !header.is_short {
                    open.insert(header.member, index);
                }
                latest = Some(index).filter(|_| !header.is_short);
            }
            Found::Trailer(ref trailer, _) => {
                member.trailer = Some(trailer);
                (open, latest) = (HashMap::new(), None);
            }
        }
    }
    members
}

impl Member<'_> {
    fn is_short(&self) -> bool {
        self.last_block().is_some_and(|block| block.is_short)
    }

    fn last_block(&self) -> Option<Header> {
        self.blocks
            .last_key_value()
            .map(|(_, (frame, _))| frame.header)
    }

    /// Whether a block with this member's tag is one of its own, and not of a later member that starts
    /// with the same content.
    fn takes(&self, header: &Header, find: &Find) -> bool {
        if find.opens_member {
            return false;
        }
        let last = self.last_block().filter(|block| block.last);
        let adjacent = find.offset == self.extent.end;
        match self
            .blocks
            .range(..header.end())
            .next_back()
            .map(|(_, (frame, _))| frame.header)
        {
            Some(same) if same == *header => adjacent || last.is_none(),
            Some(before) if before.end() > header.position || before.last => false,
            _ => {
                !header.last
                    || self
                        .last_block()
                        .is_none_or(|block| block.position < header.position)
            }
        }
    }

    /// Whether every block stands in the trailer's index.
    fn ends_with(&self, trailer: &Trailer) -> bool {
        let mut position = 0;
        let listed = trailer.blocks.iter().filter(|&&(stored_len, content_len)| {
            let block = self.blocks.get(&position);
            position += u64::from(content_len);
            block.is_some_and(
                |(
                    Frame {
                        header, header_len, ..
                    },
                    _,
                )| {
                    (header_len + header.payload_len, header.content_len)
                        == (stored_len as usize, content_len as usize)
                        && header.last == (position == trailer.content_len)
                },
            )
        });
        listed.count() == self.blocks.len()
    }

    /// Whether a trailer that lists the sizes of all these blocks is that of a later member, as when
    /// equal parts that did not shrink are joined: the content differs, or that member just fits between.
    fn has_twin(&self, trailer: &Trailer, tail: &[u8], offset: u64) -> bool {
        self.blocks.len() == trailer.blocks.len()
            && (self.tally().tail() != tail
                || offset == self.extent.end + trailer.len as u64 + trailer.body_len)
    }

    fn tally(&self) -> TrailerBuilder {
        let mut tally = TrailerBuilder::default();
        for (frame, _) in self.blocks.values() {
            tally.add(
                frame.stored_len(),
                frame.header.content_len,
                frame.header.content_check,
            );
        }
        tally
    }

    /// The most bytes that the blocks before the first one found can have taken.
    fn lost_start_len(&self) -> u64 {
        let first = self.blocks.first_key_value().map(|(&position, _)| position);
        let Some(trailer) = self.trailer else {
            return first.map_or(0, |position| position + position / 1024);
        };
        let mut position = 0;
        let lost = trailer.blocks.iter().take_while(|&&(_, content_len)| {
            position += u64::from(content_len);
            first.is_none_or(|first| position <= first)
        });
        lost.map(|&(stored_len, _)| u64::from(stored_len)).sum()
    }

    /// About how long the trailer was, if it is lost.
    fn lost_trailer_len(&self) -> u64 {
        if self.trailer.is_some() || self.is_short() {
            return 0;
        }
        self.tally().trailer_len()
    }
}
