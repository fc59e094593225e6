//! The tree of phrases that lz78 and lzw grow.

use super::Symbol;
use rustc_hash::FxHashMap;

/// A phrase's number in the order of learning; the empty phrase is [`Trie::ROOT`].
pub type Node = u32;

/// Phrases, each one symbol longer than its parent. A parent's number is below its children's.
#[derive(Clone, Debug)]
pub struct Trie {
    edges: Vec<(Node, Symbol)>,
    children: FxHashMap<(Node, Symbol), Node>,
}

impl Default for Trie {
    fn default() -> Self {
        Self {
            edges: vec![(Self::ROOT, 0)],
            children: FxHashMap::default(),
        }
    }
}

impl Trie {
    pub const ROOT: Node = 0;

    /// The number of nodes, the root included.
    pub fn node_count(&self) -> usize {
        self.edges.len()
    }

    pub fn child(&self, node: Node, symbol: Symbol) -> Option<Node> {
        self.children.get(&(node, symbol)).copied()
    }

    /// A node's parent and last symbol; the root has neither.
    pub fn edge(&self, node: Node) -> Option<(Node, Symbol)> {
        (node != Self::ROOT).then(|| self.edges[node as usize])
    }

    /// Adds a node. If the phrase is there already, [`Self::child`] keeps finding the older one.
    pub fn add(&mut self, parent: Node, symbol: Symbol) -> Node {
        let node = self.edges.len() as Node;
        self.edges.push((parent, symbol));
        self.children.entry((parent, symbol)).or_insert(node);
        node
    }

    /// The longest phrase that `symbols` starts with, and its length.
    pub fn longest_prefix(&self, symbols: &[Symbol]) -> (Node, usize) {
        let mut node = Self::ROOT;
        for (length, &symbol) in symbols.iter().enumerate() {
            match self.child(node, symbol) {
                Some(child) => node = child,
                None => return (node, length),
            }
        }
        (node, symbols.len())
    }

    /// The symbols on the way from the root to `node`.
    pub fn phrase(&self, node: Node) -> Vec<Symbol> {
        let edges = std::iter::successors(self.edge(node), |&(parent, _)| self.edge(parent));
        let mut symbols: Vec<Symbol> = edges.map(|(_, symbol)| symbol).collect();
        symbols.reverse();
        symbols
    }
}
