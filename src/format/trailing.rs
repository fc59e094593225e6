//! What an input starts with, and what follows a format's last member. Decoders and `inspect` share
//! these rules.

use super::detect::{GZIP_MAGIC, LZC_MAGIC, detect_next};
use super::input::Input;
use super::{Damage, DecodeOptions, Detected, Format, Result, gzip, lzc, lzw};
use std::io::Read;

/// How far trailing bytes are searched for a member: they may be a whole disk, or have no end.
const MOST_SEARCHED: u64 = 256 << 20;
/// Far more than the magics that chance puts into so many bytes.
const MOST_TRIED: usize = 1 << 14;
/// A member is believed once this many of its bytes have made sense.
const SAMPLE: usize = 4 << 10;
/// Room for that after the longest extra field of gzip.
const MOST_SAMPLE: usize = SAMPLE + (66 << 10);

#[derive(Clone, Copy)]
pub enum Following {
    Format(Format),
    /// Bytes to pass through, after this many zeros that have been consumed.
    Plain {
        zeros: u64,
    },
    /// Bytes, from `offset` on, that are not all zeros and hold no member.
    Ignored {
        offset: u64,
    },
    /// Nothing, or only zeros.
    End,
}

/// `None` means: pass the input through.
pub fn first_format(
    input: &mut Input<impl Read>,
    options: &DecodeOptions,
) -> Result<Option<Format>> {
    if let Some(raw) = options.format.filter(|format| format.is_raw()) {
        return Ok(Some(raw));
    }
    // One read takes all of a small file.
    input.peek(1)?;
    match detect_next(input)? {
        Detected::Ours(format) => Ok(Some(format)),
        _ if options.pass_through => Ok(None),
        other => Err(other.into()),
    }
}

/// What follows now that the decoder of `format` has found no further member of its own.
pub fn after(
    format: Format,
    input: &mut Input<impl Read>,
    options: &DecodeOptions,
) -> Result<Following> {
    let (offset, may_pass) = (input.offset(), options.pass_through && !format.is_raw());
    if !format.is_raw() {
        match detect_next(input)? {
            Detected::Ours(next) => return Ok(Following::Format(next)),
            Detected::Cut(1..) if !may_pass => return Err(input.truncated()),
            _ => {}
        }
    }
    if !input.skip_zeros()? {
        return Ok(Following::End);
    }
    if may_pass {
        return Ok(Following::Plain {
            zeros: input.offset() - offset,
        });
    }
    let damage = match format {
        // The zeros may be all that is left of a member, so they are never passed in silence.
        Format::Lzc if matches!(detect_next(input)?, Detected::Ours(_)) => Damage::Stranded,
        Format::Lzc => Damage::TrailingBytes,
        _ if options.strict => Damage::Ignored,
        Format::Gzip if holds_member(input)? => Damage::Stranded,
        Format::Zlib if starts_member(input, Format::Zlib)? => Damage::Stranded,
        _ => return Ok(Following::Ignored { offset }),
    };
    Err(damage.at(offset))
}

/// For a reader of `.lzc` alone, after its last member.
pub fn require_end(input: &mut Input<impl Read>) -> Result<()> {
    match after(Format::Lzc, input, &DecodeOptions::default())? {
        Following::End => Ok(()),
        _ => Err(Damage::TrailingBytes.at(input.offset())),
    }
}

fn holds_member(input: &mut Input<impl Read>) -> Result<bool> {
    // A member whose magic is damaged can only be known where one was due.
    if starts_member(input, Format::Gzip)? || starts_member(input, Format::Lzc)? {
        return Ok(true);
    }
    let (end, mut tried) = (input.offset() + MOST_SEARCHED, 0);
    while input.offset() < end && tried < MOST_TRIED {
        let bytes = input.peek(1)?;
        let len = bytes.len();
        let Some(distance) = memchr::memchr2(GZIP_MAGIC[0], LZC_MAGIC[0], bytes) else {
            if len == 0 {
                break;
            }
            input.consume(len);
            continue;
        };
        input.consume(distance);
        if let Detected::Ours(format) = detect_next(input)? {
            tried += 1;
            if starts_member(input, format)? {
                return Ok(true);
            }
        }
        input.consume(1);
    }
    Ok(false)
}

/// Whether the next bytes, magic apart, make too much sense as `format` to be chance. Each format answers
/// `None` while it needs more of them.
fn starts_member(input: &mut Input<impl Read>, format: Format) -> Result<bool> {
    let mut wanted = SAMPLE;
    loop {
        input.has(wanted)?;
        let bytes = input.buffered();
        let sample = &bytes[..bytes.len().min(wanted)];
        let is_enough = sample.len() >= SAMPLE || input.has_ended();
        let verdict = match format {
            Format::Lzc => lzc::looks_like_member(sample),
            Format::Z => lzw::looks_like_file(sample, is_enough),
            _ => gzip::looks_like_member(sample, format, is_enough),
        };
        let is_all =
            sample.len() == MOST_SAMPLE || (input.has_ended() && sample.len() == bytes.len());
        if verdict.is_some() || is_all {
            return Ok(verdict.unwrap_or(false));
        }
        let len = sample.len();
        if len == wanted {
            wanted = MOST_SAMPLE;
        }
        input.peek(len + 1)?;
    }
}
