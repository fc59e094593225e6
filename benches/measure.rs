//! Times `complexity`, `stats` and `predict` on 1 million and 10 million symbols, and `complexity`
//! on a night's recording and on FASTQ files beyond the limit for one series.
//!
//! `cargo bench --bench measure [-- WORD]` runs the rows whose command contains WORD; `research`
//! chooses the recording and the reads. Each figure is that of the whole program, reading its input
//! from a file: the best of three runs for symbols, and one run for research data.
#![allow(unsafe_code)]

#[path = "../tests/support/research.rs"]
mod research;

use lzc::internals::analysis::random::Random;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

const LENGTHS: [usize; 2] = [1_000_000, 10_000_000];
const RUNS: usize = 3;
const COMMANDS: [&str; 5] = [
    "complexity",
    "complexity -a lz78",
    "stats",
    "predict",
    "predict -a lzw",
];

/// The byte at a position.
type Source = fn(usize, &mut Random) -> u8;

const SOURCES: [(&str, Source); 5] = [
    ("random bits", |_, random| b'0' + random.below(2) as u8),
    ("random bytes", |_, random| random.below(256) as u8),
    ("one symbol", |_, _| b'0'),
    ("period 1000", |position, random| {
        if position % 1000 == 0 {
            *random = Random::new(0);
        }
        b'0' + random.below(2) as u8
    }),
    ("Thue-Morse", |position, _| {
        b'0' + (position.count_ones() % 2) as u8
    }),
];

struct Cost {
    seconds: f64,
    peak_bytes: Option<f64>,
}

fn main() {
    let word = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
        .unwrap_or_default();
    let folder = tempfile::tempdir().unwrap();
    let commands: Vec<_> = COMMANDS
        .into_iter()
        .filter(|command| command.contains(&word))
        .collect();
    if !commands.is_empty() {
        time_symbols(&commands, folder.path());
    }
    if "research".contains(&word) {
        time_research_data(folder.path());
    }
}

fn time_symbols(commands: &[&str], folder: &Path) {
    let path = |name: &str, length: usize| folder.join(format!("{name} {length}"));
    for (name, source) in SOURCES {
        for length in LENGTHS {
            write_input(&path(name, length), source, length);
        }
    }

    println!(
        "{:<20}{:<14}{:>8}{:>9}{:>7}{:>24}",
        "command", "input", "1M (s)", "10M (s)", "ratio", "10M peak bytes/symbol"
    );
    for command in commands {
        for (name, _) in SOURCES {
            let [small, large] = LENGTHS.map(|length| best_run(command, &path(name, length)));
            let memory = large.peak_bytes.map_or("-".to_owned(), |bytes| {
                format!("{:.1}", bytes / LENGTHS[1] as f64)
            });
            let (small, large) = (small.seconds, large.seconds);
            println!(
                "{command:<20}{name:<14}{small:>8.3}{large:>9.3}{:>7.1}{memory:>24}",
                large / small
            );
        }
    }
}

fn time_research_data(folder: &Path) {
    let input = folder.join("research");
    println!(
        "{:<26}{:>6}  {:<56}{:>8}{:>10}",
        "input", "MB", "command", "seconds", "peak MiB"
    );
    let row = |name: &str, options: &str| {
        let command = format!("complexity -T2 {options}");
        let Cost {
            seconds,
            peak_bytes,
        } = run(&command, &input);
        let memory = peak_bytes.map_or("-".to_owned(), |bytes| {
            format!("{:.0}", bytes / f64::from(1 << 20))
        });
        let megabytes = input.metadata().unwrap().len() / 1_000_000;
        println!("{name:<26}{megabytes:>6}  {command:<56}{seconds:>8.2}{memory:>10}");
    };
    write_night(&input);
    for options in ["--window 30s --binarize median", "--window 30s"] {
        row("EDF, 20 x 8 h x 256 Hz", options);
    }
    for count in [250_000, 1_000_000] {
        write_reads(&input, count);
        row(&format!("FASTQ, {count} reads"), "--format csv");
    }
}

/// Each channel is noise with a memory, as EEG is, and spans a few thousand values.
fn write_night(path: &Path) {
    const CHANNELS: usize = 20;
    const RATE: usize = 256;
    const SECONDS: i64 = 8 * 3600;
    let (mut file, mut random) = (BufWriter::new(File::create(path).unwrap()), Random::new(0));
    let signal = |number| research::Signal::new(&format!("EEG {number}"), RATE);
    let signals: Vec<_> = (1..=CHANNELS).map(signal).collect();
    file.write_all(&research::edf_header("", SECONDS, &signals))
        .unwrap();
    let mut levels = [0i16; CHANNELS];
    for _ in 0..SECONDS {
        for level in &mut levels {
            for _ in 0..RATE {
                *level += random.below(601) as i16 - 300 - *level / 10;
                file.write_all(&level.to_le_bytes()).unwrap();
            }
        }
    }
    file.flush().unwrap();
}

fn write_reads(path: &Path, count: usize) {
    const LENGTH: usize = 150;
    let (mut file, mut random) = (BufWriter::new(File::create(path).unwrap()), Random::new(0));
    let qualities = "F".repeat(LENGTH);
    for read in 0..count {
        let bases: String = (0..LENGTH)
            .map(|_| char::from(b"ACGT"[random.below(4)]))
            .collect();
        writeln!(file, "@read.{read} 1:N:0\n{bases}\n+\n{qualities}").unwrap();
    }
    file.flush().unwrap();
}

/// Streamed, because a child's peak memory starts from that of the process that spawns it.
fn write_input(path: &Path, source: Source, length: usize) {
    let (mut file, mut random) = (BufWriter::new(File::create(path).unwrap()), Random::new(0));
    for position in 0..length {
        file.write_all(&[source(position, &mut random)]).unwrap();
    }
    file.flush().unwrap();
}

fn best_run(command: &str, input: &Path) -> Cost {
    let runs = (0..RUNS).map(|_| run(command, input));
    runs.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).unwrap()
}

fn run(command: &str, input: &Path) -> Cost {
    let mut program = Command::new(env!("CARGO_BIN_EXE_lzc"));
    program
        .args(command.split(' '))
        .arg(input)
        .stdout(Stdio::null());
    let start = Instant::now();
    let peak_bytes = wait_for_peak_memory(program.spawn().unwrap());
    Cost {
        seconds: start.elapsed().as_secs_f64(),
        peak_bytes,
    }
}

#[cfg(target_os = "linux")]
fn wait_for_peak_memory(child: Child) -> Option<f64> {
    let (pid, mut status) = (child.id() as libc::pid_t, 0);
    // SAFETY: `rusage` is plain integers, and both pointers are valid for the call.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert_eq!(libc::wait4(pid, &mut status, 0, &mut usage), pid);
        usage
    };
    assert_eq!(status, 0, "lzc failed");
    Some(usage.ru_maxrss as f64 * 1024.0)
}

#[cfg(not(target_os = "linux"))]
fn wait_for_peak_memory(mut child: Child) -> Option<f64> {
    assert!(child.wait().unwrap().success(), "lzc failed");
    None
}
