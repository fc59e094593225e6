//! Standard output for reports: its width and whether it takes colour.

use super::streams::print;
use crate::report::screen::Screen;
use anyhow::Result;
use clap::ColorChoice;
use std::env;
use std::io::{self, IsTerminal};

#[derive(Debug, clap::Args)]
pub struct ScreenArgs {
    /// When to use colour; auto is on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
}

impl ScreenArgs {
    /// Prints a report for people.
    pub fn show(&self, report: impl FnOnce(&mut Screen) -> io::Result<()>) -> Result<()> {
        let colour = match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => takes_colour(),
        };
        print(|out| report(&mut Screen::new(out, width(), colour)))
    }
}

fn takes_colour() -> bool {
    io::stdout().is_terminal()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Prints what clap has to say to `--help` or `--version`.
pub fn show_help(help: &clap::Error) -> Result<()> {
    let text = help.render();
    print(|out| match takes_colour() {
        true => write!(out, "{}", text.ansi()),
        false => write!(out, "{text}"),
    })
}

/// `COLUMNS` if it is set, else the terminal's width; a pipe has none.
fn width() -> Option<usize> {
    let asked = env::var("COLUMNS").ok().and_then(|text| text.parse().ok());
    let measured =
        || terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0.into());
    asked.filter(|&columns| columns > 0).or_else(measured)
}
