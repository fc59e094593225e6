//! Decompressing, testing and listing one file.

use super::listing::{Content, Listing, Saving};
use super::{Run, framing};
use crate::cli::compress::files::walk::Operand;
use crate::cli::compress::files::{Reader, Sink, Source, names};
use crate::cli::compress::other_names::Program;
use crate::cli::compress::{coding, stamps};
use crate::format::zip::{self, Rest};
use crate::format::{Damage, Detected, Error, Format, Formats, GzipMetadata, Warning};
use anyhow::{Result, bail};
use std::io::{Seek, SeekFrom};
use std::path::PathBuf;
use std::time::SystemTime;

impl Run {
    pub(super) fn decompress(
        &self,
        operand: &Operand,
        source: &Source,
        listing: &mut Listing,
    ) -> Result<()> {
        let (args, name, replaces) = (
            &self.args,
            &source.origin.name,
            self.engine.replaces(operand),
        );
        let unsuffixed = self.suffixes().strip(&operand.path).map(|(_, path)| path);
        if replaces && unsuffixed.is_none() {
            if self.reports_suffixes() {
                self.warn(&format!("{name}: unknown suffix -- ignored"));
            }
            return Ok(());
        }
        let reader = &mut self.engine.compressed(source)?;
        if self.may_be_empty(source) && reader.is_at_end() {
            return Ok(());
        }
        let stamp = stamps::read(reader);
        let stored = stamps::stored_name(&stamp, &operand.path).filter(|_| args.keeps_name());
        let modified = stamps::stored_time(&stamp).filter(|_| args.keeps_time());
        let target: PathBuf = stored
            .or(unsuffixed)
            .unwrap_or_else(|| match operand.is_stdin() {
                true => "stdout".into(),
                false => operand.path.clone(),
            });
        if !args.test {
            if replaces {
                refuse_unreadable(reader, name)?;
            }
            let sink = self.engine.sink(source, replaces.then_some(&target))?;
            let content = self.decode(reader, Some(&sink), &stamp)?;
            return self.finish(source, sink, modified, content.saving);
        }
        let content = self.decode(reader, None, &stamp)?;
        if args.list {
            let time =
                (modified.or(source.origin.info.modified())).unwrap_or(SystemTime::UNIX_EPOCH);
            return listing.add(&content, time, &names::display(&target));
        }
        self.tell(source, " OK");
        Ok(())
    }

    /// ncompress accepts empty input, while GNU gzip reports it as truncated.
    fn may_be_empty(&self, source: &Source) -> bool {
        let format = source.origin.path.as_deref().and_then(names::format_of);
        self.program == Program::Zcat
            && !self.args.test
            && (format == Some(Format::Z) || !source.origin.info.is_file())
    }

    fn decode(
        &self,
        reader: &mut Reader,
        sink: Option<&Sink>,
        stamp: &GzipMetadata,
    ) -> Result<Content> {
        let name = &reader.source.origin.name;
        if reader.starts_with(zip::LOCAL_HEADER) {
            return self.unzip(name, reader, sink);
        }
        let summary = self.engine.decode(reader, sink)?;
        match summary.warning {
            Some(warning @ Warning::TrailingBytes { offset }) => {
                refuse_lost_member(reader, offset)
                    .map_err(|error| coding::blame(error, name, ""))?;
                self.warn(&format!("{name}: {warning}"))
            }
            // GNU gzip does not notice the others, so they must not change the status.
            Some(warning) => self.say(&format!("{name}: {warning}")),
            None => {}
        }
        let mut saving = Saving {
            compressed: summary.read,
            uncompressed: summary.written,
            framing: 0,
        };
        // GNU gzip leaves the framing out of the ratio only if there is a single member.
        let last_size = (u64::from_le_bytes(reader.latest()) >> 32) as u32;
        let is_joined = |crc| {
            reader.latest().starts_with(&u32::to_le_bytes(crc))
                && last_size != summary.written as u32
        };
        if summary.gzip_crc.is_some_and(|crc| !is_joined(crc)) {
            saving.framing = framing(stamp);
        }
        let method = match summary.format {
            Some(Format::Gzip) => "defla",
            Some(Format::Z) => "compr",
            _ => "lzc  ",
        };
        Ok(Content {
            method,
            crc: summary.gzip_crc,
            saving,
        })
    }

    fn unzip(&self, name: &str, reader: &mut Reader, sink: Option<&Sink>) -> Result<Content> {
        let entry = zip::extract(&mut *reader, self.engine.writer(sink))
            .map_err(|error| coding::blame(error, name, sink.map_or("", |sink| &sink.name)))?;
        let has = match entry.rest {
            Rest::Nothing => None,
            Rest::Entries => Some("more than one entry"),
            Rest::Unknown => Some("unknown bytes after its entry"),
        };
        match has {
            Some(has) if sink.is_some_and(Sink::is_file) => bail!("{name} has {has} -- unchanged"),
            Some(has) if entry.rest == Rest::Entries => {
                self.warn(&format!("{name} has {has} -- rest ignored"))
            }
            // GNU gzip does not notice these, so they must not change the status.
            Some(has) => self.say(&format!("{name} has {has} -- rest ignored")),
            None => {}
        }
        Ok(Content {
            method: if entry.is_stored { "store" } else { "defla" },
            crc: Some(entry.totals.crc),
            saving: Saving {
                compressed: reader.moved(),
                uncompressed: entry.totals.uncompressed,
                framing: 0,
            },
        })
    }
}

/// Runs before the output is opened: uncompressed input is an error, which the mere warning about an
/// existing target must not hide.
fn refuse_unreadable(reader: &mut Reader, name: &str) -> Result<()> {
    let start = reader.peek(Detected::BYTES);
    match Formats::Writable.detect(&start) {
        Detected::Ours(_) => Ok(()),
        _ if start.starts_with(zip::LOCAL_HEADER) => Ok(()),
        other => Err(coding::blame(other.into(), name, "")),
    }
}

/// Fails if GNU gzip would take the ignored bytes from `offset` on for a member, so that the input stays.
/// Any single byte is a member that is cut short, and GNU gzip knows three more magics than lzc does.
fn refuse_lost_member(reader: &mut Reader, offset: u64) -> Result<(), Error> {
    /// Those of `pack`, of gzip 0.5, and of SCO's `compress -H`.
    const OLD_MAGICS: [&[u8]; 3] = [b"\x1F\x1E", b"\x1F\x9E", b"\x1F\xA0"];
    let trailing_len = reader.moved() - offset;
    if trailing_len == 1 && reader.is_at_end() {
        return Err(Error::Truncated { offset: offset + 1 });
    }
    // A pipe cannot go back, but neither is it removed.
    let went_back = reader
        .seek(SeekFrom::Current(-(trailing_len as i64)))
        .is_ok();
    match went_back && OLD_MAGICS.iter().any(|magic| reader.starts_with(magic)) {
        true => {
            Err(Damage::Other("a member in a format that lzc does not read follows").at(offset))
        }
        false => Ok(()),
    }
}
