//! Decodes a text, a chunk at a time and each chunk in passes: streams to arrays, offset symbols to
//! offsets, tokens to a plan, then the copies. Each pass is a short loop without unpredictable branches.

use super::chunk_reader::ChunkReader;
use super::plan::Plan;
use super::{Preset, Trace, copy};
use crate::bits::ByteReader;
use crate::codec::{Fault, SLACK};
use crate::platform::{Buffer, Cpu};

pub struct Decoder {
    cpu: Cpu,
    reader: ChunkReader,
    plan: Box<Plan>,
    /// The text of the preset, and then the one in hand.
    joined: Buffer,
}

impl Decoder {
    pub fn new(cpu: Cpu) -> Self {
        Self {
            cpu,
            reader: ChunkReader::default(),
            plan: Box::default(),
            joined: Buffer::default(),
        }
    }

    /// Decodes all of `input` into `out`, which is as long as the text plus [`SLACK`]. Shows each sound
    /// chunk to `witness`. A decoder serves the text of one preset only. Without any, it starts with no tables.
    pub fn decode(
        &mut self,
        preset: Option<&Preset>,
        input: ByteReader,
        out: &mut [u8],
        witness: &mut dyn FnMut(Trace),
    ) -> Result<(), Fault> {
        self.reader.reset(preset);
        let Some(preset) = preset.filter(|preset| !preset.text.is_empty()) else {
            return self.decode_from(0, input, out, witness);
        };
        let (mut joined, first) = (std::mem::take(&mut self.joined), preset.text.len());
        preset.start(&mut joined, out.len());
        joined.advance(out.len());
        let decoded = self.decode_from(first, input, &mut joined, witness);
        out.copy_from_slice(&joined[first..]);
        self.joined = joined;
        decoded
    }

    fn decode_from(
        &mut self,
        first: usize,
        mut input: ByteReader,
        out: &mut [u8],
        witness: &mut dyn FnMut(Trace),
    ) -> Result<(), Fault> {
        let mut start = first;
        while !input.rest().is_empty() {
            let streams = self.reader.read(self.cpu, &mut input)?;
            let steps = streams.steps();
            let end = if streams.has_delta_literals {
                self.cpu.run_knowing(
                    #[inline(always)]
                    |cpu| copy::run::<true>(cpu, steps, &mut self.plan, out, start),
                )
            } else {
                self.cpu.run_knowing(
                    #[inline(always)]
                    |cpu| copy::run::<false>(cpu, steps, &mut self.plan, out, start),
                )
            }?;
            if end == start {
                return Err(Fault::Size);
            }
            witness(Trace {
                streams,
                start: start - first,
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
