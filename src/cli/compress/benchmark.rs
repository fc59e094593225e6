//! `--benchmark`: what each level does to the user's own files, measured in memory.

use super::coding;
use super::console::{Console, Verbosity};
use super::files::walk::{self, Operand};
use super::files::{Reader, Source};
use super::options::Options;
use super::threads::Share;
use crate::cli::streams;
use crate::format::{
    self, DecodeOptions, Detected, EncodeOptions, GzipMetadata, IoAdapter, detect,
};
use crate::report::benchmark::{self as report, Inputs, Measurement};
use anyhow::{Context, Result, ensure};
use std::io::Read;
use std::ops::RangeInclusive;
use std::process::ExitCode;
use std::time::{Duration, Instant};

/// The most content that is measured: eight of the largest blocks, and about a minute at level 9.
const LARGEST_SAMPLE: u64 = 128 << 20;
/// The content, its compressed form and the decoded copy, each in a vector that may have grown to twice its size.
const MEMORY_PER_BYTE: u64 = 6;
/// Quicker work is repeated for so long, and its best time counts.
const LEAST_TIME: Duration = Duration::from_millis(100);

pub fn run(options: &Options, levels: RangeInclusive<u8>) -> Result<ExitCode> {
    let all = options.threads.all();
    // The samples may take half of the memory.
    let most = LARGEST_SAMPLE.min(all.memory_bytes() / 2 / MEMORY_PER_BYTE);
    let (samples, inputs) = load(options, all, most)?;
    let share = all.without(MEMORY_PER_BYTE * inputs.size);
    let mut measurements = Vec::new();
    for level in levels {
        let measurement =
            measure(&samples, &inputs.names, options, level, share).map_err(|error| {
                match error.downcast() {
                    Ok(error) => all.restate_limit(error, share).into(),
                    Err(other) => other,
                }
            });
        let measurement = measurement.with_context(|| format!("level {level}"))?;
        // A slow level takes a while, so each row is shown when it is known.
        if !options.json {
            streams::print(|out| {
                if measurements.is_empty() {
                    report::write_heading(out, &inputs, &measurement)?;
                }
                report::write_row(out, &inputs, &measurement)
            })?;
        }
        measurements.push(measurement);
    }
    streams::print(|out| match options.json {
        true => report::write_json(out, &inputs, &measurements),
        false if options.verbosity == Verbosity::Quiet => Ok(()),
        false => report::write_notes(out, &inputs),
    })?;
    Ok(ExitCode::SUCCESS)
}

/// The content of each input, or its start: up to `most` bytes in all.
fn load(options: &Options, share: Share, most: u64) -> Result<(Vec<Vec<u8>>, Inputs)> {
    let paths = options.files.iter().cloned();
    let operands = walk::expand(paths, options.recursive, |_, is_file| is_file);
    let (mut samples, mut inputs) = (Vec::new(), Inputs::default());
    for operand in &operands {
        let (mut content, was_compressed) =
            read_content(operand, options, share, most - inputs.size + 1)?;
        inputs.is_partial = content.len() as u64 > most - inputs.size;
        content.truncate((most - inputs.size) as usize);
        inputs.size += content.len() as u64;
        inputs.decoded_count += u64::from(was_compressed);
        inputs.names.push(operand.name());
        samples.push(content);
        if inputs.is_partial {
            break;
        }
    }
    ensure!(
        inputs.size > 0,
        "there is nothing to measure: the input is empty"
    );
    Ok((samples, inputs))
}

/// Up to `most` bytes, and whether the input was compressed.
fn read_content(
    operand: &Operand,
    options: &Options,
    share: Share,
    most: u64,
) -> Result<(Vec<u8>, bool)> {
    let (source, console) = (Source::open_for_stream(operand)?, Console::new(false, None));
    ensure!(
        options.force || !source.is_terminal(),
        "--benchmark needs a file to measure"
    );
    let (reader, mut content) = (&mut Reader::new(&source, &console), Vec::new());
    let is_compressed = matches!(detect(&reader.peek(Detected::BYTES)), Detected::Ours(_));
    let decode = share.fit_decoding(DecodeOptions {
        format: None,
        range: Some(0..most),
        ..options.decode.clone()
    });
    let read = match is_compressed {
        true => {
            format::decode_in_order(reader, &mut IoAdapter::new(&mut content), &decode).map(drop)
        }
        false => (reader.take(most).read_to_end(&mut content))
            .map(drop)
            .map_err(format::Error::Read),
    };
    read.map_err(|error| coding::blame(error, &source.origin.name, ""))?;
    Ok((content, is_compressed))
}

/// Each sample is compressed on its own, as it would be as a file.
fn measure(
    samples: &[Vec<u8>],
    names: &[String],
    options: &Options,
    level: u8,
    share: Share,
) -> Result<Measurement> {
    let references = &options.decode.references;
    let encode = EncodeOptions {
        level,
        ..options.encode
    };
    let encode = share.fit_encoding(encode, references)?;
    let decode = share.fit_decoding(DecodeOptions {
        format: Some(encode.format),
        ..options.decode.clone()
    });
    let mut packed = vec![Vec::new(); samples.len()];
    let mut restored = packed.clone();
    let stamp = GzipMetadata::default();
    let compress_time = best_time(|| {
        for (sample, packed) in samples.iter().zip(&mut packed) {
            packed.clear();
            let content = &mut IoAdapter::new(&sample[..]);
            format::encode(content, packed, &encode, &stamp, references)?;
        }
        Ok(())
    })?;
    let decompress_time = best_time(|| {
        for (packed, restored) in packed.iter().zip(&mut restored) {
            restored.clear();
            format::decompress(&packed[..], restored, &decode)?;
        }
        Ok(())
    })?;
    for ((content, restored), name) in samples.iter().zip(&restored).zip(names) {
        ensure!(
            content == restored,
            "{name}: the round trip failed: what was decoded differs from the input"
        );
    }
    Ok(Measurement {
        format: encode.format,
        level,
        threads: encode.threads,
        compressed_size: packed.iter().map(|packed| packed.len() as u64).sum(),
        compress_time,
        decompress_time,
    })
}

fn best_time(mut work: impl FnMut() -> format::Result<()>) -> format::Result<Duration> {
    let (mut best, mut total) = (Duration::MAX, Duration::ZERO);
    while total < LEAST_TIME {
        let start = Instant::now();
        work()?;
        let time = start.elapsed().max(Duration::from_nanos(1));
        (best, total) = (best.min(time), total + time);
    }
    Ok(best)
}
