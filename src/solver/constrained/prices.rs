//! Soft rules for annealing. The number of clusters stays hard.
//!
//! Where rules are tight, no single move is allowed, and swaps are too rare for annealing to live on.
//! So it may break rules at a price, which falls while a rule is kept and rises while it is broken.
//!
//! A group has a price for each clash. Sizes follow the augmented Lagrangian method: a cluster costs
//! ½·stiffness·d², where d is how far its mass, shifted by its price, lies outside the limits. The
//! stiffness is steered so that fewer and fewer clusters stray.

use rand::Rng;

use super::balance::{Patience, balance};
use super::descend;
use super::tally::Guarded;
use crate::solver::annealing::{Cooling, Layer, Plain, Response};
use crate::solver::search::Search;
use crate::solver::tuning::*;
use crate::{Run, Tally, Weight};

#[derive(Default)]
pub(crate) struct Prices {
    /// Whether any rule is soft.
    are_needed: bool,
    least: f64,
    most: f64,
    mean_mass: f64,
    stiffness: f64,
    /// Each cluster's price over the stiffness.
    shifts: Vec<f64>,
    groups: Vec<f64>,
    /// The visits since the prices last changed.
    visits: usize,
    /// Scratch space, zero between questions: what a unit's small groups charge for each cluster.
    charges: Vec<f64>,
}

impl Prices {
    #[inline]
    fn distance(&self, cluster: Option<usize>, mass: usize) -> f64 {
        let shifted = mass as f64 + cluster.map_or(0.0, |cluster| self.shifts[cluster]);
        let distance = (shifted - self.most).max(0.0) + (shifted - self.least).min(0.0);
        if mass == 0 { 0.0 } else { distance }
    }

    /// What it costs to have a unit in a cluster whose other members have this mass.
    #[inline]
    fn of_place(&self, tally: &Guarded, unit: usize, cluster: Option<usize>, others: usize) -> f64 {
        let mut price = 0.0;
        if tally.rules.has_size_limits() {
            let with = self.distance(cluster, others + tally.rules.mass(unit));
            let without = self.distance(cluster, others);
            price = 0.5 * self.stiffness * (with * with - without * without);
        }
        price + cluster.map_or(0.0, |cluster| self.charges[cluster])
    }

    fn adjust_sizes(&mut self, tally: &Guarded, temperature: f64, sweeps: f64, fraction: f64) {
        let (mut strayed, mut allowed) = (0.0, 0.0);
        for &cluster in &tally.live.members {
            let mass = tally.mass(Some(cluster as usize)) as f64;
            if mass + self.mean_mass > self.most || mass - self.mean_mass < self.least {
                let first = STRAY_SCALE * (mass / self.mean_mass).sqrt();
                let first = first.clamp(FIRST_STRAY.start, FIRST_STRAY.end);
                allowed += first * (1.0 - fraction) + LAST_STRAY;
                strayed += (mass - mass.clamp(self.least, self.most)).abs() / self.mean_mass;
            }
        }
        let error = match allowed > 0.0 {
            true => (strayed / allowed - 1.0).min(2.0),
            false => 0.0,
        };
        let least = LEAST_STIFFNESS * temperature / (self.mean_mass * self.mean_mass);
        let stiffness = (self.stiffness * (1.0 + STIFFNESS_RATE * error)).clamp(least, MAX_PRICE);
        for cluster in tally.live.members.iter().map(|&cluster| cluster as usize) {
            let distance = self.distance(Some(cluster), tally.mass(Some(cluster)));
            let shift = &mut self.shifts[cluster];
            *shift += SHIFT_RATE * sweeps * (distance - *shift);
            *shift *= self.stiffness / stiffness;
        }
        self.stiffness = stiffness;
    }
}

impl<'a> Layer<Guarded<'a>> for Prices {
    /// The size of the best move's gain, allowed or not, since prices will undo those that are not.
    fn loss(tally: &mut Guarded, unit: usize, min_gain: Weight, salt: u32) -> Option<Weight> {
        let (step, _) = tally.choose(unit, min_gain as f64, salt, |_, _| 0.0)?;
        Some(step.gain.abs())
    }

