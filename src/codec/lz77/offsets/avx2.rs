//! Decodes eight offsets at a time.

use crate::codec::lz77::symbols::LOW_BITS;
use crate::codec::matching::{NUM_REPS, RepeatOffsets};
use bytemuck::cast;
use std::arch::x86_64::*;

/// The permutation that resolves the repeat offsets of four symbols. Before it, lanes 0 to 3 hold
/// their new offsets and lanes 4 to 6 the repeat offsets. The index has two bits for each symbol:
/// its rank, or 3 for a new offset.
static PERMUTATIONS: [[u8; 8]; 256] = {
    let mut all = [[0; 8]; 256];
    let mut ranks = 0;
    while ranks < 256 {
        let (mut lanes, mut symbol) = ([0, 1, 2, 3, 4, 5, 6, 7], 0);
        while symbol < 4 {
            let rank = ranks >> (2 * symbol) & 3;
            if rank < 3 {
                lanes[symbol] = lanes[4 + rank];
            }
            if rank > 1 {
                lanes[6] = lanes[5];
            }
            if rank > 0 {
                lanes[5] = lanes[4];
            }
            lanes[4] = lanes[symbol];
            symbol += 1;
        }
        all[ranks] = lanes;
        ranks += 1;
    }
    all
};

/// Stops near the end of the symbols or of the bytes. Returns the number of offsets decoded, and
/// the position after their bits.
#[inline]
#[target_feature(enable = "avx2,bmi2")]
pub fn read_groups(
    symbols: &[u8],
    bytes: &[u8],
    mut position: usize,
    reps: &mut RepeatOffsets,
    offsets: &mut [u32],
) -> (usize, usize) {
    let all = |value: i32| _mm256_set1_epi32(value);
    let from_word = |word: u64| _mm_cvtsi64_si128(word as i64);
    let ([first, second, third], mut done) = (reps.0, 0);
    let mut state: __m256i = cast([0, 0, 0, 0, first, second, third, 0]);
    for (group, offsets) in symbols
        .as_chunks::<8>()
        .0
        .iter()
        .zip(offsets.as_chunks_mut::<8>().0)
    {
        let Some(&words) = bytes
            .get(position / 8..)
            .and_then(<[u8]>::first_chunk::<32>)
        else {
            break;
        };
        let (group, words): (_, __m256i) = (from_word(cast(*group)), cast(words));
        let codes = _mm_subs_epu8(group, _mm_set1_epi8(NUM_REPS as i8));
        // Eight widths add up to less than 256, so one product has all their running sums.
        let widths = _mm_cvtsi128_si64(codes) as u64 >> LOW_BITS & 0x1F1F_1F1F_1F1F_1F1F;
        let starts = (widths << 8 | (position as u64 % 8)).wrapping_mul(0x0101_0101_0101_0101);
        position += (widths.wrapping_mul(0x0101_0101_0101_0101) >> 56) as usize;

        let codes = _mm256_cvtepu8_epi32(codes);
        let starts = _mm256_cvtepu8_epi32(from_word(starts));
        let index = _mm256_srli_epi32::<5>(starts);
        let shift = _mm256_and_si256(starts, all(31));
        let low = _mm256_permutevar8x32_epi32(words, index);
        let high = _mm256_permutevar8x32_epi32(words, _mm256_add_epi32(index, all(1)));
        let bits = _mm256_or_si256(
            _mm256_srlv_epi32(low, shift),
            _mm256_sllv_epi32(high, _mm256_sub_epi32(all(32), shift)),
        );
        let top = _mm256_sllv_epi32(all(1), _mm256_srli_epi32::<{ LOW_BITS as i32 }>(codes));
        let upper = _mm256_or_si256(top, _mm256_and_si256(bits, _mm256_sub_epi32(top, all(1))));
        let lower = _mm256_andnot_si256(codes, all((1 << LOW_BITS) - 1));
        let new = _mm256_sub_epi32(_mm256_slli_epi32::<{ LOW_BITS as i32 }>(upper), lower);

        let ranks: [u32; 2] = cast(_mm_cvtsi128_si64(_mm_min_epu8(
            group,
            _mm_set1_epi8(NUM_REPS as i8),
        )));
        let halves = [new, _mm256_permute2x128_si256::<1>(new, new)];
        for (half, offsets) in offsets.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let moves = PERMUTATIONS[(ranks[half].wrapping_mul(0x0104_1040) >> 24) as usize];
            let before = _mm256_blend_epi32::<0xF0>(halves[half], state);
            state =
                _mm256_permutevar8x32_epi32(before, _mm256_cvtepu8_epi32(from_word(cast(moves))));
            *offsets = cast(_mm256_castsi256_si128(state));
        }
        done += 8;
    }
    let [.., first, second, third, _]: [u32; 8] = cast(state);
    reps.0 = [first, second, third];
    (done, position)
}
