//! Why an input cannot be read.

use super::fasta::FastaError;
use super::saved_text::DecodeError;
use super::table::TableError;
use super::text::NotText;
use crate::textbook::InputError;
use std::io;

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("larger than the limit of {0} MiB; take a part of it, as with `head -c {0}M`")]
    TooLarge(u64),
    #[error("{0}; save it as UTF-8, or use --unit byte")]
    NotText(NotText),
    #[error(transparent)]
    Decode(#[from] DecodeError),
    #[error(transparent)]
    Symbols(#[from] InputError),
    #[error("record {id}: {cause}")]
    InRecord { id: String, cause: InputError },
    #[error(transparent)]
    Table(#[from] TableError),
    #[error(transparent)]
    Fasta(#[from] FastaError),
}
