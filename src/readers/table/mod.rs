//! Series of numbers from tables as people save them.
//!
//! The separator, the header and the decimal mark are worked out from the table. Where it can be
//! read in two ways that would measure differently, reading stops and names the row.

mod column;
mod layout;
mod number;
mod rows;

pub use number::DecimalMark;
pub use rows::Delimiter;

use column::Column;
use layout::Layout;
use rows::{Row, Rows};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Selector {
    Name(String),
    /// Counted from 1.
    Number(usize),
}

/// What to read. Whatever is `None` is worked out from the table.
#[derive(Debug, Clone, Default)]
pub struct TableOptions {
    /// With none, the table must be a single column or a single row.
    pub columns: Vec<Selector>,
    pub delimiter: Option<Delimiter>,
    pub decimal_mark: Option<DecimalMark>,
    pub first_row: Option<usize>,
}

impl TableOptions {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().filter_map(|column| match column {
            Selector::Name(name) => Some(name.as_str()),
            Selector::Number(_) => None,
        })
    }
}

#[derive(Debug, PartialEq)]
pub struct Series {
    pub name: String,
    pub values: Vec<f64>,
}

#[derive(Debug)]
pub struct Table {
    pub series: Vec<Series>,
    /// The first row that was left out although it may have been meant as data.
    pub skipped: Option<Skipped>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Skipped {
    #[error("row {0} holds a number but stands above the table, and was left out")]
    AboveTable(usize),
    #[error("row {0} is blank and was left out; in a single column that may be a missing value")]
    BlankInColumn(usize),
}

/// Cells are quoted with `{:?}`, which escapes whatever could disturb a terminal.
#[derive(Debug, thiserror::Error)]
pub enum TableError {
    #[error("the table has no rows of data")]
    NoData,
    #[error("choose a column with --column; {0}")]
    ColumnNeeded(String),
    #[error("there is no column {column:?}; {columns}")]
    NoSuchColumn { column: String, columns: String },
    #[error(
        "row {row}: columns {first} and {second} are both named {name:?}; choose one by its number"
    )]
    RepeatedName {
        row: usize,
        name: String,
        first: usize,
        second: usize,
    },
    #[error("row {row} could be a header or data; say where the data start with --first-row")]
    HeaderOrData { row: usize },
    #[error(
        "row {row}: {cell:?} could be one number or several; say what separates cells with --delimiter (`none` for one column)"
    )]
    OneNumberOrTwo { row: usize, cell: String },
    #[error(
        "row {row} has {found} cells where the table has {expected}; quote cells that hold the separator, or set it with --delimiter"
    )]
    TooManyCells {
        row: usize,
        found: usize,
        expected: usize,
    },
    #[error("row {row}: a quotation mark is never closed")]
    OpenQuote { row: usize },
    #[error("row {row}, column {column:?}: the cell is empty; fill it in or remove the row")]
    EmptyCell { row: usize, column: String },
    #[error("row {row}, column {column:?}: {cell:?} is not a number")]
    NotANumber {
        row: usize,
        column: String,
        cell: String,
    },
    #[error("{0}; if the data start further down, say where with --first-row")]
    AtFirstRow(Box<TableError>),
    #[error(
        "row {row}, column {column:?}: {cell:?} has another decimal mark than the rest of the column"
    )]
    OtherMark {
        row: usize,
        column: String,
        cell: String,
    },
    #[error(
        "row {row}, column {column:?}: {cell:?} could be a fraction or thousands; give --decimal point or --decimal comma"
    )]
    AmbiguousMark {
        row: usize,
        column: String,
        cell: String,
    },
    #[error("row {row} is labelled {label:?} and looks like a summary, not data; remove it")]
    SummaryRow { row: usize, label: String },
    #[error(transparent)]
    Csv(#[from] csv::Error),
}

