//! The series in one input: its symbols, or its columns, channels or records.

use super::npy::ArrayOptions;
use super::residues::{Lines, Record};
use super::symbols::{SymbolOptions, Uncut};
use super::table::TableOptions;
use super::text::{self, TextStream};
use super::unpacked::Warnings;
use super::{Content, Hint, ReadError, Remarks, SeriesStream, edf, fasta, fastq, npy, table};
use crate::analysis::series::{Label, Series, Values};
use crate::textbook::{Alphabet, Symbol, Unit};
use std::path::Path;

#[derive(Debug, Clone, Default)]
pub struct SeriesOptions<'a> {
    /// With a unit, the input is one series of such symbols, whatever kind of file it is.
    pub symbols: SymbolOptions<'a>,
    /// Read FASTA, whatever the input looks like.
    pub fasta: bool,
    /// With these, text is a table.
    pub table: Option<TableOptions>,
    /// Take an array's rows for its columns.
    pub transpose: bool,
}

/// Gives the series of an input one at a time, so that only one need be in memory.
pub struct SeriesReader {
    series: SeriesStream,
    remarks: Remarks,
    decoder_warnings: Warnings,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Recording,
    Array,
    /// Arrays in a `.npz` file.
    Archive,
    Table,
    Fasta,
    Fastq,
    /// Text that is perhaps meant as a table.
    Numerals,
    Plain,
}

impl SeriesReader {
    /// `path` helps to tell the kind of a file whose start is damaged.
    pub fn new(
        content: Content,
        path: Option<&Path>,
        options: &SeriesOptions,
    ) -> Result<Self, ReadError> {
        let kind = options.kind_of(&content, path);
        let table = options.table.clone().unwrap_or_default();
        options.check_fit(kind, &table)?;
        let (mut remarks, decoder_warnings) = (Remarks::default(), content.warnings.clone());
        let array = ArrayOptions {
            columns: &table.columns,
            missing: table.missing,
            transpose: options.transpose,
        };
        let series = match kind {
            Kind::Recording => edf::read(content, &table.columns, &mut remarks)?,
            Kind::Array => npy::read(content, &array, &mut remarks)?,
            Kind::Archive => npy::archive::read(content, &array, &mut remarks)?,
            Kind::Table => {
                let names: Vec<_> = table.names().collect();
                let text = TextStream::new(content, options.symbols.encoding, &names)?;
                table::read(text, &table, &mut remarks)?
            }
            Kind::Fasta => records(content, options.symbols, fasta::next_record)?,
            Kind::Fastq => records(content, options.symbols, fastq::next_record)?,
            Kind::Numerals | Kind::Plain => {
                remarks
                    .hints
                    .extend((kind == Kind::Numerals).then_some(Hint::LooksNumeric));
                let series = whole(content, options.symbols, &mut remarks)?;
                Box::new(std::iter::once(Ok(series)))
            }
        };
        Ok(Self {
            series,
            remarks,
            decoder_warnings,
        })
    }

    /// What there is to tell, once every series has been read.
    pub fn finish(mut self) -> Remarks {
        self.decoder_warnings.report(&mut self.remarks);
        self.remarks
    }
}

impl Iterator for SeriesReader {
    type Item = Result<Series, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let series = self.series.next()?;
        if let Ok(Series { label, .. }) = &series
            && let (Some(name), Some(count)) = (&label.name, label.skipped)
        {
            let name = super::quoted(name);
            let message = format_args!("skipped {count} missing value(s) in column {name}");
            self.remarks.omit("missing_values", count, message);
        }
        Some(series)
    }
}

