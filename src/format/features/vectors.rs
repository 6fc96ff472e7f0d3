//! A vector in each row: a coordinate in each column, or all of them as a list in one.

use super::graph::{Rows, check};
use crate::format::table::cell::Kind;
use crate::format::table::content::{is_cell, list};
use crate::format::table::frame::Array;
use crate::format::table::names;
use crate::format::table::sample::{HEADER_SEARCH, counts_from, is_fraction};
use crate::format::table::vocabulary::heads_names;
use crate::format::{
    Body, Dialect, Format, Graph, Notes, ReadOptions, Record, Row, Sample, Table, Top,
    plain_number, shown, words,
};
use crate::number::{DecimalMark, Unreadable, Value, counted, is_number};
use crate::oracle::Directions;
use crate::{Error, Result};

/// No vector of this many values is taken to count up from 0 by chance.
const WIDE: usize = 6;

pub(in crate::format) fn read(
    table: &mut Table,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Graph> {
    check(options, Format::Vectors)?;
    let mut directions = Directions::new(options.threshold.ok_or_else(|| {
        Error::input("vectors need ⟦threshold⟧: the cosine similarity above which two are friends")
    })?)?;
    let sample = Sample::of_named_rows(table).require_rows()?;
    let (top, promised) = match Top::known(&sample) {
        Some(top) => (top, None),
        None => top(&sample, notes)?,
    };
    sample.report_title(top.title_rows, notes);
    let body = Body::of_vertices(&sample, &top)?;
    let is_distinct = |at| body.is_distinct(at);
    let roles = names::find(&body, &is_distinct, options, notes)?;
    let mark = (options.decimal).or_else(|| sample.mark(body.rows, &roles.values));

    let (mut rows, mut vector) = (Rows::new(table, &body, roles.names), Vec::new());
    let (mut blank, mut zeros) = (None, (0, String::new()));
    table.skip_to(top.first_line(&sample));
    let dialect = Dialect {
        keeps_blank_rows: roles.names.is_none(),
        ..sample.dialect
    };
    table.for_each_row(dialect, &mut |row| {
        let parsed = parse(row, body.width, &roles.values, mark, &mut vector);
        if row.is_blank() && !body.is_data_frame {
            // A spreadsheet may pad the end of its table.
            blank = blank
                .take()
                .or(parsed.err().map(|error| rows.place(row, error)));
            return Ok(());
        }
        blank.take().map_or(Ok(()), Err)?;
        let pushed = parsed.and_then(|()| directions.push(&vector));
        if !pushed.map_err(|error| rows.place(row, error))? {
            zeros.0 += 1;
            zeros.1 = rows.name(row);
        }
        rows.push(row)
    })?;
    if let (count @ 1.., last) = zeros {
        let count = counted(count, "vector");
        notes.warn(format!("{count} of zeros, such as {last}, with no direction; the cosine with any other is taken as 0"));
    }
    if let Some(promised) = promised.filter(|&promised| promised != rows.count as u64) {
        let found = rows.count;
        notes.warn(format!(
            "the header counts {promised} vectors and the file has {found}; it may be cut short"
        ));
    }
    let what = format!(
        "the vectors have {}",
        counted(directions.dimensions(), "dimension")
    );
    rows.finish(directions.round()?, &what, notes)
}

/// The top of the table, and the number of vectors if it has word2vec's counts.
fn top<'a>(sample: &'a Sample, notes: &mut Notes) -> Result<(Top<'a>, Option<u64>)> {
    let width = sample.width();
    let is_vector = |row: &Record| {
        let cells = &row.fields[usize::from(width > 1)..];
        2 * cells.iter().filter(|cell| is_cell(cell)).count() >= cells.len().max(1)
            || is_number(row.field(0))
            || row.fields.iter().any(|cell| list(cell).is_some())
            || row.fields.len() == width && row.fields.iter().any(|cell| is_fraction(cell))
    };
    let start = sample.rows.iter().take(HEADER_SEARCH).position(is_vector);
    let mut start = start.ok_or_else(|| Error::input("there is no row of numbers"))?;
    if let [first, next, ..] = &sample.rows[start..] {
        let counts = [0, 1].map(|at| plain_number(first.field(at)));
        if first.fields.len() == 2
            && width > 2
            && counts[1] == Some(width as u64 - 1)
            && counts[0].is_some()
        {
            return Ok((
                Top {
                    start: start + 1,
                    ..Top::titled(start)
                },
                counts[0],
            ));
        }
        start += usize::from(is_numeric_header(
            first,
            next,
            &sample.rows[start + 1..],
            notes,
        ));
    }
    // Of a header and a row of units or of groups, the fuller has the titles.
    let titles = |at: usize| sample.rows[at].fields.iter();
    let filled = |&at: &usize| titles(at).filter(|cell| !cell.is_empty()).count();
    let widths = (width - 1).max(width.min(2))..=width.max(sample.tail()[0].width);
    let fits = |&at: &usize| widths.contains(&titles(at).len());
    let depth = 1 + usize::from(sample.dialect.separator.is_some());
    let above = (start.saturating_sub(depth)..start).filter(fits);
    let found = above.max_by_key(filled);
    let header = sample
        .commented_header
        .as_ref()
        .filter(|row| start == 0 && row.fields.len() == width);
    let mut top = Top::titled(found.unwrap_or(start));
    (top.header, top.start) = (found.map(|at| &sample.rows[at]).or(header), start);
    Ok((top, None))
}

