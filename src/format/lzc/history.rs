//! The own bytes of earlier blocks, for long-range matches: the latest in memory, and the others in temporary files.
//!
//! They are never read from the input or the output again, which could have changed by then.

use crate::format::{Error, Result};
use crate::pipeline::lock;
use crate::platform::Buffer;
use std::collections::{BTreeMap, VecDeque};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Condvar, Mutex, PoisonError};

pub const MOST_IN_MEMORY: usize = if cfg!(fuzzing) { 1 << 10 } else { 128 << 20 };
/// A temporary file is left for a new one at this size, and goes away with the last block in it.
const FILE_BYTES: u64 = 1 << 30;

#[derive(Clone)]
enum Bytes {
    /// A worker has the block.
    Pending,
    Lost,
    InMemory(Arc<Buffer>),
    Filed {
        file: Arc<Mutex<File>>,
        offset: u64,
        len: usize,
    },
}

#[derive(Clone)]
struct Entry {
    content_len: usize,
    /// A block that starts here or later cannot copy from it.
    horizon: u64,
    bytes: Bytes,
}

/// What a reader finds at an address.
#[derive(Debug, PartialEq, Eq)]
pub enum Lookup {
    Read,
    /// No block that is known holds it, or that one is damaged.
    Lost,
    /// Its block was there, but the bytes were not its own, or are out of reach.
    Invalid,
}

/// Positions count the content of all members. Workers share it.
#[derive(Default)]
pub struct History {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    entries: BTreeMap<u64, Entry>,
    /// The blocks that came into memory, oldest first, and what each takes.
    in_memory: VecDeque<(u64, usize)>,
    held: usize,
    /// The file being filled, and its length.
    file: Option<(Arc<Mutex<File>>, u64)>,
    /// The buffer that last left memory. The system would have to clear a new one.
    spare: Option<Buffer>,
}

impl History {
    /// Says that the own bytes of a block will come, before any later block is worked on.
    pub fn announce(&self, content: Range<u64>, reach_bits: u8) {
        let entry = Entry {
            content_len: (content.end - content.start) as usize,
            horizon: content.end.saturating_add(1 << reach_bits),
            bytes: Bytes::Pending,
        };
        lock(&self.state).entries.insert(content.start, entry);
    }

    pub fn knows(&self, position: u64) -> bool {
        lock(&self.state).entries.contains_key(&position)
    }

    /// An empty buffer for `len` own bytes.
    pub fn buffer(&self, len: usize) -> Buffer {
        // A larger one would hold more memory than it is counted for.
        let room = Buffer::room_for(len);
        let spare = lock(&self.state)
            .spare
            .take_if(|it| it.with_spare().len() == room);
        let mut buffer = spare.unwrap_or_default();
        buffer.clear();
        buffer.reserve(room);
        buffer
    }

    /// Must follow every announcement, with `None` for a damaged block. [`Self::file_excess`] must follow in turn.
    pub fn publish(&self, position: u64, residual: Option<Arc<Buffer>>) {
        let mut state = lock(&self.state);
        let taken = residual
            .as_ref()
            .map_or(0, |residual| residual.resident_bytes());
        if let Some(entry) = state.entries.get_mut(&position) {
            entry.bytes = residual.map_or(Bytes::Lost, Bytes::InMemory);
            state.in_memory.push_back((position, taken));
            state.held += taken;
        }
        self.changed.notify_all();
    }

    /// Moves the oldest blocks to temporary files until the others fit in memory. They can be read meanwhile.
    pub fn file_excess(&self) -> Result<()> {
        let mut state = lock(&self.state);
        while let Some((position, residual)) = state.excess() {
            let len = residual.len();
            let (file, offset) = state.allot(len).map_err(Error::Temporary)?;
            drop(state);
            let write = |file: &mut File| {
                file.seek(SeekFrom::Start(offset))?;
                file.write_all(&residual)
            };
            write(&mut lock(&file)).map_err(Error::Temporary)?;
            state = lock(&self.state);
            if let Some(entry) = state.entries.get_mut(&position) {
                entry.bytes = Bytes::Filed { file, offset, len };
            }
            state.spare = Arc::into_inner(residual);
        }
        Ok(())
    }

