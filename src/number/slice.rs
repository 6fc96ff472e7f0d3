//! Numbers that are already in memory, of whichever type.

use super::value::Value;

/// The values of an instance in memory: a slice, array or vector of `f64`, `f32` or `i64`.
///
/// A floating-point number stands for the shortest decimal that gives it back, so `0.1` is a tenth
/// in either width, as it would be in a file. NaN is a missing value.
#[derive(Clone, Copy, Debug)]
pub struct Numbers<'a>(Slice<'a>);

#[derive(Clone, Copy, Debug)]
enum Slice<'a> {
    Double(&'a [f64]),
    Single(&'a [f32]),
    Whole(&'a [i64]),
    Absent,
}

impl Numbers<'_> {
    /// No values: listed pairs are friends and all others enemies, as in a file without weights.
    pub const NONE: Self = Self(Slice::Absent);

    pub(crate) fn are_absent(self) -> bool {
        matches!(self.0, Slice::Absent)
    }

    pub(crate) fn len(self) -> usize {
        match self.0 {
            Slice::Double(numbers) => numbers.len(),
            Slice::Single(numbers) => numbers.len(),
            Slice::Whole(numbers) => numbers.len(),
            Slice::Absent => 0,
        }
    }

    #[inline]
    pub(crate) fn float(self, at: usize) -> f64 {
        match self.0 {
            Slice::Double(numbers) => numbers[at],
            Slice::Single(numbers) => numbers[at].into(),
            Slice::Whole(numbers) => numbers[at] as f64,
            Slice::Absent => 1.0,
        }
    }

    /// The number as a decimal, which is blank for NaN. An infinity has none.
    #[inline]
    pub(crate) fn value(self, at: usize) -> Option<Value> {
        match self.whole(at) {
            Some(whole) => Some(Value::new(whole.into(), 0, false)),
            None if self.float(at).is_nan() => Some(Value::BLANK),
            None => Value::parse(self.shortest(at, &mut zmij::Buffer::new()), None).ok(),
        }
    }

    /// The number as a file would have it.
    pub(crate) fn text(self, at: usize) -> String {
        match self.whole(at) {
            Some(whole) => itoa::Buffer::new().format(whole).into(),
            None => self.shortest(at, &mut zmij::Buffer::new()).into(),
        }
    }

    /// The number, if it is whole and its type could hold its neighbours too.
    #[inline]
    pub(crate) fn whole(self, at: usize) -> Option<i64> {
        let digits = match self.0 {
            Slice::Whole(numbers) => return Some(numbers[at]),
            Slice::Single(_) => f32::MANTISSA_DIGITS,
            Slice::Double(_) | Slice::Absent => f64::MANTISSA_DIGITS,
        };
        let whole = self.float(at) as i64;
        (whole as f64 == self.float(at) && whole.unsigned_abs() <= 1 << digits).then_some(whole)
    }

    fn shortest(self, at: usize, buffer: &mut zmij::Buffer) -> &str {
        match self.0 {
            Slice::Single(numbers) => buffer.format(numbers[at]),
            _ => buffer.format(self.float(at)),
        }
    }
}

macro_rules! numbers_from {
    ($number:ty, $variant:ident) => {
        impl<'a> From<&'a [$number]> for Numbers<'a> {
            fn from(numbers: &'a [$number]) -> Self {
                Self(Slice::$variant(numbers))
            }
        }

        impl<'a> From<&'a Vec<$number>> for Numbers<'a> {
            fn from(numbers: &'a Vec<$number>) -> Self {
                Self(Slice::$variant(numbers))
            }
        }

        impl<'a, const N: usize> From<&'a [$number; N]> for Numbers<'a> {
            fn from(numbers: &'a [$number; N]) -> Self {
                Self(Slice::$variant(numbers))
            }
        }
    };
}

numbers_from!(f64, Double);
numbers_from!(f32, Single);
numbers_from!(i64, Whole);
