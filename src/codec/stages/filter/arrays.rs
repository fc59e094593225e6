//! Records of numbers: sound, images, grids, measurements. Each field becomes differences, in planes of bytes.

use crate::bits::{ByteReader, varint};
use crate::platform::Cpu;
use crate::platform::simd::{NO_BYTE, add_lanes};
use bytemuck::Pod;

pub const MAX_RECORD: usize = 256;

/// How a field's numbers become small.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delta {
    None,
    /// The step from the record before.
    Step,
    /// That step, less all, three quarters or half of the step that led to the record a row earlier.
    Whole,
    Most,
    Half,
}

impl Delta {
    pub const ALL: [Self; 5] = [Self::None, Self::Step, Self::Whole, Self::Most, Self::Half];

    pub fn uses_rows(self) -> bool {
        self as u8 > Self::Step as u8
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
    /// In records, and at least 1.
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
        let fields = self
            .fields
            .iter()
            .map(|it| it.width.ilog2() as u8 + 4 * it.delta as u8);
        counts
            .into_iter()
            .flat_map(|count| varint(count as u64))
            .chain(fields)
    }

    pub fn read(input: &mut ByteReader) -> Option<Self> {
        let (counts, row) = (input.count(2 * MAX_RECORD + 1)?, input.count(1 << 24)?);
        let field = |&byte: &u8| {
            Some(Field {
                width: 1 << (byte % 4),
                delta: *Delta::ALL.get(usize::from(byte / 4))?,
            })
        };
        let layout = Self {
            fields: input
                .take(counts / 2)?
                .iter()
                .map(field)
                .collect::<Option<_>>()?,
            is_big_endian: counts % 2 == 1,
            row,
        };
        (row > 0 && (1..=MAX_RECORD).contains(&layout.record_len())).then_some(layout)
    }

    /// Turns whole `records` into as many bytes of `planes`, or with `JOIN` the other way round.
    #[inline(always)]
    pub fn convert<const JOIN: bool>(
        &self,
        cpu: Cpu,
        from: &[u8],
        to: &mut [u8],
        scratch: &mut Vec<u64>,
    ) {
        let record_len = self.record_len();
        let (count, mut offset) = (from.len() / record_len, 0);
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
            scratch.resize((count * field.width).div_ceil(8).max(scratch.len()), 0);
            match field.width {
                1 => pass.run::<JOIN, 1, i8>(from, to, scratch),
                2 => pass.run::<JOIN, 2, i16>(from, to, scratch),
                4 => pass.run::<JOIN, 4, i32>(from, to, scratch),
                _ => pass.run::<JOIN, 8, i64>(from, to, scratch),
            }
            offset += field.width;
        }
    }
}

/// A signed integer of `N` bytes, with arithmetic that wraps.
trait Number<const N: usize>: Pod {
    fn from_bytes(bytes: [u8; N]) -> Self;
    fn to_bytes(self) -> [u8; N];
    /// By a shift, which runs on vectors, as indexing the bytes does not.
    fn byte(self, index: usize) -> u8;
    fn swapped_if(self, condition: bool) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    /// What a row's `delta` takes of this step.
    fn share(self, delta: Delta) -> Self;
    /// 0, -1, 1, -2 … become 0, 1, 2, 3 …, so that the high bytes of a small number are 0 whatever its sign.
    fn folded(self) -> Self;
    fn unfolded(self) -> Self;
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
                    Delta::Most => self - (self >> 2),
                    Delta::Half => self >> 1,
                    _ => self,
                }
            }
            #[inline(always)]
            fn folded(self) -> Self { self << 1 ^ self >> (Self::BITS - 1) }
            #[inline(always)]
            fn unfolded(self) -> Self { (self.cast_unsigned() >> 1).cast_signed() ^ -(self & 1) }
        }
    )+};
}
numbers!(i8, 1; i16, 2; i32, 4; i64, 8);

