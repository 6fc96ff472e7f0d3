//! Splits text into rows of fields: CSV and its relatives, or columns between white space.
//!
//! The `csv` crate is not used here, because it cannot split on runs of white space, tell a
//! quoted `#` from a comment, or take a quote that follows a space.

use std::borrow::Cow;

use memchr::{memchr, memchr_iter};

use crate::format::{Block, Line, at_line};
use crate::number::is_number;
use crate::{Error, Result, memory};

/// The most fields in a row: far more than the widest matrix that fits in memory.
const MAX_FIELDS: usize = 1 << 20;

/// The longest row, in bytes. Rows are copied while their table is examined.
const MAX_ROW: usize = 32 << 20;

pub(crate) type Fields<'a> = Vec<Cow<'a, str>>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dialect {
    /// `None` for any run of spaces and tabs.
    pub separator: Option<u8>,
    /// Whether names such as `#rust` occur, so that a comment needs a space after its mark.
    pub marks_start_names: bool,
    /// Whether a row of nothing but separators is kept, as one empty field.
    pub keeps_blank_rows: bool,
    /// If each row is a name and its values, how many fields that makes. Any line of that form is
    /// then a row, whatever its name: word vectors have `#`, `"` and `new york`.
    pub named_width: Option<usize>,
}

/// What [`Rows::next`] found.
pub(crate) enum Row<'a> {
    /// Fields, which start on this line.
    Fields(u64),
    Comment(Line<'a>),
}

/// The rows of one block. Blank rows are skipped; fields are trimmed and unquoted, and empty
/// fields at the end of a row are dropped.
pub(crate) struct Rows<'a> {
    text: &'a str,
    at: usize,
    line: u64,
    dialect: Dialect,
    /// How many fields the last row had, with the empty ones at its end.
    pub width: usize,
}

impl<'a> Rows<'a> {
    pub fn new(block: &'a Block, dialect: Dialect) -> Self {
        Self::of_line(block.as_line(), dialect)
    }

    pub fn of_line(line: Line<'a>, dialect: Dialect) -> Self {
        Self {
            text: line.text,
            at: 0,
            line: line.number,
            dialect,
            width: 0,
        }
    }

    /// Fills `fields` from the next row that is no comment, and returns its line.
    pub fn next_fields(&mut self, fields: &mut Fields<'a>) -> Result<Option<u64>> {
        loop {
            match self.next(fields)? {
                Some(Row::Fields(line)) => return Ok(Some(line)),
                Some(Row::Comment(_)) => {}
                None => return Ok(None),
            }
        }
    }

    pub fn next(&mut self, fields: &mut Fields<'a>) -> Result<Option<Row<'a>>> {
        fields.clear();
        while self.at < self.text.len() {
            let line = self.line;
            self.skip_padding();
            let is_quoted = self.peek() == b'"';
            if self
                .dialect
                .named_width
                .is_some_and(|width| self.split_named(width, fields))
            {
                return Ok(Some(Row::Fields(line)));
            } else if let Some(comment) = self.comment() {
                self.at += comment.text.len() + 1;
                self.line += 1;
                return Ok(Some(Row::Comment(comment)));
            }
            self.split_row(fields)?;
            let least = usize::from(self.dialect.keeps_blank_rows && (self.width > 1 || is_quoted));
            while fields.len() > least && fields.last().is_some_and(|field| field.is_empty()) {
                fields.pop();
            }
            if !fields.is_empty() {
                return Ok(Some(Row::Fields(line)));
            }
        }
        Ok(None)
    }

    /// The line after the last row that was read.
    pub fn line(&self) -> u64 {
        self.line
    }

    fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(b'\n')
    }

