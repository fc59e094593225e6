//! From one format to another, with the content only ever in memory: the decoder runs on a thread of its own, and hands
//! its output on in pieces.

use super::input::{Relay, Stream};
use super::output::Output;
use super::{
    DecodeOptions, EncodeOptions, Error, GzipMetadata, IoAdapter, PollRead, Result, Summary, joined,
};
use std::io::{self, ErrorKind, Write};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

const PIECE: usize = 128 << 10;
/// Enough for the decoder to go on while the encoder works on a small block.
const QUEUED_PIECES: usize = 32;
/// What the pieces on their way take.
pub const RELAY_MEMORY: u64 = ((QUEUED_PIECES + 2) * PIECE) as u64;

/// Decodes `reader`, and encodes its content into `writer`. Both use the references of `decode`. Returns the summary of
/// decoding, and that of encoding. After an error in the input, the output is not finished.
pub fn transcode(
    reader: &mut dyn PollRead,
    writer: impl Write + Send,
    decode: &DecodeOptions,
    encode: &EncodeOptions,
) -> Result<(Summary, Summary)> {
    let stamp = &GzipMetadata::default();
    with_content(reader, decode, |content| {
        super::encode(content, writer, encode, stamp, &decode.references)
    })
}

/// The summaries of decoding both inputs, or `None` if their contents differ.
pub fn compare_contents(
    one: &mut dyn PollRead,
    other: &mut dyn PollRead,
    options: &DecodeOptions,
) -> Result<Option<(Summary, Summary)>> {
    let compared = with_content(one, options, |one| {
        with_content(other, options, |other| require_equal(one, other))
    });
    match compared {
        Ok((one, (other, ()))) => Ok(Some((one, other))),
        Err(Error::Verification { .. }) => Ok(None),
        Err(error) => Err(error),
    }
}

fn require_equal(one: &mut dyn PollRead, other: &mut dyn PollRead) -> Result<()> {
    let (mut one, mut other) = (Stream::watching(one, 0), Stream::watching(other, 0));
    loop {
        let position = one.offset();
        let (left, right) = (one.peek(1)?, other.peek(1)?);
        let len = left.len().min(right.len());
        if left[..len] != right[..len] || left.is_empty() != right.is_empty() {
            return Err(Error::Verification { position });
        }
        if len == 0 {
            return Ok(());
        }
        one.consume(len);
        other.consume(len);
    }
}

/// Runs `consume` on the content of `reader`. It must read to the end, or fail.
fn with_content<T>(
    reader: &mut dyn PollRead,
    options: &DecodeOptions,
    consume: impl FnOnce(&mut dyn PollRead) -> Result<T>,
) -> Result<(Summary, T)> {
    options.validate()?;
    let mut input = Stream::watching(reader, 0);
    let (cancellation, (sender, pieces)) = (input.cancellation(), sync_channel(QUEUED_PIECES));
    let decode = move || {
        let mut writer = IoAdapter::new(Pieces(&sender));
        let mut output = Output::for_content(&mut writer, options);
        let decoded = joined::decode(&mut input, &mut output, options)
            .and_then(|ending| output.finish(ending.format, ending.offset, ending.warning));
        // Merely hanging up would look like the end of the content.
        let is_heard = || (sender.send(Err(Error::Read(ErrorKind::InvalidData.into())))).is_ok();
        decoded.map_err(|error| (error, is_heard()))
    };
    thread::scope(|scope| {
        let decoder = (thread::Builder::new().spawn_scoped(scope, decode)).map_err(Error::Read)?;
        let consumed = consume(&mut Relay::new(pieces));
        cancellation.set(true);
        match decoder.join().expect("the decoder does not panic") {
            Ok(summary) => Ok((summary, consumed?)),
            Err((error, true)) => Err(error),
            // `consume` had gone by then, and that is what stopped the decoder.
            Err((error, false)) => consumed.and(Err(error)),
        }
    })
}

struct Pieces<'a>(&'a SyncSender<Result<Vec<u8>>>);

impl Write for Pieces<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let piece = &bytes[..bytes.len().min(PIECE)];
        // An empty piece would mean the end.
        if !piece.is_empty() {
            (self.0.send(Ok(piece.to_vec()))).map_err(|_| ErrorKind::ConnectionAborted)?;
        }
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