/// The work on one field. Each step is a loop of its own, so that most run on vectors.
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
    fn run<const JOIN: bool, const N: usize, T: Number<N>>(
        self,
        from: &[u8],
        to: &mut [u8],
        scratch: &mut [u64],
    ) {
        let numbers = &mut bytemuck::cast_slice_mut::<_, T>(scratch)[..self.count];
        let planes = self.offset * self.count..(self.offset + N) * self.count;
        if JOIN {
            gather_planes(&from[planes], numbers);
            self.follow_rows::<true, N, T>(numbers);
            if self.delta != Delta::None {
                accumulate(self.cpu, numbers);
            }
            self.store_records(numbers, to);
        } else {
            self.load_records(from, numbers);
            self.follow_rows::<false, N, T>(numbers);
            for (index, plane) in to[planes].chunks_exact_mut(self.count).enumerate() {
                for (byte, number) in plane.iter_mut().zip(&*numbers) {
                    *byte = number.folded().byte(index % N);
                }
            }
        }
    }

    #[inline(always)]
    fn load_records<const N: usize, T: Number<N>>(self, records: &[u8], numbers: &mut [T]) {
        let mut before = T::zeroed();
        let mut step = |bytes: [u8; N]| {
            let number = T::from_bytes(bytes).swapped_if(self.is_big_endian);
            let before = std::mem::replace(&mut before, number);
            if self.delta == Delta::None {
                number
            } else {
                number.minus(before)
            }
        };
        if self.record_len == N {
            for (number, &bytes) in numbers.iter_mut().zip(records.as_chunks().0) {
                *number = step(bytes);
            }
        } else {
            for (number, record) in numbers
                .iter_mut()
                .zip(records.chunks_exact(self.record_len))
            {
                *number = step(
                    *record[self.offset..]
                        .first_chunk()
                        .expect("the field is in the record"),
                );
            }
        }
    }

    #[inline(always)]
    fn store_records<const N: usize, T: Number<N>>(self, numbers: &[T], records: &mut [u8]) {
        let spell = |number: T| number.swapped_if(self.is_big_endian).to_bytes();
        if self.record_len == N {
            for (&number, bytes) in numbers.iter().zip(records.as_chunks_mut().0) {
                *bytes = spell(number);
            }
        } else {
            for (&number, record) in numbers
                .iter()
                .zip(records.chunks_exact_mut(self.record_len))
            {
                record[self.offset..][..N].copy_from_slice(&spell(number));
            }
        }
    }

    /// Takes from each step its share of the one a row before, or adds that again.
    #[inline(always)]
    fn follow_rows<const JOIN: bool, const N: usize, T: Number<N>>(self, steps: &mut [T]) {
        let apply = |step: T, above: T| {
            if JOIN {
                step.plus(above.share(self.delta))
            } else {
                step.minus(above.share(self.delta))
            }
        };
        if !self.delta.uses_rows() {
        } else if JOIN && self.row == 1 && self.delta == Delta::Whole {
            accumulate(self.cpu, steps);
        } else if self.row == 1 {
            let mut above = T::zeroed();
            for step in steps {
                let new = apply(*step, above);
                above = if JOIN { new } else { *step };
                *step = new;
            }
        } else {
            let rows = self.count.div_ceil(self.row);
            for row in (1..rows).map(|row| if JOIN { row } else { rows - row }) {
                let (above, steps) = steps[(row - 1) * self.row..].split_at_mut(self.row);
                steps
                    .iter_mut()
                    .zip(above)
                    .for_each(|(step, above)| *step = apply(*step, *above));
            }
        }
    }
}

/// Turns steps into their running sums. Each vector sums its own lanes, so only one addition waits for the vector before.
#[inline(always)]
fn accumulate<const N: usize, T: Number<N>>(cpu: Cpu, steps: &mut [T]) {
    const fn moved_up(bytes: usize) -> [u8; 16] {
        (0x0F0E_0D0C_0B0A_0908_0706_0504_0302_0100_u128 << (8 * bytes)
            | u128::from_le_bytes([NO_BYTE; 16]) >> (128 - 8 * bytes))
            .to_le_bytes()
    }
    let last_lane = std::array::from_fn(|index| (16 - N + index % N) as u8);
    let (vectors, _) = bytemuck::cast_slice_mut::<_, u8>(steps).as_chunks_mut::<16>();
    let (done, mut before) = (vectors.len() * 16 / N, [0; 16]);
    for vector in vectors {
        let mut sums = *vector;
        // Written out, because as a loop the compiler works out the shuffles anew for each vector.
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
    for index in done.max(1)..steps.len() {
        steps[index] = steps[index].plus(steps[index - 1]);
    }
}

#[inline(always)]
fn gather_planes<const N: usize, T: Number<N>>(planes: &[u8], numbers: &mut [T]) {
    let count = numbers.len();
    let planes: [&[u8]; N] = std::array::from_fn(|index| &planes[index * count..][..count]);
    for (index, number) in numbers.iter_mut().enumerate() {
        *number = T::from_bytes(std::array::from_fn(|byte| planes[byte][index])).unfolded();
    }
}
