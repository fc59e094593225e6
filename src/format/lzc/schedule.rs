//! Random access: which blocks of an index are read for a range of the content, and in what order.
//!
//! A block with long-range matches needs its sources first. To decode each source once and keep only what is copied from
//! it, the schedule looks ahead at the lists of matches of many wanted blocks, and then plans how to read them all.

use super::block_decoder::ListDecoder;
use super::excerpt::Excerpt;
use super::{Frame, Index, IndexEntry, Role};
use crate::format::{Error, Result};
use crate::platform::Cpu;
use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

/// A plan ends after this many blocks or matches, which bounds its memory and the wait for its first block.
const MOST_PLANNED_BLOCKS: usize = 4096;
const MOST_PLANNED_MATCHES: usize = 1 << 18;

pub struct Schedule {
    index: Index,
    wanted: Range<u64>,
    /// The sizes of the short members up to this position are known to be right.
    pub checked_until: u64,
    /// The first entry that has not been queued or planned.
    next: usize,
    queue: VecDeque<(IndexEntry, Visit)>,
    lists: ListDecoder,
}

enum Visit {
    /// Read the block, or start a plan if it turns out to use the history.
    Unplanned,
    /// Read only the block's list of matches, for the plan.
    LookAhead(Plan),
    /// Read the block, and keep this much of its residual.
    Planned(Role, Option<Excerpt>),
}

#[derive(Default)]
struct Plan {
    /// The numbers of the wanted blocks, all of one member.
    blocks: Range<usize>,
    /// For each source: the first block that needs it, and the ranges of its residual that are copied.
    sources: BTreeMap<usize, (usize, Vec<Range<u32>>)>,
    matches: usize,
}

/// What comes of an entry's header.
pub enum Outcome {
    /// The block is read in this role. Nothing of it is kept for later blocks, unless there is an excerpt.
    Read(Frame, Role, Option<Excerpt>),
    /// The block's list of matches ends after this many bytes. Call again with them.
    NeedsList(usize),
    /// The schedule has gone on. A plan starts from an empty history.
    Planning,
}

impl Schedule {
    pub fn new(index: Index) -> Self {
        Self {
            next: index.entries.len(),
            index,
            wanted: 0..0,
            checked_until: 0,
            queue: VecDeque::new(),
            lists: ListDecoder::new(Cpu::best()),
        }
    }

    pub fn content_len(&self) -> u64 {
        self.index.content_len()
    }

    pub fn start(&mut self, wanted: Range<u64>) {
        self.next = self.index.first_after(wanted.start.min(self.checked_until));
        self.wanted = wanted;
        self.queue.clear();
    }

    fn is_wanted(&self, entry: &IndexEntry) -> bool {
        !self.wanted.is_empty()
            && entry.end() > self.wanted.start
            && entry.position < self.wanted.end
    }

    /// Where the next header stands, if any is still needed.
    pub fn next_offset(&mut self) -> Option<u64> {
        if self.queue.is_empty() {
            let (number, entry) = (self.next..)
                .zip(&self.index.entries[self.next..])
                .take_while(|(_, entry)| entry.position < self.wanted.end)
                .find(|(_, entry)| entry.is_short() || self.is_wanted(entry))?;
            self.queue.push_back((*entry, Visit::Unplanned));
            self.next = number + 1;
        }
        self.queue.front().map(|(entry, _)| entry.offset)
    }

