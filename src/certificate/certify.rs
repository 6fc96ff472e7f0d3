//! The entry point, which chooses among the searches and verifies what they find.

use std::sync::OnceLock;

use crate::bound::cover::{self, Cover};
use crate::bound::search;
use crate::number::grouped;
use crate::solver::{Greedy, LocalSearch};
use crate::verifier::Certificate;
use crate::{Error, Executor, Oracle, Partition, Result, Run, Solver, Stop, Total, memory};

/// Past this many pairs of weight ±1 that are not stored sparsely, only a cover is tried.
const MAX_SEARCHED: u64 = 5_000_000;
/// Pairs are numbered in 32 bits.
const MAX_PAIRS: u64 = 1 << 31;

/// A verified lower bound, beside the conflicts of a partition. See [`certify`] for an example.
#[derive(Clone, Debug)]
pub struct Bound {
    certificate: Certificate,
    lower_bound: Total,
    conflicts: Total,
    /// The conflicts of the best partition that the search came across.
    pub(crate) best_seen: Total,
    stop: Stop,
}

impl Bound {
    /// An optimum that was proved without a certificate.
    pub(crate) fn of_optimum(optimum: Total, conflicts: Total) -> Self {
        Self {
            certificate: Certificate::default(),
            lower_bound: optimum,
            conflicts,
            best_seen: conflicts,
            stop: match optimum == conflicts {
                true => Stop::Optimal,
                false => Stop::Finished,
            },
        }
    }

    /// No partition has fewer conflicts than this.
    pub fn lower_bound(&self) -> Total {
        self.lower_bound
    }

    /// The conflicts of the partition that was given.
    pub fn conflicts(&self) -> Total {
        self.conflicts
    }

    /// Whether the bound proves that partition optimal. If not, it may be optimal all the same.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound == self.conflicts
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
/// The search ends when it closes the gap, when it stalls, or at the executor's time limit or
/// cancellation, and the bound is valid in every case. It is what the verifier makes of the
/// certificate, and that check comes on top of the time limit.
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
    let search = Search::default();
    let outcome = executor.start(partition.clone()).run(&search, oracle)?;
    let Found {
        certificate,
        verified,
        best_seen,
    } = search.found.into_inner().unwrap_or_default();
    let lower_bound = verified.map_or_else(|| certificate.verify(oracle), Ok)?;
    Ok(Bound {
        certificate,
        lower_bound,
        conflicts: outcome.conflicts(),
        best_seen,
        stop: if lower_bound == outcome.conflicts() {
            Stop::Optimal
        } else {
            outcome.stop()
        },
    })
}

/// Refuses an instance that is too large, given the conflicts to be covered if they are known.
pub(crate) fn ensure_fits<O: Oracle>(oracle: &O, conflicts: Total) -> Result<()> {
    let pairs = search::pairs(oracle);
    let job = format!("a certificate over {} pairs", grouped(pairs.into()));
    if is_searched(oracle) {
        memory::ensure(search::memory(oracle), &job)?;
        if pairs > MAX_PAIRS {
            return Err(Error::too_large(format_args!(
                "{job} is past the limit of {}",
                grouped(MAX_PAIRS.into())
            )));
        }
        return Ok(());
    }
    let rows = u64::try_from(conflicts.saturating_mul(20)).unwrap_or(u64::MAX);
    memory::ensure(
        Cover::<O>::memory(oracle.vertices()).saturating_add(rows),
        job,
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
    search::pairs(oracle) <= MAX_SEARCHED || !is_covered(oracle)
}

/// The search as a solver that hands back its start, so that the executor gives it a seed, limits
/// and progress as it does to any other.
#[derive(Default)]
struct Search {
    found: OnceLock<Found>,
}

#[derive(Default)]
struct Found {
    certificate: Certificate,
    /// The verifier's bound, if it has seen every row already.
    verified: Option<Total>,
    best_seen: Total,
}

impl Solver for Search {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        let given = start.unwrap_or_else(|| Partition::singletons(oracle.vertices()));
        let (target, guide) = guide(oracle, &given, run)?;
        ensure_fits(oracle, target)?;
        let mut found = Found {
            best_seen: target,
            ..Found::default()
        };
        if target > 0 && is_covered(oracle) {
            let (certificate, bound) = cover::complete(oracle, &guide, !is_searched(oracle), run)?;
            (found.certificate, found.verified) = (certificate, Some(bound));
        }
        let covered = found.verified.unwrap_or(0);
        if covered < target && is_searched(oracle) && !run.is_over() {
            let (certificate, claimed) = search::pack(oracle, &guide, target, run);
            if claimed >= covered {
                (found.certificate, found.verified) = (certificate, None);
            }
        }
        self.found.get_or_init(|| found);
        Ok(given)
    }
}

/// The searches aim at the conflicts of a good partition, so a poor one is improved first.
fn guide(oracle: &impl Oracle, given: &Partition, run: &mut Run) -> Result<(Total, Partition)> {
    let mut best = (oracle.conflicts(given), given.clone());
    let greedy = Greedy::default().solve(oracle, None, &mut run.fork())?;
    for start in [given.clone(), greedy] {
        let improved = LocalSearch::default().solve(oracle, Some(start), &mut run.fork())?;
        let conflicts = oracle.conflicts(&improved);
        if conflicts < best.0 {
            best = (conflicts, improved);
        }
    }
    Ok(best)
}
