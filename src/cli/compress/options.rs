//! Raw arguments, turned once into options that are known to go together.

use super::args::{CommonArgs, DecodeArgs, EncodeArgs, OutputArgs, algorithm_name};
use super::coding::Extraction;
use super::console::Verbosity;
use super::files::{OutputDir, names, walk};
use super::threads::Threads;
use crate::cli::references::ReferenceArgs;
use crate::cli::size::Part;
use crate::cli::usage::{UsageError, refuse};
use crate::format::lzc::Dictionary;
use crate::format::{Algorithm, DecodeOptions, EncodeOptions, Format, Tail};
use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Compress,
    Recompress,
    Decompress,
    Test,
    List,
}

impl Mode {
    pub fn encodes(self) -> bool {
        matches!(self, Self::Compress | Self::Recompress)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Destination {
    /// A file named after each input, beside it or in the output directory; standard output for standard input.
    Beside,
    Stdout,
    Path(PathBuf),
    Nowhere,
}

#[derive(Clone, Copy, Debug)]
pub struct Training {
    pub by_lines: bool,
    pub size: usize,
}

#[derive(Debug)]
pub struct Options {
    pub mode: Mode,
    /// `-` is standard input. Empty only if there are `lists`.
    pub files: Vec<PathBuf>,
    /// Those of `--files-from`, whose names are still to be added to `files`.
    pub lists: Vec<PathBuf>,
    pub recursive: bool,
    pub destination: Destination,
    pub output_dir: Option<OutputDir>,
    pub suffix: Option<OsString>,
    /// Whether `--format` was given.
    pub is_format_named: bool,
    /// Whether gzip stores, or gives back, the file's name and time.
    pub keeps_name_and_time: bool,
    pub sparse: bool,
    pub force: bool,
    pub remove: bool,
    pub extraction: Extraction,
    pub json: bool,
    pub progress: bool,
    pub verbosity: Verbosity,
    pub threads: Threads,
    pub reference_args: ReferenceArgs,
    /// The inputs are samples for a dictionary.
    pub training: Option<Training>,
    /// The inputs are only measured, at these levels.
    pub benchmark: Option<RangeInclusive<u8>>,
    /// The thread counts here and in `decode` are set for each input. Encoding uses `decode.references` too.
    pub encode: EncodeOptions,
    pub decode: DecodeOptions,
}

#[derive(Debug, Default, clap::Args)]
pub struct Request {
    #[arg(skip)]
    pub mode: Mode,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub encode: EncodeArgs,
    #[command(flatten)]
    pub decode: DecodeArgs,
    #[command(flatten)]
    pub common: CommonArgs,
}

impl Request {
    pub fn new(mode: Mode, common: CommonArgs) -> Self {
        Self {
            mode,
            common,
            ..Self::default()
        }
    }

    pub fn validate(mut self) -> Result<Options, UsageError> {
        self.mode = self.final_mode()?;
        let (benchmark, extraction) = (self.benchmark()?, self.extraction()?);
        let (destination, decode) = (self.destination()?, self.decode_options()?);
        let encode = match self.mode {
            Mode::Compress | Mode::Recompress => self.encode_options(&destination)?,
            // tar adds -d to the command that compressed, so those options must do no harm.
            _ => EncodeOptions::default(),
        };
        let training = self.training(&destination)?;
        let common = self.common;
        let files = match common.files_from.is_empty() {
            true => walk::or_stdin(&common.files).map(Into::into).collect(),
            false => common.files,
        };
        let names_stdin =
            |paths: &[PathBuf]| paths.iter().any(|path| names::is_standard_stream(path));
        refuse(
            names_stdin(&files) && names_stdin(&common.files_from),
            "standard input cannot be both the list of --files-from and an input",
        )?;
        refuse(
            names_stdin(&files) && self.output.output_dir.is_some(),
            "--output-dir needs files, since standard input has no name",
        )?;
        let options = Options {
            mode: self.mode,
            files,
            lists: common.files_from,
            output_dir: self.output.output_dir.map(OutputDir),
            is_format_named: common.format.is_some(),
            benchmark,
            recursive: common.recursive,
            destination,
            suffix: common.suffix,
            keeps_name_and_time: self.output.name,
            sparse: !self.output.no_sparse,
            progress: !common.no_progress,
            force: common.force,
            remove: self.output.rm,
            extraction,
            json: common.json,
            verbosity: Verbosity::new(common.quiet, common.verbose),
            threads: Threads::new(common.threads, common.memory),
            reference_args: common.references,
            training,
            encode,
            decode,
        };
        refuse(
            options.json && options.writes_to_stdout(),
            "--json and the data would share standard output; give the data a file with -o",
        )?;
        Ok(options)
    }

    fn final_mode(&self) -> Result<Mode, UsageError> {
        if !self.encode.recompress {
            return Ok(self.mode);
        }
        refuse(
            self.mode != Mode::Compress,
            "--recompress cannot go with -d, -t, -l or --tail",
        )?;
        refuse(
            self.encode.train || self.encode.benchmark || self.output.name,
            "--recompress cannot go with --train, --benchmark or -N",
        )?;
        Ok(Mode::Recompress)
    }

    fn benchmark(&self) -> Result<Option<RangeInclusive<u8>>, UsageError> {
        if !self.encode.benchmark {
            return Ok(None);
        }
        let output = &self.output;
        refuse(
            self.mode != Mode::Compress || self.encode.train,
            "--benchmark cannot go with -d, -t, -l, --tail or --train",
        )?;
        refuse(
            output.stdout || output.output.is_some() || output.output_dir.is_some() || output.rm,
            "--benchmark writes no file, so it cannot go with -c, -o, --output-dir or --rm",
        )?;
        Ok(Some(
            self.encode.level.0.map_or(0..=9, |level| level..=level),
        ))
    }

    fn extraction(&self) -> Result<Extraction, UsageError> {
        let tail = match self.decode.range {
            Some(Part::FromEnd { distance, len }) => Some(Tail::Bytes { distance, len }),
            _ => self.decode.tail.map(Tail::Lines),
        };
        match (tail, self.decode.recover) {
            (None, false) => Ok(Extraction::Decode),
            (None, true) => Ok(Extraction::Recover),
            (Some(tail), false) => Ok(Extraction::Tail(tail)),
            (Some(_), true) => Err(UsageError(
                "--recover cannot count from the end, which may be lost; pipe it into tail"
                    .to_owned(),
            )),
        }
    }

    fn training(&self, destination: &Destination) -> Result<Option<Training>, UsageError> {
        if !self.encode.train {
            return Ok(None);
        }
        refuse(
            self.mode != Mode::Compress,
            "--train cannot go with -d, -t or -l",
        )?;
        refuse(
            *destination == Destination::Beside,
            "--train needs a file for the dictionary; give it with -o",
        )?;
        refuse(
            self.output.rm || self.common.json || self.common.references.paths().next().is_some(),
            "--train cannot go with --rm, --json, -D or --patch-from",
        )?;
        let size = self
            .encode
            .maxdict
            .map_or(Dictionary::USUAL_LEN, |size| size.try_into().unwrap_or(0));
        refuse(
            !Dictionary::LENS.contains(&size),
            "--maxdict must be from 1K to 8M",
        )?;
        Ok(Some(Training {
            by_lines: self.encode.lines,
            size,
        }))
    }

    fn destination(&self) -> Result<Destination, UsageError> {
        let is_part = self.decode.range.is_some() || self.decode.tail.is_some();
        refuse(
            self.output.output_dir.is_some()
                && (is_part || matches!(self.mode, Mode::Test | Mode::List)),
            "--output-dir cannot go with -t, -l, --range or --tail",
        )?;
        Ok(match &self.output.output {
            _ if self.encode.benchmark => Destination::Nowhere,
            output if matches!(self.mode, Mode::Test | Mode::List) => {
                refuse(
                    output.is_some(),
                    "-o cannot go with -t or -l, which write no file",
                )?;
                Destination::Nowhere
            }
            Some(path) if names::is_standard_stream(path) => Destination::Stdout,
            Some(path) => Destination::Path(path.clone()),
            // A range must not be written under the name of the whole file.
            None if self.output.stdout || is_part => Destination::Stdout,
            None => Destination::Beside,
        })
    }

    fn encode_options(&self, destination: &Destination) -> Result<EncodeOptions, UsageError> {
        let by_suffix =
            || names::format_of(self.output.output.as_ref()?).filter(|it| it.is_writable());
        let format = self.common.format.or_else(by_suffix).unwrap_or_default();
        let Some(writer) = &format.description().writer else {
            let name = format.name();
            return Err(UsageError(format!(
                "lzc reads {name}, but does not write it"
            )));
        };
        if let Some((asked, only)) = self.encode.algorithm.zip(writer.algorithm)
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
        refuse(
            self.output.name && format != Format::Gzip,
            "-N stores a name and a time, for which only gzip has room; add --format gz",
        )?;
        let references = &self.common.references;
        refuse(
            (self.common.long.is_some() || references.paths().next().is_some())
                && format != Format::Lzc,
            "--long, --patch-from and -D are for the format lzc alone",
        )?;
        refuse(
            references.dictionary.is_some()
                && self
                    .encode
                    .algorithm
                    .is_some_and(|it| it != Algorithm::Lz77),
            "-D is for lz77 alone",
        )?;
        let names_file = (self.common.files.iter()).any(|file| !names::is_standard_stream(file))
            || !self.common.files_from.is_empty();
        // With -f, a file that is recompressed may replace itself.
        let may_replace = self.mode == Mode::Recompress && self.common.force;
        let removes_input =
            (self.output.rm || may_replace) && names_file && *destination != Destination::Stdout;
        let defaults = EncodeOptions::default();
        Ok(EncodeOptions {
            format,
            algorithm: self.encode.algorithm.unwrap_or(defaults.algorithm),
            level: self.encode.level.0.unwrap_or(defaults.level),
            max_bits: self.encode.bits.unwrap_or(defaults.max_bits),
            min_code_size: self.common.min_code_size.unwrap_or(defaults.min_code_size),
            early_change: self.common.early_change != Some(0),
            long: self.common.long,
            filters: !self.encode.no_filters,
            verify: self.encode.verify || (removes_input && !self.encode.no_verify),
            rsyncable: self.encode.rsyncable,
            flush_timeout: (self.encode.flush_timeout.filter(|&time| time > 0))
                .map(|time| Duration::from_millis(time.into())),
            ..defaults
        })
    }

    fn decode_options(&self) -> Result<DecodeOptions, UsageError> {
        let DecodeArgs {
            ref range,
            tail,
            recover,
            max_output,
        } = self.decode;
        let partial = range.is_some() || tail.is_some() || recover;
        refuse(
            self.mode == Mode::Recompress && partial,
            "--range and --recover cannot go with --recompress",
        )?;
        refuse(
            self.mode == Mode::Compress && (partial || max_output.is_some()),
            "--range, --tail, --recover and --max-output are for decompressing; add -d",
        )?;
        refuse(
            self.mode == Mode::List && partial,
            "--range, --tail and --recover cannot go with -l",
        )?;
        refuse(
            self.output.rm && partial,
            "--rm cannot go with --range, --tail or --recover, whose output is not the whole content",
        )?;
        refuse(
            self.common.min_code_size.is_some() && self.common.format != Some(Format::LzwGif),
            "--min-code-size needs --format lzw-gif",
        )?;
        refuse(
            self.common.early_change.is_some() && self.common.format != Some(Format::LzwTiff),
            "--early-change needs --format lzw-tiff",
        )?;
        refuse(
            self.mode.encodes() && self.common.min_code_size > Some(8),
            "GIF allows a --min-code-size of 2 to 8; the larger ones are only read",
        )?;
        let defaults = DecodeOptions::default();
        Ok(DecodeOptions {
            format: self.common.format.filter(|_| !self.mode.encodes()),
            range: match range {
                Some(Part::FromStart(range)) => Some(range.clone()),
                _ => None,
            },
            max_output,
            early_change: self.common.early_change != Some(0),
            strict: self.mode == Mode::Test,
            min_code_size: self.common.min_code_size.unwrap_or(defaults.min_code_size),
            ..defaults
        })
    }
}

impl Options {
    /// The file beside `input` that is made from it; `None` if it has no suffix to take off.
    pub fn target_beside(&self, input: &Path) -> Option<PathBuf> {
        match self.mode {
            Mode::Compress => Some(self.with_suffix(input)),
            Mode::Recompress => {
                Some(self.with_suffix(self.without_suffix(input).as_deref().unwrap_or(input)))
            }
            _ => self.without_suffix(input),
        }
    }

    /// Moves the output of `operand` into the output directory, if there is one.
    pub fn place(&self, operand: &walk::Operand, beside: PathBuf) -> PathBuf {
        match &self.output_dir {
            Some(directory) => directory.place(operand, &beside),
            None => beside,
        }
    }

    fn with_suffix(&self, path: &Path) -> PathBuf {
        match &self.suffix {
            Some(suffix) => names::appended(path, suffix),
            None => names::compressed(path, self.encode.format),
        }
    }

    fn without_suffix(&self, path: &Path) -> Option<PathBuf> {
        (self.without_own_suffix(path)).or_else(|| names::decompressed(path, self.decode.format))
    }

    fn without_own_suffix(&self, path: &Path) -> Option<PathBuf> {
        names::without_suffix(path, self.suffix.as_ref()?)
    }

    /// Whether `-r` takes a file of this name.
    pub fn wants(&self, path: &Path) -> bool {
        match self.mode {
            Mode::Compress => {
                !names::looks_compressed(path) && self.without_own_suffix(path).is_none()
            }
            Mode::Recompress => {
                let stays_in_place =
                    self.destination == Destination::Beside && self.output_dir.is_none();
                let is_done = self.without_own_suffix(path).is_some()
                    || (self.suffix.is_none()
                        && names::format_of(path) == Some(self.encode.format));
                self.without_suffix(path).is_some() && (self.force || !(is_done && stays_in_place))
            }
            // Scripts count on `-r` to pass over these, as it did before lzc could read them.
            _ if names::is_read_only(path) => self.without_own_suffix(path).is_some(),
            _ => self.target_beside(path).is_some(),
        }
    }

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
