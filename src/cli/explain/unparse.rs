//! `lzc unparse`

use super::input::{Source, SymbolArgs, blame};
use super::saved;
use super::scheme::{SchemeArgs, admit};
use crate::cli::screen::ScreenArgs;
use crate::cli::streams::print;
use crate::cli::usage::UsageError;
use crate::readers::text;
use crate::report::parse::{Names, Report};
use crate::report::safe;
use crate::textbook::notation::{self, Form};
use crate::textbook::{Alphabet, Parse, Scheme, Sequence, Unit};
use anyhow::{Context, Result, anyhow, bail, ensure};
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

pub(super) const EXAMPLES: &str = "\
Examples:
  lzc unparse -a lzw --alphabet THEA --text '0, 1, 3, 4, 6, 7' --explain
  lzc unparse -a lz77 --text '(0,0,a) (1,3,b)'
  lzc unparse -a lzw --ascii --end-code --hex --text '41 42 81 83 80'
  lzc parse --json notes.txt | lzc unparse";

/// JSON takes about a hundred bytes for each phrase, so codes may be larger than a text.
const MAX_CODES_BYTES: u64 = 1 << 30;
/// A few codes over long words or lines can stand for far more bytes than symbols.
const MAX_TEXT_BYTES: u64 = 1 << 30;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The output of `parse`, of at most 1 GiB [default: standard input]
    #[arg(value_name = "FILE")]
    file: Option<PathBuf>,

    /// Take this string as the codes
    #[arg(
        long,
        value_name = "STRING",
        conflicts_with = "file",
        allow_hyphen_values = true
    )]
    text: Option<OsString>,

    #[command(flatten)]
    symbols: SymbolArgs,

    #[command(flatten)]
    scheme: SchemeArgs,

    /// What is read [default: told from the input]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// Show the decoder's steps
    #[arg(long)]
    explain: bool,

    /// Print the text and the steps as JSON
    #[arg(long)]
    json: bool,

    /// Show only the first N steps, or their text
    #[arg(long, value_name = "N")]
    limit: Option<usize>,

    #[command(flatten)]
    screen: ScreenArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Carries its own scheme, settings and alphabet
    Json,
    /// Needs the options of `parse`; for lzw and --prefill also the alphabet
    Codes,
    /// Needs the options of `parse` and the alphabet
    Bits,
}

impl Args {
    pub fn run(mut self) -> Result<()> {
        self.scheme.choose_alphabet(&mut self.symbols)?;
        let source = Source::choose(self.text.as_ref(), self.file.as_deref());
        let parse = self.decode(&source)?;
        check_size(&parse.text).with_context(|| source.name())?;
        if !self.json && !self.explain {
            return print_text(parse, self.limit);
        }
        let names = Names::of(&parse);
        let report = Report::new(&parse, &names, self.limit);
        match self.json {
            true => print(|out| report.write_json(out, true)),
            false => self.screen.show(|to| report.write_decoding(to)),
        }
    }

