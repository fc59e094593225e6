//! `lzc compress`

use super::args::{CommonArgs, EncodeArgs, OutputArgs};
use super::options::{Mode, Request};

pub const EXAMPLES: &str = "\
Examples:
  lzc compress big.tar                    make big.tar.lzc
  lzc compress -9 --rm -r logs            replace every file under logs
  lzc compress --format Z -b 12 data      make data.Z
  tar -c src | lzc compress -o src.tgz    gzip, as the suffix says";

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    encode: EncodeArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Args {
    pub fn into_request(self) -> Request {
        Request {
            output: self.output,
            encode: self.encode,
            ..Request::new(Mode::Compress, self.common)
        }
    }
}
