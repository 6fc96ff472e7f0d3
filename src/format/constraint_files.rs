//! The tables of constraints: pairs of vertices, and `vertex,group`.

use std::path::Path;

use super::decode::sample::{Record, Sample, has_row_names};
use super::decode::source;
use super::decode::table::{Dialect, Rows};
use super::decode::text::{Text, at_line, shown};
use super::decode::vocabulary::{endpoints, names_vertices, normalised};
use super::notes::Notes;
use super::values::Names;
use crate::number::{counted, is_number, is_placeholder};
use crate::{Error, Result};

const GROUP_WORDS: [&str; 7] = [
    "group",
    "groupid",
    "source",
    "sourcedataset",
    "dataset",
    "table",
    "side",
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Pairs,
    Groups,
}

pub(crate) fn read_pairs(
    path: &Path,
    names: &Names,
    notes: &mut Notes,
) -> Result<Vec<(usize, usize)>> {
    let mut pairs = Vec::new();
    read(path, Kind::Pairs, names, notes, &mut |line, a, b| {
        pairs.push((vertex(line, a, names)?, vertex(line, b, names)?));
        Ok(())
    })?;
    Ok(pairs)
}

/// The `(vertex, group)` rows. One whose group is empty is left out.
pub(crate) fn read_groups(
    path: &Path,
    names: &Names,
    notes: &mut Notes,
) -> Result<Vec<(usize, String)>> {
    let mut rows = Vec::new();
    read(
        path,
        Kind::Groups,
        names,
        notes,
        &mut |line, name, group| {
            let vertex = vertex(line, name, names)?;
            rows.extend((!group.is_empty()).then(|| (vertex, group.to_owned())));
            Ok(())
        },
    )?;
    if let Some((_, group)) = rows.iter().find(|row| is_placeholder(&row.1)) {
        let (file, group) = (source::title(path), shown(group));
        notes.warn(format!(
            "{file}: {group} is read as a group like any other; leave the cell empty for no group"
        ));
    }
    Ok(rows)
}

fn vertex(line: u64, cell: &str, names: &Names) -> Result<usize> {
    names.vertex_in_cell(cell).ok_or_else(|| {
        if cell.is_empty() {
            return at_line(line, "a vertex is missing");
        }
        let example = match names.len() {
            0 => String::new(),
            _ => format!(", whose names are like {}", shown(&names.name(0))),
        };
        let cause = format!("the vertex {} is not in the instance{example}", shown(cell));
        at_line(line, cause).advise("⟦vertices⟧ adds those that are in no pair")
    })
}

/// Gives `visit` the line and the two fields of each row.
fn read(
    path: &Path,
    kind: Kind,
    names: &Names,
    notes: &mut Notes,
    visit: &mut dyn FnMut(u64, &str, &str) -> Result<()>,
) -> Result<()> {
    let (reader, file) = (source::open(path)?, source::title(path));
    let read = || {
        let mut text = Text::new(reader)?;
        let mut sample = Sample::new(&text);
        // Rows with an empty group have one field, and many of them hide the separator.
        if kind == Kind::Groups && sample.dialect.separator.is_none() {
            let is_present = |mark: &u8| text.head().text.as_bytes().contains(mark);
            let is_known = |row: &Record| names.vertex_in_cell(row.field(0)).is_some();
            let known = |sample: &Sample| sample.rows.iter().filter(|row| is_known(row)).count();
            for separator in b"\t;,".iter().copied().filter(is_present).map(Some) {
                let other = Sample::take(
                    &text,
                    Dialect {
                        separator,
                        ..sample.dialect
                    },
                );
                if known(&other) > known(&sample) {
                    sample = other;
                }
            }
        }
        if names.any_starts_like_a_comment() {
            let dialect = Dialect {
                marks_start_names: true,
                ..sample.dialect
            };
            sample = Sample::take(&text, dialect);
        }
        let sample = sample.require_rows()?;
        let is_title =
            |row: &Record| row.fields.len() < 2 && names.vertex_in_cell(row.field(0)).is_none();
        let titles = sample
            .rows
            .iter()
            .position(|row| !is_title(row))
            .unwrap_or(0);
        if titles > 0 {
            let (lines, first) = (counted(titles, "line"), sample.rows[0].shown());
            notes.note(format!("{file}: skipped {lines} above the table: {first}"));
        }
        let table = &sample.rows[titles..];
        let layout = Layout::find(table, kind, names)?;
        layout.report(&table[0], &file, notes);
        text.skip_to(match layout.has_header {
            true => table[0].next_line,
            false => table[0].line,
        });
        let mut count = 0;
        while let Some(block) = text.next_block()? {
            let (mut rows, mut fields) = (Rows::new(&block, sample.dialect), Vec::new());
            while let Some(line) = rows.next_fields(&mut fields)? {
                if fields
                    .iter()
                    .skip(layout.width)
                    .any(|field| !field.is_empty())
                {
                    let (found, width) = (fields.len(), layout.width);
                    return Err(at_line(
                        line,
                        format!("{found} fields in a table of {width} columns"),
                    ));
                }
                let [first, second] = layout
                    .columns
                    .map(|at| fields.get(at).map_or("", |field| field));
                visit(line, first, second)?;
                count += 1;
            }
        }
        if count == 0 {
            notes.warn(format!(
                "{file} has no rows below its header, and constrains nothing"
            ));
        }
        Ok(())
    };
    read().map_err(|error: Error| error.context(&file))
}

