//! The rows of data in the sample of an edge list, and what each of their columns holds.

use std::collections::HashSet;

use super::attributes::is_dictionary;
use super::top::Top;
use crate::Error;
use crate::format::decode::sample::{Record, Sample, has_row_names, is_fraction};
use crate::format::decode::text::{at_line, shown};
use crate::format::values::names::{plain_number, spelled_number};
use crate::format::values::words;
use crate::number::{DecimalMark, Value, is_number, is_placeholder, whole_number};

/// No more columns than this are examined.
const MAX_EXAMINED: usize = 256;
/// Unix times in seconds, from 1979 to 2100.
const UNIX_TIMES: std::ops::Range<f64> = 3e8..4.1e9;

/// What the cells of a column are, apart from those that say they have no value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Empty,
    /// Whole numbers, none negative.
    Whole,
    /// Whole numbers, some negative.
    Signed,
    Fractions,
    /// Numbers among other text.
    Mixed,
    SignWords,
    TruthWords,
    Dictionaries,
    Dates,
    Text,
}

impl Content {
    fn of(cells: &[&str]) -> Self {
        let filled: Vec<&str> = cells
            .iter()
            .copied()
            .filter(|cell| !is_placeholder(cell) || words::sign(cell).is_some())
            .collect();
        let all = |test: fn(&str) -> bool| filled.iter().all(|cell| test(cell));
        let any = |test: fn(&str) -> bool| filled.iter().any(|cell| test(cell));
        if filled.is_empty() {
            Self::Empty
        } else if all(|cell| {
            whole_number(cell).is_some() || cell.bytes().all(|b| b.is_ascii_digit())
        }) {
            Self::Whole
        } else if all(is_number) {
            if any(is_fraction) {
                Self::Fractions
            } else {
                Self::Signed
            }
        } else if any(is_number) {
            Self::Mixed
        } else if all(|cell| words::sign(cell).is_some()) {
            Self::SignWords
        } else if all(|cell| words::truth(cell).is_some()) {
            Self::TruthWords
        } else if all(is_dictionary) {
            Self::Dictionaries
        } else if all(is_date) {
            Self::Dates
        } else {
            Self::Text
        }
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Whole | Self::Signed | Self::Fractions)
    }

    /// Whether the column could be meant for weights, though some of its cells may be faulty.
    pub fn may_weigh(self) -> bool {
        !matches!(self, Self::Empty | Self::Dates | Self::Text)
    }
}

fn is_date(cell: &str) -> bool {
    let is_part = |part: &&str| part.starts_with(|c: char| c.is_ascii_digit());
    cell.split(['-', '/', '.', ':']).filter(is_part).count() >= 3
}

pub(super) struct Body<'a> {
    pub rows: &'a [Record],
    /// One for each column.
    pub names: Option<Vec<String>>,
    /// How many fields a row may have.
    pub width: usize,
    /// Whether the fields are split by a separator, and not by white space.
    pub has_separator: bool,
    pub is_whole_file: bool,
    cells: Vec<Vec<&'a str>>,
    contents: Vec<Content>,
}

impl<'a> Body<'a> {
    pub fn new(sample: &'a Sample, top: &Top) -> Self {
        let rows = &sample.rows[top.start..];
        // Tables that were joined end to end repeat their header.
        let data = rows
            .iter()
            .filter(|row| top.header.is_none_or(|header| header.fields != row.fields));
        let mut names = top.header.map(|header| header.fields.clone());
        if let Some(names) = &mut names {
            // R writes no name above its row names, and pandas an empty one.
            let is_wider = rows.iter().all(|row| row.fields.len() == names.len() + 1);
            if is_wider && has_row_names(rows) && !names[0].is_empty() {
                names.insert(0, String::new());
            }
        }
        // The last columns may be empty in most rows.
        let has_separator = sample.dialect.separator.is_some();
        let is_sparse_third = |row: &Record| row.fields.len() == 3 && is_number(row.field(2));
        let has_third = has_separator && sample.width() == 2 && rows.iter().any(is_sparse_third);
        let width = names
            .as_ref()
            .map_or(sample.width() + usize::from(has_third), Vec::len);
        let column = |at| data.clone().map(|row| row.field(at)).collect();
        let cells: Vec<Vec<&str>> = (0..width.min(MAX_EXAMINED)).map(column).collect();
        let contents = cells.iter().map(|cells| Content::of(cells)).collect();
        Self {
            rows,
            names,
            width,
            has_separator,
            is_whole_file: sample.complete,
            cells,
            contents,
        }
    }

