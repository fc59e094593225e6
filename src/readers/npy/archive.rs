//! `.npz` files: zip archives with a `.npy` file for each array.

use super::header::{Header, Item};
use super::{ArrayOptions, Column, MAX_SERIES, NpyError, collect, decode};
use crate::format::input::Input;
use crate::format::{self, zip};
use crate::readers::columns::{ColumnError, Selector, listed, same_name};
use crate::readers::lanes::Lanes;
use crate::readers::{Hint, ReadError, Remarks, SeriesStream, excerpt, quoted};
use std::io::{self, BufRead, BufReader, Read};

const SUFFIX: &str = ".npy";
/// More than a message lists.
const KEPT_NAMES: usize = 16;
const MAX_NAME: usize = 255;

pub(in crate::readers) fn recognizes(head: &[u8], has_suffix: bool) -> bool {
    has_suffix && head.starts_with(b"PK")
        || zip::first_name(head).is_some_and(|name| name.ends_with(SUFFIX.as_bytes()))
}

struct Content<'a, R>(zip::Entry<'a, R>);

impl<R: Read> Read for Content<'_, R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.0.read(room).map_err(explain)
    }
}

fn explain(error: format::Error) -> io::Error {
    match error {
        format::Error::Read(error) => error,
        _ => io::Error::other(format!("the archive cannot be read: {error}")),
    }
}

/// The series of the chosen arrays, or of all, in the archive's order. Every entry is checked before
/// the first is returned.
pub(in crate::readers) fn read(
    input: impl Read,
    options: &ArrayOptions,
    remarks: &mut Remarks,
) -> Result<SeriesStream, ReadError> {
    let (mut input, mut lanes, mut columns) = (Input::new(input), Lanes::new(0), Vec::new());
    let takes_all = options.columns.is_empty() || options.columns.contains(&Selector::All);
    let mut unmatched: Vec<_> = options.columns.iter().collect();
    let (mut known, mut left_out, mut left_out_count) = (Vec::new(), Vec::new(), 0);
    for number in 1.. {
        let Some(entry) = zip::next_entry(&mut input).map_err(explain)? else {
            break;
        };
        let name = String::from_utf8_lossy(&entry.name).into_owned();
        let name = name.strip_suffix(SUFFIX).unwrap_or(&name);
        let mut content = BufReader::with_capacity(1 << 16, Content(entry));
        known.extend((known.len() < KEPT_NAMES).then(|| format!("{number} {}", quoted(name))));
        unmatched.retain(|selector| within(selector, name, number).is_none());
        let selectors: Vec<_> = options
            .columns
            .iter()
            .filter_map(|it| within(it, name, number))
            .collect();
        if takes_all || !selectors.is_empty() {
            let options = ArrayOptions {
                columns: if selectors.contains(&Selector::All) {
                    &[]
                } else {
                    &selectors
                },
                ..*options
            };
            match read_array(&mut content, name, &options, &mut lanes, remarks) {
                Ok(more) => columns.extend(more),
                Err(error) if takes_all && holds_no_series(&error) => {
                    left_out_count += 1;
                    left_out.extend((left_out.len() < KEPT_NAMES).then(|| quoted(name)));
                }
                Err(error) => return Err(NpyError::InArray(excerpt(name), Box::new(error)).into()),
            }
        }
        if columns.len() as u64 > MAX_SERIES {
            return Err(NpyError::TooManySeries.into());
        }
        io::copy(&mut content, &mut io::sink())?;
    }
    input.skip_rest().map_err(explain)?;
    if let Some(selector) = unmatched.first() {
        return Err(ReadError::from(ColumnError::Unknown {
            noun: "array",
            wanted: excerpt(&selector.to_string()),
            known: format!("the arrays are {}", listed(known.into_iter())),
        }));
    } else if columns.is_empty() {
        return Err(NpyError::NoArrays.into());
    }
    let names = listed(left_out.into_iter());
    let message =
        format_args!("left out {left_out_count} array(s) without a series of numbers: {names}");
    remarks.omit("arrays", left_out_count, message);
    Ok(decode(columns, lanes, options.missing))
}

/// What a selector chooses of an array: all by its name or number, and a column by `NAME COLUMN`.
fn within(selector: &Selector, name: &str, number: usize) -> Option<Selector> {
    match selector {
        Selector::Name(wanted) if !same_name(name, wanted) => {
            let column = wanted.strip_prefix(name)?.strip_prefix(' ')?;
            Some(
                (column.parse())
                    .map_or_else(|_| Selector::Name(column.to_owned()), Selector::Number),
            )
        }
        Selector::Number(wanted) if *wanted != number => None,
        _ => Some(Selector::All),
    }
}

/// Whether an entry is merely something else, such as a sampling rate or the names of the channels.
fn holds_no_series(error: &ReadError) -> bool {
    use NpyError::{Empty, Fields, NoMagic, NotNumbers, Scalar};
    matches!(
        error.cause::<NpyError>(),
        Some(Empty | Fields | NoMagic | NotNumbers(_) | Scalar)
    )
}

fn read_array(
    input: &mut impl BufRead,
    name: &str,
    options: &ArrayOptions,
    lanes: &mut Lanes,
    remarks: &mut Remarks,
) -> Result<Vec<Column>, ReadError> {
    let header = Header::read(input)?;
    let is_vector = header.shape.len() == 1 && matches!(header.item, Item::Number(_));
    // Times and labels lie beside the array that `--transpose` is meant for.
    let options = ArrayOptions {
        transpose: options.transpose && !is_vector,
        ..*options
    };
    let mut own = Remarks::default();
    let mut columns = collect(input, &header, &options, lanes, &mut own)?;
    // A name is repeated for every series, and a zip entry's can take 64 KiB.
    let name: String = name.chars().take(MAX_NAME).collect();
    for column in &mut columns {
        column.name = match is_vector {
            true => name.clone(),
            false => format!("{name} {}", column.name),
        };
    }
    for mut omission in own.omissions {
        omission.message = format!("array {name:?}: {}", omission.message);
        remarks.omissions.push(omission);
    }
    let in_array = |hint| Hint::InArray(name.clone(), Box::new(hint));
    remarks.hints.extend(own.hints.into_iter().map(in_array));
    Ok(columns)
}
