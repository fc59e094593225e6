//! A block on its way through a decoder, and the checksum and the mask of its payload.

use super::{Frame, MAGIC, MARKER};
use crate::format::Result;
use crate::format::input::Input;
use crate::platform::Buffer;
use memchr::memmem;
use std::io::Read;
use twox_hash::XxHash3_64;

pub fn checksum(bytes: &[u8]) -> u32 {
    // A fuzzer cannot forge a checksum, and would never get past one.
    if cfg!(fuzzing) {
        0
    } else {
        XxHash3_64::oneshot(bytes) as u32
    }
}

/// Masks or unmasks a payload.
///
/// No payload holds the marker or the magic, so recovery never takes a `.lzc` file inside the content for blocks of
/// its own. The pattern depends on the content, which therefore cannot be made to defeat every mask.
fn toggle_mask(payload: &mut [u8], mask: u64, content_check: u32) {
    if mask == 0 {
        return;
    }
    let pattern = mask
        .wrapping_add(u64::from(content_check) << 32)
        .wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let (words, tail) = payload.as_chunks_mut();
    for word in words {
        *word = (u64::from_le_bytes(*word) ^ pattern).to_le_bytes();
    }
    for (byte, bits) in tail.iter_mut().zip(pattern.to_le_bytes()) {
        *byte ^= bits;
    }
}

/// Masks a payload if it needs that, and returns the mask's number.
pub fn mask(payload: &mut [u8], content_check: u32) -> u64 {
    let mut mask = 0;
    while [MARKER, MAGIC]
        .iter()
        .any(|mark| memmem::find(payload, mark).is_some())
    {
        toggle_mask(payload, mask, content_check);
        mask += 1;
        toggle_mask(payload, mask, content_check);
    }
    mask
}

#[derive(Default)]
pub struct Block {
    pub frame: Frame,
    pub payload: Buffer,
    pub content: Buffer,
}

impl Block {
    /// Reads the payload of `frame`, whose header has just been read.
    pub fn read(&mut self, frame: Frame, input: &mut Input<impl Read>) -> Result<()> {
        self.frame = frame;
        // Payloads vary in size, and growing the buffer for each larger one would touch new pages.
        self.payload.clear();
        self.payload
            .reserve(frame.header.payload_len.next_power_of_two());
        input.read_into(&mut self.payload, frame.header.payload_len)?;
        if self.payload.len() < frame.header.payload_len {
            Err(input.truncated())
        } else {
            Ok(())
        }
    }

    /// Takes the mask off the payload.
    pub fn unmask(&mut self) {
        toggle_mask(
            &mut self.payload,
            self.frame.header.mask,
            self.frame.header.content_check,
        );
    }
}
