//! What a solver sees of its run: randomness, the clock, cancellation, progress and the trace.
//!
//! A deadline and a cancellation belong to the run and to all its forks, so every solver and every
//! bound obeys them by asking [`Run::should_stop`].

mod log;
mod share;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rand::Rng;
use serde::{Deserialize, Serialize};

use crate::Total;
use crate::random::{self, Random};
pub use log::Progress;
pub(crate) use log::{Log, Observer};

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// The solver did all its work.
    Finished,
    /// No partition has fewer conflicts.
    Optimal,
    /// The time ran out; the result is the best so far.
    TimeLimit,
    /// The run was cancelled; the result is the best so far.
    Cancelled,
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// The clock is read about this often, however long a solver's steps are.
const POLL_INTERVAL: Duration = Duration::from_micros(200);
const MAX_STRIDE: u32 = 256;
const MAX_STRIDE_IF_SLOW: u32 = 4;

/// A solver's handle on its run. See [`Solver`](crate::Solver) for an example.
pub struct Run {
    random: Random,
    started: Instant,
    limit: Limit,
    cancel: Option<Arc<AtomicBool>>,
    stop: Option<Stop>,
    /// Whether the other threads are busy with other pieces of the same instance.
    is_on_one_thread: bool,
    /// Calls to `should_stop` between two readings of the clock, and those left until the next.
    stride: u32,
    countdown: u32,
    max_stride: u32,
    polled: Instant,
    /// The latest call to `progress`.
    steps: (&'static str, u64, u64),
    /// `None` in a fork, whose totals may be those of some smaller problem.
    log: Option<Box<Log>>,
}

#[derive(Clone, Copy)]
struct Limit {
    deadline: Option<Instant>,
    /// Whether the work is meant to last until the deadline, and not merely to end by then.
    is_to_fill: bool,
}

impl Run {
    pub(crate) fn new(
        seed: u64,
        limit: Option<Duration>,
        cancel: Option<Arc<AtomicBool>>,
        observer: Option<Observer>,
    ) -> Self {
        let started = Instant::now();
        let deadline = limit.and_then(|limit| started.checked_add(limit));
        Self {
            random: random::seeded(seed),
            started,
            limit: Limit {
                deadline,
                is_to_fill: true,
            },
            cancel,
            stop: None,
            is_on_one_thread: false,
            stride: 1,
            countdown: 1,
            max_stride: MAX_STRIDE,
            polled: started,
            steps: ("starting", 0, 1),
            log: Some(Box::new(Log::new(observer, deadline.and(limit)))),
        }
    }

    /// The run's seeded random numbers, which are the same on every platform.
    #[inline]
    pub fn random(&mut self) -> &mut impl Rng {
        &mut self.random
    }

    /// Whether the time is up, the run was cancelled or the optimum was reported. It is cheap enough
    /// to call on every step.
    #[inline]
    pub fn should_stop(&mut self) -> bool {
        self.countdown -= 1;
        if self.countdown == 0 {
            self.poll();
        }
        self.stop.is_some()
    }

    /// [`should_stop`](Self::should_stop), reading the clock now: for use between long steps.
    pub fn is_over(&mut self) -> bool {
        self.poll();
        (self.stride, self.countdown) = (1, 1);
        self.stop.is_some()
    }

    /// The time until the limit, if there is one. A solver should use the time that it is given.
    pub fn time_left(&self) -> Option<Duration> {
        let deadline = self.limit.deadline.filter(|_| self.limit.is_to_fill)?;
        Some(deadline.saturating_duration_since(Instant::now()))
    }

    /// Whether the clock may end the work, even work that is not meant to fill the time.
    pub(crate) fn has_deadline(&self) -> bool {
        self.limit.deadline.is_some()
    }

    /// Notes that the solver holds a partition with this total, for the best-so-far trace.
    #[inline]
    pub fn record(&mut self, conflicts: Total) {
        if let Some(log) = &mut self.log {
            log.record(self.polled - self.started, conflicts);
        }
    }

    /// Notes that no partition has fewer conflicts than this. A result that reaches it is optimal.
    pub fn record_bound(&mut self, lower_bound: Total) {
        if let Some(log) = &mut self.log {
            log.record_bound(lower_bound);
        }
    }

    /// Declares that no partition is better than the one that the solver is about to return.
    pub fn report_optimal(&mut self) {
        if self.stop != Some(Stop::Cancelled) {
            self.stop = Some(Stop::Optimal);
        }
    }

