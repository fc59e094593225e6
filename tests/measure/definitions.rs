//! Each fast computation against its definition, written out literally.

use crate::support::{close, seeded, texts};
use lzc::internals::analysis::complexity::{Counting, Meter};
use lzc::internals::analysis::entropy::{empirical_entropies, match_length_estimate, ziv_sums};
use lzc::internals::analysis::lz78_model::Lz78Model;
use lzc::internals::analysis::lzw_model::{self, LzwModel};
use lzc::internals::analysis::quantize::Quantizer;
use lzc::internals::analysis::random::Random;
use lzc::internals::analysis::series::{Label, Series, Values};
use lzc::internals::analysis::survey::Survey;
use lzc::internals::analysis::windows::{Extent, WindowError, Windowing};
use lzc::internals::suffix::longest_previous_factors;
use lzc::internals::textbook::Symbol;
use proptest::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;

/// The length of the shortest string at `start` that starts nowhere earlier, or one past the end.
fn shortest_new(text: &[Symbol], start: usize) -> usize {
    let occurs = |length: usize| {
        (0..start).any(|earlier| text[earlier..].starts_with(&text[start..start + length]))
    };
    (1..)
        .find(|&length| start + length > text.len() || !occurs(length))
        .unwrap()
}

fn lz76_count(text: &[Symbol]) -> usize {
    let starts = std::iter::successors(Some(0), |&start| Some(start + shortest_new(text, start)));
    starts.take_while(|&start| start < text.len()).count()
}

/// Where the complete lz78 phrases begin and end.
fn lz78_bounds(text: &[Symbol]) -> Vec<u32> {
    let (mut seen, mut bounds) = (BTreeSet::new(), vec![0]);
    for end in 1..=text.len() {
        if seen.insert(&text[bounds[bounds.len() - 1] as usize..end]) {
            bounds.push(end as u32);
        }
    }
    bounds
}

fn context(text: &[Symbol], position: usize, order: usize) -> Vec<Symbol> {
    [&vec![0; order][..], text].concat()[position..position + order].to_vec()
}

fn sum_c_log_c<K: Ord>(keys: impl Iterator<Item = K>) -> f64 {
    let mut counts = BTreeMap::new();
    keys.for_each(|key| *counts.entry(key).or_insert(0.0) += 1.0);
    counts
        .values()
        .map(|count: &f64| count * count.log2())
        .sum()
}

/// The phrasebook and the pending phrase.
fn lzw_encode(text: &[Symbol], size: usize) -> (Vec<Vec<Symbol>>, Vec<Symbol>) {
    let mut book: Vec<_> = (0..size as Symbol).map(|symbol| vec![symbol]).collect();
    let mut pending = Vec::new();
    for &symbol in text {
        pending.push(symbol);
        if !book.contains(&pending) {
            book.push(std::mem::replace(&mut pending, vec![symbol]));
        }
    }
    (book, pending)
}

fn lzw_choose(book: &[Vec<Symbol>], rest: &[Symbol], chance: f64, next: &mut [f64]) {
    let fitting: Vec<_> = book
        .iter()
        .filter(|entry| entry.starts_with(rest) || rest.starts_with(entry))
        .collect();
    let chance = chance / fitting.len() as f64;
    for entry in fitting {
        match entry.get(rest.len()) {
            Some(&symbol) => next[symbol as usize] += chance,
            None => lzw_choose(book, &rest[entry.len()..], chance, next),
        }
    }
}

/// The lz78 model as counts of strings: a node is a phrase, and a count that of its extension.
struct PlainModel {
    counts: BTreeMap<Vec<Symbol>, f64>,
    size: usize,
    gamma: f64,
}

impl PlainModel {
    fn probability(&self, node: &[Symbol], symbol: Symbol) -> f64 {
        let count = |symbol| self.counts.get(&[node, &[symbol]].concat()).unwrap_or(&0.0);
        let total: f64 = (0..self.size as Symbol).map(count).sum();
        (count(symbol) + self.gamma) / (total + self.gamma * self.size as f64)
    }

