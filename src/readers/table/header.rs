//! Which of a table's first rows name its columns, give their units, or start its data.

use super::number::{is_failed_number, is_number, is_word};
use super::rows::{Delimiter, Row, most};
use super::units::{holds_units, shows_units};
use super::{DecimalMark, TableError, TableOptions};
use crate::readers::columns::{Missing, Selector, same_name};
use rustc_hash::FxHashSet;

/// The top of a table, as indices into a sample of its rows.
pub(super) struct Top {
    /// The cells that most rows fill.
    pub usual_width: usize,
    pub header: Option<usize>,
    /// How many rows under the header hold units.
    pub unit_rows: usize,
    pub data_start: usize,
    /// The columns in which most rows have a number.
    pub numeric: Vec<usize>,
}

impl Top {
    pub fn of(sample: &[Row], options: &TableOptions) -> Result<Self, TableError> {
        // A logger's files have one row of units and one of methods.
        const MAX_UNIT_ROWS: usize = 2;
        let width = usual_width(sample);
        let numeric = numeric_columns(sample, width, options);
        let data_start = match options.first_row {
            Some(first) => sample.partition_point(|row| row.number < first),
            None if options.labels && numeric.is_empty() => first_label_row(sample, width),
            None => first_data_row(sample, width, &numeric),
        };
        let searched = options.first_row.map_or(sample, |_| &sample[..data_start]);
        let is_wide = |row: &Row| row.width() >= width.min(2);
        let mut header = named_header(searched, data_start, options).or_else(|| {
            let above = sample[..data_start].iter().rposition(is_wide);
            // Where events are expected, one may stand before the first sample.
            above.filter(|above| above + 1 == data_start || options.missing == Missing::Skip)
        });
        if options.first_row.is_some() {
            return Ok(Self {
                usual_width: width,
                header,
                unit_rows: 0,
                data_start,
                numeric,
            });
        }
        if options.names().next().is_none() {
            while let Some(index @ 1..) = header
                && data_start.saturating_sub(index) < MAX_UNIT_ROWS + 1
                && under_full_row(sample, index, width)
                && !sample[index - 1].has_number()
                && shows_units(&sample[index], &numeric)
            {
                header = Some(index - 1);
            }
            check_header_is_certain(sample, header, data_start, width)?;
        }
        let below = header.map_or(&[][..], |header| &sample[header + 1..]);
        let unit_rows = below
            .iter()
            .take(MAX_UNIT_ROWS)
            .take_while(|row| holds_units(row, &numeric))
            .count();
        Ok(Self {
            usual_width: width,
            header,
            unit_rows,
            data_start: header.map_or(data_start, |header| header + 1 + unit_rows),
            numeric,
        })
    }
}

/// The later half of a sample, which lies past any title and header.
fn later_half(sample: &[Row]) -> &[Row] {
    &sample[sample.len() / 2..]
}

fn usual_width(sample: &[Row]) -> usize {
    let mut widths: Vec<_> = later_half(sample).iter().map(Row::width).collect();
    widths.sort_unstable();
    widths.get(widths.len() / 2).copied().unwrap_or(0)
}

/// A column of labels does not count, though it may hold some numbers.
fn numeric_columns(sample: &[Row], width: usize, options: &TableOptions) -> Vec<usize> {
    let rows: Vec<_> = later_half(sample)
        .iter()
        .filter(|row| row.has_number())
        .collect();
    let holds_labels = |column: usize| {
        let is_chosen = options.columns.contains(&Selector::Number(column + 1));
        options.labels
            && (width == 1 || is_chosen || rows.iter().any(|row| is_word(row.cell(column))))
    };
    let mostly_numbers = |column| most(&rows, |row| is_number(row.cell(column)));
    (0..width)
        .filter(|&column| mostly_numbers(column) && !holds_labels(column))
        .collect()
}

/// The index of the first row that has a number wherever most rows have one, or of the damaged
/// rows of data just above it, which must not pass for a header.
fn first_data_row(sample: &[Row], width: usize, numeric: &[usize]) -> usize {
    let complete =
        |row: &Row| row.has_number() && numeric.iter().all(|&column| is_number(row.cell(column)));
    // Above a full row of names, a narrower row such as `rate,256` is no data.
    let first_full = sample.iter().position(|row| row.width() >= width);
    let start = first_full
        .filter(|&index| !sample[index].has_number())
        .unwrap_or(0);
    let Some(mut first) = (start..sample.len()).find(|&index| complete(&sample[index])) else {
        return sample.len().min(1);
    };
    let damaged = |row: &Row, below: &Row| {
        let cells = || numeric.iter().map(|&column| row.cell(column));
        let is_title = row.width() == 1 && width > 1 && !row.has_number();
        let left_empty = row.number + 1 == below.number
            && row.cells().count() >= width
            && cells().all(str::is_empty);
        left_empty || !is_title && cells().any(|cell| is_number(cell) || is_failed_number(cell))
    };
    while first > 0 && damaged(&sample[first - 1], &sample[first]) {
        first -= 1;
    }
    first
}

