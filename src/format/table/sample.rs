//! The first rows of a table, from which its separator, header and columns are worked out.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rows::Item;
use crate::error::{Error, Result};
use crate::format::decode::delimited::{Rows, starts_like_a_name};
use crate::format::decode::text::FIRST_ROW;
use crate::format::{Dialect, Frame, Heading, Line, NO_LINE, Notes, Table, plain_number, shown};
use crate::number::{DecimalMark, Unreadable, Value, counted, is_number, mark_shown_by};

/// The most rows in a sample.
pub const SAMPLE_ROWS: usize = 1000;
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
    /// The number of cells that were written.
    pub width: usize,
}

impl Record {
    pub fn new(fields: Vec<String>, line: u64, next_line: u64) -> Self {
        let width = fields.len();
        Self {
            line,
            next_line,
            fields,
            width,
        }
    }

    /// The field in a column, which is empty if the row ends before it.
    pub fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }

    pub fn shown(&self) -> String {
        shown(&self.fields.join(" "))
    }
}

#[derive(Default)]
pub(crate) struct Sample {
    pub dialect: Dialect,
    pub rows: Vec<Record>,
    /// The last comment above the first row, split like a row: SNAP and NumPy put the header there.
    pub commented_header: Option<Record>,
    /// Whether `rows` is the whole file.
    pub complete: bool,
    /// The line of the first comment that could be a name.
    pub marked_name: Option<u64>,
    /// The frame that the rows are from, if any.
    pub frame: Option<Arc<Frame>>,
    /// What ended the sample early.
    pub failure: Option<Error>,
}

impl Sample {
    pub fn new(table: &Table) -> Self {
        if table.frame.is_some() {
            let separator = Some(b'\t');
            return Self::take(
                table,
                Dialect {
                    separator,
                    ..Dialect::default()
                },
            );
        }
        // Names start with `#` if they do so in the second column, where it starts no comment.
        let sample = Self::with_best_separator(table, true);
        let has_marks = |column| {
            sample
                .rows
                .iter()
                .any(|row| starts_like_a_name(row.field(column)))
        };
        let mut titles = sample.rows.iter().take(1).flat_map(|row| &row.fields[1..]);
        if has_marks(1) || titles.any(|title| starts_like_a_name(title)) {
            return sample;
        }
        if has_marks(0)
            || sample
                .rows
                .iter()
                .any(|row| matches!(row.field(0), "#" | "%"))
        {
            return Self::with_best_separator(table, false);
        }
        Self {
            dialect: Dialect {
                marks_start_names: false,
                ..sample.dialect
            },
            ..sample
        }
    }

    /// The sample of a table with a row for each vertex, whose name may look like anything.
    pub fn of_named_rows(table: &Table) -> Self {
        if table.frame.is_some() {
            return Self::new(table);
        }
        let sample = Self::with_best_separator(table, true);
        let below = sample.rows.get(1..).unwrap_or_default();
        let names = below.iter().filter(|row| !is_number(row.field(0))).count();
        // word2vec counts the dimensions. Else names with spaces are what makes some rows wider.
        let is_counts = |row: &&Record| row.width == 2 && is_number(row.field(0));
        let counts = sample.rows.first().filter(is_counts);
        let dimensions = counts.and_then(|row| row.field(1).parse::<usize>().ok());
        let mut widths = below.iter().take(100).map(|row| row.width);
        let rows = |width| below.iter().filter(|row| row.width == width).count();
        let usual = (widths.clone()).max_by_key(|&width| (rows(width), Reverse(width)));
        let dimensions = dimensions.filter(|&count| widths.any(|width| width > count.max(2)));
        let mut dialect = Self::new(table).dialect;
        if 2 * names > below.len() || dimensions.is_some() && names > 0 {
            dialect.separator = sample.dialect.separator;
            dialect.named_width = dimensions
                .map(|count| count + 1)
                .or(usual.filter(|&width| width > 1));
        } else if below.is_empty() && sample.failure.is_some() {
            // The token `"` has ended the sample at once.
            let last = table.text.head().content().last();
            let width = last.map(|line| line.text.split_ascii_whitespace().count());
            dialect.named_width = width.filter(|&width| width > 1);
        }
        Self::take(table, dialect)
    }

