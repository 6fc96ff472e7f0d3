//! The default solver, assembled from parts that each have one job.
//!
//! An oracle that stores its pairs goes through three stages: [`reduce`] cuts it down to kernels,
//! [`construct`] gives each a first partition, and [`evolve`] improves that. Any other oracle cannot
//! be contracted, and is left to [`implicit`].

mod construct;
mod evolve;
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
use crate::{ConstraintKind, Constraints, Error, Oracle, Partition, Result};
use evolve::Budget;
use parts::Parts;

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
    /// The parts to switch off, for measuring what each is worth.
    #[serde(skip_serializing_if = "Parts::is_complete")]
    without: Parts,
}

impl Default for Auto {
    fn default() -> Self {
        Self {
            effort: 1.0,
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
