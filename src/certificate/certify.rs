//! Solve, then certify: chooses among the searches, and verifies what they find.

use std::sync::OnceLock;

use crate::bound::cover::{self, Cover};
use crate::bound::{self, Search};
use crate::number::grouped;
use crate::oracle::Erased;
use crate::paper::signatures::Signatures;
use crate::solver::{
    Exact, Greedy, LocalSearch, first_constrained, first_partition, separate_strangers,
};
use crate::verifier::{Certificate, fixings};
use crate::{
    ConstraintKind, Constraints, Error, ErrorKind, Executor, Instance, Oracle, Partition, Result,
    Run, Solver, Stop, Total, memory,
};

/// Past this many pairs of weight ±1 that are not stored sparsely, only a cover is tried.
const MAX_SEARCHED: u64 = 5_000_000;
/// Without a time limit a search ends after this many steps, which is about half a minute. It ends
/// sooner if it has stalled, but not before the lesser number.
const MOST_WORK: u64 = 1 << 33;
const LEAST_WORK: u64 = 1 << 29;

/// A verified lower bound, beside the conflicts of a partition. See [`certify`] for an example.
#[derive(Clone, Debug)]
pub struct Bound {
    certificate: Certificate,
    lower_bound: Total,
    partition: Partition,
    conflicts: Total,
    /// The conflicts of the best partition that the search came across.
    #[cfg_attr(
        not(feature = "cli"),
        expect(dead_code, reason = "only the command line reports it")
    )]
    pub(crate) best_seen: Option<Total>,
    has_certificate: bool,
    stop: Stop,
}

impl Bound {
    /// No partition has fewer conflicts than this.
    pub fn lower_bound(&self) -> Total {
        self.lower_bound
    }

    /// The partition that was given or, if none was, the best that was found.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// The conflicts of that partition.
    pub fn conflicts(&self) -> Total {
        self.conflicts
    }

    /// Whether the bound proves that partition optimal. If not, it may be optimal all the same.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound == self.conflicts
    }

    /// Whether the [`certificate`](Self::certificate) proves the bound. It does not only where
    /// [`Instance::certify_by`] has used the inequalities for the integers, and is then empty.
    pub fn has_certificate(&self) -> bool {
        self.has_certificate
    }

    /// The evidence.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// Why the search ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}

/// Finds a lower bound for the instance, and sets it beside the conflicts of `partition`.
///
/// The search ends when it closes the gap, or at the executor's time limit or cancellation. Without a
/// time limit it also ends when it stalls, or after a fixed amount of work. The bound is valid in
/// every case: it is what the verifier makes of the certificate. Time is kept back for that check.
///
/// If the executor has [`constraints`](Executor::constraints), the bound is for the partitions that
/// meet them, and a partition that does not is repaired first.
///
/// ```
/// use corrclust::{Executor, certificate::certify, oracle::Gcd, paper};
///
/// let integers = Gcd::new(2, 500)?;
/// let bound = certify(&integers, &paper::spf(&integers)?, Executor::new())?;
/// assert!(bound.is_optimal());
/// assert_eq!(bound.certificate().verify(&integers)?, 13_312);
/// # Ok::<(), corrclust::Error>(())
/// ```
///
/// # Errors
/// If the partition is of another instance, or the search would not fit in memory.
pub fn certify(oracle: &impl Oracle, partition: &Partition, executor: Executor) -> Result<Bound> {
    ensure_fits(oracle, 0)?;
    let find =
        |constraints: &Constraints, start, run: &mut Run| find(oracle, constraints, start, run);
    execute(oracle, executor.start(partition.clone()), &find)
}

impl Instance {
    /// Finds a lower bound as [`certify`] does, beside the executor's
    /// [`start`](Executor::start). If there is none it solves first, for a third of any time limit at
    /// most, and the result has the best partition that either stage finds.
    ///
    /// # Errors
    /// As [`certify`].
    pub fn certify(&self, executor: Executor) -> Result<Bound> {
        ensure_fits(self, 0)?;
        let signatures = self.gcd().map(Signatures::new);
        execute(
            self.any(),
            executor,
            &|constraints, start, run| match &signatures {
                Some(integers) => find(integers, constraints, start, run),
                None => find(self.any(), constraints, start, run),
            },
        )
    }
}

/// Refuses an instance that is too large, given the conflicts to be covered if they are known.
pub(super) fn ensure_fits<O: Oracle>(oracle: &O, conflicts: Total) -> Result<()> {
    if is_searched(oracle) {
        return bound::ensure_fits(oracle);
    }
    let rows = u64::try_from(conflicts.saturating_mul(20)).unwrap_or(u64::MAX);
    let pairs = grouped(bound::stored_pairs(oracle).into());
    memory::ensure(
        Cover::<O>::memory(oracle.vertices()).saturating_add(rows),
        format_args!("a certificate over {pairs} pairs"),
    )
}

/// Whether a sample shows weights of ±1 in an instance that does not list its pairs. A cover is
/// valid whatever the other weights are, but may then be weak.
fn is_covered(oracle: &impl Oracle) -> bool {
    let sample = (0..oracle.vertices()).step_by(oracle.vertices() / 300 + 1);
    let mut pairs = sample.clone().flat_map(|b| {
        sample
            .clone()
            .take_while(move |&a| a < b)
            .map(move |a| (a, b))
    });
    oracle.as_sparse().is_none() && pairs.all(|(a, b)| oracle.weight(a, b).unsigned_abs() == 1)
}

