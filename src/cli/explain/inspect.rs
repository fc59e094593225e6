//! `lzc inspect`.

use crate::cli::os::FileInfo;
use crate::cli::references::ReferenceArgs;
use crate::cli::screen::ScreenArgs;
use crate::cli::size::parse_range;
use crate::cli::streams::{self, describe, print, say};
use crate::cli::usage::UsageError;
use crate::format::inspect::{Inspection, Observer, inspect};
use crate::format::{self, DecodeOptions, Error, Warning};
use crate::report::inspect::{self as report, Html, Json, Selection, Terminal, View};
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

pub(super) const EXAMPLES: &str = "\
Examples:
  lzc inspect --limit 40 notes.txt.gz
  lzc inspect --no-tokens backup.lzc
  lzc inspect --range 1M:200 --json data.Z
  lzc inspect --format html notes.txt.gz > notes.html";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// .lzc, .Z or gzip files; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// What to print, or which raw stream to read; give it twice for both
    #[arg(long, value_enum)]
    format: Vec<Format>,

    /// The same as --format json
    #[arg(long)]
    json: bool,

    /// Show only the blocks and tokens of this part of the content; sizes take K, M, G
    #[arg(long, value_name = "START:LENGTH", value_parser = parse_range)]
    range: Option<Range<u64>>,

    /// Show only the first N tokens; the totals still cover the whole file
    #[arg(long, value_name = "N")]
    limit: Option<u64>,

    /// Show only the blocks and the totals
    #[arg(long, conflicts_with = "limit")]
    no_tokens: bool,

    /// The minimum code size of a GIF stream [default: 8]
    #[arg(long, value_name = "BITS", value_parser = clap::value_parser!(u32).range(2..=11))]
    min_code_size: Option<u32>,

    /// PDF's EarlyChange for lzw-tiff [default: 1]
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(..=1))]
    early_change: Option<u8>,

    #[command(flatten)]
    references: ReferenceArgs,

    #[command(flatten)]
    screen: ScreenArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Print tables (the default)
    Table,
    /// Print a JSON array with an object for each file
    Json,
    /// Print a page with the content coloured by its cost; at most 64 KiB of it
    Html,
    /// Read a zlib stream
    Zlib,
    /// Read the raw LZW stream of a GIF image
    LzwGif,
    /// Read the raw LZW stream of a TIFF strip or a PDF stream
    LzwTiff,
}

impl Format {
    fn raw_stream(self) -> Option<format::Format> {
        match self {
            Self::Zlib => Some(format::Format::Zlib),
            Self::LzwGif => Some(format::Format::LzwGif),
            Self::LzwTiff => Some(format::Format::LzwTiff),
            Self::Table | Self::Json | Self::Html => None,
        }
    }
}

/// The validated arguments.
struct Job {
    form: Format,
    options: DecodeOptions,
    selection: Selection,
    screen: ScreenArgs,
}

impl Args {
    pub fn run(mut self) -> Result<()> {
        let files = std::mem::take(&mut self.files);
        let references = std::mem::take(&mut self.references);
        let mut job = self.into_job(files.len())?;
        (job.options.references, _) = references.open()?;
        // Every file gets its turn. The last failure is the command's own.
        let mut outcome = Ok(());
        for (index, path) in files.iter().enumerate() {
            if let Err(error) = job.report_on(path, index == 0, index + 1 == files.len())?
                && let Err(earlier) = std::mem::replace(&mut outcome, Err(error))
            {
                say(&format!("lzc: {}", describe(&earlier)));
            }
        }
        outcome
    }

    fn into_job(self, files: usize) -> Result<Job, UsageError> {
        let refuse = |message: &str| Err(UsageError(message.to_owned()));
        let named = (self.format.into_iter()).chain(self.json.then_some(Format::Json));
        let (mut streams, mut forms): (Vec<_>, Vec<_>) =
            named.partition(|format| format.raw_stream().is_some());
        streams.dedup();
        forms.dedup();
        if forms.len() > 1 {
            return refuse("choose one of --format table, json and html");
        }
        if streams.len() > 1 {
            return refuse("choose one of --format zlib, lzw-gif and lzw-tiff");
        }
        if forms == [Format::Html] && files > 1 {
            return refuse("--format html makes one page, so it takes one file");
        }
        if self.min_code_size.is_some() && streams != [Format::LzwGif] {
            return refuse("--min-code-size goes with --format lzw-gif");
        }
        if self.early_change.is_some() && streams != [Format::LzwTiff] {
            return refuse("--early-change goes with --format lzw-tiff");
        }
        let defaults = DecodeOptions::default();
        let limit = if self.no_tokens { Some(0) } else { self.limit };
        Ok(Job {
            form: forms.pop().unwrap_or(Format::Table),
            options: DecodeOptions {
                format: streams.pop().and_then(Format::raw_stream),
                min_code_size: self.min_code_size.unwrap_or(defaults.min_code_size),
                early_change: self.early_change != Some(0),
                ..defaults
            },
            selection: Selection {
                range: self.range.unwrap_or(0..u64::MAX),
                limit: limit.unwrap_or(u64::MAX),
            },
            screen: self.screen,
        })
    }
}

