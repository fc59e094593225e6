//! Compresses, decompresses, tests or lists all the files of one command.

mod advice;
mod claims;
mod join_inputs;
mod recompress;
mod removal;
mod reporter;
mod savings;
mod test_or_list;
mod write_output;

use super::coding::Extraction;
use super::console::{self, Console, Verbosity};
use super::files::names;
use super::files::walk::{self, Operand, Walked};
use super::options::{Destination, Mode, Options};
use super::threads::Share;
use crate::cli::os::FileInfo;
use crate::cli::references::ReferenceFile;
use crate::cli::streams::{self, stdout_is_file};
use crate::cli::usage::UsageError;
use crate::format::memory;
use crate::pipeline::{self, Flow, Spill, Supply};
use crate::report::listing::Entry;
use anyhow::Result;
use claims::Claims;
use reporter::Reporter;
use std::collections::HashSet;
use std::convert::Infallible;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Small files go to a thread in batches of about this many bytes, which evens out the work.
const BATCH_BYTES: u64 = 1 << 20;
/// Opening and renaming a file costs about as much as coding this many bytes.
const FILE_COST: u64 = 32 << 10;

struct Job<'a> {
    options: &'a Options,
    console: &'a Console,
    references: &'a [ReferenceFile],
    /// Only where two inputs can have one target.
    claims: Option<Claims>,
}

/// The work on one input.
struct Task<'a> {
    operand: &'a Operand,
    share: Share,
    entry: &'a mut Entry,
}

pub fn run(options: &Options, references: &[ReferenceFile]) -> Result<ExitCode> {
    let operands = find_operands(options);
    refuse_unjoinable(options, &operands)?;
    let is_interactive = is_interactive(options);
    let reads_all_once = options.extraction == Extraction::Decode && options.decode.range.is_none();
    let total = operands
        .iter()
        .filter_map(|operand| operand.len.as_ref().ok().copied())
        .sum();
    let console = &Console::new(
        is_interactive && options.progress,
        Option::filter(total, |_| reads_all_once),
    );
    let claims = (options.output_dir.is_some() || options.mode == Mode::Recompress)
        .then(|| Claims::new(&operands));
    let job = Job {
        options,
        console,
        references,
        claims,
    };
    let mut reporter = Reporter::new(options, console, is_interactive);
    match &options.destination {
        Destination::Path(target) if operands.len() > 1 => {
            job.join(&operands, target)
                .into_iter()
                .for_each(|entry| reporter.report(entry));
        }
        Destination::Stdout if operands.len() > 1 => job.join_on_stdout(&operands, &mut reporter),
        _ => job.each(&operands, &mut reporter),
    }
    reporter.finish()
}

fn find_operands(options: &Options) -> Vec<Operand> {
    let compressing = options.mode == Mode::Compress;
    let complete = |path: &PathBuf| {
        let missing =
            !compressing && !names::is_standard_stream(path) && FileInfo::at(path).is_err();
        missing
            .then(|| names::find_compressed(path, options.suffix.as_deref()))
            .flatten()
            .unwrap_or_else(|| path.clone())
    };
    let mut operands = walk::expand_and_report(
        options.files.iter().map(complete),
        options.recursive,
        |path, is_file| is_file && options.wants(path),
        |walked| report_skipped(options, walked),
    );
    if let Some(directory) = &options.output_dir {
        operands.retain(|operand| !directory.encloses(operand));
    }
    operands
}

/// Silence would look like success where nothing was done, above all for a test.
fn report_skipped(options: &Options, walked: Walked) {
    let Walked { taken, skipped, .. } = walked;
    let is_notable = match options.verbosity {
        Verbosity::Quiet => false,
        Verbosity::Normal => taken == 0,
        Verbosity::Verbose => taken == 0 || skipped > 0,
    };
    if !is_notable {
        return;
    }
    let (verb, reason) = match options.mode {
        Mode::Compress => ("compressed", "named as compressed"),
        Mode::Recompress => (
            "recompressed",
            "not named as in another format that lzc reads",
        ),
        Mode::Decompress => ("decompressed", "without a suffix that -r takes"),
        Mode::Test => ("tested", "without a suffix that -r takes"),
        Mode::List => ("listed", "without a suffix that -r takes"),
    };
    let outcome = match taken {
        0 => format!("nothing was {verb}; "),
        _ => String::new(),
    };
    let remark = match skipped {
        0 => "it holds no files".to_owned(),
        _ => format!("skipped {skipped} file(s), {reason} or not regular"),
    };
    streams::say(&format!(
        "lzc: {}: {outcome}{remark}",
        names::display(&walked.directory)
    ));
}

/// Readers of these formats would take a second stream for more of the first, or ignore it.
fn refuse_unjoinable(options: &Options, operands: &[Operand]) -> Result<(), UsageError> {
    let format = options.encode.format;
    let shares_output =
        |operand: &&Operand| options.destination != Destination::Beside || operand.is_stdin();
    if !format.description().can_join && operands.iter().filter(shares_output).count() > 1 {
        let name = format.label();
        return Err(UsageError(format!(
            "several {name} streams cannot be joined in one output; join the inputs first, with cat or tar"
        )));
    }
    Ok(())
}

