//! Decodes a block: LZ77 first, and then its transforms are undone, from the last to the first.

use super::columns::{self, DecodedRowGroup};
use super::list::{self, Transform};
use super::{Stages, packing, utf16};
use crate::bits::ByteReader;
use crate::codec::lz77::{self, Preset, Trace};
use crate::codec::{Fault, SLACK};
use crate::platform::{Buffer, Cpu};
use std::sync::Arc;

/// Receives each part of a payload once it has been validated.
pub trait PayloadObserver {
    fn chunk(&mut self, _trace: Trace) {}
    /// Whether to call [`Self::row_group`], which needs all values of a row group in memory at
    /// once.
    fn wants_row_groups(&self) -> bool {
        false
    }
    fn row_group(&mut self, _row_group: DecodedRowGroup) {}
    /// Follows the row groups of a transform that moves bytes.
    fn undone(&mut self, _transform: &Transform, _input_len: usize) {}
}

impl PayloadObserver for () {}

pub struct Decoder {
    cpu: Cpu,
    preset: Option<Arc<Preset>>,
    chunks: lz77::Decoder,
    filter_scratch: Vec<u64>,
    columns: columns::Decoder,
    /// The output of the transform that is undone next, and room for its input.
    text: Buffer,
    spare: Buffer,
}

impl Decoder {
    pub fn new(cpu: Cpu, preset: Option<Arc<Preset>>) -> Self {
        Self {
            cpu,
            preset,
            chunks: lz77::Decoder::new(cpu),
            filter_scratch: Vec::new(),
            columns: columns::Decoder::new(cpu),
            text: Buffer::default(),
            spare: Buffer::default(),
        }
    }

    /// Decodes `payload` into `out`, which is as long as the content plus [`SLACK`].
    pub fn decode(&mut self, stages: Stages, payload: &[u8], out: &mut [u8]) -> Result<(), Fault> {
        self.decode_observed(&mut (), stages, payload, out)
    }

    pub fn decode_observed(
        &mut self,
        observer: &mut dyn PayloadObserver,
        stages: Stages,
        payload: &[u8],
        out: &mut [u8],
    ) -> Result<(), Fault> {
        let (mut input, mut len) = (ByteReader::new(payload), out.len() - SLACK);
        let transforms = list::read_list(stages, &mut input, len)?;
        if let Some((last, input_len)) = transforms.last() {
            len = last.output_len(*input_len);
        }
        // The first transform that moves bytes writes to `out`, where any before it work in place.
        let first_move = (transforms.iter()).position(|it| !matches!(it.0, Transform::Filters(_)));
        let text = match first_move {
            None => &mut *out,
            Some(_) => columns::new_text(&mut self.text, len),
        };
        let usual = || (!stages.lacks_tables).then(Preset::predefined);
        let preset = (self.preset.as_deref().filter(|_| stages.dictionary)).or_else(usual);
        (self.chunks).decode(preset, input, text, &mut |trace| observer.chunk(trace))?;
        for (index, (transform, len)) in transforms.iter().enumerate().rev() {
            let is_inner = first_move.is_some_and(|first| first < index);
            if let Transform::Filters(regions) = transform {
                let text = if is_inner { &mut self.text } else { &mut *out };
                for region in regions {
                    region.convert::<true>(self.cpu, text, &mut self.filter_scratch);
                }
                continue;
            }
            let restored = if is_inner {
                columns::new_text(&mut self.spare, *len)
            } else {
                &mut *out
            };
            let mut moved = &self.text[..];
            for gap in transform.gaps(*len) {
                restored[gap.clone()]
                    .copy_from_slice(moved.split_off(..gap.len()).expect("it adds up"));
            }
            let start = self.text.len() - moved.len();
            let mut next = |len: usize| moved.split_off(..len).expect("it adds up");
            match transform {
                Transform::Columns(regions) => {
                    let is_wanted = observer.wants_row_groups();
                    let observe = |row_group: DecodedRowGroup| observer.row_group(row_group);
                    let observe = is_wanted.then_some(observe);
                    self.columns
                        .decode(regions, &mut self.text, start, restored, observe)?
                }
                Transform::Utf16(regions) => {
                    for it in regions {
                        utf16::widen(
                            self.cpu,
                            next(it.narrow_len),
                            it.is_big_endian,
                            &mut restored[it.range.clone()],
                        )
                        .ok_or(Fault::Size)?
                    }
                }
                Transform::Packing(regions) => {
                    for it in regions {
                        packing::unpack(
                            next(it.range.len() / 4),
                            it.alphabet,
                            &mut restored[it.range.clone()],
                        )
                    }
                }
                Transform::Filters(_) => unreachable!("they work in place"),
            }
            if is_inner {
                std::mem::swap(&mut self.text, &mut self.spare);
            }
            observer.undone(transform, *len);
        }
        Ok(())
    }
}
