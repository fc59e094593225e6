//! "Chunk".

use super::streams::{NO_TABLES, Tables, read_stream};
use super::{Cursor, Seen, require};

struct Decoder<'a> {
    cursor: Cursor<'a>,
    recent: Vec<usize>,
    tables: [Tables; 5],
    output: Vec<u8>,
    size: usize,
    seen: &'a mut Seen,
}

pub fn decode(cursor: Cursor, size: usize, seen: &mut Seen) -> Option<Vec<u8>> {
    let mut decoder = Decoder {
        cursor,
        recent: vec![1, 4, 8],
        tables: [NO_TABLES; 5],
        output: Vec::new(),
        size,
        seen,
    };
    while decoder.cursor.bits_left() > 0 {
        let before = decoder.output.len();
        decoder.chunk()?;
        require(decoder.output.len() > before)?;
    }
    require(decoder.output.len() == size)?;
    Some(decoder.output)
}

impl Decoder<'_> {
    fn stream(&mut self, kind: usize) -> Option<Vec<u8>> {
        read_stream(&mut self.cursor, &mut self.tables[kind], &[], self.seen)
    }

    fn chunk(&mut self) -> Option<()> {
        let flags = self.cursor.bits(8)?;
        require(flags <= 4)?;
        self.seen.insert(format!("chunk flags {flags}"));
        let mut literals = self.stream(0)?.into_iter();
        if flags == 4 {
            return literals.try_for_each(|literal| self.literal(literal, None));
        }
        let tokens = self.stream(1)?;
        let (mut runs, mut lengths) = (self.stream(2)?.into_iter(), self.stream(3)?.into_iter());
        let overflow_size = self.cursor.varint()?;
        let mut overflow = Cursor::new(self.cursor.take(overflow_size)?);
        let offsets = self.offsets(flags & 1 == 1, &tokens)?;
        if overflow_size > 0 {
            self.seen.insert("overflow".into());
        }

        let mut column = None;
        for (token, offset) in tokens.into_iter().map(usize::from).zip(offsets) {
            let run = with_excess(token % 8, 7, &mut runs, &mut overflow)?;
            let length = with_excess(2 + token / 8, 33, &mut lengths, &mut overflow)?;
            for _ in 0..run {
                self.literal(literals.next()?, column)?;
            }
            for _ in 0..length {
                self.literal(0, Some(offset))?;
            }
            column = (flags & 2 == 2).then_some(offset);
        }
        literals.try_for_each(|literal| self.literal(literal, column))?;
        require(runs.len() + lengths.len() + overflow.bits_left() == 0)
    }

    /// Outputs `literal` plus the byte `offset` back. A match is this with a literal of 0.
    fn literal(&mut self, literal: u8, offset: Option<usize>) -> Option<()> {
        let earlier = match offset {
            Some(offset) => self.output[self.output.len().checked_sub(offset)?],
            None => 0,
        };
        self.output.push(literal.wrapping_add(earlier));
        require(self.output.len() <= self.size)
    }

    fn offsets(&mut self, plain: bool, tokens: &[u8]) -> Option<Vec<usize>> {
        let count = tokens.len();
        if plain {
            return (0..count)
                .map(|_| Some(self.cursor.bits(16)? + 1))
                .collect();
        }
        let mut offsets = Vec::new();
        for symbol in read_stream(&mut self.cursor, &mut self.tables[4], tokens, self.seen)?
            .into_iter()
            .map(usize::from)
        {
            let offset = if symbol < 3 {
                self.seen.insert(format!("recent offset {symbol}"));
                self.recent.remove(symbol)
            } else {
                require(symbol <= 178)?;
                self.recent.pop();
                let width = (symbol - 3) / 8;
                8 * ((1 << width) + self.cursor.bits(width)?) + (symbol - 3) % 8 - 7
            };
            self.recent.insert(0, offset);
            offsets.push(offset);
        }
        self.cursor.end_bit_string();
        (offsets.len() == count).then_some(offsets)
    }
}

fn with_excess(
    value: usize,
    escape: usize,
    excesses: &mut impl Iterator<Item = u8>,
    overflow: &mut Cursor,
) -> Option<usize> {
    if value < escape {
        return Some(value);
    }
    match excesses.next()? {
        255 => overflow.varint()?.checked_add(value + 255),
        excess => Some(value + usize::from(excess)),
    }
}
