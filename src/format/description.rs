//! What a format must provide to have an entry in the [table](super::table).

use super::input::Stream;
use super::lzc::BlockReader;
use super::magic::Magic;
use super::memory::Needs;
use super::output::Output;
use super::parts::Encoding;
use super::{
    Algorithm, DecodeOptions, EncodeOptions, Format, GzipMetadata, References, Result, Warning,
};
use std::io::{Read, Seek};

pub struct Description {
    pub format: Format,
    /// As on the command line and in JSON.
    pub name: &'static str,
    /// For people.
    pub title: &'static str,
    /// Empty for a raw stream, which has to be named when it is read.
    pub magics: &'static [Magic],
    /// Each with the suffix that replaces it on decompressing. New files get the first.
    pub suffixes: &'static [(&'static str, &'static str)],
    /// The name of its algorithm in a listing, unless the format offers a choice.
    pub method: Option<&'static str>,
    /// Where the checksum is optional, [`Decode::has_checksum`] has the last word.
    pub has_checksum: bool,
    /// Whether files that are joined decode as one.
    pub can_join: bool,
    pub reader: Reader,
    pub writer: Option<Writer>,
}

pub struct Reader {
    pub open: Open,
    /// On so many threads. A decoder whose needs depend on its input checks them again as it goes.
    pub memory: fn(usize) -> Needs,
    pub trailing_data: TrailingData,
    /// Whether a sample, its magic apart, makes too much sense as a member to be chance. `None` asks for more bytes. The
    /// flag says that the sample is long enough to believe a member that goes on after it.
    pub looks_like_member: fn(&[u8], bool) -> Option<bool>,
    /// For recovery: where the next intact member starts, if the members from this offset on end in damage.
    pub resynchronize: Option<Resynchronize>,
    #[cfg(feature = "inspect")]
    pub inspect: Option<super::inspect::Walk>,
}

/// Starts on the members that come next in the input.
pub type Open = fn(&mut Stream, &DecodeOptions) -> Result<Box<dyn Decode>>;
pub type Resynchronize = fn(&mut dyn ReadSeek, u64) -> Result<Option<u64>>;

pub trait ReadSeek: Read + Seek + Send {}
impl<R: Read + Seek + Send> ReadSeek for R {}

/// What becomes of bytes after the last member that are neither zeros nor another format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TrailingData {
    Refuse,
    /// A warning, unless a member of any format stands anywhere in them.
    WarnUnlessMemberInside,
    /// A warning, unless they start with a member of this format.
    WarnUnlessMemberNext,
    Warn,
}

pub struct Writer {
    pub open: fn(&EncodeOptions, &GzipMetadata, &References) -> Result<Encoding>,
    pub memory: fn(&EncodeOptions, &References) -> Needs,
    /// Its only algorithm, unless the format offers a choice.
    pub algorithm: Option<Algorithm>,
}

/// The decoder of one format's members, up to the first byte that starts none.
pub trait Decode: Send {
    /// Decodes the next piece of content on the caller's thread, or returns false at the end. A piece may be empty.
    /// If the input would block, it can be called again.
    fn advance(&mut self, input: &mut Stream) -> Result<bool>;

    /// The piece that [`Self::advance`] decoded last.
    fn content(&self) -> &[u8];

    /// For `.lzc`, whose pieces can also be decoded ahead, and refused by their headers.
    fn blocks(&mut self) -> Option<&mut BlockReader> {
        None
    }

    /// What was odd about the members, once they are over.
    fn warning(&self) -> Option<Warning> {
        None
    }

    /// False if a member so far has left out a checksum that its format allows.
    fn has_checksum(&self) -> bool {
        true
    }

    /// Decodes all that `output` wants, in place of any call of [`Self::advance`].
    fn write_all(
        &mut self,
        input: &mut Stream,
        output: &mut Output,
        _threads: usize,
    ) -> Result<()> {
        while self.advance(input)? && output.write(self.content())?.is_continue() {}
        Ok(())
    }
}
