//! The numbers of vertices and edges that an edge list states above its pairs.

use super::konect::Konect;
use crate::Result;
use crate::format::numbered::check_count;
use crate::format::{Block, Notes, Record, Sample, Top, plain_number};
use crate::number::{counted, is_number};

pub(super) struct Counts {
    line: u64,
    vertices: Option<u64>,
    edges: u64,
    place: Place,
}

#[derive(PartialEq, Eq)]
enum Place {
    /// SNAP's or KONECT's. People cut such files on purpose, so a mismatch is only a warning.
    Comment,
    /// A row `VERTICES EDGES`.
    Row,
    /// A row of one number, which may count either.
    LoneNumber,
}

impl Counts {
    pub fn of_konect(konect: &Konect) -> Option<Self> {
        let (line, numbers) = konect.counts.as_ref()?;
        let vertices = match numbers[..] {
            [_, left, right] if konect.is_bipartite => left.checked_add(right),
            _ => numbers.get(1).copied(),
        };
        Some(Self {
            line: *line,
            vertices,
            edges: *numbers.first()?,
            place: Place::Comment,
        })
    }

    /// SNAP's `# Nodes: 7115 Edges: 103689`.
    pub fn of_snap(head: &Block) -> Option<Self> {
        head.lines()
            .take_while(|line| !line.has_content())
            .take(100)
            .find_map(|line| {
                let after = |label: &str| {
                    let mut words = line.words().skip_while(|word| {
                        !word.trim_start_matches('#').eq_ignore_ascii_case(label)
                    });
                    words.nth(1)?.replace(',', "").parse().ok()
                };
                Some(Self {
                    line: line.number,
                    vertices: after("nodes:"),
                    edges: after("edges:")?,
                    place: Place::Comment,
                })
            })
    }

    /// A row of counts at the top, which is then taken out of the data or the title.
    pub fn take_row(sample: &Sample, top: &mut Top, notes: &mut Notes) -> Option<Self> {
        let (first, rest) = sample
            .rows
            .split_first()
            .filter(|(_, rest)| !rest.is_empty())?;
        let numbers: Vec<u64> = first
            .fields
            .iter()
            .map(|field| plain_number(field))
            .collect::<Option<_>>()?;
        let (vertices, edges, place) = match numbers[..] {
            [count] if sample.width() > 1 => (None, count, Place::LoneNumber),
            [vertices, edges]
                if top.title_rows > 0
                    || top.header.is_none() && is_no_pair(sample, vertices, edges, rest, notes) =>
            {
                (Some(vertices), edges, Place::Row)
            }
            _ => return None,
        };
        match top.title_rows {
            0 => {
                *top = Top {
                    start: 1,
                    ..Top::titled(0)
                }
            }
            _ => top.title_rows = 0,
        }
        Some(Self {
            line: first.line,
            vertices,
            edges,
            place,
        })
    }

    /// Compares the counts with what the file holds.
    pub fn check(&self, vertices: usize, rows: usize, notes: &mut Notes) -> Result<()> {
        let (line, mismatch) = (self.line, check_count(self.edges, rows, "edge", self.line));
        let mut promised = self.vertices;
        match (&self.place, mismatch) {
            (Place::Row, mismatch) => {
                mismatch?;
                notes.note(format!("line {line} counts the vertices and the edges"));
            }
            (Place::LoneNumber, Ok(())) => notes.note(format!("line {line} counts the edges")),
            (Place::LoneNumber, _) if self.edges == vertices as u64 => {
                notes.note(format!("line {line} counts the vertices"))
            }
            (Place::LoneNumber, _) => notes.warn(format!(
                "line {line} holds the count {}, and the file has {} among {}; it may be cut short",
                self.edges,
                counted(rows, "edge"),
                counted(vertices, "vertex")
            )),
            // Some undirected graphs list each edge in both directions.
            (Place::Comment, Err(mismatch)) if self.edges.checked_mul(2) != Some(rows as u64) => {
                let cut = if self.edges > rows as u64 {
                    "; it may be cut short"
                } else {
                    ""
                };
                notes.warn(format!("{mismatch}{cut}"));
                promised = None;
            }
            (Place::Comment, _) => {}
        }
        if let Some(more) = promised
            .and_then(|count| count.checked_sub(vertices as u64))
            .filter(|&more| more > 0)
        {
            let more = counted(more as usize, "vertex").replacen(' ', " more ", 1);
            notes.note(format!(
                "the header counts {more} than the pairs name; ⟦vertices⟧ can add those"
            ));
        }
        Ok(())
    }
}

/// Whether a first row of two numbers counts the `rows` below it, and is not one of them.
fn is_no_pair(
    sample: &Sample,
    vertices: u64,
    edges: u64,
    rows: &[Record],
    notes: &mut Notes,
) -> bool {
    let ends = || rows.iter().flat_map(|row| row.fields.iter().take(2));
    let is_exact = sample.complete && edges == rows.len() as u64;
    let adds_up = is_exact || edges > rows.len() as u64 && !sample.complete;
    if !rows.iter().all(|row| row.fields.len() == sample.width()) && !is_exact {
        return false;
    }
    if !ends().any(|name| is_number(name)) {
        return sample.width() > 2 || adds_up;
    }
    if !ends().all(|name| plain_number(name).is_some_and(|number| number <= vertices)) {
        return sample.width() > 2 && is_exact;
    }
    // Among rows of two fields it could be an edge, unless one of its numbers is no vertex.
    let is_named = |number: u64| ends().any(|name| plain_number(name) == Some(number));
    let is_past_last = is_exact && is_named(0) && !is_named(vertices);
    if sample.width() > 2 || adds_up && edges > vertices || is_past_last && rows.len() > 3 {
        return true;
    }
    if is_exact && rows.len() > 1 {
        let first = sample.rows[0].shown();
        notes.warn(format!(
            "{first} is read as a pair; if it counts the vertices and the edges, put a # before it"
        ));
    }
    false
}

/// Whether the rows under a first row of one number are pairs of vertices that it could count.
pub(in crate::format) fn is_count_above_pairs(sample: &Sample) -> bool {
    let [first, rows @ ..] = &sample.rows[..] else {
        return false;
    };
    let Some(count) = plain_number(first.field(0)) else {
        return false;
    };
    let may_count_rows = if sample.complete {
        count == rows.len() as u64
    } else {
        count >= rows.len() as u64
    };
    let is_vertex =
        |name: &String| plain_number(name).is_some_and(|number| may_count_rows || number <= count);
    let is_pair = |row: &Record| {
        row.fields.len() == sample.width() && row.fields.iter().take(2).all(is_vertex)
    };
    (2..=4).contains(&sample.width()) && rows.len() > 1 && rows.iter().all(is_pair)
}
