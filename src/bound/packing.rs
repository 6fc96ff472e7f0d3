//! Rounding multipliers to a packing, which version 1 of a certificate can hold.

use std::cmp::Reverse;

use super::inequality::for_each_pair;
use super::network::Network;
use super::relaxation::DENOMINATOR;
use crate::sort::sort_by_key;
use crate::verifier::{Certificate, Inequality, Shape, Step, Steps};
use crate::{Total, Weight};

/// The stars and cycles among `rows` with whole multiplicities that fit the weights, and what they
/// prove. Whole parts go first, then the largest remainders, then whatever still fits. `names` gives
/// each vertex's number in the instance.
pub(super) fn round(rows: &Steps, network: &mut Network, names: &[u32]) -> (Certificate, Total) {
    let mut usable = Vec::new();
    for (step, vertices) in rows.iter() {
        if let Step::Row(inequality @ (Inequality::Sets(1) | Inequality::Cycle), multiplier) = step
        {
            let (mut pairs, mut signs_agree) = (Vec::new(), true);
            for_each_pair(inequality, vertices, |a, b, coefficient| {
                let pair = network.pair(a, b) as usize;
                signs_agree &= network.weights[pair].signum() == Weight::from(coefficient);
                pairs.push(pair);
            });
            usable.extend(signs_agree.then_some((multiplier, inequality, vertices, pairs)));
        }
    }
    sort_by_key(&mut usable, |row| Reverse(row.0 % DENOMINATOR));
    let mut left: Vec<u64> = network.weights.iter().map(|w| w.unsigned_abs()).collect();
    let mut multiplicities = vec![0; usable.len()];
    let wishes: [fn(Total) -> Total; 3] =
        [|multiplier| multiplier / DENOMINATOR, |_| 1, |_| Total::MAX];
    for wish in wishes {
        for ((multiplier, _, _, pairs), multiplicity) in usable.iter().zip(&mut multiplicities) {
            let wanted = u64::try_from(wish(*multiplier)).unwrap_or(u64::MAX);
            let taken = pairs.iter().map(|&pair| left[pair]).fold(wanted, u64::min);
            pairs.iter().for_each(|&pair| left[pair] -= taken);
            *multiplicity += taken;
        }
    }
    let (mut certificate, mut bound) = (Certificate::default(), 0);
    for ((_, inequality, vertices, _), multiplicity) in usable.into_iter().zip(multiplicities) {
        let (shape, conflicts) = match inequality {
            Inequality::Cycle => (Shape::Cycle, 1),
            Inequality::Sets(_) => (Shape::Star, vertices.len() - 2),
        };
        let multiplicity = multiplicity * network.unit.unsigned_abs();
        let vertices: Vec<u32> = vertices.iter().map(|&at| names[at as usize]).collect();
        certificate.push(shape, multiplicity, &vertices);
        bound += Total::from(multiplicity) * conflicts as Total;
    }
    (certificate, bound)
}
