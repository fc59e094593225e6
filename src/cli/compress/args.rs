//! The raw arguments that the commands for compressed files share.

use crate::cli::size::{parse_range, parse_size};
use crate::format::{Algorithm, Format};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use std::ops::Range;
use std::path::PathBuf;

#[derive(Debug, Default, clap::Args)]
pub struct CommonArgs {
    /// The inputs; none, or -, is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Take the files in directories, without following links
    #[arg(short, long)]
    pub recursive: bool,

    /// Overwrite files, remove links, use a terminal for compressed data; with -dc, copy plain input
    #[arg(short, long)]
    pub force: bool,

    /// The format to write, or the raw stream to read [default: lzc, or what -o's suffix says]
    #[arg(long, value_parser = format_parser(), ignore_case = true)]
    pub format: Option<Format>,

    /// The bits in a symbol of lzw-gif, 2 to 8 [default: 8]
    #[arg(long, value_name = "BITS", value_parser = value_parser!(u32).range(2..=8))]
    pub min_code_size: Option<u32>,

    /// The number of threads; 0 is one for every core [default: the cores, at most 8]
    #[arg(short = 'T', long, value_name = "N", value_parser = value_parser!(u16).range(..=1024))]
    pub threads: Option<u16>,

    /// Print nothing but errors
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,

    /// Print a line for every file; when listing, for every block
    #[arg(short, long)]
    pub verbose: bool,

    /// Print a report as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, Default, clap::Args)]
pub struct OutputArgs {
    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with = "output")]
    pub stdout: bool,

    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Keep the input, as is the default
    #[arg(short, long, overrides_with = "rm")]
    pub keep: bool,

    /// Remove the input once the output is safely on disk
    #[arg(long)]
    pub rm: bool,
}

#[derive(Debug, Default, clap::Args)]
pub struct EncodeArgs {
    /// The algorithm inside .lzc [default: lz77]
    #[arg(short, long, value_name = "NAME", value_parser = algorithm_parser(), ignore_case = true)]
    pub algorithm: Option<Algorithm>,

    #[command(flatten)]
    pub level: Level,

    /// The widest code of .Z, 9 to 16 [default: 16]
    #[arg(short, long, value_parser = value_parser!(u32).range(9..=16))]
    pub bits: Option<u32>,
}

#[derive(Debug, Default, clap::Args)]
pub struct DecodeArgs {
    /// Decode only these bytes of the content; sizes take K, M or G
    #[arg(long, value_name = "START:LENGTH", value_parser = parse_range)]
    pub range: Option<Range<u64>>,

    /// Save what is intact of a damaged file, with zeros for the rest, and list what is lost
    #[arg(long)]
    pub recover: bool,

    /// Fail on a file that expands past this size
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub max_output: Option<u64>,
}

pub const FORMATS: [Format; 5] = [
    Format::Lzc,
    Format::Z,
    Format::Gzip,
    Format::LzwGif,
    Format::LzwTiff,
];
const ALGORITHMS: [Algorithm; 3] = [Algorithm::Lz77, Algorithm::Lz78, Algorithm::Lzw];

pub fn algorithm_name(algorithm: Algorithm) -> &'static str {
    match algorithm {
        Algorithm::Lz77 => "lz77",
        Algorithm::Lz78 => "lz78",
        Algorithm::Lzw => "lzw",
    }
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    one_of(FORMATS, Format::name)
}

fn algorithm_parser() -> impl TypedValueParser<Value = Algorithm> {
    one_of(ALGORITHMS, algorithm_name)
}

fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    values: [T; N],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.map(name)).try_map(move |typed| {
        let value = values
            .into_iter()
            .find(|&value| name(value).eq_ignore_ascii_case(&typed));
        value.ok_or("not one of the possible values")
    })
}

/// The last of the flags `-0` to `-9`.
#[derive(Debug, Default)]
pub struct Level(pub Option<u8>);

const LEVELS: [&str; 10] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];

impl clap::Args for Level {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(LEVELS.into_iter().zip('0'..).map(|(id, digit)| {
            let flag = Arg::new(id).short(digit).action(ArgAction::SetTrue);
            match digit {
                '0' => flag.help("The fastest of the levels -0 to -9 [default: -3]"),
                '1' => flag.long("fast").hide(true),
                '9' => flag
                    .long("best")
                    .help("The level that makes the smallest files"),
                _ => flag.hide(true),
            }
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Level {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = (0..).zip(LEVELS).filter(|(_, id)| matches.get_flag(id));
        Ok(Self(
            given
                .max_by_key(|(_, id)| matches.index_of(id))
                .map(|(level, _)| level),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0 = Self::from_arg_matches(matches)?.0.or(self.0);
        Ok(())
    }
}
