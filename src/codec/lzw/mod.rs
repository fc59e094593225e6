//! LZW (Welch, 1984) in the dialects of `.Z`, GIF, TIFF and `.lzc`.
//!
//! A stream is a series of segments, each the codes from an empty dictionary to the next clear
//! code. Both directions go through arrays of codes. [`Encoder`] parses and then packs them.
//! [`Unpacker`] reads and checks them, and [`Expander`] turns them into text.

mod dialect;
mod encoder;
mod expander;
mod unpacker;

pub use dialect::Dialect;
pub use encoder::{Effort, Encoder};
pub use expander::Expander;
pub use unpacker::{Stop, Unpacker};

use super::Fault;
use crate::platform::Cpu;

/// Decodes the blocks of `.lzc`.
pub struct Decoder {
    cpu: Cpu,
    expander: Expander,
    codes: Vec<u16>,
}

impl Decoder {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            expander: Expander::new(cpu, Dialect::LZC),
            codes: Vec::new(),
        }
    }

    /// Decodes `payload` into `out`, which is as long as the content plus [`super::SLACK`].
    pub fn decode(&mut self, payload: &[u8], out: &mut [u8]) -> Result<(), Fault> {
        let mut unpacker = Unpacker::new(self.cpu, Dialect::LZC);
        let (mut position, mut written) = (0, 0);
        loop {
            self.codes.clear();
            let first = unpacker.count();
            let stop = unpacker.unpack(
                payload,
                &mut position,
                &mut self.codes,
                Dialect::LZC.growth(),
            );
            if first == 0 {
                self.expander.restart();
            }
            if self.expander.expand(&self.codes, out, &mut written) < self.codes.len() {
                return Err(Fault::Size);
            }
            match stop {
                Stop::Enough | Stop::Clear => {}
                Stop::Impossible(code) => return Err(Fault::Code(code.into())),
                Stop::NeedsInput | Stop::End => break,
            }
        }
        if position.div_ceil(8) != payload.len() {
            return Err(Fault::StreamEnd);
        }
        if written + super::SLACK == out.len() {
            Ok(())
        } else {
            Err(Fault::Size)
        }
    }
}
