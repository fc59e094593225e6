//! The JSON fields that describe a run of symbols.

use crate::textbook::{Sequence, Unit};
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct Shape {
    unit: Unit,
    length: usize,
    alphabet_size: usize,
}

impl Shape {
    pub fn of(sequence: &Sequence) -> Self {
        Self {
            unit: sequence.alphabet.unit(),
            length: sequence.symbols.len(),
            alphabet_size: sequence.alphabet.len(),
        }
    }
}
