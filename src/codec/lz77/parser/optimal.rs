//! The cheapest path through all the matches, priced by the statistics of the pass before.

use super::{Request, haste};
use crate::codec::lz77::finder::Finder;
use crate::codec::lz77::model::{BIT, Counts, Model, PRICED_LENGTHS};
use crate::codec::lz77::symbols::{RECENT, Recent};
use crate::codec::lz77::text::Text;
use crate::codec::lz77::{Chunk, Match};
use crate::platform::Cpu;

/// A match that the finder offered.
#[derive(Clone, Copy)]
struct Offer {
    len: u32,
    offset: u32,
}

/// The cheapest known way to a position whose last step is a literal.
#[derive(Clone, Copy)]
struct LiteralArrival {
    price: u32,
    run: u32,
}

/// What a position's cheapest arrival by match leaves behind.
#[derive(Clone, Copy, Default)]
struct MatchArrival {
    recent: Recent,
    /// The literals before the match.
    run: u32,
}

/// The dearer arrival tries its recent offsets, and the finder's offers, only when it is this close.
const RECENT_MARGIN: u32 = 10 * BIT;
const OFFER_MARGIN: u32 = 2 * BIT;
const UNREACHED: u32 = u32::MAX / 2;

/// Every position keeps two arrivals, by literal and by match: they leave different recent offsets
/// and runs, so the dearer one often leads to the cheaper path.
#[derive(Default)]
pub struct Optimal<M> {
    model: M,
    trained: bool,
    /// The symbols of the spans so far, the older ones faded.
    counts: Counts,
    /// The offers of each position of the span are `offers[firsts[i]..firsts[i + 1]]`.
    offers: Vec<Offer>,
    firsts: Vec<u32>,
    /// For each position, the cheapest match that ends there: its price, length and offset, and
    /// whether a literal precedes it, packed so that the least number is the cheapest.
    steps: Vec<u64>,
    by_match: Vec<MatchArrival>,
    by_literal: Vec<LiteralArrival>,
}

const LEN_BITS: u32 = 9;
const PRICE_SHIFT: u32 = 34;
const UNREACHED_STEP: u64 = u64::MAX;

#[inline(always)]
fn pack(price: u32, len: usize, offset: u32, after_literal: bool) -> u64 {
    u64::from(price) << PRICE_SHIFT
        | u64::from(offset) << (LEN_BITS + 1)
        | (len as u64) << 1
        | u64::from(after_literal)
}

#[inline(always)]
fn unpack(step: u64) -> (u32, usize, u32, bool) {
    let len = (step >> 1) as usize % (1 << LEN_BITS);
    (
        (step >> PRICE_SHIFT) as u32,
        len,
        (step >> (LEN_BITS + 1)) as u32 % (1 << 24),
        step & 1 == 1,
    )
}

impl<M: Model> Optimal<M> {
    pub fn reset(&mut self) {
        self.trained = false;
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
        let (start, kept) = (span.start, matches.len());
        let end = cpu.run(
            #[inline(always)]
            || self.collect(finder, text, start, span.end, search.enough),
        );
        let train = |model: &mut M, earlier: &Counts, matches: &[Match]| {
            let mut counts = earlier.clone();
            let chunk = Chunk {
                text: text.0,
                start,
                end,
                matches,
            };
            M::count(chunk, &mut { *recent }, &mut counts);
            model.train(&counts);
            counts
        };
        let mut passes = passes;
        if !self.trained {
            self.counts = Counts::default();
        }
        let mut earlier = self.counts.clone();
        earlier.0.iter_mut().for_each(|count| *count /= 2);
        if !std::mem::replace(&mut self.trained, true) {
            self.take_greedily(start, matches);
            train(&mut self.model, &earlier, &matches[kept..]);
            passes += 1;
        }
        for _ in 0..passes {
            matches.truncate(kept);
            cpu.run(
                #[inline(always)]
                || self.find_path(text, start, *recent, search.enough, matches),
            );
            self.counts = train(&mut self.model, &earlier, &matches[kept..]);
        }
        for found in &matches[kept..] {
            recent.encode(found.offset);
        }
    }

