//! `lzc stats`.

use super::plot::{check_plot_path, write_plot};
use crate::analysis::stats::{MAX_ORDER, Stats};
use crate::cli::explain::input::InputArgs;
use crate::cli::streams::print;
use crate::report::measure::{plot, stats as report};
use anyhow::Result;
use std::path::PathBuf;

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
            let picture = plot::schemes::svg(&source.name(), &input, &stats)?;
            write_plot(path, &picture)?;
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
