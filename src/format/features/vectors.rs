//! A vector in each row, with or without a header and a first column of names.

use super::graph::{check, graph};
use super::rows::{Row, add_name, for_each_row, heads_names, naming};
use crate::format::decode::npy::Array;
use crate::format::decode::sample::{
    HEADER_SEARCH, Record, Sample, counts_from, has_row_names, is_index,
};
use crate::format::decode::text::{Text, shown};
use crate::format::notes::Notes;
use crate::format::options::{Format, ReadOptions};
use crate::format::values::name_table::NameTable;
use crate::format::values::names::plain_number;
use crate::format::values::{Graph, Names};
use crate::number::{DecimalMark, Unreadable, Value, counted, is_number, is_placeholder};
use crate::oracle::Directions;
use crate::{Error, Result};

/// No vector of this many values is taken to count up from 0 by chance.
const WIDE: usize = 6;
/// Nor is a column of this many distinct whole numbers taken for a coordinate.
const LONG: usize = 10;

/// Checks the options, and gives what collects the vectors.
fn begin(options: &ReadOptions) -> Result<Directions> {
    check(options, Format::Vectors)?;
    Directions::new(options.threshold.ok_or_else(|| {
        Error::input("vectors need ⟦threshold⟧: the cosine similarity above which two are friends")
    })?)
}

pub(in crate::format) fn read(
    text: &mut Text,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Graph> {
    let mut directions = begin(options)?;
    if let Some(array) = text.array() {
        return of_array(array, directions, notes);
    }
    let sample = Sample::new(text).require_rows()?;
    let layout = Layout::new(&sample, notes)?;
    let cells = layout
        .body
        .iter()
        .flat_map(|row| row.fields.iter().skip(layout.offset));
    let mark = (options.decimal).or_else(|| sample.mark(cells.map(String::as_str).take(10_000)));

    let (mut names, mut vector, mut count) = (NameTable::default(), Vec::new(), 0);
    text.skip_to(layout.first_line);
    for_each_row(text, sample.dialect, &mut |row| {
        if layout.offset > 0 && row.fields.is_empty() {
            return Ok(());
        } else if layout.offset > 0 {
            add_name(&mut names, row.field(0), row.line)?;
        }
        count += 1;
        let parsed = layout.parse(&row, mark, &mut vector);
        let pushed = parsed.and_then(|()| directions.push(&vector));
        pushed.map_err(|error| match layout.offset {
            0 => error.context(format_args!("line {}: vector {count}", row.line)),
            _ => error.context(format_args!(
                "line {}: vector {}",
                row.line,
                shown(row.field(0))
            )),
        })
    })?;
    let names = (layout.offset > 0)
        .then(|| Names::from_cells(names))
        .transpose()?;
    finish(directions, layout.width - layout.offset, names, notes)
}

fn of_array(array: &Array, mut directions: Directions, notes: &mut Notes) -> Result<Graph> {
    let (numbers, mut vector) = (array.numbers(), Vec::new());
    for row in 0..array.rows {
        vector.clear();
        vector.extend((0..array.columns).map(|at| numbers.float(row * array.columns + at)));
        let pushed = directions.push(&vector);
        pushed.map_err(|error| error.context(format_args!("vector {}", row + 1)))?;
    }
    finish(directions, array.columns, None, notes)
}

fn finish(
    directions: Directions,
    dimensions: usize,
    names: Option<Names>,
    notes: &mut Notes,
) -> Result<Graph> {
    let (dimensions, naming) = (counted(dimensions, "dimension"), naming(names.as_ref()));
    notes.note(format!("the vectors have {dimensions}, and are {naming}"));
    Ok(graph(directions.round()?, names, notes))
}

struct Layout<'a> {
    /// The rows of vectors in the sample, and the line after any header.
    body: &'a [Record],
    first_line: u64,
    width: usize,
    /// The columns before the first coordinate: 1 if there are names.
    offset: usize,
}

fn is_cell(field: &str) -> bool {
    is_number(field) || is_placeholder(field)
}

fn has_only_fractions(rows: &[Record]) -> bool {
    let mut cells = rows.iter().flat_map(|row| &row.fields[1..]).peekable();
    cells.peek().is_some() && cells.all(|cell| plain_number(cell).is_none())
}

