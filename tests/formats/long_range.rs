//! `--long` and patches.

use crate::data::{self, Random};
use crate::plain::{self, References};
use crate::structured::revised;
use crate::support::*;
use lzc::internals::codec::stages::long_range::{LongMatch, Packer, Streams};
use lzc::internals::format::lzc::{Header, LongMatches, Lost, MemberWriter, Old};
use lzc::internals::format::{
    self, Algorithm, DecodeOptions, EncodeOptions, Error, Format, GzipMetadata, IoAdapter,
};
use lzc::internals::platform::{Buffer, Cpu};
use proptest::prelude::*;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

const MIB: usize = 1 << 20;
const NOTHING: Given = Given(References {
    dictionary: None,
    old: None,
});

fn against(old: &[u8]) -> Given<'_> {
    Given(References {
        dictionary: None,
        old: Some(old),
    })
}

/// In blocks of 1 MiB.
fn long(reach: u64) -> EncodeOptions {
    EncodeOptions {
        long: Some(reach),
        ..options(Format::Lzc, 0)
    }
}

/// Three blocks of noise; then the second, new noise, and a revision of the first.
fn with_repeats() -> Vec<u8> {
    let start = data::noise(3 * MIB, 1);
    [
        &start,
        &start[MIB..2 * MIB],
        &data::noise(MIB, 2),
        &revised(&start[..MIB], 20, 3)[..MIB - 50_000],
    ]
    .concat()
}

#[test]
fn repeats_are_found_within_the_reach_and_no_further() {
    let content = with_repeats();
    for (reach, mebibytes) in [(8 << 30, 4), (2 << 20, 5), (1 << 20, 6)] {
        let len = NOTHING.compress(&content, long(reach)).len();
        assert!(
            len.abs_diff(mebibytes * MIB) < 60_000,
            "{len} with a reach of {reach}"
        );
    }
}

#[test]
fn the_bytes_depend_on_neither_threads_nor_reads_nor_the_writer() {
    let content = with_repeats();
    let packed = compress(&content, long(1 << 30));
    let mut piped = Vec::new();
    format::compress(
        Trickle(&content, 70_000),
        &mut piped,
        &EncodeOptions {
            threads: 4,
            ..long(1 << 30)
        },
    )
    .unwrap();
    let mut encoder =
        lzc::Encoder::with_options(Vec::new(), &lzc::Options::new().level(0).long(1 << 30));
    encoder.write_all(&content).unwrap();
    assert!(piped == packed && encoder.finish().unwrap() == packed);
}

#[test]
fn the_blank_margins_of_an_image_are_no_long_range_repeats() {
    let rows = data::samples(1_500_000, 1, u16::to_le_bytes);
    let image: Vec<u8> = rows
        .chunks(500)
        .flat_map(|row| row.iter().copied().chain([0; 1000]))
        .collect();
    let plain = options(Format::Lzc, 1);
    let long_range = compress(
        &image,
        EncodeOptions {
            long: Some(1 << 30),
            ..plain
        },
    );
    assert!(long_range.len() <= compress(&image, plain).len() + 8);
}

#[test]
fn a_block_takes_no_copies_that_cover_next_to_nothing() {
    let (first, second) = (data::noise(MIB, 1), data::noise(MIB, 2));
    for (repeated, has_copies) in [(MIB / 200, false), (MIB / 100, true)] {
        let content = [&first, &first[500..][..repeated], &second[repeated..]].concat();
        let packed = NOTHING.compress(&content, long(1 << 30));
        assert_eq!(packed.len() < content.len(), has_copies, "{repeated}");
    }
}

#[test]
fn the_bytes_between_copies_are_sources_in_turn() {
    let (first, new) = (data::noise(MIB, 1), data::noise(MIB / 2, 2));
    let pieces = first.chunks(MIB / 16).zip(new.chunks(MIB / 16));
    let second: Vec<u8> = pieces.flat_map(|(old, new)| [old, new].concat()).collect();
    let packed = NOTHING.compress(&[&first, &second, &new[1000..]].concat(), long(1 << 30));
    assert!(packed.len() < MIB + MIB / 2 + 1000, "{}", packed.len());
}

#[test]
fn a_repeat_is_followed_through_edits_that_are_closer_than_its_anchors() {
    let (first, new) = (data::noise(MIB, 1), data::noise(MIB, 2));
    for (deleted, inserted) in [(7, 0), (1500, 0), (0, 7), (40, 100)] {
        let pieces = first.chunks(300 + deleted).zip(new.chunks(300));
        let count = pieces.len();
        let second = pieces.flat_map(|(old, new)| old.iter().take(300).chain(&new[..inserted]));
        let content: Vec<u8> = first.iter().chain(second).copied().collect();
        let added = NOTHING.compress(&content, long(1 << 30)).len() - MIB;
        assert!(
            added < count * (inserted + 10),
            "{added} for {count} times -{deleted} +{inserted}"
        );
    }
}

