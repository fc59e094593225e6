//! How a column's numbers are written: as integers, fixed-point decimals, padded digits, dates and the like.

use super::Span;
use crate::bits::{ByteReader, varint};
use crate::platform::{Cpu, simd};

/// A number has this many digits, of which its form may hide some zeros.
pub const PLACES: usize = 16;
/// Stands for a digit in a picture.
pub const PLACE: u8 = b'0';
/// The longest prefix or suffix, the widest padding, and the most bytes of a picture that are not places.
pub const MOST: usize = 16;
const WIDEST: usize = 32;
/// More than writing one number touches: enough for the compiler to see that, and check no index.
pub const ROOM: usize = 192;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Radix {
    #[default]
    Decimal,
    LowerHex,
    UpperHex,
}

impl Radix {
    pub const ALL: [Self; 3] = [Self::Decimal, Self::LowerHex, Self::UpperHex];

    pub fn digits(self) -> &'static [u8] {
        [&b"0123456789"[..], b"0123456789abcdef", b"0123456789ABCDEF"][self as usize]
    }

    /// Magnitudes are below this.
    pub fn bound(self) -> u64 {
        if self == Self::Decimal {
            10u64.pow(PLACES as u32)
        } else {
            1 << 60
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Form {
    pub radix: Radix,
    pub prefix: Vec<u8>,
    /// The digits fill its places from the right. Those that are left stand before it, without leading zeros.
    pub picture: Vec<u8>,
    pub suffix: Vec<u8>,
    /// So many bytes are left off the end while they are as in the picture, as the zeros and the point of `1.00`.
    pub optional: usize,
    /// Spaces fill the sign and the digits to this width.
    pub width: usize,
}

impl Form {
    pub fn places(&self) -> usize {
        self.picture.iter().filter(|&&byte| byte == PLACE).count()
    }

    /// No number's text is longer.
    pub fn longest(&self) -> usize {
        let body = 1 + PLACES - self.places() + self.picture.len();
        self.prefix.len() + body.max(self.width) + self.suffix.len()
    }

    pub fn is_valid(&self) -> bool {
        let fixed = [
            self.prefix.len(),
            self.suffix.len(),
            self.picture.len() - self.places(),
        ];
        fixed.iter().all(|&len| len <= MOST)
            && self.places() <= PLACES
            && self.optional <= self.picture.len()
            && self.width <= WIDEST
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        out.extend([self.radix as u8, self.optional as u8, self.width as u8]);
        for bytes in [&self.prefix, &self.picture, &self.suffix] {
            out.extend(varint(bytes.len() as u64).chain(bytes.iter().copied()));
        }
    }

    pub(super) fn read(input: &mut ByteReader) -> Option<Self> {
        let form = Self {
            radix: *Radix::ALL.get(usize::from(input.byte()?))?,
            optional: input.byte()?.into(),
            width: input.byte()?.into(),
            prefix: input.counted_bytes()?.to_vec(),
            picture: input.counted_bytes()?.to_vec(),
            suffix: input.counted_bytes()?.to_vec(),
        };
        form.is_valid().then_some(form)
    }
}

/// A valid form, laid out for vectors. Its *body* is the picture after as many more places as make [`PLACES`].
pub struct Printer {
    cpu: Cpu,
    is_decimal: bool,
    digits: [u8; 16],
    affixes: [([u8; MOST], usize); 2],
    width: usize,
    /// The places before the picture.
    lead: usize,
    /// For each byte of the body: the digit that it shows or else none, and what it is if it shows none.
    sources: [u8; 64],
    fixed: [u8; 64],
    /// For each number of digits up to the last that is not zero, where the body ends.
    pub(super) ends: [u8; 32],
    /// Where each digit stands in the body.
    pub(super) positions: [u8; PLACES],
}

fn widened<const N: usize>(bytes: &[u8]) -> [u8; N] {
    std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0))
}

