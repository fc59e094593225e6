//! A loss of ratio fails here. After a change that is meant to alter the sizes, write them anew with
//! `RECORD_SIZES=1 cargo test --test formats sizes`, and read the diff.

use crate::support::*;
use crate::{data, structured};
use lzc::format::{EncodeOptions, Format};
use std::fs;

const RECORD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/sizes.tsv");

fn settings() -> Vec<(String, EncodeOptions)> {
    let lzc = lzc_settings().into_iter().map(|(algorithm, level)| {
        (
            format!("{algorithm:?} -{level}").to_lowercase(),
            lzc_options(algorithm, level),
        )
    });
    let others = [
        (Format::Z, 3),
        (Format::Z, 9),
        (Format::Gzip, 1),
        (Format::Gzip, 6),
        (Format::Gzip, 9),
    ];
    lzc.chain(others.map(|(format, level)| {
        (
            format!("{} -{level}", format.name()),
            options(format, level),
        )
    }))
    .collect()
}

#[test]
fn no_generated_input_compresses_worse_than_recorded() {
    // Past the size below which blocks are searched harder, and enough to fill a dictionary.
    let mut inputs = data::kinds(100_000, 1);
    inputs.push(("long-text", data::text(900_000, 1)));
    inputs.extend(structured::kinds(100_000, 1));
    let mut sizes = Vec::new();
    for (setting, options) in settings() {
        for (name, content) in &inputs {
            sizes.push((
                format!("{setting}\t{name}"),
                compress(content, options).len(),
            ));
        }
    }
    if std::env::var_os("RECORD_SIZES").is_some() {
        let lines: String = sizes
            .iter()
            .map(|(case, size)| format!("{case}\t{size}\n"))
            .collect();
        fs::write(RECORD, lines).unwrap();
    }
    let record = fs::read_to_string(RECORD).unwrap();
    assert_eq!(record.lines().count(), sizes.len());
    for (line, (case, size)) in record.lines().zip(sizes) {
        let (recorded_case, recorded) = line.rsplit_once('\t').unwrap();
        assert_eq!(recorded_case, case);
        assert!(
            size <= recorded.parse().unwrap(),
            "{case}: {size} bytes, up from {recorded}"
        );
    }
}
