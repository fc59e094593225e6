//! The list of transforms and its mechanisms: what payloads mean, and that no count or size in them
//! is trusted. Every payload goes through all builds of the fast decoder, and the plain one.

use crate::data::Random;
use crate::payloads::{compare, decode_lz77};
use crate::row_groups::{LISTED, opened, raw_chunks};
use crate::support::*;
use crate::transform_lists::*;
use crate::{data, structured};
use lzc::internals::bits::{ByteReader, varint};
use lzc::internals::codec::Fault;
use lzc::internals::codec::stages::list;
use lzc::internals::format::lzc::{self as container, Codec};
use lzc::internals::format::{self, DecodeOptions, EncodeOptions, Format};
use std::io::{Cursor, sink};

fn decoded(example: &Example) -> Option<Vec<u8>> {
    decode_lz77(LISTED, &example.payload(), example.content.len())
}

fn allowed(payloads: impl Iterator<Item = Vec<u8>>, size: usize) -> usize {
    compare(Codec::Lz77, payloads.map(|it| (it, LISTED, size)))
}

#[test]
fn payloads_mean_what_the_specification_says() {
    for example in examples() {
        assert_eq!(decoded(&example), Some(example.content));
    }
}

/// Templates with fixed bytes and values of any length, whose holes share columns, in cycles that break off.
fn cyclic_example(random: &mut Random) -> Example {
    let piece = |random: &mut Random, longest: usize| {
        Vec::from_iter((0..random.below(longest + 1)).map(|_| b'a' + random.below(26) as u8))
    };
    let longest = [3, 14, 30, 70].map(|most| 1 + random.below(most));
    let (mut templates, mut stored) = (Vec::new(), Vec::new());
    for index in 0..4 {
        let mut holes = Vec::new();
        // The first template has every column, since none may be empty.
        for hole in 0..if index == 0 { 4 } else { random.below(5) } {
            let column = if index == 0 { hole } else { random.below(4) };
            let longest = longest[random.below(4)];
            holes.push((piece(random, longest), Some(column)));
        }
        holes.push((piece(random, longest[index]), None));
        for (fixed, column) in &holes {
            stored.extend(
                [
                    &[fixed.len() as u8],
                    &fixed[..],
                    &[column.map_or(0, |it| it as u8 + 1)],
                ]
                .concat(),
            );
        }
        templates.push(holes);
    }
    let mut records = vec![0];
    while records.len() < 900 {
        let cycle = Vec::from_iter((0..=random.below(9)).map(|_| random.below(4) as u8));
        records.extend(cycle.iter().cycle().take(random.below(400)));
    }
    let (mut content, mut columns) = (Vec::new(), vec![(0, Vec::new()); 4]);
    for (fixed, column) in records.iter().flat_map(|&it| &templates[usize::from(it)]) {
        content.extend(fixed);
        if let &Some(column) = column {
            let value = piece(random, longest[column]);
            content.extend(&value);
            columns[column].0 += 1;
            columns[column].1.extend(value.iter().chain(b"\n"));
        }
    }
    let columns = columns
        .iter()
        .map(|(count, lines)| (*count, Column::lines(lines)));
    row_group(&stored, &records, columns.collect(), &content)
}

#[test]
fn templates_in_any_cycle_give_their_records() {
    for seed in 0..60 {
        let example = cyclic_example(&mut Random::new(seed));
        assert!(decoded(&example) == Some(example.content), "seed {seed}");
    }
}

#[test]
fn both_decoders_agree_on_every_cut_and_changed_byte() {
    for example in examples() {
        let (payload, size) = (&example.payload(), example.content.len());
        assert_eq!(
            allowed((0..payload.len()).map(|len| payload[..len].to_vec()), size),
            0
        );
        let changes = (0..payload.len()).flat_map(|index| {
            let flips = (0..8).map(move |bit| payload[index] ^ 1 << bit);
            flips.chain([0, 1, 2, 3, 4, 9, 23, 255]).map(move |byte| {
                let mut changed = payload.clone();
                changed[index] = byte;
                changed
            })
        });
        assert!((1..16 * payload.len()).contains(&allowed(changes, size)));
    }
}

