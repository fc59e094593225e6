//! Small changes of the input, more effort, and transforms do not make a file larger.

use crate::data::{self, Random};
use crate::structured;
use crate::support::*;
use lzc::internals::format::{EncodeOptions, Format};

fn size(content: &[u8], level: u8) -> usize {
    compress(content, options(Format::Lzc, level)).len()
}

fn unfiltered_size(content: &[u8], level: u8) -> usize {
    let options = EncodeOptions {
        filters: false,
        ..options(Format::Lzc, level)
    };
    compress(content, options).len()
}

#[test]
fn any_separator_gives_about_the_same_size() {
    let table = structured::text("tabs", 300_000, 1, 0);
    let sizes = b",\t;|^~\0\x01\x1F\xFE:".map(|separator| {
        // No value may hold a separator.
        let replaced = table.iter().filter(|&&it| it != b':');
        let replaced = replaced.map(|&it| if it == b'\t' { separator } else { it });
        size(&Vec::from_iter(replaced), 3)
    });
    assert!(
        sizes.iter().all(|it| it.abs_diff(sizes[0]) < sizes[0] / 50),
        "{sizes:?}"
    );
}

#[test]
fn any_separator_is_found_in_rows_longer_than_the_sample() {
    let mut random = Random::new(1);
    let row = |_| {
        let cells = (0..900).map(|_| format!("{}.{:04}", random.below(30), random.below(10_000)));
        Vec::from_iter(cells).join(",") + "\n"
    };
    let table = String::from_iter((0..40).map(row)).into_bytes();
    let sizes = b",\t^~:\0\x01\x1F\xFE".map(|separator| {
        let replaced = table
            .iter()
            .map(|&it| if it == b',' { separator } else { it });
        size(&Vec::from_iter(replaced), 3)
    });
    let plain = unfiltered_size(&table, 3);
    assert!(
        (sizes.iter()).all(|&it| it.abs_diff(sizes[0]) < it / 50 && it < plain * 9 / 10),
        "{sizes:?} for {plain}"
    );
}

#[test]
fn a_start_inside_a_record_or_a_string_costs_little() {
    for (name, content) in [
        ("json", structured::text("json", 200_000, 1, 0)),
        ("csv", structured::text("csv", 200_000, 1, 0)),
        ("sql-dump", structured::shaped("sql-dump", 200_000, 1, 0)),
        ("xml", structured::shaped("xml", 200_000, 1, 0)),
    ] {
        let whole = size(&content, 3);
        // The step is shorter than a time stamp, so some starts lie inside one.
        let sizes = Vec::from_iter((1001..1200).step_by(17).map(|it| size(&content[it..], 3)));
        assert!(
            sizes.iter().all(|&it| it < whole + whole / 25),
            "{name}: {sizes:?} for {whole}"
        );
    }
}

#[test]
fn weights_gain_at_every_level() {
    let weights = structured::shaped("weights-bf16", 300_000, 1, 0);
    let sizes = Vec::from_iter((1..=9).map(|level| size(&weights, level)));
    let plain = unfiltered_size(&weights, 3);
    assert!(
        sizes.iter().all(|&it| it < plain * 93 / 100),
        "{sizes:?} for {plain}"
    );
    assert!(sizes[8] < sizes[5] + sizes[5] / 50, "{sizes:?}");
}

#[test]
fn daily_snapshots_are_no_larger_than_without_transforms() {
    let mut random = Random::new(1);
    let row = |id: usize, random: &mut Random| {
        let (owner, cents) = (random.below(100_000), random.below(1_000_000));
        let state = ["open", "closed", "blocked"][random.skewed(3)];
        format!(
            "{id},user{owner},{}.{:02},{state}\n",
            cents / 100,
            cents % 100
        )
    };
    let mut rows = Vec::from_iter((0..3000).map(|id| row(id, &mut random)));
    let mut content = Vec::new();
    for day in 1..=27 {
        for _ in 0..30 {
            let id = random.below(rows.len());
            rows[id] = row(id, &mut random);
        }
        content.extend(
            rows.iter()
                .flat_map(|it| format!("2026-03-{day:02},{it}").into_bytes()),
        );
    }
    let (with, without) = (size(&content, 3), unfiltered_size(&content, 3));
    assert!(with <= without, "{with} for {without}");
}

#[test]
fn snapshots_of_long_rows_are_no_larger_at_any_level() {
    let table = structured::text("csv", 300_000, 1, 0);
    let (pool, mut random) = (
        Vec::from_iter(table.split_inclusive(|&it| it == b'\n')),
        Random::new(1),
    );
    let (mut rows, mut content) = (pool[1..1001].to_vec(), Vec::new());
    for day in 1..=27 {
        for _ in 0..10 {
            rows[random.below(1000)] = pool[1 + random.below(pool.len() - 2)];
        }
        for row in &rows {
            content.extend(
                format!("2026-03-{day:02},")
                    .bytes()
                    .chain(row.iter().copied()),
            );
        }
    }
    for level in [3, 6, 8] {
        let (with, without) = (size(&content, level), unfiltered_size(&content, level));
        assert!(with <= without, "level {level}: {with} for {without}");
    }
}

