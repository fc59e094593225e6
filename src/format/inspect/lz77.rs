//! The literals, matches and records of an LZ77 block of `.lzc`, as its decoder shows them.

use super::gaps::{Gaps, Piece};
use super::recorder::{Recorder, Walked};
use super::row_groups::{Record, RowGroupObserver};
use super::{Field, Kind, Purpose, RowGroup};
use crate::bits::ByteReader;
use crate::codec::lz77::{Token, Trace};
use crate::codec::stages::filter::{Delta, Filter};
use crate::codec::stages::{Decoder, PayloadObserver, Transform, list};
use crate::codec::{Fault, SLACK};
use crate::format::References;
use crate::format::lzc::Frame;
use crate::platform::{Buffer, Cpu};

pub struct Reader {
    decoder: Decoder,
    content: Buffer,
}

impl Reader {
    pub fn new(references: &References) -> Self {
        let preset = references.dictionary.as_ref().map(|it| it.preset.clone());
        Self {
            decoder: Decoder::new(Cpu::best(), preset),
            content: Buffer::default(),
        }
    }

    /// A block with columns or UTF-16 is decoded twice: its records are shown among its other tokens, but their bits come
    /// later in the payload.
    pub fn walk(&mut self, payload: &[u8], frame: &Frame, recorder: &mut Recorder) -> Walked {
        let (stages, content_len) = (frame.header.stages, frame.header.content_len);
        let damage = |fault| frame.error(fault);
        let out = &mut self.content.spare(content_len + SLACK)[..content_len + SLACK];
        let transforms =
            list::read_list(stages, &mut ByteReader::new(payload), content_len).map_err(damage)?;
        let mut moving = transforms
            .iter()
            .filter(|it| !matches!(it.0, Transform::Filters(_)));
        let (mut observer, mut content) = (RowGroupObserver::new(recorder.position()), Vec::new());
        let mut gaps = Gaps::new(std::iter::once(0..content_len));
        if let Some((first, _)) = moving.next() {
            self.decoder
                .decode_observed(&mut observer, stages, payload, out)
                .map_err(damage)?;
            content = out[..content_len].to_vec();
            gaps = Gaps::new(first.gaps(content_len));
            // Tokens have a place in the content only if no later transform has moved them.
            let leaves_gaps = |it: &(Transform, usize)| {
                it.0.moved_regions()
                    .iter()
                    .all(|it| it.0.start >= gaps.total())
            };
            if !matches!(first, Transform::Columns(_)) || !moving.all(leaves_gaps) {
                (gaps, observer.row_groups) = (Gaps::default(), vec![observer.lines(&content)]);
            }
        }
        record_sizes(&transforms, recorder);
        let mut writer = TokenWriter {
            start: recorder.position(),
            recorder,
            content: &content,
            row_groups: observer.row_groups.into_iter().peekable(),
            gaps,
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

/// Records how many bytes each kind of transform has rewritten. `parts` is a further pass of columns, and `floats` are
/// the arrays with a rotated field.
fn record_sizes(transforms: &[(Transform, usize)], recorder: &mut Recorder) {
    let names = ["utf16", "columns", "parts", "packed"]
        .into_iter()
        .chain(Filter::NAMES)
        .chain(["floats"]);
    let mut sizes = Vec::from_iter(names.map(|name| (name, 0)));
    for (transform, _) in transforms {
        let moved: usize = transform.moved_regions().iter().map(|it| it.0.len()).sum();
        match transform {
            Transform::Utf16(_) => sizes[0].1 += moved,
            Transform::Columns(_) if sizes[1].1 == 0 => sizes[1].1 = moved,
            Transform::Columns(_) => sizes[2].1 += moved,
            Transform::Packing(_) => sizes[3].1 += moved,
            Transform::Filters(regions) => {
                for (name, bytes) in &mut sizes {
                    let named = regions.iter().filter(|it| match (*name, &it.filter) {
                        ("floats", Filter::Array(layout)) => {
                            layout.fields.iter().any(|it| it.delta == Delta::Float)
                        }
                        (name, filter) => filter.name() == name,
                    });
                    *bytes += named.map(|it| it.range.len()).sum::<usize>();
                }
            }
        }
    }
    for (name, bytes) in sizes.into_iter().filter(|it| it.1 > 0) {
        recorder.field(name, Field::Number(bytes as u64));
    }
}

struct TokenWriter<'a, 'b> {
    recorder: &'a mut Recorder<'b>,
    /// Where the block starts in the content.
    start: u64,
    /// Only of a block with records.
    content: &'a [u8],
    row_groups: std::iter::Peekable<std::vec::IntoIter<(RowGroup, Vec<Record>)>>,
    /// The bytes outside the row groups.
    gaps: Gaps,
    payload_end: usize,
    /// Once the recorder halts, the rest of the block goes unrecorded.
    walked: Walked,
}

impl PayloadObserver for TokenWriter<'_, '_> {
    fn chunk(&mut self, trace: Trace) {
        if self.walked.is_ok() {
            self.walked = self.record_chunk(&trace);
        }
    }
}

impl TokenWriter<'_, '_> {
    fn record_chunk(&mut self, trace: &Trace) -> Walked {
        let (tokens, mut position) = (trace.tokens(), trace.start);
        let table_bits = trace.table_bits() as u64;
        let token_bits: u64 = tokens.iter().map(|token| u64::from(token.bits())).sum();
        let bytes = trace.payload_end - std::mem::replace(&mut self.payload_end, trace.payload_end);
        let framing_bits = 8 * bytes as u64 - table_bits - token_bits;
        self.recorder.charge(Purpose::Tables, table_bits);
        self.recorder.charge(Purpose::Framing, framing_bits);
        for token in tokens {
            let text = &trace.text[position - trace.start..][..token.text_len()];
            self.record_token(token, position, text)?;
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
            let costs = [(Purpose::Literals, token.bits())];
            return self.recorder.spread_token(Kind::Literal, text, &costs);
        };
        let mut costs = [
            (Purpose::Lengths, len_bits),
            (Purpose::Offsets, offset_bits),
        ];
        let range = position..position + text.len();
        for Piece { range, offset } in self.gaps.pieces(range, offset as usize) {
            self.record_row_groups(range.start)?;
            let kind = match offset.checked_sub(range.start) {
                Some(back @ 1..) => Kind::Quote { back: back as u32 },
                _ => Kind::Match {
                    offset: offset as u32,
                },
            };
            let piece = text.split_off(..range.len()).expect("pieces add up");
            self.recorder.spread_token(kind, piece, &costs)?;
            costs = costs.map(|(purpose, _)| (purpose, 0));
        }
        Ok(())
    }

    /// Those that end by this position of the block.
    fn record_row_groups(&mut self, until: usize) -> Walked {
        let end = self.start + until as u64;
        while let Some((row_group, records)) = self.row_groups.next_if(|it| it.0.content.end <= end)
        {
            let mut rest = &self.content[(row_group.content.start - self.start) as usize..];
            self.recorder.row_group(row_group);
            for Record {
                template,
                len,
                bits,
            } in records
            {
                let text = rest.split_off(..len as usize).expect("records add up");
                let (kind, costs) = (Kind::Record { template }, [(Purpose::Columns, bits)]);
                self.recorder.spread_token(kind, text, &costs)?;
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
