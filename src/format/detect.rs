//! Tells a format by its magic bytes.

use super::{Error, Format, gzip, lzc, lzw};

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
    (&lzc::MAGIC, Format::Lzc),
    (&lzw::MAGIC, Format::Z),
    (&gzip::MAGIC, Format::Gzip),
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
