//! Reads from FASTQ files, one at a time.
//!
//! Residues and qualities may be wrapped over lines, and a line of qualities may begin with `@` or
//! `+`, so only their number tells where a read ends. The readers of seq_io and noodles take
//! exactly four lines to a read, and refuse such files and the blank lines between joined ones.

use super::error::FormatError;
use super::residues::{Lines, Record, is_residue};
use super::{ReadError, excerpt};

pub(super) const SUFFIXES: [&str; 2] = ["fastq", "fq"];

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum FastqError {
    #[error("there is no FASTQ read; one starts with a line that begins with '@'")]
    NoRead,
    #[error("line {0}: a FASTQ read starts with a line that begins with '@'")]
    NoHeader(u64),
    #[error(
        "line {line}: {found:?} cannot be part of a FASTQ sequence, which ends at a line that begins with '+'"
    )]
    NotAResidue { line: u64, found: char },
    #[error("line {line}: {found:?} is not a FASTQ quality")]
    NotAQuality { line: u64, found: char },
    #[error("line {line}: cut short in read {id:?}, before its qualities")]
    NoQualities { line: u64, id: String },
    #[error(
        "line {line}: read {id:?} has {residues} residues but {qualities} qualities; the file is cut short or damaged"
    )]
    Unequal {
        line: u64,
        id: String,
        residues: usize,
        qualities: usize,
    },
}

impl FormatError for FastqError {}

/// Whether `head`, the start of a text, is a read rather than, say, a message to `@someone`.
pub(super) fn recognizes(head: &str) -> bool {
    let mut lines = head.lines().map(str::trim).filter(|line| !line.is_empty());
    let (Some(header), Some(second)) = (lines.next(), lines.next()) else {
        return false;
    };
    // Nucleotides are enough: the rest of the read may be damaged, or lie beyond the head.
    let nucleotides = |line: &str, letters: &str| line.chars().all(|c| letters.contains(c));
    let certain =
        nucleotides(second, "ACGTUN") || second.len() > 20 && nucleotides(second, "ACGTUNacgtun");
    let mut rest = [second].into_iter().chain(lines);
    let after_sequence = rest.find(|line| !line.chars().all(is_residue));
    let is_separator =
        |line: &str| (line.strip_prefix('+')).is_some_and(|name| header[1..].starts_with(name));
    header.starts_with('@') && (certain || after_sequence.is_some_and(is_separator))
}

pub(super) fn next_record(lines: &mut Lines) -> Result<Option<Record>, ReadError> {
    let first = lines.number == 0;
    if !lines.advance()? {
        return if first {
            Err(FastqError::NoRead.into())
        } else {
            Ok(None)
        };
    }
    let header = lines.current().strip_prefix('@');
    let mut record = Record::with_header(header.ok_or(FastqError::NoHeader(lines.number))?);
    loop {
        if !lines.advance()? {
            let (line, id) = (lines.number, excerpt(&record.id));
            return Err(FastqError::NoQualities { line, id }.into());
        }
        if lines.current().starts_with('+') {
            pass_qualities(lines, &record)?;
            return Ok(Some(record));
        }
        record.extend(lines, |line, found| FastqError::NotAResidue { line, found })?;
    }
}

fn pass_qualities(lines: &mut Lines, record: &Record) -> Result<(), ReadError> {
    let residues = record.residues.len();
    let (mut line, mut qualities) = (lines.number, 0);
    while qualities < residues && lines.advance()? {
        let text = lines.current();
        let stray = text.chars().find(|c| !c.is_ascii_graphic());
        // A line that cannot be the rest of the qualities is the next read's header.
        let fits = stray.is_none() && qualities + text.len() <= residues;
        if qualities > 0 && text.starts_with('@') && !fits {
            break;
        }
        line = lines.number;
        if let Some(found) = stray {
            return Err(FastqError::NotAQuality { line, found }.into());
        }
        qualities += text.len();
    }
    if qualities != residues {
        let id = excerpt(&record.id);
        return Err(ReadError::from(FastqError::Unequal {
            line,
            id,
            residues,
            qualities,
        }));
    }
    Ok(())
}
