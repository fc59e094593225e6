//! Columns, arrays and machine code are found wherever they are, and decode exactly whatever they
//! hold.

use crate::data::{self, Random};
use crate::payloads::{compare, decode_lz77};
use crate::row_groups::{DIALECTS, LISTED, open_payload};
use crate::structured::{self, ODD_VALUES, TEXTS};
use crate::support::*;
use lzc::internals::codec::SLACK;
use lzc::internals::codec::stages::Decoder;
use lzc::internals::codec::stages::columns::Dialect;
use lzc::internals::format::lzc::Codec;
use lzc::internals::format::{EncodeOptions, Format};
use lzc::internals::platform::Cpu;
use proptest::prelude::*;

/// The size with filters over the size without, once the file has been checked.
fn ratio(content: &[u8], level: u8) -> f64 {
    let with = options(Format::Lzc, level);
    let packed = compress(content, with);
    assert_decodes(&packed, content);
    packed.len() as f64
        / compress(
            content,
            EncodeOptions {
                filters: false,
                ..with
            },
        )
        .len() as f64
}

fn stages(content: &[u8]) -> Vec<&'static str> {
    let blocks = blocks(&compress(content, options(Format::Lzc, 3)));
    blocks
        .iter()
        .flat_map(|block| block.stages.names())
        .collect()
}

#[test]
fn every_kind_is_found_and_pays() {
    for (kind, content) in structured::kinds(300_000, 1) {
        let stage = if TEXTS.contains(&kind) || kind == "reads" {
            "columns"
        } else {
            "filters"
        };
        assert_eq!(stages(&content), [stage, "lz77"], "{kind}");
        for level in [3, 6] {
            let ratio = ratio(&content, level);
            assert!(ratio < 0.85, "{kind} at level {level}: {ratio}");
        }
    }
    assert_eq!(stages(&data::text(300_000, 1)), ["lz77"]);
}

#[test]
fn regions_are_found_among_other_data() {
    let pieces = [
        data::text(150_001, 1),
        structured::text("csv", 300_000, 2, 0),
        data::noise(70_003, 3),
        structured::floats(500_000, 4),
        vec![0; 1000],
        structured::text("json", 300_000, 5, 0),
    ];
    let size = |content: &[u8]| compress(content, options(Format::Lzc, 3)).len();
    let (apart, joined) = (
        pieces.iter().map(|piece| size(piece)).sum::<usize>(),
        pieces.concat(),
    );
    assert_eq!(stages(&joined), ["columns", "filters", "lz77"]);
    assert!(
        size(&joined) < apart + apart / 8,
        "{} against {apart}",
        size(&joined)
    );
    assert!(ratio(&joined, 3) < 0.8);
}

#[test]
fn every_kind_is_found_as_a_minor_part_of_a_block() {
    let prose = data::text(900_000, 1);
    for (kind, content) in structured::kinds(280_000, 3) {
        let joined = [&prose[..380_000], &content, &prose[380_000..]].concat();
        assert_eq!(stages(&joined).len(), 2, "{kind}");
    }
}

/// A trial on a sample cannot see long repeats, which a transform may break.
#[test]
fn a_transform_does_not_spoil_long_repeats() {
    for (kind, content) in structured::kinds(140_001, 2) {
        let ratio = ratio(&content.repeat(6), 3);
        assert!(ratio <= 1.005, "{kind}: {ratio}");
    }
}

#[test]
fn lines_and_rows_of_any_length_come_back() {
    let row = |fields: usize| {
        (0..fields)
            .map(|field| format!("{},", field % 97))
            .collect::<String>()
            + "\n"
    };
    let table = structured::text("csv", 200_000, 1, 0);
    for odd in [
        row(1_000_000),
        row(5000).repeat(40),
        "7".repeat(5_000_000),
        "\n".repeat(300_000),
        "\"".repeat(99_999),
    ] {
        assert!(ratio(&[&table, odd.as_bytes(), &table].concat(), 3) <= 1.005);
    }
}

#[track_caller]
fn check_row_group(content: &[u8], dialect: usize) -> bool {
    let payload = open_payload(Cpu::best(), content, DIALECTS[dialect]);
    assert!(
        payload == open_payload(Cpu::PORTABLE, content, DIALECTS[dialect]),
        "the builds differ"
    );
    payload
        .inspect(|payload| {
            assert!(decode_lz77(LISTED, payload, content.len()).as_deref() == Some(content))
        })
        .is_some()
}

#[test]
fn a_column_of_any_odd_values_comes_back() {
    for (first, second) in ODD_VALUES
        .iter()
        .flat_map(|first| ODD_VALUES.map(|second| (*first, second)))
    {
        let row = |number: usize| {
            [
                format!("{},", number * number).as_bytes(),
                if number.is_multiple_of(3) {
                    second
                } else {
                    first
                },
                b",end of the row\n",
            ]
            .concat()
        };
        assert!(check_row_group(
            &(0..40).flat_map(row).collect::<Vec<_>>(),
            0
        ));
    }
}

