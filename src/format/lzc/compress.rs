//! Writes `.lzc` on all threads.

use super::pools::Pooled;
use super::verifier::Verifier;
use super::{
    BlockEncoder, Deduplicated, Deduplicator, Header, MOST_IN_MEMORY, MemberWriter, Snapshot,
};
use crate::codec::stages::long_range::Finder;
use crate::format::input::Stream;
use crate::format::memory::{MIB, Needs};
use crate::format::output::Output;
use crate::format::parts::{self, After, Part, PartEncoder};
use crate::format::{Algorithm, Chunking, EncodeOptions, References, Result};
use crate::platform::Cpu;

/// A worker's tables and scratch space in MiB, at each level of LZ77.
const LZ77_TABLES: [u64; 10] = [6, 11, 14, 28, 28, 30, 54, 62, 140, 230];

pub fn needs_to_encode(options: &EncodeOptions, references: &References) -> Needs {
    let chunking = chunking(options, references);
    let mut needs = match options.algorithm {
        Algorithm::Lz77 => parts::needs(
            chunking,
            options,
            LZ77_TABLES[usize::from(options.level.min(9))] * MIB,
            1,
        ),
        Algorithm::Lz78 | Algorithm::Lzw => parts::needs(chunking, options, 8 * MIB, 2),
    };
    let (block, mut index) = (chunking.most as u64, 0);
    if let Some(reach) = options.long {
        needs.shared += reach.saturating_add(2 * block).min(MOST_IN_MEMORY as u64);
        index = Finder::MOST_BYTES;
    }
    if let Some(old) = references.old.as_ref().map(|old| old.size()) {
        needs.shared += old.min(Snapshot::CACHE_BYTES as u64) + old / 256;
        // At its densest, the index has an entry of 8 bytes for every byte of the old version.
        index = index.max(old.saturating_mul(8).min(Finder::MOST_BYTES));
    }
    if index > 0 {
        needs.shared += index;
        needs.job += 2 * block;
    }
    if options.verify {
        let decoding = super::needs_to_decode(chunking.most, false);
        needs.worker += decoding.worker + decoding.job;
    }
    // A dictionary is held, joined to each block, and indexed.
    needs.worker +=
        (references.dictionary.as_ref()).map_or(0, |it| 12 * it.preset.text_len() as u64);
    needs
}

pub fn chunking(options: &EncodeOptions, references: &References) -> Chunking {
    let block_size = BlockEncoder::block_size(options.algorithm, options.level.min(9));
    let most = BlockEncoder::most_content(references.dictionary.as_ref());
    Chunking::new(block_size.min(most), options.rsyncable).at_most(most)
}

/// What the deduplicator found for a block, and then the block's header.
type Note = (Deduplicated, Header);

struct Worker<'a> {
    encoder: Pooled<'a, EncodeOptions, BlockEncoder>,
    verifier: Option<Verifier<'a>>,
    block_len: u64,
    threads: u64,
}

impl PartEncoder for Worker<'_> {
    type Note = Note;

    fn encode(&mut self, part: &mut Part<Note>) -> Result<()> {
        let deduplicated = std::mem::take(&mut part.note.0);
        deduplicated.make_room()?;
        if let Some(verifier) = &mut self.verifier {
            verifier.expect(&deduplicated);
        }
        let encoder = self.encoder.for_block(part.len);
        // With fewer blocks than threads, one thread is left over.
        let earlier_blocks = part.position.div_ceil(self.block_len);
        encoder.set_spare_thread(part.is_last() && earlier_blocks + 1 < self.threads);
        part.note.1 = encoder.encode(&mut part.content, deduplicated, &mut part.packed);
        Ok(())
    }

    fn verify(&mut self, part: &Part<Note>) -> Result<bool> {
        let verifier = self.verifier.as_mut().expect("the options ask for it");
        verifier.verify(part.note.1, &part.packed, &part.content)
    }
}

/// Only a block can say that it is the last, so a pause, after which none may come, ends the member.
pub fn compress(
    input: &mut Stream,
    output: &mut Output,
    options: &EncodeOptions,
    references: &References,
) -> Result<()> {
    let mut deduplicator = Deduplicator::new(options, references)?;
    let chunking = chunking(options, references);
    let deduplicate = |part: &mut Part<Note>| {
        if let Some(deduplicator) = &mut deduplicator {
            let (len, is_last) = (part.len, part.after != After::More);
            part.note.0 = deduplicator.deduplicate(part.content_read(), len, is_last)?;
        }
        Ok(())
    };
    let new_encoder = || {
        let new = || BlockEncoder::new(Cpu::best(), options, references.dictionary.as_ref());
        Worker {
            encoder: references.pools.encoders.take_or_else(*options, new),
            verifier: options.verify.then(|| Verifier::new(references)),
            block_len: chunking.most as u64,
            threads: options.threads as u64,
        }
    };
    let mut writer = MemberWriter::default();
    parts::compress(
        input,
        output,
        chunking,
        options,
        deduplicate,
        new_encoder,
        |part, output| {
            if part.len == 0 && part.position > 0 {
                return Ok(());
            }
            writer.write(part.note.1, &part.packed, part.after != After::More, output)
        },
    )
}
