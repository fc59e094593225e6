//! JSON and CSV: a record for each step.

use super::Report;
use crate::report::json::{array, or_null};
use crate::report::{csv_error, safe};
use crate::textbook::{Code, Convention, Kind, Scheme, Unit};
use std::io::{self, Write};
use std::ops::Range;

enum Value {
    Null,
    Number(u64),
    /// Symbols of the user's.
    Text(String),
    /// A string of ours, which needs no escaping.
    Digits(String),
}

impl Value {
    fn number(number: impl Into<Option<u32>>) -> Self {
        (number.into()).map_or(Self::Null, |number| Self::Number(number.into()))
    }
}

impl Report<'_> {
    /// The JSON fields and CSV columns of a step.
    fn field_names(&self) -> &'static [&'static str] {
        match self.parse.scheme {
            Scheme::Lz78(_) => &["position", "text", "index", "symbol", "bits"],
            Scheme::Lzw(_) if self.has_control_codes() => {
                &["position", "text", "code", "learned", "control", "bits"]
            }
            Scheme::Lzw(_) => &["position", "text", "code", "learned", "bits"],
            Scheme::Prefilled(_) => &[
                "position", "text", "distance", "length", "symbol", "pointer", "codeword", "bits",
            ],
            _ => &["position", "text", "distance", "length", "symbol", "bits"],
        }
    }

    fn has_control_codes(&self) -> bool {
        let convention = self.parse.scheme.convention();
        convention.clear_code || convention.end_code
    }

    /// The values that go with [`Self::field_names`].
    fn record(&self, step: usize) -> Vec<Value> {
        let (text, phrase) = (&self.parse.text, self.parse.phrases[step]);
        let spell = |span: Range<usize>| Value::Text(text.alphabet.spell(&text.symbols[span]));
        let symbol = match phrase.code.symbol() {
            Some(symbol) => Value::Text(text.alphabet.name(symbol).to_owned()),
            None => Value::Null,
        };
        let mut record = Vec::with_capacity(self.field_names().len());
        record.extend([Value::number(phrase.start), spell(phrase.span())]);
        match phrase.code {
            Code::Pair { index, .. } => record.extend([Value::number(index), symbol]),
            Code::Entry(code) | Code::Clear(code) | Code::End(code) => {
                let learned = self.parse.learned(step).map(|entry| spell(entry.span));
                record.extend([Value::number(code), learned.unwrap_or(Value::Null)]);
                if self.has_control_codes() {
                    let name = phrase.code.control().map(str::to_owned);
                    record.push(name.map_or(Value::Null, Value::Digits));
                }
            }
            Code::Copy {
                distance, length, ..
            } => record.extend([Value::number(distance), Value::number(length), symbol]),
            Code::Literal(_) => record.extend([Value::Null, Value::Null, symbol]),
        }
        if let Scheme::Prefilled(coder) = self.parse.scheme {
            record.push(Value::Number(coder.pointer(phrase.code)));
        }
        record.extend(self.codeword(step).map(Value::Digits));
        record.push(Value::Digits(self.bit_string(step)));
        record
    }

    /// One object, with a line for each step. `with_text` adds the whole text.
    pub fn write_json(&self, out: &mut dyn Write, with_text: bool) -> io::Result<()> {
        self.write_object(out, self.summary_fields(with_text))
    }

    /// `summary` has names and their values in JSON.
    pub(super) fn write_object(
        &self,
        out: &mut dyn Write,
        summary: Vec<(&str, String)>,
    ) -> io::Result<()> {
        writeln!(out, "{{")?;
        for (name, json) in summary {
            writeln!(out, "  \"{name}\": {json},")?;
        }
        write!(out, "  \"phrases\": [")?;
        for step in self.steps() {
            out.write_all(if step == 0 { b"\n    {" } else { b",\n    {" })?;
            let fields = self.field_names().iter().zip(self.record(step));
            for (index, (name, value)) in fields.enumerate() {
                write!(out, "{}\"{name}\": ", if index == 0 { "" } else { ", " })?;
                match value {
                    Value::Null => out.write_all(b"null")?,
                    Value::Number(number) => write!(out, "{number}")?,
                    Value::Text(text) => out.write_all(safe::json_string(&text).as_bytes())?,
                    Value::Digits(digits) => write!(out, "\"{digits}\"")?,
                }
            }
            out.write_all(b"}")?;
        }
        writeln!(out, "{}]\n}}", if self.shown == 0 { "" } else { "\n  " })
    }

    /// Names and their values in JSON.
    pub(super) fn summary_fields(&self, with_text: bool) -> Vec<(&'static str, String)> {
        let parse = self.parse;
        let (alphabet, settings) = (&parse.text.alphabet, parse.scheme.settings());
        let mut fields = vec![("scheme", safe::json_string(parse.scheme.kind().name()))];
        if matches!(parse.scheme.kind(), Kind::Lz77 | Kind::Lzss) {
            fields.extend([
                ("window", or_null(settings.window.size)),
                ("lookahead", or_null(settings.window.lookahead)),
                ("no_overlap", settings.window.no_overlap.to_string()),
                match settings.min_match {
                    Some(min_match) => ("min_match", min_match.to_string()),
                    None => ("prefill", settings.prefill.to_string()),
                },
            ]);
        }
        let convention = settings.convention;
        match parse.scheme {
            _ if convention == Convention::default() => {}
            Scheme::Lzw(_) => fields.extend([
                ("first_code", convention.first_code.to_string()),
                ("clear_code", convention.clear_code.to_string()),
                ("end_code", convention.end_code.to_string()),
                ("code_width", or_null(convention.code_width)),
                ("max_width", or_null(convention.max_width)),
                ("early_change", convention.early_change.to_string()),
                ("hex", convention.hex.to_string()),
            ]),
            _ => fields.push(("code_width", or_null(convention.code_width))),
        }
        fields.extend([
            ("unit", safe::json_string(alphabet.unit().name())),
            ("alphabet", array(alphabet.names().map(safe::json_string))),
            ("symbols", parse.text.symbols.len().to_string()),
            ("phrase_count", parse.phrases.len().to_string()),
            ("input_bits", parse.input_bits().to_string()),
            ("output_bits", parse.output_bits().to_string()),
            ("truncated", (self.shown < parse.phrases.len()).to_string()),
        ]);
        if with_text {
            let text = alphabet.spell(&parse.text.symbols);
            fields.push(("text", safe::json_string(&text)));
        }
        fields
    }

    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let unit = self.parse.text.alphabet.unit();
        let cell = |value| match value {
            Value::Null => String::new(),
            Value::Number(number) => number.to_string(),
            Value::Digits(digits) => digits,
            Value::Text(text) => safe::csv_cell(&unambiguous(&text, unit)).into_owned(),
        };
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(self.field_names()).map_err(csv_error)?;
        for step in self.steps() {
            let cells = self.record(step).into_iter().map(cell);
            writer.write_record(cells).map_err(csv_error)?;
        }
        writer.flush()
    }
}

/// Text in which a backslash always starts an escape.
fn unambiguous(text: &str, unit: Unit) -> String {
    match unit {
        Unit::Byte => safe::visible(text, unit).replace(safe::SPACE, " "),
        _ => text.replace('\\', "\\\\"),
    }
}
