//! The one definition behind parsing, help, completions and the manual page.

use super::compress::{self, bare};
use super::usage::to_one_line;
use super::{explain, manual, measure, screen};
use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use std::ffi::OsString;
use std::process::ExitCode;

/// A fast Lempel-Ziv compressor that also explains and measures its parses
///
/// Without a command, lzc is used as gzip is, but keeps its input: FILE becomes FILE.lzc, and
/// -d turns a .lzc, .Z or gzip file back. With no FILE, or with -, it is a filter.
#[derive(Parser)]
#[command(
    name = "lzc",
    bin_name = "lzc",
    version,
    args_conflicts_with_subcommands = true,
    args_override_self = true,
    after_help = bare::EXAMPLES
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    bare: bare::Args,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Compress(compress::Command),
    #[command(flatten)]
    Explain(explain::Command),
    #[command(flatten)]
    Measure(measure::Command),
    #[command(flatten)]
    Manual(manual::Command),
}

// Subcommands are deferred: building all their options would take a fifth of a small file's time. A doc comment on
// one of their `Args` would then replace the command's summary.

pub fn command() -> clap::Command {
    Cli::command()
}

/// `arguments` starts with the program's name.
pub fn run(arguments: &[OsString]) -> Result<ExitCode> {
    let mut definition = command();
    let matches = definition.try_get_matches_from_mut(arguments);
    let Cli { command, bare } = match matches.and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() => return Err(to_one_line(&error).into()),
        Err(help) => return screen::show_help(&help).map(|()| ExitCode::SUCCESS),
    };
    let typed = arguments.get(1..).unwrap_or_default();
    match command {
        None => return compress::run(None, bare, typed, &definition),
        Some(Command::Compress(command)) => {
            return compress::run(Some(command), bare, typed, &definition);
        }
        Some(Command::Explain(command)) => command.run(),
        Some(Command::Measure(command)) => command.run(),
        Some(Command::Manual(command)) => command.run(Cli::command()),
    }
    .map(|()| ExitCode::SUCCESS)
}
