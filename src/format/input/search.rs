//! Looking ahead for the end of padding, or for a pattern.

use super::{Input, Timeout};
use crate::format::{Result, is_zeros};
use memchr::memmem::Finder;
use std::io::Read;

impl<R: Read> Input<R> {
    /// Passes over zeros, with which tapes and containers pad, and tells whether anything is left.
    pub fn skip_zeros(&mut self) -> Result<bool> {
        loop {
            let bytes = self.peek(1)?;
            let (len, is_padding) = (bytes.len(), is_zeros(bytes));
            if len == 0 || !is_padding {
                let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
                self.consume(zeros);
                return Ok(len > 0);
            }
            self.consume(len);
        }
    }

    /// Where `needle` first lies between the next `from` and `until` bytes. Reads no further than it must.
    pub fn find(&mut self, needle: &Finder, from: usize, until: usize) -> Result<Option<usize>> {
        self.find_in_time(needle, from, until, &mut Timeout::never())
    }

    /// As [`Self::find`], in what arrives before the wait times out.
    pub fn find_in_time(
        &mut self,
        needle: &Finder,
        mut from: usize,
        until: usize,
        wait: &mut Timeout,
    ) -> Result<Option<usize>> {
        let len = needle.needle().len();
        while from + len <= until && self.arrives(from + len, wait)? {
            let bytes = self.buffered();
            let Some(bytes) = bytes
                .get(from..until.min(bytes.len()))
                .filter(|bytes| bytes.len() >= len)
            else {
                break;
            };
            if let Some(found) = needle.find(bytes) {
                return Ok(Some(from + found));
            }
            from += bytes.len() + 1 - len;
        }
        Ok(None)
    }
}