#[test]
fn one_hot_columns_shrink_with_effort() {
    let mut random = Random::new(1);
    let row = |_| {
        let mut cells = ["0"; 500];
        cells[random.below(500)] = "1";
        cells.join(",") + "\n"
    };
    let content = String::from_iter((0..1000).map(row)).into_bytes();
    let sizes = [
        size(&content, 9),
        size(&content, 3),
        unfiltered_size(&content, 3),
    ];
    assert!(sizes.is_sorted_by(|a, b| a < b), "{sizes:?}");
}

#[test]
fn a_genome_that_starts_in_mid_line_is_packed_too() {
    let genome = structured::shaped("genome", 300_000, 1, 0);
    let [whole, shifted] = [0, 1001].map(|skip| size(&genome[skip..], 3));
    assert!(shifted <= whole, "{shifted} for {whole}");
}

#[test]
fn both_byte_orders_of_utf16_give_the_same_size() {
    let mut random = Random::new(1);
    let towns = ["Москва", "Казань", "Омск", "Paris", "Сочи"];
    let row = |id| {
        format!(
            "{id},{},{},ordinary words\n",
            towns[random.below(5)],
            random.below(900)
        )
    };
    let text = String::from_iter((0..5000).map(row));
    let [little, big] = [u16::to_le_bytes, u16::to_be_bytes]
        .map(|bytes| size(&Vec::from_iter(text.encode_utf16().flat_map(bytes)), 3));
    assert!(little.abs_diff(big) < little / 100, "{little} and {big}");
}

#[test]
fn padded_records_need_no_line_breaks() {
    let mut random = Random::new(1);
    let row = |id| {
        format!(
            "{id:10}{:30}{:12}{:8}",
            ["open", "closed"][random.below(2)],
            random.below(90_000),
            "x"
        )
    };
    let rows = Vec::from_iter((0..5000).map(row));
    let [joined, lines] = ["", "\n"].map(|end| size(rows.join(end).as_bytes(), 3));
    assert!(joined < lines + lines / 20, "{joined} for {lines}");
}

#[test]
fn each_kind_of_tagged_row_gets_its_own_columns() {
    let mut random = Random::new(1);
    let vertices = String::from_iter((0..4000).map(|_| {
        format!(
            "v 0.{:04} 1.{:04}\n",
            random.below(10_000),
            random.below(10_000)
        )
    }));
    let faces = String::from_iter((0..4000).map(|it| format!("f {it} {}\n", it + random.below(9))));
    let apart = size(vertices.as_bytes(), 3) + size(faces.as_bytes(), 3);
    let together = size((vertices + &faces).as_bytes(), 3);
    assert!(together < apart + apart / 50, "{together} for {apart}");
}

#[test]
fn long_reads_long_padded_records_and_records_of_several_lines_get_columns() {
    let reads = data::generate(400_000, 1, |random, bytes| {
        let len = 10_000 + random.below(20_000);
        bytes.extend(format!("@read{}\n", bytes.len()).bytes());
        bytes.extend((0..len).map(|_| b"ACGT"[random.below(4)]));
        bytes.extend(b"\n+\n");
        bytes.extend((0..len).map(|_| b'#' + random.skewed(20) as u8));
        bytes.push(b'\n');
    });
    let padded = data::generate(900_000, 2, |random, bytes| {
        for width in [30, 254, 19, 254, 100, 11, 254, 254, 60, 200, 24] {
            bytes.extend(format!("{:>width$}", random.below(width * 1000)).bytes());
        }
    });
    let mesh = data::generate(200_000, 3, |random, bytes| {
        let mut point = || {
            [0; 3]
                .map(|_| format!(" 0.{:07}", random.below(10_000_000)))
                .concat()
        };
        bytes.extend(format!("facet normal{}\n  outer loop\n", point()).bytes());
        (0..3).for_each(|_| bytes.extend(format!("    vertex{}\n", point()).bytes()));
        bytes.extend(b"  endloop\nendfacet\n");
    });
    for (name, content) in [("reads", reads), ("padded", padded), ("mesh", mesh)] {
        let (size, plain) = (size(&content, 3), unfiltered_size(&content, 3));
        assert!(size < plain * 9 / 10, "{name}: {size} for {plain}");
    }
}

/// Each number comes several times, but only within a short stretch, which a spread sample misses.
#[test]
fn numbers_that_recur_only_locally_get_a_dictionary() {
    const ROWS: usize = 40_000;
    let (mut random, mut pool) = (Random::new(1), [0; 64]);
    let row = |number: usize| {
        if number.is_multiple_of(400) {
            pool.fill_with(|| random.below(1 << 30));
        }
        format!("{number},{},a,b\n", pool[random.below(pool.len())])
    };
    let table = String::from_iter((0..ROWS).map(row));
    // An index takes 6 bits, and its share of an entry 5. A number would take 30.
    let bits_per_row = 8 * size(table.as_bytes(), 3) / ROWS;
    assert!(bits_per_row < 15, "{bits_per_row}");
}

#[test]
fn broken_runs_are_no_larger_than_without_transforms() {
    for len in [60_000, 100_000, 200_000] {
        let content = data::broken_runs(len, 1, 200);
        for level in [3, 5, 7] {
            let (with, without) = (size(&content, level), unfiltered_size(&content, level));
            assert!(
                with <= without,
                "{len}, level {level}: {with} for {without}"
            );
        }
    }
}
