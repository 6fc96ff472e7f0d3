//! PHYLIP: a count, then a name and its distances for each row of a square or of a triangle.
//!
//! The file does not say which, nor where a name ends. So each layout is tried on the first lines.

use std::ops::Range;

use super::{
    Graph, Line, NameTable, Names, Notes, ReadOptions, Square, Text, Values, WeightRule, assemble,
    at_line, numbered, plain_number, shown,
};
use crate::Result;
use crate::number::{DecimalMark, Value, counted, is_number, is_placeholder, whole_number};

/// The width of a name in the original format.
const NAME_WIDTH: usize = 10;
/// A file whose first rows fit, up to this many, is PHYLIP with a fault and no other format.
const CONVINCING_ROWS: usize = 3;
/// The percentages of identity that FastANI and skani write in this format, beside 0 for none.
const IDENTITIES: Range<f64> = 70.0..100.001;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Square,
    Lower,
    LowerWithDiagonal,
    Upper,
    UpperWithDiagonal,
}

/// Where a name ends.
#[derive(Clone, Copy)]
enum Naming {
    Space,
    Tab,
    Width,
}

/// Splits lines into names and cells by one layout.
struct Scanner {
    side: usize,
    shape: Shape,
    naming: Naming,
    /// Whether a row may go on in the next line.
    may_wrap: bool,
    names: NameTable,
    /// The columns that the last row has yet to give.
    pending: Range<usize>,
}

/// How a layout fares on the first lines. The better compares greater.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    is_faultless: bool,
    rows: usize,
    has_zero_diagonal: bool,
    has_no_negative: bool,
}

impl Scanner {
    /// The layouts, the plainest first.
    fn all(side: usize, wrapping: &[bool]) -> Vec<Self> {
        use Shape::*;
        let mut all = Vec::new();
        for &may_wrap in wrapping {
            for naming in [Naming::Space, Naming::Tab, Naming::Width] {
                let shapes = [Square, Lower, LowerWithDiagonal, Upper, UpperWithDiagonal];
                all.extend(shapes.map(|shape| Self {
                    side,
                    shape,
                    naming,
                    may_wrap,
                    names: NameTable::default(),
                    pending: 0..0,
                }));
            }
        }
        all
    }

    fn start_row<'a>(&mut self, line: Line<'a>) -> Result<&'a str> {
        let (row, side, text) = (self.names.len(), self.side, line.text.trim_start());
        if row == side {
            return Err(line.error(format!("more rows than the {side} that the count promises")));
        }
        let (text, end) = match self.naming {
            Naming::Space => (text, text.find(char::is_whitespace)),
            Naming::Tab => (text, text.find('\t')),
            Naming::Width => (
                line.text,
                line.text.char_indices().nth(NAME_WIDTH).map(|c| c.0),
            ),
        };
        let (name, rest) = text.split_at(end.unwrap_or(text.len()));
        let name = name.trim();
        if name.is_empty() || self.names.intern(name)? as usize != row {
            return Err(line.error(format!("the name {} is empty or used twice", shown(name))));
        }
        self.pending = match self.shape {
            Shape::Square => 0..side,
            Shape::Lower => 0..row,
            Shape::LowerWithDiagonal => 0..row + 1,
            Shape::Upper => row + 1..side,
            Shape::UpperWithDiagonal => row..side,
        };
        Ok(rest)
    }

    /// Gives `visit` the row, the column and the text of each cell in the line.
    fn scan(
        &mut self,
        line: Line,
        visit: &mut dyn FnMut(usize, usize, &str) -> Result<()>,
    ) -> Result<()> {
        let cells = match self.pending.is_empty() {
            true => self.start_row(line)?,
            false => line.text,
        };
        let row = self.names.len() - 1;
        let fault = |what| line.error(format!("{} has {what}", shown(self.names.name(row))));
        for cell in cells.split_whitespace() {
            let column = self
                .pending
                .next()
                .ok_or_else(|| fault("too many distances"))?;
            visit(row, column, cell)?;
        }
        if !self.may_wrap && !self.pending.is_empty() {
            return Err(fault("too few distances"));
        }
        Ok(())
    }

    fn rows(&self) -> usize {
        self.names.len() - usize::from(!self.pending.is_empty())
    }

    fn try_on(mut self, lines: &mut dyn Iterator<Item = Line>, is_all: bool) -> Fit {
        let (mut has_zero_diagonal, mut has_no_negative, mut rows) = (true, true, 0);
        let (mut is_faultless, mut has_one, mut has_infinity) = (true, false, false);
        for line in lines.filter(|line| line.has_content()) {
            let scanned = self.scan(line, &mut |row, column, cell| {
                match Value::parse(cell, Some(DecimalMark::Point)) {
                    Ok(value) if row == column => has_zero_diagonal &= value.mantissa == 0,
                    // dnadist's infinity, unless the matrix is one of signs.
                    Ok(Value::MINUS_ONE) if cell.starts_with("-1.0000") => has_infinity = true,
                    Ok(Value::ONE) => has_one = true,
                    Ok(value) => has_no_negative &= value.mantissa >= 0,
                    Err(_) if is_placeholder(cell) => {}
                    Err(_) => return Err(line.error("no number")),
                }
                Ok(())
            });
            if scanned.is_err() {
                is_faultless = false;
                break;
            }
            rows = self.rows();
        }
        Fit {
            is_faultless: is_faultless && (!is_all || rows == self.side),
            rows,
            has_zero_diagonal,
            has_no_negative: has_no_negative && !(has_one && has_infinity)
                || self.shape != Shape::Square,
        }
    }
}

