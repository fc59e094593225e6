//! One series of an input, as the readers give it and `complexity` takes it.

use super::quantize::Numbers;
use crate::textbook::Symbol;

#[derive(Debug)]
pub struct Series {
    pub label: Label,
    pub values: Values,
}

/// What a report says about a series.
#[derive(Debug, Clone)]
pub struct Label {
    /// The column, channel or record; an input that is one series has no name.
    pub name: Option<String>,
    pub unit: &'static str,
    /// Samples in a second, if the file tells.
    pub rate: Option<f64>,
    /// How many missing values were left out, in a kind of file that can have any.
    pub skipped: Option<u64>,
}

#[derive(Debug)]
pub enum Values {
    Symbols(Vec<Symbol>),
    Numbers(Numbers),
}

impl Label {
    pub fn new(name: Option<String>, unit: &'static str) -> Self {
        Self {
            name,
            unit,
            rate: None,
            skipped: None,
        }
    }
}

impl Values {
    pub fn count(&self) -> usize {
        match self {
            Self::Symbols(symbols) => symbols.len(),
            Self::Numbers(Numbers::Narrow(numbers)) => numbers.len(),
            Self::Numbers(Numbers::Wide(numbers)) => numbers.len(),
            Self::Numbers(Numbers::Real(numbers)) => numbers.len(),
        }
    }
}
