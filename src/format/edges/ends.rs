//! Lists the pairs of columns that could hold the vertices.

use std::collections::HashMap;

use crate::Result;
use crate::format::table::content::is_dictionary;
use crate::format::table::sample::{counts_from, has_row_names};
use crate::format::{Body, Content, at_line, vocabulary};
use crate::sort::sort_by_key;

/// Without a header, a table of more columns is more likely a damaged matrix than an edge list.
const MAX_UNNAMED: usize = 5;
/// So many rows do not count up, or stay distinct, by chance.
const MANY_ROWS: usize = 20;

pub(super) type Ends = [usize; 2];

/// The readings that fit, the likeliest first. There is at least one.
pub(super) struct Candidates {
    pub ends: Vec<Ends>,
    /// Whether the first is so much likelier than the others that a warning will do.
    pub has_favourite: bool,
    /// The columns that say which table each end is from.
    pub tables: Option<Ends>,
}

impl Candidates {
    fn led_by_first(ends: Vec<Ends>) -> Self {
        Self {
            ends,
            has_favourite: true,
            tables: None,
        }
    }

    fn level(ends: Vec<Ends>) -> Self {
        Self {
            ends,
            has_favourite: false,
            tables: None,
        }
    }
}

pub(super) fn candidates(body: &Body) -> Result<Candidates> {
    match &body.names {
        Some(names) if body.has_named_columns() => match by_titles(body, names) {
            Some(candidates) => Ok(candidates),
            None => under_unfamiliar_titles(body),
        },
        _ => by_contents(body),
    }
}

/// Titles such as `id_l` and `id_r`. A table of record pairs has many such twos: the records,
/// their tables, and their attributes.
fn by_titles(body: &Body, names: &[String]) -> Option<Candidates> {
    let all = vocabulary::endpoints(names).into_iter().map(Ends::from);
    let all = all.filter(|ends| ends.iter().all(|&at| at < body.width));
    let is_measured = |ends: &Ends| {
        ends.iter()
            .any(|&at| body.content(at) == Content::Fractions)
    };
    let (measured, all): (Vec<Ends>, Vec<Ends>) = all.partition(is_measured);
    let is_table = |ends: &Ends| vocabulary::names_table(body.name(ends[0]));
    let (tables, mut ends): (Vec<Ends>, Vec<Ends>) = all.into_iter().partition(is_table);
    if ends.is_empty() {
        // Fractions under `from` and `to` are names; under `x` and `y` they may be anything.
        let is_plain = |ends: &Ends| vocabulary::is_edge_header(&ends.map(|at| names[at].clone()));
        let only = tables
            .into_iter()
            .chain(measured.into_iter().filter(is_plain))
            .next()?;
        return Some(Candidates::level(vec![only]));
    }
    // An attribute follows from the vertex. Of two columns that follow from each other, as a name
    // and an id do, the first will serve.
    let is_id = |ends: &Ends| vocabulary::names_index(body.name(ends[0]));
    let is_bare = |ends: &Ends| {
        ["source", "from", "src"].contains(&&*vocabulary::normalised(body.name(ends[0])))
    };
    if !tables.is_empty() || !body.is_whole_file {
        // Names that are distinct in the sample, or in one table, need not stay so.
        sort_by_key(&mut ends, |ends| (!is_bare(ends), !is_id(ends)));
    }
    let rivals = ends.clone();
    ends.retain(|&these| {
        let mut is_earlier = true;
        !rivals.iter().any(|&other| {
            is_earlier &= other != these;
            // Across tables, equal ids are different records.
            let may_follow = other != these && (is_earlier || tables.is_empty());
            may_follow
                && determines(body, other, these)
                && (is_earlier || !determines(body, these, other))
        })
    });
    if ends.is_empty() {
        ends = rivals;
    }
    // Of what is left, `source` and `target` are the vertices, or else the ids.
    for is_best in [&is_bare as &dyn Fn(&Ends) -> bool, &is_id] {
        if ends.iter().any(is_best) {
            ends.retain(is_best);
        }
    }
    Some(Candidates {
        tables: tables.first().copied(),
        ..Candidates::led_by_first(ends)
    })
}

