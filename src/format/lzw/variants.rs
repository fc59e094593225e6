//! Differences between writers that no header states, told by trying each reading on the next bytes.

use super::codes::{CodeSource, LastBits};
use crate::bits::{BitReader, LSB_FIRST, MSB_FIRST};
use crate::codec::lzw::{Dialect, Stop};
use crate::format::input::Input;
use crate::format::{Error, Result};
use std::io::Read;

/// How well a sample reads, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Wrong,
    /// The sample stops inside a code.
    Cut,
    Padded,
    Exact,
    /// It reaches an end code, or gives enough evidence.
    Sure,
}

/// Reads `sample` on from `source`. `evidence` scores each code, given how many came
/// before it in its segment. A total of 256 is enough to be sure.
fn fit(mut source: CodeSource, sample: &[u8], evidence: impl Fn(usize, u16) -> u32) -> Fit {
    let (mut input, mut codes, mut sum) = (Input::new(sample), Vec::new(), 0);
    loop {
        codes.clear();
        let count = source.unpacker().count();
        let stop = source.read(&mut input, &mut codes, 64);
        sum += (count..)
            .zip(&codes)
            .map(|(count, &code)| evidence(count, code))
            .sum::<u32>();
        return match stop.map_err(|error| match error {
            Error::EarlyChange(error) => *error,
            error => error,
        }) {
            _ if sum >= 256 => Fit::Sure,
            Ok(Stop::End) => Fit::Sure,
            Ok(Stop::NeedsInput) => match source.last_bits {
                LastBits::Exact => Fit::Exact,
                LastBits::Padded => Fit::Padded,
                LastBits::Ragged(_) => Fit::Cut,
            },
            Ok(_) => continue,
            Err(Error::Truncated { .. }) => Fit::Cut,
            Err(_) => Fit::Wrong,
        };
    }
}

/// Whether `sample` starts with a `.Z` file. `None` if it is too short to tell, unless it `is_enough`.
pub fn looks_like_file(sample: &[u8], is_enough: bool) -> Option<bool> {
    let dialect = match super::header::read_header(&mut Input::new(sample)) {
        Err(Error::Truncated { .. }) => return None,
        Err(_) => return Some(false),
        Ok(dialect) => dialect,
    };
    // By chance about half of the first codes exist.
    match fit(CodeSource::new(dialect), &sample[3..], |_, code| {
        4 * u32::from(code > 0)
    }) {
        Fit::Wrong => Some(false),
        Fit::Sure => Some(true),
        fit => is_enough.then_some(fit == Fit::Exact && sample.len() > 4),
    }
}

/// The two forms of a 9-bit file have the same header, and differ once a dictionary is full: the
/// classic one widens to 10 bits. Gives the greatest width, or `None` if more input is needed.
///
/// If the form that stays at 9 bits is read at 10, one set bit in ten lands in a code's highest place, and gives a code
/// that does not exist. So only set bits are evidence. Where nothing but zeros follows, the way the file ends decides.
pub fn choose_nine_bit_form(source: &CodeSource, input: &Input<impl Read>) -> Option<u32> {
    const MOST_SAMPLE: usize = 4 << 20;
    /// What tapes and tar programs pad to, or to a multiple of.
    const RECORD: u64 = 512;
    let (sample, growth) = (input.buffered(), source.dialect().growth());
    let set_bits = |count, code: u16| match count >= growth {
        true => code.count_ones(),
        false => 0,
    };
    let classic = fit(source.in_form(10), sample, set_bits);
    let is_padded = (input.offset() + sample.len() as u64).is_multiple_of(RECORD);
    let stays = match (classic, || fit(source.in_form(9), sample, |_, _| 0)) {
        (Fit::Sure, _) => false,
        (Fit::Wrong, narrow) => narrow() != Fit::Wrong,
        (Fit::Padded, _) if input.has_ended() && is_padded => false,
        (_, narrow) if input.has_ended() => narrow() > classic,
        (_, narrow) if sample.len() >= MOST_SAMPLE || narrow() == Fit::Wrong => false,
        _ => return None,
    };
    Some(if stays { 9 } else { 10 })
}

/// Before TIFF 6, strips were packed as in GIF. They start with a clear code, whose bits could also be
/// the codes of a stream in the `usual` style that starts without one.
pub fn choose_tiff_style(input: &mut Input<impl Read>, usual: Dialect) -> Result<Dialect> {
    const SAMPLE: usize = 4096;
    if !matches!(*input.peek(2)?, [0, second, ..] if second & 1 == 1) {
        return Ok(usual);
    }
    let old = Dialect::gif(8);
    loop {
        input.has(SAMPLE)?;
        let sample = &input.buffered()[..input.buffered().len().min(SAMPLE)];
        // The sample is cut off anywhere, so how it ends is no evidence.
        let score = |dialect| match fit(CodeSource::new(dialect), sample, |_, _| 0) {
            Fit::Padded | Fit::Exact => Fit::Cut,
            fit => fit,
        };
        let (as_usual, as_old) = (score(usual), score(old));
        if as_usual == Fit::Wrong
            || as_old == Fit::Sure
            || sample.len() == SAMPLE
            || input.has_ended()
        {
            return Ok(if as_usual > as_old { usual } else { old });
        }
        input.peek(sample.len() + 1)?;
    }
}

pub enum EndCode {
    No,
    End {
        width: u32,
    },
    /// More input is needed to tell.
    Unknown,
}

/// Whether the next code is an end code on the wrong side of a change of width, as it is from writers
/// that count it differently. It is only taken for one if nothing follows but zeros and line ends.
pub fn misplaced_end_code(source: &CodeSource, input: &Input<impl Read>) -> EndCode {
    const AFTER: usize = 32;
    let (dialect, count) = (source.dialect(), source.unpacker().count());
    let bytes = input.buffered();
    let (usual, same_width) = dialect.width_after(count);
    let width = match dialect.width_after(count.saturating_sub(1)).0 {
        before if before < usual => before,
        _ if same_width == 1 => usual + 1,
        _ => return EndCode::No,
    };
    // With the lowest bit first, the end code reads the same at either width.
    if !dialect.msb_first && source.bit + usual as usize <= 8 * bytes.len() {
        return EndCode::No;
    }
    let end = source.bit + width as usize;
    let padded = width + (end.next_multiple_of(8) - end) as u32;
    let is_end = match dialect.msb_first {
        true => {
            BitReader::<MSB_FIRST>::at(bytes, source.bit).peek(padded)
                == u64::from(dialect.end_code()) << (padded - width)
        }
        false => {
            BitReader::<LSB_FIRST>::at(bytes, source.bit).peek(padded)
                == u64::from(dialect.end_code())
        }
    };
    let is_data = |byte| !b"\0\r\n".contains(byte);
    match bytes.get(end.div_ceil(8)..) {
        Some(rest) if !is_end || rest.iter().take(AFTER).any(is_data) => EndCode::No,
        Some(rest) if rest.len() >= AFTER || input.has_ended() => EndCode::End { width },
        None if input.has_ended() => EndCode::No,
        _ => EndCode::Unknown,
    }
}
