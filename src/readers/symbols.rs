//! A whole input, cut into the symbols of one unit.

use super::{ReadError, text};
use crate::textbook::{Alphabet, Sequence, Unit};

/// Without a unit, text is cut into chars and anything else into bytes; `listing` is an alphabet
/// as [`Alphabet::from_listing`] takes it.
pub fn cut(bytes: &[u8], unit: Option<Unit>, listing: Option<&str>) -> Result<Sequence, ReadError> {
    let unit = unit.unwrap_or_else(|| default_unit(bytes));
    let listed = listing
        .map(|listing| Alphabet::from_listing(unit, listing))
        .transpose()?;
    if !unit.is_text() {
        let alphabet = listed.unwrap_or_else(|| Alphabet::covering(unit, []));
        return Ok(Sequence::from_bytes(bytes, alphabet)?);
    }
    let text = text::decode(bytes).map_err(ReadError::NotText)?;
    let names = || unit.split(text::without_final_newline(&text));
    let alphabet = listed.unwrap_or_else(|| Alphabet::covering(unit, names()));
    Ok(Sequence::from_names(names(), alphabet)?)
}

/// `Char` for text, which is whatever decodes and holds no NUL; `Byte` for anything else.
pub(super) fn default_unit(bytes: &[u8]) -> Unit {
    match text::decode(bytes) {
        Ok(text) if !text.contains('\0') => Unit::Char,
        _ => Unit::Byte,
    }
}
