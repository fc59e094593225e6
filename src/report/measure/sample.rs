//! The output of `sample`. It is written symbol by symbol: a symbol can be a long line.

use super::shape::Shape;
use crate::report::json;
use crate::report::safe;
use crate::textbook::{Sequence, Unit};
use serde::Serialize;
use std::fmt;
use std::io::{self, Write};

pub struct Sample {
    pub model: &'static str,
    pub gamma: Option<f64>,
    pub seed: u64,
    pub text: Sequence,
}

/// The symbols' names, with the unit's separator between them.
fn pieces(text: &Sequence) -> impl Iterator<Item = &str> {
    let separator = text.alphabet.unit().separator();
    text.symbols
        .iter()
        .flat_map(move |&symbol| [separator, text.alphabet.name(symbol)])
        .skip(1)
}

/// Bytes as they are; anything else as text with a final newline, bits as digits.
pub fn raw(out: &mut dyn Write, text: &Sequence) -> io::Result<()> {
    if text.alphabet.unit() == Unit::Byte {
        return out.write_all(&text.alphabet.to_bytes(&text.symbols));
    }
    pieces(text).try_for_each(|piece| out.write_all(piece.as_bytes()))?;
    writeln!(out)
}

pub fn for_terminal(out: &mut dyn Write, text: &Sequence) -> io::Result<()> {
    for piece in pieces(text) {
        let shown = match text.alphabet.unit() {
            Unit::Byte if !piece.is_ascii() => safe::visible(piece, Unit::Byte).into(),
            _ => safe::lines(piece),
        };
        out.write_all(shown.as_bytes())?;
    }
    writeln!(out)
}

pub fn json(out: &mut dyn Write, sample: &Sample) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a> {
        algorithm: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        gamma: Option<f64>,
        seed: u64,
        #[serde(flatten)]
        shape: Shape,
        text: fmt::Arguments<'a>,
    }
    let text = Spelled(&sample.text);
    let document = Document {
        algorithm: sample.model,
        gamma: sample.gamma,
        seed: sample.seed,
        shape: Shape::of(&sample.text),
        text: format_args!("{text}"),
    };
    json::write(out, &document)
}

struct Spelled<'a>(&'a Sequence);

impl fmt::Display for Spelled<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        pieces(self.0).try_for_each(|piece| formatter.write_str(piece))
    }
}
