//! Where the textbook commands get their symbols: `--text`, a file or standard input.

use crate::cli::streams;
use crate::cli::usage::UsageError;
use crate::readers::content::read_all;
use crate::readers::{ReadError, symbols};
use crate::report::safe;
use crate::textbook::{InputError, MAX_SYMBOLS, Sequence, Unit};
use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

/// The largest input, in bytes.
pub(in crate::cli) const MAX_INPUT_BYTES: u64 = MAX_SYMBOLS as u64;

/// One input and how to cut it into symbols.
#[derive(Debug, clap::Args)]
pub(in crate::cli) struct InputArgs {
    /// The input, of at most 128 MiB [default: standard input]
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

/// How to cut an input into symbols. A command with several files flattens this alone.
#[derive(Debug, clap::Args)]
pub(in crate::cli) struct SymbolArgs {
    /// What a symbol is [default: char for text, byte for anything else]
    #[arg(long, value_name = "UNIT", value_parser = unit_parser())]
    pub unit: Option<Unit>,

    /// The symbols, in order [default: those of the input, sorted; all 256 for bytes]
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true)]
    pub alphabet: Option<String>,
}

fn unit_parser() -> impl TypedValueParser<Value = Unit> {
    PossibleValuesParser::new(Unit::ALL.map(Unit::name)).try_map(|name| {
        let unit = Unit::ALL.into_iter().find(|unit| unit.name() == name);
        unit.ok_or("not a unit")
    })
}

impl SymbolArgs {
    pub fn read(&self, source: &Source) -> Result<Sequence> {
        let symbols_per_byte = if self.unit == Some(Unit::Bit) { 8 } else { 1 };
        self.cut(
            &source.read_up_to(MAX_INPUT_BYTES / symbols_per_byte)?,
            source,
        )
    }

    /// Cuts bytes that were read from `source`.
    pub fn cut(&self, bytes: &[u8], source: &Source) -> Result<Sequence> {
        symbols::cut(bytes, self.unit, self.alphabet.as_deref())
            .map_err(|error| blame(error, source))
    }
}

/// A faulty alphabet is wrong usage; any other fault is the input's.
pub(in crate::cli) fn blame(error: impl Into<ReadError>, source: &Source) -> anyhow::Error {
    match error.into() {
        ReadError::Symbols(error @ (InputError::Repeated(..) | InputError::NotASymbol(..))) => {
            UsageError(format!("--alphabet: {error}")).into()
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
    /// `--text` if it is given, else the file; no file, or `-`, is standard input.
    pub fn choose(text: Option<&OsString>, file: Option<&Path>) -> Self {
        match (text, file) {
            (Some(text), _) => Self::Text(text.clone()),
            (None, Some(path)) if path != Path::new("-") => Self::File(path.to_owned()),
            (None, _) => Self::Stdin,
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

    /// All the bytes. A file of more than `limit` is refused unread, a stream once it gets there.
    pub fn read_up_to(&self, limit: u64) -> Result<Vec<u8>> {
        let bytes = match self {
            Self::Text(text) => read_all(text.as_encoded_bytes(), 0, limit),
            Self::File(path) => File::open(path).map_err(Into::into).and_then(|file| {
                let metadata = file.metadata()?;
                read_all(file, metadata.len(), limit)
            }),
            Self::Stdin => {
                if io::stdin().is_terminal() && io::stderr().is_terminal() {
                    streams::say(
                        "lzc: reading the terminal; end with Ctrl-D, or give FILE or --text",
                    );
                }
                read_all(streams::stdin().context("stdin")?, 0, limit)
            }
        };
        bytes.with_context(|| self.name())
    }
}
