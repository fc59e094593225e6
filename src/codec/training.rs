//! Dictionary training by the COVER algorithm (Liao, Petri, Moffat and Wirth, 2016), which zstd
//! uses too.
//!
//! It selects the *segments* of the samples whose *d-mers*, substrings of a fixed length, occur in
//! the most samples. Then it builds Huffman tables for the samples as that dictionary compresses
//! them.

use super::lz77::{self, Preset, Tables};
use super::matching::model::Counts;
use super::stages::Level;
use crate::platform::{Buffer, Cpu};
use std::ops::Range;
use std::sync::Arc;

/// With fewer samples, shared content cannot be told from chance.
pub const MIN_SAMPLES: usize = 8;
/// The length of a d-mer.
const DMER: usize = 8;
const SEGMENT_LENS: [usize; 4] = [96, 256, 768, 2048];
/// To choose a segment length, each is trained on this many bytes of samples, and tested on others.
const MAX_TRAINING_BYTES: usize = 6 << 20;
const MAX_TEST_BYTES: usize = 1 << 20;
const LEVEL: u8 = 3;

/// Samples, concatenated in one buffer.
#[derive(Clone, Default)]
pub struct Samples {
    text: Vec<u8>,
    ends: Vec<u32>,
    /// The number of samples pushed, and how often every other sample has been dropped.
    pushed: u64,
    halvings: u32,
}

impl Samples {
    /// A longer sample counts as several.
    pub const LONGEST: usize = 32 << 10;
    /// Beyond this, they are thinned out.
    const MAX_BYTES: usize = 128 << 20;

    pub fn push(&mut self, sample: &[u8]) {
        for segment in sample.chunks(Self::LONGEST) {
            if self.pushed.trailing_zeros() >= self.halvings {
                self.text.extend_from_slice(segment);
                self.ends.push(self.text.len() as u32);
            }
            self.pushed += 1;
            if self.text.len() + 4 * self.ends.len() > Self::MAX_BYTES {
                self.halve();
            }
        }
    }

    /// One in so many samples has been kept.
    pub fn sparseness(&self) -> u64 {
        1 << self.halvings
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        self.ends
            .iter()
            .map(move |&end| std::mem::replace(&mut start, end as usize)..end as usize)
    }

    fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.ranges().map(|range| &self.text[range])
    }

    /// Keeps every other sample.
    fn halve(&mut self) {
        self.halvings += 1;
        let (mut start, mut kept) = (0, 0);
        for index in 0..self.ends.len() {
            let range = std::mem::replace(&mut start, self.ends[index] as usize)..start;
            if index % 2 == 0 {
                self.text.copy_within(range.clone(), kept);
                kept += range.len();
                self.ends[index / 2] = kept as u32;
            }
        }
        self.ends.truncate(self.ends.len().div_ceil(2));
        self.text.truncate(kept);
    }

    /// Picks about `most` bytes, evenly spread, from the samples whose number is `wanted`.
    fn draw(&self, wanted: impl Fn(usize) -> bool, most: usize) -> Self {
        let all = || {
            self.iter()
                .enumerate()
                .filter(|(number, _)| wanted(*number))
                .map(|(_, sample)| sample)
        };
        let mut drawn = Self::default();
        all()
            .step_by(all().map(<[u8]>::len).sum::<usize>() / most + 1)
            .for_each(|sample| drawn.push(sample));
        drawn
    }
}

/// The text of a dictionary, of at most `most` bytes, and its tables.
pub fn train(samples: &Samples, most: usize) -> (Vec<u8>, Option<Tables>) {
    if samples.count() < MIN_SAMPLES {
        return (
            samples.text[samples.bytes().saturating_sub(most)..].to_vec(),
            None,
        );
    }
    // Tables built from samples that are in the dictionary would expect too many matches.
    let is_held_out = |number: usize| number % 5 == 4;
    let training_set = samples.draw(|it| !is_held_out(it), MAX_TRAINING_BYTES);
    let test_set = samples.draw(is_held_out, MAX_TEST_BYTES);
    let results = SEGMENT_LENS.map(|segment_len| {
        let (size, tables) = evaluate(&select(&training_set, segment_len, most), &test_set);
        (size, segment_len, tables)
    });
    let (_, segment_len, tables) = results
        .into_iter()
        .min_by_key(|result| result.0)
        .expect("there are lengths");
    (select(samples, segment_len, most), Some(tables))
}

