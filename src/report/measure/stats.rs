//! The report of `stats`.

use super::layout::{self, LISTED_SYMBOLS, decimal};
use super::shape::Shape;
use crate::analysis::huffman::Entry;
use crate::analysis::stats::{SchemeStats, Stats, ZivSides};
use crate::report::counted;
use crate::report::json::{self, Object};
use crate::report::table::Column;
use crate::textbook::Sequence;
use serde::Serialize;
use std::io::{self, Write};

pub fn text(out: &mut dyn Write, input: &Sequence, stats: &Stats) -> io::Result<()> {
    writeln!(out, "{}", layout::describe(input))?;

    writeln!(
        out,
        "\nEntropy of a symbol given the k before it, and Ziv's inequality (left <= right)"
    )?;
    let row = |(k, (&entropy, ziv)): (usize, (&f64, &ZivSides))| {
        vec![
            k.to_string(),
            decimal(entropy),
            format!("{:.2}", ziv.left),
            format!("{:.2}", ziv.right),
        ]
    };
    let columns = layout::columns("k", &["bits/symbol", "left", "right"]);
    let orders = stats.entropy.iter().zip(&stats.ziv).enumerate();
    layout::table(out, &columns, orders.map(row))?;

    writeln!(out, "\nWhat each scheme spends")?;
    let row = |scheme: &SchemeStats| {
        let totals = scheme.totals();
        let name = scheme.kind.name().to_owned();
        vec![
            name,
            totals.phrases.to_string(),
            totals.bits.to_string(),
            decimal(totals.bits_per_symbol()),
        ]
    };
    let columns = layout::columns("scheme", &["phrases", "bits", "bits/symbol"]);
    layout::table(out, &columns, stats.schemes.iter().map(row))?;

    writeln!(out, "\nEstimates of the entropy rate")?;
    let estimates = [
        (
            "finite-state (N log N / n for lz78)",
            stats.finite_state_estimate,
        ),
        ("match length (Wyner and Ziv)", stats.match_length_estimate),
    ];
    let rows = estimates.map(|(name, bits)| vec![name.to_owned(), decimal(bits)]);
    layout::table(out, &layout::columns("estimate", &["bits/symbol"]), rows)?;

    write_huffman(out, input, stats)
}

fn write_huffman(out: &mut dyn Write, input: &Sequence, stats: &Stats) -> io::Result<()> {
    writeln!(
        out,
        "\nHuffman code: {} bits/symbol",
        decimal(stats.huffman.bits_per_symbol)
    )?;
    let entries = &stats.huffman.entries;
    let (listed, rest) = entries.split_at(entries.len().min(LISTED_SYMBOLS));
    let row = |entry: &Entry| {
        vec![
            layout::shown(&input.alphabet, &[entry.symbol]),
            entry.count.to_string(),
            decimal(f64::from(entry.count) / input.symbols.len() as f64),
            decimal(entry.implied_probability()),
            entry.length.to_string(),
            entry.codeword(),
        ]
    };
    let mut columns = layout::columns("symbol", &["count", "frequency", "implied", "length"]);
    columns.push(Column::whole("code"));
    layout::table(out, &columns, listed.iter().map(row))?;
    if !rest.is_empty() {
        writeln!(
            out,
            "and {}; --json lists all",
            counted(rest.len(), "other symbol")
        )?;
    }
    Ok(())
}

#[derive(Serialize)]
struct Document<'a, S, H> {
    #[serde(flatten)]
    shape: Shape,
    entropy: &'a [f64],
    schemes: S,
    finite_state_estimate: f64,
    ziv: &'a [ZivSides],
    match_length_estimate: f64,
    huffman: H,
}

#[derive(Serialize)]
struct Spending {
    phrases: usize,
    bits: u64,
    bits_per_symbol: f64,
}

#[derive(Serialize)]
struct Huffman<L, C, P> {
    bits_per_symbol: f64,
    lengths: L,
    codes: C,
    probabilities: P,
}

pub fn json(out: &mut dyn Write, input: &Sequence, stats: &Stats) -> io::Result<()> {
    let schemes = stats.schemes.iter().map(|scheme| {
        let totals = scheme.totals();
        let spending = Spending {
            phrases: totals.phrases,
            bits: totals.bits,
            bits_per_symbol: totals.bits_per_symbol(),
        };
        (scheme.kind.name(), spending)
    });
    let entries = &stats.huffman.entries;
    let named = || (entries.iter()).map(|entry| (input.alphabet.name(entry.symbol), entry));
    let document = Document {
        shape: Shape::of(input),
        entropy: &stats.entropy,
        schemes: Object(schemes),
        finite_state_estimate: stats.finite_state_estimate,
        ziv: &stats.ziv,
        match_length_estimate: stats.match_length_estimate,
        huffman: Huffman {
            bits_per_symbol: stats.huffman.bits_per_symbol,
            lengths: Object(named().map(|(name, entry)| (name, entry.length))),
            codes: Object(named().map(|(name, entry)| (name, entry.codeword()))),
            probabilities: Object(named().map(|(name, entry)| (name, entry.implied_probability()))),
        },
    };
    json::write(out, &document)
}
