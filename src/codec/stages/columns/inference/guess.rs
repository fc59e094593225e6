//! Infers a column's number format from a sample of its values.

use super::parser;
use crate::codec::stages::columns::binary_format::{BinaryFormat, BinaryKind, low_bytes};
use crate::codec::stages::columns::digit_format::{DigitFormat, PLACE, PLACES, Radix};
use crate::codec::stages::columns::{NumberFormat, Span, padded};
use crate::platform::Cpu;

const SAMPLES: usize = 32;
const MAX_VALUE_LEN: usize = 48;

/// A value, split into its digits and what surrounds them.
#[derive(Clone, Copy)]
struct Shape<'a> {
    prefix: &'a [u8],
    /// The width including padding and sign; 0 if there is no padding.
    width: usize,
    /// The first run of digits, and what follows up to the last digit.
    lead: &'a [u8],
    tail: &'a [u8],
    suffix: &'a [u8],
}

impl<'a> Shape<'a> {
    fn of(value: &'a [u8], radix: Radix) -> Option<Self> {
        let is_digit = |byte: &u8| byte.is_ascii_digit() || radix.digits()[10..].contains(byte);
        let end = value.iter().rposition(is_digit)? + 1;
        let mut start = match radix {
            Radix::Decimal => value.iter().position(is_digit)?,
            _ => value[..end]
                .iter()
                .rposition(|byte| !is_digit(byte))
                .map_or(0, |last| last + 1),
        };
        let lead_len = value[start..end]
            .iter()
            .take_while(|byte| is_digit(byte))
            .count();
        let mut lead = start..start + lead_len;
        let is_free = |before: &[u8]| {
            before
                .last()
                .is_none_or(|byte| !byte.is_ascii_alphanumeric())
        };
        if let Some(before) = value[..start]
            .strip_suffix(b".")
            .filter(|before| is_free(before) && lead.end == end)
        {
            start = before.len();
            lead = start..start;
        }
        let unsigned = value[..start]
            .strip_suffix(b"-")
            .filter(|before| is_free(before))
            .unwrap_or(&value[..start]);
        let prefix = &unsigned[..unsigned
            .iter()
            .rposition(|&byte| byte != b' ')
            .map_or(0, |last| last + 1)];
        Some(Self {
            prefix,
            width: if prefix.len() < unsigned.len() {
                end - prefix.len()
            } else {
                0
            },
            tail: &value[lead.end..end],
            lead: &value[lead],
            suffix: &value[end..],
        })
    }

    /// The number of digits after the point, if it is an integer or a decimal.
    fn decimals(&self) -> Option<usize> {
        match self.tail {
            [] => Some(0),
            [b'.' | b',', digits @ ..] if digits.iter().all(u8::is_ascii_digit) => {
                Some(digits.len())
            }
            _ => None,
        }
    }
}

pub struct Guess {
    pub format: NumberFormat,
    /// Whether it fits so many of the sampled values that it may well fit nearly all.
    pub is_close: bool,
}

/// The format that fits the most sampled values, if it fits over a third of them. Binary formats
/// are tried only if their byte order is given.
pub fn number_format(
    cpu: Cpu,
    text: &[u8],
    values: &[Span],
    is_big_endian: Option<bool>,
) -> Option<Guess> {
    let step = values.len().div_ceil(SAMPLES) | 1;
    let sample: Vec<Span> = values.iter().copied().step_by(step).collect();
    let fits = |format: &NumberFormat| {
        let mut cells = [0; SAMPLES];
        parser::parse(cpu, format, text, &sample, &mut cells);
        cells[..sample.len()]
            .iter()
            .filter(|&&cell| cell & 1 == 0)
            .count()
    };
    let is_text = |span: &Span| {
        span.len != 1
            && text[span.range()]
                .iter()
                .all(|byte| (b' '..=b'~').contains(byte))
    };
    if let Some(is_big_endian) = is_big_endian.filter(|_| !sample.iter().all(is_text)) {
        let format = NumberFormat::Binary(binary_format(text, values, is_big_endian)?);
        let is_close = true;
        return Some(Guess { format, is_close });
    }
    let texts = sample.iter().map(|span| &text[span.range()]);
    let texts = texts.filter(|value| value.len() <= MAX_VALUE_LEN);
    let (mut best, mut most) = (None, sample.len() / 3);
    for radix in Radix::ALL {
        let has_letter =
            |value: &[u8]| value.iter().any(|byte| radix.digits()[10..].contains(byte));
        if most * 8 >= sample.len() * 7 || radix != Radix::Decimal && !texts.clone().any(has_letter)
        {
            continue;
        }
        let shapes = texts.clone().filter_map(|value| Shape::of(value, radix));
        let format = common_format(shapes.collect(), radix, most).filter(DigitFormat::is_valid);
        if let Some(format) = format.map(NumberFormat::Digits)
            && let fitting = fits(&format)
            && fitting > most
        {
            (best, most) = (Some(format), fitting);
        }
    }
    let is_close = 4 * most >= 3 * sample.len() || is_big_endian.is_some();
    best.map(|format| Guess { format, is_close })
}

