//! Parses the pairs in an array or a data frame, a column at a time.

use super::Listed;
use super::rows::Parser;
use crate::format::arrays::{CHUNK, in_chunks};
use crate::format::table::frame::Column;
use crate::format::values::interner::{Interner, Mentions};
use crate::format::{Frame, NO_LINE, Names, Pairs, Values, at_line, reserve, shown};
use crate::number::Value;
use crate::{Result, parallel};

pub(super) fn parse(frame: &Frame, parser: &Parser) -> Result<Listed> {
    let ends = names(frame, parser.reading.ends)?;
    let tables = parser.reading.tables.map(|tables| names(frame, tables));
    let values = values(frame, parser, &ends.1)?;
    Ok((
        ends,
        tables.unwrap_or(Ok((Names::from_one(0), Vec::new())))?,
        values,
    ))
}

/// The names in two columns, and the vertex of each cell, row by row.
fn names(frame: &Frame, places: [usize; 2]) -> Result<(Names, Vec<u32>)> {
    let columns = places.map(|at| &frame.columns[at]);
    // Rows that share a cell share its mention too, so that a name is hashed once a column.
    let mut firsts = columns.map(|column| match column {
        Column::Cells(cells) => Some((cells, vec![u32::MAX; cells.all().len()])),
        Column::Numbers(..) => None,
    });
    let is_shared = firsts.iter().any(Option::is_some);
    let (mut interner, mut shared, mut count) = (Interner::default(), Vec::new(), 0);
    reserve(&mut shared, 2 * frame.rows * usize::from(is_shared))?;
    for rows in parallel::ranges(frame.rows, CHUNK) {
        let mut mentions = Mentions::default();
        for (row, side) in rows.flat_map(|row| [(row, 0), (row, 1)]) {
            let first = firsts[side]
                .as_mut()
                .and_then(|(cells, firsts)| firsts.get_mut(cells.code(row)?));
            let mention = first.map_or(count, |first| {
                *first = count.min(*first);
                *first
            });
            shared.extend(is_shared.then_some(mention));
            if mention < count {
                continue;
            }
            count += 1;
            match columns[side]
                .number(row)
                .and_then(|(numbers, at)| numbers.whole(at))
            {
                Some(number) => mentions.push_number(number),
                None => match columns[side].cell(row).text {
                    name if name.is_empty() => {
                        return Err(at_line(frame.line(row), "the pair lacks a vertex"));
                    }
                    name => mentions.push(&name),
                },
            }
        }
        interner.absorb(&mentions)?;
    }
    let (names, vertices) = interner.finish(false)?;
    shared
        .iter_mut()
        .for_each(|mention| *mention = vertices[*mention as usize]);
    Ok((names, if is_shared { shared } else { vertices }))
}

/// The value of each row. That of a loop may be anything.
fn values(frame: &Frame, parser: &Parser, ends: &[u32]) -> Result<Values> {
    let Parser { reading, rule, .. } = *parser;
    let value = |row: usize| {
        let plain = reading.weight.filter(|_| reading.sign.is_none());
        let number = plain.and_then(|at| frame.columns[at].number(row));
        let value = match number.and_then(|(numbers, at)| numbers.value(at)) {
            Some(value) => rule.checked(value, NO_LINE),
            None => reading.value(|at| frame.cell(row, at), rule, NO_LINE),
        };
        value.or_else(|error| {
            let [a, b] = reading.ends.map(|at| shown(&frame.cell(row, at).text));
            let is_loop = parser.has_loops && ends[2 * row] == ends[2 * row + 1];
            is_loop
                .then_some(Value::ZERO)
                .ok_or(error.context(format_args!("at {a} and {b}")))
        })
    };
    let converted = in_chunks(frame.rows, &|mut rows| {
        let mut pairs = Pairs::default();
        rows.try_for_each(|row| pairs.values.push(value(row)?))?;
        Ok(pairs)
    });
    Ok(converted?.values)
}
