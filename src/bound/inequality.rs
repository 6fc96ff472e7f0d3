//! What an inequality on some vertices says: its pairs, its limit, and a key that identifies it.

use crate::random::mix;
use crate::verifier::Inequality;

/// Visits the pairs of an inequality with their coefficients: those of 1, then those of −1.
#[inline]
pub(super) fn for_each_pair(
    inequality: Inequality,
    vertices: &[u32],
    mut visit: impl FnMut(u32, u32, i32),
) {
    let Inequality::Sets(size) = inequality else {
        (vertices.windows(2)).for_each(|step| visit(step[0], step[1], 1));
        return visit(vertices[0], vertices[vertices.len() - 1], -1);
    };
    let (centres, leaves) = vertices.split_at(size as usize);
    for &centre in centres {
        leaves.iter().for_each(|&leaf| visit(centre, leaf, 1));
    }
    for set in [centres, leaves] {
        for (at, &a) in set.iter().enumerate() {
            set[..at].iter().for_each(|&b| visit(a, b, -1));
        }
    }
}

pub(super) fn limit(inequality: Inequality, vertices: usize) -> usize {
    match inequality {
        Inequality::Sets(size) => (size as usize).min(vertices - size as usize),
        Inequality::Cycle => vertices - 2,
    }
}

/// It is the same for any order within the two sets, and for either direction of a cycle.
pub(super) fn key(inequality: Inequality, vertices: &[u32]) -> u64 {
    let term = |(at, &vertex): (usize, &u32)| {
        let is_centre = match inequality {
            Inequality::Sets(size) => at < size as usize,
            Inequality::Cycle => at > 0 && at + 1 < vertices.len(),
        };
        mix(2 * u64::from(vertex) + u64::from(is_centre))
    };
    let terms = vertices.iter().enumerate().map(term);
    let is_long_cycle = inequality == Inequality::Cycle && vertices.len() > 3;
    terms.fold(is_long_cycle.into(), u64::wrapping_add)
}
