//! Whole processes run in turn, on as many cores as they have threads, and the best time of each counts.
//! Every result is decompressed and compared with the input.

use anyhow::{Context, Result, ensure};
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const RUNS: usize = 7;
/// A side gets no further run once it has taken this long.
const BUDGET_SECONDS: f64 = 1.5;

pub struct Side {
    program: String,
    compress: String,
    decompress: String,
}

impl Side {
    pub fn lzc(options: &str, threads: usize) -> Self {
        Self {
            program: env!("CARGO_BIN_EXE_lzc").into(),
            compress: format!("compress {options} -T{threads}"),
            decompress: format!("decompress -T{threads}"),
        }
    }

    /// `command` is the program and its options for compressing, and `always` those for both directions.
    pub fn peer(command: &str, always: &str) -> Self {
        let (program, options) = command.split_once(' ').unwrap_or((command, ""));
        Self {
            program: program.into(),
            compress: format!("{options} {always}"),
            decompress: format!("-d {always}"),
        }
    }

    pub fn is_installed(&self) -> bool {
        Command::new(&self.program).arg("-V").output().is_ok()
    }

    /// Returns the seconds taken.
    fn run(&self, arguments: &str, input: &Path, output: Stdio) -> Result<f64> {
        let mut command = Command::new(&self.program);
        command
            .args(arguments.split_whitespace())
            .arg("-c")
            .arg(input)
            .stdout(output);
        let start = Instant::now();
        let status = command
            .status()
            .with_context(|| format!("cannot run {}", self.program))?;
        ensure!(status.success(), "{command:?} failed");
        Ok(start.elapsed().as_secs_f64())
    }
}

#[derive(Clone, Copy)]
pub struct Figures {
    pub ratio: f64,
    /// In MB/s of content.
    pub compress: f64,
    pub decompress: f64,
}

impl Figures {
    pub fn geometric_mean(all: &[Self]) -> Self {
        let mean = |of: fn(&Self) -> f64| {
            (all.iter().map(|it| of(it).ln()).sum::<f64>() / all.len() as f64).exp()
        };
        Self {
            ratio: mean(|it| it.ratio),
            compress: mean(|it| it.compress),
            decompress: mean(|it| it.decompress),
        }
    }
}

/// The files, one after another.
pub fn joined<'a>(names: impl IntoIterator<Item = &'a str>) -> Result<Vec<u8>> {
    let mut content = Vec::new();
    for name in names {
        content.extend(fs::read(name).context(name.to_owned())?);
    }
    ensure!(!content.is_empty(), "there is nothing to compress");
    Ok(content)
}

/// The figures of each side.
pub fn race(sides: &[Side], threads: usize, content: &[u8]) -> Result<Vec<Figures>> {
    let folder = tempfile::tempdir()?;
    let (input, restored) = (folder.path().join("input"), folder.path().join("restored"));
    // ncompress insists on the suffix .Z, igzip on .gz, and the others do not mind.
    let packed = |index: usize| {
        let suffix = if sides[index].program == "igzip" {
            "gz"
        } else {
            "Z"
        };
        folder.path().join(format!("{index}.{suffix}"))
    };
    fs::write(&input, content)?;
    let best_of = |run: &dyn Fn(usize, &Side) -> Result<f64>| {
        let mut times = vec![Vec::new(); sides.len()];
        for (index, side) in sides.iter().enumerate().cycle().take(RUNS * sides.len()) {
            if times[index].iter().sum::<f64>() < BUDGET_SECONDS {
                times[index].push(run(index, side)?);
            }
        }
        Ok(times
            .into_iter()
            .map(|times| times.into_iter().fold(f64::MAX, f64::min))
            .collect::<Vec<_>>())
    };
    let packing = on_cores(threads, || {
        best_of(&|index, side| {
            side.run(&side.compress, &input, File::create(packed(index))?.into())
        })
    })?;
    let unpacking = on_cores(threads, || {
        best_of(&|index, side| side.run(&side.decompress, &packed(index), Stdio::null()))
    })?;
    let figures = sides.iter().enumerate().map(|(index, side)| {
        side.run(
            &side.decompress,
            &packed(index),
            File::create(&restored)?.into(),
        )?;
        ensure!(
            fs::read(&restored)? == content,
            "{} did not give the input back",
            side.program
        );
        let len = content.len() as f64;
        Ok(Figures {
            ratio: len / fs::metadata(packed(index))?.len() as f64,
            compress: len / packing[index] / 1e6,
            decompress: len / unpacking[index] / 1e6,
        })
    });
    figures.collect()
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
