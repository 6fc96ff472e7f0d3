//! Algorithm 1 of Aszalós, Hajdu and Pethő, arXiv:1404.0904.

use serde::{Deserialize, Serialize};

use super::constrained::{Constrained, Task};
use super::{Run, Solver};
use crate::{ConstraintKind, Constraints, Oracle, Partition, Result, Tally};

/// Takes the vertices in order, and puts each in the cluster where it has the most friends less
/// enemies. A new cluster scores 0 and wins a tie; among the others the oldest wins.
///
/// It asks the tally one question a vertex. If it is stopped early, the rest stay alone.
///
/// ```
/// use corrclust::{Executor, oracle::Gcd, solver::Greedy};
///
/// let outcome = Executor::new().run(&Greedy::default(), &Gcd::new(2, 6)?)?;
/// // {2, 4, 6}, {3}, {5}
/// assert_eq!(outcome.partition().members(), [vec![0, 2, 4], vec![1], vec![3]]);
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Greedy {}

impl Solver for Greedy {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        _: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        let mut tally = oracle.tally();
        place_in_order(&mut tally, run);
        Ok(tally.partition())
    }

    fn takes_start(&self) -> bool {
        false
    }

    fn honours(&self, kind: ConstraintKind) -> bool {
        !matches!(kind, ConstraintKind::MinClusters | ConstraintKind::MinSize)
    }

    fn solve_constrained<O: Oracle>(
        &self,
        oracle: &O,
        constraints: &Constraints,
        _: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        Task::new(oracle, constraints).search(run, &greedy_under)
    }
}

/// Each unit joins the best cluster that may take it. What that leaves broken is repaired.
pub(super) fn greedy_under(problem: Constrained, run: &mut Run) -> Result<Partition> {
    let mut tally = problem.tally();
    place_in_order(&mut tally, run);
    problem.repair(tally.partition(), run)
}

pub(super) fn place_in_order(tally: &mut impl Tally, run: &mut Run) {
    let mut unplaced = 0..tally.vertices();
    while let Some(vertex) = unplaced.next() {
        run.progress("greedy", vertex as u64, unplaced.end as u64);
        if run.should_stop() {
            break;
        }
        // No cluster is ever emptied, so the lowest number is the oldest.
        let cluster = tally.best_cluster(vertex);
        tally.place(vertex, cluster);
        unplaced.start = tally.place_obvious(unplaced.clone());
    }
}
