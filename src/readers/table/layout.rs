//! Where a table's data start, which row names its columns, and which columns are meant.

use super::number::{DecimalMark, Reading, is_failed_number, is_number, read};
use super::rows::{self, Delimiter, Row};
use super::{Selector, TableError, TableOptions, excerpt};

/// How many names an error lists.
const LISTED_COLUMNS: usize = 12;

pub(super) struct Layout {
    pub delimiter: Delimiter,
    pub header: Option<Row>,
    /// The number of the first row of data.
    pub first_row: usize,
    /// The cells in a row: those of the header, or else of most rows.
    pub width: usize,
    sample: Vec<Row>,
}

impl Layout {
    pub fn of(text: &str, options: &TableOptions) -> Result<Self, TableError> {
        let declared = rows::declared_delimiter(text);
        let delimiter = match options.delimiter.or(declared) {
            Some(delimiter) => delimiter,
            None => detect_delimiter(text, options)?,
        };
        let mut sample = rows::sample(text, delimiter);
        sample.retain(|row| declared.is_none() || row.number > 1);
        let width = usual_width(&sample);

        let data_start = match options.first_row {
            Some(first) => sample.partition_point(|row| row.number < first),
            None => first_data_row(&sample),
        };
        let searched = if options.first_row.is_some() {
            &sample[..data_start]
        } else {
            &sample
        };
        let header = match named_header(searched, data_start, &options.columns) {
            Some(index) => Some(index),
            None => data_start
                .checked_sub(1)
                .filter(|&above| sample[above].width() >= width.min(2)),
        };
        let first_row = match (options.first_row, header) {
            (Some(first), _) => first,
            (None, Some(header)) => sample[header].number + 1,
            (None, None) => sample.get(data_start).map_or(1, |row| row.number),
        };
        if options.first_row.is_none() && options.names().next().is_none() {
            check_header_is_certain(&sample, header, data_start, width)?;
        }
        let header = header.map(|index| sample[index].clone());
        let width = match &header {
            // Where the data are said to start, a narrower row above them may be just a title.
            Some(header) if options.first_row.is_some() && options.names().next().is_none() => {
                header.width().max(width)
            }
            Some(header) => header.width(),
            None => width,
        };
        Ok(Self {
            delimiter,
            header,
            first_row,
            width,
            sample,
        })
    }

    pub fn index_of(&self, selector: &Selector) -> Result<usize, TableError> {
        let name = match selector {
            Selector::Number(number) if (1..=self.width).contains(number) => return Ok(number - 1),
            Selector::Number(number) => &number.to_string(),
            Selector::Name(name) => name,
        };
        let missing = || TableError::NoSuchColumn {
            column: excerpt(name),
            columns: self.describe_columns(),
        };
        let header = self.header.as_ref().ok_or_else(missing)?;
        let cells = || header.cells().enumerate();
        let mut found: Vec<_> = cells().filter(|(_, cell)| cell == name).collect();
        if found.is_empty() {
            found.extend(cells().filter(|(_, cell)| same_name(cell, name)));
        }
        match found[..] {
            [] => Err(missing()),
            [(index, _)] => Ok(index),
            [(first, _), (second, _), ..] => Err(TableError::RepeatedName {
                row: header.number,
                name: excerpt(name),
                first: first + 1,
                second: second + 1,
            }),
        }
    }

    /// The header's name for a column, or else its number.
    pub fn name_of(&self, index: usize) -> String {
        match self.header.as_ref().map(|header| header.cell(index)) {
            None | Some("") => (index + 1).to_string(),
            Some(name) => name.to_owned(),
        }
    }

    pub fn describe_columns(&self) -> String {
        let Some(header) = &self.header else {
            return format!(
                "the table has no header and {} column(s), numbered from 1",
                self.width
            );
        };
        let names = header.cells().take(self.width.min(LISTED_COLUMNS)).zip(1..);
        let names: Vec<_> = names
            .map(|(name, number)| format!("{number} {:?}", excerpt(name)))
            .collect();
        let more = if self.width > LISTED_COLUMNS {
            ", ..."
        } else {
            ""
        };
        format!(
            "row {} names the columns {}{more}",
            header.number,
            names.join(", ")
        )
    }

    /// The first rows of data.
    pub fn data_sample(&self) -> &[Row] {
        &self.sample[self
            .sample
            .partition_point(|row| row.number < self.first_row)..]
    }

    /// The first row above the data that holds a number and is not the header.
    pub fn skipped_row_with_number(&self) -> Option<usize> {
        let end = self
            .header
            .as_ref()
            .map_or(self.first_row, |header| header.number);
        let mut above = self.sample.iter().take_while(|row| row.number < end);
        above.find(|row| row.has_number()).map(|row| row.number)
    }

    /// The decimal mark that the first rows show in any column, unless they show both.
    pub fn evident_mark(&self) -> Option<DecimalMark> {
        let mut marks =
            self.data_sample()
                .iter()
                .flat_map(Row::cells)
                .filter_map(|cell| match read(cell) {
                    Some(Reading::Decisive(mark, _)) => Some(mark),
                    _ => None,
                });
        let first = marks.next()?;
        marks.all(|mark| mark == first).then_some(first)
    }
}

