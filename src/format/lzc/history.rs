//! The window of long-range matches: the residuals of a member's earlier blocks, the latest in memory and the others in
//! temporary files. They are never read from the input or the output again, which could have changed by then.
//!
//! Blocks are admitted in order and then decoded side by side. Each holds a [`Lease`] until it is done, and a residual is
//! forgotten once no block with a lease, and no later one, can reach it.

use super::excerpt::Excerpt;
use crate::format::{Error, Result};
use crate::pipeline::lock;
use crate::platform::Buffer;
use std::collections::{BTreeMap, VecDeque};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Condvar, Mutex, PoisonError};

pub const MOST_IN_MEMORY: usize = if cfg!(fuzzing) { 1 << 10 } else { 128 << 20 };
/// At this size a new temporary file is started. A file goes away with the last residual in it.
const FILE_BYTES: u64 = 1 << 30;

#[derive(Clone)]
enum Storage {
    /// A worker has the block.
    Pending,
    Lost,
    InMemory(Arc<Buffer>),
    Spilled {
        file: Arc<Mutex<File>>,
        offset: u64,
    },
}

#[derive(Clone)]
struct Entry {
    content_len: usize,
    residual_len: usize,
    /// A block that starts here or later cannot copy from it.
    horizon: u64,
    /// The parts of the residual that are stored, if not all of it is.
    excerpt: Option<Arc<Excerpt>>,
    storage: Storage,
}

/// What a block finds at a position.
#[derive(Debug, PartialEq, Eq)]
pub enum Lookup {
    Read,
    /// No block that is known holds it, or that block is damaged.
    Lost,
    /// The bytes lie outside the residual of their block, or out of reach.
    Invalid,
}

/// Positions count the content of the member.
#[derive(Default)]
pub struct History {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    entries: BTreeMap<u64, Entry>,
    /// The positions of the blocks that hold a lease.
    leased: Vec<u64>,
    /// The residuals that came into memory, oldest first, and what each takes.
    in_memory: VecDeque<(u64, usize)>,
    held: usize,
    /// The file being filled, and its length.
    file: Option<(Arc<Mutex<File>>, u64)>,
    /// The buffer that last left memory. Reusing it spares the system the clearing of new pages.
    spare: Option<Buffer>,
}

/// A block's access to the history. If it is dropped before a residual that was announced has been stored, that is lost.
pub struct Lease {
    history: Arc<History>,
    content: Range<u64>,
}

impl History {
    /// For the block with this `content`, before any later block is admitted.
    pub fn admit(self: &Arc<Self>, content: Range<u64>) -> Lease {
        lock(&self.state).leased.push(content.start);
        Lease {
            history: self.clone(),
            content,
        }
    }
}

impl Lease {
    /// Says that later blocks can copy from this one, which they then wait for. Must come before they are admitted.
    pub fn announce(&self, reach_bits: u8, excerpt: Option<Excerpt>) {
        let entry = Entry {
            content_len: (self.content.end - self.content.start) as usize,
            residual_len: 0,
            horizon: self.content.end.saturating_add(1 << reach_bits),
            excerpt: excerpt.map(Arc::new),
            storage: Storage::Pending,
        };
        lock(&self.history.state)
            .entries
            .insert(self.content.start, entry);
    }

    /// An empty buffer for `len` bytes that will be stored.
    pub fn buffer(&self, len: usize) -> Buffer {
        // A larger one would hold more memory than it is counted for.
        let room = Buffer::room_for(len);
        let spare = (lock(&self.history.state).spare).take_if(|it| it.with_spare().len() == room);
        let mut buffer = spare.unwrap_or_default();
        buffer.clear();
        buffer.reserve(room);
        buffer
    }

    /// Stores a copy of as much of the block's residual as was announced, if the history still waits for it.
    pub fn store(&self, residual: &[u8]) -> Result<()> {
        let announced = lock(&self.history.state)
            .entries
            .get(&self.content.start)
            .cloned();
        let Some(Entry {
            excerpt,
            storage: Storage::Pending,
            ..
        }) = announced
        else {
            return Ok(());
        };
        let pieces = match &excerpt {
            Some(excerpt) => excerpt.pieces(residual).collect(),
            None => vec![residual],
        };
        let mut stored = self.buffer(pieces.iter().map(|piece| piece.len()).sum());
        pieces
            .iter()
            .for_each(|piece| stored.extend_from_slice(piece));
        self.publish(Arc::new(stored), residual.len());
        self.spill_excess()
    }

