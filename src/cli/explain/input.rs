//! Where the textbook commands get their symbols: `--text`, a file or standard input.

use crate::cli::os::{END_OF_INPUT_KEYS, FileInfo};
use crate::cli::streams;
use crate::cli::usage::{UsageError, refuse};
use crate::cli::values::one_of;
use crate::readers::symbols::SymbolOptions;
use crate::readers::text::Encoding;
use crate::readers::{Content, ReadError, Remarks};
use crate::report::safe;
use crate::textbook::{InputError, Sequence, Unit};
use anyhow::Result;
use std::ffi::OsString;
use std::io::{self, Cursor, IsTerminal};
use std::path::{Path, PathBuf};

// One input and how to cut it into symbols.
#[derive(Debug, clap::Args)]
pub(in crate::cli) struct InputArgs {
    /// The input, compressed or not, with at most 128 MiB of content [default: standard input]
    #[arg(value_name = "FILE")]
    pub file: Option<PathBuf>,

    /// Take this string as the input
    #[arg(
        long,
        value_name = "STRING",
        conflicts_with = "file",
        allow_hyphen_values = true
    )]
    pub text: Option<OsString>,

    #[command(flatten)]
    pub symbols: SymbolArgs,
}

impl InputArgs {
    pub fn source(&self) -> Source {
        Source::choose(self.text.as_ref(), self.file.as_deref())
    }

    pub fn read(&self) -> Result<Sequence> {
        self.symbols.read(&self.source())
    }
}

// How to cut an input into symbols. A command with several files uses this without `InputArgs`.
#[derive(Debug, clap::Args)]
pub(in crate::cli) struct SymbolArgs {
    /// What a symbol is [default: char for text, byte for anything else]
    #[arg(long, value_name = "UNIT", value_parser = one_of(Unit::ALL, Unit::name))]
    pub unit: Option<Unit>,

    /// The symbols, in order [default: those of the input, sorted; all 256 for bytes]
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true)]
    pub alphabet: Option<String>,

    /// The encoding of a text without a byte-order mark, such as latin1, cp1251 or shift_jis [default: UTF-8]
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    encoding: Option<Encoding>,
}

fn parse_encoding(name: &str) -> Result<Encoding, &'static str> {
    Encoding::named(name)
        .ok_or("not a known encoding; try one such as utf-16le, windows-1252, iso-8859-2 or gbk")
}

impl SymbolArgs {
    /// An argument that is Unicode has been decoded already.
    pub fn encoding(&self, source: &Source) -> Option<Encoding> {
        (self.encoding).filter(|_| !matches!(source, Source::Text(text) if text.to_str().is_some()))
    }

    pub fn options(&self, source: &Source) -> Result<SymbolOptions<'_>> {
        let options = SymbolOptions {
            unit: self.unit,
            listing: self.alphabet.as_deref(),
            encoding: self.encoding(source),
        };
        refuse(
            self.encoding.is_some() && options.takes_file_as_is(),
            "--encoding cannot go with --unit byte or bit, which decode nothing",
        )?;
        Ok(options)
    }

    pub fn read(&self, source: &Source) -> Result<Sequence> {
        let options = self.options(source)?;
        source.symbols(source.content(options)?, options)
    }
}

/// A faulty alphabet is wrong usage; any other fault is the input's.
pub(in crate::cli) fn blame(error: impl Into<ReadError>, source: &Source) -> anyhow::Error {
    match error.into() {
        ReadError::Symbols(error @ (InputError::Repeated(..) | InputError::NotASymbol(..))) => {
            UsageError(format!("--alphabet: {error}")).into()
        }
        error @ ReadError::Inapplicable { .. } => {
            UsageError(format!("{}: {error}", source.name())).into()
        }
        error => anyhow::Error::new(error).context(source.name()),
    }
}

/// Where an input comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::cli) enum Source {
    Text(OsString),
    File(PathBuf),
    Stdin,
}

impl Source {
    /// `--text` if it is given, else the file; no file is standard input.
    pub fn choose(text: Option<&OsString>, file: Option<&Path>) -> Self {
        match text {
            Some(text) => Self::Text(text.clone()),
            None => file.map_or(Self::Stdin, Self::at),
        }
    }

    /// `-` is standard input.
    pub fn at(path: impl AsRef<Path>) -> Self {
        match path.as_ref() {
            path if path == Path::new("-") => Self::Stdin,
            path => Self::File(path.to_owned()),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::Text(_) | Self::Stdin => None,
        }
    }

    /// What to call the input in a message or a report; safe to print.
    pub fn name(&self) -> String {
        match self {
            Self::Text(_) => "--text".to_owned(),
            Self::File(path) => safe::line(&path.to_string_lossy()).into_owned(),
            Self::Stdin => "stdin".to_owned(),
        }
    }

    /// The bytes as they are.
    pub fn open(&self) -> Result<Content> {
        let content = match self {
            Self::Text(text) => Content::new(Cursor::new(text.as_encoded_bytes().to_vec()), None),
            Self::File(path) => {
                FileInfo::open(path).and_then(|(file, info)| Content::new(file, info.len()))
            }
            Self::Stdin => {
                if io::stdin().is_terminal() && io::stderr().is_terminal() {
                    streams::say(&format!(
                        "lzc: reading the terminal; end with {END_OF_INPUT_KEYS}, or give FILE or --text"
                    ));
                }
                streams::stdin().and_then(|stdin| Content::new(stdin, None))
            }
        };
        content.map_err(|error| blame(error, self))
    }

    /// The bytes with their compression undone, unless `options` take the file as it is.
    pub fn content(&self, options: SymbolOptions) -> Result<Content> {
        match self.open()? {
            content if options.takes_file_as_is() => Ok(content),
            content => content.unpacked().map_err(|error| blame(error, self)),
        }
    }

    /// Cuts content that comes from here into symbols.
    pub fn symbols(&self, content: Content, options: SymbolOptions) -> Result<Sequence> {
        let mut remarks = Remarks::default();
        let sequence = options
            .read(content, &mut remarks)
            .map_err(|error| blame(error, self))?;
        remarks.messages().for_each(|message| self.remark(message));
        Ok(sequence)
    }

    /// Says something about the input beside the result.
    pub fn remark(&self, message: impl std::fmt::Display) {
        streams::say(&format!("lzc: {}: {message}", self.name()));
    }
}
