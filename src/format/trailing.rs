//! Which format an input starts with, and what its trailing data is: another format, padding, bytes to pass through, or
//! a fault. Every reader follows these rules.

use super::description::TrailingData;
use super::input::{Input, Stream};
use super::{Damage, DecodeOptions, Detected, Format, Formats, Result, Warning};
use std::io::Read;

/// How far trailing bytes are searched for a member: they may be a whole disk, or have no end.
const MOST_SEARCHED: u64 = 256 << 20;
/// Far more than the magics that chance puts into so many bytes.
const MOST_TRIED: usize = 1 << 14;
/// A member is believed once this many of its bytes have made sense.
const SAMPLE: usize = 4 << 10;
/// Room for that after the longest extra field of gzip.
const MOST_SAMPLE: usize = SAMPLE + (66 << 10);

/// Follows an input from one format to the next.
pub struct Concatenation {
    /// `None` if all the input is passed through.
    pub first: Option<Format>,
    pub next: Next,
    pub warning: Option<Warning>,
}

#[derive(Clone, Copy)]
pub enum Next {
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

impl Concatenation {
    pub fn start(input: &mut Stream, options: &DecodeOptions) -> Result<Self> {
        let mut first = options.raw_format();
        if first.is_none() {
            // One read takes all of a small file.
            input.peek(1)?;
            first = match options.formats.detect_next(input)? {
                #[cfg(feature = "read-only-formats")]
                Detected::Ours(Format::Zstd)
                    if super::read_only::is_lz4_after_skippable(input)? =>
                {
                    Some(Format::Lz4)
                }
                Detected::Ours(format) => Some(format),
                _ if options.pass_through => None,
                other => return Err(other.into()),
            };
        }
        let next = first.map_or(Next::Plain { zeros: 0 }, Next::Format);
        Ok(Self {
            first,
            next,
            warning: None,
        })
    }

    /// Looks at what follows, now that the decoder of `format` has found no further member of its own at `offset`.
    pub fn advance(
        &mut self,
        format: Format,
        offset: u64,
        warning: Option<Warning>,
        input: &mut Input<impl Read>,
        options: &DecodeOptions,
    ) -> Result<()> {
        self.next = after(format, offset, input, options)?;
        self.warning = match self.next {
            Next::Ignored { offset } => Some(Warning::TrailingBytes { offset }),
            _ => self.warning.or(warning),
        };
        Ok(())
    }
}

/// What follows the last member of `format`, which ended at `offset`. If the input would block, a strict reader can call it again.
pub fn after(
    format: Format,
    offset: u64,
    input: &mut Input<impl Read>,
    options: &DecodeOptions,
) -> Result<Next> {
    let may_pass = options.pass_through && !format.is_raw();
    if !format.is_raw() && input.offset() == offset {
        match options.formats.detect_next(input)? {
            Detected::Ours(next) => return Ok(Next::Format(next)),
            Detected::Cut(1..) if !may_pass => return Err(input.truncated()),
            _ => {}
        }
    }
    if !input.skip_zeros()? {
        return Ok(Next::End);
    }
    if may_pass {
        return Ok(Next::Plain {
            zeros: input.offset() - offset,
        });
    }
    let damage = match format.description().reader.trailing_data {
        // The zeros may be all that is left of a member, so they are never passed in silence.
        TrailingData::Refuse
            if matches!(options.formats.detect_next(input)?, Detected::Ours(_)) =>
        {
            Damage::Stranded
        }
        TrailingData::Refuse if format == Format::Lzc => Damage::TrailingBytes,
        TrailingData::Refuse => Damage::Ignored,
        _ if options.strict => Damage::Ignored,
        TrailingData::WarnUnlessMemberInside if holds_member(input, options.formats)? => {
            Damage::Stranded
        }
        TrailingData::WarnUnlessMemberNext if starts_member(input, format)? => Damage::Stranded,
        _ => return Ok(Next::Ignored { offset }),
    };
    Err(damage.at(offset))
}

fn holds_member(input: &mut Input<impl Read>, formats: Formats) -> Result<bool> {
    let mut starts_magic = [false; 256];
    for (magic, format) in formats.magics() {
        starts_magic[usize::from(magic.bytes[0])] = true;
        // A member whose magic is damaged is only looked for where one was due. Without a checksum it is too like chance.
        if format.description().has_checksum && starts_member(input, format)? {
            return Ok(true);
        }
    }
    let (end, mut tried) = (input.offset() + MOST_SEARCHED, 0);
    while input.offset() < end && tried < MOST_TRIED {
        let bytes = input.peek(1)?;
        let len = bytes.len();
        let is_start = |&byte: &u8| starts_magic[usize::from(byte)];
        let Some(distance) = bytes.iter().position(is_start) else {
            if len == 0 {
                break;
            }
            input.consume(len);
            continue;
        };
        input.consume(distance);
        if let Detected::Ours(format) = formats.detect_next(input)? {
            tried += 1;
            if starts_member(input, format)? {
                return Ok(true);
            }
        }
        input.consume(1);
    }
    Ok(false)
}

/// Whether the next bytes, magic apart, make too much sense as `format` to be chance.
fn starts_member(input: &mut Input<impl Read>, format: Format) -> Result<bool> {
    let mut wanted = SAMPLE;
    loop {
        input.has(wanted)?;
        let bytes = input.buffered();
        let sample = &bytes[..bytes.len().min(wanted)];
        let is_enough = sample.len() >= SAMPLE || input.has_ended();
        let verdict = (format.description().reader.looks_like_member)(sample, is_enough);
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
