//! Soft rules for annealing. The number of clusters stays hard.
//!
//! Where rules are tight, no single move is allowed, and swaps are too rare for annealing to live on.
//! So it may break rules at a price, which falls while a rule is kept and rises while it is broken.
//!
//! A group has a price for each clash. Sizes follow the augmented Lagrangian method: a cluster costs
//! ½·stiffness·d², where d is how far its mass, shifted by its price, lies outside the limits. The
//! stiffness is steered so that fewer and fewer clusters stray.

use rand::Rng;

use super::balance::{IfLate, balance};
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
    /// How many units are in a group, and whether any group is large.
    grouped_units: usize,
    has_large_groups: bool,
    /// The visits since the prices last changed.
    visits: usize,
    /// Scratch space, zero between questions: what a unit's small groups charge for each cluster, and
    /// the clusters that they charge for.
    charges: Vec<f64>,
    charged: Vec<usize>,
}

impl Prices {
    #[inline]
    fn distance(&self, cluster: Option<usize>, mass: usize) -> f64 {
        let shifted = mass as f64 + cluster.map_or(0.0, |cluster| self.shifts[cluster]);
        let distance = (shifted - self.most).max(0.0) + (shifted - self.least).min(0.0);
        if mass == 0 { 0.0 } else { distance }
    }

    /// What it costs to have a unit in a cluster whose other members have this mass.
    #[inline(always)]
    fn of_place(&self, tally: &Guarded, unit: usize, cluster: Option<usize>, others: usize) -> f64 {
        let mut price = cluster.map_or(0.0, |cluster| self.charges[cluster]);
        if tally.rules.has_size_limits() {
            let with = self.distance(cluster, others + tally.rules.mass(unit));
            let without = self.distance(cluster, others);
            price += 0.5 * self.stiffness * (with * with - without * without);
        }
        if self.has_large_groups {
            price += self.of_large_groups(tally, unit, cluster);
        }
        price
    }

    #[inline(never)]
    fn of_large_groups(&self, tally: &Guarded, unit: usize, cluster: Option<usize>) -> f64 {
        let is_large = |&group: &usize| tally.rules.group(group).len() > SMALL_GROUP;
        let large = tally.clashes_in(unit, cluster).filter(is_large);
        large.map(|group| self.groups[group]).sum()
    }

    #[inline]
    fn charge_for_small_groups(&mut self, tally: &Guarded, unit: usize) {
        for group in tally.rules.groups_of(unit) {
            let (members, price) = (tally.rules.group(group), self.groups[group]);
            if members.len() <= SMALL_GROUP {
                for &other in members.iter().filter(|&&other| other != unit as u32) {
                    let cluster = tally.cluster_of(other as usize).unwrap_or(0);
                    self.charges[cluster] += price;
                    self.charged.push(cluster);
                }
            }
        }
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
            grouped_units: (0..rules.units())
                .filter(|&unit| rules.groups_of(unit).len() > 0)
                .count(),
            has_large_groups: rules.groups().any(|group| group.len() > SMALL_GROUP),
            charges: vec![0.0; rules.units() + 1],
            ..Self::default()
        };
        // Descent can take back few of the moves that the last temperature still allows, and hardly
        // any once sizes are hard again.
        cooling.cold /= if rules.has_size_limits() {
            DEEPER_COOLING
        } else {
            DEEP_COOLING
        };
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
        // Prices fall fast only while too few groups clash for the walk to get anywhere.
        let wanted = CLASHING_SHARE * self.grouped_units as f64 * (1.0 - fraction);
        let lack = (1.0 - tally.all_clashes as f64 / wanted).max(0.0);
        let (rise, fall) = (
            GROUP_RISE * sweeps,
            (GROUP_DECAY + GROUP_FALL * lack) * sweeps,
        );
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
        self.charge_for_small_groups(tally, unit);
        let from = tally.cluster_of(unit);
        let staying = self.of_place(tally, unit, from, tally.mass(from) - tally.rules.mass(unit));
        let toll = |tally: &Guarded, to| self.of_place(tally, unit, to, tally.mass(to)) - staying;
        let floor = -f64::from(frozen.max(tolerance));
        let best = tally.choose(unit, floor, run.random().next_u32(), toll);
        (self.charged.drain(..)).for_each(|cluster| self.charges[cluster] = 0.0);
        match best {
            Some((step, value)) if value >= -f64::from(tolerance) => {
                // A cluster that empties must not pass its price on to the next of its number.
                if let Some(from) = from.filter(|_| tally.is_alone(unit)) {
                    self.shifts[from] = 0.0;
                }
                Response::Move(step)
            }
            // Prices change with every move nearby, so only the weights may put a unit to rest.
            None if tally.last_margin as f64 - staying.max(0.0) > f64::from(frozen) => {
                Response::Rest
            }
            _ => Response::Wait,
        }
    }

    #[inline]
    fn is_allowed(tally: &Guarded) -> bool {
        tally.is_allowed()
    }

    fn descend(search: &mut Search<Guarded>, run: &mut Run) {
        balance(search, BALANCE_ROUNDS, IfLate::GiveUp, run);
        if search.tally.is_allowed() {
            run.record(search.conflicts);
            descend(search, true, run);
        }
    }
}