/// Reads the chosen columns of `text`, whose lines end in `\n`.
pub fn read(text: &str, options: &TableOptions) -> Result<Table, TableError> {
    let layout = Layout::of(text, options)?;
    if layout.width == 0 {
        return Err(TableError::NoData);
    }
    let indices = match (&options.columns[..], layout.data_sample()) {
        ([], _) if layout.width == 1 => vec![0],
        ([], [row]) if layout.header.is_none() => return read_across(row, &layout, options),
        ([], _) => return Err(TableError::ColumnNeeded(layout.describe_columns())),
        (columns, _) => columns
            .iter()
            .map(|column| layout.index_of(column))
            .collect::<Result<_, _>>()?,
    };
    let new_column = |&index| Column::new(layout.name_of(index), options.decimal_mark);
    let mut columns: Vec<_> = indices.iter().map(new_column).collect();
    let mut skipped = layout
        .skipped_row_with_number()
        .filter(|_| options.first_row.is_none())
        .map(Skipped::AboveTable);

    let mut rows = Rows::new(text, layout.delimiter);
    let mut previous_row = None;
    let mut summary = SummaryWatch::default();
    while let Some(row) = rows.next_row()? {
        if row.number < layout.first_row {
            continue;
        }
        let with_advice = |error| match previous_row {
            None => TableError::AtFirstRow(Box::new(error)),
            Some(_) => error,
        };
        if row.width() > layout.width {
            return Err(with_advice(TableError::TooManyCells {
                row: row.number,
                found: row.width(),
                expected: layout.width,
            }));
        }
        for (column, &index) in columns.iter_mut().zip(&indices) {
            column
                .push(row.number, row.cell(index))
                .map_err(with_advice)?;
        }
        if let Some(previous) = previous_row.replace(row.number)
            && layout.width == 1
            && row.number > previous + 1
        {
            skipped.get_or_insert(Skipped::BlankInColumn(previous + 1));
        }
        summary.see(row);
    }
    previous_row.ok_or(TableError::NoData)?;
    summary.finish()?;
    Ok(Table {
        series: finish(columns, &layout)?,
        skipped,
    })
}

/// A table of one row is a series written across.
fn read_across(row: &Row, layout: &Layout, options: &TableOptions) -> Result<Table, TableError> {
    let mut column = Column::new(format!("row {}", row.number), options.decimal_mark);
    for cell in row.cells().take(row.width()) {
        column.push(row.number, cell)?;
    }
    Ok(Table {
        series: finish(vec![column], layout)?,
        skipped: None,
    })
}

fn finish(columns: Vec<Column>, layout: &Layout) -> Result<Vec<Series>, TableError> {
    let table_mark = layout.evident_mark();
    let points_are_decimal = layout.delimiter != Delimiter::Byte(b';');
    columns
        .into_iter()
        .map(|column| column.finish(table_mark, points_are_decimal))
        .collect()
}

/// Notices rows of totals under the data, which would pass for more values.
#[derive(Default)]
struct SummaryWatch {
    /// The first of the labelled rows that end the table so far.
    trailing: Option<(usize, String)>,
    seen_data: bool,
    /// A label that also occurs among the data is just a value.
    labels_are_data: bool,
}

impl SummaryWatch {
    fn see(&mut self, row: &Row) {
        const LABELS: [&str; 9] = [
            "total",
            "totals",
            "grand total",
            "sum",
            "summe",
            "gesamt",
            "mean",
            "average",
            "median",
        ];
        let is_label = |cell: &&str| {
            LABELS
                .iter()
                .any(|label| cell.trim_end_matches(':').eq_ignore_ascii_case(label))
        };
        match row.cells().find(is_label) {
            Some(label) => {
                self.trailing
                    .get_or_insert_with(|| (row.number, label.to_owned()));
            }
            None => {
                self.labels_are_data |= self.trailing.take().is_some();
                self.seen_data = true;
            }
        }
    }

    fn finish(self) -> Result<(), TableError> {
        match self.trailing {
            Some((row, label)) if self.seen_data && !self.labels_are_data => {
                Err(TableError::SummaryRow { row, label })
            }
            _ => Ok(()),
        }
    }
}

/// Whether `head`, the start of a text, is rows of numbers rather than a string of symbols.
pub fn looks_numeric(head: &str) -> bool {
    // A long run of digits is more likely a line of a binary sequence than a number.
    const LONGEST_NUMBER: usize = 26;
    let delimiter = rows::likely_delimiter(head);
    let sample = rows::sample(head, delimiter);
    let is_value = |cell: &str| cell.len() <= LONGEST_NUMBER && number::is_number(cell);
    let is_data = |row: &&Row| match delimiter {
        Delimiter::Spaces => row.cells().all(is_value),
        _ => row.cells().any(is_value),
    };
    let data_rows = sample.iter().filter(is_data).count();
    data_rows >= 2 && 2 * data_rows > sample.len()
}

/// As much of a cell as an error needs.
fn excerpt(cell: &str) -> String {
    const LONGEST: usize = 40;
    match cell.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &cell[..end]),
        None => cell.to_owned(),
    }
}
