//! The header and the rows of data in a sample, and what each of their columns holds.

use std::collections::HashSet;

use super::content::{Content, is_cell, list};
use super::sample::{HEADER_SEARCH, has_row_names, is_index};
use super::vocabulary::normalised;
use crate::format::values::names::spelled_number;
use crate::format::{Heading, Notes, Record, Sample, at_line, plain_number, shown};
use crate::number::{DecimalMark, Value, is_number, is_placeholder};
use crate::{Error, Result};

/// No more columns than this are examined for pairs.
const MAX_EXAMINED: usize = 256;
/// Unix times in seconds, from 1979 to 2100.
const UNIX_TIMES: std::ops::Range<f64> = 3e8..4.1e9;

/// The top of a table.
pub(crate) struct Top<'a> {
    pub header: Option<&'a Record>,
    /// How many rows come before the header or, without one, before the data.
    pub title_rows: usize,
    /// The index in the sample of the first row of data.
    pub start: usize,
    /// Whether the first row reads both as a pair and as the numbers that pandas puts above
    /// columns that have no names.
    pub is_guess: bool,
}

impl<'a> Top<'a> {
    /// The top of a table with no header, below so many rows of title.
    pub fn titled(rows: usize) -> Self {
        Self {
            header: None,
            title_rows: rows,
            start: rows,
            is_guess: false,
        }
    }

    /// The top of a table whose header is the first row that `is_header` accepts.
    pub fn headed(sample: &'a Sample, is_header: &dyn Fn(usize) -> bool) -> Option<Self> {
        let at = (0..sample.rows.len().min(HEADER_SEARCH)).find(|&at| is_header(at))?;
        Some(Self {
            header: Some(&sample.rows[at]),
            start: at + 1,
            ..Self::titled(at)
        })
    }

    /// The top of an array or a data frame, about which nothing is guessed.
    pub fn known(sample: &'a Sample) -> Option<Self> {
        match sample.heading() {
            Heading::Unknown => None,
            Heading::Absent => Some(Self::titled(0)),
            Heading::Titles(..) => Self::headed(sample, &|at| at == 0),
        }
    }

    /// The line below the title and the header.
    pub fn first_line(&self, sample: &Sample) -> u64 {
        let above = sample.rows[..self.start].last().or(self.header);
        above.map_or(sample.rows[0].line, |row| row.next_line)
    }
}

pub(crate) struct Body<'a> {
    pub rows: &'a [Record],
    /// One for each column.
    pub names: Option<Vec<String>>,
    /// How many fields a row may have.
    pub width: usize,
    /// Whether the fields are split by a separator, and not by white space.
    pub has_separator: bool,
    pub is_whole_file: bool,
    /// Whether the container says what the header is, and whether it says that there is none.
    pub is_data_frame: bool,
    pub is_array: bool,
    /// How many of the first columns a data frame calls its index.
    pub index: usize,
    cells: Vec<Vec<&'a str>>,
    contents: Vec<Content>,
}

impl<'a> Body<'a> {
    pub fn new(sample: &'a Sample, top: &Top) -> Self {
        Self::examine(sample, top, false)
    }

    /// The body of a table with a row for each vertex, which may be wide, and have any row names.
    pub fn of_vertices(sample: &'a Sample, top: &Top) -> Result<Self> {
        let body = Self::examine(sample, top, true);
        let has_values = !body.rows.is_empty() && body.width > body.index;
        (has_values.then_some(body)).ok_or_else(|| Error::input("the table is empty"))
    }

