//! The values in files, as people type them, held exactly to 18 significant digits.

use serde::{Deserialize, Serialize};

use super::scan::Scanned;

/// Mantissas stay below this, so that two of them add up within an `i64`.
const MANTISSA_BOUND: i128 = 10i128.pow(18);
/// Far beyond the range of any floating-point number that a file was printed from.
const MAX_EXPONENT: i64 = 5000;

/// The character between the whole and the fractional part of a number.
///
/// ```
/// use corrclust::{DecimalMark, Instance, Oracle, ReadOptions};
///
/// let options = ReadOptions::default().decimal(DecimalMark::Comma);
/// let instance = Instance::read("a\tb\t-1,250\n".as_bytes(), &options)?;
/// assert_eq!(instance.scale().format(instance.weight(0, 1).into()), "-1.25");
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1,234 is over a thousand
    Point,
    /// 1,234 is under two
    Comma,
}

/// `mantissa × 10^exponent`. The mantissa has no trailing zero, so equal numbers compare equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Value {
    pub mantissa: i64,
    pub exponent: i16,
    /// Whether digits were lost on the way.
    pub rounded: bool,
}

/// Why a text is not a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unreadable {
    NotANumber,
    OutOfRange,
    /// As `1,234`, with no sign of what the comma is.
    AmbiguousComma,
}

impl Value {
    pub const ZERO: Self = Self::small(0);
    pub const ONE: Self = Self::small(1);
    pub const MINUS_ONE: Self = Self::small(-1);
    /// Stands where a pair has no value. No real mantissa is this large.
    pub const BLANK: Self = Self::small(i64::MAX);

    const fn small(digit: i64) -> Self {
        Self {
            mantissa: digit,
            exponent: 0,
            rounded: false,
        }
    }

    pub fn new(mut mantissa: i128, mut exponent: i16, mut rounded: bool) -> Self {
        if mantissa.abs() >= MANTISSA_BOUND {
            let excess = mantissa.abs().ilog10() - 17;
            rounded |= mantissa % 10i128.pow(excess) != 0;
            mantissa = shift_right(mantissa, excess);
            exponent += excess as i16;
        }
        let mut mantissa = mantissa as i64;
        if mantissa == 0 {
            exponent = 0;
        }
        while mantissa != 0 && mantissa % 10 == 0 {
            mantissa /= 10;
            exponent += 1;
        }
        Self {
            mantissa,
            exponent,
            rounded,
        }
    }

    /// Reads `text`. `mark` settles only `1,234` and `1.234`; every other form speaks for itself.
    #[inline]
    pub fn parse(text: &str, mark: Option<DecimalMark>) -> Result<Self, Unreadable> {
        // Most weights are one digit.
        match *text.as_bytes() {
            [digit @ b'1'..=b'9'] => return Ok(Self::small((digit - b'0').into())),
            [b'-', digit @ b'1'..=b'9'] => return Ok(Self::small(-i64::from(digit - b'0'))),
            _ => {}
        }
        if mark != Some(DecimalMark::Comma)
            && let Some(plain) = Self::parse_plain(text)
        {
            return plain;
        }
        let plain = respell(text, mark)?;
        Self::parse_plain(&plain).unwrap_or(Err(Unreadable::NotANumber))
    }

    #[inline]
    fn parse_plain(text: &str) -> Option<Result<Self, Unreadable>> {
        let number = Scanned::new(text)?;
        Some(match number.exponent.abs() {
            ..=MAX_EXPONENT => Ok(Self::new(
                number.units,
                number.exponent as i16,
                number.is_cut,
            )),
            _ => Err(Unreadable::OutOfRange),
        })
    }

    /// The shortest decimal that reads back as `value`, which must be finite.
    pub fn from_f64(value: f64) -> Self {
        Self::parse(&format!("{value:e}"), None).unwrap_or(Self::ZERO)
    }

    pub fn to_f64(self) -> f64 {
        self.mantissa as f64 * libm::exp10(f64::from(self.exponent))
    }

    /// The value, if it is a whole number that is not negative.
    pub fn to_u64(self) -> Option<u64> {
        let factor = 10u64.checked_pow(u32::try_from(self.exponent).ok()?)?;
        u64::try_from(self.mantissa)
            .ok()?
            .checked_mul(factor)
            .filter(|_| !self.rounded)
    }

    pub fn negated(self) -> Self {
        Self {
            mantissa: -self.mantissa,
            ..self
        }
    }

    /// The quotient, to 18 significant digits.
    pub fn divided_by(self, count: usize) -> Self {
        let (scaled, count) = (i128::from(self.mantissa) * 10i128.pow(20), count as i128);
        Self::new(
            scaled / count,
            self.exponent - 20,
            self.rounded || scaled % count != 0,
        )
    }

