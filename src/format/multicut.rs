//! `MULTICUT`, then rows `u v cost` from 0. A positive cost attracts.

use std::io::Write;

use super::limits::MAX_VERTICES;
use super::numbered::{self, Numbering};
use super::values::assemble::Kind;
use super::{Graph, Line, Listing, Names, Notes, ReadOptions, Text, WeightRule, assemble};
use crate::Result;

pub(super) fn is_header(line: Line) -> bool {
    line.text
        .trim()
        .trim_end_matches([',', ';'])
        .eq_ignore_ascii_case("MULTICUT")
}

pub(super) fn read(text: &mut Text, options: &ReadOptions, notes: &mut Notes) -> Result<Graph> {
    numbered::take_header(text, is_header, "`MULTICUT`")?;
    let rule = WeightRule::for_words(options, text.head(), notes);
    let numbering = Numbering {
        first: 0,
        count: MAX_VERTICES as usize,
    };
    let pairs = numbered::read_pairs(text, numbering, Some(rule), |line| {
        (!line.text.trim_start().starts_with("c ")).then_some(line)
    })?;
    let count = pairs.ends.iter().max().map_or(0, |&last| last as usize + 1);
    assemble::sparse(
        Names::Range { first: 0, count },
        pairs,
        Kind::Weighted,
        options,
        notes,
    )
}

pub(super) fn write(graph: &Graph, out: &mut dyn Write) -> Result<()> {
    let listing = Listing::weighted(graph)?;
    writeln!(out, "MULTICUT")?;
    listing.write_numbered(0, out)?;
    // The format has no count of vertices, so the last must be mentioned.
    let last = graph.names.len() - 1;
    if listing.row(last).next().is_none() {
        writeln!(out, "0 {last} 0")?;
    }
    Ok(())
}
