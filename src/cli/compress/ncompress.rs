//! lzc under the name `compress`, `uncompress` or `zcat`: the program of POSIX and ncompress.

use super::coding::{self, Failure, Outcome};
use super::console::Console;
use super::files::walk::{self, Operand};
use super::files::{Channel, Inherited, Overwrite, Sink, Source, names, other_links};
use super::options::Threads;
use crate::cli::usage::condense;
use crate::cli::{screen, streams};
use crate::format::{DecodeOptions, EncodeOptions, Error, Format};
use anyhow::{Context, Result, ensure};
use clap::{CommandFactory, FromArgMatches, value_parser};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Program {
    Compress,
    Uncompress,
    Zcat,
}

/// Replace each FILE by FILE.Z, or the other way; with no FILE, be a filter
#[derive(clap::Parser)]
#[command(
    args_override_self = true,
    after_help = "The exit status is 1 after an error, else 2 if a file would have grown, else 0."
)]
struct Args {
    /// Decompress
    #[arg(short)]
    decompress: bool,
    /// Write to standard output, and change no file
    #[arg(short = 'c')]
    stdout: bool,
    /// Overwrite files, and compress those that grow or have other links
    #[arg(short, short_alias = 'F')]
    force: bool,
    /// Keep the input
    #[arg(short)]
    keep: bool,
    /// Take the files in directories
    #[arg(short, short_alias = 'R')]
    recursive: bool,
    /// The widest code, 9 to 16
    #[arg(short, default_value_t = 16, value_parser = value_parser!(u32))]
    bits: u32,
    /// Print how much each file shrank
    #[arg(short)]
    verbose: bool,
    /// Undo -v
    #[arg(short, overrides_with = "verbose")]
    quiet: bool,
    /// Print the version
    #[arg(short = 'V', long)]
    version: bool,
    /// The inputs; when decompressing, FILE also finds FILE.Z
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Done,
    Grew,
}

struct Run {
    program: &'static str,
    args: Args,
    console: Console,
    threads: Threads,
}

impl Program {
    pub fn named(path: &OsStr) -> Option<Self> {
        let stem = Path::new(path).file_stem()?;
        [Self::Compress, Self::Uncompress, Self::Zcat]
            .into_iter()
            .find(|program| stem == program.name())
    }

    fn name(self) -> &'static str {
        match self {
            Self::Compress => "compress",
            Self::Uncompress => "uncompress",
            Self::Zcat => "zcat",
        }
    }

    pub fn run(self, arguments: &[OsString]) -> ExitCode {
        let program = self.name();
        let matches = Args::command()
            .name(program)
            .try_get_matches_from(arguments);
        let mut args = match matches.and_then(|matches| Args::from_arg_matches(&matches)) {
            Ok(args) => args,
            // Not 2, which here means that a file would grow.
            Err(error) if error.use_stderr() => {
                streams::say(&format!("{program}: {}", condense(&error)));
                return ExitCode::FAILURE;
            }
            Err(help) => return ExitCode::from(u8::from(screen::show_help(&help).is_err())),
        };
        if args.version {
            let version = format!("{program} (lzc) {}", env!("CARGO_PKG_VERSION"));
            if args.files.is_empty() {
                return ExitCode::from(u8::from(
                    streams::print(|out| writeln!(out, "{version}")).is_err(),
                ));
            }
            streams::say(&version);
        }
        args.decompress |= self != Self::Compress;
        args.stdout |= self == Self::Zcat;
        // As ncompress does, take the nearest width that there is.
        args.bits = args.bits.clamp(9, 16);
        if args.files.is_empty() {
            args.files.push(names::STANDARD_STREAM.into());
        }
        Run {
            program,
            args,
            console: Console::new(false, None),
            threads: Threads::default(),
        }
        .all()
    }
}

fn has_suffix(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "Z")
}

impl Run {
    fn all(&self) -> ExitCode {
        let paths = self.args.files.iter().map(|path| self.complete(path));
        let wanted = |path: &Path| has_suffix(path) == self.args.decompress;
        let (mut failed, mut grew) = (false, false);
        for operand in walk::expand(paths, self.args.recursive, wanted) {
            match self.one(&operand) {
                Ok(verdict) => grew |= verdict == Verdict::Grew,
                Err(error) if streams::is_closed_pipe(&error) => return ExitCode::FAILURE,
                Err(error) => {
                    self.console
                        .say(&format!("{}: {}", self.program, streams::describe(&error)));
                    failed = true;
                }
            }
        }
        ExitCode::from(if failed {
            1
        } else if grew {
            2
        } else {
            0
        })
    }

