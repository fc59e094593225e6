//! The few SIMD operations that the compiler does not generate by itself. On every processor, each
//! gives the same result as its version in [`plain`].
#![allow(unsafe_code)]

#[cfg_attr(target_arch = "x86_64", path = "sse2.rs")]
#[cfg_attr(
    all(target_arch = "aarch64", target_endian = "little"),
    path = "neon.rs"
)]
#[cfg(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_endian = "little")
))]
pub mod native;
#[allow(dead_code)]
pub mod plain;
#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_endian = "little")
)))]
pub use plain as native;

#[cfg(target_arch = "x86_64")]
mod wide;

use super::Cpu;
pub use native::{add_lanes, eight_digits, equal_bytes, prefetch_address};

/// Returns from the function with the AVX2 or AVX-512 version, if the processor has it.
macro_rules! prefer {
    ($has:expr, $form:expr) => {
        #[cfg(target_arch = "x86_64")]
        if $has {
            // SAFETY: a `Cpu` says so only after the features have been detected.
            return unsafe { $form };
        }
    };
}

/// These are fast only inside `hot_loop!`.
impl Cpu {
    /// The byte of `table` at each index, which is below 16; or 0 if it has the bit [`NO_BYTE`].
    #[inline(always)]
    pub fn shuffle(self, table: [u8; 16], indices: [u8; 16]) -> [u8; 16] {
        prefer!(self.has_avx2(), wide::shuffle(table, indices));
        native::shuffle(table, indices)
    }

    /// Spreads the first `bytes` over the `lanes` whose bits are set. The others get 0.
    #[inline(always)]
    pub fn expand(self, bytes: [u8; 8], lanes: u8) -> [u8; 8] {
        let widened = |bytes: [u8; 8]| bytemuck::cast([bytes, [0; 8]]);
        let expanded = self.shuffle(widened(bytes), widened(EXPANSIONS[usize::from(lanes)]));
        bytemuck::cast::<_, [[u8; 8]; 2]>(expanded)[0]
    }

    /// The lowest `width` bits of `word`. Only the lowest byte of `width` counts, and is below 64.
    #[inline(always)]
    pub fn low_bits(self, word: u64, width: u32) -> u64 {
        prefer!(self.has_avx2(), std::arch::x86_64::_bzhi_u64(word, width));
        word & (1u64.wrapping_shl(width) - 1)
    }

    /// Bit `i` tells whether `a[i] == b[i]`.
    #[inline(always)]
    pub fn equal_positions(self, a: &[u8; 32], b: &[u8; 32]) -> u32 {
        prefer!(self.has_avx2(), wide::equal_positions(a, b));
        equal_positions(a, b)
    }

    /// As [`positions`], for a whole cache line in as few vectors as the build allows.
    #[inline(always)]
    pub fn positions(self, line: &[u8; 64], wanted: impl Fn(u8) -> bool) -> u64 {
        prefer!(
            self.has_avx512(),
            wide::movemask_avx512(masks(line, wanted))
        );
        prefer!(self.has_avx2(), wide::movemask_avx2(masks(line, wanted)));
        positions(line, wanted)
    }

    /// Adds `(to - from) * factor >> 16` to each sum. `factor` is not negative.
    #[inline(always)]
    pub fn add_scaled_differences(
        self,
        sums: [i16; 16],
        from: [i16; 16],
        to: [i16; 16],
        factor: i16,
    ) -> [i16; 16] {
        prefer!(
            self.has_avx2(),
            wide::add_scaled_differences(sums, from, to, factor)
        );
        let [sums, from, to]: [[[i16; 8]; 2]; 3] = bytemuck::cast([sums, from, to]);
        let half =
            |half: usize| native::add_scaled_differences(sums[half], from[half], to[half], factor);
        bytemuck::cast([half(0), half(1)])
    }

    /// The last index whose value is at most `bound`, which is below `i16::MAX`. The first value is
    /// taken as 0, and the others are sorted.
    #[inline(always)]
    pub fn last_at_most(self, values: &[i16; 16], bound: i16) -> usize {
        prefer!(self.has_avx2(), wide::last_at_most(values, bound));
        values[1..].iter().filter(|&&value| value <= bound).count()
    }

    /// Bit `i` tells whether `minuend - words[i]` is from 1 to `most`.
    #[inline(always)]
    pub fn differences_within(self, minuend: u32, words: &[u32; 16], most: u32) -> u32 {
        prefer!(
            self.has_avx512(),
            wide::differences_within(minuend, words, most)
        );
        native::differences_within(minuend, words, most)
    }

    /// Moves the words up to make room for `first`, and returns the one that drops out.
    #[inline(always)]
    pub fn push_front(self, words: &mut [u32; 16], first: u32) -> u32 {
        prefer!(self.has_avx512(), wide::push_front(words, first));
        native::push_front(words, first)
    }
}

/// The index that shuffles in a zero.
pub const NO_BYTE: u8 = 0x80;

/// For each set of eight lanes, the shuffle that expands consecutive bytes into those lanes.
pub static EXPANSIONS: [[u8; 8]; 256] = {
    let mut shuffles = [[NO_BYTE; 8]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (set, lane) = (index / 8, index % 8);
        if set >> lane & 1 == 1 {
            shuffles[set][lane] = (set % (1 << lane)).count_ones() as u8;
        }
        index += 1;
    }
    shuffles
};

