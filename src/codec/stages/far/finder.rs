//! Finds the copies of one block after another.
//!
//! It follows one *diagonal* at a time, a fixed distance between the block and its sources, and leaves it for one
//! that the index offers and that fits clearly better. The parts of a diagonal that fit well enough become copies.
//! Percival's bsdiff showed that such loose copies are what patches between programs need.

use super::compare::{common_len, common_tail_len, is_short_run, streak};
use super::index::{Anchors, Index};
use super::list::Streams;
use super::{Copy, Grain, MIN_COPY, Sources};
use crate::platform::{Buffer, Cpu};
use std::ops::Range;

/// How far a candidate is compared on each side of its anchor.
const GLIMPSE: usize = 256;
/// The equal bytes that a candidate must have more than the diagonal in hand.
const MARGIN: usize = 8;
/// Scores count a byte that need not be stored as 1. A run of unequal bytes costs this, and as much for each two.
const EDIT: i32 = 3;
/// A copy ends where going on has lost more than a new one would cost.
const DROP: i32 = 20;
/// The anchors of a block that wait for the index are on average at least this far apart, which bounds their memory.
const LEAST_KEPT_SPACING: usize = 32;

#[derive(Clone, Copy)]
struct Diagonal {
    /// Added to a position in the block, gives its address.
    shift: u64,
    /// The positions of the block that have a source on it.
    start: usize,
    end: usize,
}

impl Diagonal {
    fn address(self, position: usize) -> u64 {
        self.shift.wrapping_add(position as u64)
    }
}

pub struct Finder {
    cpu: Cpu,
    grain: Grain,
    index: Index,
    /// The end of what has been indexed.
    end: u64,
    /// Where the diagonal of the last block's last copy goes on.
    sequel: Option<u64>,
    shadow: Buffer,
    /// Those of the last block, but for some that lie in its repeats.
    anchors: Vec<(usize, u64)>,
}

impl Finder {
    pub const MOST_BYTES: u64 = Index::MOST_BYTES;

    /// `old_len` bytes will be indexed first, and at most `reach` more can be copied from at a time.
    pub fn new(cpu: Cpu, grain: Grain, old_len: u64, reach: u64) -> Self {
        let spacing = grain.anchors.spacing as u64;
        Self {
            cpu,
            grain,
            index: Index::new(old_len / spacing, (old_len + reach) / spacing),
            end: 0,
            sequel: Some(0),
            shadow: Buffer::default(),
            anchors: Vec::new(),
        }
    }

    /// Makes `text`, which lies at `address` in the old version, a source.
    pub fn remember_old(&mut self, text: &[u8], address: u64) {
        let step = 64 * self.grain.anchors.spacing;
        for start in (0..text.len()).step_by(step) {
            self.grain
                .anchors
                .find(self.cpu, text, start..start + step, &mut self.anchors);
            self.index.insert(&self.anchors, address);
        }
        self.end = self.end.max(address + text.len() as u64);
    }

    /// Makes the own bytes of the block that has just been searched a source. It has `copies`.
    pub fn remember_own(&mut self, copies: &[Copy], address: u64, own_len: usize) {
        let (mut copies, mut copied) = (copies.iter().peekable(), 0);
        let key_len = self.grain.anchors.key_len;
        self.anchors.retain_mut(|(position, _)| {
            while let Some(copy) = copies.next_if(|copy| copy.range().end <= *position) {
                copied += copy.len;
            }
            let is_own = copies
                .peek()
                .is_none_or(|copy| *position + key_len <= copy.start);
            *position -= copied;
            is_own
        });
        for anchors in self.anchors.chunks(64) {
            self.index.insert(anchors, address);
        }
        self.end = self.end.max(address + own_len as u64);
    }

    /// The copies of a block, and their streams, which are always the shorter of the two. The addresses below
    /// `old_len` are those of the old version.
    pub fn find<S: Sources>(
        &mut self,
        content: &[u8],
        sources: &mut S,
        old_len: u64,
    ) -> Result<(Vec<Copy>, Streams), S::Error> {
        let mut walk = Walk {
            cpu: self.cpu,
            grain: self.grain,
            content,
            sources,
            shadow: &mut self.shadow.spare(content.len())[..content.len()],
            current: None,
            earlier: [None; 2],
            from: 0,
            loaded: 0,
            fitted: 0,
            copies: Vec::new(),
        };
        self.anchors.clear();
        let streams = self.cpu.run(
            #[inline(always)]
            || {
                walk.current = self.sequel.and_then(|address| walk.diagonal(0, address));
                walk.run(&self.index, self.end, &mut self.anchors)?;
                Ok(Streams::new(&walk.copies, content, walk.shadow, old_len))
            },
        )?;
        let copies = walk.copies;
        self.sequel = copies
            .last()
            .map(|last| last.source + (content.len() - last.start) as u64);
        let least_copied = streams
            .most_packed_len()
            .max(content.len() / self.grain.least_share);
        Ok(
            match least_copied <= copies.iter().map(|copy| copy.len).sum() {
                true => (copies, streams),
                false => Default::default(),
            },
        )
    }
}