    pub fn exceeds(self, other: Self) -> bool {
        self.plus(other.negated()).mantissa > 0
    }

    pub fn plus(self, other: Self) -> Self {
        let rounded = self.rounded || other.rounded;
        let (coarse, fine) = match (self.mantissa, other.mantissa) {
            (0, _) => return Self { rounded, ..other },
            (_, 0) => return Self { rounded, ..self },
            _ if self.exponent >= other.exponent => (self, other),
            _ => (other, self),
        };
        // An i128 has room to shift by 19 digits; what lies further down cannot be kept anyway.
        let gap = u32::from(coarse.exponent.abs_diff(fine.exponent));
        let shift = gap.min(19);
        let sum = i128::from(coarse.mantissa) * 10i128.pow(shift)
            + shift_right(fine.mantissa.into(), gap - shift);
        Self::new(sum, coarse.exponent - shift as i16, rounded || gap > shift)
    }
}

/// `value / 10^digits`, with halves rounded away from zero.
pub(crate) fn shift_right(value: i128, digits: u32) -> i128 {
    match 10i128.checked_pow(digits) {
        Some(divisor) => value.saturating_add(value.signum() * (divisor / 2)) / divisor,
        None => 0,
    }
}

/// Whether `text` is a number under either decimal mark.
pub(crate) fn is_number(text: &str) -> bool {
    Value::parse(text, Some(DecimalMark::Point)) != Err(Unreadable::NotANumber)
}

/// The value of a whole number that is not negative, however it is spelled.
pub(crate) fn whole_number(text: &str) -> Option<u64> {
    text.parse()
        .ok()
        .or_else(|| Value::parse(text, None).ok()?.to_u64())
}

/// Whether `text` is what programs and people write where a number is missing.
pub(crate) fn is_placeholder(text: &str) -> bool {
    const WORDS: [&str; 10] = [
        "", "\\N", "na", "n/a", "nan", "null", "none", "inf", "infinity", "<na>",
    ];
    let word = text.trim_start_matches(['-', '+', '?', '.', '–', '—']);
    WORDS.iter().any(|known| word.eq_ignore_ascii_case(known))
        || word.starts_with('#') && (word.ends_with(['!', '?']) || word == "#N/A")
}

/// Whether a cell says that its pair has no value.
pub(crate) fn is_blank(cell: &str) -> bool {
    is_placeholder(cell) && !cell.to_ascii_lowercase().contains("inf")
}

/// The decimal mark that a sample of numbers shows, unless it shows both or neither.
pub(crate) fn mark_shown_by<'a>(numbers: impl Iterator<Item = &'a str>) -> Option<DecimalMark> {
    let (mut point, mut comma) = (false, false);
    for text in numbers.filter(|text| text.contains(['.', ','])) {
        let readings = [DecimalMark::Point, DecimalMark::Comma].map(|m| respell(text, Some(m)));
        if readings[0] == readings[1] && is_number(text) {
            let is_last_point = text.rfind('.') > text.rfind(',');
            // A point with no digit after it, as in `3.` and `1.E-05`, groups no thousands.
            let is_bare = text
                .split(['e', 'E'])
                .next()
                .is_some_and(|digits| digits.ends_with('.'));
            let is_fraction =
                is_bare || readings[0].as_ref().is_ok_and(|plain| plain.contains('.'));
            point |= is_last_point == is_fraction;
            comma |= is_last_point != is_fraction;
        }
    }
    (point != comma).then_some(if point {
        DecimalMark::Point
    } else {
        DecimalMark::Comma
    })
}

/// Rewrites a number as a program would have printed it.
fn respell(text: &str, mark: Option<DecimalMark>) -> Result<String, Unreadable> {
    if text.len() > 1000 {
        return Err(Unreadable::NotANumber);
    }
    let ascii = text.chars().map(to_ascii).collect::<Option<String>>();
    let ascii = ascii.ok_or(Unreadable::NotANumber)?;
    // Accountants write -2 as (2) or as 2-.
    let bracketed = ascii
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    let negative = bracketed
        .or(ascii.strip_prefix('-'))
        .or(ascii.strip_suffix('-'));
    let sign = if negative.is_some() { "-" } else { "" };
    let unsigned = negative
        .or(ascii.strip_prefix('+'))
        .unwrap_or(&ascii)
        .trim();
    let (digits, exponent) = match unsigned.strip_suffix('%') {
        Some(percent) => (percent.trim_end(), "e-2"),
        None => unsigned.split_at(unsigned.find('e').unwrap_or(unsigned.len())),
    };
    let (whole, fraction) = match digits.rfind(['.', ',']) {
        Some(at) if is_decimal_mark(digits, at, mark)? => (&digits[..at], &digits[at + 1..]),
        _ => (digits, ""),
    };
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if !(is_digits(whole) || is_grouped(whole)) || !is_digits(fraction) {
        return Err(Unreadable::NotANumber);
    }
    let whole = whole.replace(['.', ',', ' '], "");
    let point = if fraction.is_empty() { "" } else { "." };
    Ok(format!("{sign}{whole}{point}{fraction}{exponent}"))
}

