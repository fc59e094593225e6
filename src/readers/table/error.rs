//! Why a table cannot be read.

use crate::readers::error::FormatError;

/// Cells are quoted with `{:?}`, which escapes whatever could disturb a terminal.
#[derive(Debug, thiserror::Error)]
pub enum TableError {
    #[error("the table has no rows of data")]
    NoData,
    #[error("choose a column with --column; {0}")]
    ColumnNeeded(String),
    #[error("no column holds numbers; --labels takes cells as symbols")]
    NoNumbers,
    #[error("column {0:?} holds no number; --labels takes its cells as symbols")]
    NoNumberIn(String),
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
    #[error(
        "row {row} has {found} cells, and text where other rows have a number; --missing skip leaves such rows out"
    )]
    Event { row: usize, found: usize },
    #[error("row {row}: a quotation mark is never closed")]
    OpenQuote { row: usize },
    #[error(
        "row {row}, column {column:?}: the cell is empty; --missing skip leaves such cells out"
    )]
    EmptyCell { row: usize, column: String },
    #[error(
        "row {row}, column {column:?}: {cell:?} is not a number; --missing skip leaves such cells out"
    )]
    MissingValue {
        row: usize,
        column: String,
        cell: String,
    },
    #[error(
        "row {row}, column {column:?}: {cell:?} is not a number; --missing skip leaves such cells out, and --labels takes every cell as a symbol"
    )]
    NotANumber {
        row: usize,
        column: String,
        cell: String,
    },
    #[error("{0}; if the data start further down, say where with --first-row")]
    AtFirstRow(Box<dyn FormatError>),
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

impl FormatError for TableError {}
