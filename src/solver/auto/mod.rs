//! The default solver, assembled from parts that each have one job.
//!
//! An oracle that stores its pairs goes through three stages: [`reduce`] cuts it down to kernels,
//! [`construct`] gives each a first partition, and [`evolve`] improves that. Vectors and labels
//! ([`features`]) and small closures ([`closure`]) reach those stages as matrices. Any other oracle
//! cannot be contracted, and is left to [`implicit`].

mod closure;
mod construct;
mod evolve;
mod features;
mod implicit;
mod parts;
mod reduce;
mod stored;
#[cfg(test)]
mod tests;
mod tuning;

use serde::{Deserialize, Serialize};

use super::constrained::Task;
use super::{Run, Solver};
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
        let budget = Budget::new(self.effort, self.without);
        if let Some(graph) = oracle.as_sparse() {
            stored::solve_sparse(graph, start, budget, run)
        } else if let Some(matrix) = oracle.as_dense() {
            stored::solve_dense(matrix, start, budget, run)
        } else if let Some(features) = oracle.as_features() {
            features::solve(features, start, self.max_matrix, budget, run)
        } else if oracle.vertices() <= self.max_matrix && oracle.tally().is_scanning() {
            let vertices = oracle.vertices();
            match closure::tabulate(vertices, &|a, b| oracle.weight(a, b), run) {
                Some(matrix) => stored::solve_dense(&matrix, start, budget, run),
                None if run.is_over() => {
                    Ok(start.unwrap_or_else(|| Partition::singletons(vertices)))
                }
                None => implicit::solve(oracle, start, self.effort, run),
            }
        } else {
            implicit::solve(oracle, start, self.effort, run)
        }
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
        let budget = Budget::new(self.effort, self.without);
        stored::solve_constrained(
            Task::new(oracle, constraints),
            start,
            self.effort,
            budget,
            run,
        )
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
