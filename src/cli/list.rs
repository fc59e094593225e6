//! `lzc list`

use super::args::CommonArgs;
use super::options::{Mode, Request};
use anyhow::Result;
use std::process::ExitCode;

pub const EXAMPLES: &str = "\
Examples:
  lzc list *.lzc *.gz
  lzc list -v big.tar.lzc    with every block
  lzc list --json big.tar.lzc";

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    common: CommonArgs,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        super::job::run(&Request::new(Mode::List, self.common).validate()?)
    }
}
