//! Why encoding or decoding failed.

use super::Format;
use super::lzc::DictionaryId;
use crate::codec::Fault;
use crate::pipeline::Forked;
use std::io;

pub type Result<T> = std::result::Result<T, Error>;

/// Offsets count bytes of the compressed input, from 0.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read: {0}")]
    Read(io::Error),
    #[error("cannot write: {0}")]
    Write(io::Error),
    #[error("{0}")]
    Options(&'static str),
    #[error("not in a known compressed format: unknown magic at byte 0")]
    Unrecognized,
    #[error("this needs a {wanted} file, and the input is {found}")]
    WrongFormat {
        wanted: &'static str,
        found: &'static str,
    },
    #[error("{name} data at byte 0, which this command does not read; use `{tool}`")]
    Foreign {
        name: &'static str,
        tool: &'static str,
    },
    #[error("the data at byte {offset} needs {what}, which lzc does not support")]
    Unsupported { offset: u64, what: &'static str },
    #[error("made by a newer lzc: unknown {what} {value} at byte {offset}; upgrade to read it")]
    Newer {
        offset: u64,
        what: &'static str,
        value: u8,
    },
    #[error("cut short: unexpected end of input at byte {offset}")]
    Truncated { offset: u64 },
    #[error("damaged at byte {offset}: {cause}")]
    Damaged { offset: u64, cause: Damage },
    #[error("the content is larger than the limit of {limit} bytes (--max-output)")]
    OutputLimit { limit: u64 },
    #[error(
        "reaching the range takes more decoding than the limit of {limit} bytes allows (--max-output)"
    )]
    WorkLimit { limit: u64 },
    #[error("one thread may need {} of memory, and -M allows {}", mebibytes(*.needed), mebibytes(*.allowed))]
    MemoryLimit { needed: u64, allowed: u64 },
    #[error(
        "verification failed: what was encoded from byte {position} of the input on does not decode to it"
    )]
    Verification { position: u64 },
    #[error("the range starts at byte {start}, past the end of the content ({size} bytes)")]
    RangePastEnd { start: u64, size: u64 },
    #[error("the value {value} at byte {offset} does not fit {bits} bits; raise --min-code-size")]
    Symbol { offset: u64, value: u8, bits: u32 },
    #[error(
        "the block at byte {offset} lies {gap} bytes after the last one found; give --max-output to allow so many zeros"
    )]
    Gap { offset: u64, gap: u64 },
    #[error("this is a patch; give the old version, of {wanted} bytes, with --patch-from")]
    NoOld { wanted: u64 },
    #[error("--patch-from names the wrong old version: the patch was made from {}", other_version(*.wanted, *.found))]
    WrongOld { wanted: u64, found: u64 },
    #[error("the old version of --patch-from changed while it was read")]
    OldChanged,
    #[error("cannot read the old version of --patch-from: {0}")]
    Old(io::Error),
    #[error("this needs the dictionary {}; give it with -D", hex(.wanted))]
    NoDictionary { wanted: DictionaryId },
    #[error("wrong dictionary: this needs {}, and -D names {}", hex(.wanted), hex(.given))]
    WrongDictionary {
        wanted: DictionaryId,
        given: DictionaryId,
    },
    #[error("the dictionary is damaged or cut short")]
    DamagedDictionary,
    #[error("cannot keep earlier content in a temporary file (see TMPDIR): {0}")]
    Temporary(io::Error),
    /// Damage in `lzw-tiff`, which may only be the other dialect.
    #[error("{0}; for a PDF stream with EarlyChange 0, try --early-change 0")]
    EarlyChange(Box<Error>),
}

fn other_version(wanted: u64, found: u64) -> String {
    match wanted == found {
        true => format!("another one of the same size, {wanted} bytes"),
        false => format!("one of {wanted} bytes, not {found}"),
    }
}

fn mebibytes(bytes: u64) -> String {
    format!("{:.2} MiB", bytes as f64 / f64::from(1 << 20))
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

impl Error {
    /// For input that ends with `bytes`, which start at `offset`.
    pub fn truncated(bytes: &[u8], offset: u64) -> Self {
        Self::Truncated {
            offset: offset + bytes.len() as u64,
        }
    }

    /// For a caller that can go on without damaged data, but not after any other error.
    pub fn unless_damage<T>(result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(error) if error.damage_offset().is_some() => Ok(None),
            other => other.map(Some),
        }
    }

    pub fn newer(what: &'static str, value: u8, offset: u64) -> Self {
        Self::Newer {
            offset,
            what,
            value,
        }
    }

    pub fn wrong_format(wanted: Format, found: Format) -> Self {
        Self::WrongFormat {
            wanted: wanted.description().title,
            found: found.description().title,
        }
    }

    /// Whether the input has nothing more for now.
    pub fn would_block(&self) -> bool {
        matches!(self, Self::Read(error) if error.kind() == io::ErrorKind::WouldBlock)
    }

    pub fn lacks_dictionary(&self) -> bool {
        matches!(
            self,
            Self::NoDictionary { .. } | Self::WrongDictionary { .. }
        )
    }

    /// Where the input is damaged or cut short, if that is what went wrong.
    pub fn damage_offset(&self) -> Option<u64> {
        match self {
            Self::Damaged { offset, .. } | Self::Truncated { offset } => Some(*offset),
            Self::EarlyChange(error) => error.damage_offset(),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Damage {
    #[error("no block starts here")]
    Marker,
    #[error("a block's header is invalid")]
    Header,
    #[error("a block claims a size past the format's limits")]
    Oversized,
    #[error("a block is missing, repeated or out of order")]
    Sequence,
    #[error("a block's checksum is wrong")]
    Checksum,
    #[error("the trailer does not match the blocks")]
    Trailer,
    #[error("what follows the compressed data is not .lzc")]
    TrailingBytes,
    #[error("what follows the compressed data is neither compressed nor zeros")]
    Ignored,
    #[error("other bytes stand between the compressed data and a further member; try --recover")]
    Stranded,
    #[error("the Adler-32 checksum does not match the content")]
    Adler,
    #[error("the CRC does not match the content")]
    GzipCrc,
    #[error("the stated size does not match the content")]
    StatedSize,
    #[error("the checksum does not match the content")]
    ContentChecksum,
    #[error(transparent)]
    Codec(#[from] Fault),
    #[error("{0}")]
    Other(&'static str),
}

impl Damage {
    pub fn at(self, offset: u64) -> Error {
        Error::Damaged {
            offset,
            cause: self,
        }
    }
}

impl From<Forked> for Error {
    fn from(_: Forked) -> Self {
        Self::Options("a stream that has started threads cannot go on in a forked process")
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Read(error) | Error::Write(error) => return error,
            Error::Old(ref error) | Error::Temporary(ref error) => error.kind(),
            Error::Truncated { .. } => io::ErrorKind::UnexpectedEof,
            Error::Options(_)
            | Error::RangePastEnd { .. }
            | Error::NoOld { .. }
            | Error::WrongOld { .. }
            | Error::NoDictionary { .. }
            | Error::WrongDictionary { .. } => io::ErrorKind::InvalidInput,
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
