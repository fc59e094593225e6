//! Reading what people save: text, tables, sequences, recordings and arrays, compressed or not.
//!
//! [`Content`] undoes compression. [`symbols`] cuts a whole input into the symbols of one unit, and
//! [`series`] tells what kind of file it is and hands it to that kind's reader.

pub mod columns;
mod content;
pub mod edf;
mod error;
mod fasta;
mod fastq;
pub mod lanes;
pub mod npy;
mod remark;
mod residues;
pub mod series;
pub mod symbols;
pub mod table;
pub mod text;
mod unpacked;

use crate::analysis::series::Series;
pub use content::Content;
pub use error::ReadError;
pub use remark::{Hint, Omission, Remarks};

type SeriesStream = Box<dyn Iterator<Item = Result<Series, ReadError>> + Send>;

/// The most bytes of content that one series may take.
pub const MAX_SERIES_BYTES: u64 = crate::textbook::MAX_SYMBOLS as u64;

/// As much of a user's text as a message needs.
fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// An [`excerpt`] in quotation marks, with escapes for whatever could disturb a terminal.
fn quoted(text: &str) -> String {
    format!("{:?}", excerpt(text))
}
