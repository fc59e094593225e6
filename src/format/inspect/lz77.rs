//! The literals and matches of an LZ77 block of `.lzc`, as its decoder shows them.

use super::recorder::{Recorder, Walked};
use super::{Field, Kind, Purpose};
use crate::codec::lz77::{Token, Trace};
use crate::codec::stages::filter::{Filter, Stretch};
use crate::codec::stages::{Decoder, Witness};
use crate::codec::{Fault, SLACK};
use crate::format::Damage;
use crate::format::lzc::Frame;
use crate::platform::{Buffer, Cpu};

pub struct Reader {
    decoder: Decoder,
    content: Buffer,
}

impl Default for Reader {
    fn default() -> Self {
        Self {
            decoder: Decoder::new(Cpu::best()),
            content: Buffer::default(),
        }
    }
}

impl Reader {
    pub fn walk(&mut self, payload: &[u8], frame: &Frame, recorder: &mut Recorder) -> Walked {
        let len = frame.header.content_len + SLACK;
        let mut scribe = Scribe {
            payload_start: recorder.bit_position(),
            recorder,
            walked: Ok(()),
        };
        let out = &mut self.content.spare(len)[..len];
        let decoded = self.decoder.decode_before(&mut scribe, payload, out);
        scribe.walked?;
        Ok(decoded.map_err(|fault| Damage::from(fault).at(frame.offset))?)
    }
}

struct Scribe<'a, 'b> {
    recorder: &'a mut Recorder<'b>,
    payload_start: u64,
    /// Once the recorder halts, the rest of the block goes unrecorded.
    walked: Walked,
}

impl Witness for Scribe<'_, '_> {
    fn filters(&mut self, stretches: &[Stretch]) {
        for filter in Filter::ALL {
            let filtered = stretches.iter().filter(|stretch| stretch.filter == filter);
            if let bytes @ 1.. = filtered.map(|stretch| stretch.range.len() as u64).sum() {
                self.recorder.field(filter.name(), Field::Number(bytes));
            }
        }
    }

    fn chunk(&mut self, trace: Trace) {
        if self.walked.is_ok() {
            self.walked = self.record(&trace);
        }
    }
}

impl Scribe<'_, '_> {
    fn record(&mut self, trace: &Trace) -> Walked {
        let (recorder, mut rest) = (&mut *self.recorder, trace.text);
        recorder.charge(Purpose::Tables, trace.table_bits() as u64);
        for token in trace.tokens() {
            let text;
            (text, rest) = rest.split_at(token.text_len());
            match token {
                Token::Literal { bits } => {
                    recorder.spread_token(Kind::Literal, text, &[(Purpose::Literals, bits)])
                }
                Token::Match {
                    offset,
                    len_bits,
                    offset_bits,
                    ..
                } => {
                    let costs = [
                        (Purpose::Lengths, len_bits),
                        (Purpose::Offsets, offset_bits),
                    ];
                    recorder.spread_token(Kind::Match { offset }, text, &costs)
                }
            }?;
        }
        let end = self.payload_start + 8 * trace.payload_end as u64;
        recorder.charge_up_to(Purpose::Framing, end);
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
