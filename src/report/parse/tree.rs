//! The dictionary of lz78 or lzw as a tree, and its picture.

use super::Report;
use super::picture::{Drawing, label_width, shortened};
use crate::report::line::{Line, Role};
use crate::report::safe;
use crate::textbook::{Kind, Symbol};
use std::collections::HashMap;

/// A larger alphabet appears in lzw's tree only as far as the shown steps use it.
const WHOLE_ALPHABET: usize = 32;

const ROW: usize = 34;
const NODE_HEIGHT: usize = 26;
const NODE_PADDING: usize = 9;
const EDGE_LENGTH: usize = 44;

/// Node 0 is the root, and parents come before their children.
pub(super) struct Node {
    /// The index or code; lzw's root has none.
    pub number: Option<usize>,
    /// That number in the convention's base.
    pub numeral: String,
    pub text: Line,
    pub parent: usize,
    /// The last symbol, by which `children` are sorted.
    pub symbol: Symbol,
    pub children: Vec<usize>,
    /// How many steps are done when the node is there.
    pub since: usize,
    /// How many are done when a clear code has removed it.
    pub until: Option<usize>,
}

impl Node {
    /// What tells the page's script when the node is there, and when it is used.
    pub fn attributes(&self) -> String {
        let number = (self.number).map_or(String::new(), |number| number.to_string());
        let until = (self.until).map_or(String::new(), |until| format!(r#" data-until="{until}""#));
        format!(
            r#"data-since="{}" data-number="{number}"{until}"#,
            self.since
        )
    }

    pub fn label(&self) -> Line {
        let number = self
            .number
            .map_or(String::new(), |_| format!("{} ", self.numeral));
        Line::new(Role::Faint, number).then(&shortened(self.text.clone()))
    }
}

impl Report<'_> {
    /// The first step of the dictionary that the last step shown has used.
    pub(super) fn last_restart(&self) -> usize {
        self.parse.restart(self.shown.saturating_sub(1))
    }

    /// The alphabet, and what the steps from `first` on learn.
    pub(super) fn tree(&self, first: usize) -> Vec<Node> {
        let symbols = &self.parse.text.symbols;
        let node = |number: Option<usize>, text, parent, symbol, since| Node {
            number,
            numeral: number.map_or(String::new(), |number| self.number(number)),
            until: (self.parse.next_clear(since).filter(|_| since > 0)).map(|step| step + 1),
            text,
            parent,
            symbol,
            children: Vec::new(),
            since,
        };
        let is_lzw = self.parse.scheme.kind() == Kind::Lzw;
        let root_number = (!is_lzw).then_some(0);
        let mut nodes = vec![node(root_number, Line::plain(safe::EMPTY), 0, 0, 0)];
        let mut seeds: Vec<Symbol> = match self.names.len() {
            _ if !is_lzw => Vec::new(),
            size @ ..=WHOLE_ALPHABET => (0..size as Symbol).collect(),
            _ => symbols[..self.covered()].to_vec(),
        };
        seeds.sort_unstable();
        seeds.dedup();
        let mut by_number = HashMap::from([(0, 0)]);
        for symbol in seeds {
            let number = self.parse.numbering().of_symbol(symbol) as usize;
            by_number.insert(number, nodes.len());
            let text = Line::plain(self.name(symbol));
            nodes.push(node(Some(number), text, 0, symbol, 0));
        }
        for step in first..self.shown {
            let Some(entry) = self.parse.learned(step) else {
                continue;
            };
            by_number.insert(entry.number, nodes.len());
            let (text, last) = (self.entry_text(&entry.span), symbols[entry.span.end - 1]);
            let parent = by_number[&entry.parent];
            nodes.push(node(Some(entry.number), text, parent, last, step + 1));
        }
        let mut by_symbol: Vec<_> = (1..nodes.len()).collect();
        by_symbol.sort_by_key(|&index| nodes[index].symbol);
        for index in by_symbol {
            let parent = nodes[index].parent;
            nodes[parent].children.push(index);
        }
        nodes
    }

    /// The root on the left, a column for each length of phrase and a row for each leaf.
    pub(super) fn draw_tree(&self, first: usize) -> Drawing {
        let nodes = self.tree(first);
        let labels: Vec<Line> = nodes.iter().map(Node::label).collect();
        let widths: Vec<usize> = (labels.iter())
            .map(|label| label_width(label) + 2 * NODE_PADDING)
            .collect();
        let (xs, (ys, height)) = (columns(&nodes, &widths), rows(&nodes));
        let mut drawing = Drawing::new(height);
        for (index, node) in nodes.iter().enumerate() {
            let (x, y, width) = (xs[index], ys[index], widths[index]);
            drawing.add(format!("<g {}>", node.attributes()));
            if index > 0 {
                let (from_x, from_y) = (xs[node.parent] + widths[node.parent], ys[node.parent]);
                let bend = x - EDGE_LENGTH / 2;
                drawing.add(format!(
                    r#"<path class="edge" d="M{from_x} {from_y}H{}C{bend} {from_y} {bend} {y} {x} {y}"/>"#,
                    x - EDGE_LENGTH
                ));
            }
            let corner = [x, y - NODE_HEIGHT / 2];
            drawing.boxed("node", corner, [width, NODE_HEIGHT], &labels[index]);
            drawing.add("</g>".to_owned());
        }
        drawing
    }
}

/// The left edge of each node.
fn columns(nodes: &[Node], widths: &[usize]) -> Vec<usize> {
    let mut depths = vec![0; nodes.len()];
    let mut widest = vec![0; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        if index > 0 {
            depths[index] = depths[node.parent] + 1;
        }
        widest[depths[index]] = widths[index].max(widest[depths[index]]);
    }
    let mut lefts = vec![1];
    for (depth, width) in widest.iter().enumerate() {
        lefts.push(lefts[depth] + width + EDGE_LENGTH);
    }
    depths.iter().map(|&depth| lefts[depth]).collect()
}

/// The middle of each node, centred on its leaves, and the height of them all.
fn rows(nodes: &[Node]) -> (Vec<usize>, usize) {
    let mut leaves = vec![0; nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        let below: usize = node.children.iter().map(|&child| leaves[child]).sum();
        leaves[index] = below.max(1);
    }
    let mut first_row = vec![0; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        let mut row = first_row[index];
        for &child in &node.children {
            first_row[child] = row;
            row += leaves[child];
        }
    }
    let middle = |index: usize| first_row[index] * ROW + leaves[index] * ROW / 2;
    ((0..nodes.len()).map(middle).collect(), leaves[0] * ROW)
}