    /// As [`Self::store`], without a copy. [`Self::spill_excess`] must follow.
    pub fn publish(&self, stored: Arc<Buffer>, residual_len: usize) {
        let (mut state, taken) = (lock(&self.history.state), stored.resident_bytes());
        if let Some(entry) = state.entries.get_mut(&self.content.start) {
            (entry.storage, entry.residual_len) = (Storage::InMemory(stored), residual_len);
            state.in_memory.push_back((self.content.start, taken));
            state.held += taken;
        }
        self.history.changed.notify_all();
    }

    /// Moves the oldest residuals to temporary files until the others fit in memory. They can be read meanwhile.
    pub fn spill_excess(&self) -> Result<()> {
        let mut state = lock(&self.history.state);
        while let Some((position, stored)) = state.excess() {
            let (file, offset) = state.allot(stored.len()).map_err(Error::Temporary)?;
            drop(state);
            let write = |file: &mut File| {
                file.seek(SeekFrom::Start(offset))?;
                file.write_all(&stored)
            };
            write(&mut lock(&file)).map_err(Error::Temporary)?;
            state = lock(&self.history.state);
            if let Some(entry) = state.entries.get_mut(&position) {
                entry.storage = Storage::Spilled { file, offset };
            }
            state.spare = Arc::into_inner(stored);
        }
        Ok(())
    }

    /// Lets `look` see the start and the entry of the earlier block with `position`, once that is no longer pending.
    fn entry<T>(&self, position: u64, look: impl FnOnce(u64, &Entry) -> T) -> Option<T> {
        let mut state = lock(&self.history.state);
        loop {
            let (&start, entry) = state.entries.range(..=position).next_back()?;
            match entry.storage {
                _ if position - start >= entry.content_len as u64 => return None,
                Storage::Pending => {}
                _ => return Some(look(start, entry)),
            }
            state = (self.history.changed.wait(state)).unwrap_or_else(PoisonError::into_inner);
        }
    }

    /// The positions of the residual of the block with `position`, if this block can copy from it.
    pub fn extent(&self, position: u64) -> Range<u64> {
        let extent = self.entry(position, |start, entry| {
            (self.content.start < entry.horizon).then(|| start..start + entry.residual_len as u64)
        });
        extent.flatten().unwrap_or(0..0)
    }

    /// Fills `out` from `position` on.
    pub fn read(&self, position: u64, out: &mut [u8]) -> Result<Lookup> {
        if position >= self.content.start {
            return Ok(Lookup::Invalid);
        }
        let found = self.entry(position, |start, entry| {
            let range = (position - start) as usize..(position - start) as usize + out.len();
            let is_valid = range.end <= entry.residual_len && self.content.start < entry.horizon;
            let place = match &entry.excerpt {
                Some(excerpt) => excerpt.locate(range),
                None => Some(range.start),
            };
            (entry.storage.clone(), place.filter(|_| is_valid))
        });
        match found {
            None | Some((Storage::Pending | Storage::Lost, _)) => return Ok(Lookup::Lost),
            Some((_, None)) => return Ok(Lookup::Invalid),
            Some((Storage::InMemory(stored), Some(place))) => {
                out.copy_from_slice(&stored[place..place + out.len()])
            }
            Some((Storage::Spilled { file, offset }, Some(place))) => {
                let mut file = lock(&file);
                let sought = file.seek(SeekFrom::Start(offset + place as u64));
                (sought.and_then(|_| file.read_exact(out))).map_err(Error::Temporary)?
            }
        }
        Ok(Lookup::Read)
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let mut state = lock(&self.history.state);
        if let Some(entry) = state.entries.get_mut(&self.content.start)
            && matches!(entry.storage, Storage::Pending)
        {
            entry.storage = Storage::Lost;
            self.history.changed.notify_all();
        }
        state.leased.retain(|&start| start != self.content.start);
        let earliest = state.leased.iter().fold(self.content.end, |a, &b| a.min(b));
        state.retire(earliest);
    }
}

impl State {
    /// Forgets what no block that starts at `position` or later can copy from.
    fn retire(&mut self, position: u64) {
        while let Some(oldest) =
            (self.entries.first_entry()).filter(|it| it.get().horizon <= position)
        {
            if let Storage::InMemory(stored) = oldest.remove().storage {
                self.spare = Arc::into_inner(stored);
            }
        }
        while let Some(&(_, taken)) =
            (self.in_memory.front()).filter(|it| !self.entries.contains_key(&it.0))
        {
            self.in_memory.pop_front();
            self.held -= taken;
        }
    }

    /// Takes the oldest residual off the count of those in memory, if that is too high.
    fn excess(&mut self) -> Option<(u64, Arc<Buffer>)> {
        while self.held > MOST_IN_MEMORY {
            let (position, taken) = self.in_memory.pop_front().expect("something is held");
            self.held -= taken;
            if let Some(Storage::InMemory(stored)) =
                self.entries.get(&position).map(|it| &it.storage)
            {
                return Some((position, stored.clone()));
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
