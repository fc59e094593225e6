//! What a user must be told beside the result.

use std::fmt;

#[derive(Debug, Default)]
pub struct Remarks {
    pub omissions: Vec<Omission>,
    pub hints: Vec<Hint>,
}

/// Something in the input that has no part in the result.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Omission {
    /// A name for programs, which never changes.
    pub what: &'static str,
    pub count: u64,
    /// A sentence for people, with the count in it.
    pub message: String,
}

impl Remarks {
    /// Notes an omission, unless `count` is 0.
    pub fn omit(&mut self, what: &'static str, count: u64, message: fmt::Arguments) {
        if count > 0 {
            self.omissions.push(Omission {
                what,
                count,
                message: message.to_string(),
            });
        }
    }

    /// The value, or else a hint of the fault and its `consequence`.
    pub fn tolerate<T>(
        &mut self,
        result: Result<T, impl fmt::Display>,
        consequence: &str,
    ) -> Option<T> {
        let hint = |fault| Hint::Tolerated(format!("{fault}; {consequence}"));
        result.map_err(|fault| self.hints.push(hint(fault))).ok()
    }

    pub fn messages(&self) -> impl Iterator<Item = String> {
        let omissions = self.omissions.iter().map(|each| each.message.clone());
        omissions.chain(self.hints.iter().map(Hint::to_string))
    }
}

/// A sign that the input may not have been read as its owner means it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Hint {
    #[error("this is not text, so each byte is a symbol; confirm with --unit byte")]
    Binary,
    #[error(
        "this is {name} data, so its compressed bytes are the symbols; unpack it with `{tool}`, or confirm with --unit byte"
    )]
    Foreign {
        name: &'static str,
        tool: &'static str,
    },
    #[error(
        "this is not UTF-8, so each byte is a symbol; for text name its code page, as in --encoding windows-1252, or confirm with --unit byte"
    )]
    CodePage,
    #[error(
        "this looks like a table of numbers, but each character is being measured; choose a series with --column, or confirm with --unit char"
    )]
    LooksNumeric,
    #[error(
        "the rows have one cell more than row {0} has names, so the first cell of each is taken for its name, as R writes tables"
    )]
    RowNames(usize),
    #[error(
        "row {0} is taken for a header, as none of its cells comes again; if it is data, give --first-row {0}"
    )]
    LabelsAsHeader(usize),
    #[error(
        "most numbers of column {0:?} differ, so few patterns can repeat; try --binarize or --bins"
    )]
    MostlyDistinct(String),
    #[error(
        "the array has {rows} rows and {columns} columns, and each column is a series; if the rows are, give --transpose"
    )]
    WideArray { rows: u64, columns: u64 },
    #[error(
        "the array is taken for {rows} samples of {columns} channel(s); if it has {rows} channels, give --transpose"
    )]
    SingleEpoch { rows: u64, columns: u64 },
    #[error("array {0:?}: {1}")]
    InArray(String, Box<Hint>),
    #[error("the header is padded with NULs, which are read as spaces")]
    PaddedWithNuls,
    /// A fault, and what follows from it.
    #[error("{0}")]
    Tolerated(String),
}
