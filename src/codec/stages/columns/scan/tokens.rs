//! The scanner for nested documents. A [`Grammar`] says where the values are, and the scanner learns
//! the shapes of records from them:
//!
//! 1. Values that seldom change join the fixed bytes.
//! 2. Every other value ends a template. Those that have followed a template are tried first after
//!    it, so on regular documents the grammar seldom runs.
//! 3. Templates that always follow each other are joined.

use super::records::Records;
use crate::codec::stages::columns::Span;
use crate::codec::stages::columns::interner::{Interner, are_equal, key_of};
use crate::platform::{Cpu, hot_loop, simd};
use memchr::memmem;

/// The values from which the steady columns are learned, in two halves.
const SAMPLE_VALUES: usize = 4096;
/// A steady column has at least this many sampled values, and as many for each change of value.
const MIN_USES: u32 = 12;
const MAX_CHANGES: u32 = 8;
const MAX_STEADY_LEN: u32 = 64;
/// A column stops being steady once it has been part of this many templates.
const MAX_VARIANTS: u8 = 64;
/// The bytes in which a record's start is looked for, and the most values that follow a full row
/// group's last marker.
const MAX_RECORD_LEN: usize = 16 << 10;
const MAX_RECORD_ITEMS: usize = 1024;
const PREFETCH_DISTANCE: usize = 1024;
const FOLLOWERS: usize = 4;
const NONE: u32 = u32::MAX;

pub trait Grammar {
    /// A value's place in the document. The default is that before the first value.
    type Place: Copy + Default;

    /// Finds the next value. The previous one had `place`, and ended at `start`. The result ends
    /// after `start`.
    fn next_value(
        &mut self,
        text: &[u8],
        start: usize,
        place: Self::Place,
    ) -> Option<(Span, Self::Place)>;

    /// The value at `start`, if it is of the kind that `place` has.
    fn value_at(&mut self, text: &[u8], start: usize, place: Self::Place) -> Option<Span>;

    /// Bytes that mark the start of a record in text like `sample`, or none.
    fn record_marker(sample: &[u8]) -> &[u8];

    /// Values with equal keys share a column.
    fn column_key(place: Self::Place) -> u64;
}

#[derive(Clone, Copy)]
struct KnownTemplate<P> {
    before: Span,
    place: P,
    /// The last templates that followed this one.
    followers: [u32; FOLLOWERS],
}

/// The columns whose values seldom change.
struct SteadyColumns {
    numbers: Interner,
    /// How many more templates each column of the sample may be part of.
    budgets: Vec<u8>,
}

impl SteadyColumns {
    fn learn<G: Grammar>(text: &[u8], start: usize, grammar: &mut G) -> Self {
        // For each column: its values, their changes, and the latest one.
        let (mut numbers, mut columns) = (Interner::default(), Vec::<(u32, u32, u64)>::new());
        numbers.reset(64);
        let ahead = (text.len() - start).min(2 << 20);
        let mut position = start;
        for half in [0, ahead / 2] {
            let mut place = G::Place::default();
            position = position.max(start + half);
            for _ in 0..SAMPLE_VALUES / 2 {
                let Some(next) = grammar.next_value(text, position, place) else {
                    break;
                };
                (position, place) = (next.0.range().end, next.1);
                let (column, value) = (
                    G::column_key(place),
                    key_of(text, next.0.start as usize, next.0.len as usize),
                );
                let number = numbers
                    .find(column, |_| true)
                    .unwrap_or_else(|| numbers.add(column));
                columns.resize(numbers.len(), (0, 0, value));
                let (uses, changes, latest) = &mut columns[number];
                *changes += u32::from(
                    std::mem::replace(latest, value) != value || next.0.len > MAX_STEADY_LEN,
                );
                *uses += 1;
            }
        }
        let budget = |&(uses, changes, _): &(u32, u32, u64)| {
            MAX_VARIANTS * u8::from(uses >= MIN_USES * changes.max(1) && changes <= MAX_CHANGES)
        };
        let budgets = columns.iter().map(budget).collect();
        Self { numbers, budgets }
    }

    #[inline(always)]
    fn find(&self, column: u64, value: Span) -> Option<usize> {
        (self.numbers.find(column, |_| true))
            .filter(|&it| self.budgets[it] > 0 && value.len <= MAX_STEADY_LEN)
    }
}

/// Where the first record of `text` starts, if that is near. Columns can predict each other only if
/// they have the same rows, so a row group must not begin or end inside a record.
pub fn first_record<G: Grammar>(text: &[u8]) -> usize {
    let sample = &text[..text.len().min(MAX_RECORD_LEN)];
    memmem::find(sample, G::record_marker(sample)).unwrap_or(0)
}

/// Follows the nesting of a sample that may start at any depth.
#[derive(Default)]
pub struct Nesting {
    /// For each depth: how many elements were opened there, and where the latest was.
    opened: [(usize, usize); 32],
    /// Counted from the middle of `opened`.
    depth: isize,
}

