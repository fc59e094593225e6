//! Decodes Huffman streams with a single lookup table.

use super::table::{self, Lengths};
use super::{GROUP, MAX_BITS, MIN_INTERLEAVED, ROUND, SUBSTREAMS, substream_size_width};
use crate::bits::BitReader;
use crate::codec::Fault;
use crate::platform::simd;

const TABLE_SIZE: usize = 1 << MAX_BITS;

/// For each value of the next [`MAX_BITS`] bits: the code's length, and its symbol.
type DecodeTable = [[u8; 2]; TABLE_SIZE];

/// Keeps the last table, for streams that reuse it.
#[derive(Clone)]
pub struct Decoder {
    lengths: Lengths,
    lookup: Box<DecodeTable>,
}

impl Default for Decoder {
    fn default() -> Self {
        Self {
            lengths: [0; 256],
            lookup: Box::new([[0; 2]; TABLE_SIZE]),
        }
    }
}

impl Decoder {
    pub fn clear_table(&mut self) {
        (self.lengths, self.lookup[0]) = ([0; 256], [0; 2]);
    }

    #[inline(always)]
    fn lacks_table(&self) -> bool {
        self.lookup[0][0] == 0
    }

    pub fn lengths(&self) -> &Lengths {
        &self.lengths
    }

    #[inline(always)]
    pub fn read_table(&mut self, reader: &mut BitReader) -> Result<(), Fault> {
        self.set_table(&table::read(reader, &self.lengths, MAX_BITS)?)
    }

    /// Copies the table of `other`, unless it is already the same.
    pub fn copy_table(&mut self, other: &Self) {
        if self.lengths != other.lengths {
            (self.lengths, *self.lookup) = (other.lengths, *other.lookup);
        }
    }

    #[inline(always)]
    pub fn set_table(&mut self, lengths: &Lengths) -> Result<(), Fault> {
        let share = |&length: &u8| match u32::from(length) {
            0 => 0,
            length @ ..=MAX_BITS => 1 << (MAX_BITS - length),
            _ => 2 << MAX_BITS,
        };
        if lengths.iter().map(share).sum::<u32>() != 1 << MAX_BITS {
            return Err(Fault::Table);
        }
        self.lengths = *lengths;
        fill_decode_table(&self.lengths, &mut self.lookup);
        Ok(())
    }

    /// As [`Self::read`], for symbols that are not interleaved, however many they are.
    pub fn read_serial(
        &self,
        bytes: &[u8],
        position: usize,
        symbols: &mut [u8],
    ) -> Result<usize, Fault> {
        match self.lacks_table() {
            true => Err(Fault::Table),
            false => Ok(decode_serial(&self.lookup, bytes, position, symbols)),
        }
    }

    /// Fills `symbols` from bit `position` of `bytes` on, and returns the position after them.
    #[inline(always)]
    pub fn read(&self, bytes: &[u8], position: usize, symbols: &mut [u8]) -> Result<usize, Fault> {
        if self.lacks_table() {
            return Err(Fault::Table);
        }
        let (count, mut reader) = (symbols.len(), <BitReader>::at(bytes, position));
        if count < MIN_INTERLEAVED {
            return Ok(decode_serial(
                &self.lookup,
                bytes,
                reader.position(),
                symbols,
            ));
        }

        let size_width = substream_size_width(count);
        let mut starts = [reader.position() + (SUBSTREAMS - 1) * size_width as usize; SUBSTREAMS];
        for substream in 1..SUBSTREAMS {
            starts[substream] = starts[substream - 1] + reader.read(size_width) as usize;
        }
        let mut positions = starts;
        let done = decode_rounds(
            &self.lookup,
            bytes,
            &mut positions,
            symbols.as_chunks_mut().0,
        );
        for (index, group) in symbols[done * ROUND..].chunks_mut(GROUP).enumerate() {
            let position = &mut positions[index % SUBSTREAMS];
            *position = decode_serial(&self.lookup, bytes, *position, group);
        }
        if positions[..SUBSTREAMS - 1] != starts[1..] {
            return Err(Fault::StreamEnd);
        }
        Ok(positions[SUBSTREAMS - 1])
    }
}

