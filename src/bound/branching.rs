//! What to fix, and which pair to split on, when the bound of a case has stalled.

use super::relaxation::Relaxation;
use crate::Total;
use crate::verifier::Fixing;

/// The free pairs that cannot go against their reduced weights without raising the bound by `gap`.
pub(super) fn fixings(relaxation: &Relaxation, gap: Total) -> Vec<Fixing> {
    let free = (0..relaxation.fixed.len()).filter(|&pair| relaxation.fixed[pair].is_none());
    let settled = free.filter(|&pair| relaxation.reduced[pair].abs() >= gap);
    let fixing = |pair: usize| Fixing {
        pair: relaxation.network.ends[pair],
        together: relaxation.reduced[pair] > 0,
    };
    settled.map(fixing).collect()
}

/// A pair that stays free: one that is undecided, between vertices that have much undecided weight.
pub(super) fn choose(relaxation: &Relaxation, gap: Total) -> Option<[u32; 2]> {
    let network = &relaxation.network;
    let doubt = |pair: usize| {
        let fraction = f64::from(relaxation.fractions[pair]);
        fraction.min(1.0 - fraction)
    };
    let mut undecided = vec![0.0; network.vertices()];
    for (pair, ends) in network.ends.iter().enumerate() {
        let weight = doubt(pair) * (network.weights[pair] as f64).abs();
        ends.iter()
            .for_each(|&end| undecided[end as usize] += weight);
    }
    let score = |pair: usize| {
        let [a, b] = network.ends[pair].map(|end| undecided[end as usize]);
        doubt(pair) * (a * b).sqrt()
    };
    let is_free =
        |&pair: &usize| relaxation.fixed[pair].is_none() && relaxation.reduced[pair].abs() < gap;
    let scored = (0..network.pairs())
        .filter(is_free)
        .map(|pair| (score(pair), pair));
    Some(network.ends[scored.max_by(|a, b| a.0.total_cmp(&b.0))?.1])
}