/// Whether equal cells in `keys` always go with equal cells in `values`.
fn determines(body: &Body, keys: Ends, values: Ends) -> bool {
    let mut seen = HashMap::new();
    let cells = |side: usize| body.cells(keys[side]).iter().zip(body.cells(values[side]));
    cells(0)
        .chain(cells(1))
        .all(|(key, value)| *seen.entry(key).or_insert(value) == value)
}

/// The first two columns that could hold vertices. If they have no name in common and two later
/// ones do, as in `team,employee,colleague` or `name,age,partner`, both fit.
fn under_unfamiliar_titles(body: &Body) -> Result<Candidates> {
    // pandas leaves the levels of an index of pairs without titles.
    if body.is_untitled(0) && body.is_untitled(1) && !(body.is_untitled(2) && body.width > 3) {
        let is_twice_indexed =
            body.loops(0, 1) == body.rows.len() || body.counts_rows(0) && body.counts_rows(1);
        if !is_twice_indexed || body.width == 3 {
            return Ok(Candidates::level(vec![first_two(body, &[0, 1])?]));
        }
    }
    let is_described = |at: usize| {
        let name = body.name(at);
        vocabulary::names_weight(name)
            || vocabulary::names_time(name)
            || vocabulary::names_distance(name)
            || body.width > 2 && body.content(at) == Content::SignWords
    };
    // In `id,friend,feeling` the first column holds vertices, however neatly it counts.
    let has_long_ids = body.is_like_times(2) && body.share_values(1, 2);
    let has_spare =
        body.width > 3 || body.width == 3 && (has_long_ids || !body.content(2).may_weigh());
    let numbers_rows = |at: usize| {
        body.is_untitled(at)
            || at == 0 && has_spare && vocabulary::names_index(body.name(0)) && body.counts_rows(0)
    };
    let mut columns: Vec<usize> = body
        .columns()
        .filter(|&at| !numbers_rows(at) && !is_described(at))
        .take(8)
        .collect();
    // An untitled index that repeats itself, or is needed to make a pair, holds vertices.
    if body.is_untitled(0) && (columns.len() < 2 || body.content(columns[1]) == Content::Fractions)
    {
        columns.insert(0, 0);
    }
    let first = first_two(body, &columns)?;
    let is_rival = |two: &Ends| {
        !two.iter().any(|&at| body.content(at).may_weigh()) && body.share_values(two[0], two[1])
    };
    let adjacent = columns.windows(2).map(|two| [two[0], two[1]]);
    let rival = adjacent
        .chain(columns[2..].iter().map(|&at| [first[0], at]))
        .find(is_rival)
        .filter(|_| !body.share_values(first[0], first[1]));
    Ok(Candidates::level(
        [first].into_iter().chain(rival).collect(),
    ))
}

/// The first two columns or, if the first could number the rows, the next two.
fn by_contents(body: &Body) -> Result<Candidates> {
    let mut filled: Vec<usize> = body
        .columns()
        .filter(|&at| !body.all(at, str::is_empty))
        .collect();
    let blank_titles = body
        .names
        .iter()
        .flatten()
        .take_while(|name| name.is_empty())
        .count();
    // One blank title is above an index, and two are above an index of pairs.
    if blank_titles == 1 && filled.len() > 2 && body.content(filled[2]) != Content::Fractions {
        filled.remove(0);
    }
    let may_be_indexed =
        body.names.is_none() && filled.len() > 2 && filled[0] == 0 && has_row_names(body.rows);
    let first_column = if may_be_indexed {
        first_column(body, &filled)
    } else {
        FirstColumn::Vertices
    };
    let is_indexed = matches!(first_column, FirstColumn::Index | FirstColumn::LikelyIndex);
    if filled.len() - usize::from(is_indexed) > MAX_UNNAMED {
        return Err(body.refuse(&format!(
            "{} columns with no header are no square matrix",
            body.width
        )));
    }
    let first = first_two(body, &filled[usize::from(is_indexed)..])?;
    if filled.len() > 2 && body.is_like_times(first[0]) && body.content(first[0]) != Content::Whole
    {
        return Err(body.refuse(&format!("column {} holds dates", first[0] + 1)));
    }
    let mut ends = vec![first];
    if !matches!(first_column, FirstColumn::Vertices | FirstColumn::Index) {
        ends.push(if is_indexed {
            [filled[0], filled[1]]
        } else {
            [filled[1], filled[2]]
        });
    }
    Ok(Candidates {
        has_favourite: first_column != FirstColumn::Either,
        ..Candidates::level(ends)
    })
}

