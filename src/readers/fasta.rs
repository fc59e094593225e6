//! Sequences from FASTA files.

#[derive(Debug, PartialEq, Eq)]
pub struct Record<'a> {
    /// The first word of the header line.
    pub id: &'a str,
    /// In upper case: lower case only marks repeats or low quality, not another residue.
    pub residues: Vec<u8>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum FastaError {
    #[error("there is no FASTA record; one starts with a line that begins with '>'")]
    NoRecord,
    #[error("line {0}: a FASTA file starts with a line that begins with '>'")]
    NoHeader(usize),
    #[error(
        "line {line}: {found:?} cannot be part of a FASTA sequence; --unit char reads the file as plain text"
    )]
    NotAResidue { line: usize, found: char },
}

fn is_residue(character: char) -> bool {
    character.is_ascii_alphabetic() || matches!(character, '*' | '-' | '.' | '?')
}

/// The numbered lines that are neither blank nor comments.
fn content(text: &str) -> impl Iterator<Item = (&str, usize)> {
    text.lines()
        .map(str::trim)
        .zip(1..)
        .filter(|(line, _)| !line.is_empty() && !line.starts_with(';'))
}

/// Whether `head`, the start of a text, is a header and a sequence rather than, say, quoted mail.
pub fn looks_like_fasta(head: &str) -> bool {
    let mut lines = content(head).map(|(line, _)| line);
    lines.next().is_some_and(|line| line.starts_with('>'))
        && lines
            .find(|line| !line.starts_with('>'))
            .is_some_and(|line| line.chars().all(is_residue))
}

pub fn records(text: &str) -> Result<Vec<Record<'_>>, FastaError> {
    let mut records = Vec::new();
    for (line, number) in content(text) {
        if let Some(header) = line.strip_prefix('>') {
            let id = header.split_whitespace().next().unwrap_or("");
            records.push(Record {
                id,
                residues: Vec::new(),
            });
            continue;
        }
        let record = records.last_mut().ok_or(FastaError::NoHeader(number))?;
        for found in line.chars().filter(|character| !character.is_whitespace()) {
            if !is_residue(found) {
                return Err(FastaError::NotAResidue {
                    line: number,
                    found,
                });
            }
            record.residues.push(found.to_ascii_uppercase() as u8);
        }
    }
    if records.is_empty() {
        Err(FastaError::NoRecord)
    } else {
        Ok(records)
    }
}
