//! Partitions as CSV: the header `vertex,cluster`, then one row for each vertex.

use std::io::{Read, Write};

use super::table::keyed::{About, Finder, Layout};
use super::table::rows::Rows;
use super::values::interner::{Interner, Mentions};
use super::values::names::{label, push_number};
use super::{Names, Notes, Sides, Table, at_line, plain_number, reserve, shown};
use crate::number::{counted, is_placeholder};
use crate::oracle::ensure_partition_fits;
use crate::parallel;
use crate::partition::UNPLACED;
use crate::{Error, Partition, Result};

/// How many rows one thread formats at a time.
const ROWS_AT_ONCE: usize = 1 << 16;

pub(crate) fn write(
    names: &Names,
    partition: &Partition,
    separator: u8,
    out: &mut dyn Write,
) -> Result<()> {
    writeln!(out, "vertex{}cluster", char::from(separator))?;
    let format = |(chunk, labels): (usize, &[u32]), first: usize| {
        let mut rows = Vec::with_capacity(16 * labels.len());
        for (&label, vertex) in labels.iter().zip(first + chunk * ROWS_AT_ONCE..) {
            names.push_cell(vertex, &mut rows);
            rows.push(separator);
            push_number(label.into(), &mut rows);
            rows.push(b'\n');
        }
        rows
    };
    let batch = 16 * ROWS_AT_ONCE;
    for (labels, first) in partition.as_slice().chunks(batch).zip((0..).step_by(batch)) {
        let chunks = labels.chunks(ROWS_AT_ONCE).enumerate();
        let chunks = parallel::map(chunks, |chunk| format(chunk, first));
        chunks.iter().try_for_each(|rows| out.write_all(rows))?;
    }
    Ok(())
}

/// The vertex and the line of each row, and the labels of their clusters.
fn parse(layout: &Layout, mut rows: Rows, names: &Names) -> Result<(Vec<(u32, u64)>, Mentions)> {
    let (mut vertices, mut labels) = (Vec::new(), Mentions::default());
    rows.for_each(|row| {
        let (vertex, text) = (
            layout.vertex(row, &layout.keys[0])?,
            row.cell(layout.value).text,
        );
        if plain_number(&text).is_none()
            && is_placeholder(&text)
            && !text.eq_ignore_ascii_case("none")
        {
            let name = shown(&names.name(vertex));
            return Err(at_line(
                row.line,
                format!("the vertex {name} has no cluster"),
            ));
        }
        vertices.push((vertex as u32, row.line));
        labels.push(&label(&row.name(layout.value)?));
        Ok(())
    })?;
    Ok((vertices, labels))
}

/// Reads a partition of the named vertices. Any text may label a cluster.
pub(crate) fn read(reader: impl Read + Send, names: &Names) -> Result<Partition> {
    match read_partial(Table::new(reader)?, names, &Sides::default())? {
        (partition, None) => Ok(partition),
        (_, Some(missing)) => Err(Error::input(missing)),
    }
}

/// As [`read`], but a vertex that is not in the table is put alone, and the text says which are.
pub(crate) fn read_partial(
    mut table: Table,
    names: &Names,
    sides: &Sides,
) -> Result<(Partition, Option<String>)> {
    ensure_partition_fits(names.len())?;
    // Each doubt ends in a vertex that is missing or unknown, if it was settled wrongly.
    let mut doubts = Notes::default();
    let about = About::Cluster;
    let layout = Finder {
        about,
        names,
        sides,
    }
    .layout(&mut table, &mut doubts)?;

    // Each vertex holds the number of its row at first, and then the label in that row.
    let mut labels = Vec::new();
    reserve(&mut labels, names.len())?;
    labels.resize(names.len(), UNPLACED);
    let (mut clusters, mut rows) = (Interner::default(), 0);
    table.parse(
        layout.dialect,
        |rows| {
            parse(&layout, rows, names).map_err(|error| {
                doubts
                    .0
                    .iter()
                    .filter(|note| note.is_warning())
                    .fold(error, Error::advise)
            })
        },
        |(vertices, mentions)| {
            for (vertex, line) in vertices {
                if std::mem::replace(&mut labels[vertex as usize], rows) != UNPLACED {
                    let name = shown(&names.name(vertex as usize));
                    return Err(at_line(line, format!("the vertex {name} is repeated")));
                }
                rows += 1;
            }
            clusters.absorb(&mentions)
        },
    )?;
    if rows == 0 {
        return Err(Error::input("the table holds no rows"));
    }
    let missing = labels
        .iter()
        .position(|&row| row == UNPLACED)
        .map(|vertex| {
            let name = shown(&names.name(vertex));
            match names.len() - rows as usize {
                1 => format!("the vertex {name} is missing"),
                count => format!(
                    "{} are missing, the first of them {name}",
                    counted(count, "vertex")
                ),
            }
        });
    let (clusters, cluster_of_row) = clusters.finish(true)?;
    let mut next = clusters.len() as u32;
    for label in &mut labels {
        *label = match *label {
            UNPLACED => {
                next += 1;
                next - 1
            }
            row => cluster_of_row[row as usize],
        };
    }
    drop(cluster_of_row);
    Ok((Partition::from_raw(labels), missing))
}
