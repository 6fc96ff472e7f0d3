//! Numbers and durations as people type and read them. One scanner reads the digits of them all.
//!
//! A [`Value`] is one of the millions in a file, so it is small and says if it was rounded. A
//! [`Decimal`] is a total, so it is wide and exact.

mod decimal;
mod scan;
mod slice;
mod value;

use std::time::Duration;

pub(crate) use decimal::Decimal;
pub(crate) use scan::{Inexact, Scanned};
pub use slice::Numbers;
pub use value::DecimalMark;
pub(crate) use value::{
    Unreadable, Value, is_blank, is_number, is_placeholder, mark_shown_by, shift_right,
    whole_number,
};

use crate::{Error, Result};

/// The paper's n0 = 3·5·7·11·13·17·19·23, which may be typed as `n0`.
pub(crate) const N0: u64 = 111_546_435;

/// Reads `1000000`, `1_000_000`, `1e6`, `2.5e3` or `n0`, exactly.
pub(crate) fn parse_count(text: &str) -> Result<u64> {
    let plain = text.trim().replace('_', "").to_ascii_lowercase();
    if plain == "n0" {
        return Ok(N0);
    }
    let refuse = |why: &str| Error::input(format_args!("'{text}' {why}"));
    let malformed = || refuse("is not a whole number; write it as 1000000, 1_000_000, 1e6 or n0");
    // `1.000` may be a thousand or one, so a point needs an exponent.
    let is_count = !plain.starts_with('-') && (plain.contains('e') || !plain.contains('.'));
    let number = Scanned::new(&plain)
        .filter(|_| is_count)
        .ok_or_else(malformed)?;
    match number.in_units(0).map(u64::try_from) {
        Ok(Ok(count)) => Ok(count),
        Err(Inexact::Fraction) => Err(malformed()),
        _ => Err(refuse("is too large")),
    }
}

/// Reads `10s`, `500ms`, `1.5m`, `1h 30m`, or a bare number of seconds.
pub(crate) fn parse_duration(text: &str) -> Result<Duration> {
    let parsed = match text.trim().parse::<f64>() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => humantime::parse_duration(text.trim()).ok(),
    };
    parsed.ok_or_else(|| {
        Error::input(format_args!(
            "'{text}' is not a duration; write it as 10s, 500ms, 2m or 1h"
        ))
    })
}

/// A number with commas between its thousands.
pub(crate) fn grouped(value: i128) -> String {
    Decimal::from(value).grouped()
}

/// "1 loop", "2,000 loops", "3 vertices".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let number = grouped(count as i128);
    match noun {
        _ if count == 1 => format!("1 {noun}"),
        "vertex" => format!("{number} vertices"),
        "entry" => format!("{number} entries"),
        _ => format!("{number} {noun}s"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_exact_or_refused() {
        for text in ["1500000", "1_500_000", "1.5e6", "15E5", "1.50e+6"] {
            assert_eq!(parse_count(text).unwrap(), 1_500_000, "{text}");
        }
        assert_eq!(
            parse_count("n0").unwrap(),
            3 * 5 * 7 * 11 * 13 * 17 * 19 * 23
        );
        for text in [
            "", "-1", "1.5", "1.000", "1e-1", "1e20", "e5", "1.25e1", "x",
        ] {
            assert!(parse_count(text).is_err(), "{text}");
        }
    }

    #[test]
    fn durations_take_units_or_seconds() {
        for text in ["1.5", "1.5s", "1500ms"] {
            assert_eq!(parse_duration(text).unwrap().as_millis(), 1500, "{text}");
        }
        for text in ["", "-1", "nan", "inf", "soon"] {
            assert!(parse_duration(text).is_err(), "{text}");
        }
    }

    #[test]
    fn thousands_are_grouped() {
        assert_eq!(grouped(-686_785), "-686,785");
        assert_eq!(grouped(1000), "1,000");
        assert_eq!(grouped(0), "0");
    }
}
