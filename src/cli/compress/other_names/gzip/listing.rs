//! The table of `gzip -l`, whose columns scripts rely on.

use crate::cli::compress::console::Verbosity;
use crate::cli::streams;
use crate::report::safe;
use anyhow::Result;
use chrono::{DateTime, Local};
use std::fmt;
use std::time::SystemTime;

#[derive(Clone, Copy, Default)]
pub struct Saving {
    pub compressed: u64,
    pub uncompressed: u64,
    /// The bytes of header and trailer, which do not count against the compression.
    pub framing: u64,
}

impl fmt::Display for Saving {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (before, after) = (
            self.uncompressed as f64,
            self.compressed as f64 - self.framing as f64,
        );
        let percent = if self.uncompressed == 0 {
            0.0
        } else {
            100.0 * (before - after) / before
        };
        write!(out, "{percent:5.1}%")
    }
}

pub struct Row {
    /// Five letters.
    pub method: &'static str,
    pub crc: Option<u32>,
    pub time: SystemTime,
    pub saving: Saving,
    pub name: String,
}

pub struct Listing {
    verbosity: Verbosity,
    total: Option<Saving>,
}

const DETAILS: &str = "method  crc     date  time  ";

impl Listing {
    pub fn new(verbosity: Verbosity) -> Self {
        Self {
            verbosity,
            total: None,
        }
    }

    /// Prints the row at once, and before the first the titles.
    pub fn add(&mut self, row: &Row) -> Result<()> {
        if self.total.is_none() && self.verbosity != Verbosity::Quiet {
            self.print(
                DETAILS,
                format_args!(
                    "{:>19} {:>19}  ratio uncompressed_name",
                    "compressed", "uncompressed"
                ),
            )?;
        }
        let total = self.total.get_or_insert_default();
        total.compressed += row.saving.compressed;
        total.uncompressed += row.saving.uncompressed;
        // In the total, GNU gzip subtracts only the last file's framing.
        total.framing = row.saving.framing;
        let seconds = row
            .time
            .duration_since(SystemTime::UNIX_EPOCH)
            .map_or(0, |since| since.as_secs());
        let time = DateTime::from_timestamp(seconds as i64, 0)
            .unwrap_or_default()
            .with_timezone(&Local);
        let details = format!(
            "{} {:08x} {} ",
            row.method,
            row.crc.unwrap_or(u32::MAX),
            time.format("%b %e %H:%M")
        );
        self.print_sizes(&details, row.saving, &safe::line(&row.name))
    }

    pub fn print_total(&self) -> Result<()> {
        match self
            .total
            .filter(|total| total.uncompressed > 0 && self.verbosity != Verbosity::Quiet)
        {
            Some(total) => self.print_sizes(&" ".repeat(DETAILS.len()), total, "(totals)"),
            None => Ok(()),
        }
    }

    fn print_sizes(&self, details: &str, saving: Saving, name: &str) -> Result<()> {
        self.print(
            details,
            format_args!(
                "{:19} {:19} {saving} {name}",
                saving.compressed, saving.uncompressed
            ),
        )
    }

    fn print(&self, details: &str, rest: fmt::Arguments) -> Result<()> {
        let details = if self.verbosity == Verbosity::Verbose {
            details
        } else {
            ""
        };
        streams::print(|out| writeln!(out, "{details}{rest}"))
    }
}
