//! Telling a row of units from a row of data.

use super::number::is_word;
use super::rows::Row;

/// Whether `row`, which stands under a header, gives the units of the `numeric` columns. Words in
/// several of them count as units. A word in only one could as well be a damaged value.
pub(super) fn holds_units(row: &Row, numeric: &[usize]) -> bool {
    let words = numeric.iter().filter(|&&column| is_word(row.cell(column)));
    shows_units(row, numeric) || !row.has_number() && words.count() > 1
}

/// Whether the cells of `row` are unmistakably units, and so cannot be column names either.
pub(super) fn shows_units(row: &Row, numeric: &[usize]) -> bool {
    let mut cells = numeric.iter().map(|&column| row.cell(column));
    let only_dashes = numeric.len() > 1
        && cells.clone().all(|cell| cell.starts_with('-'))
        && row.cells().all(|cell| cell.chars().all(|c| c == '-'));
    only_dashes || !row.has_number() && cells.any(|cell| is_word(cell) && is_unit(cell))
}

fn is_unit(word: &str) -> bool {
    const PREFIXES: [char; 10] = ['p', 'n', 'u', 'µ', 'μ', 'm', 'c', 'd', 'k', 'M'];
    const SYMBOLS: &str = "s m g l L A V K C F N W J T S Hz Pa Hg mHg mol bar Ohm ohm Ω B h d ft lb px au AU a.u. bpm ppm rpm rad";
    const NAMES: &str = "amp celsius count day deg gram hour kelvin meter metre micro milli min percent sample sec tick volt year";
    let is_symbol = |symbol| SYMBOLS.split(' ').any(|known| known == symbol);
    let lower_case = word.to_lowercase();
    word.starts_with(['[', '(', '°'])
        || word.contains(['/', '%', '^', '²', '³'])
        || is_symbol(word)
        || word.strip_prefix(PREFIXES).is_some_and(is_symbol)
        || NAMES.split(' ').any(|name| lower_case.starts_with(name))
}
