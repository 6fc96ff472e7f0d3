//! The first rows of a table, from which its separator, header and columns are worked out.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::table::{Dialect, Row, Rows, starts_like_a_name};
use super::text::{Line, Text, shown};
use crate::error::{Error, Result};
use crate::format::notes::Notes;
use crate::format::values::names::plain_number;
use crate::number::{DecimalMark, Unreadable, Value, counted, is_number, mark_shown_by};

const SAMPLE_ROWS: usize = 1000;
const SAMPLE_FIELDS: usize = 200_000;
/// A header is looked for within this many rows of the top.
pub(crate) const HEADER_SEARCH: usize = 30;
/// In order of preference: a table with both semicolons and commas has the commas in its cells.
const SEPARATORS: [u8; 4] = *b"\t;,|";

pub(crate) struct Record {
    pub line: u64,
    /// The line after the row, which may span several.
    pub next_line: u64,
    pub fields: Vec<String>,
}

impl Record {
    /// The field in a column, which is empty if the row ends before it.
    pub fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }

    pub fn shown(&self) -> String {
        shown(&self.fields.join(" "))
    }
}

pub(crate) struct Sample {
    pub dialect: Dialect,
    pub rows: Vec<Record>,
    /// The last comment above the first row, split like a row: SNAP and NumPy put the header there.
    pub commented_header: Option<Record>,
    /// Whether `rows` is the whole file.
    pub complete: bool,
    /// What ended the sample early.
    failure: Option<Error>,
}

impl Sample {
    pub fn new(text: &Text) -> Self {
        // Names start with `#` if they do so in the second column, where it starts no comment.
        let sample = Self::with_best_separator(text, true);
        let has_marks = |column| {
            sample
                .rows
                .iter()
                .any(|row| starts_like_a_name(row.field(column)))
        };
        if has_marks(1) {
            return sample;
        }
        if has_marks(0) {
            return Self::with_best_separator(text, false);
        }
        Self {
            dialect: Dialect {
                marks_start_names: false,
                ..sample.dialect
            },
            ..sample
        }
    }

    /// The sample of a table that was never text.
    pub fn of_rows(rows: Vec<Record>) -> Self {
        Self {
            dialect: Dialect {
                separator: Some(b','),
                marks_start_names: false,
            },
            rows,
            commented_header: None,
            complete: false,
            failure: None,
        }
    }

    fn with_best_separator(text: &Text, marks_start_names: bool) -> Self {
        let take = |separator| {
            Self::take(
                text,
                Dialect {
                    separator,
                    marks_start_names,
                },
            )
        };
        if text.is_from_container() {
            return take(Some(b'\t'));
        }
        let by_space = take(None);
        let present = SEPARATORS
            .into_iter()
            .filter(|s| text.head().text.as_bytes().contains(s));
        let mut candidates: Vec<Self> = present.map(|s| take(Some(s))).collect();
        candidates.retain(Self::splits_most_rows);
        if candidates.len() > 1 || by_space.width() > 2 {
            candidates.retain(|candidate| !candidate.splits_only_numbers(&by_space));
        }
        // Few cells hold tabs, so a tab needs no regular rows to be believed.
        let rank = |c: &Self| (c.debris(), !c.has_tabs(), Reverse(c.regularity()));
        match candidates.into_iter().min_by_key(rank) {
            Some(best) if !best.loses_to(&by_space) => best,
            _ => by_space,
        }
    }

    pub fn take(text: &Text, dialect: Dialect) -> Self {
        Self::take_rows(text, dialect, false)
    }

    /// The same table with its rows of empty cells, which in a matrix stand for vertices.
    pub fn with_empty_rows(&self, text: &Text) -> Self {
        Self::take_rows(text, self.dialect, true)
    }

