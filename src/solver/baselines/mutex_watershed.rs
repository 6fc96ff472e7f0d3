//! The mutex watershed of Wolf et al., "The Mutex Watershed and its Objective" (arXiv:1904.12654).

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::network::Network;
use crate::{Oracle, Partition, Result, Run, Solver, Weight};

/// Takes the pairs from the largest absolute weight down. Enemies make their clusters exclude each
/// other, and friends merge theirs unless those do. Among equals, enemies come first.
///
/// It only compares weights and never adds them, so it is a baseline of speed: O(m log m) for m
/// listed pairs. It draws no random numbers.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct MutexWatershed {}

impl Solver for MutexWatershed {
    fn solve<O: Oracle>(
        &self,
        oracle: &O,
        _: Option<Partition>,
        run: &mut Run,
    ) -> Result<Partition> {
        Ok(match Network::new(oracle, "mutex-watershed", run)? {
            Some(network) => flood(&network, run),
            None => Partition::singletons(oracle.vertices()),
        })
    }

    fn takes_start(&self) -> bool {
        false
    }
}

fn flood(network: &Network, run: &mut Run) -> Partition {
    let mut pairs: Vec<(Weight, u32, u32)> = Vec::new();
    for (a, links) in network.links.iter().enumerate() {
        let later = links.iter().filter(|link| link.0 > a);
        pairs.extend(later.map(|&(b, link)| (link + network.unlisted, a as u32, b as u32)));
    }
    pairs.sort_unstable_by_key(|&(weight, a, b)| (Reverse(weight.abs()), weight, a, b));

    let mut labels: Vec<usize> = (0..network.len()).collect();
    let mut members: Vec<Vec<usize>> = labels.iter().map(|&vertex| vec![vertex]).collect();
    let mut mutexes = vec![FxHashSet::default(); network.len()];
    for (done, &(weight, a, b)) in pairs.iter().enumerate() {
        run.progress("flooding", done as u64, pairs.len() as u64);
        if weight == 0 || run.should_stop() {
            break;
        }
        let (a, b) = (labels[a as usize], labels[b as usize]);
        if a == b || mutexes[a].contains(&b) {
            continue;
        }
        // Unlisted enemies are too many to sort, so they are looked for once their turn has passed.
        if weight < 0
            || weight <= -network.unlisted && !are_all_listed(network, &members[a], &members[b])
        {
            mutexes[a].insert(b);
            mutexes[b].insert(a);
            continue;
        }
        let load = |cluster: usize| members[cluster].len() + mutexes[cluster].len();
        let (kept, gone) = if load(a) >= load(b) { (a, b) } else { (b, a) };
        for member in std::mem::take(&mut members[gone]) {
            labels[member] = kept;
            members[kept].push(member);
        }
        for enemy in std::mem::take(&mut mutexes[gone]) {
            mutexes[enemy].remove(&gone);
            mutexes[enemy].insert(kept);
            mutexes[kept].insert(enemy);
        }
    }
    Partition::from_labels(labels)
}

fn are_all_listed(network: &Network, some: &[usize], others: &[usize]) -> bool {
    let is_listed = |a: usize, b| {
        network.links[a]
            .binary_search_by_key(b, |link| link.0)
            .is_ok()
    };
    some.iter().all(|&a| others.iter().all(|b| is_listed(a, b)))
}
