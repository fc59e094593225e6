//! The complexity of every series of an input, or of every window, on all threads and in order.

use super::complexity::{Complexity, Counting, Meter};
use super::quantize::Quantizer;
use super::series::{Label, Series, Values};
use super::windows::{WindowError, Windowing, Windows};
use crate::pipeline::{self, Flow, Spill, Supply, lock};
use crate::textbook::{MAX_SYMBOLS, Symbol};
use std::ops::Range;
use std::sync::{Arc, Condvar, Mutex, PoisonError};

/// The symbols in a job: enough to outweigh the cost of scheduling it, and few enough to spread a
/// short input over the threads.
const JOB_SYMBOLS: usize = 1 << 17;
/// The fixed cost of a row, counted in symbols.
const ROW_COST: usize = 64;

#[derive(Debug, Clone, Copy)]
pub struct Survey {
    pub counting: Counting,
    pub quantizer: Quantizer,
    pub windowing: Option<Windowing>,
    pub threads: usize,
}

/// A series, or one of its windows.
#[derive(Debug, Clone)]
pub struct Measured {
    pub label: Arc<Label>,
    pub start: usize,
    /// How many rows the series has in all.
    pub rows: usize,
    pub complexity: Complexity,
}

/// What a survey saw beside its rows.
#[derive(Debug, Default)]
pub struct Findings {
    pub series: u64,
    /// The series that do not fill one window.
    pub too_short: u64,
    /// The length of the longest of those, and the size of its window.
    pub nearest_miss: (usize, usize),
    /// The symbols after each series' last complete window.
    pub leftover: u64,
    /// The first series of numbers of which most differ, where each distinct number is a symbol.
    pub mostly_distinct: Option<Arc<Label>>,
}

#[derive(Default)]
struct Job<'a> {
    tasks: Vec<Task>,
    permit: Option<Permit<'a>>,
    rows: Vec<Measured>,
    mostly_distinct: Option<Arc<Label>>,
}

enum Task {
    Whole(Arc<Label>, Values),
    Windows(WindowRange),
}

/// Some of the windows of a series.
#[derive(Clone)]
struct WindowRange {
    label: Arc<Label>,
    symbols: Arc<Vec<Symbol>>,
    windows: Windows,
    indices: Range<usize>,
}

impl Survey {
    /// Gives `report` the rows, a few at a time. `announce` sees the windows of each series before
    /// they are measured.
    pub fn run<E: From<WindowError> + Send>(
        &self,
        series: impl Iterator<Item = Result<Series, E>> + Send,
        announce: impl FnMut(Windows) + Send,
        mut report: impl FnMut(&[Measured]) -> Result<(), E> + Send,
    ) -> Result<Findings, E> {
        let budget = Budget::default();
        let mut filler = JobFiller {
            survey: self,
            series,
            announce,
            rest: None,
            findings: Findings::default(),
        };
        let mut mostly_distinct = None;
        let new_worker = || {
            let mut meter = Meter::new(self.counting);
            move |job: &mut Job, _: Spill<Job>| {
                self.work(job, &mut meter);
                Ok(())
            }
        };
        let sink = |job: &mut Job| {
            if let Some(label) = job.mostly_distinct.take() {
                mostly_distinct.get_or_insert(label);
            }
            report(&job.rows)?;
            job.rows.clear();
            Ok(Flow::Continue(()))
        };
        pipeline::run(
            self.threads,
            |job| filler.fill(job, &budget),
            new_worker,
            sink,
        )?;
        Ok(Findings {
            mostly_distinct,
            ..filler.findings
        })
    }

    fn work(&self, job: &mut Job, meter: &mut Meter) {
        for task in job.tasks.drain(..) {
            match task {
                Task::Whole(label, values) => {
                    let mut symbols = self.symbols(&label, values, &mut job.mostly_distinct);
                    job.rows.push(Measured {
                        label,
                        start: 0,
                        rows: 1,
                        complexity: meter.measure(&mut symbols),
                    });
                }
                Task::Windows(range) => job.rows.extend(range.indices.map(|index| {
                    let span = range.windows.span(index);
                    Measured {
                        label: range.label.clone(),
                        start: span.start,
                        rows: range.windows.count,
                        complexity: meter.measure(&mut range.symbols[span].to_vec()),
                    }
                })),
            }
        }
        job.permit = None;
    }

