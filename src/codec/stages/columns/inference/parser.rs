//! Parses numbers of a given format, with SIMD for digits, validated by a round trip.
//!
//! It takes the digits from where the format puts them, and checks nothing. A value counts as a
//! number only if printing the result gives the value back, so the rules for zeros, signs and
//! points live in the printer alone.

use crate::codec::stages::columns::digit_format::{
    DigitFormat, DigitPrinter, MAX_PRINTED_LEN, PLACE, PLACES, ROOM,
};
use crate::codec::stages::columns::predictor::{Cell, ESCAPE, cell};
use crate::codec::stages::columns::{NumberFormat, Span, padded};
use crate::platform::{Cpu, hot_loop, rarely, simd};
use std::hint::select_unpredictable as select;

const BATCH: usize = 32;

/// Fills a cell for each value: its number, or 0 and an escape.
pub fn parse(cpu: Cpu, format: &NumberFormat, text: &[u8], values: &[Span], cells: &mut [Cell]) {
    match format {
        NumberFormat::Digits(format) => parse_digits(cpu, format, text, values, cells),
        NumberFormat::Binary(format) => hot_loop!(cpu, || format.specialized(
            #[inline(always)]
            |format| {
                for (value, slot) in values.iter().zip(cells) {
                    let word = u64::from_le_bytes(padded(text, value.start as usize, 0));
                    let number = format.parse(word, value.len);
                    *slot = select(number.is_some(), cell(number.unwrap_or(0), false), ESCAPE);
                }
            }
        )),
        NumberFormat::Table(_) => unreachable!("a table is never guessed"),
    }
}

fn parse_digits(cpu: Cpu, format: &DigitFormat, text: &[u8], values: &[Span], cells: &mut [Cell]) {
    let printer = DigitPrinter::new(format);
    let parser = Parser::new(format, &printer);
    // Each step runs over a whole batch: comparing a number right after printing it would stall on
    // store forwarding.
    let (mut printed, mut spans) = (
        [0; BATCH * MAX_PRINTED_LEN + ROOM],
        [Span::default(); BATCH],
    );
    let mut ahead = values.chunks(BATCH).skip(1);
    for (values, cells) in values.chunks(BATCH).zip(cells.chunks_mut(BATCH)) {
        for later in ahead.next().unwrap_or_default() {
            // Half of all vectors lie in two cache lines.
            simd::prefetch(text, later.start as usize);
            simd::prefetch(text, later.start as usize + 31);
        }
        parser.read_all(cpu, text, values, cells);
        (printer.print(cpu, cells, &[1; BATCH], &mut printed, 0, &mut spans))
            .expect("there is room");
        escape_differences(cpu, [text, &printed], [values, &spans], cells);
    }
}

/// Turns each number into its cell, or into an escape if it does not print as its value.
fn escape_differences(
    cpu: Cpu,
    [text, printed]: [&[u8]; 2],
    [values, spans]: [&[Span]; 2],
    cells: &mut [Cell],
) {
    hot_loop!(cpu, |cpu| {
        let (text, printed) = (text, printed);
        for ((&value, slot), &span) in values.iter().zip(cells).zip(spans) {
            let here = padded::<32>(text, value.start as usize, 0);
            let there = padded(printed, span.start as usize, 0);
            let equal = cpu.equal_positions(&here, &there).trailing_ones();
            let mut fits = (value.len == span.len) & (equal >= value.len);
            if value.len > 32 {
                rarely();
                fits = text[value.range()] == printed[span.range()];
            }
            *slot = select(fits, cell(*slot, false), ESCAPE);
        }
    })
}

#[derive(Clone, Copy)]
struct Parser {
    radix: u8,
    bound: u64,
    prefix_len: usize,
    suffix_len: usize,
    is_padded: bool,
    /// If the picture's end is optional: its decimal point, and the number of bytes from there to
    /// the end.
    point: Option<(u8, usize)>,
    /// Where each digit stands in the 32 bytes that end with the picture.
    places: [u8; PLACES],
}

impl Parser {
    fn new(format: &DigitFormat, printer: &DigitPrinter) -> Self {
        let body_len = PLACES - format.places() + format.picture.len();
        let point = format
            .picture
            .iter()
            .rposition(|&byte| byte != PLACE)
            .filter(|_| format.optional > 0);
        Self {
            radix: format.radix.digits().len() as u8,
            bound: format.radix.bound(),
            prefix_len: format.prefix.len(),
            suffix_len: format.suffix.len(),
            is_padded: format.width > 0,
            point: point.map(|point| (format.picture[point], format.picture.len() - point)),
            places: printer
                .positions
                .map(|position| position + (32 - body_len) as u8),
        }
    }

    fn read_all(&self, cpu: Cpu, text: &[u8], values: &[Span], numbers: &mut [i64]) {
        hot_loop!(cpu, |cpu| {
            // With copies of its own, the loop keeps all that does not change in registers.
            let (parser, text) = (*self, text);
            for (&value, number) in values.iter().zip(numbers) {
                *number = parser.number(cpu, text, value);
            }
        })
    }

    /// The result is within the radix's bound even if the value is not a number.
    #[inline(always)]
    fn number(&self, cpu: Cpu, text: &[u8], value: Span) -> i64 {
        let start = value.start as usize + self.prefix_len;
        let len = (value.len as usize)
            .saturating_sub(self.prefix_len + self.suffix_len)
            .min(32);
        let front = padded::<32>(text, start, 0);
        let spaces = match self.is_padded {
            true => simd::positions(&front, |byte| byte == b' ').trailing_ones(),
            false => 0,
        };
        let is_negative = simd::positions(&front, |byte| byte == b'-') >> spaces & 1 == 1;
        // The length that the value would have with all of its optional bytes.
        let whole = self.point.map_or(len, |(point, tail)| {
            (simd::positions(&front, |byte| byte == point) | 1 << len).trailing_zeros() as usize
                + tail
        });
        let indices = simd::from_fn::<PLACES>(
            #[inline(always)]
            |at| {
                let index = self.places[at].wrapping_add(whole as u8).wrapping_sub(32);
                index | u8::from(index >= len as u8).wrapping_neg()
            },
        );
        // An index outside a half gets its highest bit set, and so shuffles in a zero.
        let within = |half: u8| {
            simd::from_fn(
                #[inline(always)]
                |at| indices[at].wrapping_sub(half).saturating_add(0x70) & (simd::NO_BYTE | 15),
            )
        };
        let (lows, highs) = (within(0), within(16));
        let [low, high] = bytemuck::cast(front);
        let characters = simd::either(cpu.shuffle(low, lows), cpu.shuffle(high, highs));
        let [high, low] = simd::eight_digits(characters, self.radix);
        let magnitude = high
            .wrapping_mul(u64::from(self.radix).pow(8))
            .wrapping_add(low)
            .min(self.bound - 1) as i64;
        select(is_negative, -magnitude, magnitude)
    }
}
