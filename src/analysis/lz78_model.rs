//! The lz78 tree as a model of the next symbol (Sagan and Weissman, arXiv 2410.06589).
//!
//! At a node, a symbol has probability (count + γ) / (total + γα).

use super::random::Random;
use crate::textbook::{Node, Symbol, Trie};

pub struct Lz78Model {
    trie: Trie,
    counts: Vec<Counts>,
    current: Node,
    alphabet_size: usize,
    gamma: f64,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    /// How often the node's symbol followed its parent.
    entered: u32,
    /// How often any symbol followed the node.
    left: u32,
}

impl Lz78Model {
    /// `gamma` is positive.
    pub fn new(alphabet_size: usize, gamma: f64) -> Self {
        Self {
            trie: Trie::default(),
            counts: vec![Counts::default()],
            current: Trie::ROOT,
            alphabet_size,
            gamma,
        }
    }

    /// Learns `symbols`, and returns their log loss in bits, each predicted before it is learned.
    pub fn train(&mut self, symbols: &[Symbol]) -> f64 {
        symbols
            .iter()
            .fold(0.0, |loss, &symbol| loss - self.learn(symbol).log2())
    }

    /// The log loss of another text, in bits. The walk starts at the root and returns there
    /// wherever the tree ends; nothing is learned.
    pub fn score(&self, symbols: &[Symbol]) -> f64 {
        let mut node = Trie::ROOT;
        symbols.iter().fold(0.0, |loss, &symbol| {
            let child = self.trie.child(node, symbol);
            let probability = self.probability(node, child);
            node = child.unwrap_or(Trie::ROOT);
            loss - probability.log2()
        })
    }

    /// The probability of each symbol of the alphabet coming next.
    pub fn next_distribution(&self) -> Vec<f64> {
        let probability =
            |symbol| self.probability(self.current, self.trie.child(self.current, symbol));
        (0..self.alphabet_size as Symbol).map(probability).collect()
    }

    /// The unfinished phrase, on which the next symbol depends.
    pub fn pending(&self) -> Vec<Symbol> {
        self.trie.phrase(self.current)
    }

    fn probability(&self, node: Node, child: Option<Node>) -> f64 {
        let count = child.map_or(0, |child| self.counts[child as usize].entered);
        (f64::from(count) + self.gamma) / self.weight(node)
    }

    fn weight(&self, node: Node) -> f64 {
        f64::from(self.counts[node as usize].left) + self.gamma * self.alphabet_size as f64
    }

    /// Returns the probability that `symbol` had.
    fn learn(&mut self, symbol: Symbol) -> f64 {
        let child = self.trie.child(self.current, symbol);
        let probability = self.probability(self.current, child);
        self.counts[self.current as usize].left += 1;
        match child {
            Some(child) => self.counts[child as usize].entered += 1,
            None => {
                self.trie.add(self.current, symbol);
                self.counts.push(Counts {
                    entered: 1,
                    left: 0,
                });
            }
        }
        self.current = child.unwrap_or(Trie::ROOT);
        probability
    }
}

/// Draws `length` symbols to follow `input`, learning from each as from the input.
///
/// A draw repeats one of the symbols that followed the node before, or with weight γα takes any
/// symbol. That is the model's distribution, at a cost that does not grow with the alphabet.
pub fn sample(
    input: &[Symbol],
    alphabet_size: usize,
    gamma: f64,
    length: usize,
    random: &mut Random,
) -> Vec<Symbol> {
    let mut model = Lz78Model::new(alphabet_size, gamma);
    let mut followers: Vec<Vec<Symbol>> = Vec::new();
    let mut drawn = Vec::with_capacity(length);
    for position in 0..input.len() + length {
        followers.resize_with(model.trie.node_count(), Vec::new);
        let earlier = &mut followers[model.current as usize];
        let symbol = input.get(position).copied().unwrap_or_else(|| {
            let repeats = random.fraction() * model.weight(model.current) < earlier.len() as f64;
            let symbol = if repeats {
                earlier[random.below(earlier.len())]
            } else {
                random.below(alphabet_size) as Symbol
            };
            drawn.push(symbol);
            symbol
        });
        earlier.push(symbol);
        model.learn(symbol);
    }
    drawn
}
