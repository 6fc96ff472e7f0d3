//! Tables about the vertices of an instance: links, groups, partitions and lists of vertices.
//!
//! Here the names are known, so they show the separator, the header and the columns.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::sample::{HEADER_SEARCH, counts_from};
use super::vocabulary::{endpoints, heads_names, names_table, names_vertices, normalised};
use crate::Result;
use crate::format::values::names::spelled_number;
use crate::format::{Body, Dialect, Names, Notes, Record, Row, Sample, Sides, Table, Top};
use crate::format::{at_line, shown};
use crate::number::is_number;

/// Titles of the column of vertices, the likeliest first.
const VERTEX_TITLES: &str = "vertex node name item nodeid id";

/// What each row holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum About {
    Link,
    Group,
    Cluster,
    Vertex,
}

impl About {
    /// What a message calls such a row, and the titles of its value, the likeliest first.
    fn words(self) -> (&'static str, &'static str) {
        let groups = "group groupid source sourcedataset dataset table side";
        let clusters = "cluster clusterid community group class part membership label";
        match self {
            Self::Link => ("two vertices", ""),
            Self::Group => ("`vertex,group`", groups),
            Self::Cluster => ("`vertex,cluster`", clusters),
            Self::Vertex => ("a column of vertices", ""),
        }
    }
}

/// The columns that identify a vertex.
pub(crate) struct Key {
    id: usize,
    /// The column that says which side or linked table it is from.
    pub table: Option<usize>,
    /// The side that the title of its column names.
    side: Option<u32>,
    /// Whether whole numbers were saved as floating point.
    has_floats: bool,
}

pub(crate) struct Layout<'a> {
    finder: Finder<'a>,
    pub dialect: Dialect,
    /// Two for a link, and otherwise one.
    pub keys: Vec<Key>,
    /// The column of the group or the cluster.
    pub value: usize,
    width: usize,
}

impl Layout<'_> {
    /// The id that a row has under a key, and its vertex if there is one.
    #[inline]
    pub fn record<'r>(&self, row: &Row<'r>, key: &Key) -> Result<(Cow<'r, str>, Option<usize>)> {
        let table = key.table.map(|at| row.name(at)).transpose()?;
        let lookup = |id: &str| self.finder.lookup(key, table.as_deref(), id);
        let id = row.name(key.id)?;
        Ok(match (lookup(&id), key.has_floats) {
            (None, true) => {
                let id = spelled_number(&id).map_or(id, |number| number.to_string().into());
                (id.clone(), lookup(&id))
            }
            (vertex, _) => (id, vertex),
        })
    }

    /// The vertex that a row must name under a key.
    #[inline]
    pub fn vertex(&self, row: &Row, key: &Key) -> Result<usize> {
        row.check_width(self.width)?;
        let (id, vertex) = self.record(row, key)?;
        vertex.ok_or_else(|| {
            let remedy = "⟦vertices⟧ adds those that are in no pair";
            let hint = match self.finder.names {
                _ if id.is_empty() => return at_line(row.line, "a vertex is missing"),
                Names::Range { first, .. } => format!("vertices count from {first}"),
                names => format!("names are like {}; {remedy}", shown(&names.name(0))),
            };
            let table = key.table.map(|at| row.cell(at).text + ":");
            let name = shown(&(table.unwrap_or_default() + id));
            let cause = format!("the vertex {name} is not in the instance, whose {hint}");
            at_line(row.line, cause)
        })
    }
}

/// What a table is about, and the vertices that it may name.
#[derive(Clone, Copy)]
pub(crate) struct Finder<'a> {
    pub about: About,
    pub names: &'a Names,
    pub sides: &'a Sides,
}

