//! The series that `complexity` finds in one input: its symbols, its columns or its records.

use super::remark;
use crate::analysis::quantize::Quantizer;
use crate::analysis::table::{self, DecimalMark, Delimiter, Selector, TableOptions};
use crate::analysis::{fasta, saved_text};
use crate::cli::explain::input::{MAX_INPUT_BYTES, Source, SymbolArgs, blame};
use crate::report::safe;
use crate::textbook::{Alphabet, Sequence, Symbol, Unit, text};
use anyhow::{Context, Result};
use std::convert::Infallible;
use std::num::NonZeroUsize;

const MAX_BINS: i64 = 1 << 20;
const FASTA_SUFFIXES: [&str; 7] = ["fa", "faa", "fas", "fasta", "ffn", "fna", "frn"];

pub(super) struct Series {
    /// The column or the record; an input that is one series has no name.
    pub name: Option<String>,
    pub unit: &'static str,
    pub symbols: Vec<Symbol>,
}

#[derive(Debug, clap::Args)]
pub(super) struct SeriesArgs {
    #[command(flatten)]
    symbols: SymbolArgs,

    /// Read FASTA, whatever the input's name and first lines
    #[arg(long, conflicts_with = "unit")]
    fasta: bool,

    #[command(flatten)]
    table: Option<TableArgs>,
}

/// Any of these makes the input a table.
#[derive(Debug, clap::Args)]
#[group(conflicts_with_all = ["unit", "alphabet", "fasta"])]
struct TableArgs {
    /// Measure this column of a CSV or TSV table, by name or number from 1; repeatable
    #[arg(long, value_name = "NAME|N", value_parser = parse_selector, help_heading = "Tables")]
    column: Vec<Selector>,

    /// Turn numbers into 0 and 1 [default: each distinct number is a symbol]
    #[arg(long, value_name = "RULE", value_enum, help_heading = "Tables")]
    binarize: Option<Binarize>,

