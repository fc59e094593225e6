//! Decodes a text, a chunk at a time and each chunk in passes: streams to arrays, offset symbols to
//! offsets, then the copies. Each pass is a short loop without unpredictable branches.

use super::chunk_reader::ChunkReader;
use super::{Trace, copy};
use crate::bits::ByteReader;
use crate::codec::{Fault, SLACK};
use crate::platform::Cpu;

pub struct Decoder {
    cpu: Cpu,
    reader: ChunkReader,
}

impl Decoder {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            reader: ChunkReader::default(),
        }
    }

    /// Decodes all of `input` into `out`, which is as long as the text plus [`SLACK`]. Shows each sound
    /// chunk to `witness`.
    pub fn decode(
        &mut self,
        mut input: ByteReader,
        out: &mut [u8],
        mut witness: impl FnMut(Trace),
    ) -> Result<(), Fault> {
        self.reader.reset();
        let mut start = 0;
        while !input.rest().is_empty() {
            let streams = self.reader.read(self.cpu, &mut input)?;
            let steps = streams.steps();
            let end = if streams.has_delta_literals {
                self.cpu.run(
                    #[inline(always)]
                    || copy::run::<true>(steps, out, start),
                )
            } else {
                self.cpu.run(
                    #[inline(always)]
                    || copy::run::<false>(steps, out, start),
                )
            }?;
            if end == start {
                return Err(Fault::Size);
            }
            witness(Trace {
                streams,
                start,
                text: &out[start..end],
                payload_end: input.position(),
            });
            start = end;
        }
        if start + SLACK == out.len() {
            Ok(())
        } else {
            Err(Fault::Size)
        }
    }
}
