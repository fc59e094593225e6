//! Lempel-Ziv complexity: the number of phrases in a parse, of a whole series or of its windows.

use crate::suffix;
use crate::textbook::{Symbol, lz78};
use std::num::NonZeroUsize;

/// Whose phrases are counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Counting {
    Lz76,
    Lz78,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Complexity {
    pub length: u32,
    /// How many different symbols occur.
    pub distinct: u32,
    pub phrases: u32,
}

impl Complexity {
    /// c · log_b(n) / n, where b is the number of distinct symbols and at least 2.
    pub fn normalized(self) -> f64 {
        let length = f64::from(self.length.max(1));
        f64::from(self.phrases) * length.log2() / f64::from(self.distinct.max(2)).log2() / length
    }
}

/// Stretches of `size` symbols that start `step` apart; only complete ones count.
#[derive(Debug, Clone, Copy)]
pub struct Windows {
    pub size: NonZeroUsize,
    pub step: NonZeroUsize,
}

impl Counting {
    pub fn phrases(self, symbols: &[Symbol]) -> usize {
        match self {
            Self::Lz78 => lz78::parse(symbols).0.len(),
            // A count needs neither the phrases nor their nearest sources, as a parse does.
            Self::Lz76 => {
                let mut phrases = 0;
                suffix::for_each_greedy_factor(symbols, |start, factor| {
                    phrases += 1;
                    start + factor.length + 1
                });
                phrases
            }
        }
    }

    /// The complexity of each window in turn, or of the whole series.
    pub fn measure(self, mut symbols: Vec<Symbol>, windows: Option<Windows>) -> Vec<Complexity> {
        let mut renamer = Renamer::for_series(&symbols);
        let mut measure = |symbols: &mut [Symbol]| Complexity {
            length: symbols.len() as u32,
            distinct: renamer.rename(symbols),
            phrases: self.phrases(symbols) as u32,
        };
        match windows {
            None => vec![measure(&mut symbols)],
            Some(Windows { size, step }) => {
                let windows = symbols.windows(size.get()).step_by(step.get());
                windows
                    .map(|window| measure(&mut window.to_vec()))
                    .collect()
            }
        }
    }
}

/// Numbers symbols from 0 as they first appear. That changes no count, and makes the cost of a
/// short window independent of the size of the whole alphabet.
struct Renamer {
    new_names: Vec<Symbol>,
}

impl Renamer {
    const UNSEEN: Symbol = Symbol::MAX;

    fn for_series(symbols: &[Symbol]) -> Self {
        let bound = symbols
            .iter()
            .copied()
            .max()
            .map_or(0, |largest| largest as usize + 1);
        Self {
            new_names: vec![Self::UNSEEN; bound],
        }
    }

    /// Returns the number of distinct symbols.
    fn rename(&mut self, symbols: &mut [Symbol]) -> u32 {
        let mut seen = Vec::new();
        for symbol in symbols {
            let name = &mut self.new_names[*symbol as usize];
            if *name == Self::UNSEEN {
                *name = seen.len() as Symbol;
                seen.push(*symbol);
            }
            *symbol = *name;
        }
        for &symbol in &seen {
            self.new_names[symbol as usize] = Self::UNSEEN;
        }
        seen.len() as u32
    }
}
