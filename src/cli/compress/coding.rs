//! Runs a format over an open input and output.

use crate::cli::compress::files::{Channel, Sink, Source};
use crate::format::lzc::{self, Lost};
use crate::format::{self, DecodeOptions, Detected, EncodeOptions, Error, Format, Summary, detect};
use crate::report::listing::{Entry, Sizes};
use anyhow::ensure;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};

#[derive(Default)]
pub struct Outcome {
    pub sizes: Sizes,
    pub warning: Option<String>,
    /// Only from a recovery.
    pub lost: Option<Vec<Lost>>,
}

pub struct Failure {
    pub error: Error,
    /// Whether this is a damaged `.lzc` file.
    pub is_recoverable: bool,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self {
            error,
            is_recoverable: false,
        }
    }
}

impl Failure {
    /// `start` is how the input begins.
    pub fn of_decoding(error: Error, start: &[u8]) -> Self {
        let is_recoverable = is_damage(&error) && start.starts_with(&lzc::MAGIC);
        Self {
            error,
            is_recoverable,
        }
    }
}

fn is_damage(error: &Error) -> bool {
    matches!(error, Error::Damaged { .. } | Error::Truncated { .. })
}

impl Outcome {
    pub fn decoded(summary: Summary) -> Self {
        Self {
            sizes: Sizes {
                format: summary.format,
                compressed: summary.read,
                uncompressed: summary.written,
            },
            warning: summary.warning.map(|warning| warning.to_string()),
            lost: None,
        }
    }

    pub fn record_in(self, entry: &mut Entry) {
        (entry.sizes, entry.lost) = (Some(self.sizes), self.lost);
        entry.warnings.extend(self.warning);
    }
}

pub fn refuse_terminal_input(source: &Source) -> anyhow::Result<()> {
    ensure!(
        source.origin.metadata.is_file() || !source.file.is_terminal(),
        "{}: compressed data is not read from a terminal; give a file, or -f to insist",
        source.origin.name
    );
    Ok(())
}

pub fn refuse_terminal_output(sink: &Sink) -> anyhow::Result<()> {
    ensure!(
        sink.is_file() || !sink.file.is_terminal(),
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
    reader: Channel,
    writer: Channel,
    options: &EncodeOptions,
) -> Result<Outcome, Failure> {
    let Summary {
        format,
        read,
        written,
        ..
    } = format::compress(reader, writer, options)?;
    let sizes = Sizes {
        format,
        compressed: written,
        uncompressed: read,
    };
    Ok(Outcome {
        sizes,
        warning: None,
        lost: None,
    })
}

pub fn decompress(
    mut reader: Channel,
    writer: impl Write + Send,
    options: &DecodeOptions,
    recover: bool,
) -> Result<Outcome, Failure> {
    if !recover {
        let mut reader = Remembering {
            reader,
            start: Vec::new(),
        };
        return match format::decompress_seekable(&mut reader, writer, options) {
            Ok(summary) => Ok(Outcome::decoded(summary)),
            Err(error) => Err(Failure::of_decoding(error, &reader.start)),
        };
    }
    if reader.stream_position().is_ok() {
        return Ok(salvage(reader, writer, options)?);
    }
    // Recovery reads its input twice.
    let mut spool = || {
        let mut copy = tempfile::tempfile()?;
        io::copy(
            &mut io::BufReader::with_capacity(1 << 20, &mut reader),
            &mut copy,
        )?;
        copy.rewind().map(|()| copy)
    };
    let copy = spool().map_err(|error| {
        Error::Read(io::Error::other(format!(
            "copying the pipe to a temporary file (see TMPDIR): {error}"
        )))
    })?;
    Ok(salvage(copy, writer, options)?)
}

fn salvage(
    mut reader: impl Read + Seek + Send,
    mut writer: impl Write + Send,
    options: &DecodeOptions,
) -> format::Result<Outcome> {
    let offset = reader.stream_position().map_err(Error::Read)?;
    let mut start = Vec::new();
    (reader
        .by_ref()
        .take(Detected::BYTES as u64)
        .read_to_end(&mut start))
    .map_err(Error::Read)?;
    let rewind = |reader: &mut dyn Seek| reader.seek(SeekFrom::Start(offset)).map_err(Error::Read);
    rewind(&mut reader)?;
    let format = match (options.format, detect(&start)) {
        (Some(raw), _) if raw.is_raw() => raw,
        (_, detected) => match (lzc::recover(&mut reader, &mut writer, options), detected) {
            (Err(Error::Options(_)), Detected::Ours(other)) if other != Format::Lzc => other,
            (recovery, _) => {
                let lzc::Recovery {
                    read,
                    written,
                    lost,
                    ..
                } = recovery?;
                let sizes = Sizes {
                    format: Some(Format::Lzc),
                    compressed: read,
                    uncompressed: written,
                };
                return Ok(Outcome {
                    sizes,
                    warning: None,
                    lost: Some(lost),
                });
            }
        },
    };
    rewind(&mut reader)?;
    salvage_prefix(reader, writer, format, options)
}

/// The other formats have no independent blocks, so all that can be saved lies before the fault.
fn salvage_prefix(
    mut reader: impl Read + Seek + Send,
    writer: impl Write + Send,
    format: Format,
    options: &DecodeOptions,
) -> format::Result<Outcome> {
    let mut writer = Counting { writer, count: 0 };
    match format::decompress(&mut reader, &mut writer, options) {
        Ok(summary) => Ok(Outcome {
            lost: Some(Vec::new()),
            ..Outcome::decoded(summary)
        }),
        Err(error) if is_damage(&error) => {
            let compressed = reader.stream_position().map_err(Error::Read)?;
            let start = options.range.as_ref().map_or(0, |range| range.start) + writer.count;
            Ok(Outcome {
                sizes: Sizes {
                    format: Some(format),
                    compressed,
                    uncompressed: writer.count,
                },
                warning: Some(format!(
                    "{error}; what came before is kept, but no checksum vouches for it"
                )),
                lost: Some(vec![Lost { start, len: None }]),
            })
        }
        Err(error) => Err(error),
    }
}

/// Keeps the magic bytes, which a pipe cannot give again.
struct Remembering<'a> {
    reader: Channel<'a>,
    start: Vec<u8>,
}

impl Read for Remembering<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(room)?;
        let wanted = Detected::BYTES - self.start.len();
        self.start.extend(&room[..count.min(wanted)]);
        Ok(count)
    }
}

impl Seek for Remembering<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader.seek(to)
    }
}

struct Counting<W> {
    writer: W,
    count: u64,
}

impl<W: Write> Write for Counting<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer
            .write(bytes)
            .inspect(|&count| self.count += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
