//! lzc beside the compressors that are installed, on your own files.
//!
//! `cargo bench --bench compare -- FILE...` joins the files and prints a row for each pairing. Whole
//! processes run in turn, on as many cores as the row has threads, and the best time of each counts.
//! Every result is decompressed and compared with the input.

use anyhow::{Context, Result, ensure};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const RUNS: usize = 7;
/// A slow pairing gets fewer runs.
const BUDGET_SECONDS: f64 = 20.0;

/// lzc's options, the threads, and the peer.
const PAIRINGS: [(&str, usize, &str); 13] = [
    ("-0", 1, "lz4 -q -1"),
    ("-1", 1, "zstd -q -1 --single-thread"),
    ("-3", 1, "zstd -q -3 --single-thread"),
    ("-3", 2, "zstd -q -3 -T2"),
    ("-6", 1, "zstd -q -9 --single-thread"),
    ("-9", 2, "zstd -q -19 -T2"),
    ("--format Z", 1, "compress -f"),
    ("--format Z", 2, "compress -f"),
    ("--format Z -9", 2, "compress -f"),
    ("-a lzw", 2, "compress -f"),
    ("-a lz78", 2, "compress -f"),
    ("--format gz -6", 1, "libdeflate-gzip -6"),
    ("--format gz -6", 2, "pigz -6 -p2"),
];

struct Side {
    program: &'static str,
    compress: String,
    decompress: String,
    packed: PathBuf,
}

impl Side {
    /// Returns the seconds taken.
    fn run(&self, arguments: &str, input: &Path, output: Stdio) -> Result<f64> {
        let mut command = Command::new(self.program);
        command
            .args(arguments.split_whitespace())
            .arg("-c")
            .arg(input)
            .stdout(output);
        let start = Instant::now();
        ensure!(command.status()?.success(), "{command:?} failed");
        Ok(start.elapsed().as_secs_f64())
    }
}

/// The best seconds of each side.
fn race(sides: &[Side; 2], run: impl Fn(&Side) -> Result<f64>) -> Result<[f64; 2]> {
    let (begun, mut best) = (Instant::now(), [f64::MAX; 2]);
    for _ in (0..RUNS).take_while(|_| begun.elapsed().as_secs_f64() < BUDGET_SECONDS) {
        for (best, side) in best.iter_mut().zip(sides) {
            *best = best.min(run(side)?);
        }
    }
    Ok(best)
}

/// Runs `work` with the processes that it starts held to `count` cores.
#[cfg(target_os = "linux")]
fn on_cores<T>(count: usize, work: impl FnOnce() -> Result<T>) -> Result<T> {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};
    let (all, mut chosen) = (sched_getaffinity(None)?, CpuSet::new());
    (0..CpuSet::MAX_CPU)
        .filter(|&core| all.is_set(core))
        .take(count)
        .for_each(|core| chosen.set(core));
    sched_setaffinity(None, &chosen)?;
    let result = work();
    sched_setaffinity(None, &all)?;
    result
}

#[cfg(not(target_os = "linux"))]
fn on_cores<T>(_: usize, work: impl FnOnce() -> Result<T>) -> Result<T> {
    work()
}

fn measure(sides: &[Side; 2], input: &Path, content: &[u8]) -> Result<String> {
    let packing = race(sides, |side| {
        side.run(&side.compress, input, File::create(&side.packed)?.into())
    })?;
    let unpacking = race(sides, |side| {
        side.run(&side.decompress, &side.packed, Stdio::null())
    })?;
    let (restored, mut sizes) = (input.with_extension("restored"), [0.0; 2]);
    for (side, size) in sides.iter().zip(&mut sizes) {
        side.run(
            &side.decompress,
            &side.packed,
            File::create(&restored)?.into(),
        )?;
        ensure!(
            fs::read(&restored)? == content,
            "{} did not give the input back",
            side.program
        );
        *size = fs::metadata(&side.packed)?.len() as f64;
    }
    let speed = |[ours, theirs]: [f64; 2]| {
        format!(
            "{:.1} | {:.2}",
            content.len() as f64 / ours / 1e6,
            theirs / ours
        )
    };
    let ratio = content.len() as f64 / sizes[0];
    Ok(format!(
        "{ratio:.3} | {:.3} | {} | {}",
        sizes[0] / sizes[1],
        speed(packing),
        speed(unpacking)
    ))
}

fn main() -> Result<()> {
    let mut content = Vec::new();
    for name in std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
    {
        content.extend(fs::read(&name).context(name)?);
    }
    if content.is_empty() {
        eprintln!("nothing to compare on; use: cargo bench --bench compare -- FILE...");
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    let input = folder.path().join("input");
    fs::write(&input, &content)?;
    println!(
        "| lzc | peer | ratio | size vs peer | compress MB/s | vs peer | decompress MB/s | vs peer |"
    );
    println!("|---|---|---:|---:|---:|---:|---:|---:|");
    for (options, threads, peer) in PAIRINGS {
        let (program, arguments) = peer.split_once(' ').context("a peer has arguments")?;
        if Command::new(program).arg("-V").output().is_err() {
            eprintln!("{program} is not installed; no row for lzc {options} -T{threads}");
            continue;
        }
        let ours = Side {
            program: env!("CARGO_BIN_EXE_lzc"),
            compress: format!("compress {options} -T{threads}"),
            decompress: format!("decompress -T{threads}"),
            packed: folder.path().join("ours"),
        };
        // ncompress insists on the suffix, and the others do not mind.
        let theirs = Side {
            program,
            compress: arguments.into(),
            decompress: "-d".into(),
            packed: folder.path().join("theirs.Z"),
        };
        let figures = on_cores(threads, || measure(&[ours, theirs], &input, &content))?;
        println!(
            "| `{options} -T{threads}` | `{}` | {figures} |",
            peer.replace(" -q", "").replace(" --single-thread", "")
        );
    }
    Ok(())
}