    fn examine(sample: &'a Sample, top: &Top, is_of_vertices: bool) -> Self {
        let rows = &sample.rows[top.start..];
        // Tables that were joined end to end repeat their header.
        let is_data_frame = *sample.heading() != Heading::Unknown;
        let repeated = top.header.filter(|_| !is_data_frame).map(|row| &row.fields);
        let data = rows.iter().filter(|row| Some(&row.fields) != repeated);
        let mut names = top.header.map(|header| header.fields.clone());
        if let Some(names) = &mut names {
            // R writes no name above its row names, and pandas an empty one.
            let is_wider = |row: &Record| row.fields.len() == names.len() + 1;
            let lacks_corner = match is_of_vertices {
                true => {
                    rows.iter().any(is_wider)
                        && top.header.is_some_and(|row| row.width < rows[0].width)
                }
                false => !rows.is_empty() && rows.iter().all(is_wider) && has_row_names(rows),
            };
            if lacks_corner && names.first().is_some_and(|first| !first.is_empty()) {
                names.insert(0, String::new());
            }
        }
        // The last columns may be empty in most rows.
        let has_separator = sample.dialect.separator.is_some();
        let is_sparse_third = |row: &Record| row.fields.len() == 3 && is_number(row.field(2));
        let has_third = has_separator && sample.width() == 2 && rows.iter().any(is_sparse_third);
        let like_first = |row: &&Record| row.fields.len() == rows[0].fields.len();
        let width = match (&names, rows.first()) {
            (Some(names), _) => names.len(),
            _ if *sample.heading() == Heading::Absent => sample.width(),
            (_, Some(first))
                if is_of_vertices && 2 * rows.iter().filter(like_first).count() >= rows.len() =>
            {
                first.fields.len()
            }
            _ => sample.width() + usize::from(has_third && !is_of_vertices),
        };
        let examined = if is_of_vertices {
            width
        } else {
            width.min(MAX_EXAMINED)
        };
        let column = |at| data.clone().map(|row| row.field(at)).collect();
        let cells: Vec<Vec<&str>> = (0..examined).map(column).collect();
        let contents = cells.iter().map(|cells| Content::of(cells)).collect();
        Self {
            rows,
            names,
            width,
            has_separator,
            is_whole_file: sample.complete,
            is_data_frame,
            is_array: *sample.heading() == Heading::Absent,
            index: if let Heading::Titles(_, index) = sample.heading() {
                *index
            } else {
                0
            },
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

    /// Whether the column is an index, or has the title that pandas gives one.
    pub fn is_untitled(&self, at: usize) -> bool {
        at < self.hidden_index() || self.has_blank_title(at)
    }

    fn has_blank_title(&self, at: usize) -> bool {
        !self.name(at).contains(char::is_alphanumeric) || self.name(at).starts_with("Unnamed")
    }

    /// How many of the first columns are an index, as the container or the header shows.
    pub fn index_levels(&self) -> usize {
        let may_be_level =
            |at| at == 0 && !self.is_data_frame || self.content(at) != Content::Fractions;
        let is_level = |&at: &usize| {
            at < self.index || self.names.is_some() && self.is_untitled(at) && may_be_level(at)
        };
        self.columns().take(8).take_while(is_level).count()
    }

    /// The index of a data frame has no position, unless it has the two levels of a pair.
    pub fn hidden_index(&self) -> usize {
        usize::from(self.index == 1)
    }

    pub fn counts_rows(&self, at: usize) -> bool {
        is_index(self.cells(at).iter().copied())
    }

    /// Whether a column holds the numbers that its rows have, or had before some were dropped.
    pub fn numbers_rows(&self, at: usize) -> bool {
        let is_titled_so =
            ["index", "idx", "row", "rownum", "level0"].contains(&&*normalised(self.name(at)));
        match self.names {
            Some(_) => {
                self.content(at) == Content::Whole
                    && (is_titled_so || self.has_blank_title(at) && at < self.index_levels())
            }
            None => self.counts_rows(at),
        }
    }

    /// The column that a word of `columns` picks, by position from 1 or by title.
    pub fn place(&self, word: &str, is_title: bool) -> Result<usize> {
        let titles = self.names.as_deref().unwrap_or_default();
        let position = position(word)
            .filter(|_| !is_title)
            .and_then(|at| at.checked_add(self.hidden_index()));
        let place = position.filter(|&at| at < self.width || !self.is_data_frame);
        place.or_else(|| find(titles, word)).ok_or_else(|| {
            let (word, titles) = (shown(word), shown(&titles.join(" ")));
            let header = if self.names.is_some() {
                &titles
            } else {
                "a header"
            };
            Error::input(format!(
                "⟦columns⟧: {word} is no position from 1 and no name in {header}"
            ))
        })
    }

    /// The first few of these columns, for a message.
    pub fn labels(&self, columns: impl Iterator<Item = usize>) -> Option<String> {
        let labels: Vec<String> = columns.take(8).map(|at| self.label(at)).collect();
        (!labels.is_empty()).then(|| labels.join(", "))
    }

    pub fn is_distinct(&self, at: usize) -> bool {
        HashSet::<&&str>::from_iter(self.cells(at)).len() == self.cells(at).len()
    }

    pub fn is_mostly_text(&self, at: usize) -> bool {
        let texts = self.cells(at).iter().filter(|cell| !is_cell(cell)).count();
        2 * texts + usize::from(at == 0) > self.cells(at).len().max(1)
    }

    pub fn holds_lists(&self, at: usize) -> bool {
        let lists = self
            .cells(at)
            .iter()
            .filter(|cell| list(cell).is_some())
            .count();
        2 * lists > self.cells(at).len()
    }

    /// Warns of long ids that were saved as floating point, in which neighbours become one.
    pub fn warn_of_cut_ids(&self, columns: &[usize], notes: &mut Notes) {
        let is_cut = |cell: &&&str| {
            cell.contains(['.', '+']) && cell.parse().is_ok_and(|number: f64| number > 9e15)
        };
        if let Some(id) = columns.iter().flat_map(|&at| self.cells(at)).find(is_cut) {
            notes.warn(format!(
                "the id {} has lost its last digits; save long ids as text",
                shown(id)
            ));
        }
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
        at_line(
            self.rows.first().map_or(0, |row| row.line),
            format!("{cause}; {remedy}"),
        )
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

pub(crate) fn position(word: &str) -> Option<usize> {
    usize::try_from(plain_number(word)?).ok()?.checked_sub(1)
}

/// The column of that name, in the same letter case if there is a choice.
pub(crate) fn find(names: &[String], name: &str) -> Option<usize> {
    let exact = names.iter().position(|other| other == name);
    exact.or_else(|| {
        names
            .iter()
            .position(|other| other.to_lowercase() == name.to_lowercase())
    })
}
