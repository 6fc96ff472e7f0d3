//! Guessing from a few vertices whether a reduction would pay, where a full pass is dear.

use rustc_hash::FxHashSet;

use super::rules::{are_twins, dominant_friend};
use crate::oracle::Graph;

const SAMPLE: usize = 64;

/// A search for a vertex's component gives up after this many links.
const SEARCH_LINKS: usize = 20_000;

/// Only this many friends of a vertex are tried as its twin.
const TWIN_TRIES: usize = 64;

/// Vertices from all over the graph, at steps that no regular numbering shares.
pub(crate) fn sample(graph: &impl Graph) -> impl Iterator<Item = usize> {
    let vertices = graph.vertices() as u128;
    let spread = |index: u64| u128::from(index.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    (1..=SAMPLE as u64).map(move |index| ((spread(index) * vertices) >> 64) as usize)
}

/// About what share of the vertices lies in small components of the friend graph.
pub(super) fn share_in_small_components(graph: &impl Graph) -> f64 {
    let is_in_small = |&start: &usize| {
        let (mut seen, mut open) = (FxHashSet::from_iter([start]), vec![start]);
        let mut links = 0;
        while let Some(vertex) = open.pop() {
            links += graph.links(vertex).len();
            if links > SEARCH_LINKS {
                return false;
            }
            let friends = graph.links(vertex).filter(|link| link.1 > 0);
            open.extend(friends.map(|link| link.0).filter(|&at| seen.insert(at)));
        }
        true
    };
    sample(graph).filter(is_in_small).count() as f64 / SAMPLE as f64
}

/// About what share of the vertices has a safe merge.
pub(super) fn share_with_merges(graph: &impl Graph) -> f64 {
    let has_merge = |&a: &usize| {
        let mut friends = graph.links(a).filter(|link| link.1 > 0).take(TWIN_TRIES);
        dominant_friend(graph, a).is_some() || friends.any(|(b, _)| are_twins(graph, a, b))
    };
    sample(graph).filter(has_merge).count() as f64 / SAMPLE as f64
}
