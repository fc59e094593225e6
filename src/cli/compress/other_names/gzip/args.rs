//! GNU gzip's options, from the command line and from the variable `GZIP`.

use crate::cli::compress::args::parse_suffix;
use crate::cli::compress::level::Level;
use crate::cli::compress::other_names::Program;
use anyhow::{Context, Result, ensure};
use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{Arg, FromArgMatches, parser::ValueSource};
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
    pub fn read(program: Program, typed: &[OsString]) -> Result<Self> {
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
        let defaults = environment(&command).context("the variable GZIP")?;
        let matches = command.try_get_matches_from(defaults.iter().chain(typed))?;
        let mut args = Self::from_arg_matches(&matches)?;
        if !defaults.is_empty() && !args.quiet {
            program.say("warning: the variable GZIP is deprecated; use an alias or a script");
        }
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

/// The words of `GZIP`. It may only hold options that no script can be hurt by.
fn environment(command: &clap::Command) -> Result<Vec<OsString>> {
    const HARMLESS: [&str; 7] = [
        "name",
        "no_name",
        "time",
        "no_time",
        "quiet",
        "verbose",
        "rsyncable",
    ];
    let text = std::env::var_os("GZIP").unwrap_or_default();
    let words: Vec<OsString> = (text.to_string_lossy().split_whitespace())
        .map(Into::into)
        .collect();
    if words.is_empty() {
        return Ok(words);
    }
    let is_harmless = |option: &Arg| {
        HARMLESS.contains(&option.get_id().as_str())
            || option
                .get_short()
                .is_some_and(|short| short.is_ascii_digit())
    };
    let is_allowed = command
        .clone()
        .try_get_matches_from(&words)
        .is_ok_and(|matches| {
            let is_given = |option: &&Arg| {
                matches.value_source(option.get_id().as_str()) == Some(ValueSource::CommandLine)
            };
            command.get_arguments().filter(is_given).all(is_harmless)
        });
    ensure!(
        is_allowed && !words.contains(&"--".into()),
        "may only hold a level, -n, -N, -q, -v and --rsyncable"
    );
    Ok(words)
}
