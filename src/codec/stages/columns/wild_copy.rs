//! Copies pieces of text in moves of a fixed size. The next piece overwrites the excess.

use super::Span;
use crate::platform::simd::{array_at, array_at_mut};

pub const MOVE: usize = 32;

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
