//! The rows of a list, and how they become one weight a row.

use super::weights::combined;
use crate::format::{Names, Repeats, Sides, Values, WeightRule, reserve, shown};
use crate::number::Value;
use crate::{Error, Result};

/// Listed pairs, in the order of the file.
#[derive(Default)]
pub(crate) struct Pairs {
    /// Two vertices for each value.
    pub ends: Vec<u32>,
    /// As the file has them, before any option is applied.
    pub values: Values,
    /// Set by a reader whose file says which set each name belongs to, with that of each end.
    pub sides: Sides,
    pub of_ends: Vec<u32>,
}

impl Pairs {
    pub fn len(&self) -> usize {
        self.values.len()
    }

    #[inline]
    pub fn push(&mut self, a: u32, b: u32, value: Value) -> Result<()> {
        reserve(&mut self.ends, 2)?;
        self.ends.extend([a, b]);
        self.values.push(value)
    }

    pub fn append(&mut self, other: &Self) -> Result<()> {
        reserve(&mut self.ends, other.ends.len())?;
        self.ends.extend_from_slice(&other.ends);
        self.values.append(&other.values)
    }

    /// Turns loops and rows with no value into loops of value zero, which have no say in the
    /// scale. Returns how many there were of each.
    pub(super) fn void_unusable(&mut self) -> (usize, usize) {
        let (mut loops, mut blanks) = (0, 0);
        for (row, ends) in self.ends.chunks_exact_mut(2).enumerate() {
            if ends[0] == ends[1] {
                loops += 1;
            } else if self.values.get(row) == Value::BLANK {
                blanks += 1;
                ends[1] = ends[0];
            } else {
                continue;
            }
            self.values.set(row, Value::ZERO);
        }
        (loops, blanks)
    }

    /// One row for each pair, and no loops.
    pub(super) fn combine(self, repeats: Repeats, rule: WeightRule, names: &Names) -> Result<Self> {
        let mut rows: Vec<(u32, u32, usize)> = Vec::new();
        reserve(&mut rows, self.len())?;
        for (row, ends) in self.ends.chunks_exact(2).enumerate() {
            if ends[0] != ends[1] {
                rows.push((ends[0].min(ends[1]), ends[0].max(ends[1]), row));
            }
        }
        rows.sort_unstable();
        let (mut pairs, mut values) = (Self::default(), Vec::new());
        for same in rows.chunk_by(|x, y| (x.0, x.1) == (y.0, y.1)) {
            let (a, b, _) = same[0];
            values.clear();
            reserve(&mut values, same.len())?;
            values.extend(same.iter().map(|row| self.values.get(row.2)));
            let value = combined(repeats, &values);
            if let Some(cause) = rule.fault(value) {
                let [a, b] = [a, b].map(|vertex| shown(&names.name(vertex as usize)));
                return Err(Error::input(format!(
                    "with the repeats of {a} and {b} combined, {cause}"
                )));
            }
            pairs.push(a, b, value)?;
        }
        Ok(pairs)
    }

    /// Replaces each value by its weight.
    pub(super) fn weigh(&mut self, rule: WeightRule) {
        if rule.keeps_values() {
            return;
        }
        for (row, ends) in self.ends.chunks_exact(2).enumerate() {
            if ends[0] != ends[1] {
                self.values.set(row, rule.weight(self.values.get(row)));
            }
        }
    }
}