    /// `bytes` start at [`Self::next_offset`]. An error changes nothing, so it can be called again with more of them.
    pub fn visit(&mut self, bytes: &[u8], is_last: bool) -> Result<Outcome> {
        let (entry, visit) = self.queue.front().expect("there is a next offset");
        let (entry, parsed) = (*entry, entry.parse(bytes));
        if let Visit::LookAhead(_) = visit {
            return match parsed {
                Ok((frame, _)) => Ok(self.look_ahead(Some(frame), bytes, is_last)),
                Err(error @ Error::Truncated { .. }) if !is_last => Err(error),
                // The damage is reported in its turn, after the blocks before it have been given out.
                Err(_) => Ok(self.look_ahead(None, bytes, is_last)),
            };
        }
        let (frame, rest) = parsed?;
        Ok(match self.queue.pop_front() {
            Some((_, Visit::Planned(role, excerpt))) => Outcome::Read(frame, role, excerpt),
            _ if frame.header.uses_history() => {
                let plan = Plan {
                    blocks: self.next - 1..self.next - 1,
                    ..Plan::default()
                };
                self.queue.push_back((entry, Visit::LookAhead(plan)));
                Outcome::Planning
            }
            _ => {
                let rest = rest.filter(|rest| rest.position < self.wanted.end);
                self.queue.extend(rest.map(|rest| (rest, Visit::Unplanned)));
                let role = match frame.end() {
                    end if end > self.wanted.start => Role::Content,
                    end if end > self.checked_until => Role::SizeCheck,
                    _ => Role::Skipped,
                };
                Outcome::Read(frame, role, None)
            }
        })
    }

    /// Adds the next block to the plan. Its list has passed no checksum, but it only decides what is kept: the block's
    /// decoder reads the list again.
    fn look_ahead(&mut self, frame: Option<Frame>, bytes: &[u8], is_last: bool) -> Outcome {
        let frame = frame.filter(|frame| frame.header.long_matches.is_some());
        let needed = frame.map_or(0, |frame| frame.header_len + frame.header.list_len());
        if bytes.len() < needed && !is_last {
            return Outcome::NeedsList(needed);
        }
        let Some((entry, Visit::LookAhead(mut plan))) = self.queue.pop_front() else {
            unreachable!("the caller has seen the visit");
        };
        if let Some(frame) = frame.filter(|_| bytes.len() >= needed) {
            let list = self.lists.decode(&frame, &bytes[frame.header_len..]);
            for long_match in list.unwrap_or_default().copies {
                if let Some(position) = frame.position_of(&long_match) {
                    plan.add(&self.index, position, long_match.len);
                }
            }
        }
        plan.blocks.end += 1;
        let has_room =
            plan.blocks.len() < MOST_PLANNED_BLOCKS && plan.matches < MOST_PLANNED_MATCHES;
        match self.index.entries.get(plan.blocks.end) {
            Some(next)
                if has_room
                    && self.is_wanted(next)
                    && next.member_position == entry.member_position =>
            {
                self.queue.push_back((*next, Visit::LookAhead(plan)))
            }
            _ => {
                self.next = plan.blocks.end;
                self.queue = plan.into_visits(&self.index);
            }
        }
        Outcome::Planning
    }
}

impl Plan {
    /// Notes that the block being added copies `len` bytes from `position`.
    fn add(&mut self, index: &Index, position: u64, len: usize) {
        let (block, source) = (self.blocks.end, index.first_after(position));
        if source < block
            && let Some(start) = position.checked_sub(index.entries[source].position)
        {
            let (_, ranges) = self.sources.entry(source).or_insert((block, Vec::new()));
            ranges.push(start as u32..start as u32 + len as u32);
            self.matches += 1;
        }
    }

    /// The wanted blocks in order, each after the sources that it is the first to need.
    fn into_visits(mut self, index: &Index) -> VecDeque<(IndexEntry, Visit)> {
        let mut among_wanted = self.sources.split_off(&self.blocks.start);
        let sources = (self.sources.into_iter())
            .map(|(source, (block, ranges))| (block, source, Role::Source, Some(ranges)));
        let wanted = self.blocks.map(|block| {
            let ranges = among_wanted.remove(&block).map(|(_, ranges)| ranges);
            (block, block, Role::Content, ranges)
        });
        let mut visits: Vec<_> = sources.chain(wanted).collect();
        visits.sort_unstable_by_key(|&(needed_by, number, ..)| (needed_by, number));
        let visit = |(_, number, role, ranges): (_, usize, _, Option<_>)| {
            let excerpt = ranges.map(Excerpt::new);
            (index.entries[number], Visit::Planned(role, excerpt))
        };
        visits.into_iter().map(visit).collect()
    }
}
