//! Edge lists: one pair a row, as spreadsheets, pandas, R, NetworkX, SNAP and KONECT write them.
//!
//! From a sample, [`top`] finds the header, [`ends`] and [`weight_columns`] list the columns that
//! fit each role, and [`reading`] chooses among them. [`rows`] then parses a whole file,
//! and [`columns`] a whole data frame.

mod attributes;
mod choice;
mod columns;
mod counts;
mod ends;
pub(crate) mod graph;
mod konect;
mod reading;
mod rows;
mod top;
mod weight_columns;

use std::io::Write;

pub(super) use counts::is_count_above_pairs;
pub(super) use konect::Konect;

use super::table::vocabulary::are_made_up;
use super::values::{assemble::Kind, lookalikes};
use super::{
    Body, Graph, Heading, Listing, Names, Notes, Pairs, ReadOptions, Sample, Sides, Table, Top,
    Values, WeightRule, assemble,
};
use crate::number::is_number;
use crate::{Error, Result};
use counts::Counts;
pub(crate) use reading::Reading;
use rows::Parser;

/// The top of the table and its reading, where the user or the container has settled that.
fn settled<'a>(sample: &'a Sample, options: &ReadOptions) -> Result<(Top<'a>, Option<Reading>)> {
    if let Some(choice) = &options.columns {
        return choice::resolve(sample, choice).map(|(top, reading)| (top, Some(reading)));
    }
    let top = Top::find(sample);
    // With no titles, or an index of pairs, three columns can mean only one thing.
    let (first, is_plain) = match sample.heading() {
        Heading::Titles(titles, index @ (0 | 1)) => (*index, are_made_up(&titles[*index..])),
        heading => (0, *heading != Heading::Unknown),
    };
    let width = sample.width() - first;
    let plain = Reading::plain([first, first + 1], (width == 3).then_some(first + 2));
    Ok((top, (is_plain && (2..=3).contains(&width)).then_some(plain)))
}

/// The columns that matter, so that a caller need hand over no others.
pub(crate) fn reading(table: &Table, options: &ReadOptions) -> Result<Reading> {
    let sample = Sample::new(table).require_rows()?;
    let (top, chosen) = settled(&sample, options)?;
    let infer = || Reading::infer(&body(&sample, &top)?, options, &mut Notes::default());
    chosen.map_or_else(infer, Ok)
}

fn body<'a>(sample: &'a Sample, top: &Top) -> Result<Body<'a>> {
    let body = Body::new(sample, top);
    match body.cells(0).is_empty() {
        true => Err(Error::input("the table holds a header and no pairs")),
        false => Ok(body),
    }
}

pub(super) fn read(table: &mut Table, options: &ReadOptions, notes: &mut Notes) -> Result<Graph> {
    if table.data_frame().is_some_and(|frame| frame.rows == 0) {
        return Err(Error::input("the table holds no pairs"));
    }
    let sample = Sample::new(table).require_rows()?;
    let konect = Konect::parse(table.text.head());
    let (mut top, chosen) = match konect.is_some() && options.columns.is_none() {
        true => (Top::titled(0), None),
        false => settled(&sample, options)?,
    };
    let counts = match &konect {
        Some(konect) => Counts::of_konect(konect),
        None if table.data_frame().is_some() => None,
        None => Counts::take_row(&sample, &mut top, notes)
            .or_else(|| Counts::of_snap(table.text.head())),
    };
    let body = body(&sample, &top)?;
    sample.report_title(top.title_rows, notes);
    top.report_guess(&sample, notes);
    let reading = match (chosen, &konect) {
        (Some(reading), _) => reading,
        (None, Some(konect)) => konect.reading(&body, notes)?,
        (None, None) => Reading::infer(&body, options, notes)?,
    };
    reading.warn_of_missing_options(&body, options, notes);
    table.take_names(
        reading
            .ends
            .into_iter()
            .chain(reading.tables.into_iter().flatten()),
    );

    let is_counting = chosen.is_none() && konect.as_ref().is_some_and(Konect::is_unweighted);
    let is_bipartite = konect.as_ref().is_some_and(|konect| konect.is_bipartite);
    let is_open_ended = top.header.is_none() && (chosen.is_some() || konect.is_some());
    let header = top.header.map(|header| &header.fields[..]);
    let parser = Parser {
        dialect: sample.dialect,
        reading,
        width: if is_open_ended {
            usize::MAX
        } else {
            body.width
        },
        rule: WeightRule::new(
            options,
            sample.mark(body.rows, reading.weight.as_slice()),
            notes,
        ),
        // A second `0,1,2` may well be a pair.
        header: header.filter(|titles| !titles.iter().all(|title| is_number(title))),
        first_line: top.first_line(&sample),
        weight_is_optional: is_counting,
        has_float_names: body.has_float_names(reading.ends),
        has_loops: !(is_bipartite || options.two_mode || reading.tables.is_some()),
    };
    // Comments between the header and the first pair stay, since they may be pairs after all.
    if top.start > 0 || top.header.is_some() {
        table.skip_to(parser.first_line);
    } else if table.text.head().text.starts_with("sep=") {
        table.skip_to(2);
    }
    let ((names, ends), (tables, of_ends), values) = match table.data_frame() {
        Some(frame) => columns::parse(frame, &parser)?,
        None => parser.parse_all(table, notes)?,
    };
    lookalikes::report(&names, notes);
    let titles = reading.ends.map(|at| body.name(at).to_owned());
    let are_telling = titles[0] != titles[1] && !reading.ends.iter().any(|&at| body.is_unnamed(at));
    let sides = match () {
        _ if reading.tables.is_some() => Sides::titled((0..tables.len()).map(|at| tables.name(at))),
        _ if is_bipartite => Sides {
            is_prefixed: true,
            ..Sides::two_mode()
        },
        _ if options.two_mode && are_telling => Sides::titled(titles.into_iter()),
        _ => Sides::default(),
    };
    let has_weights = reading.weight.is_some() && !is_counting;
    let kind = Kind::of(has_weights);
    let rows = values.len();
    let pairs = Pairs {
        ends,
        values,
        sides,
        of_ends,
    };
    let graph = assemble::sparse(names, pairs, kind, options, notes)?;
    if let Some(counts) = counts {
        counts.check(graph.names.len(), rows, notes)?;
    }
    Ok(graph)
}

/// The names and the vertex of each end, the same for their tables, and the value of each row.
type Listed = ((Names, Vec<u32>), (Names, Vec<u32>), Values);

pub(super) fn write(graph: &Graph, separator: u8, out: &mut dyn Write) -> Result<()> {
    let listing = Listing::shortest(graph)?;
    let header = if listing.has_weights() {
        "source,target,weight"
    } else {
        "source,target"
    };
    writeln!(
        out,
        "{}",
        header.replace(',', &char::from(separator).to_string())
    )?;
    let mut rows = Vec::new();
    for a in 0..graph.names.len() {
        rows.clear();
        // A loop names a vertex that no pair does.
        let alone = listing.row(a).next().is_none().then_some((a, 0));
        for (b, weight) in listing.later(a).chain(alone) {
            graph.names.push_cell(a, &mut rows);
            rows.push(separator);
            graph.names.push_cell(b, &mut rows);
            if listing.has_weights() {
                rows.push(separator);
                listing.push_weight(weight, &mut rows);
            }
            rows.push(b'\n');
        }
        out.write_all(&rows)?;
    }
    Ok(())
}
