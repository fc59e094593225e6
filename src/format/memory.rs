//! How much memory a job takes at its peak, in bytes: an upper estimate of what is resident, for any
//! content. Address space is more, by a stack and an allocator's arena for each thread.
//!
//! To stay within a limit, take the most threads whose estimate fits.

use super::lzc::{self, Header, MAX_BLOCK, MEMBER_HEADER, short};
use super::{
    Algorithm, DecodeOptions, Detected, EncodeOptions, Format, References, detect, gzip, lzw,
};
use crate::codec::stages::long_range::Finder;

const MIB: u64 = 1 << 20;
/// The program itself, and the buffer of its input.
const BASE: u64 = 6 * MIB;
/// A worker's tables in MiB at each level. `benches/limits` measures the peaks that they come from.
const LZ77_TABLES: [u64; 10] = [6, 11, 14, 28, 28, 30, 54, 62, 140, 230];
const DEFLATE_TABLES: [u64; 10] = [1, 3, 3, 3, 3, 3, 3, 5, 10, 10];

/// How much of the input [`to_decompress`] looks at.
pub const START_BYTES: usize = MEMBER_HEADER.len() + Header::MAX_LEN;

/// One thread never uses its spare job.
fn total(threads: usize, worker: u64, job: u64) -> u64 {
    let jobs = if threads > 1 {
        crate::pipeline::jobs(threads)
    } else {
        1
    };
    BASE + threads.max(1) as u64 * worker + jobs as u64 * job
}

/// For the format, algorithm, level and threads of `options`.
pub fn to_compress(options: &EncodeOptions, references: &References) -> u64 {
    let level = usize::from(options.level.min(9));
    // The halves of a part that a job holds: its content, and the most that this can grow to.
    let (chunking, tables, halves) = match (options.format, options.algorithm) {
        (Format::Lzc, Algorithm::Lz77) => {
            (lzc::chunking(options, references), LZ77_TABLES[level], 4)
        }
        (Format::Lzc, _) => (lzc::chunking(options, references), 8, 6),
        (Format::Gzip | Format::Zlib, _) => (gzip::chunking(options), DEFLATE_TABLES[level], 4),
        (Format::Z | Format::LzwGif | Format::LzwTiff, _) => (lzw::chunking(options), 12, 6),
    };
    let part = chunking.most as u64;
    let is_gathered = options.rsyncable || options.flush_timeout.is_some();
    let gathered = if is_gathered { part + 2 * MIB } else { 0 };
    let job = (part * halves / 2).next_multiple_of(4 * MIB);
    let history = options.long.map(|long| {
        long.saturating_add(2 * part)
            .min(lzc::MOST_IN_MEMORY as u64)
    });
    let old = references.old.as_ref().map(|old| old.size());
    // An index has an entry of 8 bytes for every other byte of an old version at most, and for every 64 of the input.
    let index = (old.unwrap_or(0).saturating_mul(8))
        .saturating_add(options.long.map_or(0, |_| u64::MAX))
        .min(Finder::MOST_BYTES);
    let long_range = index
        + history.unwrap_or(0)
        + old.map_or(0, |old| {
            old.min(lzc::Snapshot::CACHE_BYTES as u64) + old / 256
        });
    // A dictionary is held, joined to each block, and indexed.
    let dictionary = references
        .dictionary
        .as_ref()
        .map_or(0, |it| 12 * it.preset.text_len() as u64);
    let job = if long_range > 0 { job + 2 * part } else { job };
    total(options.threads, tables * MIB + dictionary, job) + gathered + long_range
}

/// For the threads of `options`, and input whose first [`START_BYTES`] bytes, or all if fewer, are
/// `start`. A `.lzc` file is judged by its first block. With an empty `start`, for the worst input.
pub fn to_decompress(start: &[u8], options: &DecodeOptions) -> u64 {
    let format = match (options.format, detect(start)) {
        (Some(raw), _) if raw.is_raw() => raw,
        (_, Detected::Ours(format)) => format,
        (_, Detected::Cut(_)) => Format::Lzc,
        _ => return BASE,
    };
    let (worker, job) = match format {
        Format::Lzc => {
            let header = Header::parse(start.get(MEMBER_HEADER.len()..).unwrap_or_default(), 0);
            let history = header
                .as_ref()
                .is_ok_and(|(header, _)| header.reach_bits.is_some());
            let header = if short::starts(start) {
                short::parse(start, 0)
            } else {
                header
            };
            // Blocks whose content decides their length are up to 5/3 as long as each other.
            let block = header.map_or(MAX_BLOCK, |(header, _)| match header.content_len {
                len if header.last || len.is_power_of_two() => len,
                len => (len / 3 * 5).min(MAX_BLOCK),
            });
            let block = (block as u64).next_multiple_of(2 * MIB);
            let long_range =
                u64::from(history) * (lzc::MOST_IN_MEMORY as u64 + options.threads as u64 * block);
            return total(options.threads, 6 * MIB + block, 2 * block) + long_range;
        }
        Format::Gzip | Format::Zlib if options.threads <= 1 => (MIB, MIB),
        Format::Gzip | Format::Zlib => (6 * MIB, 8 * MIB),
        Format::Z | Format::LzwGif | Format::LzwTiff => (6 * MIB, 6 * MIB),
    };
    total(options.threads, worker, job)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_judged_by_the_blocks_that_it_has() {
        let estimate = |start: &[u8], threads| {
            to_decompress(
                start,
                &DecodeOptions {
                    threads,
                    ..DecodeOptions::default()
                },
            )
        };
        let (options, mut file) = (
            EncodeOptions {
                level: 0,
                ..EncodeOptions::default()
            },
            Vec::new(),
        );
        crate::format::compress(&vec![0; 3 << 20][..], &mut file, &options).unwrap();
        let start = &file[..START_BYTES];
        assert!(
            estimate(start, 1) < 2 * MAX_BLOCK as u64 && estimate(&[], 1) > 2 * MAX_BLOCK as u64
        );
        assert!(estimate(start, 1) < estimate(start, 2));
    }
}
