//! `lzc list`

use super::args::CommonArgs;
use super::options::{Mode, Request};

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
    pub fn into_request(self) -> Request {
        Request::new(Mode::List, self.common)
    }
}
