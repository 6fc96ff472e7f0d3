//! What a run remembers and shows: its best totals against time, its bound and its counts.

use std::sync::Arc;
use std::time::Duration;

use crate::Total;

/// How far a run has come, as told to [`Executor::on_progress`](crate::Executor::on_progress).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What the solver is doing.
    pub phase: &'static str,
    /// The share of that phase, or of the time limit, that is done, from 0 to 1.
    pub fraction: f64,
    /// The fewest conflicts so far, once there is a partition.
    pub best: Option<Total>,
    /// No partition has fewer conflicts than this, once the solver has found a bound.
    pub lower_bound: Option<Total>,
}

pub(crate) type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(50);

#[derive(Default)]
pub(crate) struct Log {
    observer: Option<Observer>,
    observed: Duration,
    time_limit: Option<Duration>,
    best: Option<Total>,
    /// Added to recorded totals, while they are those of a reduced instance.
    offset: Option<Total>,
    pub(crate) lower_bound: Option<Total>,
    pub(crate) counts: Vec<(&'static str, u64)>,
    pub(crate) trace: Vec<(Duration, Total)>,
}

impl Log {
    pub(super) fn new(observer: Option<Observer>, time_limit: Option<Duration>) -> Self {
        Self {
            observer,
            time_limit,
            ..Self::default()
        }
    }

    #[inline]
    pub(super) fn record(&mut self, time: Duration, conflicts: Total) {
        let conflicts = conflicts + self.offset.unwrap_or(0);
        if self.best.is_none_or(|best| conflicts < best) {
            self.extend_trace(time, conflicts);
        }
    }

    fn extend_trace(&mut self, time: Duration, conflicts: Total) {
        self.best = Some(conflicts);
        // Points are kept at least 3% apart in time, so a trace stays short however long the run.
        if let [.., (earlier, _), (last, _)] = self.trace[..]
            && last <= earlier + earlier / 32
        {
            self.trace.pop();
        }
        if self.trace.len() > 1 && self.trace.last().is_some_and(|point| point.0 == time) {
            self.trace.pop();
        }
        self.trace.push((time, conflicts));
    }

    pub(super) fn clear_trace(&mut self) {
        self.best = None;
        self.trace.clear();
    }

    pub(super) fn record_bound(&mut self, lower_bound: Total) {
        if self.offset.is_none() {
            self.lower_bound = self.lower_bound.max(Some(lower_bound));
        }
    }

    pub(super) fn count(&mut self, name: &'static str, amount: u64) {
        match self.counts.iter_mut().find(|count| count.0 == name) {
            Some(count) => count.1 = count.1.saturating_add(amount),
            None => self.counts.push((name, amount)),
        }
    }

    /// Adds to the offset, and returns what [`unshift`](Self::unshift) needs to restore it.
    pub(super) fn shift(&mut self, offset: Total) -> Option<Total> {
        self.offset.replace(self.offset.unwrap_or(0) + offset)
    }

    pub(super) fn unshift(&mut self, outer: Option<Total>) {
        self.offset = outer;
    }

    /// Tells the observer, unless it was told just now.
    pub(super) fn show(&mut self, time: Duration, (phase, done, total): (&'static str, u64, u64)) {
        if let Some(observer) = &self.observer
            && time >= self.observed + PROGRESS_INTERVAL
        {
            let fraction = match self.time_limit {
                Some(limit) => time.div_duration_f64(limit),
                None => done as f64 / total.max(1) as f64,
            };
            observer(&Progress {
                phase,
                fraction: fraction.min(1.0),
                best: self.best,
                lower_bound: self.lower_bound,
            });
            self.observed = time;
        }
    }

    /// Makes the trace end at the recounted total.
    pub(super) fn close(&mut self, time: Duration, conflicts: Total) {
        self.trace.retain(|point| point.1 >= conflicts);
        if self.trace.last().is_none_or(|point| point.1 > conflicts) {
            self.trace.push((time, conflicts));
        }
    }
}
