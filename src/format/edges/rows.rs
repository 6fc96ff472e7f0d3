//! Parses the rows of an edge list, once it is known how to read them.

use super::attributes::{Attributes, is_dictionary};
use super::reading::Reading;
use crate::Result;
use crate::format::decode::sample::uncommented;
use crate::format::decode::table::{Dialect, Fields, Row, Rows, starts_like_a_name};
use crate::format::decode::text::{Block, Line, at_line, shown};
use crate::format::values::fixed_point::Values;
use crate::format::values::interner::Mentions;
use crate::format::values::weights::WeightRule;
use crate::number::{Value, counted, is_number, whole_number};

/// How many comments that look like rows are named in the warning.
pub(super) const SHOWN_COMMENTS: usize = 3;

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
pub(super) struct Parsed {
    pub ends: Mentions,
    pub tables: Mentions,
    pub values: Values,
    pub repeated_headers: usize,
    /// How many comments have the form of a row, and the first few as a message shows them.
    pub rowlike_comments: (usize, Vec<String>),
}

impl Parser<'_> {
    pub fn parse(&self, block: &Block) -> Result<Parsed> {
        let (mut rows, mut fields) = (Rows::new(block, self.dialect), Vec::new());
        let mut parsed = Parsed::default();
        while let Some(row) = rows.next(&mut fields)? {
            match row {
                Row::Fields(_) if self.header.is_some_and(|header| fields == header) => {
                    parsed.repeated_headers += 1
                }
                Row::Fields(line) => self.parse_row(&fields, line, &mut parsed)?,
                Row::Comment(line) if self.is_like_a_row(line) => {
                    let (count, examples) = &mut parsed.rowlike_comments;
                    *count += 1;
                    if *count <= SHOWN_COMMENTS {
                        examples.push(format!("line {} ({})", line.number, shown(line.text)));
                    }
                }
                Row::Comment(_) => {}
            }
        }
        Ok(parsed)
    }

    #[inline]
    fn parse_row(&self, fields: &Fields, line: u64, parsed: &mut Parsed) -> Result<()> {
        let field = |at: usize| fields.get(at).map_or("", |field| field);
        if fields.len() > self.width {
            let cause = format!(
                "{} fields in a table of {}; put quotes around a name that holds the \
                 separator, or pick the columns with ⟦columns⟧",
                fields.len(),
                counted(self.width, "column")
            );
            return Err(at_line(line, cause));
        }
        let Reading {
            ends,
            weight,
            sign,
            tables,
        } = self.reading;
        for at in ends {
            let name = field(at);
            if name.is_empty() {
                return Err(at_line(
                    line,
                    format!("there is no vertex in column {}", at + 1),
                ));
            } else if let Some(number) = self.has_float_names.then(|| whole_number(name)).flatten()
            {
                parsed.ends.push(itoa::Buffer::new().format(number));
            } else {
                parsed.ends.push(name);
            }
        }
        for at in tables.into_iter().flatten() {
            if field(at).is_empty() {
                return Err(at_line(
                    line,
                    format!("there is no table in column {}", at + 1),
                ));
            }
            parsed.tables.push(field(at));
        }
        let value = match (weight.map(field), sign) {
            (None, _) => Ok(Value::ONE),
            (Some(""), _) if self.weight_is_optional => Ok(Value::ONE),
            (Some(size), Some(at)) => self.rule.signed(size, field(at), line),
            (Some(text), None) if is_dictionary(text) => self.value_in(text, line),
            (Some(text), None) => self.rule.spelled(text, line),
        };
        parsed.values.push(match value {
            Err(_) if self.has_loops && field(ends[0]) == field(ends[1]) => Value::ZERO,
            value => value?,
        })
    }

    fn value_in(&self, dictionary: &str, line: u64) -> Result<Value> {
        let attributes = Attributes::parse(dictionary);
        match (attributes.weight, attributes.sign) {
            (Some((_, size)), Some(sign)) => self.rule.signed(size, sign, line),
            (Some((_, text)), None) | (None, Some(text)) => self.rule.spelled(text, line),
            // As in NetworkX itself.
            (None, None) if attributes.is_empty => Ok(Value::ONE),
            (None, None) => Err(at_line(
                line,
                format!(
                    "there is no weight or sign in {}; ⟦columns 1,2⟧ reads the pairs alone",
                    shown(dictionary)
                ),
            )),
        }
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