    fn begin(&mut self, tally: &Guarded, cooling: &mut Cooling) {
        let (rules, size) = (tally.rules, tally.rules.size);
        let mean_mass = rules.total_mass() as f64 / rules.units() as f64;
        *self = Self {
            are_needed: rules.has_size_limits() || rules.has_groups(),
            least: if size.least > 1 {
                size.least as f64
            } else {
                f64::MIN
            },
            most: size.most as f64,
            mean_mass,
            stiffness: FIRST_STIFFNESS * cooling.hot / (mean_mass * mean_mass),
            shifts: vec![0.0; rules.units() + 1],
            groups: vec![FIRST_GROUP_PRICE * cooling.typical_loss; rules.groups().len()],
            visits: 0,
            charges: vec![0.0; rules.units() + 1],
        };
        if rules.has_size_limits() {
            // Once sizes are hard again, descent cannot take back the moves that the last temperature
            // still allows. So it must be cold enough to leave hardly any.
            cooling.cold /= DEEP_COOLING;
        }
    }

    fn adjust(&mut self, tally: &Guarded, visits: usize, temperature: f64, fraction: f64) {
        self.visits += visits;
        let rules = tally.count() + self.groups.len() / 8;
        if !self.are_needed || self.visits < rules.min(tally.vertices()) {
            return;
        }
        let sweeps = std::mem::take(&mut self.visits) as f64 / tally.vertices() as f64;
        if tally.rules.has_size_limits() {
            self.adjust_sizes(tally, temperature, sweeps, fraction);
        }
        let (rise, fall) = (GROUP_RISE * sweeps, GROUP_FALL * sweeps * (1.0 - fraction));
        for (price, &clashes) in self.groups.iter_mut().zip(&tally.clashes) {
            *price = match clashes {
                0 => *price * (1.0 - fall),
                _ => (*price + rise * (*price + temperature)).min(MAX_PRICE),
            };
        }
    }

    fn rewards_moves(&self) -> bool {
        self.are_needed
    }

    #[inline]
    fn respond(
        &mut self,
        tally: &mut Guarded,
        unit: usize,
        (tolerance, frozen): (f32, f32),
        run: &mut Run,
    ) -> Response {
        if !self.are_needed {
            return Plain.respond(tally, unit, (tolerance, frozen), run);
        } else if !tally.leaves_enough(unit) {
            return Response::Wait;
        }
        let (rules, from) = (tally.rules, tally.cluster_of(unit));
        let is_small = |&group: &usize| rules.group(group).len() <= SMALL_GROUP;
        let fellows = |group| rules.group(group).iter().filter(|&&at| at != unit as u32);
        let cluster = |tally: &Guarded, &at: &u32| tally.cluster_of(at as usize).unwrap_or(0);
        for group in rules.groups_of(unit).filter(is_small) {
            fellows(group).for_each(|at| self.charges[cluster(tally, at)] += self.groups[group]);
        }
        let has_large = !rules.groups_of(unit).all(|group| is_small(&group));
        let price = |tally: &Guarded, cluster, others| {
            let large = (rules.groups_of(unit).filter(|group| !is_small(group)))
                .filter(|&group| Option::is_some_and(cluster, |at| tally.meets(unit, group, at)));
            let large = has_large.then(|| large.map(|group| self.groups[group]).sum());
            self.of_place(tally, unit, cluster, others) + large.unwrap_or(0.0)
        };
        let staying = price(tally, from, tally.mass(from) - rules.mass(unit));
        let toll = |tally: &Guarded, to| price(tally, to, tally.mass(to)) - staying;
        let floor = -f64::from(frozen.max(tolerance));
        let best = tally.choose(unit, floor, run.random().next_u32(), toll);
        for group in rules.groups_of(unit).filter(is_small) {
            fellows(group).for_each(|at| self.charges[cluster(tally, at)] = 0.0);
        }
        match best {
            Some((step, value)) if value >= -f64::from(tolerance) => {
                // A cluster that empties must not pass its price on to the next of its number.
                if let Some(from) = from.filter(|_| tally.is_alone(unit)) {
                    self.shifts[from] = 0.0;
                }
                Response::Move(step)
            }
            Some(_) => Response::Wait,
            None => Response::Rest,
        }
    }

    #[inline]
    fn is_allowed(tally: &Guarded) -> bool {
        tally.is_allowed()
    }

    fn descend(search: &mut Search<Guarded>, run: &mut Run) {
        if balance(search, Patience::Brief, run) {
            run.record(search.conflicts);
            descend(search, true, run);
        }
    }
}
