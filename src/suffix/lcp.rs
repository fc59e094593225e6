//! The longest common prefixes of neighbours in a suffix array.

use super::{LOOKAHEAD, Symbol, common_prefix, narrowed};
use crate::platform::Pages;
use crate::platform::simd::prefetch;

/// For each slot of `order`, the suffix array of `text`, how many symbols its suffix shares with
/// that of the slot before; 0 for the first slot.
pub fn lcp_array<S: Symbol>(text: &[S], order: &[u32]) -> Vec<u32> {
    if let Some(bytes) = narrowed(text) {
        return lcp_array(&bytes, order);
    }
    // Each position first holds the suffix sorted just before its own, then the shared length.
    let mut pages = Pages::<u32>::zeroed(text.len());
    let by_position = &mut pages[..];
    for slot in 1..order.len() {
        if let Some(&ahead) = order.get(slot + LOOKAHEAD) {
            prefetch(by_position, ahead as usize);
        }
        by_position[order[slot] as usize] = order[slot - 1];
    }
    // Dropping a suffix's first symbol loses at most one shared symbol, hence linear time.
    let mut shared = 0usize;
    for position in 0..text.len() {
        if let Some(&ahead) = by_position.get(position + LOOKAHEAD) {
            prefetch(text, ahead as usize + shared);
        }
        let neighbour = by_position[position] as usize;
        shared = if position == order[0] as usize {
            0
        } else {
            common_prefix(text, position, neighbour, shared.saturating_sub(1))
        };
        by_position[position] = shared as u32;
    }
    order
        .iter()
        .map(|&position| by_position[position as usize])
        .collect()
}