/// Numbers of one format, as `printf` and its like write them.
fn numbers() -> impl Strategy<Value = Vec<u8>> {
    let affix = || prop::sample::select(&["", "", "", "\"", "id-", "-", "0", " ", "%", "."][..]);
    (
        0..8,
        0..18usize,
        0..20usize,
        0..63u32,
        affix(),
        affix(),
        any::<u64>(),
    )
        .prop_map(|(style, decimals, width, shift, prefix, suffix, seed)| {
            let mut random = Random::new(seed);
            let mut line = || {
                let number = ((random.below(1 << 31) as i64) << 33 | random.below(1 << 31) as i64)
                    >> shift
                    >> random.skewed(20);
                let real = number as f64 / 10f64.powi(decimals as i32);
                let text = match style {
                    0 => format!("{number:width$}"),
                    1 => format!("{number:0width$}"),
                    2 => format!("{real:width$.decimals$}"),
                    3 => format!("{real}"),
                    4 => format!("{real:?}").replace('.', ","),
                    5 => format!("{:0width$x}", number.unsigned_abs()),
                    6 => format!("{:X}", number.unsigned_abs()),
                    _ => format!(
                        "{:04}/{:02} {:02}:{:09}",
                        number % 3000,
                        number % 12,
                        number % 24,
                        number % 1_000_000_000
                    ),
                };
                format!("the value is\t{prefix}{text}{suffix}\n")
            };
            (0..300).flat_map(|_| line().into_bytes()).collect()
        })
}

proptest! {
    #![proptest_config(seeded(200))]
    #[test]
    fn nearly_regular_text_comes_back(kind in 0..8usize, dialect in 0..2 * DIALECTS.len(), len in 1..24_000usize, oddity in 1..200usize, seed: u64) {
        let content = structured::text(TEXTS[kind], len, seed, oddity);
        check_row_group(&content, if dialect < DIALECTS.len() { dialect } else { kind });
        assert_decodes(&compress(&content, options(Format::Lzc, 3 + 3 * (seed % 2) as u8)), &content);
    }

    #[test]
    fn numbers_of_any_format_come_back(content in numbers()) {
        prop_assert!(check_row_group(&content, 2));
    }

    #[test]
    fn any_bytes_come_back_in_any_dialect(dialect in 0..DIALECTS.len(), len in 1..6000usize, seed: u64) {
        let mut random = Random::new(seed);
        let pieces: Vec<Vec<u8>> = (0..6).map(|_| (0..random.skewed(90)).map(|_| b"\n\n,;\t \"'\\:[({})]@>+-.019aA\r\0"[random.below(28)]).collect()).collect();
        let content: Vec<u8> = (0..len).flat_map(|_| pieces[random.skewed(6)].clone()).take(len).collect();
        check_row_group(&content, dialect);
    }
}

#[test]
fn both_decoders_agree_on_damaged_row_groups() {
    let mut random = Random::new(5);
    let contents = TEXTS
        // One table has columns that are decoded in several batches, and predicted from each other.
        .map(|kind| structured::text(kind, if kind == "csv" { 24_000 } else { 7000 }, 3, 100))
        .into_iter()
        .chain([structured::reads(4000, 3)]);
    for (content, dialect) in contents.zip(DIALECTS) {
        let payload = open_payload(Cpu::best(), &content, dialect).unwrap();
        let damaged = (0..250).map(|_| {
            // The header comes last.
            let (mut damaged, index) = (
                payload.clone(),
                payload.len() - 1 - random.skewed(payload.len()),
            );
            damaged[index] = [
                damaged[index] ^ 1 << random.below(8),
                random.skewed(256) as u8,
            ][random.below(2)];
            (damaged, LISTED, content.len())
        });
        assert!((1..200).contains(&compare(Codec::Lz77, damaged)));
    }
}

#[test]
fn long_values_that_differ_in_one_byte_stay_apart() {
    let mut random = Random::new(1);
    for longest in [20, 33, 64, 65, 150] {
        let row = |number: usize| {
            let mut value = vec![b'x'; longest - random.below(4)];
            let place = random.below(value.len());
            value[place] = b'y';
            [format!("{number},").as_bytes(), &value, b"\n"].concat()
        };
        let table = Vec::from_iter((0..3000).flat_map(row));
        for cpu in Cpu::all() {
            let payload = open_payload(cpu, &table, Dialect::Table(b',')).unwrap();
            let mut out = vec![0; table.len() + SLACK];
            (Decoder::new(cpu, None).decode(LISTED, &payload, &mut out)).unwrap();
            assert!(out.starts_with(&table), "{longest}");
        }
    }
}
