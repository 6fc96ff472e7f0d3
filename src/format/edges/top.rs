//! Tells the title and the header of an edge list from its first pairs.
//!
//! To drop a pair as a title would be a silent misread, so any row that might be data is data:
//! if it is faulty, it is refused later with its line.

use crate::format::table::content::is_dictionary;
use crate::format::table::sample::{HEADER_SEARCH, counts_from, has_row_names};
use crate::format::table::vocabulary::{self, normalised};
use crate::format::{Notes, Record, Sample, Top, words};
use crate::number::{is_number, is_placeholder};

impl<'a> Top<'a> {
    pub fn report_guess(&self, sample: &Sample, notes: &mut Notes) {
        if self.is_guess {
            let first = &sample.rows[0];
            let positions: Vec<_> = (1..=first.fields.len().min(3))
                .map(|at| at.to_string())
                .collect();
            let (titles, positions) = (
                first.fields[..positions.len()].join(","),
                positions.join(","),
            );
            notes.warn(format!(
                "{} may be a header or a pair, and is read as a {}; ⟦columns {titles}⟧ makes it a \
                 header, and ⟦columns {positions}⟧ a pair",
                first.shown(),
                if self.header.is_some() {
                    "header"
                } else {
                    "pair"
                }
            ));
        }
    }

    /// Columns that are chosen by position take a doubtful first row as a pair.
    pub fn without_guess(self) -> Self {
        if self.is_guess { Self::titled(0) } else { self }
    }

