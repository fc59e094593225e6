//! Dictionary encoding: numbers the distinct values of a column in the order of their first use.

use crate::codec::stages::columns::Span;
use crate::codec::stages::columns::interner::{
    Interner, MAX_EXACT_LEN, are_equal, combine, exact_key, key_of,
};
use crate::codec::stages::columns::predictor::{Cell, cell};
use crate::platform::{Cpu, hot_loop, simd};

/// Estimates the number of distinct values from how many occur once and twice in a spread sample
/// (Chao's estimator). `None` for a short column.
#[inline(always)]
pub fn estimate_distinct(text: &[u8], values: &[Span], interner: &mut Interner) -> Option<usize> {
    const SAMPLES: usize = 256;
    let step = Some(values.len() / SAMPLES).filter(|&step| step >= 8)?;
    let (mut keys, mut uses) = ([0; SAMPLES], [0u16; SAMPLES]);
    let sample = (0..SAMPLES).map(|index| values[index * step + index % 7]);
    sample
        .clone()
        .for_each(|it| simd::prefetch(text, it.start as usize));
    for (key, value) in keys.iter_mut().zip(sample) {
        *key = key_of(text, value.start as usize, value.len as usize);
    }
    interner.reset(SAMPLES / 2);
    for key in keys {
        uses[interner
            .find(key, |_| true)
            .unwrap_or_else(|| interner.add(key))] += 1;
    }
    let [once, twice] = [1, 2].map(|count| uses.iter().filter(|&&it| it == count).count());
    // Beside several common values, a dictionary pays however many rare ones there are.
    let commonest = uses.iter().max().map_or(0, |&it| usize::from(it));
    let is_skewed = SAMPLES.saturating_sub(once + 2 * twice + commonest) > SAMPLES / 16;
    let unseen = once * once / (2 * twice + 1);
    Some((interner.len() + unseen).min(values.len() / if is_skewed { 4 } else { 1 }))
}

/// Whether over `limit` of the cells differ, by a bitmap of their hashes. It can miss a few in a hundred.
pub fn has_more_distinct(cells: &[Cell], limit: usize) -> bool {
    let bits = (16 * limit).next_power_of_two().max(64);
    let (mut seen, mut count) = (vec![0u64; bits / 64], 0);
    cells.iter().any(|&cell| {
        let bit = combine(0, cell as u64) >> (64 - bits.ilog2());
        let word = &mut seen[bit as usize / 64];
        count += usize::from(*word >> (bit % 64) & 1 == 0);
        *word |= 1 << (bit % 64);
        count > limit
    })
}

/// The share of rows that repeat one of the last few, though not the very last.
pub fn nearby_repeats(cells: &[Cell]) -> f32 {
    const NEAR: usize = 16;
    let windows = cells.windows(NEAR).step_by((cells.len() / 256) | 1);
    let is_repeat = |rows: &&[Cell]| rows[0] != rows[1] && rows[2..].contains(&rows[0]);
    windows.clone().filter(is_repeat).count() as f32 / windows.len().max(1) as f32
}

/// Fills the cells with indices and returns the entries, of which about `expected` are likely.
/// Gives up as soon as it is clear that few values repeat.
pub fn build(
    cpu: Cpu,
    text: &[u8],
    values: &[Span],
    expected: usize,
    interner: &mut Interner,
    cells: &mut [Cell],
) -> Option<Vec<Span>> {
    const BATCH: usize = 64;
    let mut entries: Vec<Span> = Vec::with_capacity(expected);
    // A sparse table spares the mispredicted branches of collisions.
    interner.reset(expected.max((values.len() / 16).min(512)));
    // Doubles and other values of eight bytes are their own keys.
    let are_words = values.iter().all(|it| it.len == 8);
    hot_loop!(cpu, |cpu| {
        let (text, mut keys, mut seen) = (text, [0; BATCH], 0);
        for (batch, cells) in values.chunks(BATCH).zip(cells.chunks_mut(BATCH)) {
            // Even with as many entries as values, random draws would have repeated about seen² /
            // (2 · values) times by now (the birthday bound). Give up below half of that.
            let (square, count) = ((seen as u64).pow(2), values.len() as u64);
            if 4 * (seen - entries.len()) as u64 * count < square && square > 16 * count {
                return None;
            }
            seen += batch.len();
            let lens = batch.iter().fold(0, |lens, it| lens | it.len);
            let is_exact = are_words || lens as usize <= MAX_EXACT_LEN;
            let ahead = values.get(seen..seen + batch.len()).unwrap_or(batch);
            if are_words {
                fill_keys::<8>(
                    text,
                    &mut keys,
                    [batch, ahead],
                    #[inline(always)]
                    |start, _| u64::from_le_bytes(simd::padded(text, start, 0)),
                );
            } else if is_exact {
                fill_keys::<8>(
                    text,
                    &mut keys,
                    [batch, ahead],
                    #[inline(always)]
                    |start, len| exact_key(text, start, len),
                );
            } else {
                fill_keys::<32>(
                    text,
                    &mut keys,
                    [batch, ahead],
                    #[inline(always)]
                    |start, len| key_of(text, start, len),
                );
            }
            let mut missed = interner.find_quickly(&keys[..batch.len()], cells, |number| {
                cell(number.into(), false)
            });
            while missed != 0 {
                let row = missed.trailing_zeros() as usize;
                cells[row] = match interner.find(keys[row], |_| true) {
                    Some(entry) => cell(entry as i64, false),
                    None => {
                        entries.push(batch[row]);
                        cell(interner.add(keys[row]) as i64, true)
                    }
                };
                missed &= missed - 1;
            }
            // Only crafted values share a hash, and their column goes without a dictionary.
            if !is_exact && !are_entries(cpu, text, batch, cells, &entries) {
                return None;
            }
        }
        Some(entries)
    })
}

/// Whether each value equals the entry that its cell names.
#[inline(always)]
fn are_entries(cpu: Cpu, text: &[u8], values: &[Span], cells: &[Cell], entries: &[Span]) -> bool {
    let mut are_all = true;
    for (&value, cell) in values.iter().zip(cells) {
        are_all &= are_equal(cpu, text, value, entries[(cell >> 1) as usize]);
    }
    are_all
}

/// Computes the keys of `values`. A column's values lie a record apart, so the `LOADED` bytes of
/// those `ahead` are prefetched.
#[inline(always)]
fn fill_keys<const LOADED: usize>(
    text: &[u8],
    keys: &mut [u64],
    [values, ahead]: [&[Span]; 2],
    key_at: impl Fn(usize, usize) -> u64,
) {
    for ((key, value), later) in keys.iter_mut().zip(values).zip(ahead) {
        simd::prefetch(text, later.start as usize);
        if LOADED > 8 {
            simd::prefetch(text, later.start as usize + LOADED - 1);
        }
        *key = key_at(value.start as usize, value.len as usize);
    }
}
