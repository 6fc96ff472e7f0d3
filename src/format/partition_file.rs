//! Partitions as CSV: the header `vertex,cluster`, then one row for each vertex.

use std::io::{Read, Write};

use super::decode::sample::{HEADER_SEARCH, Record, Sample, has_row_names};
use super::decode::table::{Dialect, Rows};
use super::decode::text::{Block, Text, at_line, shown};
use super::decode::vocabulary::normalised;
use super::limits::reserve;
use super::values::Names;
use super::values::interner::{Interner, Mentions};
use super::values::names::{plain_number, push_number, spelled_number};
use crate::number::{counted, is_placeholder, whole_number};
use crate::oracle::ensure_partition_fits;
use crate::parallel;
use crate::partition::UNPLACED;
use crate::{Error, Partition, Result};

const VERTEX_WORDS: [&str; 6] = ["vertex", "node", "name", "item", "nodeid", "id"];
const CLUSTER_WORDS: [&str; 8] = [
    "cluster",
    "clusterid",
    "community",
    "group",
    "class",
    "part",
    "membership",
    "label",
];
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

/// Where the vertices and their clusters are.
struct Layout {
    dialect: Dialect,
    vertex: usize,
    cluster: usize,
    width: usize,
    first_line: u64,
}

impl Layout {
    fn find(sample: &Sample, names: &Names) -> Result<Self> {
        let column = |row: &Record, words: &[&str]| {
            words
                .iter()
                .find_map(|word| row.fields.iter().position(|f| normalised(f) == *word))
        };
        let is_vertex = |row: &Record| names.vertex_in_cell(row.field(0)).is_some();
        let top = &sample.rows[..sample.rows.len().min(HEADER_SEARCH)];
        let header = top.iter().enumerate().find_map(|(at, row)| {
            let columns = column(row, &VERTEX_WORDS).zip(column(row, &CLUSTER_WORDS))?;
            (!top[..at].iter().any(is_vertex)).then_some((at, columns))
        });
        let (start, (mut vertex, mut cluster), mut width) = match header {
            Some((at, columns)) => (at + 1, columns, top[at].fields.len()),
            None if sample.width() == 2 => {
                // One row that names no vertex may be a header in other words.
                let start =
                    usize::from(!is_vertex(&top[0]) && top[0].field(1).parse::<f64>().is_err());
                (start, (0, 1), 2)
            }
            None => {
                let misfit = top.iter().find(|row| row.fields.len() != 2);
                let row = misfit.unwrap_or(&sample.tail()[0]);
                let cause = format!("expected `vertex,cluster`, not {}", row.shown());
                return Err(at_line(row.line, cause));
            }
        };
        let body = &sample.rows[start..];
        // R writes no name above its row names.
        if body.iter().all(|row| row.fields.len() == width + 1) && has_row_names(body) {
            (vertex, cluster, width) = (vertex + 1, cluster + 1, width + 1);
        }
        let first = body
            .first()
            .ok_or_else(|| Error::input("the file holds no rows"))?;
        Ok(Self {
            dialect: sample.dialect,
            vertex,
            cluster,
            width,
            first_line: first.line,
        })
    }

    /// The vertex and the line of each row, and the labels of their clusters.
    fn parse(&self, block: &Block, names: &Names) -> Result<(Vec<(u32, u64)>, Mentions)> {
        let (mut rows, mut fields) = (Rows::new(block, self.dialect), Vec::new());
        let (mut vertices, mut labels) = (Vec::new(), Mentions::default());
        while let Some(line) = rows.next_fields(&mut fields)? {
            let field = |at: usize| fields.get(at).map_or("", |field| field);
            let (name, label) = (field(self.vertex), field(self.cluster));
            if fields.len() > self.width {
                let cause = format!(
                    "{} fields in a table of {} columns",
                    fields.len(),
                    self.width
                );
                return Err(at_line(line, cause));
            }
            let vertex = names.vertex_in_cell(name).ok_or_else(|| {
                at_line(
                    line,
                    format!("the vertex {} is not in the instance", shown(name)),
                )
            })?;
            vertices.push((vertex as u32, line));
            if plain_number(label).is_some() {
                labels.push(label);
            } else if is_placeholder(label) && !label.eq_ignore_ascii_case("none") {
                return Err(at_line(
                    line,
                    format!("the vertex {} has no cluster", shown(name)),
                ));
            } else if let Some(number) = respelled(label) {
                labels.push(itoa::Buffer::new().format(number));
            } else {
                labels.push(label);
            }
        }
        Ok((vertices, labels))
    }
}

/// The number in a label such as the `3.0` that pandas writes once a column has held a gap.
fn respelled(label: &str) -> Option<u64> {
    if label.is_ascii() {
        spelled_number(label)
    } else {
        whole_number(label)
    }
}

/// Reads a partition of the named vertices. Any text may label a cluster.
pub(crate) fn read(reader: impl Read + Send, names: &Names) -> Result<Partition> {
    match read_partial(Box::new(reader), names)? {
        (partition, None) => Ok(partition),
        (_, Some(missing)) => Err(Error::input(missing)),
    }
}

/// As [`read`], but a vertex that is not in the file is put alone, and the text says which are.
pub(crate) fn read_partial(
    reader: Box<dyn Read + Send + '_>,
    names: &Names,
) -> Result<(Partition, Option<String>)> {
    ensure_partition_fits(names.len())?;
    let mut text = Text::new(reader)?;
    let mut sample = Sample::new(&text);
    if names.any_starts_like_a_comment() {
        sample = Sample::take(
            &text,
            Dialect {
                marks_start_names: true,
                ..sample.dialect
            },
        );
    }
    let sample = sample.require_rows()?;
    let layout = Layout::find(&sample, names)?;
    text.skip_to(layout.first_line);

    // Each vertex holds the number of its row at first, and then the label in that row.
    let mut labels = Vec::new();
    reserve(&mut labels, names.len())?;
    labels.resize(names.len(), UNPLACED);
    let (mut clusters, mut rows) = (Interner::default(), 0);
    text.parse_blocks(
        |block| layout.parse(block, names),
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
    let (clusters, cluster_of_row) = clusters.finish()?;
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
