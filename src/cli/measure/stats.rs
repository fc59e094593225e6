//! `lzc stats`.

use crate::analysis::stats::{MAX_ORDER, Stats};
use crate::cli::explain::input::{InputArgs, Source};
use crate::cli::streams::print;
use crate::cli::usage::UsageError;
use crate::report::measure::{plot, stats as report};
use anyhow::{Context, Result, bail};
use std::path::{Path, PathBuf};

pub(super) const EXAMPLES: &str = "\
Examples:
  lzc stats --text abracadabra
  lzc stats --order 5 --plot book.svg book.txt";

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// Condition the entropies on up to K preceding symbols, at most 32
    #[arg(long, value_name = "K", default_value_t = 3, allow_negative_numbers = true,
        value_parser = clap::value_parser!(u8).range(..=MAX_ORDER as i64))]
    order: u8,

    /// Also draw phrase length, dictionary size and bits per symbol along the input
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let source = self.input.source();
        if let Some(path) = &self.plot {
            check_plot_path(path, &source)?;
        }
        let input = self.input.read()?;
        let stats = Stats::of(&input, self.order.into());
        if let Some(path) = &self.plot {
            let picture = plot::svg(&source.name(), &input, &stats)?;
            std::fs::write(path, picture).with_context(|| Source::File(path.clone()).name())?;
        }
        print(|out| {
            if self.json {
                report::json(out, &input, &stats)
            } else {
                report::text(out, &input, &stats)
            }
        })
    }
}

/// `lzc stats --plot data.txt`, with the picture's name forgotten, must not destroy the data.
fn check_plot_path(path: &Path, source: &Source) -> Result<()> {
    if !path
        .extension()
        .is_some_and(|suffix| suffix.eq_ignore_ascii_case("svg"))
    {
        bail!(UsageError(
            "--plot draws SVG; give it a file name that ends in .svg".into()
        ));
    }
    if matches!(source, Source::File(input) if same_file::is_same_file(input, path).unwrap_or(false))
    {
        bail!(UsageError(
            "--plot names the input; give it another file".into()
        ));
    }
    Ok(())
}
