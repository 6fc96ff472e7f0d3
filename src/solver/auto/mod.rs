//! The default solver, assembled from parts that each have one job.
//!
//! An oracle that stores its pairs goes through three stages: [`reduce`] cuts it down to kernels,
//! [`construct`] gives each a first partition, and [`evolve`] improves that. Vectors and labels
//! ([`features`]) and small closures ([`closure`]) reach those stages as matrices. Any other oracle
//! cannot be contracted, and is left to [`implicit`]. Under constraints, [`constrained`] calls all
//! this for a draft.

mod closure;
mod constrained;
mod construct;
mod evolve;
mod features;
mod implicit;
mod parts;
mod reduce;
mod stored;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::constrained::Task;
use super::search::Solved;
use super::strangers::without_strangers;
use super::tuning::REGION;
use super::{Run, Solver};
use crate::oracle::{Dense, Erased};
use crate::{ConstraintKind, Constraints, Error, Oracle, Partition, Result, Tally};
use evolve::Budget;
use parts::Parts;

/// The weights of this many vertices take at most 128 MiB.
const DEFAULT_MAX_MATRIX: usize = 4096;

/// Reductions, multilevel annealing, compound moves and recombination, chosen by the size and
/// density of the instance.
///
/// With a time limit it uses the time. Without one it does a fixed amount of work, and repeats
/// exactly on any number of threads. It stops early when it knows that it has the optimum, and its
/// result is never worse than its start.
///
/// ```
/// use corrclust::{Executor, Stop, oracle::Sparse, solver::Auto};
///
/// let square = Sparse::new(4, vec![(0, 1, 3), (1, 2, 1), (2, 3, 3), (3, 0, -2)], 0)?;
/// let outcome = Executor::new().run(&Auto::default(), &square)?;
/// assert_eq!((outcome.conflicts(), outcome.stop()), (1, Stop::Optimal));
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Auto {
    /// Multiplies the work done without a time limit. It is 1 by default.
    pub effort: f64,
    /// A closure, or any oracle with no tally of its own, is searched as a matrix if it has at most
    /// this many vertices, and is then asked for each weight once, and once more by the recount. The
    /// default is 4,096, whose weights take at most 128 MiB; 0 forbids it.
    #[serde(skip_serializing_if = "is_default_max_matrix")]
    pub max_matrix: usize,
    /// The parts to switch off, for measuring what each is worth.
    #[serde(skip_serializing_if = "Parts::is_complete")]
    without: Parts,
}

fn is_default_max_matrix(vertices: &usize) -> bool {
    *vertices == DEFAULT_MAX_MATRIX
}

impl Default for Auto {
    fn default() -> Self {
        Self {
            effort: 1.0,
            max_matrix: DEFAULT_MAX_MATRIX,
            without: Parts::default(),
        }
    }
}

impl Solver for Auto {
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
        oracle: &O,
        constraints: &Constraints,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        Ok(self.search(oracle, constraints, start, run)?.report(run))
    }

    fn check(&self) -> Result<()> {
        if self.effort > 0.0 && self.effort.is_finite() {
            return Ok(());
        }
        Err(Error::input(format_args!(
            "`effort` must be a positive number, not {}",
            self.effort
        )))
    }
}

impl Auto {
    /// A partition that meets the constraints, and the bound that was proved on the way.
    pub(super) fn search<O: Oracle>(
        &self,
        oracle: &O,
        constraints: &Constraints,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Solved> {
        let (matrix, budget) = (
            self.matrix(oracle, run)?,
            Budget::new(self.effort, self.without),
        );
        let erased = matrix.as_ref().map_or(Erased::new(oracle), Erased::new);
        let unconstrained = |start, share: f64, run: &mut Run| {
            let budget = budget.times(share);
            let mut solved = if let Some(features) = erased.as_features() {
                features::solve(features, start, budget, run)?.into()
            } else if erased.as_sparse().is_some() || erased.as_dense().is_some() {
                stored::solve_from(erased, start, budget, run)?
            } else {
                implicit::solve(oracle, start, budget.effort, run)?
            };
            solved.partition = without_strangers(&erased, solved.partition, run);
            Ok(solved)
        };
        if constraints.is_empty() {
            return unconstrained(start, 1.0, run);
        }
        let task = Task::new(&erased, constraints);
        constrained::solve(&task, &unconstrained, start, budget, run)
    }

    /// The weights of vectors, labels or a closure as a matrix, if that is small enough.
    fn matrix(&self, oracle: &impl Oracle, run: &mut Run) -> Result<Option<Dense>> {
        let vertices = oracle.vertices();
        if vertices > self.max_matrix || oracle.as_sparse().is_some() || oracle.as_dense().is_some()
        {
            return Ok(None);
        }
        Ok(match oracle.as_features() {
            Some(features) if vertices <= REGION => Some(features::matrix(features)?),
            None if oracle.tally().is_scanning() => {
                closure::tabulate(vertices, &|a, b| oracle.weight(a, b), run)
            }
            _ => None,
        })
    }
}
