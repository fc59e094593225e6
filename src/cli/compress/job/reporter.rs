//! Reports the result of each file, and then the summary, the table or the JSON.

use super::savings::Savings;
use crate::cli::compress::console::{Console, Verbosity};
use crate::cli::compress::options::{Mode, Options};
use crate::cli::streams::print;
use crate::report::listing::{self, Entry, Sizes, Verdict};
use anyhow::Result;
use indicatif::HumanBytes;
use std::process::ExitCode;

pub struct Reporter<'a> {
    options: &'a Options,
    console: &'a Console,
    is_interactive: bool,
    /// Collected only for `--json` and `list`.
    entries: Vec<Entry>,
    /// The last file that succeeded, as the summary names it.
    latest: String,
    last_error: Option<String>,
    total: Sizes,
    savings: Savings,
    done: u64,
    failed: u64,
}

impl<'a> Reporter<'a> {
    pub fn new(options: &'a Options, console: &'a Console, is_interactive: bool) -> Self {
        Self {
            options,
            console,
            is_interactive,
            entries: Vec::new(),
            latest: String::new(),
            last_error: None,
            total: Sizes::default(),
            savings: Savings::default(),
            done: 0,
            failed: 0,
        }
    }

    pub fn report(&mut self, entry: Entry) {
        let (file, verbosity) = (&entry.file, self.options.verbosity);
        if verbosity != Verbosity::Quiet {
            for warning in &entry.warnings {
                self.console.say(&format!("lzc: {file}: {warning}"));
            }
        }
        for lost in entry.lost.iter().flatten() {
            self.console
                .say(&format!("lzc: {file}: {}", listing::describe_loss(lost)));
        }
        // Inputs that share an output share its error.
        if let Some(error) = &entry.error
            && entry.error != self.last_error
        {
            self.console.say(&format!("lzc: {error}"));
            self.last_error.clone_from(&entry.error);
        }
        match entry.sizes.filter(|_| entry.is_ok()) {
            Some(sizes) => {
                self.done += 1;
                self.total.add(sizes);
                if let Some(conversion) = entry.conversion {
                    self.savings.add(conversion, sizes.compressed);
                }
                self.latest = match &entry.output {
                    Some(output) => format!("{file} -> {output}"),
                    None => file.clone(),
                };
                if verbosity == Verbosity::Verbose
                    && self.options.mode != Mode::List
                    && entry
                        .conversion
                        .is_none_or(|it| it.verdict != Verdict::WouldGrow)
                {
                    // What `--recompress` started from is the old file.
                    let uncompressed =
                        (entry.conversion).map_or(sizes.uncompressed, |it| it.original_size);
                    let change = self.change(Sizes {
                        uncompressed,
                        ..sizes
                    });
                    self.console.say(&format!("{}: {change}", self.latest));
                }
            }
            None => self.failed += 1,
        }
        if self.options.json || self.options.mode == Mode::List {
            self.entries.push(entry);
        }
    }

    fn change(&self, sizes: Sizes) -> String {
        let (packed, plain) = (HumanBytes(sizes.compressed), HumanBytes(sizes.uncompressed));
        let ratio = sizes
            .ratio()
            .map_or(String::new(), |ratio| format!(", ratio {ratio:.2}"));
        match self.options.mode {
            Mode::Compress => format!("{plain} to {packed}{ratio}"),
            Mode::Recompress => format!("{plain} to {packed}"),
            Mode::Decompress => format!("{packed} to {plain}"),
            Mode::Test | Mode::List => format!("OK, {plain}"),
        }
    }

    pub fn finish(self) -> Result<ExitCode> {
        self.console.clear_progress();
        if self.options.json {
            print(|out| listing::write_json(out, &self.entries))?;
        } else if self.options.mode == Mode::List {
            print(|out| listing::write_table(out, &self.entries))?;
        } else if self.options.mode == Mode::Recompress {
            if self.wants_savings() {
                self.console.say(&self.savings.describe(self.failed));
            }
        } else if self.done > 0 && self.wants_summary() {
            self.console.say(&self.summary());
        }
        Ok(if self.failed == 0 {
            ExitCode::SUCCESS
        } else {
            ExitCode::FAILURE
        })
    }

    /// They are the result of the command, and so are told in a log too. A filter stays silent.
    fn wants_savings(&self) -> bool {
        self.done > 0
            && self.options.verbosity != Verbosity::Quiet
            && (self.is_interactive || !self.options.writes_to_stdout())
    }

    fn wants_summary(&self) -> bool {
        match self.options.verbosity {
            Verbosity::Verbose => self.done > 1,
            _ => self.is_interactive,
        }
    }

    fn summary(&self) -> String {
        let subject = match (self.done, self.failed) {
            (1, 0) => self.latest.clone(),
            (done, 0) => format!("{done} files"),
            (done, failed) => format!("{done} of {} files", done + failed),
        };
        let seconds = self.console.elapsed().as_secs_f64();
        let rate = HumanBytes((self.total.uncompressed as f64 / seconds) as u64);
        format!(
            "{subject}: {}, in {seconds:.2} s ({rate}/s)",
            self.change(self.total)
        )
    }
}
