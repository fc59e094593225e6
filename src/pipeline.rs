//! Ordered, bounded, parallel processing of blocks, for every format and both directions.
//!
//! All threads are alike: each takes its turn at the source, works on what it read while that is in
//! its cache, and feeds the sink with whatever is next in order. So one thread means one thread, and
//! input that fits one job starts no other. Jobs are reused with their buffers, and their number is
//! fixed: a slow sink holds up the source.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};

/// What the source did with a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    /// Filled it, and may fill more.
    More,
    /// Filled it, probably with the last of the input; finding out could mean waiting for a pipe.
    ProbablyLast,
    /// Filled it, with the last of the input.
    Last,
    /// Had nothing left.
    Nothing,
}

impl Supply {
    pub fn filled(last: bool) -> Self {
        if last { Self::Last } else { Self::More }
    }
}

/// `Break` means that the sink wants no more, which is not an error.
pub type Flow = ControlFlow<()>;

/// Lets a job whose output is not bounded give the sink what it has so far. It waits until all
/// earlier jobs are through.
pub type Spill<'a, J> = &'a mut dyn FnMut(&mut J) -> Flow;

/// Fills jobs from `source`, passes each through a worker, and gives them to `sink` in order.
///
/// Each of up to `threads` threads makes one worker. The error returned is the first in the order of
/// the jobs, and the sink has had every job before it.
pub fn run<J, E, W>(
    threads: usize,
    mut source: impl FnMut(&mut J) -> Result<Supply, E> + Send,
    new_worker: impl Fn() -> W + Sync,
    mut sink: impl FnMut(&mut J) -> Result<Flow, E> + Send,
) -> Result<(), E>
where
    J: Default + Send,
    E: Send,
    W: FnMut(&mut J, Spill<J>) -> Result<(), E>,
{
    let pipeline = Pipeline {
        threads,
        intake: Mutex::new(Intake {
            source: &mut source,
            taken: 0,
            threads_started: 1,
            dry: false,
        }),
        sink: Mutex::new(&mut sink),
        queue: Mutex::new(Queue {
            // The spare jobs let a thread go on while an earlier, slower job holds up its last one.
            idle: std::iter::repeat_with(J::default)
                .take(2 * threads.max(1))
                .collect(),
            done: BTreeMap::new(),
            turn: 0,
            outcome: None,
        }),
        changed: Condvar::new(),
    };
    thread::scope(|scope| pipeline.work(scope, &new_worker));
    lock(&pipeline.queue).outcome.take().unwrap_or(Ok(()))
}

type Stage<'a, J, T, E> = &'a mut (dyn FnMut(&mut J) -> Result<T, E> + Send);

struct Pipeline<'a, J, E> {
    threads: usize,
    intake: Mutex<Intake<'a, J, E>>,
    sink: Mutex<Stage<'a, J, Flow, E>>,
    queue: Mutex<Queue<J, E>>,
    changed: Condvar,
}

struct Intake<'a, J, E> {
    source: Stage<'a, J, Supply, E>,
    taken: usize,
    threads_started: usize,
    dry: bool,
}

struct Queue<J, E> {
    idle: Vec<J>,
    done: BTreeMap<usize, Result<J, E>>,
    /// The number of the job that may use the sink.
    turn: usize,
    /// Set when the run ends early.
    outcome: Option<Result<(), E>>,
}