impl<'a> Finder<'a> {
    /// Finds the layout, and leaves the table at its first row of data.
    pub fn layout(self, table: &mut Table, notes: &mut Notes) -> Result<Layout<'a>> {
        let sample = self.sample(table).require_rows()?;
        if let Some(line) = sample.marked_name.filter(|_| self.about == About::Vertex) {
            let remedy = "put quotes around a name that starts with # or %";
            notes.warn(format!("line {line} is skipped as a comment; {remedy}"));
        }
        let top = Top::known(&sample).unwrap_or_else(|| self.top(&sample, notes));
        sample.report_title(top.title_rows, notes);
        let mut body = Body::new(&sample, &top);
        // An empty group at the end of a row leaves no field.
        if self.about == About::Group && top.header.is_none() {
            body.width = body.width.max(2);
        }
        let (keys, value) = self.columns(&body, notes).ok_or_else(|| {
            let row = &sample.rows[top.title_rows];
            let cause = format!("expected {}, not {}", self.about.words().0, row.shown());
            at_line(row.line, cause)
        })?;
        body.warn_of_cut_ids(&[keys[0].id], notes);
        table.take_names([keys[0].id].into_iter().chain(keys[0].table));
        table.skip_to(top.first_line(&sample));
        table.text.report(notes);
        Ok(Layout {
            finder: self,
            dialect: sample.dialect,
            keys,
            value,
            width: body.width,
        })
    }

    fn lookup(self, key: &Key, table: Option<&str>, id: &str) -> Option<usize> {
        let side = table.map_or(Some(key.side), |table| self.sides.named(table).map(Some))?;
        self.sides.vertex(self.names, side, id)
    }

    fn is_vertex(self, cell: &str) -> bool {
        self.names.vertex_in_cell(cell).is_some()
    }

    /// Whether a row names a vertex, or a linked table beside an id.
    fn has_vertex(self, row: &Record) -> bool {
        let cells = || row.fields.iter().take(64);
        let tables = cells().filter(|cell| self.sides.named(cell).is_some());
        cells().any(|cell| self.is_vertex(cell)) || (1..row.fields.len()).contains(&tables.count())
    }

    /// The way to split the rows that finds the most vertices.
    fn sample(self, table: &Table) -> Sample {
        let mut dialect = Sample::new(table).dialect;
        dialect.marks_start_names |= self.names.any_starts_like_a_comment();
        // Rows of one cell hide the separator. No text holds a NUL, so with that a line is a name.
        let separators = match (self.about, dialect.separator) {
            (About::Vertex, None) => vec![Some(0), None],
            (About::Vertex, found) => vec![found, Some(0)],
            (About::Group, None) => vec![None, Some(b'\t'), Some(b';'), Some(b',')],
            (_, found) => vec![found],
        };
        let samples = separators.into_iter().map(|separator| {
            dialect.separator = separator;
            Sample::take(table, dialect)
        });
        let hits = |rows: &[Record]| rows.iter().filter(|row| self.has_vertex(row)).count();
        let best = samples.min_by_key(|sample| Reverse(hits(&sample.rows)));
        best.unwrap_or_default()
    }

    /// A row that names a vertex is data. Above the first, a header is known by its words.
    fn top<'s>(self, sample: &'s Sample, notes: &mut Notes) -> Top<'s> {
        let rows = &sample.rows;
        let above = rows.iter().take(HEADER_SEARCH);
        let first_known = above.take_while(|row| !self.has_vertex(row)).count();
        let is_familiar = |at: usize| {
            let (titles, words) = (&rows[at].fields, self.about.words().1);
            let has_value = titles.iter().any(|title| rank(title, words).is_some());
            let has_vertices = titles.iter().any(|title| names_vertices(title));
            match self.about {
                // A vertex may well be called `name`, but is not then in a cluster called `cluster`.
                About::Cluster if at == first_known => has_vertices && has_value,
                _ if at >= first_known => false,
                About::Link => !endpoints(titles).is_empty() && !is_number(rows[at].field(1)),
                About::Vertex => has_vertices,
                _ => has_vertices && (has_value || titles.len() == 2),
            }
        };
        Top::headed(sample, &is_familiar).unwrap_or_else(|| {
            let is_table = self.about != About::Vertex || sample.width() > 1;
            let is_title = |row: &Record| is_table && row.fields.len() < 2;
            let titles = rows[..first_known].iter().take_while(|row| is_title(row));
            let first = titles.count() % rows.len();
            let is_header = self.is_header(&rows[first], &rows[first + 1..], sample, notes);
            Top::headed(sample, &|at| at == first && is_header).unwrap_or(Top::titled(first))
        })
    }

    /// Whether a first row with no familiar words is a header.
    fn is_header(self, row: &Record, below: &[Record], sample: &Sample, notes: &mut Notes) -> bool {
        let (corner, is_list) = (row.field(0), self.about == About::Vertex);
        let is_new = match self.about {
            About::Link | About::Vertex => !self.has_vertex(row),
            About::Group | About::Cluster => !self.is_vertex(corner),
        };
        let all_below = |at, are_numbers| {
            !below.is_empty()
                && below
                    .iter()
                    .all(|row| is_number(row.field(at)) == are_numbers)
        };
        let is_word = |at| !row.field(at).is_empty() && !is_number(row.field(at));
        let heads_numbers = (0..row.fields.len()).any(|at| is_word(at) && all_below(at, true));
        // pandas leaves its index with no title, and calls columns that have no names 0 and 1.
        let has_index = ["", "unnamed0"].contains(&&*normalised(corner)) && !self.is_vertex(corner);
        let is_counting = counts_from(0, row.fields.iter().map(String::as_str));
        let has_sides = row
            .fields
            .iter()
            .all(|title| self.sides.named(title).is_some());
        if has_index && row.fields.len() > 1
            || is_new && (has_sides || heads_numbers || is_counting && all_below(0, false))
        {
            return true;
        }
        let Some(next) = below.first() else {
            return false;
        };
        // Where the vertices count from 1, a 0 is more likely a slip.
        let is_slip = matches!(self.names, Names::Range { .. }) || self.is_vertex("0");
        let is_header = !is_list
            && (is_counting && !is_slip || is_new && is_word(0) && !is_number(row.field(1)));
        let stands_out =
            is_word(0) && (self.has_vertex(next) || next.line > row.next_line || row.width > 1);
        let is_in_doubt = match is_list {
            true => is_counting && (is_new || row.width > 1) || is_new && stands_out,
            false => is_header || is_counting && sample.dialect.separator.is_some(),
        };
        if is_in_doubt {
            let (line, row) = (row.line, row.shown());
            let taken = if is_header { "a header" } else { "data" };
            notes.warn(format!(
                "line {line}, {row}, may be a header or data, and is read as {taken}; \
                 a header such as `vertex` or `source,target` settles it"
            ));
        }
        is_header
    }

    /// Whether a column says which side or linked table each record is from.
    fn holds_tables(self, body: &Body, at: usize) -> bool {
        let is_side = |cell: &&str| self.sides.named(cell).is_some();
        let (title, mut cells) = (body.name(at), body.cells(at).iter());
        let is_titled = names_table(title) || normalised(title) == "source";
        cells.clone().any(is_side)
            && (is_titled || !body.content(at).is_numeric() && cells.all(is_side))
    }

    /// The keys, and the column of any value.
    fn columns(self, body: &Body, notes: &mut Notes) -> Option<(Vec<Key>, usize)> {
        let tables = Vec::from_iter(body.columns().filter(|&at| self.holds_tables(body, at)));
        let key = |id: usize, end: usize| Key {
            id,
            table: tables.get(end).copied().filter(|&table| table != id),
            side: self.sides.named(body.name(id)),
            has_floats: body.has_float_names([id, id]),
        };
        let hits = |key: Key| {
            let table = |row| key.table.map(|at| body.cells(at)[row]);
            let ids = body.cells(key.id).iter().enumerate();
            ids.filter_map(|(row, id)| self.lookup(&key, table(row), id))
                .count()
        };
        let index = body.index_levels();
        let mut rest = Vec::from_iter(index..body.width.min(64));
        rest.retain(|at| !tables.contains(at) || body.width <= index + 2);
        let ranked = |at| Some((rank(body.name(at), self.about.words().1)?, at));
        let titled = body.columns().filter_map(ranked).min().map(|best| best.1);
        let [first, second] = match self.about {
            About::Link => {
                let mut twos = endpoints(body.names.as_deref().unwrap_or_default());
                twos.retain(|two| !tables.contains(&two.0) && !body.is_unnamed(two.0));
                let twos = twos.into_iter().map(|(a, b)| [a.min(b), a.max(b)]);
                let has_third =
                    |&at: &usize| !body.content(at).is_numeric() && hits(key(at, 0)) > 0;
                twos.min_by_key(|&[a, _]| hits(key(a, 0)) == 0)
                    .or(match &rest[..] {
                        [] | [_] if index == 2 => Some([0, 1]),
                        [a, b, more @ ..] if !more.iter().any(has_third) => Some([*a, *b]),
                        _ => None,
                    })?
            }
            About::Group | About::Cluster if body.names.is_none() => {
                (body.width == 2).then_some([0, 1])?
            }
            _ => {
                // An index or a count may hit numbered vertices by chance, so a title goes first.
                let merit = |&at: &usize| {
                    let (title, is_index) = (body.name(at), body.numbers_rows(at));
                    let familiar = (
                        rank(title, VERTEX_TITLES).map(Reverse),
                        heads_names(title) && !is_index,
                    );
                    let is_last = self.about != About::Vertex && at + 1 == body.width;
                    let hits = hits(key(at, 0));
                    (
                        hits > 0,
                        familiar,
                        !is_last || titled.is_some(),
                        !is_index,
                        hits,
                    )
                };
                let all = (0..index).chain(rest.iter().copied());
                let id = all
                    .filter(|&at| Some(at) != titled)
                    .rev()
                    .max_by_key(merit)?;
                if body.names.is_none() && id > 0 && hits(key(0, 0)) > 0 {
                    let taken = body.label(id);
                    notes.warn(format!(
                        "the names are taken from column {taken}, but may be in 1"
                    ));
                }
                rest.retain(|&at| at != id);
                let only = rest.first().copied().filter(|_| rest.len() == 1);
                [
                    id,
                    titled
                        .or(only)
                        .or((self.about == About::Vertex).then_some(id))?,
                ]
            }
        };
        let spare = body.labels(rest.into_iter().filter(|at| ![first, second].contains(at)));
        if let (Some(spare), About::Link | About::Group) = (spare, self.about) {
            let [a, b] = [first, second].map(|at| body.label(at));
            notes.warn(format!(
                "every row counts, by its columns {a} and {b}, whatever is in {spare}"
            ));
        }
        let other = (self.about == About::Link).then(|| key(second, 1));
        Some(([key(first, 0)].into_iter().chain(other).collect(), second))
    }
}

/// The place of a title among `words`.
fn rank(title: &str, words: &str) -> Option<usize> {
    let title = normalised(title);
    words.split_whitespace().position(|word| word == title)
}
