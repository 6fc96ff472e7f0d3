//! METIS: `n m [fmt [ncon]]`, then one line for each vertex, blank if it has nothing to list.
//!
//! The three digits of `fmt` say whether a line starts with a vertex size, whether `ncon` vertex
//! weights follow, and whether each neighbour (from 1) is followed by a weight. Every edge is
//! listed at both of its ends, and `m` counts it once.

use std::io::Write;

use super::numbered::{self, Numbering};
use super::values::assemble::Kind;
use super::values::names::push_number;
use super::{
    Graph, Line, Listing, Names, Notes, Pairs, ReadOptions, Text, WeightRule, assemble, at_line,
    reserve,
};
use crate::number::{Value, is_number};
use crate::parallel;
use crate::{Error, Result};

struct Header {
    vertices: u64,
    edges: u64,
    /// How many numbers come before the neighbours on each line.
    leading: usize,
    has_weights: bool,
}

impl Header {
    fn parse(line: Line) -> Option<Self> {
        let numbers = line.words().take(5).map(|word| word.parse().ok());
        let (vertices, edges, fmt, ncon) = match numbers.collect::<Option<Vec<u64>>>()?[..] {
            [vertices, edges] => (vertices, edges, 0, 0),
            [vertices, edges, fmt] => (vertices, edges, fmt, 0),
            [vertices, edges, fmt, ncon] => (vertices, edges, fmt, ncon),
            _ => return None,
        };
        let (sizes, vertex_weights, weights) = (fmt / 100, fmt / 10 % 10, fmt % 10);
        if sizes.max(vertex_weights).max(weights) > 1 || vertex_weights == 0 && ncon > 0 {
            return None;
        }
        let leading = sizes as usize + usize::from(u16::try_from(ncon.max(vertex_weights)).ok()?);
        Some(Self {
            vertices,
            edges,
            leading,
            has_weights: weights == 1,
        })
    }

    fn words_per_neighbour(&self) -> usize {
        1 + usize::from(self.has_weights)
    }
}

/// Whether `header` and the `body` that follows are METIS, sound or not, and no edge list.
pub(super) fn fits<'a>(
    header: Line,
    body: impl Iterator<Item = Line<'a>>,
    complete: bool,
    is_named_metis: bool,
) -> bool {
    let header_width = header.words().take(5).count();
    let Some(header) = Header::parse(header) else {
        return false;
    };
    let body: Vec<Line> = body.filter(|line| !line.is_comment()).take(2000).collect();
    let complete = complete && body.len() < 2000;
    let widths = body
        .iter()
        .map(|line| line.words().count())
        .filter(|&width| width > 0);
    let widths: Vec<usize> = widths.collect();
    let (rows, lines) = (widths.len() as u64, body.len() as u64);
    let Some(&width) = widths.first() else {
        return header.edges == 0 && header.vertices > 0 && header.vertices <= lines + 1;
    };
    if !body
        .iter()
        .flat_map(|line| line.words())
        .take(20_000)
        .all(is_number)
    {
        return false;
    }
    // The rows of an edge list all have the same width, of two or more.
    if width == 1 || widths.iter().any(|&other| other != width) {
        return rows <= header.vertices;
    }
    let listed = width.saturating_sub(header.leading);
    let degree = (listed / header.words_per_neighbour()) as u64;
    if listed % header.words_per_neighbour() != 0 || rows > header.vertices || degree == 0 {
        return false;
    }
    if is_named_metis {
        return true;
    }
    if !complete {
        let all = u128::from(header.vertices) * u128::from(degree);
        return all == 2 * u128::from(header.edges) || width != header_width && width > 4;
    }
    let has_every_line = lines + 1 >= header.vertices;
    let is_regular =
        u128::from(header.vertices) * u128::from(degree) == 2 * u128::from(header.edges);
    if rows < header.vertices
        && rows != header.edges
        && is_regular
        && lists_both_ends(&header, &body)
    {
        return true;
    }
    let adds_up = u128::from(rows * degree) == 2 * u128::from(header.edges);
    has_every_line && adds_up && lists_both_ends(&header, &body)
        || width != header_width && rows == header.vertices && rows != header.edges
}

/// Whether there are edges among the vertices that have a line, each listed at both of its ends.
fn lists_both_ends(header: &Header, body: &[Line]) -> bool {
    let mut arcs = Vec::new();
    for (line, vertex) in body.iter().zip(1u64..) {
        let neighbours = line
            .words()
            .skip(header.leading)
            .step_by(header.words_per_neighbour());
        arcs.extend(neighbours.map(|word| (vertex, word.parse().unwrap_or(0))));
    }
    let last = body.len() as u64;
    arcs.retain(|&(_, b)| b <= last || b > header.vertices);
    arcs.sort_unstable();
    !arcs.is_empty()
        && arcs
            .iter()
            .all(|&(a, b)| a != b && arcs.binary_search(&(b, a)).is_ok())
}

