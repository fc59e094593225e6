//! The few vector operations that the compiler does not find by itself. They use SSE2, which every
//! x86-64 processor has, and give the same results as their plain forms elsewhere.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
pub use sse2::*;

#[cfg(not(target_arch = "x86_64"))]
pub use plain::*;

#[cfg(any(test, not(target_arch = "x86_64")))]
mod plain {
    /// Bit `i` tells whether `a[i] == b[i]`.
    pub fn equal_bytes(a: &[u8; 16], b: &[u8; 16]) -> u32 {
        (0..16).fold(0, |mask, i| mask | u32::from(a[i] == b[i]) << i)
    }

    /// Bit `i` tells whether the top byte of `words[i]` is `tag`.
    pub fn top_bytes_equal(words: &[u32; 16], tag: u8) -> u32 {
        equal_bytes(&words.map(|word| (word >> 24) as u8), &[tag; 16])
    }

    /// Each step plus `sum` and all the steps before it; `sum` becomes the last.
    pub fn running_sums(steps: [u16; 8], sum: &mut u16) -> [u16; 8] {
        steps.map(|step| {
            *sum = sum.wrapping_add(step);
            *sum
        })
    }

    /// Asks for `items[index]` to be cached. Any index is harmless.
    #[cfg(not(target_arch = "x86_64"))]
    pub fn prefetch<T>(_items: &[T], _index: usize) {}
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

    /// Bit `i` tells whether the top byte of `words[i]` is `tag`.
    #[inline(always)]
    pub fn top_bytes_equal(words: &[u32; 16], tag: u8) -> u32 {
        let [a, b, c, d]: [__m128i; 4] = cast(*words);
        // SAFETY: SSE2 is part of x86-64.
        let tops = unsafe {
            _mm_packus_epi16(
                _mm_packs_epi32(_mm_srli_epi32(a, 24), _mm_srli_epi32(b, 24)),
                _mm_packs_epi32(_mm_srli_epi32(c, 24), _mm_srli_epi32(d, 24)),
            )
        };
        equal_bytes(&cast(tops), &[tag; 16])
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

    /// Asks for `items[index]` to be cached. Any index is harmless.
    #[inline(always)]
    pub fn prefetch<T>(items: &[T], index: usize) {
        // SAFETY: a prefetch never faults, whatever the address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index).cast()) }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(256))]
        #[test]
        fn vector_forms_equal_plain_forms(tops in prop::array::uniform16(254..=255u8), low: u16) {
            let words = tops.map(|top| u32::from(top) << 24 | u32::from(low) << 8);
            prop_assert_eq!(super::top_bytes_equal(&words, 255), super::plain::top_bytes_equal(&words, 255));
            prop_assert_eq!(super::equal_bytes(&tops, &[254; 16]), super::plain::equal_bytes(&tops, &[254; 16]));
        }

        #[test]
        fn vector_sums_equal_plain_sums(steps: [u16; 8], start: u16) {
            let (mut fast, mut plain) = (start, start);
            prop_assert_eq!(super::running_sums(steps, &mut fast), super::plain::running_sums(steps, &mut plain));
            prop_assert_eq!(fast, plain);
        }
    }
}
