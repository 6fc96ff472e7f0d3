//! Taking out units that are all in different clusters, and putting them back in the best way that
//! gives no cluster two of them.
//!
//! They do not meet each other, so that is an assignment problem. It finds every swap, cycle and
//! chain among them at once.

use rand::{Rng, RngExt};
use rustc_hash::FxHashMap;

use super::Constrained;
use super::assignment::assign;
use super::tally::Guarded;
use crate::constraints::Rules;
use crate::oracle::MAX_TOTAL;
use crate::random::log_uniform;
use crate::solver::search::{Scored, Search};
use crate::solver::tuning::{
    EXCHANGE_PATIENCE, EXCHANGE_SPREADS, MIN_EXCHANGE_DRAWS, SPARE_OFFERS,
};
use crate::{Partition, Run, Tally, Total, Weight};

/// The value of filling a cluster that would be too small. It outweighs all weights.
const NEED: Total = MAX_TOTAL << 34;

/// The larger of two groups that hold all units, as two linked tables do, if no minimum and no limit
/// on the number of clusters applies.
pub(super) fn first_table(rules: &Rules) -> Option<&[u32]> {
    let table = rules.groups().max_by_key(|group| group.len())?;
    let is_left = |unit: &u32| table.binary_search(unit).is_err();
    let rest: Vec<u32> = (0..rules.units() as u32).filter(is_left).collect();
    let holds_rest = |other: &[u32]| {
        other.len() >= rest.len() && rest.iter().all(|unit| other.binary_search(unit).is_ok())
    };
    (rules.allows_splitting() && (rest.len() <= 1 || rules.groups().any(holds_rest)))
        .then_some(table)
}

/// The optimum of two such tables. Every allowed partition is a matching between them. From
/// singletons, each unit of one may stay alone or take any allowed friend in the other, so the best
/// assignment is the best matching.
pub(super) fn match_tables(problem: Constrained, run: &mut Run) -> Option<Partition> {
    let table = first_table(problem.rules)?;
    let apart = Scored {
        partition: Partition::singletons(problem.rules.units()),
        conflicts: 0,
    };
    let mut search = Search::load(problem.tally(), apart, run).ok()?;
    run.progress("assigning", 0, 1);
    reassign(&mut search, table, 0, run).map(|_| search.tally.partition())
}

/// Reassigns each group in turn, but a pair only if one of the two is drawn to another cluster.
pub(super) fn exchange_groups(search: &mut Search<Guarded>, run: &mut Run) {
    for group in search.tally.rules.groups() {
        if run.should_stop() {
            break;
        }
        let is_drawn = |&unit: &u32| loss(&mut search.tally, unit as usize, run) < 0;
        if group.len() > 2 || group.iter().any(is_drawn) {
            reassign(search, group, 1, run);
            run.record(search.conflicts);
        }
    }
}

/// Whether a limit keeps any unit in its cluster, or out of another.
pub(super) fn is_any_pinned(tally: &Guarded) -> bool {
    (0..tally.vertices()).any(|unit| is_pinned(tally, unit))
}

/// Reassigns one member of each cluster that is at a limit, again and again. The members with most
/// to gain elsewhere are drawn most often.
pub(super) fn exchange_members(search: &mut Search<Guarded>, run: &mut Run) {
    let units = search.tally.vertices();
    run.progress("exchanging", 0, 1);
    // For each cluster, the members that a limit keeps in it or keeps from moving, by their loss.
    let mut restless: Vec<Vec<(Weight, u32)>> = Vec::new();
    let mut drawn: Vec<u32> = (0..units as u32).collect();
    let mean_size = units / search.tally.count();
    let patience = mean_size.clamp(EXCHANGE_PATIENCE.start, EXCHANGE_PATIENCE.end);
    let (mut idle, mut draws_left) = (0, units.max(MIN_EXCHANGE_DRAWS));
    // A long cycle needs all its units in one draw, so most draws keep to the top of the lists.
    for spread in EXCHANGE_SPREADS.into_iter().cycle() {
        for unit in drawn.drain(..) {
            if run.should_stop() {
                return;
            }
            let loss = loss(&mut search.tally, unit as usize, run);
            if loss < 0 || is_pinned(&search.tally, unit as usize) {
                let own = search.tally.cluster_of(unit as usize).unwrap_or(0);
                restless.resize(restless.len().max(own + 1), Vec::new());
                restless[own].push((loss, unit));
            }
        }
        for members in restless.iter_mut().filter(|members| !members.is_empty()) {
            // The stable sort is the quick one on a list that is sorted but for its end.
            members.sort();
            let reach = spread.min(members.len());
            let rank = log_uniform(1.0..reach as f64 + 1.0, run.random()) as usize;
            drawn.push(members.remove(rank.clamp(1, reach) - 1).1);
        }
        draws_left = draws_left.saturating_sub(drawn.len());
        idle = match reassign(search, &drawn, 0, run) {
            Some(1..) => 0,
            _ => idle + 1,
        };
        run.record(search.conflicts);
        if idle == patience || draws_left == 0 || drawn.is_empty() {
            break;
        }
    }
}

