//! Longest previous factors: the longest string at a position that also starts earlier.
//!
//! Of the suffixes that start earlier, the one that shares most with a position's own is one of
//! the two that sort next to it (Crochemore and Ilie 2008). Finding both with a single array beside
//! the suffix array follows Kärkkäinen, Kempa and Puglisi (2013): eight bytes a symbol in all.

use super::sort::sorted_suffixes;
use super::{LOOKAHEAD, Symbol, common_prefix, narrowed};
use crate::platform::Pages;
use crate::platform::simd::prefetch;

/// The longest string at some position that also starts earlier; the two may overlap.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Factor {
    pub length: usize,
    /// An earlier start of the string, not always the nearest. Meaningless when `length` is 0.
    pub source: usize,
}

/// The length of the longest previous factor at every position.
pub fn longest_previous_factors<S: Symbol>(text: &[S]) -> Vec<u32> {
    let mut lengths = Vec::with_capacity(text.len());
    for_each_previous_factor(text, |_, factor| lengths.push(factor.length as u32));
    lengths
}

/// Calls `visit` with every position, in order, and the longest previous factor there.
pub fn for_each_previous_factor<S: Symbol>(text: &[S], mut visit: impl FnMut(usize, Factor)) {
    match narrowed(text) {
        Some(bytes) => visit_all(&bytes, &mut visit),
        None => visit_all(text, &mut visit),
    }
}

/// Calls `visit` with position 0 and its longest previous factor, then with whichever later
/// position it returns, until that is past the text. Takes linear time as long as each step
/// skips about the factor's length, and is quicker than visiting every position.
pub fn for_each_greedy_factor<S: Symbol>(
    text: &[S],
    mut visit: impl FnMut(usize, Factor) -> usize,
) {
    match narrowed(text) {
        Some(bytes) => visit_chosen(&bytes, &mut visit),
        None => visit_chosen(text, &mut visit),
    }
}

fn visit_all<S: Symbol>(text: &[S], visit: &mut impl FnMut(usize, Factor)) {
    // On either side, the next position shares at most one symbol fewer.
    let mut known = [0; 2];
    for_each_neighbours::<S, true>(text, |position, neighbours| {
        let factors = [0, 1].map(|side| factor(text, position, neighbours[side], known[side]));
        known = factors.map(|factor| factor.length.saturating_sub(1));
        visit(position, longer(factors));
    });
}

fn visit_chosen<S: Symbol>(text: &[S], visit: &mut impl FnMut(usize, Factor) -> usize) {
    let mut wanted = 0;
    for_each_neighbours::<S, false>(text, |position, neighbours| {
        if position == wanted {
            let factors = neighbours.map(|neighbour| factor(text, position, neighbour, 0));
            wanted = visit(position, longer(factors));
        }
    });
}

/// `source` may be the empty suffix at the end of the text, which shares nothing.
#[inline]
fn factor<S: Symbol>(text: &[S], position: usize, source: usize, known: usize) -> Factor {
    if source == text.len() {
        return Factor {
            length: 0,
            source: 0,
        };
    }
    Factor {
        length: common_prefix(text, position, source, known),
        source,
    }
}

#[inline]
fn longer([a, b]: [Factor; 2]) -> Factor {
    if (a.length, a.source) > (b.length, b.source) {
        a
    } else {
        b
    }
}

/// Calls `visit` with every position, in order, and the earlier positions whose suffixes sort just
/// below and just above its own; the text's length stands for none. `EVERY_FACTOR` says that
/// `visit` reads the text at all of them, which is then worth prefetching.
fn for_each_neighbours<S: Symbol, const EVERY_FACTOR: bool>(
    text: &[S],
    mut visit: impl FnMut(usize, [usize; 2]),
) {
    let none = text.len();
    let mut pages = neighbours_below(&mut sorted_suffixes(text));
    let links = &mut pages[..];
    // The positions passed so far form a circular list through `none`, each linked to the next in
    // suffix order.
    for position in 0..text.len() {
        if let Some(&ahead) = links.get(position + LOOKAHEAD) {
            prefetch(links, ahead as usize);
        }
        if EVERY_FACTOR && let Some(&below) = links.get(position + LOOKAHEAD / 2) {
            prefetch(text, below as usize);
            prefetch(text, links[below as usize] as usize);
        }
        let below = links[position] as usize;
        let above = std::mem::replace(&mut links[below], position as u32);
        links[position] = above;
        debug_assert!(below < position || below == none);
        visit(position, [below, above as usize]);
    }
}

/// For each position, the nearest smaller position before it in `order`, or else `order.len()`,
/// which is also the value of one more entry at that index.
fn neighbours_below(order: &mut [u32]) -> Pages<u32> {
    let none = order.len() as u32;
    let mut pages = Pages::zeroed(order.len() + 1);
    let below = &mut pages[..];
    below[order.len()] = none;
    // The slots already read hold a stack of increasing positions.
    let mut depth = 0;
    for slot in 0..order.len() {
        if let Some(&ahead) = order.get(slot + LOOKAHEAD) {
            prefetch(below, ahead as usize);
        }
        let position = order[slot];
        while depth > 0 && order[depth - 1] > position {
            depth -= 1;
        }
        below[position as usize] = if depth > 0 { order[depth - 1] } else { none };
        order[depth] = position;
        depth += 1;
    }
    pages
}
