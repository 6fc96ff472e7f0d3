//! Tells the title and the header of an edge list from its first pairs.
//!
//! To drop a pair as a title would be a silent misread, so any row that might be data is data:
//! if it is faulty, it is refused later with its line.

use crate::format::decode::sample::{HEADER_SEARCH, Record, Sample, counts_from, has_row_names};
use crate::format::decode::vocabulary;
use crate::number::{is_number, is_placeholder};

/// The top of a table.
pub(super) struct Top<'a> {
    pub header: Option<&'a Record>,
    /// How many rows come before the header or, without one, before the data.
    pub title_rows: usize,
    /// The index in the sample of the first row of data.
    pub start: usize,
}

impl<'a> Top<'a> {
    /// The top of a table whose first row is data.
    pub fn bare(commented_header: Option<&'a Record>) -> Self {
        Self {
            header: commented_header,
            title_rows: 0,
            start: 0,
        }
    }

    /// The top of a table whose header is the first row that `is_header` accepts.
    pub fn headed(sample: &'a Sample, is_header: impl Fn(usize) -> bool) -> Option<Self> {
        let at = (0..sample.rows.len().min(HEADER_SEARCH)).find(|&at| is_header(at))?;
        Some(Self {
            header: Some(&sample.rows[at]),
            title_rows: at,
            start: at + 1,
        })
    }

    pub fn find(sample: &'a Sample) -> Self {
        let shape = Shape::of(sample);
        if let Some(top) = Self::headed(sample, |at| shape.is_known_header(at)) {
            return top;
        }
        let mut top = 0..sample.rows.len().min(HEADER_SEARCH);
        let start = top.find(|&at| shape.is_data(at)).unwrap_or(0);
        if let Some(top) = Self::headed(sample, |at| at + 1 == start && shape.spans_columns(at)) {
            return top;
        }
        let header = sample.commented_header.as_ref().filter(|row| {
            row.fields.len() == shape.width && vocabulary::is_edge_header(&row.fields)
        });
        Self {
            header,
            title_rows: start,
            start,
        }
    }
}

/// What the rows of data look like.
struct Shape<'a> {
    rows: &'a [Record],
    width: usize,
    /// The columns that hold numbers.
    numeric: Vec<usize>,
    has_separator: bool,
}

impl<'a> Shape<'a> {
    fn of(sample: &'a Sample) -> Self {
        let (tail, width) = (sample.tail(), sample.width());
        let numbers = |column| {
            tail.iter()
                .filter(|row| is_number(row.field(column)))
                .count()
        };
        // Names may be numbers by chance, and a column of weights may have faulty cells.
        let needed = |column| {
            if column < 2 {
                tail.len()
            } else {
                tail.len().div_ceil(2)
            }
        };
        Self {
            rows: &sample.rows,
            width,
            numeric: (0..width.min(64))
                .filter(|&at| numbers(at) >= needed(at))
                .collect(),
            has_separator: sample.dialect.separator.is_some(),
        }
    }

    /// Whether a blank line or a comment follows the row, as it does a title.
    fn is_set_apart(&self, at: usize) -> bool {
        self.rows
            .get(at + 1)
            .is_some_and(|next| next.line > self.rows[at].next_line)
    }

    /// Whether the row is a header by the words in it.
    fn is_known_header(&self, at: usize) -> bool {
        let names = &self.rows[at].fields;
        if names.iter().any(|name| is_number(name) && name != "0") {
            return false;
        }
        let could_be_data = |above: usize| self.rows[above].fields.len() == self.width;
        if vocabulary::is_edge_header(names) {
            // `left right` is an edge in a graph of words.
            let is_pair = names.len() == 2 && names[0] != "source" && recurs(self.rows, at);
            return !is_pair
                && !(0..at).any(|above| could_be_data(above) && recurs(self.rows, above));
        }
        // With nothing more to go by, `node1 node2` may as well be an edge.
        let Some(source) = vocabulary::plain_source(names) else {
            return false;
        };
        let stem = source.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_alike = |name: &String| {
            stem != source && name.trim_end_matches(|c: char| c.is_ascii_digit()) == stem
        };
        let body = &self.rows[at + 1..];
        !body.is_empty()
            && !names.iter().any(|name| is_number(name))
            && !recurs(self.rows, at)
            && !body.iter().flat_map(|row| &row.fields).any(is_alike)
            && !(0..at).any(|above| could_be_data(above) && !self.is_set_apart(above))
    }

    fn is_data(&self, at: usize) -> bool {
        let row = &self.rows[at];
        if row.fields.len() < 2 || self.is_numbered_header(row) {
            return false;
        }
        let mut cells = self.numeric.iter().map(|&column| row.field(column));
        let is_sound = row.fields.len() == self.width && cells.clone().all(is_number);
        let is_near = row.fields.len() <= self.width + 1 && !self.is_set_apart(at);
        is_sound
            || is_near && cells.clone().any(is_number)
            || cells.any(|cell| !cell.is_empty() && is_placeholder(cell))
            || row.fields[..2].iter().all(|field| is_number(field))
            || recurs(self.rows, at)
    }

    /// Whether the row is what pandas writes above columns that have no names: `0,1,2`.
    fn is_numbered_header(&self, row: &Record) -> bool {
        let has_corner = row.fields[0].is_empty();
        let has_index = has_corner || row.fields.len() + 1 == self.width && self.width > 3;
        let has_text_names = !self.numeric.contains(&0) && !self.numeric.contains(&1);
        counts_from(
            0,
            row.fields[usize::from(has_corner)..]
                .iter()
                .map(String::as_str),
        ) && (has_index || has_text_names)
    }

    /// Whether the row has a field for each column, apart from R's row names.
    fn spans_columns(&self, at: usize) -> bool {
        match self.rows[at].fields.len() {
            count if count + 1 == self.width => {
                count > 2 && !self.is_set_apart(at) && has_row_names(&self.rows[at + 1..])
            }
            // The last columns may be empty in most rows.
            count => count == self.width || count > self.width && self.has_separator,
        }
    }
}

/// Whether either of the first two fields of a row is a name that later rows use too.
pub(super) fn recurs(rows: &[Record], at: usize) -> bool {
    let later = || {
        rows[at + 1..]
            .iter()
            .flat_map(|row| row.fields.iter().take(2))
    };
    rows[at]
        .fields
        .iter()
        .take(2)
        .any(|name| !name.is_empty() && later().any(|f| f == name))
}
