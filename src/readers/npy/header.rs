//! The header of a `.npy` file, and the columns that it describes.

use super::NpyError;
use super::element::{Element, size_of_type};
use super::literal::Literal;
use crate::readers::lanes::next_bytes;
use crate::readers::{ReadError, excerpt};
use std::io::Read;

pub(in crate::readers) const MAGIC: &[u8] = b"\x93NUMPY";
/// NumPy itself stops at 10,000.
const MAX_TEXT_BYTES: usize = 1 << 16;

/// An array as a table.
pub(super) struct Header {
    pub length: u64,
    pub rows: u64,
    pub columns: Columns,
}

pub(super) enum Columns {
    Uniform {
        count: u64,
        element: Element,
        /// Whether each column lies in one piece, rather than each row.
        contiguous: bool,
    },
    /// Those of a structured array.
    Fields { fields: Vec<Field>, row_length: u64 },
}

pub(super) struct Field {
    pub name: String,
    pub offset: u64,
    /// The error is the name of a type that is not numeric.
    pub element: Result<Element, String>,
}

impl Header {
    pub fn read(input: &mut impl Read) -> Result<Self, ReadError> {
        let (text, start, length) = read_text(input)?;
        let dictionary =
            Literal::parse(&text).map_err(|offset| NpyError::Syntax(start + offset))?;
        let shape = dictionary.get("shape").and_then(Literal::counts);
        let (rows, count) = match shape.ok_or(NpyError::Key("shape"))?[..] {
            [rows] => (rows, 1),
            [rows, count] => (rows, count),
            ref shape => return Err(NpyError::Dimensions(shape.len()).into()),
        };
        if rows == 0 || count == 0 {
            return Err(NpyError::Empty.into());
        }
        let Some(&Literal::Flag(fortran_order)) = dictionary.get("fortran_order") else {
            return Err(NpyError::Key("fortran_order").into());
        };
        let description = dictionary.get("descr").ok_or(NpyError::Key("descr"))?;
        let (size, columns) = match description {
            Literal::Items(fields) if count == 1 => {
                let (fields, row_length) = place(fields).ok_or(NpyError::Fields)?;
                (row_length, Columns::Fields { fields, row_length })
            }
            _ => {
                let element = element_of(description).map_err(NpyError::NotNumbers)?;
                let contiguous = count == 1 || fortran_order;
                (
                    element.size(),
                    Columns::Uniform {
                        count,
                        element,
                        contiguous,
                    },
                )
            }
        };
        // Every offset is then small enough too.
        let end = product(&[rows, count, size]).and_then(|bytes| bytes.checked_add(length));
        end.ok_or(NpyError::Key("shape"))?;
        Ok(Self {
            length,
            rows,
            columns,
        })
    }

    /// Makes the rows of an array without fields its columns.
    pub fn transpose(&mut self) {
        if let Columns::Uniform {
            count, contiguous, ..
        } = &mut self.columns
        {
            std::mem::swap(count, &mut self.rows);
            *contiguous = *count == 1 || !*contiguous;
        }
    }
}

fn product(factors: &[u64]) -> Option<u64> {
    factors
        .iter()
        .try_fold(1u64, |product, &factor| product.checked_mul(factor))
}

fn element_of(description: &Literal) -> Result<Element, String> {
    match description {
        Literal::Text(name) => Element::named(name).ok_or_else(|| excerpt(name)),
        _ => Err("record".to_owned()),
    }
}

/// The fields of a record, and its length. Each is a name, a type and perhaps a shape.
fn place(descriptions: &[Literal]) -> Option<(Vec<Field>, u64)> {
    let (mut fields, mut offset) = (Vec::new(), 0u64);
    for description in descriptions {
        let (name, kind, shape) = match description.items()? {
            [name, kind] => (name, kind, None),
            [name, kind, shape] => (name, kind, Some(shape.counts()?)),
            _ => return None,
        };
        // A title may stand before the name.
        let &Literal::Text(name) = name.items().map_or(Some(name), <[_]>::last)? else {
            return None;
        };
        let size = match kind {
            Literal::Text(kind) => size_of_type(kind)?,
            record => place(record.items()?)?.1,
        };
        // A field without a name is padding.
        if !name.is_empty() {
            let element = shape
                .as_ref()
                .map_or_else(|| element_of(kind), |_| Err("array".to_owned()));
            fields.push(Field {
                name: name.to_owned(),
                offset,
                element,
            });
        }
        offset = offset.checked_add(size.checked_mul(product(&shape.unwrap_or_default())?)?)?;
    }
    Some((fields, offset))
}

/// The header's text, and the offsets at which it starts and ends.
fn read_text(input: &mut impl Read) -> Result<(String, usize, u64), ReadError> {
    let mut end = 0;
    let mut take = |count| {
        let bytes = next_bytes(input, count)?;
        end += bytes.len();
        match bytes.len() < count {
            true => Err(ReadError::from(NpyError::CutInHeader(end))),
            false => Ok(bytes),
        }
    };
    if take(MAGIC.len())? != MAGIC {
        return Err(NpyError::NoMagic.into());
    }
    let version = take(2)?;
    let length_bytes = match version[..] {
        [1, 0] => take(2)?,
        [2 | 3, 0] => take(4)?,
        _ => return Err(NpyError::Version(version[0], version[1]).into()),
    };
    let claimed = (length_bytes.iter().rev()).fold(0, |sum, &byte| sum << 8 | usize::from(byte));
    if claimed > MAX_TEXT_BYTES {
        return Err(NpyError::HeaderLength(claimed).into());
    }
    let bytes = take(claimed)?;
    let text = match version[0] {
        3 => String::from_utf8_lossy(&bytes).into_owned(),
        _ => bytes.into_iter().map(char::from).collect(),
    };
    Ok((text, end - claimed, end as u64))
}
