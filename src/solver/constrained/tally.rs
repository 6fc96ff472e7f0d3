//! The tally that knows the rules.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::constraints::Rules;
use crate::oracle::{Clusters, ErasedTally, Move, Tolerance, answer_from_clusters};
use crate::solver::tuning::{FEW_CLUSTERS, PRICED_MOVE_COST, SMALL_GROUP, SPARE_OFFERS};
use crate::{Limits, Tally, Weight};

/// Any tally under rules. It offers only the moves and merges that the rules allow. It makes whatever
/// moves it is told to, and knows what the partition then breaks.
pub(crate) struct Guarded<'a> {
    pub rules: &'a Rules,
    /// The limits on the number of clusters.
    pub counts: Limits,
    /// Without it every weight is zero, for when only the rules matter.
    pub weights: Option<ErasedTally<'a>>,
    clusters: Clusters,
    masses: Vec<u32>,
    /// The clusters that have members; those of them that have room; and those that are too small.
    pub live: ClusterSet,
    roomy: ClusterSet,
    pub lacking: ClusterSet,
    /// How far the sizes of all clusters together are outside their limits.
    excess: usize,
    /// For each group and for all together, how many members would have to leave their clusters.
    pub clashes: Vec<u32>,
    pub all_clashes: usize,
    /// How many members each large group has in each cluster.
    occupancy: FxHashMap<(u32, u32), u32>,
    /// What the unit that was last given a choice would lose by its best move without tolls, at least.
    pub last_margin: Weight,
    /// Scratch space: clusters, with a unit's weight to each.
    offers: Vec<(usize, Weight)>,
}

#[derive(Default)]
pub(crate) struct ClusterSet {
    pub members: Vec<u32>,
    /// One more than each cluster's index among the members, or 0.
    places: Vec<u32>,
}

impl ClusterSet {
    #[inline]
    fn set(&mut self, cluster: usize, is_member: bool) {
        self.places.resize(self.places.len().max(cluster + 1), 0);
        match (self.places[cluster], is_member) {
            (0, true) => {
                self.members.push(cluster as u32);
                self.places[cluster] = self.members.len() as u32;
            }
            (place @ 1.., false) => {
                self.places[self.members[self.members.len() - 1] as usize] = place;
                self.members.swap_remove(place as usize - 1);
                self.places[cluster] = 0;
            }
            _ => {}
        }
    }

    /// Up to `count` members, from a place that `salt` picks.
    #[inline]
    fn sample(&self, count: usize, salt: u32) -> impl Iterator<Item = usize> {
        let first = (u64::from(salt) * self.members.len() as u64) >> 32;
        let (before, after) = self.members.split_at(first as usize);
        (after.iter().chain(before).take(count)).map(|&cluster| cluster as usize)
    }
}

/// The best move so far of a unit whose weight to its own cluster is `own`.
struct Choice {
    value: f64,
    /// Its weight, its rank among equals and its cluster. They decide between equal values, since a
    /// float cannot tell large gains apart.
    offer: Option<(Weight, u32, Option<usize>)>,
    own: Weight,
    salt: u32,
}

impl Choice {
    #[inline(always)]
    fn consider(&mut self, to: Option<usize>, weight: Weight, toll: f64) {
        let value = (weight - self.own) as f64 - toll;
        if value >= self.value {
            let rank = (to.map_or(0, |to| to as u32 + 1) ^ self.salt).wrapping_mul(self.salt | 1);
            let offer = Some((weight, !rank, to));
            if value > self.value || offer > self.offer {
                (self.value, self.offer) = (value, offer);
            }
        }
    }
}

/// The toll of a move that is ruled out.
pub(super) const BARRED: f64 = f64::INFINITY;

impl<'a> Guarded<'a> {
    pub(super) fn new(rules: &'a Rules, weights: Option<ErasedTally<'a>>) -> Self {
        Self {
            rules,
            counts: rules.counts(),
            weights,
            clusters: Clusters::unplaced(rules.units()),
            masses: Vec::new(),
            live: ClusterSet::default(),
            roomy: ClusterSet::default(),
            lacking: ClusterSet::default(),
            excess: 0,
            clashes: vec![0; rules.groups().len()],
            all_clashes: 0,
            occupancy: FxHashMap::default(),
            last_margin: 0,
            offers: Vec::new(),
        }
    }

    /// The number of clusters.
    #[inline]
    pub fn count(&self) -> usize {
        self.live.members.len()
    }

    /// The mass of a cluster, which is 0 for a new one.
    #[inline]
    pub fn mass(&self, cluster: Option<usize>) -> usize {
        cluster.map_or(0, |cluster| self.masses[cluster] as usize)
    }

    /// How far a cluster of this mass is outside the limits on size.
    #[inline]
    pub fn excess_of(&self, mass: usize) -> usize {
        self.rules.size.excess(mass) * usize::from(mass > 0)
    }

