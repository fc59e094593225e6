//! The size and CRC-32 of each output are recorded, so a loss of ratio fails here, and so does a processor that writes
//! other bytes. After a change that is meant to alter them, write them anew with
//! `RECORD_SIZES=1 cargo test --test formats sizes`, and read the diff.

use crate::plain::References;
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

/// With `--long`, an old version and a dictionary.
fn aided(level: u8) -> [(&'static str, Vec<u8>); 3] {
    let options = options(Format::Lzc, level);
    let old = data::calls(100_000, 1);
    let new = structured::revised(&old, 30, 1);
    let long = EncodeOptions {
        long: Some(1 << 30),
        ..options
    };
    let dictionary = lzc::Dictionary::train(structured::records(300, 1), 4096).unwrap();
    let patching = Given(References {
        old: Some(&old),
        dictionary: None,
    });
    let primed = Given(References {
        old: None,
        dictionary: Some(&dictionary),
    });
    [
        (
            "long",
            compress(&[&old[..], &vec![0; 4 << 20], &new].concat(), long),
        ),
        ("patch", patching.compress(&new, options)),
        (
            "dictionary",
            primed.compress(&structured::records(1, 2)[0], options),
        ),
    ]
}

#[test]
fn generated_inputs_compress_as_recorded() {
    // Past the size below which blocks are searched harder, and enough to fill a dictionary.
    let mut inputs = data::kinds(100_000, 1);
    inputs.push(("long-text", data::text(900_000, 1)));
    inputs.extend(structured::kinds(100_000, 1));
    let line = |setting: &str, name: &str, packed: &[u8]| {
        format!(
            "{setting}\t{name}\t{}\t{:08x}\n",
            packed.len(),
            crc32fast::hash(packed)
        )
    };
    let mut lines = String::new();
    for (setting, options) in settings() {
        for (name, content) in &inputs {
            lines += &line(&setting, name, &compress(content, options));
        }
    }
    for level in [1, 3, 9] {
        for (name, packed) in aided(level) {
            lines += &line(&format!("lz77 -{level}"), name, &packed);
        }
    }
    if std::env::var_os("RECORD_SIZES").is_some() {
        fs::write(RECORD, &lines).unwrap();
    }
    let record = fs::read_to_string(RECORD).unwrap();
    assert_eq!(record.lines().count(), lines.lines().count());
    for (line, recorded) in lines.lines().zip(record.lines()) {
        assert_eq!(line, recorded);
    }
}
