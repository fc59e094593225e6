//! The first entry of a zip archive, which GNU gzip takes for a compressed file.

use crate::format::input::Input;
use crate::format::{Damage, Error, Result};
use crc32fast::Hasher;
use std::io::{Read, Write};
use zlib_rs::{Inflate, InflateFlush, Status};

pub const ENTRY: &[u8] = b"PK\x03\x04";
const DESCRIPTOR: &[u8] = b"PK\x07\x08";
const ENCRYPTED: u16 = 1;
/// The checksum and sizes follow the data, in a descriptor.
const STREAMED: u16 = 8;
const STORED: u16 = 0;
const DEFLATED: u16 = 8;

pub struct Extracted {
    pub read: u64,
    pub written: u64,
    pub crc: u32,
    pub has_more_entries: bool,
}

/// `reader` starts with [`ENTRY`].
pub fn extract(reader: impl Read, mut writer: impl Write) -> Result<Extracted> {
    let mut input = Input::new(reader);
    let header: [u8; 30] = Input::take(&mut input)?;
    let short = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]);
    let long = |at: usize| u32::from(short(at)) | u32::from(short(at + 2)) << 16;
    let (flags, method, mut stated_crc, stored_len) = (short(6), short(8), long(14), long(18));
    input.visit(u64::from(short(26)) + u64::from(short(28)), |_| ())?;

    let (mut crc, mut written) = (Hasher::new(), 0);
    let mut emit = |bytes: &[u8]| {
        crc.update(bytes);
        written += bytes.len() as u64;
        writer.write_all(bytes).map_err(Error::Write)
    };
    match method {
        _ if flags & ENCRYPTED != 0 => {
            return Err(Error::Options("the zip entry is encrypted; use `unzip`"));
        }
        DEFLATED => inflate(&mut input, &mut emit)?,
        STORED if stored_len != u32::MAX => copy(&mut input, stored_len as usize, &mut emit)?,
        _ => {
            return Err(Error::Options(
                "the zip entry's method is not DEFLATE; use `unzip`",
            ));
        }
    }
    // A descriptor's two sizes take 4 or 8 bytes each.
    let mut gaps = &[0][..];
    if flags & STREAMED != 0 {
        if input.peek(DESCRIPTOR.len())?.starts_with(DESCRIPTOR) {
            input.consume(DESCRIPTOR.len());
        }
        (stated_crc, gaps) = (u32::from_le_bytes(Input::take(&mut input)?), &[8, 16]);
    }
    if crc.finalize() != stated_crc {
        return Err(Damage::GzipCrc.at(input.offset()));
    }
    let (read, rest) = (input.offset(), input.peek(16 + ENTRY.len())?);
    let has_more_entries = gaps
        .iter()
        .any(|&gap| rest.get(gap..).is_some_and(|next| next.starts_with(ENTRY)));
    // The directory is of no use here, but leaving it unread would break the pipe of whoever writes it.
    if !has_more_entries {
        input.skip_rest()?;
    }
    Ok(Extracted {
        read,
        written,
        crc: stated_crc,
        has_more_entries,
    })
}

fn copy(
    input: &mut Input<impl Read>,
    mut left: usize,
    emit: &mut impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    while left > 0 {
        let bytes = input.peek(1)?;
        let len = bytes.len().min(left);
        if len == 0 {
            return Err(input.truncated());
        }
        emit(&bytes[..len])?;
        input.consume(len);
        left -= len;
    }
    Ok(())
}

fn inflate(input: &mut Input<impl Read>, emit: &mut impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    let (mut stream, mut room) = (Inflate::new(false, 15), vec![0; 256 << 10]);
    loop {
        let (read, written) = (stream.total_in(), stream.total_out());
        let status = stream.decompress(input.peek(1)?, &mut room, InflateFlush::NoFlush);
        let (read, written) = (stream.total_in() - read, stream.total_out() - written);
        input.consume(read as usize);
        emit(&room[..written as usize])?;
        match status {
            Ok(Status::StreamEnd) => return Ok(()),
            Ok(_) if read + written == 0 => return Err(input.truncated()),
            Ok(_) => {}
            Err(_) => return Err(Damage::Other("invalid DEFLATE data").at(input.offset())),
        }
    }
}
