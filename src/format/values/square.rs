//! From a full square of cells to one weight for each pair.

use super::Names;
use super::weights::{Values, WeightRule};
use crate::Result;
use crate::format::decode::text::{at_line, shown};
use crate::format::limits::reserve;
use crate::format::notes::Notes;
use crate::number::{Value, counted, is_placeholder};

/// Mirror cells this close, relative to the larger, differ only by floating-point noise.
const NOISE: f64 = 1e-6;
/// Stands for a cell with no value; no real mantissa is this large.
const BLANK: Value = Value {
    mantissa: i64::MAX,
    exponent: 0,
    rounded: false,
};

/// The cells of a matrix, row by row.
pub(crate) struct Square {
    side: usize,
    cells: Values,
    /// The line on which each row starts.
    lines: Vec<u64>,
    /// For each vertex, the row that has its cells.
    row_of: Option<Vec<usize>>,
}

/// Whether a cell says that its pair has no value.
pub(crate) fn is_blank(cell: &str) -> bool {
    is_placeholder(cell) && !cell.to_ascii_lowercase().contains("inf")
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

impl Square {
    pub fn new(side: usize) -> Self {
        Self {
            side,
            cells: Values::default(),
            lines: Vec::new(),
            row_of: None,
        }
    }

    /// Adds the next cell. The diagonal may hold anything.
    pub fn push(&mut self, cell: &str, line: u64, rule: WeightRule) -> Result<()> {
        let (row, column) = (self.cells.len() / self.side, self.cells.len() % self.side);
        if column == 0 {
            reserve(&mut self.lines, 1)?;
            self.lines.push(line);
        }
        let diagonal = self
            .row_of
            .as_ref()
            .map_or(row == column, |row_of| row_of[column] == row);
        self.cells.push(match rule.value(cell, line) {
            _ if diagonal => BLANK,
            Err(_) if is_blank(cell) => BLANK,
            value => value?,
        })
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
        Some(self.cells.get(self.row(a) * self.side + b)).filter(|&cell| cell != BLANK)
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
        for (a, b) in self.pairs() {
            let arc = |from, to| {
                self.cell(from, to)
                    .map(|cell| (cell, self.lines[self.row(from)]))
            };
            let above = arc(a, b).filter(|_| !(is_triangular && no_upper));
            let below = arc(b, a).filter(|_| !(is_triangular && no_lower));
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
                        let cause = format!(
                            "there is no value for {}; say what such pairs are with \
                             --missing neutral or --missing enemy",
                            pair(a, b)
                        );
                        at_line(self.lines[self.row(a)], cause)
                    })?
                }
            })?;
        }
        if let Some((a, b)) = asymmetry {
            notes.warn(format!(
                "the matrix is not symmetric (see {}), so each pair's two values are added up",
                pair(a, b)
            ));
        } else if is_triangular {
            notes.note("one triangle is empty, so the other gives the weights");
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
