//! What a scanner finds: the values in the order of the text, and each record's template.

use crate::codec::stages::columns::interner::{Interner, key_of};
use crate::codec::stages::columns::predictor::{Cell, cell};
use crate::codec::stages::columns::templates::Templates;
use crate::codec::stages::columns::{MAX_COLUMNS, Span, padded};
use crate::platform::{Pages, rarely};

/// A scanner puts the rest of a record with more fields into its last one.
pub const MOST_HOLES: usize = 4096;

#[derive(Default)]
pub struct Records {
    pub templates: Templates,
    /// For each record, the number of its template; an escape where that is new.
    pub numbers: Vec<Cell>,
    pub values: Pages<Span>,
    pub value_count: usize,
    most_items: usize,
    /// For each template, where its skeleton lies in `skeletons`: its fixed bytes and their lengths.
    known: Vec<Span>,
    skeletons: Vec<u8>,
    by_skeleton: Interner,
    columns: Interner,
}

impl Records {
    pub fn reset(&mut self, most_items: usize) {
        self.templates.clear();
        self.numbers.clear();
        self.values.scratch(most_items + MOST_HOLES + 64);
        (self.value_count, self.most_items) = (0, most_items);
        self.known.clear();
        self.by_skeleton.reset(64);
        self.columns.reset(64);
    }

    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    /// Whether another record can be taken.
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.value_count + self.numbers.len() + 2 * self.templates.items() < self.most_items
    }

    /// Where the next record's values go: there is room for [`MOST_HOLES`] and 64 more.
    #[inline(always)]
    pub fn holes(&mut self) -> &mut [Span; MOST_HOLES + 64] {
        self.values[self.value_count..]
            .first_chunk_mut()
            .expect("there is room")
    }

    /// Ends a record of a template that is known.
    #[inline(always)]
    pub fn repeat(&mut self, template: usize, holes: usize) {
        self.numbers.push(cell(template as i64, false));
        self.value_count += holes;
    }

    /// Ends a record, and returns the number of its template. Records with the same fixed bytes and `kind` share
    /// one. For a new one, `column_key` is asked for each hole in turn, with the bytes before it and in it.
    #[inline(always)]
    pub fn close(
        &mut self,
        text: &[u8],
        record: Span,
        holes: usize,
        kind: u64,
        column_key: impl FnMut(&[u8], &[u8]) -> u64,
    ) -> usize {
        const MOVE: usize = 32;
        let start = self.known.last().map_or(0, |last| last.range().end);
        let room = start + record.len as usize + 4 * holes + 12 + MOVE;
        if self.skeletons.len() < room {
            rarely();
            self.skeletons.resize(2 * room, 0);
        }
        let (skeletons, values) = (
            &mut self.skeletons[..],
            &self.values[self.value_count..][..holes],
        );
        skeletons[start..start + 8].copy_from_slice(&kind.to_le_bytes());
        let (mut at, mut from) = (start + 8, record.start as usize);
        for value in values
            .iter()
            .map(|value| value.range())
            .chain(std::iter::once(record.range().end..0))
        {
            let len = value.start - from;
            if len <= MOVE {
                skeletons[at] = len as u8;
                skeletons[at + 1..at + 1 + MOVE].copy_from_slice(&padded::<MOVE>(text, from, 0));
                at += 1 + len;
            } else {
                skeletons[at..at + 4].copy_from_slice(&((len as u32) << 8 | 255).to_le_bytes());
                skeletons[at + 4..at + 4 + len].copy_from_slice(&text[from..value.start]);
                at += 4 + len;
            }
            from = value.end;
        }
        let key = key_of(skeletons, start, at - start);
        let is_it = |number: usize| skeletons[self.known[number].range()] == skeletons[start..at];
        match self.by_skeleton.find(key, is_it) {
            Some(template) => {
                self.repeat(template, holes);
                template
            }
            None => {
                self.known.push(Span::new(start, at));
                self.add_template(text, record, holes, column_key);
                self.by_skeleton.add(key)
            }
        }
    }

    #[inline(never)]
    fn add_template(
        &mut self,
        text: &[u8],
        record: Span,
        holes: usize,
        mut column_key: impl FnMut(&[u8], &[u8]) -> u64,
    ) {
        let mut from = record.start as usize;
        for value in self.values[self.value_count..][..holes]
            .iter()
            .map(|value| value.range())
        {
            let key = column_key(&text[from..value.start], &text[value.clone()]);
            let column = match self.columns.find(key, |_| true) {
                Some(column) => column,
                None if self.columns.len() < MAX_COLUMNS => self.columns.add(key),
                None => MAX_COLUMNS - 1,
            };
            self.templates
                .add_hole(Span::new(from, value.start), column);
            from = value.end;
        }
        self.numbers
            .push(cell(self.templates.all.len() as i64, true));
        self.templates.close(Span::new(from, record.range().end));
        self.value_count += holes;
    }

    /// Ends a record that fits nothing, and is all one value up to `end`.
    pub fn close_whole(&mut self, text: &[u8], record: Span, end: usize, key: u64) -> usize {
        self.holes()[0] = Span::new(record.start as usize, end);
        self.close(text, record, 1, key, |_, _| key)
    }
}
