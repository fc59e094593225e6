//! The cheapest path through a span's offers, at given prices.

use crate::codec::matching::Match;
use crate::codec::matching::finder::{Offer, Offers};
use crate::codec::matching::model::{BIT, Model, PRICED_LENGTHS};
use crate::codec::matching::text::{POSITION_BITS, Text};
use crate::codec::matching::{RECENT, Recent};
use crate::codec::mixing::Pricer;
use crate::platform::Cpu;
use std::ops::Range;

/// What to find a path through.
pub struct Terrain<'a, M> {
    pub text: Text<'a>,
    pub span: Range<usize>,
    pub offers: &'a Offers,
    pub model: &'a M,
    /// If it prices the literals, instead of the model.
    pub mixer: Option<Pricer<'a>>,
    pub nice_len: usize,
}

const _: () = assert!(BIT == 32, "as a mixer prices");

/// Added to every mixed literal, which takes as long to decode as several matches.
const MIXED_TOLL: u32 = BIT * 3 / 8;

/// The dearer arrival tries its recent offsets, and the finder's offers, only when it is this close.
const RECENT_MARGIN: u32 = 10 * BIT;
const OFFER_MARGIN: u32 = 2 * BIT;
/// The price of what cannot be reached. A span is too short for real prices to come near.
const UNREACHED: u32 = 1 << 29;

/// The cheapest known way to a position whose last step is a literal. Like every price here, its own
/// includes that of the run so far.
#[derive(Clone, Copy, Default)]
struct LiteralArrival {
    price: u32,
    run: u32,
}

/// The cheapest known way to a position whose last step is a match, packed so that the least number
/// is the cheapest: the price, the offset, the length, and whether a literal comes before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct MatchArrival(u64);

impl MatchArrival {
    const OFFSET_SHIFT: u32 = 10;
    const PRICE_SHIFT: u32 = Self::OFFSET_SHIFT + POSITION_BITS;
    const NONE: Self = Self::new(UNREACHED, 0, 0, false);

    #[inline(always)]
    const fn new(price: u32, len: usize, offset: u32, after_literal: bool) -> Self {
        Self(
            (price as u64) << Self::PRICE_SHIFT
                | (offset as u64) << Self::OFFSET_SHIFT
                | (len as u64) << 1
                | after_literal as u64,
        )
    }

    #[inline(always)]
    fn price(self) -> u32 {
        (self.0 >> Self::PRICE_SHIFT) as u32
    }

    #[inline(always)]
    fn offset(self) -> u32 {
        (self.0 >> Self::OFFSET_SHIFT) as u32 % (1 << POSITION_BITS)
    }

    #[inline(always)]
    fn len(self) -> usize {
        (self.0 % (1 << Self::OFFSET_SHIFT) / 2) as usize
    }

    #[inline(always)]
    fn after_literal(self) -> bool {
        self.0 & 1 == 1
    }
}

/// What follows from a position's final [`MatchArrival`].
#[derive(Clone, Copy, Default)]
struct AfterMatch {
    recent: Recent,
    /// The literals before the match.
    run: u32,
}

/// Every position keeps two arrivals, by literal and by match: they leave different recent offsets
/// and runs, so the dearer one often leads to the cheaper path.
#[derive(Default)]
pub struct PathFinder {
    by_literal: Vec<LiteralArrival>,
    by_match: Vec<MatchArrival>,
    after_match: Vec<AfterMatch>,
}

impl PathFinder {
    /// Parses the span in legs that end where a match is long enough to take without thought.
    #[inline(always)]
    pub fn find<M: Model>(
        &mut self,
        cpu: Cpu,
        terrain: &Terrain<M>,
        mut recent: Recent,
    ) -> Vec<Match> {
        let span = terrain.span.clone();
        self.by_match.clear();
        self.by_match
            .resize(span.len() + PRICED_LENGTHS, MatchArrival::NONE);
        self.after_match
            .resize(span.len() + 1, AfterMatch::default());
        self.by_literal
            .resize(span.len() + 1, LiteralArrival::default());
        let (mut matches, mut index) = (Vec::new(), 0);
        while index < span.len() {
            let (stop, long) = self.price_leg(cpu, terrain, index, recent);
            let first = matches.len();
            self.trace_back(span.start, index..stop, &mut matches);
            matches.extend(long);
            for found in &matches[first..] {
                recent.push(found.offset);
            }
            index = long.map_or(stop, |long| long.end() - span.start);
        }
        matches
    }