    fn take_rows(text: &Text, dialect: Dialect, keeps_empty_rows: bool) -> Self {
        let mut reader = Rows::new(text.head(), dialect);
        reader.keeps_empty_rows = keeps_empty_rows;
        let (mut rows, mut fields, mut total) = (Vec::new(), Vec::new(), 0);
        let (mut comment, mut complete, mut failure) = (None, false, None);
        while rows.len() < SAMPLE_ROWS && (total < SAMPLE_FIELDS || rows.len() < 4) {
            match reader.next(&mut fields) {
                // Excel's hint of the separator is no part of the table.
                Ok(Some(Row::Fields(1))) if fields[0].starts_with("sep=") => {}
                Ok(Some(Row::Fields(line))) => {
                    total += fields.len();
                    rows.push(Record {
                        line,
                        next_line: reader.line(),
                        fields: fields.drain(..).map(Into::into).collect(),
                    });
                }
                Ok(Some(Row::Comment(line))) if rows.is_empty() => comment = Some(line),
                Ok(Some(Row::Comment(_))) => {}
                end => {
                    failure = end.err();
                    complete = failure.is_none() && text.head_is_all();
                    break;
                }
            }
        }
        let commented_header = comment.and_then(|line| uncommented(line, dialect));
        Self {
            dialect,
            rows,
            commented_header,
            complete,
            failure,
        }
    }

    /// Refuses a table with no readable row.
    pub fn require_rows(mut self) -> Result<Self> {
        match self.failure.take() {
            Some(error) if self.rows.len() < HEADER_SEARCH => Err(error),
            _ if self.rows.is_empty() => Err(Error::input("the file holds no data")),
            _ => Ok(self),
        }
    }

    /// The later half of the rows, which is free of titles and headers.
    pub fn tail(&self) -> &[Record] {
        &self.rows[self.rows.len() / 2..]
    }

    /// The usual number of fields in a row.
    pub fn width(&self) -> usize {
        let mut counts = FxHashMap::default();
        for row in self.tail() {
            *counts.entry(row.fields.len()).or_insert(0) += 1;
        }
        counts
            .into_iter()
            .max_by_key(|&(width, count)| (count, width))
            .map_or(0, |(w, _)| w)
    }

