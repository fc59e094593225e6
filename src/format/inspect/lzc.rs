//! The members and blocks of a `.lzc` file.

use super::long_matches::LongMatchMerger;
use super::recorder::{Interruption, Recorder, Walked};
use super::{Field, Part, Purpose, fault_offset, lz77, lz78, lzw};
use crate::codec::lzw::Dialect;
use crate::format::input::{Input, Stream};
use crate::format::lzc::{
    Block, BlockDecoder, Boundary, Codec, Decoder, Event, Frame, Header, MAGIC, VERSION,
};
use crate::format::lzw::CodeSource;
use crate::format::{DecodeOptions, Result, Warning};
use crate::platform::Cpu;

pub fn walk(
    input: &mut Stream,
    options: &DecodeOptions,
    recorder: &mut Recorder,
) -> Walked<Option<Warning>> {
    let references = &options.references;
    let mut decoder = Decoder::sequential(input.offset(), recorder.position(), 0..u64::MAX);
    let mut blocks = Blocks {
        block: Block::default(),
        decoder: BlockDecoder::new(Cpu::best(), references),
        lz77: lz77::Reader::new(references),
        lzw: None,
    };
    loop {
        match decoder.next_event(input, &mut blocks.block)? {
            Event::Boundary(Boundary::Header) => begin_member(recorder),
            Event::Boundary(Boundary::Trailer {
                content_len,
                blocks,
            }) => {
                recorder.begin(Part::Trailer);
                recorder.field("stated_size", Field::Number(content_len));
                recorder.field("blocks", Field::Number(blocks));
            }
            Event::BlockHeader(Frame { header, .. }, _) if header.section.is_some() => {
                recorder.begin(Part::Skippable);
                recorder.field("type", Field::Number(header.section.unwrap_or_default()));
                recorder.field("size", Field::Number(header.payload_len as u64));
                decoder.next_event(input, &mut blocks.block)?;
                recorder.charge_up_to(Purpose::Framing, 8 * input.offset());
                blocks.decoder.decode(&mut blocks.block)?;
            }
            Event::BlockHeader(frame, _) => {
                if frame.header.is_short {
                    begin_member(recorder);
                    recorder.field("short", Field::Flag(true));
                    recorder.end_at(8 * (frame.offset + MAGIC.len() as u64))?;
                }
                let read = decoder.next_event(input, &mut blocks.block);
                blocks.walk(read.map(drop), recorder)?;
            }
            Event::Block => unreachable!("it is taken with its header"),
            Event::End => return Ok(None),
        }
        recorder.end_at(8 * input.offset())?;
    }
}

fn begin_member(recorder: &mut Recorder) {
    recorder.begin(Part::Header);
    recorder.field("version", Field::Number(VERSION.into()));
}

struct Blocks {
    block: Block,
    decoder: BlockDecoder,
    lz77: lz77::Reader,
    lzw: Option<lzw::Reader>,
}

impl Blocks {
    /// Shows the tokens of as much payload as there is, and then lets the real decoder judge it, so
    /// that a fault is named as decompressing would name it.
    fn walk(&mut self, read: Result<()>, recorder: &mut Recorder) -> Walked {
        let (frame, header) = (self.block.frame, self.block.frame.header);
        recorder.begin(Part::Block);
        recorder.field("coding", Field::Word(header.codec.name()));
        recorder.field("last", Field::Flag(header.last));
        recorder.field("masked", Field::Flag(header.mask != 0));
        let check = header.content_check.to_be_bytes();
        recorder.field("checksum", Field::Hex(check.to_vec()));
        if let Some(reach_bits) = header.reach_bits.filter(|_| header.is_source()) {
            recorder.field("reach", Field::Number(1 << reach_bits));
        }
        if let Some(old) = header.old {
            recorder.field("old_size", Field::Number(old.len));
            recorder.field("old_hash", Field::Hex(old.hash.to_vec()));
        }
        if let Some(id) = header.dictionary {
            recorder.field("dictionary", Field::Hex(id.to_vec()));
        }
        recorder.charge_up_to(
            Purpose::Framing,
            8 * (frame.offset + frame.header_len as u64),
        );

        if let Err(missing) = self.decoder.check_references(&header) {
            return Err(read.err().unwrap_or(missing).into());
        }
        if header.long_matches.is_some() {
            read?;
            return self.walk_with_long_matches(recorder);
        }
        self.block.toggle_mask();
        let walked = self.walk_payload(&frame, 0, recorder);
        if matches!(&walked, Err(Interruption::Error(error)) if fault_offset(error).is_none())
            || matches!(walked, Err(Interruption::Enough))
        {
            return walked;
        }
        read?;
        self.block.toggle_mask();
        self.decoder.decode(&mut self.block)?;
        walked
    }

    /// The tokens of such a block cannot be placed before it is known to be sound.
    fn walk_with_long_matches(&mut self, recorder: &mut Recorder) -> Walked {
        let (frame, header) = (self.block.frame, self.block.frame.header);
        let list = self.decoder.lists.decode(&frame, &self.block.payload);
        self.decoder.decode(&mut self.block)?;
        let copied = header.content_len - header.residual_len();
        recorder.field("copied", Field::Number(copied as u64));
        let merger = LongMatchMerger::new(&frame, &list?, self.block.content.to_vec());
        let residual = Frame {
            header: Header {
                content_len: header.residual_len(),
                ..header
            },
            ..frame
        };
        recorder.with_merger(merger, |recorder| {
            self.walk_payload(&residual, header.list_len(), recorder)
        })
    }

    fn walk_payload(&mut self, frame: &Frame, start: usize, recorder: &mut Recorder) -> Walked {
        let payload = &self.block.payload[start..];
        match frame.header.codec {
            Codec::Stored => payload.iter().try_for_each(|&byte| recorder.stored(byte)),
            Codec::Lz77 => self.lz77.walk(payload, frame, recorder),
            Codec::Lz78 => lz78::walk(payload, frame, recorder),
            Codec::Lzw => {
                let mut input =
                    Input::at(payload, frame.offset + (frame.header_len + start) as u64);
                let limit = frame.position + frame.header.content_len as u64;
                let source = CodeSource::new(Dialect::LZC);
                self.lzw
                    .get_or_insert_with(|| lzw::Reader::new(Dialect::LZC))
                    .walk(source, &mut input, recorder, limit, |_| Ok(()))
                    .map(drop)
            }
        }
    }
}