struct Layout {
    has_header: bool,
    /// Whether that is so only because the first row names no vertex.
    is_header_guessed: bool,
    columns: [usize; 2],
    width: usize,
    /// How many columns are left over, besides one of row numbers.
    ignored: usize,
}

impl Layout {
    fn find(rows: &[Record], kind: Kind, names: &Names) -> Result<Self> {
        let (top, body) = (&rows[0], &rows[1..]);
        let is_vertex = |cell: &str| names.vertex_in_cell(cell).is_some();
        // R writes no name above its row names, and pandas an empty one above its index.
        let has_unnamed = top.fields.len() > 1
            && body.iter().map(|row| row.fields.len()).max() == Some(top.fields.len() + 1)
            && !top.fields.iter().any(|cell| is_vertex(cell))
            && has_row_names(body);
        let has_index = top.fields.len() > 2
            && matches!(&*normalised(top.field(0)), "" | "unnamed0")
            && !is_vertex(top.field(0));
        let titles = &top.fields[usize::from(has_index)..];
        let skipped = usize::from(has_unnamed || has_index);

        let titled = match kind {
            Kind::Pairs => {
                let holds_vertices = |&at: &usize| {
                    body.first()
                        .is_some_and(|row| is_vertex(row.field(at + skipped)))
                };
                let ends = endpoints(titles).into_iter().map(<[usize; 2]>::from);
                ends.min_by_key(|columns| !columns.iter().all(holds_vertices))
            }
            Kind::Groups => {
                let group =
                    (titles.iter()).position(|title| GROUP_WORDS.contains(&&*normalised(title)));
                let vertex =
                    (0..titles.len()).find(|&at| Some(at) != group && names_vertices(&titles[at]));
                match (vertex, group) {
                    (Some(vertex), Some(group)) => Some([vertex, group]),
                    (Some(vertex), None) if titles.len() == 2 => Some([vertex, 1 - vertex]),
                    _ => None,
                }
            }
        };
        let vertex_columns = if kind == Kind::Pairs { 2 } else { 1 };
        let names_some = |columns: [usize; 2]| {
            (columns[..vertex_columns].iter())
                .any(|&at| titles.get(at).is_some_and(|title| is_vertex(title)))
        };
        let titled = titled.filter(|&columns| skipped > 0 || !names_some(columns));
        // pandas calls columns that have no names 0 and 1.
        let is_numbered = titles == ["0", "1"] && !is_vertex("0");
        let has_header = skipped > 0
            || titled.is_some()
            || is_numbered
            || !names_some([0, 1]) && !body.is_empty();
        // An empty group at the end of a row leaves no field.
        let width = match has_header || kind == Kind::Pairs {
            true => titles.len(),
            false => titles.len().max(
                rows.iter()
                    .map(|row| row.fields.len())
                    .max()
                    .unwrap_or(0)
                    .min(2),
            ),
        };
        let is_plain = width == 2
            || width > 2
                && kind == Kind::Pairs
                && !titles[2..]
                    .iter()
                    .any(|cell| is_vertex(cell) && !is_number(cell));
        let Some(columns) = titled.or(is_plain.then_some([0, 1])) else {
            let expected = match kind {
                Kind::Pairs => "two vertices",
                Kind::Groups => "`vertex,group`",
            };
            return Err(at_line(
                top.line,
                format!("expected {expected}, not {}", top.shown()),
            ));
        };
        Ok(Self {
            has_header,
            is_header_guessed: has_header && titled.is_none() && skipped == 0,
            columns: columns.map(|at| at + skipped),
            width: width + skipped,
            ignored: width - 2,
        })
    }

    fn report(&self, top: &Record, file: &str, notes: &mut Notes) {
        if self.is_header_guessed {
            let (line, row) = (top.line, top.shown());
            notes.warn(format!(
                "{file}: line {line}, {row}, is not in the instance, and is read as a header"
            ));
        }
        if self.ignored > 0 {
            let ([first, second], others) = (
                self.columns.map(|at| at + 1),
                counted(self.ignored, "other column"),
            );
            notes.warn(format!(
                "{file}: every row counts, by its columns {first} and {second}, whatever is in the {others}"
            ));
        }
    }
}
