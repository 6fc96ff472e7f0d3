//! The names of the vertices: how they are kept, and written so that they stay text.

use std::borrow::Cow;

use std::io::Write;

use crate::error::{Error, Result};
use crate::format::{NameTable, shown};
use crate::number::whole_number;

/// A name for every vertex, and the way back.
pub(crate) enum Names {
    /// Consecutive numbers.
    Range {
        first: u64,
        count: usize,
    },
    /// Ascending numbers with gaps.
    Numbers(Vec<u32>),
    Texts(NameTable),
}

impl Names {
    pub fn from_one(count: usize) -> Self {
        Self::Range { first: 1, count }
    }

    /// These names, of which none may be repeated.
    pub fn distinct(names: &mut dyn Iterator<Item = &str>) -> Result<Self> {
        let mut table = NameTable::default();
        for (vertex, name) in names.enumerate() {
            if table.intern(name)? as usize != vertex {
                let name = shown(name);
                return Err(Error::input(format!("the name {name} is used twice")));
            }
        }
        Ok(Self::Texts(table))
    }

    /// Takes off the apostrophes that [`csv_text`] added. If any name lacks one that it would
    /// have been given, the file was not written that way, and its apostrophes belong to the names.
    pub(crate) fn from_cells(cells: NameTable, may_be_guarded: bool) -> Result<Self> {
        let is_guarded = |name: &str| name.starts_with('\'');
        let affected = || cells.iter().filter(|name| needs_guard(name));
        if !(may_be_guarded && cells.iter().any(is_guarded) && affected().all(is_guarded)) {
            return Ok(Self::Texts(cells));
        }
        let mut names = NameTable::default();
        for cell in cells.iter() {
            names.intern(from_csv_text(cell))?;
        }
        Ok(Self::Texts(names))
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Range { count, .. } => *count,
            Self::Numbers(numbers) => numbers.len(),
            Self::Texts(table) => table.len(),
        }
    }

    pub fn name(&self, vertex: usize) -> String {
        match self {
            Self::Range { first, .. } => (first + vertex as u64).to_string(),
            Self::Numbers(numbers) => numbers[vertex].to_string(),
            Self::Texts(table) => table.name(vertex).to_owned(),
        }
    }

    pub fn vertex(&self, name: &str) -> Option<usize> {
        // A spreadsheet may have turned 12 into 12.0, but 012 is another name.
        let number = || plain_number(name).or_else(|| spelled_number(name));
        match self {
            Self::Range { first, count } => usize::try_from(number()?.checked_sub(*first)?)
                .ok()
                .filter(|v| v < count),
            Self::Numbers(numbers) => numbers.binary_search(&number()?.try_into().ok()?).ok(),
            Self::Texts(table) => table.find(name),
        }
    }

    /// The vertex in a cell that either [`csv_text`] or a person wrote.
    pub fn vertex_in_cell(&self, cell: &str) -> Option<usize> {
        self.vertex(from_csv_text(cell))
            .or_else(|| self.vertex(cell))
    }

    pub(crate) fn any_starts_like_a_comment(&self) -> bool {
        let Self::Texts(table) = self else {
            return false;
        };
        // The name of a record in a linked table follows a colon.
        let mut parts = table.iter().flat_map(|name| name.split(':'));
        parts.any(|part| part.starts_with(['#', '%']))
    }

    /// Appends a vertex's name as a CSV cell.
    pub fn push_cell(&self, vertex: usize, row: &mut Vec<u8>) {
        match self {
            Self::Range { first, .. } => push_number(first + vertex as u64, row),
            Self::Numbers(numbers) => push_number(numbers[vertex].into(), row),
            Self::Texts(table) => {
                let text = csv_text(table.name(vertex));
                // Whatever a reader could take for a separator or a comment goes in quotes.
                let plain = !text.contains(['"', ',', ';', '|', '\t', '\n', ' '])
                    && !text.starts_with(['#', '%', '/', '`', '{']);
                if plain {
                    row.extend_from_slice(text.as_bytes());
                } else {
                    let _ = write!(row, "\"{}\"", text.replace('"', "\"\""));
                }
            }
        }
    }
}

pub(crate) fn push_number(number: u64, row: &mut Vec<u8>) {
    row.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// The value of a whole number written the one way that a program prints it.
#[inline]
pub(crate) fn plain_number(text: &str) -> Option<u64> {
    match text.as_bytes() {
        [b'0'] => Some(0),
        // Up to 19 digits cannot overflow.
        digits @ [b'1'..=b'9', ..] if digits.len() < 20 => {
            digits.iter().try_fold(0, |value, digit| {
                digit
                    .is_ascii_digit()
                    .then(|| 10 * value + u64::from(digit - b'0'))
            })
        }
        [b'1'..=b'9', ..] => text.parse().ok(),
        _ => None,
    }
}

/// The value of a whole number written as a floating-point one: `12.0`, `1.2e+01`.
pub(crate) fn spelled_number(text: &str) -> Option<u64> {
    let is_float = text.contains(['.', ',']) || text.contains("e+") || text.contains("E+");
    is_float.then(|| whole_number(text)).flatten()
}

/// The label of a cluster or a group, in which the `3.0` that pandas writes once a column has held a
/// gap is `3`.
#[inline]
pub(crate) fn label(text: &str) -> Cow<'_, str> {
    let number = match text.is_ascii() {
        true => plain_number(text)
            .is_none()
            .then(|| spelled_number(text))
            .flatten(),
        false => whole_number(text),
    };
    number.map_or(text.into(), |number| number.to_string().into())
}

/// Whether a spreadsheet would run `name` as a formula or turn it into another name, either as
/// it is or without its leading apostrophes.
fn needs_guard(name: &str) -> bool {
    let name = name.trim_start_matches('\'');
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    let is_negative_number = name
        .strip_prefix('-')
        .and_then(plain_number)
        .is_some_and(|n| n > 0);
    name.starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_negative_number
        || name.len() > 1 && name.starts_with('0') && is_digits(name)
        || name
            .split_once(['e', 'E'])
            .is_some_and(|(a, b)| is_digits(a) && is_digits(b))
}

/// `name`, behind an apostrophe if a spreadsheet would not otherwise keep it as text.
pub(crate) fn csv_text(name: &str) -> Cow<'_, str> {
    if needs_guard(name) {
        format!("'{name}").into()
    } else {
        name.into()
    }
}

/// The inverse of [`csv_text`].
pub(super) fn from_csv_text(cell: &str) -> &str {
    cell.strip_prefix('\'')
        .filter(|name| needs_guard(name))
        .unwrap_or(cell)
}

#[cfg(test)]
mod tests {

    use super::*;

    #[test]
    fn guarding_is_reversible() {
        for name in [
            "=1+1", "'=1+1", "''", "'tis", "007", "'007", "-5", "-x", "1e5", "@a", "0",
        ] {
            let cell = csv_text(name);
            assert_eq!(from_csv_text(&cell), name);
            assert!(!cell.starts_with(['=', '@', '+']));
        }
        assert_eq!(csv_text("007"), "'007");
        assert_eq!(csv_text("-5"), "-5");
    }
}
