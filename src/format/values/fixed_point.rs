//! From decimal weights to integers in one unit.

use super::scale::Scale;
use crate::format::{Notes, reserve};
use crate::number::{Value, counted, shift_right};
use crate::oracle::MAX_TOTAL;
use crate::{Error, Result, Weight};

/// A unit of this power of ten, or a coarser one, leaves ordinary weights too few digits.
const COARSE: i16 = -6;
/// A weight this many times all those of the other sign together is a rule and no measurement.
const FORBIDDING: f64 = 1e6;
/// Weights that add up to less than this may be mere floating-point noise.
const NOISE: f64 = 1e-15;

/// A list of decimals, at ten bytes each.
#[derive(Default)]
pub(crate) struct Values {
    mantissas: Vec<i64>,
    /// Twice the exponent, plus one if the value was rounded.
    tags: Vec<i16>,
}

/// Weights in fixed point.
pub(crate) struct FixedPoint {
    pub weights: Vec<Weight>,
    pub scale: Scale,
    pub unlisted: Weight,
    /// If weights were cut, a total that is above the optimum without constraints, and below that of
    /// any partition with such a pair in conflict.
    pub largest_bound: Option<Weight>,
}

impl Values {
    pub fn len(&self) -> usize {
        self.mantissas.len()
    }

    pub fn get(&self, index: usize) -> Value {
        let tag = self.tags[index];
        Value {
            mantissa: self.mantissas[index],
            exponent: tag >> 1,
            rounded: tag & 1 == 1,
        }
    }

    #[inline]
    pub fn push(&mut self, value: Value) -> Result<()> {
        reserve(&mut self.mantissas, 1)?;
        reserve(&mut self.tags, 1)?;
        self.mantissas.push(value.mantissa);
        self.tags
            .push(2 * value.exponent + i16::from(value.rounded));
        Ok(())
    }

    pub fn set(&mut self, index: usize, value: Value) {
        self.mantissas[index] = value.mantissa;
        self.tags[index] = 2 * value.exponent + i16::from(value.rounded);
    }

    pub fn append(&mut self, other: &Self) -> Result<()> {
        reserve(&mut self.mantissas, other.len())?;
        reserve(&mut self.tags, other.len())?;
        self.mantissas.extend_from_slice(&other.mantissas);
        self.tags.extend_from_slice(&other.tags);
        Ok(())
    }

    /// Converts to integers in the finest unit that the weights need and no total can overflow,
    /// given that `count` further pairs have the weight `unlisted`.
    pub fn into_fixed_point(
        mut self,
        unlisted: Value,
        count: u64,
        notes: &mut Notes,
    ) -> Result<FixedPoint> {
        // The unlisted weight goes last in the list, where it counts `count` times.
        self.push(if count > 0 { unlisted } else { Value::ZERO })?;
        let (mut scale, finest) = self.choose_scale(count);
        let is_coarse = scale.exponent > finest && scale.exponent >= COARSE;
        let cut = is_coarse
            .then(|| self.cut_forbidding(count, notes))
            .flatten();
        if cut.is_some() {
            scale = self.choose_scale(count).0;
        }
        let (mut rounded, mut vanished) = (0, 0);
        let mut convert = |mantissa: i64, tag: i16| {
            let shift = i32::from(tag >> 1) - i32::from(scale.exponent);
            // Mantissas have no trailing zeros, so any shift to the right loses a digit.
            rounded += usize::from(tag & 1 == 1 || shift < 0 && mantissa != 0);
            match u32::try_from(shift) {
                _ if mantissa == 0 => 0,
                Ok(shift) => mantissa * 10i64.pow(shift),
                Err(_) => {
                    let weight = shift_right(mantissa.into(), shift.unsigned_abs()) as Weight;
                    vanished += usize::from(weight == 0);
                    weight
                }
            }
        };
        let mut weights = self.mantissas;
        for (weight, &tag) in weights.iter_mut().zip(&self.tags) {
            *weight = convert(*weight, tag);
        }
        if scale.exponent >= 0 && vanished > weights.iter().filter(|&&weight| weight != 0).count() {
            return Err(Error::input(format!(
                "beside the largest weights, {} would be rounded to zero; \
                 to force a pair together or apart, give it a weight like 1e9 or -1e9",
                counted(vanished, "other")
            )));
        }
        let largest_bound = cut.map(|at| weights[at].abs() / 2);
        let unlisted = weights.pop().unwrap_or(0);
        scale.is_rounded = cut.is_some() || rounded > 0;
        if vanished > 0 {
            notes.warn(format!(
                "{} rounded to zero: beside the largest weights, the unit can be no finer \
                 than 1e{}",
                counted(vanished, "weight"),
                scale.exponent
            ));
        }
        if rounded > vanished {
            notes.note(format!(
                "{} rounded, to 18 significant digits and a multiple of 1e{}",
                counted(rounded - vanished, "weight"),
                scale.exponent
            ));
        }
        Ok(FixedPoint {
            weights,
            scale,
            unlisted,
            largest_bound,
        })
    }

