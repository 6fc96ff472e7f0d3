//! Partition crossover: where two partitions differ in places that do not touch, each place can
//! take the better of the two.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::state::State;
use crate::partition::UNPLACED;
use crate::{Partition, Run};

/// Gives a feasible state each part of an allowed partition that improves it.
pub(super) fn graft(state: &mut State, donor: &Partition, run: &mut Run) {
    let Some(graph) = state.problem.sparse() else {
        return;
    };
    let (rules, units) = (state.rules, donor.vertices());
    let counterparts = match_clusters(state, donor);
    let theirs = |unit: u32| donor.as_slice()[unit as usize];
    let differs = |unit: u32| counterparts[theirs(unit) as usize] != state.clusters.of(unit);
    let differing: Vec<u32> = rules.each_unit().filter(|&unit| differs(unit)).collect();

    // The units come first, then our clusters, then theirs. A cluster ties together all that enter
    // or leave it, unless it is large and has room both ways.
    let numbers = state.clusters.numbers();
    let mut places = UnionFind::<usize>::new(units + numbers + donor.clusters());
    let has_groups = rules.groups().next().is_some();
    let binds = |cluster: u32| {
        let mass = state.clusters.mass(cluster);
        has_groups || mass < rules.size.least + SLACK || mass + SLACK > rules.size.most
    };
    for &unit in &differing {
        let linked = graph.bonuses(unit as usize).map(|link| link.0);
        for other in linked
            .chain(rules.rivals(unit).iter().copied())
            .filter(|&other| differs(other))
        {
            places.union(unit as usize, other as usize);
        }
        for cluster in [state.clusters.of(unit), counterparts[theirs(unit) as usize]] {
            if cluster == UNPLACED {
                places.union(unit as usize, units + numbers + theirs(unit) as usize);
            } else if binds(cluster) {
                places.union(unit as usize, units + cluster as usize);
            }
        }
    }
    let mut by_place: Vec<(u32, u32)> = (differing.iter())
        .map(|&unit| (places.find_mut(unit as usize) as u32, unit))
        .collect();
    by_place.sort_unstable();

    let mut targets = counterparts;
    for place in by_place.chunk_by(|a, b| a.0 == b.0) {
        if run.should_stop() {
            break;
        }
        let before = state.conflicts;
        state.trial(|state| {
            place.iter().for_each(|&(_, unit)| state.lift(unit));
            for &(_, unit) in place {
                let target = &mut targets[theirs(unit) as usize];
                if *target == UNPLACED && state.may_found() {
                    *target = state.clusters.vacant();
                }
                if *target == UNPLACED || state.is_blocked(unit, *target) {
                    return false;
                }
                state.shift(unit, *target);
            }
            state.is_feasible() && state.conflicts < before
        });
    }
}

/// A cluster this near a limit on size counts as being at it.
const SLACK: usize = 3;

/// For each of the donor's clusters one of ours or [`UNPLACED`], the largest overlaps first.
fn match_clusters(state: &State, donor: &Partition) -> Vec<u32> {
    let mut overlaps: FxHashMap<(u32, u32), u32> = FxHashMap::default();
    let mut pairs = Vec::new();
    for (&theirs, &ours) in donor.as_slice().iter().zip(&state.clusters.labels) {
        let overlap = overlaps.entry((theirs, ours)).or_insert(0);
        pairs.extend((*overlap == 0).then_some((theirs, ours)));
        *overlap += 1;
    }
    let mut ranks: Vec<(u32, u32)> = pairs.iter().map(|pair| overlaps[pair]).zip(0..).collect();
    ranks.sort_unstable();
    let mut counterparts = vec![UNPLACED; donor.clusters()];
    let mut is_taken = vec![false; state.clusters.numbers()];
    for (theirs, ours) in ranks.iter().rev().map(|rank| pairs[rank.1 as usize]) {
        if counterparts[theirs as usize] == UNPLACED && !is_taken[ours as usize] {
            (counterparts[theirs as usize], is_taken[ours as usize]) = (ours, true);
        }
    }
    counterparts
}
