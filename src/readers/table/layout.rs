//! How a table is laid out, and which of its cells are meant.

use super::delimiter::{declared_delimiter, detect_delimiter};
use super::header::{Top, names_its_rows};
use super::number::{DecimalMark, Reading, is_number, is_word, read};
use super::rows::{self, Delimiter, Row};
use super::{TableError, TableOptions};
use crate::readers::columns::{Columns, Missing, listed, numbered};
use crate::readers::{Hint, ReadError, Remarks, quoted};

pub(super) struct Layout {
    pub delimiter: Delimiter,
    /// With a cell for the row names, if there are any.
    pub header: Option<Row>,
    /// The number of the first row of data.
    pub first_row: usize,
    /// The cells in a row: those of the header, or else of most rows.
    pub width: usize,
    /// The first column that counts: 1 after R's row names, else 0.
    first_column: usize,
    /// Nearly all rows are wider than the table, which occasional markers do not explain.
    overfull: bool,
    top: Top,
    sample: Vec<Row>,
}

impl Layout {
    /// `head` is the start of the table, in whole lines.
    pub fn of(head: &str, options: &TableOptions) -> Result<Self, TableError> {
        let declared = declared_delimiter(head);
        let delimiter = match options.delimiter.or(declared) {
            Some(delimiter) => delimiter,
            None => detect_delimiter(head, options)?,
        };
        let mut sample = rows::sample(head, delimiter);
        sample.retain(|row| declared.is_none() || row.number > 1);
        let top = Top::of(&sample, options)?;
        let (above, data) = sample.split_at(top.data_start);
        let first_row = options
            .first_row
            .unwrap_or_else(|| match (data.first(), above.last()) {
                (Some(row), _) => row.number,
                (None, row) => row.map_or(1, |row| row.number + 1),
            });
        let header = top.header.map(|index| &sample[index]);
        let row_names =
            header.is_some_and(|header| names_its_rows(header, data, delimiter, options));
        let header = header.map(if row_names { Row::indented } else { Row::clone });
        let width = match &header {
            // Where the data are said to start, a narrower row above them may be just a title.
            Some(header) if options.first_row.is_some() && options.names().next().is_none() => {
                header.width().max(top.usual_width)
            }
            Some(header) => header.width(),
            None => top.usual_width,
        };
        let too_wide = data.iter().filter(|row| row.width() > width).count();
        Ok(Self {
            delimiter,
            header,
            first_row,
            width,
            first_column: row_names.into(),
            overfull: 4 * too_wide > 3 * data.len(),
            top,
            sample,
        })
    }

    /// Reports how the rows above the data were interpreted, unless the user has said where the
    /// data start.
    pub fn report(&self, options: &TableOptions, remarks: &mut Remarks) {
        if let Some(header) = self.header.as_ref().filter(|_| self.first_column > 0) {
            remarks.hints.push(Hint::RowNames(header.number));
        }
        if options.first_row.is_some() {
            return;
        }
        let above = &self.sample[..self.top.header.unwrap_or(self.top.data_start)];
        let doubt = match above.iter().find(|row| row.has_number()) {
            Some(Row { number, .. }) => {
                format!("; row {number} holds a number, so if it is data give --first-row")
            }
            None => String::new(),
        };
        let count = above.len() as u64;
        let message = format_args!("left out {count} row(s) above the table{doubt}");
        remarks.omit("title_rows", count, message);
        let Some(header) = self.top.header else {
            return;
        };
        let count = self.top.unit_rows as u64;
        let row = self.sample.get(header + 1).map_or(0, |row| row.number);
        let message =
            format_args!("skipped {count} row(s) of units under the header, from row {row}");
        remarks.omit("unit_rows", count, message);
        if options.labels && self.top.numeric.is_empty() && options.names().next().is_none() {
            remarks
                .hints
                .push(Hint::LabelsAsHeader(self.sample[header].number));
        }
    }

