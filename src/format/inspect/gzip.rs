//! The members of a gzip file, or of a zlib stream.

use super::inflate::Inflater;
use super::recorder::{Recorder, Walked};
use super::{Field, Part, Purpose};
use crate::bits::ByteReader;
use crate::format::Warning;
use crate::format::gzip::{Checksum, Wrapper, missing_bgzf_end, stated_bgzf_size};
use crate::format::input::Stream;

/// How far a header is searched for its fields: past the longest extra field, and as far again.
const HEADER_VIEW: usize = 128 << 10;
/// Names and comments have no limit of their own.
const LONGEST_TEXT: usize = 1024;

pub fn walk(
    wrapper: Wrapper,
    input: &mut Stream,
    recorder: &mut Recorder,
) -> Walked<Option<Warning>> {
    let inflater = Inflater::new();
    loop {
        recorder.begin(Part::Header);
        let view = input.peek(HEADER_VIEW)?;
        match (wrapper, view) {
            (Wrapper::Gzip, _) => {
                _ = describe_header(&view[..view.len().min(HEADER_VIEW)], recorder)
            }
            (Wrapper::Zlib, &[method, flags, ..]) => {
                recorder.field("window", Field::Number(256 << (method >> 4)));
                recorder.field("effort", Field::Number((flags >> 6).into()));
            }
            (Wrapper::Zlib, _) => {}
        }
        let is_bgzf = wrapper.read_header(input)?.is_bgzf;
        recorder.end_at(8 * input.offset())?;

        let sum = inflater.walk(input, wrapper, recorder)?;
        check_trailer(input, wrapper, sum, recorder)?;
        if !wrapper.is_next(input)? {
            return Ok(missing_bgzf_end(is_bgzf, sum, input.offset()));
        }
    }
}

/// Records the fields that `bytes` holds. Judging them is left to the decoder's reader.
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
        if let Some(size) = stated_bgzf_size(extra) {
            recorder.field("bgzf_size", Field::Number(size as u64));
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

fn check_trailer(
    input: &mut Stream,
    wrapper: Wrapper,
    sum: Checksum,
    recorder: &mut Recorder,
) -> Walked {
    let [name, actual] = match wrapper {
        Wrapper::Gzip => ["crc", "actual_crc"],
        Wrapper::Zlib => ["adler32", "actual_adler32"],
    };
    recorder.begin(Part::Trailer);
    let stated = wrapper.read_trailer(input)?;
    recorder.field(name, Field::Hex(stated.check.to_be_bytes().to_vec()));
    if let Some(size) = stated.size {
        recorder.field("stated_size", Field::Number(size.into()));
    }
    recorder.charge_up_to(Purpose::Framing, 8 * input.offset());
    if stated.check != sum.check {
        recorder.field(actual, Field::Hex(sum.check.to_be_bytes().to_vec()));
    }
    stated.verify(sum)?;
    Ok(recorder.end_at(8 * input.offset())?)
}
