//! Channels from EDF, EDF+ and BDF recordings.
//!
//! After the header come records of equal length, each with some samples of every signal. The
//! format is small, and no crate for it reads BDF from a pipe.

mod header;

pub(super) use header::recognizes;

use super::columns::{Columns, Selector, numbered};
use super::error::FormatError;
use super::lanes::{Lanes, Records, Span};
use super::{MAX_SERIES_BYTES, ReadError, Remarks, SeriesStream};
use crate::analysis::quantize::Numbers;
use crate::analysis::series::{Label, Series, Values};
use header::{Header, Signal};
use std::io::BufRead;

pub(super) const SUFFIXES: [&str; 3] = ["edf", "bdf", "rec"];

/// As much of a record's annotations as holds the time at which it starts.
const ONSET_BYTES: u64 = 32;

#[derive(Debug, thiserror::Error)]
pub enum EdfError {
    #[error("cut short at byte {end}, in a recording's header of at least {length} bytes")]
    CutInHeader { end: usize, length: usize },
    #[error("byte {offset} of the header: the {name} is {text:?}, but must be {wanted}")]
    Field {
        offset: usize,
        name: &'static str,
        text: String,
        wanted: &'static str,
    },
    #[error(
        "byte 184 of the header: it claims to be {claimed} bytes long, but {signals} signals make it {length}"
    )]
    HeaderLength {
        claimed: usize,
        signals: usize,
        length: usize,
    },
    #[error("channel {label:?}: {cause}; --column can choose the others")]
    InChannel { label: String, cause: Box<EdfError> },
    #[error("cut short at byte {end}, in record {record}{}", .claimed.map_or(String::new(), |all| format!(" of {all}")))]
    Cut {
        end: u64,
        record: u64,
        claimed: Option<u64>,
    },
    #[error(
        "the {claimed} records that the header announces end at byte {end}, but the file goes on"
    )]
    Overlong { claimed: u64, end: u64 },
    #[error("the recording has no records of data")]
    NoRecords,
    #[error("the recording holds only annotations, and no channel to measure")]
    OnlyAnnotations,
    #[error(
        "record {0} does not start its annotations with its time, as an interrupted recording must"
    )]
    NoOnset(usize),
}

impl FormatError for EdfError {}

/// The chosen channels, or all. The whole file is checked before the first is returned.
pub(super) fn read(
    mut input: impl BufRead,
    selectors: &[Selector],
    remarks: &mut Remarks,
) -> Result<SeriesStream, ReadError> {
    let header = Header::read(&mut input)?;
    let (annotations, channels): (Vec<_>, Vec<_>) =
        (header.signals.iter()).partition(|signal| signal.holds_annotations());
    let chosen = choose(&channels, selectors)?;
    let mut plans = Vec::new();
    for &index in &chosen {
        plans.push(describe(&header, channels[index], index)?);
    }

    let mut places: Vec<_> = chosen
        .iter()
        .map(|&at| channels[at].bytes.clone())
        .collect();
    let clock = annotations.first().filter(|_| header.interrupted);
    let onset_bytes = clock.map(|signal| signal.length().min(ONSET_BYTES));
    places.extend(
        clock
            .zip(onset_bytes)
            .map(|(signal, length)| signal.bytes.start..signal.bytes.start + length),
    );
    let mut lanes = Lanes::new(places.len());
    let spans = places
        .into_iter()
        .enumerate()
        .map(|(lane, bytes)| Span { lane, bytes });
    let records = Records::new(header.record_length, spans.collect());
    let longest = chosen
        .iter()
        .map(|&at| channels[at])
        .max_by_key(|signal| signal.length());
    deal_all(
        &mut input,
        &header,
        &records,
        longest.ok_or(EdfError::OnlyAnnotations)?,
        &mut lanes,
    )?;

    let count = annotations.len() as u64;
    remarks.omit(
        "annotation_signals",
        count,
        format_args!("left out {count} signal(s) of annotations"),
    );
    if let Some(length) = onset_bytes {
        let gaps = count_gaps(&lanes.take(chosen.len())?, length as usize, header.seconds)?;
        remarks.omit(
            "gaps",
            gaps,
            format_args!(
                "the recording has {gaps} gap(s) in time; the samples on either side are joined"
            ),
        );
    }
    let sample_bytes = header.sample_bytes;
    let series = plans
        .into_iter()
        .enumerate()
        .map(move |(lane, (label, inverted))| {
            let samples = samples(&lanes.take(lane)?, sample_bytes, inverted);
            let values = Values::Numbers(Numbers::Narrow(samples));
            Ok(Series { label, values })
        });
    Ok(Box::new(series))
}

