//! Edge lists: one pair a row, as spreadsheets, pandas, R, NetworkX, SNAP and KONECT write them.
//!
//! From a sample, [`top`] finds the header, [`ends`] and [`weight_columns`] list the columns that
//! fit each role, and [`reading`] chooses among them. [`rows`] then parses the whole file.

mod attributes;
mod body;
mod choice;
mod counts;
mod ends;
mod konect;
mod lookalikes;
mod reading;
mod rows;
pub(crate) mod titled;
mod top;
mod weight_columns;

use std::io::Write;

pub(super) use counts::is_count_above_pairs;
pub(super) use konect::Konect;

use super::decode::sample::Sample;
use super::decode::text::Text;
use super::notes::Notes;
use super::options::ReadOptions;
use super::values::Graph;
use super::values::assemble::{self, Kind};
use super::values::fixed_point::Values;
use super::values::interner::Interner;
use super::values::pairs::Pairs;
use super::values::sides::Sides;
use super::values::weights::WeightRule;
use super::write::listing::Listing;
use crate::number::{counted, is_number};
use crate::{Error, Result};
use body::Body;
use counts::Counts;
use reading::Reading;
use rows::{Parser, SHOWN_COMMENTS};
use top::Top;

pub(super) fn read(text: &mut Text, options: &ReadOptions, notes: &mut Notes) -> Result<Graph> {
    let sample = Sample::new(text).require_rows()?;
    let konect = Konect::parse(text.head());
    let (mut top, chosen) = match &options.columns {
        Some(choice) => choice::resolve(&sample, choice).map(|(top, c)| (top, Some(c)))?,
        None if konect.is_some() => (Top::bare(None), None),
        None => (Top::find(&sample), None),
    };
    let counts = match &konect {
        Some(konect) => Counts::of_konect(konect),
        None => Counts::take_row(&sample, &mut top, notes).or_else(|| Counts::of_snap(text.head())),
    };
    let body = Body::new(&sample, &top);
    if body.rows.is_empty() || body.cells(0).is_empty() {
        return Err(Error::input("the file holds a header and no pairs"));
    }
    sample.report_title(top.title_rows, notes);
    top.report_guess(&sample, notes);
    let reading = match (chosen, &konect) {
        (Some(reading), _) => reading,
        (None, Some(konect)) => konect.reading(&body, notes)?,
        (None, None) => Reading::infer(&body, options, notes)?,
    };
    reading.warn_of_missing_options(&body, options, notes);

    let weights = reading.weight.map_or(&[][..], |at| body.cells(at));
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
        rule: WeightRule::new(options, sample.mark(weights.iter().copied()), notes),
        // A second `0,1,2` may well be a pair.
        header: header.filter(|titles| !titles.iter().all(|title| is_number(title))),
        first_line: top
            .header
            .map_or(body.rows[0].line, |header| header.next_line),
        weight_is_optional: is_counting,
        has_float_names: body.has_float_names(reading.ends),
        has_loops: !(is_bipartite || options.two_mode || reading.tables.is_some()),
    };
    if parser.has_float_names {
        notes.note("vertices such as 12.0 are read as whole numbers");
    }
    // Comments between the header and the first pair stay, since they may be pairs after all.
    if let Some(above) = sample.rows[..top.start].last().or(top.header) {
        text.skip_to(above.next_line);
    } else if text.head().text.starts_with("sep=") {
        text.skip_to(2);
    }
    let (ends, tables, values) = parse(text, &parser, notes)?;
    let (names, ends) = ends.finish()?;
    lookalikes::report(&names, notes);
    let sides = if reading.tables.is_some() {
        let (tables, of_ends) = tables.finish()?;
        let prefixes = (0..tables.len())
            .map(|table| tables.name(table) + ":")
            .collect();
        Some(Sides {
            prefixes,
            of_ends,
            is_always_prefixed: false,
        })
    } else if is_bipartite {
        Some(Sides {
            is_always_prefixed: true,
            ..Sides::two_mode()
        })
    } else {
        options.two_mode.then(|| titled_sides(&body, reading))
    };
    let kind = if reading.weight.is_some() && !is_counting {
        Kind::Weighted
    } else {
        Kind::Unweighted
    };
    let rows = values.len();
    let graph = assemble::sparse(
        names,
        Pairs {
            ends,
            values,
            sides,
        },
        kind,
        options,
        notes,
    )?;
    if let Some(counts) = counts {
        counts.check(graph.names.len(), rows, notes)?;
    }
    Ok(graph)
}

/// The ends, their tables and the values of all rows.
fn parse(
    text: &mut Text,
    parser: &Parser,
    notes: &mut Notes,
) -> Result<(Interner, Interner, Values)> {
    let (mut ends, mut tables, mut values) = <(Interner, Interner, Values)>::default();
    let (mut headers, mut comments, mut examples) = (0, 0, Vec::new());
    text.parse_blocks(
        |block| parser.parse(block),
        |parsed| {
            headers += parsed.repeated_headers;
            comments += parsed.rowlike_comments.0;
            examples.extend(parsed.rowlike_comments.1);
            examples.truncate(SHOWN_COMMENTS);
            ends.absorb(&parsed.ends)?;
            tables.absorb(&parsed.tables)?;
            values.append(&parsed.values)
        },
    )?;
    if headers > 0 {
        notes.note(format!(
            "skipped {} of the header",
            counted(headers, "repeat")
        ));
    }
    if comments > 0 {
        notes.warn(format!(
            "skipped {} with the form of a pair, first in {}; put quotes around a name that starts with # or %",
            counted(comments, "comment"),
            examples.join(", ")
        ));
    }
    Ok((ends, tables, values))
}

/// The two modes, under the titles of their columns if those tell them apart.
fn titled_sides(body: &Body, reading: Reading) -> Sides {
    let titles = reading.ends.map(|at| body.name(at));
    if titles[0] == titles[1] || reading.ends.iter().any(|&at| body.is_unnamed(at)) {
        return Sides::two_mode();
    }
    Sides {
        prefixes: titles.map(|title| format!("{title}:")).into(),
        ..Sides::two_mode()
    }
}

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