    pub fn find(sample: &'a Sample) -> Self {
        if let Some(top) = Self::known(sample) {
            return top;
        }
        let shape = Shape::of(sample);
        if let Some((is_header, is_guess)) = shape.default_titles() {
            let top = Self::headed(sample, &|at| at == 0 && is_header);
            return Self {
                is_guess,
                ..top.unwrap_or(Self::titled(0))
            };
        }
        if let Some(top) = Self::headed(sample, &|at| shape.is_known_header(at)) {
            return top;
        }
        let mut top = 0..sample.rows.len().min(HEADER_SEARCH);
        let start = top.find(|&at| shape.is_data(at)).unwrap_or(0);
        if let Some(top) = Self::headed(sample, &|at| at + 1 == start && shape.spans_columns(at)) {
            return top;
        }
        let header = sample.commented_header.as_ref().filter(|row| {
            row.fields.len() == shape.width && vocabulary::is_edge_header(&row.fields)
        });
        Self {
            header,
            ..Self::titled(start)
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
        // A column may be named for a year, but no pair of numbers is headed `source,target`.
        let is_plainest = self.has_separator
            && names.len() > 1
            && normalised(&names[0]) == "source"
            && normalised(&names[1]) == "target"
            && !recurs(self.rows, at);
        let is_value = |name: &String| is_number(name) && name != "0" || is_dictionary(name);
        if names.iter().any(is_value) && !is_plainest {
            return false;
        }
        let could_be_data = |above: usize| self.rows[above].fields.len() == self.width;
        if vocabulary::is_edge_header(names) {
            // `left right` is an edge in a graph of words.
            let is_value = |name: &String| is_spelled_weight(name) || name == "0";
            let is_pair = names.iter().skip(2).all(is_value)
                && (names[0] != "source" || names.len() > 2)
                && recurs(self.rows, at);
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
            && !names.iter().any(|name| {
                is_number(name) || is_spelled_weight(name) && !vocabulary::names_match(name)
            })
            && !recurs(self.rows, at)
            && !body.iter().flat_map(|row| &row.fields).any(is_alike)
            && !(0..at).any(|above| could_be_data(above) && !self.is_set_apart(above))
    }

    fn is_data(&self, at: usize) -> bool {
        let row = &self.rows[at];
        // pandas leaves the corner above its index blank.
        let is_word = |at| !is_placeholder(row.field(at)) && !is_number(row.field(at));
        let has_corner =
            row.field(0).is_empty() && is_word(1) && is_word(2) && self.numeric.contains(&0);
        if row.fields.len() < 2 || has_corner || self.is_numbered_header(row) {
            return false;
        }
        let mut cells = self.numeric.iter().map(|&column| row.field(column));
        // Above a column of words for weights, any other word is its title.
        let is_spelled = |row: &Record| is_spelled_weight(row.field(self.width - 1));
        // `match` is a sign, but above `True` and `False` it is a title.
        let is_truth = |row: &Record| words::truth(row.field(self.width - 1)).is_some();
        let tail = &self.rows[self.rows.len() / 2..];
        let is_title = self.width > 2
            && !is_placeholder(row.field(self.width - 1))
            && (!is_spelled(row) && tail.iter().all(is_spelled)
                || !is_truth(row) && tail.iter().all(is_truth));
        let is_sound = row.fields.len() == self.width && cells.clone().all(is_number) && !is_title;
        let is_near = row.fields.len() <= self.width + 1 && !self.is_set_apart(at);
        is_sound
            || is_near && cells.clone().any(is_number)
            || cells.any(|cell| !cell.is_empty() && is_placeholder(cell))
            || row.fields[..2].iter().all(|field| is_number(field))
            || recurs(self.rows, at)
    }

    /// If the first row could be a pair, but also what pandas writes above columns with no names
    /// (`0,1,2`) or above a series of pairs (`a,b,0`): whether it is that, and whether this is a guess.
    fn default_titles(&self) -> Option<(bool, bool)> {
        let (first, body) = self
            .rows
            .split_first()
            .filter(|(_, body)| !body.is_empty())?;
        let titles = &first.fields;
        if titles.len() != self.width || self.width < 2 {
            return None;
        }
        // pandas writes every number of a column with a point, or none.
        let is_unlike_rest = (2..self.width.min(64)).any(|at| {
            let is_typed = |cell: &str| {
                cell.contains(['.', 'e']) && is_number(cell)
                    || is_spelled_weight(cell)
                    || is_placeholder(cell)
            };
            body.iter().all(|row| is_typed(row.field(at)))
                && body.iter().any(|row| !row.field(at).is_empty())
        });
        let has_numbered_vertices = body
            .iter()
            .all(|row| is_number(row.field(0)) && is_number(row.field(1)));
        let is_new = !recurs(self.rows, 0);
        if matches!(&titles[..], [a, b, zero] if zero == "0" && !is_number(a) && !is_number(b)) {
            let is_sure = titles[0] == titles[1]
                || has_numbered_vertices
                || !vocabulary::endpoints(titles).is_empty()
                || is_unlike_rest;
            let is_likely = body.len() > 4 && body.iter().all(|row| row.field(2) != "0");
            return (is_new && self.has_separator).then_some((is_sure || is_likely, !is_sure));
        }
        if !counts_from(0, titles.iter().map(String::as_str)) || !has_numbered_vertices {
            return None;
        }
        if !self.has_separator {
            return is_unlike_rest.then_some((false, true));
        }
        let is_near_zero = |row: &Record| row.fields.iter().take(2).any(|name| name.len() < 3);
        let is_sign = |row: &Record| ["1", "-1"].contains(&row.field(2));
        let is_far = !body.iter().any(is_near_zero);
        let is_likely = is_far || body.len() >= 8 && body.iter().all(is_sign);
        Some((is_unlike_rest || is_likely, !is_unlike_rest))
    }

    /// Whether the row is what pandas writes above columns that have no names: `0,1,2`.
    fn is_numbered_header(&self, row: &Record) -> bool {
        let blanks = row
            .fields
            .iter()
            .take_while(|field| field.is_empty())
            .count();
        let has_corner = blanks > 0;
        let has_index = has_corner || row.fields.len() + 1 == self.width && self.width > 3;
        let has_text_names = !self.numeric.contains(&0) && !self.numeric.contains(&1);
        counts_from(0, row.fields[blanks..].iter().map(String::as_str))
            && (has_index || has_text_names)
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
        // Tables that were joined end to end repeat their header.
        let others = rows[at + 1..].iter().filter(|row| {
            row.fields != rows[at].fields || !vocabulary::is_edge_header(&row.fields)
        });
        others.flat_map(|row| row.fields.iter().take(2))
    };
    rows[at]
        .fields
        .iter()
        .take(2)
        .any(|name| !name.is_empty() && later().any(|f| f == name))
}

fn is_spelled_weight(field: &str) -> bool {
    words::sign(field).or(words::truth(field)).is_some() || is_dictionary(field)
}
