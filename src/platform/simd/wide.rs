//! The forms that need more than every x86-64 processor has.

use bytemuck::cast;
use std::arch::x86_64::*;

#[inline]
#[target_feature(enable = "ssse3")]
pub fn shuffle(table: [u8; 16], indices: [u8; 16]) -> [u8; 16] {
    cast(_mm_shuffle_epi8(cast(table), cast(indices)))
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn equal_positions(a: &[u8; 32], b: &[u8; 32]) -> u32 {
    _mm256_movemask_epi8(_mm256_cmpeq_epi8(cast(*a), cast(*b))) as u32
}

#[inline]
#[target_feature(enable = "avx512f")]
pub fn differences_within(minuend: u32, words: &[u32; 16], most: u32) -> u32 {
    let less_one = _mm512_sub_epi32(
        _mm512_set1_epi32(minuend.wrapping_sub(1) as i32),
        cast(*words),
    );
    _mm512_cmplt_epu32_mask(less_one, _mm512_set1_epi32(most as i32)).into()
}

#[inline]
#[target_feature(enable = "avx512f")]
pub fn push_front(words: &mut [u32; 16], first: u32) -> u32 {
    let last = words[15];
    *words = cast(_mm512_alignr_epi32::<15>(
        cast(*words),
        _mm512_set1_epi32(first as i32),
    ));
    last
}