impl Nesting {
    pub fn open(&mut self, position: usize) {
        let (count, latest) = &mut self.opened[(16 + self.depth).clamp(0, 31) as usize];
        (*count, *latest, self.depth) = (*count + 1, position, self.depth + 1);
    }

    pub fn close(&mut self) {
        self.depth -= 1;
    }

    /// The position of a record: an element at the outermost depth that has several.
    pub fn record(&self) -> Option<usize> {
        Some(self.opened.iter().find(|it| it.0 >= 3)?.1)
    }
}

/// The text without its last record, if that seems to be cut off.
fn without_partial_record<'a>(text: &'a [u8], start: usize, marker: &[u8]) -> &'a [u8] {
    let from = text
        .len()
        .saturating_sub(MAX_RECORD_LEN)
        .max(start.midpoint(text.len()));
    match (text.last(), memmem::rfind(&text[from..], marker)) {
        (Some(b'\n' | b']' | b'}' | b'>'), _) | (_, None) => text,
        (_, Some(last)) => &text[..from + last],
    }
}

pub fn scan<G: Grammar>(
    cpu: Cpu,
    text: &[u8],
    mut start: usize,
    mut grammar: G,
    records: &mut Records,
) -> usize {
    let mut steady = SteadyColumns::learn(text, start, &mut grammar);
    let (mut known, mut passed) = (Vec::<KnownTemplate<G::Place>>::new(), Vec::new());
    let marker = G::record_marker(&text[start..text.len().min(start + MAX_RECORD_LEN)]);
    let mut text = without_partial_record(text, start, marker);
    let (mut last, mut reserve) = (NONE as usize, MAX_RECORD_ITEMS);
    'values: loop {
        (start, last) = follow(
            cpu,
            text,
            (start, last),
            &known,
            &mut grammar,
            reserve,
            records,
        );
        if !records.has_room_for(reserve) {
            if std::mem::take(&mut reserve) == 0 {
                break;
            }
            let next = memmem::find(&text[start..text.len().min(start + MAX_RECORD_LEN)], marker);
            text = &text[..next
                .filter(|&it| it > 0)
                .map_or(text.len(), |it| start + it)];
            continue;
        }
        let mut place = known.get(last).map_or(G::Place::default(), |it| it.place);
        passed.clear();
        let mut value = Span::new(start, start);
        loop {
            let Some(next) = grammar.next_value(text, value.range().end, place) else {
                break 'values;
            };
            (value, place) = next;
            match steady.find(G::column_key(place), value) {
                Some(column) if passed.len() < 32 => passed.push(column),
                _ => break,
            }
        }
        records.holes()[0] = value;
        let (key, record) = (G::column_key(place), Span::new(start, value.range().end));
        let template = records.close(text, record, 1, key, |_, _| key);
        if template == known.len() {
            let (before, followers) = (Span::new(start, value.start as usize), [NONE; FOLLOWERS]);
            known.push(KnownTemplate {
                before,
                place,
                followers,
            });
            passed
                .iter()
                .for_each(|&it| steady.budgets[it] = steady.budgets[it].saturating_sub(1));
        }
        if let Some(before) = known.get_mut(last) {
            before.followers.rotate_right(1);
            before.followers[0] = template as u32;
        }
        (start, last) = (value.range().end, template);
    }
    let only_follower = |it: &KnownTemplate<G::Place>| {
        (it.followers[0] != NONE && it.followers[1] == NONE).then_some(it.followers[0])
    };
    records.join_templates(&Vec::from_iter(known.iter().map(only_follower)));
    start
}

/// Takes values for as long as their fixed bytes are those of a template that has followed the
/// `last` one before. Returns where they end, and their last template.
fn follow<G: Grammar>(
    cpu: Cpu,
    text: &[u8],
    (start, last): (usize, usize),
    known: &[KnownTemplate<G::Place>],
    grammar: &mut G,
    reserve: usize,
    records: &mut Records,
) -> (usize, usize) {
    hot_loop!(cpu, |cpu| {
        let (text, known, mut start, mut last) = (text, known, start, last);
        records.extend_with_single_values(
            reserve,
            #[inline(always)]
            || {
                simd::prefetch(text, start + PREFETCH_DISTANCE);
                for &template in &known.get(last)?.followers {
                    let next = known.get(template as usize)?;
                    let fixed = Span::new(start, start + next.before.len as usize);
                    if fixed.range().end <= text.len()
                        && are_equal(cpu, text, fixed, next.before)
                        && let Some(value) = grammar.value_at(text, fixed.range().end, next.place)
                        && value.range().end > start
                    {
                        (start, last) = (value.range().end, template as usize);
                        return Some((last, value));
                    }
                }
                None
            },
        );
        (start, last)
    })
}