    fn symbols(
        &self,
        label: &Arc<Label>,
        values: Values,
        mostly_distinct: &mut Option<Arc<Label>>,
    ) -> Vec<Symbol> {
        let symbols = match values {
            Values::Symbols(symbols) => return symbols,
            Values::Numbers(numbers) => self.quantizer.apply(&numbers),
        };
        // Ranks are dense, so the largest tells how many differ. A short series proves nothing.
        if self.quantizer == Quantizer::Distinct
            && symbols.len() >= 20
            && symbols
                .iter()
                .any(|&rank| rank as usize >= symbols.len() / 2)
        {
            mostly_distinct.get_or_insert_with(|| label.clone());
        }
        symbols
    }
}

/// Fills jobs with several short series, one long one, or some of a series' windows.
struct JobFiller<'a, S, A> {
    survey: &'a Survey,
    series: S,
    announce: A,
    /// The windows of the current series that no job has yet.
    rest: Option<WindowRange>,
    findings: Findings,
}

impl<E: From<WindowError>, S: Iterator<Item = Result<Series, E>>, A: FnMut(Windows)>
    JobFiller<'_, S, A>
{
    fn fill<'b>(&mut self, job: &mut Job<'b>, budget: &'b Budget) -> Result<Supply, E> {
        let mut cost = 0;
        while cost < JOB_SYMBOLS {
            if let Some(mut range) = self.rest.take() {
                let each = range.windows.size + ROW_COST;
                let count = (JOB_SYMBOLS - cost).div_ceil(each).min(range.indices.len());
                let indices = range.indices.start..range.indices.start + count;
                range.indices.start += count;
                cost += count * each;
                job.tasks.push(Task::Windows(WindowRange {
                    indices,
                    ..range.clone()
                }));
                self.rest = Some(range).filter(|range| !range.indices.is_empty());
                continue;
            }
            let Some(Series { label, values }) = self.series.next().transpose()? else {
                break;
            };
            self.findings.series += 1;
            cost += label.name.as_ref().map_or(0, String::len);
            let label = Arc::new(label);
            if let Some(windowing) = self.survey.windowing {
                let symbols = self
                    .survey
                    .symbols(&label, values, &mut job.mostly_distinct);
                // A job keeps the whole series alive, however few of its symbols the windows take.
                cost += symbols.len().min(JOB_SYMBOLS);
                self.rest = self.cut(label, symbols, windowing)?;
            } else {
                cost += values.count() + ROW_COST;
                job.tasks.push(Task::Whole(label, values));
            }
        }
        job.permit = Some(budget.admit(cost));
        Ok(Supply::filled(cost < JOB_SYMBOLS))
    }

    fn cut(
        &mut self,
        label: Arc<Label>,
        symbols: Vec<Symbol>,
        windowing: Windowing,
    ) -> Result<Option<WindowRange>, WindowError> {
        let windows = windowing.over(&label, symbols.len())?;
        let findings = &mut self.findings;
        if windows.count == 0 {
            findings.too_short += 1;
            findings.nearest_miss = findings.nearest_miss.max((symbols.len(), windows.size));
            return Ok(None);
        }
        findings.leftover += windows.leftover(symbols.len()) as u64;
        (self.announce)(windows);
        Ok(Some(WindowRange {
            label,
            symbols: Arc::new(symbols),
            windows,
            indices: 0..windows.count,
        }))
    }
}

/// Keeps the symbols being measured at once within those of the longest series allowed, so that
/// many threads on long chromosomes need no more memory than one may.
#[derive(Default)]
struct Budget {
    in_use: Mutex<usize>,
    released: Condvar,
}

struct Permit<'a>(&'a Budget, usize);

impl Budget {
    /// The wait ends, because every earlier permit belongs to a running thread.
    fn admit(&self, symbols: usize) -> Permit<'_> {
        let crowded = |in_use: &mut usize| *in_use > 0 && *in_use + symbols > MAX_SYMBOLS;
        let waited = self.released.wait_while(lock(&self.in_use), crowded);
        *waited.unwrap_or_else(PoisonError::into_inner) += symbols;
        Permit(self, symbols)
    }
}

impl Drop for Permit<'_> {
    fn drop(&mut self) {
        *lock(&self.0.in_use) -= self.1;
        self.0.released.notify_all();
    }
}
