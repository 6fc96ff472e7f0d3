//! From the values in a file to integer weights.

use super::scale::Scale;
use crate::Weight;
use crate::error::Result;
use crate::format::decode::text::{Block, at_line, shown};
use crate::format::limits::reserve;
use crate::format::notes::Notes;
use crate::format::options::{Missing, ReadOptions};
use crate::number::{DecimalMark, Unreadable, Value, counted, mark_shown_by, shift_right};
use crate::oracle::MAX_TOTAL;

/// Probabilities are kept this far from 0 and 1, whose log-odds would be infinite.
const LEAST_PROBABILITY: f64 = 1e-12;
/// Log-odds are kept to this many decimals.
const LOG_ODDS_DECIMALS: i16 = 9;

#[derive(Clone, Copy, PartialEq)]
enum Transform {
    Keep,
    Subtract(Value),
    LogOdds,
}

/// How the text of a value becomes a weight.
#[derive(Clone, Copy)]
pub(crate) struct WeightRule {
    mark: Option<DecimalMark>,
    transform: Transform,
    missing: Option<Missing>,
}

impl WeightRule {
    /// `mark` is the decimal mark that the file shows; the options override it.
    pub fn new(options: &ReadOptions, mark: Option<DecimalMark>, notes: &mut Notes) -> Self {
        if options.decimal.is_none() && mark == Some(DecimalMark::Comma) {
            notes.note("numbers have decimal commas");
        }
        let transform = match options.threshold {
            Some(threshold) => Transform::Subtract(Value::from_f64(threshold)),
            None if options.probabilities => {
                notes.note(format!(
                    "weights are log-odds rounded to {LOG_ODDS_DECIMALS} decimals, with \
                     probabilities kept {LEAST_PROBABILITY:e} away from 0 and 1"
                ));
                Transform::LogOdds
            }
            None => Transform::Keep,
        };
        Self {
            mark: options.decimal.or(mark),
            transform,
            missing: options.missing,
        }
    }

    /// The rule for a format whose values are separated by white space.
    pub fn for_words(options: &ReadOptions, head: &Block, notes: &mut Notes) -> Self {
        let words = head.content().flat_map(|line| line.words()).take(10_000);
        Self::new(options, mark_shown_by(words), notes)
    }

    /// The value as the file has it.
    #[inline]
    pub fn value(self, text: &str, line: u64) -> Result<Value> {
        Value::parse(text, self.mark).map_err(|why| {
            let cause = match why {
                Unreadable::NotANumber if text.is_empty() => {
                    return at_line(line, "the weight is missing");
                }
                Unreadable::NotANumber => "is not a finite number",
                Unreadable::OutOfRange => "has an exponent beyond ±5000",
                Unreadable::AmbiguousComma => {
                    "may have a decimal comma or a thousands comma; \
                     settle it with --decimal comma or --decimal point"
                }
            };
            at_line(line, format!("the weight {} {cause}", shown(text)))
        })
    }

    /// The weight that a value stands for.
    #[inline]
    pub fn transformed(self, value: Value, line: u64) -> Result<Value> {
        match self.transform {
            Transform::Keep => Ok(value),
            Transform::Subtract(threshold) => Ok(value.plus(threshold.negated())),
            Transform::LogOdds => log_odds(value).ok_or_else(|| {
                let value = Scale {
                    exponent: value.exponent,
                }
                .format(value.mantissa.into());
                at_line(line, format!("`{value}` is not a probability from 0 to 1"))
            }),
        }
    }

    #[inline]
    pub fn weight(self, text: &str, line: u64) -> Result<Value> {
        self.transformed(self.value(text, line)?, line)
    }

    /// The weight of a cell in a format that has one for every pair, where a zero is the only
    /// way to leave a pair unlisted.
    pub fn cell(self, value: Value, line: u64) -> Result<Value> {
        if value.mantissa == 0 && self.transform == Transform::Keep {
            return Ok(self.unlisted().unwrap_or(Value::ZERO));
        }
        self.transformed(value, line)
    }

    /// The weight of a pair with a cell, and its line, for each direction.
    pub fn arcs(self, there: (Value, u64), back: (Value, u64)) -> Result<Value> {
        if there.0.mantissa == 0 && back.0.mantissa == 0 && self.transform == Transform::Keep {
            return self.cell(there.0, there.1);
        }
        Ok(self
            .transformed(there.0, there.1)?
            .plus(self.transformed(back.0, back.1)?))
    }

    /// The weight of an unlisted pair, if the user has said what it is.
    pub fn unlisted(self) -> Option<Value> {
        self.missing.map(|missing| match missing {
            Missing::Neutral => Value::ZERO,
            Missing::Enemy => Value::MINUS_ONE,
        })
    }
}

fn log_odds(probability: Value) -> Option<Value> {
    // Taken in decimal, the complement of 0.999999999 keeps all of its precision.
    let complement = Value::ONE.plus(probability.negated());
    if probability.mantissa < 0 || complement.mantissa < 0 {
        return None;
    }
    let log = |value: Value| libm::log(value.to_f64().max(LEAST_PROBABILITY));
    let units = (log(probability) - log(complement)) * libm::exp10(LOG_ODDS_DECIMALS.into());
    Some(Value::new(
        libm::round(units) as i128,
        -LOG_ODDS_DECIMALS,
        false,
    ))
}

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
    /// The weight of -1, if any pair was said to need it, and otherwise 0.
    pub enemy: Weight,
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

    pub fn append(&mut self, other: &Self) -> Result<()> {
        reserve(&mut self.mantissas, other.len())?;
        reserve(&mut self.tags, other.len())?;
        self.mantissas.extend_from_slice(&other.mantissas);
        self.tags.extend_from_slice(&other.tags);
        Ok(())
    }

    /// Converts to integers in the finest unit that the weights need and no total can overflow,
    /// given that `enemies` further pairs have weight -1.
    pub fn into_fixed_point(self, enemies: u64, notes: &mut Notes) -> FixedPoint {
        let scale = self.choose_scale(enemies);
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
        let enemy = if enemies > 0 { convert(-1, 0) } else { 0 };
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
        FixedPoint {
            weights,
            scale,
            enemy,
        }
    }

    fn choose_scale(&self, enemies: u64) -> Scale {
        let values = self.mantissas.iter().zip(&self.tags);
        let values = values.map(|(mantissa, tag)| (mantissa.abs() as f64, tag >> 1));
        let values = values
            .chain([(enemies as f64, 0)])
            .filter(|&(size, _)| size > 0.0);
        let range = values.clone().map(|(_, exponent)| (exponent, exponent));
        let Some((finest, coarsest)) = range.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) else {
            return Scale::default();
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
        Scale {
            exponent: finest.min(0).max(coarsest - spare_digits),
        }
    }
}
