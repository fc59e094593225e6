//! `--recompress`: an input of any format to a file in the chosen one.

use super::claims::Claim;
use super::{Job, Task};
use crate::cli::compress::coding::{self, Outcome};
use crate::cli::compress::console::Console;
use crate::cli::compress::files::walk::Operand;
use crate::cli::compress::files::{Inherited, Reader, Sink, Source, names, writer};
use crate::cli::compress::threads::Share;
use crate::cli::os::{self, FileInfo};
use crate::format::{self, Summary};
use crate::report::listing::{Conversion, Entry, Verdict};
use anyhow::{Context, Result, anyhow, ensure};
use indicatif::HumanBytes;
use std::path::Path;

fn outcome(original: Summary, converted: Outcome, verdict: Verdict) -> Outcome {
    Outcome {
        warning: original.warning.map(|warning| warning.to_string()),
        conversion: Some(Conversion {
            original_format: original.format,
            original_size: original.read,
            verdict,
        }),
        ..converted
    }
}

impl Job<'_> {
    /// Into any output.
    pub(super) fn transcode(
        &self,
        reader: &mut Reader,
        sink: &Sink,
        share: Share,
    ) -> Result<Outcome> {
        let options = self.options;
        coding::refuse_terminal_output(sink, options.force)?;
        let (encode, decoder_share) = (share
            .fit_transcoding(options.encode, &options.decode.references))
        .with_context(|| reader.source.origin.name.clone())?;
        let decode = decoder_share.fit_decoding(options.decode.clone());
        let writer = writer(Some(sink), self.console, false);
        let (original, converted) = format::transcode(reader, writer, &decode, &encode)
            .map_err(|error| share.restate_limit(error, decoder_share))
            .map_err(|error| self.blame(error, reader, &sink.name))?;
        let converted = Outcome::encoded(converted);
        Ok(outcome(original, converted, Verdict::Converted))
    }

    /// Into the file that lzc has named for it, on which another input may have an `earlier` claim.
    pub(super) fn recompress(
        &self,
        task: &mut Task,
        source: Source,
        target: &Path,
        earlier: Option<Claim>,
    ) -> Result<()> {
        let (origin, force) = (&source.origin, self.options.force);
        let existing = FileInfo::at(target).ok().filter(FileInfo::is_file);
        let is_own = (existing.as_ref()).is_some_and(|it| it.is_same_file(&origin.info));
        let sink = if is_own {
            let (name, label) = (&origin.name, self.options.encode.format.label());
            ensure!(
                force,
                "{name}: has the suffix of {label} already; with -f it replaces itself"
            );
            self.refuse_reference(origin, "--recompress must not replace")?;
            Sink::replacing(target)?
        } else if existing.is_some() && (!force || earlier.is_some()) {
            return self.resume(task, &source, target, earlier);
        } else {
            Sink::file(target, Some(origin), self.overwrite())?
        };
        let reader = &mut Reader::new(&source, self.console);
        let outcome = self.code(task, reader, &sink)?;
        let (is_whole, new_size) = (outcome.warning.is_none(), outcome.sizes.compressed);
        outcome.record_in(task.entry);
        let old_size = origin.info.len().unwrap_or(u64::MAX);
        // A file that replaces itself needs -f anyway, and has nothing to gain but size.
        if new_size > old_size && (is_own || !force) {
            leave_alone(task.entry, old_size, new_size, is_own);
            return Ok(());
        }
        let (inputs, modified) = (&[origin], None);
        if is_own {
            let refusal = || format!("{}: not replaced", origin.name);
            if let Some(reason) = self.reason_to_keep(origin, true, is_whole) {
                return Err(anyhow!(reason).context(refusal()));
            }
            self.check_references().with_context(refusal)?;
            origin.refuse_change().with_context(refusal)?;
            // Not every Windows can replace a file that is open.
            drop(source.file);
            return self.commit(sink, Inherited { inputs, modified }, true);
        }
        let remove = self.may_remove(&source, true, is_whole, task.entry);
        self.commit(sink, Inherited { inputs, modified }, remove)?;
        if remove {
            origin.remove()?;
        }
        Ok(())
    }

    /// A run may have been interrupted between writing `target` and removing the input. If both have the same content,
    /// only the removal is left to do.
    fn resume(
        &self,
        task: &mut Task,
        source: &Source,
        target: &Path,
        earlier: Option<Claim>,
    ) -> Result<()> {
        let (options, name, target_name) =
            (self.options, &source.origin.name, names::display(target));
        let converted = Source::open_for_stream(&Operand::named(target.to_owned()))?;
        // The progress bar counts only the inputs.
        let silent = &Console::new(false, None);
        let compared = format::compare_contents(
            &mut Reader::new(source, self.console),
            &mut Reader::new(&converted, silent),
            &task.share.halved().fit_decoding(options.decode.clone()),
        );
        let compared = compared.with_context(|| {
            format!("{name}: {target_name} exists, and the two cannot be compared")
        })?;
        let is_done = |(_, found): &(Summary, Summary)| {
            found.format == Some(options.encode.format)
                && found.warning.is_none()
                && !target.is_symlink()
        };
        let (original, found) = compared.filter(is_done).ok_or_else(|| match earlier {
            Some(claim) => claim.refusal(task.operand, target),
            None => anyhow!(
                "{name}: {target_name} already exists with other content; use -f to overwrite it"
            ),
        })?;
        let outcome = outcome(original, Outcome::decoded(found), Verdict::AlreadyConverted);
        let is_whole = outcome.warning.is_none();
        outcome.record_in(task.entry);
        task.entry.output = Some(target_name);
        if self.may_remove(source, true, is_whole, task.entry) {
            self.refuse_reference(&source.origin, "--rm must not remove")?;
            let secure = || {
                self.check_references()?;
                // Windows syncs only a file that is open for writing, and the earlier run has done so.
                #[cfg(unix)]
                os::sync(&converted.file)?;
                anyhow::Ok(os::sync_directory(names::directory_of(target))?)
            };
            secure().with_context(|| format!("{name}: not removed"))?;
            source.origin.remove()?;
        }
        Ok(())
    }
}

fn leave_alone(entry: &mut Entry, old_size: u64, new_size: u64, is_own: bool) {
    let remedy = if is_own {
        ""
    } else {
        ", or -f to convert it anyway"
    };
    entry.warnings.push(format!(
        "left alone, as it would grow from {} to {}; try a higher level{remedy}",
        HumanBytes(old_size),
        HumanBytes(new_size)
    ));
    entry.output = None;
    if let Some(conversion) = &mut entry.conversion {
        conversion.verdict = Verdict::WouldGrow;
    }
}
