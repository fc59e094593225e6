//! The filter for arrays of numeric records: sound, images, grids, measurements.
//!
//! Each field is delta coded, zigzag coded, and split into byte planes (Parquet's byte stream
//! split, Blosc's shuffle).

use crate::bits::{ByteReader, varint};
use crate::platform::Cpu;
use crate::platform::simd::{NO_BYTE, add_lanes};
use bytemuck::Pod;

pub const MAX_RECORD: usize = 256;

/// How a field is predicted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delta {
    None,
    /// The difference from the previous record.
    Previous,
    /// That difference, minus all, three quarters or half of the difference one row earlier. The
    /// first is the gradient predictor of image coding: left + above - above left.
    Gradient,
    ThreeQuarterGradient,
    HalfGradient,
    /// No prediction, and a rotation in place of zigzag. It moves a float's sign to the lowest bit,
    /// so that the exponent, which is all that compresses in noisy floats, fills the top byte.
    Float,
}

impl Delta {
    pub const ALL: [Self; 6] = [
        Self::None,
        Self::Previous,
        Self::Gradient,
        Self::ThreeQuarterGradient,
        Self::HalfGradient,
        Self::Float,
    ];

    pub fn uses_rows(self) -> bool {
        self.is_difference() && self != Self::Previous
    }

    pub fn is_difference(self) -> bool {
        !matches!(self, Self::None | Self::Float)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// 1, 2, 4 or 8 bytes.
    pub width: usize,
    pub delta: Delta,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub fields: Vec<Field>,
    pub is_big_endian: bool,
    /// The records in a row of an image or grid; at least 1.
    pub row: usize,
}

impl Layout {
    pub fn record_len(&self) -> usize {
        self.fields.iter().map(|field| field.width).sum()
    }

    pub fn write(&self) -> impl Iterator<Item = u8> {
        let counts = [
            2 * self.fields.len() + usize::from(self.is_big_endian),
            self.row,
        ];
        let field = |it: &Field| it.width.ilog2() as u8 + 4 * it.delta as u8;
        let counts = counts.into_iter().flat_map(|count| varint(count as u64));
        counts.chain(self.fields.iter().map(field))
    }

    pub fn read(input: &mut ByteReader) -> Option<Self> {
        let (counts, row) = (input.count(2 * MAX_RECORD + 1)?, input.count(1 << 24)?);
        let field = |&byte: &u8| {
            Some(Field {
                width: 1 << (byte % 4),
                delta: *Delta::ALL.get(usize::from(byte / 4))?,
            })
        };
        let fields = input.take(counts / 2)?.iter().map(field);
        let layout = Self {
            fields: fields.collect::<Option<_>>()?,
            is_big_endian: counts % 2 == 1,
            row,
        };
        (row > 0 && (1..=MAX_RECORD).contains(&layout.record_len())).then_some(layout)
    }

