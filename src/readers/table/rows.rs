//! Cutting a table into rows and cells.

use super::TableError;
use super::number::is_number;
use crate::readers::{MAX_SERIES_BYTES, ReadError};
use std::io::{self, Read};

/// How many rows are looked at to find the separator, the header and the start of the data.
pub(super) const SAMPLE_ROWS: usize = 1000;

/// What separates the cells of a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Delimiter {
    Byte(u8),
    /// Any run of spaces.
    Spaces,
    /// Nothing: the table has one column.
    None,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Row {
    /// The line on which the row starts, counted from 1.
    pub number: usize,
    pub blanks_above: usize,
    pub starts_with_quote: bool,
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

    /// The number of cells, empty or not.
    pub fn count(&self) -> usize {
        self.record.len()
    }

    /// The number of cells up to the last one that holds something.
    pub fn width(&self) -> usize {
        (0..self.record.len())
            .rfind(|&index| !self.cell(index).is_empty())
            .map_or(0, |last| last + 1)
    }

    /// The row with an empty cell before its first.
    pub fn indented(&self) -> Self {
        Self {
            record: [""].into_iter().chain(&self.record).collect(),
            ..*self
        }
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
pub(super) struct Rows<R> {
    delimiter: Delimiter,
    reader: csv::Reader<Kept<R>>,
    row: Row,
}

impl<R: Read> Rows<R> {
    pub fn new(text: R, delimiter: Delimiter) -> Self {
        let byte = match delimiter {
            Delimiter::Byte(byte) => byte,
            Delimiter::Spaces => b' ',
            // No line contains a carriage return, so nothing is split.
            Delimiter::None => b'\r',
        };
        let reader = csv::ReaderBuilder::new()
            .delimiter(byte)
            .terminator(csv::Terminator::Any(b'\n'))
            .has_headers(false)
            .flexible(true)
            .from_reader(Kept {
                text,
                bytes: Vec::new(),
                offset: 0,
                row_start: 0,
            });
        Self {
            delimiter,
            reader,
            row: Row::default(),
        }
    }

    pub fn next_row(&mut self) -> Result<Option<&Row>, TableError> {
        self.row.blanks_above = 0;
        loop {
            let start = self.reader.position().clone();
            self.reader.get_mut().row_start = start.byte();
            if !self.reader.read_record(&mut self.row.record)? {
                return Ok(None);
            }
            let end = self.reader.position().byte();
            let consumed = self.reader.get_ref().row_up_to(end);
            let empty_lines = consumed.iter().take_while(|&&byte| byte == b'\n').count();
            let raw = &consumed[empty_lines..];
            self.row.number = start.line() as usize + empty_lines;
            self.row.blanks_above += empty_lines;
            self.row.starts_with_quote = raw.starts_with(b"\"");
            // An open quote would swallow the rows after it.
            if self.row.record.as_slice().contains('\n')
                && memchr::memchr_iter(b'"', raw).count() % 2 == 1
            {
                return Err(TableError::OpenQuote {
                    row: self.row.number,
                });
            }
            if self.delimiter == Delimiter::Spaces {
                let cells = self.row.record.iter().filter(|cell| !cell.is_empty());
                self.row.record = cells.collect();
            }
            // This is how CSV writers tell a lone empty cell from a blank line.
            let lone_empty_cell =
                self.delimiter == Delimiter::None && raw.trim_ascii_end() == b"\"\"";
            if lone_empty_cell || self.row.width() > 0 {
                return Ok(Some(&self.row));
            }
            self.row.blanks_above += 1;
        }
    }
}

/// Keeps the raw text of the current row, which shows quoting and blank lines that its cells do
/// not.
struct Kept<R> {
    text: R,
    bytes: Vec<u8>,
    /// Where in the text `bytes` start.
    offset: u64,
    row_start: u64,
}

impl<R> Kept<R> {
    fn row_up_to(&self, end: u64) -> &[u8] {
        &self.bytes[(self.row_start - self.offset) as usize..(end - self.offset) as usize]
    }
}

impl<R: Read> Read for Kept<R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.bytes.drain(..(self.row_start - self.offset) as usize);
        self.offset = self.row_start;
        if self.bytes.len() as u64 > MAX_SERIES_BYTES {
            let row = "a row, perhaps with a quotation mark that is never closed,";
            return Err(io::Error::other(ReadError::SeriesTooLarge(row.to_owned())));
        }
        let read = self.text.read(room)?;
        self.bytes.extend_from_slice(&room[..read]);
        Ok(read)
    }
}

/// Whether more than half of `rows` fit.
pub(super) fn most<T>(rows: &[T], fits: impl Fn(&T) -> bool) -> bool {
    2 * rows.iter().filter(|row| fits(row)).count() > rows.len()
}

/// The first rows of a table. A fault ends the sample; it is reported when the data are read.
pub(super) fn sample(text: &str, delimiter: Delimiter) -> Vec<Row> {
    let mut rows = Rows::new(text.as_bytes(), delimiter);
    std::iter::from_fn(|| rows.next_row().ok().flatten().cloned())
        .take(SAMPLE_ROWS)
        .collect()
}
