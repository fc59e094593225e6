//! Cutting a table into rows and cells, and finding out what separates them.

use super::TableError;
use super::number::is_number;

/// How many rows are looked at to find the separator, the header and the start of the data.
const SAMPLE_ROWS: usize = 1000;

/// What separates the cells of a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Delimiter {
    Byte(u8),
    /// Any run of spaces.
    Spaces,
    /// Nothing: the table has one column.
    None,
}

#[derive(Debug, Clone)]
pub(super) struct Row {
    /// The line on which the row starts, counted from 1.
    pub number: usize,
    record: csv::StringRecord,
}

impl Row {
    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.record.iter().map(trimmed)
    }

    /// Empty past the end of the row.
    pub fn cell(&self, index: usize) -> &str {
        self.record.get(index).map_or("", trimmed)
    }

    /// The number of cells up to the last one that holds something.
    pub fn width(&self) -> usize {
        (0..self.record.len())
            .rfind(|&index| !self.cell(index).is_empty())
            .map_or(0, |last| last + 1)
    }

    pub fn has_number(&self) -> bool {
        self.cells().any(is_number)
    }
}

/// The CSV reader leaves quotes on a cell that has a space before it.
fn trimmed(cell: &str) -> &str {
    let cell = cell.trim();
    let unquoted = cell
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    unquoted.map_or(cell, str::trim)
}

/// The rows of a table whose lines end in `\n`, without the blank ones.
pub(super) struct Rows<'a> {
    text: &'a str,
    delimiter: Delimiter,
    reader: csv::Reader<&'a [u8]>,
    row: Row,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, delimiter: Delimiter) -> Self {
        let byte = match delimiter {
            Delimiter::Byte(byte) => byte,
            Delimiter::Spaces => b' ',
            // No line holds one.
            Delimiter::None => b'\r',
        };
        let reader = csv::ReaderBuilder::new()
            .delimiter(byte)
            .terminator(csv::Terminator::Any(b'\n'))
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let row = Row {
            number: 0,
            record: csv::StringRecord::new(),
        };
        Self {
            text,
            delimiter,
            reader,
            row,
        }
    }

    pub fn next_row(&mut self) -> Result<Option<&Row>, TableError> {
        loop {
            let start = self.reader.position().clone();
            if !self.reader.read_record(&mut self.row.record)? {
                return Ok(None);
            }
            let consumed =
                &self.text[start.byte() as usize..self.reader.position().byte() as usize];
            let raw = consumed.trim_start_matches('\n');
            self.row.number = start.line() as usize + consumed.len() - raw.len();
            // An open quote would swallow the rows after it.
            if self.row.record.as_slice().contains('\n') && raw.matches('"').count() % 2 == 1 {
                return Err(TableError::OpenQuote {
                    row: self.row.number,
                });
            }
            if self.delimiter == Delimiter::Spaces {
                self.row.record = self
                    .row
                    .record
                    .iter()
                    .filter(|cell| !cell.is_empty())
                    .collect();
            }
            // This is how CSV writers tell a lone empty cell from a blank line.
            let lone_empty_cell = self.delimiter == Delimiter::None && raw.trim_end() == "\"\"";
            if lone_empty_cell || self.row.width() > 0 {
                return Ok(Some(&self.row));
            }
        }
    }
}

/// The first rows of a table. A fault ends the sample; it is reported when the data are read.
pub(super) fn sample(text: &str, delimiter: Delimiter) -> Vec<Row> {
    let mut rows = Rows::new(text, delimiter);
    std::iter::from_fn(|| rows.next_row().ok().flatten().cloned())
        .take(SAMPLE_ROWS)
        .collect()
}

/// The separator that a first line such as `sep=;` declares.
pub(super) fn declared_delimiter(text: &str) -> Option<Delimiter> {
    match text.lines().next()?.trim_matches('"').as_bytes() {
        [b's', b'e', b'p', b'=', byte] => Some(Delimiter::Byte(*byte)),
        _ => None,
    }
}

/// The separator under which most rows have several cells, a number among them. Commas and spaces
/// come late, because they also occur inside numbers and text.
pub(super) fn likely_delimiter(text: &str) -> Delimiter {
    let some_number: fn(&Row) -> bool = |row| row.record.len() > 1 && row.has_number();
    let only_numbers: fn(&Row) -> bool = |row| row.record.len() > 1 && row.cells().all(is_number);
    let candidates = [
        (Delimiter::Byte(b'\t'), some_number),
        (Delimiter::Byte(b';'), some_number),
        (Delimiter::Byte(b'|'), some_number),
        (Delimiter::Spaces, only_numbers),
        (Delimiter::Byte(b','), some_number),
        (Delimiter::None, Row::has_number),
        (Delimiter::Spaces, some_number),
    ];
    let scores = candidates.map(|(delimiter, fits)| {
        (
            delimiter,
            sample(text, delimiter)
                .iter()
                .filter(|row| fits(row))
                .count(),
        )
    });
    let best = scores.iter().map(|(_, score)| *score).max().unwrap_or(0);
    let chosen = scores.iter().find(|(_, score)| 2 * score > best);
    // Without any number, a comma gives the most helpful error.
    chosen.map_or(Delimiter::Byte(b','), |(delimiter, _)| *delimiter)
}
