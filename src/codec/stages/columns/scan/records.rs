//! Collects a scanner's output: the values in row order, and each record's template.

use crate::codec::stages::columns::interner::{Interner, key_of};
use crate::codec::stages::columns::predictor::{Cell, cell};
use crate::codec::stages::columns::templates::Templates;
use crate::codec::stages::columns::{MAX_COLUMNS, Span, padded};
use crate::platform::{Pages, rarely};

/// A scanner puts the rest of a record with more fields into its last one.
pub const MAX_HOLES: usize = 4096;

#[derive(Default)]
pub struct Records {
    pub templates: Templates,
    /// Each record's template number, marked as an escape at the template's first use.
    pub numbers: Vec<Cell>,
    pub values: Pages<Span>,
    pub value_count: usize,
    max_items: usize,
    /// The range of each template's signature in `signatures`. A signature is a kind, then the
    /// fixed pieces with their lengths.
    known: Vec<Span>,
    signatures: Vec<u8>,
    by_signature: Interner,
    by_kind: Interner,
    templates_of_kinds: Vec<usize>,
    columns: Interner,
}

impl Records {
    pub fn reset(&mut self, max_items: usize) {
        self.templates.clear();
        self.numbers.clear();
        self.values.scratch(max_items + MAX_HOLES + 128);
        (self.value_count, self.max_items) = (0, max_items);
        self.known.clear();
        self.by_signature.reset(64);
        self.by_kind.reset(16);
        self.templates_of_kinds.clear();
        self.columns.reset(64);
    }

    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    /// Whether another record can be taken.
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.has_room_for(0)
    }

    #[inline(always)]
    pub fn has_room_for(&self, items: usize) -> bool {
        self.room() > items
    }

    #[inline(always)]
    fn room(&self) -> usize {
        let items = self.value_count + self.numbers.len() + 2 * self.templates.items();
        self.max_items.saturating_sub(items)
    }

    /// Adds records of one value and a known template, until `next` has no more, or there is room
    /// for only `reserve` items.
    #[inline(always)]
    pub fn extend_with_single_values(
        &mut self,
        reserve: usize,
        mut next: impl FnMut() -> Option<(usize, Span)>,
    ) {
        let most = self.room().saturating_sub(reserve).div_ceil(2);
        let (mut numbers, values) = (
            std::mem::take(&mut self.numbers),
            &mut self.values[self.value_count..],
        );
        let known = numbers.len();
        for slot in &mut values[..most] {
            let Some((template, value)) = next() else {
                break;
            };
            *slot = value;
            numbers.push(cell(template as i64, false));
        }
        self.value_count += numbers.len() - known;
        self.numbers = numbers;
    }

    /// Where the next record's values go: there is room for [`MAX_HOLES`] and 64 more.
    #[inline(always)]
    pub fn holes(&mut self) -> &mut [Span; MAX_HOLES + 64] {
        self.values[self.value_count..]
            .first_chunk_mut()
            .expect("there is room")
    }

    /// Ends a record whose template is already known.
    #[inline(always)]
    pub fn repeat(&mut self, template: usize, holes: usize) {
        self.numbers.push(cell(template as i64, false));
        self.value_count += holes;
    }

    /// Ends a record, and returns its template number. Records with the same fixed bytes and `kind`
    /// share a template. For a new template, `column_key` is called with each hole's preceding
    /// bytes and value; holes with equal keys share a column.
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
        if self.signatures.len() < room {
            rarely();
            self.signatures.resize(2 * room, 0);
        }
        let (signatures, values) = (
            &mut self.signatures[..],
            &self.values[self.value_count..][..holes],
        );
        signatures[start..start + 8].copy_from_slice(&kind.to_le_bytes());
        let (mut at, mut from) = (start + 8, record.start as usize);
        for value in values
            .iter()
            .map(|value| value.range())
            .chain(std::iter::once(record.range().end..0))
        {
            let len = value.start - from;
            if len <= MOVE {
                signatures[at] = len as u8;
                signatures[at + 1..at + 1 + MOVE].copy_from_slice(&padded::<MOVE>(text, from, 0));
                at += 1 + len;
            } else {
                signatures[at..at + 4].copy_from_slice(&((len as u32) << 8 | 255).to_le_bytes());
                signatures[at + 4..at + 4 + len].copy_from_slice(&text[from..value.start]);
                at += 4 + len;
            }
            from = value.end;
        }
        let key = key_of(signatures, start, at - start);
        let is_equal =
            |number: usize| signatures[self.known[number].range()] == signatures[start..at];
        match self.by_signature.find(key, is_equal) {
            Some(template) => {
                self.repeat(template, holes);
                template
            }
            None => {
                self.known.push(Span::new(start, at));
                self.add_template(text, record, holes, &mut { column_key });
                self.by_signature.add(key)
            }
        }
    }

    /// As [`Self::close`], for a scanner whose records have the same fixed bytes and number of holes
    /// whenever they have the same `kind`. That spares comparing them.
    #[inline(always)]
    pub fn close_like(
        &mut self,
        text: &[u8],
        record: Span,
        holes: usize,
        kind: u64,
        column_key: impl FnMut(&[u8], &[u8]) -> u64,
    ) {
        match self.by_kind.find(kind, |_| true) {
            Some(number) => self.repeat(self.templates_of_kinds[number], holes),
            None => self.add_kind(text, record, holes, kind, &mut { column_key }),
        }
    }

    /// Joins records whose templates always follow each other. Each template has one hole and no
    /// tail, and `only_follower` names the one template that has followed it, if there is just one.
    pub fn join_templates(&mut self, only_follower: &[Option<u32>]) {
        const MAX_JOINED: usize = 64;
        /// A rare template stays alone, since joining would store its followers' bytes again.
        const MIN_USES: u32 = 8;
        let (singles, numbers) = (std::mem::take(&mut self.templates), &mut self.numbers[..]);
        let mut uses = vec![0; singles.all.len()];
        numbers
            .iter()
            .for_each(|number| uses[(number >> 1) as usize] += 1);
        // For each template that starts a record: the joined template, and its number of holes.
        let mut joined = vec![None; singles.all.len()];
        let (mut read, mut written) = (0, 0);
        while let rest @ [first, ..] = &numbers[read..] {
            let first = (first >> 1) as usize;
            let known = joined[first].filter(|&(_, len)| len <= rest.len());
            let (template, len) = known.unwrap_or_else(|| {
                let mut len = 0;
                for single in rest
                    .iter()
                    .map(|number| (number >> 1) as usize)
                    .take(MAX_JOINED)
                {
                    self.templates.holes.push(singles.holes[single]);
                    len += 1;
                    if uses[first] < MIN_USES
                        || only_follower[single]
                            .is_none_or(|next| next as usize == first && len >= 4)
                    {
                        break;
                    }
                }
                self.templates.close(Span::default());
                *joined[first].insert((self.templates.all.len() - 1, len))
            });
            numbers[written] = cell(template as i64, known.is_none());
            (read, written) = (read + len, written + 1);
        }
        self.numbers.truncate(written);
    }

    #[inline(never)]
    fn add_kind(
        &mut self,
        text: &[u8],
        record: Span,
        holes: usize,
        kind: u64,
        column_key: &mut dyn FnMut(&[u8], &[u8]) -> u64,
    ) {
        let template = self.close(text, record, holes, kind, column_key);
        self.templates_of_kinds.push(template);
        self.by_kind.add(kind);
    }

    #[inline(never)]
    fn add_template(
        &mut self,
        text: &[u8],
        record: Span,
        holes: usize,
        column_key: &mut dyn FnMut(&[u8], &[u8]) -> u64,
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
}
