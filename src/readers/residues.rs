//! What FASTA and FASTQ share: numbered lines, and records of residues.

use super::text::TextStream;
use super::{MAX_SERIES_BYTES, ReadError, excerpt, quoted};
use crate::analysis::series::{Label, Series, Values};
use crate::textbook::{Alphabet, Sequence, Symbol};

pub(super) fn is_residue(character: char) -> bool {
    character.is_ascii_alphabetic() || matches!(character, '*' | '-' | '.' | '?')
}

pub(super) struct Lines {
    text: TextStream,
    line: String,
    /// Of the current line, counted from 1.
    pub number: u64,
}

impl Lines {
    pub fn new(text: TextStream) -> Self {
        Self {
            text,
            line: String::new(),
            number: 0,
        }
    }

    /// Goes to the next line that is not blank. False if there is none.
    pub fn advance(&mut self) -> Result<bool, ReadError> {
        loop {
            self.line.clear();
            if !self.text.append_line(&mut self.line)? {
                return Ok(false);
            }
            self.number += 1;
            if !self.current().is_empty() {
                return Ok(true);
            }
        }
    }

    /// Without the space around it, or the byte-order mark of a file that was joined on. Empty
    /// before the first line and after the last.
    pub fn current(&self) -> &str {
        self.line.trim_start_matches('\u{FEFF}').trim()
    }
}

pub(super) struct Record {
    /// The first word of the header line.
    pub id: String,
    /// In upper case: lower case only marks repeats or low quality, not another residue.
    pub residues: Vec<u8>,
}

impl Record {
    pub fn with_header(header: &str) -> Self {
        Self {
            id: header.split_whitespace().next().unwrap_or("").to_owned(),
            residues: Vec::new(),
        }
    }

    /// Adds the residues of the current line. `fault` makes the error from its number and a character that is none.
    pub fn extend<E: Into<ReadError>>(
        &mut self,
        lines: &Lines,
        fault: impl FnOnce(u64, char) -> E,
    ) -> Result<(), ReadError> {
        let line = lines.current();
        self.residues.reserve(line.len());
        for found in line.chars() {
            if is_residue(found) {
                self.residues.push(found.to_ascii_uppercase() as u8);
            } else if !found.is_whitespace() {
                return Err(fault(lines.number, found).into());
            }
        }
        if self.residues.len() as u64 > MAX_SERIES_BYTES {
            let record = format!("record {}", quoted(&self.id));
            return Err(ReadError::SeriesTooLarge(record));
        }
        Ok(())
    }

    pub fn into_series(self, alphabet: Option<&Alphabet>) -> Result<Series, ReadError> {
        let symbols = match alphabet {
            None => self.residues.into_iter().map(Symbol::from).collect(),
            Some(alphabet) => {
                let sequence = Sequence::from_bytes(&self.residues, alphabet.clone());
                let blame = |cause| ReadError::InRecord {
                    id: excerpt(&self.id),
                    cause,
                };
                sequence.map_err(blame)?.symbols
            }
        };
        Ok(Series {
            label: Label::new(Some(self.id), "residue"),
            values: Values::Symbols(symbols),
        })
    }
}
