//! From inputs to an output, with everything that is checked before and done after.

use super::{Job, record};
use crate::cli::compress::coding;
use crate::cli::compress::console::Verbosity;
use crate::cli::compress::files::walk::Operand;
use crate::cli::compress::files::{Channel, Inherited, Origin, Overwrite, Sink, Source, names};
use crate::cli::compress::options::{Destination, Mode};
use crate::cli::streams;
use crate::format::{self, DecodeOptions, Detected, EncodeOptions, Format, detect};
use crate::report::listing::Entry;
use anyhow::{Result, anyhow, ensure};
use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};

impl Job<'_> {
    pub(super) fn target_beside(&self, input: &Path) -> Option<PathBuf> {
        match self.options.mode {
            Mode::Compress => Some(names::compressed(input, self.options.encode.format)),
            _ => names::decompressed(input, self.options.decode.format),
        }
    }

    fn overwrite(&self) -> Overwrite<'_> {
        Overwrite::new(self.options.force, self.console)
    }

    pub(super) fn write_output(
        &self,
        operand: &Operand,
        threads: usize,
        entry: &mut Entry,
    ) -> Result<()> {
        let beside = self.options.destination == Destination::Beside && !operand.is_stdin();
        // Before it is opened, which for a FIFO would wait for a writer.
        ensure!(
            !(beside && matches!(operand.len, Ok(None)) && !operand.path.is_dir()),
            "{}: is not a regular file; to read it, give -c or -o",
            operand.name()
        );
        let source = self.open(operand)?;
        let origin = &source.origin;
        let sink = match &self.options.destination {
            Destination::Path(target) => Sink::named(target, Some(origin), self.overwrite())?,
            _ if beside => {
                let target = self
                    .target_beside(&operand.path)
                    .ok_or_else(|| self.no_name_for(&source))?;
                Sink::file(&target, Some(origin), self.overwrite())?
            }
            _ => Sink::stdout()?,
        };
        let remove = self.pour(&source, &sink, threads, entry)?;
        sink.commit(
            Inherited {
                inputs: &[origin],
                modified: None,
            },
            remove,
        )?;
        if remove {
            origin.remove()?;
        }
        Ok(())
    }

    /// Several inputs to one output. A file appears only if all of them went into it.
    pub(super) fn join(&self, operands: &[Operand], target: &Path) -> Vec<Entry> {
        let fail_all = |entries: &mut [Entry], error| {
            let message = streams::describe(&error);
            for entry in entries {
                entry.error.get_or_insert_with(|| message.clone());
            }
        };
        let sink = match self.open_shared(operands, target) {
            Ok(sink) => sink,
            Err(error) => {
                let mut entries: Vec<_> = operands
                    .iter()
                    .map(|operand| record(operand, |_| Ok(())))
                    .collect();
                fail_all(&mut entries, error);
                return entries;
            }
        };
        let mut poured: Vec<(Origin, bool)> = Vec::new();
        let pour = |operand: &Operand| {
            record(operand, |entry| {
                let source = self.open(operand)?;
                let threads = self.options.threads.for_input(operand.known_len());
                let remove = self.pour(&source, &sink, threads, entry)?;
                poured.push((source.origin, remove));
                Ok(())
            })
        };
        let mut entries: Vec<_> = operands.iter().map(pour).collect();
        if poured.len() < entries.len() {
            if sink.is_file() {
                let state = if sink.is_in_place() {
                    "incomplete"
                } else {
                    "not written"
                };
                fail_all(
                    &mut entries,
                    anyhow!("{}: {state}, because an input failed", sink.name),
                );
            }
            return entries;
        }
        let files: Vec<_> = poured.iter().map(|(origin, _)| origin).collect();
        if let Err(error) = sink.commit(
            Inherited {
                inputs: &files,
                modified: None,
            },
            poured.iter().any(|&(_, remove)| remove),
        ) {
            fail_all(&mut entries, error);
            return entries;
        }
        for (entry, (origin, remove)) in entries.iter_mut().zip(&poured) {
            if *remove {
                entry.error = origin.remove().err().map(|error| streams::describe(&error));
            }
        }
        entries
    }

    /// A file that is written in place must be known to be no input before the first goes into it.
    fn open_shared(&self, operands: &[Operand], target: &Path) -> Result<Sink> {
        let sink = Sink::named(target, None, self.overwrite())?;
        if sink.is_in_place() {
            for operand in operands
                .iter()
                .filter(|operand| !matches!(operand.len, Ok(None)))
            {
                sink.refuse_input(&Source::open(operand)?.origin)?;
            }
        }
        Ok(sink)
    }

    pub(super) fn open(&self, operand: &Operand) -> Result<Source> {
        let (source, options) = (Source::open(operand)?, self.options);
        if options.mode != Mode::Compress && !options.force {
            coding::refuse_terminal_input(&source)?;
        }
        let writes_file = matches!(
            options.destination,
            Destination::Beside | Destination::Path(_)
        );
        if options.remove && writes_file && !options.force && source.origin.is_named_file() {
            source.origin.refuse_link()?;
        }
        Ok(source)
    }

    /// Returns whether the input is to be removed once the output is complete.
    fn pour(
        &self,
        source: &Source,
        sink: &Sink,
        threads: usize,
        entry: &mut Entry,
    ) -> Result<bool> {
        let options = self.options;
        sink.begin(&source.origin)?;
        if sink.is_in_place() {
            entry.warnings.push(format!(
                "{} cannot be replaced, and is written in place",
                sink.name
            ));
        }
        let (reader, writer) = (
            Channel::new(&source.file, self.console),
            Channel::new(&sink.file, self.console),
        );
        let outcome = if options.mode == Mode::Compress {
            if !options.force {
                coding::refuse_terminal_output(sink)?;
            }
            if options.verbosity != Verbosity::Quiet
                && !source.origin.metadata.is_file()
                && source.file.is_terminal()
            {
                self.console
                    .say("lzc: reading the terminal; end with Ctrl-D");
            }
            coding::compress(
                reader,
                writer,
                &EncodeOptions {
                    threads,
                    ..options.encode
                },
            )
        } else {
            let pass_through = options.force
                && !matches!(options.destination, Destination::Path(_))
                && !sink.is_file();
            let decode = DecodeOptions {
                threads,
                pass_through,
                ..options.decode.clone()
            };
            coding::decompress(reader, writer, &decode, options.recover)
        };
        let outcome = outcome.map_err(|error| self.blame(error, source, &sink.name))?;
        entry.output = Some(sink.name.clone());
        let is_whole = outcome.warning.is_none();
        outcome.record_in(entry);
        if !options.remove || source.origin.path.is_none() {
            if source.was_modified() {
                entry.warnings.push("changed while it was read".to_owned());
            }
            return Ok(false);
        }
        let reason_to_keep = match () {
            () if !sink.is_file() => "the output is not a file of its own",
            () if !source.origin.is_named_file() => "it is not a regular file",
            () if !is_whole => "the output may not hold all of it",
            () => return Ok(true),
        };
        entry
            .warnings
            .push(format!("not removed: {reason_to_keep}"));
        Ok(false)
    }

    pub(super) fn blame(
        &self,
        failure: coding::Failure,
        source: &Source,
        output: &str,
    ) -> anyhow::Error {
        let named_lzc =
            source.origin.path.as_deref().and_then(names::format_of) == Some(Format::Lzc);
        let condition = match failure.error {
            _ if self.options.recover => None,
            format::Error::Unrecognized if named_lzc => Some("if its start is damaged, "),
            _ => failure.is_recoverable.then_some(""),
        };
        let error = coding::blame(failure.error, &source.origin.name, output);
        match condition {
            Some(condition) => {
                anyhow!("{error:#}; {condition}`lzc decompress --recover` saves what is intact")
            }
            None => error,
        }
    }

    /// That the content cannot be read at all matters more than its suffix.
    fn no_name_for(&self, source: &Source) -> anyhow::Error {
        let (name, mut start) = (&source.origin.name, Vec::new());
        let _ = (&source.file)
            .take(Detected::BYTES as u64)
            .read_to_end(&mut start);
        let needs_magic = !self.options.recover
            && !self
                .options
                .decode
                .format
                .is_some_and(|format| format.is_raw());
        match detect(&start) {
            found @ (Detected::Foreign { .. } | Detected::Unknown) if needs_magic => {
                anyhow!("{name}: {}", format::Error::from(found))
            }
            _ => anyhow!("{name}: unknown suffix, so the output has no name; give -o or -c"),
        }
    }
}
