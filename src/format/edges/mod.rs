//! Edge lists: one pair a row, as spreadsheets, pandas, R, NetworkX, SNAP and KONECT write them.

mod choice;
mod columns;
mod konect;
mod lookalikes;
mod top;
mod words;

use std::io::Write;

pub(super) use konect::Konect;

use super::decode::sample::{Record, Sample, uncommented};
use super::decode::table::{Dialect, Fields, Row, Rows, starts_like_a_name};
use super::decode::text::{Block, Line, Text, at_line};
use super::notes::Notes;
use super::numbered;
use super::options::ReadOptions;
use super::values::Graph;
use super::values::assemble::{self, Kind};
use super::values::fixed_point::Values;
use super::values::interner::{Interner, Mentions};
use super::values::names::plain_number;
use super::values::pairs::Pairs;
use super::values::weights::WeightRule;
use super::write::listing::Listing;
use crate::number::{Value, counted, is_number, whole_number};

use crate::{Error, Result};
use columns::{Body, Columns};
use top::Top;
use words::spelled_weight;

/// All that is needed to parse any block of the file by itself.
struct Parser {
    dialect: Dialect,
    columns: Columns,
    /// The most fields in a row.
    width: usize,
    rule: WeightRule,
    /// Whether a row may leave its weight out, which then is 1.
    weight_is_optional: bool,
    has_float_names: bool,
    is_bipartite: bool,
}

#[derive(Default)]
struct Parsed {
    mentions: Mentions,
    weights: Values,
    /// The comments that have the form of a row: how many, and the line of the first.
    doubtful: Option<(usize, u64)>,
}

impl Parser {
    fn parse(&self, block: &Block) -> Result<Parsed> {
        let (mut rows, mut fields) = (Rows::new(block, self.dialect), Vec::new());
        let mut parsed = Parsed::default();
        while let Some(row) = rows.next(&mut fields)? {
            match row {
                Row::Fields(line) => self.parse_row(&fields, line, &mut parsed)?,
                Row::Comment(line) if self.is_like_a_row(line) => {
                    parsed.doubtful.get_or_insert((0, line.number)).0 += 1;
                }
                Row::Comment(_) => {}
            }
        }
        Ok(parsed)
    }

    #[inline]
    fn parse_row(&self, fields: &Fields, line: u64, parsed: &mut Parsed) -> Result<()> {
        let field = |at: usize| fields.get(at).map_or("", |field| field);
        if fields.len() > self.width {
            let cause = format!(
                "{} fields in a table of {}; put quotes around a name that holds the \
                 separator, or pick the columns with ⟦columns⟧",
                fields.len(),
                counted(self.width, "column")
            );
            return Err(at_line(line, cause));
        }
        let ends = [(self.columns.source, 'L'), (self.columns.target, 'R')];
        for (at, side) in ends {
            let name = field(at);
            if name.is_empty() {
                return Err(at_line(
                    line,
                    format!("there is no vertex in column {}", at + 1),
                ));
            } else if self.is_bipartite {
                parsed.mentions.push(&format!("{side}{name}"));
            } else if let Some(number) = self.has_float_names.then(|| whole_number(name)).flatten()
            {
                parsed.mentions.push(itoa::Buffer::new().format(number));
            } else {
                parsed.mentions.push(name);
            }
        }
        let is_loop =
            !self.is_bipartite && self.rule.has_loops() && field(ends[0].0) == field(ends[1].0);
        let weight = match self.columns.weight.map(field) {
            _ if is_loop => Value::ZERO,
            None => Value::ONE,
            Some("") if self.weight_is_optional => Value::ONE,
            Some(text) => self
                .rule
                .spelled(spelled_weight(text).unwrap_or(text), line)?,
        };
        parsed.weights.push(weight)
    }

    fn is_like_a_row(&self, comment: Line) -> bool {
        starts_like_a_name(comment.text)
            && uncommented(comment, self.dialect).is_some_and(|row| {
                row.fields.len() == self.width
                    && self
                        .columns
                        .weight
                        .is_none_or(|at| is_number(row.field(at)))
            })
    }
}

