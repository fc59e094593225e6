//! A SIMD parser for numbers of a given format, validated by a round trip.
//!
//! It takes the digits from where the format puts them, and checks nothing. A value counts as a
//! number only if printing the result gives the value back, so the rules for zeros, signs and
//! points live in the printer alone.

use crate::codec::stages::columns::number_format::{NumberFormat, PLACE, PLACES, Printer, ROOM};
use crate::codec::stages::columns::predictor::{Cell, cell};
use crate::codec::stages::columns::{Span, padded};
use crate::platform::{Cpu, simd};
use std::hint::select_unpredictable as select;

const BATCH: usize = 32;

/// Fills a cell for each value: its number, or 0 and an escape.
pub fn parse(cpu: Cpu, format: &NumberFormat, text: &[u8], values: &[Span], cells: &mut [Cell]) {
    let (printer, parser) = (Printer::new(cpu, format), Parser::new(cpu, format));
    cpu.run(
        #[inline(always)]
        || {
            // Each step runs over a whole batch: comparing a number right after printing it would
            // stall on store forwarding.
            let (mut printed, mut spans) = ([0; BATCH * ROOM], [Span::default(); BATCH]);
            for (values, cells) in values.chunks(BATCH).zip(cells.chunks_mut(BATCH)) {
                for (&value, slot) in values.iter().zip(&mut *cells) {
                    *slot = parser.number(text, value);
                }
                for (index, (span, &number)) in spans.iter_mut().zip(&*cells).enumerate() {
                    *span = printer
                        .print(number, &mut printed, index * ROOM)
                        .expect("there is room");
                }
                for ((value, slot), span) in values.iter().zip(cells).zip(spans) {
                    let [here, there] = [
                        padded::<32>(text, value.start as usize, 0),
                        padded(&printed, span.start as usize, 0),
                    ];
                    let equal = simd::equal_positions(&here, &there).trailing_ones();
                    let fits = value.len == span.len
                        && (equal >= value.len || text[value.range()] == printed[span.range()]);
                    *slot = select(fits, cell(*slot, false), cell(0, true));
                }
            }
        },
    )
}

struct Parser {
    cpu: Cpu,
    radix: u64,
    bound: u64,
    prefix_len: usize,
    suffix_len: usize,
    /// If the picture's end is optional: its decimal point, and the number of bytes from there to
    /// the end.
    point: Option<(u8, usize)>,
    /// Where each digit stands in the 32 bytes that end with the picture.
    places: [u8; PLACES],
}

impl Parser {
    fn new(cpu: Cpu, format: &NumberFormat) -> Self {
        let body_len = PLACES - format.places() + format.picture.len();
        let point = format
            .picture
            .iter()
            .rposition(|&byte| byte != PLACE)
            .filter(|_| format.optional > 0);
        Self {
            cpu,
            radix: format.radix.digits().len() as u64,
            bound: format.radix.bound(),
            prefix_len: format.prefix.len(),
            suffix_len: format.suffix.len(),
            point: point.map(|point| (format.picture[point], format.picture.len() - point)),
            places: Printer::new(cpu, format)
                .positions
                .map(|position| position + (32 - body_len) as u8),
        }
    }

    /// The result is within the radix's bound even if the value is not a number.
    #[inline(always)]
    fn number(&self, text: &[u8], value: Span) -> i64 {
        let start = value.start as usize + self.prefix_len;
        let len = (value.len as usize)
            .saturating_sub(self.prefix_len + self.suffix_len)
            .min(32);
        let front = padded::<32>(text, start, 0);
        let spaces = simd::positions(&front, |byte| byte == b' ').trailing_ones();
        let is_negative = simd::positions(&front, |byte| byte == b'-') >> spaces & 1 == 1;
        // The length that the value would have with all of its optional bytes.
        let whole = self.point.map_or(len, |(point, tail)| {
            (simd::positions(&front, |byte| byte == point) | 1 << len).trailing_zeros() as usize
                + tail
        });
        let indices = self
            .places
            .map(|place| place.wrapping_add(whole as u8).wrapping_sub(32));
        let indices = indices.map(|index| select(index < len as u8, index, simd::NO_BYTE));
        let [low, high] = bytemuck::cast(front);
        let bytes = simd::either(
            self.cpu.shuffle(
                low,
                indices.map(|index| select(index < 16, index, simd::NO_BYTE)),
            ),
            self.cpu.shuffle(
                high,
                indices.map(|index| {
                    select(
                        index.wrapping_sub(16) < 16,
                        index.wrapping_sub(16),
                        simd::NO_BYTE,
                    )
                }),
            ),
        );
        let digits = bytes.map(|byte| {
            (byte.saturating_sub(b'0').min(byte & 15) + select(byte > b'@', 9, 0)).min(15)
        });
        let [high, low] = bytemuck::cast::<_, [u64; 2]>(digits).map(|word| {
            let (word, radix) = (u64::from_le(word), self.radix);
            let twos = (word & 0x00FF_00FF_00FF_00FF) * radix + (word >> 8 & 0x00FF_00FF_00FF_00FF);
            let fours = (twos & 0xFFFF_0000_FFFF) * radix.pow(2) + (twos >> 16 & 0xFFFF_0000_FFFF);
            (fours & 0xFFFF_FFFF) * radix.pow(4) + (fours >> 32)
        });
        let magnitude = high
            .wrapping_mul(self.radix.pow(8))
            .wrapping_add(low)
            .min(self.bound - 1) as i64;
        select(is_negative, -magnitude, magnitude)
    }
}
