//! A column for each clustering or attribute, with or without a header and a column of names.
//!
//! A label may be any text, so what the first row and column are shows only in the whole table.

use super::graph::{Rows, check};
use crate::format::table::cell::Kind;
use crate::format::table::names;
use crate::format::table::sample::counts_from;
use crate::format::table::vocabulary::heads_names;
use crate::format::values::lookalikes::report_twins;
use crate::format::{
    Body, Dialect, Format, Graph, NameTable, Notes, ReadOptions, Record, Sample, Table, Top,
    at_line, reserve, shown,
};
use crate::number::{counted, is_number, is_placeholder};
use crate::oracle::Labels;
use crate::{Result, memory};

/// A majority of the columns decides.
const DEFAULT_THRESHOLD: f64 = 0.5;
/// No row of this many labels is taken to count up from 0 by chance.
const WIDE: usize = 6;
/// What programs write for no label, besides the errors of a spreadsheet. `none` and `-` may well be labels.
const MISSING: [&str; 7] = ["", "?", "na", "n/a", "nan", "null", "<na>"];

pub(in crate::format) fn read(
    table: &mut Table,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Graph> {
    check(options, Format::Labels)?;
    let sample = Sample::of_named_rows(table).require_rows()?;
    let known = Top::known(&sample);
    // A spreadsheet pads a title with empty cells, and a header may have two rows.
    let is_title = |two: &[Record]| {
        let filled = |row: &Record| row.fields.iter().filter(|cell| !cell.is_empty()).count();
        let are_words = |row: &Record| !row.fields.iter().any(|cell| is_number(cell));
        let has_corner = !two[1].field(0).is_empty() && heads_names(two[1].field(0));
        let is_above = has_corner
            && are_words(&two[1])
            && filled(&two[0]) < filled(&two[1])
            && !two[0].field(0).is_empty();
        are_words(&two[0]) && (is_above || sample.width() > 2 && filled(&two[0]) == 1)
    };
    let titles = sample
        .rows
        .windows(2)
        .take_while(|two| known.is_none() && is_title(two));
    let first = titles.count();
    sample.report_title(first, notes);

    // The first row is held back until it is known whether it is a header.
    let held = &sample.rows[first];
    let is_word = |cell: &String| !is_number(cell) && !cell.is_empty();
    let lacks_corner = held.fields.iter().all(is_word)
        && (sample.rows.get(first + 1)).is_some_and(|next| next.width == held.width + 1);
    table.skip_to(held.next_line);
    let mut grid = Grid::read(
        table,
        sample.dialect,
        held.width + usize::from(lacks_corner),
    )?;
    let top = known.unwrap_or_else(|| {
        let is_header = lacks_corner || grid.is_header(held, notes);
        Top::headed(&sample, &|at| at == first && is_header).unwrap_or(Top::titled(first))
    });
    if top.header.is_none() {
        grid.admit(held)?;
    }
    let mut body = Body::of_vertices(&sample, &top)?;
    body.width = grid.columns.len();
    let roles = names::find(&body, &|at| grid.is_distinct(at), options, notes)?;

    // A blank row names no vertex, and a spreadsheet may pad the end of its table with some.
    let end = grid
        .rows
        .iter()
        .rposition(|row| !row.1 || body.is_data_frame);
    let mut kept: Vec<usize> = (0..end.map_or(0, |last| last + 1)).collect();
    let mut rows = Rows::new(table, &body, roles.names);
    if let Some(at) = roles.names {
        kept.retain(|&row| !grid.rows[row].1);
        (kept.iter())
            .try_for_each(|&row| rows.add(grid.columns[at].text(row), grid.rows[row].0))?;
    } else if let Some((line, _)) = grid.rows.iter().find(|row| row.1 && !body.is_data_frame) {
        notes.warn(format!(
            "line {line} is blank; such a row is a vertex with no label, unless it ends the table"
        ));
    }
    // A separator at the end of each row makes a column with no title and no cell.
    let is_real = |&&at: &&usize| {
        !body.name(at).is_empty() || grid.columns[at].texts.iter().any(|text| !text.is_empty())
    };
    let columns: Vec<&Column> = roles
        .values
        .iter()
        .filter(is_real)
        .map(|&at| &grid.columns[at])
        .collect();
    if columns.iter().any(|column| column.has_noise()) {
        notes.warn(
            "`-1` is a label like any other; where it stands for noise, leave the cell empty",
        );
    }
    (columns.iter()).find_map(|column| report_twins(&column.texts, "labels", notes));
    if columns.len() > 100.max(10 * kept.len()) {
        notes.warn("there are far more columns than rows; each vertex must be a row, and each clustering a column");
    }
    let columns: Vec<_> = columns.iter().map(|column| column.labels(&kept)).collect();
    let blanks = columns.iter().flatten().filter(|cell| cell.is_none());
    let (count, blanks) = (
        counted(columns.len(), "column"),
        counted(blanks.count(), "empty cell"),
    );
    let labels = Labels::new(columns, options.threshold.unwrap_or(DEFAULT_THRESHOLD))?;
    rows.finish(
        labels.features,
        &format!("{count} of labels, with {blanks}"),
        notes,
    )
}

fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
        || cell.starts_with('#') && is_placeholder(cell)
}

