//! Several inputs to one output: the file of `-o`, or standard output.

use super::{Job, Reporter, Task, record};
use crate::cli::compress::files::walk::Operand;
use crate::cli::compress::files::{Inherited, Origin, Reader, Sink, Source};
use crate::cli::streams;
use crate::report::listing::Entry;
use anyhow::{Result, anyhow};
use std::path::Path;

impl Job<'_> {
    /// The file appears only if all of them went into it.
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
        let mut done: Vec<(Origin, bool)> = Vec::new();
        let transfer = |operand: &Operand| {
            record(operand, |entry| {
                done.push(self.add(operand, &sink, entry)?);
                Ok(())
            })
        };
        let mut entries: Vec<_> = operands.iter().map(transfer).collect();
        if done.len() < entries.len() {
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
        entries[0].warnings.extend(self.advise_on_output(&sink));
        let inputs: &Vec<_> = &done.iter().map(|(origin, _)| origin).collect();
        let removes = done.iter().any(|&(_, remove)| remove);
        let modified = None;
        if let Err(error) = self.commit(sink, Inherited { inputs, modified }, removes) {
            fail_all(&mut entries, error);
            return entries;
        }
        for (entry, (origin, remove)) in entries.iter_mut().zip(&done) {
            if *remove {
                entry.error = origin.remove().err().map(|error| streams::describe(&error));
            }
        }
        entries
    }

    /// The last input is handled as a single one is, because that closes the output and reports errors from `close`.
    pub(super) fn join_on_stdout(&self, operands: &[Operand], reporter: &mut Reporter) {
        let (Ok(sink), [others @ .., _]) = (Sink::stdout(), operands) else {
            return self.each(operands, reporter);
        };
        for operand in others {
            reporter.report(record(operand, |entry| {
                self.add(operand, &sink, entry).map(drop)
            }));
        }
        self.each(&operands[others.len()..], reporter);
    }

    /// Returns the input, and whether it is to be removed.
    fn add(&self, operand: &Operand, sink: &Sink, entry: &mut Entry) -> Result<(Origin, bool)> {
        let source = self.open(operand)?;
        let share = self.options.threads.share(operand.known_len());
        let reader = &mut Reader::new(&source, self.console);
        let task = &mut Task {
            operand,
            share,
            entry,
        };
        let remove = self.transfer(task, reader, sink)?;
        Ok((source.origin, remove))
    }

    /// Writing in place empties the target at once, so all inputs are compared with it first.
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
}
