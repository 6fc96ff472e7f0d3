//! A partition of the units under edit.
//!
//! Units that must be apart are never together in it. The number and the sizes of its clusters may
//! be outside their limits for a while, and it knows whether they are.

use rand::{Rng, RngExt};
use rustc_hash::FxHashMap;

use super::clusters::Clusters;
use super::problem::Problem;
use super::weights::{Offer, Weights};
use crate::constraints::Rules;
use crate::partition::UNPLACED;
use crate::random::{self, Random};
use crate::solver::search::Scored;
use crate::{Limits, Partition, Run, Total, Weight};

/// A unit that cannot go alone is offered every cluster if there are this few, and otherwise this
/// many besides those that it is linked to.
const FEW_CLUSTERS: usize = 16;
const SPARE_OFFERS: usize = 2;

pub(super) struct State<'a> {
    pub problem: &'a Problem<'a>,
    pub rules: &'a Rules,
    /// The limits on the number of clusters.
    pub counts: Limits,
    pub clusters: Clusters,
    pub weights: Weights<'a>,
    /// The total, with each unplaced unit alone.
    pub conflicts: Total,
    /// How far the sizes of all clusters together are outside their limits.
    pub excess: usize,
    /// What the last call to [`weigh`](Self::weigh) found.
    pub offers: Vec<Offer>,
    /// Picks the spare offers. While it stays the same, so do they, and a descent comes to rest.
    pub salt: u32,
    pub random: Random,
    /// The unit of each group in each cluster.
    occupants: FxHashMap<(u32, u32), u32>,
    /// During a trial, each unit that has moved and where it was.
    journal: Vec<(u32, u32)>,
    is_on_trial: bool,
}

impl<'a> State<'a> {
    fn new(problem: &'a Problem, weights: Weights<'a>, numbers: usize, run: &mut Run) -> Self {
        Self {
            problem,
            rules: &problem.rules,
            counts: problem.rules.counts(),
            clusters: Clusters::new(problem.units(), numbers),
            weights,
            conflicts: 0,
            excess: 0,
            offers: Vec::new(),
            salt: 0,
            random: random::seeded(run.random().next_u64()),
            occupants: FxHashMap::default(),
            journal: Vec::new(),
            is_on_trial: false,
        }
    }

    /// No unit is placed, the cluster numbers below `numbers` are ready, and totals count from zero.
    pub fn unplaced(problem: &'a Problem, numbers: usize, run: &mut Run) -> Self {
        Self::new(problem, Weights::new(problem, None), numbers, run)
    }

    /// The state of a partition that keeps apart all that must be. No cluster may be founded in it
    /// unless [`may_found`](Self::may_found) says so.
    pub fn load(problem: &'a Problem, start: &Scored, run: &mut Run) -> Self {
        let (count, most) = (start.partition.clusters(), problem.rules.counts().most);
        let weights = Weights::new(problem, (count <= most).then_some(most));
        let mut state = Self::new(problem, weights, count, run);
        for (&cluster, unit) in start.partition.as_slice().iter().zip(0..) {
            state.relabel(unit, cluster);
        }
        state.conflicts = start.conflicts;
        state
    }

    /// The partition as it stands, with each unplaced unit alone.
    pub fn scored(&self) -> Scored {
        Scored {
            partition: Partition::from_raw(self.clusters.labels.clone()),
            conflicts: self.conflicts,
        }
    }

    /// Whether the limits hold, given that every unit is placed.
    #[inline]
    pub fn is_feasible(&self) -> bool {
        self.excess == 0 && self.counts.contains(self.clusters.count())
    }

    /// Puts the total in the trace, if it is that of an allowed partition.
    pub fn record(&self, run: &mut Run) {
        if self.is_feasible() {
            run.record(self.conflicts);
        }
    }

    /// Once the run is over, only feasibility is worth any time. Weights then count for nothing, and
    /// the total is meaningless.
    pub fn hurry_if_over(&mut self, run: &mut Run) {
        if run.should_stop() {
            self.weights = Weights::Ignored;
        }
    }

    /// About how many elementary steps it takes to offer every unit a move.
    pub fn sweep_cost(&self) -> f64 {
        self.weights.sweep_cost(&self.clusters) as f64
    }

    /// A random number below the bound, which is the same on every platform.
    pub fn below(&mut self, bound: usize) -> usize {
        self.random.random_range(0..bound as u32) as usize
    }

    #[inline]
    pub fn may_found(&self) -> bool {
        self.clusters.count() < self.counts.most
    }

    /// Whether a unit is placed, and has its cluster to itself.
    #[inline]
    pub fn is_alone(&self, unit: u32) -> bool {
        let own = self.clusters.of(unit);
        own != UNPLACED && self.clusters.mass(own) == self.rules.mass(unit)
    }

    /// Whether enough clusters would be left without this unit.
    #[inline]
    pub fn may_leave(&self, unit: u32) -> bool {
        self.clusters.count() > self.counts.least || !self.is_alone(unit)
    }

    /// Whether a cluster would be within the limits on size with one more unit.
    #[inline]
    pub fn fits(&self, unit: u32, cluster: u32) -> bool {
        (self.rules.size).contains(self.clusters.mass(cluster) + self.rules.mass(unit))
    }

    /// How far a cluster of this mass is outside the limits on size.
    #[inline]
    pub fn excess_of(&self, mass: usize) -> usize {
        if mass == 0 {
            0
        } else {
            self.rules.size.excess(mass)
        }
    }

    /// The members of another cluster that keep a unit out of it, perhaps with repeats.
    #[inline]
    pub fn blockers(&self, unit: u32, cluster: u32) -> impl Iterator<Item = u32> {
        let rivals = self.rules.rivals(unit).iter();
        let occupant = move |&group: &u32| self.occupants.get(&(group, cluster));
        (rivals.filter(move |&&rival| self.clusters.of(rival) == cluster))
            .chain(self.rules.groups_of(unit).iter().filter_map(occupant))
            .copied()
    }

