//! From the values in a file to the weights that they stand for.

use super::words::SIGN_WORDS;
use crate::Result;
use crate::format::table::cell::Kind;
use crate::format::{Block, Cell, Notes, ReadOptions, Repeats, at_line, shown, words};
use crate::number::{Decimal, DecimalMark, Unreadable, Value, is_blank, mark_shown_by};

/// Probabilities are kept this far from 0 and 1, whose log-odds would be infinite.
const LEAST_PROBABILITY: f64 = 1e-12;
/// Log-odds are kept to this many decimals.
const LOG_ODDS_DECIMALS: i16 = 9;

pub(crate) const MISSING_REMEDY: &str =
    "say what such pairs are with ⟦missing neutral⟧ or ⟦missing enemy⟧";

/// How the text of a value becomes a weight.
#[derive(Clone, Copy)]
pub(crate) struct WeightRule {
    mark: Option<DecimalMark>,
    /// Whether a point is decimal whatever the commas show, as the format has it.
    has_syntax: bool,
    takes_log_odds: bool,
    /// What is subtracted from a value, or from its log-odds.
    threshold: Option<Value>,
    are_distances: bool,
    unlisted: Option<Value>,
    repeats: Option<Repeats>,
    is_two_mode: bool,
}

impl WeightRule {
    /// `mark` is the decimal mark that the file shows; the options override it.
    pub fn new(options: &ReadOptions, mark: Option<DecimalMark>, notes: &mut Notes) -> Self {
        if options.decimal.is_none() && mark == Some(DecimalMark::Comma) {
            notes.note("numbers have decimal commas");
        }
        if options.probabilities {
            notes.note(format!(
                "weights are log-odds rounded to {LOG_ODDS_DECIMALS} decimals, with \
                 probabilities kept {LEAST_PROBABILITY:e} away from 0 and 1"
            ));
        }
        Self {
            mark: options.decimal.or(mark),
            ..Self::for_numbers(options)
        }
    }

    /// The rule for values that are no longer text.
    pub fn for_numbers(options: &ReadOptions) -> Self {
        let threshold = options.threshold.map(Value::from_f64);
        Self {
            mark: None,
            has_syntax: false,
            takes_log_odds: options.probabilities,
            threshold: threshold.map(|t| {
                if options.probabilities {
                    log_odds(t)
                } else {
                    t
                }
            }),
            are_distances: options.distances,
            unlisted: options
                .missing
                .map(|missing| Value::from_f64(missing.weight())),
            repeats: options.repeats,
            is_two_mode: options.two_mode,
        }
    }

