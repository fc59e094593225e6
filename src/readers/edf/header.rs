//! The header of an EDF or BDF file: fields of fixed width in ASCII, padded with spaces.
//!
//! 256 bytes describe the recording. Another 256 for each signal follow, sorted by field.

use super::EdfError;
use crate::readers::ReadError;
use crate::readers::lanes::next_bytes;
use encoding_rs::WINDOWS_1252;
use std::io::Read;
use std::ops::Range;
use std::str::FromStr;

const EDF: &[u8] = b"0       ";
const BDF: &[u8] = b"\xFFBIOSEMI";
const PART_BYTES: usize = 256;

pub(super) struct Header {
    /// 2 in EDF and 3 in BDF.
    pub sample_bytes: u64,
    /// `None` where the recorder never filled it in.
    pub records: Option<u64>,
    /// Whether time may pass between records.
    pub interrupted: bool,
    /// How long a record lasts.
    pub seconds: f64,
    pub signals: Vec<Signal>,
    pub length: u64,
    pub record_length: u64,
}

pub(super) struct Signal {
    pub label: String,
    /// Its place in each record.
    pub bytes: Range<u64>,
    /// The physical minimum and maximum, then the digital ones.
    extremes: [Field; 4],
}

struct Field {
    name: &'static str,
    offset: usize,
    text: String,
}

/// Whether `head` starts a recording. A table with columns of 8 characters can start like EDF too,
/// but has neither a date where EDF has one nor a patient's name padded to 80 characters.
pub(in crate::readers) fn recognizes(head: &[u8], has_suffix: bool) -> bool {
    let start = &head[..head.len().min(PART_BYTES)];
    let dated = |at| {
        matches!(
            start.get(at..at + 8),
            Some([_, _, b'.', _, _, b'.', _, b'0'..=b'9'])
        )
    };
    let one_line = !start.iter().any(|byte| b"\r\n".contains(byte));
    let has_patient = start.get(8..88).is_some_and(|patient| {
        patient.ends_with(b"  ")
            && patient
                .iter()
                .any(|byte| byte.is_ascii_alphabetic() && !b"eE".contains(byte))
    });
    head.starts_with(BDF)
        || head.starts_with(EDF) && (has_suffix || one_line && (dated(168) || has_patient))
        || has_suffix && (dated(168) || EDF.starts_with(head) || BDF.starts_with(head))
}

impl Header {
    pub fn read(input: &mut impl Read) -> Result<Self, ReadError> {
        let mut bytes = next_bytes(input, PART_BYTES)?;
        require_length(&bytes, PART_BYTES)?;
        let field = |name, offset, width| Field::at(&bytes, name, offset, width);
        let sample_bytes = match &bytes[..8] {
            EDF => 2,
            BDF => 3,
            _ => return Err(field("version", 0, 8).fault("0 or BIOSEMI").into()),
        };
        let count: usize = field("number of signals", 252, 4).number("1 or more", |&n| n > 0)?;
        let length = PART_BYTES * (1 + count);
        let claimed = field("length of the header", 184, 8).number("a number", |_| true)?;
        if claimed != length {
            return Err(ReadError::from(EdfError::HeaderLength {
                claimed,
                signals: count,
                length,
            }));
        }
        let interrupted = field("reserved", 192, 44).text.get(3..5) == Some("+D");
        let records: i64 =
            field("number of records", 236, 8).number("a count or -1", |&n| n >= -1)?;
        let seconds = field("duration of a record", 244, 8)
            .number("a number of seconds", |&seconds: &f64| {
                seconds == 0.0 || (1e-9..1e9).contains(&seconds)
            })?;

        bytes.extend(next_bytes(input, length - PART_BYTES)?);
        require_length(&bytes, length)?;
        let (mut signals, mut record_length) = (Vec::new(), 0);
        for index in 0..count {
            // `before` is the width of one signal's earlier fields.
            let field = |name, before, width| {
                Field::at(
                    &bytes,
                    name,
                    PART_BYTES + before * count + index * width,
                    width,
                )
            };
            let samples: u32 =
                field("number of samples in a record", 216, 8).number("1 or more", |&n| n > 0)?;
            let start = record_length;
            record_length += u64::from(samples) * sample_bytes;
            signals.push(Signal {
                label: field("label", 0, 16).text,
                bytes: start..record_length,
                extremes: [
                    field("physical minimum", 104, 8),
                    field("physical maximum", 112, 8),
                    field("digital minimum", 120, 8),
                    field("digital maximum", 128, 8),
                ],
            });
        }
        Ok(Self {
            sample_bytes,
            records: records.try_into().ok(),
            interrupted,
            seconds,
            signals,
            length: length as u64,
            record_length,
        })
    }
}

fn require_length(bytes: &[u8], length: usize) -> Result<(), EdfError> {
    match bytes.len() {
        end if end < length => Err(EdfError::CutInHeader { end, length }),
        _ => Ok(()),
    }
}

impl Signal {
    pub fn holds_annotations(&self) -> bool {
        matches!(self.label.as_str(), "EDF Annotations" | "BDF Annotations")
    }

    pub fn length(&self) -> u64 {
        self.bytes.end - self.bytes.start
    }

    /// Whether a larger stored number is a smaller physical value.
    pub fn is_inverted(&self) -> Result<bool, EdfError> {
        let [low, high, digital_low, digital_high] = &self.extremes;
        let finite = |field: &Field| field.number("a number", |value: &f64| value.is_finite());
        let (low, digital_low) = (finite(low)?, finite(digital_low)?);
        finite(high)?;
        digital_high.number("above the digital minimum", |&high: &f64| {
            high > digital_low
        })?;
        Ok(
            high.number("different from the physical minimum", |&high: &f64| {
                high != low
            })? < low,
        )
    }
}

impl Field {
    /// The standard asks for ASCII and spaces, but recorders also write `µ` and pad with NULs.
    fn at(header: &[u8], name: &'static str, offset: usize, width: usize) -> Self {
        let bytes = &header[offset..offset + width];
        let text = str::from_utf8(bytes).map_or_else(
            |_| WINDOWS_1252.decode_without_bom_handling(bytes).0,
            Into::into,
        );
        Self {
            name,
            offset,
            text: text.trim_matches([' ', '\0']).to_owned(),
        }
    }

    fn number<T: FromStr>(
        &self,
        wanted: &'static str,
        fits: impl Fn(&T) -> bool,
    ) -> Result<T, EdfError> {
        let number = self.text.replace(',', ".").parse().ok();
        number.filter(fits).ok_or_else(|| self.fault(wanted))
    }

    fn fault(&self, wanted: &'static str) -> EdfError {
        EdfError::Field {
            offset: self.offset,
            name: self.name,
            text: self.text.clone(),
            wanted,
        }
    }
}
