//! A whole input, cut into the symbols of one unit.

use super::text::{self, Encoding};
use super::{Content, Hint, MAX_SERIES_BYTES, ReadError, Remarks};
use crate::format::{Detected, detect};
use crate::textbook::{Alphabet, Sequence, Unit};
use std::borrow::Cow;

#[derive(Debug, Clone, Copy, Default)]
pub struct SymbolOptions<'a> {
    /// Without one, text is cut into chars and anything else into bytes.
    pub unit: Option<Unit>,
    /// An alphabet as [`Alphabet::from_listing`] takes it.
    pub listing: Option<&'a str>,
    pub encoding: Option<Encoding>,
}

/// An input that has been decoded, but not yet cut into symbols.
pub(super) enum Uncut<'a> {
    Text(Cow<'a, str>),
    Bytes(&'a [u8]),
}

impl SymbolOptions<'_> {
    /// Whether the symbols are those of the file itself, compressed or not.
    pub fn takes_file_as_is(&self) -> bool {
        self.unit.is_some_and(|unit| !unit.is_text())
    }

    pub fn read(&self, content: Content, remarks: &mut Remarks) -> Result<Sequence, ReadError> {
        let bytes = self.bytes(content, remarks)?;
        self.cut(self.uncut(&bytes, remarks)?)
    }

    pub(super) fn bytes(
        &self,
        mut content: Content,
        remarks: &mut Remarks,
    ) -> Result<Vec<u8>, ReadError> {
        let symbols_per_byte = if self.unit == Some(Unit::Bit) { 8 } else { 1 };
        let bytes = content.read_up_to(MAX_SERIES_BYTES / symbols_per_byte)?;
        content.warnings.report(remarks);
        Ok(bytes)
    }

    /// Unless an option says what the bytes are, text is whatever decodes and holds no NUL.
    pub(super) fn uncut<'a>(
        &self,
        bytes: &'a [u8],
        remarks: &mut Remarks,
    ) -> Result<Uncut<'a>, ReadError> {
        if self.takes_file_as_is() {
            return Ok(Uncut::Bytes(bytes));
        }
        match text::decode(bytes, self.encoding) {
            text if self.unit.is_some() || self.encoding.is_some() => Ok(Uncut::Text(text?)),
            Ok(text) if !text.contains('\0') => Ok(Uncut::Text(text)),
            _ => {
                remarks.hints.push(why_bytes(bytes));
                Ok(Uncut::Bytes(bytes))
            }
        }
    }

    pub(super) fn cut(&self, uncut: Uncut) -> Result<Sequence, ReadError> {
        let unit = self.unit.unwrap_or(match uncut {
            Uncut::Text(_) => Unit::Char,
            Uncut::Bytes(_) => Unit::Byte,
        });
        let listed = self
            .listing
            .map(|listing| Alphabet::from_listing(unit, listing))
            .transpose()?;
        Ok(match uncut {
            Uncut::Text(text) => {
                let names = || unit.split(text::without_final_newline(&text));
                let alphabet = listed.unwrap_or_else(|| Alphabet::covering(unit, names()));
                Sequence::from_names(names(), alphabet)
            }
            Uncut::Bytes(bytes) => Sequence::from_bytes(
                bytes,
                listed.unwrap_or_else(|| Alphabet::covering(unit, [])),
            ),
        }?)
    }
}

fn why_bytes(bytes: &[u8]) -> Hint {
    // Escape sequences and the end mark of DOS do occur in text.
    let is_binary = |byte: &u8| matches!(byte, 0..=8 | 0x0E..=0x19 | 0x1C..=0x1F);
    match detect(bytes) {
        Detected::Foreign { name, tool } => Hint::Foreign { name, tool },
        _ if bytes.iter().any(is_binary) => Hint::Binary,
        _ => Hint::CodePage,
    }
}
