//! The link between integer weights and the user's own units.

use crate::error::{Error, Result};
use crate::format::shown;
use crate::number::{Decimal, Inexact, Scanned};
use crate::{Total, Weight};

/// Numbers that need more zeros than this are written with an exponent.
const MAX_ZEROS: usize = 24;

/// The power of ten that one unit of integer weight stands for.
///
/// Value weights become integers once, when they are read. A `Scale` turns totals back.
///
/// ```
/// use corrclust::{Instance, Oracle, ReadOptions};
///
/// let instance = Instance::read("a b 0.25\nb c -1.5\n".as_bytes(), &ReadOptions::default())?;
/// assert_eq!(instance.weight(0, 1), 25);
/// assert_eq!(instance.scale().format(175), "1.75");
/// assert_eq!(instance.scale().parse("1.75")?, 175);
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scale {
    pub(crate) exponent: i16,
    /// Whether any weight differs from what the input says.
    pub(crate) is_rounded: bool,
}

impl Scale {
    pub(super) fn of(exponent: i16) -> Self {
        Self {
            exponent,
            is_rounded: false,
        }
    }

    /// The exact value of `total` in the user's units, as a valid JSON number.
    pub fn format(self, total: Total) -> String {
        let digits = total.unsigned_abs().to_string();
        let significant = digits.trim_end_matches('0');
        if significant.is_empty() {
            return digits;
        }
        let sign = if total < 0 { "-" } else { "" };
        // The decimal point belongs after this many of the digits.
        let point = digits.len() as isize + isize::from(self.exponent);
        let length = significant.len() as isize;
        if point >= length && (self.exponent <= 0 || point - length <= MAX_ZEROS as isize) {
            format!(
                "{sign}{significant}{}",
                "0".repeat((point - length) as usize)
            )
        } else if 0 < point && point < length {
            let (whole, fraction) = significant.split_at(point as usize);
            format!("{sign}{whole}.{fraction}")
        } else if point <= 0 && point.unsigned_abs() <= MAX_ZEROS {
            format!("{sign}0.{}{significant}", "0".repeat(point.unsigned_abs()))
        } else {
            let (first, rest) = significant.split_at(1);
            let mark = if rest.is_empty() { "" } else { "." };
            format!("{sign}{first}{mark}{rest}e{}", point - 1)
        }
    }

    /// The total that [`format`](Self::format) would write as `text`.
    ///
    /// # Errors
    /// If `text` is no number, is too large, or is not a whole number of units.
    pub fn parse(self, text: &str) -> Result<Total> {
        let refuse = |cause: &str| Error::input(format!("{} {cause}", shown(text)));
        let number = Scanned::new(text.trim()).ok_or_else(|| refuse("is not a number"))?;
        number
            .in_units(self.exponent.into())
            .map_err(|why| match why {
                Inexact::TooLarge => refuse("is too large"),
                Inexact::Fraction => refuse(&format!(
                    "is not a multiple of {}, the unit of weight",
                    self.format(1)
                )),
            })
    }

    /// The nearest floating-point value of `total` in the user's units.
    pub fn to_f64(self, total: Total) -> f64 {
        self.decimal(total).to_f64()
    }

    /// `total` in the user's units.
    pub(crate) fn decimal(self, total: Total) -> Decimal {
        Decimal::new(total, self.exponent.into())
    }

    /// The integer weight of the user's 1, if there is one.
    pub(crate) fn one(self) -> Option<Weight> {
        10i64.checked_pow(u32::try_from(-self.exponent).ok()?)
    }

    /// Whether `weight` is a whole number in the user's units.
    pub(crate) fn is_whole(self, weight: Weight) -> bool {
        self.decimal(weight.into()).places() == 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn totals_are_written_exactly_and_read_back() {
        let cases = [
            (0, -3, "0"),
            (1200, 0, "1200"),
            (-1200, -2, "-12"),
            (1205, -2, "12.05"),
            (1, -12, "0.000000000001"),
            (150, -302, "1.5e-300"),
            (3, 2, "300"),
            (3, 200, "3e200"),
            (Total::MAX, 0, "170141183460469231731687303715884105727"),
        ];
        for (total, exponent, text) in cases {
            assert_eq!(Scale::of(exponent).format(total), text);
            assert_eq!(Scale::of(exponent).parse(text).unwrap(), total);
        }
    }

    #[test]
    fn what_is_no_total_is_refused() {
        for text in ["", "x", "1.25", "1e99", "1e", "--1", "1e-2147483648"] {
            assert!(Scale::of(-1).parse(text).is_err(), "{text}");
        }
    }
}
