//! Decodes a block.

use super::filter::{self, Stretch};
use crate::bits::ByteReader;
use crate::codec::lz77::{self, Trace};
use crate::codec::{Fault, SLACK};
use crate::platform::{Buffer, Cpu};

/// Is shown each part of a payload once it has been found sound.
pub trait Witness {
    fn filters(&mut self, _stretches: &[Stretch]) {}
    fn chunk(&mut self, _trace: Trace) {}
}

impl Witness for () {}

pub struct Decoder {
    cpu: Cpu,
    chunks: lz77::Decoder,
    planes: Buffer,
}

impl Decoder {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            chunks: lz77::Decoder::new(cpu),
            planes: Buffer::default(),
        }
    }

    /// Decodes `payload` into `out`, which is as long as the content plus [`SLACK`].
    pub fn decode(&mut self, payload: &[u8], out: &mut [u8]) -> Result<(), Fault> {
        self.decode_before(&mut (), payload, out)
    }

    pub fn decode_before(
        &mut self,
        witness: &mut dyn Witness,
        payload: &[u8],
        out: &mut [u8],
    ) -> Result<(), Fault> {
        let mut input = ByteReader::new(payload);
        let stretches = filter::read_list(&mut input, out.len() - SLACK)?;
        witness.filters(&stretches);
        self.chunks
            .decode(input, out, |trace| witness.chunk(trace))?;
        for stretch in stretches {
            stretch.undo(self.cpu, out, &mut self.planes);
        }
        Ok(())
    }
}
