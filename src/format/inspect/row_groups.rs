//! Describes the row groups of a block for `inspect`, with the cost of each column and record.

use super::{Column, RowGroup, Template};
use crate::codec::lz77::Trace;
use crate::codec::stages::columns::{self, Encoding, NumberFormat, Predictor, Radix};
use crate::codec::stages::{PayloadObserver, filter};

/// A sample is cut at this length.
const MAX_SAMPLE_LEN: usize = 256;

pub struct Record {
    pub template: u32,
    pub len: u32,
    pub bits: u32,
}

/// Collects the row groups while a block is decoded.
#[derive(Default)]
pub struct RowGroupObserver {
    /// Where the block starts in the content.
    position: u64,
    content_len: usize,
    /// Where the row groups start in the text of the chunks.
    start: usize,
    /// For each byte from `start` on, the cost of the token that starts there. No token costs more
    /// than a few dozen bits.
    bits: Vec<u8>,
    pub row_groups: Vec<(RowGroup, Vec<Record>)>,
}

impl PayloadObserver for RowGroupObserver {
    fn lists(&mut self, row_groups: &[columns::ColumnRegion], _: &[filter::FilterRegion]) {
        self.start = columns::gaps(row_groups, self.content_len)
            .map(|gap| gap.len())
            .sum();
        self.bits = vec![
            0;
            row_groups
                .iter()
                .map(columns::ColumnRegion::row_group_len)
                .sum()
        ];
    }

    fn chunk(&mut self, trace: Trace) {
        let mut position = trace.start;
        for token in trace.tokens() {
            if let Some(index) = position.checked_sub(self.start) {
                self.bits[index] = token.bits() as u8;
            }
            position += token.text_len();
        }
    }

    fn wants_row_groups(&self) -> bool {
        true
    }

    fn row_group(&mut self, row_group: columns::DecodedRowGroup) {
        let (range, bits) = (&row_group.region.range, self.bits_of(&row_group.range));
        let columns: Vec<Column> = row_group
            .columns
            .iter()
            .map(|column| self.column(&row_group, column))
            .collect();
        let layouts: Vec<_> = row_group.templates().collect();
        let mut templates: Vec<Template> = (layouts.iter())
            .map(|(holes, tail)| {
                let pieces = holes
                    .iter()
                    .map(|hole| (hole.before, Some(hole.column)))
                    .chain([(*tail, None)]);
                Template {
                    records: 0,
                    pieces: pieces
                        .map(|(fixed, column)| (row_group.text[fixed.range()].to_vec(), column))
                        .collect(),
                }
            })
            .collect();
        // Divides `bits` among `count` items so that the shares add up exactly, and returns the
        // share of item `index`.
        let share = |bits: u64, index: usize, count: usize| {
            bits * (index as u64 + 1) / count as u64 - bits * index as u64 / count as u64
        };
        let common = bits - columns.iter().map(|column| column.bits).sum::<u64>();
        let mut rows = vec![0; columns.len()];
        let records = row_group
            .records
            .iter()
            .enumerate()
            .map(|(index, &template)| {
                let (holes, tail) = layouts[template as usize];
                let (mut len, mut bits) = (
                    tail.range().len(),
                    share(common, index, row_group.records.len()),
                );
                for hole in holes {
                    let number = hole.column as usize;
                    let values = row_group.values(&row_group.columns[number]);
                    len += hole.before.range().len() + values[rows[number]].range().len();
                    bits += share(columns[number].bits, rows[number], values.len());
                    rows[number] += 1;
                }
                templates[template as usize].records += 1;
                Record {
                    template: template as u32,
                    len: len as u32,
                    bits: bits as u32,
                }
            });
        let records = records.collect();
        let content = self.position + range.start as u64..self.position + range.end as u64;
        self.row_groups.push((
            RowGroup {
                content,
                bits,
                templates,
                columns,
            },
            records,
        ));
    }
}

impl RowGroupObserver {
    pub fn new(position: u64, content_len: usize) -> Self {
        Self {
            position,
            content_len,
            ..Self::default()
        }
    }

    fn bits_of(&self, range: &std::ops::Range<usize>) -> u64 {
        self.bits[range.start - self.start..range.end - self.start]
            .iter()
            .map(|&bits| u64::from(bits))
            .sum()
    }

    fn column(
        &self,
        row_group: &columns::DecodedRowGroup,
        column: &columns::ColumnHeader,
    ) -> Column {
        let nested = std::iter::successors(Some(column), |column| column.inner.as_deref());
        let values = row_group.values(column);
        let (before, after) = values.split_at(values.len() / 2);
        let sample = after
            .iter()
            .chain(before)
            .map(|value| &row_group.text[value.range()])
            .find(|value| !value.is_empty());
        Column {
            kind: match &column.encoding {
                Encoding::Text => "text",
                Encoding::Dictionary => "list",
                Encoding::Numbers(format) => name_of(format),
            },
            predictor: column.predictor.and_then(|predictor| {
                let name = match predictor {
                    Predictor::FrameOfReference(_) => return None,
                    Predictor::Previous => "previous",
                    Predictor::Trend => "trend",
                    Predictor::Successor => "successor",
                    Predictor::Keyed(_) => "keyed by",
                    Predictor::Beside(_) => "beside",
                };
                Some((name, predictor.other_column()))
            }),
            values: column.count as u64,
            escapes: column.inner.as_ref().map_or(0, |inner| inner.count as u64),
            sample: sample
                .unwrap_or_default()
                .iter()
                .copied()
                .take(MAX_SAMPLE_LEN)
                .collect(),
            bits: nested
                .flat_map(|column| &column.streams)
                .map(|stream| self.bits_of(stream))
                .sum(),
        }
    }
}

fn name_of(format: &NumberFormat) -> &'static str {
    let signs: Vec<u8> = format
        .picture
        .iter()
        .copied()
        .filter(|byte| !byte.is_ascii_digit())
        .collect();
    match signs[..] {
        _ if format.radix != Radix::Decimal => "hex",
        [] => "integer",
        [b'.' | b','] => "decimal",
        _ => "digits",
    }
}
