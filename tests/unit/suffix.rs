//! Suffix arrays and longest previous factors against their definitions.

use crate::seeded;
use lzc::internals::suffix::*;
use proptest::prelude::*;

fn shared(text: &[u32], a: usize, b: usize) -> usize {
    (0..text.len() - a.max(b))
        .take_while(|k| text[a + k] == text[b + k])
        .count()
}

fn check_against_definitions(text: &[u32]) {
    let mut order: Vec<u32> = (0..text.len() as u32).collect();
    order.sort_by_key(|&start| &text[start as usize..]);
    assert_eq!(suffix_array(text), order, "{text:?}");

    let lcp: Vec<u32> = (0..text.len())
        .map(|slot| match slot {
            0 => 0,
            _ => shared(text, order[slot - 1] as usize, order[slot] as usize) as u32,
        })
        .collect();
    assert_eq!(lcp_array(text, &order), lcp, "{text:?}");

    let longest: Vec<u32> = (0..text.len())
        .map(|at| {
            (0..at)
                .map(|from| shared(text, from, at) as u32)
                .max()
                .unwrap_or(0)
        })
        .collect();
    assert_eq!(longest_previous_factors(text), longest, "{text:?}");

    let (mut phrases, mut start) = (0, 0);
    while let Some(&length) = longest.get(start) {
        start += length as usize + 1;
        phrases += 1;
    }
    assert_eq!(lz76::phrases(text), phrases, "{text:?}");
}

#[test]
fn every_short_ternary_text() {
    for length in 0..=8 {
        for number in 0..3u32.pow(length) {
            let text: Vec<u32> = (0..length)
                .map(|digit| number / 3u32.pow(digit) % 3)
                .collect();
            check_against_definitions(&text);
        }
    }
}

#[test]
fn texts_that_recurse_deeply() {
    let (mut shorter, mut fibonacci) = (vec![0], vec![0, 1]);
    while fibonacci.len() < 900 {
        (fibonacci, shorter) = ([&fibonacci[..], &shorter[..]].concat(), fibonacci);
    }
    check_against_definitions(&fibonacci);
    let thue_morse: Vec<u32> = (0..1024u32).map(|i| i.count_ones() % 2).collect();
    check_against_definitions(&thue_morse);
    check_against_definitions(&[7; 200]);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn random_texts_with_repeats(
        raw in prop::collection::vec(any::<u32>(), 0..1200),
        alphabet_size in prop::sample::select(vec![2, 4, 26, 256, 257, 100_000]),
        repeated in 0..150usize,
    ) {
        let mut text: Vec<u32> = raw.iter().map(|value| value % alphabet_size).collect();
        text.extend_from_within(..repeated.min(text.len()));
        check_against_definitions(&text);
    }
}
