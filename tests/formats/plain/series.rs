//! "Series".

use super::{Cursor, Seen, require};

/// Returns the first byte and the value of each code.
pub fn read([firsts, seconds, rest]: [&[u8]; 3], seen: &mut Seen) -> Option<Vec<(u8, u64)>> {
    let (mut seconds, mut rest) = (Cursor::new(seconds), Cursor::new(rest));
    let (mut codes, are_bytes) = (Vec::new(), seconds.bits_left() == 0);
    for &first in firsts {
        let more = if are_bytes {
            0
        } else {
            first.leading_ones() as usize
        };
        let mut code = u64::from(first);
        if more > 0 {
            seen.insert(format!("code of {} bytes", (more + 1).min(3)));
            code = code % (256 >> more) * 256 + seconds.bits(8)? as u64;
            code = rest
                .take(more - 1)?
                .iter()
                .rev()
                .fold(code, |code, &byte| code * 256 + u64::from(byte));
        }
        codes.push((first, code));
    }
    require(seconds.bits_left() + rest.bits_left() == 0)?;
    Some(codes)
}
