//! The codes of `.Z`, of raw LZW streams, and of the LZW blocks of `.lzc`.

use super::recorder::{Recorder, Walked};
use super::{Field, Kind, Part, Purpose};
use crate::codec::lzw::{Dialect, Expander, Stop};
use crate::codec::{Fault, SLACK};
use crate::format::input::{Input, Stream};
use crate::format::lzw::CodeSource;
use crate::format::{Damage, DecodeOptions, Warning};
use crate::platform::Cpu;
use std::io::Read;

/// Walks a stream of its own, in which each dictionary's codes count as a block.
pub fn walk(
    input: &mut Stream,
    options: &DecodeOptions,
    recorder: &mut Recorder,
) -> Walked<Option<Warning>> {
    let has_header = options.raw_format().is_none();
    if has_header {
        recorder.begin(Part::Header);
    }
    let source = CodeSource::open(input, options)?;
    let dialect = source.dialect();
    if has_header {
        recorder.field("max_bits", Field::Number(dialect.capacity.ilog2().into()));
        recorder.field("block_mode", Field::Flag(dialect.has_clear));
        recorder.end_at(8 * input.offset())?;
    }
    let begin_block = |recorder: &mut Recorder| {
        recorder.begin(Part::Block);
        recorder.field("coding", Field::Word("lzw"));
    };
    begin_block(recorder);
    let warning = Reader::new(dialect).walk(source, input, recorder, u64::MAX, |recorder| {
        recorder.end_at(recorder.bit_position())?;
        begin_block(recorder);
        Ok(())
    })?;
    recorder.end_at(recorder.bit_position().next_multiple_of(8))?;
    Ok(warning)
}

pub struct Reader {
    dialect: Dialect,
    expander: Expander,
    phrase: Vec<u8>,
    /// Where the text of each learned code first stood.
    sources: Vec<u64>,
}

impl Reader {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            expander: Expander::new(Cpu::best(), dialect),
            // No phrase is longer than the dictionary is large.
            phrase: vec![0; dialect.capacity + SLACK],
            sources: Vec::new(),
        }
    }

    /// Walks codes whose text may reach up to position `limit`. Calls `next_dictionary` before the
    /// first phrase of each dictionary but the first.
    pub fn walk(
        &mut self,
        mut source: CodeSource,
        input: &mut Input<impl Read>,
        recorder: &mut Recorder,
        limit: u64,
        mut next_dictionary: impl FnMut(&mut Recorder) -> Walked,
    ) -> Walked<Option<Warning>> {
        let (mut codes, first_position) = (Vec::new(), recorder.position());
        loop {
            let count = source.unpacker().count();
            let start = source.position(input) + source.unpacker().padding() as u64;
            codes.clear();
            let stop = source.read(input, &mut codes, 1)?;
            if stop == Stop::NeedsInput {
                let end = input.offset() + input.peek(1)?.len() as u64;
                recorder.charge_up_to(Purpose::Framing, 8 * end);
                return Ok(source.warning());
            }
            recorder.charge_up_to(Purpose::Framing, start);
            let width = source.latest_width();
            let mark = [(Purpose::Framing, width)];
            match codes[..] {
                [code] => {
                    if count == 0 {
                        self.expander.restart();
                        self.sources.clear();
                        if recorder.position() > first_position {
                            next_dictionary(recorder)?;
                        }
                    }
                    self.record_phrase(code, width, recorder)?;
                }
                _ if stop == Stop::Clear => recorder.token(Kind::Clear, &[], &mark)?,
                _ => {
                    recorder.token(Kind::End, &[], &mark)?;
                    return Ok(source.warning());
                }
            }
            if recorder.position() > limit {
                return Err(Damage::from(Fault::Size).at(start / 8).into());
            }
        }
    }

    fn record_phrase(&mut self, code: u16, width: u32, recorder: &mut Recorder) -> Walked {
        let mut len = 0;
        self.expander.expand(&[code], &mut self.phrase, &mut len);
        let first_free = self.dialect.first_free();
        let (purpose, source) = match usize::from(code).checked_sub(first_free) {
            Some(learned) => (Purpose::Codes, Some(self.sources[learned])),
            None => (Purpose::Literals, None),
        };
        let entry = first_free + self.sources.len();
        let entry = (entry < self.dialect.capacity).then_some(entry as u32);
        if entry.is_some() {
            self.sources.push(recorder.position());
        }
        let kind = Kind::Code {
            code: code.into(),
            source,
            entry,
        };
        recorder.token(kind, &self.phrase[..len], &[(purpose, width)])
    }
}