impl SeriesOptions<'_> {
    fn kind_of(&self, content: &Content, path: Option<&Path>) -> Kind {
        let suffix = path.and_then(suffix_of_content).unwrap_or_default();
        let named = |suffixes: &[&str]| suffixes.contains(&suffix.as_str());
        if self.symbols.unit.is_some() {
            return Kind::Plain;
        } else if self.fasta {
            return Kind::Fasta;
        } else if edf::recognizes(content.head(), named(&edf::SUFFIXES)) {
            return Kind::Recording;
        } else if npy::archive::recognizes(content.head(), named(&["npz"])) {
            return Kind::Archive;
        } else if content.head().starts_with(npy::MAGIC) || named(&["npy"]) {
            return Kind::Array;
        } else if self.table.is_some() {
            return Kind::Table;
        }
        match text::head(content, self.symbols.encoding) {
            head if fasta::recognizes(&head) => Kind::Fasta,
            head if fastq::recognizes(&head) || named(&fastq::SUFFIXES) => Kind::Fastq,
            _ if named(&fasta::SUFFIXES) => Kind::Fasta,
            head if table::looks_numeric(&head) => Kind::Numerals,
            _ => Kind::Plain,
        }
    }

    /// An option that would be ignored is refused.
    fn check_fit(&self, kind: Kind, table: &TableOptions) -> Result<(), ReadError> {
        let refuse = |option, kind| Err(ReadError::Inapplicable { option, kind });
        if self.transpose && !matches!(kind, Kind::Array | Kind::Archive) {
            return refuse("--transpose", "anything but a NumPy array");
        }
        let kind = match kind {
            Kind::Recording => "an EDF or BDF recording",
            Kind::Array | Kind::Archive => "a NumPy array",
            _ => return Ok(()),
        };
        let for_text = [
            ("--alphabet", self.symbols.listing.is_some()),
            ("--delimiter", table.delimiter.is_some()),
            ("--decimal", table.decimal_mark.is_some()),
            ("--first-row", table.first_row.is_some()),
        ];
        let given = for_text.into_iter().find(|&(_, given)| given);
        given.map_or(Ok(()), |(option, _)| refuse(option, kind))
    }
}

/// `fa` for `a.FA` and for `a.fa.gz`.
fn suffix_of_content(path: &Path) -> Option<String> {
    const COMPRESSED: [&str; 4] = ["lzc", "gz", "bgz", "z"];
    let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
    let mut suffixes = name.split_once('.')?.1.rsplit('.');
    suffixes
        .find(|suffix| !COMPRESSED.contains(suffix))
        .map(str::to_owned)
}

fn records(
    content: Content,
    options: SymbolOptions,
    next_record: fn(&mut Lines) -> Result<Option<Record>, ReadError>,
) -> Result<SeriesStream, ReadError> {
    let listing = options.listing.map(str::to_ascii_uppercase);
    let alphabet = listing.map(|listing| Alphabet::from_listing(Unit::Char, &listing));
    let alphabet = alphabet.transpose()?;
    let mut lines = Lines::new(TextStream::new(content, options.encoding, &[])?);
    let records = std::iter::from_fn(move || next_record(&mut lines).transpose());
    Ok(Box::new(
        records.map(move |record| record?.into_series(alphabet.as_ref())),
    ))
}

fn whole(
    content: Content,
    options: SymbolOptions,
    remarks: &mut Remarks,
) -> Result<Series, ReadError> {
    let bytes = options.bytes(content, remarks)?;
    let uncut = options.uncut(&bytes, remarks)?;
    let (unit, symbols) = match (uncut, options.unit, options.listing) {
        // A count does not care how symbols are numbered, so characters can stand for themselves.
        // Finding and looking up their alphabet would add a quarter to the time.
        (Uncut::Text(text), None | Some(Unit::Char), None) => {
            let text = text::without_final_newline(&text);
            let mut symbols = Vec::with_capacity(text.chars().count());
            symbols.extend(text.chars().map(Symbol::from));
            (Unit::Char, symbols)
        }
        (uncut, ..) => {
            let sequence = options.cut(uncut)?;
            (sequence.alphabet.unit(), sequence.symbols)
        }
    };
    Ok(Series {
        label: Label::new(None, unit.name()),
        values: Values::Symbols(symbols),
    })
}