/// Whether a row of numbers is a header: under a corner such as `id`, or as the 0, 1, 2, ... that
/// pandas writes above columns with no names.
fn is_numeric_header(top: &Record, next: &Record, body: &[Record], notes: &mut Notes) -> bool {
    let mut titles = &top.fields[..];
    let mut has_corner = false;
    while let [first, rest @ ..] = titles
        && !is_number(first)
    {
        has_corner |=
            heads_names(first) && !heads_names(next.field(top.fields.len() - titles.len()));
        titles = rest;
    }
    let counts =
        |first| !titles.is_empty() && counts_from(first, titles.iter().map(String::as_str));
    let are_years = titles
        .iter()
        .all(|title| title.len() == 4 && plain_number(title).is_some());
    if has_corner
        && !titles.is_empty()
        && (counts(0) || counts(1) || are_years || top.field(0).is_empty())
    {
        return true;
    } else if !counts(0) {
        return false;
    }
    let mut cells = body.iter().flat_map(|row| &row.fields[1..]).peekable();
    let are_floats = cells.peek().is_some() && cells.all(|cell| plain_number(cell).is_none());
    let (line, is_header) = (top.line, titles.len() >= WIDE || are_floats);
    if is_header {
        notes.note(format!(
            "line {line} counts from 0, and is read as a header"
        ));
    } else if titles.len() > 1 {
        notes.warn(format!(
            "line {line} counts from 0 like a header, but is read as a vector"
        ));
    }
    is_header
}

fn parse(
    row: &Row,
    width: usize,
    columns: &[usize],
    mark: Option<DecimalMark>,
    vector: &mut Vec<f64>,
) -> Result<()> {
    if !row.fits(width) && !row.is_blank() {
        let values = counted(
            row.len.saturating_sub(width.saturating_sub(columns.len())),
            "value",
        );
        let usual = columns.len();
        return Err(Error::input(format!(
            "{values}, where the others have {usual}"
        )));
    }
    vector.clear();
    for &column in columns {
        let typed = row
            .typed
            .and_then(|(frame, at)| frame.columns.get(column)?.numbers(at));
        if let Some((array, places)) = typed {
            let (numbers, is_truth) = (array.numbers(), matches!(array, Array::Truth(_)));
            let floats = places.map(|at| numbers.float(at));
            vector.extend(floats.map(|value| if is_truth { value.max(0.0) } else { value }));
            continue;
        }
        let cell = row.cell(column);
        match list(&cell.text) {
            Some(mut items) => items.try_for_each(|item| push(item, None, vector))?,
            None => push(&cell.text, mark.filter(|_| cell.kind == Kind::Text), vector)?,
        }
    }
    Ok(())
}

fn push(text: &str, mark: Option<DecimalMark>, vector: &mut Vec<f64>) -> Result<()> {
    let value = match text.parse() {
        Ok(value) if mark != Some(DecimalMark::Comma) => Ok(value),
        _ => Value::parse(text, mark).map(Value::to_f64),
    };
    let value = value.or_else(|why| words::truth(text).map(f64::from).ok_or(why));
    vector.push(value.map_err(|why| {
        let what = match why {
            _ if text.is_empty() => "empty".to_owned(),
            Unreadable::NotANumber => format!("{}, which is not a number", shown(text)),
            Unreadable::OutOfRange => format!("{}, which is out of range", shown(text)),
            Unreadable::AmbiguousComma => format!("{}, which needs ⟦decimal⟧", shown(text)),
        };
        Error::input(format!("value {} is {what}", vector.len() + 1))
    })?);
    Ok(())
}