    /// Turns whole records into byte planes, or with `UNDO` the reverse. Any further bytes stay.
    #[inline(always)]
    pub fn convert<const UNDO: bool>(&self, cpu: Cpu, bytes: &mut [u8], scratch: &mut Vec<u64>) {
        let record_len = self.record_len();
        let count = bytes.len() / record_len;
        let words = |field: &Field| (count * field.width).div_ceil(8);
        scratch.resize(scratch.len().max(self.fields.iter().map(words).sum()), 0);
        // All fields are read before any is written, since they change places.
        for step in [Step::Read, Step::Write] {
            let (mut offset, mut rest) = (0, &mut scratch[..]);
            for field in self.fields.iter().filter(|_| count > 0) {
                let pass = Pass {
                    cpu,
                    record_len,
                    count,
                    offset,
                    delta: field.delta,
                    row: self.row,
                    is_big_endian: self.is_big_endian,
                };
                let numbers = rest.split_off_mut(..words(field)).expect("there is room");
                match field.width {
                    1 => pass.run::<UNDO, 1, i8>(step, bytes, numbers),
                    2 => pass.run::<UNDO, 2, i16>(step, bytes, numbers),
                    4 => pass.run::<UNDO, 4, i32>(step, bytes, numbers),
                    _ => pass.run::<UNDO, 8, i64>(step, bytes, numbers),
                }
                offset += field.width;
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Step {
    Read,
    Write,
}

/// A signed integer of `N` bytes, with arithmetic that wraps.
pub(super) trait Number<const N: usize>: Pod {
    fn from_bytes(bytes: [u8; N]) -> Self;
    fn to_bytes(self) -> [u8; N];
    /// Extracts a byte with a shift, which vectorizes where indexing does not.
    fn byte(self, index: usize) -> u8;
    fn swapped_if(self, condition: bool) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    /// The part of this difference that `delta` subtracts in the next row.
    fn share(self, delta: Delta) -> Self;
    /// 0, -1, 1, -2 … become 0, 1, 2, 3 …, so that the high bytes of a small number are 0 whatever
    /// its sign.
    fn zigzag(self) -> Self;
    fn unzigzag(self) -> Self;
    fn rotated_left(self, bits: u32) -> Self;
}

macro_rules! numbers {
    ($($signed:ty, $bytes:literal);+) => {$(
        impl Number<$bytes> for $signed {
            #[inline(always)]
            fn from_bytes(bytes: [u8; $bytes]) -> Self { Self::from_le_bytes(bytes) }
            #[inline(always)]
            fn to_bytes(self) -> [u8; $bytes] { self.to_le_bytes() }
            #[inline(always)]
            fn byte(self, index: usize) -> u8 { (self >> (8 * index)) as u8 }
            #[inline(always)]
            fn swapped_if(self, condition: bool) -> Self { if condition { self.swap_bytes() } else { self } }
            #[inline(always)]
            fn plus(self, other: Self) -> Self { self.wrapping_add(other) }
            #[inline(always)]
            fn minus(self, other: Self) -> Self { self.wrapping_sub(other) }
            #[inline(always)]
            fn share(self, delta: Delta) -> Self {
                match delta {
                    Delta::ThreeQuarterGradient => self - (self >> 2),
                    Delta::HalfGradient => self >> 1,
                    _ => self,
                }
            }
            #[inline(always)]
            fn zigzag(self) -> Self { self << 1 ^ self >> (Self::BITS - 1) }
            #[inline(always)]
            fn unzigzag(self) -> Self { (self.cast_unsigned() >> 1).cast_signed() ^ -(self & 1) }
            #[inline(always)]
            fn rotated_left(self, bits: u32) -> Self { self.rotate_left(bits) }
        }
    )+};
}
numbers!(i8, 1; i16, 2; i32, 4; i64, 8);

/// The conversion of one field. Each step is a separate loop, so that most of them vectorize.
#[derive(Clone, Copy)]
struct Pass {
    cpu: Cpu,
    record_len: usize,
    count: usize,
    offset: usize,
    delta: Delta,
    row: usize,
    is_big_endian: bool,
}

impl Pass {
    #[inline(always)]
    fn run<const UNDO: bool, const N: usize, T: Number<N>>(
        self,
        step: Step,
        bytes: &mut [u8],
        scratch: &mut [u64],
    ) {
        let numbers = &mut bytemuck::cast_slice_mut::<_, T>(scratch)[..self.count];
        let planes = self.offset * self.count..(self.offset + N) * self.count;
        match (UNDO, step, self.delta) {
            (false, Step::Read, _) => {
                self.load_records(bytes, numbers);
                self.predict_from_above::<false, N, T>(numbers);
            }
            (false, Step::Write, Delta::Float) => {
                scatter_planes(numbers, &mut bytes[planes], |it| it.rotated_left(1))
            }
            (false, Step::Write, _) => scatter_planes(numbers, &mut bytes[planes], T::zigzag),
            (true, Step::Read, Delta::Float) => gather_planes(&bytes[planes], numbers, |it| {
                it.rotated_left(8 * N as u32 - 1)
            }),
            (true, Step::Read, _) => gather_planes(&bytes[planes], numbers, T::unzigzag),
            (true, Step::Write, _) => {
                self.predict_from_above::<true, N, T>(numbers);
                if self.delta.is_difference() {
                    prefix_sum(self.cpu, numbers);
                }
                self.store_records(numbers, bytes);
            }
        }
    }

    #[inline(always)]
    fn load_records<const N: usize, T: Number<N>>(self, records: &[u8], numbers: &mut [T]) {
        let mut before = T::zeroed();
        let mut difference = |bytes: [u8; N]| {
            let number = T::from_bytes(bytes).swapped_if(self.is_big_endian);
            let before = std::mem::replace(&mut before, number);
            if self.delta.is_difference() {
                number.minus(before)
            } else {
                number
            }
        };
        if self.record_len == N {
            for (number, &bytes) in numbers.iter_mut().zip(records.as_chunks().0) {
                *number = difference(bytes);
            }
        } else {
            let records = records.chunks_exact(self.record_len);
            for (number, record) in numbers.iter_mut().zip(records) {
                *number = difference(*record[self.offset..].first_chunk().expect("it fits"));
            }
        }
    }

    #[inline(always)]
    fn store_records<const N: usize, T: Number<N>>(self, numbers: &[T], records: &mut [u8]) {
        let to_bytes = |number: T| number.swapped_if(self.is_big_endian).to_bytes();
        if self.record_len == N {
            for (&number, bytes) in numbers.iter().zip(records.as_chunks_mut().0) {
                *bytes = to_bytes(number);
            }
        } else {
            let records = records.chunks_exact_mut(self.record_len);
            for (&number, record) in numbers.iter().zip(records) {
                record[self.offset..][..N].copy_from_slice(&to_bytes(number));
            }
        }
    }

    /// Subtracts from each difference its share of the one a row earlier, or with `UNDO` adds it
    /// back.
    #[inline(always)]
    fn predict_from_above<const UNDO: bool, const N: usize, T: Number<N>>(
        self,
        differences: &mut [T],
    ) {
        let apply = |difference: T, above: T| {
            if UNDO {
                difference.plus(above.share(self.delta))
            } else {
                difference.minus(above.share(self.delta))
            }
        };
        if !self.delta.uses_rows() {
        } else if UNDO && self.row == 1 && self.delta == Delta::Gradient {
            prefix_sum(self.cpu, differences);
        } else if self.row == 1 {
            let mut above = T::zeroed();
            for difference in differences {
                let new = apply(*difference, above);
                above = if UNDO { new } else { *difference };
                *difference = new;
            }
        } else {
            let rows = self.count.div_ceil(self.row);
            for row in (1..rows).map(|row| if UNDO { row } else { rows - row }) {
                let (above, differences) =
                    differences[(row - 1) * self.row..].split_at_mut(self.row);
                differences
                    .iter_mut()
                    .zip(above)
                    .for_each(|(difference, above)| *difference = apply(*difference, *above));
            }
        }
    }
}

/// A SIMD prefix sum. Each vector sums its own lanes first, so only one addition depends on the
/// previous vector.
#[inline(always)]
fn prefix_sum<const N: usize, T: Number<N>>(cpu: Cpu, differences: &mut [T]) {
    const fn moved_up(bytes: usize) -> [u8; 16] {
        (0x0F0E_0D0C_0B0A_0908_0706_0504_0302_0100_u128 << (8 * bytes)
            | u128::from_le_bytes([NO_BYTE; 16]) >> (128 - 8 * bytes))
            .to_le_bytes()
    }
    let last_lane = std::array::from_fn(|index| (16 - N + index % N) as u8);
    let (vectors, _) = bytemuck::cast_slice_mut::<_, u8>(differences).as_chunks_mut::<16>();
    let (done, mut before) = (vectors.len() * 16 / N, [0; 16]);
    for vector in vectors {
        let mut sums = *vector;
        // Unrolled by hand: in a loop, the compiler rebuilds the shuffle masks for each vector.
        if N == 1 {
            sums = add_lanes::<N>(sums, cpu.shuffle(sums, const { moved_up(1) }));
        }
        if N <= 2 {
            sums = add_lanes::<N>(sums, cpu.shuffle(sums, const { moved_up(2) }));
        }
        if N <= 4 {
            sums = add_lanes::<N>(sums, cpu.shuffle(sums, const { moved_up(4) }));
        }
        sums = add_lanes::<N>(sums, cpu.shuffle(sums, const { moved_up(8) }));
        *vector = add_lanes::<N>(sums, before);
        before = add_lanes::<N>(before, cpu.shuffle(sums, last_lane));
    }
    for index in done.max(1)..differences.len() {
        differences[index] = differences[index].plus(differences[index - 1]);
    }
}

#[inline(always)]
fn scatter_planes<const N: usize, T: Number<N>>(
    numbers: &[T],
    planes: &mut [u8],
    map: impl Fn(T) -> T,
) {
    for (index, plane) in planes.chunks_exact_mut(numbers.len()).enumerate() {
        for (byte, &number) in plane.iter_mut().zip(numbers) {
            *byte = map(number).byte(index % N);
        }
    }
}

#[inline(always)]
fn gather_planes<const N: usize, T: Number<N>>(
    planes: &[u8],
    numbers: &mut [T],
    map: impl Fn(T) -> T,
) {
    let count = numbers.len();
    let planes: [&[u8]; N] = std::array::from_fn(|index| &planes[index * count..][..count]);
    for (index, number) in numbers.iter_mut().enumerate() {
        *number = map(T::from_bytes(std::array::from_fn(|byte| {
            planes[byte][index]
        })));
    }
}
