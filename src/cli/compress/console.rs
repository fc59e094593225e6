//! Standard error: errors, warnings, questions and the progress bar.

use crate::cli::{os, streams};
use crate::report::safe;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{self, BufRead, BufReader, IsTerminal};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// The progress bar appears only after this time.
const LONG_WORK: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verbosity {
    Quiet,
    Normal,
    Verbose,
}

impl Verbosity {
    pub fn new(quiet: bool, verbose: bool) -> Self {
        match (quiet, verbose) {
            (true, _) => Self::Quiet,
            (_, true) => Self::Verbose,
            _ => Self::Normal,
        }
    }
}

/// The bar is drawn by whichever thread moves the data, so it needs no thread of its own.
pub struct Console {
    shows_progress: bool,
    started: Instant,
    total: Option<u64>,
    done: AtomicU64,
    bar: OnceLock<ProgressBar>,
}

impl Console {
    /// `total` is the size of all input, if that is known.
    pub fn new(shows_progress: bool, total: Option<u64>) -> Self {
        Self {
            shows_progress,
            started: Instant::now(),
            total,
            done: AtomicU64::new(0),
            bar: OnceLock::new(),
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn advance(&self, bytes_read: u64) {
        if !self.shows_progress {
            return;
        }
        let done = self.done.fetch_add(bytes_read, Ordering::Relaxed) + bytes_read;
        if self.elapsed() >= LONG_WORK {
            self.bar
                .get_or_init(|| self.new_bar(done))
                .set_position(done);
        }
    }

    fn new_bar(&self, done: u64) -> ProgressBar {
        let template = match self.total {
            Some(_) => {
                "{percent:>3}% [{wide_bar}] {bytes} of {total_bytes}, {bytes_per_sec}, {eta} left"
            }
            None => "{spinner} {bytes}, {bytes_per_sec}, {elapsed}",
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let bar = ProgressBar::with_draw_target(self.total, ProgressDrawTarget::stderr_with_hz(8))
            .with_style(style.progress_chars("=> "))
            .with_position(done);
        // Otherwise the bytes from before the bar appeared would inflate the estimated rate.
        bar.reset_eta();
        bar.with_elapsed(self.elapsed())
    }

    pub fn clear_progress(&self) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
    }

    fn without_bar<T>(&self, action: impl FnOnce() -> T) -> T {
        match self.bar.get() {
            Some(bar) => bar.suspend(action),
            None => action(),
        }
    }

    pub fn say(&self, text: &str) {
        self.without_bar(|| streams::say(text));
    }

    /// Whether the user says yes; `None` if there is no terminal to ask at.
    pub fn confirm(&self, question: &str) -> Option<bool> {
        if !can_ask() {
            return None;
        }
        let (mut terminal, mut answer) = (BufReader::new(streams::stdin().ok()?), String::new());
        self.without_bar(|| {
            streams::say_exactly(&format!("{} ", safe::line(question)));
            let _ = terminal.read_line(&mut answer);
        });
        Some(matches!(
            answer.trim().to_ascii_lowercase().as_str(),
            "y" | "yes"
        ))
    }
}

pub fn can_ask() -> bool {
    io::stdin().is_terminal() && io::stderr().is_terminal() && !os::is_in_background()
}
