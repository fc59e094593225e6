//! `lzc decompress`

use super::args::{CommonArgs, DecodeArgs, OutputArgs};
use super::options::{Mode, Request};

pub const EXAMPLES: &str = "\
Examples:
  lzc decompress big.tar.lzc old.Z new.gz       the format is told by the bytes
  lzc decompress --range 1G:64K big.lzc         a part, to standard output
  lzc decompress --recover bad.lzc -o saved     all that is intact
  lzc decompress --max-output 100M upload.gz    input that is not trusted";

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    decode: DecodeArgs,
    #[command(flatten)]
    common: CommonArgs,

    /// Changes nothing, so that `-dc` works here as it does without a command
    #[arg(short, long, hide = true)]
    decompress: bool,
}

impl Args {
    pub fn into_request(self) -> Request {
        Request {
            output: self.output,
            decode: self.decode,
            ..Request::new(Mode::Decompress, self.common)
        }
    }
}
