//! The literals, matches and records of an LZ77 block of `.lzc`, as its decoder shows them.

use super::gaps::{Gaps, Piece};
use super::recorder::{Recorder, Walked};
use super::row_groups::{Record, RowGroupObserver};
use super::{Field, Kind, Purpose, RowGroup};
use crate::codec::lz77::{Token, Trace};
use crate::codec::stages::filter::{self, Filter};
use crate::codec::stages::{Decoder, PayloadObserver, columns};
use crate::codec::{Fault, SLACK};
use crate::format::lzc::Frame;
use crate::format::{Damage, References};
use crate::platform::{Buffer, Cpu};

pub struct Reader {
    decoder: Decoder,
    content: Buffer,
}

impl Reader {
    pub fn new(references: &References) -> Self {
        Self {
            decoder: Decoder::new(
                Cpu::best(),
                references.dictionary.as_ref().map(|it| it.preset.clone()),
            ),
            content: Buffer::default(),
        }
    }

    /// A block with columns is decoded twice: its records are shown among its other tokens, but their bits come
    /// later in the payload.
    pub fn walk(&mut self, payload: &[u8], frame: &Frame, recorder: &mut Recorder) -> Walked {
        let (stages, content_len) = (frame.header.stages, frame.header.content_len);
        let damage = |fault| Damage::from(fault).at(frame.offset);
        let out = &mut self.content.spare(content_len + SLACK)[..content_len + SLACK];
        let (mut observer, mut content) = (
            RowGroupObserver::new(recorder.position(), content_len),
            Vec::new(),
        );
        if stages.columns {
            self.decoder
                .decode_observed(&mut observer, stages, payload, out)
                .map_err(damage)?;
            content = out.to_vec();
        }
        let mut writer = TokenWriter {
            start: recorder.position(),
            recorder,
            content: &content,
            content_len,
            row_groups: observer.row_groups.into_iter(),
            gaps: Gaps::default(),
            payload_end: 0,
            walked: Ok(()),
        };
        let decoded = self
            .decoder
            .decode_observed(&mut writer, stages, payload, out);
        std::mem::replace(&mut writer.walked, Ok(()))?;
        decoded.map_err(damage)?;
        writer.record_row_groups(content_len)
    }
}

struct TokenWriter<'a, 'b> {
    recorder: &'a mut Recorder<'b>,
    /// Where the block starts in the content.
    start: u64,
    /// Only of a block with columns.
    content: &'a [u8],
    content_len: usize,
    row_groups: std::vec::IntoIter<(RowGroup, Vec<Record>)>,
    /// The bytes outside the row groups.
    gaps: Gaps,
    payload_end: usize,
    /// Once the recorder halts, the rest of the block goes unrecorded.
    walked: Walked,
}

impl PayloadObserver for TokenWriter<'_, '_> {
    fn lists(&mut self, row_groups: &[columns::ColumnRegion], filters: &[filter::FilterRegion]) {
        self.gaps = Gaps::new(columns::gaps(row_groups, self.content_len));
        let filtered = Filter::NAMES.map(|name| {
            let regions = filters.iter().filter(|region| region.filter.name() == name);
            (name, regions.map(|region| region.range.len()).sum())
        });
        for (name, bytes) in [("columns", self.content_len - self.gaps.total())]
            .into_iter()
            .chain(filtered)
        {
            if bytes > 0 {
                self.recorder.field(name, Field::Number(bytes as u64));
            }
        }
    }

    fn chunk(&mut self, trace: Trace) {
        if self.walked.is_ok() {
            self.walked = self.record_chunk(&trace);
        }
    }
}

impl TokenWriter<'_, '_> {
    fn record_chunk(&mut self, trace: &Trace) -> Walked {
        let (tokens, mut position) = (trace.tokens(), trace.start);
        let spent = trace.table_bits() as u64
            + tokens
                .iter()
                .map(|token| u64::from(token.bits()))
                .sum::<u64>();
        let bytes = trace.payload_end - std::mem::replace(&mut self.payload_end, trace.payload_end);
        self.recorder
            .charge(Purpose::Tables, trace.table_bits() as u64);
        self.recorder
            .charge(Purpose::Framing, 8 * bytes as u64 - spent);
        for token in tokens {
            self.record_token(
                token,
                position,
                &trace.text[position - trace.start..][..token.text_len()],
            )?;
            position += token.text_len();
        }
        Ok(())
    }

    /// The first piece of a match has all its bits.
    fn record_token(&mut self, token: Token, position: usize, mut text: &[u8]) -> Walked {
        let Token::Match {
            offset,
            len_bits,
            offset_bits,
            ..
        } = token
        else {
            let Some(place) = self.gaps.locate(position) else {
                return Ok(());
            };
            self.record_row_groups(place.start)?;
            return self.recorder.spread_token(
                Kind::Literal,
                text,
                &[(Purpose::Literals, token.bits())],
            );
        };
        let mut costs = [
            (Purpose::Lengths, len_bits),
            (Purpose::Offsets, offset_bits),
        ];
        for Piece { range, offset } in self
            .gaps
            .pieces(position..position + text.len(), offset as usize)
        {
            self.record_row_groups(range.start)?;
            let kind = match offset.checked_sub(range.start) {
                Some(back @ 1..) => Kind::Quote { back: back as u32 },
                _ => Kind::Match {
                    offset: offset as u32,
                },
            };
            self.recorder.spread_token(
                kind,
                text.split_off(..range.len()).expect("pieces add up"),
                &costs,
            )?;
            costs = costs.map(|(purpose, _)| (purpose, 0));
        }
        Ok(())
    }

    /// Those that end by this position of the block.
    fn record_row_groups(&mut self, until: usize) -> Walked {
        while self
            .row_groups
            .as_slice()
            .first()
            .is_some_and(|next| next.0.content.end <= self.start + until as u64)
        {
            let (row_group, records) = self.row_groups.next().expect("it has been looked at");
            let mut rest = &self.content[(row_group.content.start - self.start) as usize..];
            self.recorder.row_group(row_group);
            for Record {
                template,
                len,
                bits,
            } in records
            {
                let text;
                (text, rest) = rest.split_at(len as usize);
                self.recorder.spread_token(
                    Kind::Record { template },
                    text,
                    &[(Purpose::Columns, bits)],
                )?;
            }
        }
        Ok(())
    }
}

/// Appends a match to `text`, and returns it.
pub fn repeat(text: &mut Vec<u8>, offset: usize, len: usize) -> Result<&[u8], Fault> {
    let (start, end) = (text.len(), text.len() + len);
    if !(1..=start).contains(&offset) {
        return Err(Fault::Offset);
    }
    // Every copy but the last is a whole number of periods, so the source can double each time.
    let source = start - offset;
    while text.len() < end {
        text.extend_from_within(source..text.len().min(source + end - text.len()));
    }
    Ok(&text[start..])
}
