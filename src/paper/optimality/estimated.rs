//! Bounds on the counts for large n, in units of n, from tables of densities and from moments.

use super::counts::{Counts, Interval, Set, first_within};
use super::list::{Frequencies, List, MOMENTS};
use crate::arithmetic::{Enclosure, RoughDensities, exact};

/// The primes up to 11 have lists from moments. The error term of those holds no further.
pub(super) const WITH_MOMENTS: usize = 5;
/// h(m) adds up −log(1 − 1/q) over the primes q of m that are below this.
pub(super) const LOG_PRIMES: u32 = 1 << 13;
/// The values of h are sorted into this many steps.
const STEPS: u32 = 512;

type Series = [Enclosure; MOMENTS];

/// What the estimates need that does not depend on the interval.
pub(super) struct Tables<'a> {
    primes: &'a [u32],
    densities: RoughDensities,
    /// δ_p.
    limits: Vec<Enclosure>,
    /// A_j(1)/j! and A_j(1/2)/j!, for each p that has moments.
    series: Vec<[Series; 2]>,
}

impl<'a> Tables<'a> {
    /// For n up to `last`, and p among the first `rows` of the primes, which go past `LOG_PRIMES`.
    pub(super) fn new(primes: &'a [u32], rows: usize, last: u64) -> Self {
        let mut limits = vec![exact(1.0)];
        for at in 0..rows {
            limits.push(limits[at] * (primes[at] - 1) / primes[at]);
        }
        let (mut products, mut series) = ([[exact(0.0); MOMENTS]; 2], Vec::new());
        (products[0][0], products[1][0]) = (exact(1.0), exact(1.0));
        for at in (1..primes.partition_point(|&q| q < LOG_PRIMES)).rev() {
            let q = Enclosure::from(primes[at]);
            multiply(&mut products[0], log_term(primes[at]), q);
            multiply(&mut products[1], log_term(primes[at]), q.sqrt());
            if at <= WITH_MOMENTS {
                series.insert(0, products);
            }
        }
        Self {
            primes,
            densities: RoughDensities::new(&primes[..rows], last / 2),
            limits,
            series,
        }
    }
}

/// h_q = −log(1 − 1/q).
fn log_term(q: u32) -> Enclosure {
    (exact(1.0) / q).minus_log_of_complement()
}

/// Multiplies a power series in x by 1 + (e^(x·h) − 1)/divisor.
fn multiply(series: &mut Series, h: Enclosure, divisor: Enclosure) {
    let mut factor = [exact(1.0) / divisor; MOMENTS];
    for j in 1..MOMENTS {
        factor[j] = factor[j - 1] * h / j as u32;
    }
    for j in (1..MOMENTS).rev() {
        let added: Enclosure = (1..=j).map(|at| factor[at] * series[j - at]).sum();
        series[j] = series[j] + added;
    }
}

pub(super) struct Estimated<'a>(pub(super) &'a Tables<'a>, pub(super) Interval);

impl Estimated<'_> {
    /// p, and the r and d for which the members of the set are d times those that Φ_r(n/d) counts.
    fn shape(&self, set: Set) -> (usize, usize, u32) {
        match set {
            Set::Class(p) => (p, p, self.0.primes[p]),
            Set::After(p) => (p, p + 1, 1),
        }
    }

    /// The sieve's bound on the friends of v among d times the integers that Φ_r(n/d) counts, where
    /// v has at most `primes` primes from r on, and ρ of those is at least `rho`.
    fn sieved(&self, r: usize, d: u64, primes: usize, rho: Enclosure) -> f64 {
        let terms = (0..r + primes).fold(1.0, |power, _| 2.0 * power);
        (self.0.limits[r] * (exact(1.0) - rho) / d + exact(terms) / self.1.lo).upper
    }

    /// m_j: bounds on the sum of h^j over the set.
    pub(super) fn moments(&self, set: Set) -> Series {
        let (p, r, d) = self.shape(set);
        let ([main, error], mut factorial) = (&self.0.series[p], exact(1.0));
        let root = (Enclosure::from(self.1.lo) * d).sqrt();
        std::array::from_fn(|j| {
            factorial = factorial * j.max(1) as u32;
            (self.0.limits[r] * main[j] / d + error[j] / root) * factorial
        })
    }

    /// For each step g: ρ_g, a lower bound on ρ of a member's primes after p, and each m_j/x_g^j.
    fn steps(&self, set: Set) -> (Vec<f64>, Vec<[f64; MOMENTS]>) {
        let (p, _, d) = self.shape(set);
        let most = first_within(&self.0.primes[p + 1..], self.1.hi / u64::from(d));
        let top = most.iter().map(|&q| log_term(q)).sum::<Enclosure>().upper;
        let unseen = exact(most.len() as f64) / (LOG_PRIMES - 1);
        let moments = self.moments(set);
        // Any rising floats from 0 to `top` will do, and dividing by `STEPS` is exact.
        let edge = |step: u32| top * (f64::from(step) / f64::from(STEPS));
        let step = |step: u32| {
            let (mut ratios, mut power) = ([f64::INFINITY; MOMENTS], exact(1.0));
            for (ratio, moment) in ratios.iter_mut().zip(moments) {
                if power.lower > 0.0 {
                    (*ratio, power) = ((moment / power).upper, power * edge(step));
                }
            }
            let log = (unseen + edge(step + 1)).upper.min(top);
            (exact(log).exp_of_minus_at_least(), ratios)
        };
        (0..STEPS).map(step).unzip()
    }
}

impl Counts for Estimated<'_> {
    fn size(&self, p: usize) -> f64 {
        let (Interval { lo, hi }, prime) = (self.1, u64::from(self.0.primes[p]));
        (self.0.densities.over(p, lo / prime..=hi / prime) / prime).lower
    }

    fn multiples(&self, p: usize, d: u64) -> f64 {
        match self.1 {
            Interval { hi, .. } if d > hi => 0.0,
            Interval { lo, hi } => (self.0.densities.over(p, lo / d..=hi / d) / d).upper,
        }
    }

    fn friends(&self, of: Set, among: Set) -> List {
        let ((p, least, factor), (_, r, d)) = (self.shape(of), self.shape(among));
        let (primes, hi) = (self.0.primes, self.1.hi);
        // A friend shares one of the primes of v, and the smallest primes have the most multiples.
        let shared = match least < r {
            true => first_within(&primes[r..], hi / u64::from(factor)),
            false => first_within(&primes[least..], hi),
        };
        let through = |&q: &u32| self.multiples(r, u64::from(d) * u64::from(q));
        let most = shared.iter().map(through).sum::<Enclosure>().upper;
        if p >= WITH_MOMENTS {
            return List::new(vec![most], Frequencies::Counts(vec![1.0]));
        }
        let own = match least == p && r < p {
            true => exact(1.0) - exact(1.0) / primes[p],
            false => exact(1.0),
        };
        let (rhos, ratios) = self.steps(of);
        let value = |rho| most.min(self.sieved(r, d.into(), shared.len(), own * rho));
        let values = rhos.into_iter().map(value).collect();
        List::new(values, Frequencies::Moments(ratios))
    }

    fn mean_friends(&self, p: usize, q: u64, mean_log: Enclosure) -> f64 {
        // By Jensen's inequality, the mean of ρ is at least e to the mean of its logarithm.
        let primes = first_within(&self.0.primes[p..], self.1.hi).len();
        self.sieved(p, q, primes, exact(mean_log.exp_of_minus_at_least()))
    }

    fn whole(&self, bound: f64) -> f64 {
        bound
    }
}
