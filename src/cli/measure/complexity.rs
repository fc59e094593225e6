//! `lzc complexity`.

use super::plot::{check_plot_path, write_plot};
use super::series::SeriesArgs;
use crate::analysis::complexity::Counting;
use crate::analysis::survey::{Findings, Measured, Survey};
use crate::analysis::windows::{Extent, WindowError, Windowing, Windows};
use crate::cli::explain::input::{Source, blame};
use crate::cli::streams::{print, say};
use crate::cli::usage::{UsageError, refuse};
use crate::cli::values::{one_of, thread_count};
use crate::readers::{Hint, Remarks};
use crate::report::measure::complexity::{Format, Report};
use crate::report::measure::plot::windows::{MAX_LINES, Plot};
use anyhow::{Result, bail};
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

pub(super) const EXAMPLES: &str = "\
Examples:
  lzc complexity --text 1001111011000010
  lzc complexity eeg.csv --column Fz --binarize median --window 1000 --step 250
  lzc complexity night.edf --binarize median --window 30s --plot night.svg
  lzc complexity reads.fastq.gz --format csv";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The inputs, compressed or not, with at most 128 MiB in each series [default: standard input]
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
    #[arg(short, long, value_name = "SCHEME", default_value = "lz76", value_parser = one_of([Counting::Lz76, Counting::Lz78], Counting::name))]
    algorithm: Counting,

    /// Measure every complete window of N symbols, or of a time such as 30s in a recording
    #[arg(long, value_name = "N", value_parser = parse_extent)]
    window: Option<Extent>,

    /// Start a window every M symbols, or after such a time [default: the window's size]
    #[arg(long, value_name = "M", requires = "window", value_parser = parse_extent)]
    step: Option<Extent>,

    /// Also draw the complexity over the windows, a line for each series
    #[arg(long, value_name = "FILE.svg", requires = "window")]
    plot: Option<PathBuf>,

    /// How to print the results
    #[arg(long, default_value = "table", value_parser = one_of([Format::Table, Format::Csv, Format::Json], Format::name))]
    format: Format,

    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    /// The number of threads; 0 is one for every core [default: the cores, at most 8]
    #[arg(short = 'T', long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: Option<u16>,

    #[command(flatten)]
    series: SeriesArgs,
}

fn parse_extent(text: &str) -> Result<Extent, &'static str> {
    const UNITS: [(&str, f64); 4] = [("ms", 0.001), ("s", 1.0), ("min", 60.0), ("h", 3600.0)];
    let time = || {
        let split = |&(unit, length): &(&str, f64)| Some((text.strip_suffix(unit)?, length));
        let (count, length) = UNITS.iter().find_map(split)?;
        let seconds = count.trim_end().parse::<f64>().ok()? * length;
        (seconds > 0.0 && seconds.is_finite()).then_some(Extent::Seconds(seconds))
    };
    let extent = text.parse().ok().map(Extent::Symbols).or_else(time);
    extent.ok_or("not a count from 1, or a time such as 500ms, 30s, 5min or 1h")
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let (sources, survey) = (self.sources()?, self.survey());
        if let Some(path) = &self.plot {
            sources
                .iter()
                .try_for_each(|source| check_plot_path(path, source))?;
        }
        let format = if self.json { Format::Json } else { self.format };
        let mut report = Report::new(format, survey.counting, self.window.is_some());
        let mut plot = self.plot.as_ref().map(|_| Plot::default());
        for source in &sources {
            let file: Arc<str> = row_label(source).into();
            let remarks = self.measure(source, &survey, |rows| {
                plot.iter_mut().for_each(|plot| plot.add(&file, rows));
                report.add(&file, rows);
                if report.is_due() {
                    print(|out| report.write_rows(out))?;
                }
                Ok(())
            })?;
            remarks
                .messages()
                .for_each(|message| source.remark(message));
            report.add_omissions(&file, remarks.omissions);
        }
        if let (Some(path), Some(plot)) = (&self.plot, plot) {
            write_plot(path, &plot.svg(survey.counting)?)?;
            if let more @ 1.. = plot.undrawn {
                say(&format!(
                    "lzc: --plot draws the first {MAX_LINES} series, and not the other {more}"
                ));
            }
        }
        print(|out| report.finish(out))
    }

    fn survey(&self) -> Survey {
        Survey {
            counting: self.algorithm,
            quantizer: self.series.quantizer(),
            windowing: self.window.map(|size| Windowing {
                size,
                step: self.step.unwrap_or(size),
            }),
            threads: thread_count(self.threads),
        }
    }

    fn measure(
        &self,
        source: &Source,
        survey: &Survey,
        take: impl FnMut(&[Measured]) -> Result<()> + Send,
    ) -> Result<Remarks> {
        let mut reader = self.series.open(source)?;
        let series = (reader.by_ref()).map(|series| series.map_err(|error| blame(error, source)));
        let findings = survey
            .run(series, warn_if_slow(source), take)
            .map_err(|error| match error.downcast::<WindowError>() {
                Ok(error) => UsageError(format!("{}: {error}", source.name())).into(),
                Err(error) => error,
            })?;
        let mut remarks = reader.finish();
        judge(findings, source, &mut remarks)?;
        Ok(remarks)
    }

    fn sources(&self) -> Result<Vec<Source>> {
        if self.files.is_empty() {
            return Ok(vec![Source::choose(self.text.as_ref(), None)]);
        }
        let sources: Vec<_> = self.files.iter().map(Source::at).collect();
        let stdin_count = sources.iter().filter(|it| **it == Source::Stdin).count();
        refuse(stdin_count > 1, "standard input can be read only once")?;
        Ok(sources)
    }
}

/// The name `--text` is avoided, because a spreadsheet would take it for a formula.
fn row_label(source: &Source) -> String {
    match source {
        Source::Text(_) => "text".to_owned(),
        _ => source.name(),
    }
}

/// Every window is parsed afresh, so a small step can ask for hours of work by accident.
fn warn_if_slow(source: &Source) -> impl FnMut(Windows) + Send {
    const MANY_SYMBOLS: u64 = 4_000_000_000;
    let mut work = 0u64;
    move |Windows { size, step, count }| {
        if step < size && work <= MANY_SYMBOLS {
            work += count as u64 * size as u64;
            if work > MANY_SYMBOLS {
                source.remark(format_args!(
                    "{count} windows of {size} symbols will take long; a larger --step is quicker"
                ));
            }
        }
    }
}

/// A series shorter than the window has no row. An assembly may well have a few such records
/// among its long ones; an input with nothing else is a mistake.
fn judge(findings: Findings, source: &Source, remarks: &mut Remarks) -> Result<()> {
    let Findings {
        series,
        too_short,
        leftover,
        ..
    } = findings;
    if too_short == series {
        let (longest, window) = findings.nearest_miss;
        bail!(
            "{}: {longest} symbols do not fill a window of {window}; choose a smaller --window",
            source.name()
        );
    }
    let message =
        format_args!("{too_short} of {series} records are shorter than the window and have no row");
    remarks.omit("short_series", too_short, message);
    let message = format_args!("left out {leftover} symbol(s) after the last complete window");
    remarks.omit("incomplete_windows", leftover, message);
    let name = findings
        .mostly_distinct
        .and_then(|label| label.name.clone());
    remarks.hints.extend(name.map(Hint::MostlyDistinct));
    Ok(())
}