/// The row that holds a wanted name: the last one above the data, since a title may hold it too.
/// Failing that the first one, below details of the recording that passed for data.
fn named_header(rows: &[Row], data_start: usize, options: &TableOptions) -> Option<usize> {
    let holds_name = |row: &Row| {
        options
            .names()
            .any(|name| row.cells().any(|cell| same_name(cell, name)))
    };
    rows[..data_start]
        .iter()
        .rposition(holds_name)
        .or_else(|| rows.iter().position(holds_name))
}

/// When columns are chosen by number, only its appearance identifies the header. That can be
/// ambiguous in two ways.
fn check_header_is_certain(
    sample: &[Row],
    header: Option<usize>,
    data_start: usize,
    width: usize,
) -> Result<(), TableError> {
    let doubtful = match (header, &sample[data_start..]) {
        // Under another full row of text, it may be data with words for numbers.
        (Some(index @ 1..), _) => under_full_row(sample, index, width).then_some(&sample[index]),
        (None, [first, rest @ ..]) => numbers_the_columns(first, rest).then_some(first),
        _ => None,
    };
    doubtful.map_or(Ok(()), |row| {
        Err(TableError::HeaderOrData { row: row.number })
    })
}

fn under_full_row(sample: &[Row], index: usize, width: usize) -> bool {
    let above = &sample[index - 1];
    above.number + 1 == sample[index].number && above.width() >= width
}

/// Whether `first` counts upwards above fractions, as years and a data frame's default names do.
fn numbers_the_columns(first: &Row, rest: &[Row]) -> bool {
    let names = first.cells().skip_while(|cell| !is_number(cell));
    let names: Option<Vec<u32>> = names.map(|name| name.parse().ok()).collect();
    let is_next = |a: &u32, b: &u32| b.checked_sub(*a) == Some(1);
    names.is_some_and(|names| names.len() > 1 && names.is_sorted_by(is_next))
        && most(rest, |row| row.cell(first.width() - 1).contains(['.', ',']))
}

/// Without numbers to go by, the first full row is a header unless one of its cells comes again.
fn first_label_row(sample: &[Row], width: usize) -> usize {
    let start = sample
        .iter()
        .position(|row| row.width() >= width)
        .unwrap_or(0);
    let [first, rest @ ..] = &sample[start..] else {
        return start;
    };
    let repeats = |row: &Row| {
        first
            .cells()
            .zip(row.cells())
            .any(|(a, b)| a == b && !a.is_empty())
    };
    start + usize::from(!rest.is_empty() && !first.has_number() && !rest.iter().any(repeats))
}

/// Whether every row starts with a name of its own for which `header` has no cell, as R writes
/// tables. Rows are also one cell too long where each ends in a marker or splits a number at its
/// comma.
pub(super) fn names_its_rows(
    header: &Row,
    data: &[Row],
    delimiter: Delimiter,
    options: &TableOptions,
) -> bool {
    let width = header.width() + 1;
    let mut seen = FxHashSet::default();
    let fits = |row| Row::count(row) >= width && row.width() <= width && seen.insert(row.cell(0));
    if !most(data, |row| row.width() == width) || !data.iter().all(fits) {
        return false;
    }
    let names = || data.iter().map(|row| row.cell(0));
    let commas = delimiter == Delimiter::Byte(b',');
    let is_digits = |cell: &str| !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit());
    let may_be_split = commas
        && options.decimal_mark != Some(DecimalMark::Point)
        && data.iter().all(|row| row.cells().skip(2).any(is_digits));
    let numbered = names().all(|name| name.ends_with(|c: char| c.is_ascii_digit()));
    let counts: Option<Vec<u64>> = names().map(|name| name.parse().ok()).collect();
    data.iter().all(|row| row.starts_with_quote)
        || names().all(|name| name.starts_with(char::is_alphabetic)) && (numbered || !may_be_split)
        || !commas
            && options.first_row.is_none()
            && counts.is_some_and(|counts| counts[0] > 0 && counts.is_sorted())
}
