//! Reading on a thread of its own, for a format whose decoding cannot be spread over the others.

use super::{Input, Stream};
use crate::format::{Error, Result};
use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread;

/// How many reads may wait to be used.
const DEPTH: usize = 4;

struct Relay {
    pieces: Receiver<Result<Vec<u8>>>,
    piece: Cursor<Vec<u8>>,
}

impl Read for Relay {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if self.piece.position() == self.piece.get_ref().len() as u64 {
            // The reading thread hangs up at the end of the input.
            self.piece = Cursor::new(self.pieces.recv().unwrap_or(Ok(Vec::new()))?);
        }
        self.piece.read(room)
    }
}

impl Stream<'_> {
    /// Runs `work` on the rest of the input while another thread reads ahead of it. What was read and not
    /// used is lost, so this is the input's last use.
    pub fn with_reading_ahead(
        &mut self,
        work: impl FnOnce(&mut Stream) -> Result<()>,
    ) -> Result<()> {
        if self.ended {
            return work(self);
        }
        let (start, (sender, pieces)) = (self.offset, sync_channel(DEPTH));
        let mut next_piece = || {
            let piece = self.peek(1)?.to_vec();
            self.consume(piece.len());
            Ok(piece)
        };
        let read_all = move || loop {
            let piece: Result<Vec<u8>> = next_piece();
            let is_last = !piece.as_ref().is_ok_and(|piece| !piece.is_empty());
            if sender.send(piece).is_err() || is_last {
                return;
            }
        };
        self.offset = thread::scope(|scope| {
            thread::Builder::new()
                .spawn_scoped(scope, read_all)
                .map_err(Error::Read)?;
            let mut relay = Relay {
                pieces,
                piece: Cursor::default(),
            };
            let mut input = Input::at(&mut relay as _, start);
            work(&mut input).map(|()| input.offset)
        })?;
        Ok(())
    }
}