fn is_searched(oracle: &impl Oracle) -> bool {
    bound::stored_pairs(oracle) <= MAX_SEARCHED || !is_covered(oracle)
}

/// A verified bound, and the conflicts of the best partition that the search came across.
#[derive(Default)]
pub(super) struct Found {
    certificate: Certificate,
    lower_bound: Total,
    best_seen: Option<Total>,
    is_by_inequalities: bool,
}

impl Found {
    pub(super) fn by_inequalities(optimum: Total) -> Self {
        Self {
            lower_bound: optimum,
            is_by_inequalities: true,
            ..Self::default()
        }
    }
}

type Finder<'a> =
    dyn Fn(&Constraints, Option<Partition>, &mut Run) -> Result<(Partition, Found)> + Sync + 'a;

/// The search as a solver, so that the executor gives it a seed, limits and progress as it does to
/// any other.
struct AsSolver<'a> {
    find: &'a Finder<'a>,
    found: OnceLock<Found>,
}

impl Solver for AsSolver<'_> {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        self.solve_constrained(oracle, &Constraints::new(), start, run)
    }

    fn honours(&self, _: ConstraintKind) -> bool {
        true
    }

    fn solve_constrained<O: Oracle>(
        &self,
        _: &O,
        constraints: &Constraints,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        let (partition, found) = (self.find)(constraints, start, run)?;
        self.found.get_or_init(|| found);
        Ok(partition)
    }
}

pub(super) fn execute(oracle: &impl Oracle, executor: Executor, find: &Finder) -> Result<Bound> {
    let solver = AsSolver {
        find,
        found: OnceLock::new(),
    };
    let outcome = executor.run(&solver, oracle)?;
    let found = solver.found.into_inner().unwrap_or_default();
    Ok(Bound {
        certificate: found.certificate,
        lower_bound: found.lower_bound,
        conflicts: outcome.conflicts(),
        best_seen: found.best_seen,
        has_certificate: !found.is_by_inequalities,
        stop: match outcome.stop() {
            _ if found.lower_bound == outcome.conflicts() => Stop::Optimal,
            // The run also knows of bounds that were not verified.
            Stop::Optimal => Stop::Finished,
            stop => stop,
        },
        partition: outcome.into_partition(),
    })
}

/// The given partition, or else the best that is found, with a bound.
pub(super) fn find(
    oracle: &impl Oracle,
    constraints: &Constraints,
    given: Option<Partition>,
    run: &mut Run,
) -> Result<(Partition, Found)> {
    let (conflicts, mut best) = match &given {
        _ if !constraints.is_empty() => {
            let solved = first_constrained(oracle, constraints, given.clone(), run)?;
            (oracle.conflicts(&solved), solved)
        }
        Some(given) => guide(oracle, given, run)?,
        None => {
            // A branch and cut comes back to the partition if it must, and a cover cannot.
            let effort = if is_searched(oracle) {
                Exact::FIRST_EFFORT
            } else {
                1.0
            };
            let solved = first_partition(oracle, None, effort, run)?;
            (oracle.conflicts(&solved), solved)
        }
    };
    ensure_fits(oracle, conflicts)?;
    let mut found = Found {
        best_seen: Some(conflicts),
        ..Found::default()
    };
    if conflicts > 0 && !run.is_over() && is_covered(oracle) {
        (found.certificate, found.lower_bound) =
            cover::complete(oracle, &best, !is_searched(oracle), run)?;
    }
    if found.lower_bound < conflicts && is_searched(oracle) && !run.is_over() {
        let mut search = Search::new(oracle, &best, &fixings(constraints), true, run)?;
        let is_timed = run.time_left().is_some();
        let is_enough = |search: &Search| {
            let has_stalled = search.work() > LEAST_WORK && search.is_stalled(MOST_WORK);
            search.conflicts() == found.lower_bound
                || !is_timed && (has_stalled || search.work() > MOST_WORK)
        };
        Exact::default().pursue(&mut search, &is_enough, run);
        best = constraints.allowed_or(search.partition(), best);
        found.best_seen = Some(match constraints.is_empty() {
            true => search.conflicts(),
            false => oracle.conflicts(&best),
        });
        if search.lower_bound() > found.lower_bound {
            run.progress("verifying", 1, 1);
            let certificate = search.into_certificate();
            match certificate.verify_under(oracle, constraints) {
                Ok(bound) => (found.certificate, found.lower_bound) = (certificate, bound),
                // A proof that cannot be checked proves nothing, but the partition still stands.
                Err(error) if error.kind() == ErrorKind::TooLarge => {}
                Err(error) => return Err(Error::internal(error)),
            }
        }
    }
    let tidy = || separate_strangers(Erased::new(oracle), constraints, best, run);
    Ok((given.unwrap_or_else(tidy), found))
}

/// The searches aim at the conflicts of a good partition, so a poor one is improved first.
fn guide(oracle: &impl Oracle, given: &Partition, run: &mut Run) -> Result<(Total, Partition)> {
    let mut best = (oracle.conflicts(given), given.clone());
    if run.is_over() {
        return Ok(best);
    }
    let greedy = Greedy::default().solve(oracle, None, &mut run.fork())?;
    for start in [given.clone(), greedy] {
        if run.is_over() {
            break;
        }
        let improved = LocalSearch::default().solve(oracle, Some(start), &mut run.fork())?;
        let conflicts = oracle.conflicts(&improved);
        if conflicts < best.0 {
            best = (conflicts, improved);
        }
    }
    Ok(best)
}