    /// The decimal mark that `numbers` show. Semicolons exist to make room for decimal commas.
    pub fn mark<'a>(&self, numbers: impl Iterator<Item = &'a str> + Clone) -> Option<DecimalMark> {
        let open = |text| Value::parse(text, None) == Err(Unreadable::AmbiguousComma);
        let implied = self.dialect.separator == Some(b';')
            && numbers.clone().any(open)
            && !numbers.clone().any(|text| text.contains('.'));
        mark_shown_by(numbers).or(implied.then_some(DecimalMark::Comma))
    }

    /// Says that the first `count` rows were passed over.
    pub fn report_title(&self, count: usize, notes: &mut Notes) {
        if count > 0 {
            let first = self.rows[0].shown();
            notes.note(format!(
                "skipped {} above the table: {first}",
                counted(count, "line")
            ));
        }
    }

    /// How many rows have the usual number of fields.
    fn regularity(&self) -> usize {
        let width = self.width();
        self.rows
            .iter()
            .filter(|row| row.fields.len() == width)
            .count()
    }

    /// Quotes and trailing separators in fields are signs of splitting in the wrong places.
    fn debris(&self) -> usize {
        let fields = self.rows.iter().flat_map(|row| &row.fields);
        fields
            .filter(|field| field.contains('"') || field.ends_with([',', ';']))
            .count()
    }

    fn has_tabs(&self) -> bool {
        self.dialect.separator == Some(b'\t')
    }

    /// Whether splitting at white space makes more sense than splitting at this separator.
    fn loses_to(&self, by_space: &Self) -> bool {
        by_space.debris() < self.debris() && by_space.splits_most_rows()
            || self.has_tabs() && self.is_mixed_white_space(by_space)
    }

    fn splits_most_rows(&self) -> bool {
        let is_split = |row: &&Record| row.fields.len() > 1;
        let mostly = |rows: &[Record]| 2 * rows.iter().filter(is_split).count() > rows.len();
        mostly(self.tail()) || mostly(&self.rows)
    }

    /// Whether the separator is a comma that stands only within numbers, as in `a b 1,5`, or
    /// within the dictionaries of NetworkX.
    fn splits_only_numbers(&self, by_space: &Self) -> bool {
        let words = by_space.tail().iter().flat_map(|row| &row.fields);
        let mut parts = words
            .flat_map(|word| word.split([';', '|']))
            .filter(|p| p.contains(','));
        let is_word = |field: &String| field.chars().all(|c| c.is_alphabetic() || c == '_');
        let is_header = |row: &Record| row.fields.len() > 1 && row.fields.iter().all(is_word);
        self.dialect.separator == Some(b',')
            && !self.rows.first().is_some_and(is_header)
            && parts.all(|part| !part.ends_with(',') && is_number(part) || part.starts_with("{'"))
    }

    /// Whether tabs separate only some of the columns, and spaces the others, as in KONECT.
    fn is_mixed_white_space(&self, by_space: &Self) -> bool {
        let is_numbers = |field: &str| field.split(' ').all(is_number);
        let joins_numbers = |row: &Record| {
            let mut joined = row
                .fields
                .iter()
                .enumerate()
                .filter(|(_, field)| field.contains(' '));
            // After the vertices, `1 000` may be one number.
            joined.next().is_some_and(|(at, field)| {
                is_numbers(field) && (at < 2 || at == 2 && !is_number(field))
            })
        };
        let is_pair_and_weight = |row: &Record| row.fields.len() == 2 && is_numbers(row.field(1));
        let spaces_fit_better = by_space.regularity() > self.regularity()
            || by_space.width() == 3 && self.rows.iter().all(is_pair_and_weight);
        // An empty diagonal leaves a gap in each row, one column further on than in the row before.
        let gap = |row: &Record| row.fields.iter().position(String::is_empty);
        let has_gaps = self.rows.windows(2).take(3).any(|two| {
            gap(&two[0])
                .zip(gap(&two[1]))
                .is_some_and(|(a, b)| a + 1 == b)
        });
        self.tail().iter().all(joins_numbers)
            || spaces_fit_better && by_space.regularity() == by_space.rows.len() && !has_gaps
    }
}

/// Whether `fields` are the numbers from `first` up.
pub(crate) fn counts_from<'a>(first: u64, fields: impl Iterator<Item = &'a str>) -> bool {
    fields
        .zip(first..)
        .all(|(field, number)| plain_number(field) == Some(number))
}

/// Whether `fields` count up from 0 or from 1, as an index does.
pub(crate) fn is_index<'a>(fields: impl Iterator<Item = &'a str> + Clone) -> bool {
    counts_from(0, fields.clone()) || counts_from(1, fields)
}

/// Whether `field` is a number that is not whole.
pub(crate) fn is_fraction(field: &str) -> bool {
    Value::parse(field, Some(DecimalMark::Point)).is_ok_and(|number| number.exponent < 0)
}

/// Whether the rows start with distinct numbers, as the row names of R do.
pub(crate) fn has_row_names(body: &[Record]) -> bool {
    let mut numbers: Vec<_> = body.iter().map(|row| plain_number(row.field(0))).collect();
    numbers.sort_unstable();
    numbers.iter().all(Option::is_some) && numbers.windows(2).all(|pair| pair[0] != pair[1])
}

/// The fields that a comment would have without its mark.
pub(crate) fn uncommented(comment: Line, dialect: Dialect) -> Option<Record> {
    let text = comment.text.trim_start_matches(['#', '%']);
    let (mut rows, mut fields) = (Rows::of_line(Line { text, ..comment }, dialect), Vec::new());
    let line = rows.next_fields(&mut fields).ok()??;
    Some(Record {
        line,
        next_line: rows.line(),
        fields: fields.into_iter().map(Into::into).collect(),
    })
}
