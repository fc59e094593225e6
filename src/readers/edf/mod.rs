//! Channels from EDF, EDF+ and BDF recordings.
//!
//! After the header come records of equal length, each with some samples of every signal. The
//! format is small, and no crate for it reads BDF from a pipe.

mod header;

pub(super) use header::recognizes;

use super::columns::{Columns, Selector, numbered};
use super::error::FormatError;
use super::lanes::{Lanes, Records, Span, next_bytes};
use super::{Hint, MAX_SERIES_BYTES, ReadError, Remarks, SeriesStream};
use crate::analysis::quantize::Numbers;
use crate::analysis::series::{Label, Series, Values};
use header::{Header, Signal};
use std::io::{BufRead, Read};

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
    #[error("channel {label:?}: {cause}")]
    InChannel { label: String, cause: Box<EdfError> },
    #[error("it has no samples")]
    NoSamples,
    #[error("cut short at byte {0}, before the end of the first record")]
    Cut(u64),
    #[error("the recording has no records of data")]
    NoRecords,
    #[error("the recording holds only annotations, and no channel to measure")]
    OnlyAnnotations,
    #[error("record {0} of the interrupted recording does not start its annotations with its time")]
    NoOnset(usize),
}

impl FormatError for EdfError {}

/// A channel that can be measured.
struct Channel {
    signal: Signal,
    label: Label,
    inverted: bool,
}

/// The whole records of the chosen channels, or of all. The file is read to its end before the first
/// is returned.
pub(super) fn read(
    mut input: impl BufRead,
    selectors: &[Selector],
    remarks: &mut Remarks,
) -> Result<SeriesStream, ReadError> {
    let header = Header::read(&mut input, remarks)?;
    let (annotations, signals): (Vec<_>, Vec<_>) =
        (header.signals.iter()).partition(|signal| signal.holds_annotations());
    let channels = choose(&header, &signals, selectors, remarks)?;

    // The lane after those of the channels gets the start of each record's annotations.
    let clock = (annotations.iter()).find(|signal| header.interrupted && signal.length() > 0);
    let clock = clock.map(|signal| (signal.bytes.start, signal.length().min(ONSET_BYTES)));
    let places = channels.iter().map(|channel| channel.signal.bytes.clone());
    let places = places.chain(clock.map(|(start, length)| start..start + length));
    let spans = places.enumerate().map(|(lane, bytes)| Span { lane, bytes });
    let records = Records::new(header.record_length, spans.collect());
    let mut lanes = Lanes::new(channels.len() + 1);
    let whole = deal_all(input, &header, &records, &channels, &mut lanes, remarks)?;

    let count = annotations.len() as u64;
    let message = format_args!("left out {count} signal(s) of annotations");
    remarks.omit("annotation_signals", count, message);
    if let (Some((_, length)), Some(seconds)) = (clock, header.seconds) {
        let starts = &lanes.take(channels.len())?[..(whole * length) as usize];
        let gaps = count_gaps(starts, length as usize, seconds);
        if let Some(gaps) = remarks.tolerate(gaps, "the records are joined, and their gaps unknown")
        {
            let message = format_args!(
                "the recording has {gaps} gap(s) in time; the samples on either side are joined"
            );
            remarks.omit("gaps", gaps, message);
        }
    }
    let sample_bytes = header.sample_bytes;
    let series = move |(lane, channel): (usize, Channel)| {
        let bytes = &lanes.take(lane)?[..(whole * channel.signal.length()) as usize];
        let samples = samples(bytes, sample_bytes, channel.inverted);
        Ok(Series {
            label: channel.label,
            values: Values::Numbers(Numbers::Narrow(samples)),
        })
    };
    Ok(Box::new(channels.into_iter().enumerate().map(series)))
}

/// At least one. A faulty channel is left out, unless it is asked for or no other is left.
fn choose(
    header: &Header,
    signals: &[&Signal],
    selectors: &[Selector],
    remarks: &mut Remarks,
) -> Result<Vec<Channel>, ReadError> {
    if signals.is_empty() {
        return Err(EdfError::OnlyAnnotations.into());
    }
    let names: Vec<_> = signals.iter().map(|signal| signal.label.as_str()).collect();
    let columns = Columns {
        noun: "channel",
        count: signals.len(),
        known: format!("the channels are {}", numbered(&names)),
        names,
    };
    let channel = |index| describe(header, signals[index], index);
    if let Some(chosen) = columns.choose(selectors)? {
        return Ok(chosen.into_iter().map(channel).collect::<Result<_, _>>()?);
    }
    let (mut channels, mut faults) = (Vec::new(), Vec::new());
    for index in 0..signals.len() {
        match channel(index) {
            Ok(channel) => channels.push(channel),
            Err(fault) => faults.push(fault),
        }
    }
    if channels.is_empty() {
        return Err(faults.swap_remove(0).into());
    }
    for fault in faults {
        remarks.omit("channels", 1, format_args!("left out {fault}"));
    }
    Ok(channels)
}

