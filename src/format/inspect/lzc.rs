//! The members and blocks of a `.lzc` file.

use super::long_matches::LongMatchMerger;
use super::recorder::{Interruption, Recorder, Walked};
use super::{Field, Part, Purpose, fault_offset, lz77, lz78, lzw};

use crate::codec::lzw::Dialect;
use crate::format::References;
use crate::format::input::{Input, Stream};
use crate::format::lzc::{
    Block, BlockDecoder, Codec, Frame, Frames, Header, History, MAGIC, MEMBER_HEADER,
    TrailerBuilder, VERSION,
};
use crate::platform::Cpu;

pub fn walk(input: &mut Stream, references: &References, recorder: &mut Recorder) -> Walked {
    let (mut frames, mut member) = (Frames::at(recorder.position()), None);
    let mut blocks = Blocks {
        block: Block::default(),
        decoder: BlockDecoder::new(Cpu::best(), references),
        history: History::default(),
        lz77: lz77::Reader::new(references),
        lzw: None,
    };
    loop {
        let next = frames.next_block(input);
        let sound_until = match &next {
            Ok(Some(frame)) => frame.offset,
            Ok(None) => input.offset(),
            Err(error) => input.offset().min(fault_offset(error).unwrap_or(0)),
        };
        record_member_ends(&mut member, sound_until, recorder)?;
        let Some(frame) = next? else {
            return Ok(());
        };
        if frame.header.is_short {
            recorder.begin(Part::Header);
            recorder.field("version", Field::Number(VERSION.into()));
            recorder.field("short", Field::Flag(true));
            recorder.end_at(8 * (frame.offset + MAGIC.len() as u64))?;
        } else {
            member
                .get_or_insert_default()
                .add(&frame.header, frame.stored_len());
        }
        blocks.walk(frame, input, recorder)?;
    }
}

/// Records the trailers and member headers that [`Frames`] has checked and passed, up to byte `end`.
fn record_member_ends(
    member: &mut Option<TrailerBuilder>,
    end: u64,
    recorder: &mut Recorder,
) -> Walked {
    loop {
        let len = member
            .as_ref()
            .map_or(MEMBER_HEADER.len() as u64, TrailerBuilder::trailer_len);
        let section_end = recorder.bit_position() + 8 * len;
        if section_end > 8 * end {
            return Ok(());
        }
        if let Some(ended) = member.take() {
            recorder.begin(Part::Trailer);
            recorder.field("stated_size", Field::Number(ended.content_len));
            recorder.field("blocks", Field::Number(ended.blocks));
        } else {
            recorder.begin(Part::Header);
            recorder.field("version", Field::Number(VERSION.into()));
            *member = Some(TrailerBuilder::default());
        }
        recorder.end_at(section_end)?;
    }
}

struct Blocks {
    block: Block,
    decoder: BlockDecoder,
    history: History,
    lz77: lz77::Reader,
    lzw: Option<lzw::Reader>,
}

impl Blocks {
    /// Shows the tokens of as much payload as there is, and then lets the real decoder judge it, so
    /// that a fault is named as decompressing would name it.
    fn walk(&mut self, frame: Frame, input: &mut Stream, recorder: &mut Recorder) -> Walked {
        let header = frame.header;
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
        recorder.charge_up_to(Purpose::Framing, 8 * input.offset());

        let read = self.block.read(frame, input);
        if let Err(unaided) = self.decoder.check_references(&header) {
            return Err(read.err().unwrap_or(unaided).into());
        }
        frame.announce(&self.history);
        if let Some(long_matches) = header.long_matches {
            read?;
            // Its tokens cannot be placed before it is known to be sound.
            self.decoder.decode(&mut self.block, &self.history)?;
            frame.retire(&self.history);
            recorder.field(
                "copied",
                Field::Number((header.content_len - long_matches.residual_len) as u64),
            );
            let merger = LongMatchMerger::new(
                &frame,
                &self.decoder.list(&self.block)?,
                long_matches.list_len,
                self.block.content.to_vec(),
            );
            let residual = Frame {
                header: Header {
                    content_len: long_matches.residual_len,
                    ..header
                },
                ..frame
            };
            recorder.with_merger(merger, |recorder| {
                self.walk_payload(&residual, long_matches.list_len, recorder)
            })?;
            return Ok(recorder.end_at(8 * input.offset())?);
        }
        self.block.unmask();
        let walked = self.walk_payload(&frame, 0, recorder);
        if matches!(&walked, Err(Interruption::Error(error)) if fault_offset(error).is_none())
            || matches!(walked, Err(Interruption::Enough))
        {
            return walked;
        }
        read?;
        // The mask is its own inverse, and the decoder expects it.
        self.block.unmask();
        self.decoder.decode(&mut self.block, &self.history)?;
        frame.retire(&self.history);
        walked?;
        Ok(recorder.end_at(8 * input.offset())?)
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
                self.lzw
                    .get_or_insert_with(|| lzw::Reader::new(Dialect::LZC))
                    .walk(&mut input, recorder, limit, |_| Ok(()))
                    .map(drop)
            }
        }
    }
}
