//! lzc under the names of GNU gzip and of ncompress, and as `lzccat`.
//!
//! Each family has its own arguments and its own rules for names and links. What is done to a file
//! that passes them is the same for both, and is in `engine`.

mod engine;
mod gzip;
mod ncompress;

use crate::cli::usage::to_one_line;
use crate::cli::{screen, streams};
use anyhow::Result;
use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::ExitCode;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Program {
    Gzip,
    Gunzip,
    /// GNU gzip and ncompress each have a `zcat`; this one serves scripts written for either.
    Zcat,
    Compress,
    Uncompress,
}

fn is_named(path: &OsStr, name: &str) -> bool {
    Path::new(path)
        .file_stem()
        .is_some_and(|stem| match cfg!(windows) {
            true => stem.eq_ignore_ascii_case(name),
            false => stem == name,
        })
}

/// `lzccat` is `lzc -dcf`, for tools that take a program without arguments. `arguments` start with the program's name.
pub fn expand_lzccat(arguments: &mut Vec<OsString>) {
    if arguments
        .first()
        .is_some_and(|path| is_named(path, "lzccat"))
    {
        arguments.insert(1, "-dcf".into());
    }
}

impl Program {
    pub fn named(path: &OsStr) -> Option<Self> {
        [
            Self::Gzip,
            Self::Gunzip,
            Self::Zcat,
            Self::Compress,
            Self::Uncompress,
        ]
        .into_iter()
        .find(|program| is_named(path, program.name()))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Gunzip => "gunzip",
            Self::Zcat => "zcat",
            Self::Compress => "compress",
            Self::Uncompress => "uncompress",
        }
    }

    /// `arguments` is without the program's name.
    pub fn run(self, arguments: &[OsString]) -> ExitCode {
        let run = match self {
            Self::Gzip | Self::Gunzip | Self::Zcat => gzip::run,
            Self::Compress | Self::Uncompress => ncompress::run,
        };
        let status =
            run(self, arguments).or_else(|error| match error.downcast::<clap::Error>()? {
                error if error.use_stderr() => Err(to_one_line(&error).into()),
                help => screen::show_help(&help).map(|()| ExitCode::SUCCESS),
            });
        // Wrong usage gives 1 too, because under these names 2 means a warning.
        status.unwrap_or_else(|error| {
            streams::report(self.name(), &error);
            ExitCode::FAILURE
        })
    }

    /// For arguments that start with the program's name.
    #[cfg(windows)]
    pub fn definition(self) -> clap::Command {
        let definition = match self {
            Self::Gzip | Self::Gunzip | Self::Zcat => gzip::Args::definition(self),
            Self::Compress | Self::Uncompress => self.command::<ncompress::Args>(),
        };
        definition.no_binary_name(false)
    }

    fn say(self, text: &str) {
        streams::say(&format!("{}: {text}", self.name()));
    }

    /// The definition `A` under this name, for arguments that do not start with it.
    fn command<A: clap::CommandFactory>(self) -> clap::Command {
        (A::command().name(self.name()).bin_name(self.name()))
            .no_binary_name(true)
            .args_override_self(true)
    }

    /// Returns whether to exit now. As in ncompress, files that were given (`is_work`) are still processed.
    fn print_version(self, is_work: bool) -> Result<bool> {
        let version = format!("{} (lzc) {}", self.name(), env!("CARGO_PKG_VERSION"));
        match is_work {
            true => streams::say(&version),
            false => streams::print(|out| writeln!(out, "{version}"))?,
        }
        Ok(!is_work)
    }
}
