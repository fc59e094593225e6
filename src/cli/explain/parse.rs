//! `lzc parse`

use super::input::InputArgs;
use super::scheme::{CONVENTIONS, SchemeArgs, admit};
use crate::cli::screen::ScreenArgs;
use crate::cli::streams::{print, say};
use crate::cli::usage::refuse;
use crate::report::parse::{Names, PAGE_LIMIT, PICTURE_LIMIT, Report};
use crate::textbook::{Parse, check};
use anyhow::{Result, bail};

pub(super) const EXAMPLES: &str = "\
Examples:
  lzc parse --text abracadabra
  lzc parse -a lzw --alphabet THEA --text THATHATTHAT --explain
  lzc parse -a lzw --first-code 1 --text ABRACADABRA --check '1 2 5 1 3 1 4 6 8'
  lzc parse -a lz77 --window 32 --format html notes.txt > steps.html";

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    scheme: SchemeArgs,

    /// Show the rule, every step and the tree of phrases
    #[arg(long)]
    explain: bool,

    /// What to print
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,

    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    /// Show only the first N steps; the totals still cover the whole input
    #[arg(long, value_name = "N")]
    limit: Option<usize>,

    /// Compare these codes or bits with the right ones; if they differ, say where and why, and
    /// exit with 1
    #[arg(long, value_name = "ANSWER", allow_hyphen_values = true, help_heading = CONVENTIONS)]
    check: Option<String>,

    #[command(flatten)]
    screen: ScreenArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// The phrases, the codes and the bits before and after
    Table,
    /// The codes alone
    Codes,
    /// The codes as 0s and 1s
    Bits,
    /// The settings, the totals and every step
    Json,
    /// A row for each step
    Csv,
    /// The tree, or the matches, for Graphviz; at most 200 steps and 1000 symbols
    Dot,
    /// The tree, or arcs from matches to their sources; at most 200 steps and 1000 symbols
    Svg,
    /// A page that steps through the parse; at most 1000 steps and 10000 symbols
    Html,
}

impl Args {
    pub fn run(mut self) -> Result<()> {
        self.scheme.choose_alphabet(&mut self.input.symbols)?;
        let scheme = self.scheme.scheme()?;
        let format = if self.json { Format::Json } else { self.format };
        refuse(
            self.explain && matches!(format, Format::Codes | Format::Bits),
            "--explain cannot go with --format codes or bits, which show no steps",
        )?;
        refuse(
            self.check.is_some() && !matches!(format, Format::Table | Format::Json),
            "--check goes only with --format table or json",
        )?;
        let text = self.input.read()?;
        admit(scheme, &text.alphabet)?;
        let parse = Parse::new(scheme, text);
        let names = Names::of(&parse);
        let report = Report::new(&parse, &names, self.limit);
        if let Some(answer) = &self.check {
            let verdict = check::check(&parse, answer);
            match format {
                Format::Json => print(|out| report.write_json_with_verdict(out, &verdict)),
                _ => self
                    .screen
                    .show(|to| report.write_verdict(to, &verdict, self.explain)),
            }?;
            return match verdict {
                Ok(()) => Ok(()),
                Err(mistake) => bail!("the answer departs at {}", report.step_name(mistake.step)),
            };
        }
        let report = match format {
            Format::Dot | Format::Svg => report.within(PICTURE_LIMIT),
            Format::Html => report.within(PAGE_LIMIT),
            _ => report,
        };
        if let Some(notice) = report.size_notice() {
            say(&format!("lzc: {notice}"));
        }
        match format {
            Format::Table if self.explain => self.screen.show(|to| report.write_explanation(to)),
            Format::Table => self.screen.show(|to| report.write_summary(to)),
            Format::Codes => print(|out| report.write_codes(out)),
            Format::Bits => print(|out| report.write_bits(out)),
            Format::Json => print(|out| report.write_json(out, false)),
            Format::Csv => print(|out| report.write_csv(out)),
            Format::Dot => print(|out| report.write_dot(out)),
            Format::Svg => print(|out| report.write_svg(out)),
            Format::Html => print(|out| report.write_html(out)),
        }
    }
}
