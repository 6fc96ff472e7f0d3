//! A square table, with or without names for its rows and columns.

mod layout;

use std::io::Write;

pub(super) use layout::fits;

use super::decode::sample::{Sample, is_index};
use super::decode::table::Rows;
use super::decode::text::{Text, at_line, shown};
use super::notes::Notes;
use super::options::ReadOptions;
use super::values::name_table::NameTable;
use super::values::square::Square;
use super::values::weights::WeightRule;
use super::values::{Graph, Names, assemble};
use super::write::listing::Listing;
use crate::number::counted;
use crate::{Error, Oracle, Result};
use layout::Layout;

pub(super) fn read(text: &mut Text, options: &ReadOptions, notes: &mut Notes) -> Result<Graph> {
    let sample = Sample::new(text).require_rows()?;
    let named = Layout::by_names(&sample);
    let rows_follow_header = named.is_some();
    let layout = named.or_else(|| Layout::by_shape(&sample));
    let layout = layout.ok_or_else(|| Error::input("there is no row of numbers"))?;
    let (side, offset) = (layout.side, usize::from(layout.has_row_names));
    let body = layout.body;
    let above = sample.rows.len() - body.len();
    sample.report_title(above.saturating_sub(layout.header.iter().len()), notes);
    let cells = body
        .iter()
        .flat_map(|row| layout.cells(row))
        .map(String::as_str);
    let rule = WeightRule::new(options, sample.mark(cells.take(10_000)), notes);

    let mut columns = NameTable::default();
    if let Some((line, names)) = layout.header {
        names
            .iter()
            .try_for_each(|name| add_name(&mut columns, name, line))?;
    }
    let (mut square, mut row_names) = (Square::new(side), NameTable::default());
    let (mut count, mut last_line) = (0, body[0].line);
    text.skip_to(last_line);
    while let Some(block) = text.next_block()? {
        let (mut rows, mut fields) = (Rows::new(&block, sample.dialect), Vec::new());
        while let Some(line) = rows.next_fields(&mut fields)? {
            (count, last_line) = (count + 1, line);
            let cells = fields.len() - offset;
            // Between white space, nothing shows which cells a short row leaves out.
            let is_short = cells < side && sample.dialect.separator.is_none();
            if count > side {
                return Err(at_line(line, format!("more rows than the {side} columns")));
            } else if cells > side || is_short && cells != count && cells + 1 != count {
                let cells = counted(cells, "value");
                return Err(at_line(
                    line,
                    format!("{cells} in a matrix of {side} columns"),
                ));
            }
            if layout.has_row_names {
                add_name(&mut row_names, &fields[0], line)?;
            }
            if rows_follow_header {
                square.start_row(columns.find(&fields[0]).ok_or_else(|| {
                    at_line(line, format!("no column is named {}", shown(&fields[0])))
                })?);
            }
            for at in offset..offset + side {
                square.push(fields.get(at).map_or("", |field| field), line, rule)?;
            }
        }
    }
    if count < side {
        let rows = counted(count, "row");
        return Err(at_line(
            last_line,
            format!("the matrix ends after {rows} of {side}"),
        ));
    }
    let names = choose_names(columns, row_names, rows_follow_header, side, notes)?;
    let upper = square.fold(&names, rule, notes)?;
    assemble::dense(names, upper, options, notes)
}

fn add_name(table: &mut NameTable, name: &str, line: u64) -> Result<()> {
    let known = table.len();
    if name.is_empty() {
        return Err(at_line(line, "a row or a column has no name"));
    }
    if (table.intern(name)? as usize) < known {
        return Err(at_line(
            line,
            format!("the name {} is used twice", shown(name)),
        ));
    }
    Ok(())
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
        (0, _) => Names::from_cells(rows),
        _ if are_same || are_numbered => Names::from_cells(columns),
        _ => {
            notes.warn("rows and columns have different names; they are matched by position");
            Names::from_cells(rows)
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
