//! Long-range deduplication, as in rzip and `zstd --long`: takes the long-range matches out of one block after another,
//! before the workers get them.

use super::header::LEAST_SOURCE;
use super::history::{History, Lease, Lookup};
use super::match_selection::MatchSelector;
use super::old::{Fingerprint, Snapshot};
use super::payload_encoder::PayloadEncoder;
use crate::codec::stages::long_range::{Finder, LongMatchParams, Matches, Sources};
use crate::format::{EncodeOptions, Error, References, Result, is_zeros};
use crate::platform::{Buffer, Cpu};
use std::ops::Range;
use std::sync::Arc;

/// Higher levels find the same transforms in a sample, and are too slow for work that the workers wait for.
const MAX_SAMPLE_LEVEL: u8 = 6;

/// What the encoder of a block needs to know of the others.
#[derive(Clone, Default)]
pub struct Deduplicated {
    pub reach_bits: Option<u8>,
    pub old: Option<Fingerprint>,
    pub long_matches: Option<Matches>,
    /// Whether the worker is to try the block with fewer matches. That is worth its time in a patch, and possible
    /// if no later block relies on the residual.
    pub is_provisional: bool,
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
    selector: MatchSelector,
    /// For the selector's samples.
    encoder: PayloadEncoder,
    reach_bits: Option<u8>,
    old: Option<Snapshot>,
    history: Arc<History>,
    /// Of the next block, in its member.
    position: u64,
}

/// What one block can copy from.
struct Window<'a> {
    old: Option<&'a mut Snapshot>,
    old_len: u64,
    lease: &'a Lease,
}

impl Deduplicator {
    /// `None` if the options ask for no long-range matches. Otherwise this reads all of the old version.
    pub fn new(options: &EncodeOptions, references: &References) -> Result<Option<Self>> {
        let reach_bits = options.reach_bits();
        let old_len = references.old.as_ref().map(|old| old.size());
        let params = match (old_len, reach_bits) {
            (Some(old_len), _) => LongMatchParams::fine(options.level, old_len),
            (None, Some(_)) => LongMatchParams::coarse(options.level),
            (None, None) => return Ok(None),
        };
        let reach = reach_bits.map_or(0, |bits| 1 << bits);
        let mut finder = Finder::new(Cpu::best(), params, old_len.unwrap_or(0), reach);
        let snapshot = |old| Snapshot::new(old, |piece, address| finder.index_old(piece, address));
        let old = references.old.clone().map(snapshot).transpose()?;
        let sampling = EncodeOptions {
            level: options.level.min(MAX_SAMPLE_LEVEL),
            ..*options
        };
        Ok(Some(Self {
            finder,
            selector: MatchSelector::default(),
            encoder: PayloadEncoder::new(Cpu::best(), &sampling, None),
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
        let (position, old) = (self.position, self.old.as_ref().map(|it| it.identity));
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
        let mut matches = self.finder.find(content, window, old_len)?;
        let kept = self.reach_bits.filter(|_| !is_last && len >= LEAST_SOURCE);
        block.is_provisional = old.is_some() && kept.is_none();
        if !block.is_provisional {
            let (selector, encoder) = (&mut self.selector, &mut self.encoder);
            matches = matches.and_then(|it| selector.select(encoder, content, it, old.is_some()));
        }
        if kept.is_some() || matches.is_some() {
            let residual = Arc::new(take_residual(content, matches.as_ref(), &lease));
            if let Some(reach_bits) = kept {
                let copies = matches.as_ref().map_or(&[][..], |it| &it.copies);
                self.finder
                    .index_residual(copies, old_len + position, residual.len());
                lease.announce(reach_bits, None);
                lease.publish(residual.clone(), residual.len());
                block.reach_bits = kept;
            }
            (block.residual, block.lease) = (Some(residual), Some(Arc::new(lease)));
        }
        block.long_matches = matches;
        Ok(block)
    }
}

/// Without matches, `content` gives up its buffer for an empty one.
fn take_residual(content: &mut Buffer, matches: Option<&Matches>, lease: &Lease) -> Buffer {
    let mut residual = lease.buffer(content.len() - matches.map_or(0, Matches::covered));
    match matches {
        Some(matches) => matches.append_residual(content, 0..content.len(), &mut residual),
        None => std::mem::swap(content, &mut residual),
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
            Some(old) if address < self.old_len => old.read(address, out),
            _ => {
                let lookup = self.lease.read(address - self.old_len, out)?;
                assert_eq!(lookup, Lookup::Read, "the finder keeps to the extents");
                Ok(())
            }
        }
    }
}
