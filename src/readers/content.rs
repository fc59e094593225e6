//! An input's bytes, as they are or with their compression undone.

use super::ReadError;
use super::unpacked::{Layer, Warnings};
use crate::format::{Detected, detect};
use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

/// As much of a file as it takes to tell what kind it is.
pub(super) const HEAD_BYTES: usize = 32 << 10;
/// A gzip file can hold itself.
const MAX_LAYERS: usize = 4;

type Stream = Box<dyn Read + Send>;

pub struct Content {
    /// The head, then the rest.
    reader: Chain<Cursor<Vec<u8>>, BufReader<Stream>>,
    size: Option<u64>,
    pub(super) warnings: Warnings,
}

impl Content {
    /// The bytes of `reader`, of which there are `size` if that is known.
    pub fn new(reader: impl Read + Send + 'static, size: Option<u64>) -> io::Result<Self> {
        let mut rest = BufReader::with_capacity(1 << 16, Box::new(reader) as Stream);
        let mut head = Vec::new();
        (&mut rest).take(HEAD_BYTES as u64).read_to_end(&mut head)?;
        if head.len() < HEAD_BYTES {
            // A terminal would wait for a second end of input.
            rest = BufReader::with_capacity(1, Box::new(io::empty()));
        }
        Ok(Self {
            reader: Cursor::new(head).chain(rest),
            size,
            warnings: Warnings::default(),
        })
    }

    /// What is inside, if this is in a format that lzc decompresses.
    pub fn unpacked(mut self) -> Result<Self, ReadError> {
        let mut layers = 0;
        while let Detected::Ours(_) = detect(self.head()) {
            if layers == MAX_LAYERS {
                return Err(ReadError::TooManyLayers(MAX_LAYERS));
            }
            layers += 1;
            let inside = Layer::new(self.reader, self.warnings.clone())?;
            self = Self {
                warnings: self.warnings,
                ..Self::new(inside, None)?
            };
        }
        Ok(self)
    }

    /// The first [`HEAD_BYTES`] bytes, or all there are, however many have been read.
    pub(super) fn head(&self) -> &[u8] {
        self.reader.get_ref().0.get_ref()
    }

    /// All the bytes. More than `limit` are refused unread if their number is known.
    pub fn read_up_to(&mut self, limit: u64) -> Result<Vec<u8>, ReadError> {
        let known_size = self.size.unwrap_or(0);
        if known_size <= limit {
            let mut bytes = Vec::with_capacity(known_size as usize);
            if self.take(limit + 1).read_to_end(&mut bytes)? as u64 <= limit {
                return Ok(bytes);
            }
        }
        Err(ReadError::too_large(limit))
    }
}

impl Read for Content {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.reader.read(room)
    }
}

impl BufRead for Content {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.reader.fill_buf()
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.reader.consume(count);
    }
}