/// Rows such as `1,5` and `1 234` are one number or two; the rest of the table has to say which.
fn detect_delimiter(text: &str, options: &TableOptions) -> Result<Delimiter, TableError> {
    let likely = rows::likely_delimiter(text);
    if ![Delimiter::Byte(b','), Delimiter::Spaces].contains(&likely) {
        return Ok(likely);
    }
    let lines = rows::sample(text, Delimiter::None);
    let Some(first) = lines.iter().position(Row::has_number) else {
        return Ok(likely);
    };
    let split = rows::sample(text, likely);
    let (above, data) =
        split.split_at(split.partition_point(|row| row.number < lines[first].number));
    let never_one_number = |line: &Row| {
        let row = split
            .binary_search_by_key(&line.number, |row| row.number)
            .map(|index| &split[index]);
        !line.has_number() && row.is_ok_and(|row| row.width() > 1 && row.cells().all(is_number))
    };
    let asks_for_more = options
        .columns
        .iter()
        .any(|column| matches!(column, Selector::Number(2..)));
    let names_a_line = |line: &Row| options.names().any(|name| same_name(line.cell(0), name));
    if asks_for_more || lines.iter().any(never_one_number) {
        return Ok(likely);
    }
    if lines[..first].iter().any(names_a_line) {
        return Ok(Delimiter::None);
    }
    let uneven = || data.iter().any(|row| row.width() == 1 && row.has_number());
    let decimal_commas =
        likely == Delimiter::Byte(b',') && options.decimal_mark == Some(DecimalMark::Comma);
    match above.last().map(Row::width) {
        Some(2..) => Ok(likely),
        Some(_) => Ok(Delimiter::None),
        None if uneven() || decimal_commas => Ok(Delimiter::None),
        None => Err(TableError::OneNumberOrTwo {
            row: lines[first].number,
            cell: excerpt(lines[first].cell(0)),
        }),
    }
}

/// The later half of a sample, which is past any title and header.
fn settled(sample: &[Row]) -> &[Row] {
    &sample[sample.len() / 2..]
}

fn usual_width(sample: &[Row]) -> usize {
    let mut widths: Vec<_> = settled(sample).iter().map(Row::width).collect();
    widths.sort_unstable();
    widths.get(widths.len() / 2).copied().unwrap_or(0)
}

/// The index of the first row that has a number wherever most rows have one, or of the damaged
/// rows of data just above it, which must not pass for a header.
fn first_data_row(sample: &[Row]) -> usize {
    let rows: Vec<_> = settled(sample)
        .iter()
        .filter(|row| row.has_number())
        .collect();
    let mostly_numbers = |&column: &usize| {
        2 * rows
            .iter()
            .filter(|row| is_number(row.cell(column)))
            .count()
            > rows.len()
    };
    let width = usual_width(sample);
    let numeric: Vec<_> = (0..width).filter(mostly_numbers).collect();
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
fn named_header(rows: &[Row], data_start: usize, columns: &[Selector]) -> Option<usize> {
    let holds_name = |row: &Row| {
        columns.iter().any(|column| match column {
            Selector::Name(name) => row.cells().any(|cell| same_name(cell, name)),
            Selector::Number(_) => false,
        })
    };
    rows[..data_start]
        .iter()
        .rposition(holds_name)
        .or_else(|| rows.iter().position(holds_name))
}

/// Columns chosen by number leave the header to be told by its looks, which can fail in two ways.
fn check_header_is_certain(
    sample: &[Row],
    header: Option<usize>,
    data_start: usize,
    width: usize,
) -> Result<(), TableError> {
    let doubtful = match (header, &sample[data_start..]) {
        // Under another full row of text, it may be units, or data with words for numbers.
        (Some(index @ 1..), _) => {
            let (above, row) = (&sample[index - 1], &sample[index]);
            (above.number + 1 == row.number && above.width() >= width).then_some(row)
        }
        (None, [first, rest @ ..]) => numbers_the_columns(first, rest).then_some(first),
        _ => None,
    };
    doubtful.map_or(Ok(()), |row| {
        Err(TableError::HeaderOrData { row: row.number })
    })
}

/// Whether `first` counts upwards above fractions, as years and a data frame's default names do.
fn numbers_the_columns(first: &Row, rest: &[Row]) -> bool {
    let names = first.cells().skip_while(|cell| !is_number(cell));
    let names: Option<Vec<u32>> = names.map(|name| name.parse().ok()).collect();
    let counts_upwards = |names: Vec<u32>| {
        names.len() > 1
            && names
                .windows(2)
                .all(|pair| pair[1].checked_sub(pair[0]) == Some(1))
    };
    let fractions = rest
        .iter()
        .filter(|row| row.cell(first.width() - 1).contains(['.', ',']));
    names.is_some_and(counts_upwards) && 2 * fractions.count() > rest.len()
}

/// Letter case and the kind of space do not matter.
fn same_name(cell: &str, name: &str) -> bool {
    cell.to_lowercase()
        .split_whitespace()
        .eq(name.to_lowercase().split_whitespace())
}
