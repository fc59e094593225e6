//! What the codec knows before a text starts: a preset dictionary, or only the predefined tables.

use super::symbols::STREAMS;
use crate::codec::huffman::table::Lengths;
use crate::codec::huffman::{self, MAX_BITS, code_lengths};
use crate::codec::matching::Prefix;
use crate::codec::matching::model::Counts;
use crate::platform::Buffer;
use std::sync::LazyLock;

/// A Huffman table for each kind of stream.
pub type Tables = [Lengths; STREAMS];

pub struct Preset {
    /// It stands before the text, so matches can reach into it.
    pub(super) text: Vec<u8>,
    pub(super) prefix: Prefix,
    /// The previous tables of the first chunk.
    pub(super) encoders: [huffman::Encoder; STREAMS],
    pub(super) decoders: [huffman::Decoder; STREAMS],
}

impl Preset {
    pub const MAX_LEN: usize = 8 << 20;

    /// Returns `None` if a table is not a complete code.
    pub fn new(text: Vec<u8>, tables: Option<&Tables>) -> Option<Self> {
        assert!(text.len() <= Self::MAX_LEN);
        let (mut encoders, mut decoders) =
            <([huffman::Encoder; STREAMS], [huffman::Decoder; STREAMS])>::default();
        let mut counts = Counts::default();
        for (kind, table) in tables
            .copied()
            .unwrap_or_else(super::predefined::tables)
            .iter()
            .enumerate()
        {
            decoders[kind].set_table(table).ok()?;
            encoders[kind].set_table(table);
            for (count, &length) in counts.0[256 * kind..].iter_mut().zip(table) {
                *count = u32::from(length > 0) << (MAX_BITS + 2) >> length;
            }
        }
        let prefix = Prefix::new(text.len(), tables.map(|_| counts));
        Some(Self {
            text,
            prefix,
            encoders,
            decoders,
        })
    }

    /// The predefined tables, for a text without a dictionary.
    pub fn predefined() -> &'static Self {
        static PREDEFINED: LazyLock<Preset> =
            LazyLock::new(|| Preset::new(Vec::new(), None).expect("its codes are complete"));
        &PREDEFINED
    }

    pub fn text_len(&self) -> usize {
        self.text.len()
    }

    /// Leaves the preset's text in `joined`, with room for `more` bytes. `joined` is empty, or
    /// already starts with that text.
    pub(super) fn start(&self, joined: &mut Buffer, more: usize) {
        if joined.is_empty() {
            joined.reserve(self.text.len() + more.max(4096));
            joined.extend_from_slice(&self.text);
        }
        joined.set_len(self.text.len());
        joined.reserve(more);
    }

    /// Builds tables for texts with these symbol counts. A table is useless for a stream if it
    /// lacks one of its symbols, so unused symbols near used ones get a code too.
    pub fn tables_for(counts: &Counts) -> Tables {
        let mut tables = [[0; 256]; STREAMS];
        for (table, counts) in tables.iter_mut().zip(counts.0.as_chunks::<256>().0) {
            let is_near_used = |symbol: usize| {
                counts[symbol.saturating_sub(12)..(symbol + 13).min(256)]
                    .iter()
                    .any(|&count| count > 0)
            };
            let smoothed: [u32; 256] = std::array::from_fn(|symbol| {
                4 * counts[symbol].min(1 << 24) + u32::from(symbol < 2 || is_near_used(symbol))
            });
            code_lengths(&smoothed, MAX_BITS, table);
        }
        tables
    }
}
