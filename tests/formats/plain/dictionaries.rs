//! "LZ78 payload" and "LZW payload".

use super::{Cursor, Seen, bits_of, require};

pub fn lz78(payload: &[u8], size: usize, seen: &mut Seen) -> Option<Vec<u8>> {
    let (mut cursor, mut output) = (Cursor::new(payload), Vec::new());
    let mut phrases = vec![Vec::new()];
    while output.len() < size {
        let (index, byte) = (cursor.bits(bits_of(phrases.len()))?, cursor.bits(8)? as u8);
        if index == phrases.len() {
            seen.insert("lz78 clear".into());
            phrases.truncate(1);
            continue;
        }
        let phrase = [phrases.get(index)?, &[byte][..]].concat();
        output.extend(&phrase);
        if phrases.len() < 65_535 {
            phrases.push(phrase);
        }
    }
    (cursor.bits_left() < 8).then_some(output)
}

pub fn lzw(payload: &[u8], size: usize, seen: &mut Seen) -> Option<Vec<u8>> {
    let (mut cursor, mut output) = (Cursor::new(payload), Vec::new());
    let mut phrases: Vec<Vec<u8>> = (0..=256).map(|code| vec![code as u8]).collect();
    let (mut number, mut previous) = (0, Vec::new());
    while cursor.bits_left() >= bits_of(256 + number).min(16) {
        let code = cursor.bits(bits_of(256 + number).min(16))?;
        if code == 256 {
            seen.insert("lzw clear".into());
            phrases.truncate(257);
            number = 0;
            continue;
        }
        if number >= 1 && 256 + number < 65_536 {
            let first = phrases.get(code).unwrap_or(&previous)[0];
            phrases.push([&previous, &[first][..]].concat());
        }
        previous = phrases.get(code)?.clone();
        output.extend(&previous);
        require(output.len() <= size)?;
        number += 1;
    }
    (cursor.bits_left() < 8).then_some(output)
}
