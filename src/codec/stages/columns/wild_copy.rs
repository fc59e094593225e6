//! Copies pieces of text in moves of a fixed size. The next piece overwrites the excess.

use super::Span;
use crate::platform::simd::{array_at, array_at_mut};

/// The bytes that one vector copy moves.
pub const MOVE: usize = 32;
/// The output is prefetched this far ahead, since a store that misses the cache holds up all later ones.
pub const PREFETCH_DISTANCE: usize = 1024;

/// Writes `span` of `text` from `at` on, and returns where it ends.
#[inline(always)]
pub fn append(text: &[u8], span: Span, out: &mut [u8], at: usize) -> Option<usize> {
    let (mut done, len) = (0, span.len as usize);
    loop {
        *array_at_mut::<MOVE>(out, at + done)? = *array_at(text, span.start as usize + done)?;
        done += MOVE;
        if done >= len {
            return Some(at + len);
        }
    }
}
