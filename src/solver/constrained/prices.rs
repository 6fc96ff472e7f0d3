//! Soft limits on size, by the augmented Lagrangian method.
//!
//! When clusters are full, no single move is allowed, and swaps are too rare for annealing to live
//! on. So it may break the limits, at a cost of ½·stiffness·d², where d is how far a cluster's mass,
//! shifted by its price, lies outside them. A price grows until its cluster keeps to the limits on
//! average, and the stiffness is steered so that fewer and fewer clusters stray.

use super::clusters::Clusters;
use crate::constraints::Rules;

/// The share of its error that a price corrects in one sweep.
const PRICE_RATE: f64 = 0.3;
/// The most that one adjustment lowers the stiffness by, and half of the most that it raises it by.
const STIFFNESS_RATE: f64 = 0.15;
/// The stiffness at first, at least and at most, in temperatures for a unit of mean mass.
const FIRST_STIFFNESS: f64 = 2.0;
const STIFFNESS: (f64, f64) = (0.25, 1e6);
/// How many units a cluster at its limit should stray by on average: at first the square root of
/// its members times this, within these bounds, and at the end hardly any.
const STRAY_SCALE: f64 = 0.125;
const FIRST_STRAY: (f64, f64) = (0.3, 2.0);
const LAST_STRAY: f64 = 0.02;

pub(super) struct Prices {
    least: f64,
    most: f64,
    mean_mass: f64,
    stiffness: f64,
    /// Each cluster's price over the stiffness.
    shifts: Vec<f64>,
}

impl Prices {
    pub fn new(rules: &Rules, temperature: f64) -> Self {
        let mean_mass = rules.total_mass() as f64 / rules.units() as f64;
        Self {
            least: match rules.size.least {
                1 => f64::MIN,
                least => least as f64,
            },
            most: rules.size.most as f64,
            mean_mass,
            stiffness: FIRST_STIFFNESS * temperature / (mean_mass * mean_mass),
            shifts: vec![0.0; rules.units() + 1],
        }
    }

    #[inline]
    fn distance(&self, cluster: u32, mass: usize) -> f64 {
        let shifted = mass as f64 + self.shifts[cluster as usize];
        (shifted - self.most).max(0.0) + (shifted - self.least).min(0.0)
    }

    /// The cost of changing a cluster's mass.
    #[inline]
    pub fn of_change(&self, cluster: u32, before: usize, after: usize) -> f64 {
        let [before, after] = [before, after].map(|mass| {
            if mass == 0 {
                0.0
            } else {
                self.distance(cluster, mass)
            }
        });
        0.5 * self.stiffness * (after * after - before * before)
    }

    /// Adjusts to the clusters as they are, `sweeps` after the last time and with `fraction` of the
    /// schedule done.
    pub fn adjust(&mut self, clusters: &Clusters, temperature: f64, sweeps: f64, fraction: f64) {
        let (mut strayed, mut allowed) = (0.0, 0.0);
        for &cluster in clusters.live() {
            let mass = clusters.mass(cluster) as f64;
            if mass + self.mean_mass > self.most || mass - self.mean_mass < self.least {
                let first = STRAY_SCALE * (mass / self.mean_mass).sqrt();
                allowed +=
                    first.clamp(FIRST_STRAY.0, FIRST_STRAY.1) * (1.0 - fraction) + LAST_STRAY;
                strayed += (mass - mass.clamp(self.least, self.most)).abs() / self.mean_mass;
            }
        }
        let error = if allowed > 0.0 {
            strayed / allowed - 1.0
        } else {
            0.0
        };
        let scale = temperature / (self.mean_mass * self.mean_mass);
        let stiffness = (self.stiffness * (1.0 + STIFFNESS_RATE * error.min(2.0)))
            .clamp(STIFFNESS.0 * scale, STIFFNESS.1 * scale);
        for cluster in 0..clusters.numbers() {
            let shift = self.shifts[cluster];
            self.shifts[cluster] = match clusters.mass(cluster as u32) {
                0 => 0.0,
                mass => {
                    let step = PRICE_RATE * sweeps * (self.distance(cluster as u32, mass) - shift);
                    (shift + step) * self.stiffness / stiffness
                }
            };
        }
        self.stiffness = stiffness;
    }
}
