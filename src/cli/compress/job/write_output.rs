//! Compresses or decompresses one input into an output, with the checks before and after.

use super::claims::Claim;
use super::{Job, Task};
use crate::cli::compress::coding::{self, Extraction, Outcome};
use crate::cli::compress::console::Verbosity;
use crate::cli::compress::files::walk::Operand;
use crate::cli::compress::files::{Inherited, Overwrite, Reader, Sink, Source, names, writer};
use crate::cli::compress::options::{Destination, Mode};
use crate::cli::compress::stamps;
use crate::cli::compress::threads::Share;
use crate::cli::os::END_OF_INPUT_KEYS;
use crate::format::{self, DecodeOptions, Detected, Format, GzipMetadata, detect, lzc};
use anyhow::{Context, Result, anyhow, ensure};
use std::path::Path;

impl Job<'_> {
    pub(super) fn overwrite(&self) -> Overwrite<'_> {
        Overwrite::new(self.options.force, self.console)
    }

    pub(super) fn write_output(&self, task: &mut Task) -> Result<()> {
        let operand = task.operand;
        let beside = self.options.destination == Destination::Beside && !operand.is_stdin();
        // This is checked first, because opening a FIFO would wait for a writer.
        ensure!(
            !(beside && matches!(operand.len, Ok(None)) && !operand.path.is_dir()),
            "{}: is not a regular file; to read it, give -c or -o",
            operand.name()
        );
        let source = self.open(operand)?;
        let (origin, reader) = (&source.origin, &mut Reader::new(&source, self.console));
        let stamp = match self.options.keeps_name_and_time && self.options.mode != Mode::Compress {
            true => stamps::read(reader),
            false => GzipMetadata::default(),
        };
        let sink = match &self.options.destination {
            Destination::Path(target) => Sink::named(target, Some(origin), self.overwrite())?,
            _ if beside => {
                let beside = stamps::stored_name(&stamp, &operand.path)
                    .or_else(|| self.options.target_beside(&operand.path))
                    .ok_or_else(|| self.no_name_for(reader))?;
                let target = self.options.place(operand, beside);
                let earlier = self.claim(operand, &target)?;
                if self.options.mode == Mode::Recompress {
                    return self.recompress(task, source, &target, earlier);
                }
                Sink::file(&target, Some(origin), self.overwrite())?
            }
            _ => Sink::stdout()?,
        };
        let remove = self.transfer(task, reader, &sink)?;
        task.entry.warnings.extend(self.advise_on_output(&sink));
        let (inputs, modified) = (&[origin], stamps::stored_time(&stamp));
        self.commit(sink, Inherited { inputs, modified }, remove)?;
        if remove {
            origin.remove()?;
        }
        Ok(())
    }

    /// Makes way for the output of `operand`. Only `--recompress` can go on after an earlier claim, which is returned.
    fn claim(&self, operand: &Operand, target: &Path) -> Result<Option<Claim>> {
        let earlier = (self.claims.as_ref()).and_then(|claims| claims.claim(target, operand));
        if let Some(directory) = &self.options.output_dir {
            match &earlier {
                Some(Claim::Input(_)) if self.options.mode == Mode::Recompress => {}
                Some(claim) => return Err(claim.refusal(operand, target)),
                None => directory.prepare(operand)?,
            }
        }
        Ok(earlier)
    }

    pub(super) fn open(&self, operand: &Operand) -> Result<Source> {
        let options = self.options;
        let writes_file = matches!(
            options.destination,
            Destination::Beside | Destination::Path(_)
        );
        let source = match writes_file {
            true => Source::open(operand)?,
            false => Source::open_for_stream(operand)?,
        };
        if options.mode != Mode::Compress {
            coding::refuse_terminal_input(&source, options.force)?;
        }
        if options.remove && writes_file && !options.force && source.origin.is_named_file() {
            source.origin.refuse_link()?;
        }
        Ok(source)
    }

    /// Writes one input to `sink`. Returns whether the input is to be removed once the output is complete.
    pub(super) fn transfer(
        &self,
        task: &mut Task,
        reader: &mut Reader,
        sink: &Sink,
    ) -> Result<bool> {
        let outcome = self.code(task, reader, sink)?;
        let is_whole = outcome.warning.is_none();
        outcome.record_in(task.entry);
        Ok(self.may_remove(reader.source, sink.is_file(), is_whole, task.entry))
    }

    /// The work of the mode, after the checks that need both ends open.
    pub(super) fn code(
        &self,
        task: &mut Task,
        reader: &mut Reader,
        sink: &Sink,
    ) -> Result<Outcome> {
        let (options, source) = (self.options, reader.source);
        for reference in self.references {
            let (name, role) = (reference.path.display(), reference.role);
            ensure!(
                !sink.overwrites(&reference.info),
                "{name}: is {role}, and cannot be the output too"
            );
        }
        if options.remove {
            self.refuse_reference(&source.origin, "--rm must not remove")?;
        }
        sink.begin(&source.origin)?;
        if sink.is_in_place() {
            task.entry.warnings.push(format!(
                "{} cannot be replaced, and is written in place",
                sink.name
            ));
        }
        let outcome = match options.mode {
            Mode::Compress => self.compress(task, reader, sink),
            Mode::Recompress => self.transcode(reader, sink, task.share),
            _ => self.decompress(reader, sink, task.share),
        }?;
        if options.mode == Mode::Compress {
            let advice = self.advise_on_input(task.operand, reader.first());
            task.entry.warnings.extend(advice);
        }
        task.entry.output = Some(sink.name.clone());
        Ok(outcome)
    }

    fn compress(&self, task: &mut Task, reader: &mut Reader, sink: &Sink) -> Result<Outcome> {
        let (options, origin) = (self.options, &reader.source.origin);
        coding::refuse_terminal_output(sink, options.force)?;
        if options.verbosity != Verbosity::Quiet && reader.source.is_terminal() {
            self.console.say(&format!(
                "lzc: reading the terminal; end with {END_OF_INPUT_KEYS}"
            ));
        }
        let mut stamp = GzipMetadata::default();
        if options.keeps_name_and_time {
            stamp.name = stamps::name_of(origin);
            match stamps::time_of(origin) {
                Some(time) => stamp.modified = time,
                None => task.entry.warnings.push(stamps::NO_TIME.to_owned()),
            }
        }
        let references = &options.decode.references;
        let encode = (task.share.fit_encoding(options.encode, references))
            .with_context(|| origin.name.clone())?;
        coding::compress(reader, sink, &encode, &stamp, references)
    }

    fn decompress(&self, reader: &mut Reader, sink: &Sink, share: Share) -> Result<Outcome> {
        let options = self.options;
        let decode = DecodeOptions {
            pass_through: options.force
                && !matches!(options.destination, Destination::Path(_))
                && !sink.is_file(),
            ..options.decode.clone()
        };
        let decode = share.fit_decoding(decode);
        let mut writer = writer(Some(sink), self.console, options.sparse);
        coding::decompress(reader, &mut *writer, &decode, options.extraction)
            .map_err(|error| self.blame(error, reader, &sink.name))
    }

    pub(super) fn blame(
        &self,
        error: format::Error,
        reader: &Reader,
        output: &str,
    ) -> anyhow::Error {
        let origin = &reader.source.origin;
        let named_lzc = origin.path.as_deref().and_then(names::format_of) == Some(Format::Lzc);
        // A listing takes the user's word that a stream is raw, whatever it starts with.
        let is_listed_as_raw = self.options.mode == Mode::List
            && self.options.decode.format.is_some_and(Format::is_raw);
        let is_lzc = reader.first().starts_with(&lzc::MAGIC) && !is_listed_as_raw;
        let condition = match error {
            _ if self.options.extraction == Extraction::Recover => None,
            format::Error::Unrecognized if named_lzc => Some("if its start is damaged, "),
            _ => (is_lzc && error.damage_offset().is_some()).then_some(""),
        };
        let error = coding::blame(error, &origin.name, output);
        match condition {
            Some(condition) => {
                anyhow!("{error:#}; {condition}`lzc decompress --recover` saves what is intact")
            }
            None => error,
        }
    }

    /// The error for an input whose suffix gives no output name. An unreadable format is reported in its place.
    fn no_name_for(&self, reader: &mut Reader) -> anyhow::Error {
        let name = &reader.source.origin.name;
        let needs_magic = self.options.extraction != Extraction::Recover
            && !self.options.decode.format.is_some_and(Format::is_raw);
        match detect(&reader.peek(Detected::BYTES)) {
            found @ (Detected::Foreign { .. } | Detected::Unknown) if needs_magic => {
                anyhow!("{name}: {}", format::Error::from(found))
            }
            _ => anyhow!("{name}: unknown suffix, so the output has no name; give -o or -c"),
        }
    }
}