    pub fn first_blocker(&self, unit: u32, cluster: u32) -> Option<u32> {
        self.blockers(unit, cluster).next()
    }

    #[inline]
    pub fn is_blocked(&self, unit: u32, cluster: u32) -> bool {
        self.rules.has_separations() && self.first_blocker(unit, cluster).is_some()
    }

    /// The weight from a unit to the other members of a cluster, which may be [`UNPLACED`].
    pub fn weight_to(&mut self, unit: u32, cluster: u32) -> Weight {
        if cluster == UNPLACED || self.clusters.mass(cluster) == 0 {
            return 0;
        }
        (self.weights).weight_to(&self.clusters, unit, self.rules.mass(unit), cluster)
    }

    /// Sets the offers to the other clusters worth trying for a unit, allowed or not, and returns
    /// its weight to its own.
    #[inline]
    pub fn weigh(&mut self, unit: u32) -> Weight {
        let mass = self.rules.mass(unit);
        self.offers.clear();
        let own = (self.weights).offer(&self.clusters, unit, mass, &mut self.offers);
        let others = self.clusters.count() - usize::from(self.clusters.of(unit) != UNPLACED);
        if self.offers.len() < others
            && (mass < self.rules.size.least || !(self.may_found() || self.is_alone(unit)))
        {
            self.add_spare_offers(unit, mass);
        }
        own
    }

    fn add_spare_offers(&mut self, unit: u32, mass: usize) {
        let live = self.clusters.live();
        let hash = (unit ^ self.salt).wrapping_mul(0x9e37_79b9);
        let (before, after) = live.split_at(((u64::from(hash) * live.len() as u64) >> 32) as usize);
        let wanted = if live.len() <= FEW_CLUSTERS {
            FEW_CLUSTERS
        } else {
            SPARE_OFFERS
        };
        let full = self.offers.len() + wanted;
        for &cluster in after.iter().chain(before).take(FEW_CLUSTERS) {
            if self.offers.len() == full {
                break;
            }
            if cluster != self.clusters.of(unit)
                && self.offers.iter().all(|offer| offer.0 != cluster)
            {
                let weight =
                    (self.weights).weight_to_unoffered(&self.clusters, unit, mass, cluster);
                self.offers.push((cluster, weight));
            }
        }
    }

    /// [`weigh`](Self::weigh), with an empty cluster as the last offer if the unit may found one.
    #[inline]
    pub fn weigh_with_vacancy(&mut self, unit: u32) -> Weight {
        let own = self.weigh(unit);
        if self.may_found() && !self.is_alone(unit) {
            self.offers.push((self.clusters.vacant(), 0));
        }
        own
    }

    /// The heaviest offer that the unit is not blocked from and that `suits`. The first wins a tie.
    pub fn best_offer(&self, unit: u32, suits: &dyn Fn(u32) -> bool) -> Option<Offer> {
        let mut best: Option<Offer> = None;
        for &(cluster, weight) in &self.offers {
            if best.is_none_or(|best| weight > best.1)
                && suits(cluster)
                && !self.is_blocked(unit, cluster)
            {
                best = Some((cluster, weight));
            }
        }
        best
    }

    /// Makes a move that is not blocked, and whose gain is known.
    #[inline]
    pub fn apply(&mut self, unit: u32, to: u32, gain: Weight) {
        if self.is_on_trial {
            self.journal.push((unit, self.clusters.of(unit)));
        }
        self.conflicts -= Total::from(gain);
        self.relabel(unit, to);
    }

    /// Makes a move that is not blocked.
    pub fn shift(&mut self, unit: u32, to: u32) {
        let gain = self.weight_to(unit, to) - self.weight_to(unit, self.clusters.of(unit));
        self.apply(unit, to, gain);
    }

    /// Takes a unit out of its cluster.
    pub fn lift(&mut self, unit: u32) {
        self.shift(unit, UNPLACED);
    }

    /// Makes the moves of `attempt`, and takes them all back unless it returns true.
    pub fn trial(&mut self, attempt: impl FnOnce(&mut Self) -> bool) -> bool {
        let conflicts = self.conflicts;
        self.is_on_trial = true;
        let is_kept = attempt(self);
        self.is_on_trial = false;
        if !is_kept {
            self.take_back(conflicts);
        }
        self.journal.clear();
        is_kept
    }

    fn take_back(&mut self, conflicts: Total) {
        while let Some((unit, from)) = self.journal.pop() {
            self.relabel(unit, from);
        }
        self.conflicts = conflicts;
    }

    /// Makes a move that is not blocked, and leaves the total as it is.
    pub fn relabel(&mut self, unit: u32, to: u32) {
        let (from, mass) = (self.clusters.of(unit), self.rules.mass(unit));
        if from != UNPLACED {
            let before = self.clusters.mass(from);
            self.excess = self.excess + self.excess_of(before - mass) - self.excess_of(before);
            self.clusters.remove(unit, mass);
            for &group in self.rules.groups_of(unit) {
                self.occupants.remove(&(group, from));
            }
        }
        if to != UNPLACED {
            #[cfg(test)]
            assert!(!self.is_blocked(unit, to));
            let before = self.clusters.mass(to);
            self.excess = self.excess + self.excess_of(before + mass) - self.excess_of(before);
            self.clusters.insert(unit, mass, to);
            for &group in self.rules.groups_of(unit) {
                self.occupants.insert((group, to), unit);
            }
        }
        self.weights.moved(&self.clusters, unit, from, to);
    }
}
