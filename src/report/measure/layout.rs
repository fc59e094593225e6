//! The pieces that the text reports share.

use crate::report::counted;
use crate::report::safe;
use crate::report::screen::Screen;
use crate::report::table::{self, Column};
use crate::textbook::{Alphabet, Sequence, Symbol};
use std::io::{self, Write};

/// How many symbols a table lists unless asked for more.
pub(super) const LISTED_SYMBOLS: usize = 20;

/// A column of names, then columns of numbers.
pub(super) fn columns(name: &'static str, numbers: &[&'static str]) -> Vec<Column> {
    let numbers = numbers.iter().copied().map(Column::number);
    [Column::whole(name)].into_iter().chain(numbers).collect()
}

/// Aligned columns. Nothing is clipped to the screen: most cells are numbers.
pub(super) fn table(
    out: &mut dyn Write,
    columns: &[Column],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> io::Result<()> {
    let rows = rows.into_iter().map(table::plain_row);
    table::write(&mut Screen::new(out, None, false), columns, rows)
}

pub(super) fn decimal(value: f64) -> String {
    format!("{value:.4}")
}

/// `19 chars over an alphabet of 5`.
pub(super) fn describe(input: &Sequence) -> String {
    let length = counted(input.symbols.len(), input.alphabet.unit().name());
    format!("{length} over an alphabet of {}", input.alphabet.len())
}

/// Symbols made visible, and cut to what a cell can hold.
pub(super) fn shown(alphabet: &Alphabet, symbols: &[Symbol]) -> String {
    const LONGEST: usize = 40;
    shortened(safe::visible_symbols(alphabet, symbols), LONGEST)
}

pub(super) fn shortened(mut text: String, most_chars: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(most_chars) {
        text.replace_range(end.., "…");
    }
    text
}
