//! Merges that keep the optimum, and the components of the friend graph.

use std::ops::Range;

use crate::parallel;
use petgraph::unionfind::UnionFind;

use crate::oracle::Graph;
use crate::random::mix;
use crate::{Partition, Weight};

/// Work on fewer vertices than this stays on one thread.
const BATCH: usize = 1 << 10;

/// Groups that some optimal partition keeps whole, all at once. Two rules join friends u and v:
///
/// - *Dominance*: their weight is at least the sum of u's other absolute weights. Moving u to v then
///   never loses, and that stays true when other vertices are merged.
/// - *Twins*: they have the same weight to every other vertex. If they are apart, then moving one to
///   the other, in the better direction, gains.
///
/// A merge by one rule can spoil the other, so twins are sought only where nothing dominates.
pub(crate) fn safe_merges(graph: &impl Graph) -> Partition {
    let merges = follow(graph.vertices(), &|vertex| dominant_friend(graph, vertex));
    if merges.clusters() < merges.vertices() - merges.vertices() / 100 {
        return merges;
    }
    let twins = twins(graph);
    if twins.clusters() < merges.clusters() {
        twins
    } else {
        merges
    }
}

pub(super) fn dominant_friend(graph: &impl Graph, vertex: usize) -> Option<usize> {
    let (friend, weight) = graph.links(vertex).max_by_key(|link| link.1)?;
    (weight > 0 && weight >= graph.strength(vertex) - weight).then_some(friend)
}

pub(super) fn are_twins(graph: &impl Graph, a: usize, b: usize) -> bool {
    let rest = |vertex, twin| graph.links(vertex).filter(move |link| link.0 != twin);
    graph.same_background(a, b) && rest(a, b).eq(rest(b, a))
}

fn twins(graph: &impl Graph) -> Partition {
    let term = |(other, weight): (usize, Weight)| mix(other as u64).wrapping_mul(weight as u64);
    let row_hash = |vertex| graph.links(vertex).map(term).fold(0, u64::wrapping_add);
    let hash_all = |vertices: Range<usize>| vertices.map(row_hash).collect::<Vec<u64>>();
    let hashes = parallel::map(parallel::ranges(graph.vertices(), BATCH), hash_all).concat();
    let is_match = |a: usize, b: usize, weight: Weight| {
        hashes[a].wrapping_sub(term((b, weight))) == hashes[b].wrapping_sub(term((a, weight)))
            && are_twins(graph, a, b)
    };
    follow(graph.vertices(), &|a| {
        let mut earlier = graph.links(a).take_while(|link| link.0 < a);
        Some(
            earlier
                .find(|&(b, weight)| weight > 0 && is_match(a, b, weight))?
                .0,
        )
    })
}

/// The groups that result from joining each vertex to its partner, if it has one.
fn follow(vertices: usize, partner: &(dyn Fn(usize) -> Option<usize> + Sync)) -> Partition {
    let pair = |a: usize| Some((a as u32, partner(a)? as u32));
    let pair_all = |vertices: Range<usize>| vertices.filter_map(pair).collect::<Vec<_>>();
    let pairs = parallel::map(parallel::ranges(vertices, BATCH), pair_all).concat();
    let mut groups = UnionFind::<u32>::new(vertices);
    for (a, b) in pairs {
        groups.union(a, b);
    }
    Partition::from_raw(groups.into_labeling())
}

/// The connected components of the friend graph. Splitting a cluster along them separates no
/// friends, so each can be solved apart.
pub(crate) fn friend_components(graph: &impl Graph) -> Partition {
    let mut components = UnionFind::<u32>::new(graph.vertices());
    let mut count = graph.vertices();
    for a in 0..graph.vertices() {
        if count == 1 {
            break;
        }
        for (b, _) in graph.links(a).filter(|&(b, weight)| b > a && weight > 0) {
            count -= usize::from(components.union(a as u32, b as u32));
        }
    }
    Partition::from_raw(components.into_labeling())
}
