//! Content made of the formats' own markers, seams and magics, and gzip streams of every shape.

use crate::data::{self, Random};
use crate::peers::*;
use crate::support::*;
use lzc::internals::codec::deflate::PART_END;
use lzc::internals::format::lzc::{BlockEncoder, MARKER, MEMBER_HEADER};
use lzc::internals::format::{self, Algorithm, DecodeOptions, EncodeOptions, Format, IoAdapter};
use proptest::prelude::*;
use std::io::Cursor;
use std::sync::LazyLock;
use zlib_rs::DeflateFlush;

/// Whatever a reader looks for, and whole files, which hold the rest.
static PATTERNS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let signs: [&[u8]; 11] = [
        &PART_END,
        &PART_END[..4],
        &[1, 0, 0, 0xFF, 0xFF],
        &[3, 0],
        &[0; 9],
        &MARKER,
        &[&MARKER[..], &[0xFF]].concat(),
        &MEMBER_HEADER,
        &PLAIN_HEADER,
        &[0x1F, 0x9D, 0x90],
        &[0x78, 0x9C],
    ];
    let files = FORMATS
        .into_iter()
        .flat_map(|format| [&b""[..], b"abab"].map(|it| compress(it, options(format, 3))));
    (signs.into_iter().map(<[u8]>::to_vec))
        .chain(files)
        .chain([bgzf(b""), bgzf(b"abab")])
        .collect()
});

/// Patterns, and parts of them, with noise between, which gets them stored as they are.
fn patterned(len: usize, seed: u64) -> Vec<u8> {
    let (mut random, mut bytes) = (Random::new(seed), Vec::new());
    let gap = 1 + random.skewed(3000);
    while bytes.len() < len {
        let pattern = &PATTERNS[random.skewed(PATTERNS.len())];
        bytes.extend(&pattern[random.below(4) / 3 * random.below(pattern.len())..]);
        bytes.extend(data::noise(
            random.skewed(gap),
            random.below(1 << 30) as u64,
        ));
    }
    // The end falls at every distance from a pattern.
    bytes.truncate(len);
    bytes
}

/// Every format and level.
fn settings() -> impl Iterator<Item = EncodeOptions> {
    let lzc = lzc_settings()
        .into_iter()
        .map(|(algorithm, level)| lzc_options(algorithm, level));
    lzc.chain(
        FORMATS[1..]
            .iter()
            .flat_map(|&format| (0..=9).map(move |level| options(format, level))),
    )
}

#[track_caller]
fn assert_reads(file: &[u8], format: Format, threads: usize, content: &[u8]) {
    let (decoded, result) = attempt_with(
        file,
        DecodeOptions {
            threads,
            strict: true,
            ..reading(format)
        },
    );
    assert_eq!(result.unwrap().warning, None);
    assert!(decoded == content, "{format:?} on {threads} threads");
}

#[test]
fn every_pattern_at_every_distance_from_the_start_and_the_end() {
    let noise = data::noise(400, 1);
    for (pattern, distance) in PATTERNS
        .iter()
        .flat_map(|it| (0..20).map(move |distance| (it, distance)))
    {
        let content = [
            &noise[..distance],
            pattern,
            &noise,
            pattern,
            &noise[..distance],
        ]
        .concat();
        for format in FORMATS {
            assert_reads(&compress(&content, options(format, 0)), format, 2, &content);
        }
    }
}

