//! `lzc complexity`.

use super::remark;
use super::series::SeriesArgs;
use crate::analysis::complexity::{Counting, Windows};
use crate::cli::explain::input::Source;
use crate::cli::streams::print;
use crate::cli::usage::UsageError;
use crate::readers::series::Series;
use crate::report::measure::complexity::{self as report, Measured, Report};
use anyhow::{Result, bail};
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

pub(super) const EXAMPLES: &str = "\
Examples:
  lzc complexity --text 1001111011000010
  lzc complexity eeg.csv --column Fz --binarize median --window 1000 --step 250
  lzc complexity genes.fasta --format csv";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The inputs, of at most 128 MiB each [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Take this string as the input
    #[arg(
        long,
        value_name = "STRING",
        conflicts_with = "files",
        allow_hyphen_values = true
    )]
    text: Option<OsString>,

    /// Whose phrases to count
    #[arg(short, long, value_name = "SCHEME", value_enum, default_value_t = Scheme::Lz76)]
    algorithm: Scheme,

    /// Measure every complete window of N symbols
    #[arg(long, value_name = "N")]
    window: Option<NonZeroUsize>,

    /// Start a window every M symbols [default: the window's size]
    #[arg(long, value_name = "M", requires = "window")]
    step: Option<NonZeroUsize>,

    /// How to print the results
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,

    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    #[command(flatten)]
    series: SeriesArgs,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Scheme {
    Lz76,
    Lz78,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let counting = match self.algorithm {
            Scheme::Lz76 => Counting::Lz76,
            Scheme::Lz78 => Counting::Lz78,
        };
        let windows = self.window.map(|size| Windows {
            size,
            step: self.step.unwrap_or(size),
        });
        let mut measured = Vec::new();
        for source in self.sources()? {
            let all_series = self.series.read(&source)?;
            if let Some(windows) = windows {
                check_lengths(&all_series, windows.size.get(), &source)?;
                warn_if_slow(&all_series, windows, &source);
            }
            measured.extend(all_series.into_iter().map(
                |Series {
                     name,
                     unit,
                     symbols,
                 }| Measured {
                    file: row_label(&source),
                    series: name,
                    unit,
                    parts: counting.measure(symbols, windows),
                },
            ));
        }
        let report = Report {
            counting,
            windows,
            measured,
        };
        print(
            |out| match if self.json { Format::Json } else { self.format } {
                Format::Table => report::text(out, &report),
                Format::Csv => report::csv(out, &report),
                Format::Json => report::json(out, &report),
            },
        )
    }

    fn sources(&self) -> Result<Vec<Source>> {
        if self.files.is_empty() {
            return Ok(vec![Source::choose(self.text.as_ref(), None)]);
        }
        let sources: Vec<_> = self
            .files
            .iter()
            .map(|path| Source::choose(None, Some(path)))
            .collect();
        if sources
            .iter()
            .filter(|source| **source == Source::Stdin)
            .count()
            > 1
        {
            bail!(UsageError("standard input can be read only once".into()));
        }
        Ok(sources)
    }
}

/// A spreadsheet would take `--text` for a formula.
fn row_label(source: &Source) -> String {
    match source {
        Source::Text(_) => "text".to_owned(),
        _ => source.name(),
    }
}

/// Every window is parsed afresh, so a small step can ask for hours of work by accident.
fn warn_if_slow(all_series: &[Series], Windows { size, step }: Windows, source: &Source) {
    const MANY_SYMBOLS: u64 = 4_000_000_000;
    let count =
        |series: &Series| series.symbols.windows(size.get()).step_by(step.get()).len() as u64;
    let windows: u64 = all_series.iter().map(count).sum();
    if windows * size.get() as u64 > MANY_SYMBOLS {
        let message = format!(
            "{windows} windows of {size} symbols will take long; a larger --step is quicker"
        );
        remark(&source.name(), message);
    }
}

/// A series shorter than the window has no row. An assembly may well have a few such records
/// among its long ones; an input with nothing else is a mistake.
fn check_lengths(all_series: &[Series], window: usize, source: &Source) -> Result<()> {
    let lengths = || all_series.iter().map(|series| series.symbols.len());
    let longest = lengths().max().unwrap_or(0);
    if longest < window {
        bail!(
            "{}: {longest} symbols do not fill a window of {window}; choose a smaller --window",
            source.name()
        );
    }
    let short = lengths().filter(|&length| length < window).count();
    if short > 0 {
        let message = format!(
            "{short} of {} records are shorter than the window and have no row",
            all_series.len()
        );
        remark(&source.name(), message);
    }
    Ok(())
}