    /// The indices of the columns that `options` ask for.
    pub fn choose(
        &self,
        options: &TableOptions,
        remarks: &mut Remarks,
    ) -> Result<Vec<usize>, ReadError> {
        let columns = self.columns();
        let mut indices = Vec::new();
        for selector in &options.columns {
            match columns.find(selector)? {
                Some(index) => indices.push(self.first_column + index),
                None => indices.extend(self.measurable(options.labels, remarks)?),
            }
        }
        match (&indices[..], columns.count) {
            ([], 1) => Ok(vec![self.first_column]),
            ([], _) => Err(TableError::ColumnNeeded(columns.known).into()),
            _ => Ok(indices),
        }
    }

    fn columns(&self) -> Columns<'_> {
        let count = self.width - self.first_column;
        let cells = self.header.iter().flat_map(Row::cells);
        let names: Vec<_> = cells.take(self.width).skip(self.first_column).collect();
        let known = match &self.header {
            Some(header) => format!(
                "row {} names the columns {}",
                header.number,
                numbered(&names)
            ),
            None => format!("the table has no header and {count} column(s), numbered from 1"),
        };
        Columns {
            noun: "column",
            count,
            names,
            known,
        }
    }

    /// The columns whose first rows hold more numbers than words, or any labels. A first column
    /// without a name is the row names of R or pandas.
    fn measurable(&self, labels: bool, remarks: &mut Remarks) -> Result<Vec<usize>, TableError> {
        let data = self.data_sample();
        let has_index = (self.header.as_ref()).is_some_and(|header| header.cell(0).is_empty());
        let is_measurable = |&index: &usize| {
            let count =
                |fits: fn(&str) -> bool| data.iter().filter(|row| fits(row.cell(index))).count();
            match index {
                0 if has_index => false,
                _ if labels => data.iter().any(|row| !row.cell(index).is_empty()),
                _ => count(is_number) > count(is_word),
            }
        };
        let (chosen, others): (Vec<_>, Vec<_>) =
            (self.first_column..self.width).partition(is_measurable);
        if chosen.is_empty() {
            return Err(if data.is_empty() || labels {
                TableError::NoData
            } else {
                TableError::NoNumbers
            });
        }
        let names = listed(others.iter().map(|&index| quoted(&self.name_of(index))));
        let count = others.len() as u64;
        let message =
            format_args!("left out {count} column(s) of text, row names or nothing: {names}");
        remarks.omit("columns", count, message);
        Ok(chosen)
    }

    /// The header's name for a column, or else its number.
    pub fn name_of(&self, index: usize) -> String {
        match self.header.as_ref().map(|header| header.cell(index)) {
            None | Some("") => (index + 1 - self.first_column).to_string(),
            Some(name) => name.to_owned(),
        }
    }

    /// A row's cell in a column, which is empty if the row is an event among samples. A row may
    /// have too many cells or too few, as long as nothing suggests that this one has moved.
    #[inline]
    pub fn cell_of<'a>(
        &self,
        row: &'a Row,
        index: usize,
        missing: Missing,
    ) -> Result<&'a str, TableError> {
        let is_long = row.count() > self.width && row.width() > self.width;
        let is_short = row.count() < self.top.usual_width && missing == Missing::Skip;
        if !is_long && !is_short {
            return Ok(row.cell(index));
        }
        let found = row.width();
        if is_long
            && self.overfull
            && (is_number(row.cell(found - 1))
                || !(1..index).all(|before| is_number(row.cell(before))))
        {
            return Err(TableError::TooManyCells {
                row: row.number,
                found,
                expected: self.width,
            });
        }
        let mut before = self
            .top
            .numeric
            .iter()
            .take_while(|&&column| column < index);
        match (before.any(|&column| is_word(row.cell(column))), missing) {
            (false, _) => Ok(row.cell(index)),
            (true, Missing::Skip) => Ok(""),
            (true, Missing::Error) => Err(TableError::Event {
                row: row.number,
                found,
            }),
        }
    }

    /// The first rows of data.
    pub fn data_sample(&self) -> &[Row] {
        &self.sample[self.top.data_start..]
    }

    /// The decimal mark that the first rows show in any column, unless they show both.
    pub fn evident_mark(&self) -> Option<DecimalMark> {
        let cells = self.data_sample().iter().flat_map(Row::cells);
        let mut marks = cells.filter_map(|cell| match read(cell) {
            Some(Reading::Decisive(mark, _)) => Some(mark),
            _ => None,
        });
        let first = marks.next()?;
        marks.all(|mark| mark == first).then_some(first)
    }
}
