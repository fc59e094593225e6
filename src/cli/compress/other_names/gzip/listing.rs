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

/// What decoding found.
pub struct Content {
    /// Five letters.
    pub method: &'static str,
    pub crc: Option<u32>,
    pub saving: Saving,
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
    pub fn add(&mut self, content: &Content, time: SystemTime, name: &str) -> Result<()> {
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
        total.compressed += content.saving.compressed;
        total.uncompressed += content.saving.uncompressed;
        // In the total, GNU gzip subtracts only the last file's framing.
        total.framing = content.saving.framing;
        let seconds = time
            .duration_since(SystemTime::UNIX_EPOCH)
            .map_or(0, |since| since.as_secs());
        let time = DateTime::from_timestamp(seconds as i64, 0)
            .unwrap_or_default()
            .with_timezone(&Local);
        let details = format!(
            "{} {:08x} {} ",
            content.method,
            content.crc.unwrap_or(u32::MAX),
            time.format("%b %e %H:%M")
        );
        self.print_sizes(&details, content.saving, &safe::line(name))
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
