//! Instances from arrays in memory: pairs, compressed rows, or the cells of a matrix.

use super::values::assemble::Kind;
use super::values::square::{self};
use super::{
    Graph, NO_LINE, Names, Notes, Pairs, ReadOptions, Square, WeightRule, assemble, reserve, shown,
};
use crate::number::{Numbers, Value, counted};
use crate::{Error, Result, parallel};

/// How many entries one thread converts at a time.
pub(super) const CHUNK: usize = 1 << 15;
/// How many chunks are held before they are joined to the rest.
const BATCH: usize = 64;

/// Turns numbers into the values of named pairs.
struct Converter<'a> {
    names: &'a Names,
    numbers: Numbers<'a>,
    rule: WeightRule,
}

impl Converter<'_> {
    /// The value at `at`, which is that of `a` and `b`. That of a loop may be anything.
    #[inline]
    fn value(&self, a: usize, b: usize, at: usize) -> Result<Value> {
        if a == b && self.rule.has_loops() {
            return Ok(Value::ZERO);
        }
        match self.numbers.value(at) {
            Some(value) => match self.rule.fault(value) {
                None => Ok(value),
                Some(cause) => Err(self.error(a, b, &cause)),
            },
            None => Err(self.error(a, b, "the value is infinite")),
        }
    }

    #[cold]
    fn error(&self, a: usize, b: usize, cause: &str) -> Error {
        Error::input(format!("at {}: {cause}", pair(self.names, a, b)))
    }
}

fn pair(names: &Names, a: usize, b: usize) -> String {
    format!("{} and {}", shown(&names.name(a)), shown(&names.name(b)))
}

/// Joins, in order, the pairs that `convert` makes of each chunk of `0..count`.
pub(super) fn in_chunks(
    count: usize,
    convert: &(dyn Fn(std::ops::Range<usize>) -> Result<Pairs> + Sync),
) -> Result<Pairs> {
    let chunks: Vec<_> = parallel::ranges(count, CHUNK).collect();
    let mut pairs = Pairs::default();
    for batch in chunks.chunks(BATCH) {
        for chunk in parallel::map(batch.iter().cloned(), convert) {
            pairs.append(&chunk?)?;
        }
    }
    Ok(pairs)
}

/// Checks that there is a number for each of `entries`, or none at all.
fn kind(numbers: Numbers, entries: usize) -> Result<Kind> {
    if numbers.are_absent() {
        return Ok(Kind::Unweighted);
    }
    if numbers.len() != entries {
        let (values, pairs) = (counted(numbers.len(), "value"), counted(entries, "pair"));
        return Err(Error::input(format!("{values} for {pairs}")));
    }
    Ok(Kind::Weighted)
}

fn check_ends(ends: &[u32], names: &Names) -> Result<()> {
    match ends.iter().max() {
        Some(&last) if last as usize >= names.len() => Err(Error::input(format!(
            "there is no vertex {last} among {}, numbered from 0",
            counted(names.len(), "vertex")
        ))),
        _ => Ok(()),
    }
}

pub(crate) fn pairs(
    names: Names,
    ends: &[[u32; 2]],
    numbers: Numbers,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Graph> {
    let kind = kind(numbers, ends.len())?;
    check_ends(ends.as_flattened(), &names)?;
    let converter = Converter {
        names: &names,
        numbers,
        rule: WeightRule::new(options, None, notes),
    };
    let pairs = in_chunks(ends.len(), &|range| {
        let mut pairs = Pairs::default();
        for at in range {
            let [a, b] = ends[at];
            pairs.push(a, b, converter.value(a as usize, b as usize, at)?)?;
        }
        Ok(pairs)
    })?;
    assemble::sparse(names, pairs, kind, options, notes)
}

/// A matrix in compressed sparse rows.
struct CompressedRows<'a> {
    starts: &'a [usize],
    columns: &'a [u32],
    numbers: Numbers<'a>,
    /// Whether a stored zero is the same as none, as it is unless an option changes the values.
    skips_zeros: bool,
}