fn to_ascii(character: char) -> Option<char> {
    match character {
        '0'..='9' | '.' | ',' | '+' | '-' | '(' | ')' | '%' | 'e' => Some(character),
        'E' => Some('e'),
        '\u{2212}' | '\u{2010}'..='\u{2014}' => Some('-'),
        ' ' | '\u{A0}' | '\u{2009}' | '\u{202F}' | '\'' | '’' => Some(' '),
        // Full-width forms.
        '\u{FF01}'..='\u{FF5E}' => to_ascii(char::from_u32(u32::from(character) - 0xFEE0)?),
        _ => None,
    }
}

/// Whether the last point or comma of `digits`, at `at`, starts a fraction.
fn is_decimal_mark(digits: &str, at: usize, mark: Option<DecimalMark>) -> Result<bool, Unreadable> {
    if !is_grouped(digits) {
        return Ok(true);
    }
    if digits[..at].contains(['.', ',']) {
        return Ok(false);
    }
    match (digits.as_bytes()[at], mark) {
        (b',', None) => Err(Unreadable::AmbiguousComma),
        (b',', Some(mark)) => Ok(mark == DecimalMark::Comma),
        (_, mark) => Ok(mark != Some(DecimalMark::Comma)),
    }
}

/// Whether `text` is a whole number in groups of three, with one kind of separator.
fn is_grouped(text: &str) -> bool {
    let Some(separator) = text.chars().find(|character| ".,' ".contains(*character)) else {
        return false;
    };
    !text.starts_with('0')
        && text.split(separator).enumerate().all(|(index, group)| {
            let shortest = if index == 0 { 1 } else { 3 };
            (shortest..=3).contains(&group.len()) && group.bytes().all(|b| b.is_ascii_digit())
        })
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::seeded;

    fn number(text: &str) -> Value {
        Value::parse(text, None).unwrap()
    }

    #[test]
    fn spellings_agree() {
        let spellings = [
            "-1.2345E+3",
            "−1234,5",
            "-1,234.5",
            "-1.234,50",
            "-1\u{A0}234,5",
            "-1'234.5",
            "(1234.5)",
            "1234.5-",
            "- 1234.5",
            "－１２３４．５",
            "-123450%",
            "-.12345e4",
        ];
        for text in spellings {
            assert_eq!(number(text), number("-1234.5"), "{text}");
        }
    }

    #[test]
    fn other_text_is_no_number() {
        let texts = [
            "",
            "-",
            ".",
            "e5",
            "1e",
            "1.2.3",
            "1,23,4",
            "--1",
            "1 2",
            "0x1",
            "2020-01-01",
        ];
        for text in texts {
            assert!(!is_number(text), "{text}");
        }
        assert_eq!(Value::parse("1e9999", None), Err(Unreadable::OutOfRange));
    }

    #[test]
    fn three_digits_after_a_comma_need_evidence() {
        assert_eq!(Value::parse("1,234", None), Err(Unreadable::AmbiguousComma));
        assert_eq!(
            Value::parse("1,234", Some(DecimalMark::Point)),
            Ok(number("1234"))
        );
        assert_eq!(
            Value::parse("1.234", Some(DecimalMark::Comma)),
            Ok(number("1234"))
        );
        assert_eq!(number("0,234"), number("0.234"));
        let shown = |texts: &[&str]| mark_shown_by(texts.iter().copied());
        assert_eq!(shown(&["1,234", "7"]), None);
        assert_eq!(shown(&["1,234", "0,5"]), Some(DecimalMark::Comma));
        assert_eq!(shown(&["1,234", "1,000,000"]), Some(DecimalMark::Point));
        assert_eq!(shown(&["1.5", "0,5"]), None);
        assert_eq!(shown(&["3.", "1.E-05"]), Some(DecimalMark::Point));
    }

    #[test]
    fn parsing_and_adding_agree_with_floating_point() {
        let mut random = seeded(1);
        let mut draw = || random.random_range(-1.0..1.0) * 10f64.powi(random.random_range(-30..30));
        for _ in 0..5000 {
            let (a, b) = (draw(), draw());
            let sum = number(&format!("{a:.40e}")).plus(number(&format!("{b}")));
            assert!(
                (sum.to_f64() - (a + b)).abs() <= 1e-14 * (a.abs() + b.abs()),
                "{a} + {b}"
            );
        }
        assert_eq!(number("0.1").plus(number("0.2")), number("0.3"));
        assert!(number("1e30").plus(number("1")).rounded);
        assert!(number("0.1234567890123456789").rounded);
    }
}