    /// Asks the finder once, for all passes. Returns the end of the span, which a long match moves.
    #[inline(always)]
    fn collect(
        &mut self,
        finder: &mut impl Finder,
        text: Text,
        start: usize,
        end: usize,
        enough: usize,
    ) -> usize {
        let (offers, firsts) = (&mut self.offers, &mut self.firsts);
        offers.clear();
        firsts.clear();
        let (mut position, mut last_hit) = (start, start);
        while position < end.min(text.search_end()) {
            let first = offers.len();
            firsts.resize(position - start + 1, first as u32);
            finder.search(
                text,
                position,
                2,
                #[inline(always)]
                |len, offset| {
                    offers.push(Offer {
                        len: len as u32,
                        offset: offset as u32,
                    })
                },
            );
            match offers[first..].last_mut() {
                Some(longest) if longest.len as usize >= enough => {
                    let len = text.match_len(position, longest.offset as usize);
                    longest.len = len as u32;
                    position += len;
                    last_hit = position;
                }
                Some(longest) if longest.len > 3 => {
                    position += 1;
                    last_hit = position;
                }
                _ => {
                    let skipped = haste((position - last_hit) / 32);
                    position = end.min(position + 1 + skipped);
                    if skipped > 0 {
                        finder.skip_to(position);
                    }
                }
            }
        }
        firsts.resize(end - start + 1, offers.len() as u32);
        position.max(end)
    }

    #[inline(always)]
    fn offers_at(&self, index: usize) -> &[Offer] {
        &self.offers[self.firsts[index] as usize..self.firsts[index + 1] as usize]
    }

    /// A first parse, to have statistics to start from.
    fn take_greedily(&self, start: usize, matches: &mut Vec<Match>) {
        let (mut index, len) = (0, self.firsts.len() - 1);
        while index < len {
            match self.offers_at(index).last() {
                Some(offer) if offer.len > 3 && index + offer.len as usize <= len => {
                    matches.push(Match::new(
                        start + index,
                        offer.len as usize,
                        offer.offset as usize,
                    ));
                    index += offer.len as usize;
                }
                _ => index += 1,
            }
        }
    }

    /// Parses the span in legs that end where a match is long enough to take without thought.
    #[inline(always)]
    fn find_path(
        &mut self,
        text: Text,
        start: usize,
        mut recent: Recent,
        enough: usize,
        matches: &mut Vec<Match>,
    ) {
        let len = self.firsts.len() - 1;
        self.steps.clear();
        self.steps.resize(len + PRICED_LENGTHS, UNREACHED_STEP);
        self.by_match.resize(len + 1, MatchArrival::default());
        self.by_literal
            .resize(len + 1, LiteralArrival { price: 0, run: 0 });
        let mut index = 0;
        while index < len {
            let (stop, long) = self.price_leg(text, start, index, recent, enough);
            let first = matches.len();
            self.trace_back(start, index, stop, matches);
            matches.extend(long);
            for found in &matches[first..] {
                recent.encode(found.offset);
            }
            index = long.map_or(stop, |long| long.end() - start);
        }
    }