impl CompressedRows<'_> {
    fn check(&self, names: &Names) -> Result<()> {
        let starts = self.starts;
        if starts.len() != names.len() + 1
            || starts[0] != 0
            || starts[names.len()] != self.columns.len()
            || !starts.is_sorted()
        {
            return Err(Error::input(
                "the starts of the rows must be one more than the vertices, \
                 and ascend from 0 to the number of entries",
            ));
        }
        let is_unsorted = |row: &[usize]| !self.columns[row[0]..row[1]].is_sorted_by(|a, b| a < b);
        if let Some(row) = starts.windows(2).position(is_unsorted) {
            return Err(Error::input(format!(
                "the columns of row {row} must ascend, with none repeated"
            )));
        }
        check_ends(self.columns, names)
    }

    #[inline]
    fn is_listed(&self, at: usize) -> bool {
        !self.skips_zeros || self.numbers.float(at) != 0.0
    }

    /// The row, column and place of each listed entry in a range of places.
    fn entries(
        &self,
        range: std::ops::Range<usize>,
    ) -> impl Iterator<Item = (usize, usize, usize)> {
        let mut row = self.starts.partition_point(|&start| start <= range.start) - 1;
        range.filter(|&at| self.is_listed(at)).map(move |at| {
            while self.starts[row + 1] <= at {
                row += 1;
            }
            (row, self.columns[at] as usize, at)
        })
    }

    fn is_triangular(&self) -> bool {
        let all = || self.entries(0..self.columns.len());
        all().all(|(a, b, _)| a <= b) || all().all(|(a, b, _)| a >= b)
    }

    /// A pair whose two entries differ, or that has only one.
    fn asymmetry(&self) -> Result<Option<(usize, usize)>> {
        // Rows are visited in order, so the mirror of an entry is the first of its row not yet met.
        let mut unmet = Vec::new();
        reserve(&mut unmet, self.starts.len())?;
        unmet.extend_from_slice(self.starts);
        let sizes = (0..self.numbers.len().min(1000)).map(|at| self.numbers.float(at).abs());
        let floor = sizes.fold(0.0, f64::max).min(1.0);
        for (a, b, at) in self.entries(0..self.columns.len()) {
            if b < a && at >= unmet[a] {
                return Ok(Some((b, a)));
            } else if b <= a {
                continue;
            }
            let mirror = (unmet[b]..self.starts[b + 1]).find(|&at| self.is_listed(at));
            match mirror.map(|mirror| (mirror, self.columns[mirror] as usize)) {
                Some((_, earlier)) if earlier < a => return Ok(Some((earlier, b))),
                Some((mirror, column)) if column == a && self.agree(at, mirror, floor) => {
                    unmet[b] = mirror + 1;
                }
                _ => return Ok(Some((a, b))),
            }
        }
        Ok(None)
    }

    #[inline]
    fn agree(&self, at: usize, mirror: usize, floor: f64) -> bool {
        self.numbers.float(at) == self.numbers.float(mirror)
            || (self.numbers.value(at).zip(self.numbers.value(mirror)))
                .is_some_and(|(x, y)| square::agree(x, y, floor))
    }
}

pub(crate) fn rows(
    names: Names,
    starts: &[usize],
    columns: &[u32],
    numbers: Numbers,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Graph> {
    let kind = kind(numbers, columns.len())?;
    let rule = WeightRule::new(options, None, notes);
    let matrix = CompressedRows {
        starts,
        columns,
        numbers,
        skips_zeros: rule.keeps_values(),
    };
    matrix.check(&names)?;
    let mut is_symmetric = false;
    if !options.two_mode && !matrix.is_triangular() {
        match matrix.asymmetry()? {
            None => is_symmetric = true,
            Some((a, b)) => square::warn_of_asymmetry(&pair(&names, a, b), rule, notes),
        }
    }
    let converter = Converter {
        names: &names,
        numbers,
        rule,
    };
    let pairs = in_chunks(columns.len(), &|range| {
        let mut pairs = Pairs::default();
        for (a, b, at) in matrix.entries(range) {
            if a <= b || !is_symmetric {
                pairs.push(a as u32, b as u32, converter.value(a, b, at)?)?;
            }
        }
        Ok(pairs)
    })?;
    assemble::sparse(names, pairs, kind, options, notes)
}

pub(crate) fn matrix(
    names: Names,
    cells: Numbers,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Graph> {
    let side = names.len();
    if side.checked_mul(side) != Some(cells.len()) {
        return Err(Error::input(format!(
            "{} make no square matrix for {}",
            counted(cells.len(), "value"),
            counted(side, "vertex")
        )));
    }
    let rule = WeightRule::new(options, None, notes);
    let converter = Converter {
        names: &names,
        numbers: cells,
        rule,
    };
    let mut square = Square::new(side);
    for (a, b) in (0..side).flat_map(|a| (0..side).map(move |b| (a, b))) {
        let value = match cells.value(a * side + b) {
            // The mirror may have the value that this cell lacks.
            Some(value) if a == b || value == Value::BLANK || rule.fault(value).is_none() => value,
            None if a == b => Value::BLANK,
            _ => converter.value(a, b, a * side + b)?,
        };
        square.push_value(value, NO_LINE)?;
    }
    let upper = square.fold(&names, rule, notes)?;
    assemble::dense(names, upper, options, notes)
}
