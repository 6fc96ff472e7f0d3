//! PACE 2021 cluster editing: `p cep n m`, then m rows `u v` from 1. Lines that start with `c`
//! are comments. The same graph under a DIMACS header, `p edge n m` and `e u v`, is read too.

use std::io::Write;

use super::numbered::{self, Numbering};
use super::values::assemble::Kind;
use super::{Graph, Line, Listing, Names, Notes, ReadOptions, Text, assemble};
use crate::{Error, Result};

const PROBLEMS: [&str; 6] = ["cep", "edge", "edges", "col", "tw", "ds"];

pub(super) fn is_header(line: Line) -> bool {
    let mut words = line
        .text
        .split([' ', '\t', ',', ';'])
        .filter(|word| !word.is_empty());
    words
        .next()
        .is_some_and(|word| word.eq_ignore_ascii_case("p"))
        && words
            .next()
            .is_some_and(|word| PROBLEMS.iter().any(|p| word.eq_ignore_ascii_case(p)))
        && words.nth(1).is_some()
}

pub(super) fn is_comment(line: Line) -> bool {
    line.text.trim_start().starts_with(['c', 'C'])
}

pub(super) fn read(text: &mut Text, options: &ReadOptions, notes: &mut Notes) -> Result<Graph> {
    let header = numbered::take_header(text, is_header, "`p cep VERTICES EDGES`")?;
    let header = header.as_line();
    let [_, _, vertices, edges] = header.words().take(5).collect::<Vec<_>>()[..] else {
        return Err(header.error("expected `p cep VERTICES EDGES`"));
    };
    let count = numbered::vertex_count(vertices, header)?;
    let edges = numbered::count(edges, header)?;
    let pairs = numbered::read_pairs(text, Numbering { first: 1, count }, None, |line| {
        let text = line.text.strip_prefix("e ").unwrap_or(line.text);
        (!is_comment(line)).then_some(Line { text, ..line })
    })?;
    numbered::check_count(edges, pairs.len(), "edge", header.number)?;
    assemble::sparse(Names::from_one(count), pairs, Kind::Set, options, notes)
}

pub(super) fn write(graph: &Graph, out: &mut dyn Write) -> Result<()> {
    let listing = Listing::friends_only(graph)?.ok_or_else(|| {
        Error::input("PACE holds only instances in which every pair has weight 1 or -1")
    })?;
    writeln!(out, "p cep {} {}", graph.names.len(), listing.count())?;
    listing.write_numbered(1, out)
}
