//! The one table under every reader of rows and columns.
//!
//! Delimited text and [`frame`]s both yield [`rows`] of typed [`cell`]s. From a [`sample`] of them
//! [`body`] sets the header apart from the data, and [`names`] or [`keyed`] finds the vertices.

pub(crate) mod body;
pub(crate) mod cell;
pub(crate) mod content;
pub(crate) mod frame;
pub(crate) mod keyed;
pub(crate) mod names;
pub(crate) mod rows;
pub(crate) mod sample;
pub(crate) mod vocabulary;

use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

use super::decode::source;
use super::{Dialect, Text};
use crate::Result;
use frame::{Frame, Heading};
use rows::{Row, Rows};

/// Where a table is.
#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    File(PathBuf),
    /// With what messages call it.
    Frame(Arc<Frame>, String),
}

impl Input {
    pub(crate) fn title(&self) -> String {
        match self {
            Self::File(path) => source::title(path),
            Self::Frame(_, title) => title.clone(),
        }
    }

    /// Opens the table for `read`, whose errors get its title.
    pub(crate) fn read<T>(&self, read: impl FnOnce(Table) -> Result<T>) -> Result<T> {
        let table = match self {
            Self::File(path) => Table::new(source::open(path)?),
            Self::Frame(frame, _) => Table::of_frame(Arc::clone(frame)),
        };
        (table.and_then(read)).map_err(|error| error.context(self.title()))
    }
}

pub(crate) struct Table<'a> {
    /// A sheet has a text too, in which the formats that are no tables are found and read.
    pub text: Text<'a>,
    pub frame: Option<Arc<Frame>>,
    /// The first row of the frame that is still unread.
    next_row: usize,
}

impl<'a> Table<'a> {
    pub fn new(reader: impl Read + Send + 'a) -> Result<Self> {
        let mut text = Text::new(reader)?;
        Ok(Self {
            frame: text.source.frame.take().map(Arc::new),
            text,
            next_row: 0,
        })
    }

    pub fn of_frame(frame: Arc<Frame>) -> Result<Self> {
        let mut table = Self::new(std::io::empty())?;
        table.frame = Some(frame);
        Ok(table)
    }

    /// The frame, if it knows its header and so is all data.
    pub fn data_frame(&self) -> Option<&Frame> {
        (self.frame.as_deref()).filter(|frame| frame.heading != Heading::Unknown)
    }

    /// Records which columns hold names.
    pub fn take_names(&self, columns: impl IntoIterator<Item = usize>) {
        if let Some(frame) = &self.frame {
            frame
                .name_columns
                .get_or_init(|| columns.into_iter().collect());
        }
    }

    /// The first rows that are still unread: for a frame, all of them.
    fn head(&self, dialect: Dialect) -> Rows<'_> {
        match &self.frame {
            Some(frame) => Rows::Frame(frame, self.next_row, dialect.keeps_blank_rows),
            None => Rows::of_block(self.text.head(), dialect),
        }
    }

    /// Drops the rows that come before `line`.
    pub fn skip_to(&mut self, line: u64) {
        match &self.frame {
            Some(frame) => self.next_row = line.saturating_sub(frame.line(0)) as usize,
            None => self.text.skip_to(line),
        }
    }

    /// Visits each remaining row in turn.
    pub fn for_each_row(
        &mut self,
        dialect: Dialect,
        visit: &mut dyn FnMut(&Row) -> Result<()>,
    ) -> Result<()> {
        if self.frame.is_some() {
            return self.head(dialect).for_each(visit);
        }
        while let Some(block) = self.text.next_block()? {
            Rows::of_block(&block, dialect).for_each(&mut *visit)?;
        }
        Ok(())
    }

    /// Parses runs of rows, those of text in parallel, and gives `absorb` the results in order.
    pub fn parse<T: Send + 'static>(
        &mut self,
        dialect: Dialect,
        parse: impl Fn(Rows) -> Result<T> + Sync,
        mut absorb: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        if self.frame.is_some() {
            return absorb(parse(self.head(dialect))?);
        }
        (self.text).parse_blocks(|block| parse(Rows::of_block(block, dialect)), absorb)
    }
}