    fn rest_of_line(&self) -> &'a str {
        let rest = &self.text[self.at..];
        &rest[..memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len())]
    }

    fn skip_padding(&mut self) {
        while matches!(self.peek(), b' ' | b'\t') && Some(self.peek()) != self.dialect.separator {
            self.at += 1;
        }
    }

    fn comment(&self) -> Option<Line<'a>> {
        if !matches!(self.peek(), b'#' | b'%' | b'/' | b'`') {
            return None;
        }
        let line = Line {
            number: self.line,
            text: self.rest_of_line(),
        };
        let first = line
            .text
            .split(char::from(self.dialect.separator.unwrap_or(b'\n')))
            .next();
        let is_alone = self.dialect.separator.is_some() && matches!(first, Some("#" | "%"));
        let is_name = self.dialect.marks_start_names && (is_alone || starts_like_a_name(line.text));
        (line.is_comment() && !is_name).then_some(line)
    }

    /// Takes the line as a name and its values, if it has their form and would be misread otherwise.
    #[inline(never)]
    fn split_named(&mut self, width: usize, fields: &mut Fields<'a>) -> bool {
        let text = self.rest_of_line();
        let mut row = Self::of_line(Line { number: 0, text }, self.dialect);
        let is_value =
            |word: &str| word.starts_with(|c: char| c.is_ascii_digit() || "-+.".contains(c));
        let mut fits = false;
        if self.dialect.separator.is_none() {
            let mut name = text.trim_ascii_end();
            while fields.len() + 1 < width
                && let Some((rest, word)) =
                    name.rsplit_once([' ', '\t']).filter(|two| is_value(two.1))
            {
                fields.push(word.into());
                name = rest.trim_ascii_end();
            }
            fields.push(name.into());
            fields.reverse();
            let is_quoted = name.len() > 2 && name.starts_with('"') && name.ends_with('"');
            let is_remark = |(_, last): (_, &str)| is_number(last) || name.starts_with(['#', '%']);
            fits = fields.len() == width
                && !is_quoted
                && !name.rsplit_once(' ').is_some_and(is_remark);
        }
        if !fits && self.comment().is_some() && !text.starts_with("# ") && !text.starts_with("% ") {
            fields.clear();
            fits = row.split_row(fields).is_ok() && row.width == width;
        }
        match fits {
            true => {
                (self.at, self.line, self.width) = (self.at + text.len() + 1, self.line + 1, width)
            }
            false => fields.clear(),
        }
        fits
    }

    /// Reads fields up to the end of the row, and steps over that end.
    #[inline(always)]
    fn split_row(&mut self, fields: &mut Fields<'a>) -> Result<()> {
        let start = self.at;
        loop {
            let field = match self.peek() {
                b'"' => self.quoted_field()?,
                b'#' | b'%' | b'{' if self.dialect.separator.is_none() => self.tail().into(),
                b'{' if self.is_at_dictionary() => {
                    let dictionary = self.rest_of_line();
                    self.at += dictionary.len();
                    dictionary.into()
                }
                _ => self.bare_field().into(),
            };
            if fields.len() == MAX_FIELDS || self.at - start > MAX_ROW {
                return Err(too_long(self.line));
            }
            fields.push(field);
            let is_separated = Some(self.peek()) == self.dialect.separator;
            self.at += usize::from(is_separated);
            self.skip_padding();
            if self.peek() == b'\n' {
                self.width = fields.len() + usize::from(is_separated);
                self.at += 1;
                self.line += 1;
                return Ok(());
            }
        }
    }

    #[inline(always)]
    fn bare_field(&mut self) -> &'a str {
        let rest = &self.text[self.at..];
        let end = match self.dialect.separator {
            Some(separator) => rest
                .bytes()
                .position(|byte| byte == separator || byte == b'\n'),
            None => rest
                .bytes()
                .position(|byte| matches!(byte, b' ' | b'\t' | b'\n')),
        };
        let field = &rest[..end.unwrap_or(rest.len())];
        self.at += field.len();
        trimmed(field)
    }

    /// NetworkX does not quote its attributes, whatever the separator.
    fn is_at_dictionary(&self) -> bool {
        self.text[self.at..].starts_with("{'") && self.rest_of_line().ends_with('}')
    }

    /// Between white space, a row may end in a comment or in a NetworkX attribute dictionary.
    fn tail(&mut self) -> &'a str {
        let start = self.at;
        let word = self.bare_field();
        let is_comment = matches!(word, "#" | "%");
        if !is_comment && !word.starts_with("{'") {
            return word;
        }
        self.at += self.rest_of_line().len();
        if is_comment {
            ""
        } else {
            self.text[start..self.at].trim_end()
        }
    }

    fn quoted_field(&mut self) -> Result<Cow<'a, str>> {
        let (bytes, opening) = (self.text.as_bytes(), self.at);
        let unclosed = |line| at_line(line, "a quote is opened and not closed");
        let mut closing = opening + 1;
        loop {
            closing += memchr(b'"', &bytes[closing..]).ok_or_else(|| unclosed(self.line))?;
            if bytes.get(closing + 1) != Some(&b'"') {
                break;
            }
            closing += 2;
        }
        let inside = &self.text[opening + 1..closing];
        let line_ends = memchr_iter(b'\n', inside.as_bytes()).count() as u64;
        self.at = closing + 1;
        self.skip_padding();
        let ends_field = self.peek() == b'\n'
            || self
                .dialect
                .separator
                .map_or(self.at > closing + 1, |s| s == self.peek());
        if !ends_field {
            // As in `"Big" Al`, the quotes are part of the text.
            self.at = opening;
            return if line_ends == 0 {
                Ok(self.bare_field().into())
            } else {
                Err(unclosed(self.line))
            };
        }
        self.line += line_ends;
        let inside = trimmed(inside);
        Ok(if inside.contains('"') {
            inside.replace("\"\"", "\"").into()
        } else {
            inside.into()
        })
    }
}