impl<'a> Layout<'a> {
    fn new(sample: &'a Sample, notes: &mut Notes) -> Result<Self> {
        let is_vector = |row: &Record| {
            let cells = &row.fields[usize::from(sample.width() > 1)..];
            2 * cells.iter().filter(|cell| is_cell(cell)).count() >= cells.len().max(1)
                || is_number(row.field(0))
        };
        let start = sample.rows.iter().take(HEADER_SEARCH).position(is_vector);
        let mut start = start.ok_or_else(|| Error::input("there is no row of numbers"))?;
        start += usize::from(is_numeric_header(&sample.rows[start..], notes));
        let (above, body) = sample.rows.split_at(start);
        let like_first = body
            .iter()
            .filter(|row| row.fields.len() == body[0].fields.len());
        let width = match 2 * like_first.count() >= body.len() {
            true => body[0].fields.len(),
            false => sample.width(),
        };
        let header = above.last().or(sample.commented_header.as_ref());
        let header = header.filter(|row| (width - 1..=width).contains(&row.fields.len()));
        sample.report_title(start.saturating_sub(header.iter().len()), notes);

        let firsts = body.iter().map(|row| row.field(0));
        // R writes no title above its row names.
        let is_titled = header.is_some_and(|row| {
            row.fields.len() < width && start > 0 && row.fields.len() > 1
                || heads_names(row.field(0), body[0].field(0))
        });
        let is_text = 2 * firsts.clone().filter(|first| !is_cell(first)).count() >= body.len();
        let is_numbered = body.len() >= LONG
            && (is_index(firsts) || has_row_names(body) && has_only_fractions(body));
        if is_numbered && !is_titled && width > 1 {
            notes.warn(
                "the first column has distinct whole numbers, and is read as names; \
                 if it is a coordinate, put a column of names before it",
            );
        }
        Ok(Self {
            body,
            first_line: above.last().map_or(body[0].line, |row| row.next_line),
            width,
            offset: usize::from(width > 1 && (is_titled || is_text || is_numbered)),
        })
    }

    fn parse(&self, row: &Row, mark: Option<DecimalMark>, vector: &mut Vec<f64>) -> Result<()> {
        if !row.fits(self.width) {
            let values = counted(row.fields.len().saturating_sub(self.offset), "value");
            let usual = self.width - self.offset;
            return Err(Error::input(format!(
                "{values}, where the others have {usual}"
            )));
        }
        vector.clear();
        for column in self.offset..self.width {
            let cell = row.field(column);
            vector.push(coordinate(cell, mark).map_err(|why| {
                let what = match why {
                    _ if cell.is_empty() => "empty".to_owned(),
                    Unreadable::NotANumber => format!("{}, which is not a number", shown(cell)),
                    Unreadable::OutOfRange => format!("{}, which is out of range", shown(cell)),
                    Unreadable::AmbiguousComma => format!("{}, which needs ⟦decimal⟧", shown(cell)),
                };
                Error::input(format!("value {} is {what}", vector.len() + 1))
            })?);
        }
        Ok(())
    }
}

/// Whether the first of these rows is a header of numbers: word2vec's count of the vectors and
/// their dimensions, or the 0, 1, 2, ... that pandas writes above columns with no names.
fn is_numeric_header(rows: &[Record], notes: &mut Notes) -> bool {
    let [top, next, ..] = rows else {
        return false;
    };
    let (corner, width) = (top.field(0), next.fields.len());
    if top.fields.len() == 2 && width > 2 && plain_number(corner).is_some() {
        return plain_number(top.field(1)) == Some(width as u64 - 1);
    }
    let titles = &top.fields[usize::from(!is_number(corner))..];
    if titles.is_empty() || !counts_from(0, titles.iter().map(String::as_str)) {
        return false;
    } else if heads_names(corner, next.field(0)) {
        return true;
    }
    let is_header = titles.len() >= WIDE || has_only_fractions(&rows[1..]);
    if is_header {
        notes.note(format!(
            "line {} counts from 0, and is read as a header",
            top.line
        ));
    } else if titles.len() > 2 {
        notes.warn(format!(
            "line {} counts from 0 like a header, but is read as a vector",
            top.line
        ));
    }
    is_header
}

fn coordinate(cell: &str, mark: Option<DecimalMark>) -> std::result::Result<f64, Unreadable> {
    match cell.parse() {
        Ok(value) if mark != Some(DecimalMark::Comma) => Ok(value),
        _ => Value::parse(cell, mark).map(Value::to_f64),
    }
}