/// The place in [`Scanner::all`] of the first layout that fits best, and how well it does.
fn best<'a>(
    side: usize,
    wrapping: &[bool],
    body: impl Iterator<Item = Line<'a>> + Clone,
    is_all: bool,
) -> (usize, Fit) {
    let mut best = (0, Fit::default());
    for (at, scanner) in Scanner::all(side, wrapping).into_iter().enumerate() {
        let fit = scanner.try_on(&mut body.clone(), is_all);
        if fit.is_faultless && fit.has_zero_diagonal {
            return (at, fit);
        } else if fit > best.1 {
            best = (at, fit);
        }
    }
    best
}

/// Whether these are a count and rows of distances. A square with another diagonal or with
/// negative values is a matrix of weights under a title.
pub(super) fn fits<'a>(
    first: Line,
    body: impl Iterator<Item = Line<'a>> + Clone,
    is_all: bool,
) -> bool {
    let Ok(side @ 2..) = first.text.trim().parse() else {
        return false;
    };
    let top = body.clone().find(|line| line.has_content());
    // Wrapped rows of nothing but numbers could be any format, unless the first is padded as a name.
    let is_padded = top.is_some_and(|top| {
        top.text
            .split_once("  ")
            .is_some_and(|(name, _)| plain_number(name).is_some())
    });
    let is_named = top.is_some_and(|top| !top.words().take(2).all(is_number));
    let wrapping: &[_] = if is_named || is_padded {
        &[false, true]
    } else {
        &[false]
    };
    let fit = best(side, wrapping, body, is_all).1;
    let is_convincing = fit.is_faultless || is_named && fit.rows >= CONVINCING_ROWS;
    is_convincing && fit.has_zero_diagonal && fit.has_no_negative
}

pub(super) fn read(text: &mut Text, options: &ReadOptions, notes: &mut Notes) -> Result<Graph> {
    let header = numbered::take_header(text, |line| line.has_content(), "with a count")?;
    let header = header.as_line();
    if header.words().count() == 2 && header.words().all(|word| whole_number(word).is_some()) {
        return Err(header.error("two counts head an alignment; compute its distances first"));
    }
    let side = numbered::vertex_count(header.text.trim(), header)?;
    let words = || text.head().content().flat_map(|line| line.words().skip(1));
    let values = || {
        words()
            .filter_map(|word| word.parse::<f64>().ok())
            .filter(|value| value.is_normal())
    };
    let may_be_identities = !options.distances
        && values().next().is_some()
        && values().all(|value| IDENTITIES.contains(&value));
    let is_genome = |line: Line| [".fna", ".fa"].iter().any(|end| line.text.contains(end));
    let are_identities = may_be_identities && text.head().content().all(is_genome);
    let infinity = values().fold(options.threshold.unwrap_or(0.0) + 1.0, f64::max);
    let infinity = (if options.probabilities { 1.0 } else { infinity }).to_string();
    let options = &ReadOptions {
        distances: !are_identities,
        ..options.clone()
    };
    let rule = WeightRule::for_words(options, text.head(), notes);
    let wrapping = [false, true];
    let (layout, fit) = best(side, &wrapping, text.head().lines(), text.head_is_all());
    let mut scanner = Scanner::all(side, &wrapping).swap_remove(layout);

    // A triangle is kept as it comes, so that a false count cannot claim the memory of a square.
    let (mut square, mut triangle) = (Square::new(side), Values::default());
    let (shape, mut last_line, mut has_infinity) = (scanner.shape, header.number, false);
    while let Some(block) = text.next_block()? {
        for line in block.content() {
            last_line = line.number;
            scanner.scan(line, &mut |row, column, cell| {
                let mut cell = cell;
                if cell.starts_with("-1") && cell.parse() == Ok(-1.0) {
                    (cell, has_infinity) = (&infinity, true);
                }
                match shape {
                    Shape::Square => square.push(cell, line.number, rule),
                    _ if row == column => Ok(()),
                    _ => triangle.push(rule.cell(rule.listed(cell, line.number)?, line.number)?),
                }
            })?;
        }
    }
    if scanner.rows() < side {
        let rows = counted(scanner.rows(), "row");
        return Err(at_line(
            last_line,
            format!("the matrix ends after {rows} of {side}"),
        ));
    }
    let names = Names::Texts(scanner.names);
    let upper = match shape {
        Shape::Square => square.fold(&names, rule, notes)?,
        Shape::Upper | Shape::UpperWithDiagonal => triangle,
        Shape::Lower | Shape::LowerWithDiagonal => transposed(&triangle, side)?,
    };
    if !fit.has_zero_diagonal {
        notes.warn("the diagonal is not zero, but PHYLIP values are always read as distances");
    }
    if has_infinity {
        notes.note(format!(
            "-1 stands for an infinite distance, and is read as {infinity}"
        ));
    }
    if are_identities {
        notes.note(
            "the values are read as identities, as FastANI writes; ⟦distances⟧ overrides that",
        );
    } else if may_be_identities {
        notes.warn("the values are read as distances, but may be similarities, as FastANI writes; ⟦format matrix⟧ reads those");
    } else if options.threshold.is_none() && !options.probabilities {
        notes.warn("the values are distances; ⟦threshold T⟧ makes those below T attract");
    }
    assemble::dense(names, upper, options, notes)
}

/// The upper triangle, row by row, from the lower.
fn transposed(lower: &Values, side: usize) -> Result<Values> {
    let mut upper = Values::default();
    for a in 0..side {
        (a + 1..side).try_for_each(|b| upper.push(lower.get(b * (b - 1) / 2 + a)))?;
    }
    Ok(upper)
}
