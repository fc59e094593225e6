//! Reading what people save: text, tables and sequences.

pub mod content;
mod error;
mod fasta;
mod saved_text;
pub mod series;
pub mod symbols;
pub mod table;
pub mod text;

pub use error::ReadError;