    /// Cuts the weights that dwarf all those of the other sign together down to a size that still
    /// exceeds them. Without constraints no optimum has such a pair in conflict, before or after,
    /// since the singletons or the one cluster would be better. Returns the index of one of them.
    fn cut_forbidding(&mut self, count: u64, notes: &mut Notes) -> Option<usize> {
        let (mut positive, mut negative) = (0.0, 0.0);
        for at in 0..self.len() {
            let times = if at + 1 == self.len() { count } else { 1 };
            let weight = self.get(at).to_f64();
            *if weight > 0.0 {
                &mut positive
            } else {
                &mut negative
            } += weight.abs() * times as f64;
        }
        let (lighter, sign) = if positive < negative {
            (positive, -1)
        } else {
            (negative, 1)
        };
        if !(NOISE..f64::MAX).contains(&lighter) {
            return None;
        }
        let limit = Value::new(sign, libm::ceil(libm::log10(lighter)) as i16 + 1, false);
        let (mut cut, mut last) = (0, None);
        for at in 0..self.len() {
            if self.get(at).to_f64() * sign as f64 > FORBIDDING * lighter {
                self.set(at, limit);
                (cut, last) = (cut + 1, Some(at));
            }
        }
        if cut > 0 {
            notes.warn(format!(
                "{} rounded to {sign}e{}, so as not to swamp the others; that still exceeds all \
                 weights of the other sign together, so the optimum is the same, unless \
                 constraints force such a pair into conflict: that total is too low, and is never \
                 called optimal",
                counted(cut, "huge weight"),
                limit.exponent
            ));
        }
        last
    }

    /// The scale, and the exponent that it would need to be exact. The last value counts `count`
    /// times.
    fn choose_scale(&self, count: u64) -> (Scale, i16) {
        let last = self.get(self.len() - 1);
        let values = self.mantissas.iter().zip(&self.tags).take(self.len() - 1);
        let values = values.map(|(mantissa, tag)| (mantissa.abs() as f64, tag >> 1));
        let values = values
            .chain([(last.mantissa.abs() as f64 * count as f64, last.exponent)])
            .filter(|&(size, _)| size > 0.0);
        let range = values.clone().map(|(_, exponent)| (exponent, exponent));
        let Some((finest, coarsest)) = range.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) else {
            return (Scale::default(), 0);
        };
        // The total is taken in units of the coarsest exponent, which keeps it within an f64.
        let powers: Vec<f64> = (finest..=coarsest)
            .map(|exponent| libm::exp10(f64::from(exponent - coarsest)))
            .collect();
        let total: f64 = values
            .map(|(size, exponent)| size * powers[(exponent - finest) as usize])
            .sum();
        // The margin covers the error of this sum and the rounding of the weights.
        let spare_digits = libm::floor(libm::log10(0.99 * MAX_TOTAL as f64 / total)) as i16;
        (
            Scale::of(finest.min(0).max(coarsest - spare_digits)),
            finest,
        )
    }
}
