//! Columns of typed cells in memory: a sheet, an array, a data frame, or the attributes of edges.

// Only the hidden `interop` exports these.
#![allow(missing_docs)]

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::cell::Kind;
use crate::Result;
use crate::format::decode::text::FIRST_ROW;
use crate::format::limits::out_of_memory;
use crate::format::{Cell, reserve};
use crate::number::Numbers;

/// Numbers, row by row.
#[derive(Debug, PartialEq)]
pub enum Array {
    Single(Vec<f32>),
    Double(Vec<f64>),
    Whole(Vec<i64>),
    /// 1 for true and −1 for false.
    Truth(Vec<f32>),
}

impl Array {
    #[inline]
    pub fn numbers(&self) -> Numbers<'_> {
        match self {
            Self::Single(cells) | Self::Truth(cells) => cells.into(),
            Self::Double(cells) => cells.into(),
            Self::Whole(cells) => cells.into(),
        }
    }
}

/// Cells of any kind. Rows with equal cells may share one.
#[derive(Debug, Default, PartialEq)]
pub struct Cells {
    /// Which cell each row has. With a negative code, or past the end, it has none.
    pub codes: Vec<i32>,
    texts: String,
    /// The kind of each cell, and where its text ends.
    ends: Vec<(Kind, usize)>,
}

impl Cells {
    /// Adds a cell under the next code.
    pub fn add(&mut self, text: &str, kind: Kind) -> Result<()> {
        reserve(&mut self.ends, 1)?;
        (self.texts.try_reserve(text.len())).map_err(|_| out_of_memory())?;
        self.texts.push_str(text.trim());
        self.ends.push((kind, self.texts.len()));
        Ok(())
    }

    /// Gives a row a code. Of several, the first is kept.
    pub(crate) fn set_code(&mut self, row: usize, code: usize) -> Result<()> {
        if let Some(gap) = row.checked_sub(self.codes.len()) {
            reserve(&mut self.codes, gap + 1)?;
            self.codes.resize(row + 1, -1);
        }
        if self.codes[row] < 0 {
            self.codes[row] = i32::try_from(code).map_err(|_| out_of_memory())?;
        }
        Ok(())
    }

    pub(crate) fn set(&mut self, row: usize, text: &str, kind: Kind) -> Result<()> {
        self.set_code(row, self.ends.len())?;
        self.add(text, kind)
    }

    #[inline]
    pub(crate) fn code(&self, row: usize) -> Option<usize> {
        usize::try_from(*self.codes.get(row)?).ok()
    }

    /// The cells in the order of their codes.
    pub(crate) fn all(&self) -> impl ExactSizeIterator<Item = (&str, Kind)> + Clone {
        (0..self.ends.len()).map(|code| self.of_code(code))
    }

    fn of_code(&self, code: usize) -> (&str, Kind) {
        let start = code.checked_sub(1).map_or(0, |before| self.ends[before].1);
        (&self.texts[start..self.ends[code].1], self.ends[code].0)
    }

    pub(crate) fn get(&self, row: usize) -> Option<(&str, Kind)> {
        self.code(row).map(|code| self.of_code(code))
    }
}

#[derive(Debug, PartialEq)]
pub enum Column {
    /// These places in each row of an array that is so wide. Several make a list.
    Numbers(Arc<Array>, Range<usize>, usize),
    Cells(Cells),
}

impl Column {
    /// The columns of an array that is so wide.
    pub fn all_of(array: Array, width: usize) -> Vec<Self> {
        let array = Arc::new(array);
        let column = |at| Self::Numbers(Arc::clone(&array), at..at + 1, width);
        (0..width).map(column).collect()
    }

    /// The array and the places in it of a row's numbers, unless the column ends before the row.
    #[inline]
    pub(crate) fn numbers(&self, row: usize) -> Option<(&Array, Range<usize>)> {
        let Self::Numbers(array, places, width) = self else {
            return None;
        };
        let places = row * width + places.start..row * width + places.end;
        (places.end <= array.numbers().len()).then_some((array, places))
    }

    /// The numbers among which a row has its one number, and its place there.
    #[inline]
    pub(crate) fn number(&self, row: usize) -> Option<(Numbers<'_>, usize)> {
        let (array, places) = self.numbers(row)?;
        (places.len() == 1).then(|| (array.numbers(), places.start))
    }

    /// The cell in a row, if the row has one.
    pub(crate) fn get(&self, row: usize) -> Option<Cell<'_>> {
        let (text, kind) = match self {
            Self::Cells(cells) => cells.get(row).map(|(text, kind)| (text.into(), kind))?,
            Self::Numbers(..) => match self.numbers(row)? {
                (_, places) if places.len() != 1 => ("[...]".into(), Kind::Text),
                (Array::Truth(signs), at) => {
                    ((signs[at.start] > 0.0).to_string().into(), Kind::Truth)
                }
                (array, at) if array.numbers().float(at.start).is_nan() => ("".into(), Kind::Text),
                (array, at) => (array.numbers().text(at.start).into(), Kind::Number),
            },
        };
        Some(Cell { text, kind })
    }

    pub(crate) fn cell(&self, row: usize) -> Cell<'_> {
        self.get(row).unwrap_or("".into())
    }

    /// The cells whose spelling could show a decimal mark.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        let cells = match self {
            Self::Cells(cells) => Some(cells.all()),
            Self::Numbers(..) => None,
        };
        let is_text = |(text, kind)| (kind == Kind::Text).then_some(text);
        cells.into_iter().flatten().filter_map(is_text)
    }
}

/// What a container says of the top of its table.
#[derive(Debug, PartialEq)]
pub enum Heading {
    /// Nothing: any title and header are among the rows, as in a sheet.
    Unknown,
    /// All rows are data, as in an array.
    Absent,
    /// The titles of the columns, and how many of the first are the levels of an index.
    Titles(Vec<String>, usize),
}

#[derive(Debug, PartialEq)]
pub struct Frame {
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: usize,
    pub(crate) heading: Heading,
    /// The name of the first vertex, where rows have no names.
    pub(crate) first_name: u64,
    pub(super) name_columns: OnceLock<Vec<usize>>,
}

impl Frame {
    pub fn new(columns: Vec<Column>, rows: usize, heading: Heading, first_name: u64) -> Self {
        Self {
            columns,
            rows,
            heading,
            first_name,
            name_columns: OnceLock::new(),
        }
    }

    /// The columns that a reader has taken for names, so that a caller can give back its own objects.
    pub fn name_columns(&self) -> Vec<usize> {
        self.name_columns.get().cloned().unwrap_or_default()
    }

    pub(crate) fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        (self.columns.get(column)).map_or("".into(), |column| column.cell(row))
    }

    /// The line that messages give for a row.
    pub(crate) fn line(&self, row: usize) -> u64 {
        let is_sheet = self.heading == Heading::Unknown;
        row as u64 + if is_sheet { 1 } else { FIRST_ROW }
    }
}
