//! The longest match in a window, and the nearest of equally long ones.
//!
//! Among the sorted suffixes of the text, those that share most with a position's own lie next to
//! it, and the shared length only falls on the way outwards. A search walks outwards on both
//! sides until that length is below the best match found. A wide tree over the sorted order lets
//! it pass whole ranges at once, so a search takes logarithmic time whatever the window's size
//! and however often the match occurs. Without overlap it also visits the sources that are too
//! near, of which there are no more than the match has symbols.

use super::Symbol;
use crate::suffix::{lcp_array, suffix_array};

/// How far a match may reach. The default is no bound at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Window {
    /// The greatest distance.
    pub size: Option<u64>,
    /// The greatest length of a phrase.
    pub lookahead: Option<u64>,
    /// A match must end before its phrase starts.
    pub no_overlap: bool,
}

impl Window {
    /// How many of the `seen` symbols are still in the window.
    pub fn history(self, seen: usize) -> usize {
        at_most(seen, self.size)
    }

    /// How many of the `remaining` symbols are in the lookahead.
    pub fn visible(self, remaining: usize) -> usize {
        at_most(remaining, self.lookahead)
    }
}

fn at_most(count: usize, bound: Option<u64>) -> usize {
    bound.map_or(count, |bound| bound.min(count as u64) as usize)
}

/// No match has distance 0 and length 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Match {
    pub distance: u32,
    pub length: u32,
}

const FANOUT_BITS: usize = 4;
const FANOUT: usize = 1 << FANOUT_BITS;

#[derive(Clone, Copy)]
enum Side {
    Below,
    Above,
}

/// A range of the sorted suffixes.
#[derive(Clone, Copy)]
struct Span {
    /// One more than the latest source in the range; 0 while it has none.
    latest: u32,
    /// By side: what the whole range shares with the suffix from which a walk enters it.
    shared: [u32; 2],
}

pub(super) struct Matcher {
    window: Window,
    min_length: usize,
    order: Vec<u32>,
    rank: Vec<u32>,
    lcp: Vec<u32>,
    /// Level l + 1 of the tree; level 0 is the suffixes themselves.
    levels: Vec<Vec<Span>>,
    /// The positions below this one are sources.
    sources: usize,
}

struct Search {
    position: u32,
    oldest: u32,
    side: Side,
    /// What the position shares with every suffix passed on this side.
    shared: u32,
    /// The length of the best match and its `Span::latest`, which is 0 until there is one.
    best: (u32, u32),
}

impl Matcher {
    /// Finds matches of at least `min_length` symbols, which must not be 0.
    pub fn new(text: &[Symbol], window: Window, min_length: usize) -> Self {
        let order = suffix_array(text);
        let lcp = lcp_array(text, &order);
        let mut rank = vec![0; text.len()];
        for (slot, &position) in order.iter().enumerate() {
            rank[position as usize] = slot as u32;
        }
        let mut matcher = Self {
            window,
            min_length,
            order,
            rank,
            lcp,
            levels: Vec::new(),
            sources: 0,
        };
        while matcher.width(matcher.levels.len()) > FANOUT {
            let level = matcher.levels.len();
            let parents = 0..matcher.width(level).div_ceil(FANOUT);
            let parents = parents.map(|parent| matcher.join(level, parent)).collect();
            matcher.levels.push(parents);
        }
        matcher
    }

    /// The best match at `position` of at most `max_length` symbols. Positions must not decrease.
    pub fn find(&mut self, position: usize, mut max_length: usize) -> Match {
        let history = self.window.history(position);
        let mut min_distance = 1;
        if self.window.no_overlap {
            max_length = max_length.min(history);
            min_distance = self.min_length;
        }
        if max_length < self.min_length {
            return Match::default();
        }
        self.admit_sources_below(position + 1 - min_distance);

        let mut best = (self.min_length as u32, 0);
        for side in [Side::Below, Side::Above] {
            let mut search = Search {
                position: position as u32,
                oldest: (position - history) as u32,
                side,
                shared: max_length as u32,
                best,
            };
            self.walk_outwards(&mut search);
            best = search.best;
        }
        match best {
            (_, 0) => Match::default(),
            (length, latest) => Match {
                distance: position as u32 + 1 - latest,
                length,
            },
        }
    }

    fn admit_sources_below(&mut self, end: usize) {
        for source in self.sources..end {
            let mut index = self.rank[source] as usize;
            for level in &mut self.levels {
                index >>= FANOUT_BITS;
                level[index].latest = source as u32 + 1;
            }
        }
        self.sources = end;
    }

    fn walk_outwards(&self, search: &mut Search) {
        let mut index = self.rank[search.position as usize] as usize;
        for level in 0..=self.levels.len() {
            let family = self.children(level, index >> FANOUT_BITS);
            let siblings = match search.side {
                Side::Below => family.start..index,
                Side::Above => index + 1..family.end,
            };
            if !self.walk(search, level, siblings) {
                return;
            }
            index >>= FANOUT_BITS;
        }
    }

    /// Passes some spans of a level, and tells whether anything beyond them could still win.
    fn walk(&self, search: &mut Search, level: usize, mut spans: std::ops::Range<usize>) -> bool {
        while let Some(index) = match search.side {
            Side::Below => spans.next_back(),
            Side::Above => spans.next(),
        } {
            let span = self.span(level, index);
            let shared = search.shared.min(span.shared[search.side as usize]);
            if span.latest > search.oldest {
                let distance = search.position + 1 - span.latest;
                let length = match self.window.no_overlap {
                    true => shared.min(distance),
                    false => shared,
                };
                // The latest source is the best of its span if no other source there can match
                // longer.
                if level == 0 || length == search.shared {
                    search.best = search.best.max((length, span.latest));
                } else if !self.walk(search, level - 1, self.children(level - 1, index)) {
                    return false;
                }
            }
            search.shared = shared;
            if shared < search.best.0 {
                return false;
            }
        }
        true
    }

    fn width(&self, level: usize) -> usize {
        match level {
            0 => self.order.len(),
            _ => self.levels[level - 1].len(),
        }
    }

    /// The spans of `level` that make up `parent` on the level above.
    fn children(&self, level: usize, parent: usize) -> std::ops::Range<usize> {
        parent * FANOUT..self.width(level).min((parent + 1) * FANOUT)
    }

    #[inline]
    fn span(&self, level: usize, index: usize) -> Span {
        if level > 0 {
            return self.levels[level - 1][index];
        }
        let start = self.order[index];
        let is_source = (start as usize) < self.sources;
        Span {
            latest: if is_source { start + 1 } else { 0 },
            shared: [*self.lcp.get(index + 1).unwrap_or(&0), self.lcp[index]],
        }
    }

    fn join(&self, level: usize, parent: usize) -> Span {
        let mut shared = [u32::MAX; 2];
        for child in self.children(level, parent) {
            let [below, above] = self.span(level, child).shared;
            shared = [shared[0].min(below), shared[1].min(above)];
        }
        Span { latest: 0, shared }
    }
}
