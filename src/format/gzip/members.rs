//! Inflates member after member, and checks their trailers apart from that.

use super::{MAGIC, skip_header};
use crate::format::input::Input;
use crate::format::output::Output;
use crate::format::{Damage, Result, Warning};
use crate::pipeline::Flow;
use crate::platform::Buffer;
use crc32fast::Hasher;
use std::io::Read;
use zlib_rs::{Inflate, InflateFlush, Status};

/// Bounds the memory of a run of empty members.
const MOST_TRAILERS: usize = 4096;

/// The length of an empty stored block, and its complement.
pub const EMPTY_LENGTHS: [u8; 4] = [0, 0, 0xFF, 0xFF];

pub struct Trailer {
    /// Where the member's content ends in [`Decoded::content`].
    content_end: usize,
    pub offset: u64,
    crc: u32,
    size: u32,
}

/// A stretch of content, and the members that end in it.
#[derive(Default)]
pub struct Decoded {
    pub content: Buffer,
    pub trailers: Vec<Trailer>,
    /// The checksum of the content before each trailer, and of what follows the last.
    crcs: Vec<Hasher>,
}

impl Decoded {
    pub fn hash(&mut self) {
        let ends = self
            .trailers
            .iter()
            .map(|trailer| trailer.content_end)
            .chain([self.content.len()]);
        let mut start = 0;
        self.crcs.clear();
        self.crcs.extend(ends.map(|end| {
            let mut crc = Hasher::new();
            crc.update(&self.content[std::mem::replace(&mut start, end)..end]);
            crc
        }));
    }
}

pub struct Members {
    inflate: Inflate,
    inside: bool,
    pub warning: Option<Warning>,
}

impl Members {
    pub fn new() -> Self {
        Self {
            inflate: Inflate::new(false, 15),
            inside: false,
            warning: None,
        }
    }

    /// Goes on between two members, or else at a block that follows `history`.
    pub fn restart(&mut self, history: Option<&[u8]>) {
        self.inflate.reset(false);
        (self.inside, self.warning) = (history.is_some(), None);
        if let Some(history) = history {
            self.inflate
                .set_dictionary(history)
                .expect("a raw stream takes any dictionary");
        }
    }

    /// Replaces `decoded` with up to `most` bytes, and tells whether the input is over. What it holds
    /// after an error came before the fault.
    pub fn fill(
        &mut self,
        input: &mut Input<impl Read>,
        decoded: &mut Decoded,
        most: usize,
    ) -> Result<bool> {
        decoded.content.clear();
        decoded.content.reserve(most);
        decoded.trailers.clear();
        while decoded.content.len() < most && decoded.trailers.len() < MOST_TRAILERS {
            if !self.inside {
                match input.peek(MAGIC.len())? {
                    start if start.starts_with(&MAGIC) => skip_header(input)?,
                    [0x1F] => return Err(input.truncated()),
                    _ => {
                        self.warning = input.finish_with_zeros()?;
                        return Ok(true);
                    }
                }
                self.inflate.reset(false);
                self.inside = true;
            }
            if self.inflate_some(input, &mut decoded.content, most)? == Status::StreamEnd {
                decoded.trailers.push(Trailer {
                    content_end: decoded.content.len(),
                    offset: input.offset(),
                    crc: u32::from_le_bytes(input.take()?),
                    size: u32::from_le_bytes(input.take()?),
                });
                self.inside = false;
            }
        }
        Ok(false)
    }

    /// Whether [`EMPTY_LENGTHS`] would yield nothing, and end a block on a byte with another to follow.
    /// Only [`Self::restart`] may come next.
    ///
    /// With input and room to spare, the inflater stops only where a block ends. Any bits that it has
    /// left over then are ones, and no ones make an empty last block end the stream after five bytes.
    pub fn awaits_empty_lengths(&mut self) -> bool {
        const LAST_BLOCK: [u8; 5] = [1, 0, 0, 0xFF, 0xFF];
        let mut passes = |bytes: &[u8], flush, status| {
            let (inflate, spare) = (&mut self.inflate, [bytes, &[0]].concat());
            let expected = (inflate.total_in() + bytes.len() as u64, inflate.total_out());
            inflate.decompress(&spare, &mut [0], flush) == Ok(status)
                && (inflate.total_in(), inflate.total_out()) == expected
        };
        self.inside
            && passes(&EMPTY_LENGTHS, InflateFlush::Block, Status::Ok)
            && passes(&LAST_BLOCK, InflateFlush::NoFlush, Status::StreamEnd)
    }

    fn inflate_some(
        &mut self,
        input: &mut Input<impl Read>,
        content: &mut Buffer,
        most: usize,
    ) -> Result<Status> {
        let (bytes, len) = (input.peek(1)?, content.len());
        let before = (self.inflate.total_in(), self.inflate.total_out());
        let status = self.inflate.decompress(
            bytes,
            &mut content.with_spare()[len..most],
            InflateFlush::NoFlush,
        );
        let (read, written) = (
            self.inflate.total_in() - before.0,
            self.inflate.total_out() - before.1,
        );
        input.consume(read as usize);
        content.advance(written as usize);
        match status {
            Ok(Status::StreamEnd) => Ok(Status::StreamEnd),
            Ok(_) if read == 0 && written == 0 => Err(input.truncated()),
            Ok(status) => Ok(status),
            Err(_) => {
                let cause = self
                    .inflate
                    .error_message()
                    .unwrap_or("invalid DEFLATE data");
                Err(Damage::Other(cause.trim_end_matches('\0'))
                    .at(input.offset().saturating_sub(1)))
            }
        }
    }
}

/// The checksum and size of the present member so far.
#[derive(Default)]
pub struct Checker {
    crc: Hasher,
    size: u64,
}

impl Checker {
    /// Writes hashed content, but none that follows a member whose trailer is wrong.
    pub fn write(&mut self, decoded: &Decoded, output: &mut Output) -> Result<Flow> {
        let mut start = 0;
        for (index, crc) in decoded.crcs.iter().enumerate() {
            let trailer = decoded.trailers.get(index);
            let end = trailer.map_or(decoded.content.len(), |trailer| trailer.content_end);
            if self.size == 0 {
                self.crc = crc.clone();
            } else {
                self.crc.combine(crc);
            }
            self.size += (end - start) as u64;
            if let Some(Err(error)) = trailer.map(|trailer| std::mem::take(self).check(trailer)) {
                return output
                    .write(&decoded.content[..start])
                    .and_then(|flow| match flow {
                        Flow::Break(()) => Ok(flow),
                        Flow::Continue(()) => Err(error),
                    });
            }
            start = end;
        }
        output.write(&decoded.content)
    }

    fn check(self, trailer: &Trailer) -> Result<()> {
        if self.crc.finalize() != trailer.crc {
            Err(Damage::GzipCrc.at(trailer.offset))
        } else if self.size as u32 != trailer.size {
            Err(Damage::GzipSize.at(trailer.offset + 4))
        } else {
            Ok(())
        }
    }
}
