//! Huffman codes against their definitions, and the encoder in every build.

use crate::seeded;
use lzc::internals::codec::huffman::*;
use lzc::internals::platform::{Buffer, Cpu};
use proptest::prelude::*;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The cost of an optimal code is the sum of the weights that Huffman's algorithm merges.
fn optimal_bits(counts: &[u32]) -> usize {
    let used = counts.iter().filter(|&&count| count > 0);
    let mut heap: BinaryHeap<_> = used.map(|&count| Reverse(count as usize)).collect();
    let mut total = 0;
    while let (Some(Reverse(a)), Some(Reverse(b))) = (heap.pop(), heap.pop()) {
        total += a + b;
        heap.push(Reverse(a + b));
    }
    total
}

fn skewed_counts() -> impl Strategy<Value = Vec<u32>> {
    let count = (any::<u32>(), 8..32u32).prop_map(|(count, shift)| count >> shift);
    prop::collection::vec(count, 0..256).prop_map(|counts| [&[1, 1][..], &counts].concat())
}

proptest! {
    #![proptest_config(seeded(200))]
    #[test]
    fn lengths_are_optimal_without_a_limit(counts in skewed_counts()) {
        let mut lengths = vec![0; counts.len()];
        code_lengths(&counts, 62, &mut lengths);
        prop_assert_eq!(coded_bits(&counts, &lengths), optimal_bits(&counts));
    }

    #[test]
    fn limited_lengths_form_a_complete_code(counts in skewed_counts(), limit in 9..16u32) {
        let mut lengths = vec![0; counts.len()];
        code_lengths(&counts, limit, &mut lengths);
        prop_assert!(counts.iter().zip(&lengths).all(|(&count, &length)| (count == 0) == (length == 0)));
        let used = lengths.iter().filter(|&&length| length > 0);
        prop_assert_eq!(used.map(|&length| 1 << (limit - u32::from(length))).sum::<u32>(), 1 << limit);
    }
}

#[test]
fn canonical_codes_are_those_of_rfc_1951() {
    let mut codes = [0; 8];
    canonical_codes(&[3, 3, 3, 3, 3, 2, 4, 4], &mut codes);
    assert_eq!(
        codes,
        [0b010, 0b110, 0b001, 0b101, 0b011, 0b00, 0b0111, 0b1111]
    );
}

#[test]
fn every_build_writes_the_same_bytes() {
    let symbols: Vec<u8> = (0..MIN_INTERLEAVED + 7)
        .map(|i| (i * i / 7) as u8 & i as u8)
        .collect();
    let plan = Encoder::default()
        .plan(
            &lzc::internals::codec::huffman::histogram(&symbols),
            0,
            usize::MAX,
        )
        .unwrap();
    let write = |cpu| {
        let mut out = Buffer::default();
        Encoder::default().write(cpu, &plan, &symbols, &mut Scratch::new(), &mut out);
        out.to_vec()
    };
    let portable = write(Cpu::PORTABLE);
    assert!(Cpu::all().skip(1).all(|cpu| write(cpu) == portable));
}
