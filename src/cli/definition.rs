//! The one definition behind parsing, help, completions and the manual page.

use super::options::Request;
use super::usage::UsageError;
use super::{bare, compress, decompress, explain, inspect, list, manual, measure, shortcut, test};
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

enum Parsed {
    Files(Request),
    Inspect(inspect::Command),
    Explain(explain::Command),
    Measure(measure::Command),
    Manual(manual::Command),
    Help(clap::Error),
}

fn is_command(name: &str) -> bool {
    name == "help" || Command::has_subcommand(name)
}

/// `arguments` starts with the program's name.
pub fn run(arguments: &[OsString]) -> Result<ExitCode> {
    let typed = arguments.get(1..).unwrap_or_default();
    if let Some(request) = shortcut::parse(typed, is_command) {
        return run_on_files(request, typed);
    }
    match parse(arguments)? {
        Parsed::Files(request) => return run_on_files(request, typed),
        Parsed::Inspect(command) => command.run(),
        Parsed::Explain(command) => command.run(),
        Parsed::Measure(command) => command.run(),
        Parsed::Manual(command) => command.run(),
        Parsed::Help(help) => help
            .print()
            .and_then(|()| io::stdout().flush())
            .context("stdout"),
    }
    .map(|()| ExitCode::SUCCESS)
}

/// Not inlined, so that the shortcut does not pay for its large stack frame.
#[inline(never)]
fn parse(arguments: &[OsString]) -> Result<Parsed, UsageError> {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() => return Err(condense(&error)),
        Err(help) => return Ok(Parsed::Help(help)),
    };
    Ok(Parsed::Files(match cli.command {
        None => cli.bare.into_request(None)?,
        Some(Command::Compress(args)) => args.into_request(),
        Some(Command::Decompress(args)) => args.into_request(),
        Some(Command::Lz77(args)) => args.into_request(Some(Algorithm::Lz77))?,
        Some(Command::Lz78(args)) => args.into_request(Some(Algorithm::Lz78))?,
        Some(Command::Lzw(args)) => args.into_request(Some(Algorithm::Lzw))?,
        Some(Command::Test(args)) => args.into_request(),
        Some(Command::List(args)) => args.into_request(),
        Some(Command::Inspect(command)) => return Ok(Parsed::Inspect(command)),
        Some(Command::Explain(command)) => return Ok(Parsed::Explain(command)),
        Some(Command::Measure(command)) => return Ok(Parsed::Measure(command)),
        Some(Command::Manual(command)) => return Ok(Parsed::Manual(command)),
    }))
}

fn run_on_files(request: Request, typed: &[OsString]) -> Result<ExitCode> {
    let options = || typed.iter().take_while(|argument| *argument != "--");
    if request.encode.level.0.is_some() {
        options().try_for_each(|argument| refuse_long_level(argument))?;
    }
    if !typed
        .first()
        .and_then(|first| first.to_str())
        .is_some_and(is_command)
        && let Some(file) = request.common.files.first()
        && options().any(|argument| argument == file.as_os_str())
    {
        refuse_mistyped_command(file)?;
    }
    super::job::run(&request.validate()?)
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
    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        command().debug_assert();
    }

    #[test]
    fn the_shortcut_reads_what_clap_does() {
        let words = [
            "",
            "a",
            "-",
            "--",
            "test",
            "-c",
            "-dc",
            "-tfq",
            "-9k1",
            "-6",
            "--rm",
            "-k",
            "-T2",
            "-T 0",
            "-T",
            "-o b",
            "-fob",
            "-o=b",
            "--format Z",
            "-v",
        ];
        let mut taken = 0;
        for command in ["", "compress", "decompress", "test", "lzw", "list"] {
            for (one, two) in words
                .into_iter()
                .flat_map(|one| words.map(|two| (one, two)))
            {
                let line = format!("lzc {command} {one} {two}");
                let arguments: Vec<_> = line.split_whitespace().map(OsString::from).collect();
                let Some(quick) = shortcut::parse(&arguments[1..], is_command) else {
                    continue;
                };
                let Ok(Parsed::Files(full)) = parse(&arguments) else {
                    panic!("clap refuses `{line}`");
                };
                assert_eq!(format!("{quick:?}"), format!("{full:?}"), "{line}");
                taken += 1;
            }
        }
        assert!(taken > 500, "{taken}");
    }
}
