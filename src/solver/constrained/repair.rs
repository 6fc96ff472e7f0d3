//! From any partition to an allowed one that is near it.
//!
//! The number of clusters is chosen, the draft's largest clusters are kept or cut up, and the
//! others dissolve into them. [`balance`] nearly always does the rest. All of that goes on when the run is over, but
//! then without regard to weights, and in a few passes over the units. Rules that are too tight for it
//! are left to annealing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::slice::Iter;

use rand::{Rng, RngExt};

use super::balance::{IfLate, balance};
use super::tally::Guarded;
use super::{Constrained, Prices, infeasible};
use crate::constraints::Rules;
use crate::exhaustive::Verdict;
use crate::oracle::Sparse;
use crate::solver::annealing::{Length, Schedule, anneal};
use crate::solver::search::{Scored, Search};
use crate::solver::tuning::*;
use crate::{Error, Limits, Oracle, Partition, Result, Run, Tally, Weight};

/// A toll that outweighs any gain.
const HEAVY: f64 = 1e30;

impl Constrained<'_> {
    /// An allowed partition: the draft itself, one near it, or failing that any.
    pub fn repair(self, draft: Partition, run: &mut Run) -> Result<Partition> {
        if self.rules.allows(&draft) {
            return Ok(draft);
        }
        run.progress("meeting the constraints", 0, 1);
        let mut near = self.reshape(&draft, None, (REPAIR_ROUNDS, IfLate::IgnoreWeights), run);
        if self.rules.allows(&near) {
            return Ok(near);
        }
        match self.exhaust() {
            Verdict::Optimum(found) | Verdict::Unfinished(Some(found)) => return Ok(found),
            Verdict::Infeasible => return Err(infeasible()),
            Verdict::Unfinished(None) => {}
        }
        let (counts, units) = (self.rules.counts(), draft.vertices());
        let (least, most) = (counts.least as u32, counts.most.min(units) as u32);
        let (mut visits, mut late_visits) = (0, 0);
        for attempt in 1.. {
            let doublings = (attempt / REPAIRS_OF_ONE_LENGTH).min(10);
            let (sweeps, is_late) = (REPAIR_SWEEPS << doublings, run.is_over());
            late_visits += usize::from(is_late) * sweeps * units;
            if late_visits > LATE_REPAIR_VISITS
                || visits > REPAIR_VISITS && run.time_left().is_none()
            {
                break;
            }
            visits += sweeps * units;
            let mut own_run = match is_late {
                true => Run::new(run.random().next_u64(), None, None, None),
                false => run.fork(),
            };
            // Only the first attempt tries to keep what is good in the draft.
            near = self.anneal_into_rules(near, sweeps, attempt == 1 && !is_late, &mut own_run);
            if self.rules.allows(&near) {
                return Ok(near);
            }
            if least == most {
                continue;
            }
            let count = match attempt {
                1 => most,
                2 => least,
                _ => run.random().random_range(least..=most),
            };
            let (tally, effort) = (
                Guarded::new(self.rules, None),
                (REPAIR_ROUNDS, IfLate::IgnoreWeights),
            );
            near = self.rebuild(tally, &near, count as usize, effort, run);
        }
        Err(Error::solver(match run.is_over() {
            true => {
                "no partition that meets the constraints was found before the run was stopped; one may still exist"
            }
            false => {
                "no partition that meets the constraints was found; one may still exist, and a time limit lets the search go on for longer"
            }
        }))
    }

    /// A partition near the draft, with about `count` clusters if that is given. It meets the rules
    /// unless they are tight or the run is over.
    pub fn approach(self, draft: &Partition, count: Option<usize>, run: &mut Run) -> Partition {
        match run.is_over() {
            true => draft.clone(),
            false => self.reshape(draft, count, (BALANCE_ROUNDS, IfLate::GiveUp), run),
        }
    }

    /// The first allowed partition that annealing finds, or with weights the best, or else its last.
    fn anneal_into_rules(
        self,
        partition: Partition,
        sweeps: usize,
        uses_weights: bool,
        run: &mut Run,
    ) -> Partition {
        let schedule = Schedule {
            acceptance: REPAIR_HEAT,
            length: Length::Sweeps(sweeps as u64),
            linger: 1.0,
        };
        let (tally, start) = match uses_weights {
            true => (self.tally(), Scored::new(&self.oracle, partition)),
            false => (
                Guarded::new(self.rules, None),
                Scored {
                    partition,
                    conflicts: 0,
                },
            ),
        };
        anneal(tally, Prices::default(), start, schedule, run)
            .0
            .partition
    }

    fn reshape(
        self,
        draft: &Partition,
        count: Option<usize>,
        effort: (usize, IfLate),
        run: &mut Run,
    ) -> Partition {
        let rules = self.rules;
        let camps =
            (rules.counts().most == 2 && rules.has_groups()).then(|| two_camps(rules, draft));
        let draft = camps.as_ref().unwrap_or(draft);
        let tally = match run.is_over() {
            true => Guarded::new(rules, None),
            false => self.tally(),
        };
        let count = count.unwrap_or_else(|| natural_count(rules, draft));
        self.rebuild(tally, draft, count, effort, run)
    }

    fn rebuild(
        self,
        mut tally: Guarded,
        draft: &Partition,
        count: usize,
        effort: (usize, IfLate),
        run: &mut Run,
    ) -> Partition {
        let (rules, most) = (self.rules, self.rules.size.most);
        let count = count.clamp(tally.counts.least, tally.counts.most);
        if rules.size.least > 1 {
            // Single moves can hardly found or dissolve a cluster then, so the number is settled now.
            tally.counts = Limits::from(count);
        }
        let (members, masses) = (draft.groups(), rules.cluster_masses(draft));
        let mut order = Vec::from_iter(masses.into_iter().map(Reverse).zip(0..));
        order.sort_unstable();
        let mut attractions = vec![0; draft.vertices()];
        for (Reverse(mass), cluster) in order {
            let pieces = ((mass + most / 2) / most).max(1);
            let mut rest = members.get(cluster).iter();
            for left in (0..pieces).rev() {
                if tally.count() >= count {
                    break;
                }
                // The last piece takes all that is left.
                let graph = (self.oracle.as_sparse()).filter(|_| left > 0);
                let mass = if left > 0 {
                    mass.div_ceil(pieces).min(most)
                } else {
                    mass
                };
                grow(
                    &mut tally,
                    graph,
                    (&mut rest, draft.as_slice()),
                    mass,
                    &mut attractions,
                    run,
                );
            }
            for unit in rest.map(|&unit| unit as usize) {
                if run.should_stop() {
                    tally.weights = None;
                }
                let toll = |tally: &Guarded, to| {
                    let surplus = (tally.mass(to) + rules.mass(unit)).saturating_sub(most);
                    HEAVY * (surplus + tally.clashes_in(unit, to).count()) as f64
                };
                if tally.cluster_of(unit).is_none() {
                    let best = tally.choose(unit, f64::MIN, run.random().next_u32(), toll);
                    tally.place(unit, best.and_then(|best| best.0.to));
                }
            }
        }
        let conflicts = 0;
        let mut search = Search { tally, conflicts };
        balance(&mut search, effort.0, effort.1, run);
        search.tally.partition()
    }
}

