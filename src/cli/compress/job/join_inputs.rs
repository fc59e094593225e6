//! Several inputs to one output: the file of `-o`, or standard output.

use super::{Job, Narrator, record};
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
        let mut poured: Vec<(Origin, bool)> = Vec::new();
        let pour = |operand: &Operand| {
            record(operand, |entry| {
                poured.push(self.add(operand, &sink, entry)?);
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
        let inputs: &Vec<_> = &poured.iter().map(|(origin, _)| origin).collect();
        let removes = poured.iter().any(|&(_, remove)| remove);
        if let Err(error) = self.commit(
            sink,
            Inherited {
                inputs,
                modified: None,
            },
            removes,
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

    /// The last input takes the usual way, which closes the output and so learns of late errors.
    pub(super) fn join_on_stdout(&self, operands: &[Operand], narrator: &mut Narrator) {
        let (Ok(sink), [others @ .., _]) = (Sink::stdout(), operands) else {
            return self.each(operands, narrator);
        };
        for operand in others {
            narrator.tell(record(operand, |entry| {
                self.add(operand, &sink, entry).map(drop)
            }));
        }
        self.each(&operands[others.len()..], narrator);
    }

    /// Returns the input, and whether it is to be removed.
    fn add(&self, operand: &Operand, sink: &Sink, entry: &mut Entry) -> Result<(Origin, bool)> {
        let source = self.open(operand)?;
        let share = self.options.threads.share(operand.known_len());
        let reader = &mut Reader::new(&source, self.console);
        let remove = self.pour(operand, &source, reader, sink, share, entry)?;
        Ok((source.origin, remove))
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
}
