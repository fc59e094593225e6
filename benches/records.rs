//! Small records, in process and on one thread: records a second, and their size, with and without a dictionary.
//!
//! `cargo bench --bench records [-- FILE...]` takes each file as a record, or else made-up lines of JSON. Every other
//! one is a sample for training, and the rest are measured.

#[path = "../tests/support/data.rs"]
mod data;
#[path = "../tests/support/structured.rs"]
mod structured;

use lzc::{Compressor, Decompressor, Dictionary, Options};
use std::io;
use std::time::{Duration, Instant};

/// The best rate, in records a second, of as many rounds as fit in half a second.
fn rate(
    inputs: &[Vec<u8>],
    mut convert: impl FnMut(&[u8], &mut Vec<u8>) -> io::Result<()>,
) -> io::Result<(f64, Vec<Vec<u8>>)> {
    let (begun, mut best, mut outputs) = (
        Instant::now(),
        Duration::MAX,
        vec![Vec::new(); inputs.len()],
    );
    while begun.elapsed() < Duration::from_millis(500) {
        let start = Instant::now();
        for (input, output) in inputs.iter().zip(&mut outputs) {
            output.clear();
            convert(input, output)?;
        }
        best = best.min(start.elapsed());
    }
    Ok((inputs.len() as f64 / best.as_secs_f64(), outputs))
}

fn main() -> io::Result<()> {
    let names = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'));
    let mut records = names.map(std::fs::read).collect::<io::Result<Vec<_>>>()?;
    if records.is_empty() {
        records = structured::records(4000, 1);
    }
    let dictionary = Dictionary::new(&Dictionary::train(
        records.iter().skip(1).step_by(2),
        Dictionary::USUAL_SIZE,
    )?)?;
    let records: Vec<_> = records.into_iter().step_by(2).collect();
    let mean_len = |records: &[Vec<u8>]| records.concat().len() as f64 / records.len() as f64;
    println!(
        "{} records of {:.0} bytes on average\n",
        records.len(),
        mean_len(&records)
    );
    println!(
        "| level | dictionary | bytes | compressed a second | decompressed a second |\n|---|---|---:|---:|---:|"
    );
    for (name, options) in [
        ("none", Options::new()),
        ("trained", Options::new().dictionary(&dictionary)),
    ] {
        for level in [3, 6, 9] {
            let options = options.clone().level(level);
            let (mut compressor, mut decompressor) =
                (Compressor::new(&options), Decompressor::new(&options));
            let (packing, packed) = rate(&records, |record, out| compressor.compress(record, out))?;
            let (unpacking, unpacked) =
                rate(&packed, |member, out| decompressor.decompress(member, out))?;
            assert!(unpacked == records);
            println!(
                "| {level} | {name} | {:.1} | {packing:.0} | {unpacking:.0} |",
                mean_len(&packed)
            );
        }
    }
    Ok(())
}