impl Job {
    /// The outer error is a failure to print, which ends the command; the inner one is the file's.
    fn report_on(&self, path: &Path, is_first: bool, is_last: bool) -> Result<Result<()>> {
        let path = Some(path).filter(|&path| path != Path::new("-"));
        let name = path.map_or("stdin".into(), Path::to_string_lossy);
        let (mut outcome, mut notice) = (Ok(None), None);
        match self.form {
            Format::Json => print(|out| {
                let mut json = Json::open(out, &name, is_first)?;
                outcome = self.write(path, &mut json)?;
                json.close(outcome.as_ref().err().map(describe), is_last)
            }),
            Format::Html => print(|out| {
                let mut page = Html::new(out, &name, &self.selection);
                outcome = self.write(path, &mut page)?;
                notice = page.into_notice();
                Ok(())
            }),
            _ => self.screen.show(|screen| {
                outcome = self.write(path, &mut Terminal::new(screen, &name, is_first))?;
                Ok(())
            }),
        }?;
        if let Some(notice) = notice {
            say(&format!("lzc: {name}: {notice}"));
        }
        if let Ok(Some(warning)) = outcome {
            say(&format!("lzc: {name}: {warning}"));
        }
        Ok(outcome.map(drop).context(name.into_owned()))
    }

    /// Its two errors are those of [`Self::report_on`].
    fn write(
        &self,
        path: Option<&Path>,
        view: &mut dyn View,
    ) -> io::Result<Result<Option<Warning>>> {
        let mut source = match Source::open(path, self.selection.limit > 0) {
            Ok(source) => source,
            Err(error) => return Ok(Err(error)),
        };
        let walk = |observer: &mut dyn Observer| source.inspect(&self.options, observer);
        match report::write(view, &self.selection, walk).and_then(|totals| self.judge(totals)) {
            Err(Error::Write(error)) => Err(error),
            judged => Ok(judged.map_err(Into::into)),
        }
    }

    fn judge(&self, totals: Inspection) -> format::Result<Option<Warning>> {
        let (start, size) = (self.selection.range.start, totals.content_size);
        match totals.fault {
            Some(fault) => Err(fault),
            None if start > size => Err(Error::RangePastEnd { start, size }),
            None => Ok(totals.warning),
        }
    }
}

/// Input that can be read from its start again.
struct Source {
    /// Not read yet, and readable only once.
    pipe: Option<Box<dyn Read + Send>>,
    /// The input itself, or the copy that is made while the pipe is read.
    file: Option<File>,
}

impl Source {
    /// No path means standard input.
    fn open(path: Option<&Path>, is_read_twice: bool) -> Result<Self> {
        let pipe: Box<dyn Read + Send> = match path.map(File::open).transpose()? {
            Some(file) if FileInfo::of(&file)?.is_file() => {
                return Ok(Self {
                    pipe: None,
                    file: Some(file),
                });
            }
            Some(file) => Box::new(file),
            None => {
                let refusal = "compressed data is not read from a terminal; give a file";
                ensure!(!io::stdin().is_terminal(), refusal);
                Box::new(streams::stdin()?)
            }
        };
        let copy = is_read_twice.then(tempfile::tempfile).transpose();
        Ok(Self {
            pipe: Some(pipe),
            file: copy.context(NO_COPY)?,
        })
    }

    fn inspect(
        &mut self,
        options: &DecodeOptions,
        observer: &mut dyn Observer,
    ) -> format::Result<Inspection> {
        let copy = self.file.as_ref();
        if let Some(pipe) = self.pipe.take() {
            return inspect(Tee { pipe, copy }, options, observer);
        }
        let mut file = copy.expect("input that is read twice has a file");
        file.rewind().map_err(Error::Read)?;
        inspect(file, options, observer)
    }
}

const NO_COPY: &str = "cannot keep a temporary copy (set TMPDIR, or give --no-tokens)";

struct Tee<'a> {
    pipe: Box<dyn Read + Send>,
    copy: Option<&'a File>,
}

impl Read for Tee<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.pipe.read(buffer)?;
        if let Some(mut copy) = self.copy {
            let written = copy.write_all(&buffer[..len]);
            written.map_err(|error| io::Error::other(format!("{NO_COPY}: {error}")))?;
        }
        Ok(len)
    }
}