    /// Whether the partition meets the rules, given that every unit is placed.
    #[inline]
    pub fn is_allowed(&self) -> bool {
        self.excess + self.all_clashes == 0 && self.counts.contains(self.count())
    }

    #[inline]
    pub fn is_alone(&self, unit: usize) -> bool {
        self.cluster_of(unit).is_some_and(|own| self.size(own) == 1)
    }

    /// Whether enough clusters would be left if this unit joined another.
    #[inline]
    pub fn leaves_enough(&self, unit: usize) -> bool {
        self.count() > self.counts.least || !self.is_alone(unit)
    }

    /// Whether a unit may leave its cluster, which must not become too small either.
    #[inline]
    pub fn may_leave(&self, unit: usize) -> bool {
        let left = self.mass(self.cluster_of(unit)) - self.rules.mass(unit);
        self.leaves_enough(unit) && self.excess_of(left) == 0
    }

    /// Whether a cluster holds another member of one of the unit's groups.
    #[inline]
    pub fn meets(&self, unit: usize, group: usize, cluster: usize) -> bool {
        let (members, labels) = (self.rules.group(group), &self.clusters.labels);
        if members.len() <= SMALL_GROUP {
            let is_there = |&at: &u32| labels[at as usize] as usize == cluster && at != unit as u32;
            return members.iter().any(is_there);
        }
        let there = self.occupancy.get(&(group as u32, cluster as u32));
        there.is_some_and(|&count| count > u32::from(labels[unit] as usize == cluster))
    }

    /// The groups by which a unit clashes with a cluster.
    #[inline]
    pub fn clashes_in(&self, unit: usize, cluster: Option<usize>) -> impl Iterator<Item = usize> {
        let meets = move |&group: &usize| cluster.is_some_and(|at| self.meets(unit, group, at));
        self.rules.groups_of(unit).filter(meets)
    }

    /// Whether a unit may enter a cluster, or found one.
    #[inline]
    pub fn may_enter(&self, unit: usize, to: Option<usize>) -> bool {
        self.excess_of(self.mass(to) + self.rules.mass(unit)) == 0
            && (to.is_some() || self.count() < self.counts.most)
            && self.clashes_in(unit, to).next().is_none()
    }

    /// The move of a unit whose gain less its toll is the greatest, with that value, if it is at
    /// least `floor`. No move makes too many clusters. `salt` picks among equals; with 0, a new
    /// cluster wins, and then the lowest number.
    #[inline]
    pub fn choose(
        &mut self,
        unit: usize,
        floor: f64,
        salt: u32,
        toll: impl Fn(&Self, Option<usize>) -> f64,
    ) -> Option<(Move, f64)> {
        let (from, mut offers) = (self.cluster_of(unit), std::mem::take(&mut self.offers));
        let own = from.map_or(0, |from| self.weight_to(unit, from));
        offers.clear();
        if let Some(weights) = &mut self.weights {
            weights.push_candidates(unit, &mut offers);
        }
        let mut best = Choice {
            value: floor.max(f64::MIN),
            offer: None,
            own,
            salt,
        };
        if self.count() < self.counts.most && !self.is_alone(unit) {
            best.consider(None, 0, toll(self, None));
        }
        for &(to, weight) in &offers {
            best.consider(Some(to), weight, toll(self, Some(to)));
        }
        self.last_margin = own - offers.iter().map(|offer| offer.1).fold(0, Weight::max);
        // No other cluster attracts the unit, so one is weighed only if it could win at weight 0.
        let listed = offers.len();
        if listed + usize::from(from.is_some()) < self.count() {
            let spares = match self.count() {
                ..=FEW_CLUSTERS => [0, 0, FEW_CLUSTERS],
                _ => [SPARE_OFFERS; 3],
            };
            for (set, count) in [&self.lacking, &self.roomy, &self.live].iter().zip(spares) {
                offers.extend(set.sample(count, salt).map(|cluster| (cluster, 0)));
            }
        }
        for &(to, _) in offers[listed..].iter().filter(|at| Some(at.0) != from) {
            let toll = toll(self, Some(to));
            if -own as f64 - toll >= best.value && offers[..listed].iter().all(|at| at.0 != to) {
                best.consider(Some(to), self.weight_to(unit, to), toll);
            }
        }
        self.offers = offers;
        (best.offer).map(|(weight, _, to)| (Move::new(to, weight - own), best.value))
    }

    fn best_allowed(&mut self, unit: usize, floor: f64, salt: u32) -> Option<Move> {
        let toll = |this: &Self, to| {
            if this.may_enter(unit, to) {
                0.0
            } else {
                BARRED
            }
        };
        Some(self.choose(unit, floor, salt, toll)?.0)
    }