/// Asks for `items[index]` to be cached. Any index is harmless.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    prefetch_address(items.as_ptr().wrapping_add(index).cast());
}

/// The `N` bytes at `position`. In a loop this takes one comparison, where a range takes three
/// instructions more.
#[inline(always)]
pub fn array_at<const N: usize>(text: &[u8], position: usize) -> Option<&[u8; N]> {
    // SAFETY: `position + N` is at most the length.
    (position < (text.len() + 1).saturating_sub(N))
        .then(|| unsafe { &*text.as_ptr().add(position).cast() })
}

#[inline(always)]
pub fn array_at_mut<const N: usize>(text: &mut [u8], position: usize) -> Option<&mut [u8; N]> {
    // SAFETY: `position + N` is at most the length.
    (position < (text.len() + 1).saturating_sub(N))
        .then(|| unsafe { &mut *text.as_mut_ptr().add(position).cast() })
}

/// The `N` bytes at `position`, with `filler` past the end.
#[inline(always)]
pub fn padded<const N: usize>(text: &[u8], position: usize, filler: u8) -> [u8; N] {
    // Both cases give a reference, since joining two arrays would take the usual one through the stack.
    let tail;
    *match array_at(text, position) {
        Some(bytes) => bytes,
        None => {
            tail = padded_tail(text, position, filler);
            &tail
        }
    }
}

/// It takes its arguments by value, so that the loops that call it need not keep them in memory.
#[cold]
#[inline(never)]
fn padded_tail<const N: usize>(text: &[u8], position: usize, filler: u8) -> [u8; N] {
    let (rest, mut bytes) = (text.get(position..).unwrap_or_default(), [filler; N]);
    let len = rest.len().min(N);
    bytes[..len].copy_from_slice(&rest[..len]);
    bytes
}

/// Bit `i` tells whether `bytes[i]` is `wanted`, which should have no branch. `N` is 16, 32 or 64.
#[inline(always)]
pub fn positions<const N: usize>(bytes: &[u8; N], wanted: impl Fn(u8) -> bool) -> u64 {
    let mut found = 0;
    for (index, vector) in bytes.as_chunks::<16>().0.iter().enumerate() {
        found |= u64::from(native::movemask(masks(vector, &wanted))) << (16 * index);
    }
    found
}

/// All ones for each byte that is `wanted`.
#[inline(always)]
fn masks<const N: usize>(bytes: &[u8; N], wanted: impl Fn(u8) -> bool) -> [u8; N] {
    from_fn(
        #[inline(always)]
        |index| u8::from(wanted(bytes[index])).wrapping_neg(),
    )
}

/// As `std::array::from_fn`, which is a call for each byte unless the build optimizes across codegen units.
#[inline(always)]
pub fn from_fn<const N: usize>(byte_at: impl Fn(usize) -> u8) -> [u8; N] {
    let mut bytes = [0; N];
    for (index, byte) in bytes.iter_mut().enumerate() {
        *byte = byte_at(index);
    }
    bytes
}

/// Bit `i` tells whether `a[i] == b[i]`.
#[inline(always)]
pub fn equal_positions(a: &[u8; 32], b: &[u8; 32]) -> u32 {
    let (a, b) = (a.as_chunks().0, b.as_chunks().0);
    equal_bytes(&a[0], &b[0]) | equal_bytes(&a[1], &b[1]) << 16
}

/// How many of the bytes are `wanted`, which should have no branch.
#[inline(always)]
pub fn count(bytes: &[u8], wanted: impl Fn(u8) -> bool) -> usize {
    let mut count = 0;
    for piece in bytes.chunks(192) {
        count += usize::from(
            piece
                .iter()
                .fold(0u8, |count, &byte| count + u8::from(wanted(byte))),
        );
    }
    count
}

/// The sum of the bytes. Each must be less than 256 * 16 / `N`.
#[inline(always)]
pub fn sum<const N: usize>(bytes: &[u8; N]) -> u32 {
    let mut sums = [0; 16];
    for vector in bytes.as_chunks::<16>().0 {
        sums = from_fn(|index| sums[index] + vector[index]);
    }
    native::sum_of(sums)
}

#[inline(always)]
pub fn either(a: [u8; 16], b: [u8; 16]) -> [u8; 16] {
    from_fn(|index| a[index] | b[index])
}

/// The first `len` bytes of `front`, and the rest of `back`. `len` is at most 32.
#[inline(always)]
pub fn splice(front: &[u8; 32], back: &[u8; 32], len: usize) -> [u8; 32] {
    #[repr(align(64))]
    struct CacheLine([[u8; 32]; 2]);
    const MASKS: &CacheLine = &CacheLine([[u8::MAX; 32], [0; 32]]);
    let mask = &MASKS.0.as_flattened()[32 - len.min(32)..][..32];
    from_fn(
        #[inline(always)]
        |index| back[index] ^ (front[index] ^ back[index]) & mask[index],
    )
}

/// The lowest byte of the first word comes first.
#[inline(always)]
pub fn from_words(words: [u64; 2]) -> [u8; 16] {
    bytemuck::cast([words[0].to_le(), words[1].to_le()])
}
