//! Running a solver that was chosen by name.

use super::Instance;
use crate::solver::AnySolver;
use crate::{Executor, Outcome, Result};

impl Instance {
    /// Runs a solver from [`Registry::solver`](crate::Registry::solver), as the command line does.
    ///
    /// ```
    /// use corrclust::{Executor, Instance, ReadOptions, Registry};
    ///
    /// let solver = Registry::default().solver("annealing", &[("sweeps", "200")])?;
    /// let instance = Instance::open("gcd:6", &ReadOptions::default())?;
    /// let outcome = instance.solve(&solver, Executor::new().threads(1))?;
    /// assert_eq!((outcome.conflicts(), outcome.partition().as_slice().len()), (1, 5));
    /// # Ok::<(), corrclust::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Executor::run`].
    pub fn solve(&self, solver: &AnySolver, executor: Executor) -> Result<Outcome> {
        solver.run(executor, self.any())
    }
}
