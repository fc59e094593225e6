//! The series in one input: its symbols, its columns or its records.

use super::table::{self, Table, TableOptions};
use super::{ReadError, fasta, saved_text, symbols, text};
use crate::textbook::{Alphabet, Sequence, Symbol, Unit};
use std::path::Path;

const FASTA_SUFFIXES: [&str; 7] = ["fa", "faa", "fas", "fasta", "ffn", "fna", "frn"];

pub struct Series {
    /// The column or the record; an input that is one series has no name.
    pub name: Option<String>,
    pub unit: &'static str,
    pub symbols: Vec<Symbol>,
}

pub enum Kind {
    Fasta,
    /// Text that is perhaps meant as a table.
    Numerals,
    Plain,
}

pub fn kind_of(bytes: &[u8], path: Option<&Path>) -> Kind {
    let suffix = path.and_then(Path::extension).unwrap_or_default();
    let head = saved_text::head(bytes);
    if FASTA_SUFFIXES
        .iter()
        .any(|known| suffix.eq_ignore_ascii_case(known))
        || fasta::looks_like_fasta(&head)
    {
        Kind::Fasta
    } else if table::looks_numeric(&head) {
        Kind::Numerals
    } else {
        Kind::Plain
    }
}

/// A count does not care how symbols are numbered, so characters can stand for themselves.
/// Finding and looking up their alphabet would add a quarter to the time.
pub fn whole(bytes: &[u8], unit: Option<Unit>, listing: Option<&str>) -> Result<Series, ReadError> {
    let unit = unit.unwrap_or_else(|| symbols::default_unit(bytes));
    let symbols = if unit == Unit::Char
        && listing.is_none()
        && let Ok(text) = text::decode(bytes)
    {
        let text = text::without_final_newline(&text);
        let mut symbols = Vec::with_capacity(text.chars().count());
        symbols.extend(text.chars().map(Symbol::from));
        symbols
    } else {
        symbols::cut(bytes, Some(unit), listing)?.symbols
    };
    Ok(Series {
        name: None,
        unit: unit.name(),
        symbols,
    })
}

pub fn records(bytes: &[u8], listing: Option<&str>) -> Result<Vec<Series>, ReadError> {
    let listing = listing.map(str::to_ascii_uppercase);
    let alphabet = listing.map(|listing| Alphabet::from_listing(Unit::Char, &listing));
    let alphabet = alphabet.transpose()?;
    let text = saved_text::decode(bytes, &[])?;
    let series = |fasta::Record { id, residues }| {
        let blame = |cause| ReadError::InRecord {
            id: id.to_owned(),
            cause,
        };
        let symbols = match &alphabet {
            None => residues.into_iter().map(Symbol::from).collect(),
            Some(alphabet) => {
                Sequence::from_bytes(&residues, alphabet.clone())
                    .map_err(blame)?
                    .symbols
            }
        };
        Ok(Series {
            name: Some(id.to_owned()),
            unit: "residue",
            symbols,
        })
    };
    fasta::records(&text)?.into_iter().map(series).collect()
}

pub fn columns(bytes: &[u8], options: &TableOptions) -> Result<Table, ReadError> {
    let names: Vec<_> = options.names().collect();
    Ok(table::read(&saved_text::decode(bytes, &names)?, options)?)
}