/// A panic is passed on by the scope, so the state that it leaves behind does not matter.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<J: Send, E: Send> Pipeline<'_, J, E> {
    fn work<'scope, W>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
        new_worker: &'scope (impl Fn() -> W + Sync),
    ) where
        W: FnMut(&mut J, Spill<J>) -> Result<(), E>,
    {
        let _guard = StopOnPanic(self);
        let mut worker = None;
        // If the system has no thread to give, those that run do all the work.
        let start_thread =
            || drop(thread::Builder::new().spawn_scoped(scope, || self.work(scope, new_worker)));
        while let Some((number, mut job, supply)) = self.take(start_thread) {
            let mut spill =
                |job: &mut J| match self.wait_until(|queue| queue.turn == number).map(drop) {
                    Some(()) => self.sink(Ok(job)),
                    None => Flow::Break(()),
                };
            let worked =
                supply.and_then(|_| worker.get_or_insert_with(new_worker)(&mut job, &mut spill));
            self.submit(number, worked.map(|()| job));
        }
    }

    /// `None` if the run ends first.
    fn wait_until(
        &self,
        ready: impl Fn(&Queue<J, E>) -> bool,
    ) -> Option<MutexGuard<'_, Queue<J, E>>> {
        let waited = self.changed.wait_while(lock(&self.queue), |queue| {
            queue.outcome.is_none() && !ready(queue)
        });
        Some(waited.unwrap_or_else(PoisonError::into_inner)).filter(|queue| queue.outcome.is_none())
    }

    /// Calls `start_thread` when there is work for one more.
    fn take(&self, start_thread: impl Fn()) -> Option<(usize, J, Result<Supply, E>)> {
        let mut intake = lock(&self.intake);
        if intake.dry {
            return None;
        }
        let mut job = self
            .wait_until(|queue| !queue.idle.is_empty())?
            .idle
            .pop()?;
        let supply = (intake.source)(&mut job);
        intake.dry = !matches!(supply, Ok(Supply::More | Supply::ProbablyLast));
        if matches!(supply, Ok(Supply::More)) && intake.threads_started < self.threads {
            intake.threads_started += 1;
            start_thread();
        }
        intake.taken += 1;
        (!matches!(supply, Ok(Supply::Nothing))).then_some((intake.taken - 1, job, supply))
    }

    fn submit(&self, number: usize, job: Result<J, E>) {
        let mut queue = lock(&self.queue);
        queue.done.insert(number, job);
        while queue.outcome.is_none() {
            let turn = queue.turn;
            let Some(job) = queue.done.remove(&turn) else {
                return;
            };
            drop(queue);
            let job = job
                .map_err(|error| self.sink(Err(error)))
                .map(|mut job| (self.sink(Ok(&mut job)), job).1);
            queue = lock(&self.queue);
            queue.idle.extend(job);
            queue.turn += 1;
            self.changed.notify_all();
        }
    }

    /// Only the thread whose job has the turn calls this.
    fn sink(&self, job: Result<&mut J, E>) -> Flow {
        match job.and_then(|job| lock(&self.sink)(job)) {
            Ok(Flow::Continue(())) => Flow::Continue(()),
            ended => {
                self.stop(ended.map(drop));
                Flow::Break(())
            }
        }
    }
}

impl<J, E> Pipeline<'_, J, E> {
    fn stop(&self, outcome: Result<(), E>) {
        lock(&self.queue).outcome.get_or_insert(outcome);
        self.changed.notify_all();
    }
}

/// Keeps the other threads from waiting for ever for a job that panicked.
struct StopOnPanic<'a, 'b, J, E>(&'a Pipeline<'b, J, E>);

impl<J, E> Drop for StopOnPanic<'_, '_, J, E> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.stop(Ok(()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    /// Jobs count from 0 to 199; each is spilled once, and the one numbered `failing` fails.
    fn count(threads: usize, failing: usize, wanted: usize) -> (Vec<usize>, Result<(), usize>) {
        let (mut next, mut seen, sunk) = (0, Vec::new(), AtomicUsize::new(0));
        let source = |job: &mut usize| {
            assert!(
                next - sunk.load(SeqCst) / 2 < threads * 2,
                "the source ran ahead"
            );
            *job = next;
            next += 1;
            Ok(Supply::filled(next == 200))
        };
        let worker = |job: &mut usize, spill: Spill<usize>| {
            (0..*job % 7).for_each(|_| thread::yield_now());
            if *job == failing {
                return Err(*job);
            }
            let _ = spill(job);
            Ok(())
        };
        let outcome = run(
            threads,
            source,
            || worker,
            |job| {
                seen.push(*job);
                sunk.fetch_add(1, SeqCst);
                Ok(if seen.len() == wanted {
                    Flow::Break(())
                } else {
                    Flow::Continue(())
                })
            },
        );
        (seen, outcome)
    }

    #[test]
    fn jobs_arrive_in_order_up_to_the_first_error_or_stop() {
        let twice = |jobs: usize| (0..2 * jobs).map(|n| n / 2).collect::<Vec<_>>();
        for threads in [1, 2, 7] {
            assert_eq!(count(threads, usize::MAX, 0), (twice(200), Ok(())));
            assert_eq!(count(threads, 90, 0), (twice(90), Err(90)));
            assert_eq!(count(threads, 90, 40), (twice(20), Ok(())));
        }
    }

    #[test]
    fn one_thread_or_one_job_stays_on_the_calling_thread() {
        let caller = thread::current().id();
        for (threads, jobs) in [(1, 50), (8, 1)] {
            let (mut left, mut seen) = (jobs, Vec::new());
            let source = |_: &mut ()| {
                left -= 1;
                Ok::<_, ()>(Supply::filled(left == 0))
            };
            let sink = |_: &mut ()| {
                seen.push(thread::current().id());
                Ok(Flow::Continue(()))
            };
            run(threads, source, || |_: &mut (), _: Spill<()>| Ok(()), sink).unwrap();
            assert_eq!(seen, vec![caller; jobs]);
        }
    }
}
