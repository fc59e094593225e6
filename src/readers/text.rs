//! From bytes to text, as people save it.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::borrow::Cow;

/// Bytes that do not spell text in the encoding they announce, or in UTF-8 if they announce none.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("not valid {encoding} at byte {offset}")]
pub struct NotText {
    pub encoding: &'static str,
    pub offset: usize,
}

/// Decodes UTF-8, UTF-16 or UTF-32, drops a byte-order mark and turns CRLF into one newline.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, NotText> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => decode_utf32(bytes, u32::from_le_bytes)?.into(),
        [0, 0, 0xFE, 0xFF, ..] => decode_utf32(bytes, u32::from_be_bytes)?.into(),
        _ => match Encoding::for_bom(bytes) {
            Some((encoding, mark)) => decode_from(encoding, bytes, mark)?,
            None => unmarked_utf16(bytes).map_or_else(|| decode_from(UTF_8, bytes, 0), Ok)?,
        },
    };
    Ok(if text.contains("\r\n") {
        text.replace("\r\n", "\n").into()
    } else {
        text
    })
}

/// The text without the one newline that `echo` and editors add.
pub fn without_final_newline(text: &str) -> &str {
    text.strip_suffix('\n').unwrap_or(text)
}

fn decode_from<'a>(
    encoding: &'static Encoding,
    bytes: &'a [u8],
    start: usize,
) -> Result<Cow<'a, str>, NotText> {
    let body = &bytes[start..];
    let invalid_at = |offset| NotText {
        encoding: encoding.name(),
        offset: start + offset,
    };
    if encoding == UTF_8 {
        let text = str::from_utf8(body).map_err(|error| invalid_at(error.valid_up_to()))?;
        return Ok(text.into());
    }
    // Two bytes of UTF-16 make at most three of UTF-8; the decoder wants room for one more char.
    let mut text = String::with_capacity(body.len() / 2 * 3 + 8);
    let mut decoder = encoding.new_decoder_without_bom_handling();
    match decoder.decode_to_string_without_replacement(body, &mut text, true) {
        (DecoderResult::InputEmpty, _) => Ok(text.into()),
        (DecoderResult::Malformed(bad, after), read) => {
            Err(invalid_at(read.saturating_sub(usize::from(bad + after))))
        }
        (DecoderResult::OutputFull, read) => Err(invalid_at(read)),
    }
}

fn decode_utf32(bytes: &[u8], value: fn([u8; 4]) -> u32) -> Result<String, NotText> {
    let units = bytes.chunks(4).enumerate().skip(1);
    units
        .map(|(index, unit)| {
            let scalar = unit.try_into().ok().map(value).and_then(char::from_u32);
            scalar.ok_or(NotText {
                encoding: "UTF-32",
                offset: index * 4,
            })
        })
        .collect()
}

/// UTF-16 without a mark shows itself by being mostly ASCII and free of control characters. Such
/// bytes hold NULs, so no UTF-8 text is mistaken for it.
fn unmarked_utf16(bytes: &[u8]) -> Option<Cow<'_, str>> {
    memchr::memchr(0, bytes)?;
    let mostly_ascii = |high: usize| {
        let units = bytes.chunks_exact(2);
        let ascii = units.filter(|unit| unit[high] == 0 && unit[1 - high].is_ascii());
        ascii.count() * 4 > bytes.len()
    };
    let (encoding, _) = [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find(|&(_, high)| mostly_ascii(high))?;
    let text = decode_from(encoding, bytes, 0).ok()?;
    let is_binary = |c: char| c.is_control() && !c.is_ascii_whitespace();
    (!text.contains(is_binary)).then_some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_saved_form_gives_the_same_text() {
        let saved = "naïve\r\n日本 🙂\r\n";
        let marked = format!("\u{FEFF}{saved}");
        let forms: [Vec<u8>; 8] = [
            saved.into(),
            marked.clone().into(),
            saved.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            saved.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            (marked.chars().map(u32::from).flat_map(u32::to_le_bytes)).collect(),
            (marked.chars().map(u32::from).flat_map(u32::to_be_bytes)).collect(),
        ];
        for form in forms {
            assert_eq!(decode(&form).unwrap(), "naïve\n日本 🙂\n", "{form:?}");
        }
    }

    #[test]
    fn an_invalid_byte_is_located() {
        let message = |bytes| decode(bytes).unwrap_err().to_string();
        assert_eq!(message(b"caf\xE9 noir"), "not valid UTF-8 at byte 3");
        assert_eq!(message(b"\xFF\xFEa\0b"), "not valid UTF-16LE at byte 4");
    }

    #[test]
    fn small_binary_numbers_are_not_taken_for_utf16() {
        assert_eq!(decode(b"\x01\0\x02\0").unwrap(), "\x01\0\x02\0");
    }
}
