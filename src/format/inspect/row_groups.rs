//! Describes the row groups of a block for `inspect`, with the cost of each column and record.

use super::{Column, RowGroup, Template};
use crate::codec::lz77::Trace;
use crate::codec::stages::columns::{self, BinaryKind, Encoding, NumberFormat, Predictor, Radix};
use crate::codec::stages::{PayloadObserver, Transform};
use std::ops::Range;

/// A sample is cut at this length.
const MAX_SAMPLE_LEN: usize = 256;

pub struct Record {
    pub template: u32,
    pub len: u32,
    pub bits: u32,
}

/// Collects the row groups while a block is decoded, and follows each byte's cost back through the
/// transforms.
#[derive(Default)]
pub struct RowGroupObserver {
    /// Where the block starts in the content.
    position: u64,
    /// For each byte of the current text, the cost of the token that starts there, or its share of
    /// the cost of its region. No token costs more than a few dozen bits.
    bits: Vec<u8>,
    /// Those of the transform that is being undone.
    pending: Vec<(RowGroup, Vec<Record>)>,
    /// Those of the latest transform that moved bytes.
    pub row_groups: Vec<(RowGroup, Vec<Record>)>,
}

/// Divides `bits` among `count` items so that the shares add up exactly, and returns the share of
/// item `index`.
fn share(bits: u64, index: usize, count: usize) -> u64 {
    bits * (index as u64 + 1) / count as u64 - bits * index as u64 / count as u64
}

impl PayloadObserver for RowGroupObserver {
    fn chunk(&mut self, trace: Trace) {
        for token in trace.tokens() {
            self.bits.push(token.bits() as u8);
            self.bits.resize(self.bits.len() - 1 + token.text_len(), 0);
        }
    }

    fn undone(&mut self, transform: &Transform, input_len: usize) {
        let (mut bits, mut rest) = (vec![0; input_len], &self.bits[..]);
        for gap in transform.gaps(input_len) {
            bits[gap.clone()].copy_from_slice(rest.split_off(..gap.len()).expect("they add up"));
        }
        for (range, len) in transform.moved_regions() {
            let total = sum(rest.split_off(..len).expect("they add up"));
            for (index, bits) in bits[range.clone()].iter_mut().enumerate() {
                *bits = share(total, index, range.len()) as u8;
            }
        }
        (self.bits, self.row_groups) = (bits, std::mem::take(&mut self.pending));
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
        let common = bits - columns.iter().map(|column| column.bits).sum::<u64>();
        let mut rows = vec![0; columns.len()];
        let records = row_group
            .records
            .iter()
            .enumerate()
            .map(|(index, &template)| {
                let (holes, tail) = layouts[template as usize];
                let mut len = tail.range().len();
                let mut bits = share(common, index, row_group.records.len());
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
        self.pending.push((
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
    pub fn new(position: u64) -> Self {
        Self {
            position,
            ..Self::default()
        }
    }

    fn bits_of(&self, range: &Range<usize>) -> u64 {
        sum(&self.bits[range.clone()])
    }

    /// All of `content` as lines, for a block whose tokens have no place of their own in it.
    pub fn lines(&mut self, content: &[u8]) -> (RowGroup, Vec<Record>) {
        let lines = content.split_inclusive(|&byte| byte == b'\n');
        let mut end = 0;
        let records = Vec::from_iter(lines.flat_map(|line| line.chunks(1 << 16)).map(|line| {
            end += line.len();
            let bits = self.bits_of(&(end - line.len()..end)) as u32;
            Record {
                template: 0,
                len: line.len() as u32,
                bits,
            }
        }));
        let (count, bits) = (records.len() as u64, sum(&self.bits));
        let line = Column {
            kind: "text",
            predictor: None,
            values: count,
            escapes: 0,
            sample: content[..(records[0].len as usize).min(MAX_SAMPLE_LEN)].to_vec(),
            bits,
        };
        let row_group = RowGroup {
            content: self.position..self.position + content.len() as u64,
            bits,
            templates: vec![Template {
                records: count,
                pieces: vec![(Vec::new(), Some(0)), (Vec::new(), None)],
            }],
            columns: vec![line],
        };
        (row_group, records)
    }

    /// The cost of a column's streams and of those of its inner columns.
    fn column_bits(&self, column: &columns::ColumnHeader) -> u64 {
        let own = column.streams.iter().map(|stream| self.bits_of(stream));
        let inner = column.table.iter().chain(&column.inner);
        own.chain(inner.map(|inner| self.column_bits(inner))).sum()
    }

    fn column(
        &self,
        row_group: &columns::DecodedRowGroup,
        column: &columns::ColumnHeader,
    ) -> Column {
        let values = row_group.values(column);
        let (before, after) = values.split_at(values.len() / 2);
        let sample = after
            .iter()
            .chain(before)
            .map(|value| &row_group.text[value.range()])
            .find(|value| !value.is_empty())
            .unwrap_or_default();
        Column {
            kind: match &column.encoding {
                Encoding::Text if column.predictor.is_some() => "counted text",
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
            sample: sample[..sample.len().min(MAX_SAMPLE_LEN)].to_vec(),
            bits: self.column_bits(column),
        }
    }
}

fn sum(bits: &[u8]) -> u64 {
    bits.iter().map(|&bits| u64::from(bits)).sum()
}

fn name_of(format: &NumberFormat) -> &'static str {
    let format = match format {
        NumberFormat::Digits(format) => format,
        NumberFormat::Table(_) => return "sorted list",
        NumberFormat::Binary(format) => match format.kind {
            BinaryKind::Float32(_) | BinaryKind::Float64(_) => return "binary decimal",
            _ => return "binary integer",
        },
    };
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
