//! The one parser of digits, under counts, totals and the values in files.

/// Below this, another digit cannot overflow.
const ROOMY: i128 = 10i128.pow(37);

/// `units × 10^exponent`, as a text spells it.
pub(crate) struct Scanned {
    pub units: i128,
    pub exponent: i64,
    /// Whether digits other than zero did not fit.
    pub is_cut: bool,
}

impl Scanned {
    /// Reads a sign, digits with at most one point, and an exponent; `None` for any other form.
    #[inline]
    pub fn new(text: &str) -> Option<Self> {
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        let mut exponent = 0i64;
        let (mut after_point, mut any_digit, mut is_cut) = (false, false, false);
        // The first 18 digits fit in 64 bits, which are quicker.
        let (mut short, mut start) = (0i64, 0);
        for byte in digits.bytes().take(18) {
            match byte {
                b'0'..=b'9' => {
                    short = short * 10 + i64::from(byte - b'0');
                    (exponent, any_digit) = (exponent - i64::from(after_point), true);
                }
                b'.' if !after_point => after_point = true,
                _ => break,
            }
            start += 1;
        }
        let mut units = i128::from(short);
        for (at, byte) in digits.bytes().enumerate().skip(start) {
            let digit = i128::from(byte.wrapping_sub(b'0'));
            match byte {
                b'0'..=b'9' if units < ROOMY || !is_cut && units <= (i128::MAX - digit) / 10 => {
                    units = units * 10 + digit;
                    exponent -= i64::from(after_point);
                    any_digit = true;
                }
                b'0'..=b'9' => {
                    is_cut |= digit != 0;
                    exponent += i64::from(!after_point);
                }
                b'.' if !after_point => after_point = true,
                b'e' | b'E' => {
                    exponent += i64::from(digits[at + 1..].parse::<i32>().ok()?);
                    break;
                }
                _ => return None,
            }
        }
        let units = if text.starts_with('-') { -units } else { units };
        any_digit.then_some(Self {
            units,
            exponent,
            is_cut,
        })
    }

    /// The number in units of `10^exponent`, or why it has no exact value in them.
    pub fn in_units(&self, exponent: i64) -> Result<i128, Inexact> {
        let shift = self.exponent - exponent;
        let factor = 10i128.checked_pow(shift.unsigned_abs().min(100) as u32);
        match factor {
            _ if self.units == 0 => Ok(0),
            Some(factor) if shift >= 0 && !self.is_cut => {
                self.units.checked_mul(factor).ok_or(Inexact::TooLarge)
            }
            _ if shift > 0 => Err(Inexact::TooLarge),
            Some(factor) if self.units % factor == 0 && !self.is_cut => Ok(self.units / factor),
            _ => Err(Inexact::Fraction),
        }
    }
}

pub(crate) enum Inexact {
    Fraction,
    TooLarge,
}
