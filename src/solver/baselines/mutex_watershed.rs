//! The mutex watershed of Wolf et al., "The Mutex Watershed and its Objective" (arXiv:1904.12654).

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::listed::listed;
use crate::oracle::{Erased, Sparse};
use crate::sort::lazily_sorted_by_key;
use crate::{Oracle, Partition, Result, Run, Solver};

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
        Ok(
            match listed(&Erased::new(oracle), "mutex-watershed", run)? {
                Some(graph) => flood(&graph, run),
                None => Partition::singletons(oracle.vertices()),
            },
        )
    }

    fn takes_start(&self) -> bool {
        false
    }
}

fn flood(graph: &Sparse, run: &mut Run) -> Partition {
    let mut pairs = Vec::from_iter(
        graph
            .pairs()
            .map(|(a, b, weight)| (weight, a as u32, b as u32)),
    );
    let strongest_first = lazily_sorted_by_key(&mut pairs, |&(weight, a, b)| {
        (Reverse(weight.abs()), weight, a, b)
    });
    let mut labels: Vec<usize> = (0..graph.vertices()).collect();
    let mut members: Vec<Vec<usize>> = labels.iter().map(|&vertex| vec![vertex]).collect();
    let mut mutexes = vec![FxHashSet::default(); graph.vertices()];
    for (done, &(weight, a, b)) in strongest_first.enumerate() {
        run.progress("flooding", done as u64, graph.listed() as u64);
        if weight == 0 || run.should_stop() {
            break;
        }
        let (a, b) = (labels[a as usize], labels[b as usize]);
        if a == b || mutexes[a].contains(&b) {
            continue;
        }
        // Unlisted enemies are too many to sort, so they are looked for once their turn has passed.
        if weight < 0
            || weight <= -graph.unlisted() && !are_all_listed(graph, &members[a], &members[b])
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

fn are_all_listed(graph: &Sparse, some: &[usize], others: &[usize]) -> bool {
    (some.iter()).all(|&a| others.iter().all(|&b| graph.find_link(a, b).is_some()))
}
