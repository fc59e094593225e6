//! Takes the long-range matches out of one block after another, before the workers get them.

use super::header::LEAST_SOURCE;
use super::history::{History, Lookup};
use super::old::{Identity, Old, Snapshot};
use crate::codec::stages::long_range::{self, Finder, LongMatchParams, Sources, Streams};
use crate::format::{EncodeOptions, Error, References, Result, is_zeros};
use crate::platform::{Buffer, Cpu};
use std::ops::Range;
use std::sync::Arc;

/// What the encoder of a block needs to know of the others.
#[derive(Clone, Default)]
pub struct Deduplicated {
    pub reach_bits: Option<u8>,
    pub old: Option<Identity>,
    pub long_matches: Option<Streams>,
    /// Its own bytes, if they are not to be found in its buffer. Without copies they are all of its content.
    pub residual: Option<Arc<Buffer>>,
    /// If it has been added to that.
    history: Option<Arc<History>>,
}

impl Deduplicated {
    /// Makes room for the block in the history. A worker does that, since the next blocks wait for the splitter.
    pub fn make_room(&self) -> Result<()> {
        self.history
            .as_ref()
            .map_or(Ok(()), |history| history.file_excess())
    }
}

pub struct Deduplicator {
    finder: Finder,
    reach_bits: Option<u8>,
    past: Past,
}

struct Past {
    old: Option<(Arc<Old>, Snapshot)>,
    history: Arc<History>,
    /// Of the block in hand, in its member.
    position: u64,
}

impl Deduplicator {
    /// `None` if the options ask for no long-range matches. Otherwise this reads all of the old version.
    pub fn new(options: &EncodeOptions, references: &References) -> Result<Option<Self>> {
        let (reach_bits, old_len) = (
            options.reach_bits(),
            references.old.as_ref().map(|old| old.size()),
        );
        let params = match (old_len, reach_bits) {
            (Some(old_len), _) => LongMatchParams::fine(options.level, old_len),
            (None, Some(_)) => LongMatchParams::coarse(options.level),
            (None, None) => return Ok(None),
        };
        let mut finder = Finder::new(
            Cpu::best(),
            params,
            old_len.unwrap_or(0),
            reach_bits.map_or(0, |bits| 1 << bits),
        );
        let mut past = Past {
            old: None,
            history: Arc::default(),
            position: 0,
        };
        if let Some(old) = &references.old {
            past.old = Some((
                old.clone(),
                Snapshot::new(old, |piece, address| finder.remember_old(piece, address))?,
            ));
        }
        Ok(Some(Self {
            finder,
            reach_bits,
            past,
        }))
    }

    /// For the next `len` bytes: `content`, or zeros if that is `None`. They may end their member.
    pub fn split(
        &mut self,
        content: Option<&mut Buffer>,
        len: usize,
        is_last: bool,
    ) -> Result<Deduplicated> {
        let old = self
            .past
            .old
            .as_ref()
            .map(|(_, snapshot)| snapshot.identity);
        let mut split = Deduplicated {
            reach_bits: self.reach_bits.map(|_| 0),
            old,
            ..Deduplicated::default()
        };
        // Zeros cost nothing as they are, and a disk image has too many to keep.
        if let Some(content) = content.filter(|content| !is_zeros(content)) {
            let old_len = self.past.old_len();
            let (long_matches, streams) = self.finder.find(content, &mut self.past, old_len)?;
            let kept = self.reach_bits.filter(|_| !is_last && len >= LEAST_SOURCE);
            if kept.is_some() || !long_matches.is_empty() {
                split.residual = Some(Arc::new(self.past.residual(content, &long_matches)));
            }
            if let Some((reach_bits, residual)) = kept.zip(split.residual.clone()) {
                let Past {
                    history, position, ..
                } = &self.past;
                self.finder
                    .remember_own(&long_matches, old_len + position, residual.len());
                history.announce(*position..position + len as u64, reach_bits);
                history.publish(*position, Some(residual));
                split.history = Some(history.clone());
                split.reach_bits = kept;
            }
            split.long_matches = (!long_matches.is_empty()).then_some(streams);
        }
        self.past.position += len as u64;
        if is_last {
            // What the index still offers of this member will not stand a comparison, or is as good as any other source.
            (self.past.history, self.past.position) = (Arc::default(), 0);
        }
        self.past.history.retire(0, self.past.position);
        Ok(split)
    }
}

impl Past {
    /// Without copies, `content` gives up its buffer for an empty one.
    fn residual(&self, content: &mut Buffer, long_matches: &[long_range::LongMatch]) -> Buffer {
        let gaps = || long_range::gaps(long_matches, content.len());
        let mut residual = self.history.buffer(gaps().map(|gap| gap.len()).sum());
        match long_matches {
            [] => std::mem::swap(content, &mut residual),
            _ => gaps().for_each(|gap| residual.extend_from_slice(&content[gap])),
        }
        residual
    }

    fn old_len(&self) -> u64 {
        self.old.as_ref().map_or(0, |(old, _)| old.size())
    }
}

impl Sources for Past {
    type Error = Error;

    fn extent(&mut self, address: u64) -> Range<u64> {
        let old_len = self.old_len();
        let Some(position) = address.checked_sub(old_len) else {
            return 0..old_len;
        };
        let extent = self.history.extent(position, self.position);
        old_len + extent.start..old_len + extent.end
    }

    fn read(&mut self, address: u64, out: &mut [u8]) -> Result<()> {
        let old_len = self.old_len();
        match &mut self.old {
            _ if out.is_empty() => Ok(()),
            Some((old, snapshot)) if address < old_len => snapshot.read(old, address, out),
            _ => {
                let lookup = self.history.read(address - old_len, self.position, out)?;
                assert_eq!(lookup, Lookup::Read, "the finder keeps to the extents");
                Ok(())
            }
        }
    }
}
