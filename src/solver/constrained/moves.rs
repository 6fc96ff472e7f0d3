//! Moving one unit, and the chain of ejections that gets it past those that block it.

use super::prices::Prices;
use super::state::State;
use super::weights::Offer;
use crate::partition::UNPLACED;

/// The most units that one chain moves.
const MAX_CHAIN: usize = 24;

pub(super) enum Step {
    Moved,
    /// No move was made, and none was worth more than this.
    Stayed(f64),
}

/// Makes a unit's best move if it loses less than `tolerance`. Without prices the limits on size
/// are hard. The bits of `coins` break ties.
#[inline]
pub(super) fn step(
    state: &mut State,
    unit: u32,
    prices: Option<&Prices>,
    tolerance: f64,
    coins: u32,
) -> Step {
    let (from, mass) = (state.clusters.of(unit), state.rules.mass(unit));
    let held = state.clusters.mass(from);
    if !state.may_leave(unit) || prices.is_none() && state.excess_of(held - mass) > 0 {
        return Step::Stayed(0.0);
    }
    let leaving = prices.map_or(0.0, |prices| prices.of_change(from, held, held - mass));
    let own = state.weigh_with_vacancy(unit);
    let choose = |state: &State, avoids_blockers: bool| {
        let (mut best, mut coins) = ((f64::MIN, (UNPLACED, 0)), coins);
        for &(to, weight) in &state.offers {
            let mut value = (weight - own) as f64 - leaving;
            if let Some(prices) = prices {
                let there = state.clusters.mass(to);
                value -= prices.of_change(to, there, there + mass);
            }
            coins = coins.rotate_right(1);
            if (value > best.0 || value == best.0 && coins & 1 == 1)
                && (prices.is_some() || state.fits(unit, to))
                && !(avoids_blockers && state.is_blocked(unit, to))
            {
                best = (value, (to, weight));
            }
        }
        best
    };
    let (mut value, (mut to, mut weight)) = choose(state, false);
    if value > -tolerance && state.is_blocked(unit, to) {
        let blocked = to;
        (value, (to, weight)) = choose(state, true);
        let (conflicts, excess) = (state.conflicts, state.excess);
        let pays = |state: &mut State| {
            eject(state, unit, blocked)
                && state.excess <= excess
                && (conflicts - state.conflicts) as f64 > value.max(-tolerance)
        };
        if state.trial(pays) {
            return Step::Moved;
        } else if value <= -tolerance {
            return Step::Stayed(-tolerance);
        }
    }
    if value <= -tolerance {
        return Step::Stayed(value);
    }
    state.apply(unit, to, weight - own);
    Step::Moved
}

/// Moves a unit to a cluster, and each that blocks it to the best place that is free. One that has
/// none forces its way into the cluster that was left, which makes a Kempe chain.
///
/// It returns false if the chain grew too long or left too few or too many clusters. The moves must
/// then be taken back.
pub(super) fn eject(state: &mut State, unit: u32, to: u32) -> bool {
    let from = state.clusters.of(unit);
    state.lift(unit);
    let mut homeless = vec![(unit, to)];
    for _ in 0..MAX_CHAIN {
        let Some((next, target)) = homeless.pop() else {
            return state.counts.contains(state.clusters.count());
        };
        if next != unit
            && let Some((cluster, weight)) = best_free_place(state, next)
        {
            state.apply(next, cluster, weight);
            continue;
        }
        while let Some(blocker) = state.first_blocker(next, target) {
            state.lift(blocker);
            homeless.push((blocker, if target == to { from } else { to }));
        }
        state.shift(next, target);
    }
    false
}

fn best_free_place(state: &mut State, unit: u32) -> Option<Offer> {
    state.weigh_with_vacancy(unit);
    state.best_offer(unit, &|cluster| state.fits(unit, cluster))
}
