//! The complexity of Lempel and Ziv (1976). Unlike a parse, a count needs neither the phrases nor their nearest sources.

use super::factors::for_each_neighbours;
use super::{Symbol, common_prefix, narrowed};

/// Each phrase is the shortest string that starts nowhere earlier, and an unfinished last one counts.
pub fn phrases<S: Symbol>(text: &[S]) -> usize {
    if let Some(bytes) = narrowed(text) {
        return phrases(&bytes);
    }
    // Comparing only where a phrase starts takes linear time too, and is quicker than finding every factor.
    let (mut phrases, mut start) = (0, 0);
    for_each_neighbours::<S, false>(text, |position, neighbours| {
        if position == start {
            let [below, above] = neighbours.map(|source| common_prefix(text, start, source, 0));
            start += below.max(above) + 1;
            phrases += 1;
        }
    });
    phrases
}

/// c · log_b(n) / n, where b is the number of distinct symbols and at least 2.
pub fn normalized(phrases: usize, length: usize, distinct: usize) -> f64 {
    let length = length.max(1) as f64;
    phrases as f64 * length.log2() / (distinct.max(2) as f64).log2() / length
}
