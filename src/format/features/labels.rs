//! A column for each clustering or attribute, with or without a header and a first column of names.
//!
//! A label may be any text, so what the first row and column are shows only in the whole table.

use super::graph::{check, graph};
use super::rows::{Row, add_name, for_each_row, heads_names, naming};
use crate::format::decode::sample::{Sample, counts_from};
use crate::format::decode::text::{Text, at_line, shown};
use crate::format::decode::vocabulary;
use crate::format::limits::reserve;
use crate::format::notes::Notes;
use crate::format::options::{Format, ReadOptions};
use crate::format::values::name_table::NameTable;
use crate::format::values::{Graph, Names};
use crate::number::{counted, is_number};
use crate::oracle::Labels;
use crate::{Result, memory};

/// A majority of the columns decides.
const DEFAULT_THRESHOLD: f64 = 0.5;
/// No row of this many labels is taken to count up from 0 by chance.
const WIDE: usize = 6;
/// What programs write for no label. `none` and `-` may well be labels.
const MISSING: [&str; 8] = ["", "?", "na", "n/a", "nan", "null", "<na>", "#n/a"];

pub(in crate::format) fn read(
    text: &mut Text,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Graph> {
    check(options, Format::Labels)?;
    // An array has neither a header nor names.
    let is_bare = text.array().is_some();
    let sample = Sample::new(text).require_rows()?;
    text.skip_to(sample.rows[0].line);
    let (mut table, mut titles, is_wide) = (Table::default(), 0, sample.width() > 2);
    for_each_row(text, sample.dialect, &mut |row| {
        // A spreadsheet pads a title with empty cells.
        let filled = || row.fields.iter().filter(|cell| !cell.is_empty());
        let is_title = || is_wide && filled().count() == 1 && !filled().any(|cell| is_number(cell));
        if table.top.is_empty() && (row.fields.is_empty() || is_title()) {
            titles += usize::from(!row.fields.is_empty());
            return Ok(());
        }
        table.push(&row)
    })?;
    sample.report_title(titles, notes);

    let has_header = !is_bare && table.has_header(notes);
    if !has_header {
        table.admit_top()?;
    }
    let names = match !is_bare && table.has_names(has_header, notes) {
        true => Some(table.take_names()?),
        false => None,
    };
    if table.columns.iter().any(Column::has_noise) {
        notes.warn(
            "`-1` is a label like any other; where it stands for noise, leave the cell empty",
        );
    }
    let columns: Vec<_> = table.into_labels(has_header);
    let blanks = columns
        .iter()
        .flatten()
        .filter(|cell| cell.is_none())
        .count();
    notes.note(format!(
        "{} of labels, with {}; the vertices are {}",
        counted(columns.len(), "column"),
        counted(blanks, "empty cell"),
        naming(names.as_ref())
    ));
    if columns.len() > 100.max(10 * columns.first().map_or(0, Vec::len)) {
        notes.warn("there are far more columns than rows; each vertex must be a row, and each clustering a column");
    }
    let labels = Labels::new(columns, options.threshold.unwrap_or(DEFAULT_THRESHOLD))?;
    Ok(graph(labels.features, names, notes))
}

fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

#[derive(Default)]
struct Column {
    /// The distinct cells, and which of them each row has.
    texts: NameTable,
    cells: Vec<u32>,
}

impl Column {
    fn text(&self, row: usize) -> &str {
        self.cells
            .get(row)
            .map_or("", |&cell| self.texts.name(cell as usize))
    }

    fn is_numeric(&self) -> bool {
        let mut labels = self
            .texts
            .iter()
            .filter(|text| !is_missing(text))
            .peekable();
        labels.peek().is_some() && labels.all(is_number)
    }

    /// Whether it marks noise as scikit-learn does.
    fn has_noise(&self) -> bool {
        let negatives = self.texts.iter().filter(|text| text.starts_with('-'));
        negatives.eq(["-1"]) && self.texts.find("0").is_some()
    }
}

#[derive(Default)]
struct Table {
    /// The first row, which is held back until it is known whether it is a header.
    top: Vec<String>,
    top_line: u64,
    /// Whether that row has no cell above the first column, which is how R writes a header.
    lacks_corner: bool,
    columns: Vec<Column>,
    /// The line of each other row, and whether all its cells are empty.
    rows: Vec<(u64, bool)>,
}

impl Table {
    fn push(&mut self, row: &Row) -> Result<()> {
        if self.top.is_empty() {
            memory::ensure(300 * row.width as u64, "a table of so many columns")?;
            self.top = (0..row.width).map(|at| row.field(at).to_owned()).collect();
            self.top_line = row.line;
            self.columns.resize_with(row.width, Column::default);
            return Ok(());
        }
        let is_word = |cell: &String| !is_number(cell) && !cell.is_empty();
        if self.rows.is_empty() && row.width == self.top.len() + 1 && self.top.iter().all(is_word) {
            self.lacks_corner = true;
            self.top.insert(0, String::new());
            self.columns.push(Column::default());
        }
        if !row.fits(self.top.len()) && !row.fields.is_empty() {
            let (first, cells) = (shown(row.field(0)), counted(row.width, "cell"));
            let width = self.top.len();
            return Err(at_line(
                row.line,
                format!(
                    "the row that starts with {first} has {cells}, and the table has {width} columns"
                ),
            ));
        }
        for (at, column) in self.columns.iter_mut().enumerate() {
            reserve(&mut column.cells, 1)?;
            column.cells.push(column.texts.intern(row.field(at))?);
        }
        self.rows.push((row.line, row.fields.is_empty()));
        Ok(())
    }

    fn has_header(&self, notes: &mut Notes) -> bool {
        let (Some(first), false) = (self.columns.first(), self.rows.is_empty()) else {
            return false;
        };
        let (top, line) = (&self.top, self.top_line);
        let titles = || top.iter().zip(&self.columns);
        let is_new_word = |&(title, column): &(&String, &Column)| {
            !is_number(title) && !is_missing(title) && column.texts.find(title).is_none()
        };
        let heads_names = heads_names(&top[0], first.text(0)) && self.has_distinct_firsts();
        let heads_numbers = titles()
            .filter(is_new_word)
            .any(|(_, column)| column.is_numeric());
        if self.lacks_corner || heads_names || heads_numbers {
            return true;
        }
        // pandas numbers the columns that have no names.
        let is_counting = top.len() > 1 && counts_from(0, top.iter().map(String::as_str));
        let is_header = match is_counting {
            true => top.len() >= WIDE,
            false => 3 * titles().filter(is_new_word).count() > 2 * top.len(),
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
    fn admit_top(&mut self) -> Result<()> {
        for (cell, column) in self.top.iter().zip(&mut self.columns) {
            column.cells.insert(0, column.texts.intern(cell)?);
        }
        self.rows.insert(0, (self.top_line, false));
        Ok(())
    }

    /// The number of rows that are not empty, and of distinct cells that they start with.
    fn firsts(&self) -> (usize, usize) {
        let texts = self
            .columns
            .iter()
            .take(1)
            .flat_map(|first| first.texts.iter());
        let rows = self.rows.iter().filter(|row| !row.1).count();
        (rows, texts.filter(|text| !text.is_empty()).count())
    }

    fn has_distinct_firsts(&self) -> bool {
        let (rows, distinct) = self.firsts();
        rows == distinct
    }

    fn has_names(&self, has_header: bool, notes: &mut Notes) -> bool {
        let [first, _, ..] = &self.columns[..] else {
            return false;
        };
        let title = vocabulary::normalised(&self.top[0]);
        let may_be_attribute = title.starts_with("label") || title.starts_with("level");
        if has_header
            && (title.is_empty() || vocabulary::names_vertices(&title) && !may_be_attribute)
        {
            return true;
        }
        let (rows, distinct) = self.firsts();
        let is_titled = has_header && vocabulary::names_index(&self.top[0]);
        if rows == distinct && first.is_numeric() && !is_titled {
            notes.warn(
                "the numbers in the first column are all distinct, and are read as names; \
                 if they are labels, put a column of names before them",
            );
        } else if rows != distinct && 10 * distinct > 9 * rows {
            notes.warn("the first column is read as labels, and not as names, since a few of its cells are repeated or empty");
        }
        rows == distinct
    }

    /// Takes away the first column, and the empty rows, which name no vertex.
    fn take_names(&mut self) -> Result<Names> {
        let (first, mut names) = (self.columns.remove(0), NameTable::default());
        self.top.remove(0);
        for (at, &(line, _)) in self.rows.iter().enumerate().filter(|(_, row)| !row.1) {
            add_name(&mut names, first.text(at), line)?;
        }
        for column in &mut self.columns {
            let mut rows = self.rows.iter();
            column
                .cells
                .retain(|_| rows.next().is_some_and(|row| !row.1));
        }
        Names::from_cells(names)
    }

    /// The labels, without the untitled and empty columns that a separator at each row's end makes.
    fn into_labels(self, has_header: bool) -> Vec<Vec<Option<u32>>> {
        let is_real = |(column, title): &(Column, String)| {
            has_header && !title.is_empty() || column.texts.iter().any(|text| !text.is_empty())
        };
        let labels = |(column, _): (Column, String)| {
            let is_label: Vec<bool> = column.texts.iter().map(|text| !is_missing(text)).collect();
            let label = |cell: u32| is_label[cell as usize].then_some(cell);
            column.cells.into_iter().map(label).collect()
        };
        self.columns
            .into_iter()
            .zip(self.top)
            .filter(is_real)
            .map(labels)
            .collect()
    }
}