/// Fills the table for codes of one length after another, doubling it in between. Writing each code
/// to all its entries would scatter 2,048 stores; this makes one per symbol.
#[inline(always)]
fn fill_decode_table(lengths: &Lengths, lookup: &mut DecodeTable) {
    let mut by_length = [[0u8; 256]; 16];
    let mut counts = [0usize; 16];
    for (symbol, &length) in lengths.iter().enumerate() {
        let length = usize::from(length) % 16;
        by_length[length][counts[length] % 256] = symbol as u8;
        counts[length] += 1;
    }
    let mut code = 0;
    for length in 1..=MAX_BITS as usize {
        lookup.copy_within(..1 << (length - 1), 1 << (length - 1));
        for &symbol in &by_length[length][..counts[length]] {
            let reversed = REVERSED[(code << (MAX_BITS as usize - length)) % TABLE_SIZE];
            lookup[usize::from(reversed) % TABLE_SIZE] = [length as u8, symbol];
            code += 1;
        }
        code <<= 1;
    }
}

static REVERSED: [u16; TABLE_SIZE] = {
    let mut reversed = [0; TABLE_SIZE];
    let mut code = 0;
    while code < TABLE_SIZE {
        reversed[code] = (code as u16).reverse_bits() >> (16 - MAX_BITS);
        code += 1;
    }
    reversed
};

/// Returns the position after the symbols.
#[inline(always)]
fn decode_serial(lookup: &DecodeTable, bytes: &[u8], position: usize, symbols: &mut [u8]) -> usize {
    let mut reader: BitReader = BitReader::at(bytes, position);
    for group in symbols.chunks_mut(GROUP) {
        let (mut word, mut used) = (reader.word(), 0);
        for symbol in group {
            let [length, decoded] = lookup[word as usize % TABLE_SIZE];
            (word, *symbol) = (word.wrapping_shr(length.into()), decoded);
            used += usize::from(length);
        }
        reader.skip(used);
    }
    reader.position()
}

/// Decodes a group from each substream in each round, and stops near the end of the bytes. Returns
/// the number of rounds done.
#[inline(always)]
fn decode_rounds(
    lookup: &DecodeTable,
    bytes: &[u8],
    kept: &mut [usize; SUBSTREAMS],
    rounds: &mut [[u8; ROUND]],
) -> usize {
    let (mut positions, mut done) = (*kept, 0);
    'rounds: for round in rounds {
        // The hardware cannot prefetch eight substreams, so this prefetches the next stream.
        simd::prefetch(bytes, kept[SUBSTREAMS - 1] / 8 + 64 * done);
        let mut words = [0; SUBSTREAMS];
        for (word, &position) in words.iter_mut().zip(&positions) {
            let Some(whole) = <BitReader>::at(bytes, position).whole_word() else {
                break 'rounds;
            };
            // A sentinel bit above the codes moves down as they are shifted out, and so counts the
            // bits used.
            *word = whole | 1 << 63;
        }
        for step in 0..GROUP {
            for (word, group) in words.iter_mut().zip(round.as_chunks_mut::<GROUP>().0) {
                let entry = u16::from_le_bytes(lookup[*word as usize % TABLE_SIZE]);
                *word = word.wrapping_shr(entry.into());
                // Storing the whole entry, byte-swapped, is quicker than extracting the symbol. The
                // next step overwrites the extra byte.
                match group[step..].first_chunk_mut() {
                    Some(pair) => *pair = entry.to_be_bytes(),
                    None => group[step] = (entry >> 8) as u8,
                }
            }
        }
        for (word, position) in words.iter().zip(&mut positions) {
            *position += word.leading_zeros() as usize;
        }
        done += 1;
    }
    *kept = positions;
    done
}
