//! Longest previous factors: the longest string at a position that also starts earlier.
//!
//! Of the suffixes that start earlier, the one that shares most with a position's own is one of
//! the two that sort next to it (Crochemore and Ilie 2008). Finding both with a single array beside
//! the suffix array follows Kärkkäinen, Kempa and Puglisi (2013): eight bytes a symbol in all.

use super::sort::sorted_suffixes;
use super::{LOOKAHEAD, Symbol, common_prefix, narrowed};
use crate::platform::Pages;
use crate::platform::simd::prefetch;

/// The length of the longest previous factor at every position. A factor may overlap its source.
pub fn longest_previous_factors<S: Symbol>(text: &[S]) -> Vec<u32> {
    if let Some(bytes) = narrowed(text) {
        return longest_previous_factors(&bytes);
    }
    let mut lengths = Vec::with_capacity(text.len());
    // On either side, the next position shares at most one symbol fewer.
    let mut known = [0; 2];
    for_each_neighbours::<S, true>(text, |position, neighbours| {
        let shared =
            [0, 1].map(|side| common_prefix(text, position, neighbours[side], known[side]));
        known = shared.map(|length| length.saturating_sub(1));
        lengths.push(shared[0].max(shared[1]) as u32);
    });
    lengths
}

/// Calls `visit` with every position, in order, and the earlier positions whose suffixes sort just
/// below and just above its own. The text's length stands for none: it is the empty suffix, which
/// shares nothing. `EVERY_FACTOR` says that `visit` reads the text at all of them, which is then
/// worth prefetching.
pub(super) fn for_each_neighbours<S: Symbol, const EVERY_FACTOR: bool>(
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
