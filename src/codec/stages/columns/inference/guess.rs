//! Infers a column's number format from a sample of its values.

use super::parser;
use crate::codec::stages::columns::Span;
use crate::codec::stages::columns::number_format::{NumberFormat, PLACE, PLACES, Radix};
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

/// The format that fits the most sampled values, if it fits over a third of them.
pub fn number_format(cpu: Cpu, text: &[u8], values: &[Span]) -> Option<NumberFormat> {
    let step = values.len().div_ceil(SAMPLES) | 1;
    let sample: Vec<Span> = values.iter().copied().step_by(step).collect();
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
        if let Some(format) =
            common_format(shapes.collect(), radix, most).filter(NumberFormat::is_valid)
        {
            let mut cells = [0; SAMPLES];
            parser::parse(cpu, &format, text, &sample, &mut cells);
            let cells = cells[..sample.len()].iter();
            let fits = cells.filter(|&&cell| cell & 1 == 0).count();
            if fits > most {
                (best, most) = (Some(format), fits);
            }
        }
    }
    best
}

/// The format of the commonest kind of shape, if more than `least` shapes are of that kind.
fn common_format(mut shapes: Vec<Shape>, radix: Radix, least: usize) -> Option<NumberFormat> {
    let is_like = |a: &Shape, b: &Shape| {
        let tails_agree = a.decimals().and(b.decimals()).is_some() || a.tail.len() == b.tail.len();
        tails_agree && a.prefix.iter().eq(b.prefix) && a.suffix.iter().eq(b.suffix)
    };
    let few = shapes.iter().step_by(shapes.len() / 3 + 1);
    let mut model =
        *few.max_by_key(|model| shapes.iter().filter(|shape| is_like(model, shape)).count())?;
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
        optional = model.tail.len() - shapes[0].tail.len();
    }
    let has_zeros = |shape: &&Shape| shape.lead.len() > 1 && shape.lead[0] == b'0';
    let shortest = shapes.iter().map(|shape| shape.lead.len()).min()?;
    let lead = shapes
        .iter()
        .find(has_zeros)
        .map_or(shortest.min(1), |shape| shape.lead.len());
    let place = |&byte: &u8| if byte.is_ascii_digit() { PLACE } else { byte };
    let picture = |bytes: &[u8]| bytes.iter().map(place).collect::<Vec<_>>();
    let mut format = NumberFormat {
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
