//! The vertices that the user lists apart from the pairs: one name a line, or a column of a table.

use std::path::Path;

use super::name_table::NameTable;
use super::names::Names;
use crate::Result;
use crate::format::decode::sample::{Record, Sample, is_index};
use crate::format::decode::table::{Dialect, Rows};
use crate::format::decode::text::{Text, shown};
use crate::format::decode::{source, vocabulary};
use crate::format::notes::Notes;
use crate::format::options::ReadOptions;
use crate::number::{counted, is_number};

/// Adds the listed names that are new, after all others.
pub(super) fn add(names: &mut Names, options: &ReadOptions, notes: &mut Notes) -> Result<()> {
    let Some(path) = &options.vertices else {
        return Ok(());
    };
    let (new, known) = read(path, names)?;
    let (file, count) = (source::title(path), counted(new.len(), "vertex"));
    let Some(first) = new.iter().next().map(shown) else {
        return Ok(());
    };
    notes.note(format!(
        "{file} adds {count} in no pair, starting with {first}"
    ));
    if known == 0 && new.len() >= names.len() {
        let example = shown(&names.name(0));
        notes.warn(format!(
            "no name in {file} is in a pair, where names are like {example}"
        ));
    }
    let mut all = NameTable::default();
    for vertex in 0..names.len() {
        all.intern(&names.name(vertex))?;
    }
    for name in new.iter() {
        all.intern(name)?;
    }
    *names = Names::Texts(all);
    Ok(())
}

/// The new names, and how many rows have a known one.
fn read(path: &Path, names: &Names) -> Result<(NameTable, usize)> {
    let reader = source::open(path)?;
    let read = || {
        let mut text = Text::new(reader)?;
        let (sample, column) = find_names(&text, names);
        let sample = sample.require_rows()?;
        if has_header(&sample.rows, column, names) {
            text.skip_to(sample.rows[0].next_line);
        }
        let (mut new, mut known) = (NameTable::default(), 0);
        while let Some(block) = text.next_block()? {
            let (mut rows, mut fields) = (Rows::new(&block, sample.dialect), Vec::new());
            while rows.next_fields(&mut fields)?.is_some() {
                match fields.get(column).filter(|name| !name.is_empty()) {
                    Some(name) if names.vertex_in_cell(name).is_some() => known += 1,
                    Some(name) => drop(new.intern(name)?),
                    None => {}
                }
            }
        }
        Result::Ok((new, known))
    };
    read().map_err(|error| error.context(source::title(path)))
}

/// The way to split the rows, and the column, that find the most names of the instance.
fn find_names(text: &Text, names: &Names) -> (Sample, usize) {
    let table = Sample::new(text);
    // No text holds a NUL, so with that separator a line is one name, spaces and all.
    let lines = Sample::take(
        text,
        Dialect {
            separator: Some(0),
            ..table.dialect
        },
    );
    let known = |sample: &Sample, at| {
        sample
            .rows
            .iter()
            .filter(|row| names.vertex_in_cell(row.field(at)).is_some())
            .count()
    };
    let title = |at| table.rows.first().map_or("", |row| row.field(at));
    // An index or a count may hit numbered vertices by chance, so a title goes first.
    let rank = |&at: &usize| {
        let is_row_number =
            title(at).is_empty() && is_index(table.rows.iter().skip(1).map(|row| row.field(at)));
        let hits = known(&table, at);
        (
            hits > 0,
            vocabulary::names_vertices(title(at)),
            !is_row_number,
            hits,
        )
    };
    let column = (0..table.width().min(64))
        .rev()
        .max_by_key(rank)
        .unwrap_or(0);
    let (by_column, by_line) = (known(&table, column), known(&lines, 0));
    match by_column > by_line || by_line == 0 && table.dialect.separator.is_some() {
        true => (table, column),
        false => (lines, 0),
    }
}

fn has_header(rows: &[Record], column: usize, names: &Names) -> bool {
    let title = rows[0].field(column);
    let is_numeric = |at| rows.len() > 1 && rows[1..].iter().all(|row| is_number(row.field(at)));
    let heads_numbers = |at| !is_number(rows[0].field(at)) && is_numeric(at);
    // pandas calls a column that has no name `0`.
    let is_unnamed = title == "0" && !rows[1..].iter().any(|row| is_number(row.field(column)));
    names.vertex_in_cell(title).is_none()
        && (vocabulary::names_vertices(title)
            || is_unnamed
            || (0..rows[0].fields.len()).any(heads_numbers))
}
