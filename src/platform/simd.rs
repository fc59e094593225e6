//! The few vector operations that the compiler does not find by itself. They use SSE2, which every
//! x86-64 processor has, and give the same results as their plain forms elsewhere.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
pub use sse2::*;

#[cfg(not(target_arch = "x86_64"))]
pub use plain::*;

/// Asks for `items[index]` to be cached. Any index is harmless.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    prefetch_address(items.as_ptr().wrapping_add(index).cast());
}

#[cfg(any(test, not(target_arch = "x86_64")))]
mod plain {
    /// Bit `i` tells whether `a[i] == b[i]`.
    pub fn equal_bytes(a: &[u8; 16], b: &[u8; 16]) -> u32 {
        (0..16).fold(0, |mask, i| mask | u32::from(a[i] == b[i]) << i)
    }

    /// Bit `i` tells whether `minuend - words[i]`, wrapping, is from 1 to `most`.
    pub fn differences_within(minuend: u32, words: &[u32; 16], most: u32) -> u32 {
        (0..16).fold(0, |mask, i| {
            mask | u32::from((1..=most).contains(&minuend.wrapping_sub(words[i]))) << i
        })
    }

    /// Moves the words up by one to put `first` before them, and returns the one that falls out.
    pub fn push_front(words: &mut [u32; 16], first: u32) -> u32 {
        words.rotate_right(1);
        std::mem::replace(&mut words[0], first)
    }

    /// Each step plus `sum` and all the steps before it; `sum` becomes the last.
    pub fn running_sums(steps: [u16; 8], sum: &mut u16) -> [u16; 8] {
        steps.map(|step| {
            *sum = sum.wrapping_add(step);
            *sum
        })
    }

    #[cfg(not(target_arch = "x86_64"))]
    pub fn prefetch_address(_address: *const u8) {}
}

#[cfg(target_arch = "x86_64")]
mod sse2 {
    use bytemuck::cast;
    use std::arch::x86_64::*;

    /// Bit `i` tells whether `a[i] == b[i]`.
    #[inline(always)]
    pub fn equal_bytes(a: &[u8; 16], b: &[u8; 16]) -> u32 {
        // SAFETY: SSE2 is part of x86-64.
        unsafe { _mm_movemask_epi8(_mm_cmpeq_epi8(cast(*a), cast(*b))) as u32 }
    }

    /// Bit `i` tells whether `minuend - words[i]`, wrapping, is from 1 to `most`.
    #[inline(always)]
    pub fn differences_within(minuend: u32, words: &[u32; 16], most: u32) -> u32 {
        let [a, b, c, d]: [__m128i; 4] = cast(*words);
        // SAFETY: SSE2 is part of x86-64.
        unsafe {
            // Moving 1 to the least signed number makes the signed comparison an unsigned one.
            let minuend = _mm_set1_epi32((minuend.wrapping_sub(1) ^ 1 << 31) as i32);
            let bound = _mm_set1_epi32((most ^ 1 << 31) as i32);
            let within = |words| _mm_cmplt_epi32(_mm_sub_epi32(minuend, words), bound);
            let (low, high) = (
                _mm_packs_epi32(within(a), within(b)),
                _mm_packs_epi32(within(c), within(d)),
            );
            _mm_movemask_epi8(_mm_packs_epi16(low, high)) as u32
        }
    }

    /// Moves the words up by one to put `first` before them, and returns the one that falls out. Loads and
    /// stores cover the same bytes, so that a second call need not wait for the cache.
    #[inline(always)]
    pub fn push_front(words: &mut [u32; 16], first: u32) -> u32 {
        let ([a, b, c, d], last): ([__m128i; 4], _) = (cast(*words), words[15]);
        // SAFETY: SSE2 is part of x86-64.
        *words = cast(unsafe {
            let join =
                |before, words| _mm_or_si128(_mm_srli_si128(before, 12), _mm_slli_si128(words, 4));
            [
                _mm_or_si128(_mm_cvtsi32_si128(first as i32), _mm_slli_si128(a, 4)),
                join(a, b),
                join(b, c),
                join(c, d),
            ]
        });
        last
    }

    /// Each step plus `sum` and all the steps before it; `sum` becomes the last.
    #[inline(always)]
    pub fn running_sums(steps: [u16; 8], sum: &mut u16) -> [u16; 8] {
        // SAFETY: SSE2 is part of x86-64.
        unsafe {
            let mut sums = cast(steps);
            sums = _mm_add_epi16(sums, _mm_slli_si128(sums, 2));
            sums = _mm_add_epi16(sums, _mm_slli_si128(sums, 4));
            sums = _mm_add_epi16(sums, _mm_slli_si128(sums, 8));
            let before =
                std::mem::replace(sum, sum.wrapping_add(_mm_extract_epi16(sums, 7) as u16));
            cast(_mm_add_epi16(sums, _mm_set1_epi16(before as i16)))
        }
    }

    /// Asks for the byte at `address` to be cached. Any address is harmless.
    #[inline(always)]
    #[allow(clippy::not_unsafe_ptr_arg_deref)]
    pub fn prefetch_address(address: *const u8) {
        // SAFETY: a prefetch never faults, whatever the address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(256))]
        #[test]
        fn vector_forms_equal_plain_forms(bytes in prop::array::uniform16(0..8u8), base in prop_oneof![0..8u32, any::<u32>()], most in 0..8u32) {
            let words = bytes.map(|byte| base.wrapping_sub(byte.into()).wrapping_add(2));
            prop_assert_eq!(super::differences_within(base, &words, most), super::plain::differences_within(base, &words, most));
            prop_assert_eq!(super::equal_bytes(&bytes, &[4; 16]), super::plain::equal_bytes(&bytes, &[4; 16]));
            let (mut fast, mut plain) = (words, words);
            prop_assert_eq!(super::push_front(&mut fast, base), super::plain::push_front(&mut plain, base));
            prop_assert_eq!(fast, plain);
        }

        #[test]
        fn vector_sums_equal_plain_sums(steps: [u16; 8], start: u16) {
            let (mut fast, mut plain) = (start, start);
            prop_assert_eq!(super::running_sums(steps, &mut fast), super::plain::running_sums(steps, &mut plain));
            prop_assert_eq!(fast, plain);
        }
    }
}
