use super::*;
use crate::bits::ByteReader;
use crate::platform::{Buffer, Cpu};
use crate::testing::seeded;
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

fn stream() -> impl Strategy<Value = Vec<u8>> {
    (0..8u32, prop_oneof![0..50usize, 1000..1100usize]).prop_flat_map(|(shift, len)| {
        prop::collection::vec(
            any::<[u8; 2]>().prop_map(move |[a, b]| (a & b) >> shift),
            len,
        )
    })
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

    #[test]
    fn streams_round_trip_in_both_builds(streams in prop::collection::vec(stream(), 1..5)) {
        let (mut encoder, mut packed) = (StreamEncoder::default(), Buffer::default());
        for symbols in &streams {
            encoder.write(Cpu::best(), symbols, &mut packed);
        }
        for cpu in [Cpu::best(), Cpu::PORTABLE] {
            let (mut decoder, mut input) = (StreamDecoder::default(), ByteReader::new(&packed));
            for symbols in &streams {
                let stream = decoder.read(cpu, &mut input, 2000, 32).unwrap();
                prop_assert_eq!(stream.symbols(), &symbols[..]);
                prop_assert!(stream.padded.len() >= stream.count + 32);
            }
            prop_assert!(input.rest().is_empty());
        }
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
