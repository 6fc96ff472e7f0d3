//! Bringing a partition within the rules by single moves, the cheapest first.
//!
//! Each broken rule has a penalty, and only moves that lower the sum are made. When there is none,
//! the penalties of the rules that are still broken rise: Morris's breakout method.

use std::collections::BinaryHeap;

use rand::{Rng, RngExt};

use super::tally::{BARRED, Guarded};
use crate::oracle::Move;
use crate::solver::search::Search;
use crate::solver::tuning::CLASH_PENALTY;
use crate::{Run, Tally, Weight};

/// What balancing does when the run is over.
#[derive(Clone, Copy)]
pub(super) enum IfLate {
    GiveUp,
    /// The total of the search then means nothing.
    IgnoreWeights,
}

/// Tries for so many rounds. The partition must not have too many clusters.
pub(super) fn balance(search: &mut Search<Guarded>, rounds: usize, if_late: IfLate, run: &mut Run) {
    if search.tally.is_allowed() {
        return;
    }
    let mut penalties = Penalties {
        groups: vec![CLASH_PENALTY; search.tally.clashes.len()],
        sizes: vec![1; search.tally.vertices() + 1],
        count: 1,
    };
    for _ in 0..rounds {
        transfer(search, &penalties, if_late, run);
        if search.tally.is_allowed() {
            break;
        }
        penalties.raise(&search.tally);
    }
}

struct Penalties {
    /// For each clash of a group, and for each vertex that a cluster has too many or too few.
    groups: Vec<i64>,
    sizes: Vec<i64>,
    /// For each vertex that is needed to found the clusters that are lacking.
    count: i64,
}

impl Penalties {
    fn raise(&mut self, tally: &Guarded) {
        for (penalty, &clashes) in self.groups.iter_mut().zip(&tally.clashes) {
            *penalty += i64::from(clashes > 0);
        }
        for cluster in tally.live.members.iter().map(|&cluster| cluster as usize) {
            self.sizes[cluster] += i64::from(tally.excess_of(tally.mass(Some(cluster))) > 0);
        }
        self.count += i64::from(tally.count() < tally.counts.least);
    }

    /// What a unit adds to the sum by being in a cluster whose other members have this mass.
    fn of_place(&self, tally: &Guarded, unit: usize, cluster: Option<usize>, others: usize) -> i64 {
        let excess = |mass| tally.excess_of(mass) as i64;
        let size = excess(others + tally.rules.mass(unit)) - excess(others);
        let clashes = tally.clashes_in(unit, cluster).map(|at| self.groups[at]);
        let is_needed = others == 0 && tally.count() < tally.counts.least;
        size * cluster.map_or(1, |cluster| self.sizes[cluster]) + clashes.sum::<i64>()
            - i64::from(is_needed) * self.count * tally.rules.size.least as i64
    }

    /// The unit's best move that lowers the sum, with its gain for each point of that.
    fn best_move(&self, tally: &mut Guarded, unit: usize, salt: u32) -> Option<(Weight, Move)> {
        let (from, mass) = (tally.cluster_of(unit), tally.rules.mass(unit));
        let staying = self.of_place(tally, unit, from, tally.mass(from) - mass);
        let is_wanted = !tally.lacking.members.is_empty() || tally.count() < tally.counts.least;
        if staying <= 0 && !is_wanted || !tally.leaves_enough(unit) {
            return None;
        }
        let relief = |tally: &Guarded, to| staying - self.of_place(tally, unit, to, tally.mass(to));
        // The relief decides only among equal gains.
        let toll = |tally: &Guarded, to| match relief(tally, to) {
            ..=0 => BARRED,
            relief => 1.0 / (1.0 + relief as f64),
        };
        let (step, _) = tally.choose(unit, f64::MIN, salt, toll)?;
        Some((step.gain / relief(tally, step.to), step))
    }
}

/// Offers each unit a move that lowers the sum of the penalties, the cheapest first.
fn transfer(search: &mut Search<Guarded>, all: &Penalties, if_late: IfLate, run: &mut Run) {
    let units = search.tally.vertices();
    let first = run.random().random_range(0..units as u32) as usize;
    let mut unweighed = (first..units).chain(0..first);
    let mut waiting = BinaryHeap::<(Weight, usize)>::new();
    while !search.tally.is_allowed() {
        if run.should_stop() {
            match if_late {
                IfLate::GiveUp => break,
                IfLate::IgnoreWeights => search.tally.weights = None,
            }
        }
        let fresh = unweighed.next().map(|unit| (0, unit));
        let Some((promised, unit)) = fresh.or_else(|| waiting.pop()) else {
            break;
        };
        match all.best_move(&mut search.tally, unit, run.random().next_u32()) {
            Some((rate, _)) if rate < promised => waiting.push((rate, unit)),
            Some((_, step)) => drop(search.apply(unit, step)),
            None => {}
        }
    }
}
