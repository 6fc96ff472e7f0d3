//! Solvers, and what surrounds a run of one.
//!
//! | Solver | Name | What it does |
//! |---|---|---|
//! | [`Auto`] | `auto` | The best combination of everything; the default |
//! | [`Exact`] | `exact` | Branch and cut, until it has proved the optimum |
//! | [`Greedy`] | `greedy` | Places each vertex once, in order |
//! | [`LocalSearch`] | `local-search` | Moves vertices and merges clusters until neither helps |
//! | [`Annealing`] | `annealing` | Simulated annealing |
//! | [`Pivot`] | `pivot` | Gathers the friends of random vertices |
//! | [`Contraction`] | `contraction` | Merges the two clusters that attract each other most |
//! | [`Tabu`] | `tabu` | Iterated tabu search |
//! | [`Tempering`] | `tempering` | Parallel tempering |
//! | [`Genetic`] | `genetic` | A grouping genetic algorithm with local search |
//! | [`KernighanLin`] | `kernighan-lin` | Sequences of moves between two clusters, and joins |
//! | [`Louvain`] | `louvain` | Moves vertices, then whole clusters, level by level |
//! | [`MutexWatershed`] | `mutex-watershed` | Takes the pairs from the strongest down |

mod annealing;
mod auto;
mod baselines;
mod constrained;
mod contraction;
mod descent;
mod exact;
mod executor;
mod greedy;
mod local_search;
mod pivot;
mod problem;
mod registry;
mod search;
mod strangers;
mod tuning;

pub use annealing::Annealing;
pub use auto::Auto;
pub use baselines::{Genetic, KernighanLin, Louvain, MutexWatershed, Tabu, Tempering};
pub use contraction::Contraction;
pub use exact::Exact;
pub(crate) use exact::{first_constrained, first_partition};
pub use executor::{Executor, Outcome};
pub use greedy::Greedy;
pub use local_search::LocalSearch;
pub use pivot::Pivot;
pub use registry::{AnySolver, Registry};
pub(crate) use strangers::separate_strangers;

pub use crate::memory::ensure as ensure_memory;
pub use crate::run::{Progress, Run, Stop};
use crate::{ConstraintKind, Constraints, Oracle, Partition, Result};

/// The seed of a run that is given none.
pub(crate) const DEFAULT_SEED: u64 = 1;

/// An algorithm that finds a partition with few conflicts. Its fields are its parameters.
///
/// ```
/// use corrclust::{Executor, Oracle, Partition, Result, Run, Solver, Tally, oracle::Gcd};
///
/// /// Greedy, from the last vertex to the first.
/// struct Backwards;
///
/// impl Solver for Backwards {
///     fn solve<O: Oracle>(&self, oracle: &O, _: Option<Partition>, run: &mut Run) -> Result<Partition> {
///         let mut tally = oracle.tally();
///         for vertex in (0..oracle.vertices()).rev().take_while(|_| !run.should_stop()) {
///             let cluster = tally.best_cluster(vertex);
///             tally.place(vertex, cluster);
///         }
///         Ok(tally.partition())
///     }
/// }
///
/// assert_eq!(Executor::new().run(&Backwards, &Gcd::new(2, 6)?)?.conflicts(), 1);
/// # Ok::<(), corrclust::Error>(())
/// ```
pub trait Solver: Sync {
    /// Finds a partition, from `start` if there is one.
    ///
    /// Call [`Run::should_stop`] often, and return the best partition so far once it is true. Draw
    /// all randomness from [`Run::random`]. The executor recounts the result.
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition>;

    /// Refuses parameters that are out of range. It is called before any work.
    fn check(&self) -> Result<()> {
        Ok(())
    }

    /// False if the solver builds its partition from nothing. Giving it a start is then an error.
    fn takes_start(&self) -> bool {
        true
    }

    /// Whether its results meet constraints of this kind. Giving it any other kind is an error.
    fn honours(&self, _kind: ConstraintKind) -> bool {
        false
    }

    /// What is called in place of [`solve`](Self::solve) when there are constraints.
    ///
    /// They have passed [`Constraints::check`] and are all of kinds that the solver
    /// [`honours`](Self::honours), and the start meets them. A result that breaks one is an error,
    /// even when the run was stopped. The default calls `solve`.
    fn solve_constrained<O: Oracle>(
        &self,
        oracle: &O,
        _constraints: &Constraints,
        start: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        self.solve(oracle, start, run)
    }
}
