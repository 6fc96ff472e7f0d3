//! A square table, with or without names for its rows and columns.

pub(super) mod frame;
mod layout;
mod recognise;

use std::io::Write;

pub(super) use recognise::is_triangle;

use super::table::content::is_cell;
use super::table::sample::is_index;
use super::{
    Dialect, Graph, Listing, NameTable, Names, Notes, ReadOptions, Sample, Square, Table, Values,
    WeightRule, assemble, at_line, reserve, shown,
};
use crate::number::counted;
use crate::number::{Value, is_blank};
use crate::{Error, Oracle, Result};
use layout::{Layout, Shape};

/// Whether the text is a matrix and no edge list.
pub(super) fn fits(table: &Table) -> Result<bool> {
    recognise::fits(&sample(table).0)
}

/// The first rows. Those of nothing but separators are among them if that
/// makes a matrix, as when a variable correlates with nothing; a spreadsheet's padding does not.
/// An index before the names of the rows is left out, and the number says if there was one.
fn sample(table: &Table) -> (Sample, usize) {
    let mut plain = Sample::new(table);
    if let [header, first, second, ..] = &plain.rows[..]
        && [header.field(0), header.field(2), header.field(3)]
            == ["", first.field(1), second.field(1)]
        && is_index([first.field(0), second.field(0)].into_iter())
        && plain.rows.iter().all(|row| row.fields.len() > 1)
        && !is_cell(header.field(1))
    {
        plain
            .rows
            .iter_mut()
            .for_each(|row| drop(row.fields.remove(0)));
        return (plain, 1);
    } else if plain.dialect.separator.is_none()
        || Layout::find(&plain).is_some_and(|layout| layout.rows_follow_header)
    {
        return (plain, 0);
    }
    let full = Sample::take(
        table,
        Dialect {
            keeps_blank_rows: true,
            ..plain.dialect
        },
    );
    let has_empty_rows = full.rows.iter().any(|row| row.fields == [""]);
    match has_empty_rows && recognise::fits(&full).is_ok_and(|fits| fits) {
        true => (full, 0),
        false => (plain, 0),
    }
}

pub(super) fn read(table: &mut Table, options: &ReadOptions, notes: &mut Notes) -> Result<Graph> {
    if let Some(frame) = table.data_frame() {
        return frame::read(table, frame, options, notes);
    }
    let (sample, index) = sample(table);
    let sample = sample.require_rows()?;
    let layout = Layout::find(&sample).ok_or_else(|| Error::input("there is no row of numbers"))?;
    let (body, offset) = (layout.body, index + usize::from(layout.has_row_names));
    let above = sample.rows.len() - body.len();
    sample.report_title(above.saturating_sub(layout.header.iter().len()), notes);
    if let Some(doubt) = layout.doubt {
        notes.warn(doubt);
    }
    let mark = sample.mark(body, &Vec::from_iter(offset - index..offset + layout.side));
    let rule = WeightRule::new(options, mark, notes);

    let mut columns = NameTable::default();
    if let Some((line, names)) = layout.header {
        if sample.marked_name == Some(line) && !layout.has_row_names {
            notes.warn(
                "the mark before the header is dropped; put quotes around a name with # or %",
            );
        }
        (names.iter()).try_for_each(|name| columns.add(name, line))?;
    }
    let (mut square, mut row_names) = (Square::new(layout.side), NameTable::default());
    if layout.has_row_names
        && layout.shape
            == (Shape::Lower {
                lacks_first_row: true,
            })
    {
        row_names = std::mem::take(&mut columns);
    }
    // A lower triangle is held until its last row has given its size.
    let (mut lower, mut lower_lines) = (Values::default(), Vec::new());
    let (mut count, mut last_line) = (0, body[0].line);
    let has_separator = sample.dialect.separator.is_some();
    table.skip_to(last_line);
    table.for_each_row(sample.dialect, &mut |row| {
        let (at, line) = (count, row.line);
        (count, last_line) = (count + 1, line);
        let indent = check_row(&layout, at, row.len.saturating_sub(offset), has_separator)
            .map_err(|cause| at_line(line, cause))?;
        if layout.has_row_names {
            row_names.add(&row.name(index)?, line)?;
        }
        if layout.rows_follow_header {
            let name = row.name(index)?;
            let unknown = || at_line(line, format!("no column is named {}", shown(&name)));
            square.start_row(columns.find(&name).ok_or_else(unknown)?);
        }
        if let Shape::Lower { lacks_first_row } = layout.shape {
            reserve(&mut lower_lines, 1)?;
            lower_lines.push(line);
            let mut cells = (0..at + usize::from(lacks_first_row)).map(|at| row.cell(offset + at));
            return cells.try_for_each(|cell| match is_blank(&cell.text) {
                true => lower.push(Value::BLANK),
                false => lower.push(rule.value(cell, line)?),
            });
        }
        (0..layout.side).try_for_each(|column| {
            let cell = column.checked_sub(indent).map(|at| row.cell(offset + at));
            square.push(cell.unwrap_or("".into()), line, rule)
        })
    })?;
    let mut side = layout.side;
    match layout.shape {
        Shape::Lower { lacks_first_row } if columns.len() == 0 || count + 1 == side => {
            side = count + usize::from(lacks_first_row);
            square = Square::of_lower(side, &lower, &lower_lines)?;
        }
        // Without its diagonal, the last row of an upper triangle has nothing to hold.
        Shape::Upper {
            has_diagonal: false,
        } if count + 1 == side && !layout.has_row_names => {
            (0..side).try_for_each(|_| square.push_value(Value::BLANK, last_line))?;
        }
        Shape::Rows | Shape::Upper { .. } if count == side => {}
        _ => {
            let rows = counted(count, "row");
            return Err(at_line(
                last_line,
                format!("the matrix ends after {rows} of {side}"),
            ));
        }
    }
    let names = choose_names(columns, row_names, layout.rows_follow_header, side, notes)?;
    let upper = square.fold(&names, rule, notes)?;
    assemble::dense(names, upper, options, notes)
}

