//! Tells a format by its magic bytes.

use super::input::Input;
use super::{Error, Format, Result};
use std::io::Read;

pub const LZC_MAGIC: [u8; 4] = *b"\x89LZC";
pub const Z_MAGIC: [u8; 2] = [0x1F, 0x9D];
pub const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detected {
    Ours(Format),
    Foreign {
        name: &'static str,
        tool: &'static str,
    },
    /// The input ends after this many bytes, inside what could be one of our magics.
    Cut(usize),
    Unknown,
}

impl Detected {
    /// How many bytes [`detect`] wants.
    pub const BYTES: usize = 6;
}

const OURS: [(&[u8], Format); 3] = [
    (&LZC_MAGIC, Format::Lzc),
    (&Z_MAGIC, Format::Z),
    (&GZIP_MAGIC, Format::Gzip),
];

const FOREIGN: [(&[u8], &str, &str); 9] = [
    (b"\x28\xB5\x2F\xFD", "zstd", "zstd -d"),
    (b"\xFD7zXZ\0", "xz", "xz -d"),
    (b"BZh", "bzip2", "bzip2 -d"),
    (b"\x04\x22\x4D\x18", "lz4", "lz4 -d"),
    (b"\x02\x21\x4C\x18", "lz4", "lz4 -d"),
    (b"PK\x03\x04", "zip", "unzip"),
    (b"PK\x05\x06", "zip", "unzip"),
    (b"7z\xBC\xAF\x27\x1C", "7z", "7z x"),
    (b"LZIP", "lzip", "lzip -d"),
];

/// `start` is the first [`Detected::BYTES`] bytes of the input, or more, or all of it.
pub fn detect(start: &[u8]) -> Detected {
    if let Some(&(_, format)) = OURS.iter().find(|(magic, _)| start.starts_with(magic)) {
        Detected::Ours(format)
    } else if let Some(&(_, name, tool)) =
        FOREIGN.iter().find(|(magic, ..)| start.starts_with(magic))
    {
        Detected::Foreign { name, tool }
    } else if OURS.iter().any(|(magic, _)| magic.starts_with(start)) {
        Detected::Cut(start.len())
    } else {
        Detected::Unknown
    }
}

/// What comes next in `input`. Waits for no byte that could not change the answer.
pub fn detect_next(input: &mut Input<impl Read>) -> Result<Detected> {
    loop {
        let start = input.buffered();
        let mut magics =
            (OURS.iter().map(|ours| ours.0)).chain(FOREIGN.iter().map(|foreign| foreign.0));
        let is_open = magics.any(|magic| magic.len() > start.len() && magic.starts_with(start));
        if !is_open || input.has_ended() {
            return Ok(detect(start));
        }
        input.peek_sparingly(start.len() + 1)?;
    }
}

/// For a reader of `.lzc` alone: says what else the input is.
pub fn require_lzc(input: &mut Input<impl Read>) -> Result<()> {
    match detect_next(input)? {
        Detected::Ours(Format::Lzc) => Ok(()),
        other => Err(other.into()),
    }
}

/// Why input cannot be read by a reader that wanted something else.
impl From<Detected> for Error {
    fn from(detected: Detected) -> Self {
        match detected {
            Detected::Ours(Format::Gzip) => {
                Self::Options("this needs a .lzc file, and the input is gzip")
            }
            Detected::Ours(Format::Z) => {
                Self::Options("this needs a .lzc file, and the input is .Z")
            }
            Detected::Foreign { name, tool } => Self::Foreign { name, tool },
            Detected::Cut(len) => Self::Truncated { offset: len as u64 },
            Detected::Ours(_) | Detected::Unknown => Self::Unrecognized,
        }
    }
}