/// Whether to show progress and a summary. By default, decompressing into a pipe shows neither: the content
/// often reaches the same terminal through a pager or grep.
fn is_interactive(options: &Options) -> bool {
    let may_share_screen =
        || options.mode == Mode::Decompress && options.writes_to_stdout() && !stdout_is_file();
    match options.verbosity {
        Verbosity::Quiet => false,
        Verbosity::Normal => io::stderr().is_terminal() && !may_share_screen(),
        Verbosity::Verbose => io::stderr().is_terminal(),
    }
}

impl Job<'_> {
    /// A large file gets all threads; a run of small ones is spread over them. So are large ones whose decoder keeps to
    /// one thread, unless one of them is most of the work.
    fn each(&self, operands: &[Operand], reporter: &mut Reporter) {
        let largest_small = if self.options.mode == Mode::Compress {
            8 << 20
        } else {
            2 << 20
        };
        let any_order = operands.len() > 1 && self.are_independent(operands);
        let total: u64 = operands.iter().filter_map(Operand::known_len).sum();
        // A short input is done before a huge page repays its clearing, and the estimates for `-M` count none.
        let is_short = total < 16 << 10 && operands.iter().all(|it| it.known_len().is_some());
        if !is_short && !self.options.threads.is_capped() {
            crate::cli::os::use_huge_pages_for_heap();
        }
        let is_spread = |operand: &Operand| {
            let Some(len) = operand
                .known_len()
                .filter(|_| any_order && !operand.is_stdin())
            else {
                return false;
            };
            let has_serial_decoder = self.options.mode == Mode::Recompress
                || (self.options.mode != Mode::Compress && names::is_read_only(&operand.path));
            match has_serial_decoder {
                // Only its header tells how much memory it needs.
                true if self.options.threads.is_capped() => false,
                true if len <= total / 4 * 3 => true,
                _ => len <= largest_small,
            }
        };
        for run in operands.chunk_by(|one, next| is_spread(one) && is_spread(next)) {
            match run {
                [only] => {
                    reporter.report(self.one(only, self.options.threads.share(only.known_len())))
                }
                _ => self.run_in_parallel(run, reporter),
            }
        }
    }

    fn run_in_parallel(&self, mut operands: &[Operand], reporter: &mut Reporter) {
        type Batch<'a> = (&'a [Operand], Vec<Entry>);
        let Options { encode, decode, .. } = self.options;
        let need = match self.options.mode {
            Mode::Compress => memory::to_compress(encode, &decode.references),
            Mode::Recompress => {
                memory::to_compress(encode, &decode.references) + memory::to_decompress(decode)
            }
            _ => memory::to_decompress(decode),
        };
        let (threads, share) = self.options.threads.all().split(operands.len(), need);
        let most_in_batch = operands.len().div_ceil(threads);
        let Ok(()) = pipeline::run::<_, Infallible, _>(
            threads,
            |(batch, _): &mut Batch| {
                let mut bytes = 0;
                let fitting = operands.iter().take(most_in_batch).take_while(|operand| {
                    bytes += FILE_COST + operand.known_len().unwrap_or(0);
                    bytes <= BATCH_BYTES
                });
                (*batch, operands) = operands.split_at(fitting.count().max(1));
                Ok(Supply::filled(operands.is_empty()))
            },
            || {
                |(batch, entries): &mut Batch, _: Spill<_>| {
                    entries.extend(batch.iter().map(|operand| self.one(operand, share)));
                    Ok(())
                }
            },
            |(_, entries)| {
                entries.drain(..).for_each(|entry| reporter.report(entry));
                Ok(Flow::Continue(()))
            },
        );
    }

    /// Whether the files can be processed in any order: no output is shared, none is also an input, and none
    /// needs a confirmation.
    fn are_independent(&self, operands: &[Operand]) -> bool {
        match self.options.destination {
            Destination::Nowhere => true,
            Destination::Stdout | Destination::Path(_) => false,
            // The outputs' names are in the gzip headers, which have not been read yet.
            Destination::Beside
                if self.options.keeps_name_and_time && self.options.mode != Mode::Compress =>
            {
                false
            }
            Destination::Beside => {
                let recompresses = self.options.mode == Mode::Recompress;
                let may_ask = !self.options.force && !recompresses && console::can_ask();
                let mut seen = HashSet::new();
                let mut is_new = |path: &Path| seen.insert(std::path::absolute(path).ok());
                operands.iter().all(|operand| {
                    let target = (self.options.target_beside(&operand.path))
                        .map(|beside| self.options.place(operand, beside))
                        .filter(|target| !(recompresses && *target == operand.path));
                    is_new(&operand.path)
                        && target
                            .is_none_or(|target| is_new(&target) && !(may_ask && target.exists()))
                })
            }
        }
    }

    fn one(&self, operand: &Operand, share: Share) -> Entry {
        record(operand, |entry| {
            let task = &mut Task {
                operand,
                share,
                entry,
            };
            match self.options.destination {
                Destination::Nowhere => self.test_or_list(task),
                _ => self.write_output(task),
            }
        })
    }
}

fn record(operand: &Operand, work: impl FnOnce(&mut Entry) -> Result<()>) -> Entry {
    let mut entry = Entry {
        file: operand.name(),
        ..Entry::default()
    };
    if let Err(error) = work(&mut entry) {
        if streams::is_closed_pipe(&error) {
            streams::report("lzc", &error);
            // The output is a pipe, so there is no temporary file to remove.
            std::process::exit(1);
        }
        entry.error = Some(streams::describe(&error));
    }
    entry
}