    fn with_best_separator(table: &Table, marks_start_names: bool) -> Self {
        let plain = Dialect {
            marks_start_names,
            ..Dialect::default()
        };
        let take = |separator| Self::take(table, Dialect { separator, ..plain });
        let by_space = take(None);
        let present = SEPARATORS
            .into_iter()
            .filter(|s| table.text.head().text.as_bytes().contains(s));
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

    pub fn take(table: &Table, dialect: Dialect) -> Self {
        let mut sample = Self {
            dialect,
            frame: table.frame.clone(),
            ..Self::default()
        };
        let (mut reader, rows, mut total) = (table.head(dialect), &mut sample.rows, 0);
        if let Some(Heading::Titles(titles, _)) = table.frame.as_ref().map(|frame| &frame.heading) {
            rows.push(Record::new(titles.clone(), NO_LINE, FIRST_ROW));
        }
        while rows.len() < SAMPLE_ROWS && (total < SAMPLE_FIELDS || rows.len() < 4) {
            match reader.next() {
                // Excel's hint of the separator is no part of the table.
                Ok(Some(Item::Row(row)))
                    if row.line == 1 && row.cell(0).text.starts_with("sep=") => {}
                Ok(Some(Item::Row(row))) => {
                    total += row.len;
                    let fields = (0..row.len).map(|at| row.cell(at).text.into()).collect();
                    let record = Record::new(fields, row.line, row.next_line);
                    rows.push(Record {
                        width: row.width,
                        ..record
                    });
                }
                Ok(Some(Item::Comment(line))) if starts_like_a_name(line.text) => {
                    sample.marked_name.get_or_insert(line.number);
                }
                Ok(Some(Item::Comment(_))) => {}
                end => {
                    sample.failure = end.err();
                    sample.complete = sample.failure.is_none()
                        && (table.frame.is_some() || table.text.head_is_all());
                    break;
                }
            }
        }
        let first = rows.first().map_or(0, |row| row.line);
        let above = table
            .text
            .head()
            .lines()
            .take_while(|line| line.number < first);
        let comment = above.filter(|line| line.is_comment()).last();
        sample.commented_header = comment.and_then(|line| uncommented(line, dialect));
        sample
    }

    /// What the container says of the top of the table.
    pub fn heading(&self) -> &Heading {
        (self.frame.as_ref()).map_or(&Heading::Unknown, |frame| &frame.heading)
    }

    /// Refuses a table with no readable row.
    pub fn require_rows(mut self) -> Result<Self> {
        match self.failure.take() {
            Some(error) if self.rows.len() < HEADER_SEARCH => Err(error),
            _ if self.rows.is_empty() => Err(Error::input("the input holds no data")),
            _ => Ok(self),
        }
    }

    /// The later half of the rows, which is free of titles and headers.
    pub fn tail(&self) -> &[Record] {
        &self.rows[self.rows.len() / 2..]
    }

    /// The usual number of fields in a row.
    pub fn width(&self) -> usize {
        if *self.heading() != Heading::Unknown {
            return self.rows.first().map_or(0, |row| row.width);
        }
        let mut counts = FxHashMap::default();
        for row in self.tail() {
            *counts.entry(row.fields.len()).or_insert(0) += 1;
        }
        counts
            .into_iter()
            .max_by_key(|&(width, count)| (count, width))
            .map_or(0, |(w, _)| w)
    }

    /// The decimal mark that the text in these columns shows. Typed numbers have no say.
    /// Semicolons exist to make room for decimal commas.
    pub fn mark(&self, rows: &[Record], columns: &[usize]) -> Option<DecimalMark> {
        if let Some(frame) = &self.frame {
            let columns = columns.iter().filter_map(|&at| frame.columns.get(at));
            return mark_shown_by(columns.flat_map(|column| column.texts()).take(10_000));
        }
        let cells = rows
            .iter()
            .flat_map(|row| columns.iter().map(|&at| row.field(at)));
        let numbers = cells.take(10_000);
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
    let dialect = Dialect {
        named_width: None,
        ..dialect
    };
    let (mut rows, mut fields) = (Rows::of_line(Line { text, ..comment }, dialect), Vec::new());
    let line = rows.next_fields(&mut fields).ok()??;
    let fields = fields.into_iter().map(Into::into).collect();
    Some(Record::new(fields, line, rows.line()))
}
