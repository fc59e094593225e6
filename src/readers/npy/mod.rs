//! Columns from NumPy's `.npy` files.

mod element;
mod header;
mod literal;

pub(super) use header::MAGIC;

use super::columns::{self, Missing, Selector, listed, numbered};
use super::error::FormatError;
use super::lanes::{Lanes, Records, Span};
use super::{Hint, MAX_SERIES_BYTES, ReadError, Remarks, SeriesStream, excerpt};
use crate::analysis::series::{Label, Series, Values};
use element::Element;
use header::{Columns, Header};
use std::io::BufRead;

/// More columns than this suggest a transposed array or a damaged header.
const MAX_COLUMNS: u64 = 1 << 16;

#[derive(Debug, thiserror::Error)]
pub enum NpyError {
    #[error("byte 0: this is not a NumPy array; --unit byte takes the file as it is")]
    NoMagic,
    #[error("byte 6: version {0}.{1} of the .npy format is unknown")]
    Version(u8, u8),
    #[error("byte 8: the array's header claims an impossible length of {0} bytes")]
    HeaderLength(usize),
    #[error("cut short at byte {0}, in the array's header")]
    CutInHeader(usize),
    #[error("byte {0}: the array's header is not a dictionary of type, order and shape")]
    Syntax(usize),
    #[error("the array's header has no possible value for '{0}'")]
    Key(&'static str),
    #[error("the fields in the array's header are damaged, or hold Python objects")]
    Fields,
    #[error("the array has {0} dimensions; save one of 1 or 2, with a column for each series")]
    Dimensions(usize),
    #[error("the array's shape leaves no room for any value")]
    Empty,
    #[error("the type {0:?} in the array's header is not numeric")]
    NotNumbers(String),
    #[error(
        "the array's header claims {0} columns, and at most {MAX_COLUMNS} are measured at once; give --transpose if the rows are the series, or choose with --column"
    )]
    TooManyColumns(u64),
    #[error("cut short at byte {end}; by the shape in its header the array ends at byte {claimed}")]
    Cut { end: u64, claimed: u64 },
    #[error("by the shape in its header the array ends at byte {0}, but the file goes on")]
    Overlong(u64),
    #[error(
        "column {column:?}, index {index}: the value is missing or not finite; --missing skip leaves such values out"
    )]
    MissingValue { column: String, index: usize },
}

impl FormatError for NpyError {}

pub(super) struct ArrayOptions<'a> {
    pub columns: &'a [Selector],
    pub missing: Missing,
    pub transpose: bool,
}

struct Column {
    name: String,
    element: Element,
    /// Where its first element lies in the data.
    offset: u64,
}

/// The chosen columns, or all. The file's length is checked before the first is returned.
pub(super) fn read(
    mut input: impl BufRead,
    options: &ArrayOptions,
    remarks: &mut Remarks,
) -> Result<SeriesStream, ReadError> {
    let mut header = Header::read(&mut input)?;
    if options.transpose && matches!(header.columns, Columns::Fields { .. }) {
        return Err(ReadError::Inapplicable {
            option: "--transpose",
            kind: "an array with named fields",
        });
    }
    // As in a table, a single row is a series written across.
    if options.transpose || header.rows == 1 && options.columns.is_empty() {
        header.transpose();
    }
    let chosen = choose(&header, options, remarks)?;
    let mut lanes = deal_all(&mut input, &header, &chosen)?;

    let missing = options.missing;
    let series = chosen
        .into_iter()
        .enumerate()
        .flat_map(move |(lane, column)| {
            let parts: &[_] = match column.element.complex {
                true => &[" real", " imaginary"],
                false => &[""],
            };
            match lanes.take(lane) {
                Ok(bytes) => (parts.iter().enumerate())
                    .map(|(part, suffix)| column.series(&bytes, part, suffix, missing))
                    .collect(),
                Err(error) => vec![Err(error.into())],
            }
        });
    Ok(Box::new(series))
}