    /// Forgets what no block can copy from that starts at `position` or later, in the member that starts at `member`.
    pub fn retire(&self, member: u64, position: u64) {
        let mut state = lock(&self.state);
        while let Some(oldest) = state
            .entries
            .first_entry()
            .filter(|it| *it.key() < member || it.get().horizon <= position)
        {
            if let Bytes::InMemory(residual) = oldest.remove().bytes {
                state.spare = Arc::into_inner(residual);
            }
        }
        while let Some(&(_, taken)) = state
            .in_memory
            .front()
            .filter(|it| !state.entries.contains_key(&it.0))
        {
            state.in_memory.pop_front();
            state.held -= taken;
        }
    }

    /// Lets `look` see the start and the entry of the block with `address`, once that is no longer pending.
    fn entry<T>(&self, address: u64, look: impl FnOnce(u64, &Entry) -> T) -> Option<T> {
        let mut state = lock(&self.state);
        loop {
            let (&start, entry) = state.entries.range(..=address).next_back()?;
            match entry.bytes {
                _ if address - start >= entry.content_len as u64 => return None,
                Bytes::Pending => {}
                _ => return Some(look(start, entry)),
            }
            state = self
                .changed
                .wait(state)
                .unwrap_or_else(PoisonError::into_inner);
        }
    }

    /// The addresses of the own bytes of the block with `address`, if the block at `reader` can copy from it.
    pub fn extent(&self, address: u64, reader: u64) -> Range<u64> {
        let extent = self.entry(address, |start, entry| {
            (reader < entry.horizon).then(|| start..start + entry.bytes.len() as u64)
        });
        extent.flatten().unwrap_or(0..0)
    }

    /// For the block at `reader`, before which `address` lies.
    pub fn read(&self, address: u64, reader: u64, out: &mut [u8]) -> Result<Lookup> {
        let Some((start, entry)) = self.entry(address, |start, entry| (start, entry.clone()))
        else {
            return Ok(Lookup::Lost);
        };
        let range = (address - start) as usize..(address - start) as usize + out.len();
        match entry.bytes {
            Bytes::Pending | Bytes::Lost => return Ok(Lookup::Lost),
            bytes if range.end > bytes.len() || reader >= entry.horizon => {
                return Ok(Lookup::Invalid);
            }
            Bytes::InMemory(residual) => out.copy_from_slice(&residual[range]),
            Bytes::Filed { file, offset, .. } => {
                let mut file = lock(&file);
                let read = file
                    .seek(SeekFrom::Start(offset + range.start as u64))
                    .and_then(|_| file.read_exact(out));
                read.map_err(Error::Temporary)?
            }
        }
        Ok(Lookup::Read)
    }
}

impl Bytes {
    fn len(&self) -> usize {
        match self {
            Self::Pending | Self::Lost => 0,
            Self::InMemory(residual) => residual.len(),
            Self::Filed { len, .. } => *len,
        }
    }
}

impl State {
    /// Takes the oldest block off the count of those in memory, if that is too high.
    fn excess(&mut self) -> Option<(u64, Arc<Buffer>)> {
        while self.held > MOST_IN_MEMORY {
            let (position, taken) = self.in_memory.pop_front().expect("something is held");
            self.held -= taken;
            if let Some(Bytes::InMemory(residual)) = self.entries.get(&position).map(|it| &it.bytes)
            {
                return Some((position, residual.clone()));
            }
        }
        None
    }

    /// A place for `len` bytes.
    fn allot(&mut self, len: usize) -> io::Result<(Arc<Mutex<File>>, u64)> {
        let (file, offset) = match self.file.take().filter(|(_, len)| *len < FILE_BYTES) {
            Some(open) => open,
            // It has no name, so nothing is left of it however the program ends.
            None => (Arc::new(Mutex::new(tempfile::tempfile()?)), 0),
        };
        self.file = Some((file.clone(), offset + len as u64));
        Ok((file, offset))
    }
}
