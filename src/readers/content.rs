//! An input's bytes.

use super::ReadError;
use std::io::Read;

/// All the bytes. More than `limit` are refused unread if their number is known.
pub fn read_all(reader: impl Read, known_size: u64, limit: u64) -> Result<Vec<u8>, ReadError> {
    if known_size <= limit {
        let mut bytes = Vec::with_capacity(known_size as usize);
        if reader.take(limit + 1).read_to_end(&mut bytes)? as u64 <= limit {
            return Ok(bytes);
        }
    }
    Err(ReadError::TooLarge(limit >> 20))
}
