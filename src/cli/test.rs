//! `lzc test`

use super::args::{CommonArgs, DecodeArgs};
use super::options::{Mode, Request};

pub const EXAMPLES: &str = "\
Examples:
  lzc test big.tar.lzc
  lzc test -r --json backups
  lzc test --recover bad.lzc    list what is lost, and write nothing";

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    decode: DecodeArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Args {
    pub fn into_request(self) -> Request {
        Request {
            decode: self.decode,
            ..Request::new(Mode::Test, self.common)
        }
    }
}
