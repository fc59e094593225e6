//! Resynchronization: finds members among other bytes by trying to inflate them.

use super::MAGIC;
use super::decoder::Decoder;
use super::wrapper::Wrapper;
use crate::format::description::{Decode, ReadSeek};
use crate::format::detect::Formats;
use crate::format::input::Input;
use crate::format::{Detected, Error, Result};
use memchr::memmem::Finder;
use std::io::{Read, SeekFrom};

/// How far members decode.
struct Trial {
    /// The end of the last member that passed its check.
    intact_end: Option<u64>,
    content_len: u64,
    fault: Option<Error>,
}

impl Trial {
    fn fault_offset(&self) -> Option<u64> {
        self.fault.as_ref()?.damage_offset()
    }
}

/// Decodes to nowhere, until `enough` content has come.
fn try_members(input: &mut Input<impl Read>, wrapper: Wrapper, enough: u64) -> Result<Trial> {
    let (mut decoder, mut content_len) = (Decoder::new(wrapper), 0);
    let fault = loop {
        match decoder.inflate(input, 32 << 10) {
            Ok(true) if content_len < enough => content_len += decoder.content().len() as u64,
            Err(error @ Error::Read(_)) => return Err(error),
            ended => break ended.err(),
        }
    };
    let intact_end = decoder.checker.passed.map(|(_, end)| end);
    Ok(Trial {
        intact_end,
        content_len,
        fault,
    })
}

/// Whether `sample` starts with a member of gzip, whatever its magic, or of zlib. `None` if it is too
/// short to tell. If it `is_enough`, a member may go on past it.
pub fn looks_like_member(wrapper: Wrapper, sample: &[u8], is_enough: bool) -> Option<bool> {
    let trial = try_members(&mut Input::new(sample), wrapper, 1 << 16).ok()?;
    match trial.fault {
        _ if trial.intact_end.is_some() => Some(true),
        Some(Error::Truncated { .. }) => (is_enough && trial.content_len > 0).then_some(true),
        fault => Some(fault.is_none()),
    }
}

/// If the gzip members from `start` on end in damage or in other bytes: where the next intact one starts.
///
/// A gzip file inside a damaged member's content can stand in a stored block as it is. It is told from a
/// member by where it ends: before the fault, or, if it starts after that, with other bytes following.
pub fn next_after_damage(reader: &mut dyn ReadSeek, start: u64) -> Result<Option<u64>> {
    let has_magic = input_at(reader, start)?
        .peek_sparingly(MAGIC.len())?
        .starts_with(&MAGIC);
    let (first, is_next_expected) = try_at(reader, start)?;
    let fault = first.fault_offset().filter(|_| has_magic);
    if has_magic && fault.is_none() && is_next_expected {
        return Ok(None);
    }
    let intact_end = first.intact_end.filter(|_| has_magic);
    // Other bytes after a member may be one whose magic is damaged.
    let is_inside_member = match intact_end {
        Some(end) if fault.is_none() => try_at(reader, end)?.0.content_len > 0,
        _ => true,
    };
    let (fault, mut from) = (fault.unwrap_or(start), intact_end.unwrap_or(start) + 1);
    let size = reader.seek(SeekFrom::End(0)).map_err(Error::Read)?;
    // Failed trials may overlap, and so could take quadratic time.
    let mut budget = size.saturating_sub(start).saturating_mul(8);
    while let Some(offset) = find_magic(reader, from)? {
        let (trial, is_next_expected) = try_at(reader, offset)?;
        let is_on_its_own = offset <= fault || is_next_expected || !is_inside_member;
        let reached = trial.fault_offset().unwrap_or(offset);
        from = match trial.intact_end {
            Some(end) if end >= fault && is_on_its_own => return Ok(Some(offset)),
            Some(end) => end,
            None if reached - offset > budget => reached,
            None => {
                budget -= reached - offset;
                offset + 1
            }
        };
    }
    Ok(None)
}

/// Also tells whether what follows the members that passed is expected: a damaged member, another format, or nothing
/// but zeros.
fn try_at(reader: &mut dyn ReadSeek, offset: u64) -> Result<(Trial, bool)> {
    let mut input = input_at(reader, offset)?;
    let trial = try_members(&mut input, Wrapper::Gzip, u64::MAX)?;
    let is_expected = trial.fault.is_some()
        || matches!(
            Formats::All.detect_next(&mut input)?,
            Detected::Ours(_) | Detected::Cut(_)
        )
        || !input.skip_zeros()?;
    Ok((trial, is_expected))
}

fn input_at(reader: &mut dyn ReadSeek, offset: u64) -> Result<Input<&mut dyn ReadSeek>> {
    reader.seek(SeekFrom::Start(offset)).map_err(Error::Read)?;
    Ok(Input::at(reader, offset))
}

/// The first magic, with the method of DEFLATE, at or after `from`.
fn find_magic(reader: &mut dyn ReadSeek, from: u64) -> Result<Option<u64>> {
    const START: [u8; 3] = [MAGIC[0], MAGIC[1], 8];
    let (mut input, finder) = (input_at(reader, from)?, Finder::new(&START));
    let mut wanted = START.len();
    loop {
        let bytes = input.peek_sparingly(wanted)?;
        let (found, len) = (finder.find(bytes), bytes.len());
        if found.is_some() || len < wanted {
            return Ok(found.map(|found| input.offset() + found as u64));
        }
        input.consume(len + 1 - START.len());
        wanted = 64 << 10;
    }
}
