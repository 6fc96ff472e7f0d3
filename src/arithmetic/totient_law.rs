//! The limiting distribution of −log r(m), where r(m) is the product of 1 − 1/q over those of some
//! given primes q that divide m.
//!
//! Each q divides m on its own with chance 1/q, so this is a convolution, taken here on a grid.

use super::{Enclosure, exact};

/// The cells of the grid in a unit of −log r.
const GRID: f64 = (1 << 22) as f64;
/// The grid ends here, where r is a little below one half.
const TOP: f64 = 0.7;
/// The primes from q on seldom add more than this over q, so the grid need reach no further yet.
const REACH: f64 = 40.0;
/// All terms are positive, and each passes through fewer than 5·10^6 roundings of 2^-53.
const ROUNDING: f64 = 1e-9;

/// The law, with each prime's term rounded to the grid in one direction.
pub(crate) struct TotientLaw {
    cells: Vec<f64>,
    /// The chance of passing `TOP`.
    past_top: f64,
    /// The chance of leaving the grid while it was shorter.
    pub(crate) lost: f64,
}

impl TotientLaw {
    /// For ascending primes from 3 on to 2·10^6.
    pub(crate) fn new(primes: &[u32], rounds_up: bool) -> Self {
        let (mut cells, mut past_top, mut lost) = (vec![1.0], 0.0, 0.0);
        for &q in primes.iter().rev() {
            let term = (exact(1.0) / q).minus_log_of_complement() * GRID;
            let shift = match rounds_up {
                true => term.upper.ceil() as usize,
                false => term.lower.floor() as usize,
            };
            let (hit, miss) = (1.0 / f64::from(q), f64::from(q - 1) / f64::from(q));
            let reach = (REACH * hit).min(TOP);
            cells.resize((reach * GRID) as usize, 0.0);
            let leaving = hit * cells[cells.len() - shift..].iter().sum::<f64>();
            match reach == TOP {
                true => past_top += leaving,
                false => lost += leaving,
            }
            for at in (0..cells.len()).rev() {
                let arriving = at.checked_sub(shift).map_or(0.0, |from| cells[from]);
                cells[at] = miss * cells[at] + hit * arriving;
            }
        }
        Self {
            cells,
            past_top,
            lost,
        }
    }

    /// The chance that the rounded sum exceeds x < `TOP`, apart from what was lost.
    pub(crate) fn chance_beyond(&self, x: f64) -> Enclosure {
        let chance = self.cells[(x * GRID) as usize + 1..].iter().sum::<f64>() + self.past_top;
        let (lower, upper) = (1.0 - ROUNDING, 1.0 + ROUNDING);
        Enclosure { lower, upper } * chance
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_laws_enclose_the_sum_over_all_sets_of_primes() {
        let primes = [5, 7, 11, 13, 17, 19, 23, 29, 61, 1009, 100_003];
        let mut sets = vec![(0.0, 1.0)];
        for q in primes.map(f64::from) {
            let with = |&(log, chance): &(f64, f64)| (log - libm::log1p(-1.0 / q), chance / q);
            let without = |&(log, chance): &(f64, f64)| (log, chance - chance / q);
            sets = (sets.iter().map(with).chain(sets.iter().map(without))).collect();
        }
        let (down, up) = (
            TotientLaw::new(&primes, false),
            TotientLaw::new(&primes, true),
        );
        for x in [1e-6, 0.1, 0.4, 0.69] {
            let beyond = sets.iter().filter(|set| set.0 > x);
            let expected: f64 = beyond.map(|set| set.1).sum();
            let (lower, upper) = (down.chance_beyond(x).lower, up.chance_beyond(x).upper);
            assert!(lower < expected && expected < upper + up.lost, "{x}");
            assert!(upper < 1.001 * lower, "{x}");
        }
    }
}
