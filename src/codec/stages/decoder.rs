//! Decodes a block: LZ77 first, then the filters are undone, and last the row groups become rows
//! again.

use super::columns::{self, DecodedRowGroup};
use super::{Stages, filter};
use crate::bits::ByteReader;
use crate::codec::lz77::{self, Preset, Trace};
use crate::codec::{Fault, SLACK};
use crate::platform::Cpu;
use std::sync::Arc;

/// Receives each part of a payload once it has been validated.
pub trait PayloadObserver {
    fn lists(&mut self, _columns: &[columns::ColumnRegion], _filters: &[filter::FilterRegion]) {}
    fn chunk(&mut self, _trace: Trace) {}
    /// Whether to call [`Self::row_group`], which needs all values of a row group in memory at
    /// once.
    fn wants_row_groups(&self) -> bool {
        false
    }
    fn row_group(&mut self, _row_group: DecodedRowGroup) {}
}

impl PayloadObserver for () {}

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
        self.decode_observed(&mut (), stages, payload, out)
    }

    pub fn decode_observed(
        &mut self,
        observer: &mut dyn PayloadObserver,
        stages: Stages,
        payload: &[u8],
        out: &mut [u8],
    ) -> Result<(), Fault> {
        let (mut input, content_len) = (ByteReader::new(payload), out.len() - SLACK);
        let (mut row_groups, mut filters) = (Vec::new(), Vec::new());
        if stages.columns {
            row_groups = columns::read_list(&mut input, content_len)?;
        }
        let len = columns::text_len(&row_groups, content_len);
        if stages.filters {
            filters = filter::read_list(&mut input, len)?;
        }
        observer.lists(&row_groups, &filters);
        let text = match row_groups.is_empty() {
            true => &mut *out,
            false => self.columns.text(len),
        };
        let usual = || (!stages.lacks_tables).then(Preset::predefined);
        let preset = self
            .preset
            .as_deref()
            .filter(|_| stages.dictionary)
            .or_else(usual);
        self.chunks
            .decode(preset, input, text, &mut |trace| observer.chunk(trace))?;
        for region in filters {
            region.convert::<true>(self.cpu, text, &mut self.scratch);
        }
        if row_groups.is_empty() {
            return Ok(());
        }
        self.columns.decode(
            &row_groups,
            out,
            observer
                .wants_row_groups()
                .then_some(|row_group: DecodedRowGroup| observer.row_group(row_group)),
        )
    }
}
