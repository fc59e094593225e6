//! Plans a group of tokens at a time.

use super::{BATCH, GROUP, MOVE, Plan, Planner, UNUSUAL};
use crate::codec::Fault;
use crate::codec::lz77::symbols::{EXCESS_ESCAPE, LENGTH_ESCAPE, MIN_MATCH, RUN_BITS, RUN_ESCAPE};
use crate::platform::simd::NO_BYTE;
use bytemuck::cast;
use std::arch::x86_64::*;
use std::ops::Range;

/// For each set of lanes, the shuffle that deals bytes to them in order.
static DEALS: [[u8; GROUP]; 256] = {
    let mut deals = [[NO_BYTE; GROUP]; 256];
    let mut index = 0;
    while index < 256 * GROUP {
        let (set, lane) = (index / GROUP, index % GROUP);
        if set >> lane & 1 == 1 {
            deals[set][lane] = (set % (1 << lane)).count_ones() as u8;
        }
        index += 1;
    }
    deals
};

/// Fills the plan's `entries` up to the first group that is not whole or has overflow, and returns where that starts.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
pub fn plan_groups(
    planner: &mut Planner,
    plan: &mut Plan,
    entries: Range<usize>,
) -> Result<usize, Fault> {
    let all = |value: usize| _mm256_set1_epi32(value as i32);
    let load = |bytes: [u8; GROUP]| _mm_cvtsi64_si128(cast(bytes));
    let (steps, mut index) = (planner.steps, entries.start);
    let tokens = steps.tokens[planner.tokens..][..entries.len()]
        .as_chunks::<GROUP>()
        .0;
    let offsets = steps.offsets[planner.tokens..].as_chunks::<GROUP>().0;
    let (mut literals, mut written) = (all(planner.literals), all(planner.written));
    let (mut runs_used, mut lengths_used, mut faults) = (planner.runs, planner.lengths, all(0));
    for (&tokens, &offsets) in tokens.iter().zip(offsets) {
        let next = |excesses: &[u8], used: usize| {
            excesses
                .get(used..used + GROUP)
                .map(|it| load(it.try_into().expect("a group")))
        };
        let (Some(runs), Some(lengths), true) = (
            next(steps.runs, runs_used),
            next(steps.lengths, lengths_used),
            index <= BATCH - GROUP,
        ) else {
            break;
        };
        let (tokens, offsets) = (_mm256_cvtepu8_epi32(load(tokens)), cast(offsets));
        let run = _mm256_and_si256(tokens, all(RUN_ESCAPE));
        let len = _mm256_add_epi32(
            _mm256_srli_epi32::<{ RUN_BITS as i32 }>(tokens),
            all(MIN_MATCH),
        );
        let lanes = |values, escape| {
            _mm256_movemask_ps(cast(_mm256_cmpeq_epi32(values, all(escape)))) as u8
        };
        let (long_runs, long_lengths) = (lanes(run, RUN_ESCAPE), lanes(len, LENGTH_ESCAPE));
        let runs = _mm_shuffle_epi8(runs, load(DEALS[usize::from(long_runs)]));
        let lengths = _mm_shuffle_epi8(lengths, load(DEALS[usize::from(long_lengths)]));
        if _mm_movemask_epi8(_mm_cmpeq_epi8(
            _mm_max_epu8(runs, lengths),
            _mm_set1_epi8(EXCESS_ESCAPE as i8),
        )) as u8
            != 0
        {
            break;
        }
        runs_used += long_runs.count_ones() as usize;
        lengths_used += long_lengths.count_ones() as usize;
        let run = _mm256_add_epi32(run, _mm256_cvtepu8_epi32(runs));
        let len = _mm256_add_epi32(len, _mm256_cvtepu8_epi32(lengths));

        // The running sums of the runs in the high halves, and of runs and lengths in the low ones.
        let mut sums = _mm256_or_si256(_mm256_slli_epi32::<16>(run), _mm256_add_epi32(run, len));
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
        let unusual = _mm256_or_si256(
            _mm256_cmpgt_epi32(_mm256_max_epi32(run, len), all(MOVE)),
            _mm256_cmpgt_epi32(len, offsets),
        );
        let store = |slots: &mut [u32], values: __m256i| {
            slots[..GROUP].copy_from_slice(&cast::<_, [u32; GROUP]>(values))
        };
        store(&mut plan.literals[index + 1..], literal_ends);
        store(&mut plan.runs_to[index + 1..], ends);
        store(
            &mut plan.matches_to[index..],
            _mm256_or_si256(to, _mm256_and_si256(unusual, all(UNUSUAL as usize))),
        );
        store(&mut plan.sources[index..], sources);
        index += GROUP;
    }
    planner.tokens += index - entries.start;
    (planner.runs, planner.lengths) = (runs_used, lengths_used);
    (planner.literals, planner.written) =
        (plan.literals[index] as usize, plan.runs_to[index] as usize);
    match _mm256_movemask_ps(cast(faults)) {
        0 => Ok(index),
        _ => Err(Fault::Offset),
    }
}
