//! Choosing columns or channels by name or number.

use super::{excerpt, quoted};
use std::fmt;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Selector {
    Name(String),
    /// Counted from 1.
    Number(usize),
    /// Every column that can be measured, unless one is named `all`.
    All,
}

impl fmt::Display for Selector {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => formatter.write_str(name),
            Self::Number(number) => write!(formatter, "{number}"),
            Self::All => formatter.write_str("all"),
        }
    }
}

/// What to do about a cell or an element that holds no value.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Missing {
    #[default]
    Error,
    Skip,
}

#[derive(Debug, thiserror::Error)]
pub enum ColumnError {
    #[error("there is no {noun} {wanted:?}; {known}")]
    Unknown {
        noun: &'static str,
        wanted: String,
        known: String,
    },
    #[error("{noun}s {first} and {second} are both named {name:?}; choose one by its number")]
    Repeated {
        noun: &'static str,
        name: String,
        first: usize,
        second: usize,
    },
}

/// The columns of a file.
pub(super) struct Columns<'a> {
    /// What the file calls one.
    pub noun: &'static str,
    pub count: usize,
    /// In order, or none.
    pub names: Vec<&'a str>,
    /// What to tell someone who asks for another.
    pub known: String,
}

impl Columns<'_> {
    /// The index of the column meant, or `None` for all.
    pub fn find(&self, selector: &Selector) -> Result<Option<usize>, ColumnError> {
        if let Selector::Number(number) = selector
            && (1..=self.count).contains(number)
        {
            return Ok(Some(number - 1));
        }
        let name = &selector.to_string();
        let indices = || 0..self.names.len();
        let mut found: Vec<_> = indices().filter(|&at| self.names[at] == name).collect();
        if found.is_empty() {
            found.extend(indices().filter(|&at| same_name(self.names[at], name)));
        }
        match found[..] {
            [] if *selector == Selector::All => Ok(None),
            [] => Err(ColumnError::Unknown {
                noun: self.noun,
                wanted: excerpt(name),
                known: self.known.clone(),
            }),
            [index] => Ok(Some(index)),
            [first, second, ..] => Err(ColumnError::Repeated {
                noun: self.noun,
                name: excerpt(name),
                first: first + 1,
                second: second + 1,
            }),
        }
    }

    /// The indices of the columns meant, each once, or `None` for all. No selector means all.
    pub fn choose(&self, selectors: &[Selector]) -> Result<Option<Vec<usize>>, ColumnError> {
        let found = selectors.iter().map(|selector| self.find(selector));
        let found: Vec<_> = found.collect::<Result<_, _>>()?;
        let mut chosen = Vec::new();
        for index in found {
            match index {
                None => return Ok(None),
                Some(index) if !chosen.contains(&index) => chosen.push(index),
                Some(_) => {}
            }
        }
        Ok(Some(chosen).filter(|chosen| !chosen.is_empty()))
    }
}

/// `1 "t", 2 "x"`, for an error.
pub(super) fn numbered(names: &[&str]) -> String {
    let entries = names.iter().zip(1..);
    listed(entries.map(|(name, number)| format!("{number} {}", quoted(name))))
}

/// The first few of `entries`, between commas.
pub(super) fn listed(entries: impl Iterator<Item = String>) -> String {
    const LISTED: usize = 12;
    let mut entries: Vec<_> = entries.take(LISTED + 1).collect();
    if let Some(one_more) = entries.get_mut(LISTED) {
        *one_more = "...".to_owned();
    }
    entries.join(", ")
}

/// Letter case and the kind of space do not matter.
pub(super) fn same_name(cell: &str, name: &str) -> bool {
    cell.to_lowercase()
        .split_whitespace()
        .eq(name.to_lowercase().split_whitespace())
}
