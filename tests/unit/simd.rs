//! Each vector operation against its plain version.

use crate::seeded;
use lzc::internals::platform::{Cpu, simd};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(if cfg!(miri) { 2 } else { 256 }))]
    #[test]
    fn vector_forms_equal_plain_forms(bytes in prop::array::uniform16(0..8u8), base in prop_oneof![0..8u32, any::<u32>()], most in 0..8u32) {
        let words = bytes.map(|byte| base.wrapping_sub(byte.into()).wrapping_add(2));
        prop_assert_eq!(simd::equal_bytes(&bytes, &[4; 16]), simd::plain::equal_bytes(&bytes, &[4; 16]));
        for cpu in Cpu::all() {
            prop_assert_eq!(cpu.differences_within(base, &words, most), simd::plain::differences_within(base, &words, most));
            let (mut fast, mut plain) = (words, words);
            prop_assert_eq!(cpu.push_front(&mut fast, base), simd::plain::push_front(&mut plain, base));
            prop_assert_eq!(fast, plain);
            let halves = bytemuck::cast([[4; 16], bytes]);
            prop_assert_eq!(cpu.equal_positions(&halves, &[4; 32]), 0xFFFF | simd::plain::equal_bytes(&bytes, &[4; 16]) << 16);
        }
    }

    #[test]
    fn a_splice_takes_its_front_and_then_its_back(front: [u8; 32], back: [u8; 32], len in 0..=32usize) {
        prop_assert_eq!(&simd::splice(&front, &back, len)[..], [&front[..len], &back[len..]].concat());
    }

    #[test]
    fn every_build_expands_bytes_and_takes_low_bits(bytes: [u8; 8], lanes: u8, width in 0..64u32, junk: u16) {
        let mut next = bytes.into_iter();
        let plain = std::array::from_fn(|lane| if lanes >> lane & 1 == 1 { next.next().unwrap() } else { 0 });
        let word = u64::from_le_bytes(bytes);
        for cpu in Cpu::all() {
            prop_assert_eq!(cpu.expand(bytes, lanes), plain);
            prop_assert_eq!(cpu.low_bits(word, u32::from(junk) << 8 | width), word % (1 << width));
        }
    }

    #[test]
    fn every_build_finds_the_same_positions(line: [u8; 64], most: u8) {
        let plain = line.iter().rfold(0, |found, &byte| found << 1 | u64::from(byte <= most));
        for cpu in Cpu::all() {
            prop_assert_eq!(cpu.positions(&line, |byte| byte <= most), plain);
        }
    }

    #[test]
    fn forms_for_probabilities_equal_plain_forms(numbers: [[i16; 16]; 3], factor in 0..i16::MAX) {
        let ([sums, from, to], halves) = (numbers, bytemuck::cast::<_, [[[i16; 8]; 2]; 3]>(numbers));
        let plain = [0, 1].map(|half| simd::plain::add_scaled_differences(halves[0][half], halves[1][half], halves[2][half], factor));
        let mut rising = sums;
        rising[1..].sort_unstable();
        for cpu in Cpu::all() {
            prop_assert_eq!(&cpu.add_scaled_differences(sums, from, to, factor)[..], plain.as_flattened());
            prop_assert_eq!(cpu.last_at_most(&rising, factor), rising[1..].partition_point(|&value| value <= factor));
        }
    }

    #[test]
    fn sums_of_lanes_equal_plain_sums(a: [u8; 16], b: [u8; 16]) {
        prop_assert_eq!(simd::add_lanes::<1>(a, b), simd::plain::add_lanes::<1>(a, b));
        prop_assert_eq!(simd::add_lanes::<2>(a, b), simd::plain::add_lanes::<2>(a, b));
        prop_assert_eq!(simd::add_lanes::<4>(a, b), simd::plain::add_lanes::<4>(a, b));
        prop_assert_eq!(simd::add_lanes::<8>(a, b), simd::plain::add_lanes::<8>(a, b));
    }

    #[test]
    fn digits_are_read_as_in_the_plain_form(bytes: [u8; 16], number in 0..10u64.pow(16)) {
        for radix in [10, 16] {
            prop_assert_eq!(simd::eight_digits(bytes, radix), simd::plain::eight_digits(bytes, radix));
        }
        let read = |text: String, radix| simd::eight_digits(text.as_bytes().try_into().unwrap(), radix);
        prop_assert_eq!(read(format!("{number:16}"), 10), [number / 100_000_000, number % 100_000_000]);
        for text in [format!("{number:016x}"), format!("{number:16X}")] {
            prop_assert_eq!(read(text, 16), [number >> 32, number & 0xFFFF_FFFF]);
        }
    }

    #[test]
    fn byte_forms_equal_plain_forms(bytes: [u8; 16], indices in prop::array::uniform16(prop_oneof![0..16u8, Just(simd::NO_BYTE)])) {
        let shuffled = simd::plain::shuffle(bytes, indices);
        prop_assert_eq!(Cpu::best().shuffle(bytes, indices), shuffled);
        prop_assert_eq!(simd::native::sum_of(bytes), simd::plain::sum_of(bytes));
        let masks = bytes.map(|byte| (byte & 1).wrapping_neg());
        prop_assert_eq!(simd::native::movemask(masks), simd::plain::movemask(masks));
    }
}

#[test]
fn an_array_is_given_only_where_all_of_it_lies() {
    for len in 0..7 {
        let mut text = Vec::from_iter(0..len);
        for position in (0..9).chain([usize::MAX - 3, usize::MAX]) {
            let expected = text
                .get(position..)
                .and_then(<[u8]>::first_chunk::<4>)
                .copied();
            assert_eq!(simd::array_at(&text, position).copied(), expected);
            assert_eq!(simd::array_at_mut(&mut text, position).copied(), expected);
        }
    }
}
