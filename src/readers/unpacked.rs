//! Compressed input as a reader of its content.
//!
//! The decoders write and the readers read, so a thread stands between them.

use crate::format::{self, DecodeOptions, Warning};
use std::io::{self, Cursor, Read, Seek, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

const PIECE_BYTES: usize = 128 << 10;
const PIECES_AHEAD: usize = 16;

type Stream = Box<dyn Read + Send>;
/// An empty piece is the end of the content.
type Piece = io::Result<Vec<u8>>;

#[derive(Clone, Default)]
pub(super) struct Warnings(Arc<Mutex<Vec<Warning>>>);

impl Warnings {
    fn add(&self, warnings: impl IntoIterator<Item = Warning>) {
        (self.0.lock().unwrap_or_else(PoisonError::into_inner)).extend(warnings);
    }

    pub fn take(&self) -> Vec<Warning> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// The content of `packed`. The thread ends with the content, or soon after the reader is dropped.
pub(super) fn stream(packed: Stream, threads: usize, warnings: Warnings) -> io::Result<Stream> {
    let (sender, pieces) = mpsc::sync_channel(PIECES_AHEAD);
    // The input is handed over only to a thread that has started.
    let (hand_over, handed) = mpsc::channel();
    let started = thread::Builder::new().spawn(move || {
        if let Ok((packed, warnings)) = handed.recv() {
            let end = decompress(packed, Feeder(&sender), threads, &warnings);
            let _ = sender.send(end.map(|()| Vec::new()));
        }
    });
    if started.is_err() {
        let mut file = tempfile::spooled_tempfile(PIECE_BYTES * PIECES_AHEAD);
        decompress(packed, &mut file, 1, &warnings)?;
        file.rewind()?;
        return Ok(Box::new(file));
    }
    let _ = hand_over.send((packed, warnings));
    Ok(Box::new(Pieces {
        pieces,
        current: Cursor::default(),
        ended: false,
    }))
}

fn decompress(
    packed: Stream,
    out: impl Write + Send,
    threads: usize,
    warnings: &Warnings,
) -> io::Result<()> {
    let options = DecodeOptions {
        threads,
        ..DecodeOptions::default()
    };
    match format::decompress(packed, out, &options) {
        Ok(summary) => {
            warnings.add(summary.warning);
            Ok(())
        }
        Err(format::Error::Read(error) | format::Error::Write(error)) => Err(error),
        Err(error) => Err(io::Error::other(format!(
            "cannot decompress: {error}; --unit byte takes the file as it is"
        ))),
    }
}

struct Feeder<'a>(&'a SyncSender<Piece>);

impl Write for Feeder<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let piece = &bytes[..bytes.len().min(PIECE_BYTES)];
        if !piece.is_empty() && self.0.send(Ok(piece.to_vec())).is_err() {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Pieces {
    pieces: Receiver<Piece>,
    current: Cursor<Vec<u8>>,
    ended: bool,
}

impl Read for Pieces {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if !self.ended && self.current.position() == self.current.get_ref().len() as u64 {
            let piece = self.pieces.recv().map_err(io::Error::other)??;
            self.ended = piece.is_empty();
            self.current = Cursor::new(piece);
        }
        self.current.read(room)
    }
}