    /// The rule for a format that says how numbers are written. Decimal commas are forgiven where
    /// the `values` show them, but change no number that is written properly.
    pub fn for_syntax<'a>(
        options: &ReadOptions,
        values: impl Iterator<Item = &'a str>,
        notes: &mut Notes,
    ) -> Self {
        let rule = Self::new(options, mark_shown_by(values.take(10_000)), notes);
        Self {
            has_syntax: options.decimal.is_none(),
            ..rule
        }
    }

    /// The same, where the values are separated by white space.
    pub fn for_words(options: &ReadOptions, head: &Block, notes: &mut Notes) -> Self {
        let lines = head.content().filter(|line| !line.text.contains('"'));
        Self::for_syntax(options, lines.flat_map(|line| line.words()), notes)
    }

    /// Whether every value is its own weight.
    pub fn keeps_values(self) -> bool {
        !self.takes_log_odds && self.threshold.is_none() && !self.are_distances
    }

    /// Whether the user has said that larger values attract.
    pub fn expects_similarities(self) -> bool {
        !self.keeps_values() && !self.are_distances
    }

    /// Whether a row that names one vertex twice is a loop, whose value may be anything.
    pub fn has_loops(self) -> bool {
        !self.is_two_mode
    }

    pub fn repeats(self) -> Option<Repeats> {
        self.repeats
    }

    /// The weight of an unlisted pair, if the user has said what it is.
    pub fn unlisted(self) -> Option<Value> {
        self.unlisted
    }

    /// The value as the file has it.
    #[inline]
    pub fn value<'a>(&self, cell: impl Into<Cell<'a>>, line: u64) -> Result<Value> {
        let Cell { text, kind } = &cell.into();
        let is_proper = *kind != Kind::Text || self.has_syntax && !text.contains(',');
        Value::parse(text, self.mark.filter(|_| !is_proper)).or_else(|why| {
            let cause = match why {
                _ if words::boolean(text) == Some(true) => return Ok(Value::ONE),
                _ if words::boolean(text) == Some(false) => return Ok(Value::MINUS_ONE),
                Unreadable::NotANumber if text.is_empty() => {
                    return Err(at_line(line, "the weight is missing"));
                }
                Unreadable::NotANumber => "is not a finite number",
                Unreadable::OutOfRange => "has an exponent beyond ±5000",
                Unreadable::AmbiguousComma => {
                    "may have a decimal comma or a thousands comma; \
                     settle it with ⟦decimal comma⟧ or ⟦decimal point⟧"
                }
            };
            Err(at_line(line, format!("the weight {} {cause}", shown(text))))
        })
    }

    /// The value of a listed pair in delimited text, if that is a sound number.
    #[inline]
    pub fn plain(&self, text: &str) -> Option<Value> {
        let value = Value::parse(text, self.mark).ok()?;
        (!self.takes_log_odds || self.fault(value).is_none()).then_some(value)
    }

    /// The value of a listed pair, which is blank if it has none and the user allows for that.
    #[inline]
    pub fn listed<'a>(&self, cell: impl Into<Cell<'a>>, line: u64) -> Result<Value> {
        let cell = cell.into();
        match self.value(&cell, line) {
            Ok(value) if !self.takes_log_odds => Ok(value),
            Ok(value) => self.checked(value, line),
            Err(error) if !is_blank(&cell.text) => Err(error),
            Err(_) if self.unlisted.is_some() => Ok(Value::BLANK),
            Err(error) => Err(error.advise(MISSING_REMEDY)),
        }
    }

    /// As [`listed`](Self::listed), where the value may also be a word for a sign or a truth value.
    #[inline]
    pub fn spelled<'a>(&self, cell: impl Into<Cell<'a>>, line: u64) -> Result<Value> {
        let cell = &cell.into();
        let text = &*cell.text;
        if text.ends_with(|c: char| c.is_ascii_digit()) {
            return self.listed(cell, line);
        }
        match words::sign(text).or(words::truth(text)) {
            Some(true) => self.checked(Value::ONE, line),
            Some(false) => self.checked(Value::MINUS_ONE, line),
            None if is_blank(text) => self.listed(cell, line),
            None => self
                .listed(cell, line)
                .map_err(|error| error.advise(SIGN_WORDS)),
        }
    }

    /// The value of a listed pair whose size and sign stand apart.
    pub fn signed(&self, size: Cell, sign: Cell, line: u64) -> Result<Value> {
        let (value, factor) = (self.spelled(&size, line)?, self.spelled(&sign, line)?);
        match (value.mantissa.signum(), factor.mantissa.signum()) {
            _ if value == Value::BLANK || factor == Value::BLANK => Ok(Value::BLANK),
            (-1, 1) => Err(at_line(
                line,
                format!(
                    "the weight {} contradicts the sign {}; pick one of them with ⟦columns⟧",
                    shown(&size.text),
                    shown(&sign.text)
                ),
            )),
            (1, -1) => Ok(value.negated()),
            (_, 0) => Ok(Value::ZERO),
            _ => Ok(value),
        }
    }

    /// Refuses a value that stands for no weight.
    pub fn checked(&self, value: Value, line: u64) -> Result<Value> {
        match self.fault(value) {
            Some(cause) => Err(at_line(line, cause)),
            None => Ok(value),
        }
    }

    /// Why a value stands for no weight, if so.
    pub fn fault(&self, value: Value) -> Option<String> {
        if value == Value::BLANK {
            let cause = || format!("a pair has no value; {MISSING_REMEDY}");
            return self.unlisted.is_none().then(cause);
        }
        (self.takes_log_odds && (value.mantissa < 0 || value.exceeds(Value::ONE))).then(|| {
            let value = Decimal::new(value.mantissa.into(), value.exponent.into());
            format!("`{value}` is not a probability from 0 to 1")
        })
    }

    /// The weight that a checked value stands for.
    #[inline]
    pub(super) fn weight(&self, value: Value) -> Value {
        let mut weight = if self.takes_log_odds {
            log_odds(value)
        } else {
            value
        };
        if let Some(threshold) = self.threshold {
            weight = weight.plus(threshold.negated());
        }
        if self.are_distances {
            weight.negated()
        } else {
            weight
        }
    }

    /// The weight of a cell in a format that has one for every pair, where a zero is the only
    /// way to leave a pair unlisted.
    pub fn cell(&self, value: Value, line: u64) -> Result<Value> {
        if self.checked(value, line)? == Value::BLANK || value.mantissa == 0 && self.keeps_values()
        {
            return Ok(self.unlisted.unwrap_or(Value::ZERO));
        }
        Ok(self.weight(value))
    }

    /// The weight of a pair with a cell, and its line, for each direction.
    pub fn arcs(&self, there: (Value, u64), back: (Value, u64)) -> Result<Value> {
        if there.0.mantissa == 0 && back.0.mantissa == 0 && self.keeps_values() {
            return self.cell(there.0, there.1);
        }
        let values = [
            self.checked(there.0, there.1)?,
            self.checked(back.0, back.1)?,
        ];
        Ok(match self.repeats {
            Some(repeats) => self.weight(self.checked(combined(repeats, &values), there.1)?),
            None => self.weight(values[0]).plus(self.weight(values[1])),
        })
    }
}

/// The one value of a pair that has these, of which there is at least one.
pub(super) fn combined(repeats: Repeats, values: &[Value]) -> Value {
    let merged = values[1..]
        .iter()
        .fold(values[0], |kept, &next| match repeats {
            Repeats::Sum | Repeats::Mean => kept.plus(next),
            Repeats::Max if next.exceeds(kept) => next,
            Repeats::Min if kept.exceeds(next) => next,
            Repeats::Max | Repeats::Min => kept,
        });
    match repeats {
        Repeats::Mean if values.len() > 1 => merged.divided_by(values.len()),
        _ => merged,
    }
}

/// What was done with the values of a repeated pair, for a note.
pub(super) fn how_combined(repeats: Option<Repeats>) -> &'static str {
    match repeats {
        None | Some(Repeats::Sum) => "added up",
        Some(Repeats::Mean) => "averaged",
        Some(Repeats::Max) => "reduced to the largest",
        Some(Repeats::Min) => "reduced to the smallest",
    }
}

fn log_odds(probability: Value) -> Value {
    // Taken in decimal, the complement of 0.999999999 keeps all of its precision.
    let complement = Value::ONE.plus(probability.negated());
    let log = |value: Value| libm::log(value.to_f64().max(LEAST_PROBABILITY));
    let units = (log(probability) - log(complement)) * libm::exp10(LOG_ODDS_DECIMALS.into());
    Value::new(libm::round(units) as i128, -LOG_ODDS_DECIMALS, false)
}
