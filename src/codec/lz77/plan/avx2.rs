//! Plans eight sequences at a time, with prefix sums.

use super::{BATCH, COPY_WIDTH, GROUP, Plan, Planner, SLOW};
use crate::codec::Fault;
use crate::codec::lz77::symbols::{
    EXCESS_ESCAPE, LIT_LEN_BITS, LIT_LEN_ESCAPE, MATCH_LEN_ESCAPE, MIN_MATCH,
};
use crate::platform::simd::EXPANSIONS;
use bytemuck::cast;
use std::arch::x86_64::*;
use std::ops::Range;

/// Fills the plan's `entries` up to the first group that is incomplete or needs the overflow.
/// Returns the index at which that group starts.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
pub fn plan_groups(
    planner: &mut Planner,
    plan: &mut Plan,
    entries: Range<usize>,
) -> Result<usize, Fault> {
    let all = |value: usize| _mm256_set1_epi32(value as i32);
    let load = |bytes: [u8; GROUP]| _mm_cvtsi64_si128(cast(bytes));
    let (sequences, mut index) = (planner.sequences, entries.start);
    let tokens = sequences.tokens[planner.tokens..][..entries.len()]
        .as_chunks::<GROUP>()
        .0;
    let offsets = sequences.offsets[planner.tokens..].as_chunks::<GROUP>().0;
    let (mut literals, mut written) = (all(planner.literals), all(planner.written));
    let mut lit_lens_used = planner.lit_lens;
    let mut match_lens_used = planner.match_lens;
    let mut faults = all(0);
    for (&tokens, &offsets) in tokens.iter().zip(offsets) {
        let next = |excesses: &[u8], used: usize| {
            excesses
                .get(used..used + GROUP)
                .map(|it| load(it.try_into().expect("a group")))
        };
        let (Some(lit_lens), Some(match_lens), true) = (
            next(sequences.lit_lens, lit_lens_used),
            next(sequences.match_lens, match_lens_used),
            index <= BATCH - GROUP,
        ) else {
            break;
        };
        let (tokens, offsets) = (_mm256_cvtepu8_epi32(load(tokens)), cast(offsets));
        let lit_len = _mm256_and_si256(tokens, all(LIT_LEN_ESCAPE));
        let len = _mm256_add_epi32(
            _mm256_srli_epi32::<{ LIT_LEN_BITS as i32 }>(tokens),
            all(MIN_MATCH),
        );
        let lanes = |values, escape| {
            _mm256_movemask_ps(cast(_mm256_cmpeq_epi32(values, all(escape)))) as u8
        };
        let long_lit_lens = lanes(lit_len, LIT_LEN_ESCAPE);
        let long_match_lens = lanes(len, MATCH_LEN_ESCAPE);
        let lit_lens = _mm_shuffle_epi8(lit_lens, load(EXPANSIONS[usize::from(long_lit_lens)]));
        let match_lens =
            _mm_shuffle_epi8(match_lens, load(EXPANSIONS[usize::from(long_match_lens)]));
        if _mm_movemask_epi8(_mm_cmpeq_epi8(
            _mm_max_epu8(lit_lens, match_lens),
            _mm_set1_epi8(EXCESS_ESCAPE as i8),
        )) as u8
            != 0
        {
            break;
        }
        lit_lens_used += long_lit_lens.count_ones() as usize;
        match_lens_used += long_match_lens.count_ones() as usize;
        let lit_len = _mm256_add_epi32(lit_len, _mm256_cvtepu8_epi32(lit_lens));
        let len = _mm256_add_epi32(len, _mm256_cvtepu8_epi32(match_lens));

        // The high half of each lane gets the prefix sum of the literal lengths, and the low half
        // that of both lengths.
        let mut sums = _mm256_or_si256(
            _mm256_slli_epi32::<16>(lit_len),
            _mm256_add_epi32(lit_len, len),
        );
        sums = _mm256_add_epi32(sums, _mm256_slli_si256::<4>(sums));
        sums = _mm256_add_epi32(sums, _mm256_slli_si256::<8>(sums));
        sums = _mm256_add_epi32(
            sums,
            _mm256_shuffle_epi32::<0xFF>(_mm256_permute2x128_si256::<0x08>(sums, sums)),
        );
        let advance = |sums| {
            (
                _mm256_add_epi32(literals, _mm256_srli_epi32::<16>(sums)),
                _mm256_add_epi32(written, _mm256_and_si256(sums, all(0xFFFF))),
            )
        };
        let (literal_ends, ends) = advance(sums);
        (literals, written) = advance(_mm256_permutevar8x32_epi32(sums, all(GROUP - 1)));

        let to = _mm256_sub_epi32(ends, len);
        let sources = _mm256_sub_epi32(to, offsets);
        faults = _mm256_or_si256(
            faults,
            _mm256_or_si256(sources, _mm256_sub_epi32(offsets, all(1))),
        );
        let slow = _mm256_or_si256(
            _mm256_cmpgt_epi32(
                _mm256_add_epi32(lit_len, len),
                _mm256_min_epi32(offsets, all(COPY_WIDTH)),
            ),
            _mm256_cmpgt_epi32(lit_len, sources),
        );
        let store = |slots: &mut [u32], values: __m256i| {
            slots[..GROUP].copy_from_slice(&cast::<_, [u32; GROUP]>(values))
        };
        store(&mut plan.literals[index + 1..], literal_ends);
        store(&mut plan.starts[index + 1..], ends);
        store(
            &mut plan.match_starts[index..],
            _mm256_or_si256(to, _mm256_and_si256(slow, all(SLOW as usize))),
        );
        store(&mut plan.sources[index..], sources);
        index += GROUP;
    }
    planner.tokens += index - entries.start;
    (planner.lit_lens, planner.match_lens) = (lit_lens_used, match_lens_used);
    (planner.literals, planner.written) =
        (plan.literals[index] as usize, plan.starts[index] as usize);
    match _mm256_movemask_ps(cast(faults)) {
        0 => Ok(index),
        _ => Err(Fault::Offset),
    }
}
