//! Runs a format over an open input and output.

use super::files::{Reader, Sink, Source, writer};
use crate::cli::streams;
use crate::format::lzc::Lost;
use crate::format::{
    self, DecodeOptions, EncodeOptions, Error, GzipMetadata, References, Salvage, SparseWrite,
    Summary, Tail,
};
use crate::report::listing::{Conversion, Entry, Sizes};
use anyhow::ensure;
use std::io::{BufReader, Seek};

#[derive(Default)]
pub struct Outcome {
    pub sizes: Sizes,
    pub warning: Option<String>,
    /// Only from a recovery.
    pub lost: Option<Vec<Lost>>,
    /// Only from `--recompress`.
    pub conversion: Option<Conversion>,
}

impl Outcome {
    pub fn decoded(summary: Summary) -> Self {
        Self {
            sizes: Sizes {
                format: summary.format,
                has_checksum: summary.has_checksum,
                compressed: summary.read,
                uncompressed: summary.written,
            },
            warning: summary.warning.map(|warning| warning.to_string()),
            ..Self::default()
        }
    }

    pub fn encoded(summary: Summary) -> Self {
        Self::decoded(Summary {
            read: summary.written,
            written: summary.read,
            ..summary
        })
    }

    pub fn record_in(self, entry: &mut Entry) {
        (entry.sizes, entry.lost) = (Some(self.sizes), self.lost);
        entry.conversion = self.conversion;
        entry.warnings.extend(self.warning);
    }
}

pub fn refuse_terminal_input(source: &Source, force: bool) -> anyhow::Result<()> {
    ensure!(
        force || !source.is_terminal(),
        "{}: compressed data is not read from a terminal; give a file, or -f to insist",
        source.origin.name
    );
    Ok(())
}

pub fn refuse_terminal_output(sink: &Sink, force: bool) -> anyhow::Result<()> {
    ensure!(
        force || !sink.is_terminal,
        "{}: compressed data is not written to a terminal; redirect it, give -f to insist, or see --help",
        sink.name
    );
    Ok(())
}

/// Puts the name of the file at fault before the error.
pub fn blame(error: Error, input: &str, output: &str) -> anyhow::Error {
    let name = if matches!(error, Error::Write(_)) {
        output
    } else {
        input
    };
    anyhow::Error::new(error).context(name.to_owned())
}

pub fn compress(
    reader: &mut Reader,
    sink: &Sink,
    options: &EncodeOptions,
    stamp: &GzipMetadata,
    references: &References,
) -> anyhow::Result<Outcome> {
    let writer = writer(Some(sink), reader.console, false);
    format::encode(reader, writer, options, stamp, references)
        .map(Outcome::encoded)
        .map_err(|error| blame(error, &reader.source.origin.name, &sink.name))
}

/// What is made of the content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extraction {
    /// All of it, or the range of the options.
    Decode,
    /// The same, as far as it is intact.
    Recover,
    Tail(Tail),
}

pub fn decompress(
    reader: &mut Reader,
    writer: &mut dyn SparseWrite,
    options: &DecodeOptions,
    extraction: Extraction,
) -> format::Result<Outcome> {
    let decoded = match extraction {
        Extraction::Decode => format::decode(reader, writer, options),
        Extraction::Tail(tail) => format::decode_tail(reader, writer, options, tail),
        Extraction::Recover => return recover(reader, writer, options),
    };
    decoded.map(Outcome::decoded)
}

fn recover(
    reader: &mut Reader,
    writer: &mut dyn SparseWrite,
    options: &DecodeOptions,
) -> format::Result<Outcome> {
    let Salvage {
        summary,
        lost,
        fault,
    } = match reader.stream_position() {
        Ok(_) => format::salvage(reader, writer, options)?,
        // Recovery reads its input twice.
        Err(_) => {
            let copy = streams::spool(BufReader::with_capacity(1 << 20, reader));
            format::salvage(copy.map_err(Error::Read)?, writer, options)?
        }
    };
    let mut outcome = Outcome {
        lost: Some(lost),
        ..Outcome::decoded(summary)
    };
    if let Some(fault) = fault {
        outcome.warning = Some(format!(
            "{fault}; what came before is kept, but no checksum vouches for it"
        ));
    }
    Ok(outcome)
}
