//! Matrix Market: `%%MatrixMarket matrix LAYOUT FIELD SYMMETRY`, a size line, and the entries.
//!
//! The coordinate layout lists `row column [value]` from 1. The array layout lists values column
//! by column, and for a symmetric matrix only those on and below the diagonal.

use std::io::Write;

use super::numbered::{self, Numbering};
use super::values::assemble::Kind;
use super::{
    Graph, Line, Listing, Names, Notes, ReadOptions, Square, Text, Values, WeightRule, assemble,
    shown,
};
use crate::Result;

pub(super) fn is_header(line: Line) -> bool {
    let name = line
        .text
        .trim_start()
        .strip_prefix('%')
        .map(|t| t.trim_start_matches(['%', ' ']));
    let name = name.and_then(|name| name.get(..12));
    name.is_some_and(|name| name.eq_ignore_ascii_case("MatrixMarket"))
}

struct Banner {
    is_array: bool,
    is_pattern: bool,
    is_symmetric: bool,
}

impl Banner {
    fn parse(line: Line) -> Result<Self> {
        let lower = line.text.to_lowercase();
        let words = lower
            .split_whitespace()
            .skip_while(|word| !word.ends_with("market"));
        let [_, "matrix", layout, field, symmetry] = words.take(5).collect::<Vec<_>>()[..] else {
            return Err(line.error("expected `%%MatrixMarket matrix LAYOUT FIELD SYMMETRY`"));
        };
        let unknown = |word| Err(line.error(format!("{} is no Matrix Market term", shown(word))));
        let is_array = match layout {
            "coordinate" => false,
            "array" => true,
            other => return unknown(other),
        };
        let is_pattern = match field {
            "real" | "double" | "integer" | "unsigned-integer" => false,
            "pattern" if is_array => return Err(line.error("an array cannot be a pattern")),
            "pattern" => true,
            "complex" => return Err(line.error("complex values cannot be weights")),
            other => return unknown(other),
        };
        let is_symmetric = match symmetry {
            "general" => false,
            "symmetric" | "hermitian" => true,
            "skew-symmetric" => {
                return Err(line.error(
                    "in a skew-symmetric matrix the two entries of every pair cancel; to take \
                     the listed entries as the weights, change the word to `symmetric`",
                ));
            }
            other => return unknown(other),
        };
        Ok(Self {
            is_array,
            is_pattern,
            is_symmetric,
        })
    }
}

pub(super) fn read(text: &mut Text, options: &ReadOptions, notes: &mut Notes) -> Result<Graph> {
    let banner = numbered::take_header(text, is_header, "`%%MatrixMarket matrix ...`")?;
    let banner = Banner::parse(banner.as_line())?;
    let size = numbered::take_header(text, |line| line.has_content(), "with the size")?;
    let size = size.as_line();
    let (rows, columns, entries) = match size.words().take(4).collect::<Vec<_>>()[..] {
        [rows, columns] if banner.is_array => (rows, columns, None),
        [rows, columns, entries] if !banner.is_array => (rows, columns, Some(entries)),
        _ if banner.is_array => return Err(size.error("expected `ROWS COLUMNS`")),
        _ => return Err(size.error("expected `ROWS COLUMNS ENTRIES`")),
    };
    let count = numbered::vertex_count(rows, size)?;
    if numbered::count(columns, size)? != count as u64 {
        return Err(size.error(format!(
            "the matrix is {rows} by {columns}, and must be square"
        )));
    }
    let rule = WeightRule::for_words(options, text.head(), notes);
    let Some(entries) = entries else {
        return read_array(text, count, &banner, size.number, rule, options, notes);
    };
    let entries = numbered::count(entries, size)?;
    let (numbering, rule) = (
        Numbering { first: 1, count },
        (!banner.is_pattern).then_some(rule),
    );
    let pairs = numbered::read_pairs(text, numbering, rule, |line| Some(line))?;
    numbered::check_count(entries, pairs.len(), "entry", size.number)?;
    let kind = Kind::of(!banner.is_pattern);
    assemble::sparse(Names::from_one(count), pairs, kind, options, notes)
}

fn read_array(
    text: &mut Text,
    count: usize,
    banner: &Banner,
    size_line: u64,
    rule: WeightRule,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Graph> {
    // Columns are read as rows, which changes no pair: the lower triangle becomes the upper.
    let (mut square, mut upper) = (Square::new(count), Values::default());
    let (mut row, mut column, mut found) = (0, 0, 0);
    while let Some(block) = text.next_block()? {
        for (word, line) in block
            .content()
            .flat_map(|l| l.words().map(move |w| (w, l.number)))
        {
            found += 1;
            if row == count {
                continue;
            } else if !banner.is_symmetric {
                square.push(word, line, rule)?;
            } else if row != column {
                upper.push(rule.cell(rule.value(word, line)?, line)?)?;
            }
            column += 1;
            if column == count {
                row += 1;
                column = if banner.is_symmetric { row } else { 0 };
            }
        }
    }
    let side = count as u64;
    let expected = if banner.is_symmetric {
        side * (side + 1) / 2
    } else {
        side * side
    };
    numbered::check_count(expected, found, "entry", size_line)?;
    let names = Names::from_one(count);
    if !banner.is_symmetric {
        upper = square.fold(&names, rule, notes)?;
    }
    assemble::dense(names, upper, options, notes)
}

pub(super) fn write(graph: &Graph, out: &mut dyn Write) -> Result<()> {
    let listing = Listing::shortest(graph)?;
    let fits = |(_, _, weight): (_, _, i64)| graph.scale.to_f64(weight.into()).abs() < 9e18;
    let field = match listing.has_weights() {
        false => "pattern",
        true if listing.is_whole() && listing.pairs().all(fits) => "integer",
        true => "real",
    };
    let count = graph.names.len();
    writeln!(out, "%%MatrixMarket matrix coordinate {field} symmetric")?;
    writeln!(out, "{count} {count} {}", listing.count())?;
    // A symmetric file holds the lower triangle.
    let lower = listing.pairs().map(|(a, b, weight)| (b, a, weight));
    listing.write_rows(lower, 1, out)
}
