//! Long-range deduplication, as in rzip and `zstd --long`: takes the long-range matches out of one block after another,
//! before the workers get them.

use super::header::LEAST_SOURCE;
use super::history::{History, Lease, Lookup};
use super::old::{Fingerprint, Old, Snapshot};
use crate::codec::stages::long_range::{self, Finder, LongMatchParams, Sources, Streams};
use crate::format::{EncodeOptions, Error, References, Result, is_zeros};
use crate::platform::{Buffer, Cpu};
use std::ops::Range;
use std::sync::Arc;

/// What the encoder of a block needs to know of the others.
#[derive(Clone, Default)]
pub struct Deduplicated {
    pub reach_bits: Option<u8>,
    pub old: Option<Fingerprint>,
    pub long_matches: Option<Streams>,
    /// What the matches leave, if that is not in the block's buffer. Without matches it is all of the content.
    pub residual: Option<Arc<Buffer>>,
    pub lease: Option<Arc<Lease>>,
}

impl Deduplicated {
    /// Makes room for the block in the history. A worker does that, since the next blocks wait for the deduplicator.
    pub fn make_room(&self) -> Result<()> {
        self.lease
            .as_ref()
            .map_or(Ok(()), |lease| lease.spill_excess())
    }
}

pub struct Deduplicator {
    finder: Finder,
    reach_bits: Option<u8>,
    old: Option<(Arc<Old>, Snapshot)>,
    history: Arc<History>,
    /// Of the next block, in its member.
    position: u64,
}

/// What one block can copy from.
struct Window<'a> {
    old: Option<&'a mut (Arc<Old>, Snapshot)>,
    old_len: u64,
    lease: &'a Lease,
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
        let mut old = None;
        if let Some(version) = &references.old {
            let snapshot =
                Snapshot::new(version, |piece, address| finder.index_old(piece, address))?;
            old = Some((version.clone(), snapshot));
        }
        Ok(Some(Self {
            finder,
            reach_bits,
            old,
            history: Arc::default(),
            position: 0,
        }))
    }

    /// For the next `len` bytes: `content`, or zeros if that is `None`. They may end their member.
    pub fn deduplicate(
        &mut self,
        content: Option<&mut Buffer>,
        len: usize,
        is_last: bool,
    ) -> Result<Deduplicated> {
        let (position, old) = (self.position, self.old.as_ref().map(|it| it.1.identity));
        let mut block = Deduplicated {
            reach_bits: self.reach_bits.map(|_| 0),
            old,
            ..Deduplicated::default()
        };
        let lease = self.history.admit(position..position + len as u64);
        self.position += len as u64;
        if is_last {
            // The index keeps this member's entries. They do no harm, since every candidate is compared before it is used.
            (self.history, self.position) = (Arc::default(), 0);
        }
        // Zeros cost nothing as they are, and a disk image has too many to keep.
        let Some(content) = content.filter(|content| !is_zeros(content)) else {
            return Ok(block);
        };
        let old_len = old.map_or(0, |old| old.len);
        let window = &mut Window {
            old: self.old.as_mut(),
            old_len,
            lease: &lease,
        };
        let (matches, streams) = self.finder.find(content, window, old_len)?;
        let kept = self.reach_bits.filter(|_| !is_last && len >= LEAST_SOURCE);
        if kept.is_some() || !matches.is_empty() {
            let residual = Arc::new(take_residual(content, &matches, &lease));
            if let Some(reach_bits) = kept {
                self.finder
                    .index_residual(&matches, old_len + position, residual.len());
                lease.announce(reach_bits, None);
                lease.publish(residual.clone(), residual.len());
                block.reach_bits = kept;
            }
            (block.residual, block.lease) = (Some(residual), Some(Arc::new(lease)));
        }
        block.long_matches = (!matches.is_empty()).then_some(streams);
        Ok(block)
    }
}

/// Without matches, `content` gives up its buffer for an empty one.
fn take_residual(content: &mut Buffer, matches: &[long_range::LongMatch], lease: &Lease) -> Buffer {
    let gaps = || long_range::gaps(matches, content.len());
    let mut residual = lease.buffer(gaps().map(|gap| gap.len()).sum());
    match matches {
        [] => std::mem::swap(content, &mut residual),
        _ => gaps().for_each(|gap| residual.extend_from_slice(&content[gap])),
    }
    residual
}

impl Sources for Window<'_> {
    type Error = Error;

    fn extent(&mut self, address: u64) -> Range<u64> {
        let Some(position) = address.checked_sub(self.old_len) else {
            return 0..self.old_len;
        };
        let extent = self.lease.extent(position);
        self.old_len + extent.start..self.old_len + extent.end
    }

    fn read(&mut self, address: u64, out: &mut [u8]) -> Result<()> {
        match &mut self.old {
            _ if out.is_empty() => Ok(()),
            Some((old, snapshot)) if address < self.old_len => snapshot.read(old, address, out),
            _ => {
                let lookup = self.lease.read(address - self.old_len, out)?;
                assert_eq!(lookup, Lookup::Read, "the finder keeps to the extents");
                Ok(())
            }
        }
    }
}