fn describe(header: &Header, signal: &Signal, index: usize) -> Result<Channel, EdfError> {
    let name = match signal.label.as_str() {
        "" => (index + 1).to_string(),
        label => label.to_owned(),
    };
    let inverted = match signal.length() {
        0 => Err(EdfError::NoSamples),
        _ => signal.is_inverted(),
    };
    let inverted = inverted.map_err(|cause| EdfError::InChannel {
        label: name.clone(),
        cause: Box::new(cause),
    })?;
    let samples = (signal.length() / header.sample_bytes) as f64;
    let label = Label {
        rate: (header.seconds.filter(|&seconds| seconds > 0.0)).map(|seconds| samples / seconds),
        ..Label::new(Some(name), "number")
    };
    Ok(Channel {
        signal: signal.clone(),
        label,
        inverted,
    })
}

/// Returns the number of whole records. The lanes may hold a part of one more.
///
/// A recorder that is switched off leaves a count from some time before, so the file's length decides.
fn deal_all(
    mut input: impl BufRead,
    header: &Header,
    records: &Records,
    channels: &[Channel],
    lanes: &mut Lanes,
    remarks: &mut Remarks,
) -> Result<u64, ReadError> {
    let signals = channels.iter().map(|channel| &channel.signal);
    let longest = signals
        .max_by_key(|signal| signal.length())
        .expect("a channel is chosen");
    // Counts on from `whole` up to `most`, and also returns the bytes of a record that is not whole.
    let mut deal = |mut input: &mut dyn BufRead, mut whole: u64, most: u64| {
        while whole < most && !input.fill_buf()?.is_empty() {
            let read = records.deinterleave(&mut input, lanes)?;
            if read < header.record_length {
                return Ok((whole, read));
            }
            whole += 1;
            if whole * longest.length() > MAX_SERIES_BYTES {
                let channel = format!("channel {:?}", longest.label);
                return Err(ReadError::SeriesTooLarge(channel));
            }
        }
        Ok((whole, 0))
    };
    let (mut whole, mut rest) = deal(&mut input, 0, header.records.unwrap_or(u64::MAX))?;
    if header.records == Some(whole) {
        let next = next_bytes(&mut input, header::PART_BYTES)?;
        if whole > 0 && recognizes(&next, false) {
            let offset = header.length + whole * header.record_length;
            let message = format_args!("left out another recording, which starts at byte {offset}");
            remarks.omit("trailing_data", 1, message);
            return Ok(whole);
        }
        (whole, rest) = deal(&mut next.as_slice().chain(input), whole, u64::MAX)?;
    }
    match (whole, header.records) {
        (0, None | Some(0)) if rest == 0 => return Err(EdfError::NoRecords.into()),
        (0, _) => return Err(EdfError::Cut(header.length + rest).into()),
        (_, Some(claimed)) if claimed > whole => remarks.omit(
            "missing_records",
            claimed - whole,
            format_args!("the header announces {claimed} records, but the file holds only {whole} whole one(s)"),
        ),
        (_, Some(claimed)) if claimed < whole => remarks.hints.push(Hint::Tolerated(format!(
            "the header announces {claimed} record(s), but the file holds {whole}; all are measured"
        ))),
        _ => {}
    }
    let message = format_args!("left out {rest} byte(s) after the last whole record");
    remarks.omit("incomplete_record", rest, message);
    Ok(whole)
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
/// record's annotations, which begin with its time in seconds and the byte 20, or 21 before a duration.
fn count_gaps(starts: &[u8], length: usize, seconds: f64) -> Result<u64, EdfError> {
    let (mut gaps, mut expected) = (0, None);
    for (start, record) in starts.chunks(length).zip(1..) {
        let digits = start.split(|byte| [20, 21].contains(byte)).next();
        let text = digits.and_then(|digits| str::from_utf8(digits).ok());
        let onset = text.and_then(|text| text.trim().replace(',', ".").parse().ok());
        let onset: f64 = onset.ok_or(EdfError::NoOnset(record))?;
        // Onsets are written with few digits.
        let moved = |expected: f64| (onset - expected).abs() > seconds / 1000.0;
        gaps += u64::from(expected.replace(onset + seconds).is_some_and(moved));
    }
    Ok(gaps)
}