    /// Whether the run has been cancelled, whatever its clock says.
    pub(crate) fn is_cancelled(&self) -> bool {
        (self.cancel.as_ref()).is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Forgets the totals so far, which were of partitions that turned out to break a constraint.
    pub(crate) fn clear_trace(&mut self) {
        if let Some(log) = &mut self.log {
            log.clear_trace();
        }
    }

    /// Has the clock read at every few steps from now on, for work in which a step may take
    /// milliseconds after thousands of quick ones.
    pub(crate) fn expect_slow_steps(&mut self) {
        self.max_stride = MAX_STRIDE_IF_SLOW;
    }

    /// Adds to a named count of the solver's work, such as `sweeps`, which results then show.
    pub fn count(&mut self, name: &'static str, amount: u64) {
        if let Some(log) = &mut self.log {
            log.count(name, amount);
        }
    }

    /// Says what the solver is doing, and that `done` of its `total` steps are done.
    #[inline]
    pub fn progress(&mut self, phase: &'static str, done: u64, total: u64) {
        self.steps = (phase, done, total);
    }

    /// A run for a part of the work, perhaps on another thread. It has the same limits and random
    /// numbers of its own. What it records, counts and reports stays with it.
    ///
    /// Results repeat on any number of threads if the forks are made before the parallel work.
    pub fn fork(&mut self) -> Self {
        Self {
            random: random::seeded(self.random.next_u64()),
            ..self.twin()
        }
    }

    /// A fork that draws the same random numbers as this run will, and leaves them as they are.
    pub(crate) fn twin(&self) -> Self {
        Self {
            random: self.random.clone(),
            cancel: self.cancel.clone(),
            stride: 1,
            countdown: 1,
            log: None,
            ..*self
        }
    }

    /// Does `work` as it would be done without a time limit, but stops it after `time`, or at the
    /// run's own limit. The run then goes on, whatever `work` ended on.
    pub fn at_most<T>(&mut self, time: Duration, work: impl FnOnce(&mut Self) -> T) -> T {
        self.limited(time, false, work)
    }

    /// Does `work` with a time limit of its own, which ends no later than the run's.
    pub(crate) fn within<T>(&mut self, time: Duration, work: impl FnOnce(&mut Self) -> T) -> T {
        self.limited(time, true, work)
    }

    fn limited<T>(
        &mut self,
        time: Duration,
        is_to_fill: bool,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = (self.limit, self.stop);
        let ends = [self.limit.deadline, Instant::now().checked_add(time)];
        self.limit = Limit {
            deadline: ends.into_iter().flatten().min(),
            is_to_fill,
        };
        (self.stride, self.countdown) = (1, 1);
        let result = work(self);
        (self.limit, self.stop) = outer;
        self.is_over();
        result
    }

    /// Does `work` on a reduced instance, whose totals are `offset` below the current ones. The
    /// bounds that it records are dropped, since they say nothing of the rest of the instance.
    pub(crate) fn shifted<T>(&mut self, offset: Total, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.log.as_mut().map(|log| log.shift(offset));
        let result = work(self);
        if let Some((log, outer)) = self.log.as_mut().zip(outer) {
            log.unshift(outer);
        }
        result
    }

    /// Keeps `time` back from the limit, for what must follow the search.
    pub(crate) fn reserve(&mut self, time: Duration) {
        if let Some(deadline) = &mut self.limit.deadline {
            *deadline = deadline.checked_sub(time).unwrap_or(*deadline);
        }
    }

    /// How many threads the work may keep busy.
    pub(crate) fn threads(&self) -> usize {
        match self.is_on_one_thread {
            true => 1,
            false => rayon::current_num_threads(),
        }
    }

    /// Gives the reason for stopping, unless the run has been stopped already.
    pub(crate) fn end(&mut self, stop: Stop) {
        self.stop.get_or_insert(stop);
    }

    /// The reason for stopping and the log, closed at the recounted total.
    pub(crate) fn finish(mut self, conflicts: Total) -> (Stop, Duration, Log) {
        let elapsed = self.started.elapsed();
        let mut log = self.log.take().map_or_else(Log::default, |log| *log);
        if conflicts == 0 || self.stop == Some(Stop::Optimal) {
            log.record_bound(conflicts);
        }
        log.close(elapsed, conflicts);
        let stop = match self.stop {
            Some(Stop::Cancelled) => Stop::Cancelled,
            _ if log.lower_bound == Some(conflicts) => Stop::Optimal,
            stop => stop.unwrap_or(Stop::Finished),
        };
        (stop, elapsed, log)
    }

    fn poll(&mut self) {
        let now = Instant::now();
        self.stride = match now - self.polled {
            gap if gap < POLL_INTERVAL => (2 * self.stride).min(self.max_stride),
            gap if gap < 8 * POLL_INTERVAL => self.stride.div_ceil(2),
            _ => 1,
        };
        (self.countdown, self.polled) = (self.stride, now);
        if self.is_cancelled() {
            self.stop = Some(Stop::Cancelled);
        } else if self.limit.deadline.is_some_and(|deadline| now >= deadline) {
            self.end(Stop::TimeLimit);
        }
        if let Some(log) = &mut self.log {
            log.show(now - self.started, self.steps);
        }
    }
}
