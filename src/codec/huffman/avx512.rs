//! Looks up and concatenates the codes of eight groups at a time, one group in each 64-bit lane.

use super::table::Lengths;
use super::{GROUP, ROUND, SUBSTREAMS, WIDTH_SHIFT};
use bytemuck::cast;
use std::arch::x86_64::*;

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
pub fn join_rounds(
    lengths: &Lengths,
    codes: &[u16; 256],
    symbols: &[u8],
    joined: &mut [[u64; SUBSTREAMS]],
) {
    // A symbol's entry has its length above its code. Each byte of the entries forms a table of
    // four vectors.
    let (mut low_bytes, mut high_bytes) = ([0u8; 256], [0u8; 256]);
    for symbol in 0..256 {
        [low_bytes[symbol], high_bytes[symbol]] =
            (u16::from(lengths[symbol]) << 12 | codes[symbol] & 0xFFF).to_le_bytes();
    }
    let (low_bytes, high_bytes): ([__m512i; 4], [__m512i; 4]) = (cast(low_bytes), cast(high_bytes));
    let look_up = |[a, b, c, d]: [__m512i; 4], symbols| {
        _mm512_mask_blend_epi8(
            _mm512_movepi8_mask(symbols),
            _mm512_permutex2var_epi8(a, symbols, b),
            _mm512_permutex2var_epi8(c, symbols, d),
        )
    };
    // The entries of each group's first four symbols, and of its last.
    let spread = |first: usize| -> __m512i {
        cast::<[u8; 64], _>(std::array::from_fn(|byte| {
            (byte / 8 * GROUP + first + byte % 8 / 2 + byte % 2 * 64) as u8
        }))
    };
    let (to_fours, to_lasts) = (spread(0), spread(GROUP - 1));
    let halves = |value| _mm512_set1_epi32(value);
    let words = |value| _mm512_set1_epi64(value);
    for (round, joined) in joined.iter_mut().enumerate() {
        let symbols: __m512i = cast(
            *symbols[round * ROUND..]
                .first_chunk::<64>()
                .expect("the caller leaves that many"),
        );
        let (low, high) = (look_up(low_bytes, symbols), look_up(high_bytes, symbols));
        let fours = _mm512_permutex2var_epi8(low, to_fours, high);
        let lasts = _mm512_maskz_permutex2var_epi8(0x0303_0303_0303_0303, low, to_lasts, high);

        let codes = _mm512_and_si512(fours, halves(0x0FFF_0FFF));
        let widths = _mm512_srli_epi16::<12>(fours);
        let second = _mm512_sllv_epi32(
            _mm512_srli_epi32::<16>(codes),
            _mm512_and_si512(widths, halves(0xFFFF)),
        );
        let pairs = _mm512_or_si512(_mm512_and_si512(codes, halves(0xFFFF)), second);
        let widths = _mm512_madd_epi16(widths, halves(0x0001_0001));
        let second = _mm512_sllv_epi64(
            _mm512_srli_epi64::<32>(pairs),
            _mm512_and_si512(widths, words(0xFFFF_FFFF)),
        );
        let fours = _mm512_or_si512(_mm512_and_si512(pairs, words(0xFFFF_FFFF)), second);
        let widths = _mm512_sad_epu8(widths, words(0));
        let bits = _mm512_or_si512(
            fours,
            _mm512_sllv_epi64(_mm512_and_si512(lasts, words(0xFFF)), widths),
        );
        let widths = _mm512_add_epi64(widths, _mm512_srli_epi64::<12>(lasts));
        *joined = cast(_mm512_or_si512(
            bits,
            _mm512_slli_epi64::<WIDTH_SHIFT>(widths),
        ));
    }
}
