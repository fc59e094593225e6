//! Reads a byte stream into an array.

use super::table::{self, Lengths};
use super::{GROUP, LEAST_FOR_PARTS, MAX_BITS, PARTS, ROUND, mode, part_size_width};
use crate::bits::{BitReader, ByteReader};
use crate::codec::Fault;
use crate::platform::{Cpu, Pages};

const TABLE_SIZE: usize = 1 << MAX_BITS;

/// For each value of the next [`MAX_BITS`] bits: the code's length, and its symbol.
type Lookup = [[u8; 2]; TABLE_SIZE];

/// The decoder of one kind of stream. It keeps the last table for streams that reuse it.
pub struct StreamDecoder {
    lengths: Lengths,
    lookup: Box<Lookup>,
    symbols: Pages<u8>,
}

/// A stream that has been read.
#[derive(Clone, Copy)]
pub struct Stream<'a> {
    pub count: usize,
    /// The symbols, then the slack that was asked for, of any value.
    pub padded: &'a [u8],
    pub table_bits: usize,
    lengths: &'a Lengths,
}

impl<'a> Stream<'a> {
    pub fn symbols(&self) -> &'a [u8] {
        &self.padded[..self.count]
    }

    /// Each symbol, and the bits that it took.
    pub fn priced(self) -> impl Iterator<Item = (u8, u32)> + use<'a> {
        let price = move |&symbol| (symbol, self.lengths[usize::from(symbol)].into());
        self.symbols().iter().map(price)
    }
}

impl Default for StreamDecoder {
    fn default() -> Self {
        Self {
            lengths: [0; 256],
            lookup: Box::new([[0; 2]; TABLE_SIZE]),
            symbols: Pages::default(),
        }
    }
}

impl StreamDecoder {
    /// Forgets the table, as at the start of a block.
    pub fn reset(&mut self) {
        self.lengths = [0; 256];
    }

    /// Reads a stream of at most `most` symbols, with at least `slack` more bytes after them.
    pub fn read<'a, 'input: 'a>(
        &'a mut self,
        cpu: Cpu,
        input: &mut ByteReader<'input>,
        most: usize,
        slack: usize,
    ) -> Result<Stream<'a>, Fault> {
        let header = input.count(most << 2 | 3).ok_or(Fault::Field)?;
        let (count, mode) = (header >> 2, header & 3);
        let (padded, table_bits, lengths): (&[u8], _, _) = if mode == mode::RAW {
            let in_place = input.rest();
            let raw = input.take(count).ok_or(Fault::Field)?;
            if in_place.len() >= count + slack {
                (in_place, 0, &[8; 256])
            } else {
                self.symbols.scratch(count + slack)[..count].copy_from_slice(raw);
                (&self.symbols, 0, &[8; 256])
            }
        } else if mode == mode::ONE_SYMBOL {
            let symbol = input.byte().ok_or(Fault::Field)?;
            self.symbols.scratch(count + slack)[..count].fill(symbol);
            (&self.symbols, 0, &[0; 256])
        } else {
            self.symbols.scratch(count + slack);
            let (mut reader, mut table_bits) = (BitReader::new(input.rest()), 0);
            let bits = cpu.run(
                #[inline(always)]
                || {
                    self.read_table(&mut reader, mode == mode::NEW_TABLE)?;
                    table_bits = reader.position();
                    self.read_coded(input.rest(), reader, count)
                },
            )?;
            input.take(bits.div_ceil(8)).ok_or(Fault::StreamEnd)?;
            (&self.symbols, table_bits, &self.lengths)
        };
        Ok(Stream {
            count,
            padded,
            table_bits,
            lengths,
        })
    }

    #[inline(always)]
    fn read_table(&mut self, reader: &mut BitReader, is_new: bool) -> Result<(), Fault> {
        if is_new {
            self.lengths = table::read(reader, &self.lengths)?;
            fill_lookup(&self.lengths, &mut self.lookup);
        } else if self.lengths == [0; 256] {
            return Err(Fault::Table);
        }
        Ok(())
    }

    /// Returns the bits used.
    #[inline(always)]
    fn read_coded(
        &mut self,
        bytes: &[u8],
        mut reader: BitReader,
        count: usize,
    ) -> Result<usize, Fault> {
        let symbols = &mut self.symbols[..count];
        if count < LEAST_FOR_PARTS {
            return Ok(decode_plainly(
                &self.lookup,
                bytes,
                reader.position(),
                symbols,
            ));
        }

        let size_width = part_size_width(count);
        let mut starts = [reader.position() + (PARTS - 1) * size_width as usize; PARTS];
        for part in 1..PARTS {
            starts[part] = starts[part - 1] + reader.read(size_width) as usize;
        }
        let mut positions = starts;
        let (rounds, tail) = symbols.as_chunks_mut::<ROUND>();
        decode_rounds(&self.lookup, bytes, &mut positions, rounds);
        for (group, position) in tail.chunks_mut(GROUP).zip(&mut positions) {
            *position = decode_plainly(&self.lookup, bytes, *position, group);
        }
        if positions[..PARTS - 1] != starts[1..] {
            return Err(Fault::StreamEnd);
        }
        Ok(positions[PARTS - 1])
    }
}

/// Fills the table for codes of one length after another, doubling it in between. Writing each code
/// to all its entries would scatter 2,048 stores; this makes one per symbol.
#[inline(always)]
fn fill_lookup(lengths: &Lengths, lookup: &mut Lookup) {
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
fn decode_plainly(lookup: &Lookup, bytes: &[u8], position: usize, symbols: &mut [u8]) -> usize {
    let mut reader: BitReader = BitReader::at(bytes, position);
    for symbol in symbols {
        let [length, decoded] = lookup[reader.peek(MAX_BITS) as usize];
        reader.skip(length.into());
        *symbol = decoded;
    }
    reader.position()
}

#[inline(always)]
fn decode_rounds(
    lookup: &Lookup,
    bytes: &[u8],
    positions: &mut [usize; PARTS],
    rounds: &mut [[u8; ROUND]],
) {
    for round in rounds {
        // A one above the codes sinks as they are shifted out, and so counts the bits used.
        let mut words = [0; PARTS];
        for (word, &position) in words.iter_mut().zip(&*positions) {
            *word = <BitReader>::at(bytes, position).word() | 1 << 63;
        }
        for step in 0..GROUP {
            for (part, word) in words.iter_mut().enumerate() {
                let entry = &lookup[*word as usize % TABLE_SIZE];
                *word = word.wrapping_shr(entry[0].into());
                round[part * GROUP + step] = entry[1];
            }
        }
        for (word, position) in words.iter().zip(&mut *positions) {
            *position += word.leading_zeros() as usize;
        }
    }
}
