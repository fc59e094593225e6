//! `lzc` with no command, and `lzc lz77|lz78|lzw`: flags choose what is done, as with gzip.

use super::args::algorithm_name;
use super::options::{Mode, Request};
use crate::cli::headings;
use crate::cli::usage::UsageError;
use crate::format::Algorithm;

pub const EXAMPLES: &str = "\
Examples:
  lzc big.tar                        make big.tar.lzc, and keep big.tar
  lzc -d big.tar.lzc                 and back; also .gz, .zst, .xz, .bz2, .lz4, .Z
  lzc --recompress --rm -r archive   convert all of those under archive
  tar -I lzc -cf src.tar.lzc src     as tar's compressor
  lzc parse --text abracadabra       see how a scheme works";

pub fn examples_of(command: &str) -> String {
    format!("Examples:\n  lzc {command} notes.txt\n  lzc {command} -d notes.txt.lzc")
}

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Compress, as is the default
    #[arg(short = 'z', long, overrides_with_all = ["decompress", "test", "list"], help_heading = headings::MODES, hide_short_help = true)]
    compress: bool,

    /// Decompress
    #[arg(short, long, alias = "uncompress", help_heading = headings::MODES)]
    decompress: bool,

    /// Check that compressed files are intact
    #[arg(short, long, conflicts_with = "list", help_heading = headings::MODES)]
    test: bool,

    /// Show the sizes of compressed files
    #[arg(short, long, help_heading = headings::MODES)]
    list: bool,

    #[command(flatten)]
    request: Request,
}

impl Args {
    /// `named` is the algorithm that the command stands for.
    pub(super) fn into_request(self, named: Option<Algorithm>) -> Result<Request, UsageError> {
        let mut request = self.request;
        if let Some(named) = named
            && *request.encode.algorithm.get_or_insert(named) != named
        {
            let name = algorithm_name(named);
            return Err(UsageError(format!(
                "-a names another algorithm than `lzc {name}`"
            )));
        }
        request.mode = match (self.list, self.test, self.decompress) {
            (true, _, _) => Mode::List,
            (_, true, _) => Mode::Test,
            (_, _, true) => Mode::Decompress,
            _ if request.decode.tail.is_some() && !self.compress => Mode::Decompress,
            _ => Mode::Compress,
        };
        Ok(request)
    }
}
