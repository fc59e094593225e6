//! What information theory says the measures must do.

use crate::support::{close, seeded, texts};
use lzc::internals::analysis::complexity::{Counting, Meter};
use lzc::internals::analysis::lz78_model::{self, Lz78Model};
use lzc::internals::analysis::lzw_model::LzwModel;
use lzc::internals::analysis::random::Random;
use lzc::internals::analysis::stats::Stats;
use lzc::internals::textbook::{Alphabet, Scheme, Sequence, Symbol, Unit};
use proptest::prelude::*;

fn sequence(size: usize, symbols: Vec<Symbol>) -> Sequence {
    let names: Vec<_> = (0..size).map(|symbol| symbol.to_string()).collect();
    let alphabet = Alphabet::new(Unit::Word, names.iter().map(String::as_str)).unwrap();
    Sequence { alphabet, symbols }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn zivs_inequality_holds_and_context_never_hurts((size, text) in texts()) {
        let stats = Stats::of(&sequence(size, text), 8);
        prop_assert!(stats.ziv.iter().all(|sides| sides.left <= sides.right + 1e-9));
        prop_assert!(stats.entropy.windows(2).all(|pair| pair[1] <= pair[0] + 1e-9));
    }

    #[test]
    fn huffman_is_a_prefix_code_within_a_bit_of_the_entropy((size, text) in texts()) {
        let Stats { huffman, entropy, .. } = Stats::of(&sequence(size, text), 0);
        prop_assert!((-1e-9..=1.0).contains(&(huffman.bits_per_symbol - entropy[0])));
        let mut codewords: Vec<_> = huffman.entries.iter().map(|entry| entry.codeword()).collect();
        codewords.sort();
        prop_assert!(codewords.windows(2).all(|pair| !pair[1].starts_with(&pair[0])));
    }

    #[test]
    fn schemes_cost_what_their_parses_cost((size, text) in texts()) {
        let input = sequence(size, text);
        for reported in Stats::of(&input, 0).schemes {
            let (scheme, totals) = (Scheme::plain(reported.kind), reported.totals());
            let phrases = scheme.phrases(&input);
            prop_assert_eq!((totals.phrases, totals.bits), (phrases.len(), scheme.total_bits(&phrases, size)));
        }
    }

    #[test]
    fn predictions_sum_to_one((size, text) in texts(), gamma in 0.001..10.0) {
        let mut lz78 = Lz78Model::new(size, gamma);
        lz78.train(&text);
        for next in [lz78.next_distribution(), LzwModel::train(&text, size).next_distribution()] {
            prop_assert!(close(next.iter().sum(), 1.0) && next.iter().all(|&probability| probability > 0.0));
        }
    }
}

#[test]
fn estimates_close_in_on_the_entropy_of_a_markov_source() {
    const FLIP: f64 = 0.1;
    let rate = -FLIP * FLIP.log2() - (1.0 - FLIP) * (1.0 - FLIP).log2();
    let (mut random, mut state) = (Random::new(1989), 0);
    let mut step = || {
        state ^= Symbol::from(random.fraction() < FLIP);
        state
    };
    // The mean error over several texts, since one short text can be close by luck.
    let errors = [(200, 20), (5_000, 4), (125_000, 1)].map(|(length, texts)| {
        let mut errors = [0.0; 6];
        for _ in 0..texts {
            let input = sequence(2, (0..length).map(|_| step()).collect());
            let stats = Stats::of(&input, 1);
            let estimates = [
                stats.entropy[1],
                stats.match_length_estimate,
                Meter::new(Counting::Lz76)
                    .measure(&mut input.symbols.clone())
                    .normalized(),
                Lz78Model::new(2, 0.5).train(&input.symbols) / f64::from(length),
                stats.finite_state_estimate,
                stats.schemes[0].totals().bits_per_symbol(),
            ];
            for (error, estimate) in errors.iter_mut().zip(estimates) {
                *error += (estimate - rate).abs() / f64::from(texts);
            }
        }
        errors
    });
    for (estimate, bound) in [0.01, 0.05, 0.03, 0.15, 0.15, 0.2].into_iter().enumerate() {
        let [short, middle, long] = errors.map(|errors| errors[estimate]);
        assert!(
            short > middle && middle > long && long < bound,
            "estimate {estimate}: {errors:?}"
        );
    }
}

#[test]
fn lz78_samples_come_as_often_as_predicted() {
    const DRAWS: u32 = 40_000;
    for input in [&[][..], &[0, 1, 0, 0, 2, 0, 1, 0, 0, 1, 0, 0, 0]] {
        let mut counts = [[0u32; 3]; 3];
        for seed in 0..DRAWS {
            let pair = lz78_model::sample(input, 3, 0.5, 2, &mut Random::new(seed.into()));
            counts[pair[0] as usize][pair[1] as usize] += 1;
        }
        let next = |more: &[Symbol]| {
            let mut model = Lz78Model::new(3, 0.5);
            model.train(&[input, more].concat());
            model.next_distribution()
        };
        for (first, second) in (0..9).map(|pair| (pair / 3, pair % 3)) {
            let expected = next(&[])[first] * next(&[first as Symbol])[second] * f64::from(DRAWS);
            let deviation = f64::from(counts[first][second]) - expected;
            assert!(
                deviation.abs() < 4.0 * expected.sqrt(),
                "{first}{second}: {counts:?}"
            );
        }
    }
}
