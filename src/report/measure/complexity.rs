//! The results of `complexity`: a row for each series or window.

use super::layout::{self, decimal};
use crate::analysis::complexity::Counting;
use crate::analysis::survey::Measured;
use crate::readers::Omission;
use crate::report::json;
use crate::report::line::Line;
use crate::report::screen::Screen;
use crate::report::table::{self, Column, Table};
use crate::report::{csv_error, safe};
use serde::Serialize;
use std::io::{self, Write};
use std::sync::Arc;

/// Rows wait until they weigh about this many bytes. So a command that fails prints nothing unless
/// its report is long, and a long report takes no more memory than this.
const HELD_BYTES: usize = 8 << 20;
/// What a waiting row weighs beside its name.
const ROW_BYTES: usize = 128;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Table,
    Csv,
    Json,
}

impl Format {
    pub fn name(self) -> &'static str {
        ["table", "csv", "json"][self as usize]
    }
}

pub struct Report {
    format: Format,
    counting: Counting,
    has_windows: bool,
    held: Vec<(Arc<str>, Measured)>,
    held_bytes: usize,
    started: bool,
    table: Option<(Shown, Table)>,
    left_out: Vec<LeftOut>,
}

/// Which of the columns that could say nothing a table has.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Shown {
    series: bool,
    rate: bool,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    rate: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    skipped: Option<u64>,
}

#[derive(Serialize)]
struct LeftOut {
    file: String,
    what: &'static str,
    count: u64,
    message: String,
}

impl<'a> Row<'a> {
    fn of((file, measured): &'a (Arc<str>, Measured)) -> Self {
        let Measured {
            label, complexity, ..
        } = measured;
        Self {
            file,
            series: label.name.as_deref(),
            unit: label.unit,
            start: measured.start,
            length: complexity.length,
            distinct: complexity.distinct,
            complexity: complexity.phrases,
            normalized: complexity.normalized(),
            rate: label.rate,
            skipped: label.skipped,
        }
    }
}

impl Report {
    pub fn new(format: Format, counting: Counting, has_windows: bool) -> Self {
        Self {
            format,
            counting,
            has_windows,
            held: Vec::new(),
            held_bytes: 0,
            started: false,
            table: None,
            left_out: Vec::new(),
        }
    }

    pub fn add(&mut self, file: &Arc<str>, rows: &[Measured]) {
        for row in rows {
            self.held_bytes += ROW_BYTES + row.label.name.as_ref().map_or(0, String::len);
            self.held.push((file.clone(), row.clone()));
        }
    }

    pub fn add_omissions(&mut self, file: &str, omissions: Vec<Omission>) {
        let left_out = |omission: Omission| LeftOut {
            file: file.to_owned(),
            what: omission.what,
            count: omission.count,
            message: omission.message,
        };
        self.left_out.extend(omissions.into_iter().map(left_out));
    }

    /// Whether it is time for [`Self::write_rows`].
    pub fn is_due(&self) -> bool {
        // Once printing has begun, waiting would only hold up the threads.
        self.held_bytes > HELD_BYTES || self.started && self.held.len() >= table::BATCH
    }

    pub fn write_rows(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.write_held(out, false)
    }

    pub fn finish(mut self, out: &mut dyn Write) -> io::Result<()> {
        self.write_held(out, true)?;
        if self.format == Format::Json {
            write!(out, r#"],"left_out":"#)?;
            json::write_part(out, &self.left_out)?;
            writeln!(out, "}}")?;
        }
        Ok(())
    }

    fn write_held(&mut self, out: &mut dyn Write, is_last: bool) -> io::Result<()> {
        match self.format {
            Format::Table => self.write_table(out),
            Format::Csv => self.write_csv(out),
            Format::Json => self.write_json(out, is_last),
        }?;
        self.held.clear();
        (self.held_bytes, self.started) = (0, true);
        Ok(())
    }

    /// Leaves out the columns that would say nothing, and starts anew when one is first needed.
    fn write_table(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let before = self
            .table
            .as_ref()
            .map(|(shown, _)| *shown)
            .unwrap_or_default();
        let labels = || self.held.iter().map(|(_, measured)| &measured.label);
        let shown = Shown {
            series: before.series || labels().any(|label| label.name.is_some()),
            rate: before.rate || labels().any(|label| label.rate.is_some()),
        };
        let (headings, cells) = self.columns(shown).unzip::<_, _, _, Vec<_>>();
        self.table.take_if(|_| shown != before);
        let (_, table) = self
            .table
            .get_or_insert_with(|| (shown, Table::new(headings)));
        let line = |row: Row| cells.iter().map(|cell| Line::plain(cell(&row))).collect();
        let mut screen = Screen::new(out, None, false);
        for batch in self.held.chunks(table::BATCH) {
            table.write_batch(&mut screen, batch.iter().map(Row::of).map(line).collect())?;
        }
        Ok(())
    }

    fn columns(&self, shown: Shown) -> impl Iterator<Item = (Column, Cell)> + use<> {
        const LONGEST_NAME: usize = 100;
        let count_title = match self.counting {
            Counting::Lz76 => "lz76 complexity",
            Counting::Lz78 => "lz78 complexity",
        };
        let series: Cell = |row| {
            layout::shortened(
                safe::line(row.series.unwrap_or("")).into_owned(),
                LONGEST_NAME,
            )
        };
        let rate: Cell = |row| {
            row.rate.map_or(String::new(), |rate| {
                ((rate * 1e4).round() / 1e4).to_string()
            })
        };
        let columns: [(bool, _, Cell); 9] = [
            (true, Column::whole("file"), |row| row.file.to_owned()),
            (shown.series, Column::whole("series"), series),
            (true, Column::whole("unit"), |row| row.unit.to_owned()),
            (shown.rate, Column::number("Hz"), rate),
            (self.has_windows, Column::number("start"), |row| {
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
        columns
            .into_iter()
            .filter_map(|(wanted, heading, cell)| wanted.then_some((heading, cell)))
    }

    /// Always the same columns, so that the outputs of several runs can be joined.
    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::WriterBuilder::new()
            .has_headers(!self.started)
            .from_writer(out);
        for row in self.held.iter().map(Row::of) {
            let (file, series) = (safe::csv_cell(row.file), row.series.map(safe::csv_cell));
            writer
                .serialize(Row {
                    file: &file,
                    series: series.as_deref(),
                    rate: None,
                    skipped: None,
                    ..row
                })
                .map_err(csv_error)?;
        }
        writer.flush()
    }

    /// `results` is always there. A lone result is also repeated at the top, for `jq .complexity`.
    fn write_json(&self, out: &mut dyn Write, is_last: bool) -> io::Result<()> {
        #[derive(Serialize)]
        struct Opening<'a> {
            algorithm: Counting,
            #[serde(flatten)]
            only: Option<Row<'a>>,
        }
        if !self.started {
            let only = self
                .held
                .first()
                .filter(|_| is_last && self.held.len() == 1);
            let (algorithm, only, mut opening) = (self.counting, only.map(Row::of), Vec::new());
            json::write_part(&mut opening, &Opening { algorithm, only })?;
            // The object stays open for its other fields.
            opening.pop();
            out.write_all(&opening)?;
            write!(out, r#","results":["#)?;
        }
        for (index, row) in self.held.iter().map(Row::of).enumerate() {
            if self.started || index > 0 {
                out.write_all(b",")?;
            }
            json::write_part(out, &row)?;
        }
        Ok(())
    }
}

type Cell = fn(&Row) -> String;