#[derive(Clone, Default)]
struct Column {
    /// The distinct cells, and which of them each row has.
    texts: NameTable,
    cells: Vec<u32>,
}

impl Column {
    fn text(&self, row: usize) -> &str {
        self.texts.name(self.cells[row] as usize)
    }

    fn is_numeric(&self) -> bool {
        let mut labels = self.texts.iter().filter(|text| !is_missing(text));
        labels.clone().next().is_some() && labels.all(is_number)
    }

    /// Whether it marks noise as scikit-learn does.
    fn has_noise(&self) -> bool {
        let negatives = self.texts.iter().filter(|text| text.starts_with('-'));
        negatives.eq(["-1"]) && self.texts.find("0").is_some()
    }

    fn labels(&self, rows: &[usize]) -> Vec<Option<u32>> {
        let is_label: Vec<bool> = self.texts.iter().map(|text| !is_missing(text)).collect();
        let label = |&row: &usize| Some(self.cells[row]).filter(|&cell| is_label[cell as usize]);
        rows.iter().map(label).collect()
    }
}

struct Grid {
    columns: Vec<Column>,
    /// The line of each row, and whether it is blank.
    rows: Vec<(u64, bool)>,
}

impl Grid {
    fn read(table: &mut Table, mut dialect: Dialect, width: usize) -> Result<Self> {
        memory::ensure(300 * width as u64, "a table of so many columns")?;
        let (mut columns, mut rows) = (vec![Column::default(); width], Vec::new());
        dialect.keeps_blank_rows = true;
        table.for_each_row(dialect, &mut |row| {
            if !row.fits(width) && !row.is_blank() {
                let (first, cells) = (shown(&row.cell(0).text), counted(row.width, "cell"));
                let cause = format!(
                    "the row that starts with {first} has {cells}, and the table has {width} columns"
                );
                return Err(at_line(row.line, cause));
            }
            for (at, column) in columns.iter_mut().enumerate() {
                let cell = row.cell(at);
                let text = if cell.kind == Kind::Error { "" } else { &cell.text };
                reserve(&mut column.cells, 1)?;
                column.cells.push(column.texts.intern(text)?);
            }
            rows.push((row.line, row.is_blank()));
            Ok(())
        })?;
        Ok(Self { columns, rows })
    }

    fn is_header(&self, top: &Record, notes: &mut Notes) -> bool {
        if self.rows.iter().all(|row| row.1) {
            return false;
        }
        let is_new_word = |(title, column): &(&String, &Column)| {
            !is_number(title) && !is_missing(title) && column.texts.find(title).is_none()
        };
        let new_words = || top.fields.iter().zip(&self.columns).filter(is_new_word);
        let below = self.columns[0].text(0);
        let has_corner = heads_names(top.field(0)) && (below.is_empty() || !heads_names(below));
        if has_corner && self.is_distinct(0) || new_words().any(|(_, column)| column.is_numeric()) {
            return true;
        }
        // pandas numbers the columns that have no names.
        let (line, width) = (top.line, self.columns.len());
        let is_counting = width > 1 && counts_from(0, (0..width).map(|at| top.field(at)));
        let is_header = match is_counting {
            true => width >= WIDE,
            false => 3 * new_words().count() > 2 * width,
        };
        if is_header {
            notes.note(format!("line {line} is read as a header"));
        } else if is_counting {
            notes.warn(format!(
                "line {line} counts from 0 like a header, but is read as labels"
            ));
        }
        is_header
    }

    /// Makes the first row a row like the others.
    fn admit(&mut self, top: &Record) -> Result<()> {
        for (at, column) in self.columns.iter_mut().enumerate() {
            column.cells.insert(0, column.texts.intern(top.field(at))?);
        }
        self.rows.insert(0, (top.line, false));
        Ok(())
    }

    /// Whether each row that is not blank has a cell of its own in the column.
    fn is_distinct(&self, at: usize) -> bool {
        let cells = self.columns[at]
            .texts
            .iter()
            .filter(|text| !text.is_empty());
        cells.count() == self.rows.iter().filter(|row| !row.1).count()
    }
}
