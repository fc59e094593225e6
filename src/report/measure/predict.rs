//! The report of `predict`: the likeliest next symbols, and the scores of other files.

use super::layout::{self, LISTED_SYMBOLS, decimal};
use super::shape::Shape;
use crate::report::counted;
use crate::report::json::{self, Object};
use crate::report::table::Column;
use crate::textbook::{Sequence, Symbol};
use serde::Serialize;
use std::io::{self, Write};

pub struct Prediction<'a> {
    pub model: &'static str,
    pub gamma: Option<f64>,
    pub input: &'a Sequence,
    pub pending: Vec<Symbol>,
    /// A probability for each symbol of the alphabet.
    pub next: Vec<f64>,
    pub loss: Option<Loss>,
    pub scores: Vec<Score>,
    pub top: Option<usize>,
}

#[derive(Clone, Copy, Serialize)]
pub struct Loss {
    log_loss_bits: f64,
    bits_per_symbol: f64,
}

impl Loss {
    pub fn new(bits: f64, length: usize) -> Self {
        Self {
            log_loss_bits: bits,
            bits_per_symbol: bits / length.max(1) as f64,
        }
    }
}

#[derive(Serialize)]
pub struct Score {
    pub file: String,
    pub length: usize,
    #[serde(flatten)]
    pub loss: Loss,
}

impl Prediction<'_> {
    /// The likeliest first; equals in the order of the alphabet.
    fn ranked(&self) -> Vec<(Symbol, f64)> {
        let mut ranked: Vec<_> = (0..).zip(self.next.iter().copied()).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked
    }
}

/// With files to score, the next symbol is shown only if `top` asks for it.
pub fn text(out: &mut dyn Write, prediction: &Prediction) -> io::Result<()> {
    let gamma = prediction
        .gamma
        .map_or(String::new(), |gamma| format!(" (gamma {gamma})"));
    writeln!(
        out,
        "{} model{gamma} of {}",
        prediction.model,
        layout::describe(prediction.input)
    )?;
    if let Some(loss) = prediction.loss {
        let (bits, each) = (decimal(loss.log_loss_bits), decimal(loss.bits_per_symbol));
        writeln!(out, "log loss: {bits} bits, {each} per symbol")?;
    }
    if prediction.scores.is_empty() || prediction.top.is_some() {
        write_ranking(out, prediction)?;
    }
    if !prediction.scores.is_empty() {
        writeln!(out)?;
        let columns = layout::columns("file", &["length", "log loss", "bits/symbol"]);
        let row = |Score { file, length, loss }: &Score| {
            vec![
                file.clone(),
                length.to_string(),
                decimal(loss.log_loss_bits),
                decimal(loss.bits_per_symbol),
            ]
        };
        layout::table(out, &columns, prediction.scores.iter().map(row))?;
    }
    Ok(())
}

fn write_ranking(out: &mut dyn Write, prediction: &Prediction) -> io::Result<()> {
    let alphabet = &prediction.input.alphabet;
    match &prediction.pending[..] {
        [] => writeln!(out, "no phrase is pending\n")?,
        pending => writeln!(
            out,
            "pending phrase: {}\n",
            layout::shown(alphabet, pending)
        )?,
    }
    let ranked = prediction.ranked();
    let (listed, rest) =
        ranked.split_at(prediction.top.unwrap_or(LISTED_SYMBOLS).min(ranked.len()));
    let row = |&(symbol, probability): &(Symbol, f64)| {
        vec![
            layout::shown(alphabet, &[symbol]),
            decimal(probability),
            bar(probability / ranked[0].1),
        ]
    };
    let mut columns = layout::columns("next", &["probability"]);
    columns.push(Column::whole(""));
    layout::table(out, &columns, listed.iter().map(row))?;
    if !rest.is_empty() {
        let share = decimal(rest.iter().map(|(_, probability)| probability).sum());
        writeln!(
            out,
            "and {}: {share} in all",
            counted(rest.len(), "other symbol")
        )?;
    }
    Ok(())
}

/// A bar of up to 30 columns, in eighths of a column.
fn bar(fraction: f64) -> String {
    const PARTS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = (fraction * 240.0).round() as usize;
    "█".repeat(eighths / 8) + PARTS[eighths % 8]
}

pub fn json(out: &mut dyn Write, prediction: &Prediction) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a, N> {
        algorithm: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        gamma: Option<f64>,
        #[serde(flatten)]
        shape: Shape,
        #[serde(flatten)]
        loss: Option<Loss>,
        pending: String,
        next: N,
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        scores: &'a [Score],
    }
    let alphabet = &prediction.input.alphabet;
    let ranked = prediction.ranked();
    let listed = ranked.iter().take(prediction.top.unwrap_or(usize::MAX));
    let document = Document {
        algorithm: prediction.model,
        gamma: prediction.gamma,
        shape: Shape::of(prediction.input),
        loss: prediction.loss,
        pending: alphabet.spell(&prediction.pending),
        next: Object(listed.map(|&(symbol, probability)| (alphabet.name(symbol), probability))),
        scores: &prediction.scores,
    };
    json::write(out, &document)
}
