//! The options that say which series `complexity` takes from an input.

use super::remark;
use crate::analysis::quantize::Quantizer;
use crate::cli::explain::input::{MAX_INPUT_BYTES, Source, SymbolArgs, blame};
use crate::readers::series::{self, Kind, Series};
use crate::readers::table::{self, DecimalMark, Delimiter, Selector, TableOptions};
use crate::textbook::{Symbol, Unit};
use anyhow::{Context, Result};
use std::convert::Infallible;
use std::num::NonZeroUsize;

const MAX_BINS: i64 = 1 << 20;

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
        let (unit, listing) = (self.symbols.unit, self.symbols.alphabet.as_deref());
        let bytes =
            source.read_up_to(MAX_INPUT_BYTES / if unit == Some(Unit::Bit) { 8 } else { 1 })?;
        let kind = match unit {
            Some(_) => Kind::Plain,
            None if self.fasta => Kind::Fasta,
            None => series::kind_of(&bytes, source.path()),
        };
        if let Kind::Numerals = kind {
            let hint = "this looks like a table of numbers, but each character is being measured; \
                        choose a series with --column, or confirm with --unit char";
            remark(&source.name(), hint);
        }
        let all_series = match kind {
            Kind::Fasta => series::records(&bytes, listing),
            Kind::Numerals | Kind::Plain => {
                series::whole(&bytes, unit, listing).map(|one| vec![one])
            }
        };
        all_series.map_err(|error| blame(error, source))
    }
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
        series::columns(&bytes, &options).with_context(|| source.name())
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
