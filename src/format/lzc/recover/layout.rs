//! Sorts the fragments of a damaged file into members, and gives each block its place in the whole content.

use super::member::Member;
use super::scan::{Fragment, Kind};
use crate::format::lzc::{Index, MAGIC, MEMBER_HEADER};
use crate::format::{Error, Result};
use std::collections::{HashMap, VecDeque};

/// A member with any content takes this much, so fewer unexplained bytes hide none.
const SMALLEST_MEMBER: u64 = 13;
/// A displaced block still finds its member if no more than this many others lie between them. That bounds the memory.
const MOST_PENDING: usize = 1024;

#[derive(Default)]
pub struct Layout {
    /// The intact blocks.
    pub index: Index,
    pub content_len: u64,
    /// The positions at which an unknown amount of content may be missing.
    pub open_ends: Vec<u64>,
}

/// Takes the fragments in the order of the file, and places each member once it can get no more of them.
#[derive(Default)]
pub struct LayoutBuilder {
    layout: Layout,
    /// Where the bytes end that the placed members account for.
    explained: u64,
    /// Members are numbered from 0. Those after the first `placed` are pending.
    placed: usize,
    pending: VecDeque<Member>,
    /// The members that may get more blocks, by their tag, and the one that got the last block.
    open: HashMap<u32, usize>,
    latest: Option<usize>,
    /// Whether the latest fragment was a damaged short member.
    is_after_loss: bool,
    /// The first of the skippable sections that wait for the first other fragment of their member.
    leading_section: Option<Fragment>,
}

impl LayoutBuilder {
    /// For an input that starts at `offset`.
    pub fn new(offset: u64) -> Self {
        Self {
            explained: offset,
            ..Self::default()
        }
    }

    pub fn add(&mut self, fragment: Fragment) {
        if let Kind::Section { .. } = fragment.kind {
            return self.add_section(fragment);
        }
        let leading = (self.leading_section.take()).filter(|_| !fragment.opens_member);
        let first = leading.as_ref().unwrap_or(&fragment);
        let (start, opens_member) = (first.offset, first.opens_member);
        let pending = |number: usize| self.pending.get(number.checked_sub(self.placed)?);
        let known = match &fragment.kind {
            Kind::DamagedShortMember => {
                self.is_after_loss = true;
                return;
            }
            Kind::Section { .. } => None,
            _ if opens_member => None,
            Kind::Block { frame, .. } => (self.open.get(&frame.header.member).copied())
                .filter(|&number| pending(number).is_some_and(|member| member.takes(frame))),
            Kind::Trailer(trailer, tail) => self.latest.filter(|&number| {
                pending(number).is_some_and(|it| it.ends_with(trailer, tail, fragment.offset))
            }),
        };
        let is_after_loss = std::mem::take(&mut self.is_after_loss);
        let number = known.unwrap_or_else(|| {
            self.pending.push_back(Member::new(start, is_after_loss));
            self.placed + self.pending.len() - 1
        });
        let member = &mut self.pending[number - self.placed];
        member.extent.end = fragment.offset + fragment.len;
        self.latest = None;
        match fragment.kind {
            Kind::Block { frame, is_intact } => {
                member.add_block(&frame, is_intact);
                if !frame.header.is_short {
                    self.open.insert(frame.header.member, number);
                    self.latest = Some(number);
                }
            }
            Kind::Trailer(trailer, _) => {
                member.trailer = Some(trailer);
                self.open.clear();
            }
            Kind::DamagedShortMember | Kind::Section { .. } => {}
        }
        self.place_all_but(if self.open.is_empty() {
            0
        } else {
            MOST_PENDING
        });
        if self.open.len() > 2 * MOST_PENDING {
            self.open.retain(|_, number| *number >= self.placed);
        }
    }

    fn add_section(&mut self, section: Fragment) {
        if section.opens_member {
            (self.latest, self.leading_section) = (None, None);
        }
        let latest =
            (self.latest).and_then(|it| self.pending.get_mut(it.checked_sub(self.placed)?));
        match latest {
            Some(member) => member.extent.end = section.offset + section.len,
            None => _ = self.leading_section.get_or_insert(section),
        }
    }

    /// For an input of `size` bytes, whose last ones from `padding` on are zeros.
    pub fn finish(mut self, padding: u64, size: u64, ends_in_cut_member: bool) -> Layout {
        self.place_all_but(0);
        // More than a few bytes of rubbish may be a member whose last bytes are zeros.
        let end = if padding > self.explained + MAGIC.len() as u64 {
            size
        } else {
            padding
        };
        let has_remains = end.saturating_sub(self.explained) >= SMALLEST_MEMBER;
        if has_remains || ends_in_cut_member || self.is_after_loss || self.placed == 0 {
            self.layout.add_open_end();
        }
        self.layout
    }

    fn place_all_but(&mut self, kept: usize) {
        while self.pending.len() > kept
            && let Some(member) = self.pending.pop_front()
        {
            // Bytes before a member may be all that is left of another, unless they are its own lost start.
            let header_len = if member.is_short() {
                0
            } else {
                MEMBER_HEADER.len() as u64
            };
            let unexplained = member.extent.start.saturating_sub(self.explained);
            if member.is_after_loss
                || unexplained >= member.lost_start_len() + header_len + SMALLEST_MEMBER
            {
                self.layout.add_open_end();
            }
            self.explained = (self.explained).max(member.extent.end + member.lost_trailer_len());
            self.layout.place(&member);
            self.placed += 1;
        }
    }
}

impl Layout {
    fn add_open_end(&mut self) {
        if self.open_ends.last() != Some(&self.content_len) {
            self.open_ends.push(self.content_len);
        }
    }

    fn place(&mut self, member: &Member) {
        member
            .intact_entries(self.content_len)
            .for_each(|entry| self.index.push(entry));
        self.content_len = self.content_len.saturating_add(member.content_len());
        if !member.has_known_end() {
            self.add_open_end();
        }
    }

    /// Refuses a layout with more than `most` bytes of gaps.
    pub fn limit_zeros(&self, most: u64) -> Result<()> {
        let entries = &self.index.entries;
        let blocks = entries
            .iter()
            .map(|it| (it.offset, it.position, u64::from(it.content_len)));
        let last_offset = entries.last().map_or(0, |it| it.offset);
        let mut recovered = 0;
        for (offset, position, len) in blocks.chain([(last_offset, self.content_len, 0)]) {
            let gap = position.saturating_sub(recovered);
            if gap > most {
                return Err(Error::Gap { offset, gap });
            }
            recovered += len;
        }
        Ok(())
    }
}