#[test]
fn every_codec_takes_long_range_copies() {
    let text = data::text(2 * MIB, 1);
    let content = [text.clone(), revised(&text[..300_000], 30, 2)].concat();
    for (algorithm, level) in [
        (Algorithm::Lz77, 1),
        (Algorithm::Lz78, 3),
        (Algorithm::Lzw, 3),
    ] {
        let packed = NOTHING.compress(
            &content,
            EncodeOptions {
                long: Some(1 << 30),
                ..lzc_options(algorithm, level)
            },
        );
        assert!(blocks(&packed)[1].stored_len < 6000);
    }
}

struct Counting<'a>(Cursor<&'a [u8]>, usize);

impl Read for Counting<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.0.read(room).inspect(|count| self.1 += count)
    }
}

impl Seek for Counting<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn a_range_reads_only_its_blocks_and_their_sources() {
    let content = with_repeats();
    // The second member's addresses count from its own start.
    let (file, content) = (
        compress(&content, long(1 << 30)).repeat(2),
        content.repeat(2),
    );
    let mut seekable = lzc::SeekableDecoder::new(Cursor::new(&file)).unwrap();
    for (start, mebibytes) in [
        (content.len() - 1000, 1),
        (3 * MIB + 5, 1),
        (4 * MIB - 500, 2),
        (77, 1),
    ] {
        let (wanted, range) = (
            &content[start..start + 1000],
            Some(start as u64..start as u64 + 1000),
        );
        let options = DecodeOptions {
            range,
            threads: 3,
            ..DecodeOptions::default()
        };
        let (mut reader, mut part) = (Counting(Cursor::new(&file), 0), Vec::new());
        format::decode(
            &mut IoAdapter::new(&mut reader),
            &mut IoAdapter::new(&mut part),
            &options,
        )
        .unwrap();
        assert!(
            part == wanted && reader.1.abs_diff(mebibytes * MIB) < 100_000,
            "{} read for {start}",
            reader.1
        );
        assert!(attempt_with(&file[..], options).0 == wanted);
        seekable.seek(SeekFrom::Start(start as u64)).unwrap();
        seekable.read_exact(&mut part).unwrap();
        assert!(part == wanted);
    }
    let mut whole = Vec::new();
    lzc::Decoder::new(&file[..])
        .read_to_end(&mut whole)
        .unwrap();
    assert!(whole == content);
}

#[test]
fn damage_costs_a_block_and_exactly_what_copies_from_it() {
    let start = data::noise(2 * MIB, 1);
    let content = [
        &start,
        &start[MIB + 1000..][..5000],
        &data::noise(3000, 2),
        &start[..7000],
    ]
    .concat();
    let mut file = compress(&content, long(1 << 30));
    file[MIB / 2] ^= 1;
    for threads in [1, 3] {
        let (saved, lost) = recover(&file, &NOTHING.reading(threads));
        let lost_end = Lost {
            start: 2 * MIB as u64 + 8000,
            len: Some(7000),
        };
        assert_eq!(
            lost,
            [
                Lost {
                    start: 0,
                    len: Some(MIB as u64)
                },
                lost_end
            ]
        );
        assert!(saved == [&vec![0; MIB], &content[MIB..2 * MIB + 8000], &[0; 7000]].concat());
    }
    assert!(failure(&file, &content).contains("checksum"));
}

/// A source of 64 KiB, a block that copies half of it, and one that copies 100 bytes from `source`.
fn forged(source: u64, reach_bits: u8) -> Vec<u8> {
    const LEN: usize = 64 << 10;
    let check = |bytes: &[u8]| twox_hash::XxHash3_64::oneshot(bytes) as u32;
    let (mut writer, mut file) = (MemberWriter::default(), Vec::new());
    for (content_len, copy) in [
        (LEN, None),
        (LEN, Some((LEN / 2, 0))),
        (100, Some((100, source))),
    ] {
        let (content, mut payload) = (vec![7; content_len], Buffer::default());
        let copies = copy.map(|(len, source)| {
            let mut streams = Streams::new(
                &[LongMatch {
                    start: 0,
                    len,
                    source,
                }],
                &content,
                &content,
                0,
            );
            Packer::new(Cpu::best(), 3).pack(&mut streams, &mut payload);
            LongMatches {
                list_len: payload.len(),
                residual_len: content_len - len,
            }
        });
        payload.extend_from_slice(&content[copy.map_or(0, |copy| copy.0)..]);
        let header = Header {
            content_len,
            payload_len: payload.len(),
            content_check: check(&content),
            payload_check: check(&payload),
            reach_bits: Some(reach_bits),
            long_matches: copies,
            ..Header::default()
        };
        writer
            .write(header, &payload, content_len < LEN, &mut file)
            .unwrap();
    }
    file
}