    /// The log loss, and the node at the end.
    fn walk(&mut self, text: &[Symbol], learn: bool) -> (f64, Vec<Symbol>) {
        let (mut loss, mut node) = (0.0, Vec::new());
        for &symbol in text {
            loss -= self.probability(&node, symbol).log2();
            node.push(symbol);
            let known = self.counts.contains_key(&node);
            if learn {
                *self.counts.entry(node.clone()).or_default() += 1.0;
            }
            if !known {
                node.clear();
            }
        }
        (loss, node)
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn complexity((_, text) in texts()) {
        let count = |counting: Counting| Meter::new(counting).measure(&mut text.clone()).phrases as usize;
        prop_assert_eq!(count(Counting::Lz76), lz76_count(&text));
        let bounds = lz78_bounds(&text);
        let unfinished = bounds.last() != Some(&(text.len() as u32));
        prop_assert_eq!(count(Counting::Lz78), bounds.len() - 1 + usize::from(unfinished));
    }

    #[test]
    fn windows((_, text) in texts(), size in 1..40usize, step in 1..50usize) {
        let extent = |count| Extent::Symbols(NonZeroUsize::new(count).unwrap());
        let windowing = Some(Windowing { size: extent(size), step: extent(step) });
        let survey = Survey { counting: Counting::Lz76, quantizer: Quantizer::Distinct, windowing, threads: 1 };
        let series = Series { label: Label::new(None, "char"), values: Values::Symbols(text.clone()) };
        let mut measured = Vec::new();
        survey.run::<WindowError>([Ok(series)].into_iter(), |_| (), |rows| {
            measured.extend(rows.iter().map(|row| (row.complexity.phrases as usize, row.complexity.distinct as usize)));
            Ok(())
        }).unwrap();
        let expected: Vec<_> = (0..)
            .map_while(|index| text.get(index * step..index * step + size))
            .map(|window| (lz76_count(window), BTreeSet::from_iter(window).len()))
            .collect();
        prop_assert_eq!(measured, expected);
    }

    #[test]
    fn entropies((size, text) in texts()) {
        for (k, entropy) in empirical_entropies(&text, size, 6).into_iter().enumerate() {
            let contexts = || (0..text.len()).map(|position| context(&text, position, k));
            let bits = sum_c_log_c(contexts()) - sum_c_log_c(contexts().zip(&text));
            prop_assert!(close(entropy * text.len() as f64, bits));
        }
    }

    #[test]
    fn left_side_of_zivs_inequality((size, text) in texts()) {
        let bounds = lz78_bounds(&text);
        for (k, sum) in ziv_sums(&text, size, &bounds, 4).into_iter().enumerate() {
            let class = |ends: &[u32]| (ends[1] - ends[0], context(&text, ends[0] as usize, k));
            prop_assert!(close(sum, sum_c_log_c(bounds.windows(2).map(class))));
        }
    }

    #[test]
    fn match_lengths((_, text) in texts()) {
        let logs: f64 = (1..=text.len()).map(|i| (i as f64).log2()).sum();
        let lengths: usize = (0..text.len()).map(|start| shortest_new(&text, start)).sum();
        prop_assert!(close(match_length_estimate(&longest_previous_factors(&text)) * lengths as f64, logs));
    }

    #[test]
    fn lzw_prediction((size, text) in texts()) {
        let (book, pending) = lzw_encode(&text, size);
        prop_assume!(pending.len() < 12);
        let mut expected = vec![0.0; size];
        lzw_choose(&book, &pending, 1.0, &mut expected);
        let model = LzwModel::train(&text, size);
        prop_assert_eq!(model.pending(), pending);
        prop_assert!(model.next_distribution().into_iter().zip(expected).all(|(a, b)| close(a, b)));
    }

    #[test]
    fn lzw_sample((size, text) in texts(), seed: u64) {
        let (mut book, mut previous) = lzw_encode(&text, size);
        let (mut random, mut expected) = (Random::new(seed), Vec::<Symbol>::new());
        while expected.len() < 60 {
            let code = random.below(book.len() + usize::from(!previous.is_empty()));
            if !previous.is_empty() {
                let first = book.get(code).unwrap_or(&previous)[0];
                book.push([&previous[..], &[first]].concat());
            }
            previous = book[code].clone();
            expected.extend(&previous);
        }
        prop_assert_eq!(lzw_model::sample(&text, size, 60, &mut Random::new(seed)), &expected[..60]);
    }

    #[test]
    fn lz78_prediction_and_score((size, text) in texts(), gamma in 0.01..3.0) {
        let size = size.min(7);
        let text: Vec<_> = text.iter().map(|symbol| symbol % size as Symbol).collect();
        let (training, other) = text.split_at(text.len() * 2 / 3);
        let mut plain = PlainModel { counts: BTreeMap::new(), size, gamma };
        let mut model = Lz78Model::new(size, gamma);
        let (loss, node) = plain.walk(training, true);
        prop_assert!(close(model.train(training), loss));
        prop_assert!(close(model.score(other), plain.walk(other, false).0));
        for (symbol, probability) in (0..).zip(model.next_distribution()) {
            prop_assert!(close(probability, plain.probability(&node, symbol)));
        }
        prop_assert_eq!(model.pending(), node);
    }
}
