//! Taking out units that are all in different clusters, and putting them back in the best way that
//! gives no cluster two of them.
//!
//! They do not meet each other, so that is an assignment problem. It finds every swap, cycle and
//! chain among them at once. On a one-per group of two linked tables it gives the optimum.

use rand::RngExt;
use rustc_hash::FxHashMap;

use super::assignment::assign;
use super::state::State;
use crate::oracle::MAX_TOTAL;
use crate::partition::UNPLACED;
use crate::random::log_uniform;
use crate::{Run, Total, Weight};

/// The value of filling a cluster that would break a minimum. It outweighs all weights.
const NEED: Total = MAX_TOTAL << 34;
/// How many vacated clusters a unit is offered besides those that it is linked to.
const SPARE_HOMES: usize = 2;
/// How many draws in a row may gain nothing: the mean size of a cluster, within these bounds.
const PATIENCE: (usize, usize) = (7, 100);
/// As many units are drawn in all as there are, or this many. Annealing gains faster from there on.
const MIN_DRAWS: usize = 20_000;
/// How many of the most restless members of each cluster the draws choose from, in turn.
const SPREADS: [usize; 7] = [1, 2, 4, 2, 8, 3, usize::MAX];

/// Reassigns each one-per group in turn.
pub(super) fn exchange_groups(state: &mut State, run: &mut Run) {
    for group in state.rules.groups() {
        if run.should_stop() {
            break;
        }
        reassign(state, group, run);
    }
}

/// Reassigns one member of each cluster that is at a limit, again and again. The members with most
/// to gain elsewhere are drawn most often.
pub(super) fn exchange_members(state: &mut State, run: &mut Run) {
    if !state.rules.each_unit().any(|unit| is_pinned(state, unit)) {
        return;
    }
    let mut restless: Vec<Vec<(Weight, u32)>> = vec![Vec::new(); state.clusters.numbers()];
    for unit in state.rules.each_unit() {
        if run.should_stop() {
            return;
        }
        if let Some(loss) = restlessness(state, unit) {
            restless[state.clusters.of(unit) as usize].push((loss, unit));
        }
    }
    restless
        .iter_mut()
        .for_each(|members| members.sort_unstable());

    let mean_size = state.rules.units() / state.clusters.count();
    let patience = mean_size.clamp(PATIENCE.0, PATIENCE.1);
    let (mut idle, mut draws_left) = (0, state.rules.units().max(MIN_DRAWS));
    // A long cycle needs all its units in one draw, so most draws keep to the top of the lists.
    for spread in SPREADS.into_iter().cycle() {
        if idle == patience || draws_left == 0 || run.is_over() {
            break;
        }
        let mut drawn = Vec::new();
        for members in restless.iter_mut().filter(|members| !members.is_empty()) {
            let reach = spread.min(members.len());
            let rank = log_uniform(1.0..reach as f64 + 1.0, &mut state.random) as usize;
            drawn.push(members.remove(rank.clamp(1, reach) - 1).1);
        }
        draws_left = draws_left.saturating_sub(drawn.len());
        let before = state.conflicts;
        reassign(state, &drawn, run);
        idle = if state.conflicts < before {
            0
        } else {
            idle + 1
        };
        state.record(run);
        restless.resize(state.clusters.numbers(), Vec::new());
        for unit in drawn.into_iter().take_while(|_| !run.should_stop()) {
            if let Some(loss) = restlessness(state, unit) {
                let members = &mut restless[state.clusters.of(unit) as usize];
                members.insert(
                    members.partition_point(|member| member.0 <= loss),
                    (loss, unit),
                );
            }
        }
    }
}

/// What a unit would lose by its best move, if a limit is what keeps it or others from moving.
fn restlessness(state: &mut State, unit: u32) -> Option<Weight> {
    let own = state.weigh(unit);
    let loss = own
        - state
            .best_offer(unit, &|_| true)
            .map_or(0, |offer| offer.1.max(0));
    (loss < 0 || is_pinned(state, unit)).then_some(loss)
}

/// Whether a limit keeps the unit in its cluster, or keeps another like it out.
fn is_pinned(state: &State, unit: u32) -> bool {
    let (held, mass) = (
        state.clusters.mass(state.clusters.of(unit)),
        state.rules.mass(unit),
    );
    !state.may_leave(unit)
        || state.excess_of(held - mass) > 0
        || held + mass > state.rules.size.most
}

/// Reassigns units of a feasible state, no two of which share a cluster. It returns false, and
/// changes nothing, if the run stops first or the result breaks a limit on the number of clusters.
pub(super) fn reassign(state: &mut State, units: &[u32], run: &mut Run) -> bool {
    let homes: Vec<u32> = units.iter().map(|&unit| state.clusters.of(unit)).collect();
    let (before, may_found) = (state.conflicts, state.may_found());
    state.trial(|state| {
        for &unit in units {
            if run.should_stop() {
                return false;
            }
            state.lift(unit);
        }
        // Each row has a column of its own for going alone, and the clusters come after those.
        let mut clusters = vec![UNPLACED; units.len()];
        let mut columns: FxHashMap<u32, usize> = FxHashMap::default();
        let mut rows = Vec::with_capacity(units.len());
        for (index, &unit) in units.iter().enumerate() {
            if run.should_stop() {
                return false;
            }
            offer_homes(state, unit, homes[index], &homes);
            let may_go_alone = may_found && state.rules.mass(unit) >= state.rules.size.least;
            let mut row = Vec::from_iter(may_go_alone.then_some((index, 0)));
            for &(cluster, weight) in &state.offers {
                let value = Total::from(weight) + NEED * Total::from(is_needy(state, cluster));
                if (value > 0 || !may_go_alone || cluster == homes[index])
                    && state.fits(unit, cluster)
                    && !state.is_blocked(unit, cluster)
                {
                    let column = *columns.entry(cluster).or_insert(clusters.len());
                    if column == clusters.len() {
                        clusters.push(cluster);
                    }
                    row.push((column, value));
                }
            }
            // The first entry wins a tie, and staying at home keeps the number of clusters.
            row.reverse();
            rows.push(row);
        }
        let Some(chosen) = assign(&rows, clusters.len(), run) else {
            return false;
        };
        let placements = || {
            units
                .iter()
                .zip(&chosen)
                .map(|(&unit, &column)| (unit, clusters[column]))
        };
        for (unit, cluster) in placements().filter(|placement| placement.1 != UNPLACED) {
            state.shift(unit, cluster);
        }
        for (unit, _) in placements().filter(|placement| placement.1 == UNPLACED) {
            if !state.may_found() {
                return false;
            }
            let vacant = state.clusters.vacant();
            state.apply(unit, vacant, 0);
        }
        state.is_feasible() && state.conflicts <= before
    })
}

/// Weighs a lifted unit, and adds a few vacated clusters to the offers, its own last of all.
fn offer_homes(state: &mut State, unit: u32, own: u32, homes: &[u32]) {
    state.weigh(unit);
    state.offers.retain(|offer| offer.0 != own);
    for _ in 0..SPARE_HOMES {
        let home = homes[state.random.random_range(0..homes.len() as u32) as usize];
        if home != own && state.offers.iter().all(|offer| offer.0 != home) {
            let weight = state.weight_to(unit, home);
            state.offers.push((home, weight));
        }
    }
    let weight = state.weight_to(unit, own);
    state.offers.push((own, weight));
}

fn is_needy(state: &State, cluster: u32) -> bool {
    match state.clusters.mass(cluster) {
        0 => state.clusters.count() < state.counts.least,
        mass => mass < state.rules.size.least,
    }
}
