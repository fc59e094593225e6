//! DEFLATE, a token at a time. It accepts the same streams as the fast reader.

use super::recorder::{Recorder, Walked};
use super::{Field, Kind, Part, Purpose};
use crate::bits::BitReader;
use crate::codec::Fault;
use crate::codec::deflate::WINDOW;
use crate::codec::deflate::symbols::{
    END_OF_BLOCK, LENGTH_CODE_ORDER, MAIN_SYMBOLS, USED_MAIN_SYMBOLS, USED_OFFSET_SYMBOLS,
    fixed_lengths, least_length, least_offset, length_width, offset_width,
};
use crate::codec::huffman::canonical_codes;
use crate::format::gzip::{Checksum, Wrapper};
use crate::format::input::Stream;
use crate::format::{Damage, Error, Result};

/// A position in the input, to the bit.
struct Cursor<'a, 'input> {
    input: &'a mut Stream<'input>,
    bit: usize,
}

impl Cursor<'_, '_> {
    fn position(&self) -> u64 {
        8 * self.input.offset() + self.bit as u64
    }

    /// Gives `decode` the next bits, and passes as many as it says it used.
    fn decode<T>(&mut self, decode: impl FnOnce(u64) -> (T, u32)) -> Result<T> {
        let mut reader: BitReader = BitReader::at(self.input.peek(8)?, self.bit);
        let (value, width) = decode(reader.word());
        reader.skip(width as usize);
        if reader.overran() {
            return Err(self.input.truncated());
        }
        let end = reader.position();
        self.input.consume(end / 8);
        self.bit = end % 8;
        Ok(value)
    }

    fn read(&mut self, width: u32) -> Result<usize> {
        self.decode(|word| ((word & ((1 << width) - 1)) as usize, width))
    }

    fn symbol(&mut self, code: &Code) -> Result<usize> {
        let symbol = self.decode(|word| {
            let (symbol, width) = code.lookup[word as usize & (code.lookup.len() - 1)];
            (symbol, width.into())
        })?;
        symbol
            .map(usize::from)
            .ok_or_else(|| self.damage(Fault::UnassignedCode))
    }

    fn align(&mut self) -> Result<()> {
        self.read((8 - self.bit as u32) % 8).map(drop)
    }

    /// Blames the byte of the last bit read.
    fn damage(&self, cause: impl Into<Damage>) -> Error {
        cause.into().at((self.position() - 1) / 8)
    }
}

/// A Huffman code: for each value of the next bits, the symbol and its width.
struct Code {
    lookup: Vec<(Option<u16>, u8)>,
}

impl Code {
    /// The lengths must use up all codes; but where `may_be_sparse`, one code of one bit or none will do.
    fn new(lengths: &[u8], may_be_sparse: bool) -> Option<Self> {
        let longest = lengths.iter().copied().max()?.max(1);
        let used = || (0..).zip(lengths).filter(|&(_, &length)| length > 0);
        let filled: usize = used().map(|(_, &length)| 1 << (longest - length)).sum();
        let size = 1 << longest;
        if filled > size || (filled < size && !(may_be_sparse && longest == 1)) {
            return None;
        }
        let (mut codes, mut lookup) = (vec![0; lengths.len()], vec![(None, 1); size]);
        canonical_codes(lengths, &mut codes);
        for (symbol, &length) in used() {
            let first = usize::from(codes[usize::from(symbol)]);
            for entry in lookup[first..].iter_mut().step_by(1 << length) {
                *entry = (Some(symbol), length);
            }
        }
        Some(Self { lookup })
    }
}

struct Codes {
    main: Code,
    offsets: Code,
}

impl Codes {
    fn new(lengths: &[u8], main_symbols: usize) -> Option<Self> {
        let (main, offsets) = lengths.split_at(main_symbols);
        Some(Self {
            main: Code::new(main, true).filter(|_| main[END_OF_BLOCK] > 0)?,
            offsets: Code::new(offsets, true)?,
        })
    }

    /// Reads the tables of a dynamic block.
    fn read(cursor: &mut Cursor) -> Result<Self> {
        let main_symbols = END_OF_BLOCK + 1 + cursor.read(5)?;
        let offset_symbols = 1 + cursor.read(5)?;
        let listed = 4 + cursor.read(4)?;
        if main_symbols > USED_MAIN_SYMBOLS || offset_symbols > USED_OFFSET_SYMBOLS {
            return Err(cursor.damage(Fault::Table));
        }
        let mut widths = [0; LENGTH_CODE_ORDER.len()];
        for &symbol in &LENGTH_CODE_ORDER[..listed] {
            widths[symbol] = cursor.read(3)? as u8;
        }
        let code = Code::new(&widths, false).ok_or_else(|| cursor.damage(Fault::Table))?;

        let (mut lengths, wanted) = (Vec::new(), main_symbols + offset_symbols);
        while lengths.len() < wanted {
            let (length, times) = match cursor.symbol(&code)? {
                16 => (lengths.last().copied(), 3 + cursor.read(2)?),
                17 => (Some(0), 3 + cursor.read(3)?),
                18 => (Some(0), 11 + cursor.read(7)?),
                length => (Some(length as u8), 1),
            };
            match length {
                Some(length) if lengths.len() + times <= wanted => {
                    lengths.resize(lengths.len() + times, length);
                }
                _ => return Err(cursor.damage(Fault::Table)),
            }
        }
        Self::new(&lengths, main_symbols).ok_or_else(|| cursor.damage(Fault::Table))
    }
}

