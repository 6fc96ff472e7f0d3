//! Finds the names and the cells of a matrix, and tells a matrix from an edge list.

use crate::format::decode::sample::{HEADER_SEARCH, Record, Sample, is_index};
use crate::format::decode::vocabulary;
use crate::format::values::names::plain_number;
use crate::format::values::square;
use crate::number::{DecimalMark, Value, is_number, is_placeholder, whole_number};
use crate::{Error, Result};

/// No edge list is taken to have this many columns, all numbers.
const WIDE: usize = 6;

/// Where the names and the cells are.
pub(super) struct Layout<'a> {
    /// The line of the header, and the names in it.
    pub header: Option<(u64, &'a [String])>,
    pub has_row_names: bool,
    /// The rows of cells in the sample.
    pub body: &'a [Record],
    pub side: usize,
}

fn is_cell(field: &str) -> bool {
    is_number(field) || is_placeholder(field)
}

impl<'a> Layout<'a> {
    /// The layout of a table whose rows bear the names of its columns.
    pub fn by_names(sample: &'a Sample) -> Option<Self> {
        let headers = sample.rows.iter().enumerate().take(HEADER_SEARCH);
        // pandas writes a corner cell above the row names, and R does not.
        let mut candidates = headers.flat_map(|(at, row)| [(at, row, 1), (at, row, 0)]);
        candidates.find_map(|(at, row, skipped)| {
            let (corner, names) = row.fields.split_at(skipped);
            let body = &sample.rows[at + 1..];
            let header = Some((row.line, names));
            names_rows(corner.first(), names, body).then_some(Self {
                header,
                has_row_names: true,
                body,
                side: names.len(),
            })
        })
    }

    /// The layout that the widths of the rows and the kinds of their fields suggest.
    pub fn by_shape(sample: &'a Sample) -> Option<Self> {
        let (rows, width) = (&sample.rows, sample.width());
        let is_body = |row: &Record| {
            row.fields.len() + 1 >= width
                && row.fields.len() >= width.min(2)
                && !row.fields[0].is_empty()
                && row.fields[1..].iter().all(|field| is_cell(field))
                && row.fields.iter().any(|field| is_number(field))
        };
        let mut start = rows.iter().take(HEADER_SEARCH).position(is_body)?;
        // Numbers can head the columns too, which shows in there being a row too many.
        let first = &rows[start].fields;
        let has_spare_row = match sample.complete {
            true => rows.len() - start == width + 1,
            false => width >= WIDE,
        };
        if has_spare_row && first.len() == width && is_index(first.iter().map(String::as_str)) {
            start += 1;
        }
        let body = rows.get(start..).filter(|body| !body.is_empty())?;
        let commented = sample.commented_header.as_ref();
        let above = rows[..start]
            .last()
            .or(commented.filter(|row| row.fields.len() == width));
        // Between white space a title has fields too, but it stands apart from the table.
        let above =
            above.filter(|row| sample.dialect.separator.is_some() || row.line + 1 == body[0].line);
        let lacks_corner = |row: &Record| {
            row.fields.len() + 1 == width && (!sample.complete || body.len() + 1 == width)
        };
        let has_row_names = body.iter().any(|row| !is_cell(&row.fields[0]))
            || above.is_some_and(|row| row.fields[0].is_empty() || lacks_corner(row));
        let side = width - usize::from(has_row_names);
        let header = above.filter(|row| (side..=width).contains(&row.fields.len()));
        let header = header.map(|row| (row.line, &row.fields[row.fields.len() - side..]));
        (side > 0).then_some(Self {
            header,
            has_row_names,
            body,
            side,
        })
    }

    /// The cells of a row.
    pub fn cells(&self, row: &'a Record) -> &'a [String] {
        &row.fields[usize::from(self.has_row_names)..]
    }

    /// Whether a small square of numbers is a matrix, though it could be a few edges.
    fn is_small_matrix(&self, has_edge_header: bool) -> Result<bool> {
        let (side, body) = (self.side, self.body);
        let cell = |a: usize, b: usize| {
            Value::parse(self.cells(&body[a]).get(b)?, Some(DecimalMark::Comma)).ok()
        };
        let mirrors = |a, b| {
            cell(a, b)
                .zip(cell(b, a))
                .is_some_and(|(x, y)| square::agree(x, y, 0.0))
        };
        let is_symmetric = (0..side).all(|a| (0..a).all(|b| mirrors(a, b)));
        let has_even_diagonal = (1..side).all(|a| cell(a, a) == cell(0, 0));
        let is_typical = is_symmetric && has_even_diagonal;

        // The cells that would be vertices in an edge list.
        let has_text_names = body.iter().any(|row| !is_cell(&row.fields[0]));
        let count = if has_text_names { 1 } else { 2 };
        let mut ends = body
            .iter()
            .flat_map(|row| self.cells(row).iter().take(count));
        let could_be_edges = ends.clone().all(|end| whole_number(end).is_some());
        let is_named = self.header.is_some() || self.has_row_names;
        let has_floats = ends.any(|end| plain_number(end).is_none());
        let is_regular = is_symmetric || has_even_diagonal;
        match side {
            _ if has_edge_header => Ok(is_typical && side > 2),
            _ if is_typical && (is_named || has_floats) => Ok(true),
            _ if !could_be_edges && (is_named || is_regular) => Ok(true),
            _ if side > 3 && is_regular => Ok(true),
            2..=4 if could_be_edges && !(side == 3 && is_typical) => Ok(false),
            _ => Err(Error::input(format!(
                "the table is {side} by {side}, and may be a matrix or {side} edges; \
                 settle it with ⟦format matrix⟧ or ⟦format edges⟧"
            ))),
        }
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
        false => widest == side && side > 1 && body.len() > 1,
    };
    if !has_shape || corner.is_some_and(|corner| is_number(corner)) {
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

/// Whether the sample is a matrix and no edge list.
pub(in crate::format) fn fits(sample: &Sample) -> Result<bool> {
    if Layout::by_names(sample).is_some() {
        return Ok(true);
    }
    let Some(layout) = Layout::by_shape(sample) else {
        return Ok(false);
    };
    let (side, rows) = (layout.side, layout.body.len());
    let is_full = |row| {
        let cells = layout.cells(row);
        cells.len().abs_diff(side) <= 1 && cells.iter().all(|cell| is_cell(cell))
    };
    let is_square = rows == side || rows < side && !sample.complete;
    if !is_square || side < 2 || !layout.body.iter().all(is_full) {
        return Ok(false);
    }
    let has_edge_header = layout
        .header
        .is_some_and(|(_, names)| vocabulary::is_edge_header(names));
    if !sample.complete || side >= WIDE && !has_edge_header {
        return Ok(side >= WIDE);
    }
    layout.is_small_matrix(has_edge_header)
}