/// The binary format that fits the most of the distinct values in a sample. Floats come before
/// integers, which fit any bytes, and few decimals before many.
fn binary_format(text: &[u8], values: &[Span], is_big_endian: bool) -> Option<BinaryFormat> {
    let word = |it: &Span| {
        (
            low_bytes(
                u64::from_le_bytes(padded(text, it.start as usize, 0)),
                it.len.min(8),
            ),
            it.len,
        )
    };
    let sample = values
        .iter()
        .step_by(values.len().div_ceil(2 * SAMPLES) | 1);
    let mut sample: Vec<(u64, u32)> = sample.filter(|it| it.len > 0).map(word).collect();
    sample.sort_unstable();
    sample.dedup();
    let width = sample.get(sample.len() / 2)?.1.min(8) as u8;
    let format = |kind| BinaryFormat {
        kind,
        is_big_endian,
    };
    // With as many digits as the float has, every value would pass for a decimal.
    let fits = |kind, bound: u64| {
        let numbers = sample
            .iter()
            .filter_map(|&(word, len)| format(kind).parse(word, len));
        numbers
            .filter(|number| number.unsigned_abs() < bound)
            .count()
    };
    let floats = (0..=12).map_while(|decimals| match width {
        4 => Some((BinaryKind::Float32(decimals), 1 << 21)),
        8 => Some((BinaryKind::Float64(decimals), 1 << 46)),
        _ => None,
    });
    let (mut best, mut most) = (None, sample.len() / 2);
    for (kind, bound) in floats {
        // A further decimal costs every value 3.3 bits, and saves an escape about its whole width.
        let fitting = fits(kind, bound);
        if fitting > most + usize::from(best.is_some()) * sample.len() / (4 * usize::from(width)) {
            (best, most) = (Some(kind), fitting);
        }
        if most == sample.len() {
            break;
        }
    }
    let integers = [
        BinaryKind::Fixed(width),
        BinaryKind::Shortest,
        BinaryKind::Varint,
    ]
    .into_iter();
    let integers = integers
        .map(|kind| (fits(kind, u64::MAX), kind))
        .filter(|it| it.0 > most);
    let is_varint = |kind| width > 1 && kind == BinaryKind::Varint;
    let best = best.or_else(|| Some(integers.rev().max_by_key(|it| (it.0, is_varint(it.1)))?.1));
    best.map(format)
}

/// The format of the commonest kind of shape, if more than `least` shapes are of that kind.
fn common_format(mut shapes: Vec<Shape>, radix: Radix, least: usize) -> Option<DigitFormat> {
    let is_like = |a: &Shape, b: &Shape| {
        let tails_agree = a.decimals().and(b.decimals()).is_some() || a.tail.len() == b.tail.len();
        tails_agree && a.prefix.iter().eq(b.prefix) && a.suffix.iter().eq(b.suffix)
    };
    let (mut model, mut most) = (*shapes.first()?, 0);
    for other in shapes.iter().step_by(shapes.len() / 3 + 1) {
        let alike = shapes.iter().filter(|shape| is_like(other, shape)).count();
        if alike >= most {
            (model, most) = (*other, alike);
        }
        if 2 * most > shapes.len() {
            break;
        }
    }
    shapes.retain(|shape| is_like(&model, shape));
    if shapes.len() <= least {
        return None;
    }
    let mut optional = 0;
    if model.decimals().is_some() {
        // Take a typical number of decimals. The maximum would pad most values with zeros, which
        // inflates their integers.
        shapes.sort_by_key(|shape| shape.tail.len());
        model = shapes[shapes.len() * 3 / 5];
        // A format either keeps trailing zeros or drops them, so the rarer kind of value escapes.
        let shorter = shapes.partition_point(|shape| shape.tail.len() < model.tail.len());
        if shorter
            >= shapes
                .iter()
                .filter(|shape| shape.tail.ends_with(b"0"))
                .count()
        {
            optional = model.tail.len() - shapes[0].tail.len();
        }
    }
    let has_zeros = |shape: &&Shape| shape.lead.len() > 1 && shape.lead[0] == b'0';
    let shortest = shapes.iter().map(|shape| shape.lead.len()).min()?;
    let lead = shapes
        .iter()
        .find(has_zeros)
        .map_or(shortest.min(1), |shape| shape.lead.len());
    let place = |&byte: &u8| if byte.is_ascii_digit() { PLACE } else { byte };
    let picture = |bytes: &[u8]| bytes.iter().map(place).collect::<Vec<_>>();
    let mut format = DigitFormat {
        radix,
        prefix: model.prefix.to_vec(),
        picture: [vec![PLACE; lead], picture(model.tail)].concat(),
        suffix: model.suffix.to_vec(),
        optional,
        width: shapes.iter().map(|shape| shape.width).max()?,
    };
    // A long time stamp has more digits than fit, but its first ones rarely change and can join the
    // prefix.
    let body = [model.lead, model.tail].concat();
    let mut places = (0..body.len())
        .rev()
        .filter(|&at| body[at].is_ascii_digit());
    if let (Radix::Decimal, Some(first), Some(_)) = (radix, places.nth(PLACES - 1), places.next()) {
        format.prefix.extend(&body[..first]);
        format.picture = picture(&body[first..]);
    }
    Some(format)
}