#[cold]
fn too_long(line: u64) -> Error {
    let bytes = memory::describe(MAX_ROW as u64);
    Error::too_large(format!(
        "line {line}: the row is past the limit of {MAX_FIELDS} fields or {bytes}"
    ))
}

/// Whether `text` starts with a comment mark that is joined to a word, as in `#rust`.
pub(crate) fn starts_like_a_name(text: &str) -> bool {
    text.strip_prefix(['#', '%'])
        .is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
}

#[inline]
fn trimmed(field: &str) -> &str {
    match field.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => field,
        [only] if only.is_ascii_graphic() => field,
        _ => field.trim_matches(|c: char| c.is_whitespace() || c == '\u{200B}'),
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::seeded;

    fn split(text: &str, separator: Option<u8>) -> Result<Vec<Vec<String>>> {
        let dialect = Dialect {
            separator,
            ..Dialect::default()
        };
        let mut rows = Rows::of_line(Line { number: 1, text }, dialect);
        let (mut fields, mut result) = (Vec::new(), Vec::new());
        while rows.next_fields(&mut fields)?.is_some() {
            result.push(fields.iter().map(|field| field.to_string()).collect());
        }
        Ok(result)
    }

    #[test]
    fn reads_what_the_csv_crate_writes() {
        let mut random = seeded(5);
        for _ in 0..500 {
            let mut field = || {
                let inner = (0..random.random_range(0..4))
                    .map(|_| ['a', 'é', ',', '"', '\n', ' ', ';'][random.random_range(0..7)]);
                format!("<{}>", inner.collect::<String>())
            };
            let rows: Vec<Vec<String>> = (0..3).map(|_| vec![field(), field()]).collect();
            let mut writer = csv::Writer::from_writer(Vec::new());
            rows.iter()
                .for_each(|row| writer.write_record(row).unwrap());
            let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            assert_eq!(split(&text, Some(b',')).unwrap(), rows);
        }
    }

    #[test]
    fn white_space_comments_and_stray_quotes() {
        let rows = split(" a \t \"b c\" 1 # why\n% no\n\nx 5\" {'w': 1}", None).unwrap();
        assert_eq!(rows, [["a", "b c", "1"], ["x", "5\"", "{'w': 1}"]]);
        assert_eq!(
            split("\"Big\" Al, \"b\" ,,\n", Some(b',')).unwrap(),
            [["\"Big\" Al", "b"]]
        );
        assert!(split("\"a,b\nc,\"d\"\n", Some(b',')).is_err());
    }
}
