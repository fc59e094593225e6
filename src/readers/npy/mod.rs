//! Series from NumPy's `.npy` and `.npz` files.

pub(super) mod archive;
mod element;
mod header;
mod layout;
mod literal;

pub(super) use header::MAGIC;

use super::columns::{self, Missing, Selector, listed, numbered};
use super::error::FormatError;
use super::lanes::{Lanes, Records, Span, skip};
use super::{MAX_SERIES_BYTES, ReadError, Remarks, SeriesStream, excerpt, quoted};
use crate::analysis::series::{Label, Series, Values};
use element::Element;
use header::{Header, Item};
use layout::Layout;
use std::io::BufRead;

/// More columns than this suggest a transposed array or a damaged header.
const MAX_COLUMNS: u64 = 1 << 16;
/// In all epochs and arrays of a file. Each takes memory before any data has come.
const MAX_SERIES: u64 = 1 << 18;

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
    #[error("the array has 0 dimensions, so it is a single value and no series")]
    Scalar,
    #[error("the array's shape leaves no room for any value")]
    Empty,
    #[error("the type {0:?} in the array's header is not numeric")]
    NotNumbers(String),
    #[error(
        "the array's header claims {0} columns, and at most {MAX_COLUMNS} are measured at once; give --transpose if the rows are the series, or choose with --column"
    )]
    TooManyColumns(u64),
    #[error("the file has more than {MAX_SERIES} series; choose some with --column")]
    TooManySeries,
    #[error("array {0:?}: {1}")]
    InArray(String, Box<ReadError>),
    #[error("the archive holds no array of numbers")]
    NoArrays,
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

/// A series whose bytes are collected in a lane.
struct Column {
    name: String,
    element: Element,
    /// Where its first element lies in the data.
    offset: u64,
}

/// The chosen series, or all. The file's length is checked before the first is returned.
pub(super) fn read(
    mut input: impl BufRead,
    options: &ArrayOptions,
    remarks: &mut Remarks,
) -> Result<SeriesStream, ReadError> {
    let header = Header::read(&mut input)?;
    if options.transpose && matches!(header.item, Item::Fields(_)) {
        return Err(ReadError::Inapplicable {
            option: "--transpose",
            kind: "an array with named fields",
        });
    }
    let mut lanes = Lanes::new(0);
    let columns = collect(&mut input, &header, options, &mut lanes, remarks)?;
    Ok(decode(columns, lanes, options.missing))
}

/// Reads the data after a header into a new lane for each column returned.
fn collect(
    input: &mut impl BufRead,
    header: &Header,
    options: &ArrayOptions,
    lanes: &mut Lanes,
    remarks: &mut Remarks,
) -> Result<Vec<Column>, ReadError> {
    let layout = Layout::new(header, options, remarks);
    let channels = choose(header, &layout, options, remarks)?;
    if layout.epochs().saturating_mul(channels.len() as u64) > MAX_SERIES {
        return Err(NpyError::TooManySeries.into());
    }
    let mut columns = Vec::new();
    for epoch in 0..layout.epochs() {
        let (prefix, offset) = layout.epoch(epoch);
        columns.extend(channels.iter().map(|channel| Column {
            name: format!("{prefix}{}", channel.name),
            element: channel.element,
            offset: offset + channel.offset,
        }));
    }
    deal_all(input, header, &layout, &columns, lanes)?;
    Ok(columns)
}

fn decode(columns: Vec<Column>, mut lanes: Lanes, missing: Missing) -> SeriesStream {
    let series = move |(lane, column): (usize, Column)| {
        let parts = 0..1 + usize::from(column.element.complex);
        match lanes.take(lane) {
            Ok(bytes) => parts
                .map(|part| column.series(&bytes, part, missing))
                .collect(),
            Err(error) => vec![Err(error.into())],
        }
    };
    Box::new(columns.into_iter().enumerate().flat_map(series))
}

