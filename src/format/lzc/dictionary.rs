//! A preset dictionary, as with `zstd -D`: its file, and the ID by which blocks name it.

use crate::bits::ByteReader;
use crate::codec::lz77::{Preset, Tables};
use crate::codec::training::{self, Samples};
use crate::format::{Error, Result};
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;
use twox_hash::XxHash3_64;

const MAGIC: [u8; 4] = *b"\x89LZD";
const VERSION: u8 = 1;
const HAS_TABLES: u8 = 1;

pub type DictionaryId = [u8; 3];

#[derive(Clone)]
pub struct Dictionary {
    pub id: DictionaryId,
    pub preset: Arc<Preset>,
}

impl Dictionary {
    /// The default size of a trained dictionary, and the sizes that can be asked for.
    pub const USUAL_LEN: usize = 110 << 10;
    pub const LENS: RangeInclusive<usize> = 1 << 10..=Preset::MAX_LEN;
    /// The most that a trained dictionary holds beside its text.
    const FRAMING: usize = MAGIC.len() + 2 + size_of::<Tables>() / 2 + 4;

    /// From a trained dictionary, or any other bytes, of which the last [`Preset::MAX_LEN`] count.
    pub fn new(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let mut bytes = bytes.into();
        let (named, (text, tables)) = match Self::is_trained(&bytes) {
            true => (0, parse(&bytes)?),
            false => {
                let start = bytes.len().saturating_sub(Preset::MAX_LEN);
                (start, (start..bytes.len(), None))
            }
        };
        let [id @ .., _, _, _, _, _] = XxHash3_64::oneshot(&bytes[named..]).to_le_bytes();
        bytes.truncate(text.end);
        bytes.drain(..text.start);
        bytes.shrink_to_fit();
        let preset = Preset::new(bytes, tables.as_ref()).ok_or(Error::DamagedDictionary)?;
        Ok(Self {
            id,
            preset: Arc::new(preset),
        })
    }

    /// Whether a file with this start is a trained dictionary, which must be read whole.
    pub fn is_trained(start: &[u8]) -> bool {
        start.starts_with(&MAGIC)
    }

    /// The file of a dictionary for these samples, of at most `most` bytes.
    pub fn train(samples: &Samples, most: usize) -> Result<Vec<u8>> {
        if !Self::LENS.contains(&most) {
            return Err(Error::Options("a dictionary must have from 1 KiB to 8 MiB"));
        } else if samples.bytes() == 0 {
            return Err(Error::Options(
                "the samples are empty; give a hundred or more typical records",
            ));
        }
        let (text, tables) = training::train(samples, most - Self::FRAMING);
        let flags = u8::from(tables.is_some()) * HAS_TABLES;
        let mut file = [&MAGIC[..], &[VERSION, flags]].concat();
        let pairs = tables.iter().flatten().flat_map(|table| table.chunks(2));
        file.extend(pairs.map(|pair| pair[0] | pair[1] << 4));
        file.extend(text);
        file.extend(crc32fast::hash(&file).to_le_bytes());
        Ok(file)
    }
}

/// Returns where the text lies.
fn parse(file: &[u8]) -> Result<(Range<usize>, Option<Tables>)> {
    let (body, &check) = file.split_last_chunk().ok_or(Error::DamagedDictionary)?;
    let mut reader = ByteReader::new(body);
    let is_intact = crc32fast::hash(body) == u32::from_le_bytes(check) || cfg!(fuzzing);
    let [.., version, flags] = reader
        .array::<6>()
        .filter(|_| is_intact)
        .ok_or(Error::DamagedDictionary)?;
    if version != VERSION {
        return Err(Error::newer("dictionary version", version, 4));
    } else if flags > HAS_TABLES {
        return Err(Error::newer("dictionary flag", flags, 5));
    }
    let mut tables = (flags == HAS_TABLES).then_some::<Tables>([[0; 256]; _]);
    for pair in tables.iter_mut().flatten().flat_map(|it| it.chunks_mut(2)) {
        let byte = reader.byte().ok_or(Error::DamagedDictionary)?;
        pair.copy_from_slice(&[byte & 15, byte >> 4]);
    }
    let text = Some(reader.position()..body.len()).filter(|text| text.len() <= Preset::MAX_LEN);
    Ok((text.ok_or(Error::DamagedDictionary)?, tables))
}