#[test]
fn both_decoders_agree_on_damage_to_what_the_encoder_writes() {
    let mut random = Random::new(7);
    for name in [
        "utf-16be",
        "parts",
        "long-floats",
        "genome",
        "weights-f32",
        "decimals-f32be",
        "levels-f64",
        "database",
    ] {
        let content = structured::shaped(name, 36_000, 1, 2000);
        let payload = opened(&content, 6).expect(name);
        assert!(decode_lz77(LISTED, &payload, content.len()).as_ref() == Some(&content));
        let damaged = (0..80).map(|_| {
            // The list comes first, and the last row group's header last.
            let (mut damaged, distance) = (payload.clone(), random.skewed(payload.len()));
            let index = if random.below(4) == 0 {
                distance
            } else {
                payload.len() - 1 - distance
            };
            damaged[index] ^= 1 << random.below(8);
            damaged
        });
        assert!((1..80).contains(&allowed(damaged, content.len())), "{name}");
    }
}

/// `bytes` with each byte in turn replaced by varints around the limits of the format and of memory.
fn with_huge_numbers(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let numbers = [12, 22, 24, 31, 32, 60, 61, 62, 63].map(|bits| [(1u64 << bits) - 1, 1 << bits]);
    let numbers = numbers.into_iter().flatten().chain([u64::MAX]);
    numbers.flat_map(move |number| {
        let number = Vec::from_iter(varint(number));
        (0..bytes.len()).map(move |at| [&bytes[..at], &number, &bytes[at + 1..]].concat())
    })
}

#[test]
fn huge_numbers_in_parameters_are_refused() {
    for example in examples() {
        for (index, (number, parameters)) in example.transforms.iter().enumerate() {
            let payloads = with_huge_numbers(parameters).map(|parameters| {
                let mut example = example.clone();
                example.transforms[index].1 = parameters;
                example.payload()
            });
            // Only a row of an array may be that long: up to 2^24 records.
            let rows = if *number == FILTERS { 6 } else { 0 };
            assert_eq!(allowed(payloads, example.content.len()), rows);
        }
    }
}

#[test]
fn both_decoders_agree_on_huge_numbers_in_columns() {
    for (column, count, content) in columns() {
        let payloads = Vec::from_iter(with_huge_numbers(&column.header).map(|header| {
            let mut column = column.clone();
            column.header = header;
            column.example(count, b",", &content).payload()
        }));
        let total = payloads.len();
        assert!(allowed(payloads.into_iter(), content.len()) < total / 4);
    }
}

#[test]
fn there_are_one_to_eight_transforms() {
    for count in 0..10 {
        let mut example = Example::new(b"text", UTF16, &[0], b"text");
        example.transforms = vec![example.transforms[0].clone(); count];
        assert_eq!(decoded(&example).is_some(), (1..=8).contains(&count));
    }
}

/// The outputs' sizes are all that a decoder allocates by, so the limit is on the content's size and
/// does not compound.
#[test]
fn eight_transforms_grow_no_more_than_one() {
    let verdict = |content_len: usize, outputs: &[usize]| {
        let inputs = [content_len].into_iter().chain(outputs.iter().copied());
        let parameters = |(input, &output)| (COLUMNS, varints(&[1, 0, input, output, 0, 0, 0]));
        let mut example = wrapped(b"");
        example.transforms = inputs.zip(outputs).map(parameters).collect();
        list::read_list(LISTED, &mut ByteReader::new(&example.list()), content_len).map(drop)
    };
    assert_eq!(verdict(8000, &[9256; 8]), Ok(()));
    assert_eq!(verdict(8000, &[9257]), Err(Fault::Field));
    assert_eq!(verdict(8000, &[9256, 9257, 100]), Err(Fault::Size));
    assert_eq!(verdict(1 << 24, &[18 << 20, 1 << 24]), Ok(()));
    assert_eq!(verdict(1 << 24, &[(1 << 24) + 1]), Err(Fault::Size));

    let padded = |len| {
        move |text: &[u8]| {
            // The unused values of a table take room and add nothing.
            let entries = [text, b"\n", &vec![b'x'; len], b"\n"].concat();
            let column =
                Column::numbers(0, &[1, 0], 1, &[4, 2]).with_inner(Column::lines(&entries));
            column
                .with_inner(Column::lines(b"\n"))
                .example(2, b"", text)
        }
    };
    let grown = |len| padded(len)(b"8 bytes.").then(wrapped);
    let longest = (0..300).rfind(|&len| decoded(&grown(len)).is_some());
    assert_eq!(grown(longest.unwrap()).text.len(), 8 + 1 + 256);
}

