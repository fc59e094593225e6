//! The old version that a patch is made against. It is read where it is needed, and so may have any size.

use crate::format::description::ReadSeek;
use crate::format::{Error, Result};
use crate::pipeline::lock;
use crate::platform::Pages;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex};
use twox_hash::{XxHash3_64, XxHash3_128};

const PAGE: usize = 4096;
/// The size of each read in a pass over the whole file.
const STEP: usize = 256 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingerprint {
    pub len: u64,
    pub hash: [u8; 16],
}

pub struct Old {
    reader: Mutex<Box<dyn ReadSeek>>,
    len: u64,
    /// What the first pass over all of it found.
    identity: Mutex<Option<Fingerprint>>,
}

impl Old {
    /// All of `reader`, from its start.
    pub fn new(mut reader: impl Read + Seek + Send + 'static) -> io::Result<Self> {
        Ok(Self {
            len: reader.seek(SeekFrom::End(0))?,
            reader: Mutex::new(Box::new(reader)),
            identity: Mutex::new(None),
        })
    }

    pub fn size(&self) -> u64 {
        self.len
    }

    pub fn read(&self, position: u64, out: &mut [u8]) -> Result<()> {
        let mut reader = lock(&self.reader);
        let read = reader
            .seek(SeekFrom::Start(position))
            .and_then(|_| reader.read_exact(out));
        read.map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => Error::OldChanged,
            _ => Error::Old(error),
        })
    }

    /// Hashes the whole file, and hands each piece and its position to `visit`.
    fn scan(&self, mut visit: impl FnMut(&[u8], u64)) -> Result<Fingerprint> {
        let mut hasher = XxHash3_128::new();
        let mut piece = vec![0; self.len.min(STEP as u64) as usize];
        for position in (0..self.len).step_by(STEP) {
            let piece = &mut piece[..(self.len - position).min(STEP as u64) as usize];
            self.read(position, piece)?;
            hasher.write(piece);
            visit(piece, position);
        }
        Ok(Fingerprint {
            len: self.len,
            hash: hasher.finish_128().to_le_bytes(),
        })
    }

    /// Its size and hash when it was first read. Every patch that is made against it records these.
    pub fn identity(&self) -> Result<Fingerprint> {
        let mut known = lock(&self.identity);
        match *known {
            Some(identity) => Ok(identity),
            None => Ok(*known.insert(self.scan(|_, _| ())?)),
        }
    }

    /// Fails unless it is the one that a patch was made against.
    pub fn check(&self, wanted: Fingerprint) -> Result<()> {
        match wanted.len == self.len && (self.identity()? == wanted || cfg!(fuzzing)) {
            true => Ok(()),
            false => Err(Error::WrongOld {
                wanted: wanted.len,
                found: self.len,
            }),
        }
    }
}

/// An encoder's page cache of the old version. A page that is read a second time is checked against its hash from
/// the first pass, or else a patch could name one version and copy from another.
pub struct Snapshot {
    old: Arc<Old>,
    pub identity: Fingerprint,
    hashes: Vec<u64>,
    /// The cache is direct-mapped. This is the number of the page in each slot.
    cached: Vec<u64>,
    cache: Pages<u8>,
}

impl Snapshot {
    pub const CACHE_BYTES: usize = 64 << 20;

    pub fn new(old: Arc<Old>, mut visit: impl FnMut(&[u8], u64)) -> Result<Self> {
        let slots = (old.len.min(Self::CACHE_BYTES as u64) as usize).div_ceil(PAGE);
        let (mut hashes, mut cache) = (Vec::new(), Pages::zeroed(slots * PAGE));
        let identity = old.scan(|piece, position| {
            if old.len > Self::CACHE_BYTES as u64 {
                hashes.extend(piece.chunks(PAGE).map(XxHash3_64::oneshot));
            }
            if position < Self::CACHE_BYTES as u64 {
                cache[position as usize..][..piece.len()].copy_from_slice(piece);
            }
            visit(piece, position);
        })?;
        if *lock(&old.identity).get_or_insert(identity) != identity {
            return Err(Error::OldChanged);
        }
        Ok(Self {
            old,
            identity,
            hashes,
            cached: (0..slots as u64).collect(),
            cache,
        })
    }

    pub fn read(&mut self, mut position: u64, mut out: &mut [u8]) -> Result<()> {
        while !out.is_empty() {
            let (number, start) = (position / PAGE as u64, (position % PAGE as u64) as usize);
            let slot = (number % (Self::CACHE_BYTES / PAGE) as u64) as usize;
            let page = &mut self.cache[slot * PAGE..]
                [..(self.old.len - number * PAGE as u64).min(PAGE as u64) as usize];
            if std::mem::replace(&mut self.cached[slot], number) != number {
                self.old.read(number * PAGE as u64, page)?;
                if XxHash3_64::oneshot(page) != self.hashes[number as usize] {
                    return Err(Error::OldChanged);
                }
            }
            let piece = out
                .split_off_mut(..out.len().min(PAGE - start))
                .expect("it is no longer");
            piece.copy_from_slice(&page[start..start + piece.len()]);
            position += piece.len() as u64;
        }
        Ok(())
    }
}
