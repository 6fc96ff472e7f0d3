//! Correlation clustering: given who is friend and who is enemy, find the partition with the fewest
//! conflicts. Cluster editing, multicut and clique partitioning are the same problem.
//!
//! An [`Oracle`] gives the weight of each pair, a [`Solver`] improves a partition through the
//! oracle's [`Tally`], and an [`Executor`] runs it with a seed and limits, then recounts the result.
//!
//! ```
//! use corrclust::{Executor, oracle::Sparse, solver::Auto};
//!
//! // Positive weights join friends, and negative ones enemies.
//! let pairs = vec![(0, 1, 5), (1, 2, 1), (0, 2, -3), (2, 3, 4)];
//! let graph = Sparse::new(4, pairs, 0)?;
//! let outcome = Executor::new().seed(7).run(&Auto::default(), &graph)?;
//! assert_eq!(outcome.conflicts(), 1);
//! assert_eq!(outcome.partition().members(), [vec![0, 1], vec![2, 3]]);
//! # Ok::<(), corrclust::Error>(())
//! ```

mod arithmetic;
mod bound;
pub mod certificate;
#[cfg(feature = "cli")]
pub mod cli;
mod constraints;
mod error;
mod exhaustive;
mod experiment;
mod files;
mod format;
mod generate;
mod instance;
#[doc(hidden)]
pub mod interop;
mod memory;
mod number;
pub mod oracle;
pub mod paper;
mod parallel;
mod partition;
mod random;
mod report;
mod run;
pub mod solver;
mod sort;
mod threads;
mod verifier;
mod view;

pub use constraints::{ConstraintKind, ConstraintOptions, Constraints, Limits, Violation};
pub use error::{Error, ErrorKind, Result};
pub use experiment::Experiment;
pub use format::{DecimalMark, Format, Missing, Note, ReadOptions, Repeats, Scale};
pub use instance::{Instance, Vertices};
pub use number::Numbers;
pub use oracle::{Oracle, Tally, Total, Weight};
pub use partition::Partition;
pub use report::Report;
pub use solver::{Executor, Outcome, Registry, Run, Solver, Stop};
