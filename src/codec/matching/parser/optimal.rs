//! Parses a span at the prices that the spans before it arrived at, and maybe again at its own.

use super::Request;
use super::path::{PathFinder, Terrain};
use crate::codec::huffman::entropy;
use crate::codec::matching::finder::{Offers, Supply};
use crate::codec::matching::model::{Counts, Model};
use crate::codec::matching::{Chunk, Match};
use crate::codec::mixing::{self, Learner};
use crate::platform::Cpu;
use std::ops::Range;

#[derive(Default)]
pub struct Optimal<M> {
    model: M,
    offers: Offers,
    paths: PathFinder,
    /// The symbols of the last span, and faded, those of the spans before.
    counts: Option<Counts>,
    learner: Learner,
    /// The bits, faded too, by which mixing the literals would have beaten its toll.
    mixing_gain: isize,
}

impl<M: Model> Optimal<M> {
    pub fn reset(&mut self) {
        (self.counts, self.mixing_gain) = (None, 0);
        self.offers.clear(0..0);
        self.learner.forget();
    }

    /// Starts from these statistics, instead of from those of a greedy parse.
    pub fn expect(&mut self, counts: &Counts) {
        self.counts = Some(counts.clone());
    }

    /// Returns the end of the part of the span that it has parsed.
    pub(super) fn parse(
        &mut self,
        cpu: Cpu,
        supply: Supply,
        passes: usize,
        request: Request,
    ) -> usize {
        let Request {
            text,
            span,
            search,
            recent,
            matches,
        } = request;
        while self.offers.range().end <= span.start {
            supply(&mut self.offers);
        }
        let span = span.start..span.end.min(self.offers.range().end);
        let count = |matches: &[Match]| {
            let mut counts = Counts::default();
            M::count(
                chunk(text.0, &span, matches),
                &mut recent.clone(),
                &mut counts,
            );
            counts
        };
        // The prices of mixed literals do not change from pass to pass, so a further one gains less.
        let passes = (passes - usize::from(self.mixing_gain > 0)).max(1)
            + 2 * usize::from(self.counts.is_none());
        let earlier = self.counts.take();
        let mut counts = earlier
            .clone()
            .unwrap_or_else(|| count(&take_greedily(&self.offers, &span)));
        let (earlier, mut best) = (
            earlier.unwrap_or_default(),
            (usize::MAX, Vec::new(), Counts::default()),
        );
        for _ in 0..passes {
            self.model.train(&counts);
            let terrain = Terrain {
                text,
                span: span.clone(),
                offers: &self.offers,
                model: &self.model,
                mixer: (self.mixing_gain > 0).then(|| self.learner.pricer()),
                nice_len: search.nice_len,
            };
            let path = cpu.run_widest(
                #[inline(always)]
                |cpu| self.paths.find(cpu, &terrain, *recent),
            );
            let own = count(&path);
            counts.0 = std::array::from_fn(|index| own.0[index] + earlier.0[index] * 3 / 4);
            let bits = if passes > 1 && self.mixing_gain <= 0 {
                own.coded_bits::<M>()
            } else {
                0
            };
            if bits <= best.0 {
                best = (bits, path, own);
            }
        }
        let (_, path, own) = best;
        let parsed = chunk(text.0, &span, &path);
        if M::MIXES_LITERALS && parsed.end < text.len() {
            let literals = &own.0[..256];
            let (count, plain) = (
                literals.iter().sum::<u32>() as usize,
                entropy(literals) as isize,
            );
            let toll = mixing::toll(count, parsed.end - parsed.start);
            let mixed = toll.map(|toll| {
                (toll + self.learner.learn(cpu, parsed, recent.0[0] as usize)) as isize
            });
            // A parse for plain literals is not the best for mixed ones, so they get the benefit of the doubt.
            self.mixing_gain =
                mixed.map_or(0, |mixed| self.mixing_gain / 2 + plain + plain / 32 - mixed);
        }
        path.iter().for_each(|found| _ = recent.push(found.offset));
        matches.extend(&path);
        self.counts = Some(counts);
        span.end
    }
}

/// A long match moves the end of the span.
fn chunk<'a>(text: &'a [u8], span: &Range<usize>, matches: &'a [Match]) -> Chunk<'a> {
    let end = matches.last().map_or(0, Match::end).max(span.end);
    Chunk {
        text,
        start: span.start,
        end,
        matches,
    }
}

/// A first parse, to have statistics to start from.
fn take_greedily(offers: &Offers, span: &Range<usize>) -> Vec<Match> {
    let mut matches: Vec<Match> = Vec::new();
    for (position, offers) in span.clone().zip(offers.from(span.start)) {
        let is_free = matches.last().is_none_or(|last| last.end() <= position);
        if let Some(offer) = offers.last().filter(|offer| is_free && offer.len() > 3) {
            matches.push(Match::new(position, offer.len(), offer.offset() as usize));
        }
    }
    matches
}