/// The column of the first of the `cells` in a row, or why they do not fit.
fn check_row(
    layout: &Layout,
    row: usize,
    cells: usize,
    has_separator: bool,
) -> std::result::Result<usize, String> {
    let side = layout.side;
    let (indent, fits) = match layout.shape {
        Shape::Lower { .. } => (0, cells == row + layout.cells(&layout.body[0]).len()),
        _ if row >= side => return Err(format!("more rows than the {side} columns")),
        Shape::Upper { has_diagonal } => {
            let indent = row + usize::from(!has_diagonal);
            (indent, indent + cells == side)
        }
        // Between white space, nothing shows which cells a short row leaves out.
        Shape::Rows => (
            0,
            cells == side || cells < side && (has_separator || cells == row || cells == row + 1),
        ),
    };
    match (fits, layout.shape) {
        (true, _) => Ok(indent),
        (_, Shape::Rows) => Err(format!(
            "{} in a matrix of {side} columns",
            counted(cells, "value")
        )),
        _ => Err(format!(
            "{} in row {} of a triangle",
            counted(cells, "value"),
            row + 1
        )),
    }
}

/// Row names come first unless they are a mere index, because R alters the names of columns.
fn choose_names(
    columns: NameTable,
    rows: NameTable,
    are_same: bool,
    side: usize,
    notes: &mut Notes,
) -> Result<Names> {
    let are_numbered = is_index(rows.iter());
    match (columns.len(), rows.len()) {
        (0, 0) => {
            notes.note("the matrix has no names, so its vertices are numbered from 1");
            Ok(Names::from_one(side))
        }
        (0, _) => Names::from_cells(rows, true),
        _ if are_same || are_numbered => Names::from_cells(columns, true),
        // Matched by position, each value would go to another pair.
        _ if side > 2 && rows.iter().skip(1).eq(columns.iter().take(side - 1)) => {
            Err(Error::input(
                "each column bears the name of the next row, as in a triangle without its first \
             column and last row; put those back, with empty cells",
            ))
        }
        _ => {
            notes.warn("rows and columns have different names; they are matched by position");
            Names::from_cells(rows, true)
        }
    }
}

pub(super) fn write(graph: &Graph, separator: u8, out: &mut dyn Write) -> Result<()> {
    let listing = Listing::all(graph)?;
    let vertices = 0..graph.names.len();
    let mut row = Vec::new();
    for vertex in vertices.clone() {
        row.push(separator);
        graph.names.push_cell(vertex, &mut row);
    }
    for a in vertices.clone() {
        row.push(b'\n');
        out.write_all(&row)?;
        row.clear();
        graph.names.push_cell(a, &mut row);
        for b in vertices.clone() {
            row.push(separator);
            listing.push_weight(if a == b { 0 } else { graph.oracle.weight(b, a) }, &mut row);
        }
    }
    row.push(b'\n');
    Ok(out.write_all(&row)?)
}