/// What a unit would lose by its best move if there were no rules.
fn loss(tally: &mut Guarded, unit: usize, run: &mut Run) -> Weight {
    let salt = run.random().next_u32();
    let best = (tally.weights.as_mut()).and_then(|all| all.best_move(unit, Weight::MIN, salt));
    best.map_or(0, |best| -best.gain)
}

/// Whether a limit keeps the unit in its cluster, or keeps another like it out.
fn is_pinned(tally: &Guarded, unit: usize) -> bool {
    let held = tally.mass(tally.cluster_of(unit));
    !tally.may_leave(unit) || held + tally.rules.mass(unit) > tally.rules.size.most
}

/// Reassigns units of an allowed partition, no two of which share a cluster, and returns the gain.
/// It changes nothing if the run stops first, or if the result would break a limit or gain too little.
fn reassign(
    search: &mut Search<Guarded>,
    units: &[u32],
    min_gain: Total,
    run: &mut Run,
) -> Option<Total> {
    let tally = &mut search.tally;
    let has_vacancy = tally.count() < tally.counts.most;
    // Each unit is put alone, and its home is the cluster of those that it leaves behind, if any.
    let (mut homes, mut gain) = (Vec::new(), 0);
    for unit in units.iter().take_while(|_| !run.should_stop()) {
        let unit = *unit as usize;
        let home = tally.cluster_of(unit).filter(|_| !tally.is_alone(unit));
        gain -= home.map_or(0, |home| Total::from(tally.weight_to(unit, home)));
        homes.push((unit, home));
        tally.place(unit, None);
    }
    let is_whole = homes.len() == units.len();
    let chosen = is_whole.then(|| best_places(tally, &homes, has_vacancy, run));
    if let Some(places) = chosen.flatten() {
        for (&(unit, _), to) in homes.iter().zip(places) {
            gain += to.map_or(0, |to| Total::from(tally.weight_to(unit, to)));
            tally.place(unit, to);
        }
        if tally.is_allowed() && gain >= min_gain {
            search.conflicts -= gain;
            return Some(gain);
        }
    }
    for (unit, home) in homes {
        tally.place(unit, home);
    }
    None
}

/// The cluster for each unit that has been put alone, or `None` for it to stay so.
fn best_places(
    tally: &mut Guarded,
    homes: &[(usize, Option<usize>)],
    has_vacancy: bool,
    run: &mut Run,
) -> Option<Vec<Option<usize>>> {
    // The first columns are the units' own clusters, which no other may join.
    let mut places = vec![None; homes.len()];
    let own = |(row, home): (usize, &(usize, _))| Some((tally.cluster_of(home.0)?, row));
    let mut columns: FxHashMap<usize, usize> = homes.iter().enumerate().filter_map(own).collect();
    let (mut rows, mut offers) = (Vec::with_capacity(homes.len()), Vec::new());
    for (index, &(unit, home)) in homes.iter().enumerate() {
        if run.should_stop() {
            return None;
        }
        tally.candidates(unit, |cluster, weight| offers.push((cluster, weight)));
        let mut spare = || homes[run.random().random_range(0..homes.len() as u32) as usize].1;
        for cluster in [(); SPARE_OFFERS]
            .map(|()| spare())
            .into_iter()
            .chain([home])
            .flatten()
        {
            offers.retain(|offer| offer.0 != cluster);
            offers.push((cluster, tally.weight_to(unit, cluster)));
        }
        let may_stay =
            home.is_none() || has_vacancy && tally.excess_of(tally.rules.mass(unit)) == 0;
        let mut row = Vec::new();
        // The first entry wins a tie, and going home keeps the number of clusters.
        for (cluster, weight) in offers.drain(..).rev() {
            let is_lacking = tally.mass(Some(cluster)) < tally.rules.size.least;
            let value = Total::from(weight) + NEED * Total::from(is_lacking);
            if (value > 0 || !may_stay || Some(cluster) == home)
                && tally.may_enter(unit, Some(cluster))
            {
                let column = *columns.entry(cluster).or_insert(places.len());
                places.extend((column == places.len()).then_some(Some(cluster)));
                row.extend((column >= homes.len()).then_some((column, value)));
            }
        }
        row.extend(may_stay.then_some((index, 0)));
        rows.push(row);
    }
    let chosen = assign(&rows, places.len(), run)?;
    Some(chosen.into_iter().map(|column| places[column]).collect())
}
