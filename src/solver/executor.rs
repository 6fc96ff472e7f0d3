//! Runs a solver with a seed and limits, and recounts what it returns.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::constrained::Task;
use super::{DEFAULT_SEED, Progress, Run, Solver, Stop};
use crate::number::counted;
use crate::oracle::{Erased, Features, ensure_run_fits, trusted_bound};
use crate::run::Observer;
use crate::{
    ConstraintKind, Constraints, Error, Oracle, Partition, Result, Total, memory, threads,
};

/// What a search under constraints keeps for each vertex, in bytes, beyond the oracle's estimate.
const CONSTRAINED_BYTES: u64 = 200;

/// The settings of one run of any solver.
///
/// Without a time limit, the result depends only on the oracle, the solver, the start and the seed.
/// Parallel work uses the current rayon thread pool, unless [`threads`](Self::threads) is set.
///
/// ```
/// use std::time::Duration;
/// use corrclust::{Executor, Partition, oracle::Gcd, solver::LocalSearch};
///
/// let outcome = Executor::new()
///     .seed(3)
///     .time_limit(Duration::from_secs(60))
///     .start(Partition::random(14, 3))
///     .run(&LocalSearch::default(), &Gcd::new(2, 15)?)?;
/// assert!(outcome.conflicts() <= outcome.trace()[0].1);
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Executor {
    seed: Option<u64>,
    time_limit: Option<Duration>,
    start: Option<Partition>,
    cancel: Option<Arc<AtomicBool>>,
    observer: Option<Observer>,
    threads: Option<usize>,
    constraints: Constraints,
}

impl Executor {
    /// Seed 1, no time limit and no start.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the seed.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    /// Stops the solver after this time, with its best partition so far. The recount comes on top.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Runs on a pool of this many threads, or for 0 of one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Gives the solver a partition to improve.
    pub fn start(mut self, partition: Partition) -> Self {
        self.start = Some(partition);
        self
    }

    /// Sets constraints, which the result meets however the run ends. A start that breaks them is
    /// repaired. It is an error if the solver does not [honour](Solver::honours) them, if they
    /// contradict each other, or if no partition that meets them is found.
    pub fn constraints(mut self, constraints: Constraints) -> Self {
        self.constraints = constraints;
        self
    }

    /// Stops the solver, with its best partition so far, once the flag is set.
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.cancel = Some(flag);
        self
    }

    /// Calls `observer` up to twenty times a second.
    pub fn on_progress(mut self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.observer = Some(Arc::new(observer));
        self
    }

    /// Runs the solver. It is an error if a parameter is out of range, if the start does not suit
    /// the instance or the solver, if the run would not fit in memory, or if the solver panics.
    pub fn run(self, solver: &impl Solver, oracle: &impl Oracle) -> Result<Outcome> {
        self.guarded(&(solver, oracle))
    }

    fn guarded(self, job: &dyn Job) -> Result<Outcome> {
        let count = self.threads;
        let run = AssertUnwindSafe(|| self.run_here(job));
        let run = || catch_unwind(run).map_err(Error::solver_panic)?;
        match count {
            Some(count) if count > threads::MOST => Err(Error::input(format_args!(
                "the number of threads must be at most {}",
                threads::MOST
            ))),
            Some(count) => threads::install(&threads::pool(count)?, run),
            None => run(),
        }
    }

    /// The pass that vectors and labels need once, before any total. Like reading, it is not timed.
    fn weigh_all_pairs(&self, features: &Features) -> Result<()> {
        let weighed = features.friendship(&mut |fraction| {
            if let Some(observer) = &self.observer {
                let phase = "weighing all pairs";
                observer(&Progress {
                    phase,
                    fraction,
                    best: None,
                    lower_bound: None,
                });
            }
            !(self.cancel.as_ref()).is_some_and(|flag| flag.load(Ordering::Relaxed))
        });
        let cancelled =
            || Error::solver("cancelled before all pairs were weighed, so there is no result");
        weighed.map(drop).ok_or_else(cancelled)
    }

    fn run_here(self, job: &dyn Job) -> Result<Outcome> {
        job.check()?;
        let oracle = job.oracle();
        let constraints = Some(&self.constraints).filter(|all| !all.is_empty());
        if let Some(constraints) = constraints {
            let vertices = oracle.vertices();
            constraints.ensure_honoured(&|kind| job.honours(kind))?;
            memory::ensure(
                CONSTRAINED_BYTES.saturating_mul(vertices as u64),
                format_args!("solving {vertices} vertices under constraints"),
            )?;
            constraints.check(vertices, &|vertex| vertex.to_string())?;
        }
        if let Some(features) = oracle.as_features() {
            self.weigh_all_pairs(features)?;
        }
        let mut start = self.start;
        if let Some(partition) = &start {
            ensure_covers(oracle, partition, "the start")?;
            // Every solver starts from singletons in effect, so those are never refused.
            if partition.clusters() == partition.vertices() && !job.takes_start() {
                start = None;
            } else if !job.takes_start() {
                return Err(Error::input(
                    "this solver builds its partition from nothing and takes no start",
                ));
            }
        }
        let seed = self.seed.unwrap_or(DEFAULT_SEED);
        let mut run = Run::new(seed, self.time_limit, self.cancel, self.observer);
        let mut is_start_repaired = false;
        if let Some(broken) = start.take_if(|start| !self.constraints.violations(start).is_empty())
        {
            // Singletons stand for no start, and a solver knows better what to do without one.
            is_start_repaired = broken.clusters() < broken.vertices();
            if is_start_repaired {
                start = Some(Task::new(&oracle, &self.constraints).repair(&broken, &mut run)?);
            }
        }
        let partition = job.solve(constraints, start, &mut run)?;
        ensure_covers(oracle, &partition, "the solver's partition")?;
        if let violations @ [first, ..] = &self.constraints.violations(&partition)[..] {
            return Err(Error::solver(format_args!(
                "the solver's partition breaks {}: {}",
                counted(violations.len(), "constraint"),
                first.describe(&|vertex| vertex.to_string())
            )));
        }
        let conflicts = oracle.conflicts(&partition);
        let (mut stop, elapsed, log) = run.finish(conflicts);
        if let Some(bound) = log.lower_bound.filter(|&bound| bound > conflicts) {
            return Err(Error::solver(format_args!(
                "the solver claims a lower bound of {bound}, above its own total of {conflicts}"
            )));
        }
        let lower_bound = log.lower_bound.map(|bound| trusted_bound(&oracle, bound));
        if stop == Stop::Optimal && lower_bound != Some(conflicts) {
            stop = Stop::Finished;
        }
        Ok(Outcome {
            partition,
            conflicts,
            stop,
            elapsed,
            lower_bound,
            counts: log.counts,
            trace: log.trace,
            is_start_repaired,
        })
    }
}

