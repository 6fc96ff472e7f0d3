//! Parses the rows of an edge list, once it is known how to read them.

use std::borrow::Cow;

use super::Listed;
use super::reading::Reading;
use crate::Result;
use crate::format::decode::delimited::starts_like_a_name;
use crate::format::table::rows::{Item, Rows};
use crate::format::table::sample::uncommented;
use crate::format::values::interner::{Interner, Mentions};
use crate::format::{Dialect, Line, Notes, Row, Table, Values, WeightRule, at_line, shown};
use crate::number::{Value, counted, is_number, whole_number};

/// How many comments that look like rows are named in the warning.
const SHOWN_COMMENTS: usize = 3;

/// All that is needed to parse any block of the file by itself.
pub(super) struct Parser<'a> {
    pub dialect: Dialect,
    pub reading: Reading,
    /// The most fields in a row.
    pub width: usize,
    pub rule: WeightRule,
    /// The fields of the header, which tables that were joined end to end repeat.
    pub header: Option<&'a [String]>,
    /// Comments before this line are a preamble.
    pub first_line: u64,
    /// Whether a row may leave its weight out, which then is 1.
    pub weight_is_optional: bool,
    pub has_float_names: bool,
    /// Whether a row that names one vertex twice is a loop.
    pub has_loops: bool,
}

#[derive(Default)]
struct Parsed {
    pub ends: Mentions,
    pub tables: Mentions,
    pub values: Values,
    pub repeated_headers: usize,
    /// How many comments have the form of a row, and the first few as a message shows them.
    pub rowlike_comments: (usize, Vec<String>),
}

impl Parser<'_> {
    pub fn parse_all(&self, table: &mut Table, notes: &mut Notes) -> Result<Listed> {
        if self.has_float_names {
            notes.note("vertices such as 12.0 are read as whole numbers");
        }
        let (mut ends, mut tables, mut values) = <(Interner, Interner, Values)>::default();
        let (mut headers, mut comments, mut examples) = (0, 0, Vec::new());
        let absorb = |parsed: Parsed| {
            headers += parsed.repeated_headers;
            comments += parsed.rowlike_comments.0;
            examples.extend(parsed.rowlike_comments.1);
            examples.truncate(SHOWN_COMMENTS);
            ends.absorb(&parsed.ends)?;
            tables.absorb(&parsed.tables)?;
            values.append(&parsed.values)
        };
        table.parse(self.dialect, |rows| self.parse(rows), absorb)?;
        if headers > 0 {
            let repeats = counted(headers, "repeat");
            notes.note(format!("skipped {repeats} of the header"));
        }
        if comments > 0 {
            notes.warn(format!(
                "skipped {} with the form of a pair, first in {}; put quotes around a name that starts with # or %",
                counted(comments, "comment"),
                examples.join(", ")
            ));
        }
        Ok((ends.finish(true)?, tables.finish(true)?, values))
    }

    fn parse(&self, mut rows: Rows) -> Result<Parsed> {
        let mut parsed = Parsed::default();
        while let Some(item) = rows.next()? {
            match item {
                Item::Row(row) if self.header.is_some_and(|header| row.is(header)) => {
                    parsed.repeated_headers += 1
                }
                Item::Row(row) => match self.plain_row(row.fields) {
                    Some((ends, value)) => {
                        ends.into_iter().for_each(|name| parsed.ends.push(name));
                        parsed.values.push(value)?;
                    }
                    None => self.parse_row(&row, &mut parsed)?,
                },
                Item::Comment(line) if self.is_like_a_row(line) => {
                    let (count, examples) = &mut parsed.rowlike_comments;
                    *count += 1;
                    if *count <= SHOWN_COMMENTS {
                        examples.push(format!("line {} ({})", line.number, shown(line.text)));
                    }
                }
                Item::Comment(_) => {}
            }
        }
        Ok(parsed)
    }

    /// Two names and any number in text, which nearly every row of a large file is.
    #[inline]
    fn plain_row<'a>(&self, fields: &'a [Cow<str>]) -> Option<([&'a str; 2], Value)> {
        let Reading { ends, weight, .. } = self.reading;
        let has_more = self.reading.sign.is_some() || self.reading.tables.is_some();
        if has_more || self.has_float_names || fields.len() > self.width {
            return None;
        }
        let field = |at: usize| Some(&**fields.get(at)?).filter(|field| !field.is_empty());
        let value = weight.map_or(Some(Value::ONE), |at| self.rule.plain(field(at)?));
        Some(([field(ends[0])?, field(ends[1])?], value?))
    }

    fn parse_row(&self, row: &Row, parsed: &mut Parsed) -> Result<()> {
        (row.check_width(self.width))
            .map_err(|error| error.advise("or pick the columns with ⟦columns⟧"))?;
        let name = |at: usize, what| match row.name(at)? {
            name if name.is_empty() => Err(at_line(
                row.line,
                format!("there is no {what} in column {}", at + 1),
            )),
            name => Ok(name),
        };
        let Reading {
            ends,
            weight,
            tables,
            ..
        } = self.reading;
        for at in ends {
            let name = name(at, "vertex")?;
            match self.has_float_names.then(|| whole_number(&name)).flatten() {
                Some(number) => parsed.ends.push(itoa::Buffer::new().format(number)),
                None => parsed.ends.push(&name),
            }
        }
        for at in tables.into_iter().flatten() {
            parsed.tables.push(&name(at, "table")?);
        }
        if self.weight_is_optional && weight.is_some_and(|at| row.cell(at).text.is_empty()) {
            return parsed.values.push(Value::ONE);
        }
        let is_loop = || self.has_loops && row.cell(ends[0]).text == row.cell(ends[1]).text;
        parsed.values.push(
            match self.reading.value(|at| row.cell(at), self.rule, row.line) {
                Err(_) if is_loop() => Value::ZERO,
                value => value?,
            },
        )
    }

    /// Between white space any remark has fields, so there the mark must be joined to a word.
    fn is_like_a_row(&self, comment: Line) -> bool {
        let is_among_rows = self.dialect.separator.is_some()
            && (comment.number >= self.first_line || self.reading.weight.is_some());
        (starts_like_a_name(comment.text) || is_among_rows)
            && uncommented(comment, self.dialect).is_some_and(|row| {
                row.fields.len() == self.width
                    && self
                        .reading
                        .weight
                        .is_none_or(|at| is_number(row.field(at)))
            })
    }
}
