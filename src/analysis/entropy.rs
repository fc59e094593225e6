//! Entropies of a text: empirical ones, the sums in Ziv's inequality, and the match-length
//! estimate.

use super::partition::{Partition, Tally};

/// The symbol `distance` before `position`, where the text is preceded by the first symbol.
#[inline]
fn symbol_before(text: &[u32], position: u32, distance: usize) -> u32 {
    (position as usize)
        .checked_sub(distance)
        .map_or(0, |earlier| text[earlier])
}

/// For k = 0 to `order`, the bits per symbol of a symbol given the k before it.
pub fn empirical_entropies(text: &[u32], alphabet_size: usize, order: usize) -> Vec<f64> {
    let mut contexts = Partition::whole((0..text.len() as u32).collect());
    let mut followers = Tally::new(alphabet_size);
    let entropy_at = |k| {
        if k > 0 {
            contexts.refine(alphabet_size, |position| symbol_before(text, position, k));
        }
        let mut bits = 0.0;
        for group in contexts.groups() {
            group
                .iter()
                .for_each(|&position| followers.add(text[position as usize]));
            followers.drain(|count| {
                bits += f64::from(count) * (group.len() as f64 / f64::from(count)).log2()
            });
        }
        bits / text.len().max(1) as f64
    };
    (0..=order).map(entropy_at).collect()
}

/// For k = 0 to `order`, the sum of c log c, where c counts the phrases that share a length and
/// the k symbols before them. Phrase i is `bounds[i]..bounds[i + 1]`.
pub fn ziv_sums(text: &[u32], alphabet_size: usize, bounds: &[u32], order: usize) -> Vec<f64> {
    let length = |phrase: u32| bounds[phrase as usize + 1] - bounds[phrase as usize];
    let phrases = 0..bounds.len().saturating_sub(1) as u32;
    let longest = phrases.clone().map(length).max().unwrap_or(0);
    let mut classes = Partition::whole(phrases.collect());
    let sum_at = |k| {
        match k {
            0 => classes.refine(longest as usize + 1, length),
            _ => classes.refine(alphabet_size, |phrase| {
                symbol_before(text, bounds[phrase as usize], k)
            }),
        }
        classes
            .groups()
            .fold(0.0, |sum, class| sum + c_log_c(class.len()))
    };
    (0..=order).map(sum_at).collect()
}

pub fn c_log_c(count: usize) -> f64 {
    count as f64 * (count.max(1) as f64).log2()
}

/// The entropy rate after Wyner and Ziv: the sum of log i over the sum of L(i), for i = 1 to n.
///
/// L(i) is one more than the longest earlier match, also where that match reaches the end of the
/// text: leaving those positions out would hide that a text ends in one long repeat.
pub fn match_length_estimate(longest_matches: &[u32]) -> f64 {
    let logs = (1..=longest_matches.len()).fold(0.0, |sum, i| sum + (i as f64).log2());
    let lengths: u64 = longest_matches
        .iter()
        .map(|&length| u64::from(length) + 1)
        .sum();
    logs / lengths.max(1) as f64
}