pub(super) fn read(text: &mut Text, options: &ReadOptions, notes: &mut Notes) -> Result<Graph> {
    let sample = Sample::new(text).require_rows()?;
    let konect = Konect::parse(text.head());
    let (mut top, chosen) = match &options.columns {
        Some(choice) => choice::resolve(&sample, choice).map(|(top, c)| (top, Some(c)))?,
        None if konect.is_some() => (Top::bare(None), None),
        None => (Top::find(&sample), None),
    };
    let counts = count_line(&sample, &top).filter(|_| konect.is_none());
    top.start += counts.iter().len();
    let body = Body::new(&sample, &top);
    if body.rows.is_empty() {
        return Err(Error::input("the file holds a header and no pairs"));
    }
    sample.report_title(top.title_rows, notes);
    let columns = match (chosen, &konect) {
        (Some(columns), _) => columns,
        (None, Some(konect)) => konect.columns(&body, notes)?,
        (None, None) => body.infer(notes)?,
    };
    let weights = columns.weight.into_iter().flat_map(|at| body.column(at));
    let is_counting = chosen.is_none() && konect.as_ref().is_some_and(Konect::is_unweighted);
    let is_open_ended = top.header.is_none() && (chosen.is_some() || konect.is_some());
    let parser = Parser {
        dialect: sample.dialect,
        columns,
        width: if is_open_ended {
            usize::MAX
        } else {
            body.width
        },
        rule: WeightRule::new(options, sample.mark(weights), notes),
        weight_is_optional: is_counting,
        has_float_names: body.has_float_names(columns),
        is_bipartite: konect.as_ref().is_some_and(|konect| konect.is_bipartite),
    };
    if parser.has_float_names {
        notes.note("vertices such as 12.0 are read as whole numbers");
    }
    if parser.is_bipartite {
        notes.note("the network is bipartite, so its vertices are named L1, L2... and R1, R2...");
    }

    // Comments between the header and the first pair stay, since they may be pairs after all.
    if let Some(above) = sample.rows[..top.start].last().or(top.header) {
        text.skip_to(above.next_line);
    } else if text.head().text.starts_with("sep=") {
        text.skip_to(2);
    }
    let (mut interner, mut weights) = (Interner::default(), Values::default());
    let mut doubtful = None;
    text.parse_blocks(
        |block| parser.parse(block),
        |parsed| {
            if let Some((count, line)) = parsed.doubtful {
                doubtful.get_or_insert((0, line)).0 += count;
            }
            interner.absorb(&parsed.mentions)?;
            weights.append(&parsed.weights)
        },
    )?;
    if let Some((count, line)) = doubtful {
        notes.warn(format!(
            "skipped {} with the form of a pair, first in line {line}; \
             put quotes around a name that starts with # or %",
            counted(count, "comment")
        ));
    }
    if let Some((edges, line)) = counts {
        numbered::check_count(edges, weights.len(), "edge", line)?;
        notes.note(format!("line {line} counts the vertices and the edges"));
    }
    if let Some(edges) = konect.and_then(|konect| konect.edges)
        && let Err(mismatch) = numbered::check_count(edges, weights.len(), "edge", 2)
    {
        notes.warn(mismatch.to_string());
    }
    let (names, ends) = interner.finish()?;
    lookalikes::report(&names, notes);
    let has_weights = columns.weight.is_some() && !is_counting;
    let kind = if has_weights {
        Kind::Weighted
    } else {
        Kind::Unweighted
    };
    assemble::sparse(
        names,
        Pairs {
            ends,
            values: weights,
            sides: None,
        },
        kind,
        options,
        notes,
    )
}

/// The edge count and the line of a first row `VERTICES EDGES`.
fn count_line(sample: &Sample, top: &Top) -> Option<(u64, u64)> {
    let [counts, rows @ ..] = sample.rows.get(top.start..)? else {
        return None;
    };
    let [vertices, edges] = &counts.fields[..] else {
        return None;
    };
    let (vertices, edges) = (plain_number(vertices)?, plain_number(edges)?);
    let is_vertex = |field: &String| plain_number(field).is_some_and(|number| number <= vertices);
    // Above rows of two fields it could be an edge, unless its second number is no vertex.
    let adds_up = edges == rows.len() as u64 || edges > rows.len() as u64 && !sample.complete;
    let is_no_edge = sample.width() == 3 || edges > vertices && adds_up;
    let is_edge = |row: &Record| {
        row.fields.len() == sample.width() && row.fields.iter().take(2).all(is_vertex)
    };
    let fits = top.header.is_none() && !rows.is_empty() && is_no_edge && rows.iter().all(is_edge);
    fits.then_some((edges, counts.line))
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
