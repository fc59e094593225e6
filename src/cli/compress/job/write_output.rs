//! Compresses or decompresses one input into an output, with the checks before and after.

use super::Job;
use crate::cli::compress::coding::{self, Outcome};
use crate::cli::compress::console::Verbosity;
use crate::cli::compress::files::walk::Operand;
use crate::cli::compress::files::{Inherited, Overwrite, Reader, Sink, Source, names, writer};
use crate::cli::compress::options::{Destination, Mode};
use crate::cli::compress::stamps;
use crate::cli::compress::threads::Share;
use crate::cli::os::END_OF_INPUT_KEYS;
use crate::format::{self, DecodeOptions, Detected, Format, GzipMetadata, detect};
use crate::report::listing::Entry;
use anyhow::{Context, Result, anyhow, ensure};
use std::io::IsTerminal;

impl Job<'_> {
    pub(super) fn overwrite(&self) -> Overwrite<'_> {
        Overwrite::new(self.options.force, self.console)
    }

    pub(super) fn write_output(
        &self,
        operand: &Operand,
        share: Share,
        entry: &mut Entry,
    ) -> Result<()> {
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
                let target = stamps::stored_name(&stamp, &operand.path)
                    .or_else(|| self.options.target_beside(&operand.path))
                    .ok_or_else(|| self.no_name_for(&origin.name, reader))?;
                Sink::file(&target, Some(origin), self.overwrite())?
            }
            _ => Sink::stdout()?,
        };
        let remove = self.transfer(operand, &source, reader, &sink, share, entry)?;
        entry.warnings.extend(self.advise_on_output(&sink));
        let (inputs, modified) = (&[origin], stamps::stored_time(&stamp));
        self.commit(sink, Inherited { inputs, modified }, remove)?;
        if remove {
            origin.remove()?;
        }
        Ok(())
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
        if options.mode != Mode::Compress && !options.force {
            coding::refuse_terminal_input(&source)?;
        }
        if options.remove && writes_file && !options.force && source.origin.is_named_file() {
            source.origin.refuse_link()?;
        }
        Ok(source)
    }

    /// Writes one input to `sink`. Returns whether the input is to be removed once the output is complete.
    pub(super) fn transfer(
        &self,
        operand: &Operand,
        source: &Source,
        reader: &mut Reader,
        sink: &Sink,
        share: Share,
        entry: &mut Entry,
    ) -> Result<bool> {
        let options = self.options;
        for reference in self.references {
            let (name, role) = (reference.path.display(), reference.role);
            ensure!(
                !sink.overwrites(&reference.info),
                "{name}: is {role}, and cannot be the output too"
            );
            ensure!(
                !(options.remove && reference.info.is_same_file(&source.origin.info)),
                "{name}: is {role}, which --rm must not remove"
            );
        }
        sink.begin(&source.origin)?;
        if sink.is_in_place() {
            entry.warnings.push(format!(
                "{} cannot be replaced, and is written in place",
                sink.name
            ));
        }
        let outcome = match options.mode {
            Mode::Compress => self.compress(source, reader, sink, share, entry),
            _ => self.decompress(source, reader, sink, share),
        }?;
        if options.mode == Mode::Compress {
            entry
                .warnings
                .extend(self.advise_on_input(operand, reader.first()));
        }
        entry.output = Some(sink.name.clone());
        let is_whole = outcome.warning.is_none();
        outcome.record_in(entry);
        if !options.remove || source.origin.path.is_none() {
            if source.was_modified() {
                entry.warnings.push("changed while it was read".to_owned());
            }
            return Ok(false);
        }
        let reason = self.reason_to_keep(&source.origin, sink, is_whole);
        entry
            .warnings
            .extend(reason.iter().map(|reason| format!("not removed: {reason}")));
        Ok(reason.is_none())
    }

    fn compress(
        &self,
        source: &Source,
        reader: &mut Reader,
        sink: &Sink,
        share: Share,
        entry: &mut Entry,
    ) -> Result<Outcome> {
        let (options, origin, mut stamp) = (self.options, &source.origin, GzipMetadata::default());
        if !options.force {
            coding::refuse_terminal_output(sink)?;
        }
        if options.verbosity != Verbosity::Quiet
            && !origin.info.is_file()
            && source.file.is_terminal()
        {
            self.console.say(&format!(
                "lzc: reading the terminal; end with {END_OF_INPUT_KEYS}"
            ));
        }
        if options.keeps_name_and_time {
            stamp.name = stamps::name_of(origin);
            match stamps::time_of(origin) {
                Some(time) => stamp.modified = time,
                None => entry.warnings.push(stamps::NO_TIME.to_owned()),
            }
        }
        let encode = share
            .fit_encoding(options.encode, &options.decode.references)
            .with_context(|| origin.name.clone())?;
        coding::compress(
            reader,
            writer(Some(sink), self.console, false),
            &encode,
            &stamp,
            &options.decode.references,
        )
        .map_err(|error| coding::blame(error, &origin.name, &sink.name))
    }

    fn decompress(
        &self,
        source: &Source,
        reader: &mut Reader,
        sink: &Sink,
        share: Share,
    ) -> Result<Outcome> {
        let options = self.options;
        let decode = DecodeOptions {
            pass_through: options.force
                && !matches!(options.destination, Destination::Path(_))
                && !sink.is_file(),
            ..options.decode.clone()
        };
        let decode = share.fit_decoding(decode);
        let mut writer = writer(Some(sink), self.console, options.sparse);
        coding::decompress(reader, &mut *writer, &decode, options.recover)
            .map_err(|failure| self.blame(failure, source, &sink.name))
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

    /// The error for an input whose suffix gives no output name. An unreadable format is reported in its place.
    fn no_name_for(&self, name: &str, reader: &mut Reader) -> anyhow::Error {
        let needs_magic = !self.options.recover
            && !self
                .options
                .decode
                .format
                .is_some_and(|format| format.is_raw());
        match detect(&reader.peek(Detected::BYTES)) {
            found @ (Detected::Foreign { .. } | Detected::Unknown) if needs_magic => {
                anyhow!("{name}: {}", format::Error::from(found))
            }
            _ => anyhow!("{name}: unknown suffix, so the output has no name; give -o or -c"),
        }
    }
}
