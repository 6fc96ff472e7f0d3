//! The proof's lists: an upper bound for each member of a set, and the functions defined on them.
//!
//! Each function gives an upper bound, and takes no account of entries of 0 or less.

use std::rc::Rc;

use crate::arithmetic::{Enclosure, exact};

/// The moments m_0 to m_40.
pub(super) const MOMENTS: usize = 41;
/// `most` tries these shares of c for x. Any x from 0 to below c gives a true bound.
const SHARES: [f64; 7] = [0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99];

/// What is known of how often each value occurs.
pub(super) enum Frequencies {
    /// At most so often.
    Counts(Vec<f64>),
    /// For the value of each step g, at least m_j/x_g^j for each j.
    Moments(Vec<[f64; MOMENTS]>),
}

/// The union of some lists, each as its values and their frequencies.
#[derive(Clone, Default)]
pub(super) struct List(Vec<(Vec<f64>, Rc<Frequencies>)>);

impl List {
    pub(super) fn new(values: Vec<f64>, frequencies: Frequencies) -> Self {
        Self(vec![(values, Rc::new(frequencies))])
    }

    /// The entries of both lists.
    pub(super) fn joined(&self, other: &Self) -> Self {
        Self([&self.0[..], &other.0].concat())
    }

    /// The values 2v + shift, for the entries v.
    pub(super) fn doubled_plus(mut self, shift: Enclosure) -> Self {
        for value in self.0.iter_mut().flat_map(|part| &mut part.0) {
            *value = (shift + 2.0 * *value).upper;
        }
        self
    }

    /// The largest entry, or 0.
    pub(super) fn max(&self) -> f64 {
        let values = self.0.iter().flat_map(|part| &part.0);
        values.copied().fold(0.0, f64::max)
    }

    /// The number of entries above x.
    pub(super) fn count_above(&self, x: f64) -> f64 {
        self.sum_above(x, &|_| 1.0)
    }

    /// exc(x): the sum of max(v − x, 0) over the entries v.
    pub(super) fn excess(&self, x: f64) -> f64 {
        self.sum_above(x, &|value| (exact(value) - x).upper)
    }

    /// most(c, b): no more entries than this, together with b ≥ 0, can add up to c > 0 for each.
    pub(super) fn most(&self, c: f64, b: f64) -> f64 {
        let choices = SHARES.iter().map(|share| share * c).chain([self.max()]);
        let bound = |x: f64| ((exact(b) + self.excess(x)) / (exact(c) - x)).upper;
        let bounds = choices.filter(|&x| x < c).map(bound);
        bounds.fold(f64::INFINITY, f64::min)
    }

    /// The sum of a positive term over the entries above x.
    fn sum_above(&self, x: f64, term: &dyn Fn(f64) -> f64) -> f64 {
        let of_part = |(values, frequencies): &(Vec<f64>, Rc<Frequencies>)| {
            let above = (0..values.len()).filter(|&at| values[at] > x);
            let terms = above.map(|at| (at, term(values[at])));
            match &**frequencies {
                Frequencies::Counts(counts) => terms.map(|(at, v)| exact(v) * counts[at]).sum(),
                Frequencies::Moments(ratios) => exact(by_moments(terms, ratios)),
            }
        };
        self.0.iter().map(of_part).sum::<Enclosure>().upper
    }
}

/// If each member's term is at most c·h^j, then their sum is at most c·m_j.
fn by_moments(terms: impl Iterator<Item = (usize, f64)>, ratios: &[[f64; MOMENTS]]) -> f64 {
    let mut sums = None;
    for (step, term) in terms {
        let sums = sums.get_or_insert([0f64; MOMENTS]);
        for (sum, ratio) in sums.iter_mut().zip(&ratios[step]) {
            *sum = sum.max(term * ratio);
        }
    }
    // Each product was rounded once.
    sums.map_or(0.0, |sums| {
        sums.into_iter().fold(sums[0], f64::min).next_up()
    })
}
