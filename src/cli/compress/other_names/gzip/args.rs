//! GNU gzip's options, from the command line and from the variable `GZIP`.

use crate::cli::compress::args::parse_suffix;
use crate::cli::compress::level::Level;
use crate::cli::compress::other_names::Program;
use anyhow::Result;
use clap::FromArgMatches;
use clap::builder::{OsStringValueParser, TypedValueParser};
use std::ffi::OsString;
use std::path::PathBuf;

/// Replace each FILE by FILE.gz, or the other way; with no FILE, or with -, be a filter
#[derive(clap::Parser)]
#[command(
    infer_long_args = true,
    after_help = "The exit status is 1 after an error, else 2 after a warning, else 0."
)]
pub struct Args {
    /// Write to standard output, and change no file
    #[arg(short = 'c', long, alias = "to-stdout")]
    pub stdout: bool,
    /// Decompress
    #[arg(short, long, alias = "uncompress")]
    pub decompress: bool,
    /// Overwrite files, take links, use a terminal for compressed data; with -dc, copy plain input
    #[arg(short, long)]
    pub force: bool,
    /// Keep the input
    #[arg(short, long)]
    pub keep: bool,
    /// Show the sizes of compressed files
    #[arg(short, long)]
    pub list: bool,
    /// Print the licence
    #[arg(short = 'L', long)]
    pub license: bool,
    /// Neither store nor restore the file's name and time, as is the default when decompressing
    #[arg(short, long, overrides_with_all = ["name", "time"])]
    no_name: bool,
    /// Store or restore the file's name and time, as is the default when compressing
    #[arg(short = 'N', long, overrides_with = "no_time")]
    name: bool,
    #[arg(short = 'm', hide = true, overrides_with = "time")]
    no_time: bool,
    #[arg(short = 'M', hide = true)]
    time: bool,
    /// Print no warnings
    #[arg(short, long, alias = "silent", overrides_with = "verbose")]
    pub quiet: bool,
    /// Take the files in directories
    #[arg(short, long)]
    pub recursive: bool,
    /// Let a small change of the input change little of the output
    #[arg(long)]
    pub rsyncable: bool,
    /// Use this suffix [default: .gz]
    #[arg(short = 'S', long, allow_hyphen_values = true, value_parser = OsStringValueParser::new().try_map(parse_suffix))]
    pub suffix: Option<OsString>,
    /// Have the output on disk before the input is removed
    #[arg(long)]
    pub synchronous: bool,
    /// Check that compressed files are intact
    #[arg(short, long)]
    pub test: bool,
    /// Print how much each file shrank
    #[arg(short, long)]
    pub verbose: bool,
    /// Print the version
    #[arg(short = 'V', long)]
    pub version: bool,
    #[command(flatten)]
    pub level: Level<1>,
    /// GNU gzip takes these two, and on Unix does nothing with them
    #[arg(short, long, hide = true)]
    ascii: bool,
    #[arg(short, long, hide = true)]
    bits: Option<u32>,
    /// The inputs; when decompressing, FILE also finds FILE.gz
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

impl Args {
    pub fn definition(program: Program) -> clap::Command {
        let mut command = program.command::<Self>();
        command = command.mut_arg("1", |fast| {
            fast.hide(false)
                .help("The fastest of the levels -1 to -9 [default: -6]")
        });
        if program == Program::Zcat {
            // ncompress's spellings.
            command = command.mut_arg("force", |force| force.short_alias('F'));
            command = command.mut_arg("recursive", |recursive| recursive.short_alias('R'));
        }
        command
    }

    pub fn read(program: Program, typed: &[OsString]) -> Result<Self> {
        let defaults = options_from_environment();
        let matches =
            Self::definition(program).try_get_matches_from(defaults.iter().chain(typed))?;
        let mut args = Self::from_arg_matches(&matches)?;
        args.test |= args.list;
        args.decompress |= args.test || program != Program::Gzip;
        args.stdout |= program == Program::Zcat;
        Ok(args)
    }

    /// Whether the name is stored, or restored.
    pub fn keeps_name(&self) -> bool {
        self.name || !(self.no_name || self.decompress)
    }

    pub fn keeps_time(&self) -> bool {
        self.time || (self.keeps_name() && !self.no_time)
    }
}

/// What GNU gzip 1.14 takes from `GZIP`: a level, `--rsyncable` and `--synchronous`. All else is ignored.
fn options_from_environment() -> Vec<OsString> {
    const TAKEN: [&str; 4] = ["--fast", "--best", "--rsyncable", "--synchronous"];
    let text = std::env::var_os("GZIP").unwrap_or_default();
    let text = text.to_string_lossy();
    let (mut words, mut options) = (text.split_whitespace(), Vec::new());
    while let Some(word) = words.next().filter(|&word| word != "--") {
        // Two letters tell each of these options from all others.
        let abbreviates = |option: &&str| word.len() >= 4 && option.starts_with(word);
        let takes_next_word = match word.strip_prefix('-') {
            Some(long) if long.starts_with('-') => {
                options.extend(TAKEN.into_iter().find(abbreviates).map(OsString::from));
                ["--suffix", "--bits"].iter().any(abbreviates)
            }
            Some(letters) => {
                // After -S or -b, the rest of the word is a value.
                let flags = letters.split(['S', 'b']).next().unwrap_or_default();
                let levels = flags.chars().filter(|letter| ('1'..='9').contains(letter));
                options.extend(levels.map(|level| format!("-{level}").into()));
                flags.len() + 1 == letters.len()
            }
            None => false,
        };
        if takes_next_word {
            words.next();
        }
    }
    options
}
