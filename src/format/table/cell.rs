//! One cell of a table, whatever its container.

use std::borrow::Cow;

use crate::format::{at_line, shown};
use crate::{Error, Result};

/// What a container says that a cell is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Any text, which alone may spell a number in the way of its country. A missing cell is
    /// empty text, and a date is text in ISO 8601.
    Text,
    /// A number, printed as a program prints it.
    Number,
    /// `true` or `false`.
    Truth,
    /// An error such as `#N/A`, or a formula with no saved value.
    Error,
}

pub(crate) struct Cell<'a> {
    pub text: Cow<'a, str>,
    pub kind: Kind,
}

impl<'a> From<&'a str> for Cell<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        let (text, kind) = (text.into(), Kind::Text);
        Self { text, kind }
    }
}

impl<'a> From<&'a Cell<'_>> for Cell<'a> {
    #[inline]
    fn from(cell: &'a Cell) -> Self {
        let (text, kind) = (Cow::from(&*cell.text), cell.kind);
        Self { text, kind }
    }
}

impl<'a> Cell<'a> {
    /// The text of a cell that names something, as an error cannot.
    #[inline(always)]
    pub fn name(self, line: u64) -> Result<Cow<'a, str>> {
        match self.kind {
            Kind::Error => Err(no_name(&self.text, line)),
            _ => Ok(self.text),
        }
    }
}

#[cold]
fn no_name(text: &str, line: u64) -> Error {
    at_line(line, format!("{} is no name", shown(text)))
}
