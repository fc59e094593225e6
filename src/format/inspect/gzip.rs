//! The members of a gzip file.

use super::inflate::Inflater;
use super::recorder::{Recorder, Walked};
use super::{Field, Part, Purpose};
use crate::bits::ByteReader;
use crate::format::Damage;
use crate::format::gzip::{MAGIC, skip_header};
use crate::format::input::Stream;

/// How far a header is searched for its fields: past the longest extra field, and as far again.
const HEADER_VIEW: usize = 128 << 10;
/// Names and comments have no limit of their own.
const LONGEST_TEXT: usize = 1024;

pub fn walk(input: &mut Stream, recorder: &mut Recorder) -> Walked {
    let inflater = Inflater::new();
    loop {
        match input.peek(MAGIC.len())? {
            start if start.starts_with(&MAGIC) => {}
            [byte] if *byte == MAGIC[0] => return Err(input.truncated().into()),
            _ => {
                recorder.warn(input.finish_with_zeros()?);
                return Ok(());
            }
        }
        recorder.begin(Part::Header);
        let view = input.peek(HEADER_VIEW)?;
        describe_header(&view[..view.len().min(HEADER_VIEW)], recorder);
        skip_header(input)?;
        recorder.end_at(8 * input.offset())?;

        let start = recorder.position();
        let crc = inflater.walk(input, recorder)?;
        check_trailer(input, crc, recorder.position() - start, recorder)?;
    }
}

/// Records the fields that `bytes` holds. Judging them is left to [`skip_header`].
fn describe_header(bytes: &[u8], recorder: &mut Recorder) -> Option<()> {
    let mut reader = ByteReader::new(bytes);
    let flags = reader.take(4)?[3];
    let [is_text, has_crc, has_extra, has_name, has_comment] =
        std::array::from_fn(|bit| flags >> bit & 1 == 1);
    if let time @ 1.. = reader.u32()? {
        recorder.field("modified", Field::Time(time));
    }
    if let extra_flags @ 1.. = reader.byte()? {
        recorder.field("extra_flags", Field::Number(extra_flags.into()));
    }
    recorder.field("os", Field::Number(reader.byte()?.into()));
    recorder.field("text", Field::Flag(is_text));
    if has_extra {
        let len = u16::from_le_bytes([reader.byte()?, reader.byte()?]);
        let extra = reader.take(len.into())?;
        if let [b'B', b'C', 2, 0, low, high] = *extra {
            let size = u64::from(u16::from_le_bytes([low, high])) + 1;
            recorder.field("bgzf_size", Field::Number(size));
        }
        recorder.field("extra", Field::Hex(extra.to_vec()));
    }
    for (name, present) in [("name", has_name), ("comment", has_comment)] {
        if present {
            let rest = reader.rest();
            let len = memchr::memchr(0, rest).unwrap_or(rest.len());
            recorder.field(name, Field::Text(rest[..len.min(LONGEST_TEXT)].to_vec()));
            reader.take(len + 1)?;
        }
    }
    if has_crc {
        let [low, high] = [reader.byte()?, reader.byte()?];
        recorder.field("header_crc", Field::Hex(vec![high, low]));
    }
    Some(())
}

fn check_trailer(input: &mut Stream, crc: u32, size: u64, recorder: &mut Recorder) -> Walked {
    recorder.begin(Part::Trailer);
    let offset = input.offset();
    let stated_crc = u32::from_le_bytes(input.take()?);
    recorder.field("crc", Field::Hex(stated_crc.to_be_bytes().to_vec()));
    let stated_size = u32::from_le_bytes(input.take()?);
    recorder.field("stated_size", Field::Number(stated_size.into()));
    recorder.charge_up_to(Purpose::Framing, 8 * input.offset());
    if stated_crc != crc {
        recorder.field("actual_crc", Field::Hex(crc.to_be_bytes().to_vec()));
        let cause = Damage::GzipCrc;
        return Err(cause.at(offset).into());
    }
    if stated_size != size as u32 {
        let cause = Damage::GzipSize;
        return Err(cause.at(offset + 4).into());
    }
    Ok(recorder.end_at(8 * input.offset())?)
}
