//! `lzc inspect`.

use super::explain::screen::{ScreenArgs, print};
use super::usage::UsageError;
use crate::format::inspect::{Inspection, Observer, inspect};
use crate::format::{self, DecodeOptions, Error};
use crate::report::inspect::{self as report, Html, Json, Selection, Terminal, View};
use crate::report::safe;
use anyhow::{Context, Result};
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  lzc inspect --limit 40 notes.txt.gz
  lzc inspect --no-tokens backup.lzc
  lzc inspect --range 1M:200 --json data.Z
  lzc inspect --format html notes.txt.gz > notes.html";

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Show the blocks and tokens of compressed files, and where their bits went
    #[command(after_help = EXAMPLES)]
    Inspect(Args),
}

impl Command {
    pub fn run(self) -> Result<()> {
        let Self::Inspect(args) = self;
        args.run()
    }
}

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
    #[arg(long, value_name = "BITS", value_parser = clap::value_parser!(u32).range(2..=8))]
    min_code_size: Option<u32>,

    #[command(flatten)]
    screen: ScreenArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Print tables (the default)
    Table,
    /// Print a JSON object for each file
    Json,
    /// Print a page with the content coloured by its cost; at most 64 KiB of it
    Html,
    /// Read the raw LZW stream of a GIF image
    LzwGif,
    /// Read the raw LZW stream of a TIFF strip or a PDF stream
    LzwTiff,
}

impl Format {
    fn raw_stream(self) -> Option<format::Format> {
        match self {
            Self::LzwGif => Some(format::Format::LzwGif),
            Self::LzwTiff => Some(format::Format::LzwTiff),
            Self::Table | Self::Json | Self::Html => None,
        }
    }
}

fn parse_range(text: &str) -> Result<Range<u64>> {
    let (start, len) = text.split_once(':').context("expected START:LENGTH")?;
    let start: u64 = start.parse()?;
    Ok(start..start.saturating_add(len.parse()?))
}

/// The validated arguments.
struct Job {
    form: Format,
    options: DecodeOptions,
    selection: Selection,
    screen: ScreenArgs,
}

impl Args {
    fn run(mut self) -> Result<()> {
        let files = std::mem::take(&mut self.files);
        let job = self.into_job(files.len())?;
        // Every file gets its turn. The last failure is the command's own.
        let mut outcome = Ok(());
        for (index, path) in files.iter().enumerate() {
            if let Err(error) = job.report_on(path, index > 0)?
                && let Err(earlier) = std::mem::replace(&mut outcome, Err(error))
            {
                eprintln!("lzc: {earlier:#}");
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
            return refuse("choose one of --format lzw-gif and lzw-tiff");
        }
        if forms == [Format::Html] && files > 1 {
            return refuse("--format html makes one page, so it takes one file");
        }
        if self.min_code_size.is_some() && streams != [Format::LzwGif] {
            return refuse("--min-code-size goes with --format lzw-gif");
        }
        let defaults = DecodeOptions::default();
        let limit = if self.no_tokens { Some(0) } else { self.limit };
        Ok(Job {
            form: forms.pop().unwrap_or(Format::Table),
            options: DecodeOptions {
                format: streams.pop().and_then(Format::raw_stream),
                min_code_size: self.min_code_size.unwrap_or(defaults.min_code_size),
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
    fn report_on(&self, path: &Path, follows_another: bool) -> Result<Result<()>> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin {
            "stdin".into()
        } else {
            path.to_string_lossy()
        };
        let label = safe::line(&name).into_owned();
        let opened = Source::open((!is_stdin).then_some(path), self.selection.limit > 0);
        let mut source = match opened {
            Ok(source) => source,
            Err(error) => return Ok(Err(error.context(label))),
        };

        let (mut outcome, mut notice) = (Ok(None), None);
        let mut write = |view: &mut dyn View| {
            let walk = |observer: &mut dyn Observer| source.inspect(&self.options, observer);
            match report::write(view, &self.selection, walk) {
                Err(Error::Write(error)) => return Err(error),
                written => outcome = written.and_then(|totals| self.judge(totals)),
            }
            Ok(())
        };
        match self.form {
            Format::Json => print(|out| write(&mut Json::new(out, &name))),
            Format::Html => print(|out| {
                let mut page = Html::new(out, &name, &self.selection);
                write(&mut page).map(|()| notice = page.into_notice())
            }),
            _ => self.screen.show(|screen| {
                if follows_another {
                    screen.blank()?;
                }
                write(&mut Terminal::new(screen, &name))
            }),
        }?;
        if let Some(notice) = notice {
            eprintln!("lzc: {label}: {notice}");
        }
        if let Ok(Some(warning)) = outcome {
            eprintln!("lzc: {label}: {warning}");
        }
        Ok(outcome.map(drop).context(label))
    }

    fn judge(&self, totals: Inspection) -> format::Result<Option<format::Warning>> {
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
            Some(file) if file.metadata()?.is_file() => {
                return Ok(Self {
                    pipe: None,
                    file: Some(file),
                });
            }
            Some(file) => Box::new(file),
            None => Box::new(io::stdin()),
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
