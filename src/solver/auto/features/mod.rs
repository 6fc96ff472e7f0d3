//! `auto` on vectors and labels, in memory that is in proportion to theirs.
//!
//! Single vertices move on the oracle's own tally. All else is left to the search for matrices: in
//! rounds, the partition is cut into [`regions`], whose clusters are divided into groups, and the
//! matrix of the weights between those groups is searched like any other.

mod regions;

use std::time::Duration;

use super::evolve::Budget;
use super::implicit::start_or_greedy;
use super::stored::solve_from;
use crate::oracle::{Dense, Erased, Features};
use crate::solver::local_search::descend;
use crate::solver::search::{Search, edit};
use crate::solver::tuning::{MAX_ROUNDS, REGION, ROUND_SHARE, STALLED};
use crate::{Oracle, Partition, Result, Run, Tally, Total};
use regions::{regions, subdivide};

/// The weights of all pairs.
pub(super) fn matrix(features: &Features) -> Result<Dense> {
    let vertices: Vec<u32> = (0..features.vertices() as u32).collect();
    (features.table()).contract(&vertices.chunks(1).collect::<Vec<_>>())
}

/// A partition no worse than `start`.
pub(super) fn solve(
    features: &Features,
    start: Option<Partition>,
    budget: Budget,
    run: &mut Run,
) -> Result<Partition> {
    let start = start_or_greedy(features, start, run)?;
    let best = edit(features.tally(), start, run, |search, run| {
        descend(search, run);
        let (mut share, mut rounds) = (ROUND_SHARE, 0);
        while search.conflicts > 0 && !run.is_over() {
            let before = search.conflicts;
            // Rounds are measured in work, so that many fit in a time limit.
            run.at_most(Duration::MAX, |run| {
                search_regions(features, search, budget.part(share), run);
            });
            descend(search, run);
            rounds += 1;
            let has_stalled = ((before - search.conflicts) as f64) < STALLED * before as f64;
            if run.time_left().is_none() && (has_stalled || rounds == MAX_ROUNDS) {
                break;
            } else if has_stalled {
                share = (2.0 * share).min(1.0);
            }
        }
    });
    Ok(best.partition)
}

/// Whole clusters, each as its members, and what has been saved on them.
struct Region {
    clusters: Vec<Vec<u32>>,
    gain: Total,
}

impl Region {
    fn vertices(&self) -> usize {
        self.clusters.iter().map(Vec::len).sum()
    }

    fn work(&self) -> f64 {
        self.vertices() as f64
    }

    /// Clusters the region anew. `total` is that of the whole instance, for the trace.
    fn search(&mut self, features: &Features, total: Total, budget: Budget, run: &mut Run) {
        let group_size = self.vertices().div_ceil(REGION);
        let (mut groups, mut labels) = (Vec::new(), Vec::new());
        for (label, members) in (0..).zip(&mut self.clusters) {
            let parts = members.len().div_ceil(group_size);
            subdivide(features, members, parts, &mut groups, run);
            labels.resize(groups.len(), label);
        }
        // Without the memory for its matrix, a region stays as it is.
        let Ok(matrix) = features.table().contract(&groups) else {
            return;
        };
        let start = Partition::from_raw(labels);
        let before = matrix.conflicts(&start);
        let solve = |run: &mut Run| solve_from(Erased::new(&matrix), Some(start), budget, run);
        let Ok(found) = run
            .shifted(total - before, solve)
            .map(|solved| solved.partition)
        else {
            return;
        };
        let gain = before - matrix.conflicts(&found);
        if gain > 0 {
            let mut clusters = vec![Vec::new(); found.clusters()];
            for (members, cluster) in groups.into_iter().zip(found.labels()) {
                clusters[cluster].extend_from_slice(members);
            }
            *self = Self { clusters, gain };
        }
    }
}

fn search_regions(
    features: &Features,
    search: &mut Search<impl Tally>,
    budget: Budget,
    run: &mut Run,
) {
    let region = |clusters| Region { clusters, gain: 0 };
    let mut regions: Vec<Region> = regions(&mut search.tally, run)
        .into_iter()
        .map(region)
        .collect();
    // Moves have settled any two vertices.
    regions.retain(|region| region.vertices() > 2);
    let (total, all_work) = (
        search.conflicts,
        regions.iter().map(Region::work).sum::<f64>(),
    );
    run.progress("searching regions", 0, 1);
    run.share(&mut regions, &Region::work, &|_, _| 0, &|region, run| {
        if !run.is_over() {
            region.search(features, total, budget.part(region.work() / all_work), run);
        }
    });
    for region in regions.iter().filter(|region| region.gain > 0) {
        for members in &region.clusters {
            gather(&mut search.tally, members);
        }
        search.conflicts -= region.gain;
    }
    run.record(search.conflicts);
}

/// Makes these vertices a cluster, unless they are one.
fn gather(tally: &mut impl Tally, members: &[u32]) {
    let mut members = members.iter().map(|&member| member as usize);
    let own = members
        .clone()
        .next()
        .and_then(|first| tally.cluster_of(first));
    let is_whole = own.is_some_and(|own| tally.size(own) == members.len());
    if !is_whole
        || members
            .clone()
            .any(|member| tally.cluster_of(member) != own)
    {
        let cluster = members.next().map(|first| tally.place(first, None));
        for member in members {
            tally.place(member, cluster);
        }
    }
}
