//! Exact decimal numbers, for totals in the user's own units.
//!
//! A results folder is read without its instances, so it cannot hold totals in any one instance's
//! fixed point.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Sub};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

use super::scan::Scanned;

/// Digits kept, which leaves an `i128` room for one addition. No total has so many.
const DIGITS: usize = 37;
const LIMIT: u128 = 10u128.pow(DIGITS as u32);
/// Beyond this many padding zeros a number is written with an exponent.
const MOST_ZEROS: i32 = 40;

/// `units × 10^exponent`, with no trailing zero in `units`, so that equal values are identical.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Decimal {
    units: i128,
    exponent: i32,
}

impl Decimal {
    pub(crate) const ZERO: Self = Self {
        units: 0,
        exponent: 0,
    };

    pub(crate) fn new(mut units: i128, mut exponent: i32) -> Self {
        while units != 0 && (units % 10 == 0 || units.unsigned_abs() >= LIMIT) {
            units /= 10;
            exponent += 1;
        }
        if units == 0 {
            Self::ZERO
        } else {
            Self { units, exponent }
        }
    }

    /// The number of digits after the decimal point.
    pub(crate) fn places(self) -> i32 {
        (-self.exponent).max(0)
    }

    pub(crate) fn to_f64(self) -> f64 {
        format!("{}e{}", self.units, self.exponent)
            .parse()
            .unwrap_or(f64::NAN)
    }

    /// With commas between the thousands.
    pub(crate) fn grouped(self) -> String {
        let mut text = self.to_string();
        if text.contains('e') {
            return text;
        }
        let first = usize::from(text.starts_with('-'));
        let mut end = text.find('.').unwrap_or(text.len());
        while end > first + 3 {
            end -= 3;
            text.insert(end, ',');
        }
        text
    }

    pub(crate) fn checked_mul(self, other: Self) -> Option<Self> {
        let units = self.units.checked_mul(other.units)?;
        Some(Self::new(units, self.exponent + other.exponent))
    }

    /// The quotient, rounded to two more places than `self` has.
    pub(crate) fn divided_by(self, count: usize) -> Self {
        let finest = self.exponent.min(0) - 2;
        let (units, _, exponent) = self.aligned(Self {
            units: 1,
            exponent: finest,
        });
        let count = count as i128;
        Self::new((2 * units + count * units.signum()) / (2 * count), exponent)
    }

    /// Both numbers in one unit: exactly, unless that takes more than `DIGITS` digits.
    fn aligned(self, other: Self) -> (i128, i128, i32) {
        if self.exponent < other.exponent {
            let (b, a, exponent) = other.aligned(self);
            return (a, b, exponent);
        }
        let (mut coarse, mut exponent) = (self.units, self.exponent);
        while exponent > other.exponent && coarse.unsigned_abs() < LIMIT / 10 {
            coarse *= 10;
            exponent -= 1;
        }
        let lost = 10i128.checked_pow(exponent.abs_diff(other.exponent));
        (coarse, lost.map_or(0, |lost| other.units / lost), exponent)
    }
}

impl From<i128> for Decimal {
    fn from(whole: i128) -> Self {
        Self::new(whole, 0)
    }
}

impl Add for Decimal {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (a, b, exponent) = self.aligned(other);
        Self::new(a + b, exponent)
    }
}

impl Sub for Decimal {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        let (a, b, exponent) = self.aligned(other);
        Self::new(a - b, exponent)
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let (a, b, _) = self.aligned(*other);
        a.cmp(&b)
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The text is not a decimal number of at most `DIGITS` significant digits.
#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a number")]
pub(crate) struct NotANumber(String);

impl FromStr for Decimal {
    type Err = NotANumber;

    fn from_str(text: &str) -> Result<Self, NotANumber> {
        parse(text).ok_or_else(|| NotANumber(text.to_owned()))
    }
}

fn parse(text: &str) -> Option<Decimal> {
    let scanned = Scanned::new(text).filter(|scanned| !scanned.is_cut)?;
    let number = Decimal::new(scanned.units, i16::try_from(scanned.exponent).ok()?.into());
    scanned
        .in_units(number.exponent.into())
        .is_ok()
        .then_some(number)
}

/// Every digit, as a valid JSON number.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.units < 0 { "-" } else { "" };
        let digits = self.units.unsigned_abs().to_string();
        let shift = self.exponent.unsigned_abs() as usize;
        if self.exponent.abs() > MOST_ZEROS {
            write!(f, "{sign}{digits}e{}", self.exponent)
        } else if self.exponent >= 0 {
            write!(f, "{sign}{digits}{}", "0".repeat(shift))
        } else {
            let padded = format!("{digits:0>width$}", width = shift + 1);
            let (whole, fraction) = padded.split_at(padded.len() - shift);
            write!(f, "{sign}{whole}.{fraction}")
        }
    }
}

/// As raw JSON, since serde's own numbers hold too few digits.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let number = RawValue::from_string(self.to_string()).map_err(serde::ser::Error::custom)?;
        number.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let number = <&RawValue>::deserialize(deserializer)?;
        number.get().parse().map_err(serde::de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Decimal {
        text.parse().unwrap()
    }

    #[test]
    fn text_and_json_keep_every_digit() {
        for text in [
            "0",
            "-0.001",
            "1512.710629",
            "53630718093827171830291",
            "1200",
            "15e-300",
        ] {
            assert_eq!(number(text).to_string(), text);
            let json = serde_json::to_string(&number(text)).unwrap();
            assert_eq!(json, text);
            assert_eq!(
                serde_json::from_str::<Decimal>(&json).unwrap(),
                number(text)
            );
        }
        assert_eq!(number("+1.50E+2"), number("150"));
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", ".", "-", "1e", "1.2.3", "--1", "1e99999", "nan", "0x0"] {
            assert!(text.parse::<Decimal>().is_err(), "{text}");
        }
    }

    #[test]
    fn arithmetic_agrees_with_integers_in_thousandths() {
        let values = [-120_000, -1, 0, 7, 250, 1_000, 10i128.pow(27) + 1];
        for a in values {
            for b in values {
                let (x, y) = (Decimal::new(a, -3), Decimal::new(b, -3));
                assert_eq!(x + y, Decimal::new(a + b, -3));
                assert_eq!(x - y, Decimal::new(a - b, -3));
                assert_eq!(x.cmp(&y), a.cmp(&b));
            }
        }
    }

    #[test]
    fn far_apart_magnitudes_compare_without_overflow() {
        assert!(number("1e300") > number("1e-300"));
        assert!(number("1e-300") > Decimal::ZERO);
        assert_eq!(number("3e300").divided_by(2), number("1.5e300"));
    }

    #[test]
    fn quotients_gain_two_places() {
        assert_eq!(number("2000").divided_by(3), number("666.67"));
        assert_eq!(number("-0.2").divided_by(3), number("-0.067"));
    }
}
