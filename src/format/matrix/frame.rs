//! A matrix in an array or a data frame, which knows its header and its index.

use std::collections::HashSet;

use crate::format::table::cell::Kind;
use crate::format::table::sample::counts_from;
use crate::format::table::vocabulary::{are_made_up, is_edge_header};
use crate::format::values::square::agree;
use crate::format::{
    Frame, Graph, Heading, NameTable, Names, Notes, ReadOptions, Square, Table, WeightRule,
    assemble,
};
use crate::number::{Value, mark_shown_by};
use crate::{Error, Result};

/// Any titles of the columns of values, and any names of the rows, if the values are square.
fn axes(frame: &Frame) -> Option<(&[String], Vec<String>)> {
    let (titles, index) = match &frame.heading {
        Heading::Titles(titles, index) => (&titles[..], *index),
        _ => (&[][..], 0),
    };
    // Without an index, the first column may name the rows.
    let offset = frame.columns.len().checked_sub(frame.rows)?;
    let names = (0..frame.rows * offset.min(1)).map(|row| frame.cell(row, 0).text.into());
    let (names, own) = (Vec::from_iter(names), titles.get(offset..)?);
    let has_names = offset == 1 && !are_made_up(titles) && are_alike(own, &names);
    (offset == index && index < 2 || index == 0 && has_names).then_some((own, names))
}

fn are_alike(titles: &[String], names: &[String]) -> bool {
    let distinct: HashSet<_> = names.iter().collect();
    distinct.len() == names.len() && distinct == titles.iter().collect()
}

pub(in crate::format) fn fits(frame: &Frame) -> bool {
    let Some((titles, names)) = axes(frame) else {
        return false;
    };
    let (side, corner) = (frame.rows, 0..frame.rows.min(64));
    let cell = |a, b: usize| frame.cell(a, b + names.len().min(1));
    let text = |a, b| cell(a, b).text;
    let all = |test: &dyn Fn(usize, usize) -> bool| {
        (corner.clone()).all(|a| corner.clone().all(|b| test(a, b)))
    };
    let are_equal = |x: &str, y: &str| match (Value::parse(x, None), Value::parse(y, None)) {
        (Ok(x), Ok(y)) => agree(x, y, 0.01),
        _ => x == y,
    };
    let is_numeric = all(&|a, b| cell(a, b).kind != Kind::Text || text(a, b).is_empty());
    let is_symmetric = all(&|a, b| are_equal(&text(a, b), &text(b, a)));
    let has_even_diagonal = all(&|a, _| are_equal(&text(a, a), &text(0, 0)));
    let is_counted = counts_from(0, names.iter().map(String::as_str));
    match () {
        _ if !(is_counted && are_made_up(titles)) && are_alike(titles, &names) => true,
        _ if !is_numeric || is_edge_header(titles) && (side < 6 || !is_symmetric) => false,
        // polars makes up such titles for an array.
        _ if titles.first().is_none_or(|title| title == "column_0") => true,
        _ if !is_counted => are_made_up(titles) && side > 3 && (is_symmetric || side > 5),
        _ => is_symmetric || side > 3 && (are_made_up(titles) || has_even_diagonal || side > 5),
    }
}

pub(super) fn read(
    table: &Table,
    frame: &Frame,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Graph> {
    let (side, width) = (frame.rows, frame.columns.len());
    let (titles, rows) = axes(frame).ok_or_else(|| {
        Error::input(format!("the table is {side} by {width}, and so not square"))
    })?;
    let columns = &frame.columns[width - side..];
    let distinct = |names: &[String]| Names::distinct(&mut names.iter().map(String::as_str));
    let mut order: Vec<usize> = (0..side).collect();
    let names = if !rows.is_empty() && are_alike(titles, &rows) {
        let mut places = NameTable::default();
        titles
            .iter()
            .try_for_each(|title| places.intern(title).map(drop))?;
        order = rows.iter().filter_map(|name| places.find(name)).collect();
        table.take_names([0]);
        distinct(&rows)?
    } else if are_made_up(titles) && rows.is_empty() {
        let first = frame.first_name;
        notes.note(format!(
            "the matrix has no names, so its vertices are numbered from {first}"
        ));
        Names::Range { first, count: side }
    } else if are_made_up(titles) || titles == rows {
        table.take_names([0]);
        distinct(&rows)?
    } else if counts_from(0, rows.iter().map(String::as_str)) {
        distinct(titles)?
    } else {
        return Err(Error::input(
            "the rows and the columns of the matrix have different names",
        ));
    };
    let texts = columns.iter().flat_map(|column| column.texts());
    let rule = WeightRule::new(options, mark_shown_by(texts.take(10_000)), notes);
    let mut square = Square::new(side);
    for row in 0..side {
        for column in order.iter().map(|&at| &columns[at]) {
            match column
                .number(row)
                .and_then(|(numbers, at)| numbers.value(at))
            {
                Some(value) => square.push_value(value, frame.line(row))?,
                None => square.push(column.cell(row), frame.line(row), rule)?,
            }
        }
    }
    let upper = square.fold(&names, rule, notes)?;
    assemble::dense(names, upper, options, notes)
}
