//! The proof's lists: multisets of positive integers, with the three functions defined on them.

use std::cmp::Reverse;

/// Each value with the number of its entries, in descending order of value.
#[derive(Clone, Debug, Default)]
pub(super) struct List(Vec<(i64, i64)>);

impl List {
    /// From values and how often each occurs. Values of 0 or less are dropped.
    pub(super) fn new(mut runs: Vec<(i64, i64)>) -> Self {
        runs.retain(|&(value, count)| value > 0 && count > 0);
        runs.sort_unstable_by_key(|&(value, _)| Reverse(value));
        Self(runs)
    }

    pub(super) fn runs(&self) -> &[(i64, i64)] {
        &self.0
    }

    /// The entries of both lists.
    pub(super) fn joined(&self, other: &Self) -> Self {
        Self::new([self.runs(), other.runs()].concat())
    }

    /// The values 2v + shift, for the entries v.
    pub(super) fn doubled_plus(&self, shift: i64) -> Self {
        let moved = |&(value, count): &(i64, i64)| (2 * value + shift, count);
        Self::new(self.0.iter().map(moved).collect())
    }

    pub(super) fn len(&self) -> i64 {
        self.0.iter().map(|&(_, count)| count).sum()
    }

    /// The largest entry, or 0.
    pub(super) fn max(&self) -> i64 {
        self.0.first().map_or(0, |&(value, _)| value)
    }

    /// exc(x): the sum of max(v − x, 0) over the entries v.
    pub(super) fn excess(&self, x: i64) -> i128 {
        let above = self.0.iter().take_while(|&&(value, _)| value > x);
        above
            .map(|&(value, count)| i128::from(value - x) * i128::from(count))
            .sum()
    }

    /// most(c, b): the largest j with j·c ≤ b + the sum of the j largest entries, for c > 0 and b ≥ 0.
    pub(super) fn most(&self, c: i64, b: i128) -> i64 {
        // The surplus b + top(j) − j·c is concave in j, so once it is negative it stays so.
        let (mut j, mut surplus, mut loss) = (0, b, i128::from(c));
        for &(value, count) in &self.0 {
            let change = i128::from(value - c) * i128::from(count);
            if surplus + change < 0 {
                loss = (c - value).into();
                break;
            }
            (j, surplus) = (j + count, surplus + change);
        }
        i64::try_from(i128::from(j) + surplus / loss).unwrap_or(i64::MAX)
    }
}
