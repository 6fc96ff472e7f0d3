//! Cutting a partition into regions that are small enough for a matrix.
//!
//! The total is a sum over clusters, so a set of whole clusters can be clustered anew by itself.

use petgraph::unionfind::UnionFind;
use rand::RngExt;
use rustc_hash::FxHashMap;

use crate::oracle::Features;
use crate::random::log_uniform;
use crate::solver::tuning::{DETAIL, FAR_PIVOT_DRAWS, LINK_NOISE, REGION, WITNESSES};
use crate::{Oracle, Partition, Run, Tally, Weight};

/// Sets of clusters that compete for vertices, each cluster as its members. Every call draws other
/// borders.
pub(super) fn regions(tally: &mut impl Tally, run: &mut Run) -> Vec<Vec<Vec<u32>>> {
    let partition = tally.partition();
    let mut links = rivalries(tally, &partition, run);
    for link in &mut links {
        link.0 = (link.0 as f64 * log_uniform(LINK_NOISE, run.random())) as Weight;
    }
    links.sort_unstable();

    let detail = log_uniform(DETAIL, run.random()) as usize;
    let mut loads = partition.sizes();
    loads.iter_mut().for_each(|load| *load = detail.min(*load));
    let mut joined = UnionFind::<u32>::new(partition.clusters());
    for &(_, a, b) in links.iter().rev() {
        let load = loads[joined.find_mut(a) as usize] + loads[joined.find_mut(b) as usize];
        if load <= REGION && joined.union(a, b) {
            loads[joined.find_mut(a) as usize] = load;
        }
    }
    let members = partition.groups();
    let region = |clusters: &[u32]| {
        let cluster = |&cluster: &u32| members.get(cluster as usize).to_vec();
        clusters.iter().map(cluster).collect()
    };
    let regions = Partition::from_raw(joined.into_labeling()).groups();
    regions.iter().map(region).collect()
}

/// How strongly the members of one cluster are drawn to another, and the two.
fn rivalries(
    tally: &mut impl Tally,
    partition: &Partition,
    run: &mut Run,
) -> Vec<(Weight, u32, u32)> {
    let vertices = partition.vertices();
    let mut renumbered = vec![0; vertices];
    for (vertex, &label) in partition.as_slice().iter().enumerate() {
        renumbered[tally.cluster_of(vertex).unwrap_or(0)] = label;
    }
    let sizes = partition.sizes();
    let mut pulls = FxHashMap::<(u32, u32), Weight>::default();
    for (vertex, &own) in partition.as_slice().iter().enumerate() {
        run.progress("finding regions", vertex as u64, vertices as u64);
        if run.should_stop() {
            break;
        }
        let size = sizes[own as usize];
        if size > WITNESSES && !run.random().random_ratio(WITNESSES as u32, size as u32) {
            continue;
        }
        tally.candidates(vertex, |rival, weight| {
            *pulls.entry((own, renumbered[rival])).or_default() += weight;
        });
    }
    let mut links: Vec<_> = pulls
        .into_iter()
        .map(|((a, b), pull)| (pull, a, b))
        .collect();
    links.sort_unstable();
    links
}

/// Reorders `members` into this many groups of like vertices, by halving them again and again
/// between two that are far apart, and adds those to `groups`.
pub(super) fn subdivide<'a>(
    features: &Features,
    members: &'a mut [u32],
    parts: usize,
    groups: &mut Vec<&'a [u32]>,
    run: &mut Run,
) {
    if parts <= 1 {
        return groups.push(members);
    } else if parts >= members.len() {
        return groups.extend(members.chunks(1));
    }
    let mut draw = || members[run.random().random_range(0..members.len() as u32) as usize] as usize;
    let near = draw();
    let far = (0..FAR_PIVOT_DRAWS).map(|_| draw());
    let far = far
        .min_by_key(|&far| features.weight(near, far))
        .unwrap_or(near);
    members.sort_by_cached_key(|&member| {
        features.weight(member as usize, near) - features.weight(member as usize, far)
    });
    let half = parts / 2;
    let (one, other) =
        members.split_at_mut((members.len() as u64 * half as u64 / parts as u64) as usize);
    subdivide(features, one, half, groups, run);
    subdivide(features, other, parts - half, groups, run);
}
