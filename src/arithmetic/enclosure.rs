//! Interval arithmetic: two floats between which a real number is known to lie.
//!
//! It trusts only that +, −, × and ÷ round to nearest, as IEEE 754 requires. Values must stay finite.
//! A sum that is exact, and a product with 0, are not widened.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Enclosure {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

/// The number that this float is.
pub(crate) const fn exact(x: f64) -> Enclosure {
    Enclosure { lower: x, upper: x }
}

impl Enclosure {
    /// Around the results of operations that were each rounded once.
    #[inline]
    fn around([a, b, c, d]: [f64; 4]) -> Self {
        Self {
            lower: a.min(b).min(c).min(d).next_down(),
            upper: a.max(b).max(c).max(d).next_up(),
        }
    }

    /// A lower bound on e^(−x), for 0 ≤ x ≤ 100, since e^(−x) ≥ (1 − x/m)^m.
    pub(crate) fn exp_of_minus_at_least(self) -> f64 {
        const SQUARINGS: u32 = 24;
        let root = (exact(1.0) - self / (1u32 << SQUARINGS)).lower;
        (0..SQUARINGS).fold(root, |power, _| (power * power).next_down())
    }

    /// −log(1 − x) = Σ x^j/j, for 0 < x < 1.
    pub(crate) fn minus_log_of_complement(self) -> Self {
        let (mut sum, mut power, mut j) = (exact(0.0), self, 1u32);
        while power.upper > self.lower * f64::EPSILON {
            (sum, power, j) = (sum + power / j, power * self, j + 1);
        }
        let upper = (sum + power / (exact(1.0) - self)).upper;
        Self { upper, ..sum }
    }

    /// The square root, which IEEE 754 also rounds to nearest.
    pub(crate) fn sqrt(self) -> Self {
        let (lower, upper) = (self.lower.sqrt(), self.upper.sqrt());
        Self::around([lower, lower, upper, upper])
    }
}

impl From<f64> for Enclosure {
    fn from(x: f64) -> Self {
        exact(x)
    }
}

impl From<u32> for Enclosure {
    fn from(x: u32) -> Self {
        exact(x.into())
    }
}

impl From<u64> for Enclosure {
    #[inline]
    fn from(x: u64) -> Self {
        match x >> f64::MANTISSA_DIGITS {
            0 => exact(x as f64),
            _ => Self::around([x as f64; 4]),
        }
    }
}

/// The least float that is at least a + b. Knuth's two-sum gives the error of the rounded sum exactly.
#[inline]
fn sum_rounded_up(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let part = sum - a;
    let error = (a - (sum - part)) + (b - part);
    if error > 0.0 { sum.next_up() } else { sum }
}

impl<T: Into<Self>> Add<T> for Enclosure {
    type Output = Self;

    #[inline]
    fn add(self, other: T) -> Self {
        let other = other.into();
        Self {
            lower: -sum_rounded_up(-self.lower, -other.lower),
            upper: sum_rounded_up(self.upper, other.upper),
        }
    }
}

impl<T: Into<Self>> Sub<T> for Enclosure {
    type Output = Self;

    #[inline]
    fn sub(self, other: T) -> Self {
        let other = other.into();
        self + Self {
            lower: -other.upper,
            upper: -other.lower,
        }
    }
}

impl<T: Into<Self>> Mul<T> for Enclosure {
    type Output = Self;

    #[inline]
    fn mul(self, other: T) -> Self {
        let other = other.into();
        if self == exact(0.0) || other == exact(0.0) {
            return exact(0.0);
        }
        let (a, b, c, d) = (self.lower, self.upper, other.lower, other.upper);
        Self::around([a * c, a * d, b * c, b * d])
    }
}

/// The divisor must be positive.
impl<T: Into<Self>> Div<T> for Enclosure {
    type Output = Self;

    #[inline]
    fn div(self, other: T) -> Self {
        let other = other.into();
        assert!(other.lower > 0.0);
        if self == exact(0.0) {
            return self;
        }
        let (a, b, c, d) = (self.lower, self.upper, other.lower, other.upper);
        Self::around([a / c, a / d, b / c, b / d])
    }
}

impl<T: Into<Self>> Sum<T> for Enclosure {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(exact(0.0), Add::add)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::seeded;

    /// Floats this large are whole numbers, so 128-bit integers can judge them.
    #[test]
    fn each_operation_encloses_the_exact_result() {
        let holds = |x: Enclosure, numerator: i128, denominator: i128| {
            let [lower, upper] = [x.lower, x.upper].map(|end| end as i128 * denominator);
            lower <= numerator && numerator <= upper && upper - lower <= numerator.abs() >> 48
        };
        let mut random = seeded(1);
        for _ in 0..20_000 {
            let (a, b) = (random.random_range(1 << 61..1u64 << 62), random.random());
            let (b, small): (u64, u32) = (b, random.random_range(1..200));
            let b = (b >> 8) + (1 << 56);
            let (x, wide_a, wide_b) = (Enclosure::from(a), i128::from(a), i128::from(b));
            assert!(holds(x + b, wide_a + wide_b, 1) && holds(x * b, wide_a * wide_b, 1));
            let negative = Enclosure::from(b) - a;
            assert!(holds(negative, wide_b - wide_a, 1));
            assert!(holds(negative * b, (wide_b - wide_a) * wide_b, 1));
            assert!(holds(negative / small, wide_b - wide_a, small.into()));
            assert!(holds((x * a).sqrt(), wide_a, 1));
        }
    }

    #[test]
    fn what_is_exact_stays_so_and_nothing_else_does() {
        assert_eq!(exact(3.0) + 4.0 - 7.0, exact(0.0));
        assert_eq!(exact(0.0) * 0.1 / 0.3, exact(0.0));
        assert_eq!((exact(1.0) + 1e-30).upper, 1f64.next_up());
        assert_eq!((exact(1.0) - 1e-30).lower, 1f64.next_down());
    }

    #[test]
    fn the_series_lie_close_around_libm() {
        for x in [1e-7, 1e-3, 0.2, 0.5, 0.7] {
            let (log, expected) = (exact(x).minus_log_of_complement(), -libm::log1p(-x));
            assert!(log.lower < expected && expected < log.upper);
            assert!(log.upper - log.lower < 1e-13 * x);
            let (exp, expected) = (exact(x).exp_of_minus_at_least(), libm::exp(-x));
            assert!(expected - 1e-7 < exp && exp < expected);
        }
    }
}