    /// Finds the arrivals from `first` on. Returns where it stopped, and the long match there, if any.
    #[inline(always)]
    fn price_leg(
        &mut self,
        text: Text,
        start: usize,
        first: usize,
        recent: Recent,
        enough: usize,
    ) -> (usize, Option<Match>) {
        let Self {
            model,
            offers,
            firsts,
            steps,
            by_match,
            by_literal,
            ..
        } = self;
        let last = firsts.len() - 1;
        // A price includes that of the run so far, be it empty.
        steps[first] = pack(model.run(0), 0, 0, false);
        by_match[first] = MatchArrival { recent, run: 0 };
        by_literal[first] = LiteralArrival {
            price: UNREACHED,
            run: 0,
        };
        for index in first..=last {
            let position = start + index;
            let literal = by_literal[index];
            let mut match_price = UNREACHED;
            if steps[index] != UNREACHED_STEP {
                let (price, len, offset, after_literal) = unpack(steps[index]);
                match_price = price;
                if index > first {
                    let run = if after_literal {
                        by_literal[index - len].run
                    } else {
                        0
                    };
                    let mut recent = by_match[index - len - run as usize].recent;
                    if M::HAS_RECENT_OFFSETS {
                        recent.encode(offset);
                    }
                    by_match[index] = MatchArrival { recent, run };
                }
            }
            if index == last {
                break;
            }
            let offers = &offers[firsts[index] as usize..firsts[index + 1] as usize];
            if let Some(offer) = offers.last().filter(|offer| offer.len as usize >= enough) {
                let long = Match::new(position, offer.len as usize, offer.offset as usize);
                return (index, Some(long));
            }

            let byte = model.literal(text.0[position]);
            let continued = literal.price + model.run(literal.run + 1) - model.run(literal.run);
            let begun = match_price + model.run(1) - model.run(0);
            by_literal[index + 1] = if continued < begun {
                LiteralArrival {
                    price: continued + byte,
                    run: literal.run + 1,
                }
            } else {
                LiteralArrival {
                    price: begun + byte,
                    run: 1,
                }
            };

            let room = (last - index).min(enough);
            let targets = &mut steps[index..index + PRICED_LENGTHS];
            let cheapest = match_price.min(literal.price);
            for (price, run) in [(match_price, 0), (literal.price, literal.run)] {
                if price > cheapest + RECENT_MARGIN {
                    continue;
                }
                let lengths = model.lengths(run);
                let mut relax = |lens: std::ops::Range<usize>, offset: u32, offset_price: u32| {
                    let base = pack(price + model.run(0) + offset_price, 0, offset, run > 0);
                    for (target, (&length_price, len)) in targets[lens.clone()]
                        .iter_mut()
                        .zip(lengths[lens.clone()].iter().zip(lens))
                    {
                        *target = (*target).min(base + pack(length_price, len, 0, false));
                    }
                };
                let mut covered = M::MIN_MATCH;
                if M::HAS_RECENT_OFFSETS && position < text.search_end() {
                    let recent = by_match[index - run as usize].recent;
                    for (symbol, offset) in (0..RECENT).zip(recent.0) {
                        if offset as usize > position {
                            continue;
                        }
                        let len = text
                            .match_len_up_to(position, offset as usize, enough)
                            .min(room);
                        if len >= M::MIN_MATCH {
                            relax(M::MIN_MATCH..len + 1, offset, model.recent_offset(symbol));
                            covered = covered.max(len + 1);
                        }
                    }
                }
                if price > cheapest + OFFER_MARGIN {
                    continue;
                }
                for offer in offers {
                    let len = room.min(offer.len as usize);
                    if len >= covered {
                        relax(covered..len + 1, offer.offset, model.offset(offer.offset));
                        covered = len + 1;
                    }
                }
            }
        }
        (last, None)
    }

    fn trace_back(&self, start: usize, first: usize, stop: usize, matches: &mut Vec<Match>) {
        let kept = matches.len();
        let literal = self.by_literal[stop];
        let mut index = stop;
        if self.steps[stop] == UNREACHED_STEP || literal.price < unpack(self.steps[stop]).0 {
            index -= literal.run as usize;
        }
        while index > first {
            let (_, len, offset, _) = unpack(self.steps[index]);
            matches.push(Match::new(start + index - len, len, offset as usize));
            index -= len + self.by_match[index].run as usize;
        }
        matches[kept..].reverse();
    }
}
