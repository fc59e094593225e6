//! Finding out what separates the cells of a table.

use super::number::{DecimalMark, is_number};
use super::rows::{Delimiter, Row, most, sample};
use super::{TableError, TableOptions};
use crate::readers::columns::{Selector, same_name};
use crate::readers::excerpt;

/// The separator that a first line such as `sep=;` declares.
pub(super) fn declared_delimiter(text: &str) -> Option<Delimiter> {
    match text.lines().next()?.trim_matches('"').as_bytes() {
        [b's', b'e', b'p', b'=', byte] => Some(Delimiter::Byte(*byte)),
        _ => None,
    }
}

/// The separator under which most rows have several cells, a number among them. Commas and spaces
/// come late, because they also occur inside numbers and text.
fn likely_delimiter(text: &str) -> Delimiter {
    let some_number: fn(&Row) -> bool = |row| row.count() > 1 && row.has_number();
    let only_numbers: fn(&Row) -> bool = |row| row.count() > 1 && row.cells().all(is_number);
    let candidates = [
        (Delimiter::Byte(b'\t'), some_number),
        (Delimiter::Byte(b';'), some_number),
        (Delimiter::Byte(b'|'), some_number),
        (Delimiter::Spaces, only_numbers),
        (Delimiter::Byte(b','), some_number),
        (Delimiter::None, Row::has_number),
        (Delimiter::Spaces, some_number),
    ];
    let scores = candidates.map(|(delimiter, fits)| {
        let score = sample(text, delimiter).into_iter().filter(fits).count();
        (delimiter, score)
    });
    let best = scores.iter().map(|(_, score)| *score).max().unwrap_or(0);
    let chosen = scores.iter().find(|(_, score)| 2 * score > best);
    // Without any number, a comma gives the most helpful error.
    chosen.map_or(Delimiter::Byte(b','), |(delimiter, _)| *delimiter)
}

/// Rows such as `1,5` and `1 234` are one number or two; the rest of the table has to say which.
pub(super) fn detect_delimiter(
    text: &str,
    options: &TableOptions,
) -> Result<Delimiter, TableError> {
    if options.labels {
        return Ok(between_labels(text, options));
    }
    let likely = likely_delimiter(text);
    if ![Delimiter::Byte(b','), Delimiter::Spaces].contains(&likely) {
        return Ok(likely);
    }
    let lines = sample(text, Delimiter::None);
    let Some(first) = lines.iter().position(Row::has_number) else {
        return Ok(likely);
    };
    let split = sample(text, likely);
    let (above, data) =
        split.split_at(split.partition_point(|row| row.number < lines[first].number));
    let never_one_number = |line: &Row| {
        let row = split
            .binary_search_by_key(&line.number, |row| row.number)
            .map(|index| &split[index]);
        !line.has_number() && row.is_ok_and(|row| row.width() > 1 && row.cells().all(is_number))
    };
    let asks_for_more = options
        .columns
        .iter()
        .any(|column| matches!(column, Selector::Number(2..)));
    let names_a_line = |line: &Row| options.names().any(|name| same_name(line.cell(0), name));
    if asks_for_more || lines.iter().any(never_one_number) {
        return Ok(likely);
    }
    if lines[..first].iter().any(names_a_line) {
        return Ok(Delimiter::None);
    }
    let uneven = || data.iter().any(|row| row.width() == 1 && row.has_number());
    let decimal_commas =
        likely == Delimiter::Byte(b',') && options.decimal_mark == Some(DecimalMark::Comma);
    match above.last().map(Row::width) {
        Some(2..) => Ok(likely),
        Some(_) => Ok(Delimiter::None),
        None if uneven() || decimal_commas => Ok(Delimiter::None),
        None => Err(TableError::OneNumberOrTwo {
            row: lines[first].number,
            cell: excerpt(lines[first].cell(0)),
        }),
    }
}

/// Numbers are no guide here. Labels may well hold spaces, so those separate cells only in a single
/// row, or where the columns asked for need it.
fn between_labels(text: &str, options: &TableOptions) -> Delimiter {
    let splits_most_rows =
        |&delimiter: &Delimiter| most(&sample(text, delimiter), |row| row.count() > 1);
    let candidates = b"\t;|,".map(Delimiter::Byte);
    if let Some(delimiter) = candidates.into_iter().find(splits_most_rows) {
        return delimiter;
    }
    let lines = sample(text, Delimiter::None);
    let is_a_line = |name: &str| lines.iter().any(|line| same_name(line.cell(0), name));
    let needs_spaces = |column: &Selector| match column {
        Selector::Name(name) => !is_a_line(name),
        Selector::Number(2..) => true,
        Selector::Number(_) | Selector::All => splits_most_rows(&Delimiter::Spaces),
    };
    if lines.len() == 1 || options.columns.iter().any(needs_spaces) {
        Delimiter::Spaces
    } else {
        Delimiter::None
    }
}

/// Whether `head`, the start of a text, is rows of numbers rather than a string of symbols.
pub(in crate::readers) fn looks_numeric(head: &str) -> bool {
    // A long run of digits is more likely a line of a binary sequence than a number.
    const LONGEST_NUMBER: usize = 26;
    let delimiter = likely_delimiter(head);
    let sample = sample(head, delimiter);
    let is_value = |cell: &str| cell.len() <= LONGEST_NUMBER && is_number(cell);
    let is_data = |row: &&Row| match delimiter {
        Delimiter::Spaces => row.cells().all(is_value),
        _ => row.cells().any(is_value),
    };
    let data_rows = sample.iter().filter(is_data).count();
    data_rows >= 2 && 2 * data_rows > sample.len()
}
