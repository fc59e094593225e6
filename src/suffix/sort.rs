//! Suffix sorting by induction (SA-IS; Nong, Zhang and Chan 2009).
//!
//! A suffix is *L-type* if it is greater than the one that starts a symbol later, and *S-type*
//! otherwise. The last suffix is L-type. An *LMS* (leftmost S) suffix is an S-type suffix that
//! follows an L-type one.
//!
//! Once the LMS suffixes are sorted, one scan sorts the L-type suffixes and another the S-type
//! ones. Started from unsorted LMS suffixes, the same two scans sort the LMS substrings, which run
//! from one LMS position to the next. Their ranks form a text of at most half the length, whose
//! suffix array sorts the LMS suffixes.

use super::{LOOKAHEAD, MAX_LEN, Symbol, alphabet_size, narrowed};
use crate::platform::Pages;
use crate::platform::simd::prefetch;

/// Set on an entry whose preceding suffix is S-type, so that a scan can skip it without reading the
/// text. A free slot is 0, like the first suffix: neither has a preceding suffix to place.
const AFTER_S_TYPE: u32 = 1 << 31;

/// The starts of all suffixes of `text` in increasing order, a prefix before its extensions.
///
/// # Panics
/// If `text` is longer than [`MAX_LEN`].
pub fn suffix_array<S: Symbol>(text: &[S]) -> Vec<u32> {
    sorted_suffixes(text).to_vec()
}

pub(super) fn sorted_suffixes<S: Symbol>(text: &[S]) -> Pages<u32> {
    assert!(text.len() <= MAX_LEN, "text too long for a suffix array");
    if let Some(bytes) = narrowed(text) {
        return sorted_suffixes(&bytes);
    }
    let mut order = Pages::zeroed(text.len());
    if !text.is_empty() {
        sort(text, alphabet_size(text), &mut order);
    }
    order
}

/// `order` is all zeros and as long as `text`, which is not empty.
fn sort<S: Symbol>(text: &[S], alphabet_size: usize, order: &mut [u32]) {
    let lms = LmsPositions::of(text);
    let mut buckets = Buckets::of(text, alphabet_size);

    let tails = buckets.tails();
    for position in lms.positions() {
        let tail = &mut tails[text[position].rank()];
        *tail -= 1;
        order[*tail as usize] = position as u32;
    }
    if lms.count > 1 {
        induce::<S, false>(text, &mut buckets, order);
        sort_lms_suffixes(text, &lms, order);
        order[lms.count..].fill(0);
        // This goes backwards, because each LMS suffix moves to the right of those not yet moved.
        let tails = buckets.tails();
        for slot in (0..lms.count).rev() {
            prefetch_suffix(text, order, slot.wrapping_sub(LOOKAHEAD));
            let position = std::mem::take(&mut order[slot]);
            let tail = &mut tails[text[position as usize].rank()];
            *tail -= 1;
            order[*tail as usize] = position;
        }
    }
    induce::<S, true>(text, &mut buckets, order);
}

/// Places every suffix, given the LMS suffixes at the tails of their buckets. Unless `KEEP_ALL`,
/// each entry is freed once it has placed the suffix before it, which leaves only the LMS suffixes.
fn induce<S: Symbol, const KEEP_ALL: bool>(text: &[S], buckets: &mut Buckets, order: &mut [u32]) {
    let heads = buckets.heads();
    let mut place_l_type = |order: &mut [u32], start: usize| {
        let after_s_type = text[start.saturating_sub(1)] < text[start];
        let head = &mut heads[text[start].rank()];
        order[*head as usize] = start as u32 | (u32::from(after_s_type) * AFTER_S_TYPE);
        *head += 1;
    };
    place_l_type(order, text.len() - 1);
    for slot in 0..order.len() {
        prefetch_suffix(text, order, slot + LOOKAHEAD);
        let entry = order[slot];
        if (1..AFTER_S_TYPE).contains(&entry) {
            if !KEEP_ALL {
                order[slot] = 0;
            }
            place_l_type(order, entry as usize - 1);
        }
    }

    let tails = buckets.tails();
    for slot in (0..order.len()).rev() {
        prefetch_suffix(text, order, slot.wrapping_sub(LOOKAHEAD));
        let entry = order[slot];
        if entry >= AFTER_S_TYPE {
            let position = entry - AFTER_S_TYPE;
            order[slot] = if KEEP_ALL { position } else { 0 };
            let start = position as usize - 1;
            let after_s_type = (start > 0) & (text[start.saturating_sub(1)] <= text[start]);
            let tail = &mut tails[text[start].rank()];
            *tail -= 1;
            order[*tail as usize] = start as u32 | (u32::from(after_s_type) * AFTER_S_TYPE);
        }
    }
}

