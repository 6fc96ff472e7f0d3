//! The rows of a table, the same from text and from a frame.

use std::borrow::Cow;

use crate::Result;
use crate::format::decode::delimited::{self, Fields};
use crate::format::{Block, Cell, Dialect, Frame, Heading, Line, at_line};
use crate::number::counted;

pub(crate) struct Row<'a> {
    pub line: u64,
    /// The line after the row, which may span several.
    pub next_line: u64,
    /// The number of cells up to the last that is not empty, and at least 1.
    pub len: usize,
    /// The number of cells that were written.
    pub width: usize,
    /// The cells, if the row is from text.
    pub fields: &'a [Cow<'a, str>],
    /// The frame and the place of the row in it, if it is not from text.
    pub typed: Option<(&'a Frame, usize)>,
}

impl<'a> Row<'a> {
    /// The cell in a column, which is empty if the row ends before it.
    #[inline]
    pub fn cell(&self, column: usize) -> Cell<'a> {
        match self.typed {
            None => self.fields.get(column).map_or("", |field| field).into(),
            Some((frame, row)) => frame.cell(row, column),
        }
    }

    #[inline]
    pub fn name(&self, column: usize) -> Result<Cow<'a, str>> {
        self.cell(column).name(self.line)
    }

    #[inline]
    pub fn is(&self, texts: &[String]) -> bool {
        let is_equal = |(at, text): (usize, &String)| self.cell(at).text == *text;
        match self.typed {
            None => self.fields == texts,
            Some(_) => self.len == texts.len() && texts.iter().enumerate().all(is_equal),
        }
    }

    pub fn is_blank(&self) -> bool {
        self.len == 1 && self.cell(0).text.is_empty()
    }

    /// Whether it has this many cells, apart from empty ones beyond them.
    pub fn fits(&self, width: usize) -> bool {
        (self.len..=self.width).contains(&width)
    }

    /// Refuses a row that is wider than its table.
    #[inline]
    pub fn check_width(&self, width: usize) -> Result<()> {
        if self.len <= width {
            return Ok(());
        }
        let (found, columns) = (self.len, counted(width, "column"));
        let remedy = "put quotes around a name that holds the separator";
        let cause = format!("{found} fields in a table of {columns}; {remedy}");
        Err(at_line(self.line, cause))
    }
}

pub(crate) enum Item<'a> {
    Row(Row<'a>),
    Comment(Line<'a>),
}

/// The rows of a block of text, or of a frame.
pub(crate) enum Rows<'a> {
    Text(delimited::Rows<'a>, Fields<'a>),
    /// With the next row, and whether blank ones count.
    Frame(&'a Frame, usize, bool),
}

impl<'a> Rows<'a> {
    pub(super) fn of_block(block: &'a Block, dialect: Dialect) -> Self {
        Self::Text(delimited::Rows::new(block, dialect), Vec::new())
    }

    #[inline(always)]
    pub fn next(&mut self) -> Result<Option<Item<'_>>> {
        Ok(match self {
            Self::Text(rows, fields) => rows.next(fields)?.map(|row| match row {
                delimited::Row::Comment(line) => Item::Comment(line),
                delimited::Row::Fields(line) => Item::Row(Row {
                    line,
                    next_line: rows.line(),
                    len: fields.len(),
                    width: rows.width,
                    fields,
                    typed: None,
                }),
            }),
            Self::Frame(frame, next, keeps_blanks) => {
                let is_skipped = |row: &Row| {
                    frame.heading == Heading::Unknown
                        && (row.is_blank() && !*keeps_blanks || row.cell(0).text.starts_with("# "))
                };
                let mut rows = (*next..frame.rows).inspect(|_| *next += 1);
                (rows.by_ref().map(|at| row_of(frame, at)))
                    .find(|row| !is_skipped(row))
                    .map(Item::Row)
            }
        })
    }

    /// Visits each row that is no comment.
    pub fn for_each(&mut self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        while let Some(item) = self.next()? {
            if let Item::Row(row) = item {
                visit(&row)?;
            }
        }
        Ok(())
    }
}

fn row_of(frame: &Frame, at: usize) -> Row<'_> {
    let last = (frame.columns.iter()).rposition(|column| !column.cell(at).text.is_empty());
    Row {
        line: frame.line(at),
        next_line: frame.line(at + 1),
        len: last.map_or(1, |last| last + 1),
        width: frame.columns.len(),
        fields: &[],
        typed: Some((frame, at)),
    }
}