    fn decode(&self, source: &Source) -> Result<Parse> {
        let bytes = source
            .open()?
            .read_up_to(MAX_CODES_BYTES)
            .with_context(|| source.name())?;
        let codes =
            text::decode(&bytes, self.symbols.encoding(source)).with_context(|| source.name())?;
        let is_json = match self.format {
            Some(format) => format == Format::Json,
            None => saved::looks_like_json(&codes, self.scheme.algorithm),
        };
        if is_json {
            let parse = saved::decode(&codes).with_context(|| source.name())?;
            self.check_agreement(&parse, source)?;
            return Ok(parse);
        }
        let scheme = self.scheme.scheme()?;
        let unit = self.symbols.unit.unwrap_or(Unit::Char);
        let alphabet = match self.alphabet(unit, source)? {
            None if !unit.is_text() || codes.trim().is_empty() => {
                Some(Alphabet::covering(unit, []))
            }
            alphabet => alphabet,
        };
        let alphabet_len = alphabet.as_ref().map_or(0, Alphabet::len);
        let is_bits = match self.format {
            Some(format) => format == Format::Bits,
            None => notation::looks_like_bits(&codes, scheme, alphabet_len),
        };
        let is_inferred = alphabet.is_none();
        let alphabet = match alphabet {
            Some(alphabet) => alphabet,
            None if is_bits || matches!(scheme, Scheme::Lzw(_) | Scheme::Prefilled(_)) => {
                let what = if is_bits { "bits" } else { "codes" };
                bail!(UsageError(format!(
                    "these {what} do not name their symbols; give --alphabet, or --unit byte"
                )));
            }
            None => {
                notation::alphabet_of_codes(&codes, scheme, unit).with_context(|| source.name())?
            }
        };
        admit(scheme, &alphabet)?;
        let form = if is_bits { Form::Bits } else { Form::Codes };
        let may_be_bits = !is_bits && self.format.is_none() && notation::has_only_bits(&codes);
        let (parse, rest) = notation::decode(&codes, form, scheme, alphabet)
            .map_err(|error| match may_be_bits {
                true => anyhow!("{error:#}; if these are bits, give --format bits"),
                false => error.into(),
            })
            .with_context(|| source.name())?;
        if !notation::is_padding(rest, form) {
            source.remark("left out what follows the end code");
        }
        if is_inferred && let Some(mark) = notation::doubtful_mark(&codes, &parse) {
            source.remark(format_args!(
                "the last {mark:?} is taken for a symbol; if it stands for none, give an --alphabet without it"
            ));
        }
        Ok(parse)
    }

    fn alphabet(&self, unit: Unit, source: &Source) -> Result<Option<Alphabet>> {
        let listing = self.symbols.alphabet.as_deref();
        let alphabet = listing.map(|listing| Alphabet::from_listing(unit, listing));
        alphabet.transpose().map_err(|error| blame(error, source))
    }

    /// JSON needs no options, but one that contradicts it must not be ignored.
    fn check_agreement(&self, parse: &Parse, source: &Source) -> Result<()> {
        let alphabet = &parse.text.alphabet;
        let contradicted = if self.scheme.over(parse.scheme)? != parse.scheme {
            "scheme"
        } else if self
            .symbols
            .unit
            .is_some_and(|unit| unit != alphabet.unit())
        {
            "unit"
        } else if (self.alphabet(alphabet.unit(), source)?).is_some_and(|given| given != *alphabet)
        {
            "alphabet"
        } else {
            return Ok(());
        };
        bail!(UsageError(format!(
            "{}: the options give another {contradicted} than the JSON does; leave them out",
            source.name()
        )))
    }
}

fn check_size(text: &Sequence) -> Result<()> {
    let size = |&symbol| text.alphabet.name(symbol).len() as u64;
    ensure!(
        text.symbols.iter().map(size).sum::<u64>() <= MAX_TEXT_BYTES,
        "the text would pass the limit of {} MiB",
        MAX_TEXT_BYTES >> 20
    );
    Ok(())
}

/// Text gets back the final newline that `parse` drops. A terminal gets no control characters.
fn print_text(parse: Parse, limit: Option<usize>) -> Result<()> {
    let Sequence { alphabet, symbols } = &parse.text;
    let first_left_out = limit.and_then(|limit| parse.phrases.get(limit));
    let symbols = &symbols[..first_left_out.map_or(symbols.len(), |phrase| phrase.span().start)];
    let unit = alphabet.unit();
    ensure!(
        unit != Unit::Bit || symbols.len().is_multiple_of(8),
        "{} bits do not make whole bytes; --explain or --json shows them",
        symbols.len()
    );
    let mut bytes = alphabet.to_bytes(symbols);
    if io::stdout().is_terminal() {
        let shown = match str::from_utf8(&bytes) {
            Ok(text) => safe::lines(text).into_owned(),
            Err(_) => safe::visible_bytes(&bytes),
        };
        return print(|out| writeln!(out, "{shown}"));
    }
    if unit.is_text() {
        bytes.push(b'\n');
    }
    print(|out| out.write_all(&bytes))
}
