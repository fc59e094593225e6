//! Replaces files, or filters them, and keeps the exit status.

use super::Program;
use crate::cli::compress::coding::{self, Outcome};
use crate::cli::compress::console::Console;
use crate::cli::compress::files::walk::Operand;
use crate::cli::compress::files::{Inherited, InputFate, Overwrite, Reader, Sink, Source, writer};
use crate::cli::compress::threads::Threads;
use crate::cli::streams;
use crate::format::{
    self, DecodeOptions, EncodeOptions, Formats, GzipMetadata, References, SparseWrite, Summary,
};
use anyhow::{Result, ensure};
use std::cell::Cell;
use std::path::Path;
use std::process::ExitCode;
use std::time::SystemTime;

/// What the options of both families have in common.
pub struct Flags {
    /// Whether a named input becomes a file beside it, rather than going to standard output or nowhere.
    pub beside: bool,
    pub force: bool,
    /// Whether an output is on disk before its input is removed.
    pub durable: bool,
}

pub struct Engine {
    program: Program,
    flags: Flags,
    console: Console,
    threads: Threads,
    failed: Cell<bool>,
    warned: Cell<bool>,
}

impl Engine {
    pub fn new(program: Program, flags: Flags) -> Self {
        Self {
            program,
            flags,
            console: Console::new(false, None),
            threads: Threads::default(),
            failed: Cell::new(false),
            warned: Cell::new(false),
        }
    }

    /// One failure does not stop the rest, but a closed pipe does, and is returned.
    pub fn each(
        &self,
        operands: &[Operand],
        mut work: impl FnMut(&Operand) -> Result<()>,
    ) -> Result<()> {
        for operand in operands {
            match work(operand) {
                Ok(()) => {}
                Err(error) if streams::is_closed_pipe(&error) => return Err(error),
                Err(error) => {
                    self.failed.set(true);
                    self.program.say(&streams::describe(&error));
                }
            }
        }
        Ok(())
    }

    pub fn note_warning(&self) {
        self.warned.set(true);
    }

    pub fn status(&self) -> ExitCode {
        ExitCode::from(match (self.failed.get(), self.warned.get()) {
            (true, _) => 1,
            (_, true) => 2,
            _ => 0,
        })
    }

    pub fn replaces(&self, operand: &Operand) -> bool {
        self.flags.beside && !operand.is_stdin()
    }

    /// Without a `target`, standard output.
    pub fn sink(&self, source: &Source, target: Option<&Path>) -> Result<Sink> {
        let overwrite = Overwrite::new(self.flags.force, &self.console);
        let sink = match target {
            Some(target) => Sink::file(target, Some(&source.origin), overwrite)?,
            None => Sink::stdout()?,
        };
        ensure!(!sink.is_in_place(), "{}: cannot be replaced", sink.name);
        sink.begin(&source.origin)?;
        Ok(sink)
    }

    pub fn encode(
        &self,
        source: &Source,
        sink: &Sink,
        options: EncodeOptions,
        stamp: &GzipMetadata,
    ) -> Result<Outcome> {
        coding::refuse_terminal_output(sink, self.flags.force)?;
        let reader = &mut Reader::new(source, &self.console);
        let references = &References::default();
        let share = self.threads.share(source.origin.info.len());
        let options = share.fit_encoding(options, references)?;
        coding::compress(reader, sink, &options, stamp, references)
    }

    pub fn compressed<'a>(&'a self, source: &'a Source) -> Result<Reader<'a>> {
        coding::refuse_terminal_input(source, self.flags.force)?;
        Ok(Reader::new(source, &self.console))
    }

    /// Neither family leaves holes, and a swap file must have none.
    pub fn writer<'a>(&'a self, sink: Option<&'a Sink>) -> Box<dyn SparseWrite + 'a> {
        writer(sink, &self.console, false)
    }

    /// Without a `sink`, the content is only checked.
    pub fn decode(&self, reader: &mut Reader, sink: Option<&Sink>) -> Result<Summary> {
        let options = DecodeOptions {
            pass_through: self.flags.force && sink.is_some_and(|sink| !sink.is_file()),
            // A script for gzip or compress may count on the others being refused, or copied with -f.
            formats: Formats::Writable,
            ..DecodeOptions::default()
        };
        let (input, output) = (&reader.source.origin, sink.map_or("", |sink| &sink.name));
        let options = self.threads.share(input.info.len()).fit_decoding(options);
        format::decode(reader, &mut *self.writer(sink), &options)
            .map_err(|error| coding::blame(error, &input.name, output))
    }

    /// Completes the output, with the time `modified` rather than the input's, and may `remove` the input.
    pub fn finish(
        &self,
        source: &Source,
        sink: Sink,
        modified: Option<SystemTime>,
        remove: bool,
    ) -> Result<()> {
        let (inputs, remove) = (&[&source.origin], remove && sink.is_file());
        let fate = match (remove, self.flags.durable) {
            (false, _) => InputFate::Kept,
            (true, false) => InputFate::Removed,
            (true, true) => InputFate::RemovedAfterSync,
        };
        sink.commit(Inherited { inputs, modified }, fate)?;
        if remove {
            source.origin.remove()?;
        }
        Ok(())
    }
}
