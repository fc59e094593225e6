//! The reader with random access.

use super::{Options, read_buffered};
use crate::format;
use crate::format::input::Input;
use crate::format::lzc::{self, BlockReader, Index};
use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;

/// A reader of a `.lzc` file, or of joined ones, that seeks in the content and decodes only the
/// blocks that are read, and those that their long-range matches come from.
///
/// A damaged block fails the reads that touch it or a block that copies from it, and no others. The exception is a
/// stream of at most 64 KiB: only decoding checks its size, on which all later positions depend. So opening decodes
/// every such stream, and fails if one is damaged.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let mut file = Vec::new();
/// lzc::compress(&b"a needle in a haystack"[..], &mut file, &lzc::Options::new())?;
///
/// let mut decoder = lzc::SeekableDecoder::new(Cursor::new(file))?;
/// assert_eq!(decoder.uncompressed_size(), 22);
/// let mut word = [0; 6];
/// decoder.seek(SeekFrom::Start(2))?;
/// decoder.read_exact(&mut word)?;
/// assert_eq!(&word, b"needle");
/// # std::io::Result::Ok(())
/// ```
pub struct SeekableDecoder<R> {
    input: Input<R>,
    blocks: BlockReader,
    /// The part of the content that the latest block holds, checked.
    loaded: Range<u64>,
    /// The range that the blocks are being read for.
    wanted: Range<u64>,
    position: u64,
}

impl<R: Read + Seek> SeekableDecoder<R> {
    /// Reads the index. The compressed data must run from the present position of `reader` to its end.
    pub fn new(reader: R) -> io::Result<Self> {
        Self::with_options(reader, &Options::new())
    }

    /// Of the options, the dictionary and the old version matter.
    pub fn with_options(mut reader: R, options: &Options) -> io::Result<Self> {
        let start = reader.stream_position()?;
        format::require_lzc(&mut Input::new(&mut reader))?;
        let decoder = lzc::Decoder::indexed(Index::read(&mut reader, start)?);
        let mut input = Input::seekable(reader, start);
        let mut blocks = BlockReader::new(decoder, &options.references());
        blocks.decoder.seek(lzc::Decoder::NO_CONTENT);
        let checked_until = match blocks.advance(&mut input) {
            Err(error) if error.lacks_dictionary() => blocks.block.frame.position,
            checked => checked.map(|_| u64::MAX)?,
        };
        blocks.decoder.trust_sizes_before(checked_until);
        Ok(Self {
            input,
            blocks,
            loaded: 0..0,
            wanted: 0..0,
            position: 0,
        })
    }

    /// The size of the whole content, in bytes. If a stream of at most 64 KiB needs a dictionary that was not given, its
    /// size is taken unchecked, and every read from there on fails.
    pub fn uncompressed_size(&self) -> u64 {
        self.blocks.decoder.content_len()
    }

    /// Gives the reader back, at no particular position.
    pub fn into_inner(self) -> R {
        self.input.into_inner()
    }

    /// Loads the block at the present position, which lies inside the content.
    fn load(&mut self) -> format::Result<()> {
        let previous = std::mem::take(&mut self.loaded);
        let is_sequential = !previous.is_empty() && previous.end == self.position;
        if !is_sequential || !self.wanted.contains(&self.position) {
            // Blocks that are asked for together share the decoding of their sources, so the range grows while the
            // reads go on in order.
            let len = match is_sequential {
                true => (self.position - self.wanted.start).saturating_mul(2),
                false => 1,
            };
            self.wanted = self.position..self.position.saturating_add(len);
            self.blocks.decoder.seek(self.wanted.clone());
        }
        let is_found = self.blocks.advance(&mut self.input)?;
        assert!(is_found, "the index covers the content");
        self.loaded = self.blocks.block.frame.position..self.blocks.block.frame.end();
        Ok(())
    }
}

impl<R: Read + Seek> BufRead for SeekableDecoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position >= self.uncompressed_size() {
            return Ok(&[]);
        }
        if !self.loaded.contains(&self.position) {
            self.load()?;
        }
        Ok(&self.blocks.block.content[(self.position - self.loaded.start) as usize..])
    }

    fn consume(&mut self, count: usize) {
        self.position = self.position.saturating_add(count as u64);
    }
}

impl<R: Read + Seek> Read for SeekableDecoder<R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, room)
    }
}

/// As in a file, seeking past the end is allowed, and reading there gives nothing.
impl<R: Read + Seek> Seek for SeekableDecoder<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
            SeekFrom::End(distance) => self.uncompressed_size().checked_add_signed(distance),
        };
        self.position = position.ok_or_else(|| {
            io::Error::new(
                io::ErrorKind::InvalidInput,
                "seek to a negative or overflowing position",
            )
        })?;
        Ok(self.position)
    }
}

impl<R> fmt::Debug for SeekableDecoder<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        (formatter
            .debug_struct("SeekableDecoder")
            .field("position", &self.position))
        .finish_non_exhaustive()
    }
}
