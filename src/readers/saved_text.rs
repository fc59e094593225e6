//! Decoding tables and FASTA files, which unlike plain input may be in a Windows code page.
//!
//! Their data are ASCII in every code page, so a wrong guess can only misspell a name.

use super::text::{self, NotText};
use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, WINDOWS_874, WINDOWS_1250, WINDOWS_1251,
    WINDOWS_1252, WINDOWS_1253, WINDOWS_1254, WINDOWS_1255, WINDOWS_1256, WINDOWS_1257,
    WINDOWS_1258,
};
use std::borrow::Cow;

/// As much of a file as it takes to tell what kind it is.
const HEAD_BYTES: usize = 32 << 10;

#[derive(Debug, thiserror::Error)]
pub enum DecodeError {
    #[error("{0}; save it as UTF-8")]
    Damaged(NotText),
    #[error("this is a workbook or an archive, not text; save it as CSV or unpack it")]
    Packed,
}

/// The text with `\n` for every line end. Where the bytes are not Unicode, the code page is the
/// first in which all of `names` can be found near the start.
pub fn decode<'a>(bytes: &'a [u8], names: &[&str]) -> Result<Cow<'a, str>, DecodeError> {
    // Zip (and so .xlsx and .ods), .xls and gzip.
    const PACKED: [&[u8]; 3] = [b"PK\x03\x04", b"\xD0\xCF\x11\xE0", b"\x1F\x8B"];
    if PACKED.iter().any(|magic| bytes.starts_with(magic)) {
        return Err(DecodeError::Packed);
    }
    let text = match text::decode(bytes) {
        Ok(text) => text,
        Err(error) if error.encoding == UTF_8.name() => code_page(bytes, names).decode(bytes).0,
        Err(error) => return Err(DecodeError::Damaged(error)),
    };
    Ok(if text.contains('\r') {
        with_newlines(&text).into()
    } else {
        text
    })
}

/// The start of the text, or nothing if the bytes are not text.
pub fn head(bytes: &[u8]) -> String {
    let head = first_bytes(bytes);
    let text = text::decode(head).unwrap_or_else(|_| UTF_8.decode(head).0);
    if text.contains('\0') {
        String::new()
    } else {
        with_newlines(&text)
    }
}

fn first_bytes(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(HEAD_BYTES)]
}

fn with_newlines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn code_page(bytes: &[u8], names: &[&str]) -> &'static Encoding {
    // A file that is mostly UTF-8 has merely picked up a stray byte from another encoding.
    let chunks = || first_bytes(bytes).utf8_chunks();
    let well_formed = chunks()
        .flat_map(|chunk| chunk.valid().chars())
        .filter(|c| !c.is_ascii())
        .count();
    let malformed = chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let likeliest = if well_formed > 0 && well_formed >= malformed {
        UTF_8
    } else {
        WINDOWS_1252
    };
    let candidates = [
        likeliest,
        WINDOWS_1252,
        UTF_8,
        WINDOWS_1250,
        WINDOWS_1251,
        WINDOWS_1253,
        WINDOWS_1254,
        WINDOWS_1255,
        WINDOWS_1256,
        WINDOWS_1257,
        WINDOWS_1258,
        WINDOWS_874,
        GBK,
        SHIFT_JIS,
        EUC_KR,
        BIG5,
    ];
    let spells_names = |encoding: &&'static Encoding| {
        let head = encoding.decode(first_bytes(bytes)).0.to_lowercase();
        names.iter().all(|name| head.contains(&name.to_lowercase()))
    };
    candidates
        .into_iter()
        .find(spells_names)
        .unwrap_or(likeliest)
}
