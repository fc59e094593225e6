//! `compress` and `uncompress`: the program of POSIX and ncompress.

use super::Program;
use super::engine::{Engine, Flags};
use crate::cli::compress::coding::Outcome;
use crate::cli::compress::files::walk::{self, Operand};
use crate::cli::compress::files::{Source, names};
use crate::cli::os::FileInfo;
use crate::cli::streams;
use crate::format::{EncodeOptions, Format, GzipMetadata};
use anyhow::{Context, Result, ensure};
use clap::FromArgMatches;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Replace each FILE by FILE.Z, or the other way; with no FILE, be a filter
#[derive(clap::Parser)]
#[command(
    after_help = "The exit status is 1 after an error, else 2 if a file would have grown, else 0."
)]
pub struct Args {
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
    /// The widest code, 9 to 16 [default: 16]; for gzip the level, 1 to 9 [default: 6]
    #[arg(short, value_name = "VALUE")]
    bits: Option<u32>,
    /// The algorithm: lzw writes FILE.Z, the others FILE.gz [default: lzw]
    #[arg(short, value_name = "NAME", value_parser = ["lzw", "deflate", "gzip"], ignore_case = true)]
    method: Option<String>,
    /// The same as -m gzip
    #[arg(short, overrides_with = "method")]
    gzip: bool,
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

impl Args {
    /// As ncompress does, `-b` takes the nearest value that there is.
    fn encode_options(&self) -> EncodeOptions {
        let is_lzw =
            (self.method.as_ref()).map_or(!self.gzip, |name| name.eq_ignore_ascii_case("lzw"));
        match is_lzw {
            true => EncodeOptions {
                format: Format::Z,
                max_bits: self.bits.map_or(16, |bits| bits.clamp(9, 16)),
                ..EncodeOptions::default()
            },
            false => EncodeOptions {
                format: Format::Gzip,
                level: self.bits.map_or(6, |level| level.clamp(1, 9) as u8),
                ..EncodeOptions::default()
            },
        }
    }
}

struct Run {
    program: Program,
    args: Args,
    format: Format,
    engine: Engine,
}

pub fn run(program: Program, arguments: &[OsString]) -> Result<ExitCode> {
    let mut args =
        Args::from_arg_matches(&program.command::<Args>().try_get_matches_from(arguments)?)?;
    if args.version && program.print_version(!args.files.is_empty())? {
        return Ok(ExitCode::SUCCESS);
    }
    args.decompress |= program == Program::Uncompress;
    let flags = Flags {
        beside: !args.stdout,
        force: args.force,
        durable: true,
    };
    let run = Run {
        program,
        format: args.encode_options().format,
        args,
        engine: Engine::new(program, flags),
    };
    let paths = walk::or_stdin(&run.args.files).map(|path| run.complete(path));
    let operands = walk::expand(paths, run.args.recursive, |path, is_file| {
        is_file && run.has_suffix(path) == run.args.decompress
    });
    ensure!(!operands.is_empty(), "found no file to work on");
    run.engine.each(&operands, |operand| run.one(operand))?;
    Ok(run.engine.status())
}

impl Run {
    fn has_suffix(&self, path: &Path) -> bool {
        path.extension()
            .is_some_and(|extension| extension == self.format.name())
    }

    /// `x` means `x.Z`, unless that is missing and `x` or `x.gz` is there.
    fn complete(&self, path: &Path) -> PathBuf {
        let as_given = !self.args.decompress
            || self.has_suffix(path)
            || names::is_standard_stream(path)
            || (self.args.recursive && path.is_dir());
        if as_given {
            return path.to_owned();
        }
        let [usual, other] =
            [Format::Z, Format::Gzip].map(|format| names::compressed(path, format));
        let found = [&usual, path, &other]
            .into_iter()
            .find(|path| path.exists());
        found.unwrap_or(&usual).to_owned()
    }

    fn refuse_to_replace(&self, operand: &Operand) -> Result<()> {
        let (name, Ok(entry)) = (operand.name(), operand.path.symlink_metadata()) else {
            return Ok(());
        };
        ensure!(
            !entry.is_dir(),
            "{name}: is a directory; -r takes the files in it"
        );
        ensure!(entry.is_file(), "{name}: is not a regular file; unchanged");
        let others = FileInfo::at(&operand.path).map_or(0, |info| info.other_links());
        ensure!(
            others == 0 || self.args.force || self.args.keep,
            "{name}: has {others} other link(s); unchanged without -f"
        );
        Ok(())
    }

    fn target(&self, input: &Path) -> Result<PathBuf> {
        if self.args.decompress {
            let target = names::decompressed(input, None).filter(|_| !names::is_read_only(input));
            return target.context("has no .Z suffix; unchanged");
        }
        ensure!(
            !self.has_suffix(input),
            "already has .{} suffix; unchanged",
            self.format.name()
        );
        Ok(names::compressed(input, self.format))
    }

    fn one(&self, operand: &Operand) -> Result<()> {
        let (args, engine, name) = (&self.args, &self.engine, operand.name());
        let replaces = engine.replaces(operand);
        if replaces {
            self.refuse_to_replace(operand)?;
        }
        let source = Source::open(operand)?;
        let target = replaces.then(|| self.target(&operand.path).context(name.clone()));
        let sink = engine.sink(&source, target.transpose()?.as_deref())?;
        let Outcome { sizes, warning, .. } = if args.decompress {
            let reader = &mut engine.compressed(&source)?;
            // ncompress decompresses empty input to empty output.
            match reader.is_at_end() {
                true => Outcome::default(),
                false => Outcome::decoded(engine.decode(reader, Some(&sink))?),
            }
        } else {
            engine.encode(
                &source,
                &sink,
                args.encode_options(),
                &GzipMetadata::default(),
            )?
        };
        if let Some(warning) = &warning {
            self.program.say(&format!("{name}: {warning}"));
        }
        // With -c and a named file, ncompress does not check whether the file grew.
        let judged = !args.decompress && !args.force && (replaces || operand.is_stdin());
        let grew = judged && sizes.compressed >= sizes.uncompressed;
        if grew {
            engine.note_warning();
        }
        let mut remark = format!("{name}:");
        if replaces && grew {
            remark += " No compression -- unchanged";
        } else {
            let remove = !args.keep && warning.is_none();
            if replaces {
                let verb = if remove {
                    "replaced with"
                } else {
                    "written to"
                };
                remark += &format!(" -- {verb} {}", sink.name);
            }
            engine.finish(&source, sink, None, remove)?;
            if !args.decompress {
                let saved = sizes.ratio().map_or(0.0, |ratio| 100.0 - 100.0 / ratio);
                remark += &format!(" Compression: {saved:.2}%");
            }
        }
        if args.verbose && (replaces || !args.decompress) {
            streams::say(&remark);
        }
        Ok(())
    }
}