#[test]
fn a_copy_that_points_ahead_outside_or_at_copied_bytes_is_an_error() {
    let sound = [(0, 17), (65_436, 17), (65_536, 1), (98_204, 17)];
    let unsound = [
        (65_437, 17),
        (98_205, 17),
        (100_000, 17),
        (131_072, 17),
        (1 << 50, 17),
        (u64::MAX, 17),
        (0, 16),
        (0, 0),
    ];
    for (cases, is_sound) in [(&sound[..], true), (&unsound, false)] {
        for &(source, reach_bits) in cases {
            let file = forged(source, reach_bits);
            assert_eq!(
                plain::decode_file(&file, &mut Default::default()).is_some(),
                is_sound,
                "{source}"
            );
            match is_sound {
                true => assert_decodes(&file, &[7; 131_172]),
                false => assert!(
                    failure(&file, &[7; 131_072]).contains("long-range match"),
                    "{source}"
                ),
            }
            let range = DecodeOptions {
                range: Some(131_100..131_101),
                ..DecodeOptions::default()
            };
            assert_eq!(
                format::decode(
                    &mut IoAdapter::new(Cursor::new(&file)),
                    &mut io::sink(),
                    &range
                )
                .is_ok(),
                is_sound
            );
        }
    }
}

#[test]
fn a_patch_between_programs_follows_their_addresses() {
    let old = data::calls(400_000, 1);
    // Every call's distance changes, by an amount that depends on its target.
    let mut new = old.clone();
    for call in
        (0..old.len() - 5).filter(|&call| old[call] == 0xE8 && old[call + 4].wrapping_add(1) < 2)
    {
        let distance = i32::from_le_bytes(old[call + 1..call + 5].try_into().unwrap());
        let moved = (call as i32 + distance) / 4000 * 48;
        new[call + 1..call + 5].copy_from_slice(&(distance + moved).to_le_bytes());
    }
    for level in [3, 9] {
        let patch = against(&old).compress(&new, options(Format::Lzc, level));
        assert!(
            patch.len() < compress(&new, options(Format::Lzc, level)).len() / 2,
            "{}",
            patch.len()
        );
    }
}

#[test]
fn a_missing_or_wrong_old_version_is_named_before_anything_is_written() {
    let old = data::text(50_000, 1);
    let patch = against(&old).compress(&revised(&old, 5, 1), options(Format::Lzc, 3));
    let same_size = [b"x", &old[1..]].concat();
    for (given, words) in [
        (NOTHING, "of 50000 bytes"),
        (against(&old[1..]), "50000 bytes, not 49999"),
        (against(&same_size), "same size"),
    ] {
        let (written, result) = attempt_with(&patch[..], given.reading(2));
        assert!(
            written.is_empty() && result.unwrap_err().to_string().contains(words),
            "{words}"
        );
        let recovery = format::salvage(Cursor::new(&patch), &mut io::sink(), &given.reading(2));
        assert!(recovery.unwrap_err().to_string().contains(words));
    }
}

/// More than an encoder keeps of it: noise that repeats, and that changes once it has been read to its end.
struct Changing {
    noise: Vec<u8>,
    position: u64,
    change: u8,
}

impl Changing {
    const LEN: u64 = 65 << 20;
}

impl Read for Changing {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let count = (&self.noise[self.position as usize % MIB..]).read(room)?;
        room[0] ^= self.change;
        self.position += count as u64;
        self.change |= u8::from(self.position == Self::LEN);
        Ok(count)
    }
}

impl Seek for Changing {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = if let SeekFrom::Start(position) = to {
            position
        } else {
            Self::LEN
        };
        Ok(self.position)
    }
}

#[test]
fn an_old_version_that_changes_gives_no_patch() {
    let noise = data::noise(MIB, 1);
    let old = Old::new(Changing {
        noise: noise.clone(),
        position: 0,
        change: 0,
    })
    .unwrap();
    let (references, input) = (
        format::References::new(None, Some(old.into())),
        &mut IoAdapter::new(&noise[5000..]),
    );
    let result = format::encode(
        input,
        io::sink(),
        &options(Format::Lzc, 0),
        &GzipMetadata::default(),
        &references,
    );
    assert!(matches!(result, Err(Error::OldChanged)), "{result:?}");
}

#[test]
fn history_beyond_memory_comes_back_from_its_file() {
    let (mut random, first) = (Random::new(1), data::noise(MIB, 1));
    let mut content = first.clone();
    for _ in 0..70 {
        // Each counts for two mebibytes of memory.
        content.extend((0..64).map(|_| random.below(256) as u8));
        content.resize(content.len().next_multiple_of(MIB), 1);
    }
    content.extend(first);
    let packed = compress(&content, long(1 << 30));
    assert!(packed.len() < MIB + MIB / 4);
    assert!(attempt(&packed, 2).0 == content);
}

proptest! {
    #![proptest_config(seeded(120))]
    #[test]
    fn any_revision_is_patched(kind in 0..12usize, len in 0..60_000usize, count in 0..30usize, level in 0..=9u8, seed: u64) {
        let (_, old) = data::kinds(len, seed).swap_remove(kind);
        let new = revised(&old, count, seed);
        let options = EncodeOptions { long: (seed % 2 == 0).then_some(1 << 20), ..options(Format::Lzc, level) };
        let patch = against(&old).compress(&new, options);
        prop_assert!(kind != 11 || patch.len() < 200 + 400 * count, "{}", patch.len());
    }
}
