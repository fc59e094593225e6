use super::decoder::as_bad_data;
use super::{Options, read_buffered};
use crate::format::lzc::{Block, BlockDecoder, Fetcher, History, Index, IndexEntry, Role};
use crate::format::{self, Error};
use crate::platform::Cpu;
use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;

/// A reader of a `.lzc` file, or of joined ones, that seeks in the content and decodes only the
/// blocks that are read, and those that their long-range matches come from.
///
/// A damaged block fails the reads that touch it or a block that copies from it, and no others.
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
    reader: R,
    index: Index,
    decoder: BlockDecoder,
    fetcher: Fetcher,
    history: History,
    block: Block,
    /// The part of the content that `block` holds, checked.
    loaded: Range<u64>,
    position: u64,
}

impl<R: Read + Seek> SeekableDecoder<R> {
    /// Reads the index. The compressed data must run from the present position of `reader` to its end.
    pub fn new(reader: R) -> io::Result<Self> {
        Self::with_options(reader, &Options::new())
    }

    /// Of the options, the dictionary and the old version matter.
    pub fn with_options(mut reader: R, options: &Options) -> io::Result<Self> {
        let (start, references) = (reader.stream_position()?, &options.references());
        Ok(Self {
            index: Index::read(&mut reader, start).map_err(as_bad_data)?,
            reader,
            decoder: BlockDecoder::new(Cpu::best(), references),
            fetcher: Fetcher::new(references),
            history: History::default(),
            block: Block::default(),
            loaded: 0..0,
            position: 0,
        })
    }

    /// The size of the whole content, in bytes.
    pub fn uncompressed_size(&self) -> u64 {
        self.index.content_len()
    }

    /// Gives the reader back, at no particular position.
    pub fn into_inner(self) -> R {
        self.reader
    }

    fn load(&mut self, entry: &IndexEntry) -> format::Result<()> {
        let Self {
            reader,
            index,
            history,
            block,
            ..
        } = self;
        while self.fetcher.next(reader, index, entry, history, block)? == Role::Source {
            Error::unless_damage(self.decoder.decode_residual(block, history))?;
        }
        self.decoder.decode(block, history)?;
        block.frame.retire(history);
        Ok(())
    }
}

impl<R: Read + Seek> BufRead for SeekableDecoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if !self.loaded.contains(&self.position) {
            let wanted = self.position..self.position.saturating_add(1);
            let Some(&entry) = self.index.blocks_in(wanted).first() else {
                return Ok(&[]);
            };
            self.loaded = 0..0;
            self.load(&entry).inspect_err(|_| self.fetcher.give_up())?;
            self.loaded = entry.position..entry.end();
        }
        Ok(&self.block.content[(self.position - self.loaded.start) as usize..])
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