    /// The columns that are examined.
    pub fn columns(&self) -> std::ops::Range<usize> {
        0..self.cells.len()
    }

    pub fn cells(&self, at: usize) -> &[&'a str] {
        self.cells.get(at).map_or(&[], Vec::as_slice)
    }

    pub fn content(&self, at: usize) -> Content {
        self.contents.get(at).copied().unwrap_or(Content::Empty)
    }

    pub fn all(&self, at: usize, test: fn(&str) -> bool) -> bool {
        self.cells(at).iter().all(|cell| test(cell))
    }

    pub fn name(&self, at: usize) -> &str {
        self.names
            .as_ref()
            .and_then(|names| names.get(at))
            .map_or("", String::as_str)
    }

    /// Whether the header says anything, as `,0,1,2` does not.
    pub fn has_named_columns(&self) -> bool {
        self.columns().any(|at| !self.is_unnamed(at))
    }

    pub fn is_unnamed(&self, at: usize) -> bool {
        self.is_untitled(at) || is_number(self.name(at))
    }

    /// Whether the column has the title that pandas gives an index.
    pub fn is_untitled(&self, at: usize) -> bool {
        !self.name(at).contains(char::is_alphanumeric) || self.name(at).starts_with("Unnamed")
    }

    /// A column as a message calls it.
    pub fn label(&self, at: usize) -> String {
        match self.name(at) {
            "" => (at + 1).to_string(),
            name => shown(name),
        }
    }

    pub fn refuse(&self, cause: &str) -> Error {
        let remedy = "name the columns with ⟦columns SOURCE,TARGET,WEIGHT⟧";
        at_line(self.rows[0].line, format!("{cause}; {remedy}"))
    }

    pub fn distinct(&self, at: usize) -> HashSet<&'a str> {
        self.cells(at)
            .iter()
            .copied()
            .filter(|cell| !is_placeholder(cell))
            .collect()
    }

    pub fn share_values(&self, a: usize, b: usize) -> bool {
        !self.distinct(a).is_disjoint(&self.distinct(b))
    }

    /// How many rows have the same in both columns.
    pub fn loops(&self, a: usize, b: usize) -> usize {
        self.cells(a)
            .iter()
            .zip(self.cells(b))
            .filter(|(a, b)| a == b)
            .count()
    }

    pub fn numbers(&self, at: usize) -> Vec<Value> {
        let number = |cell: &&str| Value::parse(cell, Some(DecimalMark::Point)).ok();
        self.cells(at).iter().filter_map(number).collect()
    }

    /// Whether a column holds both 1 and -1, and no other number but 0.
    pub fn has_unit_signs(&self, at: usize) -> bool {
        let numbers = self.numbers(at);
        self.content(at) == Content::Signed
            && numbers
                .iter()
                .all(|number| number.exponent == 0 && number.mantissa.abs() <= 1)
    }

    /// Whether a column holds dates, or Unix times in seconds or a thousandth part of them.
    pub fn is_like_times(&self, at: usize) -> bool {
        let numbers = self.numbers(at);
        let is_unix_time = |unit: f64| {
            numbers
                .iter()
                .all(|n| UNIX_TIMES.contains(&(n.to_f64() / unit)))
        };
        self.content(at) == Content::Dates
            || self.content(at).is_numeric()
                && [1.0, 1e3, 1e6, 1e9].into_iter().any(is_unix_time)
                // Large weights are round numbers, and times are not.
                && numbers.iter().any(|number| number.mantissa > 9999)
    }

    /// Whether the vertices are whole numbers of which a column was saved as floating point.
    pub fn has_float_names(&self, ends: [usize; 2]) -> bool {
        let is_float =
            |at| !self.cells(at).is_empty() && self.all(at, |cell| spelled_number(cell).is_some());
        let is_plain = |at| self.all(at, |cell| plain_number(cell).is_some());
        ends.into_iter().any(is_float) && ends.into_iter().all(|at| is_float(at) || is_plain(at))
    }
}