/// The end of a member's content, and the checksum of what came before that.
struct Window {
    bytes: Vec<u8>,
    wrapper: Wrapper,
    sum: Checksum,
}

impl Window {
    fn forget_the_unreachable(&mut self) {
        if self.bytes.len() >= 8 * WINDOW {
            self.forget(self.bytes.len() - WINDOW);
        }
    }

    fn forget(&mut self, count: usize) {
        self.sum = self
            .wrapper
            .join(self.sum, self.wrapper.sum(&self.bytes[..count]));
        self.bytes.drain(..count);
    }

    fn into_sum(mut self) -> Checksum {
        self.forget(self.bytes.len());
        self.sum
    }
}

pub struct Inflater {
    fixed: Codes,
}

impl Inflater {
    pub fn new() -> Self {
        Self {
            fixed: Codes::new(&fixed_lengths(), MAIN_SYMBOLS).expect("the fixed codes are whole"),
        }
    }

    /// Walks the blocks of one member, and returns the sum of their content.
    pub fn walk(
        &self,
        input: &mut Stream,
        wrapper: Wrapper,
        recorder: &mut Recorder,
    ) -> Walked<Checksum> {
        let cursor = &mut Cursor { input, bit: 0 };
        let mut window = Window {
            bytes: Vec::new(),
            wrapper,
            sum: Checksum::default(),
        };
        loop {
            recorder.begin(Part::Block);
            let (last, kind) = (cursor.read(1)? == 1, cursor.read(2)?);
            let Some(&coding) = ["stored", "fixed", "dynamic"].get(kind) else {
                return Err(cursor.damage(Fault::BlockType).into());
            };
            recorder.field("coding", Field::Word(coding));
            recorder.field("last", Field::Flag(last));
            recorder.charge_up_to(Purpose::Framing, cursor.position());
            match kind {
                0 => walk_stored(cursor, &mut window, recorder)?,
                1 => Self::walk_coded(&self.fixed, cursor, &mut window, recorder)?,
                _ => {
                    let codes = Codes::read(cursor)?;
                    recorder.charge_up_to(Purpose::Tables, cursor.position());
                    Self::walk_coded(&codes, cursor, &mut window, recorder)?;
                }
            }
            if last {
                cursor.align()?;
                recorder.end_at(cursor.position())?;
                return Ok(window.into_sum());
            }
            recorder.end_at(cursor.position())?;
        }
    }

    fn walk_coded(
        codes: &Codes,
        cursor: &mut Cursor,
        window: &mut Window,
        recorder: &mut Recorder,
    ) -> Walked {
        let reserved = Fault::ReservedSymbol;
        loop {
            window.forget_the_unreachable();
            let start = cursor.position();
            let bits = |cursor: &Cursor| (cursor.position() - start) as u32;
            let symbol = cursor.symbol(&codes.main)?;
            if let Ok(byte) = u8::try_from(symbol) {
                window.bytes.push(byte);
                recorder.token(Kind::Literal, &[byte], &[(Purpose::Literals, bits(cursor))])?;
                continue;
            }
            if symbol == END_OF_BLOCK {
                return recorder.token(Kind::End, &[], &[(Purpose::Framing, bits(cursor))]);
            }
            let len = least_length(symbol).ok_or_else(|| cursor.damage(reserved))?
                + cursor.read(length_width(symbol))?;
            let length_bits = bits(cursor);

            let symbol = cursor.symbol(&codes.offsets)?;
            let offset = least_offset(symbol).ok_or_else(|| cursor.damage(reserved))?
                + cursor.read(offset_width(symbol))?;
            let text = super::lz77::repeat(&mut window.bytes, offset, len);
            let text = text.map_err(|fault| cursor.damage(fault))?;
            let costs = [
                (Purpose::Lengths, length_bits),
                (Purpose::Offsets, bits(cursor) - length_bits),
            ];
            let offset = offset as u32;
            recorder.token(Kind::Match { offset }, text, &costs)?;
        }
    }
}

fn walk_stored(cursor: &mut Cursor, window: &mut Window, recorder: &mut Recorder) -> Walked {
    cursor.align()?;
    let (len, complement) = (cursor.read(16)?, cursor.read(16)?);
    if len ^ complement != 0xFFFF {
        return Err(cursor.damage(Fault::StoredLengths).into());
    }
    recorder.charge_up_to(Purpose::Framing, cursor.position());
    window.forget_the_unreachable();
    for _ in 0..len {
        let [byte] = cursor.input.take()?;
        window.bytes.push(byte);
        recorder.stored(byte)?;
    }
    Ok(())
}