/// An edge as one of its ends lists it, with the lower vertex first.
type Arc = (u32, u32, Value);

pub(super) fn read(text: &mut Text, options: &ReadOptions, notes: &mut Notes) -> Result<Graph> {
    if options.two_mode {
        return Err(Error::input("⟦two-mode⟧ applies only to lists of pairs"));
    }
    let first = numbered::take_header(text, |line| line.has_content(), "`VERTICES EDGES`")?;
    let first = first.as_line();
    let header = Header::parse(first).ok_or_else(|| {
        first.error("expected `VERTICES EDGES [FMT [NCON]]`, with FMT made of up to three bits")
    })?;
    let count = numbered::vertex_count(&header.vertices.to_string(), first)?;
    let numbering = Numbering { first: 1, count };
    let rule = WeightRule::for_words(options, text.head(), notes);

    let (mut upward, mut downward): (Vec<Arc>, Vec<Arc>) = Default::default();
    let (mut lines, mut pairs) = (Vec::new(), Pairs::default());
    while let Some(block) = text.next_block()? {
        for line in block.lines().filter(|line| !line.is_comment()) {
            if lines.len() == count {
                if line.has_content() {
                    return Err(line.error(format!("a line beyond the header's {count} vertices")));
                }
                continue;
            }
            let vertex = lines.len() as u32;
            reserve(&mut lines, 1)?;
            lines.push(line.number);
            let mut words = line.words();
            if words
                .by_ref()
                .take(header.leading)
                .filter(|w| is_number(w))
                .count()
                < header.leading
            {
                return Err(
                    line.error("the vertex size or weights of the header's FMT are missing")
                );
            }
            while let Some(word) = words.next() {
                let other = numbering.vertex(word, line)?;
                let weight = match header.has_weights {
                    true => {
                        let value = rule.value(words.next().unwrap_or(""), line.number)?;
                        rule.checked(value, line.number)?
                    }
                    false => Value::ONE,
                };
                let arcs = if vertex < other {
                    &mut upward
                } else {
                    &mut downward
                };
                if vertex == other {
                    pairs.push(vertex, vertex, Value::ZERO)?;
                } else {
                    reserve(arcs, 1)?;
                    arcs.push((vertex.min(other), vertex.max(other), weight));
                }
            }
        }
    }
    // A blank last line may have lost its line end, and with it all trace.
    if lines.len() + 1 != count || header.leading > 0 {
        numbered::check_count(count as u64, lines.len(), "vertex line", first.number)?;
    }
    check_both_ends(&mut upward, &mut downward, &lines)?;
    drop(downward);
    if header.edges != (upward.len() + pairs.len()) as u64 {
        numbered::check_count(header.edges, upward.len(), "edge", first.number)?;
    }
    upward
        .into_iter()
        .try_for_each(|(a, b, weight)| pairs.push(a, b, weight))?;
    if header.leading > 0 {
        notes.note("vertex sizes and vertex weights are ignored");
    }
    let kind = Kind::of(header.has_weights);
    assemble::sparse(Names::from_one(count), pairs, kind, options, notes)
}

/// Refuses an edge that its two ends do not list alike.
fn check_both_ends(upward: &mut [Arc], downward: &mut [Arc], lines: &[u64]) -> Result<()> {
    parallel::join(|| upward.sort_unstable(), || downward.sort_unstable());
    let agreed = upward
        .iter()
        .zip(&*downward)
        .take_while(|(up, down)| up == down)
        .count();
    let (up, down) = (upward.get(agreed), downward.get(agreed));
    let (from, to, fault) = match (up.map(|arc| (arc.0, arc.1)), down.map(|arc| (arc.0, arc.1))) {
        (Some(up), Some(down)) if up == down => (up.1, up.0, "has another weight"),
        (Some(up), down) if down.is_none_or(|down| up < down) => (up.0, up.1, "has no reverse"),
        (_, Some(down)) => (down.1, down.0, "has no reverse"),
        _ => return Ok(()),
    };
    let (a, b) = (from + 1, to + 1);
    let cause = format!("the edge {a}-{b} {fault} in the line of vertex {b}");
    Err(at_line(lines[from as usize], cause))
}

pub(super) fn write(graph: &Graph, out: &mut dyn Write) -> Result<()> {
    let listing = Listing::shortest(graph)?;
    listing.require_whole("METIS")?;
    let fmt = if listing.has_weights() { " 1" } else { "" };
    writeln!(out, "{} {}{fmt}", graph.names.len(), listing.count())?;
    let mut row = Vec::new();
    for vertex in 0..graph.names.len() {
        row.clear();
        for (other, weight) in listing.row(vertex) {
            push_number(other as u64 + 1, &mut row);
            row.push(b' ');
            if listing.has_weights() {
                listing.push_weight(weight, &mut row);
                row.push(b' ');
            }
        }
        row.pop();
        row.push(b'\n');
        out.write_all(&row)?;
    }
    Ok(())
}