    /// Finds the arrivals from `first` on. Returns where it stopped, and the long match there, if any.
    #[inline(always)]
    fn price_leg<M: Model>(
        &mut self,
        cpu: Cpu,
        terrain: &Terrain<M>,
        first: usize,
        recent: Recent,
    ) -> (usize, Option<Match>) {
        let span = terrain.span.clone();
        self.by_match[first] = MatchArrival::new(terrain.model.run(0), 0, 0, false);
        self.after_match[first] = AfterMatch { recent, run: 0 };
        self.by_literal[first] = LiteralArrival {
            price: UNREACHED,
            run: 0,
        };
        for (index, offers) in (first..span.len()).zip(terrain.offers.from(span.start + first)) {
            if let Some(offer) = offers
                .last()
                .filter(|offer| offer.len() >= terrain.nice_len)
            {
                let (position, offset) = (span.start + index, offer.offset() as usize);
                return (
                    index,
                    Some(Match::new(
                        position,
                        terrain.text.match_len(position, offset),
                        offset,
                    )),
                );
            }
            let literal = self.by_literal[index];
            let arrivals = [
                (self.by_match[index].price(), 0),
                (literal.price, literal.run),
            ];
            self.leave_by_literal(terrain, index, arrivals);
            let cheapest = arrivals[0].0.min(arrivals[1].0);
            // Where the next position is as cheap, the same matches start there too.
            let is_overtaken = self.by_match[index + 1].price() <= cheapest + BIT / 4;
            for (price, run) in arrivals {
                if price <= cheapest + RECENT_MARGIN {
                    let offers = if price <= cheapest + OFFER_MARGIN && !is_overtaken {
                        offers
                    } else {
                        &[]
                    };
                    self.leave_by_match(cpu, terrain, index, price, run, offers);
                }
            }
            self.settle::<M>(index + 1);
        }
        (span.len(), None)
    }

    /// Nothing can reach `index` more cheaply any more.
    #[inline(always)]
    fn settle<M: Model>(&mut self, index: usize) {
        let arrival = self.by_match[index];
        if arrival != MatchArrival::NONE {
            let start = index - arrival.len();
            let run = if arrival.after_literal() {
                self.by_literal[start].run
            } else {
                0
            };
            let mut recent = self.after_match[start - run as usize].recent;
            if M::HAS_RECENT_OFFSETS {
                recent.push(arrival.offset());
            }
            self.after_match[index] = AfterMatch { recent, run };
        }
    }

    #[inline(always)]
    fn leave_by_literal<M: Model>(
        &mut self,
        terrain: &Terrain<M>,
        index: usize,
        arrivals: [(u32, u32); 2],
    ) {
        let (Terrain { text, model, .. }, position) = (terrain, terrain.span.start + index);
        let mut best = LiteralArrival {
            price: UNREACHED,
            run: 0,
        };
        // A literal that arrives this far behind a match leads nowhere.
        let hopeless = (self.by_match[index + 1].price() + RECENT_MARGIN).min(UNREACHED);
        for (price, run) in arrivals {
            let price = price + model.run(run + 1) - model.run(run);
            if price >= best.price.min(hopeless) {
                continue;
            }
            let price = price
                + match terrain.mixer {
                    Some(mixer) => {
                        let offset = self.after_match[index - run as usize].recent.0[0] as usize;
                        mixer.price(text.0, position, offset, run == 0) + MIXED_TOLL
                    }
                    None => model.literal(text.0[position]),
                };
            if price < best.price {
                best = LiteralArrival {
                    price,
                    run: run + 1,
                };
            }
        }
        self.by_literal[index + 1] = best;
    }

    #[inline(always)]
    fn leave_by_match<M: Model>(
        &mut self,
        cpu: Cpu,
        terrain: &Terrain<M>,
        index: usize,
        price: u32,
        run: u32,
        offers: &[Offer],
    ) {
        let Terrain {
            text,
            model,
            nice_len,
            ..
        } = *terrain;
        let position = terrain.span.start + index;
        let room = (terrain.span.len() - index).min(nice_len);
        let (targets, lengths) = (
            &mut self.by_match[index..index + PRICED_LENGTHS],
            model.lengths(run),
        );
        let mut relax = |lens: Range<usize>, offset: u32, offset_price: u32| {
            let base = MatchArrival::new(price + model.run(0) + offset_price, 0, offset, run > 0);
            for len in lens {
                // Most ranges are too short for the vector loop that the compiler would make without this.
                std::hint::black_box(());
                let len = len % PRICED_LENGTHS;
                targets[len].0 = targets[len]
                    .0
                    .min(base.0 + MatchArrival::new(lengths[len], len, 0, false).0);
            }
        };
        // Shorter lengths have been tried with a cheaper offset.
        let mut untried = M::MIN_MATCH;
        if M::HAS_RECENT_OFFSETS && position < text.search_end() {
            let recent = self.after_match[index - run as usize].recent;
            let word = text.word(position);
            for (symbol, offset) in (0..RECENT).zip(recent.0) {
                if text.repeats_pair(position, offset as usize, word) {
                    let len = text
                        .wide_match_len(cpu, position, offset as usize, nice_len)
                        .min(room);
                    relax(M::MIN_MATCH..len + 1, offset, model.recent_offset(symbol));
                    untried = untried.max(len + 1);
                }
            }
        }
        for offer in offers {
            let len = room.min(offer.len());
            if len >= untried {
                relax(
                    untried..len + 1,
                    offer.offset(),
                    model.offset(offer.offset()),
                );
                untried = len + 1;
            }
        }
    }

    fn trace_back(&self, start: usize, leg: Range<usize>, matches: &mut Vec<Match>) {
        let (kept, literal, mut index) = (matches.len(), self.by_literal[leg.end], leg.end);
        if literal.price < self.by_match[index].price() {
            index -= literal.run as usize;
        }
        while index > leg.start {
            let arrival = self.by_match[index];
            matches.push(Match::new(
                start + index - arrival.len(),
                arrival.len(),
                arrival.offset() as usize,
            ));
            index -= arrival.len() + self.after_match[index].run as usize;
        }
        matches[kept..].reverse();
    }
}