fn choose(
    header: &Header,
    options: &ArrayOptions,
    remarks: &mut Remarks,
) -> Result<Vec<Column>, ReadError> {
    let (count, names) = match &header.columns {
        Columns::Uniform { count, .. } => (*count, Vec::new()),
        Columns::Fields { fields, .. } => (
            fields.len() as u64,
            fields.iter().map(|field| field.name.as_str()).collect(),
        ),
    };
    let known = match names[..] {
        [] => format!("the array has {count} column(s), numbered from 1"),
        _ => format!("the array's fields are {}", numbered(&names)),
    };
    let columns = columns::Columns {
        noun: "column",
        count: count.try_into().unwrap_or(usize::MAX),
        names,
        known,
    };
    let column = |index: usize| match &header.columns {
        &Columns::Uniform {
            element,
            contiguous,
            ..
        } => Ok(Column {
            name: (index + 1).to_string(),
            element,
            offset: index as u64 * element.size() * if contiguous { header.rows } else { 1 },
        }),
        Columns::Fields { fields, .. } => Ok(Column {
            name: fields[index].name.clone(),
            element: fields[index]
                .element
                .clone()
                .map_err(NpyError::NotNumbers)?,
            offset: fields[index].offset,
        }),
    };
    if let Some(indices) = columns.choose(options.columns)? {
        return indices.into_iter().map(column).collect();
    }
    if count > MAX_COLUMNS {
        return Err(NpyError::TooManyColumns(count).into());
    }
    if columns.names.is_empty() && count > header.rows && !options.transpose {
        remarks.hints.push(Hint::WideArray {
            rows: header.rows,
            columns: count,
        });
    }
    let (numeric, others): (Vec<_>, Vec<_>) =
        (0..columns.count).partition(|&at| column(at).is_ok());
    if numeric.is_empty() {
        return Err(others
            .first()
            .and_then(|&at| column(at).err())
            .unwrap_or(NpyError::Empty.into()));
    }
    let names = listed(
        others
            .iter()
            .map(|&at| format!("{:?}", excerpt(columns.names[at]))),
    );
    let count = others.len() as u64;
    remarks.omit(
        "columns",
        count,
        format_args!("left out {count} field(s) without numbers: {names}"),
    );
    numeric.into_iter().map(column).collect()
}

fn deal_all(
    input: &mut impl BufRead,
    header: &Header,
    chosen: &[Column],
) -> Result<Lanes, ReadError> {
    let (row_length, contiguous) = match header.columns {
        Columns::Uniform {
            count,
            element,
            contiguous,
        } => (count * element.size(), contiguous),
        Columns::Fields { row_length, .. } => (row_length, false),
    };
    // Columns that each lie in one piece make one long record.
    let (record_count, record_rows) = if contiguous {
        (1, header.rows)
    } else {
        (header.rows, 1)
    };
    let mut spans = Vec::new();
    for (
        lane,
        Column {
            name,
            element,
            offset,
        },
    ) in chosen.iter().enumerate()
    {
        if header.rows * element.size() > MAX_SERIES_BYTES {
            let column = format!(
                "by the header's {} rows, column {:?}",
                header.rows,
                excerpt(name)
            );
            return Err(ReadError::SeriesTooLarge(column));
        }
        let bytes = *offset..offset + record_rows * element.size();
        spans.push(Span { lane, bytes });
    }
    let record_length = record_rows * row_length;
    let records = Records::new(record_length, spans);
    let claimed = header.length + record_count * record_length;
    let mut lanes = Lanes::new(chosen.len());
    for done in 0..record_count {
        let read = records.deinterleave(input, &mut lanes)?;
        if read < record_length {
            let end = header.length + done * record_length + read;
            return Err(NpyError::Cut { end, claimed }.into());
        }
    }
    match input.fill_buf()? {
        [] => Ok(lanes),
        _ => Err(NpyError::Overlong(claimed).into()),
    }
}

impl Column {
    fn series(
        &self,
        bytes: &[u8],
        part: usize,
        suffix: &str,
        missing: Missing,
    ) -> Result<Series, ReadError> {
        let decoded = self.element.decode(bytes, part);
        let name = format!("{}{suffix}", self.name);
        if let (Some(index), Missing::Error) = (decoded.first_missing, missing) {
            let column = excerpt(&name);
            return Err(NpyError::MissingValue { column, index }.into());
        }
        Ok(Series {
            label: Label {
                skipped: Some(decoded.missing),
                ..Label::new(Some(name), "number")
            },
            values: Values::Numbers(decoded.numbers),
        })
    }
}
