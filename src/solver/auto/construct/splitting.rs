//! Splitting clusters, by clustering each again on its own.
//!
//! Two large groups that were merged by mistake are held together by every single move and merge.
//! Seen without the rest of the graph, they come apart at once.

use crate::parallel;

use super::multilevel;
use crate::oracle::Graph;
use crate::solver::auto::reduce::pieces::Pieces;
use crate::solver::problem::Problem;
use crate::solver::search::Scored;
use crate::solver::tuning::MIN_SPLIT;
use crate::{Run, Total};

/// A partition no worse than `start`.
pub(crate) fn split_clusters(graph: &impl Graph, start: Scored, run: &mut Run) -> Scored {
    let pieces = Pieces::new(graph, &start.partition);
    let large = (0..start.partition.clusters())
        .filter(|&cluster| pieces.members(cluster).len() >= MIN_SPLIT);
    let jobs: Vec<(usize, Run)> = large.map(|cluster| (cluster, run.fork())).collect();
    let split = |(cluster, mut run): (usize, Run)| {
        if run.is_over() {
            return None;
        }
        let (part, whole) = pieces.cut(cluster, &start.partition);
        if whole.conflicts == 0 {
            return None;
        }
        let part = Problem::free(&part);
        let split = part.descend(multilevel(part, &mut run), &mut run);
        let gain = whole.conflicts - split.conflicts;
        (gain > 0).then_some((cluster, split.partition, gain))
    };
    let splits: Vec<_> = parallel::map(jobs, split).into_iter().flatten().collect();
    Scored {
        partition: pieces.assemble(splits.iter().map(|split| (split.0, &split.1))),
        conflicts: start.conflicts - splits.iter().map(|split| split.2).sum::<Total>(),
    }
}