/// Returns the compressed size of the samples with this dictionary text and tables built for it,
/// and those tables.
fn evaluate(text: &[u8], samples: &Samples) -> (usize, Tables) {
    let level = Level::new(LEVEL);
    let encoder = |tables| {
        lz77::Encoder::new(
            Cpu::best(),
            Preset::new(text.to_vec(), tables).map(Arc::new),
        )
    };
    let (mut counting, mut counts) = (encoder(None), Counts::default());
    samples
        .iter()
        .for_each(|sample| counting.count(sample, level.search, &mut counts));
    let tables = Preset::tables_for(&counts);
    let (mut packing, mut packed) = (encoder(Some(&tables)), Buffer::default());
    samples
        .iter()
        .for_each(|sample| packing.encode(sample, level.search, level.effort, &[], &mut packed));
    (packed.len(), tables)
}

/// The score of each d-mer, by its hash.
struct Dmers<'a> {
    text: &'a [u8],
    shift: u32,
    /// The number of samples that contain it, less one; or 0 once it is in the dictionary.
    score: Vec<u32>,
    /// How often it occurs in the window.
    in_window: Vec<u16>,
}

impl<'a> Dmers<'a> {
    fn new(samples: &'a Samples) -> Self {
        let bits = (samples.bytes() | 1).ilog2().clamp(10, 21);
        let mut dmers = Self {
            text: &samples.text,
            shift: 64 - bits,
            score: vec![0; 1 << bits],
            in_window: vec![0; 1 << bits],
        };
        // During this count, `in_window` holds the last sample in which each d-mer was seen.
        for (sample, number) in samples.ranges().zip((1..=u16::MAX).cycle()) {
            for position in sample.start..(sample.end + 1).saturating_sub(DMER) {
                let slot = dmers.slot(position);
                let before = std::mem::replace(&mut dmers.in_window[slot], number);
                dmers.score[slot] += u32::from(before != number && before != 0);
            }
        }
        dmers.in_window.fill(0);
        dmers
    }

    #[inline(always)]
    fn slot(&self, position: usize) -> usize {
        let word =
            u64::from_le_bytes(*self.text[position..].first_chunk().expect("it lies inside"));
        (word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize
    }

    /// Takes the segment of up to `len` d-mers from `starts` that has the highest score. Returns
    /// the score and the segment's range.
    fn take_best(&mut self, starts: Range<usize>, len: usize) -> (u64, Range<usize>) {
        let (mut sum, mut best) = (0, (0, starts.start));
        for position in starts.start..starts.end + len {
            if position < starts.end {
                let slot = self.slot(position);
                sum += u64::from(self.score[slot]) * u64::from(self.in_window[slot] == 0);
                self.in_window[slot] += 1;
            }
            if let Some(left) = position
                .checked_sub(len)
                .filter(|&left| left >= starts.start)
            {
                let slot = self.slot(left);
                self.in_window[slot] -= 1;
                sum -= u64::from(self.score[slot]) * u64::from(self.in_window[slot] == 0);
            }
            if sum > best.0 {
                best = (sum, position + 1);
            }
        }
        let window = best.1.saturating_sub(len).max(starts.start)..best.1;
        let first = window
            .clone()
            .find(|&position| self.score[self.slot(position)] > 0)
            .unwrap_or(window.end);
        for position in window {
            let slot = self.slot(position);
            self.score[slot] = 0;
        }
        (best.0, first..best.1 + DMER - 1)
    }
}

/// Divides the samples into epochs, and takes the best segment of each in turn. The best of all go
/// last in the dictionary, where offsets are cheapest.
fn select(samples: &Samples, segment_len: usize, most: usize) -> Vec<u8> {
    const MAX_ROUNDS: usize = 24;
    let mut dmers = Dmers::new(samples);
    let starts = (samples.bytes() + 1).saturating_sub(DMER);
    let epoch_len = (starts / (most / segment_len).max(1)).max(8 * segment_len);
    let (mut segments, mut len) = (Vec::new(), 0);
    for _ in 0..MAX_ROUNDS {
        let known = segments.len();
        for start in (0..starts).step_by(epoch_len) {
            let (score, segment) =
                dmers.take_best(start..starts.min(start + epoch_len), segment_len);
            if score > 0 {
                len += segment.len();
                segments.push((score, segment));
            }
        }
        if len >= most || segments.len() == known {
            break;
        }
    }
    segments.sort_by_key(|segment| segment.0);
    let text: Vec<u8> = segments
        .into_iter()
        .flat_map(|(_, segment)| &samples.text[segment])
        .copied()
        .collect();
    let text = if text.is_empty() {
        &samples.text
    } else {
        &text
    };
    text[text.len().saturating_sub(most)..].to_vec()
}
