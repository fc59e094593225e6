//! Compresses or decompresses one input into an output, with the checks before and after.

use super::Job;
use super::claims::Claim;
use crate::cli::compress::coding::{self, Extraction, Outcome};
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
use std::path::Path;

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
                let beside = stamps::stored_name(&stamp, &operand.path)
                    .or_else(|| self.options.target_beside(&operand.path))
                    .ok_or_else(|| self.no_name_for(&origin.name, reader))?;
                let target = self.options.place(operand, beside);
                let earlier = self.claim(operand, &target)?;
                if self.options.mode == Mode::Recompress {
                    return self.recompress(operand, source, (&target, earlier), share, entry);
                }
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
        operand: &Operand,
        source: &Source,
        reader: &mut Reader,
        sink: &Sink,
        share: Share,
        entry: &mut Entry,
    ) -> Result<bool> {
        let outcome = self.code(operand, source, reader, sink, share, entry)?;
        let is_whole = outcome.warning.is_none();
        outcome.record_in(entry);
        Ok(self.may_remove(source, sink.is_file(), is_whole, entry))
    }

    /// The work of the mode, after the checks that need both ends open.
    pub(super) fn code(
        &self,
        operand: &Operand,
        source: &Source,
        reader: &mut Reader,
        sink: &Sink,
        share: Share,
        entry: &mut Entry,
    ) -> Result<Outcome> {
        let options = self.options;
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
            entry.warnings.push(format!(
                "{} cannot be replaced, and is written in place",
                sink.name
            ));
        }
        let outcome = match options.mode {
            Mode::Compress => self.compress(source, reader, sink, share, entry),
            Mode::Recompress => self.transcode(source, reader, sink, share),
            _ => self.decompress(source, reader, sink, share),
        }?;
        if options.mode == Mode::Compress {
            entry
                .warnings
                .extend(self.advise_on_input(operand, reader.first()));
        }
        entry.output = Some(sink.name.clone());
        Ok(outcome)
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
        coding::refuse_terminal_output(sink, options.force)?;
        if options.verbosity != Verbosity::Quiet && source.is_terminal() {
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
        let references = &options.decode.references;
        let encode = share
            .fit_encoding(options.encode, references)
            .with_context(|| origin.name.clone())?;
        coding::compress(reader, sink, &encode, &stamp, references)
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
        coding::decompress(reader, &mut *writer, &decode, options.extraction)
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
            _ if self.options.extraction == Extraction::Recover => None,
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
        let needs_magic = self.options.extraction != Extraction::Recover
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
