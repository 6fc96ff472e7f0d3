//! Finding a cluster for each unit that has none, with no more clusters than are allowed.
//!
//! That is graph colouring. A unit that is blocked everywhere evicts its blockers from the cluster
//! where they have been evicted least, and they look for a place in turn.

use super::state::State;
use crate::Run;
use crate::partition::UNPLACED;

/// How many clusters are looked at for room, and for the cheapest eviction.
const SAMPLE: usize = 64;
/// How many evictions are made before giving up: this many, and so many for each unit.
const PATIENCE: (usize, usize) = (20_000, 50);
/// A cluster takes a unit that it attracts until it is over its limit by one part in this many.
/// Balancing then chooses who leaves.
const OVERFILL: usize = 16;

/// Places the units, the last first, in existing clusters where it can. Says whether it succeeded.
pub(super) fn settle(state: &mut State, mut homeless: Vec<u32>, run: &mut Run) -> bool {
    let units = state.rules.units();
    let (mut evictions, mut last_home) = (vec![0usize; units], vec![UNPLACED; units]);
    let mut made = 0;
    while let Some(unit) = homeless.pop() {
        state.hurry_if_over(run);
        if let Some(cluster) = refuge(state, unit) {
            state.relabel(unit, cluster);
            continue;
        }
        made += 1;
        if made
            > PATIENCE.0
                + if run.should_stop() {
                    0
                } else {
                    PATIENCE.1 * units
                }
        {
            return false;
        }
        let cost = |cluster: &u32| -> (bool, usize) {
            let blockers = state.blockers(unit, *cluster);
            let is_tabu = *cluster == last_home[unit as usize];
            (
                is_tabu,
                blockers
                    .map(|blocker| 1 + evictions[blocker as usize])
                    .sum(),
            )
        };
        let start = made.wrapping_mul(0x9e37_79b9) >> 8;
        let Some(cluster) = live_from(state, start).take(SAMPLE).min_by_key(cost) else {
            return false;
        };
        while let Some(blocker) = state.first_blocker(unit, cluster) {
            state.relabel(blocker, UNPLACED);
            last_home[blocker as usize] = cluster;
            homeless.push(blocker);
        }
        evictions[unit as usize] += 1;
        state.relabel(unit, cluster);
    }
    true
}

fn live_from<'s>(state: &'s State, start: usize) -> impl Iterator<Item = u32> + Clone + 's {
    let (before, after) = (state.clusters.live()).split_at(start % state.clusters.count().max(1));
    after.iter().chain(before).copied()
}

/// A cluster that the unit is not blocked from: one that attracts it, or has room, or any.
fn refuge(state: &mut State, unit: u32) -> Option<u32> {
    state.weigh(unit);
    let (most, start) = (
        state.rules.size.most,
        state.below(state.clusters.count().max(1)),
    );
    let mass = |cluster| state.clusters.mass(cluster);
    let is_open = |cluster: &u32| !state.is_blocked(unit, *cluster);
    let has_room = |cluster: u32| mass(cluster) + state.rules.mass(unit) <= most;
    let would_take = |cluster| {
        mass(cluster) + state.rules.mass(unit) - 1 <= most.saturating_add(most / OVERFILL)
    };
    let attractive = state
        .best_offer(unit, &would_take)
        .filter(|offer| offer.1 > 0);
    let least_bad = || state.best_offer(unit, &has_room);
    let lightest = || {
        (live_from(state, start).take(SAMPLE).filter(is_open)).min_by_key(|&cluster| mass(cluster))
    };
    let existing = (attractive.or_else(least_bad).map(|offer| offer.0))
        .or_else(lightest)
        .or_else(|| live_from(state, start).find(is_open));
    existing.or_else(|| state.may_found().then(|| state.clusters.vacant()))
}
