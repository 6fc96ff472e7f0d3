//! Numbers and durations as people type and read them.

mod decimal;

use std::time::Duration;

pub use decimal::DecimalMark;
pub(crate) use decimal::{
    Decimal, Unreadable, is_number, is_placeholder, mark_shown_by, shift_right, whole_number,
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
    let (mantissa, exponent) = plain.split_once('e').unwrap_or((&plain, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let digits = format!("{}{fraction}", whole.strip_prefix('+').unwrap_or(whole));
    // `1.000` may be a thousand or one, so a point needs an exponent.
    let stray_point = mantissa.contains('.') && !plain.contains('e');
    if stray_point || digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(malformed());
    }
    let zeros = (exponent.parse::<u32>().ok())
        .and_then(|exponent| exponent.checked_sub(fraction.len() as u32))
        .ok_or_else(malformed)?;
    (digits.parse::<u64>().ok())
        .and_then(|value| value.checked_mul(10u64.checked_pow(zeros)?))
        .ok_or_else(|| refuse("is too large"))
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
    let digits = value.unsigned_abs().to_string();
    let mut text = String::from(if value < 0 { "-" } else { "" });
    for (place, digit) in digits.chars().enumerate() {
        if place > 0 && (digits.len() - place).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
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
