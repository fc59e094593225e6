//! "Chunk".

use super::preset::Preset;
use super::streams::{Tables, read_stream};
use super::{Cursor, Seen, mixing, require};

enum Literals<'a> {
    Bytes(std::vec::IntoIter<u8>),
    /// With the latest offset before the chunk.
    Mixed(mixing::Literals<'a>, usize),
}

struct Decoder<'a> {
    cursor: Cursor<'a>,
    reps: Vec<usize>,
    tables: [Tables; 5],
    mixing: mixing::Cdfs,
    output: Vec<u8>,
    size: usize,
    seen: &'a mut Seen,
}

pub fn decode(cursor: Cursor, size: usize, preset: &Preset, seen: &mut Seen) -> Option<Vec<u8>> {
    let mut decoder = Decoder {
        cursor,
        reps: vec![1, 4, 8],
        tables: std::array::from_fn(|kind| Tables::starting_with(preset.tables.get(kind))),
        mixing: Default::default(),
        output: preset.text.clone(),
        size: preset.text.len() + size,
        seen,
    };
    while decoder.cursor.bits_left() > 0 {
        let before = decoder.output.len();
        decoder.chunk()?;
        require(decoder.output.len() > before)?;
    }
    require(decoder.output.len() == decoder.size)?;
    Some(decoder.output.split_off(preset.text.len()))
}

impl Decoder<'_> {
    fn stream(&mut self, kind: usize) -> Option<Vec<u8>> {
        read_stream(&mut self.cursor, &mut self.tables[kind], &[], self.seen)
    }

    fn chunk(&mut self) -> Option<()> {
        let flags = self.cursor.bits(8)?;
        if flags >= 128 {
            return self.compact_chunk(flags - 128);
        }
        require(flags <= 4 || flags == 8)?;
        self.seen.insert(format!("chunk flags {flags}"));
        let literals = match flags {
            8 => Literals::Mixed(mixing::Literals::read(&mut self.cursor)?, self.reps[0]),
            _ => Literals::Bytes(self.stream(0)?.into_iter()),
        };
        if flags == 4 {
            return self.output_chunk(literals, [&[]; 4], Vec::new(), false);
        }
        let tokens = self.stream(1)?;
        let (literal_excesses, match_excesses) = (self.stream(2)?, self.stream(3)?);
        let overflow_size = self.cursor.varint()?;
        let overflow = self.cursor.take(overflow_size)?;
        let offsets = self.offsets(flags & 1 == 1, &tokens)?;
        if overflow_size > 0 {
            self.seen.insert("overflow".into());
        }

        self.output_chunk(
            literals,
            [&tokens, &literal_excesses, &match_excesses, overflow],
            offsets,
            flags & 2 == 2,
        )
    }

    fn compact_chunk(&mut self, count: usize) -> Option<()> {
        self.seen.insert("brief chunk".into());
        let literal_count = self.cursor.varint()?;
        let mut read =
            |kind: usize, count| self.tables[kind].read_headerless(&mut self.cursor, count);
        let (literals, tokens) = (read(0, literal_count)?, read(1, count)?);
        let literal_excesses = read(2, tokens.iter().filter(|&&token| token % 8 == 7).count())?;
        let match_excesses = read(3, tokens.iter().filter(|&&token| token / 8 == 31).count())?;
        let symbols = read(4, count)?;
        let offsets = self.offsets_of(symbols)?;
        self.output_chunk(
            Literals::Bytes(literals.into_iter()),
            [&tokens, &literal_excesses, &match_excesses, &[]],
            offsets,
            false,
        )
    }

    fn output_chunk(
        &mut self,
        mut literals: Literals,
        streams: [&[u8]; 4],
        offsets: Vec<usize>,
        has_deltas: bool,
    ) -> Option<()> {
        let [tokens, mut literal_excesses, mut match_excesses, _] =
            streams.map(|stream| stream.iter().copied());
        let (mut overflow, mut latest) = (Cursor::new(streams[3]), None);
        for (token, offset) in tokens.map(usize::from).zip(offsets) {
            let literal_length = with_excess(token % 8, 7, &mut literal_excesses, &mut overflow)?;
            let match_length = with_excess(2 + token / 8, 33, &mut match_excesses, &mut overflow)?;
            self.output_literals(&mut literals, literal_length, latest, has_deltas)?;
            for _ in 0..match_length {
                self.literal(0, Some(offset))?;
            }
            latest = Some(offset);
        }
        let left = match &literals {
            Literals::Bytes(bytes) => bytes.len(),
            Literals::Mixed(mixed, _) => mixed.left,
        };
        self.output_literals(&mut literals, left, latest, has_deltas)?;
        require(!matches!(literals, Literals::Mixed(mixed, _) if !mixed.have_ended()))?;
        require(literal_excesses.len() + match_excesses.len() + overflow.bits_left() == 0)
    }

    /// `latest` is the offset of the chunk's latest match.
    fn output_literals(
        &mut self,
        literals: &mut Literals,
        count: usize,
        latest: Option<usize>,
        has_deltas: bool,
    ) -> Option<()> {
        for index in 0..count {
            let literal = match literals {
                Literals::Bytes(bytes) => bytes.next(),
                Literals::Mixed(mixed, before) => mixed.next(
                    &mut self.mixing,
                    &self.output,
                    latest.unwrap_or(*before),
                    index == 0,
                ),
            };
            self.literal(literal?, latest.filter(|_| has_deltas))?;
        }
        Some(())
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
        let symbols = read_stream(&mut self.cursor, &mut self.tables[4], tokens, self.seen)?;
        self.offsets_of(symbols)
            .filter(|offsets| offsets.len() == count)
    }

    fn offsets_of(&mut self, symbols: Vec<u8>) -> Option<Vec<usize>> {
        let mut offsets = Vec::new();
        for symbol in symbols.into_iter().map(usize::from) {
            let offset = if symbol < 3 {
                self.seen.insert(format!("recent offset {symbol}"));
                self.reps.remove(symbol)
            } else {
                require(symbol <= 178)?;
                self.reps.pop();
                let width = (symbol - 3) / 8;
                8 * ((1 << width) + self.cursor.bits(width)?) + (symbol - 3) % 8 - 7
            };
            self.reps.insert(0, offset);
            offsets.push(offset);
        }
        self.cursor.end_bit_string();
        Some(offsets)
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
