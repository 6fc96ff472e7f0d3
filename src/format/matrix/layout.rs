//! Finds the names and the cells of a matrix.

use std::collections::HashSet;

use crate::format::table::content::is_cell;
use crate::format::table::sample::{HEADER_SEARCH, is_fraction, is_index};
use crate::format::values::square;
use crate::format::{Record, Sample, vocabulary};
use crate::number::{DecimalMark, Value, is_number, is_placeholder};

/// No edge list is taken to have this many columns, all numbers.
pub(super) const WIDE: usize = 6;

/// Symmetry is judged on this many rows and columns.
const CORNER: usize = 12;

/// Which cells the rows hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// Each row starts in the first column. It may end early, as those of a lower triangle do.
    Rows,
    /// A lower triangle whose size only the number of rows gives, or which has no diagonal and so
    /// no row for the first vertex.
    Lower { lacks_first_row: bool },
    /// Each row starts on the diagonal or, without that, just after it.
    Upper { has_diagonal: bool },
}

/// Where the names and the cells are.
pub(super) struct Layout<'a> {
    /// The line of the header, and the names in it.
    pub header: Option<(u64, &'a [String])>,
    pub has_row_names: bool,
    /// Whether the rows bear the names of the columns, in any order.
    pub rows_follow_header: bool,
    /// The rows of cells in the sample.
    pub body: &'a [Record],
    pub side: usize,
    pub shape: Shape,
    /// Why the table may have been meant otherwise.
    pub doubt: Option<&'static str>,
    /// Whether the rows are named by numbers, with no corner cell to show it.
    pub has_bare_index: bool,
    pub has_edge_header: bool,
}

/// Whether the fields are distinct, and none of them is blank, negative or a fraction.
fn are_like_ids(fields: &[&str]) -> bool {
    let is_id =
        |field: &&str| !is_placeholder(field) && !is_fraction(field) && !field.starts_with('-');
    fields.iter().all(is_id) && fields.iter().collect::<HashSet<_>>().len() == fields.len()
}

pub(super) fn agree(a: Option<Value>, b: Option<Value>) -> bool {
    a.zip(b).map_or(a == b, |(a, b)| square::agree(a, b, 0.0))
}

fn texts(fields: &[String]) -> Vec<&str> {
    fields.iter().map(String::as_str).collect()
}

