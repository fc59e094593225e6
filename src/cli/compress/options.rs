//! Raw arguments, turned once into options that are known to go together.

use super::args::{CommonArgs, DecodeArgs, EncodeArgs, OutputArgs, algorithm_name};
use super::console::Verbosity;
use super::files::names;
use crate::cli::usage::UsageError;
use crate::format::{Algorithm, DecodeOptions, EncodeOptions, Format, default_threads};
use std::path::PathBuf;
use std::sync::OnceLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Compress,
    Decompress,
    Test,
    List,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Destination {
    /// A file named after each input; standard output for standard input.
    Beside,
    Stdout,
    Path(PathBuf),
    Nowhere,
}

/// The count is found when it is first needed: asking the system means reading several files.
#[derive(Debug, Default)]
pub struct Threads {
    asked: Option<u16>,
    count: OnceLock<usize>,
}

impl Threads {
    pub fn count(&self) -> usize {
        *self.count.get_or_init(|| match self.asked {
            None => default_threads(),
            Some(0) => std::thread::available_parallelism().map_or(1, usize::from),
            Some(count) => count.into(),
        })
    }

    /// For an input of `len` bytes, if that is known.
    pub fn for_input(&self, len: Option<u64>) -> usize {
        const TOO_SMALL_TO_SHARE: u64 = 32 << 10;
        match len {
            Some(1..TOO_SMALL_TO_SHARE) if self.asked.is_none() => 1,
            _ => self.count(),
        }
    }
}

#[derive(Debug)]
pub struct Options {
    pub mode: Mode,
    /// At least one; `-` is standard input.
    pub files: Vec<PathBuf>,
    pub recursive: bool,
    pub destination: Destination,
    pub force: bool,
    pub remove: bool,
    pub recover: bool,
    pub json: bool,
    pub verbosity: Verbosity,
    pub threads: Threads,
    /// Its threads, and those of `decode`, are set for each input.
    pub encode: EncodeOptions,
    pub decode: DecodeOptions,
}

#[derive(Debug)]
pub struct Request {
    pub mode: Mode,
    pub common: CommonArgs,
    pub output: OutputArgs,
    pub encode: EncodeArgs,
    pub decode: DecodeArgs,
}

fn refuse(condition: bool, message: &str) -> Result<(), UsageError> {
    if condition {
        Err(UsageError(message.to_owned()))
    } else {
        Ok(())
    }
}

impl Request {
    pub fn new(mode: Mode, common: CommonArgs) -> Self {
        Self {
            mode,
            common,
            output: OutputArgs::default(),
            encode: EncodeArgs::default(),
            decode: DecodeArgs::default(),
        }
    }

    pub fn validate(self) -> Result<Options, UsageError> {
        let (destination, decode) = (self.destination()?, self.decode_options()?);
        let encode = match self.mode {
            Mode::Compress => self.encode_options()?,
            // tar adds -d to the command that compressed, so those options must do no harm.
            _ => EncodeOptions::default(),
        };
        let mut common = self.common;
        if common.files.is_empty() {
            common.files.push(names::STANDARD_STREAM.into());
        }
        let options = Options {
            mode: self.mode,
            files: common.files,
            recursive: common.recursive,
            destination,
            force: common.force,
            remove: self.output.rm,
            recover: self.decode.recover,
            json: common.json,
            verbosity: Verbosity::new(common.quiet, common.verbose),
            threads: Threads {
                asked: common.threads,
                count: OnceLock::new(),
            },
            encode,
            decode,
        };
        refuse(
            options.json && options.writes_to_stdout(),
            "--json and the data would share standard output; give the data a file with -o",
        )?;
        Ok(options)
    }

    fn destination(&self) -> Result<Destination, UsageError> {
        Ok(match &self.output.output {
            output if matches!(self.mode, Mode::Test | Mode::List) => {
                refuse(
                    output.is_some(),
                    "-o cannot go with -t or -l, which write no file",
                )?;
                Destination::Nowhere
            }
            Some(path) if names::is_standard_stream(path) => Destination::Stdout,
            Some(path) => Destination::Path(path.clone()),
            // A part must not take the name of the whole.
            None if self.output.stdout || self.decode.range.is_some() => Destination::Stdout,
            None => Destination::Beside,
        })
    }

    fn encode_options(&self) -> Result<EncodeOptions, UsageError> {
        let by_suffix = || names::format_of(self.output.output.as_ref()?);
        let format = self.common.format.or_else(by_suffix).unwrap_or_default();
        let only_algorithm = match format {
            Format::Lzc => None,
            Format::Gzip | Format::Zlib => Some(Algorithm::Lz77),
            Format::Z | Format::LzwGif | Format::LzwTiff => Some(Algorithm::Lzw),
        };
        if let Some((asked, only)) = self.encode.algorithm.zip(only_algorithm)
            && asked != only
        {
            let (format, asked, only) =
                (format.name(), algorithm_name(asked), algorithm_name(only));
            return Err(UsageError(format!(
                "the format {format} holds {only}, not {asked}"
            )));
        }
        refuse(
            self.encode.bits.is_some() && format != Format::Z,
            "-b is the code width of .Z; add --format Z",
        )?;
        let defaults = EncodeOptions::default();
        Ok(EncodeOptions {
            format,
            algorithm: self.encode.algorithm.unwrap_or(defaults.algorithm),
            level: self.encode.level.0.unwrap_or(defaults.level),
            max_bits: self.encode.bits.unwrap_or(defaults.max_bits),
            min_code_size: self.common.min_code_size.unwrap_or(defaults.min_code_size),
            ..defaults
        })
    }

    fn decode_options(&self) -> Result<DecodeOptions, UsageError> {
        let DecodeArgs {
            ref range,
            recover,
            max_output,
        } = self.decode;
        let partial = range.is_some() || recover;
        refuse(
            self.mode == Mode::Compress && (partial || max_output.is_some()),
            "--range, --recover and --max-output are for decompressing; add -d",
        )?;
        refuse(
            self.mode == Mode::List && partial,
            "--range and --recover cannot go with -l",
        )?;
        refuse(
            self.output.rm && partial,
            "--rm cannot go with --range or --recover, whose output is not the whole content",
        )?;
        refuse(
            self.common.min_code_size.is_some() && self.common.format != Some(Format::LzwGif),
            "--min-code-size needs --format lzw-gif",
        )?;
        let defaults = DecodeOptions::default();
        Ok(DecodeOptions {
            format: self.common.format,
            range: range.clone(),
            max_output,
            min_code_size: self.common.min_code_size.unwrap_or(defaults.min_code_size),
            ..defaults
        })
    }
}

impl Options {
    pub fn writes_to_stdout(&self) -> bool {
        match self.destination {
            Destination::Stdout => true,
            Destination::Beside => self
                .files
                .iter()
                .any(|file| names::is_standard_stream(file)),
            Destination::Path(_) | Destination::Nowhere => false,
        }
    }
}