    /// Sort numbers into N bins of equal width
    #[arg(long, value_name = "N", conflicts_with = "binarize", help_heading = "Tables",
        value_parser = clap::value_parser!(u32).range(2..=MAX_BINS))]
    bins: Option<u32>,

    /// What separates cells: a character, `tab`, `space` or `none` [default: detected]
    #[arg(long, value_name = "CHAR", value_parser = parse_delimiter, help_heading = "Tables")]
    delimiter: Option<Delimiter>,

    /// The decimal mark [default: detected]
    #[arg(long, value_name = "MARK", value_enum, help_heading = "Tables")]
    decimal: Option<Decimal>,

    /// The line on which the data start, counted from 1 [default: detected]
    #[arg(long, value_name = "N", help_heading = "Tables")]
    first_row: Option<NonZeroUsize>,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Binarize {
    /// 1 above the median
    Median,
    /// 1 above the mean
    Mean,
    /// 1 where the next number is greater
    Diff,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Decimal {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

fn parse_selector(text: &str) -> Result<Selector, Infallible> {
    Ok(match text.parse::<usize>() {
        Ok(number) if number.to_string() == text => Selector::Number(number),
        _ => Selector::Name(text.to_owned()),
    })
}

fn parse_delimiter(text: &str) -> Result<Delimiter, &'static str> {
    match text.as_bytes() {
        b"none" => Ok(Delimiter::None),
        b"space" | b" " => Ok(Delimiter::Spaces),
        b"tab" | b"\t" | b"\\t" => Ok(Delimiter::Byte(b'\t')),
        &[byte] if byte.is_ascii_punctuation() && byte != b'"' => Ok(Delimiter::Byte(byte)),
        _ => Err("not a punctuation mark, `tab`, `space` or `none`"),
    }
}

impl SeriesArgs {
    pub fn read(&self, source: &Source) -> Result<Vec<Series>> {
        if let Some(table) = &self.table {
            return table.read(source);
        }
        if self.symbols.unit.is_some_and(|unit| unit != Unit::Char) {
            return Ok(vec![whole(self.symbols.read(source)?)]);
        }
        let bytes = source.read_up_to(MAX_INPUT_BYTES)?;
        if self.symbols.unit.is_some() {
            return Ok(vec![self.plain(&bytes, source)?]);
        }
        let head = saved_text::head(&bytes);
        if self.fasta || has_fasta_suffix(source) || fasta::looks_like_fasta(&head) {
            return self.records(&bytes, source);
        }
        if table::looks_numeric(&head) {
            let hint = "this looks like a table of numbers, but each character is being measured; \
                        choose a series with --column, or confirm with --unit char";
            remark(&source.name(), hint);
        }
        Ok(vec![self.plain(&bytes, source)?])
    }

    /// A count does not care how symbols are numbered, so characters can stand for themselves.
    /// Finding and looking up their alphabet would add a quarter to the time.
    fn plain(&self, bytes: &[u8], source: &Source) -> Result<Series> {
        let unit = self
            .symbols
            .unit
            .unwrap_or_else(|| Sequence::default_unit(bytes));
        if unit == Unit::Char
            && self.symbols.alphabet.is_none()
            && let Ok(text) = text::decode(bytes)
        {
            let text = text::without_final_newline(&text);
            let mut symbols = Vec::with_capacity(text.chars().count());
            symbols.extend(text.chars().map(Symbol::from));
            return Ok(Series {
                name: None,
                unit: unit.name(),
                symbols,
            });
        }
        Ok(whole(self.symbols.cut(bytes, source)?))
    }

    fn records(&self, bytes: &[u8], source: &Source) -> Result<Vec<Series>> {
        let listing = self
            .symbols
            .alphabet
            .as_ref()
            .map(|listing| listing.to_ascii_uppercase());
        let alphabet = listing.map(|listing| Alphabet::from_listing(Unit::Char, &listing));
        let alphabet = alphabet.transpose().map_err(|error| blame(error, source))?;
        let text = saved_text::decode(bytes, &[]).with_context(|| source.name())?;
        let series = |fasta::Record { id, residues }| {
            let symbols = match &alphabet {
                None => residues.into_iter().map(Symbol::from).collect(),
                Some(alphabet) => {
                    let context = || format!("{}: record {}", source.name(), safe::line(id));
                    Sequence::read_over(&residues, alphabet.clone())
                        .with_context(context)?
                        .symbols
                }
            };
            Ok(Series {
                name: Some(id.to_owned()),
                unit: "residue",
                symbols,
            })
        };
        fasta::records(&text)
            .with_context(|| source.name())?
            .into_iter()
            .map(series)
            .collect()
    }
}

fn whole(sequence: Sequence) -> Series {
    Series {
        name: None,
        unit: sequence.alphabet.unit().name(),
        symbols: sequence.symbols,
    }
}

fn has_fasta_suffix(source: &Source) -> bool {
    let Source::File(path) = source else {
        return false;
    };
    path.extension().is_some_and(|suffix| {
        FASTA_SUFFIXES
            .iter()
            .any(|known| suffix.eq_ignore_ascii_case(known))
    })
}

impl TableArgs {
    fn read(&self, source: &Source) -> Result<Vec<Series>> {
        let table = self.read_table(source)?;
        if let Some(skipped) = table.skipped {
            remark(&source.name(), skipped);
        }
        let quantizer = self.quantizer();
        let series = |table::Series { name, values }| {
            let symbols = quantizer.apply(&values);
            if quantizer == Quantizer::Distinct && mostly_distinct(&symbols) {
                let hint = format!(
                    "most numbers of column {name:?} differ, so few patterns can repeat; try --binarize or --bins"
                );
                remark(&source.name(), hint);
            }
            Series {
                name: Some(name),
                unit: "number",
                symbols,
            }
        };
        Ok(table.series.into_iter().map(series).collect())
    }

    fn read_table(&self, source: &Source) -> Result<table::Table> {
        let options = TableOptions {
            columns: self.column.clone(),
            delimiter: self.delimiter,
            decimal_mark: self.decimal.map(|decimal| match decimal {
                Decimal::Point => DecimalMark::Point,
                Decimal::Comma => DecimalMark::Comma,
            }),
            first_row: self.first_row.map(NonZeroUsize::get),
        };
        let bytes = source.read_up_to(MAX_INPUT_BYTES)?;
        let names: Vec<_> = options.names().collect();
        let text = saved_text::decode(&bytes, &names).with_context(|| source.name())?;
        table::read(&text, &options).with_context(|| source.name())
    }

    fn quantizer(&self) -> Quantizer {
        match self.binarize {
            Some(Binarize::Median) => Quantizer::Median,
            Some(Binarize::Mean) => Quantizer::Mean,
            Some(Binarize::Diff) => Quantizer::Rise,
            None => self.bins.map_or(Quantizer::Distinct, Quantizer::Bins),
        }
    }
}

/// `ranks` are dense, so the largest tells how many differ. A short series proves nothing.
fn mostly_distinct(ranks: &[Symbol]) -> bool {
    ranks.len() >= 20 && ranks.iter().any(|&rank| rank as usize >= ranks.len() / 2)
}
