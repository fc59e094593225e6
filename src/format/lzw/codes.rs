//! Reads the codes of an LZW stream in runs, and checks that each is in the dictionary.

use super::header::read_header;
use super::variants;
use crate::codec::Fault;
use crate::codec::lzw::{Dialect, Stop, Unpacker};
use crate::format::input::Input;
use crate::format::{Damage, DecodeOptions, Error, Format, Result, Warning, is_zeros};
use crate::platform::Cpu;
use std::io::Read;

/// How a stream that has no end code stops.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LastBits {
    /// With less than a byte of zeros, or with the padding of a group of codes.
    Exact,
    /// With whole bytes of zeros, as tapes and tar programs leave it.
    Padded,
    /// With less than a byte, not all zeros, at this offset.
    Ragged(u64),
}

#[derive(Clone)]
pub struct CodeSource {
    unpacker: Unpacker,
    /// The bits of the input's next byte that are used.
    pub(super) bit: usize,
    /// Whether this is a 9-bit `.Z` file that may yet turn out to be of either form.
    is_undecided: bool,
    latest_width: u32,
    pub(super) last_bits: LastBits,
}

impl CodeSource {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            unpacker: Unpacker::new(Cpu::best(), dialect),
            bit: 0,
            is_undecided: false,
            latest_width: 0,
            last_bits: LastBits::Exact,
        }
    }

    /// Starts on the raw stream that `options` name, or else reads the header of `.Z`.
    pub fn open(input: &mut Input<impl Read>, options: &DecodeOptions) -> Result<Self> {
        let dialect = match options.format {
            Some(Format::LzwGif) => Dialect::gif(options.min_code_size),
            Some(Format::LzwTiff) => {
                variants::choose_tiff_style(input, Dialect::tiff(options.early_change))?
            }
            _ => read_header(input)?,
        };
        Ok(Self {
            is_undecided: dialect.capacity == 1 << 9,
            ..Self::new(dialect)
        })
    }

    /// The same place in a 9-bit file, in the form whose codes widen to `max_width`.
    pub(super) fn in_form(&self, max_width: u32) -> Self {
        Self {
            unpacker: self.unpacker.limited_to(max_width),
            is_undecided: false,
            ..*self
        }
    }

    pub fn dialect(&self) -> Dialect {
        self.unpacker.dialect()
    }

    /// The position in bits of the next code, or of the padding before it.
    pub fn position(&self, input: &Input<impl Read>) -> u64 {
        input.offset() * 8 + self.bit as u64
    }

    pub fn unpacker(&self) -> &Unpacker {
        &self.unpacker
    }

    /// After a read of one code: its width.
    pub fn latest_width(&self) -> u32 {
        self.latest_width
    }

    /// What was odd about the stream's end.
    pub fn warning(&self) -> Option<Warning> {
        match self.last_bits {
            LastBits::Ragged(offset) => Some(Warning::TrailingBits { offset }),
            _ => None,
        }
    }

    /// Appends up to `most` codes of one segment. Stops with [`Stop::Clear`]; with [`Stop::Enough`], also
    /// rather than wait for input while `codes` holds any; or when the stream is over: [`Stop::End`]
    /// after an end code, else [`Stop::NeedsInput`]. The codes before an error are good.
    pub fn read(
        &mut self,
        input: &mut Input<impl Read>,
        codes: &mut Vec<u16>,
        most: usize,
    ) -> Result<Stop> {
        let wanted = codes.len() + most;
        while codes.len() < wanted {
            match self.read_buffered(input, codes, wanted - codes.len()) {
                Ok(Stop::Enough) => {}
                Ok(Stop::NeedsInput) if !input.has_ended() => {
                    let len = input.buffered().len();
                    if !codes.is_empty() && !input.has(len + 1)? {
                        break;
                    }
                    input.peek(len + 1)?;
                    // A long look ahead starts over each time, so it has to grow quickly.
                    input.has(2 * len)?;
                }
                Err(error) if self.dialect().early_change => {
                    return Err(Error::EarlyChange(error.into()));
                }
                stop => return stop,
            }
        }
        Ok(Stop::Enough)
    }

    /// Goes as far as the next code at which writers differ.
    fn read_buffered(
        &mut self,
        input: &mut Input<impl Read>,
        codes: &mut Vec<u16>,
        mut most: usize,
    ) -> Result<Stop> {
        let (dialect, count) = (self.dialect(), self.unpacker.count());
        let same_width;
        (self.latest_width, same_width) = dialect.width_after(count);
        if self.is_undecided {
            if same_width == 1 {
                let Some(max_width) = variants::choose_nine_bit_form(self, input) else {
                    return Ok(Stop::NeedsInput);
                };
                *self = self.in_form(max_width);
            }
            most = most.min((same_width - 1).max(1));
        } else if dialect.has_end {
            match variants::misplaced_end_code(self, input) {
                variants::EndCode::Unknown => return Ok(Stop::NeedsInput),
                variants::EndCode::End { width } => {
                    (self.latest_width, self.bit) = (width, self.bit + width as usize);
                    return Ok(self.end(input));
                }
                variants::EndCode::No => most = most.min((same_width - 1).max(1)),
            }
        }
        let stop = self
            .unpacker
            .unpack(input.buffered(), &mut self.bit, codes, most);
        input.consume(self.bit / 8);
        self.bit %= 8;
        match stop {
            Stop::NeedsInput if input.has_ended() => self.check_last_bits(input).map(|()| stop),
            Stop::End => Ok(self.end(input)),
            Stop::Impossible(code) if usize::from(code) < dialect.roots => {
                Err(Damage::Other("a value does not fit a byte").at(input.offset()))
            }
            Stop::Impossible(code) => {
                Err(Damage::from(Fault::Code(code.into())).at(input.offset()))
            }
            _ => Ok(stop),
        }
    }

    fn end(&mut self, input: &mut Input<impl Read>) -> Stop {
        input.consume(std::mem::take(&mut self.bit).div_ceil(8));
        Stop::End
    }

    /// A stream may stop before or after the padding of a group. A whole byte more is part of a code,
    /// unless it and the bits before it are zeros.
    fn check_last_bits(&mut self, input: &mut Input<impl Read>) -> Result<()> {
        let (rest, padding) = (input.buffered(), self.unpacker.padding());
        let left = 8 * rest.len() - self.bit;
        // Old programs leave anything in the padding of a group.
        let used = self.bit + if left >= padding { padding } else { 0 };
        let is_clean = rest[used / 8..].split_first().is_none_or(|(byte, others)| {
            let unused = if self.dialect().msb_first {
                byte << (used % 8)
            } else {
                byte >> (used % 8)
            };
            unused == 0 && is_zeros(others)
        });
        self.last_bits = match left {
            ..8 if !is_clean && padding == 0 => LastBits::Ragged(input.offset()),
            ..8 => LastBits::Exact,
            _ if left == padding => LastBits::Exact,
            _ if is_clean => LastBits::Padded,
            _ => return Err(input.truncated()),
        };
        self.bit = 0;
        input.consume(rest.len());
        Ok(())
    }
}
