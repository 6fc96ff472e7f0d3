//! Bounds on Φ_r(y)/y, where Φ_r(y) counts the integers from 1 to y with no prime factor below r.
//!
//! The reals from 1 on are cut into cells, each a sixteenth longer than the last, and a bound holds
//! for every real y in its cell. The first cells are sieved. The others follow from
//! Φ_r′(y) = Φ_r(y) − Φ_r(y/r), where r′ is the prime after r.

use std::ops::RangeInclusive;

use super::{Enclosure, exact};

const CELL_DIVISOR: u64 = 16;
/// A cell that starts below this is sieved.
const SIEVED: u64 = 1 << 23;
/// A sieved cell is counted in at most this many slices.
const SLICES: u64 = 256;

pub(crate) struct RoughDensities {
    /// Where each cell starts, and then where the last one ends.
    edges: Vec<u64>,
    /// For each prime, the bounds in each cell.
    rows: Vec<Vec<Enclosure>>,
}

/// The integers from `start` to before `end`, and how many of them the sieve has left.
struct Slice {
    cell: usize,
    start: u32,
    end: u32,
    survivors: u32,
}

impl RoughDensities {
    /// For y up to `limit` ≤ 2⁶³, and for r among the `primes`, which are the first few.
    pub(crate) fn new(primes: &[u32], limit: u64) -> Self {
        let mut edges = vec![1u64];
        while let Some(&x) = edges.last().filter(|&&x| x <= limit) {
            edges.push(x + x.div_ceil(CELL_DIVISOR));
        }
        let cells = edges.len() - 1;
        let sieved = edges[..cells].partition_point(|&x| x < SIEVED);
        let mut slices = slices(&edges[..=sieved]);
        let mut is_left = vec![true; edges[sieved] as usize];
        let mut table = Self {
            edges,
            rows: Vec::new(),
        };
        for at in 0..primes.len() {
            let mut row = count(&slices, sieved);
            row.extend((sieved..cells).map(|cell| table.deduce(primes, at, cell)));
            table.rows.push(row);
            let (step, mut multiple) = (primes[at] as usize, primes[at] as usize);
            for slice in &mut slices {
                while multiple < slice.end as usize {
                    slice.survivors -= u32::from(std::mem::take(&mut is_left[multiple]));
                    multiple += step;
                }
            }
        }
        table
    }

    /// Φ_r(y)/y for every real y ≥ 1 whose whole part is in the range. `at` primes lie below r.
    pub(crate) fn over(&self, at: usize, range: RangeInclusive<u64>) -> Enclosure {
        let cell = |y: u64| self.edges[1..].partition_point(|&end| end <= y);
        let cells = &self.rows[at][cell(*range.start())..=cell(*range.end())];
        cells.iter().fold(cells[0], |all, &one| hull(all, one))
    }

    /// The bounds in a cell past the sieve, from the row before.
    fn deduce(&self, primes: &[u32], at: usize, cell: usize) -> Enclosure {
        let (start, end) = (self.edges[cell], self.edges[cell + 1]);
        let Some(before) = at.checked_sub(1) else {
            return hull(exact(1.0) - exact(1.0) / start, exact(1.0));
        };
        let r = u64::from(primes[before]);
        self.rows[before][cell] - self.over(before, start / r..=(end - 1) / r) / r
    }
}

fn hull(one: Enclosure, other: Enclosure) -> Enclosure {
    Enclosure {
        lower: one.lower.min(other.lower),
        upper: one.upper.max(other.upper),
    }
}

fn slices(edges: &[u64]) -> Vec<Slice> {
    let mut slices = Vec::new();
    for (cell, ends) in edges.windows(2).enumerate() {
        let width = (ends[1] - ends[0]).div_ceil(SLICES);
        for start in (ends[0]..ends[1]).step_by(width as usize) {
            let (start, end) = (start as u32, ends[1].min(start + width) as u32);
            slices.push(Slice {
                cell,
                start,
                end,
                survivors: end - start,
            });
        }
    }
    slices
}

/// The bounds in the sieved cells.
fn count(slices: &[Slice], cells: usize) -> Vec<Enclosure> {
    let (mut row, mut before) = (vec![(1f64, 0f64); cells], 0);
    for slice in slices {
        let most = before + slice.survivors;
        let is_single = slice.end - slice.start == 1;
        let least = if is_single { most } else { before };
        let (lower, upper) = &mut row[slice.cell];
        *lower = lower.min(f64::from(least) / f64::from(slice.end));
        *upper = upper.max(f64::from(most) / f64::from(slice.start));
        before = most;
    }
    // Each quotient was rounded once.
    let widened = |(lower, upper): (f64, f64)| Enclosure {
        lower: lower.next_down(),
        upper: upper.next_up(),
    };
    row.into_iter().map(widened).collect()
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::arithmetic::{RoughCounts, primes_up_to};
    use crate::random::seeded;

    fn assert_holds(bounds: Enclosure, count: u64, y: u64) {
        let (count, y) = (count as f64, y as f64);
        assert!(count / y <= bounds.upper, "{y}");
        assert!(bounds.lower <= count / (y + 1.0), "{y}");
    }

    #[test]
    fn the_bounds_hold_at_every_y_in_the_first_cells() {
        let (primes, limit) = (primes_up_to(2003), 100_000);
        let (table, sieve) = (RoughDensities::new(&primes, limit), primal::Sieve::new(400));
        let smallest = |y| sieve.factor(y).unwrap().first().map_or(usize::MAX, |f| f.0);
        let smallest: Vec<usize> = (1..=limit as usize).map(smallest).collect();
        for at in [0, 1, 2, 3, 4, 5, 20, 303] {
            let mut count = 0;
            for (y, &factor) in (1..).zip(&smallest) {
                count += u64::from(factor >= primes[at] as usize);
                assert_holds(table.over(at, y..=y), count, y);
            }
        }
    }

    #[test]
    fn the_bounds_hold_and_are_close_on_both_sides_of_the_sieve() {
        let primes = primes_up_to(2003);
        let (table, mut random) = (RoughDensities::new(&primes, 1 << 32), seeded(1));
        for bits in (22..32).chain(22..27) {
            let y = random.random_range(1 << bits..2 << bits);
            let mut count = y;
            let classes = RoughCounts::up_to(y).composites;
            for (at, (_, composites)) in classes.into_iter().enumerate().take(primes.len()) {
                let bounds = table.over(at, y..=y);
                assert_holds(bounds, count, y);
                assert!(bounds.upper < 1.03 * bounds.lower, "{y} {at}");
                count -= composites + 1;
            }
        }
    }
}
