//! The longest common prefixes of neighbours in a suffix array.

use super::{Symbol, common_prefix, narrowed};

/// For each slot of `order`, the suffix array of `text`, how many symbols its suffix shares with
/// that of the slot before; 0 for the first slot.
pub fn lcp_array<S: Symbol>(text: &[S], order: &[u32]) -> Vec<u32> {
    if let Some(bytes) = narrowed(text) {
        return lcp_array(&bytes, order);
    }
    // Each position first holds the suffix sorted just before its own, then the shared length.
    let mut by_position = vec![0; text.len()];
    for pair in order.windows(2) {
        by_position[pair[1] as usize] = pair[0];
    }
    // Dropping a suffix's first symbol loses at most one shared symbol, hence linear time.
    let mut shared = 0usize;
    for (position, entry) in by_position.iter_mut().enumerate() {
        shared = if position == order[0] as usize {
            0
        } else {
            common_prefix(text, position, *entry as usize, shared.saturating_sub(1))
        };
        *entry = shared as u32;
    }
    order
        .iter()
        .map(|&position| by_position[position as usize])
        .collect()
}
