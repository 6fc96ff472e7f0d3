//! Bringing the sizes of the clusters within their limits.

use std::collections::BinaryHeap;

use super::moves::eject;
use super::state::State;
use crate::{Run, Weight};

/// How many clusters that need or have room are tried for a unit, besides its offers.
const SPARE_TARGETS: usize = 4;
/// How many steps of the random walk may bring nothing: this many, and so many for each unit.
const PATIENCE: (usize, usize) = (2000, 10);
/// One step in this many is kept though it leads away from the limits.
const UPHILL_ODDS: usize = 200;

/// Says whether it succeeded. It goes on when the run is over, but then without regard to weights.
pub(super) fn balance(state: &mut State, run: &mut Run) -> bool {
    while state.excess > 0 {
        let before = state.excess;
        transfer(state, run);
        if state.excess == before {
            walk(state, run);
            break;
        }
    }
    state.is_feasible()
}

/// The clusters that are too small, and those that have room.
struct Targets([Vec<u32>; 2]);

/// Makes the moves that each bring the sizes nearer to the limits, the cheapest first.
fn transfer(state: &mut State, run: &mut Run) {
    let below = |limit: usize| {
        let live = state.clusters.live().iter().copied();
        live.filter(|&cluster| state.clusters.mass(cluster) < limit)
            .collect()
    };
    let mut targets = Targets([state.rules.size.least, state.rules.size.most].map(below));
    let mut heap: BinaryHeap<(Weight, u32)> = BinaryHeap::new();
    for unit in state.rules.each_unit() {
        heap.extend(best_transfer(state, unit, &mut targets, run).map(|best| (best.0, unit)));
    }
    while state.excess > 0
        && let Some((promised, unit)) = heap.pop()
    {
        match best_transfer(state, unit, &mut targets, run) {
            Some((rate, _)) if rate < promised => heap.push((rate, unit)),
            Some((_, to)) => state.shift(unit, to),
            None => {}
        }
    }
}

/// The best gain for each vertex of excess that a move of this unit removes, and the cluster.
fn best_transfer(
    state: &mut State,
    unit: u32,
    targets: &mut Targets,
    run: &mut Run,
) -> Option<(Weight, u32)> {
    let (from, mass, size) = (
        state.clusters.of(unit),
        state.rules.mass(unit),
        state.rules.size,
    );
    let held = state.clusters.mass(from);
    let relief = state.excess_of(held) as Weight - state.excess_of(held - mass) as Weight;
    let could_help = relief > 0 || !targets.0[0].is_empty() && relief + mass as Weight > 0;
    if !could_help || !state.may_leave(unit) {
        return None;
    }
    state.hurry_if_over(run);
    let own = state.weigh_with_vacancy(unit);
    for (clusters, limit) in targets.0.iter_mut().zip([size.least, size.most]) {
        let (mut at, mut tried) = (state.below(clusters.len().max(1)), 0);
        while tried < SPARE_TARGETS.min(clusters.len()) {
            at %= clusters.len();
            let cluster = clusters[at];
            if !(1..limit).contains(&state.clusters.mass(cluster)) {
                clusters.swap_remove(at);
                continue;
            }
            if cluster != from && state.offers.iter().all(|offer| offer.0 != cluster) {
                let weight = state.weight_to(unit, cluster);
                state.offers.push((cluster, weight));
            }
            (at, tried) = (at + 1, tried + 1);
        }
        if relief <= 0 {
            break;
        }
    }
    let rate = |&(to, weight): &(u32, Weight)| {
        let there = state.clusters.mass(to);
        let removed =
            relief + state.excess_of(there) as Weight - state.excess_of(there + mass) as Weight;
        (removed > 0 && !state.is_blocked(unit, to)).then(|| ((weight - own) / removed, to))
    };
    state.offers.iter().filter_map(rate).max()
}

/// Tries random moves and swaps at the clusters that break a limit, for when units of unequal mass
/// or blockers leave no move that helps at once.
fn walk(state: &mut State, run: &mut Run) {
    let patience = PATIENCE.0 + PATIENCE.1 * state.rules.units();
    let (mut least, mut idle, mut faulty) = (state.excess, 0, Vec::new());
    while state.excess > 0 && idle < patience {
        state.hurry_if_over(run);
        let is_faulty = |state: &State, cluster| state.excess_of(state.clusters.mass(cluster)) > 0;
        if faulty.is_empty() {
            let live = state.clusters.live().iter().copied();
            faulty.extend(live.filter(|&cluster| is_faulty(state, cluster)));
        }
        let at = state.below(faulty.len());
        let cluster = faulty[at];
        if !is_faulty(state, cluster) {
            faulty.swap_remove(at);
            continue;
        }
        let other = match state.below(2) {
            0 => faulty[state.below(faulty.len())],
            _ => {
                let at = state.below(state.clusters.count() + usize::from(state.may_found()));
                (state.clusters.live().get(at).copied()).unwrap_or_else(|| state.clusters.vacant())
            }
        };
        let was_faulty = is_faulty(state, other);
        if other != cluster && trade(state, cluster, other) && !was_faulty {
            faulty.push(other);
        }
        idle = if state.excess < least { 0 } else { idle + 1 };
        least = least.min(state.excess);
    }
}

/// Moves a random member of one or both of two clusters to the other, unless that adds excess.
fn trade(state: &mut State, a: u32, b: u32) -> bool {
    let bearable = state.excess + usize::from(state.below(UPHILL_ODDS) == 0);
    let ways = [&[(a, b)][..], &[(b, a)], &[(a, b), (b, a)]][state.below(3)].to_vec();
    state.trial(|state| {
        ways.into_iter().all(|(from, to)| {
            let at = state.below(state.clusters.members(from).len().max(1));
            let member = state.clusters.members(from).get(at).copied();
            member.is_some_and(|unit| eject(state, unit, to))
        }) && state.excess <= bearable
    })
}