/// Each boundary of a long content has a pattern at another distance from it, or across it.
#[test]
fn patterns_around_the_ends_of_blocks_and_parts() {
    let stored_block = 0xFFFF;
    let lzc_block = BlockEncoder::block_size(Algorithm::Lz77, 0);
    let cases = [
        (Format::Gzip, stored_block, 32, &PART_END[..]),
        (
            Format::Zlib,
            stored_block,
            32,
            &PATTERNS[PATTERNS.len() - 1],
        ),
        (Format::Gzip, 2 << 20, 12, &PART_END),
        (Format::Lzc, lzc_block, 8, &MARKER),
    ];
    let noise = data::noise(1 << 20, 2);
    for (format, step, count, pattern) in cases {
        let mut content = noise.repeat(step * count / noise.len() + 2);
        for boundary in 1..=count {
            let start = boundary * step + count / 4 - boundary;
            content[start..][..pattern.len()].copy_from_slice(pattern);
        }
        let file = compress(
            &content,
            EncodeOptions {
                threads: 2,
                ..options(format, 0)
            },
        );
        for threads in [1, 3] {
            assert_reads(&file, format, threads, &content);
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]
    #[test]
    fn patterns_pass_through_every_format_and_level(len in prop_oneof![0..200usize, 0..20_000usize], threads in 1..5usize, seed: u64) {
        let content = patterned(len, seed);
        for options in settings() {
            assert_reads(&compress(&content, EncodeOptions { threads, ..options }), options.format, threads, &content);
        }
    }
}

/// A member whose pieces end in every kind of flush, and in runs of empty stored blocks.
fn flushed_member(random: &mut Random, content: &[u8], is_zlib: bool) -> Vec<u8> {
    use DeflateFlush::*;
    let (mut pieces, mut rest, longest) = (Vec::new(), content, 1 << random.below(19));
    while !rest.is_empty() {
        let len = 1 + random
            .below(longest + content.len() / 100)
            .min(rest.len() - 1);
        let flush = [
            FullFlush,
            FullFlush,
            FullFlush,
            SyncFlush,
            PartialFlush,
            Block,
            NoFlush,
        ][random.skewed(7)];
        let empty_blocks =
            [1, 1, 0, 2, 3][random.skewed(5)] * usize::from(matches!(flush, FullFlush | SyncFlush));
        pieces.push((
            rest.split_off(..len).unwrap(),
            flush,
            PART_END[4..].repeat(empty_blocks),
        ));
    }
    pieces.push((&[], Finish, Vec::new()));
    let pieces = pieces
        .iter()
        .map(|(piece, flush, after)| (*piece, *flush, &after[..]));
    let blocks = deflate(is_zlib, [0, 0, 1, 2, 6][random.below(5)], pieces);
    if is_zlib {
        return blocks;
    }
    let extra = patterned(random.skewed(600), random.below(1000) as u64);
    let header = [
        &b"\x1F\x8B\x08\x04\0\0\0\0\0\x03"[..],
        &(extra.len() as u16).to_le_bytes(),
        &extra,
    ]
    .concat();
    member(&header, &blocks, content)
}

proptest! {
    #![proptest_config(seeded(120))]
    #[test]
    fn streams_with_any_flushes_read_alike_on_any_threads(is_zlib in prop::bool::weighted(0.2), seed: u64) {
        let (random, mut file, mut content) = (&mut Random::new(seed), Vec::new(), Vec::new());
        for _ in 0..1 + random.skewed(4) {
            let (len, seed) = ([30, 3000, 400_000][random.below(3)], random.below(1000) as u64);
            let own = [patterned, data::text][random.below(2)](random.below(len), seed);
            file.extend(if !is_zlib && random.below(6) == 0 { bgzf(&own) } else { flushed_member(random, &own, is_zlib) });
            content.extend(own);
        }
        let format = if is_zlib { Format::Zlib } else { Format::Gzip };
        let (decoded, result) = on_any_threads(&file, reading(format));
        prop_assert!(result.is_ok() && decoded == content);

        let (decoded, _) = on_any_threads(&file[..1 + random.below(file.len() - 1)], reading(format));
        prop_assert!(content.starts_with(&decoded));
    }
}

proptest! {
    #![proptest_config(seeded(1500))]
    #[test]
    fn any_jumble_of_patterns_gets_one_verdict(format in prop::sample::select(&FORMATS[2..]), seed: u64) {
        let random = &mut Random::new(seed);
        let mut file = compress(&data::text(random.skewed(1500), seed), options(format, 1));
        for _ in 0..random.below(4) {
            file.truncate(file.len() - random.below(4) / 3 * random.skewed(file.len() - 1));
            file.extend(&PATTERNS[random.below(PATTERNS.len())]);
        }
        let (content, result) = on_any_threads(&file, reading(format));
        if let Ok(totals) = format::inspect::inspect(&file[..], &reading(format), &mut ()) {
            prop_assert_eq!(totals.fault.is_none(), result.is_ok());
        }
        let mut saved = Vec::new();
        let salvage = format::salvage(Cursor::new(&file), &mut IoAdapter::new(&mut saved), &reading(format));
        if result.is_ok_and(|summary| summary.warning.is_none()) {
            prop_assert!(salvage.unwrap().lost.is_empty() && saved == content);
        }
    }
}