#[inline(always)]
fn prefetch_suffix<S>(text: &[S], order: &[u32], slot: usize) {
    if let Some(entry) = order.get(slot) {
        prefetch(text, ((entry & !AFTER_S_TYPE) as usize).wrapping_sub(1));
    }
}

/// Takes the LMS positions, which are scattered over `order` and sorted by their substrings. Leaves
/// them at its front, sorted by their suffixes.
fn sort_lms_suffixes<S: Symbol>(text: &[S], lms: &LmsPositions, order: &mut [u32]) {
    gather_at_front(order);
    let (sorted, spare) = order.split_at_mut(lms.count);
    spare.fill(0);

    // LMS positions are never adjacent, so half of each is a distinct slot in `spare`.
    let mut ranks = 0;
    let mut previous: Option<&[S]> = None;
    for (slot, &position) in sorted.iter().enumerate() {
        if let Some(&ahead) = sorted.get(slot + LOOKAHEAD) {
            prefetch(text, ahead as usize);
            prefetch(spare, ahead as usize / 2);
            prefetch(&lms.words, ahead as usize / 64);
        }
        let position = position as usize;
        // The last substring runs into the end of the text, and so equals no other.
        let substring = lms.after(position).map(|next| &text[position..=next]);
        let repeated = substring.zip(previous).is_some_and(|(a, b)| a.iter().eq(b));
        ranks += u32::from(!repeated);
        spare[position / 2] = ranks;
        previous = substring;
    }
    if ranks as usize == lms.count {
        return;
    }

    gather_at_front(spare);
    let reduced = &mut spare[..lms.count];
    sorted.fill(0);
    match narrowed(reduced) {
        Some(bytes) => sort(&bytes, ranks as usize + 1, sorted),
        None => sort(reduced, ranks as usize + 1, sorted),
    }
    for (slot, position) in reduced.iter_mut().zip(lms.positions()) {
        *slot = position as u32;
    }
    for entry in sorted {
        *entry = reduced[*entry as usize];
    }
}

/// Moves the entries other than 0 to the front, in order; what follows them is unspecified.
fn gather_at_front(entries: &mut [u32]) {
    let mut kept = 0;
    for slot in 0..entries.len() {
        let entry = entries[slot];
        entries[kept] = entry;
        kept += usize::from(entry != 0);
    }
}

/// A text's LMS positions, as a bit set.
struct LmsPositions {
    words: Vec<u64>,
    count: usize,
}

impl LmsPositions {
    fn of<S: Symbol>(text: &[S]) -> Self {
        let mut words = vec![0u64; text.len().div_ceil(64)];
        let (mut next, mut is_s_type) = (text[text.len() - 1], false);
        for (word, chunk) in words.iter_mut().zip(text.chunks(64)).rev() {
            for &symbol in chunk.iter().rev() {
                is_s_type = (symbol < next) | ((symbol == next) & is_s_type);
                *word = *word << 1 | u64::from(is_s_type);
                next = symbol;
            }
        }
        // The first suffix follows nothing, so it is not LMS.
        let mut carry = 1;
        for word in &mut words {
            let s_types = *word;
            *word = s_types & !(s_types << 1 | carry);
            carry = s_types >> 63;
        }
        let count = words.iter().map(|word| word.count_ones() as usize).sum();
        Self { words, count }
    }

    fn positions(&self) -> impl Iterator<Item = usize> {
        self.words.iter().enumerate().flat_map(|(index, &word)| {
            let mut rest = word;
            std::iter::from_fn(move || {
                let position = index * 64 + rest.trailing_zeros() as usize;
                rest &= rest.checked_sub(1)?;
                Some(position)
            })
        })
    }

    fn after(&self, position: usize) -> Option<usize> {
        let mut index = position / 64;
        let mut word = self.words[index] & (!1 << (position % 64));
        while word == 0 {
            index += 1;
            word = *self.words.get(index)?;
        }
        Some(index * 64 + word.trailing_zeros() as usize)
    }
}

/// For each symbol, the run of the suffix array that holds the suffixes starting with it.
struct Buckets {
    bounds: Vec<u32>,
    cursors: Vec<u32>,
}

impl Buckets {
    fn of<S: Symbol>(text: &[S], alphabet_size: usize) -> Self {
        let mut bounds = vec![0; alphabet_size + 1];
        for symbol in text {
            bounds[symbol.rank() + 1] += 1;
        }
        let mut total = 0;
        for bound in &mut bounds {
            total += *bound;
            *bound = total;
        }
        Self {
            bounds,
            cursors: vec![0; alphabet_size],
        }
    }

    fn heads(&mut self) -> &mut [u32] {
        self.cursors
            .copy_from_slice(&self.bounds[..self.bounds.len() - 1]);
        &mut self.cursors
    }

    /// One past the last slot of each bucket.
    fn tails(&mut self) -> &mut [u32] {
        self.cursors.copy_from_slice(&self.bounds[1..]);
        &mut self.cursors
    }
}
