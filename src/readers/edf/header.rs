//! The header of an EDF or BDF file: fields of fixed width in ASCII, padded with spaces.
//!
//! 256 bytes describe the recording. Another 256 for each signal follow, sorted by field.

use super::EdfError;
use crate::readers::lanes::next_bytes;
use crate::readers::{Hint, ReadError, Remarks};
use encoding_rs::WINDOWS_1252;
use std::io::Read;
use std::ops::Range;
use std::str::FromStr;

const EDF: &[u8] = b"0       ";
const BDF: &[u8] = b"\xFFBIOSEMI";
pub(super) const PART_BYTES: usize = 256;

pub(super) struct Header {
    /// 2 in EDF and 3 in BDF.
    pub sample_bytes: u64,
    /// `None` where the recorder never filled it in.
    pub records: Option<u64>,
    /// Whether time may pass between records.
    pub interrupted: bool,
    /// How long a record lasts, unless the header is unreadable there.
    pub seconds: Option<f64>,
    pub signals: Vec<Signal>,
    pub length: u64,
    pub record_length: u64,
}

#[derive(Clone)]
pub(super) struct Signal {
    pub label: String,
    /// Its place in each record.
    pub bytes: Range<u64>,
    /// The physical minimum and maximum, then the digital ones.
    extremes: [[Field; 2]; 2],
}

#[derive(Clone)]
struct Field {
    name: &'static str,
    offset: usize,
    text: String,
    /// The length of the text before a NUL, after which a recorder written in C may leave anything.
    before_nul: Option<usize>,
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
        || is_edf_version(head) && head.get(..8) != Some(EDF) && (has_suffix || dated(168))
        || head.starts_with(EDF) && (has_suffix || one_line && (dated(168) || has_patient))
        || has_suffix && (dated(168) || EDF.starts_with(head) || BDF.starts_with(head))
}

/// Some recorders pad even this field with NULs.
fn is_edf_version(header: &[u8]) -> bool {
    matches!(header.get(..8), Some([b'0', padding @ ..]) if padding.iter().all(|byte| b" \0".contains(byte)))
}

impl Header {
    /// A faulty field is an error only if the layout of the records depends on it.
    pub fn read(input: &mut impl Read, remarks: &mut Remarks) -> Result<Self, ReadError> {
        let mut bytes = next_bytes(input, PART_BYTES)?;
        require_length(&bytes, PART_BYTES)?;
        let field = |name, offset, width| Field::at(&bytes, name, offset, width);
        let sample_bytes = match &bytes[..8] {
            EDF => 2,
            BDF => 3,
            version if is_edf_version(version) => {
                remarks.hints.push(Hint::PaddedWithNuls);
                2
            }
            _ => return Err(field("version", 0, 8).fault("0 or BIOSEMI").into()),
        };
        let count: usize = field("number of signals", 252, 4).number("1 or more", |&n| n > 0)?;
        let length = PART_BYTES * (1 + count);
        let claimed = field("length of the header", 184, 8).number("a number", |_| true);
        if let Some(claimed) = remarks.tolerate(claimed, "it follows from the number of signals")
            && claimed != length
        {
            return Err(ReadError::from(EdfError::HeaderLength {
                claimed,
                signals: count,
                length,
            }));
        }
        let interrupted = field("reserved", 192, 44).text.get(3..5) == Some("+D");
        let records =
            field("number of records", 236, 8).number("a count or -1", |&n: &i64| n >= -1);
        let records = remarks.tolerate(records, "the records are counted instead");
        let seconds = field("duration of a record", 244, 8)
            .number("a number of seconds", |&seconds: &f64| {
                seconds == 0.0 || (1e-9..1e9).contains(&seconds)
            });
        let seconds = remarks.tolerate(seconds, "the sampling rates are unknown");

        bytes.extend(next_bytes(input, length - PART_BYTES)?);
        require_length(&bytes, length)?;
        let (mut signals, mut record_length) = (Vec::new(), 0);
        for index in 0..count {
            // `before` is the width of one signal's earlier fields.
            let field = |name, before, width| {
                let offset = PART_BYTES + before * count + index * width;
                Field::at(&bytes, name, offset, width)
            };
            let samples: u32 =
                field("number of samples in a record", 216, 8).number("a count", |_| true)?;
            let start = record_length;
            record_length += u64::from(samples) * sample_bytes;
            signals.push(Signal {
                label: field("label", 0, 16).text,
                bytes: start..record_length,
                extremes: [
                    [
                        field("physical minimum", 104, 8),
                        field("physical maximum", 112, 8),
                    ],
                    [
                        field("digital minimum", 120, 8),
                        field("digital maximum", 128, 8),
                    ],
                ],
            });
        }
        Ok(Self {
            sample_bytes,
            records: records.and_then(|count| count.try_into().ok()),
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
        let [physical, digital] = &self.extremes;
        let finite = |field: &Field| field.number("a number", |value: &f64| value.is_finite());
        let falls = |[low, high]: &[Field; 2], wanted| {
            let low = finite(low)?;
            finite(high)?;
            Ok(high.number(wanted, |&high: &f64| high != low)? < low)
        };
        Ok(falls(physical, "different from the physical minimum")?
            != falls(digital, "different from the digital minimum")?)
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
            text: text.replace('\0', " ").trim_matches(' ').to_owned(),
            before_nul: text.trim_start_matches([' ', '\0']).find('\0'),
        }
    }

    fn number<T: FromStr>(
        &self,
        wanted: &'static str,
        fits: impl Fn(&T) -> bool,
    ) -> Result<T, EdfError> {
        let number = (self.before_nul.and_then(|end| self.text.get(..end))).unwrap_or(&self.text);
        let number = number.trim_end().replace(',', ".").parse().ok();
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