/// A solver on an oracle, with their types hidden, so that the executor is compiled once.
trait Job: Sync {
    fn oracle(&self) -> Erased<'_>;
    fn check(&self) -> Result<()>;
    fn takes_start(&self) -> bool;
    fn honours(&self, kind: ConstraintKind) -> bool;
    fn solve(
        &self,
        constraints: Option<&Constraints>,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition>;
}

impl<S: Solver, O: Oracle> Job for (&S, &O) {
    fn oracle(&self) -> Erased<'_> {
        Erased::new(self.1)
    }

    fn check(&self) -> Result<()> {
        self.0.check()?;
        ensure_run_fits(self.1)
    }

    fn takes_start(&self) -> bool {
        self.0.takes_start()
    }

    fn honours(&self, kind: ConstraintKind) -> bool {
        self.0.honours(kind)
    }

    fn solve(
        &self,
        constraints: Option<&Constraints>,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        match constraints {
            Some(constraints) => self.0.solve_constrained(self.1, constraints, start, run),
            None => self.0.solve(self.1, start, run),
        }
    }
}

fn ensure_covers(oracle: Erased, partition: &Partition, what: &str) -> Result<()> {
    if partition.vertices() == oracle.vertices() {
        return Ok(());
    }
    Err(Error::input(format_args!(
        "{what} has {} vertices, and the instance has {}",
        partition.vertices(),
        oracle.vertices()
    )))
}

/// The result of a run. See [`Executor`] for an example.
#[derive(Clone, Debug)]
pub struct Outcome {
    partition: Partition,
    conflicts: Total,
    stop: Stop,
    elapsed: Duration,
    lower_bound: Option<Total>,
    counts: Vec<(&'static str, u64)>,
    trace: Vec<(Duration, Total)>,
    is_start_repaired: bool,
}

impl Outcome {
    /// The best partition found.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// The best partition found, without a copy.
    pub fn into_partition(self) -> Partition {
        self.partition
    }

    /// Its conflicts, recounted by the oracle's evaluator.
    pub fn conflicts(&self) -> Total {
        self.conflicts
    }

    /// Why the run ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// No partition has fewer conflicts than this, if the solver found a bound.
    pub fn lower_bound(&self) -> Option<Total> {
        self.lower_bound
    }

    /// Whether the partition is known to be optimal.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound == Some(self.conflicts)
    }

    /// Whether the start broke a constraint, and was repaired.
    pub fn is_start_repaired(&self) -> bool {
        self.is_start_repaired
    }

    /// What the solver counted with [`Run::count`], by name.
    pub fn counts(&self) -> &[(&'static str, u64)] {
        &self.counts
    }

    /// The time taken, recount included.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// The best total so far against time: falling, thinned, and ending at the final total.
    pub fn trace(&self) -> &[(Duration, Total)] {
        &self.trace
    }
}