    /// `x` means `x.Z`, unless only `x` is there.
    fn complete(&self, path: &Path) -> PathBuf {
        let as_given = !self.args.decompress
            || has_suffix(path)
            || names::is_standard_stream(path)
            || (self.args.recursive && path.is_dir());
        let completed = names::compressed(path, Format::Z);
        if as_given || (path.exists() && !completed.exists()) {
            path.to_owned()
        } else {
            completed
        }
    }

    fn one(&self, operand: &Operand) -> Result<Verdict> {
        let (args, name) = (&self.args, operand.name());
        let replaces = !args.stdout && !operand.is_stdin();
        if replaces && let Ok(entry) = operand.path.symlink_metadata() {
            let others = other_links(&entry);
            ensure!(
                !entry.is_dir(),
                "{name}: is a directory; -r takes the files in it"
            );
            ensure!(entry.is_file(), "{name}: is not a regular file; unchanged");
            ensure!(
                others == 0 || args.force || args.keep,
                "{name}: has {others} other link(s); unchanged without -f"
            );
        }
        let source = Source::open(operand)?;
        let sink = match replaces {
            true => {
                let overwrite = if args.force {
                    Overwrite::Always
                } else {
                    Overwrite::Ask(&self.console)
                };
                Sink::file(
                    &self.target(&operand.path).context(name.clone())?,
                    Some(&source.origin),
                    overwrite,
                )?
            }
            false => Sink::stdout()?,
        };
        let Outcome { sizes, warning, .. } = self.transfer(&source, &sink, operand)?;
        if let Some(warning) = &warning {
            self.console
                .say(&format!("{}: {name}: {warning}", self.program));
        }
        // ncompress passes no verdict on a named file that goes to standard output.
        let judged = !args.decompress && !args.force && (replaces || operand.is_stdin());
        let grew = judged && sizes.compressed >= sizes.uncompressed;
        let mut remark = format!("{name}:");
        if replaces && grew {
            remark += " No compression -- unchanged";
        } else {
            let remove = replaces && !args.keep && warning.is_none();
            let output = sink.name.clone();
            sink.commit(
                Inherited {
                    inputs: &[&source.origin],
                    modified: None,
                },
                remove,
            )?;
            if remove {
                source.origin.remove()?;
            }
            if replaces {
                remark += &format!(
                    " -- {} {output}",
                    if remove {
                        "replaced with"
                    } else {
                        "written to"
                    }
                );
            }
            if !args.decompress {
                let saved = sizes.ratio().map_or(0.0, |ratio| 100.0 - 100.0 / ratio);
                remark += &format!(" Compression: {saved:.2}%");
            }
        }
        if args.verbose && (replaces || !args.decompress) {
            self.console.say(&remark);
        }
        Ok(if grew { Verdict::Grew } else { Verdict::Done })
    }

    fn target(&self, input: &Path) -> Result<PathBuf> {
        if self.args.decompress {
            return names::decompressed(input, None).context("has no .Z suffix; unchanged");
        }
        ensure!(!has_suffix(input), "already has .Z suffix; unchanged");
        Ok(names::compressed(input, Format::Z))
    }

    fn transfer(&self, source: &Source, sink: &Sink, operand: &Operand) -> Result<Outcome> {
        let (args, threads) = (&self.args, self.threads.for_input(operand.known_len()));
        sink.begin(&source.origin)?;
        let (reader, writer) = (
            Channel::new(&source.file, &self.console),
            Channel::new(&sink.file, &self.console),
        );
        let outcome = if args.decompress {
            if !args.force {
                coding::refuse_terminal_input(source)?;
            }
            let pass_through = args.force && args.stdout;
            let options = DecodeOptions {
                threads,
                pass_through,
                ..DecodeOptions::default()
            };
            match coding::decompress(reader, writer, &options, false) {
                // For ncompress, nothing decompresses to nothing.
                Err(Failure {
                    error: Error::Truncated { offset: 0 },
                    ..
                }) => Ok(Outcome::default()),
                outcome => outcome,
            }
        } else {
            if !args.force {
                coding::refuse_terminal_output(sink)?;
            }
            let options = EncodeOptions {
                format: Format::Z,
                max_bits: args.bits,
                threads,
                ..EncodeOptions::default()
            };
            coding::compress(reader, writer, &options)
        };
        outcome.map_err(|failure| coding::blame(failure.error, &source.origin.name, &sink.name))
    }
}
