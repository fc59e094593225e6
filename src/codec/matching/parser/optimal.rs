//! Parses a span several times, each time at the prices that the pass before arrived at.

use super::Request;
use super::offers::Offers;
use super::path::{PathFinder, Terrain};
use crate::codec::matching::Recent;
use crate::codec::matching::finder::Finder;
use crate::codec::matching::model::{Counts, Model};
use crate::codec::matching::{Chunk, Match, delta};
use crate::platform::Cpu;

/// Prices feed the parse that made them, so a parse for plain literals would never find the one for delta
/// literals, nor the other way round. Once in this many spans, the other kind is tried from scratch.
const RESTART_EVERY: usize = 4;

#[derive(Default)]
pub struct Optimal<M> {
    model: M,
    offers: Offers,
    paths: PathFinder,
    /// The spans of this block so far.
    spans: usize,
    statistics: Statistics,
}

/// The symbols of a parse, and faded, those of the spans before.
#[derive(Clone, Default)]
struct Statistics {
    counts: Counts,
    delta_literals: bool,
}

struct Parse {
    matches: Vec<Match>,
    statistics: Statistics,
    bits: usize,
}

impl Parse {
    /// Counts the symbols of `matches`, which stand in for those of `span`.
    fn new<M: Model>(
        span: Chunk,
        matches: Vec<Match>,
        mut recent: Recent,
        delta_literals: bool,
    ) -> Self {
        let (chunk, mut counts) = (
            Chunk {
                matches: &matches,
                ..span
            },
            Counts::default(),
        );
        M::count(chunk, &mut recent, &mut counts);
        if delta_literals {
            counts.0[..256].copy_from_slice(&delta::histogram(chunk));
        }
        let bits = counts.coded_bits::<M>();
        Self {
            matches,
            statistics: Statistics {
                counts,
                delta_literals,
            },
            bits,
        }
    }
}

impl<M: Model> Optimal<M> {
    pub fn reset(&mut self) {
        self.spans = 0;
    }

    /// Starts from these statistics, instead of from those of a greedy parse.
    pub fn expect(&mut self, counts: &Counts) {
        (self.spans, self.statistics) = (
            1,
            Statistics {
                counts: counts.clone(),
                delta_literals: false,
            },
        );
    }

    pub(super) fn parse(
        &mut self,
        cpu: Cpu,
        finder: &mut impl Finder,
        passes: usize,
        request: Request,
    ) {
        let Request {
            text,
            span,
            search,
            recent,
            matches,
        } = request;
        let start = span.start;
        let end = cpu.run(
            #[inline(always)]
            || self.offers.collect(finder, text, span, search.enough),
        );
        let span = Chunk {
            text: text.0,
            start,
            end,
            matches: &[],
        };
        let Self {
            model,
            offers,
            paths,
            ..
        } = self;
        let mut refine = |first: &Statistics, earlier: &Counts, passes: usize| {
            let mut statistics = first.clone();
            let parses = (0..passes).map(|_| {
                model.train(&statistics.counts);
                let delta_literals = statistics.delta_literals;
                let terrain = Terrain {
                    text,
                    offers,
                    model,
                    delta_literals,
                    enough: search.enough,
                };
                let path = cpu.run(
                    #[inline(always)]
                    || paths.find(terrain, *recent),
                );
                let mut parse = Parse::new::<M>(span, path, *recent, delta_literals);
                for (count, earlier) in parse.statistics.counts.0.iter_mut().zip(&earlier.0) {
                    *count += earlier / 2;
                }
                statistics = parse.statistics.clone();
                parse
            });
            parses
                .min_by_key(|parse| parse.bits)
                .expect("at least one pass")
        };

        let mut best =
            (self.spans > 0).then(|| refine(&self.statistics, &self.statistics.counts, passes));
        if self.spans.is_multiple_of(RESTART_EVERY) {
            let greedy = |delta_literals| {
                Parse::new::<M>(span, offers.take_greedily(), *recent, delta_literals)
            };
            let plain = greedy(false);
            let delta = M::HAS_RECENT_OFFSETS
                .then(|| greedy(true))
                .filter(|delta| delta.bits < plain.bits);
            let is_new = |first: &Parse| {
                self.spans == 0 || first.statistics.delta_literals != self.statistics.delta_literals
            };
            for first in [plain].into_iter().chain(delta).filter(is_new) {
                let fresh = refine(&first.statistics, &Counts::default(), passes + 1);
                // Prices that have held for many spans count for more than a narrow win on this one.
                best = best
                    .filter(|best| best.bits <= fresh.bits + fresh.bits / 32)
                    .or(Some(fresh));
            }
        }
        let best = best.expect("the first span starts over");
        for found in &best.matches {
            recent.push(found.offset);
        }
        matches.extend(best.matches);
        self.statistics = best.statistics;
        self.spans += 1;
    }
}
