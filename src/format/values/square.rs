//! From a full square of cells to one weight for each pair.

use super::weights::{MISSING_REMEDY, how_combined};
use crate::Result;
use crate::format::{Cell, Names, Notes, Values, WeightRule, at_line, reserve, shown};
use crate::number::{Value, counted, is_blank};

/// Mirror cells this close, relative to the larger, differ only by floating-point noise.
const NOISE: f64 = 1e-6;

/// The cells of a matrix, row by row.
pub(crate) struct Square {
    side: usize,
    cells: Values,
    /// The line on which each row starts.
    lines: Vec<u64>,
    /// For each vertex, the row that has its cells.
    row_of: Option<Vec<usize>>,
    /// How many cells of the diagonal hold a zero.
    zeros_on_diagonal: usize,
}

/// Whether two mirror cells say the same. Values near zero come from cancelling larger ones, and
/// so are allowed the noise of a value of size `floor`.
pub(crate) fn agree(a: Value, b: Value, floor: f64) -> bool {
    if a == b {
        return true;
    }
    let (a, b) = (a.to_f64(), b.to_f64());
    (a - b).abs() < NOISE * a.abs().max(b.abs()).max(floor)
}

pub(crate) fn warn_of_asymmetry(pair: &str, rule: WeightRule, notes: &mut Notes) {
    notes.warn(format!(
        "the matrix is not symmetric (see {pair}), so each pair's two values are {}; see ⟦repeats⟧",
        how_combined(rule.repeats())
    ));
}

impl Square {
    pub fn new(side: usize) -> Self {
        Self {
            side,
            cells: Values::default(),
            lines: Vec::new(),
            row_of: None,
            zeros_on_diagonal: 0,
        }
    }

    /// The square with these values below its diagonal, row by row. `lines` has those of its last rows.
    pub fn of_lower(side: usize, lower: &Values, lines: &[u64]) -> Result<Self> {
        let (mut square, mut next) = (Self::new(side), 0..);
        for row in 0..side {
            let line = lines[(row + lines.len()).saturating_sub(side)];
            for column in 0..side {
                let at = (column < row).then(|| next.next()).flatten();
                square.push_value(at.map_or(Value::BLANK, |at| lower.get(at)), line)?;
            }
        }
        Ok(square)
    }

    /// Adds the next cell. The diagonal may hold anything.
    pub fn push<'a>(
        &mut self,
        cell: impl Into<Cell<'a>>,
        line: u64,
        rule: WeightRule,
    ) -> Result<()> {
        let cell = cell.into();
        let value = match rule.value(&cell, line) {
            Err(_) if is_blank(&cell.text) || self.is_at_diagonal() => Value::BLANK,
            value => value?,
        };
        self.push_value(value, line)
    }

    /// Adds the next cell, which may be blank.
    pub fn push_value(&mut self, mut value: Value, line: u64) -> Result<()> {
        if self.cells.len().is_multiple_of(self.side) {
            reserve(&mut self.lines, 1)?;
            self.lines.push(line);
        }
        if self.is_at_diagonal() {
            self.zeros_on_diagonal += usize::from(value.mantissa == 0);
            value = Value::BLANK;
        }
        self.cells.push(value)
    }

    fn is_at_diagonal(&self) -> bool {
        self.row(self.cells.len() % self.side) == self.cells.len() / self.side
    }

    /// Says that the row about to be pushed is that of `vertex`, whatever its place.
    pub fn start_row(&mut self, vertex: usize) {
        let side = self.side;
        self.row_of.get_or_insert_with(|| vec![usize::MAX; side])[vertex] = self.lines.len();
    }

    fn row(&self, vertex: usize) -> usize {
        self.row_of.as_ref().map_or(vertex, |row_of| row_of[vertex])
    }

    fn cell(&self, a: usize, b: usize) -> Option<Value> {
        Some(self.cells.get(self.row(a) * self.side + b)).filter(|&cell| cell != Value::BLANK)
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.side).flat_map(|a| (a + 1..self.side).map(move |b| (a, b)))
    }

    /// The strict upper triangle. A symmetric matrix gives each pair its one value, a triangular
    /// one its filled half, and any other the sum of its two arcs.
    pub fn fold(self, names: &Names, rule: WeightRule, notes: &mut Notes) -> Result<Values> {
        let is_void = |a, b| self.cell(a, b).is_none_or(|cell| cell.mantissa == 0);
        let (no_lower, no_upper) = (
            self.pairs().all(|(a, b)| is_void(b, a)),
            self.pairs().all(|(a, b)| is_void(a, b)),
        );
        let is_triangular = no_lower != no_upper;
        let first_row = (0..self.side).filter_map(|b| self.cell(0, b));
        let floor = first_row
            .map(|cell| cell.to_f64().abs())
            .fold(0.0, f64::max)
            .min(1.0);
        let differ = |&(a, b): &(usize, usize)| {
            self.cell(a, b)
                .zip(self.cell(b, a))
                .is_some_and(|(x, y)| !agree(x, y, floor))
        };
        let asymmetry = if is_triangular {
            None
        } else {
            self.pairs().find(differ)
        };
        let pair = |a, b| format!("{} and {}", shown(&names.name(a)), shown(&names.name(b)));

        let (mut upper, mut blanks, mut noisy) = (Values::default(), 0, 0);
        let mut is_like_distances = self.side > 2 && self.zeros_on_diagonal == self.side;
        for (a, b) in self.pairs() {
            let arc = |from, to| {
                self.cell(from, to)
                    .map(|cell| (cell, self.lines[self.row(from)]))
            };
            let above = arc(a, b).filter(|_| !(is_triangular && no_upper));
            let below = arc(b, a).filter(|_| !(is_triangular && no_lower));
            is_like_distances &= above.or(below).is_none_or(|(cell, _)| cell.mantissa > 0);
            upper.push(match (above, below) {
                (Some((x, x_line)), Some((y, y_line))) if asymmetry.is_some() => {
                    rule.arcs((x, x_line), (y, y_line))?
                }
                (Some((value, line)), other) | (other, Some((value, line))) => {
                    noisy += usize::from(other.is_some_and(|(mirror, _)| mirror != value));
                    rule.cell(value, line)?
                }
                (None, None) => {
                    blanks += 1;
                    rule.unlisted().ok_or_else(|| {
                        let cause =
                            format!("there is no value for {}; {MISSING_REMEDY}", pair(a, b));
                        at_line(self.lines[self.row(a)], cause)
                    })?
                }
            })?;
        }
        if let Some((a, b)) = asymmetry {
            warn_of_asymmetry(&pair(a, b), rule, notes);
        } else if is_triangular {
            notes.note("one triangle is empty, so the other gives the weights");
        }
        if is_like_distances && rule.expects_similarities() {
            notes.warn(
                "only the diagonal is zero, as with distances, but larger values attract; \
                 ⟦distances⟧ makes them repel",
            );
        }
        if noisy > 0 {
            let pairs = counted(noisy, "pair");
            notes.note(format!(
                "the two values of {pairs} differ by rounding; the first is used"
            ));
        }
        if blanks > 0 {
            notes.note(format!(
                "{} with no value taken as unlisted",
                counted(blanks, "pair")
            ));
        }
        notes.note("the diagonal is ignored");
        Ok(upper)
    }
}
