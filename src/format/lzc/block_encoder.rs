//! From a block's content to its payload: the list of long-range matches, the codec, the mask and the checksums.

use super::block::{checksum, mask};
use super::deduplicator::Deduplicated;
use super::dictionary::DictionaryId;
use super::header::LongMatches;
use super::{Codec, Dictionary, Header};
use crate::codec::lz77::Preset;
use crate::codec::lzw::{Dialect, Effort};
use crate::codec::stages::long_range::Packer;
use crate::codec::stages::{self, Level, Stages};
use crate::codec::{lz78, lzw};
use crate::format::{Algorithm, EncodeOptions};
use crate::platform::{Buffer, Cpu};

/// The block size of LZW and LZ78, whose dictionaries go stale long before that.
const DICTIONARY_BLOCK: usize = 2 << 20;

pub struct BlockEncoder {
    cpu: Cpu,
    level: u8,
    coder: Coder,
    dictionary: Option<DictionaryId>,
    packer: Option<Box<Packer>>,
    /// Whether a block that is stored is copied, and not moved, into its payload.
    keeps_content: bool,
}

enum Coder {
    Lz77(Box<stages::Encoder>),
    Lz78(lz78::Encoder),
    Lzw(lzw::Encoder),
}

impl BlockEncoder {
    /// Only LZ77 has a use for a `dictionary`.
    pub fn new(cpu: Cpu, options: &EncodeOptions, dictionary: Option<&Dictionary>) -> Self {
        let (level, dictionary) = (
            options.level,
            dictionary.filter(|_| options.algorithm == Algorithm::Lz77),
        );
        let coder = match options.algorithm {
            Algorithm::Lz77 => {
                let level = Level::new(level);
                let level = if options.filters {
                    level
                } else {
                    level.without_filters()
                };
                Coder::Lz77(Box::new(stages::Encoder::new(
                    cpu,
                    level,
                    dictionary.map(|it| it.preset.clone()),
                )))
            }
            Algorithm::Lz78 => Coder::Lz78(lz78::Encoder::new(cpu)),
            Algorithm::Lzw => Coder::Lzw(lzw::Encoder::new(
                cpu,
                Dialect::LZC,
                Effort::of_level(level),
            )),
        };
        Self {
            cpu,
            level,
            coder,
            dictionary: dictionary.map(|it| it.id),
            packer: None,
            keeps_content: options.verify,
        }
    }

    /// The most content that a block can have, since matches reach only so far.
    pub fn most_content(dictionary: Option<&Dictionary>) -> usize {
        super::MAX_BLOCK - dictionary.map_or(0, |_| Preset::MAX_LEN)
    }

    /// The content of every block of a member but the last.
    pub fn block_size(algorithm: Algorithm, level: u8) -> usize {
        match algorithm {
            Algorithm::Lz77 => Level::new(level).block_size,
            Algorithm::Lz78 | Algorithm::Lzw => DICTIONARY_BLOCK,
        }
    }

    /// Whether the next blocks may use a second thread.
    pub fn set_spare_thread(&mut self, has_spare_thread: bool) {
        if let Coder::Lz77(encoder) = &mut self.coder {
            encoder.set_spare_thread(has_spare_thread);
        }
    }

    /// Replaces `payload`. Unless the options ask to verify, it may leave anything in `content`. The header's place in its
    /// member is for [`super::MemberWriter`] to fill in.
    pub fn encode(
        &mut self,
        content: &mut Buffer,
        block: Deduplicated,
        payload: &mut Buffer,
    ) -> Header {
        let residual = block.residual.as_deref().unwrap_or(content);
        let whole = if block.long_matches.is_some() {
            &*content
        } else {
            residual
        };
        let mut header = Header {
            content_len: whole.len(),
            content_check: checksum(whole),
            reach_bits: block.reach_bits,
            old: block.old,
            dictionary: self.dictionary,
            ..Header::default()
        };
        payload.clear();
        if let Some(mut streams) = block.long_matches {
            let packer = self
                .packer
                .get_or_insert_with(|| Box::new(Packer::new(self.cpu, self.level)));
            packer.pack(&mut streams, payload);
            header.long_matches = Some(LongMatches {
                list_len: payload.len(),
                residual_len: residual.len(),
            });
        }
        if !self.coder.encode(residual, payload, &mut header) {
            match block.residual {
                Some(residual) => payload.extend_from_slice(&residual),
                None if self.keeps_content => payload.extend_from_slice(content),
                None => std::mem::swap(content, payload),
            }
        }
        header.mask = mask(payload, header.content_check);
        (header.payload_len, header.payload_check) = (payload.len(), checksum(payload));
        header
    }
}

impl Coder {
    /// Appends to `payload` and says so in `header`, unless the bytes would not shrink.
    fn encode(&mut self, bytes: &[u8], payload: &mut Buffer, header: &mut Header) -> bool {
        let start = payload.len();
        payload.reserve(bytes.len() + bytes.len() / 64);
        let (codec, stages) = match self {
            Self::Lz77(encoder) => (Codec::Lz77, encoder.encode(bytes, payload)),
            Self::Lz78(encoder) => {
                encoder.encode(bytes, payload);
                (Codec::Lz78, Stages::default())
            }
            Self::Lzw(encoder) => {
                encoder.encode(bytes, true, true, payload);
                (Codec::Lzw, Stages::default())
            }
        };
        let has_shrunk = payload.len() - start < bytes.len();
        match has_shrunk {
            true => (header.codec, header.stages) = (codec, stages),
            false => payload.set_len(start),
        }
        has_shrunk
    }
}
