//! An axis: where a value falls along it, and round numbers to mark on it.

use crate::number::Decimal;
use crate::sort::sort_by;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scale {
    Linear,
    /// Linear from zero to one.
    Share,
    /// For values above zero.
    Log,
    /// Logarithmic on both sides of zero, and linear up to the least power of ten in the data.
    SignedLog,
}

impl Scale {
    /// Logarithmic if the values span more than two powers of ten and crowd at the low end.
    pub(super) fn suiting(mut values: Vec<f64>) -> Self {
        sort_by(&mut values, f64::total_cmp);
        match values[..] {
            [low, .., high] if low > 0.0 && high >= 100.0 * low => {
                if values[(values.len() - 1) / 2] < high / 5.0 {
                    Self::Log
                } else {
                    Self::Linear
                }
            }
            _ => Self::Linear,
        }
    }

    pub(super) fn shows(self, value: f64) -> bool {
        value.is_finite() && (self != Self::Log || value > 0.0)
    }
}

pub(super) struct Axis {
    scale: Scale,
    /// The power of ten at which `SignedLog` turns logarithmic.
    knee: i32,
    /// The ends, after `warp`.
    low: f64,
    high: f64,
    whole: bool,
}

impl Axis {
    /// The axis that holds `values`, of which there is at least one.
    pub(super) fn fitting(scale: Scale, values: &[f64]) -> Self {
        if scale == Scale::Share {
            return Self::fitting(Scale::Linear, &[0.0, 0.5, 1.0]);
        }
        let sizes = values
            .iter()
            .map(|value| value.abs())
            .filter(|&size| size > 0.0);
        let knee = sizes
            .reduce(f64::min)
            .map_or(0, |least| least.log10().floor() as i32);
        let whole = values.iter().all(|value| value.fract() == 0.0);
        let mut axis = Self {
            scale,
            knee,
            low: 0.0,
            high: 0.0,
            whole,
        };
        let warped = || values.iter().map(|&value| axis.warp(value));
        let (low, high) = (
            warped().fold(f64::MAX, f64::min),
            warped().fold(f64::MIN, f64::max),
        );
        (axis.low, axis.high) = match scale {
            Scale::Linear if high - low > 1e-12 * high.abs() => (low, high),
            Scale::Linear if low == 0.0 => (0.0, 1.0),
            Scale::Linear | Scale::Share => (low - low.abs() / 2.0, high + high.abs() / 2.0),
            Scale::Log => (low.floor(), high.ceil().max(low.floor() + 1.0)),
            Scale::SignedLog if low == 0.0 && high == 0.0 => (0.0, 1.0),
            Scale::SignedLog => (low.floor().min(0.0), high.ceil().max(0.0)),
        };
        axis
    }

    fn warp(&self, value: f64) -> f64 {
        match self.scale {
            Scale::Linear | Scale::Share => value,
            Scale::Log => value.log10(),
            Scale::SignedLog => {
                let ratio = value / 10f64.powi(self.knee);
                if ratio.abs() <= 1.0 {
                    ratio
                } else {
                    (1.0 + ratio.abs().log10()).copysign(ratio)
                }
            }
        }
    }

    /// From 0 at the low end to 1 at the high end.
    pub(super) fn share(&self, value: f64) -> f64 {
        (self.warp(value) - self.low) / (self.high - self.low)
    }

    /// At most about `most` marks, each as its share and its label.
    pub(super) fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let span = self.high - self.low;
        let multiples = |step: f64| {
            (self.low / step - 1e-9).ceil() as i64..=(self.high / step + 1e-9).floor() as i64
        };
        if self.scale == Scale::Linear {
            let least = (span / most as f64).max(if self.whole { 1.0 } else { 0.0 });
            let power = least.log10().floor() as i32;
            let fits = |&digit: &i64| digit as f64 * 10f64.powi(power) >= least;
            let digit = [1, 2, 5].into_iter().find(fits).unwrap_or(10);
            let values = multiples(digit as f64 * 10f64.powi(power)).take(2 * most);
            let values = values.map(|k| Decimal::new(i128::from(k) * i128::from(digit), power));
            return values
                .map(|v| (self.share(v.to_f64()), with_minus(v.grouped())))
                .collect();
        }
        let step = (span / most as f64).ceil();
        let (least, greatest) = match self.scale {
            Scale::Log => (self.low as i32, self.high as i32),
            _ => (self.knee, self.knee + self.high.max(-self.low) as i32 - 1),
        };
        let power_of_ten = |power| match least >= -3 && greatest <= 4 {
            true => Decimal::new(1, power).grouped(),
            false => raised_ten(power),
        };
        let marks = multiples(step).take(2 * most).map(|k| {
            let at = k as i32 * step as i32;
            let label = match self.scale {
                Scale::SignedLog if at == 0 => "0".into(),
                Scale::SignedLog if at < 0 => format!("−{}", power_of_ten(self.knee - at - 1)),
                Scale::SignedLog => power_of_ten(self.knee + at - 1),
                _ => power_of_ten(at),
            };
            ((f64::from(at) - self.low) / span, label)
        });
        marks.collect()
    }
}

fn with_minus(number: String) -> String {
    number.replace('-', "−")
}

fn raised_ten(power: i32) -> String {
    let raised = |c: char| {
        c.to_digit(10)
            .and_then(|d| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(d as usize))
    };
    "10".chars()
        .chain(power.to_string().chars().map(|c| raised(c).unwrap_or('⁻')))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: Scale, values: &[f64]) -> String {
        let axis = Axis::fitting(scale, values);
        let ticks = axis.ticks(6);
        let shares = values
            .iter()
            .map(|&v| axis.share(v))
            .chain(ticks.iter().map(|tick| tick.0));
        shares.for_each(|share| assert!((-1e-9..=1.0 + 1e-9).contains(&share)));
        ticks
            .into_iter()
            .map(|(_, label)| label)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn marks_are_round_and_within_the_axis() {
        assert_eq!(
            labels(Scale::Linear, &[0.0, 0.35, 1.0]),
            "0 0.2 0.4 0.6 0.8 1"
        );
        assert_eq!(
            labels(Scale::Linear, &[111_546_434.0, 111_546_435.0]),
            "111,546,434 111,546,435"
        );
        assert_eq!(
            labels(Scale::Log, &[15.0, 2e6]),
            "10¹ 10² 10³ 10⁴ 10⁵ 10⁶ 10⁷"
        );
        assert_eq!(
            labels(Scale::SignedLog, &[-150.0, 0.0, 20.0]),
            "−1,000 −100 −10 0 10 100"
        );
    }

    #[test]
    fn a_single_value_still_has_an_axis() {
        assert_eq!(labels(Scale::Linear, &[0.0]), "0 1");
        assert_eq!(labels(Scale::Linear, &[4.0]), "2 3 4 5 6");
        assert_eq!(labels(Scale::Log, &[3.0]), "1 10");
        assert_eq!(labels(Scale::SignedLog, &[0.0]), "0 1");
    }
}
