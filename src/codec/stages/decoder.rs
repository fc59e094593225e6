//! Decodes a block.

use super::columns::{self, Sheet};
use super::{Stages, filter};
use crate::bits::ByteReader;
use crate::codec::lz77::{self, Preset, Trace};
use crate::codec::{Fault, SLACK};
use crate::platform::Cpu;
use std::sync::Arc;

/// Is shown each part of a payload once it has been found sound.
pub trait Witness {
    fn lists(&mut self, _columns: &[columns::Stretch], _filters: &[filter::Stretch]) {}
    fn chunk(&mut self, _trace: Trace) {}
    /// Showing a sheet takes the memory for all its values.
    fn wants_sheets(&self) -> bool {
        false
    }
    fn sheet(&mut self, _sheet: Sheet) {}
}

impl Witness for () {}

pub struct Decoder {
    cpu: Cpu,
    preset: Option<Arc<Preset>>,
    chunks: lz77::Decoder,
    scratch: filter::Scratch,
    columns: columns::Decoder,
}

impl Decoder {
    pub fn new(cpu: Cpu, preset: Option<Arc<Preset>>) -> Self {
        Self {
            cpu,
            preset,
            chunks: lz77::Decoder::new(cpu),
            scratch: filter::Scratch::default(),
            columns: columns::Decoder::new(cpu),
        }
    }

    /// Decodes `payload` into `out`, which is as long as the content plus [`SLACK`].
    pub fn decode(&mut self, stages: Stages, payload: &[u8], out: &mut [u8]) -> Result<(), Fault> {
        self.decode_before(&mut (), stages, payload, out)
    }

    pub fn decode_before(
        &mut self,
        witness: &mut dyn Witness,
        stages: Stages,
        payload: &[u8],
        out: &mut [u8],
    ) -> Result<(), Fault> {
        let (mut input, content_len) = (ByteReader::new(payload), out.len() - SLACK);
        let (mut sheets, mut filters) = (Vec::new(), Vec::new());
        if stages.columns {
            sheets = columns::read_list(&mut input, content_len)?;
        }
        let len = columns::text_len(&sheets, content_len);
        if stages.filters {
            filters = filter::read_list(&mut input, len)?;
        }
        witness.lists(&sheets, &filters);
        let text = match sheets.is_empty() {
            true => &mut *out,
            false => self.columns.text(len),
        };
        let usual = || (!stages.lacks_tables).then(Preset::usual);
        let preset = self
            .preset
            .as_deref()
            .filter(|_| stages.dictionary)
            .or_else(usual);
        self.chunks
            .decode(preset, input, text, &mut |trace| witness.chunk(trace))?;
        for stretch in filters {
            stretch.convert::<true>(self.cpu, text, &mut self.scratch);
        }
        if sheets.is_empty() {
            return Ok(());
        }
        self.columns.decode(
            &sheets,
            out,
            witness
                .wants_sheets()
                .then_some(|sheet: Sheet| witness.sheet(sheet)),
        )
    }
}