/// Values that no record uses could otherwise fill the memory.
#[test]
fn the_numbers_of_a_table_are_no_larger_than_their_region() {
    let example = |tail: &[u8]| {
        let doubles = Column::numbers(0, &[1, 2], 1, &[3, 6, 0]);
        let escape = Column::numbers(0, &[1], 1, &[3, 0, 2]);
        let column = Column::numbers(0, &[1, 0], 1, &[4, 2]).with_inner(doubles);
        let content = [&[0; 8], tail, &[0; 2], tail].concat();
        column.with_inner(escape).example(2, tail, &content)
    };
    assert_eq!(decoded(&example(b"abc")), Some(example(b"abc").content));
    assert_eq!(decoded(&example(b"ab")), None);
}

/// A block of 4,000 bytes with a transform number that is not defined.
fn newer_payload() -> Vec<u8> {
    [&[2, FILTERS, 9, 1, 0, 3, 1, 2, 3][..], &raw_chunks(b"text")].concat()
}

fn recovery_error(file: &[u8]) -> String {
    let salvage = format::salvage(Cursor::new(file), &mut sink(), &DecodeOptions::default());
    salvage.map(drop).unwrap_err().to_string()
}

#[test]
fn an_unknown_transform_is_newer_and_not_damage() {
    let (payload, content) = (newer_payload(), [0; 4000]);
    let sizes = (3999 | (payload.len() as u32 - 1) << 12).to_le_bytes();
    let short = [
        &container::MAGIC[..],
        &[128 + 64 + 32 + 1],
        &sizes[..3],
        &[0; 4],
        &payload,
    ]
    .concat();
    let long = member(&payload, &content);
    assert_eq!(
        blocks(&long)[0].stages.names(),
        ["filters", "unknown", "lz77"]
    );
    for (file, offset) in [(&long, 29), (&short, 12)] {
        let message = format!(
            "made by a newer lzc: unknown transform 9 at byte {offset}; upgrade to read it"
        );
        assert_eq!(
            agreed(file, DecodeOptions::default())
                .1
                .unwrap_err()
                .to_string(),
            message
        );
        assert_eq!(recovery_error(file), message);
    }

    // No checksum tells such a short member from a damaged one, so it must not cost the others.
    let text = data::text(3000, 1);
    let (saved, lost) = recover(
        &[compress(&text, options(Format::Lzc, 3)), short].concat(),
        &DecodeOptions::default(),
    );
    assert!(saved == text && lost.len() == 1);
    let mut damaged = long;
    damaged[31] += 1;
    assert!(failure(&damaged, b"").contains("checksum"));
}

#[test]
fn a_listing_finds_the_transforms_behind_a_mask_and_long_range_matches() {
    let table = structured::shaped("parts", 200_000, 1, 0);
    let old = data::noise(50_000, 1);
    let inner = compress(&data::noise(70_000, 2), EncodeOptions::default());
    let given = Given(crate::plain::References {
        old: Some(&old),
        dictionary: None,
    });
    let patch = given.compress(
        &[&table[..], &old, &inner].concat(),
        EncodeOptions::default(),
    );
    let block = blocks(&patch)[0];
    assert!(block.header.mask > 0);
    assert_eq!(block.stages.names(), ["patch", "columns", "lz77"]);
    assert_eq!(Vec::from_iter(block.stages.transforms()), ["columns"; 2]);
}
