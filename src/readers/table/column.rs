//! Collecting a column's labels, or its numbers while their decimal mark is still to be found out.

use super::number::{self, DecimalMark, Reading};
use super::{TableError, TableOptions};
use crate::analysis::quantize::Numbers;
use crate::analysis::series::{Label, Series, Values};
use crate::readers::columns::Missing;
use crate::readers::lanes::Lanes;
use crate::readers::{MAX_SERIES_BYTES, ReadError, excerpt, quoted};
use crate::textbook::Symbol;
use rustc_hash::FxHashMap;

pub(super) struct Column {
    name: String,
    /// Holds a symbol for each label, or each number. A cell such as `1,234` that is met before the
    /// mark is known is read with a decimal point; the next lane gets its index and its other
    /// reading.
    lane: usize,
    missing: Missing,
    /// The symbols so far, in a column of labels.
    labels: Option<FxHashMap<Box<str>, Symbol>>,
    mark: Option<DecimalMark>,
    first_undecided: Option<(usize, String)>,
    undecided: u64,
    count: u64,
    skipped: u64,
    /// The bytes that the values take in the table, with a separator for each.
    bytes: u64,
}

impl Column {
    /// How many lanes a column takes.
    pub const LANES: usize = 2;

    /// The column that is read in this `slot`, counted from 0.
    pub fn new(slot: usize, name: String, options: &TableOptions) -> Self {
        Self {
            name,
            lane: Self::LANES * slot,
            missing: options.missing,
            labels: options.labels.then(FxHashMap::default),
            mark: options.decimal_mark,
            first_undecided: None,
            undecided: 0,
            count: 0,
            skipped: 0,
            bytes: 0,
        }
    }

    pub fn push(&mut self, row: usize, cell: &str, lanes: &mut Lanes) -> Result<(), ReadError> {
        let taken = match self.labels {
            Some(_) => self.push_label(cell, lanes)?,
            None => self.push_number(row, cell, lanes)?,
        };
        if !taken {
            self.skipped += 1;
            return self
                .fault(row, cell)
                .map_or(Ok(()), |fault| Err(fault.into()));
        }
        if self.bytes + cell.len() as u64 > MAX_SERIES_BYTES {
            let column = format!("column {}", quoted(&self.name));
            return Err(ReadError::SeriesTooLarge(column));
        }
        self.bytes += cell.len() as u64 + 1;
        self.count += 1;
        Ok(())
    }

    /// `NA` is a label like any other, unless missing values are expected.
    fn push_label(&mut self, cell: &str, lanes: &mut Lanes) -> Result<bool, ReadError> {
        let marks_a_gap = matches!(cell, "NA" | "<NA>" | "N/A" | "n/a" | "#N/A" | "NaN" | "nan");
        if cell.is_empty() || marks_a_gap && self.missing == Missing::Skip {
            return Ok(false);
        }
        let labels = self.labels.get_or_insert_default();
        let symbol = labels.get(cell).copied().unwrap_or_else(|| {
            let symbol = labels.len() as Symbol;
            labels.insert(cell.into(), symbol);
            symbol
        });
        lanes.push(self.lane, &symbol.to_ne_bytes())?;
        Ok(true)
    }

    fn push_number(
        &mut self,
        row: usize,
        cell: &str,
        lanes: &mut Lanes,
    ) -> Result<bool, ReadError> {
        let reading = match self.mark {
            Some(mark) => number::parse(cell, mark).map(Reading::Plain),
            None => number::read(cell),
        };
        let value = match reading {
            None => return Ok(false),
            Some(Reading::Plain(value)) => value,
            Some(Reading::Decisive(mark, value)) => {
                self.mark = Some(mark);
                value
            }
            Some(Reading::Ambiguous { point, comma }) => {
                lanes.push(self.lane + 1, &self.count.to_ne_bytes())?;
                lanes.push(self.lane + 1, &comma.to_ne_bytes())?;
                self.undecided += 1;
                self.first_undecided
                    .get_or_insert_with(|| (row, cell.to_owned()));
                point
            }
        };
        lanes.push(self.lane, &value.to_ne_bytes())?;
        Ok(true)
    }

    /// Why a cell that holds no value stops the reading, if it does.
    fn fault(&self, row: usize, cell: &str) -> Option<TableError> {
        let is_number = number::is_number(cell);
        if self.missing == Missing::Skip && !is_number {
            return None;
        }
        let (column, is_gap) = (excerpt(&self.name), number::is_failed_number(cell));
        Some(match excerpt(cell) {
            cell if cell.is_empty() => TableError::EmptyCell { row, column },
            cell if is_number => TableError::OtherMark { row, column, cell },
            cell if is_gap => TableError::MissingValue { row, column, cell },
            cell => TableError::NotANumber { row, column, cell },
        })
    }

    /// Ends the reading. `table_mark` is the mark that other columns show; `points_are_decimal`
    /// says that nothing about the table suggests a country where points group thousands.
    pub fn settle(
        &mut self,
        table_mark: Option<DecimalMark>,
        points_are_decimal: bool,
    ) -> Result<(), TableError> {
        let column = excerpt(&self.name);
        if self.count == 0 && self.labels.is_none() {
            return Err(TableError::NoNumberIn(column));
        }
        if let (None, Some((row, cell))) = (self.mark, self.first_undecided.take()) {
            let shown = if cell.contains(',') {
                DecimalMark::Comma
            } else {
                DecimalMark::Point
            };
            // When every cell is like this, the readings differ by a factor that no measure sees.
            let harmless = self.undecided == self.count;
            let usual = shown == DecimalMark::Point && points_are_decimal;
            let mark = table_mark.or((harmless || usual).then_some(shown));
            self.mark = Some(mark.ok_or(TableError::AmbiguousMark { row, column, cell })?);
        }
        Ok(())
    }

    pub fn into_series(self, lanes: &mut Lanes) -> Result<Series, ReadError> {
        let bytes = lanes.take(self.lane)?;
        let (unit, values) = if self.labels.is_some() {
            (
                "label",
                Values::Symbols(bytemuck::pod_collect_to_vec(&bytes)),
            )
        } else {
            let mut numbers: Vec<f64> = bytemuck::pod_collect_to_vec(&bytes);
            if self.mark == Some(DecimalMark::Comma) {
                let readings: Vec<[u64; 2]> =
                    bytemuck::pod_collect_to_vec(&lanes.take(self.lane + 1)?);
                for [index, comma] in readings {
                    numbers[index as usize] = f64::from_bits(comma);
                }
            }
            ("number", Values::Numbers(Numbers::Real(numbers)))
        };
        let label = Label {
            skipped: Some(self.skipped),
            ..Label::new(Some(self.name), unit)
        };
        Ok(Series { label, values })
    }
}