/// The columns of the first epoch.
fn choose(
    header: &Header,
    layout: &Layout,
    options: &ArrayOptions,
    remarks: &mut Remarks,
) -> Result<Vec<Column>, ReadError> {
    let (count, names) = match &header.item {
        Item::Number(_) => (layout.channels.length, Vec::new()),
        Item::Fields(fields) => (
            fields.len() as u64,
            fields.iter().map(|field| field.name.as_str()).collect(),
        ),
    };
    let noun = if layout.has_epochs() {
        "channel"
    } else {
        "column"
    };
    let known = match names[..] {
        [] => format!("the array has {count} {noun}(s), numbered from 1"),
        _ => format!("the array's fields are {}", numbered(&names)),
    };
    let columns = columns::Columns {
        noun,
        count: count.try_into().unwrap_or(usize::MAX),
        names,
        known,
    };
    let column = |index: usize| match &header.item {
        &Item::Number(element) => Ok(Column {
            name: (index + 1).to_string(),
            element,
            offset: index as u64 * layout.channels.stride,
        }),
        Item::Fields(fields) => Ok(Column {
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
    let (numeric, others): (Vec<_>, Vec<_>) =
        (0..columns.count).partition(|&at| column(at).is_ok());
    if numeric.is_empty() {
        let fault = others.first().and_then(|&at| column(at).err());
        return Err(fault.unwrap_or(NpyError::Empty.into()));
    }
    let names = listed(others.iter().map(|&at| quoted(columns.names[at])));
    let count = others.len() as u64;
    let message = format_args!("left out {count} field(s) without numbers: {names}");
    remarks.omit("columns", count, message);
    numeric.into_iter().map(column).collect()
}

/// The data is a row of blocks. A block has a record for each sample, and in that an item of each of
/// its series.
fn deal_all(
    input: &mut impl BufRead,
    header: &Header,
    layout: &Layout,
    columns: &[Column],
    lanes: &mut Lanes,
) -> Result<(), ReadError> {
    let samples = layout.samples;
    let is_too_large = |column: &&Column| samples.length * column.element.size() > MAX_SERIES_BYTES;
    if let Some(column) = columns.iter().find(is_too_large) {
        let (rows, name) = (samples.length, quoted(&column.name));
        let column = format!("by the header's {rows} rows, column {name}");
        return Err(ReadError::SeriesTooLarge(column));
    }
    // A series that lies in one piece is read as one long record.
    let (record_count, record_samples) = match header.item {
        Item::Number(_) if samples.stride == header.item_size => (1, samples.length),
        _ => (samples.length, 1),
    };
    let block_length = samples.length * samples.stride;
    let record_length = record_samples * samples.stride;
    let mut placed: Vec<_> = columns.iter().zip(lanes.add(columns.len())..).collect();
    placed.sort_unstable_by_key(|(column, _)| column.offset);

    let mut position = 0;
    let advance = |position: &mut u64, read: u64, wanted: u64| {
        *position += read;
        match read < wanted {
            true => Err(NpyError::Cut {
                end: header.length + *position,
                claimed: header.end(),
            }),
            false => Ok(()),
        }
    };
    for block in placed.chunk_by(|a, b| a.0.offset / block_length == b.0.offset / block_length) {
        let start = block[0].0.offset / block_length * block_length;
        let gap = start - position;
        advance(&mut position, skip(input, gap)?, gap)?;
        let spans = block.iter().map(|&(column, lane)| {
            let offset = column.offset - start;
            let bytes = offset..offset + record_samples * column.element.size();
            Span { lane, bytes }
        });
        let records = Records::new(record_length, spans.collect());
        for _ in 0..record_count {
            let read = records.deinterleave(input, lanes)?;
            advance(&mut position, read, record_length)?;
        }
    }
    let gap = header.end() - header.length - position;
    advance(&mut position, skip(input, gap)?, gap)?;
    match input.fill_buf()? {
        [] => Ok(()),
        _ => Err(NpyError::Overlong(header.end()).into()),
    }
}

impl Column {
    fn series(&self, bytes: &[u8], part: usize, missing: Missing) -> Result<Series, ReadError> {
        let decoded = self.element.decode(bytes, part);
        let name = match self.element.complex {
            true => format!("{} {}", self.name, ["real", "imaginary"][part]),
            false => self.name.clone(),
        };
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
