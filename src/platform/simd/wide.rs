//! The operations that use SSSE3, AVX2 or AVX-512.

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
#[target_feature(enable = "avx2")]
pub fn movemask_avx2(masks: [u8; 64]) -> u64 {
    let [low, high]: [__m256i; 2] = cast(masks);
    u64::from(_mm256_movemask_epi8(low) as u32) | (_mm256_movemask_epi8(high) as u64) << 32
}

#[inline]
#[target_feature(enable = "avx512bw")]
pub fn movemask_avx512(masks: [u8; 64]) -> u64 {
    _mm512_movepi8_mask(cast(masks))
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

#[inline]
#[target_feature(enable = "avx2,popcnt")]
pub fn last_at_most(values: &[i16; 16], bound: i16) -> usize {
    let below = _mm256_movemask_epi8(_mm256_cmpgt_epi16(
        _mm256_set1_epi16(bound + 1),
        cast(*values),
    ));
    (below & !3).count_ones() as usize / 2
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn add_scaled_differences(
    sums: [i16; 16],
    from: [i16; 16],
    to: [i16; 16],
    factor: i16,
) -> [i16; 16] {
    let scaled = _mm256_mulhi_epi16(
        _mm256_sub_epi16(cast(to), cast(from)),
        _mm256_set1_epi16(factor),
    );
    cast(_mm256_add_epi16(cast(sums), scaled))
}