    #[inline]
    fn resize(&mut self, cluster: usize, mass: usize) {
        let before = std::mem::replace(&mut self.masses[cluster], mass as u32) as usize;
        self.live.set(cluster, mass > 0);
        if self.rules.has_size_limits() {
            self.excess = self.excess + self.excess_of(mass) - self.excess_of(before);
            (self.roomy).set(cluster, (1..self.rules.size.most).contains(&mass));
            (self.lacking).set(cluster, (1..self.rules.size.least).contains(&mass));
        }
    }

    /// Notes the move that a unit has just made, for one of its groups.
    fn regroup(&mut self, unit: usize, group: usize, from: Option<usize>, to: usize) {
        if self.rules.group(group).len() > SMALL_GROUP {
            let key = |cluster: usize| (group as u32, cluster as u32);
            *self.occupancy.entry(key(to)).or_default() += 1;
            if let Some(from) = from
                && let Some(count @ 2..) = self.occupancy.remove(&key(from))
            {
                self.occupancy.insert(key(from), count - 1);
            }
        }
        let met = self.meets(unit, group, to);
        let left = from.is_some_and(|from| self.meets(unit, group, from));
        self.clashes[group] = self.clashes[group] + u32::from(met) - u32::from(left);
        self.all_clashes = self.all_clashes + usize::from(met) - usize::from(left);
    }
}

// An allowed move is also a move without rules, so whatever the weights' own tally rules out stays
// ruled out, and its best move is the answer wherever that is allowed.
impl Tally for Guarded<'_> {
    answer_from_clusters!();

    fn place(&mut self, unit: usize, wanted: Option<usize>) -> usize {
        let (from, to) = self.clusters.place(unit, wanted);
        if from == Some(to) {
            return to;
        }
        if let Some(weights) = &mut self.weights {
            weights.place(unit, wanted);
        }
        let (rules, mass) = (self.rules, self.rules.mass(unit));
        self.masses.resize(self.clusters.sizes.len(), 0);
        self.resize(to, self.mass(Some(to)) + mass);
        from.inspect(|&from| self.resize(from, self.mass(Some(from)) - mass));
        (rules.groups_of(unit)).for_each(|group| self.regroup(unit, group, from, to));
        to
    }

    #[inline]
    fn weight_to(&mut self, unit: usize, cluster: usize) -> Weight {
        (self.weights.as_mut()).map_or(0, |weights| weights.weight_to(unit, cluster))
    }

    fn candidates(&mut self, unit: usize, visit: impl FnMut(usize, Weight)) {
        if let Some(weights) = &mut self.weights {
            weights.candidates(unit, visit);
        }
    }

    /// A unit that no cluster may take is left alone all the same.
    fn best_cluster(&mut self, unit: usize) -> Option<usize> {
        match self.weights.as_mut()?.best_cluster(unit) {
            best if self.may_enter(unit, best) => best,
            _ => self.best_allowed(unit, f64::MIN, 0)?.to,
        }
    }

    fn best_move(&mut self, unit: usize, min_gain: Weight, salt: u32) -> Option<Move> {
        if !self.may_leave(unit) {
            return None;
        }
        match self.weights.as_mut()?.best_move(unit, min_gain, salt)? {
            best if self.may_enter(unit, best.to) => Some(best),
            _ => (self.best_allowed(unit, min_gain as f64, salt)).filter(|to| to.gain >= min_gain),
        }
    }

    fn best_merge(
        &mut self,
        mut units: impl Iterator<Item = usize> + Clone,
    ) -> Option<(usize, Weight)> {
        let mass = self.mass(self.cluster_of(units.clone().next()?));
        if self.count() <= self.counts.least || mass >= self.rules.size.most {
            return None;
        }
        let (partner, gain) = self.weights.as_mut()?.best_merge(units.clone())?;
        let is_allowed = mass + self.mass(Some(partner)) <= self.rules.size.most
            && units.all(|unit| self.clashes_in(unit, Some(partner)).next().is_none());
        is_allowed.then_some((partner, gain))
    }

    fn first_unsettled(&mut self, units: Range<usize>, min_gain: Weight) -> usize {
        (self.weights.as_mut()).map_or(units.start, |all| all.first_unsettled(units, min_gain))
    }

    fn first_mobile(&mut self, units: Range<usize>, tolerance: &Tolerance) -> usize {
        (self.weights.as_mut()).map_or(units.start, |all| all.first_mobile(units, tolerance))
    }

    fn neighbours(&self, unit: usize, visit: impl FnMut(usize)) {
        if let Some(weights) = &self.weights {
            weights.neighbours(unit, visit);
        }
    }

    fn move_cost(&self) -> usize {
        let cost = self.weights.as_ref().map_or(0, Tally::move_cost);
        let members = |group: &[u32]| group.len() * group.len().min(SMALL_GROUP);
        let fellows = self.rules.groups().map(members).sum::<usize>() / self.vertices().max(1);
        match self.rules.has_size_limits() || self.rules.has_groups() {
            true => cost + fellows + PRICED_MOVE_COST,
            false => cost,
        }
    }
}
