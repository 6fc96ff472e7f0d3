//! Grafting: taking over the patches in which another partition is better.
//!
//! Two partitions with a few large clusters differ along all their borders, so that partition
//! crossover can only choose one of them whole. Yet the places where they differ lie far apart.

use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;

use crate::oracle::Graph;
use crate::solver::problem::Problem;
use crate::solver::search::{Scored, edit};
use crate::{Partition, Run, Tally};

/// A partition no worse than `base`. A patch is a linked set of vertices that the donor puts elsewhere.
pub(crate) fn graft(
    problem: Problem<impl Graph>,
    base: &Scored,
    donor: &Partition,
    run: &mut Run,
) -> Scored {
    let (graph, vertices) = (problem.oracle, donor.vertices());
    let mut targets = counterparts(&base.partition, donor);
    let differs: Vec<bool> = (base.partition.labels().zip(donor.labels()))
        .map(|(ours, theirs)| targets[theirs] != Some(ours))
        .collect();
    let mut strays: Vec<usize> = (0..vertices).filter(|&vertex| differs[vertex]).collect();
    // A cluster with no counterpart is founded whole or not at all, so it ties its members together.
    let mut patches = UnionFind::<usize>::new(vertices + donor.clusters());
    for &vertex in &strays {
        if run.should_stop() {
            return base.clone();
        }
        for (other, _) in graph.links(vertex).filter(|link| differs[link.0]) {
            patches.union(vertex, other);
        }
        if targets[donor.cluster_of(vertex)].is_none() {
            patches.union(vertex, vertices + donor.cluster_of(vertex));
        }
    }
    let patches = patches.into_labeling();
    strays.sort_by_key(|&vertex| patches[vertex]);
    let grafted = edit(graph.tally(), base.clone(), run, |search, _| {
        let mut moved = Vec::new();
        for patch in strays.chunk_by(|&a, &b| patches[a] == patches[b]) {
            let before = search.conflicts;
            for &vertex in patch {
                let target = &mut targets[donor.cluster_of(vertex)];
                moved.extend(search.tally.cluster_of(vertex).map(|from| (vertex, from)));
                *target = Some(search.force(vertex, *target));
            }
            if search.conflicts > before {
                search.undo(moved.drain(..), before);
            }
            moved.clear();
        }
    });
    match problem.allows(&grafted.partition) {
        true => grafted,
        false => base.clone(),
    }
}

/// For each of their clusters at most one of ours, and none twice. The largest overlaps choose first.
fn counterparts(ours: &Partition, theirs: &Partition) -> Vec<Option<usize>> {
    let overlaps = ours.meet(theirs);
    let (ours, theirs) = (overlaps.project(ours), overlaps.project(theirs));
    let sizes = overlaps.sizes();
    let mut order: Vec<usize> = (0..sizes.len()).collect();
    order.sort_by_key(|&overlap| Reverse(sizes[overlap]));
    let mut found = vec![None; theirs.clusters()];
    let mut is_taken = vec![false; ours.clusters()];
    for overlap in order {
        let (ours, theirs) = (ours.cluster_of(overlap), theirs.cluster_of(overlap));
        if found[theirs].is_none() && !is_taken[ours] {
            (found[theirs], is_taken[ours]) = (Some(ours), true);
        }
    }
    found
}
