//! The results of `complexity`: a row for each series or window.

use super::json::{self, Array};
use super::layout::{self, decimal};
use crate::analysis::complexity::{Complexity, Counting, Windows};
use crate::report::safe;
use crate::report::table::Column;
use serde::Serialize;
use std::io::{self, Write};

pub struct Report {
    pub counting: Counting,
    pub windows: Option<Windows>,
    pub measured: Vec<Measured>,
}

pub struct Measured {
    pub file: String,
    /// The column or record, if the file has such.
    pub series: Option<String>,
    pub unit: &'static str,
    /// One for each window, or one in all.
    pub parts: Vec<Complexity>,
}

#[derive(Serialize)]
struct Row<'a> {
    file: &'a str,
    series: Option<&'a str>,
    unit: &'a str,
    start: usize,
    length: u32,
    distinct: u32,
    complexity: u32,
    normalized: f64,
}

impl Report {
    fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        let step = self.windows.map_or(0, |windows| windows.step.get());
        self.measured.iter().flat_map(move |measured| {
            measured
                .parts
                .iter()
                .enumerate()
                .map(move |(index, part)| Row {
                    file: &measured.file,
                    series: measured.series.as_deref(),
                    unit: measured.unit,
                    start: index * step,
                    length: part.length,
                    distinct: part.distinct,
                    complexity: part.phrases,
                    normalized: part.normalized(),
                })
        })
    }
}

/// Leaves out the columns that would say nothing.
pub fn text(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    const LONGEST_NAME: usize = 100;
    let has_series = report
        .measured
        .iter()
        .any(|measured| measured.series.is_some());
    let count_title = match report.counting {
        Counting::Lz76 => "lz76 complexity",
        Counting::Lz78 => "lz78 complexity",
    };
    type Cell = fn(&Row) -> String;
    let series: Cell = |row| {
        layout::shortened(
            safe::line(row.series.unwrap_or("")).into_owned(),
            LONGEST_NAME,
        )
    };
    let columns: [(bool, _, Cell); 8] = [
        (true, Column::whole("file"), |row| row.file.to_owned()),
        (has_series, Column::whole("series"), series),
        (true, Column::whole("unit"), |row| row.unit.to_owned()),
        (report.windows.is_some(), Column::number("start"), |row| {
            row.start.to_string()
        }),
        (true, Column::number("length"), |row| row.length.to_string()),
        (true, Column::number("distinct"), |row| {
            row.distinct.to_string()
        }),
        (true, Column::number(count_title), |row| {
            row.complexity.to_string()
        }),
        (true, Column::number("normalized"), |row| {
            decimal(row.normalized)
        }),
    ];
    let wanted = columns.into_iter().filter(|(wanted, ..)| *wanted);
    let (headings, cells): (Vec<_>, Vec<_>) =
        wanted.map(|(_, heading, cell)| (heading, cell)).unzip();
    layout::table(
        out,
        &headings,
        report
            .rows()
            .map(|row| cells.iter().map(|cell| cell(&row)).collect()),
    )
}

/// Always the same columns, so that the outputs of several runs can be joined.
pub fn csv(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    for row in report.rows() {
        let (file, series) = (safe::csv_cell(row.file), row.series.map(safe::csv_cell));
        writer.serialize(Row {
            file: &file,
            series: series.as_deref(),
            ..row
        })?;
    }
    writer.flush()
}

/// `results` is always there. A lone result is also repeated at the top, for `jq .complexity`.
pub fn json(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a, R> {
        algorithm: Counting,
        #[serde(flatten)]
        only: Option<Row<'a>>,
        results: R,
    }
    let only = report
        .rows()
        .next()
        .filter(|_| report.rows().nth(1).is_none());
    json::write(
        out,
        &Document {
            algorithm: report.counting,
            only,
            results: Array(report.rows()),
        },
    )
}
