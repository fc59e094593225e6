//! Writes `.lzc` on all threads.

use super::pools::Pooled;
use super::verifier::Verifier;
use super::{BlockEncoder, Deduplicator, MOST_IN_MEMORY, MemberWriter, Snapshot};
use crate::codec::stages::long_range::Finder;
use crate::format::memory::{MIB, Needs};
use crate::format::parts::{self, After, Encoding, Part, PartEncoder};
use crate::format::{Algorithm, Chunking, EncodeOptions, References, Result};
use crate::pipeline::lock;
use crate::platform::Cpu;
use std::sync::{Arc, Mutex};

/// A worker's tables and scratch space in MiB, at each level of LZ77.
const LZ77_TABLES: [u64; 10] = [6, 11, 14, 28, 28, 30, 70, 78, 158, 240];

/// The tables for a sample of a block, at any level.
const SAMPLE_TABLES: u64 = 24 * MIB;

pub fn needs_to_encode(options: &EncodeOptions, references: &References) -> Needs {
    needs_with_verifier(options, references)
        .unwrap_or_else(|| needs_of_encoder(options, references))
}

/// `None` unless a verifier is asked for and fits beside the encoder. Without the room they take turns, since a
/// verifier needs less than the encoder's tables.
fn needs_with_verifier(options: &EncodeOptions, references: &References) -> Option<Needs> {
    let mut needs = needs_of_encoder(options, references);
    let decoding = super::needs_to_decode(chunking(options, references).most, options.filters);
    needs.worker += decoding.worker + decoding.job;
    (options.verify && needs.total(1) <= options.memory.bytes()).then_some(needs)
}

fn needs_of_encoder(options: &EncodeOptions, references: &References) -> Needs {
    let chunking = chunking(options, references);
    let lz77_tables = LZ77_TABLES[usize::from(options.level.min(9))] * MIB;
    let mut needs = match options.algorithm {
        Algorithm::Lz77 => parts::needs(chunking, options, lz77_tables, 1),
        Algorithm::Lz78 | Algorithm::Lzw => parts::needs(chunking, options, 8 * MIB, 2),
    };
    let (block, mut index) = (chunking.most as u64, 0);
    if let Some(reach) = options.long {
        needs.shared += reach.saturating_add(2 * block).min(MOST_IN_MEMORY as u64);
        index = Finder::MAX_BYTES;
    }
    if let Some(old) = references.old.as_ref().map(|old| old.size()) {
        needs.shared += old.min(Snapshot::CACHE_BYTES as u64) + old / 256;
        // At its densest, the index has an entry of 8 bytes for every byte of the old version.
        index = index.max(old.saturating_mul(8).min(Finder::MAX_BYTES));
    }
    if index > 0 {
        // The choice among matches encodes samples before the workers, and a patch's blocks again in a worker.
        needs.shared += index + SAMPLE_TABLES;
        needs.worker += references.old.as_ref().map_or(0, |_| 2 * block);
        needs.job += 2 * block;
    }
    // A dictionary is held, joined to each block, and indexed.
    needs.worker +=
        (references.dictionary.as_ref()).map_or(0, |it| 12 * it.preset.text_len() as u64);
    needs
}

fn chunking(options: &EncodeOptions, references: &References) -> Chunking {
    let block_size = BlockEncoder::block_size(options.algorithm, options.level.min(9));
    let most = BlockEncoder::most_content(references.dictionary.as_ref());
    Chunking::new(block_size.min(most), options.rsyncable).at_most(most)
}

struct Worker {
    options: EncodeOptions,
    references: References,
    encoder: Option<Pooled<EncodeOptions, BlockEncoder>>,
    verifier: Option<Verifier>,
    /// The estimate is for one block. Each kind of content grows other buffers, which add up to a
    /// fifth more over many blocks. Without room for that, every block gets a new encoder.
    is_memory_tight: bool,
}

impl PartEncoder for Worker {
    fn encode(&mut self, part: &mut Part) -> Result<()> {
        let (options, references) = (&self.options, &self.references);
        let deduplicated = std::mem::take(&mut part.note.deduplicated);
        deduplicated.make_room()?;
        if options.verify {
            let new = || Verifier::new(references);
            self.verifier.get_or_insert_with(new).expect(&deduplicated);
        }
        let new = || BlockEncoder::new(Cpu::best(), options, references.dictionary.as_ref());
        let pooled = || references.pools.encoders.take_or_else(*options, new);
        let encoder = self.encoder.get_or_insert_with(pooled).for_block(part.len);
        // With fewer blocks than threads, one thread is left over.
        let earlier_blocks = part
            .position
            .div_ceil(chunking(options, references).most as u64);
        encoder.set_spare_thread(part.is_last() && earlier_blocks + 1 < options.threads as u64);
        part.note.header = encoder.encode(&mut part.content, deduplicated, &mut part.packed);
        self.encoder.take_if(|_| self.is_memory_tight);
        Ok(())
    }

    fn verify(&mut self, part: &Part) -> Result<bool> {
        let take_turns = needs_with_verifier(&self.options, &self.references).is_none();
        self.encoder.take_if(|_| take_turns);
        let verifier = self.verifier.as_mut().expect("the options ask for it");
        let verdict = verifier.verify(part.note.header, &part.packed, &part.content);
        self.verifier.take_if(|_| take_turns);
        verdict
    }
}

/// Only a block can say that it is the last, so a pause, after which none may come, ends the member.
pub fn encoding(options: &EncodeOptions, references: &References) -> Result<Encoding> {
    let deduplicator = Deduplicator::new(options, references)?.map(Mutex::new);
    let (options, references, mut writer) = (*options, references.clone(), MemberWriter::default());
    let estimate = needs_to_encode(&options, &references).total(options.threads);
    Ok(Encoding {
        chunking: chunking(&options, &references),
        prepare: Arc::new(move |part| {
            if let Some(deduplicator) = &deduplicator {
                let (len, is_last) = (part.len, part.after != After::More);
                part.note.deduplicated =
                    lock(deduplicator).deduplicate(part.content_read(), len, is_last)?;
            }
            Ok(())
        }),
        new_encoder: Arc::new(move || {
            Box::new(Worker {
                options,
                references: references.clone(),
                encoder: None,
                verifier: None,
                is_memory_tight: options.memory.bytes() < estimate + estimate / 2,
            })
        }),
        join: Box::new(move |part, output| {
            if part.len == 0 && part.position > 0 {
                return Ok(());
            }
            let is_last = part.after != After::More;
            writer.write(part.note.header, &part.packed, is_last, output)
        }),
    })
}