/// How many clusters those of the draft make, once large ones are cut up and small ones pooled.
fn natural_count(rules: &Rules, draft: &Partition) -> usize {
    let (size, mut whole, mut scraps) = (rules.size, 0, 0);
    for mass in rules.cluster_masses(draft) {
        match mass < size.least {
            true => scraps += mass,
            false => whole += mass.div_ceil(size.most),
        }
    }
    whole + (scraps + size.least / 2) / size.least
}

/// Fills a new cluster up to `mass` from the unplaced `rest` of one of the draft's. It grows by the
/// member that it attracts most. `attractions` is scratch space, and is left at zero.
fn grow(
    tally: &mut Guarded,
    mut graph: Option<&Sparse>,
    (rest, labels): (&mut Iter<u32>, &[u32]),
    mass: usize,
    attractions: &mut [Weight],
    run: &mut Run,
) {
    let (mut piece, mut frontier) = (None, BinaryHeap::<(Weight, u32)>::new());
    let mut touched = Vec::new();
    while tally.mass(piece) < mass {
        if run.should_stop() {
            (tally.weights, graph) = (None, None);
        }
        let is_left = |unit: u32| tally.cluster_of(unit as usize).is_none();
        let mut offers = std::iter::from_fn(|| frontier.pop());
        let nearest =
            offers.find(|&(sum, unit)| is_left(unit) && sum == attractions[unit as usize]);
        let next = || rest.find(|&&unit| is_left(unit)).copied();
        let Some(unit) = nearest.map(|offer| offer.1).or_else(next) else {
            break;
        };
        piece = Some(tally.place(unit as usize, piece));
        for (other, bonus) in graph.iter().flat_map(|graph| graph.bonuses(unit as usize)) {
            if labels[other as usize] == labels[unit as usize] {
                attractions[other as usize] += bonus;
                frontier.push((attractions[other as usize], other));
                touched.push(other);
            }
        }
    }
    touched.iter().for_each(|&at| attractions[at as usize] = 0);
}

/// The draft's largest cluster against the rest, as far as the groups allow.
fn two_camps(rules: &Rules, draft: &Partition) -> Partition {
    let sizes = draft.sizes();
    let largest = (0..sizes.len()).max_by_key(|&cluster| sizes[cluster]);
    let mut camps: Vec<u32> = draft
        .labels()
        .map(|cluster| u32::from(Some(cluster) != largest))
        .collect();
    for mut sides in rules.two_sides().unwrap_or_default() {
        let leaning = |side: &[u32]| -> i64 {
            side.iter()
                .map(|&unit| 2 * i64::from(camps[unit as usize]) - 1)
                .sum()
        };
        if leaning(&sides[0]) > leaning(&sides[1]) {
            sides.swap(0, 1);
        }
        for (side, camp) in sides.iter().zip(0..) {
            side.iter().for_each(|&unit| camps[unit as usize] = camp);
        }
    }
    Partition::from_raw(camps)
}
