//! The one definition behind parsing, help, completions and the manual page.

use super::usage::UsageError;
use super::{bare, compress, decompress, explain, inspect, list, manual, measure, test};
use crate::format::Algorithm;
use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand};
use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::path::Path;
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
    /// Compress files to .lzc, .Z or gzip
    #[command(after_help = compress::EXAMPLES)]
    Compress(compress::Args),
    /// Decompress files: whole, in part, or what is left after damage
    #[command(after_help = decompress::EXAMPLES)]
    Decompress(decompress::Args),
    /// Compress with LZ77, or decompress with -d
    #[command(after_help = bare::examples_of("lz77"))]
    Lz77(bare::Args),
    /// Compress with LZ78, or decompress with -d
    #[command(after_help = bare::examples_of("lz78"))]
    Lz78(bare::Args),
    /// Compress with LZW, or decompress with -d
    #[command(after_help = bare::examples_of("lzw"))]
    Lzw(bare::Args),
    /// Check that compressed files are intact
    #[command(after_help = test::EXAMPLES)]
    Test(test::Args),
    /// Show the sizes, ratio and algorithm of compressed files
    #[command(after_help = list::EXAMPLES)]
    List(list::Args),
    #[command(flatten)]
    Inspect(inspect::Command),
    #[command(flatten)]
    Explain(explain::Command),
    #[command(flatten)]
    Measure(measure::Command),
    #[command(flatten)]
    Manual(manual::Command),
}

pub fn command() -> clap::Command {
    Cli::command()
}

/// `arguments` starts with the program's name.
pub fn run(arguments: &[OsString]) -> Result<ExitCode> {
    let cli = match parse_quickly(arguments).map_or_else(|| Cli::try_parse_from(arguments), Ok) {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() => return Err(condense(&error).into()),
        Err(help) => {
            let printed = help.print().and_then(|()| io::stdout().flush());
            return printed.context("stdout").map(|()| ExitCode::SUCCESS);
        }
    };
    let options = || {
        arguments
            .iter()
            .skip(1)
            .take_while(|argument| *argument != "--")
    };
    if matches!(
        cli.command,
        None | Some(Command::Compress(_) | Command::Lz77(_) | Command::Lz78(_) | Command::Lzw(_))
    ) {
        options().try_for_each(|argument| refuse_long_level(argument))?;
    }
    let Some(command) = cli.command else {
        if let Some(file) = cli.bare.first_file()
            && options().any(|argument| argument == file.as_os_str())
        {
            refuse_mistyped_command(file)?;
        }
        return cli.bare.run(None);
    };
    let done = |()| ExitCode::SUCCESS;
    match command {
        Command::Compress(args) => args.run(),
        Command::Decompress(args) => args.run(),
        Command::Lz77(args) => args.run(Some(Algorithm::Lz77)),
        Command::Lz78(args) => args.run(Some(Algorithm::Lz78)),
        Command::Lzw(args) => args.run(Some(Algorithm::Lzw)),
        Command::Test(args) => args.run(),
        Command::List(args) => args.run(),
        Command::Inspect(command) => command.run().map(done),
        Command::Explain(command) => command.run().map(done),
        Command::Measure(command) => command.run().map(done),
        Command::Manual(command) => command.run().map(done),
    }
}

/// Building every command's definition takes longer than compressing a small file, so the commands
/// that scripts run in loops build only their own. Help and errors are left to the whole definition.
fn parse_quickly(arguments: &[OsString]) -> Option<Cli> {
    fn parse<A: clap::Args>(arguments: &[OsString]) -> Option<A> {
        let command = A::augment_args(clap::Command::new("lzc").args_override_self(true));
        A::from_arg_matches_mut(&mut command.try_get_matches_from(arguments).ok()?).ok()
    }
    let command = match arguments.get(1).and_then(|first| first.to_str()) {
        Some("compress") => Command::Compress(parse(&arguments[1..])?),
        Some("decompress") => Command::Decompress(parse(&arguments[1..])?),
        Some("lz77") => Command::Lz77(parse(&arguments[1..])?),
        Some("lz78") => Command::Lz78(parse(&arguments[1..])?),
        Some("lzw") => Command::Lzw(parse(&arguments[1..])?),
        Some("test") => Command::Test(parse(&arguments[1..])?),
        Some("list") => Command::List(parse(&arguments[1..])?),
        Some(name) if name == "help" || Command::has_subcommand(name) => return None,
        _ => {
            return parse(arguments).map(|bare| Cli {
                command: None,
                bare,
            });
        }
    };
    Some(Cli {
        command: Some(command),
        bare: bare::Args::default(),
    })
}

/// Clap's message and tips, on one line.
pub fn condense(error: &clap::Error) -> UsageError {
    let text = error.to_string();
    let paragraphs = (text.trim_start_matches("error: ").split("\n\n"))
        .filter(|part| !part.starts_with("Usage:") && !part.starts_with("For more information"))
        .map(|part| part.lines().map(str::trim).collect::<Vec<_>>().join(" "));
    let parts: Vec<_> = paragraphs.chain(["see --help".to_owned()]).collect();
    UsageError(parts.join("; "))
}

/// `-10` would be read as `-1 -0`, the opposite of what was meant.
fn refuse_long_level(argument: &OsStr) -> Result<(), UsageError> {
    match argument.as_encoded_bytes() {
        [b'-', b'0'..=b'9', b'0'..=b'9', ..] => Err(UsageError(format!(
            "{}: the levels are -0 to -9",
            argument.display()
        ))),
        _ => Ok(()),
    }
}

/// Otherwise `lzc decompres x.lzc` would miss one file and compress the other.
fn refuse_mistyped_command(file: &Path) -> Result<(), UsageError> {
    let is_word = |name: &&str| name.len() > 1 && name.bytes().all(|c| c.is_ascii_alphanumeric());
    let Some(word) = file.to_str().filter(is_word) else {
        return Ok(());
    };
    if file.symlink_metadata().is_ok() || super::files::names::find_compressed(file).is_some() {
        return Ok(());
    }
    let (command, lower) = (command(), word.to_ascii_lowercase());
    let names = command.get_subcommands().map(clap::Command::get_name);
    let nearest = (names.chain(["help"]))
        .map(|name| (strsim::damerau_levenshtein(&lower, name), name))
        .filter(|&(distance, name)| {
            distance <= name.len().div_ceil(4) || (lower.len() > 3 && name.starts_with(&lower))
        })
        .min_by_key(|&(distance, name)| (distance, !name.ends_with(&lower[lower.len() / 2..])));
    match nearest {
        Some((_, name)) if name == word => Err(UsageError(format!(
            "{word}: no such file; a command comes before its options, as in `lzc {name} ...`"
        ))),
        Some((_, name)) => {
            let name = if lower == "uncompress" {
                "decompress"
            } else {
                name
            };
            Err(UsageError(format!(
                "{word}: no such file or command; did you mean `lzc {name}`?"
            )))
        }
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_definition_is_consistent() {
        super::command().debug_assert();
    }
}