struct Walk<'a, S> {
    cpu: Cpu,
    grain: Grain,
    content: &'a [u8],
    sources: &'a mut S,
    /// For the bytes of each copy, and for those from `from` to `loaded`, the bytes of their source.
    shadow: &'a mut [u8],
    current: Option<Diagonal>,
    /// An insertion from elsewhere is mostly followed by more of what came before it.
    earlier: [Option<Diagonal>; 2],
    /// Where the diagonal in hand was entered. Without one, the next cannot start before this.
    from: usize,
    loaded: usize,
    /// Where it was last seen to fit.
    fitted: usize,
    copies: Vec<Copy>,
}

impl<S: Sources> Walk<'_, S> {
    fn diagonal(&mut self, position: usize, address: u64) -> Option<Diagonal> {
        let extent =
            Some(self.sources.extent(address)).filter(|extent| extent.contains(&address))?;
        Some(Diagonal {
            shift: address.wrapping_sub(position as u64),
            start: position - (address - extent.start).min(position as u64) as usize,
            end: position
                + (extent.end - address).min((self.content.len() - position) as u64) as usize,
        })
    }

    /// Fills the shadow for as much of `range` as the diagonal in hand has, and returns that.
    #[inline(always)]
    fn load(&mut self, range: Range<usize>) -> Result<Range<usize>, S::Error> {
        let Some(current) = self.current else {
            return Ok(0..0);
        };
        if self.loaded < range.end.min(current.end) {
            // The longer a diagonal has held, the further it is read ahead.
            let end = current
                .end
                .min(range.end + (self.loaded - self.from).clamp(GLIMPSE, 64 << 10));
            self.sources.read(
                current.address(self.loaded),
                &mut self.shadow[self.loaded..end],
            )?;
            self.loaded = end;
        }
        Ok(range.start.min(self.loaded)..range.end.min(self.loaded))
    }

    /// The equal bytes on the diagonal in hand from `position` on, up to `most`.
    #[inline(always)]
    fn exact_len(&mut self, position: usize, most: usize) -> Result<usize, S::Error> {
        let range = self.load(position..position + most)?;
        Ok(common_len(
            &self.content[range.clone()],
            &self.shadow[range],
        ))
    }

    #[inline(always)]
    fn equal_bytes(&self, loaded: Range<usize>) -> usize {
        let pairs = self.content[loaded.clone()]
            .iter()
            .zip(&self.shadow[loaded]);
        pairs.filter(|(a, b)| a == b).count()
    }

    #[inline(always)]
    fn is_left_to_lz77(&self, range: Range<usize>) -> bool {
        !self.grain.takes_runs && is_short_run(&self.content[range])
    }

    #[inline(always)]
    fn run(
        &mut self,
        index: &Index,
        end: u64,
        met: &mut Vec<(usize, u64)>,
    ) -> Result<(), S::Error> {
        let (mut position, Anchors { spacing, key_len }) = (0, self.grain.anchors);
        let mut anchors = Vec::new();
        while position < self.content.len() {
            let exact = self.exact_len(position, 4096)?;
            position += exact;
            if exact == 4096 {
                self.fitted = position;
                continue;
            }
            let leg = position..position + (16 * spacing).max(64);
            self.grain
                .anchors
                .find(self.cpu, self.content, leg.clone(), &mut anchors);
            index.prefetch(&anchors);
            met.extend(anchors.iter().take(leg.len() / LEAST_KEPT_SPACING));
            for &(anchor, key) in &anchors {
                if anchor < position {
                    continue;
                }
                let exact = self.exact_len(anchor, GLIMPSE)?;
                if exact >= key_len {
                    position = anchor + exact;
                    continue;
                }
                let near = self.earlier.map(|it| {
                    it.filter(|it| anchor < it.end && anchor - self.from < self.grain.patience)
                });
                let offered = index
                    .find(key, end)
                    .and_then(|address| self.diagonal(anchor, address));
                for candidate in near.into_iter().chain([offered]).flatten() {
                    position = position.max(self.try_diagonal(candidate, anchor)?);
                }
            }
            position = position.max(leg.end);
            self.leave_if_stale(position)?;
        }
        self.settle(self.content.len())
    }

    /// Leaves the diagonal in hand if it has long ceased to fit at `position`. Reading and comparing it takes time.
    #[inline(always)]
    fn leave_if_stale(&mut self, position: usize) -> Result<(), S::Error> {
        const SAMPLE: usize = 64;
        let sample = self.load(position - SAMPLE..position)?;
        if self.equal_bytes(sample) > SAMPLE / 4 {
            self.fitted = position;
        } else if self.current.is_some() && position > self.fitted + self.grain.patience {
            self.settle(position)?;
            let copied = self.copies.last().map_or(0, |copy| copy.range().end);
            self.from = self.from.max(copied);
            self.earlier = [self.current.take(), self.earlier[0]];
        }
        Ok(())
    }

    /// Changes to `candidate` if it is clearly better around `anchor`. Returns where its equal bytes end then, or else 0.
    #[inline(always)]
    fn try_diagonal(&mut self, candidate: Diagonal, anchor: usize) -> Result<usize, S::Error> {
        let window = anchor
            .saturating_sub(GLIMPSE)
            .max(candidate.start)
            .max(self.from)..candidate.end.min(anchor + GLIMPSE);
        if !window.contains(&anchor) {
            return Ok(0);
        }
        let mut glimpse = [0; 2 * GLIMPSE];
        self.sources.read(
            candidate.address(window.start),
            &mut glimpse[..window.len()],
        )?;
        let (before, after) = glimpse[..window.len()].split_at(anchor - window.start);
        let behind = common_tail_len(before, &self.content[..anchor]);
        let exact = anchor - behind..anchor + common_len(&self.content[anchor..], after);
        if exact.len() < self.grain.least_exact || self.is_left_to_lz77(exact.clone()) {
            return Ok(0);
        }
        let held = self.load(exact.clone())?;
        if exact.len() < self.equal_bytes(held) + MARGIN {
            return Ok(0);
        }
        let start = self.best_start(candidate, exact.start)?;
        self.settle(start)?;
        if let Some(left) = self.current.replace(candidate) {
            if self.earlier[0].is_none_or(|earlier| earlier.shift != candidate.shift) {
                self.earlier[1] = self.earlier[0];
            }
            self.earlier[0] = Some(left);
        }
        (self.from, self.loaded, self.fitted) = (start, start, start);
        Ok(exact.end)
    }

    /// From where, at or before `start`, `candidate` does better than both the diagonal in hand and none.
    fn best_start(&mut self, candidate: Diagonal, mut start: usize) -> Result<usize, S::Error> {
        let gain = |is_equal: bool| if is_equal { 1 } else { 1 - EDIT };
        let loaded = if self.current.is_some() {
            self.loaded
        } else {
            0
        };
        loop {
            let window = start
                .saturating_sub(GLIMPSE)
                .max(candidate.start)
                .max(self.from)..start;
            let mut glimpse = [0; GLIMPSE];
            self.sources.read(
                candidate.address(window.start),
                &mut glimpse[..window.len()],
            )?;
            let (mut score, mut best) = (0, 0);
            for (position, &byte) in window.clone().zip(&glimpse).rev() {
                // A few equal bytes by chance would not keep the diagonal in hand.
                let around = position.saturating_sub(3).max(self.from)..position + 1;
                let is_held = position < loaded
                    && self.shadow[around.clone()].iter().eq(&self.content[around]);
                score += gain(byte == self.content[position]) - i32::from(is_held);
                if score > best {
                    (best, start) = (score, position);
                } else if score < best - DROP {
                    return Ok(start);
                }
            }
            if window.is_empty() || start > window.start + GLIMPSE / 8 || start == window.end {
                return Ok(start);
            }
        }
    }

    /// Makes copies of the parts of the diagonal in hand, up to `until`, that pay.
    #[inline(always)]
    fn settle(&mut self, until: usize) -> Result<(), S::Error> {
        let (
            Range {
                start: mut position,
                end,
            },
            Some(current),
        ) = (self.load(self.from..until)?, self.current)
        else {
            return Ok(());
        };
        let (content, shadow) = (&self.content[..end], &self.shadow[..end]);
        while position < end {
            let (start, mut score) = (position, 0);
            let (mut best, mut best_end) = (0, position);
            loop {
                let equal = common_len(&content[position..], &shadow[position..]);
                (position, score) = (position + equal, score + equal as i32);
                if score > best {
                    (best, best_end) = (score, position);
                }
                let unequal = streak::<false>(&content[position..], &shadow[position..]);
                (position, score) = (position + unequal, score - EDIT * (1 + unequal as i32 / 2));
                if position == end || score <= 0 || score < best - DROP {
                    break;
                }
            }
            if best >= self.grain.least_score
                && best_end - start >= MIN_COPY
                && !self.is_left_to_lz77(start..best_end)
            {
                self.copies.push(Copy {
                    start,
                    len: best_end - start,
                    source: current.address(start),
                });
            }
        }
        Ok(())
    }
}
