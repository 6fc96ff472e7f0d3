//! The edges of a graph, whose weight is chosen among their attributes as among a table's columns.

use super::choice;
use super::reading::Reading;
use crate::Result;
use crate::format::table::frame::Column;
use crate::format::table::sample::SAMPLE_ROWS;
use crate::format::values::assemble::Kind;
use crate::format::{
    Body, Frame, Graph, Heading, NO_LINE, Names, Notes, Pairs, ReadOptions, Record, Sample, Top,
    WeightRule, assemble,
};
use crate::number::{Value, counted};

/// The reading of a table with the columns `source`, `target` and the attributes, of which each has
/// the first cells that edges give it. Errors are placed in `line`.
fn reading(
    attributes: &Frame,
    line: u64,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Reading> {
    let mut rows = vec![vec!["source".to_owned(), "target".to_owned()]];
    if let Heading::Titles(titles, _) = &attributes.heading {
        rows[0].extend(titles.iter().cloned());
    }
    let given = |column: &Column| {
        let cells = (0..attributes.rows).filter_map(|row| column.get(row));
        Vec::from_iter(cells.take(SAMPLE_ROWS).map(|cell| String::from(cell.text)))
    };
    let columns: Vec<_> = attributes.columns.iter().map(given).collect();
    for row in 0..columns.iter().map(Vec::len).fold(1, usize::max) {
        let cells = columns
            .iter()
            .map(|cells| cells.get(row).cloned().unwrap_or_default());
        rows.push(
            [row, row + 1]
                .map(|end| format!("v{end}"))
                .into_iter()
                .chain(cells)
                .collect(),
        );
    }
    let rows = rows
        .into_iter()
        .map(|fields| Record::new(fields, line, line))
        .collect();
    let sample = Sample {
        rows,
        ..Sample::default()
    };
    let body = Body::new(
        &sample,
        &Top {
            header: sample.rows.first(),
            start: 1,
            ..Top::titled(0)
        },
    );
    let reading = match &options.columns {
        Some(one) if !one.contains(',') => {
            Reading::plain([0, 1], Some(body.place(one.trim(), true)?))
        }
        Some(choice) => choice::resolve(&sample, choice)?.1,
        None => Reading::infer(&body, options, notes)?,
    };
    if reading.ends[0] + reading.ends[1] != 1
        || reading.weight.is_some_and(|at| at < 2 || at >= body.width)
    {
        let cause =
            "in a graph ⟦columns⟧ takes an attribute of the edges, or `source,target` for none";
        return Err(crate::Error::input(cause));
    }
    reading.warn_of_missing_options(&body, options, notes);
    Ok(reading)
}

/// The graph of these edges, with a row of `attributes` and perhaps one of the `lines` for each.
pub(crate) fn read(
    names: Names,
    ends: Vec<u32>,
    (attributes, lines): (&Frame, &[u64]),
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Graph> {
    let line = |edge: usize| lines.get(edge).copied().unwrap_or(NO_LINE);
    let reading = reading(attributes, line(0), options, notes)?;
    let column = |at: usize| &attributes.columns[at - 2];
    let texts = reading.weight.iter().flat_map(|&at| column(at).texts());
    let rule = WeightRule::for_syntax(options, texts, notes);
    // NetworkX means 1 by a weight that is left out, and igraph means NaN.
    let absent_is_one = options.missing.is_none() && rule.keeps_values();
    let (mut pairs, mut absent) = (
        Pairs {
            ends,
            ..Pairs::default()
        },
        0,
    );
    for (edge, ends) in pairs.ends.chunks_exact(2).enumerate() {
        let mut reading = reading;
        reading.sign = reading.sign.filter(|&at| column(at).get(edge).is_some());
        let default = if absent_is_one || reading.sign.is_some() {
            "1"
        } else {
            ""
        };
        let is_absent = reading
            .weight
            .is_some_and(|at| column(at).get(edge).is_none());
        let is_loop = ends[0] == ends[1] && rule.has_loops();
        absent += usize::from(is_absent && reading.sign.is_none() && absent_is_one && !is_loop);
        let cell = |at| column(at).get(edge).unwrap_or(default.into());
        let value = reading.value(cell, rule, line(edge));
        pairs
            .values
            .push(if is_loop { Value::ZERO } else { value? })?;
    }
    if absent > 0 {
        notes.warn(format!(
            "{} with no weight taken to weigh 1; with ⟦missing⟧ they count as unlisted",
            counted(absent, "edge")
        ));
    }
    let kind = Kind::of(reading.weight.is_some());
    assemble::sparse(names, pairs, kind, options, notes)
}
