//! The matches that a finder offers over a span, kept for all passes of the optimal parser.

use super::haste;
use crate::codec::matching::Match;
use crate::codec::matching::finder::Finder;
use crate::codec::matching::text::Text;
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Offer {
    pub len: u32,
    pub offset: u32,
}

#[derive(Default)]
pub struct Offers {
    offers: Vec<Offer>,
    /// Those of the span's position `i` are `offers[firsts[i]..firsts[i + 1]]`, the longest last.
    firsts: Vec<u32>,
    start: usize,
}

impl Offers {
    /// Returns the end of the span, which a match of `enough` bytes moves: no position inside one is searched.
    #[inline(always)]
    pub fn collect(
        &mut self,
        finder: &mut impl Finder,
        text: Text,
        span: Range<usize>,
        enough: usize,
    ) -> usize {
        let Range { start, end } = span;
        self.start = start;
        let (offers, firsts) = (&mut self.offers, &mut self.firsts);
        offers.clear();
        firsts.clear();
        let (mut position, mut last_hit) = (start, start);
        while position < end.min(text.search_end()) {
            let (first, mut longest) = (offers.len(), 2);
            firsts.resize(position - start + 1, first as u32);
            finder.search(
                text,
                position,
                #[inline(always)]
                |len, offset| {
                    if len > longest {
                        longest = len;
                        offers.push(Offer {
                            len: len as u32,
                            offset: offset as u32,
                        })
                    }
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

    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.firsts.len() - 1
    }

    /// The offers at the span's position `index`.
    #[inline(always)]
    pub fn at(&self, index: usize) -> &[Offer] {
        &self.offers[self.firsts[index] as usize..self.firsts[index + 1] as usize]
    }

    /// A first parse, to have statistics to start from.
    pub fn take_greedily(&self) -> Vec<Match> {
        let (mut matches, span) = (Vec::new(), self.span());
        let mut position = span.start;
        while position < span.end {
            match self.at(position - span.start).last() {
                Some(offer) if offer.len > 3 => {
                    matches.push(Match::new(
                        position,
                        offer.len as usize,
                        offer.offset as usize,
                    ));
                    position += offer.len as usize;
                }
                _ => position += 1,
            }
        }
        // Only a long match moves the end of the span.
        matches.retain(|found| found.end() <= span.end);
        matches
    }
}