impl<'a> Layout<'a> {
    fn of(
        header: Option<(u64, &'a [String])>,
        has_row_names: bool,
        body: &'a [Record],
        side: usize,
    ) -> Self {
        Self {
            header,
            has_row_names,
            rows_follow_header: false,
            body,
            side,
            shape: Shape::Rows,
            doubt: None,
            has_bare_index: false,
            has_edge_header: false,
        }
    }

    /// The one layout that fits, or the likeliest.
    pub fn find(sample: &'a Sample) -> Option<Self> {
        Self::by_names(sample)
            .or_else(|| Self::of_dist(sample))
            .or_else(|| Self::by_shape(sample))
    }

    /// A triangle as R prints distances, where the first name heads a column and has no row.
    fn of_dist(sample: &'a Sample) -> Option<Self> {
        let (header, body) = sample
            .rows
            .split_first()
            .filter(|(_, body)| body.len() > 1)?;
        let names = &header.fields[usize::from(header.field(0).is_empty())..];
        let fits = |(row, at): (&Record, usize)| {
            row.fields.len() == at + 1
                && row.fields[1..].iter().all(|cell| is_cell(cell))
                && names
                    .get(at)
                    .map_or(at == names.len(), |name| name == row.field(0))
        };
        body.iter().zip(1..).all(fits).then(|| Self {
            shape: Shape::Lower {
                lacks_first_row: true,
            },
            ..Self::of(
                Some((header.line, &names[..1])),
                true,
                body,
                names.len().max(body.len() + 1),
            )
        })
    }

    /// The layout of a table whose rows bear the names of its columns.
    fn by_names(sample: &'a Sample) -> Option<Self> {
        let headers = sample.rows.iter().zip(1..).take(HEADER_SEARCH);
        let headers = headers.chain(sample.commented_header.as_ref().zip(Some(0)));
        // pandas writes a corner cell above the row names, and R does not.
        let mut candidates = headers.flat_map(|(row, start)| [(row, start, 1), (row, start, 0)]);
        candidates.find_map(|(row, start, skipped)| {
            let (corner, names) = row.fields.split_at(skipped);
            let body = &sample.rows[start..];
            // A symmetric matrix with no value on its diagonal seems to name its rows too.
            let is_numbers = start > 0 && row.fields.iter().all(|field| is_cell(field));
            let has_blank_corner = corner.first().is_some_and(String::is_empty);
            // Its diagonal is then spelled as its corner is.
            let lacks_diagonal = body
                .iter()
                .zip(1..)
                .all(|(row, at)| row.field(at).is_empty());
            let is_suspect = is_numbers && !corner.is_empty() && lacks_diagonal;
            if is_numbers && !corner.is_empty() && !has_blank_corner
                || is_suspect && !are_like_ids(&texts(names))
                || !names_rows(corner.first(), names, body)
            {
                return None;
            }
            let mut layout = Self::of(Some((row.line, names)), true, body, names.len());
            layout.rows_follow_header = true;
            layout.shape = layout.upper_triangle().unwrap_or(Shape::Rows);
            if is_suspect && names.len() < WIDE && !is_index(names.iter().map(String::as_str)) {
                layout.doubt =
                    Some("the first row and column are read as names, but may be values");
            }
            Some(layout)
        })
    }

    /// Lists the layouts that the kinds of the fields allow, and keeps those whose rows and columns
    /// add up. If none does, the plainest is kept, so that reading it names the fault.
    pub fn by_shape(sample: &'a Sample) -> Option<Self> {
        let (rows, width) = (&sample.rows, sample.width());
        let is_cells = |row: &Record| row.fields[1..].iter().all(|field| is_cell(field));
        // A row of one name or of no values can start the body only if the rows below go on from it.
        let is_body = |at: usize| {
            let (row, next) = (&rows[at], rows.get(at + 1));
            let is_lone = row.fields.len() == 1 && !is_cell(row.field(0));
            let is_count = row.fields.len() == 1
                && is_number(row.field(0))
                && next.is_some_and(|next| !is_cell(next.field(0)));
            let leads_on = |next: &Record| {
                next.line == row.next_line && is_cells(next) && !is_cell(next.field(0))
            };
            is_cells(row)
                && !is_count
                && (!is_lone
                    || next.is_some_and(|next| {
                        leads_on(next)
                            && (next.fields.len() == 2 || sample.dialect.separator.is_some())
                    }))
        };
        let first = (0..rows.len().min(HEADER_SEARCH)).find(|&at| is_body(at))?;
        let mut layouts = Vec::new();
        for start in [first, first + 1]
            .into_iter()
            .filter(|&start| start < rows.len())
        {
            let body = &rows[start..];
            let commented = sample
                .commented_header
                .as_ref()
                .filter(|row| row.fields.len() >= width);
            // Between white space a title has fields too, but it stands apart from the table.
            let above = rows[..start]
                .last()
                .or(commented)
                .filter(|row| sample.dialect.separator.is_some() || row.line + 1 == body[0].line);
            let starts: Vec<&str> = body.iter().map(|row| row.field(0)).collect();
            let has_text_names = starts.iter().any(|field| !is_cell(field));
            for has_row_names in [false, true] {
                if if has_row_names {
                    !has_text_names && !are_like_ids(&starts)
                } else {
                    has_text_names
                } {
                    continue;
                }
                let offset = usize::from(has_row_names);
                let widest = body.iter().map(|row| row.fields.len()).max().unwrap_or(0) - offset;
                let mut readings = Vec::new();
                if let Some(row) = above.filter(|row| row.fields.len() >= widest.max(2)) {
                    // The corner above the row names is optional.
                    for names in [&row.fields[offset..], &row.fields[..]]
                        .into_iter()
                        .take(1 + offset)
                    {
                        let is_cornerless = has_row_names && names.len() == row.fields.len();
                        if (names.len() == widest || names.len() > widest && !is_cornerless)
                            && !names[0].is_empty()
                            && (start == first || are_like_ids(&texts(names)))
                        {
                            readings.push(Self::of(
                                Some((row.line, names)),
                                has_row_names,
                                body,
                                names.len(),
                            ));
                        }
                    }
                }
                // A row of cells is never dropped as a title.
                if start == first || !is_cell(rows[first].field(0)) && rows[first].fields.len() == 1
                {
                    // The last column of a lower triangle may be empty.
                    let sides = [widest, widest + 1]
                        .into_iter()
                        .take(1 + usize::from(sample.dialect.separator.is_some() && widest > 1));
                    readings.extend(sides.map(|side| Self::of(None, has_row_names, body, side)));
                }
                for mut layout in readings.into_iter().filter(|layout| layout.side > 0) {
                    layout.settle_shape();
                    // Numbers are names only if they count the rows, or leave a sound matrix.
                    let are_numbers_sound = |names: &[&str]| {
                        is_index(names.iter().copied()) || layout.side > 2 && layout.is_sound()
                    };
                    let header = layout.header.map(|header| texts(header.1));
                    let has_corner = above.is_some_and(|row| {
                        row.field(0).is_empty() || start == first && row.fields.len() == layout.side
                    });
                    let has_bare_index = has_row_names && !has_text_names && !has_corner;
                    let is_credible = (start == first
                        || header.is_none_or(|names| are_numbers_sound(&names)))
                        && (!has_bare_index || are_numbers_sound(&starts))
                        && (layout.header.is_some()
                            || layout.side == widest
                            || layout.shape != Shape::Rows
                            || layout.is_sound());
                    if is_credible {
                        let has_edge_header =
                            above.is_some_and(|row| vocabulary::is_edge_header(&row.fields));
                        layouts.push(Self {
                            has_bare_index,
                            has_edge_header,
                            ..layout
                        });
                    }
                }
            }
        }
        // Where the sample is not the whole file, symmetry must stand in for the count of rows. A
        // column with neither a name nor a value is the last resort.
        let rank = |layout: &Self| {
            (
                !layout.adds_up(sample.complete),
                !sample.complete && !layout.is_sound(),
                layout.header.is_none()
                    && layout.shape == Shape::Rows
                    && layout
                        .body
                        .iter()
                        .all(|row| layout.cells(row).len() < layout.side),
            )
        };
        layouts.into_iter().min_by_key(rank)
    }

    fn settle_shape(&mut self) {
        if let Some(upper) = self.upper_triangle() {
            self.shape = upper;
            return;
        }
        let lengths = || self.body.iter().map(|row| self.cells(row).len());
        let first = self.cells(&self.body[0]).len();
        let is_lower =
            self.body.len() > 2 && first <= 1 && lengths().eq(first..first + self.body.len());
        if !is_lower {
            return;
        }
        let lacks_first_row = match self.header {
            Some(_) => self.side == self.body.len() + 1 && !self.has_row_names,
            None => first == 1 && !self.has_row_names && !self.has_diagonal(true),
        };
        if self.header.is_none() {
            self.side = self.body.len() + usize::from(lacks_first_row);
        }
        if self.header.is_none() || lacks_first_row {
            self.shape = Shape::Lower { lacks_first_row };
        }
    }

    /// The shape of a table whose rows grow shorter by one cell each.
    fn upper_triangle(&mut self) -> Option<Shape> {
        let first = self.cells(self.body.first()?).len();
        let is_shorter = |(at, row): (usize, &'a Record)| self.cells(row).len() + at == first;
        if self.body.len() < 3 || !self.body.iter().enumerate().all(is_shorter) {
            return None;
        }
        let has_diagonal = match self.header {
            Some(_) => first == self.side,
            None if self.has_row_names && self.body.len() >= first => self.body.len() == first,
            None => self.has_diagonal(false),
        };
        if self.header.is_none() {
            self.side = first + usize::from(!has_diagonal);
        }
        Some(Shape::Upper { has_diagonal })
    }

    /// Whether the edge of a bare triangle is its diagonal: all the same, or the variances of
    /// covariances.
    fn has_diagonal(&mut self, is_lower: bool) -> bool {
        let count = self.body.len().min(CORNER);
        // For `b <= a`.
        let value = |a, b| {
            if is_lower {
                self.value(a, b)
            } else {
                self.value(b, a - b)
            }
        };
        if (1..count).all(|a| agree(value(a, a), value(0, 0))) {
            return true;
        }
        let number = |a, b| value(a, b).map_or(0.0, Value::to_f64);
        let is_bounded =
            |a, b| number(a, a) > 0.0 && number(a, b) * number(a, b) <= number(a, a) * number(b, b);
        let is_diagonal = (0..count).all(|a| (0..=a).all(|b| is_bounded(a, b)));
        self.doubt = Some(match is_diagonal {
            true => "the triangle is read as having its diagonal; a header of names settles that",
            false => "the triangle is read as lacking its diagonal; a header of names settles that",
        });
        is_diagonal
    }

    /// Whether there is a row for each column, as far as the sample shows.
    pub fn adds_up(&self, is_complete: bool) -> bool {
        let rows = self.body.len();
        match self.shape {
            _ if !is_complete => rows <= self.side,
            Shape::Lower {
                lacks_first_row: true,
            } => rows + 1 == self.side,
            Shape::Upper {
                has_diagonal: false,
            } => rows == self.side || rows + 1 == self.side,
            _ => rows == self.side,
        }
    }

    /// The value in a row and a column, if there is one.
    pub fn value(&self, row: usize, column: usize) -> Option<Value> {
        Value::parse(
            self.cells(self.body.get(row)?).get(column)?,
            Some(DecimalMark::Point),
        )
        .ok()
    }

    pub fn is_symmetric(&self) -> bool {
        let mirrors = |a, b| agree(self.value(a, b), self.value(b, a));
        (0..self.body.len().min(CORNER)).all(|a| (0..a).all(|b| mirrors(a, b)))
    }

    fn is_triangular(&self) -> bool {
        let is_void = |a, b| self.value(a, b).is_none_or(|value| value.mantissa == 0);
        let all = |test: &dyn Fn(usize, usize) -> bool| {
            (0..self.body.len().min(CORNER)).all(|a| (0..a).all(|b| test(a, b)))
        };
        self.shape != Shape::Rows || all(&is_void) || all(&|a, b| is_void(b, a))
    }

    pub fn is_sound(&self) -> bool {
        self.is_symmetric() || self.is_triangular()
    }

    /// The cells of a row.
    pub fn cells(&self, row: &'a Record) -> &'a [String] {
        &row.fields[usize::from(self.has_row_names)..]
    }
}

/// Whether the rows of `body` start with `names`, and go on with a cell for each name.
fn names_rows(corner: Option<&String>, names: &[String], body: &[Record]) -> bool {
    let side = names.len();
    let has_blank_corner = corner.is_some_and(String::is_empty);
    let widest = body
        .iter()
        .map(|row| row.fields.len() - 1)
        .max()
        .unwrap_or(0);
    // A blank corner is evidence enough even for one row, or for a triangle with no diagonal.
    let has_shape = match has_blank_corner {
        true => widest <= side && body.len() >= side.min(2),
        false => {
            (widest == side
                || widest + 1 == side && side > 2 && body.len() == side && !is_number(&names[0]))
                && side > 1
                && body.len() > 1
        }
    };
    if side == 0 || !has_shape || corner.is_some_and(|corner| is_number(corner)) {
        return false;
    }
    // The diagonal may hold anything, and under a blank corner one faulty cell is forgiven.
    let faults = |row: &Record| {
        let cells = row.fields[1..].iter().zip(names);
        cells
            .filter(|&(cell, name)| name != row.field(0) && !is_cell(cell))
            .count()
    };
    if body.iter().take(3).map(faults).sum::<usize>() > usize::from(has_blank_corner) {
        return false;
    }
    if body.len() != side {
        // The sample or the file is cut short, so the names alone must be convincing.
        let is_convincing = has_blank_corner && side >= WIDE || !names.iter().any(|n| is_number(n));
        return is_convincing
            && body
                .iter()
                .zip(names)
                .all(|(row, name)| row.field(0) == name);
    }
    let mut rows: Vec<&String> = body.iter().map(|row| &row.fields[0]).collect();
    let mut columns: Vec<&String> = names.iter().collect();
    rows.sort_unstable();
    columns.sort_unstable();
    rows == columns
}
