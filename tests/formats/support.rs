use lzc::format::{self, Algorithm, DecodeOptions, EncodeOptions, Format, Summary};
use proptest::test_runner::{Config, RngSeed};
use std::io::Read;

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1977),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..Config::default()
    }
}

pub fn options(format: Format, level: u8) -> EncodeOptions {
    EncodeOptions {
        format,
        level,
        ..EncodeOptions::default()
    }
}

pub fn lzc_options(algorithm: Algorithm, level: u8) -> EncodeOptions {
    EncodeOptions {
        algorithm,
        ..options(Format::Lzc, level)
    }
}

/// Every way to write a block of `.lzc`.
pub fn lzc_settings() -> Vec<(Algorithm, u8)> {
    let others = [
        (Algorithm::Lz78, 3),
        (Algorithm::Lzw, 3),
        (Algorithm::Lzw, 7),
        (Algorithm::Lzw, 9),
    ];
    (0..=9)
        .map(|level| (Algorithm::Lz77, level))
        .chain(others)
        .collect()
}

pub fn compress(content: &[u8], options: EncodeOptions) -> Vec<u8> {
    let mut packed = Vec::new();
    format::compress(content, &mut packed, &options).unwrap();
    packed
}

/// What was written, and how it ended.
pub type Outcome = (Vec<u8>, format::Result<Summary>);

pub fn attempt_with(packed: impl Read + Send, options: DecodeOptions) -> Outcome {
    let mut content = Vec::new();
    let result = format::decompress(packed, &mut content, &options);
    (content, result)
}

pub fn attempt(packed: &[u8], threads: usize) -> Outcome {
    attempt_with(
        packed,
        DecodeOptions {
            threads,
            ..DecodeOptions::default()
        },
    )
}

/// Checks that `packed` decodes to `content` with no warning, on one thread and on several.
#[track_caller]
pub fn assert_decodes(packed: &[u8], content: &[u8]) {
    for threads in [1, 3] {
        let (decoded, result) = attempt(packed, threads);
        assert_eq!(result.unwrap().warning, None);
        assert!(decoded == content, "wrong content on {threads} threads");
    }
}

/// Checks that `packed` fails alike at every thread count after a prefix of `content`, and returns the
/// message.
#[track_caller]
pub fn failure(packed: &[u8], content: &[u8]) -> String {
    let [one, several] = [1, 3].map(|threads| {
        let (decoded, result) = attempt(packed, threads);
        assert!(content.starts_with(&decoded), "wrong bytes were written");
        result.expect_err("the damage went unnoticed").to_string()
    });
    assert_eq!(one, several);
    one
}

/// Gives its bytes in uneven pieces, as a pipe does.
pub struct Trickle<'a>(pub &'a [u8], pub usize);

impl Read for Trickle<'_> {
    fn read(&mut self, room: &mut [u8]) -> std::io::Result<usize> {
        let len = room.len().min(1 + self.0.len() * 31 % self.1);
        self.0.read(&mut room[..len])
    }
}