impl Printer {
    pub fn new(cpu: Cpu, form: &Form) -> Self {
        let lead = PLACES - form.places();
        let least_end = (lead + form.picture.len() - form.optional) as u8;
        let mut printer = Self {
            cpu,
            is_decimal: form.radix == Radix::Decimal,
            digits: widened(form.radix.digits()),
            affixes: [&form.prefix, &form.suffix].map(|bytes| (widened(bytes), bytes.len())),
            width: form.width,
            lead,
            sources: [simd::NO_BYTE; 64],
            fixed: [0; 64],
            ends: [least_end; 32],
            positions: [0; PLACES],
        };
        let mut digit = 0;
        for (position, &byte) in [PLACE; PLACES][..lead]
            .iter()
            .chain(&form.picture)
            .enumerate()
        {
            if byte == PLACE {
                (printer.sources[position], printer.positions[digit]) =
                    (digit as u8, position as u8);
                digit += 1;
                printer.ends[digit] = least_end.max(position as u8 + 1);
            } else {
                printer.fixed[position] = byte;
            }
        }
        printer
    }

    /// Writes a number, whose magnitude is within its radix's bound, at `start` of `text`. `None` if there is
    /// less than [`ROOM`].
    #[inline(always)]
    pub fn print(&self, number: i64, text: &mut [u8], start: usize) -> Option<Span> {
        let room: &mut [u8; ROOM] = text.get_mut(start..start + ROOM)?.try_into().ok()?;
        let magnitude = number.unsigned_abs();
        let digits = if self.is_decimal {
            decimal_digits(magnitude)
        } else {
            hex_digits(magnitude)
        };
        let shown = !simd::equal_bytes(&digits, &[0; 16]) & 0xFFFF;
        let first = (shown | 1 << self.lead).trailing_zeros() as usize % 32;
        let len = usize::from(self.ends[crate::bits::bit_length(shown) as usize % 32]) - first;

        let [(prefix, prefix_len), (suffix, suffix_len)] = self.affixes;
        let mut at = prefix_len % 32;
        room[..MOST].copy_from_slice(&prefix);
        let sign = usize::from(number < 0);
        if self.width > 0 {
            room[at..at + WIDEST].fill(b' ');
            at += self.width.saturating_sub(sign + len) % 64;
        }
        room[at] = b'-';
        at += sign;
        let characters = self.cpu.shuffle(self.digits, digits);
        for half in [0, 16] {
            let piece =
                |bytes: &[u8; 64]| *bytes[first + half..].first_chunk::<16>().expect("it fits");
            let (shown, fixed) = (
                self.cpu.shuffle(characters, piece(&self.sources)),
                piece(&self.fixed),
            );
            room[at + half..][..16].copy_from_slice(&simd::either(shown, fixed));
            if len <= 16 {
                break;
            }
        }
        at += len % 64;
        room[at..at + MOST].copy_from_slice(&suffix);
        Some(Span::new(start, start + at + suffix_len))
    }
}

/// The first digit is in the lowest byte.
#[inline(always)]
fn eight_decimal_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = (fours * 5243) >> 19 & 0x7F_0000_007F;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (twos * 103) >> 10 & 0x000F_000F_000F_000F;
    tens | (twos - 10 * tens) << 8
}

#[inline(always)]
fn decimal_digits(number: u64) -> [u8; 16] {
    const HALF: u64 = 100_000_000;
    let halves = match number {
        ..HALF => [0, eight_decimal_digits(number)],
        _ => [
            eight_decimal_digits(number / HALF),
            eight_decimal_digits(number % HALF),
        ],
    };
    simd::from_words(halves)
}

#[inline(always)]
fn hex_digits(number: u64) -> [u8; 16] {
    let spread = |half: u64| {
        let half = (half | half << 16) & 0x0000_FFFF_0000_FFFF;
        let half = (half | half << 8) & 0x00FF_00FF_00FF_00FF;
        ((half | half << 4) & 0x0F0F_0F0F_0F0F_0F0F).swap_bytes()
    };
    simd::from_words([spread(number >> 32), spread(number & 0xFFFF_FFFF)])
}
