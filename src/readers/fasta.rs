//! Sequences from FASTA files, one record at a time.

use super::ReadError;
use super::error::FormatError;
use super::residues::{Lines, Record, is_residue};

pub(super) const SUFFIXES: [&str; 7] = ["fa", "faa", "fas", "fasta", "ffn", "fna", "frn"];

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum FastaError {
    #[error("there is no FASTA record; one starts with a line that begins with '>'")]
    NoRecord,
    #[error("line {0}: a FASTA file starts with a line that begins with '>'")]
    NoHeader(u64),
    #[error(
        "line {line}: {found:?} cannot be part of a FASTA sequence; --unit char reads the file as plain text"
    )]
    NotAResidue { line: u64, found: char },
}

impl FormatError for FastaError {}

fn is_comment(line: &str) -> bool {
    line.starts_with(';')
}

/// Whether `head`, the start of a text, is a header and a sequence rather than, say, quoted mail.
pub(super) fn recognizes(head: &str) -> bool {
    let lines = head.lines().map(str::trim);
    let mut lines = lines.filter(|line| !line.is_empty() && !is_comment(line));
    lines.next().is_some_and(|line| line.starts_with('>'))
        && lines
            .find(|line| !line.starts_with('>'))
            .is_some_and(|line| line.chars().all(is_residue))
}

/// Reads up to the header of the record after the one returned.
pub(super) fn next_record(lines: &mut Lines) -> Result<Option<Record>, ReadError> {
    if lines.number == 0 && !advance(lines)? {
        return Err(FastaError::NoRecord.into());
    }
    let mut record = match lines.current().strip_prefix('>') {
        Some(header) => Record::with_header(header),
        None if lines.current().is_empty() => return Ok(None),
        None => return Err(FastaError::NoHeader(lines.number).into()),
    };
    while advance(lines)? && !lines.current().starts_with('>') {
        record.extend(lines, |line, found| FastaError::NotAResidue { line, found })?;
    }
    Ok(Some(record))
}

fn advance(lines: &mut Lines) -> Result<bool, ReadError> {
    while lines.advance()? {
        if !is_comment(lines.current()) {
            return Ok(true);
        }
    }
    Ok(false)
}