fn choose(channels: &[&Signal], selectors: &[Selector]) -> Result<Vec<usize>, ReadError> {
    if channels.is_empty() {
        return Err(EdfError::OnlyAnnotations.into());
    }
    let names: Vec<_> = channels
        .iter()
        .map(|signal| signal.label.as_str())
        .collect();
    let columns = Columns {
        noun: "channel",
        count: channels.len(),
        known: format!("the channels are {}", numbered(&names)),
        names,
    };
    Ok((columns.choose(selectors)?).unwrap_or_else(|| (0..channels.len()).collect()))
}

/// A channel's label, and whether it is inverted.
fn describe(header: &Header, signal: &Signal, index: usize) -> Result<(Label, bool), EdfError> {
    let name = match signal.label.as_str() {
        "" => (index + 1).to_string(),
        label => label.to_owned(),
    };
    let inverted = signal.is_inverted().map_err(|cause| EdfError::InChannel {
        label: name.clone(),
        cause: Box::new(cause),
    })?;
    let samples = (signal.length() / header.sample_bytes) as f64;
    let label = Label {
        rate: (header.seconds > 0.0).then(|| samples / header.seconds),
        ..Label::new(Some(name), "number")
    };
    Ok((label, inverted))
}

fn deal_all(
    input: &mut impl BufRead,
    header: &Header,
    records: &Records,
    longest: &Signal,
    lanes: &mut Lanes,
) -> Result<(), ReadError> {
    let mut done = 0;
    let position = |done| header.length + done * header.record_length;
    while header.records != Some(done) {
        let more = !input.fill_buf()?.is_empty();
        if !more && header.records.is_none() {
            break;
        }
        if more
            && header
                .records
                .unwrap_or(done + 1)
                .saturating_mul(longest.length())
                > MAX_SERIES_BYTES
        {
            let channel = format!("by the header's counts, channel {:?}", longest.label);
            return Err(ReadError::SeriesTooLarge(channel));
        }
        let read = records.deinterleave(input, lanes)?;
        if read < header.record_length {
            return Err(ReadError::from(EdfError::Cut {
                end: position(done) + read,
                record: done + 1,
                claimed: header.records,
            }));
        }
        done += 1;
    }
    match (done, input.fill_buf()?) {
        (claimed, [_, ..]) => Err(EdfError::Overlong {
            claimed,
            end: position(done),
        }
        .into()),
        (0, []) => Err(EdfError::NoRecords.into()),
        (_, []) => Ok(()),
    }
}

/// The stored integers, negated if the channel is inverted. No quantizer depends on their scale,
/// and unlike physical values they have no rounding errors that could break ties.
fn samples(bytes: &[u8], sample_bytes: u64, inverted: bool) -> Vec<i32> {
    let sign = if inverted { -1 } else { 1 };
    if sample_bytes == 2 {
        let value = |&sample| sign * i32::from(i16::from_le_bytes(sample));
        bytes.as_chunks().0.iter().map(value).collect()
    } else {
        let value = |&[a, b, c]: &[u8; 3]| sign * (i32::from_le_bytes([0, a, b, c]) >> 8);
        bytes.as_chunks().0.iter().map(value).collect()
    }
}

/// How many records do not start where the one before ended. `starts` holds `length` bytes of each
/// record's annotations, which begin with its time in seconds and the byte 20.
fn count_gaps(starts: &[u8], length: usize, seconds: f64) -> Result<u64, EdfError> {
    let (mut gaps, mut expected) = (0, None);
    for (start, record) in starts.chunks(length).zip(1..) {
        let digits = start.split(|&byte| byte == 20).next();
        let onset = digits.and_then(|digits| str::from_utf8(digits).ok()?.parse::<f64>().ok());
        let onset = onset.ok_or(EdfError::NoOnset(record))?;
        // Onsets are written with few digits.
        let moved = |expected: f64| (onset - expected).abs() > seconds / 1000.0;
        gaps += u64::from(expected.replace(onset + seconds).is_some_and(moved));
    }
    Ok(gaps)
}