/// What a first column of distinct numbers, with no title, holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FirstColumn {
    Vertices,
    LikelyVertices,
    Either,
    LikelyIndex,
    Index,
}

fn first_column(body: &Body, filled: &[usize]) -> FirstColumn {
    use FirstColumn::*;
    let (second, third, fourth) = (filled[1], filled[2], filled.get(3).copied());
    let (rows, counts) = (body.rows.len(), body.counts_rows(0));
    let is_text = |at| {
        matches!(
            body.content(at),
            Content::Text | Content::Mixed | Content::Dates
        )
    };
    let shares = body.share_values(second, third);
    if is_text(second) && is_text(third) {
        let is_names = body.content(third) == Content::Text || shares;
        return if is_names { Index } else { Vertices };
    }
    if body.content(second) != Content::Whole || body.content(third) != Content::Whole {
        return Vertices;
    }
    // Three columns of whole numbers. The two that hold vertices have names in common and numbers
    // of like size, and are seldom equal.
    let size = |at| {
        body.numbers(at)
            .iter()
            .map(|number| number.to_f64())
            .fold(1.0, f64::max)
    };
    let are_alike = |a, b| (0.25..4.0).contains(&(size(a) / size(b)));
    let is_long = |at| size(at) > 1e5;
    if is_long(second)
        && is_long(third)
        && !is_long(0)
        && (shares || counts && are_alike(second, third))
    {
        return Index;
    }
    // A log may put its times first, and long ids look like times too.
    let is_log = body.is_like_times(0)
        && shares
        && !body.share_values(0, second)
        && !body.share_values(0, third)
        && fourth.is_some_and(|at| {
            matches!(body.content(at), Content::Signed | Content::Fractions)
                && !body.is_like_times(at)
        });
    if is_log {
        return LikelyIndex;
    }
    if body.is_like_times(third) || fourth.is_some_and(|at| body.is_like_times(at)) {
        return Vertices;
    }
    let has_loops = |a, b| body.loops(a, b) > 0;
    let favours_index = rows > 2
        && !has_loops(second, third)
        && (has_loops(0, second) || shares && are_alike(second, third) && !are_alike(0, second));
    match fourth.filter(|&at| body.content(at).may_weigh()) {
        Some(at)
            if counts
                && (body.content(at) != Content::Whole || rows >= MANY_ROWS || favours_index) =>
        {
            Index
        }
        Some(_) if counts => Either,
        // Rows may have been dropped or sorted since they were numbered.
        Some(at) if body.content(at) != Content::Whole && shares => {
            if rows >= MANY_ROWS {
                Index
            } else {
                LikelyIndex
            }
        }
        _ if !body.has_separator || !shares && !counts => Vertices,
        _ if counts && favours_index => LikelyIndex,
        // pandas counts from 0, and a path or a tree may look the same.
        _ => {
            let is_path =
                counts_from(1, body.cells(second).iter().copied()) && !has_loops(0, second);
            let is_telling = rows >= MANY_ROWS / 2 || body.cells(0)[0] == "0" && counts;
            if is_path || !is_telling {
                Vertices
            } else {
                LikelyVertices
            }
        }
    }
}

/// The first two of `columns`, unless either holds fractions, which are far more often misplaced
/// weights than names.
fn first_two(body: &Body, columns: &[usize]) -> Result<Ends> {
    let row = &body.rows[0];
    let [source, target, ..] = *columns else {
        return Err(at_line(
            row.line,
            format!("expected two columns of vertices, not {}", row.shown()),
        ));
    };
    if body.cells(target).iter().any(|cell| is_dictionary(cell)) {
        let cause = "attributes follow a single vertex, as in an adjacency list; save an edge list";
        return Err(at_line(row.line, cause));
    }
    let has_fractions = |&at: &usize| body.content(at) == Content::Fractions;
    let Some(at) = [source, target].into_iter().find(has_fractions) else {
        return Ok([source, target]);
    };
    let cause = format!("column {} holds fractions", body.label(at));
    Err(match body.width {
        2 => at_line(
            row.line,
            format!("{cause}; a row needs two vertices before its weight"),
        ),
        _ => body.refuse(&cause),
    })
}
